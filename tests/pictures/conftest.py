import pytest
from click.testing import CliRunner

from railrisk_xl.cli import main


@pytest.fixture
def run(tmp_path):
    def diagram(content, output, *options):
        (tmp_path / "in.xlsx").write_bytes(content)
        target = tmp_path / output
        result = CliRunner().invoke(main, ["diagram", str(tmp_path / "in.xlsx"), "-o", str(target), *options])
        assert (tmp_path / "in.xlsx").read_bytes() == content
        return result, target.read_bytes() if target.exists() else None

    return diagram
