"""The groups of hazards, each under the site or under another group."""

from __future__ import annotations

from collections.abc import Mapping

from railrisk_xl.cells.values import Cell, error_code, key_of, path_of, read_name, unexpected, unknown
from railrisk_xl.engine.hierarchy import find_loop
from railrisk_xl.errors import InputError
from railrisk_xl.functions.studies.lists import Quote, TypedList
from railrisk_xl.functions.studies.site import SITE
from railrisk_xl.functions.studies.study import Study

RESULTS = ("Hazards", "Score", "Category", "Belief", "Weight", "Contribution")


class Groups:
    """A group is known by its row, and the site by None. `parents` lacks the groups whose parent is at fault."""

    def __init__(self, study: Study) -> None:
        columns = ("ID", "Name") if study.given("parents").omitted else ("ID", "Name", "Parent")
        self.typed = typed = study.list(["groups", "parents"], "Groups", columns, RESULTS)
        self.rows = index_ids(typed, "Name")
        self.parents: dict[int, int | None] = dict.fromkeys(self.rows.values())
        for row in set(typed.filled("Parent")).intersection(self.parents):
            self.parents[row] = typed.read(row, "Parent", self.find)
            if self.parents[row] is None:
                del self.parents[row]
        while loop := find_loop([self.parents.get(row) for row in range(typed.height)]):
            words = f"the parents form a loop: {path_of([self.id(row) for row in loop])}."
            for row in set(loop):
                typed.flag(row, words, "Parent")
                del self.parents[row]
        self.members: dict[int | None, list[int]] = {}
        for row, parent in self.parents.items():
            self.members.setdefault(parent, []).append(row)

    def find(self, cell: Cell) -> int:
        """The group that a cell names."""
        key = key_of(read_name(cell, "the ID of a group on the Groups sheet"))
        if key in self.rows:
            return self.rows[key]
        if not self.rows:
            raise InputError(f'"{read_name(cell)}" is not an ID on the Groups sheet. Add it there.')
        raise unknown(cell, "an ID on the Groups sheet", map(self.id, self.rows.values()))

    def id(self, group: int | None) -> str:
        return SITE if group is None else self.typed.text(group, "ID")

    def label(self, group: int) -> Quote:
        return self.typed.quote(group, "Name", self.id(group))

    def count(self, hazards: Mapping[int, int]) -> None:
        """Check that each group has hazards or subgroups, given the number of its own hazards, and show its total."""
        totals = dict.fromkeys(self.rows.values(), 0)
        named = set(map(key_of, (self.typed.cell(row, "Parent") for row in totals)))
        for group in totals:
            own = hazards.get(group, 0)
            if own and group in self.members:
                words = (
                    f"this group has {own} hazard(s) as well as subgroups. Move the hazards into a subgroup."
                )
                self.typed.flag(group, words)
            elif not own and key_of(self.id(group)) not in named:
                self.typed.flag(
                    group, "no hazard on the Register is in this group. Add one, or clear this row."
                )
            above: int | None = group
            while above is not None:
                totals[above] += own
                above = self.parents.get(above)
        self.typed.beside("Hazards", totals)


def index_ids(typed: TypedList, described_by: str) -> dict[str, int]:
    """The rows of hazards or groups by their IDs, which the site's own may not be among."""
    rows = typed.index("ID")
    if SITE in rows:
        typed.flag(rows[SITE], f'"{SITE}" stands for the whole site. Choose another ID.', "ID")
    names = typed.column(described_by)
    for row in typed.rows:
        if error_code(names[row]) and not isinstance(names[row], str):
            typed.flag(row, unexpected(names[row], "text"), described_by)
    return rows
