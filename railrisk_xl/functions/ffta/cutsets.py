"""Minimal cut sets: listed, counted, and summed up for each event."""

import itertools
import math
import sys
from dataclasses import replace

from railrisk_xl.cells.faulttree.model import read_shape, read_tree
from railrisk_xl.cells.grid import Grid
from railrisk_xl.cells.quantity import whole_number
from railrisk_xl.cells.values import Result, text_of
from railrisk_xl.engine.faulttree import approximate
from railrisk_xl.engine.faulttree.cutsets import cut_sets
from railrisk_xl.engine.faulttree.importance import effects
from railrisk_xl.errors import InputError
from railrisk_xl.functions.catalogue import Argument, Example, Rows, worksheet_function
from railrisk_xl.functions.ffta.shared import (
    CATEGORY,
    EVENTS,
    EXAMPLE_EVENTS,
    EXAMPLE_GATES,
    GATES,
    TIME,
    TOP,
    compile_top,
    within_budget,
)

_HEADER: tuple[Result, ...] = ("Cut set", "Order", "Probability", "Share")
_LONGEST_TEXT = 32_767


@worksheet_function(
    CATEGORY,
    GATES,
    replace(EVENTS, optional=True),
    Argument("order", "The most events that a listed cut set may have. Omitted: any number.", optional=True),
    Argument("limit", "The most cut sets to list: 1,000 by default, at most 100,000.", optional=True),
    TIME,
    TOP,
    example=Example(
        (EXAMPLE_GATES, EXAMPLE_EVENTS), [list(_HEADER), ["A, C", 2, 0.03, 0.6], ["A, B", 2, 0.02, 0.4]]
    ),
)
@within_budget()
def FFTA_CUTSETS(gates: Grid, events: Grid, order: Grid, limit: Grid, time: Grid, top: Grid) -> Rows:
    """Cut set, Order, Probability and Share of the minimal cut sets: the likeliest first, or else the shortest.

    Probability is at the mode, and Share is of the sum over all cut sets, listed or not. Past `limit`, a last
    row says how many are left out. House events are settled first, and a common cause is named CCF and its
    group. With NOT or XOR, a cut set names only the events that must happen.
    """
    tree = read_shape(gates) if events.omitted else read_tree(gates, events, time, with_demands=True)
    longest = order.single(whole_number(1, 1_000_000), None)
    most = limit.single(whole_number(1, 100_000), 1000)
    compiled = compile_top(tree, top)
    sets = cut_sets(compiled, [compiled.top])
    p = None if events.omitted else tree.variables.mode().p
    listed = [
        (math.prod(p[event] for event in members) if p else 0.0, members)
        for members in itertools.islice(sets.best_first(p, longest), most)
    ]
    listed.sort(key=lambda found: (-float(f"{found[0]:.12g}"), len(found[1]), found[1]))
    total = approximate.rare(sets, p)[0] if p else 0.0
    rows: Rows = [list(_HEADER)]
    for chance, members in listed:
        names = ", ".join(text_of(tree.names[event]) for event in members) or "(no event: the top is certain)"
        names = names if len(names) <= _LONGEST_TEXT else f"{names[: _LONGEST_TEXT - 3]}..."
        rows.append([names, len(members), float(chance) if p else None, chance / total if total else None])
    if len(listed) == most and (left := sets.count(longest) - most):
        rows.append([f"{left:,} more left out", None, None, None])
    return rows


@worksheet_function(CATEGORY, GATES, TOP, example=Example((EXAMPLE_GATES,), 2))
@within_budget()
def FFTA_COUNT(gates: Grid, top: Grid) -> Rows:
    """The number of minimal cut sets, found without listing them. Every input that is no gate counts as an event."""
    compiled = compile_top(read_shape(gates), top)
    return [[_countable(cut_sets(compiled, [compiled.top]).count())]]


@worksheet_function(
    CATEGORY,
    GATES,
    TOP,
    example=Example(
        (EXAMPLE_GATES,),
        [
            ["Event", "Cut sets", "Cut-set importance", "Structural importance"],
            ["A", 2, 0.75, 0.75],
            ["B", 1, 0.5, 0.25],
            ["C", 1, 0.5, 0.25],
        ],
    ),
)
@within_budget()
def FFTA_STRUCTURE(gates: Grid, top: Grid) -> Rows:
    """Event, Cut sets, Cut-set importance and Structural importance, from the tree's shape alone.

    Cut-set importance is Eq. 1 of Ma et al. (2013), over the minimal cut sets. Structural importance is exact:
    Birnbaum's measure with every event at a half.
    """
    tree = read_shape(gates)
    compiled = compile_top(tree, top)
    sets = cut_sets(compiled, [compiled.top])
    _countable(sets.count())
    columns = (
        tree.names,
        approximate.memberships(sets, len(tree.names)),
        effects(compiled, tree.variables.mode())[1],
    )
    rows: Rows = [["Event", "Cut sets", "Cut-set importance", "Structural importance"]]
    return rows + [
        [name, _countable(count), ma, effect.birnbaum]
        for name, (count, ma), effect in zip(*columns, strict=True)
    ]


def _countable(count: int) -> int | float:
    """A cell holds a whole number exactly up to 2^53, and nothing beyond about 1e308."""
    if count > sys.float_info.max:
        problem = f"there are about 1e{math.log10(count):.0f} cut sets, more than a cell can hold."
        raise InputError(problem, "gates", code="#NUM!")
    return count if count <= 2**53 else float(count)
