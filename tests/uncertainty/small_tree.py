"""scram's example SmallTree as tables, and its exact moments."""

import numpy as np

from tests.uncertainty.by_hand import sigma

GATES = [
    ["Gate", "Type", "Inputs"],
    ["top", "OR", "g1, g2"],
    ["g1", "AND", "e1, e2"],
    ["g2", "AND", "e3, e4"],
]
HOURS = 8760


def events(shared):
    label = "lambda2" if shared else None
    return [
        ["Event", "Rate", "Error factor", "Shared"],
        ["e1", 2e-5, 3, None],
        ["e2", 1e-5, 3, label],
        ["e3", 2e-5, 3, None],
        ["e4", 1e-5, 3, label],
    ]


def moments(shared):
    """The mean and the standard deviation, by Gauss-Hermite quadrature over each rate."""
    z, weights = np.polynomial.hermite_e.hermegauss(24)
    factor = np.exp(sigma(3) * z - sigma(3) ** 2 / 2)
    e1, e2, e3, e4 = np.ix_(*(-np.expm1(-rate * factor * HOURS) for rate in (2e-5, 1e-5, 2e-5, 1e-5)))
    top = 1 - (1 - e1 * e2) * (1 - e3 * (e2 if shared else e4))
    weight = np.einsum("a,b,c,d->abcd", *[weights / weights.sum()] * 4)
    mean = (weight * top).sum()
    return float(mean), float(np.sqrt((weight * (top - mean) ** 2).sum()))
