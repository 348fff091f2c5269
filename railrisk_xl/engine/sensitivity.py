"""The lowest and highest score while one input is multiplied by anything from 1/factor to factor.

A Mamdani score can rise and fall again as an input grows, so the two ends are not enough. The score
is taken at every kink on the way and between the kinks, and each peak or trough is looked at closely.
All rows go together: a sample is a row's number with a multiplier.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from railrisk_xl.engine import defuzzify
from railrisk_xl.engine.fuzzy import Floats, Trapezoids
from railrisk_xl.engine.reasoning import RuleBase

Indices: TypeAlias = NDArray[np.intp]

_BLOCK = 500  # rows at a time, which keeps the samples in the processor's cache
_NUDGE = 1e-7  # a sample this near a kink shows which way the score leaves it, or that it jumps
_BETWEEN = np.array([0, 0.25, 0.5, 0.75, 1])
_CLOSER = np.linspace(0, 1, 9)
_ZOOMS = 6  # each narrows the stretch four times


@dataclass(frozen=True)
class Swing:
    """`stuck` is a multiplier at which the rules cannot judge the row, whose extremes are then NaN; else NaN."""

    lowest: Floats
    highest: Floats
    stuck: Floats


def moved(base: RuleBase, axis: int, values: Trapezoids, multipliers: Floats) -> Trapezoids:
    """Every corner multiplied. A probability stops at 1."""
    values = values * multipliers[:, None]
    return np.minimum(values, 1.0) if list(base.inputs)[axis] == "CP" else values


def swing(
    base: RuleBase,
    values: Sequence[Trapezoids],
    axis: int,
    factor: float,
    points: int,
    others: Floats | None = None,
) -> Swing:
    """How far each row's score moves with the input `axis`.

    With `others`, strengths as terms by rows, the score is that of the row's union with them.
    """
    if others is None:
        others = np.zeros((len(base.output.terms), len(values[0])))
    # Many rows have one moving value and match the held terms alike, so each such row is followed once.
    held = [match.T for number, match in enumerate(base.match(values)) if number != axis]
    keys = np.ascontiguousarray(np.hstack([values[axis], *held, others.T]))
    whole = keys.view(f"V{keys.shape[1] * keys.itemsize}").ravel()
    _, distinct, places = np.unique(whole, return_index=True, return_inverse=True)
    values, others = [value[distinct] for value in values], others[:, distinct]
    found = np.empty((3, len(distinct)))
    reach = _reach(base, values, axis)
    for start in range(0, found.shape[1], _BLOCK):
        rows = slice(start, start + _BLOCK)
        block = _Block(base, axis, points, values[axis][rows], reach[:, :, rows], others[:, rows])
        found[:, rows] = block.extremes(factor)
    return Swing(*found[:, places])


def _reach(base: RuleBase, values: Sequence[Trapezoids], axis: int) -> Floats:
    """How strongly the held inputs let each term of the moving one conclude each output term.

    Moving terms by output terms by rows. The last output term stands for the rules that are lacking.
    """
    matches = base.match(values)
    reach = np.zeros((len(matches[axis]), len(base.output.terms) + 1, len(values[0])))
    for condition in base.conditions():
        held = np.minimum.reduce([matches[i][term] for i, term in enumerate(condition) if i != axis])
        then = base.conclusion(condition)
        cell = reach[condition[axis], -1 if then is None else then]
        np.maximum(cell, held, out=cell)
    return reach


class _Block:
    def __init__(
        self, base: RuleBase, axis: int, points: int, values: Trapezoids, reach: Floats, others: Floats
    ) -> None:
        self.base, self.axis, self.points = base, axis, points
        self.values, self.reach, self.others = values, reach, others
        self.scale = list(base.inputs.values())[axis]
        self.links = np.argwhere(reach.any(axis=2)).tolist()
        # A term's match counts only up to this height, and not at all where the others cover it.
        self.caps = np.where(reach[:, :-1] > others, reach[:, :-1], 0).max(axis=1)

    def extremes(self, factor: float) -> tuple[Floats, Floats, Floats]:
        rows, multipliers = self._samples(factor)
        scores = self._scores(rows, multipliers)
        firsts = np.flatnonzero(np.diff(rows, prepend=-1))
        lowest, highest = np.minimum.reduceat(scores, firsts), np.maximum.reduceat(scores, firsts)
        for sign, extreme, further in ((-1, lowest, np.fmin), (1, highest, np.fmax)):
            peaks = _peaks(rows, multipliers, sign * scores)
            peaks = peaks[~np.isnan(extreme[rows[peaks]])]
            tops = self._climb(rows[peaks], multipliers[peaks - 1], multipliers[peaks + 1], sign)
            further.at(extreme, rows[peaks], tops)
        stuck = np.full(len(lowest), np.nan)
        unjudged = np.flatnonzero(np.isnan(scores))
        # The furthest is written last: it is most often an end, which reads best in a message.
        unjudged = unjudged[np.argsort(np.abs(np.log(multipliers[unjudged])), kind="stable")]
        stuck[rows[unjudged]] = multipliers[unjudged]
        return lowest, highest, stuck

    def _match(self, rows: Indices, multipliers: Floats) -> Floats:
        return self.scale.match(moved(self.base, self.axis, self.values.take(rows, axis=0), multipliers))

    def _scores(self, rows: Indices, multipliers: Floats) -> Floats:
        """NaN where no rule fires, or one that is lacking."""
        matches = self._match(rows, multipliers)
        strengths = np.zeros((self.reach.shape[1], len(rows)))
        for term, then in self.links:
            fired = np.minimum(matches[term], self.reach[term, then].take(rows))
            np.maximum(strengths[then], fired, out=strengths[then])
        judged = strengths[:-1].any(axis=0) & (strengths[-1] == 0)
        union = np.maximum(strengths[:-1], self.others.take(rows, axis=1))
        # Neighbouring samples often fire alike, and the centroid is the slow step.
        fresh = np.ones(len(rows), dtype=bool)
        fresh[1:] = (union[:, 1:] != union[:, :-1]).any(axis=0)
        scores = defuzzify.score(self.base.output, union.compress(fresh, axis=1), self.points)
        return np.where(judged, scores[np.cumsum(fresh) - 1], np.nan)

    def _samples(self, factor: float) -> tuple[Indices, Floats]:
        """In order of row, then multiplier. Between two kinks each term's match only rises or only falls."""
        rows, kinks = self._kinks(factor)
        wide = np.flatnonzero((np.diff(rows) == 0) & (np.diff(kinks) > 4 * _NUDGE * kinks[1:]))
        starts, ends = kinks[wide] * (1 + _NUDGE), kinks[wide + 1] * (1 - _NUDGE)
        caps = self.caps.take(rows[wide], axis=1)
        first, last = (np.minimum(self._match(rows[wide], side), caps) for side in (starts, ends))
        sloping = (first != last).any(axis=0)
        # Slots for each kink: itself, then the samples on the way to the next.
        slots = np.full((len(rows), 1 + len(_BETWEEN)), np.nan)
        slots[:, 0] = kinks
        slots[wide, 1] = starts
        slots[wide[sloping], 1:] = starts[sloping, None] + (ends - starts)[sloping, None] * _BETWEEN
        taken = ~np.isnan(slots)
        return np.repeat(rows, taken.sum(axis=1)), slots[taken]

    def _kinks(self, factor: float) -> tuple[Indices, Floats]:
        """The ends, today's value, and where a term's match is 0, a half, 1, or as high as another input's."""
        count = len(self.values)
        levels = np.vstack([self.reach.reshape(-1, count), self.others, np.full(count, 0.5)]).T
        levels = np.sort(np.where((levels <= self.caps.max(axis=0)[:, None]) & (levels < 1), levels, 0))
        owners, places = np.nonzero(np.diff(levels, prepend=0))
        everyone = np.arange(count)
        heights = np.concatenate([np.zeros(count), np.ones(count), levels[owners, places]])[:, None]
        owners = np.concatenate([everyone, everyone, owners])
        a, b, c, d = self.values[owners].T[:, :, None]
        ta, tb, tc, td = self.scale.array.T
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            rising = (ta + heights * (tb - ta)) / (d - heights * (d - c))
            falling = (td - heights * (td - tc)) / (a + heights * (b - a))
        found = np.hstack([rising, falling])
        inside = (found > (1 + _NUDGE) / factor) & (found < (1 - _NUDGE) * factor)
        rows = np.concatenate([np.repeat(owners, inside.sum(axis=1)), np.repeat(everyone, 3)])
        kinks = np.concatenate([found[inside], np.tile([1 / factor, 1, factor], count)])
        order = np.lexsort((kinks, rows))
        rows, kinks = rows[order], kinks[order]
        distinct = (np.diff(rows, prepend=-1) != 0) | (np.diff(kinks, prepend=0) != 0)
        return rows[distinct], kinks[distinct]

    def _climb(self, rows: Indices, low: Floats, high: Floats, sign: int) -> Floats:
        """The highest score between `low` and `high`; for a `sign` of -1, the lowest."""
        best, each = np.full(len(rows), -np.inf), np.arange(len(rows))
        for _ in range(_ZOOMS if len(rows) else 0):
            steps = low[:, None] + (high - low)[:, None] * _CLOSER
            scores = sign * self._scores(np.repeat(rows, len(_CLOSER)), steps.ravel()).reshape(steps.shape)
            top = np.nan_to_num(scores, nan=-np.inf).argmax(axis=1)
            best = np.fmax(best, scores[each, top])
            low, high = (steps[each, np.clip(top + side, 0, len(_CLOSER) - 1)] for side in (-1, 1))
        return np.asarray(sign * best)


def _peaks(rows: Indices, multipliers: Floats, scores: Floats) -> Indices:
    """The samples above their neighbours, unless those are so near that nothing can hide between them."""
    left, right = scores[1:-1] - scores[:-2], scores[1:-1] - scores[2:]
    gaps = np.diff(multipliers) > 4 * _NUDGE * multipliers[1:]
    noise = 1e-11 * np.abs(scores[1:-1])
    hiding = (gaps[:-1] & (left > noise)) | (gaps[1:] & (right > noise))
    return np.flatnonzero((rows[:-2] == rows[2:]) & (left >= 0) & (right >= 0) & hiding) + 1
