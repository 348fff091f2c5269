"""The workbook's headed lists, found by their defined names."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from typing import TypeVar

from railrisk_xl.cells.grid import Grid, to_grid
from railrisk_xl.cells.values import Cell, is_blank, key_of, read_name, text_of
from railrisk_xl.errors import FileError, InputError
from railrisk_xl.xlsx.address import Area, parse_area, unquoted
from railrisk_xl.xlsx.book import Book
from railrisk_xl.xlsx.sizes import held
from railrisk_xl.xlsx.values import to_cell

T = TypeVar("T")


def has(book: Book, *names: str) -> bool:
    return all(("", name.lower()) in book.names for name in names)


def named(book: Book, name: str) -> Area:
    reference = book.names.get(("", name.lower()), "").removeprefix("=")
    title, _, cells = reference.rpartition("!")
    try:
        if sheet := book.find_sheet(unquoted(title)):
            return held(book, parse_area(sheet.name, cells))
    except ValueError:
        pass
    raise FileError(
        f"{book.package.name}: expected the name {name} to stand for a block of cells, found "
        f"{reference or 'no such name'}. Mend it under Formulas, Name Manager."
    )


def content(book: Book, cell: Area) -> Cell:
    return to_cell(book.sheets[cell.sheet].stored(cell.top, cell.left), book.date1904)


def setting(book: Book, name: str) -> str:
    return text_of(content(book, named(book, name))) if has(book, name) else ""


class List:
    """Rows are the sheet's own numbers."""

    def __init__(self, book: Book, name: str) -> None:
        self.book, self.name, self.area = book, name, named(book, name)
        self.rows = range(self.area.top + 1, self.area.bottom + 1)
        self.columns: dict[str, int] = {}
        for column in range(self.area.left, self.area.right + 1):
            self.columns.setdefault(key_of(content(book, self.at(self.area.top, column))), column)

    def at(self, row: int, column: int) -> Area:
        return Area(self.area.sheet, row, column, row, column)

    def column(self, heading: str) -> int:
        if key_of(heading) not in self.columns:
            raise self.error(
                self.area.cell(), f'expected a column headed "{heading}" in this row, found none.'
            )
        return self.columns[key_of(heading)]

    def cell(self, row: int, heading: str) -> Cell:
        return content(self.book, self.at(row, self.column(heading)))

    def text(self, row: int, heading: str) -> str:
        """Empty where the list has no such column."""
        return text_of(self.cell(row, heading)) if key_of(heading) in self.columns else ""

    def index(self, *headings: str) -> dict[tuple[str, ...], int]:
        """The row of each entry, by what stands under `headings`."""
        found: dict[tuple[str, ...], int] = {}
        for row in self.rows:
            cells = [self.cell(row, heading) for heading in headings]
            if any(map(is_blank, cells)):
                continue
            place = self.at(row, self.column(headings[0]))
            try:
                key = tuple(key_of(read_name(cell)) for cell in cells)
            except InputError as error:
                raise self.error(place, error.problem) from None
            if found.setdefault(key, row) != row:
                names = ", ".join(map(text_of, cells))
                raise self.error(place, f'expected each entry once, found "{names}" in row {found[key]} too.')
        return found

    def empty_rows(self) -> Iterator[int]:
        formulas, columns = self.book.sheets[self.area.sheet].formulas, self._span
        for row in self.rows:
            typed = (column for column in columns if (row, column) not in formulas)
            if all(is_blank(content(self.book, self.at(row, column))) for column in typed):
                yield row

    def read(self, reader: Callable[[Grid], T], more: Sequence[Sequence[Cell]] = ()) -> T:
        """The list as a worksheet function reads it. `more` is a further column: its heading, and its value."""
        rows = [
            [content(self.book, self.at(row, c)) for c in self._span] for row in (self.area.top, *self.rows)
        ]
        for heading, value in more:
            rows = [[*row, value if at else heading] for at, row in enumerate(rows)]
        try:
            return reader(to_grid(self.name, rows))
        except InputError as error:
            raise self.error(self.area.cell(error.row or 0, error.column or 0), error.problem) from None

    def error(self, place: Area, problem: str) -> FileError:
        return FileError(f"{self.book.package.name}: {place}: {problem}")

    @cached_property
    def _span(self) -> range:
        return range(self.area.left, self.area.right + 1)
