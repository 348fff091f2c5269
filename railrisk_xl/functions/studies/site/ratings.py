"""FF, CS and CP as trapezoids, typed or pooled from experts' opinions, and the scores that the rules give them."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from railrisk_xl.cells.columns import Column, read_column
from railrisk_xl.cells.grid import Grid
from railrisk_xl.cells.rules import INPUTS
from railrisk_xl.cells.table import Table
from railrisk_xl.cells.values import Result
from railrisk_xl.engine.fuzzy import Floats
from railrisk_xl.errors import InputError
from railrisk_xl.functions.fra.inference import MODEL, Method, infer, quantity_of
from railrisk_xl.functions.studies.experts import Panel
from railrisk_xl.functions.studies.lists import TypedList
from railrisk_xl.functions.studies.site.matrix import Matrix, terms_of
from railrisk_xl.functions.studies.study import Study
from railrisk_xl.functions.values import pool

CORNER_HEADINGS = [f"{variable} {corner}" for variable in INPUTS for corner in "abcd"]
CAUTION = "Caution"


class Risk(NamedTuple):
    score: float
    category: Result
    belief: Result


class Scored(NamedTuple):
    """`strengths` are terms by rows. `cells` has the matrix's own cell, for the rows whose category is another."""

    strengths: Floats
    risks: dict[int, Risk]
    matrix: Matrix
    cells: dict[int, str]


def model_of(study: Study) -> list[Grid]:
    return [study.given(argument.name) for argument in MODEL]


def hazards_of(study: Study) -> list[tuple[Any, ...]]:
    """Each hazard in the argument `register`, which is the table RiskTree: its ID, then its twelve corners."""
    if study.given("register").omitted:
        return []
    tree = Table(study.given("register"))
    columns = [tree.column(heading) for heading in ("ID", *CORNER_HEADINGS)]
    rows = list(zip(*map(tree.grid.column, columns), strict=True))
    return [rows[row] for row in tree.rows(columns[1:2])]


def inputs_of(corners: Sequence[Sequence[Any]]) -> list[Grid]:
    """The arguments FF, CS and CP, from each hazard's twelve corners."""
    return [
        Grid(name, [x for row in corners for x in row[4 * at : 4 * at + 4]], 4)
        for at, name in enumerate(INPUTS)
    ]


def read_ratings(
    method: Method, typed: TypedList, rows: Sequence[int], headings: Sequence[str]
) -> list[Column]:
    """FF, CS and CP of these rows, from under these headings."""
    columns = zip(INPUTS, map(typed.column, headings), strict=True)
    return [
        read_column(Grid(variable, [cells[row] for row in rows]), quantity_of(method.model, variable))
        for variable, cells in columns
    ]


def filled_in(column: Column, values: Mapping[int, Sequence[float] | InputError]) -> Column:
    """The column with these values, by position, where it is blank."""
    filled = replace(column, values=column.values.copy(), blank=column.blank.copy(), errors={**column.errors})
    for at, value in values.items():
        if column.blank[at]:
            filled.blank[at] = False
            if isinstance(value, InputError):
                filled.errors[at] = value.at(column.name, at, 0)
            else:
                filled.values[at] = value
    return filled


def score_rows(
    method: Method, typed: TypedList, rows: Sequence[int], headings: Sequence[str], columns: list[Column]
) -> Scored:
    """A row that gets no risk has a problem, at the input at fault."""
    base = method.model.base
    batch, strengths = infer(method.model, columns, INPUTS)
    for at in np.flatnonzero(batch.blank).tolist():
        typed.flag(rows[at], f"give {', '.join(list(base.inputs)[:-1])} and {list(base.inputs)[-1]}.")
    under = dict(zip(INPUTS, headings, strict=True))
    for at, error in batch.errors.items():
        if error.column is not None:
            typed.flag(rows[at], error, under[error.argument or INPUTS[0]])
        else:
            lead = "" if tuple(headings) == INPUTS else "for its residual score, "
            typed.flag(rows[at], lead + error.problem)
    good = np.flatnonzero(batch.good).tolist()
    scores = method.scores(strengths[:, good]).tolist() if good else []
    found = zip(good, scores, method.categories(scores), strict=True)
    risks = {rows[at]: Risk(score, *category) for at, score, category in found}
    matrix = Matrix(base, columns)
    cells = zip(rows, matrix.cells(), strict=True)
    differing = {row: cell for row, cell in cells if row in risks and cell != risks[row].category}
    return Scored(strengths, risks, matrix, differing)


def score_residuals(
    method: Method, typed: TypedList, headings: Sequence[str], present: Mapping[int, Sequence[Any]]
) -> dict[int, str]:
    """Give "Residual score" and "Residual category", and return a caution for each row whose matrix cell differs.

    `present` has the twelve corners that an empty cell keeps, for each row that can be scored. A row with nothing
    under `headings` has no residual risk.
    """
    changed, cells = typed.filled(*headings), dict[int, str]()
    found: dict[int, Sequence[Result]] = dict.fromkeys(set(typed.rows).difference(changed), (None, None))
    if rows := [row for row in changed if row in present]:
        columns = read_ratings(method, typed, rows, headings)
        for number in range(len(method.model.base.inputs)):
            kept = {at: present[row][4 * number : 4 * number + 4] for at, row in enumerate(rows)}
            columns[number] = filled_in(columns[number], kept)
        _, risks, _, cells = score_rows(method, typed, rows, headings, columns)
        found |= risks
    typed.beside_each(("Residual score", "Residual category"), found)
    return {row: f"Residual matrix cell: {cell}." for row, cell in cells.items()}


class Opinions:
    """One sheet of opinions. `rows` has each answered row by the key of its hazard's ID."""

    def __init__(self, study: Study, variable: str, panel: Panel) -> None:
        self._variable, self._panel = variable, panel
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
        answers = [typed.cell(row, column) for row in self.rows.values() for column in self._columns]
        columns, weights = list(self._columns), np.array(list(self._columns.values()))
        quantity = method.model.variables[variable].quantity
        results: list[Any] = pool(Grid("opinions", answers, len(columns)), quantity, weights, pooling)
        found = {}
        for (key, row), corners in zip(self.rows.items(), results, strict=True):
            if isinstance(error := corners[0], InputError):
                typed.flag(row, error, None if error.column is None else columns[error.column])
            found[key] = failed if row in typed.problems else corners
        typed.beside_each("abcd", {self.rows[key]: c for key, c in found.items() if isinstance(c, list)})
        return found

    def terms(self, method: Method) -> dict[str, dict[str, int]]:
        """The term of each opinion that counts, by its expert's code and the key of the hazard's ID."""
        variable, found = method.model.variables.get(self._variable), {}
        for column, weight in self._columns.items():
            if weight and variable and self._variable in method.model.base.inputs and self.rows:
                cells = self.typed.column(column)
                read = read_column(
                    Grid("opinions", [cells[row] for row in self.rows.values()]), variable.quantity
                )
                given = zip(
                    self.rows, terms_of(variable.scale, read.values).tolist(), read.blank, strict=True
                )
                found[self.typed.headings[column].upper()] = {
                    key: term for key, term, blank in given if not blank
                }
        return found
