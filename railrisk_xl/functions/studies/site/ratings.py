"""Typed FF, CS and CP as trapezoids, and the scores that the rules give them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from railrisk_xl.cells.columns import Column, read_column
from railrisk_xl.cells.grid import Grid
from railrisk_xl.cells.rules import INPUTS
from railrisk_xl.cells.values import Result
from railrisk_xl.engine.fuzzy import Floats
from railrisk_xl.errors import InputError
from railrisk_xl.functions.fra.inference import MODEL, Method, infer, quantity_of, read_method
from railrisk_xl.functions.studies.lists import TypedList
from railrisk_xl.functions.studies.study import Study

CORNER_HEADINGS = [f"{variable} {corner}" for variable in INPUTS for corner in "abcd"]


@dataclass(frozen=True)
class Scored:
    """`columns` has FF, CS and CP, and `strengths` is terms by rows. The rest are by the list's rows, for those
    that have a score."""

    columns: list[Column]
    strengths: Floats
    scores: dict[int, float]
    categories: dict[int, Result]
    beliefs: dict[int, Result]


def method_of(study: Study) -> Method:
    return read_method(*(study.given(argument.name) for argument in MODEL))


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
    """A row that cannot be scored has a problem, under the heading of the input at fault."""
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
    scored = Scored(columns, strengths, {}, {}, {})
    for at, score, (category, belief) in zip(good, scores, method.categories(scores), strict=True):
        row = rows[at]
        scored.scores[row], scored.categories[row], scored.beliefs[row] = score, category, belief
    return scored


def score_residuals(
    method: Method, typed: TypedList, headings: Sequence[str], present: Mapping[int, Sequence[Result]]
) -> None:
    """Give "Residual score" and "Residual category". `present` has the twelve corners that an empty cell keeps,
    for each row that is to be scored. A row with nothing under `headings` has no residual risk."""
    rows, found = list(present), Scored([], np.empty(0), {}, {}, {})
    if rows:
        columns = read_ratings(method, typed, rows, headings)
        for number in range(len(method.model.base.inputs)):
            kept = {at: present[row][4 * number : 4 * number + 4] for at, row in enumerate(rows)}
            columns[number] = filled_in(columns[number], kept)  # type: ignore[arg-type]
        found = score_rows(method, typed, rows, headings, columns)
    unchanged = dict.fromkeys(set(typed.rows).difference(typed.filled(*headings)))
    typed.beside("Residual score", unchanged | found.scores)
    typed.beside("Residual category", unchanged | found.categories)
