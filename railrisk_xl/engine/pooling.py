"""Several experts' fuzzy opinions made into one.

`opinions` is items by experts by corners, and `weights` items by experts. An expert who abstains
has a weight of 0 on that item; every item needs one weight above 0.
"""

import numpy as np

from railrisk_xl.engine.fuzzy import Floats, Trapezoids
from railrisk_xl.engine.synthetic import shares


def arithmetic(opinions: Trapezoids, weights: Floats) -> Trapezoids:
    """The weighted mean of each corner (An et al. 2011, Eq. 3)."""
    counted = np.where(weights[..., None] > 0, opinions, 0.0)
    return _within((counted * shares(weights)[..., None]).sum(axis=1), opinions, weights)


def geometric(opinions: Trapezoids, weights: Floats) -> Trapezoids:
    """The weighted geometric mean of each corner. No corner may be negative."""
    counted = np.where(weights[..., None] > 0, opinions, 1.0)
    return _within((counted ** shares(weights)[..., None]).prod(axis=1), opinions, weights)


def similarity(opinions: Trapezoids, weights: Floats) -> Trapezoids:
    """Hsu and Chen's (1996) aggregation: an expert counts half by weight and half by agreement.

    Two opinions agree by 1 less the mean distance between their corners, as is usual in fault tree
    studies. The paper's own measure, the overlap of areas, is undefined for plain numbers. Where an
    item's opinions reach outside 0 to 1, distances are shares of that wider span.
    """
    present = weights > 0
    counted = np.where(present[..., None], opinions, 0.0)
    span = np.maximum(counted.max(axis=(1, 2)), 1.0) - np.minimum(counted.min(axis=(1, 2)), 0.0)
    agreement = np.zeros_like(weights)
    for expert in range(weights.shape[1]):
        alike = 1 - np.abs(counted - counted[:, [expert]]).mean(axis=2) / span[:, None]
        alike[:, expert] = 0
        agreement[:, expert] = (alike * present).sum(axis=1) * present[:, expert]
    # A lone expert, or two who could not differ more, have no agreement to tell them apart.
    agreement = np.where(agreement.any(axis=1, keepdims=True), agreement, present)
    return arithmetic(opinions, (shares(weights) + shares(agreement)) / 2)


METHODS = {"arithmetic": arithmetic, "geometric": geometric, "similarity": similarity}


def _within(means: Trapezoids, opinions: Trapezoids, weights: Floats) -> Trapezoids:
    """Undo rounding: experts who all say 1 pool to 1 exactly, not to a probability just above it."""
    counted = np.where(weights[..., None] > 0, opinions, np.nan)
    clipped = np.clip(means, np.nanmin(counted, axis=1), np.nanmax(counted, axis=1))
    return np.maximum.accumulate(clipped, axis=1)
