"""How likely a basic event is, and how often it fails and is mended: as given, or from a failure rate."""

import math
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

import numpy as np

from railrisk_xl.engine.faulttree.compiled import Point
from railrisk_xl.engine.fuzzy import Floats, Trapezoids, mode

_NUDGE = 1e-10  # of an interval: enough to say on which side of a test a rounded time lies


class State(NamedTuple):
    """At some instants: the chance of being failed, that of being sound, and the intensities of both changes.

    `failing` is the textbook's w. A repair that takes no time, at a test or after a demand, is not in `mending`.
    """

    failed: Any
    sound: Any
    failing: Any
    mending: Any


@dataclass(frozen=True)
class RateModel:
    """What becomes of an item that starts sound and, while it is sound, fails at a constant rate.

    `lasting`: it stays failed. `time` is the mission.
    `repaired`: repair starts at once, and takes an exponential time of mean `mttr`. `time` is the mission.
    `tested`: it stays failed, unseen, until the next test. `time` is the interval, and tests fall at each of
    `firsts` (by default at `time`) and every interval after. A test takes no time and finds every fault. Repair
    then starts, and takes an exponential time of mean `mttr`, or none. Under repair the item counts as failed,
    cannot fail again, and is not affected by a test.
    `demand`: it is over at once, so it is never failed.
    """

    kind: Literal["lasting", "repaired", "tested", "demand"]
    time: float
    mttr: float = 0.0
    firsts: tuple[float, ...] = ()  # in order, and all within one interval

    @property
    def first_tests(self) -> tuple[float, ...]:
        return self.firsts or (self.time,)

    def probabilities(self, rate: float) -> tuple[float, float]:
        """That the item is failed, and that it is not. Each rises or falls steadily with the rate.

        For a tested item these are its long-run means. For the others they hold at the mission's end.
        """
        if self.kind == "demand":
            return 0.0, 1.0
        exposure = rate * self.time
        if self.kind == "lasting":
            return -math.expm1(-exposure), math.exp(-exposure)
        if self.kind == "repaired":
            load, settling = rate * self.mttr, exposure + self.time / self.mttr
            return -load * math.expm1(-settling) / (1 + load), (1 + load * math.exp(-settling)) / (1 + load)
        repairing = 0.0
        if self.mttr and rate:
            lost, back = -math.expm1(-exposure), float(self._after_test(rate, 1.0, 0.0, self.time)[1])
            repairing = lost / (lost + back) * back * self.mttr / self.time
        if exposure < 0.01:  # the mean over an interval, by its series where the closed form loses digits
            failed = repairing - sum((-exposure) ** k / math.factorial(k + 1) for k in range(1, 9))
            return failed, 1 - failed
        working = -math.expm1(-exposure) / exposure - repairing
        return 1 - working, working

    def state(self, rate: Floats, at: Floats, settled: bool = False, side: Any = 0) -> State:
        """The state at the times `at`, which broadcast against the rates.

        `settled` asks for the long run, where the start is forgotten. At the very time of a test, a `side`
        of -1 is just before it and 1 just after.
        """
        mending: Any = 0.0
        if self.kind == "demand":
            return State(0.0, 1.0, rate, mending)
        if self.kind == "lasting":
            failed, sound = -np.expm1(-rate * at), np.exp(-rate * at)
        elif self.kind == "repaired":
            load, settling = rate * self.mttr, np.inf if settled else (rate + 1 / self.mttr) * at
            failed, sound = (
                -load * np.expm1(-settling) / (1 + load),
                (1 + load * np.exp(-settling)) / (1 + load),
            )
            mending = failed / self.mttr
        else:
            failed, sound, mending = self._tested(rate, at, settled, side * _NUDGE * self.time)
        return State(failed, sound, rate * sound, mending)

    def _tested(self, rate: Floats, at: Floats, settled: bool, nudge: Any) -> tuple[Any, Any, Any]:
        first = self.first_tests[0]
        offsets = np.array(self.first_tests) - first
        gaps = np.diff(offsets, append=self.time)
        cycles = np.floor((at + nudge - first) / self.time)
        phase = np.maximum(at - first - cycles * self.time, 0)
        begun = settled | (cycles >= 0)
        if not self.mttr:
            latest = offsets[np.searchsorted(offsets[1:], phase + nudge, side="right")]
            exposure = rate * np.where(begun, np.maximum(phase - latest, 0), at)
            return -np.expm1(-exposure), np.exp(-exposure), 0.0
        # Over one interval, a sound item ends failed with the chance `lost`, and a failed one sound with `back`.
        from_sound, from_failed = (0.0, 1.0), (1.0, 0.0)
        for gap in gaps:
            from_sound, from_failed = (self._after_test(rate, *s, gap) for s in (from_sound, from_failed))
        lost, back = from_sound[0], from_failed[1]
        memory = 0.0 if settled else (1 - lost - back) ** np.maximum(cycles, 0)
        untested = rate * np.where(begun, first, at)
        failed = lost / (lost + back) * (1 - memory) - np.expm1(-untested) * memory
        sound = back / (lost + back) * (1 - memory) + np.exp(-untested) * memory
        mending: Any = 0.0
        for offset, gap in zip(offsets, gaps, strict=True):
            since = np.clip(phase - offset, 0, gap) * begun
            passed = begun & ((offset == 0) | (phase + nudge >= offset))
            mending = np.where(passed, failed * np.exp(-since / self.mttr) / self.mttr, mending)
            failed, sound = self._after_test(rate, failed, sound, since)
        return failed, sound, mending

    def _after_test(self, rate: Any, failed: Any, sound: Any, since: Any) -> tuple[Any, Any]:
        """The chances of being failed and sound, some time after a test at which they were these."""
        repair = 1 / self.mttr
        # Mended and not yet failed again: repair * (exp(-rate t) - exp(-repair t)) / (repair - rate).
        apart = np.maximum(np.abs(repair - rate) * since, 1e-300)
        back = repair * since * np.exp(-np.minimum(rate, repair) * since) * (-np.expm1(-apart) / apart)
        still = np.maximum(1 - back, 0)
        return failed * still - sound * np.expm1(-rate * since), failed * back + sound * np.exp(-rate * since)


@dataclass(frozen=True, eq=False)
class Variables:
    """A tree's variables. `corners` holds each one's fuzzy probability or, where it has a model, its rate.

    `shares` splits a member of a CCF group: beta for the common cause, say, and 1 - beta for its own failure.
    Here a share scales the probability. Over time (`timeline`) it scales the rate, where there is one.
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
