"""The indices of an evaluation: their groups, and their weights as typed and as compared."""

from __future__ import annotations

from railrisk_xl.cells.quantity import WEIGHT
from railrisk_xl.cells.values import Result, is_blank, key_of, path_of, unknown
from railrisk_xl.engine.hierarchy import find_loop
from railrisk_xl.functions.studies.comparisons import read_weights
from railrisk_xl.functions.studies.lists import Quote
from railrisk_xl.functions.studies.study import Study

WEIGHT_SOURCES = COMPARED, TYPED = ("comparisons", "typed")


class Indices:
    """The argument `indices`. An index or a group is known by its row.

    `rows` has them by the key of their IDs, and `members` has each group's. `weights` has each member's weight
    under either source; "comparisons" keeps the typed ones of the groups that are not compared.
    """

    def __init__(self, study: Study, source: str) -> None:
        tied = not study.given("importances").omitted
        self.typed = typed = study.list(
            "indices",
            "Indices",
            ("ID", "Parent", "Name", "Weight", *["Event"] * tied),
            (*["Event's importance"] * tied, "From comparisons", "Weight used"),
        )
        self.rows = typed.index("ID")
        self.parents = self._read_parents()
        self.members: dict[int, list[int]] = {row: [] for row in self.rows.values()}
        for row, parent in self.parents.items():
            self.members[parent].append(row)
        self.leaves = [row for row, members in self.members.items() if not members]
        self.members = {row: members for row, members in self.members.items() if members}
        self.whole = self._find_whole()

        read = {row: typed.read(row, "Weight", WEIGHT.number) for row in typed.filled("Weight")}
        given = {row: weight for row, weight in read.items() if weight is not None}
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

    def id(self, row: int) -> str:
        return self.typed.text(row, "ID")

    def label(self, row: int) -> Quote:
        return self.typed.quote(row, "Name", self.id(row))

    def faults(self, source: str) -> dict[int, str]:
        """Why that source gives no result, by row. An only member needs no weight."""
        weights, found = self.weights[source], dict[int, str]()
        for group, members in self.members.items():
            otherwise = "" if source == TYPED else f", or complete the comparisons under {self.id(group)}"
            if len(members) > 1:
                found |= {row: f"type a weight{otherwise}." for row in members if row not in weights}
            if all(weights.get(row) == 0 for row in members):
                found[members[0]] = "expected a weight above 0 in this group, found none."
        return found

    def _read_parents(self) -> dict[int, int]:
        typed, parents = self.typed, {}
        rows = list(self.rows.values())
        for row in rows:
            if key_of(parent := typed.cell(row, "Parent")) in self.rows:
                parents[row] = self.rows[key_of(parent)]
            elif not is_blank(parent):
                typed.flag(row, unknown(parent, "an ID in this list", map(self.id, rows)), "Parent")
        if loop := find_loop([parents.get(row) for row in range(typed.height)]):
            typed.flag(loop[0], f"the parents form a loop: {path_of(list(map(self.id, loop)))}.", "Parent")
        return parents

    def _find_whole(self) -> int:
        whole, *others = [row for row in self.rows.values() if is_blank(self.typed.cell(row, "Parent"))] or [
            0
        ]
        for row in others:
            self.typed.flag(row, "give this row a Parent: only one row stands for the whole.", "Parent")
        if whole and whole not in self.members and self.typed.sound:
            self.typed.flag(whole, "this row stands for the whole. List indices with it as their Parent.")
        return whole

    def _tie_to_events(self, study: Study) -> None:
        table = study.list("importances", "Importances", ("Event", "Structural importance"), borrowed=True)
        events = {key_of(table.cell(row, "Event")): row for row in table.rows}
        found: dict[int, Result] = dict.fromkeys(self.typed.rows)
        for row in self.typed.filled("Event") if events else ():
            if (at := events.get(key_of(event := self.typed.cell(row, "Event")))) is None:
                names = (table.text(other, "Event") for other in table.rows)
                self.typed.flag(row, unknown(event, "on the Events sheet", names), "Event")
            elif isinstance(importance := table.cell(at, "Structural importance"), float):
                found[row] = importance
        self.typed.beside("Event's importance", found)
