"""A headed table, declared column by column."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from xlsxwriter.utility import xl_col_to_name

from railrisk_xl.workbooks.legacy.formulas import where_live
from railrisk_xl.workbooks.legacy.sheet import Area, Sheet, Value
from railrisk_xl.workbooks.style import LOOKS

_REFERENCE = re.compile(r"\[([^\[\]]+)\]")


@dataclass(frozen=True)
class Column:
    """One column, or a block of several where `parts` gives their headings.

    It holds `values` (rows of values for a block), or `formula` (one for all rows, or one a row), or one
    `array` formula. In a formula `[Key]` is this row's cells of that column and `[#]` counts the parts
    from 1; in an array `[Key]` is the whole column. `name` is defined for the cells below the heading.
    """

    key: str
    look: str = "working"
    width: float | None = None
    values: Sequence[Value | Sequence[Value]] = ()
    formula: str | Sequence[str] = ""
    array: str = ""
    parts: Sequence[Value] = ()
    name: str = ""
    choices: str = ""
    heading_look: str = "heading"

    @property
    def headings(self) -> Sequence[Value]:
        return self.parts or (self.key,)


class Table:
    """Writes `columns` with their headings in row `top`. `name` is defined for the whole, headings too."""

    def __init__(
        self, sheet: Sheet, top: int, rows: int, columns: Sequence[Column], name: str = "", left: int = 0
    ) -> None:
        self.sheet = sheet
        self.top = top
        self.rows = rows
        self._areas: dict[str, Area] = {}
        edge = left
        for column in columns:
            self._areas[column.key] = sheet.area(top + 1, edge, rows, len(column.headings))
            edge += len(column.headings)
        self.area = sheet.area(top, left, rows + 1, edge - left)
        for column in columns:
            self._write(column)
        if name:
            sheet.book.name(name, self.area)

    def cells(self, first: str, last: str = "") -> Area:
        """The cells below the headings, from one column to another."""
        return replace(self._areas[first], right=self._areas[last or first].right)

    def headed(self, first: str, last: str = "") -> Area:
        return replace(self.cells(first, last), top=self.top)

    def in_row(self, row: int, first: str, last: str = "") -> str:
        """A reference to those columns in one row of the sheet, which follows when it is copied down."""
        area = self.cells(first, last)
        ends = dict.fromkeys((area.left, area.right))
        return ":".join(f"${xl_col_to_name(column)}{row + 1}" for column in ends)

    def freeze(self, columns: int = 0) -> None:
        """Keep the headings in view, and on every printed page."""
        self.sheet.worksheet.freeze_panes(self.top + 1, columns)
        self.sheet.worksheet.repeat_rows(self.top)

    def resolve(self, formula: str, row: int) -> str:
        """`formula` for one row of the sheet. `[First:Last]` spans several columns."""
        return _REFERENCE.sub(lambda found: self.in_row(row, *found[1].split(":")), formula)

    def _write(self, column: Column) -> None:
        sheet, area = self.sheet, self._areas[column.key]
        if len(column.values) > self.rows:
            raise ValueError(f"{sheet.name}: {len(column.values)} rows do not fit in {self.rows}")
        align = LOOKS[column.look].get("align", "left")
        for part, heading in enumerate(column.headings):
            sheet.put(self.top, area.left + part, heading, column.heading_look, align=align)
            if not column.array:
                self._fill(column, area, part)
        if column.array:
            formula = _REFERENCE.sub(lambda found: self.cells(*found[1].split(":")).local, column.array)
            sheet.array(area, formula, column.look)
        if column.width:
            sheet.worksheet.set_column(area.left, area.right, column.width)
        if column.name:
            sheet.book.name(column.name, area)
        if column.choices:
            sheet.offer(area, column.choices)

    def _fill(self, column: Column, area: Area, part: int) -> None:
        for index, row in enumerate(range(area.top, area.bottom + 1)):
            if formula := column.formula if isinstance(column.formula, str) else column.formula[index]:
                formula = self.resolve(formula.replace("[#]", str(part + 1)), row)
                self.sheet.formula(row, area.left + part, formula, column.look)
                continue
            value = column.values[index] if index < len(column.values) else None
            if isinstance(value, Sequence) and not isinstance(value, str):
                value = value[part] if part < len(value) else None
            self.sheet.put(row, area.left + part, value, column.look)


def copied(column: Column, source: Area) -> Column:
    """`column`, showing a column of the workings cell by cell.

    Calc without our functions keeps the stored result of a plain formula, but not of an array.
    """
    return replace(column, array="", formula=[where_live(cell) for cell in source.down()])


def numbering(rows: int) -> Column:
    """The column `No`, which counts the rows from 1."""
    return Column("No", values=range(1, rows + 1))
