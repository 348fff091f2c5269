"""What a fault tree workbook is filled with."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

Value = str | float | int | bool | None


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
