"""The instants and weights that give a mean over time, where tests make a saw-tooth of every probability.

Time is cut into panels at each test, and again at growing steps after it where a repair or a high rate makes
things change fast. Within a panel all is smooth, and a Gauss rule serves.

In the long run, intervals with no common multiple drift through every relative position, so each family of
intervals gets a time axis of its own. Those whose common multiple is only very long are split likewise, and
exactly: see `_cycle`.
"""

import math
from collections.abc import Callable, Iterable, Mapping
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple, TypeVar

import numpy as np

from railrisk_xl.engine.faulttree.events import RateModel
from railrisk_xl.engine.fuzzy import Floats
from railrisk_xl.errors import InputError

T = TypeVar("T")
MOST_PANELS = 1_000_000
_FEW_TESTS = 3000  # in a common multiple that is not worth splitting
# Intervals in the ratio a to b, in lowest terms, differ from unrelated ones by about 1 / ab.
_UNRELATED = 10**9


class Rule(NamedTuple):
    times: Floats
    weights: Floats  # they add up to 1


class Axis(NamedTuple):
    """Panels between `edges`, for the variables of these models. With a `step`, only its multiples count."""

    models: list[RateModel]
    edges: Floats
    step: float = 0.0

    def rule(self, order: int) -> Rule:
        if len(self.edges) == 1:
            return Rule(self.edges, np.ones(1))
        starts, widths = self.edges[:-1, None], np.diff(self.edges)[:, None]
        if self.step:
            counts = np.rint(widths[:, 0] / self.step)
            alike = [(counts == count, _gauss(order, count)) for count in np.unique(counts)]
        else:
            alike = [(widths[:, 0] > 0, _gauss(order, math.inf))]
        times = np.concatenate([(starts[at] + widths[at] * unit.times).ravel() for at, unit in alike])
        weights = np.concatenate([(widths[at] * unit.weights).ravel() for at, unit in alike])
        return Rule(times, weights / weights.sum())


class Cycle(NamedTuple):
    """A variable's time is that on the `shared` axis plus that on its `own`. All axes are independent."""

    shared: Axis
    own: list[Axis]


_INSTANT = Axis([], np.zeros(1))


def too_many_tests() -> InputError:
    return InputError(
        "these tests fall in too many different ways to take the exact mean over them. Use test intervals that "
        "are multiples of one another, or give a shorter `time` or none.",
        "events",
        code="#NUM!",
    )


def mission(rates: Mapping[RateModel, float], time: float) -> list[Cycle]:
    """The axis from 0 to `time`. `rates` has the sum of the rates of each model's variables."""
    moving = {model: rate for model, rate in rates.items() if model.kind != "demand"}
    still = Axis([model for model in rates if model not in moving], _INSTANT.edges)
    return [Cycle(_INSTANT, [still, Axis(list(moving), _edges(moving, time)) if moving else _INSTANT])]


def long_run(rates: Mapping[RateModel, float]) -> list[Cycle]:
    """The axes over which the tests repeat themselves."""
    tested = {model: rate for model, rate in rates.items() if model.kind == "tested"}
    still = Axis([model for model in rates if model not in tested], _INSTANT.edges)
    families = _connected(sorted({model.time for model in tested}), lambda a, b: _ratio(a, b) is not None)
    return [Cycle(_INSTANT, [still]), *(_cycle(family, tested) for family in families)]


def times_of_tests(model: RateModel, time: float) -> Floats:
    """A tested model's tests before `time`, in no order."""
    if time / model.time > MOST_PANELS:
        raise too_many_tests()
    tests = np.add.outer(model.first_tests, np.arange(math.ceil(time / model.time)) * model.time)
    return np.asarray(tests[tests < time])


def _cycle(intervals: list[float], rates: Mapping[RateModel, float]) -> Cycle:
    """Write time as u + k * step, where the step divides every interval. Intervals whose counts of steps share no
    factor see independent values of k (the Chinese remainder theorem), so each such set gets its own axis for k.
    """
    exact = {intervals[0]: Fraction(1)}
    for interval in intervals[1:]:
        exact[interval] = next(exact[other] * r for other in exact if (r := _ratio(interval, other)))
    scale = math.lcm(*(ratio.denominator for ratio in exact.values()))
    counts = {interval: int(ratio * scale) for interval, ratio in exact.items()}
    step = intervals[0] / scale

    def among(chosen: list[float]) -> tuple[dict[RateModel, float], float]:
        steps = math.lcm(*map(counts.__getitem__, chosen))
        if steps // max(map(counts.__getitem__, chosen)) > MOST_PANELS:
            raise too_many_tests()
        return {model: rate for model, rate in rates.items() if model.time in chosen}, steps * step

    sets = _connected(intervals, lambda a, b: math.gcd(counts[a], counts[b]) > 1)
    if len(sets) == 1 or math.lcm(*counts.values()) <= _FEW_TESTS * min(counts.values()):
        models, span = among(intervals)
        return Cycle(_INSTANT, [Axis(list(models), _edges(models, span, settled=True))])
    own = []
    folded: dict[RateModel, float] = {}  # as if tested at every step, to cut the shared axis
    for models, span in map(among, sets):
        cuts = np.round(_edges(models, span, settled=True) / step, 6)
        own.append(Axis(list(models), np.union1d(np.floor(cuts), np.ceil(cuts)) * step, step))
        for model, rate in models.items():
            within = RateModel("tested", step, model.mttr, model.first_tests)
            folded[within] = folded.get(within, 0.0) + rate
    return Cycle(Axis([], _edges(folded, step, settled=True)), own)


def _edges(rates: Mapping[RateModel, float], span: float, settled: bool = False) -> Floats:
    """Where panels meet, from 0 to `span`. If `settled`, the span repeats itself."""
    total = sum(rates.values())
    edges = [np.array([0, span]), _steps(total / 4, span)]
    count = 0
    # Events that are tested together count as one.
    together: dict[RateModel, list[float]] = {}
    for model, rate in rates.items():
        repair = 1 / model.mttr if model.mttr else 0.0
        if model.kind == "tested":
            firsts = tuple(first % model.time for first in model.first_tests) if settled else model.firsts
            speeds = together.setdefault(RateModel("tested", model.time, 0.0, firsts), [0.0, 0.0])
            speeds[:] = speeds[0] + rate / 4, max(speeds[1], repair)
        else:
            edges.append(_steps(rate + repair, span))
    for model, speeds in together.items():
        tests, steps = times_of_tests(model, span), _steps(sum(speeds), model.time)
        if (count := count + len(tests) * len(steps)) > MOST_PANELS:
            raise too_many_tests()
        cuts = np.add.outer(tests, steps).ravel()
        edges.append(cuts % span if settled else cuts[cuts < span])
    found = np.unique(np.concatenate(edges))
    return np.asarray(found[np.diff(found, prepend=-span) > 1e-14 * found])


def _steps(speed: float, span: float) -> Floats:
    """0, then powers of 3 from about the time in which exp(-speed * t) falls away, up to the span."""
    if speed * span <= 2:
        return np.zeros(1)
    return np.append(0, 3.0 ** np.arange(math.floor(math.log(2 / speed, 3)), math.log(span / 1.5, 3)))


def _ratio(one: float, other: float) -> Fraction | None:
    """One interval over the other, if that is a simple fraction but for rounding."""
    value = max(one, other) / min(one, other)
    ratio = Fraction(value).limit_denominator(math.isqrt(_UNRELATED))
    if ratio.numerator * ratio.denominator > _UNRELATED or not math.isclose(ratio, value, rel_tol=2e-14):
        return None
    return ratio if one > other else 1 / ratio


def _connected(items: Iterable[T], related: Callable[[T, T], bool]) -> list[list[T]]:
    """Sets with no relation between them. In a set, each item but the first is related to an earlier one."""
    left, found = list(items), []
    while left:
        found.append([left.pop(0)])
        for item in found[-1]:
            near = [other for other in left if related(item, other)]
            found[-1] += near
            left = [other for other in left if other not in near]
    return found


@lru_cache(maxsize=1024)
def _gauss(order: int, count: float) -> Rule:
    """The Gauss rule for the mean over the points 0, 1 / count, 2 / count and so on below 1 (Golub and Welsch).

    With an endless count it is Gauss and Legendre's.
    """
    k = np.arange(1, min(order, count))
    beside = k * np.sqrt((1 - (k / count) ** 2) / (16 * k**2 - 4))
    points, vectors = np.linalg.eigh(np.diag(beside, -1))
    return Rule(points + (1 - 1 / count) / 2, vectors[0] ** 2)
