"""Mamdani inference over a rule base (An, Chen and Baker 2011, Eqs. 7-10)."""

import itertools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TypeAlias

import numpy as np

from railrisk_xl.engine.fuzzy import Floats, Trapezoids
from railrisk_xl.engine.scale import Scale

Condition: TypeAlias = tuple[int, ...]  # one term of each input, by position

_BLOCK = 4096  # rows at a time: the working arrays then stay in the processor's cache


@dataclass(frozen=True, eq=False)
class RuleBase:
    """`rules` gives each condition's conclusions: one, unless the user repeated the rule."""

    inputs: Mapping[str, Scale]
    output: Scale
    rules: Mapping[Condition, Sequence[int]]

    def conditions(self) -> list[Condition]:
        """Every combination of terms, whether or not it has a rule."""
        return list(itertools.product(*(range(len(scale.terms)) for scale in self.inputs.values())))

    def conclusion(self, condition: Condition) -> int | None:
        """The output term, or None where the rule is missing or its repeats disagree."""
        conclusions = set(self.rules.get(condition, ()))
        return conclusions.pop() if len(conclusions) == 1 else None

    def terms(self, condition: Condition) -> dict[str, str]:
        pairs = zip(self.inputs.items(), condition, strict=True)
        return {name: scale.terms[term] for (name, scale), term in pairs}

    def describe(self, condition: Condition) -> str:
        return ", ".join(f"{name} {term}" for name, term in self.terms(condition).items())

    def match(self, values: Sequence[Trapezoids]) -> list[Floats]:
        return [scale.match(value) for scale, value in zip(self.inputs.values(), values, strict=True)]

    def infer(self, values: Sequence[Trapezoids]) -> tuple[Floats, Floats]:
        """The strength of each output term (terms by rows), and of the strongest rule that is lacking."""
        strengths = np.zeros((len(self.output.terms) + 1, len(values[0])))
        for start in range(0, strengths.shape[1], _BLOCK):
            rows = slice(start, start + _BLOCK)
            self._fire(self.match([value[rows] for value in values]), strengths[:, rows])
        return strengths[:-1], strengths[-1]

    def fired(self, values: Sequence[Trapezoids]) -> list[tuple[Condition, float]]:
        """The conditions that the first row meets, each with its strength."""
        matches = [match[:, 0] for match in self.match(values)]
        return [
            (condition, float(min(match[term] for match, term in zip(matches, condition, strict=True))))
            for condition in itertools.product(*(np.flatnonzero(match).tolist() for match in matches))
        ]

    def reversals(self) -> list[tuple[Condition, Condition]]:
        """Pairs of rules where a worse term of one input, the rest unchanged, concludes a lower risk."""
        rank = {term: place for place, term in enumerate(self.output.ascending)}
        found = []
        for axis, scale in enumerate(self.inputs.values()):
            for first in (c for c in self.conditions() if c[axis] == 0):
                line = [(*first[:axis], term, *first[axis + 1 :]) for term in scale.ascending]
                ranks = [(c, rank[then]) for c in line if (then := self.conclusion(c)) is not None]
                found += [(c1, c2) for (c1, r1), (c2, r2) in itertools.pairwise(ranks) if r2 < r1]
        return found

    def _fire(self, matches: list[Floats], strengths: Floats) -> None:
        *leading, last = matches
        met = [(match.max(axis=1) > 0).tolist() for match in leading]
        any_of: dict[tuple[int, ...], Floats] = {}
        for head, conclusions in self._folded.items():
            if not all(seen[term] for seen, term in zip(met, head, strict=True)):
                continue
            both = leading[0][head[0]]
            for match, term in zip(leading[1:], head[1:], strict=True):
                both = np.minimum(both, match[term])
            for then, tails in conclusions.items():
                if tails not in any_of:
                    any_of[tails] = last[list(tails)].max(axis=0)
                np.maximum(strengths[then], np.minimum(both, any_of[tails]), out=strengths[then])

    @cached_property
    def _folded(self) -> dict[Condition, dict[int, tuple[int, ...]]]:
        """Rules that differ only in their last input and agree, as one. A lacking rule concludes -1."""
        folded: dict[Condition, dict[int, tuple[int, ...]]] = {}
        for condition in self.conditions():
            then = self.conclusion(condition)
            then = -1 if then is None else then
            conclusions = folded.setdefault(condition[:-1], {})
            conclusions[then] = (*conclusions.get(then, ()), condition[-1])
        return folded
