"""The grades of a fuzzy synthetic evaluation, and counts of votes for them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from railrisk_xl.cells.columns import Batch, read_column
from railrisk_xl.cells.grid import Grid, by_content, paper_table
from railrisk_xl.cells.quantity import NUMBER, Quantity
from railrisk_xl.cells.table import Table
from railrisk_xl.cells.values import as_typed, read_name, text_of, unknown
from railrisk_xl.engine.fuzzy import Floats
from railrisk_xl.errors import InputError

_NOT_VOTES = re.compile(
    r"^(id|parent|site|name|n|no\.?|#)$|weight|total|sum|votes|experts|score|level|year|published"
)
_COUNT = Quantity("a count of votes or a membership", low=0)


@dataclass(frozen=True)
class Grades:
    names: list[str | float]
    scores: Floats
    levels: list[str | float]

    def columns(self, table: Table) -> list[int]:
        """Where a table holds each grade's votes. Numbers among or beside them must not be votes too."""
        columns = [table.column(text_of(name)) for name in self.names]
        for column in range(max(min(columns) - 1, 0), min(max(columns) + 2, table.grid.width)):
            if column in columns or _NOT_VOTES.search(table.keys[column]):
                continue
            if any(isinstance(table.cell(row, column), float) for row in table.rows([column])):
                error = unknown(table.labels[column], "one of the grades", map(text_of, self.names))
                raise error.at(table.grid.name, table.header, column)
        return columns


@by_content
def read_grades(grid: Grid) -> Grades:
    table = Table(paper_table(grid, "weather", "grades"))
    name, score, level = columns = [table.column(heading) for heading in ("Grade", "Score", "Level")]
    rows = list(table.index(table.rows(columns), name).values())
    if len(rows) < 2:
        raise InputError(f"expected two or more grades, found {len(rows)}.", grid.name)
    for row in rows:
        table.read(row, level, read_name)
    scores = np.array([table.read(row, score, NUMBER.number) for row in rows])
    return Grades(
        [as_typed(table.cell(r, name)) for r in rows], scores, [as_typed(table.cell(r, level)) for r in rows]
    )


def read_counts(grid: Grid) -> Batch:
    """A block of votes, as rows by grades; a blank is 0. A row that is not blank must total more than 0."""
    column = read_column(Grid(grid.name, grid.cells), _COUNT, fuzzy=False)
    values = column.values[:, 0].reshape(grid.height, grid.width).copy()
    blank = column.blank.reshape(values.shape).all(axis=1)
    none = InputError("expected at least one vote, found that they total 0.")
    errors = {
        row: none.at(grid.name, row) for row in np.flatnonzero(~blank & (values.sum(axis=1) == 0)).tolist()
    }
    for position, error in reversed(column.errors.items()):
        errors[position // grid.width] = error.at(grid.name, *divmod(position, grid.width))
    return Batch([values], np.ravel(blank), errors)


def table_counts(table: Table, rows: Sequence[int], columns: Sequence[int]) -> Batch:
    """The votes in some rows of a table."""
    return read_counts(Grid(table.grid.name, [table.cell(r, c) for r in rows for c in columns], len(columns)))
