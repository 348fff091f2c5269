"""Risks rolled up to their groups and the site (An et al. 2011, Eqs. 10 and 17-19), and what moves the top."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from railrisk_xl.engine import defuzzify
from railrisk_xl.engine.fuzzy import Floats
from railrisk_xl.engine.hierarchy import children_of, top_down
from railrisk_xl.engine.scale import Scale


@dataclass(frozen=True)
class Rollup:
    """A contribution is NaN for a root, and wherever the parent's score is."""

    scores: Floats
    contributions: Floats


def roll_up(
    parents: Sequence[int | None], strengths: Floats, weights: Mapping[int, Floats], scale: Scale, points: int
) -> Rollup:
    """Score every node from the leaves' `strengths` (terms by nodes). A NaN spreads to all above it.

    A node in `weights` takes the mean of its children's scores by those weights, which sum to 1. Any
    other group takes the union of their outputs, so none of its children may be weighted.
    """
    children = children_of(parents)
    groups = [node for node in reversed(top_down(parents)) if children[node]]
    strengths = strengths.copy()
    for node in groups:
        strengths[:, node] = strengths[:, children[node]].max(axis=1)
    sound = np.flatnonzero(~np.isnan(strengths).any(axis=0))
    scores = np.full(len(parents), np.nan)
    scores[sound] = defuzzify.score(scale, strengths[:, sound], points)
    contributions = np.full(len(parents), np.nan)
    for node in groups:
        parts = scores[children[node]] * weights.get(node, 1.0)
        total = parts.sum()
        if node in weights:
            scores[node] = float(f"{total:.13g}")
        if not np.isnan(scores[node]):
            contributions[children[node]] = parts / total if total else 0.0
    return Rollup(scores, contributions)


class Levers:
    """One tree, as `roll_up` takes it, with the `scores` that it gives.

    The top's score is a weighted sum over units: the unions, and lone hazards, with no union above
    them. So a hazard acts on the top only through its unit, and nothing else need be scored again.
    """

    def __init__(self, parents: Sequence[int | None], weights: Mapping[int, Floats], scores: Floats) -> None:
        self.weights, self.scores, self.children = weights, scores, children_of(parents)
        order = top_down(parents)
        self.top = float(scores[order[0]])
        self.units, self.shares = np.arange(len(parents)), np.ones(len(parents))
        for node in order:
            if members := self.children[node]:
                self.shares[members] = self.shares[node] * weights.get(node, 1.0)
                if node not in weights:
                    self.units[members] = self.units[node]

    def others(self, hazards: Sequence[int], strengths: Floats) -> Floats:
        """For each hazard, the union of the rest of its unit. Both are terms by hazards."""
        units, others = self.units[hazards], np.zeros_like(strengths)
        for term, own in enumerate(strengths):
            order = np.lexsort((own, units))
            ranked = own[order]
            same = np.diff(units[order]) == 0
            lasts = np.flatnonzero(np.append(~same, True))
            strongest = np.repeat(ranked[lasts], np.diff(lasts, prepend=-1))
            strongest[lasts] = np.append(0.0, ranked[:-1] * same)[lasts]  # the strongest has the runner-up
            others[term, order] = strongest
        return others

    def with_units_at(self, hazards: Sequence[int], scores: Floats) -> Floats:
        """The top's score, if each hazard's unit in turn had that score."""
        return np.asarray(self.top + self.shares[hazards] * (scores - self.scores[self.units[hazards]]))

    def with_weights_times(self, group: int, multiplier: float) -> Floats:
        """The top's score, if each member's weight in turn were multiplied and all normalised again."""
        gained = (multiplier - 1) * self.weights[group]
        shift = gained * (self.scores[self.children[group]] - self.scores[group]) / (1 + gained)
        return np.asarray(self.top + self.shares[group] * shift)
