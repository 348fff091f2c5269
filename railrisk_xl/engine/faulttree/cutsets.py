"""Minimal cut sets, held as a zero-suppressed diagram (after Rauzy 1993), so that billions can be counted.

With NOT or XOR, a cut set is a least set of events that causes the top when no other event happens.
"""

import heapq
import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from railrisk_xl.engine.faulttree.compiled import Compiled, cached
from railrisk_xl.engine.faulttree.diagram import Diagram
from railrisk_xl.engine.faulttree.logic import FIRST, TooLargeError
from railrisk_xl.engine.faulttree.manager import BddManager

_IMPOSSIBLE = 1e4  # the cost of an event of probability 0: more than any other's -ln p
_MOST_VALUES = 30_000_000


@dataclass(frozen=True, eq=False)
class CutSets:
    """A family of sets for each root. `events` gives the tree's variable at each level of the diagram."""

    diagram: Diagram
    events: list[int]

    def weighted(self, p: Sequence[Any]) -> tuple[list[Any], list[int]]:
        """The numbers with which a pass over the diagram adds up the sets' products of `p`."""
        return [p[event] for event in self.events], [1] * len(self.events)

    def totals(self, p: Sequence[Any]) -> list[Any]:
        """For each root, the sum over its sets of the product of `p`."""
        values = self.diagram.values(*self.weighted(p))
        return [values[root] for root in self.diagram.roots]

    def count(self, order: int | None = None) -> int:
        """How many sets the first root has, of at most `order` events."""
        if order is None or order >= self.longest():
            ones = [1] * len(self.events)
            return int(self.diagram.values(ones, ones)[self.diagram.roots[0]])
        # Each size's count is a digit of one large number.
        bits = self.count().bit_length()
        mask = (1 << bits * (order + 1)) - 1
        counts = [0, 1]
        for _, high, low in self.diagram.nodes():
            counts.append(((counts[high] << bits) + counts[low]) & mask)
        digits = counts[self.diagram.roots[0]]
        return sum(digits >> bits * size & (1 << bits) - 1 for size in range(order + 1))

    def longest(self) -> int:
        lengths = [0, 0]
        for _, high, low in self.diagram.nodes():
            lengths.append(max(lengths[high] + 1, lengths[low]))
        return lengths[self.diagram.roots[0]]

    def best_first(
        self, p: Sequence[float] | None, order: int | None = None, root: int = 0
    ) -> Iterator[list[int]]:
        """The sets of at most `order` events: the likeliest first, or without `p` the shortest."""
        costs = [1.0 if p is None else _cost(p[event]) for event in self.events]
        order = None if order is None or order >= self.longest() else order
        nodes = list(self.diagram.nodes())
        cheapest = self._cheapest(costs, order)
        spend = int(order is not None)
        serial = itertools.count(step=-1)
        start = self.diagram.roots[root]
        queue: list[Any] = [(cheapest[start][order or 0], next(serial), start, order or 0, 0.0, ())]
        while queue and queue[0][0] < math.inf:
            _, _, node, room, cost, path = heapq.heappop(queue)
            # Follow the best branch to its end, and leave each other branch for later.
            while node > 1:
                level, high, low = nodes[node - 2]
                paid = cost + costs[level]
                taking = paid + cheapest[high][room - spend] if room >= spend else math.inf
                worse = (cost + cheapest[low][room], next(serial), low, room, cost, path)
                better = (taking, next(serial), high, room - spend, paid, (self.events[level], path))
                better, worse = (better, worse) if better[0] <= worse[0] else (worse, better)
                if worse[0] < math.inf:
                    heapq.heappush(queue, worse)
                node, room, cost, path = better[2:]
            events = []
            while path:
                event, path = path
                events.append(event)
            yield sorted(events)

    def _cheapest(self, costs: list[float], order: int | None) -> Any:
        """For each node, and each number of events still allowed, the least cost of finishing a set."""
        if order is None:
            least = [math.inf, 0.0]
            for level, high, low in self.diagram.nodes():
                least.append(min(costs[level] + least[high], least[low]))
            return np.array(least)[:, None]
        if self.diagram.size * (order + 1) > _MOST_VALUES:
            raise TooLargeError(f"{_MOST_VALUES:,} numbers in a search by order")
        table = np.zeros((self.diagram.size, order + 1))
        table[0] = math.inf
        for level, start, stop, (high, low) in self.diagram.levels:
            table[start:stop] = table[low]
            table[start:stop, 1:] = np.minimum(table[low, 1:], costs[level] + table[high, :-1])
        return table


def _cost(p: float) -> float:
    return -math.log(p) if p else _IMPOSSIBLE


def cut_sets(tree: Compiled, literals: Sequence[int]) -> CutSets:
    """The minimal cut sets of each of the compiled tree's `literals`."""
    key = (tree, "cut sets", tuple(literals))
    return cached(key, lambda: _cut_sets(tree, literals), lambda sets: sets.diagram.size + tree.size)


def _cut_sets(tree: Compiled, literals: Sequence[int]) -> CutSets:
    bdd = BddManager()
    inside = {part.outputs[0]: part.variables for part in tree.parts}
    events, pending = [], [tree.top]
    while pending:
        if (node := pending.pop()) in inside:
            pending += reversed(inside[node])
        else:
            events.append(node)
    # A gate that comes down to one event may be all that is left of it.
    events += sorted({abs(i) for i in literals if FIRST <= abs(i) < FIRST + tree.variables} - set(events))

    def through(diagram: Diagram, ends: list[Any], step: Any) -> list[Any]:
        for count, (level, high, low) in enumerate(diagram.nodes()):
            ends.append(step(level, ends[high], ends[low]))
            if not count % 256:
                bdd.check_time()
        return [ends[root] for root in diagram.roots]

    def joined(manager: Any) -> list[Any]:
        functions = {1: manager.true()} | {node: manager.var(level) for level, node in enumerate(events)}
        for part in tree.parts:
            inputs = [functions[node] for node in part.variables]
            ends = [manager.false(), manager.true()]
            outputs = through(part.diagram, ends, lambda i, high, low, f=inputs: f[i].ite(high, low))
            functions.update(zip(part.outputs, outputs, strict=True))
        return [functions[i] if i > 0 else ~functions[-i] for i in literals]

    def rising(manager: Any) -> list[Any]:
        """True wherever some of the events that have happened would have been enough."""
        ends = [manager.false(), manager.true()]
        return through(whole, ends, lambda i, high, low: manager.var(i).ite(high | low, low))

    def minimal(manager: Any) -> list[Any]:
        """In a rising function, a set needs an event unless it is already a cut set without it."""
        singles = [manager.singleton(level) for level in range(len(events))]
        ends = [manager.empty(), manager.base()]
        return through(whole, ends, lambda i, high, low: singles[i].make_node(low.imp_strict(high), low))

    whole = bdd.build(len(events), joined)
    if not tree.rising or min(literals) < 0:
        whole = BddManager(bdd).build(len(events), rising)
    return CutSets(BddManager(bdd).build(len(events), minimal, sets=True), [node - FIRST for node in events])
