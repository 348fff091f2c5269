"""Telling what the template wrote in a workbook from what its user did."""

from __future__ import annotations

from railrisk_xl.audit.checks.overwritten import mapped_blocks
from railrisk_xl.audit.workbook import Workbook
from railrisk_xl.upgrade import supplied as released
from railrisk_xl.workbooks.formats import WORKINGS, format_of
from railrisk_xl.workbooks.formula_map import SUPPLIED_PROPERTY, entry_mark, mark
from railrisk_xl.xlsx.book import Formula
from railrisk_xl.xlsx.canonical import node_of
from railrisk_xl.xlsx.values import Scalar


class Supplied:
    """`sheets` are the template's. In format 3, `wording` has the marks of its fixed cells and names.

    The older formats carry no such marks, so the record that `upgrade` keeps of them serves.
    """

    def __init__(self, workbook: Workbook) -> None:
        book = workbook.book
        self.format = format_of(book)
        lines = (text for name, text in book.properties.items() if name.startswith(SUPPLIED_PROPERTY))
        self.wording = set(" ".join(lines).split())
        self._released = released.Supplied.released(workbook.template if self.format < 3 else "")
        blocks = mapped_blocks(workbook)
        self._marks = {(area.sheet, code) for code, area in blocks}
        self._workings = {at for _, area in blocks if area.sheet == WORKINGS for at in area.positions()}
        known = {*(sheet for sheet, _ in self._marks), *self._released.sheets}
        self.sheets = {sheet for sheet in book.sheets if sheet in known or self.named(f"{sheet}!")}
        self._known: dict[tuple[str, int], bool] = {}

    def named(self, name: str) -> bool:
        return entry_mark(name.lower()) in self.wording or self._released.has(
            "", released.kind_of(name.lower())
        )

    def wrote(self, sheet: str, entry: Scalar | Formula) -> bool:
        if sheet not in self.sheets or entry is None:
            return False
        if not isinstance(entry, Formula):
            return entry_mark(entry) in self.wording or self._released.has(sheet, released.kind_of(entry))
        if sheet == WORKINGS:  # one that is not the template's is found against the map
            return entry.area[1:3] in self._workings
        # The cells of a filled column share one tree, which the formula keeps alive.
        if (key := (sheet, id(node_of(entry)))) not in self._known:
            unmapped = self.format == 1 and self._released.has(sheet, released.kind_of(entry))
            self._known[key] = unmapped or (sheet, mark(entry)) in self._marks
        return self._known[key]
