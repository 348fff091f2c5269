"""Trapezoidal fuzzy numbers, held as arrays whose last axis is the corners a <= b <= c <= d."""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Trapezoids: TypeAlias = NDArray[np.float64]
Corners: TypeAlias = tuple[float, float, float, float]


def overlap(values: Trapezoids, terms: Trapezoids) -> Floats:
    """The height of each term's intersection with each value, terms by values (An et al. 2011, Eq. 8)."""
    a, b, c, d = np.ascontiguousarray(values.T)
    ta, tb, tc, td = terms.T[:, :, None]
    # The value's falling side meets the term's rising side, or the other way about. Two vertical
    # sides give +-inf, or NaN where they touch, which fmin passes over.
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        heights: Floats = np.fmin((d - ta) / ((d - c) + (tb - ta)), 1.0)
        np.fmin(heights, (td - a) / ((b - a) + (td - tc)), out=heights)
    return np.maximum(heights, 0.0, out=heights)


def crisp(numbers: Floats) -> Trapezoids:
    """Plain numbers as trapezoids with no spread."""
    return np.broadcast_to(numbers[..., None], (*numbers.shape, 4))


def reciprocal(values: Trapezoids) -> Trapezoids:
    """One over a positive fuzzy number: the corners change places."""
    return 1.0 / values[..., ::-1]


def centroid(values: Trapezoids) -> Floats:
    """The centre of the area."""
    a, span = values[..., 0], values[..., 3] - values[..., 0]
    # Measured from a in units of the span, so that a narrow or tiny number loses no digits.
    unit = np.where(span > 0, span, 1.0)
    b, c = (values[..., 1] - a) / unit, (values[..., 2] - a) / unit
    return np.asarray(a + span * (1 + c + c * c - b * b) / (3 * (1 + c - b)))


def graded_mean(values: Trapezoids) -> Floats:
    """(a + 2b + 2c + d) / 6 (An et al. 2011, Eq. 15)."""
    return np.asarray((values[..., 0] + 2 * (values[..., 1] + values[..., 2]) + values[..., 3]) / 6)


def mode(values: Trapezoids) -> Floats:
    """The middle of the plateau."""
    return np.asarray(values[..., 1] / 2 + values[..., 2] / 2)
