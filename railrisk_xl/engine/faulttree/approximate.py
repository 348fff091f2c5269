"""Measures built on the minimal cut sets: the two usual approximations, and Ma's importance."""

import itertools
import math
from collections.abc import Sequence

import numpy as np

from railrisk_xl.engine.faulttree.cutsets import CutSets
from railrisk_xl.engine.faulttree.importance import Effect
from railrisk_xl.engine.faulttree.logic import TooLargeError

_TERMS = 54  # of the series for -ln(1 - x), enough for any x up to a half
_MOST_LISTED = 100_000
_MOST_VALUES = 20_000_000


def rare(sets: CutSets, p: Sequence[float]) -> list[float]:
    """The sum of the cut sets' probabilities, for each root."""
    return list(map(float, sets.totals(p)))


def mcub(sets: CutSets, p: Sequence[float]) -> list[float]:
    """The min-cut upper bound, 1 less the product of 1 - P(cut set), for each root.

    -ln(1 - x) is the sum of x^k / k, and the sum of the sets' k-th powers takes one pass, however many
    they are. The few sets above a half, for which that is slow, are finished one by one.
    """
    sums = np.zeros(len(sets.diagram.roots))
    for k in range(1, _TERMS + 1):
        term = np.array(sets.totals([chance**k for chance in p]), dtype=float) / k
        sums += term
        if (term <= 1e-17 * sums).all():
            return [-math.expm1(-total) for total in sums]
    for root in np.flatnonzero((term > 1e-17 * sums) & (sums < 40)).tolist():
        probabilities = (math.prod(p[event] for event in events) for events in sets.best_first(p, root=root))
        for x in itertools.takewhile(lambda x: x > 0.5, probabilities):
            sums[root] += _hazard(x) - sum(x**k / k for k in range(1, _TERMS + 1))
    return [-math.expm1(-total) for total in sums]


def rare_effects(sets: CutSets, p: Sequence[float]) -> tuple[float, list[Effect]]:
    flows = sets.diagram.flows(*sets.weighted(p))
    top = float(flows.total)
    found = [Effect(top, top, 0.0, 0.0)] * len(p)
    for level, event in enumerate(sets.events):
        without, rate = float(flows.given(level)[0]), float(flows.high[level])
        found[event] = Effect(without, without + rate, rate, rate * p[event])
    return top, found


def mcub_effects(sets: CutSets, p: Sequence[float]) -> tuple[float, list[Effect]]:
    if sets.count() > _MOST_LISTED:
        raise TooLargeError(
            f"{_MOST_LISTED:,} cut sets for importances by mcub (exact and rare have no such limit)"
        )
    listed = list(sets.best_first(None))
    hazards = np.array([_hazard(math.prod(p[event] for event in events)) for events in listed])
    holding: list[list[int]] = [[] for _ in p]
    for row, events in enumerate(listed):
        for event in events:
            holding[event].append(row)
    found = []
    for event, rows in enumerate(holding):
        others, own = np.delete(hazards, rows).sum(), hazards[rows].sum()
        certain = sum(_hazard(math.prod(p[e] for e in listed[row] if e != event)) for row in rows)
        spared = math.exp(-others)
        change, drop = -spared * math.expm1(-certain), -spared * math.expm1(-own)
        found.append(Effect(-math.expm1(-others), -math.expm1(-others - certain), change, drop))
    return -math.expm1(-hazards.sum()), found


def memberships(sets: CutSets, variables: int) -> list[tuple[int, float]]:
    """For each variable: how many cut sets hold it, and Ma et al. (2013), Eq. 1.

    That is 1 less the product of 1 - 1/2^(n - 1) over those sets, of n events each, by the series of `mcub`.
    """
    count, ones = len(sets.events), [1] * len(sets.events)
    holding = sets.diagram.flows(ones, ones).high
    alone = sets.diagram.flows([0] * count, ones).high
    sums = np.zeros(count)
    step = max(1, _MOST_VALUES // (2 * sets.diagram.size))
    for first in range(1, _TERMS + 1, step):
        k = np.arange(first, min(first + step, _TERMS + 1))
        sums += [np.sum(powers / k) for powers in sets.diagram.flows([0.5**k] * count, ones).high]
    found = [(0, 0.0)] * variables
    for level, event in enumerate(sets.events):
        found[event] = holding[level], 1.0 if alone[level] else -math.expm1(-sums[level])
    return found


def _hazard(x: float) -> float:
    return -math.log1p(-x) if x < 1 else math.inf
