"""The chance that a variable is critical at a node of a diagram, with no subtraction.

That chance is P(high) - P(low) where there is no NOT. The two can agree to every digit, so here it is
P(high and not low) instead, from a second diagram whose nodes are pairs of the first one's.
"""

from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from railrisk_xl.engine.faulttree.diagram import Diagram
from railrisk_xl.engine.faulttree.logic import TooLargeError
from railrisk_xl.engine.faulttree.manager import MOST_NODES


class Critical(NamedTuple):
    """For each node of the first diagram, the node of `diagram` that is true where setting the node's variable
    `raises` its function from false to true; and the one where that `lowers` it.
    """

    diagram: Diagram
    raises: NDArray[np.intp]
    lowers: NDArray[np.intp]


_known: WeakKeyDictionary[Diagram, Critical] = WeakKeyDictionary()


def critical(diagram: Diagram, senses: list[int]) -> Critical:
    """`senses` is 1 for a variable that can only raise the roots, -1 for one that can only lower them, else 0."""
    if diagram not in _known:
        _known[diagram] = _paired(diagram, senses)
    return _known[diagram]


def _paired(diagram: Diagram, senses: list[int]) -> Critical:
    size = diagram.size

    def key(true: Any, false: Any) -> Any:
        """0 for a pair that cannot hold, 1 for one that must; the rest sort as their top variables do."""
        code = (np.maximum(true, false) * size + np.minimum(true, false)) * 2 + (true < false)
        return np.where((true == false) | (true == 0) | (false == 1), 0, np.where(true + false == 1, 1, code))

    seeds = np.zeros((2, size), dtype=np.int64)
    pending, found, count = np.zeros(0, dtype=np.int64), [], 0
    for variable, start, stop, children in reversed(diagram.levels):
        here = pending >= start * size * 2
        pairs = np.unique(pending[here])
        if (count := count + len(pairs)) > MOST_NODES:
            raise TooLargeError(f"{MOST_NODES:,} nodes in the diagram of critical states")
        upper, lower = np.divmod(pairs // 2, size)
        upper, lower = (
            children[:, upper - start],
            np.where(lower < start, lower, children[:, (lower - start).clip(0)]),
        )
        below = np.where(pairs % 2, key(lower, upper), key(upper, lower))
        found.append((pairs, np.full(len(pairs), variable), *below))
        possible = np.array([[senses[variable] >= 0], [senses[variable] <= 0]])
        seeds[:, start:stop] = key(children, children[::-1]) * possible
        fresh = np.concatenate([below.ravel(), seeds[:, start:stop].ravel()])
        pending = np.concatenate([pending[~here], fresh[fresh > 1]])
    keys, variables, high, low = np.concatenate([np.zeros((4, 0), dtype=np.int64), *found[::-1]], axis=1)
    number = np.concatenate([[0, 1], keys]).searchsorted
    nodes = np.stack([variables, number(high), number(low)], axis=1)
    return Critical(Diagram(diagram.variables, nodes, []), *number(seeds))
