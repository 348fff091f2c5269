"""A template's list prints all its used rows and no empty pages."""

import io

import openpyxl
import pytest
from click.testing import CliRunner
from openpyxl.drawing.image import Image
from PIL import Image as Picture

from railrisk_xl.cli import main
from railrisk_xl.hosts.embedded import recalculate
from railrisk_xl.workbooks import TEMPLATES
from railrisk_xl.xlsx import named_area, read_book, set_cells
from tests.embedded.printed import LAST_ROWS, lists


def printed(content):
    book = openpyxl.load_workbook(io.BytesIO(recalculate(content).content))
    return {sheet.title: sheet.print_area.rpartition("!")[2] for sheet in book}


def test_each_list_ends_at_its_last_entry():
    assert printed(lists()) == {name: f"$A$1:$C${row}" for name, row in LAST_ROWS.items()}


@pytest.mark.parametrize("version", [None, 2])
def test_other_workbooks_keep_their_print_areas(version):
    assert set(printed(lists(version)).values()) == {"$A$1:$C$50"}


def test_the_area_grows_and_shrinks_again():
    edits = {"Typed!A12": None, "Empty!B30": 2}
    areas = printed(set_cells(recalculate(lists()).content, edits))
    assert (areas["Typed"], areas["Empty"]) == ("$A$1:$C$7", "$A$1:$C$30")


def test_a_picture_that_is_anchored_by_one_corner_prints_whole():
    book, picture, saved = openpyxl.load_workbook(io.BytesIO(lists())), io.BytesIO(), io.BytesIO()
    Picture.new("RGB", (50, 210)).save(picture, "png")  # 10.5 rows
    book["Empty"].add_image(Image(picture), "A10")
    book.save(saved)
    assert printed(saved.getvalue())["Empty"] == "$A$1:$C$20"


def test_a_new_print_area_breaks_no_seal_and_is_no_difference(tmp_path):
    fitted = recalculate(TEMPLATES["fmeca"].draft()).content
    area = named_area(read_book(fitted, "fmeca"), "Print_Area", "FMECA")
    package = read_book(fitted, "fmeca").package
    ending = f"FMECA!$A$1:${area.a1.split(':')[1][0]}$".encode()
    longer = package.xml(package.main).replace(ending + b"%d<" % area.bottom, ending + b"99<")
    path, before = tmp_path / "study.xlsx", tmp_path / "before.xlsx"
    for file in (path, before):
        file.write_bytes(package.replaced({package.main: longer}))

    def run(*arguments):
        result = CliRunner().invoke(main, list(map(str, arguments)))
        assert result.exit_code == 0, result.output

    run("seal", path, "--by", "Illustrative", "--role", "Author")
    run("recalc", path, "-o", path)
    assert printed(path.read_bytes())["FMECA"].endswith(f"${area.bottom}")
    assert path.read_bytes() != before.read_bytes()
    run("verify", path)
    run("diff", before, path)
