"""Failure modes, effects and criticality."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from railrisk_xl.cells.bands import Bands, read_bands
from railrisk_xl.cells.columns import read_column, side_by_side
from railrisk_xl.cells.frequency import HOUR
from railrisk_xl.cells.grid import Grid, paper_table
from railrisk_xl.cells.quantity import Quantity
from railrisk_xl.cells.risk_matrix import Axis, RiskMatrix, read_risk_matrix
from railrisk_xl.cells.table import Table
from railrisk_xl.cells.values import Cell, Result, as_typed, grouped, key_of, read_name
from railrisk_xl.errors import InputError
from railrisk_xl.functions.catalogue import Argument, Example, Rows, listed, worksheet_function
from railrisk_xl.functions.maintenance import CATEGORY

RATE = Quantity("a failure rate", low=0, period=HOUR, running_hours=True)
RATING = Quantity("a rating", 1, 10)
_BANDS = listed(
    "bands", "Table of Level, From. Omitted: 1 to 6, stepping at 1e-9, 1e-7, 1e-5, 1e-3 and 0.1 an hour."
)
_MATRIX = listed(
    "matrix", "Risk classes, with occurrence down the side and severity across the top. Omitted: the paper's."
)


class Rating(NamedTuple):
    """The levels of a failure mode or a component. It has no RPN where the matrix numbers its worst level 1."""

    occurrence: float
    severity: float
    rpn: float | None
    risk: str | float


def rating(level: str | float, across: int, bands: Bands, matrix: RiskMatrix) -> Rating:
    """For a band's level, and the position of a severity in the matrix."""
    down = _occurrence(level, bands, matrix.occurrence)
    occurrence, severity = matrix.occurrence.levels[down], matrix.severity.levels[across]
    priority = occurrence * severity if matrix.occurrence.rising and matrix.severity.rising else None
    return Rating(occurrence, severity, priority, matrix.classes[down][across])


@dataclass(frozen=True, eq=False)
class _Positions(Quantity):
    """Reads a label or a level as its position on an axis."""

    axis: Axis | None = None
    numbered = True

    def number(self, cell: Cell) -> float:
        assert self.axis
        return self.axis.position(cell)


@worksheet_function(
    CATEGORY,
    Argument("rate", "Failures an hour, or a column of rates."),
    _BANDS,
    example=Example((4.55e-6,), 3),
    row_wise=True,
)
def FMECA_OCCURRENCE(rate: Grid, bands: Grid) -> Rows:
    """The occurrence level of a failure rate. On a boundary the higher level wins.

    The default levels are the six classes of Table 1 of Appoh et al., numbered as in their risk matrix.
    """
    batch = side_by_side([read_column(rate, RATE, fuzzy=False)])
    return _bands(bands).rows(batch.values[0][:, 0], batch, rate.name)


@worksheet_function(
    CATEGORY,
    Argument("severity", "The severity rating, 1 to 10."),
    Argument("occurrence", "The occurrence rating, 1 to 10."),
    Argument(
        "detection", "The detection rating, 1 to 10. Omitted: it is part of the severity.", optional=True
    ),
    example=Example((2, 4, 3), 24),
    row_wise=True,
)
def FMECA_RPN(severity: Grid, occurrence: Grid, detection: Grid) -> Rows:
    """The risk priority number: the product of the ratings. If any row has a detection rating, every row needs one."""
    columns = [read_column(grid, RATING, fuzzy=False) for grid in (severity, occurrence, detection)]
    batch = side_by_side(columns[:2] if columns[2].blank.all() else columns)
    return batch.rows(np.prod([value[:, 0] for value in batch.values], axis=0))


@worksheet_function(
    CATEGORY,
    Argument("occurrence", "An occurrence level, or its name."),
    Argument("severity", "A severity level, or its name."),
    _MATRIX,
    example=Example((3, "Marginal"), "Tolerable"),
    row_wise=True,
)
def FMECA_RISK(occurrence: Grid, severity: Grid, matrix: Grid) -> Rows:
    """The risk class from a risk matrix.

    Levels count from 1 for the rarest and the mildest, unless the labels carry their own numbers (3, F3, 3 Remote).
    The usual words, such as Frequent or Intolerable, show which way a matrix runs. With other words and no numbers,
    the top row must be the most frequent and the left column the mildest.
    """
    read = read_risk_matrix(matrix)
    pairs = (occurrence, read.occurrence), (severity, read.severity)
    batch = side_by_side(
        [read_column(grid, _Positions(axis.noun, axis=axis), fuzzy=False) for grid, axis in pairs]
    )
    down, across = (value[:, 0].astype(int) for value in batch.values)
    return batch.rows(np.array(read.classes, dtype=object)[down, across])


@worksheet_function(
    CATEGORY,
    Argument("modes", "Table of Component, Rate, Severity: one row a failure mode.", table=True),
    _BANDS,
    _MATRIX,
    example=Example(
        ([["Component", "Rate", "Severity"], ["Hose", 8e-6, 2], ["Hose", 4e-6, "Critical"]],),
        [
            ["Component", "Rate", "Occurrence", "Severity", "RPN", "Risk"],
            ["Hose", 1.2e-5, 4, 3, 12, "Undesirable"],
        ],
    ),
)
def FMECA_ROLLUP(modes: Grid, bands: Grid, matrix: Grid) -> Rows:
    """Component, Rate, Occurrence, Severity, RPN and Risk: each component's summed rate with its worst severity.

    A band finds its row of the matrix by its Name, or else by its Level. RPN is blank where the matrix numbers
    its worst level 1. A bad mode makes its component an error.
    """
    table, levels, read = Table(modes), _bands(bands), read_risk_matrix(matrix)
    named, *_ = columns = [table.column(heading) for heading in ("Component", "Rate", "Severity")]
    components = grouped(table.rows(columns), lambda row: key_of(table.read(row, named, read_name)))
    rows: Rows = [["Component", "Rate", "Occurrence", "Severity", "RPN", "Risk"]]
    for members in components.values():
        try:
            found = _component(table, members, levels, read)
        except InputError as error:
            found = [error] * 5
        rows.append([as_typed(table.cell(members[0], named)), *found])
    return rows


def _bands(grid: Grid) -> Bands:
    return read_bands(paper_table(grid, "brake", "occurrence_bands"))


def _component(table: Table, rows: list[int], bands: Bands, matrix: RiskMatrix) -> list[Result]:
    rated, severe = table.column("Rate"), table.column("Severity")
    rate = math.fsum(table.read(row, rated, RATE.number) for row in rows)
    across = matrix.severity.worst(table.read(row, severe, matrix.severity.position) for row in rows)
    (level,), outside = bands.find(np.array([rate]))
    if outside:
        raise outside[0].at(table.grid.name, rows[0], rated, "Rate")
    return [rate, *rating(level, across, bands, matrix)]


def _occurrence(level: str | float, bands: Bands, axis: Axis) -> int:
    """The matrix's row for a band: by name, else by level where the two count alike."""
    if (position := axis.named(bands.names[level])) is not None:
        return position
    try:
        numbers = [number for number in bands.levels if isinstance(number, float)]
        if numbers and (len(numbers) != len(axis.levels) or (numbers == sorted(numbers)) != axis.rising):
            raise InputError(
                "expected a band for each occurrence of the matrix, numbered or named as it is there."
            )
        return axis.position(level)
    except InputError as error:
        raise error.at("bands") from None
