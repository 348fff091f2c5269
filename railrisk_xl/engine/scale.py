"""A linguistic variable: named terms, each a trapezoid."""

import itertools
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from railrisk_xl.engine.fuzzy import Corners, Floats, Trapezoids, crisp, overlap

_TIE = 1e-9
_NOISE = 1e-13


@dataclass(frozen=True)
class Scale:
    """Terms in the user's order. A higher value is worse.

    `open_top`: the top term's shoulder goes on for ever.
    """

    terms: tuple[str, ...]
    corners: tuple[Corners, ...]
    open_top: bool = False

    @cached_property
    def array(self) -> Trapezoids:
        return np.array(self.corners, dtype=float)

    @cached_property
    def ascending(self) -> list[int]:
        """The terms' positions, from the best to the worst."""
        return sorted(range(len(self.terms)), key=lambda t: (sum(self.corners[t][1:3]), self.corners[t]))

    @property
    def low(self) -> float:
        return min(corners[0] for corners in self.corners)

    @property
    def high(self) -> float:
        return max(corners[3] for corners in self.corners)

    def match(self, values: Trapezoids) -> Floats:
        """How far each value matches each term: terms by values."""
        # 1 - 0.9 shows as 0.1, and must not fall on the other side of a step at 0.1.
        for step in self._steps:
            values = np.where(np.abs(values - step) <= _NOISE * step, step, values)
        terms = self.array
        if self._has_shoulder and (top := values[:, 3].max(initial=0)) > self.high:
            terms = terms.copy()
            terms[terms[:, 2] == self.high, 2:] = top
        heights = overlap(values, terms)
        # Bands with vertical sides share only a point. That point belongs to the worse band, and
        # a band given as the value does not match its neighbours by touching them.
        for lower, upper, boundary in self._sharp_boundaries:
            heights[lower, values[:, 0] >= boundary] = 0
            heights[upper, (values[:, 3] <= boundary) & (values[:, 1] < boundary)] = 0
        return heights

    def membership(self, numbers: Floats) -> Floats:
        """Each plain number's membership in each term: terms by numbers."""
        return self.match(crisp(numbers))

    def strongest(self, memberships: Floats) -> NDArray[np.intp]:
        """For each column of memberships, the term with the highest; in a tie, the worse."""
        worst_first = np.array(self.ascending[::-1])
        tied = memberships[worst_first] >= memberships.max(axis=0) * (1 - _TIE)
        return np.asarray(worst_first[tied.argmax(axis=0)])

    def gaps(self) -> list[tuple[int, int, float, float]]:
        """The stretches that no term covers: the terms on either side, and the stretch's ends."""
        order = sorted(range(len(self.terms)), key=self.corners.__getitem__)
        found, reach = [], order[0]
        for term in order[1:]:
            start, end = self.corners[reach][3], self.corners[term][0]
            if start < end or (start == end and not self.membership(np.array([start])).any()):
                found.append((reach, term, start, end))
            if self.corners[term][3] > start:
                reach = term
        return found

    def clashes(self) -> list[tuple[int, int, float, float]]:
        """The stretches where a term reaches into the plateau of one that is not its neighbour."""
        found = []
        for (i, lower), (j, upper) in itertools.combinations(enumerate(self.ascending), 2):
            (_, _, c, d), (a, b, _, _) = self.corners[lower], self.corners[upper]
            if j > i + 1 and (d > b or a < c):
                found.append((lower, upper, a, min(d, self.corners[upper][3])))
        return found

    @cached_property
    def _steps(self) -> set[float]:
        """Where a term has a vertical side, short of the scale's ends."""
        sides = {foot for a, b, c, d in self.corners for foot, top in ((a, b), (d, c)) if foot == top}
        return sides - {self.low, self.high}

    @cached_property
    def _has_shoulder(self) -> bool:
        return self.open_top and any(c == self.high for _, _, c, _ in self.corners)

    @cached_property
    def _sharp_boundaries(self) -> list[tuple[int, int, float]]:
        return [
            (lower, upper, below[3])
            for lower, below in enumerate(self.corners)
            for upper, above in enumerate(self.corners)
            if below[0] < below[2] == below[3] == above[0] == above[1]
        ]
