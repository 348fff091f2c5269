"""A headed table of a workbook as records, with fresh results."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

from railrisk_xl.audit.workbook import Workbook
from railrisk_xl.cells.values import Cell, CellError, is_blank, text_of
from railrisk_xl.xlsx.address import LAST_COLUMN, Area, column_letters


@dataclass(frozen=True)
class Record:
    """One row, by heading. `row` is its number on the sheet."""

    row: int
    cells: dict[str, Cell]

    def __getitem__(self, heading: str) -> Cell:
        """None under a heading that the table does not have."""
        return self.cells.get(heading)

    def having(self, **cells: Cell) -> Record:
        return Record(self.row, {**self.cells, **cells})


@dataclass(frozen=True)
class Table:
    """`area` starts at the headings, which are unique and one a column. Blank rows are not in `records`."""

    area: Area
    headings: list[str]
    records: list[Record]


def read_table(workbook: Workbook, area: Area) -> Table:
    """The first row of `area` holds the headings."""
    area = workbook.fresh.store.trimmed(area)
    first, *rows = workbook.cells(area)
    headings = unique_headings(first, area.left)
    records = [
        Record(number, dict(zip(headings, row, strict=True)))
        for number, row in enumerate(rows, area.top + 1)
        if not all(map(is_blank, row))
    ]
    return Table(area, headings, records)


def widened(workbook: Workbook, area: Area) -> Area:
    """`area`, as far to the right as its row of headings runs."""
    peek = workbook.fresh.store.peek
    while area.right < LAST_COLUMN and peek(area.sheet, area.top, area.right + 1) not in (None, ""):
        area = area._replace(right=area.right + 1)
    return area


def unique_headings(cells: Iterable[Cell], left: int) -> list[str]:
    """A blank heading becomes "column F", and a repeated one "Note (2)". `left` is the first column."""
    headings: dict[str, None] = {}
    for column, cell in enumerate(cells, left):
        blank = is_blank(cell) or isinstance(cell, CellError)
        heading = text = f"column {column_letters(column)}" if blank else text_of(cell)
        count = 1
        while heading in headings:
            count += 1
            heading = f"{text} ({count})"
        headings[heading] = None
    return list(headings)
