"""Blocks that follow each other down a sheet, and those that are only words."""

from __future__ import annotations

import math
import re
import textwrap
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

from railrisk_xl.workbooks.inputs import Inputs, Room
from railrisk_xl.workbooks.sheet import DraftSheet
from railrisk_xl.xlsx.address import Area

if TYPE_CHECKING:
    from railrisk_xl.workbooks.blocks.results import Output
    from railrisk_xl.workbooks.workings import Workings

_LONGEST_LINE = 150  # characters


@dataclass
class Extent:
    """What a sheet holds so far: every block's cells, its tables' cells, and the rows that start a page."""

    areas: list[Area] = field(default_factory=list)
    tables: list[Area] = field(default_factory=list)
    breaks: list[int] = field(default_factory=list)


@dataclass
class Cursor:
    """Where the next block goes: in `row`, between the columns `left` and `right`.

    `pictures` is false where the workbook is only made to be read by a program. A sheet that prints several
    `pages_across` repeats its first column on each.
    """

    sheet: DraftSheet
    workings: Workings
    inputs: Inputs
    room: Room
    widths: Sequence[float]
    row: int
    left: int
    right: int
    pictures: bool = True
    pages_across: int = 1
    extent: Extent = field(default_factory=Extent)

    def take(self, rows: int, columns: int = 0) -> Area:
        """The next rows, over that many columns, or else as wide as a line of text may be."""
        if not columns:
            columns, longest = self.right - self.left + 1, float(_LONGEST_LINE)
            if self.pages_across > 1:  # it must end on the first
                longest = min(
                    longest, sum(self.widths) / self.pages_across - sum(self.widths[: self.left - 1])
                )
            while columns > 2 and self.width(self.sheet.area(1, self.left, 1, columns)) > longest:
                columns -= 1
        self.extent.areas.append(area := self.sheet.area(self.row, self.left, rows, columns))
        self.row += rows
        return area

    def take_words(self) -> Area:
        """The next row, for a text. It leaves out a column that prints again, where it would be clipped."""
        area = replace(self, left=max(self.left, min(2, self.pages_across))).take(1)
        self.row += 1
        return area

    def width(self, area: Area) -> float:
        """In characters."""
        return sum(self.widths[area.left - 1 : area.right])

    def fit_rows(self, table: Area, headings: Sequence[str], lines: float) -> None:
        """Give a table's headings the height that they need, and its rows that many lines. Calc grows neither."""
        widths = (int(self.width(table.cell(0, across))) or 8 for across in range(table.width))
        needed = max(len(textwrap.wrap(text, width)) for text, width in zip(headings, widths, strict=True))
        if needed > 1:
            self.sheet.height(table.top, needed)
        for row in range(table.top + 1, table.bottom + 1) if lines > 1 else ():
            self.sheet.height(row, lines)

    def paragraph(self, area: Area, text: str, look: str) -> None:
        """Merged cells do not grow with their text, so the row is given its height."""
        self.sheet.put(area, text, look)
        self.sheet.height(area.top, math.ceil(len(text) / self.width(area) / 1.05))


def unwrapped(text: str) -> str:
    """A text that runs over several lines of the source, as one paragraph."""
    return re.sub(r"\n *", " ", text).strip()


class Block:
    def write(self, at: Cursor) -> None:
        """Write it at the cursor, and move the cursor below it."""
        raise NotImplementedError

    def outputs(self) -> Sequence[Output]:
        """The results that it shows."""
        return ()

    def widths(self, inputs: Inputs, room: Room) -> Sequence[float]:
        """Of its columns, if it is a table."""
        return ()


@dataclass(frozen=True)
class Note(Block):
    text: str

    def write(self, at: Cursor) -> None:
        at.paragraph(at.take_words(), unwrapped(self.text), "note")


@dataclass(frozen=True)
class Section(Block):
    title: str

    def write(self, at: Cursor) -> None:
        at.sheet.put(area := at.take(1, 1), self.title, "section", valign="bottom")
        at.sheet.height(area.top, 1.4)


@dataclass(frozen=True)
class Words(Block):
    """A label, and a paragraph beside it."""

    label: str
    text: str

    def write(self, at: Cursor) -> None:
        area = at.take(1)
        at.sheet.put(area.cell(), self.label, "label", valign="top")
        at.paragraph(area._replace(left=area.left + 1), unwrapped(self.text), "note")


@dataclass(frozen=True)
class Headings(Block):
    """A row of headings, for the lines below it."""

    texts: Sequence[str]

    def write(self, at: Cursor) -> None:
        area = at.take(1, len(self.texts))
        for across, text in enumerate(self.texts):
            at.sheet.put(area.cell(0, across), text, "heading", align="center" if across else "left")


class PageBreak(Block):
    def write(self, at: Cursor) -> None:
        at.extent.breaks.append(at.row)


@dataclass(frozen=True)
class Beside(Block):
    """Two runs of blocks from one row down. The second starts in `column`, and the one before it stays empty."""

    first: Sequence[Block]
    column: int
    second: Sequence[Block]

    @property
    def blocks(self) -> Sequence[Block]:
        return [*self.first, *self.second]

    def write(self, at: Cursor) -> None:
        sides = replace(at, right=self.column - 2), replace(at, left=self.column)
        for side, blocks in zip(sides, (self.first, self.second), strict=True):
            for block in blocks:
                block.write(side)
        at.row = max(side.row for side in sides)
