"""Risk scores of hazards, and what a score means."""

import numpy as np

from railrisk_xl.cells.columns import Batch, read_column, side_by_side
from railrisk_xl.cells.grid import Grid
from railrisk_xl.cells.quantity import Quantity
from railrisk_xl.cells.scales import read_variables
from railrisk_xl.engine.fuzzy import Floats
from railrisk_xl.engine.scale import Scale
from railrisk_xl.functions.catalogue import Argument, Example, Rows, worksheet_function
from railrisk_xl.functions.fra.inference import (
    CATEGORY,
    HAZARD,
    MODEL,
    SCALES,
    infer_hazards,
    levelless,
    read_method,
)

_SCORE = Argument("score", "A risk score, or a column of them.")
_COUNT = Quantity("a count", low=0)


@worksheet_function(
    CATEGORY, *HAZARD, *MODEL, example=Example(("Rare", "Critical", "Likely"), 3.64466), row_wise=True
)
def FRA_RL(ff: Grid, cs: Grid, cp: Grid, scales: Grid, rules: Grid, points: Grid) -> Rows:
    """A hazard's risk score by fuzzy reasoning, from 0 to 10 on the paper's scale.

    A row is an error if no rule fires, or if one of the rules that it needs is missing or given twice with
    different results. A frequency or severity above the top shoulder of its scale counts as the top term.
    """
    method = read_method(scales, rules, points)
    batch, strengths = infer_hazards(method.model, ff, cs, cp)
    return batch.rows(method.scores(strengths))


@worksheet_function(CATEGORY, _SCORE, SCALES, example=Example((4.5,), "Substantial"), row_wise=True)
def FRA_CATEGORY(score: Grid, scales: Grid) -> Rows:
    """The risk level in which a score has the highest membership. In a tie the worse wins."""
    scale, memberships, batch = _memberships(score, scales)
    return batch.rows(np.array(scale.terms, dtype=object)[scale.strongest(memberships)])


@worksheet_function(CATEGORY, _SCORE, SCALES, example=Example((4.47,), [[0, 0.53, 0.47, 0]]), row_wise=True)
def FRA_BELIEF(score: Grid, scales: Grid) -> Rows:
    """A score's membership, 0 to 1, in each risk level: one column a level, in the scale's order."""
    _, memberships, batch = _memberships(score, scales)
    return batch.rows(memberships.T)


@worksheet_function(
    CATEGORY, *HAZARD, *MODEL, example=Example((0.0333, [[0.005], [0.125]], [[0.99], [0.01]]), 2.309277)
)
def FRA_GROUP(ff: Grid, cs: Grid, cp: Grid, scales: Grid, rules: Grid, points: Grid) -> Rows:
    """One score for a group of hazards: the centroid of the union of their fuzzy outputs.

    This is not a sum of risks, nor the worst of them: adding a low hazard can lower a group's score. One bad
    row makes the result an error.
    """
    method = read_method(scales, rules, points)
    batch, strengths = infer_hazards(method.model, ff, cs, cp)
    if batch.errors:
        raise batch.errors[min(batch.errors)]
    if batch.blank.all():
        return [[None]]
    return [method.scores(strengths[:, batch.good].max(axis=1, keepdims=True)).tolist()]


@worksheet_function(
    CATEGORY,
    Argument("fatalities", "The number of fatalities; 0 if there are none."),
    Argument("major", "The number of major injuries. Blank: none.", optional=True),
    Argument("minor", "The number of minor injuries. Blank: none.", optional=True),
    example=Example((1, 2, 10), 1.25),
    row_wise=True,
)
def FRA_EFA(fatalities: Grid, major: Grid, minor: Grid) -> Rows:
    """Equivalent fatalities: 10 major or 200 minor injuries count as one."""
    columns = [read_column(grid, _COUNT, fuzzy=False) for grid in (fatalities, major, minor)]
    batch = side_by_side(columns, optional=[major.name, minor.name])
    deaths, majors, minors = (value[:, 0] for value in batch.values)
    return batch.rows(deaths + majors / 10 + minors / 200)


def _memberships(score: Grid, scales: Grid) -> tuple[Scale, Floats, Batch]:
    scale = read_variables(scales)["RL"].scale
    batch = side_by_side([read_column(score, Quantity("a score", scale.low, scale.high), fuzzy=False)])
    memberships = scale.match(batch.values[0])
    for row in np.flatnonzero(batch.good & ~memberships.any(axis=0)).tolist():
        batch.errors[row] = levelless(float(batch.values[0][row, 0])).at(score.name, row, 0)
    return scale, memberships, batch
