"""What differs between one site's workbook and another's."""

from __future__ import annotations

import dataclasses
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from railrisk_xl.cases import case_table
from railrisk_xl.functions.decisions.alarp import DISCOUNT, DISPROPORTION
from railrisk_xl.workbooks.legacy.kept import Columns
from railrisk_xl.workbooks.legacy.sheet import Value

Record: TypeAlias = dict[str, Value]

PAPER = "An, Chen and Baker (2011), doi:10.1016/j.ins.2011.04.051"
INPUTS = ("FF", "CS", "CP")
CORNERS = ("a", "b", "c", "d")


@dataclass(frozen=True)
class Room:
    """How many of each thing the workbook holds. `terms` is for each scale."""

    hazards: int
    groups: int
    experts: int
    terms: int
    measures: int = 2

    def __post_init__(self) -> None:
        if min(self.hazards, self.groups, self.experts, self.measures) < 2:
            raise ValueError("a workbook needs room for at least two hazards, groups, experts and measures")

    @property
    def pairs(self) -> int:
        return max(2, self.groups * (self.groups - 1) // 2)

    @property
    def expert_codes(self) -> list[str]:
        return [f"E{number}" for number in range(1, self.experts + 1)]


@dataclass(frozen=True)
class Appraisal:
    """The measures, and the settings by which they are judged. `source` says where the figures come from."""

    measures: Sequence[Record] = ()
    price: float | None = None
    discount: float = DISCOUNT
    disproportion: float = DISPROPORTION
    source: Value = None


@dataclass(frozen=True)
class Method:
    """`ranks` has the user's own scale of FF or CS, with each rank's word if it has one.

    With ranks, or without CP, the supplied rules do not apply, and the matrix is left for the user to type.
    """

    ranks: Mapping[str, Mapping[int, str]] = dataclasses.field(default_factory=dict)
    has_cp: bool = True

    @property
    def needs_rules(self) -> bool:
        return bool(self.ranks) or not self.has_cp

    def scale(self, variable: str) -> list[Record]:
        """A rank's term ends at its neighbours' peaks, so a rank fires one rule."""
        if variable == "CP" and not self.has_cp:
            return []
        if variable in self.ranks:
            low, *_, high = self.ranks[variable]
            return [
                {"Term": str(rank), "Meaning": word or None}
                | dict(zip(CORNERS, (max(low, rank - 1), rank, rank, min(high, rank + 1)), strict=True))
                for rank, word in self.ranks[variable].items()
            ]
        meanings = {row["Term"]: row["Meaning"] for row in records("meanings") if row["Variable"] == variable}
        rows = (row for row in records("scales") if row["Variable"] == variable)
        return [row | {"Meaning": meanings.get(row["Term"])} for row in rows]


@dataclass(frozen=True)
class SiteContent:
    """What a register is filled with. `kept` are further columns of the hazards, by heading."""

    hazards: Sequence[Record] = ()
    groups: Sequence[Record] = ()
    kept: Columns = dataclasses.field(default_factory=dict)
    method: Method = Method()


@dataclass(frozen=True)
class Site:
    """`full_log` adds the sheets of opinions, and the columns for managing each hazard."""

    template: str
    title: str
    purpose: str
    room: Room
    pooling: str
    full_log: bool
    name: Value = None
    hazards: Sequence[Record] = ()
    groups: Sequence[Record] = ()
    experts: Sequence[Record] = ()
    comparisons: Sequence[Record] = ()
    appraisal: Appraisal = Appraisal()
    kept: Columns = dataclasses.field(default_factory=dict)
    method: Method = Method()


def records(table: str) -> list[Record]:
    """A table of the depot case, one dictionary a row."""
    header, *rows = case_table("depot", table)
    return [dict(zip(map(str, header), row, strict=True)) for row in rows]


def field(rows: Sequence[Record], key: str) -> list[Value]:
    return [row.get(key) for row in rows]


def fields(rows: Sequence[Record], keys: Sequence[str]) -> list[list[Value]]:
    return [[row.get(key) for key in keys] for row in rows]


def corners_of(variable: str) -> list[str]:
    return [f"{variable} {corner}" for corner in CORNERS]
