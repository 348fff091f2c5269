"""The hazards of a register: their groups, their ratings and their own scores."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping

import numpy as np

from railrisk_xl.cells.rules import INPUTS
from railrisk_xl.cells.values import Cell, Result, key_of
from railrisk_xl.errors import InputError
from railrisk_xl.functions.studies.site.groups import Groups, index_ids
from railrisk_xl.functions.studies.site.opinions import Opinions
from railrisk_xl.functions.studies.site.ratings import (
    Method,
    Scored,
    filled_in,
    read_ratings,
    score_residuals,
    score_rows,
)
from railrisk_xl.functions.studies.study import Study

_RESIDUALS = [f"Residual {variable}" for variable in INPUTS]
_RESULTS = ("Score", "Category", "Belief", "Contribution", "Residual score", "Residual category")


class Hazards:
    """A hazard is known by its row. `corners` has the twelve of FF, CS and CP for each that has a score."""

    def __init__(self, study: Study) -> None:
        columns = [
            "ID",
            "Hazard",
            "Group",
            *INPUTS,
            *([] if study.given("residuals").omitted else _RESIDUALS),
        ]
        self.typed = study.list(["hazards", "residuals"], "Register", columns, _RESULTS)
        self.rows = index_ids(self.typed, "Hazard")
        self.groups: dict[int, int] = {}
        self.scored = Scored([], np.empty(0), {}, {}, {})
        self.corners: dict[int, list[Result]] = {}

    def place_in(self, groups: Groups) -> None:
        typed, cells = self.typed, self.typed.column("Group")
        for key in groups.rows.keys() & self.rows.keys():
            typed.flag(self.rows[key], "a group has this ID too. Give the hazard another.", "ID")
        # A register repeats its groups, so each is looked up once. TRUE equals 1, so the kind is in the key.
        known: dict[tuple[Cell, type], int | InputError] = {}
        for row in typed.rows:
            if (cell := (cells[row], type(cells[row]))) not in known:
                try:
                    known[cell] = groups.find(cells[row])
                except InputError as error:
                    known[cell] = error
            if isinstance(group := known[cell], InputError):
                typed.flag(row, group, "Group")
            else:
                self.groups[row] = group
        if not typed.whole_problems:
            groups.count(Counter(self.groups.values()))

    def score(self, method: Method, opinions: Mapping[str, Opinions], pooling: str) -> None:
        typed, rows = self.typed, self.typed.rows
        for sheet in opinions.values():
            for key in sheet.rows.keys() - self.rows.keys() if not typed.whole_problems else ():
                row = sheet.rows[key]
                sheet.typed.flag(
                    row, f'no hazard on the Register has the ID "{sheet.typed.text(row, "ID")}".', "ID"
                )
        if not rows:
            return
        columns, positions = (
            read_ratings(method, typed, rows, INPUTS),
            {row: at for at, row in enumerate(rows)},
        )
        for number, (variable, sheet) in enumerate(opinions.items()):
            pooled = sheet.pooled(method, pooling)
            values = {positions[self.rows[key]]: value for key, value in pooled.items() if key in self.rows}
            both = f"it is given both here and on the {sheet.typed.title} sheet. Clear one of them."
            for at in values:
                if not columns[number].blank[at]:
                    columns[number].errors[at] = InputError(both, variable, at, 0)
            columns[number] = filled_in(columns[number], values)
        self.scored = scored = score_rows(method, typed, rows, INPUTS, columns)
        corners = np.hstack([column.values for column in columns[: len(method.model.base.inputs)]]).tolist()
        self.corners = {row: corners[positions[row]] for row in scored.scores}
        typed.beside("Score", scored.scores)
        typed.beside("Category", scored.categories)
        typed.beside("Belief", scored.beliefs)
        changed = {row: self.corners[row] for row in typed.filled(*_RESIDUALS) if row in self.corners}
        score_residuals(method, typed, _RESIDUALS, changed)

    def find(self, cell: Cell) -> int | None:
        return self.rows.get(key_of(cell))

    def highest(self) -> int | None:
        """The first of those with the highest score. Scores that differ only in their last digits tie."""
        scores = self.scored.scores
        return max(scores, key=lambda row: round(scores[row], 9), default=None)
