"""The rules read as a plain matrix: the one cell that a hazard's ratings point to, with no fuzzy reasoning.

A term that overlaps its neighbours fires their rules too, and pooling turns two far opinions into a middle one.
So a score can lie in another category than that cell, or than any expert's.
"""

from collections.abc import Mapping, Sequence
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from railrisk_xl.cells.columns import Column
from railrisk_xl.engine.fuzzy import Trapezoids
from railrisk_xl.engine.reasoning import RuleBase
from railrisk_xl.engine.scale import Scale

Terms: TypeAlias = NDArray[np.intp]  # positions in a scale
NO_TERM = -1
_NO_RULE = "no rule"


def terms_of(scale: Scale, values: Trapezoids) -> Terms:
    """The term that each value is, or else the one that it matches best; in a tie, the worse."""
    matches = scale.match(values)
    for term, corners in enumerate(scale.array):
        alike = np.flatnonzero(np.abs(values[:, 3] - corners[3]) <= 1e-12 * corners[3])
        matches[term, alike[np.isclose(values[alike], corners, rtol=1e-12, atol=0).all(axis=1)]] = 2
    return np.where(matches.any(axis=0), scale.strongest(matches), NO_TERM)


class Matrix:
    """`terms` has, for each input of the rules, the term of each row of these columns."""

    def __init__(self, base: RuleBase, columns: Sequence[Column]) -> None:
        self._base = base
        scales = zip(base.inputs.items(), columns, strict=False)
        self.terms = {name: terms_of(scale, column.values) for (name, scale), column in scales}

    def cells(self) -> list[str]:
        """Each row's category."""
        return self._cells(self.terms)

    def disputes(self, answers: Mapping[str, Mapping[str, Mapping[int, int]]]) -> dict[int, dict[str, str]]:
        """Each expert's category, in the rows where one differs from the row's own.

        `answers` has terms by expert, input and row. What an expert leaves open is as in the row itself.
        """
        views: dict[int, dict[str, str]] = {}
        for expert, given in answers.items():
            terms = {name: column.copy() for name, column in self.terms.items()}
            for name, answered in given.items():
                terms[name][list(answered)] = list(answered.values())
            rows = list(set().union(*given.values()))
            for row, cell in zip(rows, self._cells({n: t[rows] for n, t in terms.items()}), strict=True):
                views.setdefault(row, {})[expert] = cell
        own = self.cells() if views else []
        return {row: cells for row, cells in views.items() if set(cells.values()) != {own[row]}}

    def _cells(self, terms: Mapping[str, Terms]) -> list[str]:
        conditions = list(zip(*(column.tolist() for column in terms.values()), strict=True))
        found = {condition: self._base.conclusion(condition) for condition in set(conditions)}
        words = {c: _NO_RULE if at is None else self._base.output.terms[at] for c, at in found.items()}
        return [words[condition] for condition in conditions]
