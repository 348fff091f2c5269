"""Monte Carlo over an exact model: draw its uncertain values, solve it for each sample, and sum up."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from railrisk_xl.engine.fuzzy import Corners, Floats
from railrisk_xl.engine.sampling import lognormal_quantiles, stream_state, trapezoid_quantiles, uniforms

MOST_SAMPLES = 10_000_000
MOST_ERROR_FACTOR = 1000  # beyond it, most of the mean lies in draws too rare to be sampled
# Work is counted, not timed, so that a busy computer refuses no job that a quiet one would do. A step is one
# node of a diagram for one sample, and takes a few nanoseconds.
MOST_STEPS = 10_000_000_000
_STEPS_A_DRAW = 15
_HELD = 1 << 22  # drawn values that are held at once
_BLOCK = 5000  # samples that are drawn at once


class Input(NamedTuple):
    """A value of the model: lognormal about its mean if it has an error factor, else fuzzy or plain.

    Inputs with one `stream` are drawn together: in each sample, all are at the same percentile.
    """

    stream: str
    corners: Corners
    error_factor: float = 1.0
    is_probability: bool = False

    @property
    def uncertain(self) -> bool:
        return self.corners[3] > (0 if self.error_factor > 1 else self.corners[0])

    @property
    def high(self) -> float:
        """A value that one draw in a thousand passes."""
        value = float(self.quantiles(np.array([0.999]))[0]) if self.uncertain else self.corners[0]
        return min(value, 1.0) if self.is_probability else value

    def quantiles(self, levels: Floats) -> Floats:
        if self.error_factor > 1:
            return lognormal_quantiles(levels, self.corners[0], self.error_factor)
        return trapezoid_quantiles(levels, self.corners)


@dataclass(frozen=True)
class Model:
    """`solve` takes a row of samples for each input, and gives a result for each sample in `steps` steps."""

    inputs: Sequence[Input]
    solve: Callable[[Floats], Floats]
    steps: int

    @property
    def uncertain(self) -> bool:
        return any(each.uncertain for each in self.inputs)


class Simulation(NamedTuple):
    """Each sample's result, and whether a probability was drawn above 1 in it, and taken as 1."""

    results: Floats
    capped: NDArray[np.bool_]


def weighted_sum(model: Model, weights: Sequence[Input], scale: float) -> Model:
    """`scale` times the sum of a model's rows of results, each times its own weight."""
    count = len(model.inputs)

    def solve(values: Floats) -> Floats:
        rows = model.solve(values[:count] if model.uncertain else values[:count, :1])
        return np.asarray(scale * (rows * values[count:]).sum(axis=0))

    return Model([*model.inputs, *weights], solve, model.steps * model.uncertain)


def most_samples(models: Sequence[Model]) -> int:
    """How many fit the budget of work."""
    steps = sum(model.steps + _STEPS_A_DRAW * len(model.inputs) for model in models if model.uncertain)
    return MOST_STEPS // max(steps, 1)


def simulate(models: Sequence[Model], samples: int, seed: int) -> Simulation:
    """The sum of the models' results. In each sample, a stream has the same draw in all of them."""
    found = Simulation(np.zeros(samples), np.zeros(samples, dtype=bool))
    for model in models:
        _add(found, model, seed)
    return found


def _add(found: Simulation, model: Model, seed: int) -> None:
    results, capped = found
    fixed = np.array([each.corners[0] for each in model.inputs]).reshape(-1, 1)
    drawn = [
        (row, each, stream_state(seed, each.stream))
        for row, each in enumerate(model.inputs)
        if each.uncertain
    ]
    if not drawn:
        results += model.solve(fixed)
        return
    block = min(_BLOCK, max(1, _HELD // len(model.inputs)))
    for start in range(0, len(results), block):
        stop = min(len(results), start + block)
        values = fixed.repeat(stop - start, axis=1)
        for row, each, state in drawn:
            values[row] = each.quantiles(uniforms(state, start, stop))
            if each.is_probability and values[row].max() > 1:
                capped[start:stop] |= values[row] > 1
                np.minimum(values[row], 1, out=values[row])
        results[start:stop] += model.solve(values)


def mean_and_deviation(results: Floats) -> tuple[float, float]:
    """As AVERAGE and STDEV.S. Equal results give exactly their value and 0, and tiny ones do not underflow."""
    least, span = float(results.min()), float(np.ptp(results)) or 1.0
    scaled = (results - least) / span
    return least + span * float(scaled.mean()), span * float(scaled.std(ddof=1))
