"""A tree's variables over time, and the mean over time of what depends on them."""

import math
from collections.abc import Callable, Collection, Iterator
from functools import cached_property
from typing import Any

import numpy as np

from railrisk_xl.engine.faulttree import quadrature
from railrisk_xl.engine.faulttree.events import RateModel, State, Variables
from railrisk_xl.engine.fuzzy import Floats, mode
from railrisk_xl.errors import InputError

ORDERS = (4, 6, 10, 16, 28, 48)  # instants in a panel
TOLERANCE = 1e-6  # between one order and the next, whose own error is far smaller
MOST_WORK = 2_000_000_000  # instants times nodes
MOST_POINTS = 200_000  # of a profile
BLOCK = 1_000_000  # values in one array


class Timeline:
    """The variables from 0 to `time`, or in the long run if that is None.

    `values` has each variable's probability, rate or frequency before a CCF group splits it: the mode by default.
    It may have a second axis, of samples. Only the `used` variables change with time; the rest are never failed.
    Each array of a `State` has the shape (variables, instants), or (variables, samples, instants).
    """

    def __init__(
        self, variables: Variables, used: Collection[int], time: float | None, values: Floats | None = None
    ) -> None:
        self.time = time
        self.work = 0  # instants times nodes, so far
        self._values = np.array(mode(variables.corners) if values is None else values)[..., None]
        for variable, share in variables.shares.items():
            self._values[variable] *= share
        self._constant = [variable for variable in used if variable not in variables.models]
        self.models: dict[RateModel, list[int]] = {}
        for variable in sorted(variables.models.keys() & used):
            self.models.setdefault(variables.models[variable], []).append(variable)

    @property
    def rates(self) -> Floats:
        """Each variable's rate or frequency, or 0 where it has none, in the shape of a state at one instant."""
        rates = np.zeros_like(self._values)
        for members in self.models.values():
            rates[members] = self._values[members]
        return rates

    def profile(self, function: Callable[[State], Any], size: int, steps: int) -> tuple[Floats, Floats]:
        """Times up to `time`, and the function at each: at even steps, and just before and after each test.

        Where a repair follows a test, there is one more when it is all but surely done.
        """
        assert self.time is not None
        even, tests = [np.linspace(0, self.time, steps + 1)], [np.zeros(0)]
        for model in (model for model in self.models if model.kind == "tested"):
            tests.append(quadrature.times_of_tests(model, self.time))
            if 0 < 5 * model.mttr < model.time:
                even.append(tests[-1] + 5 * model.mttr)
        points = np.concatenate([*tests, *even])
        # Times that differ only by rounding are one. The first of each is a test, if any is.
        ticks, firsts = np.unique(np.rint(points / self.time * 1e12), return_index=True)
        inside = (ticks > 0) & (ticks < 1e12)
        counts = 1 + (firsts[inside] < sum(map(len, tests)))
        times = np.concatenate([[0], np.repeat(points[firsts[inside]], counts), [self.time]])
        if len(times) > MOST_POINTS:
            problem = f"expected at most {MOST_POINTS:,} points, found {len(times):,}. Give a shorter time."
            raise InputError(problem, "time", code="#NUM!")
        sides = np.where(np.diff(times, append=self.time) == 0, -1, 1)
        found, width = [], self._width(size, len(times))
        for block in (slice(start, start + width) for start in range(0, len(times), width)):
            state = self._blank(len(times[block]))
            for model, members in self.models.items():
                _fill(state, members, model.state(self._values[members], times[block], side=sides[block]))
            found.append(function(state))
        return times, np.concatenate(found, axis=-1)

    def mean(self, function: Callable[[State], Any], size: int, watched: Any = ...) -> Floats:
        """The mean of a function's array over its last axis, the instants.

        The function must be linear in each variable's state, as every probability and frequency is. `size` counts
        the values that it holds for one instant, such as nodes. The order grows until the `watched` part settles.
        """
        before = None
        for order in ORDERS:
            found: Any = sum(function(state) @ weights for state, weights in self.blocks(order, size))
            if self._still or (
                before is not None and np.allclose(found[watched], before, rtol=TOLERANCE, atol=1e-290)
            ):
                return np.asarray(found)
            before = found[watched]
        raise InputError("the mean over time did not settle, so no result is given.", "events", code="#NUM!")

    def blocks(self, order: int, size: int) -> Iterator[tuple[State, Floats]]:
        """The state at all the instants of one order, a block at a time, with weights that add up to 1 in all."""
        rules: list[quadrature.Rule] = []
        moving, averaged = [], []
        for cycle in self._cycles:
            shared = len(rules)
            rules.append(cycle.shared.rule(order))
            for axis in cycle.own:
                rule, alone = axis.rule(order), sum(len(self.models[model]) for model in axis.models) == 1
                if alone and self.time is None:  # it is independent of all others, so its own mean serves
                    averaged.append((axis.models[0], shared, self._over(axis.models[0], rules[shared], rule)))
                elif axis.models:
                    moving += [(model, shared, len(rules)) for model in axis.models]
                    rules.append(rule)
        shape = [len(rule.times) for rule in rules]
        count = math.prod(shape)
        width = self._width(size, count)
        for start in range(0, count, width):
            rest, places = np.arange(start, min(start + width, count)), []
            for length in shape:
                rest, place = np.divmod(rest, length)
                places.append(place)
            state = self._blank(len(rest))
            for model, shared, own in moving:
                times = rules[shared].times[places[shared]] + rules[own].times[places[own]]
                members = self.models[model]
                _fill(state, members, model.state(self._values[members], times, self.time is None))
            for model, shared, means in averaged:
                _fill(state, self.models[model], State(*(mean[..., places[shared]] for mean in means)))
            yield state, np.prod([rule.weights[at] for rule, at in zip(rules, places, strict=True)], axis=0)

    def _width(self, size: int, instants: int) -> int:
        """The instants in a block."""
        size += 4 * len(self._values)
        self.work += (work := instants * (size + 100))
        if work > MOST_WORK:
            raise quadrature.too_many_tests()
        return max(BLOCK // size, 16) // self._values[0].size or 1

    @property
    def _still(self) -> bool:
        return all(len(axis.edges) == 1 for cycle in self._cycles for axis in cycle.own)

    @cached_property
    def _cycles(self) -> list[quadrature.Cycle]:
        rates = {
            model: float(self._values[members].sum(axis=0).max()) for model, members in self.models.items()
        }
        return quadrature.long_run(rates) if self.time is None else quadrature.mission(rates, self.time)

    def _over(self, model: RateModel, shared: quadrature.Rule, own: quadrature.Rule) -> list[Floats]:
        """One variable's mean state over its own axis, at each time of the shared one."""
        rate, times = self._values[self.models[model]][..., None], np.add.outer(shared.times, own.times)
        shape = (*rate.shape[:-2], *times.shape)
        return [np.broadcast_to(part, shape) @ own.weights for part in model.state(rate, times, settled=True)]

    def _blank(self, instants: int) -> State:
        state = State(*np.zeros((4, *self._values.shape[:-1], instants)))
        state.failed[self._constant] = self._values[self._constant]
        np.subtract(1, state.failed, out=state.sound)
        return state


def _fill(state: State, members: list[int], theirs: State) -> None:
    for whole, part in zip(state, theirs, strict=True):
        whole[members] = part
