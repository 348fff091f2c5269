"""The votes on each index at each site, from rows of counts and from each expert's ballot."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from railrisk_xl.cells.quantity import NUMBER, Quantity
from railrisk_xl.cells.values import Cell, is_blank, key_of, listing, read_name, text_of, unknown
from railrisk_xl.functions.studies.indices import Indices
from railrisk_xl.functions.studies.lists import TypedList
from railrisk_xl.functions.studies.study import Study

_COUNT = Quantity("a count of votes", low=0)


class Votes:
    """The arguments `grades`, `sites`, `votes` and `ballots`.

    `counts` has the votes for each grade, in the order of Grades, by the rows of a site and an index.
    """

    def __init__(self, study: Study, indices: Indices) -> None:
        self._study, self._indices = study, indices
        self.grades = grades = study.list("grades", "Grades", ("Grade", "Score", "Level"), fills=True)
        self.grade_rows = grades.index("Grade", "a grade")
        for row in grades.rows:
            grades.read(row, "Score", NUMBER.number)
            grades.read(row, "Level", lambda cell: read_name(cell, "a level"))
        if len(grades.rows) < 2 and grades.sound:
            grades.flag(None, f"expected two or more grades, found {len(grades.rows)}.")
        self.counts: dict[tuple[int, int], list[float]] = {}
        self._places: dict[tuple[int, int], str] = {}
        votes, ballots = (
            study.list(name, name.title(), ("Site", "ID"), ["Index"], across=True)
            for name in ("votes", "ballots")
        )
        self.sites = study.list("sites", "Sites", ("Site", "Description"))
        self.site_rows = self.sites.index("Site", "a name")
        self._read(votes, partial(self._counted, votes, self._grade_columns(votes)))
        self._check_voters(ballots)
        self._read(ballots, partial(self._cast, ballots))
        for site in self.site_rows.values() if votes.sound and ballots.sound and indices.typed.sound else ():
            if unvoted := [indices.id(row) for row in indices.leaves if (site, row) not in self.counts]:
                self.sites.flag(site, f"this site has no votes for {listing(unvoted)}.")

    def _read(self, typed: TypedList, tally: Callable[[int], list[float]]) -> None:
        indices, answered = self._indices, set(typed.filled(*typed.others))
        find_site = partial(find_row, self.sites, "Site", self.site_rows, "a site")
        find_index = partial(find_row, indices.typed, "ID", indices.rows, "an ID")
        labels: dict[int, Any] = {}
        for row in typed.rows:
            site, index = typed.read(row, "Site", find_site), typed.read(row, "ID", find_index)
            labels[row] = None if index is None else indices.label(index)
            if site is None or index is None or row not in answered:
                continue
            if index in indices.members:
                typed.flag(row, "this is a group. Vote on its indices.", "ID")
            elif place := self._places.get((site, index)):
                typed.flag(row, f"this index already has votes at this site, in {place}.", "ID")
            else:
                self._places[site, index] = f"row {typed.row_number(row)} of {typed.title}"
                self.counts[site, index] = counts = tally(row)
                if not any(counts) and not typed.whole_problems and self.grades.sound:
                    typed.flag(row, "expected at least one vote, found that they total 0.")
        typed.beside("Index", labels)

    def _grade_columns(self, votes: TypedList) -> dict[str, int]:
        """A column of counts belongs to the grade in its heading, wherever either stands."""
        columns: dict[str, int] = {}
        for column in votes.others:
            heading = votes.headings[column]
            if key_of(heading) in self.grade_rows:
                if columns.setdefault(key_of(heading), column) != column:
                    votes.flag(votes.header, f'two columns are headed "{heading}".', column)
            elif any(votes.cell(row, column) != 0 for row in votes.filled(column)):
                words = f'the column headed "{heading}" has votes but is not a grade on the Grades sheet.'
                votes.flag(votes.header, words, column)
        for key, row in self.grade_rows.items():
            if votes.rows and key not in columns:
                name = self.grades.text(row, "Grade")
                self.grades.flag(row, f'head a column on the Votes sheet "{name}".', "Grade")
        return columns

    def _check_voters(self, ballots: TypedList) -> None:
        """A column that has left the list would take its ballots with it."""
        if ballots.rows and len(ballots.others) < (room := self._study.room("Voters", 0)):
            found = f"expected {room} columns for the experts, found {len(ballots.others)}."
            ballots.flag(
                ballots.header, f"{found} Move the others back among the shaded ones, or insert empty ones."
            )
        voters = [[ballots.headings[column]] for column in ballots.others if ballots.filled(column)]
        self._study.table("Voters", [["Expert"], *voters], always=True)

    def _counted(self, votes: TypedList, columns: Mapping[str, int], row: int) -> list[float]:
        def count(cell: Cell) -> float:
            return 0.0 if is_blank(cell) else _COUNT.number(cell)

        return [(key in columns and votes.read(row, columns[key], count)) or 0.0 for key in self.grade_rows]

    def _cast(self, ballots: TypedList, row: int) -> list[float]:
        find = partial(find_row, self.grades, "Grade", self.grade_rows, "one of the grades")
        cast = [ballots.read(row, at, find) for at in ballots.others if not is_blank(ballots.cell(row, at))]
        return [float(cast.count(grade)) for grade in self.grade_rows.values()]


def find_row(typed: TypedList, heading: str, rows: Mapping[str, int], noun: str, cell: Cell) -> int:
    """The row of another list that a cell names. `rows` has them by key."""
    noun = f"{noun} on the {typed.title} sheet"
    if (row := rows.get(key_of(read_name(cell, noun)))) is None:
        raise unknown(
            cell, noun, [text_of(typed.cell(at, heading)) for at in rows.values()] or ["(none is listed)"]
        )
    return row
