"""Looking into the rule base: which rules fire, what is wrong with it, and what would meet a target score."""

from dataclasses import replace
from decimal import ROUND_FLOOR, Context

import numpy as np

from railrisk_xl.cells.columns import read_column
from railrisk_xl.cells.grid import Grid
from railrisk_xl.cells.quantity import Quantity
from railrisk_xl.cells.rules import INPUTS, read_model
from railrisk_xl.engine import defuzzify, fuzzy, target
from railrisk_xl.engine.fuzzy import Floats, Trapezoids
from railrisk_xl.engine.reasoning import Condition, RuleBase
from railrisk_xl.errors import InputError
from railrisk_xl.functions.catalogue import Argument, Example, Rows, worksheet_function
from railrisk_xl.functions.fra.inference import (
    CATEGORY,
    CP,
    CS,
    FF,
    HAZARD,
    PAPER_POINTS,
    RULES,
    SCALES,
    infer_hazards,
    read_method,
    unjudged,
)

_SMALL_SCALES = [
    ["Variable", "Term", "a", "b", "c", "d"],
    ["FF", "Seldom", 0, 0, 1, 2],
    ["FF", "Often", 1, 2, 9, 9],
    ["CS", "Injury", 0, 0, 1, 1],
    ["RL", "Low", 0, 0, 4, 6],
    ["RL", "High", 4, 6, 10, 10],
]
_ROUND_DOWN = Context(prec=9, rounding=ROUND_FLOOR)


@worksheet_function(
    CATEGORY,
    *HAZARD,
    SCALES,
    RULES,
    example=Example(
        (0.12, 0.005, 0.99),
        [
            ["FF", "CS", "CP", "RL", "Strength"],
            ["Infrequent", "Negligible", "Definite", "Possible", 0.666667],
            ["Occasional", "Negligible", "Definite", "Substantial", 0.333333],
        ],
    ),
)
def FRA_EXPLAIN(ff: Grid, cs: Grid, cp: Grid, scales: Grid, rules: Grid) -> Rows:
    """FF, CS, CP, RL and Strength of each rule that fires for one hazard, strongest first.

    Among rules of equal strength, the worse level comes first.
    """
    model = read_model(scales, rules)
    for grid in (ff, cs, cp):
        if grid.height > 1:
            raise InputError(f"expected one hazard, found {grid.height} rows.", grid.name)
    base, (batch, _) = model.base, infer_hazards(model, ff, cs, cp)
    if batch.errors:
        raise batch.errors[0]
    fired = [] if batch.blank[0] else base.fired(batch.values[: len(base.inputs)])
    fired.sort(key=lambda rule: (-round(rule[1], 12), -base.output.ascending.index(base.rules[rule[0]][0])))
    rows: Rows = [[*INPUTS, "RL", "Strength"]]
    for condition, strength in fired:
        terms = base.terms(condition)
        rows.append([*map(terms.get, INPUTS), base.output.terms[base.rules[condition][0]], strength])
    return rows


@worksheet_function(
    CATEGORY,
    SCALES,
    RULES,
    example=Example(
        (_SMALL_SCALES, [["CS", "Seldom", "Often"], ["Injury", "Low", None]]),
        [["Finding", "Where"], ["Missing rule", "FF Often, CS Injury"]],
    ),
)
def FRA_CHECK_RULES(scales: Grid, rules: Grid) -> Rows:
    """Finding and Where for each missing, duplicate or non-monotone rule, and each gap between terms.

    A sound rule base gives the header alone. A rule is non-monotone where a worse term of one input, the
    others unchanged, concludes a lower risk. A term that reaches past its neighbour into the plateau of
    another is listed too, as a likely slip in a corner.
    """
    base = read_model(scales, rules).base

    def rule(condition: Condition) -> str:
        levels = " and ".join(base.output.terms[term] for term in base.rules[condition])
        return f"{base.describe(condition)} gives {levels}"

    rows: Rows = [["Finding", "Where"]]
    rows += [["Missing rule", base.describe(c)] for c in base.conditions() if c not in base.rules]
    rows += [["Duplicate rule", rule(c)] for c, conclusions in base.rules.items() if len(conclusions) > 1]
    rows += [
        ["Non-monotone rule", f"{rule(worse)}, but {rule(better)}"] for better, worse in base.reversals()
    ]
    for name, scale in {**base.inputs, "RL": base.output}.items():
        for finding, found in (("Gap between terms", scale.gaps()), ("Overlapping terms", scale.clashes())):
            for below, above, start, end in found:
                stretch = f"at {start:g}" if start == end else f"from {start:g} to {end:g}"
                between = f"between {scale.terms[below]} and {scale.terms[above]}"
                rows.append([finding, f"{name} {stretch}, {between}"])
    return rows


@worksheet_function(
    CATEGORY,
    FF,
    CS,
    replace(CP, optional=False),
    Argument("score", "The target: the highest acceptable risk score."),
    Argument("vary", 'The input to bring down: "FF" (default), "CS" or "CP".', optional=True),
    SCALES,
    RULES,
    example=Example((0.12, 0.005, 0.99, 3), 0.08),
    row_wise=True,
)
def FRA_TARGET(ff: Grid, cs: Grid, cp: Grid, score: Grid, vary: Grid, scales: Grid, rules: Grid) -> Rows:
    """The highest value of one input, up to today's, at and below which the score stays within a target.

    Scores are not strictly monotone, so the answer can lie below today's value even when today's score meets
    the target. Where today's value is a range or a term, its centroid stands for it. The answer is rounded
    down to nine figures. If even the lowest value misses the target, the row is an error.
    """
    model = read_method(scales, rules, Grid(scales.name, [None])).model
    base = model.base
    axis = list(base.inputs).index(vary.choice(*base.inputs))
    goals = read_column(score, Quantity("a score", base.output.low, base.output.high), fuzzy=False)
    batch, _ = infer_hazards(model, ff, cs, cp, goals)
    limits = np.zeros(len(batch.blank))
    for row in np.flatnonzero(batch.good).tolist():
        values = [value[row : row + 1] for value in batch.values]
        try:
            limits[row] = _limit(base, values[: len(base.inputs)], axis, float(values[-1][0, 0]), row)
        except InputError as error:
            batch.errors[row] = error
    return batch.rows(limits)


def _limit(base: RuleBase, values: list[Trapezoids], axis: int, goal: float, row: int) -> float:
    def varied(numbers: Floats) -> list[Trapezoids]:
        held = [np.broadcast_to(value, (len(numbers), 4)) for value in values]
        return [*held[:axis], fuzzy.crisp(numbers), *held[axis + 1 :]]

    def scores(numbers: Floats) -> Floats:
        strengths, lacking = base.infer(varied(numbers))
        return np.where(lacking > 0, np.nan, defuzzify.score(base.output, strengths, PAPER_POINTS))

    name, scale = list(base.inputs.items())[axis]
    today = float(fuzzy.centroid(values[axis])[0])
    levels = np.concatenate([match.ravel() for i, match in enumerate(base.match(values)) if i != axis])
    excess = target.first_excess(scores, target.samples(scale, today, np.unique(levels)), goal)
    if excess is None:
        return today
    within, beyond = excess[0], np.array(excess[1:])
    if np.isnan(there := scores(beyond)[0]):
        cause = unjudged(base, varied(beyond), ("ff", "cs", "cp"), row)
        cause.problem = f"at {name} {beyond[0]:g}, below today's, {cause.problem}"
        raise cause
    if within is None:
        problem = f"no {name} meets the target of {goal:g}: even at {beyond[0]:g} the score is {there:.6g}."
        raise InputError(f"{problem} Vary another input.", "score", row, 0)
    return float(_ROUND_DOWN.create_decimal(repr(within)))
