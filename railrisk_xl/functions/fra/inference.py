"""What the fuzzy reasoning functions share: their arguments, and inference with each row's error."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from railrisk_xl.cells.columns import Batch, Column, read_column, side_by_side
from railrisk_xl.cells.grid import Grid
from railrisk_xl.cells.quantity import LARGEST, Quantity
from railrisk_xl.cells.rules import INPUTS, Model, read_model
from railrisk_xl.cells.values import Cell, Result, unexpected
from railrisk_xl.engine import defuzzify
from railrisk_xl.engine.fuzzy import Floats, Trapezoids
from railrisk_xl.engine.reasoning import RuleBase
from railrisk_xl.errors import InputError
from railrisk_xl.functions.catalogue import Argument, listed

CATEGORY = "Fuzzy reasoning"
PAPER_POINTS = 101

FF = Argument("ff", "Failure frequency, in events a year on the paper's scale: a number, a range or a term.")
CS = Argument(
    "cs", "Consequence severity, in equivalent fatalities on the paper's scale: a number, a range or a term."
)
CP = Argument(
    "cp",
    "Consequence probability, 0 to 1: a number, a range or a term. Omit it if the rules have no CP.",
    optional=True,
)
SCALES = listed(
    "scales",
    "Table of Variable (FF, CS, CP, RL), Term, a, b, c, d and an optional Unit. Omitted: the paper's.",
)
RULES = listed(
    "rules",
    "A matrix (CS, FF, one column a CP term; or CS down, FF across) or a list FF, CS, CP, RL. "
    "Omitted: a reconstruction of the paper's.",
)
POINTS = Argument(
    "points",
    "Points in the centroid's grid: 101 by default, as in the paper; 0 for the exact integral.",
    optional=True,
)
HAZARD, MODEL = (FF, CS, CP), (SCALES, RULES, POINTS)

_POINTS = Quantity("a number of points", 0, 100_001)
_NO_CP = Quantity("a blank, since the rules have no CP")


class Method(NamedTuple):
    """The arguments `MODEL`, read."""

    model: Model
    points: int

    def scores(self, strengths: Floats) -> Floats:
        return defuzzify.score(self.model.base.output, strengths, self.points)

    def categories(self, scores: Sequence[float]) -> list[tuple[Result, Result]]:
        """Each score's category, and its membership in that category."""
        scale = self.model.base.output
        beliefs = scale.membership(np.array(scores, dtype=float))
        found = zip(scores, scale.strongest(beliefs).tolist(), beliefs.max(axis=0).tolist(), strict=True)
        return [(scale.terms[at], belief) if belief else (levelless(x),) * 2 for x, at, belief in found]


def read_method(scales: Grid, rules: Grid, points: Grid) -> Method:
    model = read_model(scales, rules)
    count = points.single(_point_count, PAPER_POINTS)
    scale = model.base.output
    if flat := defuzzify.unseen_terms(scale, 0):
        raise InputError(f'expected the RL term "{flat[0]}" to have a width, found a single value.', "scales")
    if scale.high < 1 / LARGEST:
        raise InputError(
            f"expected RL terms that reach {1 / LARGEST:g} or more, found {scale.high:g}.", "scales"
        )
    if unseen := defuzzify.unseen_terms(scale, count):
        problem = f'a grid of {count} points misses the RL term "{unseen[0]}".'
        raise InputError(f"{problem} Use more points, or 0 for the exact integral.", points.name)
    return Method(model, count)


def quantity_of(model: Model, name: str) -> Quantity:
    return model.variables[name].quantity if name in model.base.inputs else _NO_CP


def infer_hazards(model: Model, ff: Grid, cs: Grid, cp: Grid, *more: Column) -> tuple[Batch, Floats]:
    """As `infer`, from the arguments `HAZARD`, with any further columns after them."""
    grids = zip(INPUTS, (ff, cs, cp), strict=True)
    return infer(model, [*(read_column(grid, quantity_of(model, name)) for name, grid in grids), *more])


def infer(
    model: Model, columns: list[Column], names: Sequence[str] = ("ff", "cs", "cp")
) -> tuple[Batch, Floats]:
    """The columns side by side, and each output term's strength in each row.

    A row that the rules cannot judge has an error. So has a CP where the rules have none: it would count for nothing.
    """
    base, cp = model.base, columns[2]
    if unused := "CP" not in base.inputs:
        problem = "expected a blank, since the rules have no CP; found a value."
        for row in np.flatnonzero(~cp.blank).tolist():
            cp.errors[row] = InputError(problem, cp.name, row, 0)
    batch = side_by_side(columns, optional=[cp.name] * unused)
    values = batch.values[: len(base.inputs)]
    strengths, lacking = base.infer(values)
    for row in np.flatnonzero(batch.good & ((lacking > 0) | ~strengths.any(axis=0))).tolist():
        batch.errors[row] = unjudged(base, [value[row : row + 1] for value in values], names, row)
    return batch, strengths


def unjudged(base: RuleBase, values: list[Trapezoids], names: Sequence[str], row: int) -> InputError:
    """Why one row has no score: a value outside every term, or a rule that is missing or in conflict."""
    for (variable, scale), value, name in zip(base.inputs.items(), values, names, strict=False):
        if not scale.match(value).any():
            low, high = value[0, 0], value[0, 3]
            found = f"{low:g}" if low == high else f"{low:g} to {high:g}"
            problem = f"no rule fires: {found} lies in no term of {variable}, whose scale runs from "
            return InputError(f"{problem}{scale.low:g} to {scale.high:g}.", name, row, 0)
    condition = next(condition for condition, _ in base.fired(values) if base.conclusion(condition) is None)
    levels = sorted({base.output.terms[term] for term in base.rules.get(condition, ())})
    found = f"rules that disagree ({', '.join(levels)})" if levels else "that it is missing"
    return InputError(
        f"this row needs the rule for {base.describe(condition)}; found {found}.", names[0], row
    )


def levelless(score: float) -> InputError:
    return InputError(f"expected a score within a risk level, found {score:g}, which lies in no term of RL.")


def _point_count(cell: Cell) -> int:
    count = _POINTS.number(cell)
    if count != int(count) or count == 1:
        raise unexpected(cell, "0, or a whole number of 2 or more")
    return int(count)
