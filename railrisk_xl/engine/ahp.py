"""The analytic hierarchy process on plain numbers. A matrix is reciprocal, with NaN for a missing pair."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from railrisk_xl.engine import pairwise
from railrisk_xl.engine.fuzzy import Floats, crisp

METHODS = ("eigenvector", "column", "geometric")
INDICES = ("saaty", "alonso-lamata")
_SAATY = (0.58, 0.9, 1.12, 1.24, 1.32, 1.41, 1.45, 1.49, 1.51, 1.48, 1.56, 1.57, 1.59)  # for 3 to 15 items
_SCALE = 9.0
_CANDIDATES = 21


@dataclass(frozen=True)
class Revision:
    first: int
    second: int
    suggested: float
    ratio: float


def solve(matrix: Floats, method: str) -> tuple[Floats, float]:
    """The weights, and the estimate of the largest eigenvalue that goes with them (Ma et al. 2013, Eqs. 2-5)."""
    whole = pairwise.completed(crisp(matrix))[..., 0]
    if method == "eigenvector":
        return _principal(_most_consistent(whole, np.isnan(matrix)))
    columns = whole / whole.sum(axis=0)
    weights = columns.sum(axis=1) if method == "column" else np.exp(np.log(whole).mean(axis=1))
    return weights / weights.sum(), float((whole @ weights / weights).mean())


def consistency_ratio(value: float, items: int, index: str = "saaty") -> float:
    """From the largest eigenvalue. Past Saaty's table, the random index is Alonso and Lamata's (2006) line."""
    if items < 3 or value <= items * (1 + 1e-12):
        return 0.0
    if index == "saaty" and items < len(_SAATY) + 3:
        return (value - items) / (items - 1) / _SAATY[items - 3]
    return (value - items) / (2.7699 * items - 4.3513 - items)


def revisions(matrix: Floats, pairs: list[tuple[int, int]], count: int) -> list[Revision]:
    """The single changes that lower the consistency ratio most, each to the value that the other pairs imply.

    In a large matrix only the judgements furthest from their weights' ratio are tried. Equal changes stay in
    the order of `pairs`: the last digits, which differ between processors, decide nothing.
    """
    weights, value = solve(matrix, "eigenvector")
    before, furthest = consistency_ratio(value, len(matrix)), max(_SCALE, float(np.nanmax(matrix)))
    strain = np.abs(np.log(matrix * weights / weights[:, None])).round(9)
    tried = sorted(pairs, key=lambda pair: -strain[pair])[: max(_CANDIDATES, 2 * count)]
    found = []
    for first, second in sorted(tried, key=pairs.index):
        trial = matrix.copy()
        trial[first, second] = trial[second, first] = np.nan
        if len(pairwise.islands(crisp(trial))) > 1:
            continue
        best = _most_consistent(pairwise.completed(crisp(trial))[..., 0], np.isnan(trial))[first, second]
        best = min(max(float(best), 1 / furthest), furthest)
        trial[first, second], trial[second, first] = best, 1 / best
        after = consistency_ratio(solve(trial, "eigenvector")[1], len(matrix))
        if after < before - 1e-9:
            found.append(Revision(first, second, best, after))
    return sorted(found, key=lambda revision: round(revision.ratio, 10))[:count]


def consensus(priorities: Floats, weights: Floats) -> float:
    """Shannon consensus (Appoh et al. 2021, Eq. 24 with Eq. 22 and a largest gamma entropy of ln N).

    `priorities` is experts by items; each row, and `weights`, sums to 1.
    """
    items = priorities.shape[1]
    keenest = np.array([_SCALE, *[1] * (items - 1)]) / (_SCALE + items - 1)
    floor = np.exp(_entropy(keenest)) / items
    alike = np.exp(weights @ _entropy(priorities) - _entropy(weights @ priorities))
    # Experts who differ by more than the scale of 1 to 9 allows have no consensus at all.
    return float(np.clip((alike - floor) / (1 - floor), 0, 1))


def _entropy(shares: Floats) -> Floats:
    return np.asarray(-(shares * np.log(np.where(shares > 0, shares, 1))).sum(axis=-1))


def _principal(matrix: Floats) -> tuple[Floats, float]:
    # Scaled by the rows' geometric means, the entries are near 1 and the smallest weights keep their digits.
    scale = np.exp(np.log(matrix).mean(axis=1))
    values, vectors = np.linalg.eig(matrix * scale / scale[:, None])
    largest = values.real.argmax()
    weights = np.abs(vectors[:, largest]) * scale
    return weights / weights.sum(), float(values[largest].real)


def _most_consistent(start: Floats, missing: NDArray[np.bool_]) -> Floats:
    """The missing entries that make the largest eigenvalue least (Bozoki, Fulop and Ronyai 2010).

    The problem is convex in their logarithms. At its solution, with right and left eigenvectors v and u, each
    is the root of (v_i u_j) / (v_j u_i); steps go towards that, halved until they help.
    """
    if not missing.any():
        return start
    matrix, (right, value) = start, _principal(start)
    for _ in range(500):
        lean = np.log(right / _principal(matrix.T)[0]) / 2
        step = np.where(missing, lean[:, None] - lean - np.log(matrix), 0.0)
        while np.abs(step).max() > 1e-9:
            trial = matrix * np.exp(step)
            vector, lower = _principal(trial)
            if lower < value:
                matrix, right, value = trial, vector, lower
                break
            step /= 2
        else:
            break
    return matrix
