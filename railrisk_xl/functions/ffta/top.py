"""The probability of the top event, and of every gate."""

import math
from collections.abc import Sequence
from dataclasses import replace

from railrisk_xl.cells.faulttree import events as event_cells
from railrisk_xl.cells.faulttree.model import FaultTree, read_tree
from railrisk_xl.cells.grid import Grid
from railrisk_xl.cells.quantity import whole_number
from railrisk_xl.engine.faulttree import approximate, bounds
from railrisk_xl.engine.faulttree.compiled import Compiled, Point, compile_tree
from railrisk_xl.engine.faulttree.cutsets import cut_sets
from railrisk_xl.engine.faulttree.logic import FIRST
from railrisk_xl.errors import InputError
from railrisk_xl.functions.catalogue import Argument, Example, Rows, worksheet_function
from railrisk_xl.functions.ffta.shared import (
    CATEGORY,
    EITHER_GATE,
    EVENTS,
    EXAMPLE_FUZZY,
    EXAMPLE_GATES,
    GATES,
    METHOD,
    METHODS,
    SOLVING,
    TIME,
    TOP,
    compile_top,
    within_budget,
)


@worksheet_function(
    CATEGORY, *SOLVING, example=Example((EXAMPLE_GATES, EXAMPLE_FUZZY), [[0.022, 0.044, 0.088]])
)
@within_budget()
def FFTA_TOP(gates: Grid, events: Grid, method: Grid, time: Grid, top: Grid) -> Rows:
    """The top event's probability: low, mode and high. With many NOT or XOR gates, low and high are enclosing bounds.

    It is exact however often an event is repeated. For trapezoids the mode is taken at the middle of each
    plateau. `rare` is a sum, and can pass 1. [Fault trees](fault-trees.md) describes the tables and the bounds.
    """
    tree = read_tree(gates, events, time, with_demands=True)
    compiled = compile_top(tree, top)
    return _triples(tree, compiled, [compiled.top], method.choice(*METHODS))


@worksheet_function(
    CATEGORY,
    GATES,
    EVENTS,
    METHOD,
    TIME,
    example=Example(
        (EXAMPLE_GATES, EXAMPLE_FUZZY),
        [
            ["Gate", "Low", "Mode", "High"],
            ["Top", 0.022, 0.044, 0.088],
            ["G1", 0.01, 0.02, 0.04],
            ["G2", 0.015, 0.03, 0.06],
        ],
    ),
)
@within_budget()
def FFTA_GATES(gates: Grid, events: Grid, method: Grid, time: Grid) -> Rows:
    """Gate, Low, Mode and High for every gate, as FFTA_TOP would give them. The table may hold several trees."""
    tree = read_tree(gates, events, time, with_demands=True)
    compiled = compile_tree(tree.logic, [], every_gate=True)
    keys = list(tree.structure.gates)
    triples = _triples(
        tree, compiled, [compiled.literal(tree.literals[key]) for key in keys], method.choice(*METHODS)
    )
    refused = {key: [error] * 3 for key, error in tree.demands().items()}
    named = (
        [tree.structure.names[key], *refused.get(key, row)] for key, row in zip(keys, triples, strict=True)
    )
    return [["Gate", "Low", "Mode", "High"], *named]


@worksheet_function(
    CATEGORY,
    GATES,
    EVENTS,
    Argument("steps", "The number of steps from alpha 0 to 1: 10 by default, at most 1,000.", optional=True),
    METHOD,
    TIME,
    TOP,
    example=Example(
        (EXAMPLE_GATES, EXAMPLE_FUZZY, 2),
        [["Alpha", "Low", "High"], [0, 0.022, 0.088], [0.5, 0.033, 0.066], [1, 0.044, 0.044]],
    ),
)
@within_budget()
def FFTA_CURVE(gates: Grid, events: Grid, steps: Grid, method: Grid, time: Grid, top: Grid) -> Rows:
    """Alpha, Low and High: the top event's range at each level of membership, for its chart."""
    tree = read_tree(gates, events, time, with_demands=True)
    count, how = steps.single(whole_number(1, 1000), 10), method.choice(*METHODS)
    compiled = compile_top(tree, top)
    rows: Rows = [["Alpha", "Low", "High"]]
    for alpha in (step / count for step in range(count + 1)):
        rows.append([alpha, *_ranges(compiled, [compiled.top], how, *tree.variables.cut(alpha))[0]])
    return rows


@worksheet_function(
    CATEGORY,
    GATES,
    EVENTS,
    replace(TIME, help="The mission time, in the rates' unit.", optional=False),
    TOP,
    example=Example((EITHER_GATE, [["Event", "Rate"], ["A", 1e-6], ["B", 2e-6]], 1000), 3e-6),
)
@within_budget()
def FTA_RATE(gates: Grid, events: Grid, time: Grid, top: Grid) -> Rows:
    """The constant failure rate that gives the top's probability P over a time: -ln(1 - P) / time, at the mode.

    Events with an MTTR or a Test interval are refused: P is then an unavailability, and the system fails far more
    often than this formula would say.
    """
    mission = time.single(event_cells.DURATION.number, 0.0)
    if not mission:
        raise InputError("expected a mission time above 0, found none.", time.name)
    tree = read_tree(gates, events, time, with_demands=True)
    compiled = compile_top(tree, top)
    mended = {
        FIRST + variable for variable, model in tree.variables.models.items() if model.kind != "lasting"
    }
    if used := mended.intersection(node for part in compiled.parts for node in part.variables):
        name = tree.names[min(used) - FIRST]
        problem = (
            f'"{name}" is repaired or tested, so the top is an unavailability, which gives no failure rate.'
        )
        raise InputError(f"{problem} Use FTA_FREQUENCY.", events.name)
    p, q = compiled.probabilities(tree.variables.mode()).of(compiled.top)
    if not q:
        raise InputError(
            "the top is certain over this time, so no finite rate gives it.", time.name, code="#NUM!"
        )
    return [[(-math.log1p(-p) if p < 0.5 else -math.log(q)) / mission]]


def _triples(tree: FaultTree, compiled: Compiled, literals: Sequence[int], method: str) -> Rows:
    mode = tree.variables.mode()
    modes = _ranges(compiled, literals, method, mode, mode)
    ranges = _ranges(compiled, literals, method, *tree.variables.cut(0)) if tree.variables.fuzzy else modes
    return [[min(low, at), at, max(high, at)] for (at, _), (low, high) in zip(modes, ranges, strict=True)]


def _ranges(
    compiled: Compiled, literals: Sequence[int], method: str, low: Point, high: Point
) -> list[tuple[float, float]]:
    if method == "exact":
        ends = (compiled.probabilities(low),) * 2 if low is high else bounds.limits(compiled, low, high)
        return [bounds.between(ends[0], ends[1], literal) for literal in literals]
    measure, sets = getattr(approximate, method), cut_sets(compiled, literals)
    least = measure(sets, low.p)
    return list(zip(least, least if low is high else measure(sets, high.p), strict=True))
