"""A workbook under examination, with results that are calculated afresh and never taken from the file."""

from __future__ import annotations

from functools import cached_property

from railrisk_xl.cells.values import Cell
from railrisk_xl.hosts.embedded.recalculation import Recalculation, recalculate_book
from railrisk_xl.workbooks.formats import FORMAT_VERSION, format_of
from railrisk_xl.workbooks.legacy.book import TEMPLATE_PROPERTY
from railrisk_xl.workbooks.reading import read
from railrisk_xl.workbooks.registry import template_for
from railrisk_xl.xlsx import syntax
from railrisk_xl.xlsx.address import Area
from railrisk_xl.xlsx.reader import read_book
from railrisk_xl.xlsx.references import locate
from railrisk_xl.xlsx.sizes import held
from railrisk_xl.xlsx.values import Incalculable, to_cell

WORKINGS = "Calc "  # how the name of a template's sheet of calculations starts


class Workbook:
    """`template` is "" for a workbook that the user laid out. Raises FileError, which starts with `name`."""

    def __init__(self, content: bytes, name: str) -> None:
        self.content, self.name = content, name
        self.book = read_book(content, name)
        self.template = self.book.properties.get(TEMPLATE_PROPERTY, "")

    @cached_property
    def fresh(self) -> Recalculation:
        return recalculate_book(self.book)

    @cached_property
    def current(self) -> Workbook:
        """This workbook in today's format: itself, or else a copy with the same inputs, which is only read."""
        template = template_for(self.book)
        if template is None or format_of(self.book) >= FORMAT_VERSION:
            return self
        from railrisk_xl.workbooks.writing import draft

        return Workbook(draft(template, read(template, self.book, self.cells), pictures=False), self.name)

    def area(self, name: str) -> Area | None:
        """The block of cells that a defined name stands for, if there is such a name and block."""
        try:
            node = syntax.parse(self.book.names["", name.lower()])
            if not isinstance(node, syntax.Reference) or not node.sheet:
                return None
            found = locate(self.book, node, Area("", 1, 1, 1, 1), (0, 0))
        except (KeyError, Incalculable):
            return None
        return held(self.book, found) if isinstance(found, Area) else None

    def cells(self, area: Area) -> list[list[Cell]]:
        store = self.fresh.store
        rows = store.peek_array(store.trimmed(area)).rows
        return [[to_cell(cell, self.book.date1904) for cell in row] for row in rows]

    def rows(self, name: str) -> list[list[Cell]]:
        """The cells of a defined name, or no rows."""
        area = self.area(name)
        return self.cells(area) if area else []

    def value(self, name: str) -> Cell:
        """The first cell of a defined name, or None."""
        area = self.area(name)
        return self.cells(area.cell())[0][0] if area else None
