"""Repairable blocks in their steady state, failing and repaired independently (Appoh et al. 2021, Eqs. 7-13)."""

import numpy as np

from railrisk_xl.engine.fuzzy import Floats


def combined(rates: Floats, repairs: Floats, needed: int) -> tuple[float, float, float]:
    """How often a system that needs `needed` of its blocks fails, and the shares of time that it is up and down.

    Its failure rate is the first over the second, and its repair rate the first over the third.
    """
    spare = len(rates) - needed
    # For each number of failed blocks: its chance, and how often one more fails.
    chance, failing, down = np.eye(spare + 1)[0], np.zeros(spare + 1), 0.0
    for rate, repair in zip(rates.tolist(), repairs.tolist(), strict=True):
        working, failed = repair / (rate + repair), rate / (rate + repair)
        down += chance[-1] * failed
        failing = working * (failing + rate * chance) + failed * np.append(0, failing[:-1])
        chance = working * chance + failed * np.append(0, chance[:-1])
    return float(failing[-1]), float(chance.sum()), float(down)
