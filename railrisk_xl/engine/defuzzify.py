"""The centroid of a Mamdani output: each term cut off at its strength, and the union of them all.

`strengths` is terms by rows. A row whose strengths are all 0 gives NaN.
"""

import math
from functools import lru_cache

import numpy as np

from railrisk_xl.engine.fuzzy import Floats, crisp, overlap
from railrisk_xl.engine.scale import Scale

_BLOCK = 100_000  # numbers in the largest working array, which keeps memory flat


def score(scale: Scale, strengths: Floats, points: int) -> Floats:
    """The centroid on a grid of `points` (An et al. 2011, Eq. 11), or for 0 the exact integral."""
    size = len(_grid(scale, points)[1]) if points else 8 * len(scale.terms) ** 2
    step = max(1, _BLOCK // size)
    scores = np.empty(strengths.shape[1])
    with np.errstate(invalid="ignore"):
        for start in range(0, len(scores), step):
            block = strengths[:, start : start + step]
            scores[start : start + step] = _on_grid(scale, block, points) if points else _exact(scale, block)
    # Thirteen figures drop the rounding noise, so that equal scores tie and 3 is not above 3.
    return scores.round(13 - math.ceil(math.log10(max(abs(scale.low), abs(scale.high)))))


def unseen_terms(scale: Scale, points: int) -> list[str]:
    """The terms too narrow to count: they have no area, or fall between the grid's points."""
    seen = _grid(scale, points)[0].max(axis=1) > 0 if points else scale.array[:, 3] > scale.array[:, 0]
    return [term for term, counts in zip(scale.terms, seen, strict=True) if not counts]


@lru_cache(maxsize=16)
def _grid(scale: Scale, points: int) -> tuple[Floats, Floats, Floats]:
    """The grid, with runs of equal memberships merged: memberships, how many points, and their sum."""
    x = scale.low + (scale.high - scale.low) * np.arange(points) / (points - 1)
    x[-1] = scale.high
    memberships = overlap(crisp(x), scale.array)
    starts = np.flatnonzero(np.diff(memberships, axis=1, prepend=-1).any(axis=0))
    return memberships[:, starts], np.diff(starts, append=points).astype(float), np.add.reduceat(x, starts)


def _on_grid(scale: Scale, strengths: Floats, points: int) -> Floats:
    memberships, counts, sums = _grid(scale, points)
    union = np.zeros((len(counts), strengths.shape[1]))
    for membership, strength in zip(memberships, strengths, strict=True):
        first, last = np.flatnonzero(membership)[[0, -1]]
        under = slice(first, last + 1)
        np.maximum(union[under], np.minimum(membership[under, None], strength), out=union[under])
    return np.asarray(np.einsum("p,pr->r", sums, union) / np.einsum("p,pr->r", counts, union))


def _exact(scale: Scale, strengths: Floats) -> Floats:
    """The union is straight between its kinks, where a two-point Gauss rule has no error."""
    a, b, c, d = scale.array.T
    rows = strengths.shape[1]
    levels = strengths.T[:, :, None]
    cuts = [(foot + levels * (top - foot)).reshape(rows, -1) for foot, top in ((a, b), (d, c))]
    kinks = np.sort(np.hstack([np.tile(_fixed_kinks(scale), (rows, 1)), *cuts]), axis=1)
    half = np.diff(kinks, axis=1) / 2
    middle = kinks[:, :-1] + half
    x = np.hstack([middle - half / math.sqrt(3), middle + half / math.sqrt(3)])
    union = np.zeros_like(x)
    for (ta, tb, tc, td), strength in zip(scale.corners, strengths, strict=True):
        with np.errstate(divide="ignore"):
            sides = np.fmin((x - ta) / (tb - ta), (td - x) / (td - tc))
        np.maximum(union, np.fmin(sides, strength[:, None]), out=union)
    areas = union * np.hstack([half, half])
    return np.asarray((areas * x).sum(axis=1) / areas.sum(axis=1))


@lru_cache(maxsize=16)
def _fixed_kinks(scale: Scale) -> Floats:
    """The terms' corners, and the places where two terms' sides cross."""
    a, b, c, d = scale.array.T
    foot, run = np.concatenate([a, d]), np.concatenate([b - a, c - d])
    with np.errstate(divide="ignore", invalid="ignore"):
        height = (foot[:, None] - foot) / (run - run[:, None])
        crossings = (foot + height * run)[(height > 0) & (height < 1)]
    return np.asarray(np.unique(np.concatenate([scale.array.ravel(), crossings])))
