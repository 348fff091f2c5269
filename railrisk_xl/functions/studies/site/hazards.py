"""The hazards of a register: their groups, their ratings and their own scores."""

from collections import Counter
from collections.abc import Mapping

import numpy as np

from railrisk_xl.cells.rules import INPUTS
from railrisk_xl.cells.values import Cell, Result, grouped, is_blank, key_of
from railrisk_xl.engine.fuzzy import Floats
from railrisk_xl.errors import InputError
from railrisk_xl.functions.catalogue import CATALOGUE
from railrisk_xl.functions.fra.inference import Method
from railrisk_xl.functions.studies.site.groups import Groups, index_ids
from railrisk_xl.functions.studies.site.matrix import Matrix
from railrisk_xl.functions.studies.site.ratings import (
    CAUTION,
    Opinions,
    Risk,
    filled_in,
    read_ratings,
    score_residuals,
    score_rows,
)
from railrisk_xl.functions.studies.study import Study

_RESIDUALS = [f"Residual {variable}" for variable in INPUTS]
_RESULTS = ("Score", "Category", "Belief", "Contribution", "Residual score", "Residual category", CAUTION)


class Hazards:
    """A hazard is known by its row. `corners` has the twelve of FF, CS and CP for each that has a score.

    `cells` has the matrix's own cell where the category is another, and `disputes` each expert's category where they
    differ. `cautions` says both in words.
    """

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
        self.strengths: Floats = np.empty(0)
        self.risks: dict[int, Risk] = {}
        self.corners: dict[int, list[Result]] = {}
        self.cells: dict[int, str] = {}
        self.disputes: dict[int, dict[str, str]] = {}
        self.cautions: dict[int, str] = {}
        self._ranks: dict[Result, int] = {}
        self.typed.beside(CAUTION, dict.fromkeys(self.typed.rows))

    def place_in(self, groups: Groups) -> None:
        typed = self.typed
        for key in groups.rows.keys() & self.rows.keys():
            typed.flag(self.rows[key], "a group has this ID too. Give the hazard another.", "ID")
        self.groups = typed.read_all("Group", groups.rows.find)
        if not typed.whole_problems:
            groups.count(Counter(self.groups.values()))

    def score(self, method: Method, opinions: Mapping[str, Opinions], pooling: str) -> None:
        typed, rows = self.typed, self.typed.rows
        for sheet in opinions.values():
            for key in sheet.rows.keys() - self.rows.keys() if not typed.whole_problems else ():
                name = sheet.typed.text(sheet.rows[key], "ID")
                sheet.typed.flag(sheet.rows[key], f'no hazard on the Register has the ID "{name}".', "ID")
        if not rows:
            return
        columns = read_ratings(method, typed, rows, INPUTS)
        positions = {row: at for at, row in enumerate(rows)}
        for number, (variable, sheet) in enumerate(opinions.items()):
            pooled = sheet.pooled(method, pooling)
            values = {positions[self.rows[key]]: value for key, value in pooled.items() if key in self.rows}
            both = f"it is given both here and on the {sheet.typed.title} sheet. Clear one of them."
            for at in values:
                if not columns[number].blank[at]:
                    columns[number].errors[at] = InputError(both, variable, at, 0)
            columns[number] = filled_in(columns[number], values)
        self.strengths, self.risks, matrix, self.cells = score_rows(method, typed, rows, INPUTS, columns)
        corners = np.hstack([column.values for column in columns[: len(method.model.base.inputs)]]).tolist()
        self.corners = {row: corners[positions[row]] for row in self.risks}
        typed.beside_each(_RESULTS[:3], self.risks)
        levels = method.model.base.output
        self._ranks = {levels.terms[term]: rank for rank, term in enumerate(levels.ascending)}
        self._find_disputes(method, matrix, opinions, positions)
        self._caution(score_residuals(method, typed, _RESIDUALS, self.corners))

    def rank(self, category: Result) -> int:
        """The worse the category, the higher."""
        return self._ranks.get(category, -1) if isinstance(category, str) else -1

    def category(self, row: int) -> Result:
        """The worse of the score's category and the matrix's own cell."""
        own = self.risks[row].category
        return max(own, self.cells[row], key=self.rank) if row in self.cells else own

    def worst(self) -> int | None:
        """The first with the highest score in the worst category. Scores that differ only in their last digits tie."""
        return max(
            self.risks,
            key=lambda row: (self.rank(self.category(row)), round(self.risks[row].score, 9)),
            default=None,
        )

    def _find_disputes(
        self, method: Method, matrix: Matrix, opinions: Mapping[str, Opinions], positions: Mapping[int, int]
    ) -> None:
        scored = {key: positions[row] for key, row in self.rows.items() if row in self.risks}
        answers: dict[str, dict[str, dict[int, int]]] = {}
        for variable, sheet in opinions.items():
            for expert, terms in sheet.terms(method).items():
                answers.setdefault(expert, {})[variable] = {
                    scored[k]: t for k, t in terms.items() if k in scored
                }
        self.disputes = {self.typed.rows[at]: views for at, views in matrix.disputes(answers).items()}

    def _caution(self, residuals: Mapping[int, str]) -> None:
        self.cautions = {row: f"Matrix cell: {cell}." for row, cell in self.cells.items()}
        for row, views in self.disputes.items():
            sides = sorted(grouped(views, views.__getitem__).items(), key=lambda side: -self.rank(side[0]))
            words = "; ".join(f"{category} ({', '.join(experts)})" for category, experts in sides)
            self.cautions[row] = f"{self.cautions.get(row, '')} Experts differ: {words}.".lstrip()
        shown: dict[int, Result] = {**dict.fromkeys(self.typed.rows), **self.cautions}
        shown |= {row: f"{self.cautions.get(row, '')} {words}".lstrip() for row, words in residuals.items()}
        self.typed.beside(CAUTION, shown)


def explain(study: Study, method: Method | None, hazards: Hazards, chosen: Cell) -> None:
    """How the chosen hazard, or else the worst, gets its score. It is shown whatever is wrong with the others."""
    typed, row = hazards.typed, hazards.worst() if is_blank(chosen) else hazards.rows.get(key_of(chosen))
    if row is None:
        words = "No hazard has a score yet." if is_blank(chosen) else "No hazard on the Register has this ID."
        return study.fact("ExplainHazard", words, always=True)
    study.fact("ExplainHazard", f"{typed.text(row, 'ID')}  {typed.text(row, 'Hazard')}", always=True)
    if row in typed.problems:
        study.fact("ExplainProblem", typed.problems[row].words, always=True)
    elif row in hazards.cautions:
        study.fact("ExplainProblem", hazards.cautions[row], always=True)
    if method is None or row not in hazards.corners:
        return None
    (score, category, _), scale = hazards.risks[row], method.model.base.output
    study.fact("ExplainScore", score, always=True)
    study.fact("ExplainCategory", category, always=True)
    beliefs = zip(scale.terms, scale.membership(np.array([score]))[:, 0].tolist(), strict=True)
    words = "   ".join(f"{term} {belief:.0%}" for term, belief in beliefs if belief > 0)
    study.fact("ExplainBeliefs", words, always=True)
    inputs = [hazards.corners[row][4 * at : 4 * at + 4] for at in range(len(INPUTS))]
    table: list[list[Result]] = [[name, *corners] for name, corners in zip(INPUTS, inputs, strict=True)]
    study.table("ExplainInputs", [["Input", *"abcd"], *table], always=True)
    values = ([corners] if corners else None for corners in inputs)
    headings, *fired = CATALOGUE["FRA_EXPLAIN"].evaluate(*values, study.given("scales"), study.given("rules"))
    if len(fired) > (room := study.room("FiredRules", len(fired))):
        study.fact("FiredNote", f"{len(fired)} rules fire, and the strongest {room} are shown.", always=True)
    return study.table("FiredRules", [headings, *fired[:room]], always=True)
