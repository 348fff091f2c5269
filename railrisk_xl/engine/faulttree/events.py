"""How likely a basic event is: as given, or from a failure rate."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from railrisk_xl.engine.faulttree.compiled import Point
from railrisk_xl.engine.fuzzy import Floats, Trapezoids, mode


@dataclass(frozen=True)
class RateModel:
    """`lasting` stays failed for the mission `time`; `repaired` comes back in `mttr` on average; `tested`
    stays failed until the next test, and `time` is the interval between tests.
    """

    kind: Literal["lasting", "repaired", "tested"]
    time: float
    mttr: float = 0.0

    def probabilities(self, rate: float) -> tuple[float, float]:
        """That the item is failed, and that it is not. Each rises or falls steadily with the rate."""
        exposure = rate * self.time
        if self.kind == "lasting":
            return -math.expm1(-exposure), math.exp(-exposure)
        if self.kind == "repaired":
            load, settling = rate * self.mttr, exposure + self.time / self.mttr
            return -load * math.expm1(-settling) / (1 + load), (1 + load * math.exp(-settling)) / (1 + load)
        if exposure < 0.01:  # the mean over an interval, by its series where the closed form loses digits
            failed = -sum((-exposure) ** k / math.factorial(k + 1) for k in range(1, 9))
            return failed, 1 - failed
        working = -math.expm1(-exposure) / exposure
        return 1 - working, working


@dataclass(frozen=True, eq=False)
class Variables:
    """A tree's variables. `corners` holds each one's fuzzy probability or, where it has a model, its rate.

    `shares` scales a probability: by beta for a common cause, and by 1 - beta for its members' own failures.
    """

    corners: Trapezoids
    models: dict[int, RateModel]
    shares: dict[int, float]

    @property
    def fuzzy(self) -> bool:
        return bool((self.corners[:, 0] != self.corners[:, 3]).any())

    def mode(self) -> Point:
        return self._point(mode(self.corners))

    def cut(self, alpha: float) -> tuple[Point, Point]:
        """The lowest and the highest values whose membership is at least `alpha`."""
        a, b, c, d = self.corners.T
        low, high = (b, c) if alpha == 1 else (a + alpha * (b - a), d - alpha * (d - c))
        return self._point(low), self._point(high)

    def _point(self, values: Floats) -> Point:
        p, q = values.tolist(), (1 - values).tolist()
        for variable, model in self.models.items():
            p[variable], q[variable] = model.probabilities(p[variable])
        for variable, share in self.shares.items():
            p[variable], q[variable] = share * p[variable], 1 - share + share * q[variable]
        return Point(p, q)


def onisawa(possibility: Floats) -> Floats:
    """A probability from a 0 to 1 score of possibility (Onisawa 1988)."""
    with np.errstate(divide="ignore", over="ignore"):
        return np.asarray(10.0 ** (-2.301 * np.cbrt((1 - possibility) / possibility)))
