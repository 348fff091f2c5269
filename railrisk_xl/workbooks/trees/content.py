"""What a fault tree workbook is filled with."""

from collections.abc import Sequence
from dataclasses import dataclass

from railrisk_xl.cells.values import key_of
from railrisk_xl.errors import InputError
from railrisk_xl.workbooks.inputs import Inputs, Rows

Value = str | float | int | bool | None
_LONGEST_TEXT = 32_767


@dataclass(frozen=True)
class TreeContent:
    """A tree as the functions take it. The first row of each table holds its headings."""

    title: str = ""
    gates: Sequence[Sequence[Value]] = ()
    """Gate, Type and Inputs, and optionally Description."""
    events: Sequence[Sequence[Value]] = ()
    """Event and any columns that the functions take, and optionally Description and Kind."""
    time: float | None = None
    top: str | None = None
    sequences: Sequence[Sequence[Value]] = ()
    """Sequence, Initiator, Path and Consequence, where there are event trees."""
    hours: float | None = None
    """Those in service in a year."""

    def inputs(self) -> Inputs:
        """For a template with a part of the kind "tree". Raises InputError for what no sheet can hold."""
        return Inputs(
            {"Gates": _checked(self.gates), "Events": _checked(self.events)},
            {"TreeName": self.title or None, "MissionTime": self.time, "TopGate": self.top},
        )

    def case_inputs(self) -> Inputs:
        """The same for a safety case, which has event trees and no one top."""
        lists = {"Gates": self.gates, "Events": self.events, "Sequences": self.sequences}
        settings = {"Scope": self.title or None, "MissionTime": self.time, "ServiceHours": self.hours}
        return Inputs(
            {name: _checked(rows) for name, rows in lists.items()},
            {name: value for name, value in settings.items() if value is not None},
        )


def _checked(rows: Sequence[Sequence[Value]]) -> Rows:
    if not rows:
        return []
    headings, *lines = rows
    if len(set(map(key_of, headings))) < len(headings) or any(len(line) > len(headings) for line in lines):
        raise InputError(f"expected one distinct heading for each column, found {list(headings)}.")
    for line in lines:
        if (longest := max((len(cell) for cell in line if isinstance(cell, str)), default=0)) > _LONGEST_TEXT:
            raise InputError(
                f'"{line[0]}": expected at most {_LONGEST_TEXT:,} characters, which is all that a cell holds; '
                f"found {longest:,}. Split a gate of so many inputs into several."
            )
    return [[*row, *[None] * (len(headings) - len(row))] for row in rows]
