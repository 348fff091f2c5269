"""The layout of a Published sheet: sections that each give a reason and a table."""

from __future__ import annotations

from collections.abc import Sequence

from railrisk_xl.workbooks.legacy.book import Book
from railrisk_xl.workbooks.legacy.table import Column, Table
from railrisk_xl.workbooks.legacy.trees.lists import found

_WIDTHS = (30, 14, 14, 14, 14, 14)


class Published:
    def __init__(self, book: Book, source: str) -> None:
        self._sheet = book.sheet("Published", "The published figures beside ours")
        self._sheet.widths(*_WIDTHS)
        self._sheet.worksheet.set_portrait()
        self._sheet.worksheet.fit_to_pages(1, 1)
        self._note(
            1,
            f"Published figures are from {source}. Ours follow the cells of this workbook, so the reasons given "
            "here hold only until you change an input.",
        )
        self._row = 2

    def section(self, title: str, reason: str, name: str, columns: Sequence[Column]) -> Table:
        """The first column's values set the number of rows."""
        self._sheet.put(self._row, 0, title, "section")
        self._note(self._row + 1, reason)
        table = Table(self._sheet, self._row + 2, len(columns[0].values), columns, name)
        self._sheet.height(table.top, 2)
        self._row = table.area.bottom + 2
        return table

    def _note(self, row: int, text: str) -> None:
        self._sheet.note(row, text, len(_WIDTHS), lines=1 + len(text) // sum(_WIDTHS))


def ours(result: str, column: int) -> str:
    """The cell of a function's result for this row's Event, and a blank where it has no such row."""
    at = found("[Event]", f"INDEX({result},0,1)")
    return f'IF(ISNUMBER({at}),INDEX({result},{at},{column}),"")'
