"""How long a test interval may be before a mean first passes its target.

A frequency can rise with the interval and fall again, because an item that stays failed cannot fail anew. A long
interval that meets the target in that way is no answer. So the search climbs from short intervals, and looks
closely at each peak on the way.
"""

import math
from collections.abc import Callable, Collection
from dataclasses import replace
from functools import cache

from railrisk_xl.engine.faulttree.events import RateModel, Variables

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


def longest_interval(
    mean: Callable[[float], float], target: float, shortest: float, start: float, longest: float
) -> float:
    """The interval at which the mean first reaches the target; 0 if even the `shortest` is past it, and infinity
    if the `longest` and all below are within it. Below `start`, the mean must not fall as the interval grows.
    """
    from scipy.optimize import brentq, minimize_scalar

    excess = cache(lambda interval: mean(interval) / target - 1)
    here = start * _ODD
    while excess(here) > 0:
        if here <= shortest:
            return 0.0
        here = max(here / _CLIMB**6, shortest * _ODD)
    before = here
    while here < longest:
        after = here * _CLIMB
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
