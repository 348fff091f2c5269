"""The groups of hazards, and their weights by fuzzy AHP among siblings (An et al. 2011, Eqs. 11-16)."""

from collections.abc import Mapping

import numpy as np

from railrisk_xl.cells.comparisons import Comparisons
from railrisk_xl.cells.quantity import Quantity
from railrisk_xl.cells.scales import read_importance_scale
from railrisk_xl.cells.values import Result, is_blank, key_of
from railrisk_xl.engine import ahp, pairwise
from railrisk_xl.errors import InputError
from railrisk_xl.functions.studies.experts import Panel
from railrisk_xl.functions.studies.lists import Hierarchy, Names, TypedList
from railrisk_xl.functions.studies.site import SITE
from railrisk_xl.functions.studies.study import Study

RESULTS = ("Hazards", "Score", "Category", "Belief", "Weight", "Contribution")
_POOLED = "Pooled (a; b; c; d)"
_SIDES = ("First", "Second")


class Groups(Hierarchy):
    """The groups with no Parent stand under the site."""

    def __init__(self, study: Study) -> None:
        columns = ("ID", "Name") if study.given("parents").omitted else ("ID", "Name", "Parent")
        typed = study.list(["groups", "parents"], "Groups", columns, RESULTS)
        super().__init__(typed, index_ids(typed, "Name"))

    def under(self, parent: int | None) -> str:
        return "the site" if parent is None else self.id(parent)

    def count(self, hazards: Mapping[int, int]) -> None:
        """Check that each group has hazards or subgroups, given the number of its own hazards, and show its total."""
        typed, totals = self.typed, dict.fromkeys(self.rows.values(), 0)
        named = set(map(key_of, (typed.cell(row, "Parent") for row in totals)))
        for group in totals:
            if (own := hazards.get(group, 0)) and group in self.members:
                typed.flag(
                    group,
                    f"this group has {own} hazard(s) as well as subgroups. Move the hazards into a subgroup.",
                )
            elif not own and key_of(self.id(group)) not in named:
                typed.flag(group, "no hazard on the Register is in this group. Add one, or clear this row.")
            above: int | None = group
            while above is not None:
                totals[above] += own
                above = self.parents.get(above)
        self.typed.beside("Hazards", totals)


def index_ids(typed: TypedList, described_by: str) -> Names:
    """The rows of hazards or groups by their IDs, which the site's own may not be among."""
    rows = typed.index("ID")
    if SITE in rows:
        typed.flag(rows[SITE], f'"{SITE}" stands for the whole site. Choose another ID.', "ID")
    typed.check_text(described_by)
    return rows


class Weighing:
    """The sheet Comparisons. `weights` has each group's share among its siblings, where that can be found."""

    def __init__(self, study: Study, groups: Groups, panel: Panel, pooling: str) -> None:
        self._groups, self._pooling = groups, pooling
        self._typed = typed = study.list("comparisons", "Comparisons", _SIDES, [_POOLED], across=True)
        self._columns = panel.columns(typed)
        self.weights: dict[int, float] = {}
        self._fuzzy: dict[int, list[float]] = {}
        self._entries: dict[tuple[int, int], str] = {}
        self._ratios: list[list[Result]] = []
        pairs = self._pairs()
        answered = set(typed.filled(*self._columns))
        scale = _importance(study) if answered and panel.typed.sound and not typed.whole_problems else None
        for parent, siblings in groups.members.items():
            own = {row: pair for row, pair in pairs.items() if pair[0] in siblings}
            if answered.isdisjoint(own):
                self.weights |= dict.fromkeys(siblings, 1 / len(siblings))
            elif scale:
                with typed.blaming():
                    self._weigh(parent, own, scale)
        pooled = {row: self._entries.get(pair) for row, pair in pairs.items() if row in answered}
        typed.beside(_POOLED, pooled)
        answers = sum(len(typed.filled(column)) for column in self._columns)
        study.fact("WeightBasis", self._basis(answers), always=True)
        self._give_tables(study, always=typed.sound)

    def _pairs(self) -> dict[int, tuple[int, int]]:
        """Each row's two groups, where they can be compared."""
        typed, groups = self._typed, self._groups
        seen: dict[frozenset[int], int] = {}
        pairs = {}
        for row in typed.rows:
            first, second = (typed.read(row, side, groups.rows.find) for side in _SIDES)
            if first is None or second is None or not {first, second} <= groups.parents.keys():
                continue
            if first == second:
                typed.flag(row, f'expected two different groups, found "{groups.id(first)}" twice.', "Second")
            elif groups.parents[first] != groups.parents[second]:
                one, other = (
                    f"{groups.id(g)} is under {groups.under(groups.parents[g])}" for g in (first, second)
                )
                typed.flag(row, f"expected two groups with the same parent, but {one} and {other}.", "Second")
            elif typed.once(seen, frozenset((first, second)), row, "this pair"):
                pairs[row] = first, second
        return pairs

    def _weigh(self, parent: int | None, pairs: dict[int, tuple[int, int]], scale: Quantity) -> None:
        typed, groups = self._typed, self._groups
        items = list(dict.fromkeys(group for pair in pairs.values() for group in pair))
        judgements, weights = (
            np.ones((len(pairs), len(self._columns), 4)),
            np.zeros((len(pairs), len(self._columns))),
        )
        for at, row in enumerate(pairs):
            for expert, (column, weight) in enumerate(self._columns.items()):
                if not is_blank(typed.cell(row, column)) and (value := typed.read(row, column, scale.fuzzy)):
                    judgements[at, expert], weights[at, expert] = value, weight
        if not typed.problems.keys().isdisjoint(pairs):
            return
        positions = [(items.index(first), items.index(second)) for first, second in pairs.values()]
        read = Comparisons([groups.id(item) for item in items], positions, judgements, weights, [])
        if not read.weights.any():
            raise InputError("expected an answer from an expert with a weight above 0, found none.")
        matrix = read.pooled(self._pooling)
        for group in set(groups.members[parent]).difference(items):
            words = "this group has no weight. Compare it with another on the Comparisons sheet."
            groups.typed.flag(group, words)
        corners = pairwise.buckley_weights(pairwise.completed(matrix))
        self.weights |= zip(items, pairwise.crisp_weights(corners).tolist(), strict=True)
        self._fuzzy |= zip(items, corners.tolist(), strict=True)
        for row, column in np.argwhere(~np.isnan(matrix[..., 0])).tolist():
            self._entries[items[row], items[column]] = "; ".join(f"{x:.6g}" for x in matrix[row, column])
        ratio = ahp.consistency_ratio(ahp.solve(read.modes(), ahp.METHODS[0])[1], len(items), ahp.INDICES[0])
        self._ratios.append([groups.under(parent), ratio])

    def _basis(self, answers: int) -> str:
        nested = len(self._groups.members) > 1
        if not answers:
            equal = "among groups with the same parent" if nested else "for every group"
            return f"Equal {equal}, since the Comparisons sheet has no answers."
        words = f"From {answers} answer(s) on the Comparisons sheet, with {self._pooling} pooling."
        unjudged = [p for p, rows in self._groups.members.items() if rows[1:] and rows[0] not in self._fuzzy]
        if nested and unjudged and self._typed.sound:
            words += (
                f" Equal under {', '.join(map(self._groups.under, unjudged))}, where no pair is answered."
            )
        return words

    def _give_tables(self, study: Study, always: bool) -> None:
        """Groups that are not siblings have no entry in the pooled matrix."""
        study.table("Consistency", [["Under", "Pooled ratio"], *self._ratios], always)
        if compared := {group: self._groups.id(group) for group in self._fuzzy}:
            weights: list[list[Result]] = [[n, self.weights[g], *self._fuzzy[g]] for g, n in compared.items()]
            matrix = [
                [n, *(self._entries.get((g, other)) for other in compared)] for g, n in compared.items()
            ]
            study.table("GroupWeights", [["Name", "Weight", *"abcd"], *weights], always)
            study.table("PooledMatrix", [["Name", *compared.values()], *matrix], always)


def _importance(study: Study) -> Quantity | None:
    """The scale of the judgements. In a template, the method has already reported a fault in it."""
    try:
        return read_importance_scale(study.given("importance"))
    except InputError as error:
        if not study.withheld:
            study.problem("The scale of importance", error)
    return None
