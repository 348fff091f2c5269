"""How long a test interval may be before a mean first passes its target.

A frequency can rise with the interval and fall again, because an item that stays failed cannot fail anew. A long
interval that meets the target in that way is no answer. So the search climbs from short intervals, and looks
closely at each peak on the way.
"""

import itertools
import math
from collections.abc import Callable, Collection
from dataclasses import replace
from functools import cache, partial
from typing import Any

import numpy as np

from railrisk_xl.engine.faulttree.compiled import Compiled
from railrisk_xl.engine.faulttree.events import RateModel, State, Variables
from railrisk_xl.engine.faulttree.quadrature import too_many_tests
from railrisk_xl.engine.faulttree.timeline import MOST_WORK, Timeline

_FEW = 6  # chosen variables, all of whose states are worth listing
_CLIMB = 2 ** (1 / 3)
_ODD = 0.8414709848078965  # sin 1: no interval that is tried falls in step with other tests by chance
_PRECISION = 1e-9


def retested(variables: Variables, chosen: Collection[int], interval: float) -> Variables:
    """The variables, with the chosen ones tested at this interval. A first test keeps its share of the interval.

    At an interval of 0 a fault is found at once.
    """
    models = dict(variables.models)
    for variable in chosen:
        old = models[variable]
        if interval:
            firsts = tuple(first / old.time * interval for first in old.firsts)
            models[variable] = RateModel("tested", interval, old.mttr, firsts)
        else:
            models[variable] = RateModel("repaired" if old.mttr else "demand", 0.0, old.mttr)
    return replace(variables, models=models)


def mean_by_interval(
    tree: Compiled,
    measure: Callable[[State], Any],
    variables: Variables,
    used: set[int],
    chosen: set[int],
    time: float | None,
) -> Callable[[float], float]:
    """The mean of a measure of the tree, as a function of the chosen variables' interval. All calls share one budget.

    In the long run an interval that is in step with no other leaves the chosen variables independent of the rest.
    Then the mean over the rest is taken only once for each state of the chosen, and an interval only weighs those.
    """
    work, rows = [], sorted(chosen)

    def mean(interval: float, among: set[int], function: Callable[[State], Any], size: int) -> Any:
        timeline = Timeline(retested(variables, chosen, interval), among, time)
        found = timeline.mean(function, size)
        work.append(timeline.work)
        if sum(work) > MOST_WORK:
            raise too_many_tests()
        return found

    if time is not None or len(chosen) > _FEW or not tree.rising:
        return lambda interval: float(mean(interval, used, measure, tree.size))
    states = np.array(list(itertools.product((0, 1), repeat=len(rows))))[..., None]
    rates = Timeline(variables, chosen, None).rates[rows]

    def given(failed: Any, state: State) -> Any:
        state.failed[rows], state.sound[rows], state.failing[rows] = failed, 1 - failed, rates * (1 - failed)
        return measure(state)

    means = np.array([mean(0, used - chosen, partial(given, failed), tree.size) for failed in states])

    def weighed(state: State) -> Any:
        return means @ np.where(states, state.failed[rows], state.sound[rows]).prod(axis=1)

    return lambda interval: float(mean(interval, chosen, weighed, states.size))


def longest_interval(
    mean: Callable[[float], float], target: float, shortest: float, start: float, longest: float
) -> float:
    """The interval at which the mean first reaches the target; 0 if even the `shortest` is past it, and infinity
    if the `longest` and all below are within it. Below `start`, the mean must not fall as the interval grows.
    """
    from scipy.optimize import brentq, minimize_scalar

    excess = cache(lambda interval: mean(interval) / target - 1 + _PRECISION)  # a margin for rounding
    here = start * _ODD
    while excess(here) > 0:
        if here <= shortest:
            return 0.0
        here = max(here / _CLIMB**6, shortest * _ODD)
    before = here
    while here < longest:
        after = here * (2 if excess(here) < -0.75 else _CLIMB)
        rise = excess(here) - min(excess(before), excess(after))
        if excess(before) <= excess(here) >= excess(after) and rise > max(-excess(here), _PRECISION):
            options = {"xatol": here * 1e-6}
            peak = minimize_scalar(
                lambda x: -excess(x), bounds=(before, after), method="bounded", options=options
            )
            if peak.fun < 0:
                here, after = before, peak.x
        if excess(after) > 0:
            root = brentq(excess, here, after, xtol=here * _PRECISION / 4)
            # Step back to the safe side of the root.
            back = (root * (1 - _PRECISION * 4**power) for power in range(14))
            return float(next((interval for interval in back if excess(interval) <= 0), here))
        before, here = here, after
    return math.inf
