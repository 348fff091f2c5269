"""Exact posteriors of every event and gate (Ye et al., Eq. 16), on a tree compiled for its evidence.

What a module needs to know of the rest is one pair of numbers: how likely the evidence is if the module is
false, and if it is true. One pass over its diagram gives the same pair for each of its variables.
"""

from typing import Any, TypeAlias

import numpy as np

from railrisk_xl.engine.faulttree.bounds import can_try, corners, enclosure, limits, ranging
from railrisk_xl.engine.faulttree.compiled import Compiled, Point, Probabilities, cached
from railrisk_xl.engine.faulttree.diagram import Diagram
from railrisk_xl.engine.faulttree.logic import TooLargeError
from railrisk_xl.engine.faulttree.manager import BddManager
from railrisk_xl.engine.faulttree.parts import Build, Part

Pair: TypeAlias = tuple[float, float]  # true and false, summing to 1
Span: TypeAlias = tuple[Pair, Pair]  # where a node is least likely, and most
_NO_NEWS: Span = (0.5, 0.5), (0.5, 0.5)


def posteriors(
    tree: Compiled, low: Point, high: Point, bdd: BddManager, negations: bool
) -> tuple[Probabilities, Probabilities]:
    """Each node's probabilities given the evidence, where it is least likely and where it is most.

    They are the true extremes where a module's corners can all be tried, and otherwise enclose them. With
    `low` the same as `high` they are the plain posterior. The evidence must be possible. `negations` says
    that the probabilities of gates being false are wanted to full precision too.

    A gate inside a module needs a diagram of its own. Where those pass the budget, its probabilities are None.
    """
    least, most = limits(tree, low, high)
    found = tree.start(low), tree.start(high)
    news: dict[int, Span] = {tree.top: ((1.0, 0.0), (1.0, 0.0))}
    for part in reversed(tree.parts):
        # The news from outside is one more variable, below the rest, that must agree with the module.
        outside = news[part.outputs[0]]
        below, above = (
            Point([*point.p, true], [*point.q, false])
            for point, (true, false) in zip((least.into(part), most.into(part)), outside, strict=True)
        )
        spans = _inner_gates(part, below, above, bdd, negations)
        for node, span in zip(part.variables, _news(part, below, above), strict=True):
            news[node] = span
            priors = np.array([least.of(node), most.of(node)], dtype=float)
            spans[node] = _span(*(np.outer(priors[:, side], np.array(span)[:, side]) for side in (0, 1)))
        for node, span in spans.items():
            for probabilities, (true, false) in zip(found, span, strict=True):
                probabilities.p[node], probabilities.q[node] = true, false
    return found


def _news(part: Part, below: Point, above: Point) -> list[Span]:
    """How the evidence bears on each of a part's variables."""
    diagram, varied = part.diagram, ranging(below, above)

    def given(point: Point, ends: tuple[Any, Any]) -> list[tuple[Any, Any]]:
        flows = diagram.flows(*point, ends)
        return [flows.given(variable) for variable in range(diagram.variables)]

    if not varied or can_try(diagram, len(varied)):
        point = corners(below, above, varied) if varied else below
        return [_span(true, false) for false, true in given(point, (point.q[-1], point.p[-1]))]
    if part.rising:
        ends = below, above
        cases = np.array([given(at, (end.q[-1], end.p[-1])) for at in ends for end in ends])
    else:
        # Every term grows with each p and each q, so taking both at their least, or most, is safe.
        ends = Point(below.p, above.q), Point(above.p, below.q)
        cases = np.array([given(at, (at.q[-1], at.p[-1])) for at in ends])
    return [_enclosed(*sides) for sides in zip(cases.min(axis=0), cases.max(axis=0), strict=True)]


def _inner_gates(part: Part, below: Point, above: Point, bdd: BddManager, both: bool) -> dict[int, Span]:
    """The gates inside a part, or none of them if that would pass the budget."""
    count, varied = len(part.outputs) - 1, ranging(below, above)
    both = both or bool(varied)
    if not count:
        return {}
    try:
        diagram = _joint(part, bdd, not below.q[-1], both)
    except TooLargeError:
        return {}
    if varied and not can_try(diagram, len(varied)):
        least, most = enclosure(diagram, below, above).reshape(2, count, 2)
        spans = [_enclosed(*sides) for sides in zip(least, most, strict=True)]
    else:
        values = diagram.values(*(corners(below, above, varied) if varied else below))
        pairs = ((values[true], values[other]) for other, true in np.reshape(diagram.roots, (count, 2)))
        spans = [_span(true, other if both else max(other - true, 0)) for true, other in pairs]
    return dict(zip(part.outputs[1:], spans, strict=True))


def _joint(part: Part, bdd: BddManager, certain: bool, both: bool) -> Diagram:
    """Two roots for each gate inside a part: the evidence with the gate false, and with it true.

    The first is much the larger, so unless `both` are needed it is the evidence alone.
    """

    def roots(functions: dict[int, Any], manager: Any) -> list[Any]:
        evidence = functions[part.outputs[0]]
        if not certain:
            evidence = evidence.equiv(manager.var(len(part.variables)))
        found = []
        for gate in map(functions.__getitem__, part.outputs[1:]):
            bdd.check_time()
            found += [gate.imp_strict(evidence) if both else evidence, gate & evidence]
        return found

    make = Build(part.gates, part.variables, bdd).making(roots)
    size = len(part.variables) + 1
    if part.diagram.size < 100:  # quick to build again, and too many to keep
        return bdd.build(size, make)
    key = (part, certain, both)
    return cached(key, lambda: bdd.build(size, make), lambda made: made.size + part.diagram.size)


def _span(true: Any, false: Any) -> Span:
    """The least and the most of true / (true + false) over some cases, leaving out the impossible ones."""
    true, false = (np.ravel(side) for side in np.broadcast_arrays(true, false))
    total = true + false
    if not total.any():
        return _NO_NEWS
    true, false = true[total > 0] / total[total > 0], false[total > 0] / total[total > 0]
    return (float(true.min()), float(false.max())), (float(true.max()), float(false.min()))


def _enclosed(least: Any, most: Any) -> Span:
    """The same from limits on the two sides, each given as (false, true)."""
    return _span([least[1], most[1]], [most[0], least[0]])
