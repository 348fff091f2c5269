"""Whole columns of values, read so that a bad row spoils only itself; and plain lists of numbers."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from railrisk_xl.cells.grid import Grid
from railrisk_xl.cells.quantity import LARGEST, Quantity
from railrisk_xl.cells.values import Cell, Result, is_blank, key_of, unexpected
from railrisk_xl.engine.fuzzy import Corners, Floats, Trapezoids, crisp
from railrisk_xl.errors import InputError

_NOTHING = (0.0, 0.0, 0.0, 0.0)
# Other text at the top of a list is a bad value, and must not be passed over.
_HEADING = re.compile(
    r"\D*\b(hour|minute|day|time|downtime|ttf|age|km|mile|cycle|failure|suspension|frequency|weight|rate)s?\b\D*"
)


@dataclass(frozen=True)
class Column:
    """One fuzzy value a row. Blank and bad rows hold zeros."""

    name: str
    noun: str
    values: Trapezoids
    blank: NDArray[np.bool_]
    errors: dict[int, InputError]


@dataclass(frozen=True)
class Batch:
    """Several columns side by side. A row is blank, or has its first error, or is good."""

    values: list[Trapezoids]
    blank: NDArray[np.bool_]
    errors: dict[int, InputError]

    @property
    def good(self) -> NDArray[np.bool_]:
        good = ~self.blank
        good[list(self.errors)] = False
        return good

    def rows(self, results: NDArray[Any]) -> list[list[Result]]:
        """One result, or one row of results, for each row; a blank or its error where it has one."""
        block = results.reshape(len(self.blank), -1)
        rows: list[list[Result]] = block.tolist()
        for row in np.flatnonzero(self.blank).tolist():
            rows[row] = [None] * block.shape[1]
        for row, error in self.errors.items():
            rows[row] = [error] * block.shape[1]
        return rows


def read_column(grid: Grid, quantity: Quantity, fuzzy: bool = True) -> Column:
    """A column of fuzzy values, each in up to four cells; or, if not `fuzzy`, of plain numbers."""
    if grid.width > (4 if fuzzy else 1):
        expected = "one column, or up to four for a value's corners" if fuzzy else "one column"
        raise InputError(f"expected {expected}, found {grid.width} columns.", grid.name)
    values, pending = _plain_numbers(grid, quantity)
    blank = np.zeros(grid.height, dtype=bool)
    errors: dict[int, InputError] = {}
    # A register repeats its terms, so each is read once. TRUE equals 1, so the kinds are in the key.
    known: dict[tuple[object, ...], Corners | InputError | None] = {}
    read: list[Corners] = []
    for row in pending:
        cells = grid.row(row)
        key = (*cells, *map(type, cells))
        if key not in known:
            known[key] = _read(cells, quantity, fuzzy)
        value = known[key]
        if value is None:
            blank[row] = True
        elif isinstance(value, InputError):
            errors[row] = value.at(grid.name, row, value.column or 0)
        read.append(value if isinstance(value, tuple) else _NOTHING)
    if pending:
        values = values.copy()
        values[pending] = read
    return Column(grid.name, quantity.noun, values, blank, errors)


def side_by_side(columns: Sequence[Column], optional: Sequence[str] = ()) -> Batch:
    """Line columns up. A single value serves every row, and does not make a blank row half filled.

    A blank in a column that is not named in `optional` is an error, unless the whole row is blank.
    """
    longest = max(columns, key=lambda column: len(column.blank))
    height = len(longest.blank)
    for column in columns:
        if len(column.blank) not in (1, height):
            raise InputError(
                f"expected one value, or {height} rows as in {longest.name}; found {len(column.blank)} rows.",
                column.name,
            )
    blank = np.logical_and.reduce([column.blank for column in columns if len(column.blank) == height])
    errors: dict[int, InputError] = {}
    for column in reversed(columns):
        faults = dict(column.errors)
        single = len(column.blank) < height
        if column.name not in optional:
            lacking = column.blank if single else column.blank & ~blank
            missing = unexpected(None, column.noun)
            faults |= {row: missing.at(column.name, row, 0) for row in np.flatnonzero(lacking).tolist()}
        if single and faults:
            faults = dict.fromkeys(np.flatnonzero(~blank).tolist(), faults[0])
        errors |= faults
    return Batch([np.broadcast_to(column.values, (height, 4)) for column in columns], blank, errors)


def _plain_numbers(grid: Grid, quantity: Quantity) -> tuple[Trapezoids, list[int]]:
    """The rows that are valid numbers, taken all at once, and the rows that need a closer look."""
    if grid.width in (2, 3) or (quantity.numbered and grid.width == 1):
        return np.zeros((grid.height, 4)), list(range(grid.height))
    cells = grid.cells if grid.kinds == {float} else [c if type(c) is float else np.nan for c in grid.cells]
    numbers = np.array(cells, dtype=float).reshape(grid.height, grid.width)
    low = 1 / LARGEST if quantity.ratio or quantity.positive else max(quantity.low, -LARGEST)
    valid = (numbers[:, 0] >= low) & (numbers[:, -1] <= min(quantity.high, LARGEST))
    if grid.width == 4:
        valid &= (np.diff(numbers, axis=1) >= 0).all(axis=1)
    return numbers if grid.width == 4 else crisp(numbers[:, 0]), np.flatnonzero(~valid).tolist()


def _read(cells: Sequence[Cell], quantity: Quantity, fuzzy: bool) -> Corners | InputError | None:
    try:
        if fuzzy:
            return quantity.spread(cells)
        if is_blank(cells[0]):
            return None
        number = quantity.number(cells[0])
    except InputError as error:
        return error.with_traceback(None)
    return number, number, number, number


def read_list(grid: Grid, quantity: Quantity) -> Column:
    """A row or a column, as a column. The first bad cell is raised."""
    if min(grid.height, grid.width) > 1:
        raise InputError(
            f"expected one row or one column, found {grid.height} rows by {grid.width} columns.", grid.name
        )
    column = read_column(replace(grid, width=1), quantity, fuzzy=False)
    if column.errors:
        position = min(column.errors)
        raise column.errors[position].at(grid.name, *divmod(position, grid.width))
    return column


def read_numbers(grid: Grid, quantity: Quantity) -> Floats:
    """The numbers of a row or column, without its blanks, or a heading such as Hours."""
    first = grid.cells[0]
    if len(grid.cells) > 1 and isinstance(first, str) and _HEADING.fullmatch(key_of(first)):
        grid = replace(grid, cells=[None, *grid.cells[1:]])
    column = read_list(grid, quantity)
    return np.asarray(column.values[~column.blank, 0])
