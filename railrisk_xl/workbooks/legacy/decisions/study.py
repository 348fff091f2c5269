"""What differs between one synthetic evaluation's workbook and another's."""

from __future__ import annotations

from dataclasses import dataclass

from railrisk_xl.workbooks.legacy.decisions.panel import Rows

PAPER = "Ma et al. (2013), doi:10.1061/(ASCE)TE.1943-5436.0000630"
INDICES, VOTES, RESULTS = WORKINGS = ("Calc indices", "Calc votes", "Calc results")


@dataclass(frozen=True)
class Room:
    """`indices` counts the groups too, `members` is for one group, and `votes` is rows on each of two lists."""

    indices: int
    groups: int
    members: int
    sites: int
    votes: int
    grades: int
    experts: int
    pairs: int


@dataclass(frozen=True)
class Study:
    """Each table holds its list's input columns, without headings. `tree` ties indices to a fault tree."""

    template: str
    title: str
    purpose: str
    room: Room
    method: str = "eigenvector"
    tree: bool = False
    source: str = ""
    indices: Rows = ()
    experts: Rows = ()
    comparisons: Rows = ()
    standards: Rows = ()
    sites: Rows = ()
    votes: Rows = ()
    measures: Rows = ()
