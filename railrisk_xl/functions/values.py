"""Common functions: reading, pooling and defuzzifying values; why a call failed, what went in, and which engine ran."""

import datetime as dt
import hashlib
import json
from dataclasses import replace
from typing import Any

import numpy as np

from railrisk_xl import __version__
from railrisk_xl.cells.columns import Batch, read_column, side_by_side
from railrisk_xl.cells.grid import Grid, to_grid
from railrisk_xl.cells.quantity import WEIGHT, Quantity
from railrisk_xl.cells.scales import read_any_scale
from railrisk_xl.cells.table import Table
from railrisk_xl.cells.times import serial
from railrisk_xl.cells.values import Cell, error_code, is_blank, key_of, read_name, unexpected, unknown
from railrisk_xl.engine import fuzzy, pooling
from railrisk_xl.engine.fuzzy import Floats
from railrisk_xl.errors import InputError
from railrisk_xl.functions.catalogue import CATALOGUE, Argument, Example, Rows, listed, worksheet_function

CATEGORY = "Common"
_VALUE = Argument(
    "value", "A number, a range (2 to 4), a triangle (2; 3; 5), a trapezoid or a term; or a column of them."
)
_SCALE = listed(
    "scale", "Table of Term, a, b, c, d, with an optional Code and Unit. Omitted: the papers' terms."
)
_DEFUZZIFIERS = {"centroid": fuzzy.centroid, "graded": fuzzy.graded_mean, "mode": fuzzy.mode}


@worksheet_function(
    CATEGORY, _VALUE, _SCALE, example=Example(("0.02 to 0.05",), [[0.02, 0.035, 0.035, 0.05]]), row_wise=True
)
def RR_UFN(value: Grid, scale: Grid) -> Rows:
    """The four corners a, b, c, d of a fuzzy value.

    It shows how a cell is read. A range peaks at its middle.
    """
    batch = side_by_side([read_column(value, read_any_scale(scale))])
    return batch.rows(batch.values[0])


@worksheet_function(
    CATEGORY,
    Argument("opinions", "One column an expert and one row an item, with no header. A blank abstains."),
    Argument("weights", "The experts' weights, one for each column. Omitted: equal.", optional=True),
    _SCALE,
    Argument("method", '"arithmetic" (default), "geometric" or "similarity".', optional=True),
    example=Example(([["2; 3; 4", "4 to 8"]], [[3, 1]]), [[2.5, 3.75, 3.75, 5]]),
    row_wise=True,
)
def RR_POOL(opinions: Grid, weights: Grid, scale: Grid, method: Grid) -> Rows:
    """Experts' opinions pooled by weight into one fuzzy value a, b, c, d.

    Where an expert abstains, the others' weights are renormalised. `weights` is a row, a column, or a
    table with a column Weight, in the order of the opinions' columns; an expert who has given no
    opinion needs no weight. `geometric` suits values that span orders of magnitude, but one corner at 0
    makes that corner 0. `similarity` counts each expert half by weight and half by agreement with the rest.

    Give a `scale` whose Variable column says FF, CS or CP throughout, and each opinion is checked as such.
    Otherwise a probability of 1.4 could be averaged away unseen.
    """
    how = method.choice(*pooling.METHODS)
    return pool(opinions, read_any_scale(scale), _expert_weights(weights, opinions.width), how)


def pool(opinions: Grid, quantity: Quantity, given: Floats, how: str) -> Rows:
    """Each row's pooled corners, or its error. `given` has a weight for each column."""
    # Every cell is one value, so the block is read as one long column.
    column = read_column(
        Grid(opinions.name, opinions.cells), replace(quantity, low=0) if how == "geometric" else quantity
    )
    values = column.values.reshape(opinions.height, opinions.width, 4)
    spoke = ~column.blank.reshape(opinions.height, opinions.width)
    counted = np.where(spoke, given, 0.0)
    errors = {}
    for row in np.flatnonzero(spoke.any(axis=1) & ~counted.any(axis=1)).tolist():
        problem = "expected an opinion from an expert whose weight is above 0, found none."
        errors[row] = InputError(problem, opinions.name, row)
    for row, expert in np.argwhere(np.isnan(counted)).tolist():
        problem = f"expected a weight for expert {expert + 1}, who gives this opinion; found a blank."
        errors[row] = InputError(problem, opinions.name, row, expert)
    for position, error in reversed(column.errors.items()):
        row, expert = divmod(position, opinions.width)
        errors[row] = error.at(opinions.name, row, expert, f"expert {expert + 1}")
    batch = Batch([values], spoke.sum(axis=1) == 0, errors)
    pooled, good = np.zeros((opinions.height, 4)), batch.good
    pooled[good] = pooling.METHODS[how](values[good], counted[good])
    return batch.rows(pooled)


@worksheet_function(
    CATEGORY,
    _VALUE,
    Argument("method", '"centroid" (default), "graded" for (a+2b+2c+d)/6, or "mode".', optional=True),
    _SCALE,
    example=Example(("1; 2; 6",), 3),
    row_wise=True,
)
def RR_DEFUZZ(value: Grid, method: Grid, scale: Grid) -> Rows:
    """One plain number that stands for a fuzzy value.

    The mode of a trapezoid is the middle of its plateau.
    """
    defuzzifier = _DEFUZZIFIERS[method.choice(*_DEFUZZIFIERS)]
    batch = side_by_side([read_column(value, read_any_scale(scale))])
    return batch.rows(defuzzifier(batch.values[0]))


def _expert_weights(grid: Grid, count: int) -> Floats:
    """One weight for each of `count` experts, NaN where it is blank."""
    if grid.omitted:
        return np.ones(count)
    if "weight" in map(key_of, grid.row(0)):
        table = Table(grid)
        places = [(row, table.column("Weight")) for row in table.rows(range(grid.width))]
    elif min(grid.height, grid.width) == 1:
        places = [divmod(position, grid.width) for position in range(len(grid.cells))]
    else:
        found = f"{grid.height} rows by {grid.width} columns"
        raise InputError(f"expected one row or one column of weights, found {found}.", grid.name)
    weights = [
        np.nan if is_blank(grid.cell(*place)) else grid.read(*place, WEIGHT.number) for place in places
    ]
    if len(weights) < count or not np.isnan(weights[count:]).all():
        raise InputError(
            f"expected {count} weights, one for each column of opinions; found {len(weights)}.", grid.name
        )
    return np.array(weights[:count])


@worksheet_function(
    CATEGORY,
    Argument("function", 'The function\'s name in quotes, such as "FRA_RL".'),
    Argument("arguments", "That function's arguments, in its order.", optional=True, repeats=True),
    example=Example(
        ("FRA_RL", 0.1, "Critcal", 0.5), 'cs, row 1: "Critcal" is not a severity. Did you mean "Critical"?'
    ),
)
def RR_WHY(function: Grid, *arguments: Any) -> Rows:
    """Why a RailRisk function gives an error, in words; blank where all is well.

    A row-wise function gets one message a row, unless the call fails as a whole. Any other function gets
    its first message. Rows are counted from the top of the range that was passed.
    """
    name = function.single(read_name, "")
    entry = CATALOGUE.get(name.removeprefix("=").upper())
    if entry is None:
        raise unknown(name, "a RailRisk function", CATALOGUE).at(function.name)
    errors = [
        next((cell for cell in row if isinstance(cell, InputError)), None)
        for row in entry.evaluate(*arguments)
    ]
    if not entry.row_wise:
        errors = [
            min(filter(None, errors), key=lambda error: (error.inherited, error.row or 0), default=None)
        ]
    return [[None if error is None else str(error)] for error in errors]


@worksheet_function(
    CATEGORY,
    Argument("range", "One or more ranges or values.", repeats=True),
    example=Example(([[1, "a"]],), "5eadfba759eef451"),
)
def RR_FINGERPRINT(*range: Any) -> Rows:
    """A short hash of the values, the same in every host and release.

    Quote it in a report to show which inputs were used. Formats, empty text, and blank rows and columns
    at the end of a range make no difference. It is the first 16 hexadecimal digits of the SHA-256 of
    compact ASCII JSON: for each range, a list of `[row, column, kind, text]` for its filled cells, counted
    from 0 in reading order. The kind is `n` for a number (written as by `%.15g`; a date as its serial
    number), `b` for `TRUE` or `FALSE`, and `s` for text. An error among the values gives an error.
    """
    ranges = []
    for number, value in enumerate(range, 1):
        grid = to_grid("range" if number == 1 else f"range {number}", value, headed=True)
        places = (
            divmod(i, grid.width) for i, cell in enumerate(grid.cells) if cell is not None and cell != ""
        )
        ranges.append([[*place, *grid.read(*place, _canonical)] for place in places])
    return [[hashlib.sha256(json.dumps(ranges, separators=(",", ":")).encode()).hexdigest()[:16]]]


@worksheet_function(CATEGORY, example=Example((), __version__))
def RR_VERSION() -> Rows:
    """The version of the RailRisk engine that calculated this cell."""
    return [[__version__]]


def _canonical(cell: Cell) -> tuple[str, str]:
    if isinstance(cell, str):
        return "s", cell
    if isinstance(cell, bool):
        return "b", str(cell).upper()
    if isinstance(cell, (dt.date, dt.time, dt.timedelta)):
        cell = serial(cell)
    if error_code(cell) or not isinstance(cell, (int, float)):
        raise unexpected(cell, "a value")
    return "n", f"{cell + 0.0:.15g}"  # adding 0 turns -0 into 0
