"""Experts' answers in the matrix's own words. Words have no mean, so the worst class counts."""

import re
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from itertools import chain, product
from typing import NamedTuple, TypeAlias

from railrisk_xl.cells.grid import read_choice
from railrisk_xl.cells.values import Cell, listing, text_of
from railrisk_xl.errors import InputError
from railrisk_xl.functions.studies.experts import Panel
from railrisk_xl.functions.studies.lists import Names
from railrisk_xl.functions.studies.safetycase.matrix import Matrix, Rating, RiskClass
from railrisk_xl.functions.studies.study import Study

RATINGS = ("Frequency", "Severity", "Residual frequency", "Residual severity")
# The positions of the words that each expert gave. What the log or the model says is under AGREED.
Answers: TypeAlias = Mapping[str, Sequence[int]]
AGREED = ""


class Judged(NamedTuple):
    """The rating that counts. Where the answers give several classes, `dispute` says who gives which."""

    rating: Rating | None
    dispute: str = ""


def reader_of(matrix: Matrix, rating: str) -> Callable[[Cell], int]:
    return matrix.frequency if rating in RATINGS[::2] else matrix.severity


class Opinions:
    """The arguments `opinions` and `experts`. An expert whose weight is 0 is left out."""

    def __init__(self, study: Study) -> None:
        self._panel = Panel(study)
        self.typed = study.list("opinions", "Opinions", ("ID", "Rating"), across=True, ignored=["Hazard"])
        self._experts = self._panel.columns(self.typed)

    def answers(self, matrix: Matrix, hazards: Names) -> dict[tuple[int, str], Answers | None]:
        """By the hazard's row and the rating. None where they have a problem."""
        typed = self.typed
        rows = typed.filled(*typed.others) if typed.rows else []
        about = typed.read_all("ID", hazards.find, rows)
        ratings = typed.read_all("Rating", partial(read_choice, options=RATINGS), rows)
        seen: dict[tuple[int, str], int] = {}
        for row in (row for row in rows if row in about and row in ratings):
            typed.once(seen, (about[row], ratings[row]), row, f"{ratings[row]} of {typed.text(row, 'ID')}")
        given: dict[int, dict[str, Sequence[int]]] = {row: {} for row in seen.values()}
        for column, weight in self._experts.items():
            answered = [row for row in typed.filled(column) if row in given]
            for rating in RATINGS:
                reader = partial(words_of, reader_of(matrix, rating))
                found = typed.read_all(
                    typed.headings[column], reader, (r for r in answered if ratings[r] == rating)
                )
                for row, words in found.items() if weight else ():
                    given[row][typed.headings[column]] = words
        usable = self._panel.typed.sound
        return {
            key: given[row] if usable and row not in typed.problems else None for key, row in seen.items()
        }


def words_of(read: Callable[[Cell], int], cell: Cell) -> list[int]:
    """One word, or those that an expert cannot choose between, such as "Remote to Occasional"."""
    try:
        return [read(cell)]
    except InputError:
        if len(parts := re.split(r";| to | or ", text_of(cell))) == 1:
            raise
    return list(map(read, parts))


def judge(matrix: Matrix, frequencies: Answers, severities: Answers) -> Judged:
    """Each expert's frequency goes with their own severity. One who gave only half takes every other half given."""
    if not frequencies or not severities:
        return Judged(None)
    if AGREED in frequencies and AGREED in severities:
        return Judged(Rating(frequencies[AGREED][0], severities[AGREED][0]))
    givers: dict[RiskClass, dict[str, None]] = {}
    ratings = []
    for expert in (name for name in {**frequencies, **severities} if name != AGREED):
        words = (side.get(expert) or list(chain(*side.values())) for side in (frequencies, severities))
        for rating in map(Rating._make, product(*words)):
            ratings.append(rating)
            givers.setdefault(matrix.class_of(rating), {})[expert] = None
    worst = max(ratings, key=matrix.gravity)
    if len(givers) == 1:
        return Judged(worst)
    said = (f"{one.name} ({listing(sorted(givers[one]), 4)})" for one in sorted(givers, reverse=True))
    return Judged(worst, ", ".join(said))
