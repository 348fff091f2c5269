"""Adding sheets of our own to a copy of a workbook, or replacing them. Its other sheets stay byte for byte."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from railrisk_xl.errors import FileError
from railrisk_xl.survey.forms import layout
from railrisk_xl.workbooks.style import GREY, INK, LINE
from railrisk_xl.xlsx.book import Book, Sheet
from railrisk_xl.xlsx.package import Package
from railrisk_xl.xlsx.table_sheets import Look, TableSheet, Value, with_table_sheets


class OwnSheet(NamedTuple):
    """A title, a note, a mark by which the sheet is known again, and a table. `columns` gives the widths."""

    name: str
    note: str
    columns: Mapping[str, int]
    rows: Sequence[Sequence[Value]]
    version: int = 1


def mark_of(sheet: Sheet, name: str) -> tuple[int, str] | None:
    """The row of the sheet's mark, and the format that it states."""
    start = _mark(name, "")
    for cells in sheet.columns.values():
        for row in range(1, 20):
            if isinstance(cell := cells.get(row), str) and cell.startswith(start):
                return row, cell.removeprefix(start)
    return None


def find_own(book: Book, name: str) -> Sheet | None:
    """The sheet of that name, or what it was renamed to."""
    sheet = book.find_sheet(name)
    if sheet and not mark_of(sheet, name):
        raise FileError(
            f'{book.package.name}: the sheet "{sheet.name}" lacks the line "{_mark(name, 1)}". '
            "Undo the change to it or, if the sheet is your own, rename it."
        )
    return sheet or next((other for other in book.sheets.values() if mark_of(other, name)), None)


def with_sheets(content: bytes, book: Book, sheets: Sequence[OwnSheet]) -> bytes:
    """`content` has the same sheets as `book`."""
    tables = [TableSheet(s.name, s.note, _mark(s.name, s.version), s.columns, s.rows) for s in sheets]
    parts = {sheet.name: found.part for sheet in sheets if (found := find_own(book, sheet.name))}
    look = Look(INK, GREY, LINE, layout.lines)
    return with_table_sheets(Package(content, book.package.name), tables, parts, look)


def _mark(name: str, version: object) -> str:
    return f"RailRisk {name.lower()}, format {version}"
