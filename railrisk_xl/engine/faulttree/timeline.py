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
_BLOCK = 1_000_000  # values in one array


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
        self._values = np.array(mode(variables.corners) if values is None else values)[..., None]
        for variable, share in variables.shares.items():
            self._values[variable] *= share
        self._constant = [variable for variable in used if variable not in variables.models]
        self.models: dict[RateModel, list[int]] = {}
        for variable in sorted(variables.models.keys() & used):
            self.models.setdefault(variables.models[variable], []).append(variable)

    def at(self, times: Floats, sides: Any = 0) -> State:
        """The state at these times. At the time of a test, a side of -1 is just before it and 1 just after."""
        state = self._blank(len(times))
        for model, members in self.models.items():
            _fill(state, members, model.state(self._values[members], times, side=sides))
        return state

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
        count, size = math.prod(shape), size + 4 * len(self._values)
        if count * (size + 100) > MOST_WORK:
            raise quadrature.too_many_tests()
        width = max(_BLOCK // size, 16) // self._values[0].size or 1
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
