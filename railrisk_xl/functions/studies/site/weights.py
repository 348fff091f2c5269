"""The groups' weights by fuzzy AHP, one set of siblings at a time (An et al. 2011, Eqs. 11-16)."""

from __future__ import annotations

import numpy as np

from railrisk_xl.cells.comparisons import Comparisons
from railrisk_xl.cells.scales import read_importance_scale
from railrisk_xl.cells.values import Result, is_blank, key_of
from railrisk_xl.engine import ahp, pairwise
from railrisk_xl.errors import InputError
from railrisk_xl.functions.studies.experts import Panel
from railrisk_xl.functions.studies.site.groups import Groups
from railrisk_xl.functions.studies.study import Study

_POOLED = "Pooled (a; b; c; d)"
_SIDES = ("First", "Second")


class Weighing:
    """The sheet Comparisons. `weights` has each group's share among its siblings, where that can be found."""

    def __init__(self, study: Study, groups: Groups, panel: Panel, pooling: str) -> None:
        self._groups, self._panel, self._pooling = groups, panel, pooling
        self._importance = study.given("importance")
        self._typed = typed = study.list("comparisons", "Comparisons", _SIDES, [_POOLED], across=True)
        self._columns = panel.columns(typed)
        self.weights: dict[int, float] = {}
        self._fuzzy: dict[int, list[float]] = {}
        self._entries: dict[tuple[int, int], str] = {}
        self._ratios: list[list[Result]] = []
        pairs = self._pairs()
        answered = set(typed.filled(*self._columns))
        usable = panel.typed.sound and not typed.whole_problems
        for parent, siblings in groups.members.items():
            own = {row: pair for row, pair in pairs.items() if pair[0] in siblings}
            if answered.isdisjoint(own):
                self.weights |= dict.fromkeys(siblings, 1 / len(siblings))
            elif usable:
                with typed.blaming():
                    self._weigh(parent, own)
        typed.beside(
            _POOLED, {row: self._entries.get(pair) for row, pair in pairs.items() if row in answered}
        )
        answers = sum(len(typed.filled(column)) for column in self._columns)
        study.fact("WeightBasis", self._basis(answers), always=True)
        self._give_tables(study, always=typed.sound)

    def _pairs(self) -> dict[int, tuple[int, int]]:
        """Each row's two groups, where they can be compared."""
        typed, groups = self._typed, self._groups
        seen: dict[frozenset[int], int] = {}
        pairs = {}
        for row in typed.rows:
            first, second = (typed.read(row, side, groups.find) for side in _SIDES)
            if first is None or second is None or not {first, second} <= groups.parents.keys():
                continue
            if first == second:
                typed.flag(row, f'expected two different groups, found "{groups.id(first)}" twice.', "Second")
            elif groups.parents[first] != groups.parents[second]:
                found = (
                    f"{groups.id(one)} is under {self._under(groups.parents[one])}" for one in (first, second)
                )
                typed.flag(
                    row, f"expected two groups with the same parent, but {' and '.join(found)}.", "Second"
                )
            elif (earlier := seen.setdefault(frozenset((first, second)), row)) != row:
                typed.flag(
                    row, f"expected each pair once, found this one in row {typed.row_number(earlier)} too."
                )
            else:
                pairs[row] = first, second
        return pairs

    def _weigh(self, parent: int | None, pairs: dict[int, tuple[int, int]]) -> None:
        groups, items = self._groups, list(dict.fromkeys(group for pair in pairs.values() for group in pair))
        read = self._read(items, pairs)
        if not self._typed.problems.keys().isdisjoint(pairs):
            return
        if not read.weights.any():
            raise InputError("expected an answer from an expert with a weight above 0, found none.")
        matrix = read.pooled(self._pooling)
        for group in set(groups.members[parent]).difference(items):
            groups.typed.flag(
                group, "this group has no weight. Compare it with another on the Comparisons sheet."
            )
        corners = pairwise.buckley_weights(pairwise.completed(matrix))
        self.weights |= zip(items, pairwise.crisp_weights(corners).tolist(), strict=True)
        self._fuzzy |= zip(items, corners.tolist(), strict=True)
        for row, column in np.argwhere(~np.isnan(matrix[..., 0])).tolist():
            self._entries[items[row], items[column]] = "; ".join(f"{x:.6g}" for x in matrix[row, column])
        ratio = ahp.consistency_ratio(ahp.solve(read.modes(), ahp.METHODS[0])[1], len(items), ahp.INDICES[0])
        self._ratios.append([self._under(parent), ratio])

    def _read(self, items: list[int], pairs: dict[int, tuple[int, int]]) -> Comparisons:
        typed, judgement = self._typed, read_importance_scale(self._importance)
        experts = [typed.headings[column] for column in self._columns]
        judgements, weights = np.ones((len(pairs), len(experts), 4)), np.zeros((len(pairs), len(experts)))
        for at, row in enumerate(pairs):
            for expert, column in enumerate(self._columns):
                if not is_blank(typed.cell(row, column)) and (
                    value := typed.read(row, column, judgement.fuzzy)
                ):
                    judgements[at, expert] = value
                    weights[at, expert] = self._panel.weights[key_of(experts[expert])]
        positions = [(items.index(first), items.index(second)) for first, second in pairs.values()]
        return Comparisons([self._groups.id(item) for item in items], positions, judgements, weights, experts)

    def _under(self, parent: int | None) -> str:
        return "the site" if parent is None else self._groups.id(parent)

    def _basis(self, answers: int) -> str:
        nested = len(self._groups.members) > 1
        if not answers:
            equal = "among groups with the same parent" if nested else "for every group"
            return f"Equal {equal}, since the Comparisons sheet has no answers."
        words = f"From {answers} answer(s) on the Comparisons sheet, with {self._pooling} pooling."
        unjudged = [p for p, rows in self._groups.members.items() if rows[1:] and rows[0] not in self._fuzzy]
        if nested and unjudged and self._typed.sound:
            words += f" Equal under {', '.join(map(self._under, unjudged))}, where no pair is answered."
        return words

    def _give_tables(self, study: Study, always: bool) -> None:
        """Groups that are not siblings have no entry in the pooled matrix."""
        study.table("Consistency", [["Under", "Pooled ratio"], *self._ratios], always)
        if compared := {group: self._groups.id(group) for group in self._fuzzy}:
            weights: list[list[Result]] = [[n, self.weights[g], *self._fuzzy[g]] for g, n in compared.items()]
            matrix = [
                [name, *(self._entries.get((g, other)) for other in compared)] for g, name in compared.items()
            ]
            study.table("GroupWeights", [["Name", "Weight", *"abcd"], *weights], always)
            study.table("PooledMatrix", [["Name", *compared.values()], *matrix], always)
