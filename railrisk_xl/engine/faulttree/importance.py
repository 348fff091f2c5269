"""What each event does to the top, for all events in one pass."""

from dataclasses import dataclass
from decimal import Decimal, localcontext
from typing import Any

from railrisk_xl.engine.faulttree.compiled import Compiled, Point
from railrisk_xl.engine.faulttree.logic import FIRST

# Birnbaum's measure is a difference, which can be 1e-30 of the two probabilities. Floats would lose it.
DIGITS = 76
_NOISE = Decimal(10) ** (8 - DIGITS)


@dataclass(frozen=True)
class Effect:
    """The top's probability if the event cannot happen, and if it has; their difference (Birnbaum's
    measure); and how far the top falls from where it stands if the event cannot happen.
    """

    without: float
    given: float
    birnbaum: float
    drop: float


def effects(tree: Compiled, point: Point) -> tuple[float, list[Effect]]:
    """The top's exact probability, and each variable's effect on it."""
    with localcontext() as context:
        context.prec = DIGITS
        p = [Decimal(true) if true < 0.5 else 1 - Decimal(false) for true, false in zip(*point, strict=True)]
        found = tree.start(Point(p, [1 - true for true in p]))
        flows = []
        for part in tree.parts:
            flows.append(part.diagram.flows(*found.into(part), (Decimal(0), Decimal(1))))
            found.p[part.outputs[0]], found.q[part.outputs[0]] = flows[-1].total, 1 - flows[-1].total
        # The top if a node is false, and if it is true.
        tops: dict[int, tuple[Any, Any]] = {tree.top: (0, 1)}
        for part, flow in zip(reversed(tree.parts), reversed(flows), strict=True):
            off, on = tops[part.outputs[0]]
            for variable, node in enumerate(part.variables):
                without, given = (off * (1 - chance) + on * chance for chance in flow.given(variable))
                tops[node] = without, given
        top = found.p[tree.top]
        return float(top), [_effect(*tops.get(node, (top, top)), true) for node, true in enumerate(p, FIRST)]


def _effect(without: Decimal, given: Decimal, p: Decimal) -> Effect:
    floor = _NOISE * max(without, given)
    without, given = (chance if chance > floor else Decimal(0) for chance in (without, given))
    change = given - without if abs(given - without) > _NOISE * given else Decimal(0)
    return Effect(float(without), float(given), float(change), float(change * p))
