"""A template's own check is passed on by the commands that read its tree."""

import pytest
from click.testing import CliRunner

from railrisk_xl.cli import main
from railrisk_xl.workbooks import TEMPLATES
from railrisk_xl.workbooks.inputs import Inputs
from railrisk_xl.workbooks.writing import draft
from tests.workbooks.reading import edited


def run(tmp_path, command, output, template, **changes):
    book = tmp_path / "book.xlsx"
    book.write_bytes(edited(draft(TEMPLATES[template], Inputs(), pictures=False), **changes))
    return CliRunner().invoke(main, [command, str(book), "-o", str(tmp_path / output)])


@pytest.mark.parametrize(("command", "output"), [("export", "tree.xml"), ("diagram", "tree.svg")])
def test_a_problem_beside_a_sound_tree_is_told(tmp_path, command, output):
    result = run(tmp_path, command, output, "crossing", Evidence__Node="Nowhere", Evidence__State="yes")
    assert result.exit_code == 0
    assert "own check finds a problem" in result.output
    assert "Nowhere" in result.output


def test_a_refusal_names_the_first_cause_too(tmp_path):
    result = run(tmp_path, "export", "tree.xml", "wagon", Stages__Takes_place="perhaps")
    assert result.exit_code == 2
    assert "Scenario" in result.output
