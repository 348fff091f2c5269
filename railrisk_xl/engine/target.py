"""How high one input may be before the score first passes a target.

A Mamdani score can rise and fall again as an input grows, so bisection could pass over a stretch
that breaks the target. The whole way up is sampled instead, and every peak is looked at closely.
"""

from collections.abc import Callable

import numpy as np

from railrisk_xl.engine.fuzzy import Floats
from railrisk_xl.engine.scale import Scale

_STEPS = 64
_ZOOMS = 7  # each narrows the stretch at least 32 times


def samples(scale: Scale, today: float, levels: Floats) -> Floats:
    """Values from the foot of the scale up to `today`, closely spaced between the score's kinks.

    The kinks lie at the terms' corners, where two terms cross, and where a term passes one of
    `levels`, the other inputs' matches.
    """
    a, b, c, d = scale.array.T
    heights = np.concatenate([[0, 0.5, 1], levels])[:, None]
    kinks = np.concatenate([(a + heights * (b - a)).ravel(), (d + heights * (c - d)).ravel()])
    foot = min(max(scale.low, 0.0), today)
    kinks = np.unique(np.concatenate([[foot, today], kinks[(kinks > foot) & (kinks < today)]]))
    steps = np.linspace(kinks[:-1], kinks[1:], _STEPS, endpoint=False, axis=1).ravel()
    values = np.append(steps, today)
    if len(values) > 1 and not scale.membership(values[:1]).any():
        values[0] += (values[1] - values[0]) * 1e-9  # the foot of a sloping first term matches nothing
    return values


def first_excess(
    score: Callable[[Floats], Floats], values: Floats, target: float, zooms: int = _ZOOMS
) -> tuple[float | None, float] | None:
    """The last value within the target and the first beyond it, or None if all are within.

    A score of NaN counts as beyond. The first of the two is None where even the lowest value is.
    """
    scores = score(values)
    beyond = np.flatnonzero(~(scores <= target))
    end = int(beyond[0]) if len(beyond) else len(values)
    if end == 0:
        return None, float(values[0])
    found = (float(values[end - 1]), float(values[end])) if len(beyond) else None
    if zooms:
        peaks = _peaks(scores[:end], target)
        stretches = [(values[max(i - 1, 0)], values[min(i + 1, end - 1)]) for i in peaks]
        for low, high in stretches + ([found] if found else []):
            if closer := first_excess(score, np.linspace(low, high, _STEPS + 1), target, zooms - 1):
                return closer
    return found


def _peaks(scores: Floats, target: float) -> list[int]:
    """The samples that stand above their neighbours and near enough to the target to hide an excess."""
    padded = np.pad(scores, 1, mode="edge")
    left, right = scores - padded[:-2], scores - padded[2:]
    rise = np.maximum(left, right)
    noise = 1e-11 * np.abs(scores)
    peaks = (left >= 0) & (right >= 0) & (rise > noise) & (scores + rise > target)
    return [int(i) for i in np.flatnonzero(peaks)]
