"""Showing a user's own data: further columns at the right of a list, and room for long texts."""

from __future__ import annotations

import datetime as dt
import textwrap
from collections.abc import Mapping, Sequence
from typing import TypeAlias

from railrisk_xl.workbooks.legacy.sheet import Value
from railrisk_xl.workbooks.legacy.table import Column, Table

Columns: TypeAlias = Mapping[str, Sequence[Value]]

_MOST_LINES = 12


def width_for(values: Sequence[object], least: float, most: float = 44) -> float:
    """A column's width that shows these values, or wraps the long ones."""
    return max(least, min(most, max((len(str(value)) + 2 for value in values if value), default=0)))


def kept_columns(kept: Columns) -> list[Column]:
    """Columns that no formula reads. Each holds dates alone, or none."""
    columns = []
    for number, (heading, values) in enumerate(kept.items()):
        dated = any(isinstance(value, dt.date) for value in values)
        look, shown = ("input date", [heading]) if dated else ("input", [heading, *values])
        columns.append(Column(f"Kept {number}", look, width_for(shown, 12), values, parts=[heading]))
    return columns


def fit_rows(table: Table, columns: Sequence[Column], widths: Sequence[float] = ()) -> None:
    """Heighten the rows whose text wraps. `widths` are those of the first columns, where they have none."""
    lines: dict[int, int] = {}
    for at, column in enumerate(columns):
        width = int(column.width or widths[at])
        for row, text in enumerate((*column.headings, *column.values), table.top):
            if isinstance(text, str) and (len(text) > width or "\n" in text):
                needed = sum(len(textwrap.wrap(line, width)) or 1 for line in text[:1000].splitlines())
                lines[row] = max(lines.get(row, 1), min(needed, _MOST_LINES))
    for row, count in lines.items():
        table.sheet.height(row, count)
