"""A workbook's lists and settings, where its template's declaration finds them."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import TypeVar

from railrisk_xl.cells.grid import Grid, to_grid
from railrisk_xl.cells.values import Cell, is_blank, key_of, read_name, text_of
from railrisk_xl.errors import FileError, InputError
from railrisk_xl.functions.studies.study import more_room
from railrisk_xl.workbooks.reading import FoundList, find_lists, find_settings
from railrisk_xl.workbooks.template import Template
from railrisk_xl.xlsx import Area, Book

T = TypeVar("T")


def content(book: Book, cell: Area) -> Cell:
    return book.rows(cell.cell())[0][0]


class Lists(dict[str, "SheetList"]):
    """The lists by name. Asking for one that the workbook has lost raises FileError."""

    def __init__(self, template: Template, book: Book) -> None:
        super().__init__({name: SheetList(book, found) for name, found in find_lists(template, book).items()})
        self.book = book
        self._settings = find_settings(template, book)

    def __missing__(self, name: str) -> SheetList:
        found = self.book.names.get(("", name.lower()), "no such name").removeprefix("=")
        raise FileError(
            f"{self.book.package.name}: expected the name {name} to stand for a block of cells, found {found}. "
            "Mend it under Formulas, Name Manager."
        )

    def place(self, setting: str) -> Area:
        return (self._settings.get(setting) or self.__missing__(setting).area).cell()

    def setting(self, name: str) -> str:
        """Empty where the workbook has no such setting."""
        return text_of(content(self.book, self._settings[name])) if name in self._settings else ""


class SheetList:
    """Rows are the sheet's own numbers. `columns` are by the key of each heading, without the user's own."""

    def __init__(self, book: Book, found: FoundList) -> None:
        self.book, self.found, self.area = book, found, found.area
        self.rows = range(self.area.top + 1, self.area.bottom + 1)
        self._cells = book.rows(self.area)
        across = {key_of(self.value(self.area.top, column)): column for column in reversed(found.across)}
        self.columns = across | {key_of(heading): column for heading, column in found.columns.items()}

    def at(self, row: int, column: int) -> Area:
        return Area(self.area.sheet, row, column, row, column)

    def value(self, row: int, column: int) -> Cell:
        return self._cells[row - self.area.top][column - self.area.left]

    def column(self, heading: str) -> int:
        if (column := self.columns.get(key_of(heading))) is None:
            problem = f'expected a column headed "{heading}" in this row, found none.'
            raise self.error(self.area.cell(), problem)
        return column

    def cell(self, row: int, heading: str) -> Cell:
        return self.value(row, self.column(heading))

    def text(self, row: int, heading: str) -> str:
        """Empty where the list has no such column."""
        return text_of(self.cell(row, heading)) if key_of(heading) in self.columns else ""

    def index(self, *headings: str) -> dict[tuple[str, ...], int]:
        """The row of each entry, by what stands under `headings`."""
        found: dict[tuple[str, ...], int] = {}
        columns = list(map(self.column, headings))
        for row in self.rows:
            cells = [self.value(row, column) for column in columns]
            if any(map(is_blank, cells)):
                continue
            place = self.at(row, columns[0])
            try:
                key = tuple(key_of(read_name(cell)) for cell in cells)
            except InputError as error:
                raise self.error(place, error.problem) from None
            if found.setdefault(key, row) != row:
                names = ", ".join(map(text_of, cells))
                raise self.error(place, f'expected each entry once, found "{names}" in row {found[key]} too.')
        return found

    def empty_rows(self) -> Iterator[int]:
        formulas, columns = self.book.sheets[self.area.sheet].formulas, [*self.found.inputs, *self.found.own]
        for row in self.rows:
            if all(is_blank(self.value(row, column)) or (row, column) in formulas for column in columns):
                yield row

    def more_room(self, rows: int) -> str:
        """How to get so many further rows."""
        word = self.found.declared.rows
        return more_room(word if isinstance(word, str) else "", len(self.rows) + rows)

    def read(self, reader: Callable[[Grid], T], more: Sequence[Sequence[Cell]] = ()) -> T:
        """The list as a worksheet function reads it. `more` is a further column: its heading, and its value."""
        columns = self.found.inputs
        rows = [[self.value(row, column) for column in columns] for row in (self.area.top, *self.rows)]
        for heading, value in more:
            rows = [[*row, value if at else heading] for at, row in enumerate(rows)]
        try:
            return reader(to_grid(self.found.declared.name, rows))
        except InputError as error:
            column = dict(enumerate(columns)).get(error.column or 0, self.area.left)
            raise self.error(self.at(self.area.top + (error.row or 0), column), error.problem) from None

    def error(self, place: Area, problem: str) -> FileError:
        return FileError(f"{self.book.package.name}: {place}: {problem}")
