"""Fuzzy AHP: weights from pairwise comparisons (An, Chen and Baker 2011, Eqs. 12-16).

A matrix is items by items by corners. Entry (i, j) says how many times more i matters than j, and
is NaN where the pair was not compared.
"""

import numpy as np

from railrisk_xl.engine.fuzzy import Floats, Trapezoids, graded_mean, reciprocal


def mirrored(matrix: Trapezoids) -> Trapezoids:
    """The matrix with ones on its diagonal, and each lone entry's reciprocal opposite it."""
    whole = np.where(np.isnan(matrix), reciprocal(matrix.transpose(1, 0, 2)), matrix)
    whole[np.diag_indices(len(whole))] = 1.0
    return whole


def islands(matrix: Trapezoids) -> list[list[int]]:
    """The sets of items that comparisons link, directly or through others."""
    linked = ~np.isnan(matrix[..., 0])
    found, left = [], set(range(len(matrix)))
    while left:
        island = [min(left)]
        left -= set(island)
        for item in island:
            reached = left.intersection(np.flatnonzero(linked[item]).tolist())
            island += reached
            left -= reached
        found.append(sorted(island))
    return found


def completed(matrix: Trapezoids) -> Trapezoids:
    """Fill each missing pair from the others, by least squares on the logarithms.

    The estimate is a product of powers of the given judgements, taken by fuzzy arithmetic. Along a
    single chain it is their product; for plain numbers it leads to the least-squares weights.
    """
    missing = np.isnan(matrix[..., 0])
    if not missing.any():
        return matrix
    first, second = np.nonzero(np.triu(~missing, 1))
    logs = (np.log(matrix[first, second]) - np.log(matrix[second, first, ::-1])) / 2
    items = np.eye(len(matrix))
    log_weights = np.linalg.pinv(items[first] - items[second], rcond=1e-10)
    filled = matrix.copy()
    for item, lacking in enumerate(missing):
        powers = log_weights[item] - log_weights[lacking]
        filled[item, lacking] = np.exp(powers.clip(min=0) @ logs + powers.clip(max=0) @ logs[:, ::-1])
    return filled


def buckley_weights(matrix: Trapezoids) -> Trapezoids:
    """Each row's geometric mean over the sum of them all (Eqs. 13-14)."""
    means = np.exp(np.log(matrix).mean(axis=1))
    # Fuzzy division: the lowest corner is divided by the highest sum.
    return np.asarray(means / means.sum(axis=0)[::-1])


def crisp_weights(weights: Trapezoids) -> Floats:
    """Graded means that sum to 1 (Eqs. 15-16)."""
    means = graded_mean(weights)
    return np.asarray(means / means.sum())
