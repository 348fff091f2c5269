"""Which events matter most."""

import math

from railrisk_xl.cells.faulttree.model import read_tree
from railrisk_xl.cells.grid import Grid
from railrisk_xl.cells.values import Result
from railrisk_xl.engine.faulttree import approximate
from railrisk_xl.engine.faulttree.compiled import Compiled, Point
from railrisk_xl.engine.faulttree.cutsets import cut_sets
from railrisk_xl.engine.faulttree.importance import Effect, effects
from railrisk_xl.engine.ranking import ranks
from railrisk_xl.errors import InputError
from railrisk_xl.functions.catalogue import Example, Rows, worksheet_function
from railrisk_xl.functions.ffta.shared import (
    CATEGORY,
    EITHER_GATE,
    METHODS,
    SOLVING,
    compile_top,
    within_budget,
)

_HEADER = ("Event", "FII", "Birnbaum", "Criticality", "Fussell-Vesely", "RAW", "RRW", "Rank")
_EXAMPLE = Example(
    (EITHER_GATE, [["Event", "Probability"], ["A", 0.2], ["B", 0.5]]),
    [
        list(_HEADER),
        ["A", 0.1732051, 0.5, 1 / 6, 1 / 6, 5 / 3, 1.2, 2],
        ["B", 0.6928203, 0.8, 2 / 3, 2 / 3, 5 / 3, 3, 1],
    ],
)


@worksheet_function(CATEGORY, *SOLVING, example=_EXAMPLE)
@within_budget()
def FFTA_IMPORTANCE(gates: Grid, events: Grid, method: Grid, time: Grid, top: Grid) -> Rows:
    """Event, FII, Birnbaum, Criticality, Fussell-Vesely, RAW, RRW and Rank (by FII), in the events' order.

    With P the top's probability, P1 and P0 the same if the event has and has not happened, and p the event's own:
    Birnbaum is P1 - P0, Criticality p(P1 - P0)/P, Fussell-Vesely (P - P0)/P, RAW P1/P and RRW P/P0, all at the
    mode. Criticality and Fussell-Vesely so differ only by `mcub`. The fuzzy importance index FII is the length of
    P - P0 taken with all events low, at their mode and high.

    RRW is `#DIV/0!` for an event without which the top cannot happen. A house event has blanks. The row of a CCF
    group's member is for its own failure, and the common causes follow in rows of their own.
    """
    tree, how = read_tree(gates, events, time, with_demands=True), method.choice(*METHODS)
    compiled = compile_top(tree, top)
    mode = tree.variables.mode()
    chance, at_mode = _effects(compiled, how, mode)
    ends = (
        [_effects(compiled, how, end)[1] for end in tree.variables.cut(0)]
        if tree.variables.fuzzy
        else [at_mode] * 2
    )
    idle = tree.events.unvalued if tree.events else set()
    taking_part = (event for event in range(len(tree.names)) if event not in idle)
    indices = {e: math.hypot(*(found[e].drop for found in (at_mode, *ends))) for e in taking_part}
    places = dict(zip(indices, ranks(list(indices.values())), strict=True))
    rows: Rows = [list(_HEADER)]
    for event, name in enumerate(tree.names):
        if event not in indices:
            rows.append([name, *[None] * (len(_HEADER) - 1)])
            continue
        effect = at_mode[event]
        shares = [
            _ratio(x, chance, "the top cannot happen")
            for x in (mode.p[event] * effect.birnbaum, effect.drop, effect.given)
        ]
        worth = _ratio(
            chance, effect.without, f'the top cannot happen without "{name}", so its RRW is infinite'
        )
        rows.append([name, indices[event], effect.birnbaum, *shares, worth, places[event]])
    return rows


def _effects(compiled: Compiled, method: str, point: Point) -> tuple[float, list[Effect]]:
    if method == "exact":
        return effects(compiled, point)
    measure = approximate.rare_effects if method == "rare" else approximate.mcub_effects
    return measure(cut_sets(compiled, [compiled.top]), point.p)


def _ratio(top: float, bottom: float, cause: str) -> Result:
    if bottom and math.isfinite(top / bottom):
        return top / bottom
    return InputError(f"{cause}.", "events", code="#DIV/0!")
