"""Experts' opinions on FF, CS or CP, pooled by their weights."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from railrisk_xl.cells.grid import paper_table, to_grid
from railrisk_xl.cells.table import Table
from railrisk_xl.cells.values import key_of
from railrisk_xl.errors import InputError
from railrisk_xl.functions.catalogue import CATALOGUE
from railrisk_xl.functions.studies.experts import Panel
from railrisk_xl.functions.studies.site.ratings import Method
from railrisk_xl.functions.studies.study import Study


class Opinions:
    """One sheet of opinions. `rows` has each answered row by the key of its hazard's ID."""

    def __init__(self, study: Study, variable: str, panel: Panel) -> None:
        self._study, self._variable, self._panel = study, variable, panel
        argument, title = f"{variable.lower()}_opinions", f"{variable} opinions"
        self.typed = typed = study.list(argument, title, ["ID"], "abcd", across=True, ignored=["Hazard"])
        self._columns = panel.columns(typed)
        answered = typed.filled(*typed.others) if typed.rows else []
        self.rows = typed.index("ID", "the ID of the hazard that these opinions are about", answered)

    def pooled(self, method: Method, pooling: str) -> dict[str, Sequence[float] | InputError]:
        """Each hazard's trapezoid, by the key of its ID; or the error to show on the Register."""
        typed, variable = self.typed, self._variable
        failed = InputError(f"the opinions cannot be pooled. See the {typed.title} sheet.")
        if not self.rows or typed.whole_problems or not self._panel.typed.sound:
            typed.beside("a", dict.fromkeys(self.rows.values(), failed))
            return dict.fromkeys(self.rows, failed)
        if variable not in method.model.base.inputs:
            for row in self.rows.values():
                typed.flag(row, f"expected no opinions, since the rules have no {variable}.")
            return dict.fromkeys(self.rows, failed)
        answers = [[typed.cell(row, column) for column in self._columns] for row in self.rows.values()]
        weights = [[self._panel.weights[key_of(typed.headings[column])] for column in self._columns]]
        results: list[Any] = CATALOGUE["RR_POOL"].evaluate(answers, weights, self._scale(), pooling)
        found = {}
        for (key, row), corners in zip(self.rows.items(), results, strict=True):
            if isinstance(error := corners[0], InputError):
                typed.flag(row, error, None if error.column is None else self._columns[error.column])
            found[key] = failed if row in typed.problems else corners
        for at, corner in enumerate("abcd"):
            typed.beside(corner, {self.rows[key]: c[at] for key, c in found.items() if isinstance(c, list)})
        return found

    def _scale(self) -> object:
        """This variable's terms alone, so that each opinion is checked against its bounds."""
        table = Table(paper_table(self._study.given("scales"), "depot", "scales"))
        column, wanted = table.column("Variable"), key_of(self._variable)
        rows = [row for row in table.rows([column]) if key_of(table.cell(row, column)) == wanted]
        return to_grid("scale", [list(table.grid.row(row)) for row in (table.header, *rows)])
