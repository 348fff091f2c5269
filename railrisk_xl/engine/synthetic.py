"""Fuzzy synthetic evaluation (Ma et al. 2013, Eqs. 8-10). A vector holds a membership for each grade."""

from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from railrisk_xl.engine.fuzzy import Floats
from railrisk_xl.engine.hierarchy import children_of, top_down
from railrisk_xl.engine.ranking import NOISE


def shares(counts: Floats) -> Floats:
    """Each row as shares of its total; NaN where that is 0."""
    with np.errstate(invalid="ignore"):
        return np.asarray(counts / counts.sum(axis=-1, keepdims=True))


def roll_up(parents: Sequence[int | None], weights: Mapping[int, Floats], counts: Floats) -> Floats:
    """Every node's vector, from the leaves' votes. A group with no `weights`, or a NaN member, is NaN."""
    vectors, children = shares(counts), children_of(parents)
    for node in reversed(top_down(parents)):
        if children[node]:
            members = vectors[children[node]]
            vectors[node] = (weights[node][:, None] * members).sum(axis=0) if node in weights else np.nan
    return vectors


def scores(vectors: Floats, grade_scores: Floats) -> Floats:
    return np.asarray((shares(vectors) * grade_scores).sum(axis=-1))


def grades(vectors: Floats, grade_scores: Floats) -> NDArray[np.intp]:
    """The grade of highest membership; in a tie, the one with the higher score, which is the worse."""
    tied = vectors >= vectors.max(axis=-1, keepdims=True) * (1 - NOISE)
    return np.asarray(np.where(tied, grade_scores, -np.inf).argmax(axis=-1))
