"""What was typed into a workbook: its constants and its formulas, apart from their results."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple, TypeAlias

from railrisk_xl.audit.diff.supplied import Supplied
from railrisk_xl.audit.diff.wording import in_words
from railrisk_xl.audit.workbook import Workbook
from railrisk_xl.cells.values import Cell
from railrisk_xl.workbooks.formula_map import MAP_NAME
from railrisk_xl.workbooks.reading import find_settings
from railrisk_xl.workbooks.template import Template
from railrisk_xl.xlsx.address import Area
from railrisk_xl.xlsx.book import Formula, Kind, Position, Sheet
from railrisk_xl.xlsx.canonical import node_of, shape, walk
from railrisk_xl.xlsx.syntax import Node, Reference
from railrisk_xl.xlsx.values import Fault, Scalar, to_cell

Entry: TypeAlias = Scalar | Formula

# LibreOffice saves these constants as formulas.
_SPELT_OUT = {"TRUE()": True, "FALSE()": False, "TRUE": True, "FALSE": False}


class Form(NamedTuple):
    shape: str
    references: list[Reference]
    node: Node


class Contents:
    """`entries` has each sheet's constants and formulas, and `arrays` the cells that its arrays fill."""

    def __init__(self, workbook: Workbook, template: Template | None) -> None:
        self.workbook, self.book, self.store = workbook, workbook.book, workbook.fresh.store
        self.template, self.supplied = template, Supplied(workbook)
        self.settings = find_settings(self.template, self.book) if self.template else {}
        self.entries: dict[str, dict[Position, Entry]] = {}
        self.arrays: dict[str, set[Position]] = {}
        self._forms: dict[Formula, Form] = {}
        self._by_node: dict[int, Form] = {}
        for sheet in self.book.sheets.values():
            self.entries[sheet.name], self.arrays[sheet.name] = entries_of(sheet), set()
            for formula in sheet.formulas.values():
                if formula.kind is not Kind.PLAIN and not (area := self.store.filled[formula]).single:
                    self.arrays[sheet.name].update(area.positions())
        self.names = {
            self.book.spellings[scope, name]: block
            for scope, name in self.book.names
            if not scope and not is_internal(name) and (block := workbook.area(name))
        }

    def title_of(self, name: str) -> str:
        """A template's setting as it is declared, or any other name in words."""
        declared = self.template.settings.get(name) if self.template else None
        return declared[1].title or declared[1].label if declared else in_words(name)

    def value(self, sheet: str, row: int, column: int) -> Cell:
        """A cell's fresh value. Empty text is None."""
        value = self.store.peek(sheet, row, column)
        return None if value == "" else to_cell(value, self.book.date1904)

    def is_calculated(self, sheet: str, position: Position) -> bool:
        return isinstance(self.entries[sheet].get(position), Formula) or position in self.arrays[sheet]

    def form(self, formula: Formula) -> Form:
        if (form := self._forms.get(formula)) is None:
            # The cells of a filled column share one tree, which the form keeps alive.
            node = node_of(formula)
            if (form := self._by_node.get(id(node))) is None:
                references = [part for part in walk(node) if isinstance(part, Reference)]
                form = self._by_node[id(node)] = Form(shape(formula), references, node)
            self._forms[formula] = form
        return form

    def token(self, entry: Entry) -> str:
        """Equal for the same constant, or for formulas of one shape, whichever program saved them."""
        if isinstance(entry, Formula):
            return "=" + self.form(entry).shape
        return constant_token(entry)


def constant_token(value: Scalar) -> str:
    if isinstance(value, str):
        return "'" + value.replace("\r\n", "\n")
    if isinstance(value, Fault):
        return value.code
    # LibreOffice saves 15 digits, which is also the most that can be typed into Excel.
    return "" if value is None else str(value) if isinstance(value, bool) else f"{value + 0.0:.15g}"


def entries_of(sheet: Sheet) -> dict[Position, Entry]:
    results = {position for formula in sheet.formulas.values() for position in formula.area.positions()}
    entries: dict[Position, Entry] = {
        (row, column): value
        for column, cells in sheet.columns.items()
        for row, value in cells.items()
        if value != "" and (row, column) not in results
    }
    entries.update(_formulas(sheet))
    return entries


def is_internal(name: str) -> bool:
    """A name that a program keeps for itself, such as a print area or a template's map of its formulas."""
    return name.lower().startswith("_xl") or bool(MAP_NAME.fullmatch(name))


def cell_at(sheet: str, position: Position) -> Area:
    return Area(sheet, *position, *position)


def _formulas(sheet: Sheet) -> Iterator[tuple[Position, Entry]]:
    for position, formula in sheet.formulas.items():
        stored = sheet.stored(*position)
        if formula.area.single and isinstance(stored, Fault) and formula.text == stored.code != "#REF!":
            yield position, stored
        else:
            yield position, _SPELT_OUT.get(formula.text, formula) if formula.area.single else formula
