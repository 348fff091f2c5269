"""The indices of an evaluation: their groups, their weights, and the votes on each at each site."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from railrisk_xl.cells.quantity import NUMBER, WEIGHT, Quantity
from railrisk_xl.cells.values import Cell, is_blank, key_of, listing
from railrisk_xl.functions.studies.comparisons import read_weights
from railrisk_xl.functions.studies.lists import Hierarchy, Names, TypedList
from railrisk_xl.functions.studies.study import Study

WEIGHT_SOURCES = COMPARED, TYPED = ("comparisons", "typed")
_COUNT = Quantity("a count of votes", low=0)


class Indices(Hierarchy):
    """The argument `indices`. `groups` are the rows that have members, in the list's order, and `leaves` the rest.

    `weights` has each member's weight under either source; "comparisons" keeps the typed ones of the groups that
    are not compared.
    """

    def __init__(self, study: Study, source: str) -> None:
        tied = not study.given("importances").omitted
        columns = ("ID", "Parent", "Name", "Weight", *["Event"] * tied)
        results = (*["Event's importance"] * tied, "From comparisons", "Weight used")
        typed = study.list("indices", "Indices", columns, results)
        super().__init__(typed, typed.index("ID"))
        self.groups = [row for row in self.rows.values() if row in self.members]
        self.leaves = [row for row in self.rows.values() if row not in self.members]
        self.whole, *others = self.members.get(None, [0])
        for row in others:
            typed.flag(row, "give this row a Parent: only one row stands for the whole.", "Parent")
        if self.whole in self.leaves and typed.sound:
            typed.flag(self.whole, "this row stands for the whole. List indices with it as their Parent.")

        given = typed.read_all("Weight", WEIGHT.number, typed.filled("Weight"))
        sets = read_weights(study)
        self.compared = {
            row: weight
            for key, row in self.rows.items()
            if (weight := sets.get(key_of(typed.cell(row, "Parent")), {}).get(key)) is not None
        }
        self.weights = {TYPED: given, COMPARED: given | self.compared}
        typed.beside("From comparisons", {row: self.compared.get(row) for row in typed.rows})
        typed.beside("Weight used", self.weights[source])
        if source == TYPED or not study.withheld:  # else a fault in the comparisons may be why one is missing
            for row, words in self.faults(source).items():
                typed.flag(row, words, "Weight")
        if tied:
            self._tie_to_events(study)

    def faults(self, source: str) -> dict[int, str]:
        """Why that source gives no result, by row. An only member needs no weight."""
        weights, found = self.weights[source], dict[int, str]()
        for group in self.groups:
            members = self.members[group]
            otherwise = "" if source == TYPED else f", or complete the comparisons under {self.id(group)}"
            if len(members) > 1:
                found |= {row: f"type a weight{otherwise}." for row in members if row not in weights}
            if all(weights.get(row) == 0 for row in members):
                found[members[0]] = "expected a weight above 0 in this group, found none."
        return found

    def _tie_to_events(self, study: Study) -> None:
        table = study.list("importances", "Events", ("Event", "Structural importance"), borrowed=True)
        events, found = Names(table, "Event", table.rows, "an event"), dict.fromkeys(self.typed.rows)
        for row, at in self.typed.read_all(
            "Event", events.find, self.typed.filled("Event") if events else ()
        ).items():
            if isinstance(importance := table.cell(at, "Structural importance"), float):
                found[row] = importance
        self.typed.beside("Event's importance", found)


class Votes:
    """The arguments `grades`, `sites`, `votes` and `ballots`.

    `counts` has the votes for each grade, in the order of Grades, by the rows of a site and an index.
    """

    def __init__(self, study: Study, indices: Indices) -> None:
        self._study, self._indices = study, indices
        self.grades = grades = study.list("grades", "Grades", ("Grade", "Score", "Level"), fills=True)
        self.grade_rows = grades.index("Grade", "a grade")
        self.scores = grades.read_all("Score", NUMBER.number)
        grades.names("Level", "a level")
        if len(grades.rows) < 2 and grades.sound:
            grades.flag(None, f"expected two or more grades, found {len(grades.rows)}.")
        self.counts: dict[tuple[int, int], list[float]] = {}
        self._places: dict[tuple[int, int], str] = {}
        votes, ballots = (
            study.list(name, name.title(), ("Site", "ID"), ["Index"], across=True)
            for name in ("votes", "ballots")
        )
        self.sites = study.list("sites", "Sites", ("Site", "Description"))
        self.site_rows = self.sites.index("Site", "a site")
        self._read(votes, partial(self._counted, votes, self._grade_columns(votes)))
        self._check_voters(ballots)
        self._read(ballots, partial(self._cast, ballots))
        for site in self.site_rows.values() if votes.sound and ballots.sound and indices.typed.sound else ():
            if unvoted := [indices.id(row) for row in indices.leaves if (site, row) not in self.counts]:
                self.sites.flag(site, f"this site has no votes for {listing(unvoted)}.")

    def _read(self, typed: TypedList, tally: Callable[[int], list[float]]) -> None:
        indices, answered = self._indices, set(typed.filled(*typed.others))
        labels: dict[int, Any] = {}
        for row in typed.rows:
            site = typed.read(row, "Site", self.site_rows.find)
            index = typed.read(row, "ID", indices.rows.find)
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
            advice = "Move the others back among the shaded ones, or insert empty ones."
            ballots.flag(ballots.header, f"{found} {advice}")
        voters = [[ballots.headings[column]] for column in ballots.others if ballots.filled(column)]
        self._study.table("Voters", [["Expert"], *voters], always=True)

    def _counted(self, votes: TypedList, columns: Mapping[str, int], row: int) -> list[float]:
        def count(cell: Cell) -> float:
            return 0.0 if is_blank(cell) else _COUNT.number(cell)

        return [(key in columns and votes.read(row, columns[key], count)) or 0.0 for key in self.grade_rows]

    def _cast(self, ballots: TypedList, row: int) -> list[float]:
        find = self.grade_rows.find
        cast = [ballots.read(row, at, find) for at in ballots.others if not is_blank(ballots.cell(row, at))]
        return [float(cast.count(grade)) for grade in self.grade_rows.values()]
