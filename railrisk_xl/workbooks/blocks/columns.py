"""The columns of lists and tables. A heading has a usual look and width, so most need no more than that."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

from railrisk_xl.cells.values import Cell
from railrisk_xl.workbooks.inputs import Inputs, Size

PROBLEM = "Problem"
# For each look, the headings that usually have it, with their widths.
_USUAL_INPUTS: dict[str, dict[str, float]] = {
    "input": {"ID": 11, "Description": 60, "Site": 32, "Grade": 17, "Note": 50, "Inputs": 44},
    "input number": {"Score": 8, "Level": 8, "From": 11, "To": 11, "Years": 6.5, **dict.fromkeys("abcd", 11)},
    "input weight": {"Weight": 10},
    "input money": {"Cost": 11, "Annual cost": 12},
    "input date": {"Date": 17},
    "input value": {"Rate": 12, "Test interval": 12, "CCF group": 11, "Detection": 10, "Downtime": 12},
}
_USUAL_RESULTS: dict[str, dict[str, float]] = {
    "text": {"ID": 10, "Name": 48, "Description": 58, "Hazard": 42, "Site": 26, "Factor": 22, "Under": 22}
    | {"Gate": 16, "Event": 16, "Node": 16, "Cut set": 60, "Stage": 23, "Component": 40, "Where": 26}
    | dict.fromkeys(("Group", "Option", "Criterion", "Asset", "Parameter", "Finding"), 12),
    "value": {"Rank": 8, "Order": 9, "Level": 8, "Hazards": 9, "Indices": 9, "Cut sets": 10, "Use": 8},
    "score": {"Score": 9, "Score now": 10, "Residual score": 14, "Strength": 9, "Swing": 9, "Ratio": 8},
    "weight": {"Weight": 9, "Priority": 12, "From comparisons": 13, "Weight used": 9},
    "percent": {"Belief": 9, "Contribution": 13, "Consensus": 12},
    "probability": {"Probability": 14, "Total": 12, "FII": 12, "Birnbaum": 12, "Criticality": 12},
    "share": {"Share": 10},
    "rate": {"Rate": 14},
    "problem": {PROBLEM: 50},
}


def _as_usual(column: Input | Column, usual: Mapping[str, Mapping[str, float]], otherwise: str) -> None:
    look = next((look for look, widths in usual.items() if column.heading in widths), otherwise)
    column.look, column.width = column.look or look, column.width or usual[look].get(column.heading, 12)


@dataclass
class Input:
    """A column to type in. It widens for its content, up to `widest`.

    `choices` fill its drop-down: words; "List.Heading"; or the name of a copied result of one column.
    `hint` stands above the heading, and `hint_fact` is a fact to stand there instead.
    """

    heading: str
    width: float = 0
    look: str = ""
    choices: str | Sequence[str] = ()
    hint: str = ""
    hint_fact: str = ""
    shades: str = ""
    widest: float = 0
    since: int = 1  # the first format that has it. In an earlier one, a column so headed is the user's own

    def __post_init__(self) -> None:
        _as_usual(self, _USUAL_INPUTS, "input")


@dataclass
class Column:
    """A column of results; or `count` of them, whose headings the function gives.

    With a `count`, `heading` is a sample in a ResultTable, and in a list it names their table.
    Where it `quotes` free text, as (the name of a list's range, a heading), the function gives a Quote.
    """

    heading: str
    width: float = 0
    look: str = ""
    count: Size = 0
    shades: str = ""
    quotes: Sequence[tuple[str, str]] = ()
    hint: str = ""  # in a list, it stands above the heading
    flagged_if: str = ""  # in a ResultTable, a condition on the cell, such as ">0"
    since: int = 1  # in a list, as an Input's

    def __post_init__(self) -> None:
        _as_usual(self, _USUAL_RESULTS, "value")


def inputs(*headings: str, **alike: Any) -> list[Input]:
    return [Input(heading, **alike) for heading in headings]


def results(*headings: str, **alike: Any) -> list[Column]:
    return [Column(heading, **alike) for heading in headings]


@dataclass(frozen=True)
class Echo:
    """A column among the inputs that shows, for the ID under `key`, what another list's range has under `heading`."""

    heading: str
    source: str
    key: str = "ID"
    width: float = 24


@dataclass(frozen=True)
class Across:
    """`count` columns whose headings are typed too. Those with no content take theirs from `headings`.

    Columns that are `weighted` show their experts' weights above them.
    """

    count: Size
    width: float = 8
    look: str = "input value"
    choices: str | Sequence[str] = ()
    shades: str = ""
    headings: Callable[[Inputs], Iterator[Cell] | Sequence[Cell]] = lambda _: ()
    weighted: bool = False


AnyColumn: TypeAlias = Input | Column | Echo | Across
# As a list and a table are declared: a heading alone stands for an Input in the one, and a Column in the other.
Listed: TypeAlias = Sequence[str | AnyColumn]
Shown: TypeAlias = Sequence[str | Column]
