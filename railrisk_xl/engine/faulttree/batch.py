"""A compiled tree's probability for many samples at once, in bounded memory."""

import numpy as np

from railrisk_xl.engine.faulttree.compiled import Compiled, Point
from railrisk_xl.engine.faulttree.diagram import Diagram
from railrisk_xl.engine.fuzzy import Floats

_HELD = 1 << 21  # values of nodes that are held at once, unless that would leave fewer than _FEWEST samples
_FEWEST = 12
_STEP = 1 << 15  # values that are worked out at once: few enough to stay in the processor's cache


def root_values(diagram: Diagram, weights: Floats, ends: tuple[int, int] = (0, 1)) -> Floats:
    """`Diagram.values` at the first root. The axes of `weights` are the variables, (p, q) and the samples."""
    samples = weights.shape[2]
    width = min(samples, max(_FEWEST, _HELD // diagram.size))
    most = max(1, _STEP // width)
    steps = [
        (variable, children[:, at : at + most], slice(start + at, min(stop, start + at + most)))
        for variable, start, stop, children in diagram.levels
        for at in range(0, stop - start, most)
    ]
    found, room = np.empty(samples), np.empty(diagram.size * width)
    for first in range(0, samples, width):
        block = weights[:, :, first : first + width]
        values = room[: diagram.size * block.shape[2]].reshape(diagram.size, -1)
        values[0], values[1] = ends
        for variable, children, nodes in steps:
            # value = p * high + q * low
            np.einsum("kns,ks->ns", values.take(children, axis=0), block[variable], out=values[nodes])
        found[first : first + width] = values[diagram.roots[0]]
    return found


def top_probabilities(tree: Compiled, point: Point, samples: int) -> Floats:
    """The top's probability in each sample. A variable's `p` and `q` are arrays of samples, or plain numbers."""
    found = tree.start(point)
    for part in tree.parts:
        weights = np.empty((len(part.variables), 2, samples))
        for row, node in zip(weights, part.variables, strict=True):
            row[0], row[1] = found.of(node)
            found.p[node] = found.q[node] = None  # no other module uses it
        p = root_values(part.diagram, weights)
        q = 1 - p
        if (near := np.flatnonzero(p > 0.99)).size:  # too near 1 for the subtraction
            q[near] = root_values(part.diagram, weights[:, :, near], (1, 0))
            p[near] = 1 - q[near]
        found.p[part.outputs[0]], found.q[part.outputs[0]] = p, q
    return np.asarray(found.p[tree.top])
