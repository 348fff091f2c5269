"""A decision diagram as arrays, and the passes over it.

Every pass only multiplies and adds numbers that are not negative, so the smallest probabilities keep their
precision. To that end a variable has both `p`, that it is true, and `q`, that it is false. With every `q` at
1, the same passes add up the cut sets of a zero-suppressed diagram.
"""

from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

_SMALL = 2000  # nodes that are worth keeping as Python lists


class Flows(NamedTuple):
    """A root's value, split for each variable: the paths that meet it, on either side, and those that skip it.

    `high` and `low` leave out the variable's own `p` or `q`.
    """

    total: Any
    high: list[Any]
    low: list[Any]
    skipping: list[Any]

    def given(self, variable: int) -> tuple[Any, Any]:
        """The root's value if the variable is false, and if it is true."""
        return self.low[variable] + self.skipping[variable], self.high[variable] + self.skipping[variable]


class Diagram:
    """Node 0 is false and node 1 true. `nodes` lists the rest as (variable, high, low), last variable first."""

    def __init__(
        self, variables: int, nodes: Sequence[tuple[int, int, int]] | NDArray[Any], roots: list[int]
    ) -> None:
        self.variables = variables
        self.roots = roots
        self.size = len(nodes) + 2
        self._nodes = nodes

    def nodes(self) -> Iterable[tuple[int, int, int]]:
        return self._listed if self.size <= _SMALL else zip(*self._arrays.tolist(), strict=True)

    def values(self, p: Sequence[Any], q: Sequence[Any], ends: Sequence[Any] = (0, 1)) -> Any:
        """Each node's value. The numbers may be of any kind: floats, integers, Decimals or arrays."""
        if self.size > 30 * self.variables + 2 and isinstance(p[0] if p else None, float):
            values = np.empty(self.size)
            values[:2] = ends
            for variable, start, stop, children in self.levels:
                np.dot((p[variable], q[variable]), values.take(children), out=values[start:stop])
            return values
        listed = list(ends)
        for variable, high, low in self.nodes():
            listed.append(p[variable] * listed[high] + q[variable] * listed[low])
        return listed

    def table(
        self,
        p: Sequence[Any],
        q: Sequence[Any],
        ends: Sequence[Any] = (0, 1),
        added: Callable[[int, slice], Any] | None = None,
    ) -> Any:
        """Each node's values, where every `p` and `q` is an array of one shape. The nodes are the first axis.

        `added` gives what to add to the nodes of a variable, from the variable and their slice.
        """
        values = np.empty((self.size, *p[0].shape), dtype=p[0].dtype)
        values[0], values[1] = ends
        for variable, start, stop, children in self.levels:
            high, low = values.take(children, axis=0)
            high *= p[variable]
            low *= q[variable]
            if added:
                low += added(variable, slice(start, stop))
            np.add(high, low, out=values[start:stop])
        return values

    def limits(self, one: Sequence[Sequence[float]], other: Sequence[Sequence[float]], truth: bool) -> Any:
        """Below and above which no node's probability of `truth` can lie, with each variable between two (p, q).

        Each node chooses its own end of its variable's range, so the limits enclose the true ones.
        """
        found = np.empty((2, self.size))
        found[:, :2] = (not truth, truth)
        for variable, start, stop, children in self.levels:
            for values, pick in zip(found, (np.minimum, np.maximum), strict=True):
                below = values.take(children)
                values[start:stop] = pick(np.dot(one[variable], below), np.dot(other[variable], below))
        return found

    def flows(self, p: Sequence[Any], q: Sequence[Any], ends: Sequence[Any] = (0, 1), root: int = 0) -> Flows:
        """Every variable's share in a root's value, from one pass up and one down."""
        values = self.values(p, q, ends)
        values = values.tolist() if isinstance(values, np.ndarray) else values
        top, count = self.roots[root], self.variables
        nodes = list(self.nodes())
        level = [count, count, *(variable for variable, _, _ in nodes)]
        reach: list[Any] = [0] * self.size
        reach[top] = 1
        highs: list[Any] = [0] * count
        lows, skipping = highs.copy(), highs.copy()
        # What has come down so far, by the level at which it lands.
        landing: dict[int, Any] = {level[top]: values[top]}
        node = top
        for variable in range(count):
            landing.pop(variable, None)
            skipping[variable] = sum(landing.values())
            true, false = p[variable], q[variable]
            while level[node] == variable:
                _, high, low = nodes[node - 2]
                here = reach[node]
                up, down = here * values[high], here * values[low]
                highs[variable] = highs[variable] + up
                lows[variable] = lows[variable] + down
                reach[high] = reach[high] + here * true
                reach[low] = reach[low] + here * false
                landing[level[high]] = landing.get(level[high], 0) + up * true
                landing[level[low]] = landing.get(level[low], 0) + down * false
                reach[node] = 0
                node -= 1
        return Flows(values[top], highs, lows, skipping)

    @cached_property
    def _listed(self) -> Sequence[tuple[int, int, int]]:
        return self._nodes.tolist() if isinstance(self._nodes, np.ndarray) else self._nodes

    @cached_property
    def _arrays(self) -> NDArray[np.intp]:
        return np.asarray(self._nodes, dtype=np.intp).reshape(-1, 3).T

    @cached_property
    def levels(self) -> list[tuple[int, int, int, NDArray[np.intp]]]:
        """Each variable that has nodes: where they start and stop, and their high and low children."""
        variables = self._arrays[0]
        edges = [*np.flatnonzero(np.diff(variables, prepend=-1)).tolist(), len(variables)]
        return [(int(variables[a]), a + 2, b + 2, self._arrays[1:, a:b].copy()) for a, b in pairwise(edges)]
