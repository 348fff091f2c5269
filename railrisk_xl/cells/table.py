"""A range with a header row, whose columns are found by name."""

import re
from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache
from typing import TypeVar

from railrisk_xl.cells.grid import Grid
from railrisk_xl.cells.quantity import WEIGHT
from railrisk_xl.cells.values import (
    Cell,
    error_code,
    is_blank,
    key_of,
    listing,
    nearest,
    read_name,
    text_of,
    unexpected,
)
from railrisk_xl.errors import InputError

T = TypeVar("T")


@lru_cache(maxsize=1024)
def _resembles(name: str, label: str, cutoff: float) -> bool:
    return nearest(name, [label], cutoff) is not None


def filled_rows(columns: Iterable[Sequence[Cell]], rows: Sequence[int]) -> list[int]:
    """Those of the rows that have something in one of these columns."""
    blank = rows
    for cells in columns:
        blank = [row for row in blank if cells[row] is None or is_blank(cells[row])]
    return sorted(set(rows).difference(blank))


class Table:
    """Rows and columns are numbered as in the range, so that an error can name its cell."""

    def __init__(self, grid: Grid) -> None:
        self.grid = grid
        top = next((i for i, cell in enumerate(grid.cells) if not is_blank(cell)), None)
        if top is None:
            raise InputError("expected a table with its header row, found only blanks.", grid.name)
        self.header = top // grid.width
        for column, cell in enumerate(grid.row(self.header)):
            if error_code(cell):
                raise unexpected(cell, "a column's name").at(grid.name, self.header, column)
        self.labels = [text_of(cell) if not is_blank(cell) else "" for cell in grid.row(self.header)]
        self.keys = [key_of(label) for label in self.labels]

    def find(self, name: str) -> int | None:
        wanted = key_of(name)
        found = [column for column, key in enumerate(self.keys) if key == wanted]
        if len(found) > 1:
            raise self.error(f'expected one column "{name}", found {len(found)}.', self.header, found[1])
        return found[0] if found else None

    def column(self, name: str) -> int:
        """The position of a column that must be there."""
        column = self.find(name)
        if column is not None:
            return column
        labels = list(filter(None, self.labels))
        close = nearest(name, labels)
        advice = f'Is "{close}" meant?' if close else "Select the table with its header row."
        raise InputError(
            f'expected a column "{name}", found {listing(labels)}. {advice}', self.grid.name, self.header
        )

    def optional(self, name: str, cutoff: float = 0.8, others: str = "") -> int | None:
        """The position of a column that may be absent.

        One that is nearly so named, or whose heading matches the pattern `others`, is not passed over.
        """
        column = self.find(name)
        if column is None:
            for position, label in enumerate(self.labels):
                if _resembles(name, label, cutoff) or (others and re.search(others, key_of(label))):
                    problem = f'found a column "{label}" and none named "{name}". Did you mean "{name}"?'
                    raise self.error(problem, self.header, position)
        return column

    def rows(self, columns: Iterable[int | None]) -> list[int]:
        """The rows below the header with something in one of these columns."""
        cells = (self.grid.column(column) for column in columns if column is not None)
        return filled_rows(cells, range(self.header + 1, self.grid.height))

    def cell(self, row: int, column: int | None) -> Cell:
        return None if column is None else self.grid.cell(row, column)

    def read(self, row: int, column: int, reader: Callable[[Cell], T]) -> T:
        return self.grid.read(row, column, reader, self.labels[column])

    def read_or(self, row: int, column: int | None, reader: Callable[[Cell], T], default: T) -> T:
        """A cell that may be blank, in a column that may be absent."""
        return (
            default if column is None or is_blank(self.cell(row, column)) else self.read(row, column, reader)
        )

    def error(self, problem: str, row: int, column: int) -> InputError:
        label = None if row == self.header else self.labels[column]
        return InputError(problem, self.grid.name, row, column, label)

    def index(self, rows: Iterable[int], column: int) -> dict[str, int]:
        """Each row by the key of its name in `column`. A name may stand only once."""
        found: dict[str, int] = {}
        for row in rows:
            name = self.read(row, column, read_name)
            first = found.setdefault(key_of(name), row)
            if first != row:
                distance = f"{row - first} rows" if row - first > 1 else "one row"
                problem = (
                    f'expected each {self.labels[column]} once, found "{name}" here and {distance} above.'
                )
                raise self.error(problem, row, column)
        return found


class Weights:
    """A table that gives a weight to each name."""

    def __init__(self, grid: Grid, heading: str) -> None:
        self.table = table = Table(grid)
        self.column, weight = table.column(heading), table.column("Weight")
        self.rows = table.index(table.rows([self.column, weight]), self.column)
        self.by_key = {key: table.read(row, weight, WEIGHT.number) for key, row in self.rows.items()}

    def name(self, key: str) -> str:
        return text_of(self.table.cell(self.rows[key], self.column))

    def place(self, error: InputError, key: str) -> InputError:
        """The error, at the cell that holds this name."""
        return error.at(self.table.grid.name, self.rows[key], self.column, self.table.labels[self.column])
