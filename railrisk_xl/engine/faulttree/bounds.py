"""How low and how high each gate's probability can be, when each event's lies in a range.

A probability is linear in each event's, so its extremes lie at corners of the ranges. Modules are
independent, so each is searched alone. Most events push one way, and their corner is known. Every corner of
the rest is tried while they are few; beyond that the limits are wider than the true ones, and enclose them.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from railrisk_xl.engine.faulttree.compiled import Compiled, Point, Probabilities, settle
from railrisk_xl.engine.faulttree.diagram import Diagram
from railrisk_xl.engine.faulttree.parts import Part

MOST_TRIED = 14  # variables whose corners are all tried
_MOST_VALUES = 10_000_000
_MOST_NODES = 50_000


def limits(tree: Compiled, low: Point, high: Point) -> tuple[Probabilities, Probabilities]:
    """Each node's probabilities where it is least likely, and where it is most."""
    least, most = tree.start(low), tree.start(high)
    for part in tree.parts:
        below, above = least.into(part), most.into(part)
        two_way = [] if part.rising else [i for i in ranging(below, above) if not part.senses[i]]
        if not part.rising:
            below, above = _sided(part.senses, below, above), _sided(part.senses, above, below)
        if two_way:
            _search(part, below, above, two_way, least, most)
        else:
            settle(part, below, least)
            settle(part, above, most)
    return least, most


def between(least: Probabilities, most: Probabilities, literal: int) -> tuple[float, float]:
    ends = float(least.of(literal)[0]), float(most.of(literal)[0])
    return min(ends), max(ends)


def ranging(low: Point, high: Point) -> list[int]:
    return [i for i in range(len(low.p)) if (low.p[i], low.q[i]) != (high.p[i], high.q[i])]


def can_try(diagram: Diagram, count: int) -> bool:
    return count <= MOST_TRIED and diagram.size <= _MOST_NODES and diagram.size << count <= _MOST_VALUES


def corners(base: Point, other: Point, varied: Sequence[int]) -> Point:
    """Arrays that run through every choice of `base` or `other` for the `varied` variables."""
    choices = np.arange(1 << len(varied))
    bits = {variable: choices >> bit & 1 for bit, variable in enumerate(varied)}
    p, q = (
        [np.where(bits.get(i, choices & 0), two, one) for i, (one, two) in enumerate(zip(a, b, strict=True))]
        for a, b in zip(base, other, strict=True)
    )
    return Point(p, q)


def enclosure(diagram: Diagram, low: Point, high: Point, truth: bool = True) -> Any:
    """Limits that enclose each root's probability of `truth`: a row of the least, and a row of the most."""
    found = diagram.limits(list(zip(*low, strict=True)), list(zip(*high, strict=True)), truth)
    return found[:, diagram.roots]


def _sided(senses: list[int], usual: Point, opposite: Point) -> Point:
    sides = [opposite if sense < 0 else usual for sense in senses]
    return Point([side.p[i] for i, side in enumerate(sides)], [side.q[i] for i, side in enumerate(sides)])


def _search(
    part: Part, below: Point, above: Point, two_way: list[int], least: Probabilities, most: Probabilities
) -> None:
    diagram = part.diagram
    if can_try(diagram, len(two_way)):
        down, up = corners(below, above, two_way), corners(above, below, two_way)

        def extreme(point: Point, ends: tuple[int, int], pick: Any) -> list[float]:
            values = diagram.values(*point, ends)
            return [pick(values[root]) for root in diagram.roots]

        true = extreme(down, (0, 1), np.min), extreme(up, (0, 1), np.max)
        false = extreme(up, (1, 0), np.min), extreme(down, (1, 0), np.max)
    else:
        true, false = enclosure(diagram, below, above), enclosure(diagram, below, above, truth=False)
    for root, node in enumerate(part.outputs):
        least.p[node], least.q[node] = min(float(true[0][root]), 1.0), min(float(false[1][root]), 1.0)
        most.p[node], most.q[node] = min(float(true[1][root]), 1.0), min(float(false[0][root]), 1.0)
