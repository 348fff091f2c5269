"""Monte Carlo over an exact model: draw its uncertain values, solve it for each sample, and sum up."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from railrisk_xl.engine.fuzzy import Corners, Floats
from railrisk_xl.engine.sampling import lognormal_quantiles, stream_state, trapezoid_quantiles, uniforms

MOST_SAMPLES = 10_000_000
# Work is counted, not timed, so that a busy computer refuses no job that a quiet one would do. A step is one
# node of a diagram for one sample, and takes a few nanoseconds.
MOST_STEPS = 15_000_000_000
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

    @property
    def most_samples(self) -> int:
        """How many fit the budget of work."""
        steps = self.steps + _STEPS_A_DRAW * len(self.inputs)
        return MOST_STEPS // steps if self.uncertain else MOST_SAMPLES


class Simulation(NamedTuple):
    """Each sample's result, and the count of samples in which a drawn probability was above 1 and taken as 1."""

    results: Floats
    capped: int


def simulate(model: Model, samples: int, seed: int) -> Simulation:
    """The result of a sample does not depend on how many others there are."""
    fixed = np.array([each.corners[0] for each in model.inputs]).reshape(-1, 1)
    if not model.uncertain:
        return Simulation(np.full(samples, model.solve(fixed)[0]), 0)
    drawn = [
        (row, each, stream_state(seed, each.stream))
        for row, each in enumerate(model.inputs)
        if each.uncertain
    ]
    results, capped = np.empty(samples), 0
    block = min(_BLOCK, max(1, _HELD // len(model.inputs)))
    for start in range(0, samples, block):
        stop = min(samples, start + block)
        values, above = fixed.repeat(stop - start, axis=1), np.zeros(stop - start, dtype=bool)
        for row, each, state in drawn:
            values[row] = each.quantiles(uniforms(state, start, stop))
            if each.is_probability and values[row].max() > 1:
                above |= values[row] > 1
                np.minimum(values[row], 1, out=values[row])
        results[start:stop] = model.solve(values)
        capped += int(above.sum())
    return Simulation(results, capped)


def mean_and_deviation(results: Floats) -> tuple[float, float]:
    """As AVERAGE and STDEV.S. Equal results give exactly their value and 0, and tiny ones do not underflow."""
    least, span = float(results.min()), float(np.ptp(results)) or 1.0
    scaled = (results - least) / span
    return least + span * float(scaled.mean()), span * float(scaled.std(ddof=1))
