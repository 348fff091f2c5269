"""A template's list prints all its used rows and no empty pages, while it is edited."""

import pytest

from railrisk_xl.hosts.embedded import recalculate
from railrisk_xl.xlsx import named_area, read_book, set_cells
from tests.embedded.printed import LAST_ROWS, lists


def test_each_list_ends_at_its_last_entry_and_follows_an_edit(calc, tmp_path):
    (tmp_path / "lists.xlsx").write_bytes(lists())
    with calc.open(tmp_path / "lists.xlsx") as book:
        assert book.last_printed_rows() == LAST_ROWS
        book.type("Empty!B30", 2)
        book.type("Typed!A12", "")
        book.type("Own!A60", "Mine")
        assert book.last_printed_rows() == LAST_ROWS | {"Empty": 30, "Typed": 7}
        book.save(tmp_path / "saved.xlsx")
    edits = {"Empty!A40": "H2", "Wide!A41": "H2"}
    again = read_book(recalculate(set_cells((tmp_path / "saved.xlsx").read_bytes(), edits)).content, "saved")
    assert [named_area(again, "Print_Area", sheet).bottom for sheet in ("Empty", "Wide")] == [40, 41]


@pytest.mark.parametrize("version", [None, 2])
def test_other_workbooks_keep_their_print_areas(calc, tmp_path, version):
    (tmp_path / "lists.xlsx").write_bytes(lists(version))
    with calc.open(tmp_path / "lists.xlsx") as book:
        book.type("Empty!B30", 2)
        assert set(book.last_printed_rows().values()) == {50}
