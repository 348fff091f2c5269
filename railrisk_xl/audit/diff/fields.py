"""One cell's change, in words."""

from __future__ import annotations

from typing import NamedTuple

from railrisk_xl.audit.diff import vocabulary
from railrisk_xl.audit.diff.changes import Field
from railrisk_xl.audit.diff.contents import Contents, Entry
from railrisk_xl.audit.diff.wording import result_pair, shortened, shown, typed_pair, uncapitalised
from railrisk_xl.cells.values import Cell, CellError, key_of
from railrisk_xl.xlsx.address import cell_name
from railrisk_xl.xlsx.book import Formula, Kind
from railrisk_xl.xlsx.values import Fault, to_cell

_LONGEST_FORMULA = 100


class Typed(NamedTuple):
    """What is typed in a cell: a constant, or the text of a formula."""

    value: Cell
    formula: bool = False

    @property
    def text(self) -> str:
        if not self.formula:
            return shown(self.value)
        text = str(self.value)
        return f"formula {text if len(text) <= _LONGEST_FORMULA else text[:_LONGEST_FORMULA] + '...'}"


def typed(contents: Contents, entry: Entry) -> Typed:
    if not isinstance(entry, Formula):
        cell = to_cell(entry, contents.book.date1904)
        # A number that is formatted as a date need not be one.
        return Typed(entry if isinstance(cell, CellError) and not isinstance(entry, Fault) else cell)
    area, text = entry.area, f"={entry.text}"
    if entry.shift != (0, 0):
        text += f" (filled from {cell_name(area.top - entry.shift[0], area.left - entry.shift[1])})"
    return Typed(text if entry.kind is Kind.PLAIN else f"{{{text}}} in {area.a1}", True)


def typed_field(name: str, old: Typed, new: Typed) -> Field:
    """`name` may be ""."""
    if not (old.formula or new.formula):
        return Field(name, old.value, new.value, f"{name} {typed_pair(old.value, new.value)}".lstrip())
    if not (old.formula and new.formula):
        text = f"{old.text} -> {new.text}"
    elif old.value == new.value:
        text = f"{new.text} now reads other cells"
    else:
        text = "formula " + " -> ".join(shortened(str(old.value), str(new.value)))
    return Field(name, old.value, new.value, f"{name} {text}".lstrip(), "formula")


def lone_field(name: str, cell: Typed, added: bool) -> Field:
    """A cell of something that was added or removed."""
    old, new = (None, cell.value) if added else (cell.value, None)
    return Field(name, old, new, f"{name} {cell.text}".lstrip(), "formula" if cell.formula else "input")


def result_field(name: str, old: Cell, new: Cell) -> Field:
    label = "" if key_of(name) in vocabulary.UNLABELLED else uncapitalised(name)
    text = f"{label} {result_pair(name, old, new)}".lstrip()
    return Field(name, old, new, text, "result", key_of(name) in vocabulary.MINOR)
