"""Whether a hazard's category would survive other inputs, and which of them drive a site's score."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from railrisk_xl.cells.forest import Register
from railrisk_xl.cells.grid import Grid
from railrisk_xl.cells.quantity import Quantity, whole_number
from railrisk_xl.cells.rules import INPUTS
from railrisk_xl.cells.values import Result, listing, text_of
from railrisk_xl.engine import defuzzify, sensitivity
from railrisk_xl.engine.fuzzy import Floats, Trapezoids
from railrisk_xl.engine.reasoning import RuleBase
from railrisk_xl.engine.risk_tree import Levers, roll_up
from railrisk_xl.errors import InputError
from railrisk_xl.functions.catalogue import Argument, Example, Rows, worksheet_function
from railrisk_xl.functions.decisions import CATEGORY
from railrisk_xl.functions.fra.inference import (
    CP,
    CS,
    FF,
    MODEL,
    Method,
    infer_hazards,
    levelless,
    read_method,
    unjudged,
)
from railrisk_xl.functions.fra.tree import EXAMPLE_SITE, REGISTER, WEIGHTS, read_leaves

DEFAULT_FACTOR = 2.0
_FACTOR = Argument(
    "factor",
    "Each input in turn is divided and multiplied by up to this, from 1 to 1,000. Omitted: 2.",
    optional=True,
)

FACTORS = Quantity("a factor", 1, 1000)
_HEADER: tuple[Result, ...] = ("Score", "Lowest", "Highest", "Category changes", "Driver")
_TIE = 1e-6  # of the score's scale
# Hazards 7 and 8 of An, Chen and Baker. Half of either CP fires only the next category down, whose
# centroid on the grid is 233/310 for Low and 3 for Possible.
_EXAMPLE = Example(
    ([[0.015], [0.0571]], [[0.005], [0.625]], [[1], [0.75]]),
    [list(_HEADER), [3, 0.751613, 3, True, "CP"], [6, 3, 6, True, "CP"]],
)
_BARS: tuple[Result, ...] = ("ID", "Input", "Score", "Lowest", "Highest", "Swing")
_INPUTS = (*INPUTS, "Weight")
_FIGURES = 9  # decimals, on a scale of 0 to 1, beyond which swings tie or count as none
# The scores of the example of FRA_ROBUSTNESS, weighted by hand.
_TORNADO = Example(
    (*EXAMPLE_SITE, 2, 3),
    [
        list(_BARS),
        ["Fire", "CP", 3.75, 2.06371, 3.75, 1.68629],
        ["Fire", "Weight", 3.75, 3.428571, 4.2, 0.771429],
        ["Shock", "Weight", 3.75, 3.428571, 4.2, 0.771429],
    ],
)


@worksheet_function(CATEGORY, FF, CS, replace(CP, optional=False), _FACTOR, *MODEL, example=_EXAMPLE)
def FRA_ROBUSTNESS(
    ff: Grid, cs: Grid, cp: Grid, factor: Grid, scales: Grid, rules: Grid, points: Grid
) -> Rows:
    """Score, Lowest, Highest, Category changes and Driver for each hazard, when one input at a time moves
    by up to a factor either way.

    The result has a header row, then one row for each row of the inputs. Every corner of a range or a term
    is multiplied, and a probability stops at 1. Lowest and Highest are taken over the whole way, since the
    extreme can lie between the ends. Driver is the input that moves the score most, among those that change
    the category if any does. Inputs that tie are all named, and it is `none` if the score does not move.

    A bad row is an error in that row alone. A row that would move to where the rules cannot judge it keeps
    its Score, and the rest are errors. See [Would the decision survive?](alarp.md).
    """
    model, count = read_method(scales, rules, points)
    base, times = model.base, factor.single(FACTORS.number, DEFAULT_FACTOR)
    batch, strengths = infer_hazards(model, ff, cs, cp)
    if len(batch.blank) == 1 and batch.errors:
        raise batch.errors[0]
    good = np.flatnonzero(batch.good)
    values = [value[good] for value in batch.values[: len(base.inputs)]]
    swings = [sensitivity.swing(base, values, axis, times, count) for axis in range(len(values))]
    judged = _judged(base, defuzzify.score(base.output, strengths[:, good], count), swings)
    rows: Rows = [[batch.errors.get(row)] * len(_HEADER) for row in range(len(batch.blank))]
    for row, found in zip(good.tolist(), judged, strict=True):
        rows[row] = [cell.at(ff.name, row) if isinstance(cell, InputError) else cell for cell in found]
    for axis, name in reversed(list(enumerate(base.inputs))):
        for place in np.flatnonzero(~np.isnan(swings[axis].stuck)).tolist():
            error = _unmovable(base, values, axis, place, swings[axis].stuck[place])
            rows[good[place]][1:] = [error.at(name.lower(), int(good[place]), 0)] * (len(_HEADER) - 1)
    return [list(_HEADER), *rows]


def _unmovable(
    base: RuleBase, values: Sequence[Trapezoids], axis: int, row: int, multiplier: float
) -> InputError:
    """Why a row has no score once one of its inputs is multiplied."""
    there = [value[row : row + 1] for value in values]
    there[axis] = sensitivity.moved(base, axis, there[axis], np.array([multiplier]))
    names = list(base.inputs)
    return InputError(
        f"at {multiplier:.3g} times its {names[axis]}, {unjudged(base, there, names, row).problem}"
    )


def _judged(base: RuleBase, scores: Floats, swings: Sequence[sensitivity.Swing]) -> Rows:
    scale = base.output
    lows = np.array([np.fmin(swing.lowest, scores) for swing in swings])
    highs = np.array([np.fmax(swing.highest, scores) for swing in swings])
    reached = np.vstack([scores, lows, highs])
    memberships = scale.membership(reached.ravel())
    levels = scale.strongest(memberships).reshape(reached.shape)
    flips = (levels[1:] != levels[0]).reshape(2, *lows.shape).any(axis=0)
    changes = flips.any(axis=0)
    widths, tie = np.where(flips | ~changes, highs - lows, -np.inf), _TIE * (scale.high - scale.low)
    drives = (widths >= widths.max(axis=0) - tie) & ((widths > tie) | flips)
    drivers = [
        ", ".join(name for name, chosen in zip(base.inputs, row, strict=True) if chosen) or "none"
        for row in drives.T.tolist()
    ]
    columns = (scores, lows.min(axis=0), highs.max(axis=0), changes)
    rows: Rows = [list(row) for row in zip(*(column.tolist() for column in columns), drivers, strict=True)]
    for place, row in np.argwhere(~memberships.any(axis=0).reshape(reached.shape)).tolist():
        rows[row][3:] = [levelless(float(reached[place, row]))] * 2
    return rows


class _Bar(NamedTuple):
    node: int
    input: int
    lowest: float
    highest: float


@worksheet_function(
    CATEGORY,
    REGISTER,
    WEIGHTS,
    _FACTOR,
    Argument("count", "The most inputs to list. Omitted: 10.", optional=True),
    *MODEL,
    example=_TORNADO,
)
def FRA_TORNADO(
    register: Grid, weights: Grid, factor: Grid, count: Grid, scales: Grid, rules: Grid, points: Grid
) -> Rows:
    """ID, Input, Score, Lowest, Highest and Swing of the inputs that move a register's top score most, the
    widest first.

    The register is that of FRA_TREE, with one top. Each hazard's FF, CS and CP moves in turn, as in
    FRA_ROBUSTNESS, and so does each Weight in a weighted group, whose weights are then normalised again.
    Score is the top's score today, and Lowest and Highest are its extremes on the way. Inputs that do not
    move it are left out, and ties keep the register's order.

    A bad row makes the whole result an error. If any input would move to where the rules cannot judge it, an
    extra first row names one such and holds errors, whose message says how many there are.
    """
    model, grid = method = read_method(scales, rules, points)
    times, most = factor.single(FACTORS.number, DEFAULT_FACTOR), count.single(whole_number(1), 10)
    tree = Register(register, model.base.inputs)
    if not tree.rows:
        return [list(_BARS)]
    tops = [text_of(name) for name, parent in zip(tree.ids, tree.parents, strict=True) if parent is None]
    if len(tops) > 1:
        raise InputError(f"expected one row with no Parent, found {listing(tops)}.", register.name)
    groups, faults = tree.groups(weights)
    values, strengths, errors = read_leaves(model, tree)
    if errors := errors | faults:
        raise errors[min(errors)]
    scale = model.base.output
    levers = Levers(tree.parents, groups, roll_up(tree.parents, strengths, groups, scale, grid).scores)
    bars, unmoved = _hazard_bars(method, tree, levers, values, strengths, times)
    for group in groups:
        ends = np.sort([levers.with_weights_times(group, times**way) for way in (-1, 1)], axis=0).T.tolist()
        bars += [_Bar(node, len(INPUTS), *end) for node, end in zip(tree.children[group], ends, strict=True)]

    def width(bar: _Bar) -> float:
        return round((bar.highest - bar.lowest) / (scale.high - scale.low), _FIGURES)

    widest = sorted(filter(width, bars), key=lambda bar: (-width(bar), bar.node, bar.input))[:most]
    rows: Rows = [
        [tree.ids[node], _INPUTS[axis], levers.top, low, high, high - low] for node, axis, low, high in widest
    ]
    return [list(_BARS), *unmoved, *rows]


def _hazard_bars(
    method: Method, tree: Register, levers: Levers, values: list[Trapezoids], strengths: Floats, factor: float
) -> tuple[list[_Bar], Rows]:
    """The inputs that move the top, and the row for those that cannot be moved, if any."""
    hazards = [node for node, members in enumerate(tree.children) if not members]
    values = [value[hazards] for value in values]
    others = levers.others(hazards, strengths[:, hazards])
    bars, stuck = [], []
    for axis in range(len(values)):
        swing = sensitivity.swing(method.model.base, values, axis, factor, method.points, others)
        lows, highs = (levers.with_units_at(hazards, end).tolist() for end in (swing.lowest, swing.highest))
        moving = np.flatnonzero(swing.highest > swing.lowest).tolist()
        bars += [_Bar(hazards[row], axis, lows[row], highs[row]) for row in moving]
        stuck += [(row, axis, swing.stuck[row]) for row in np.flatnonzero(~np.isnan(swing.stuck)).tolist()]
    if not stuck:
        return bars, []
    row, axis, multiplier = min(stuck)
    cause = _unmovable(method.model.base, values, axis, row, multiplier).problem
    error = InputError(f"{cause} In all, {len(stuck)} input(s) cannot be moved.", INPUTS[axis])
    placed = tree.place_input(error, hazards[row])
    return bars, [[tree.ids[hazards[row]], INPUTS[axis], levers.top, placed, placed, placed]]
