"""Telling what the template wrote in a workbook from what its user did."""

from __future__ import annotations

import re

from railrisk_xl.audit.checks.old_formats import released
from railrisk_xl.audit.checks.overwritten import mapped_blocks
from railrisk_xl.audit.workbook import Workbook
from railrisk_xl.workbooks.formats import format_of, is_workings
from railrisk_xl.workbooks.formula_map import SUPPLIED_PROPERTY, entry_mark, mark
from railrisk_xl.xlsx.book import Formula
from railrisk_xl.xlsx.canonical import node_of, shape
from railrisk_xl.xlsx.values import Scalar

_NUMBER = re.compile(r"\d[\d,]*")


class Supplied:
    """`wording` has the marks of the template's words, numbers, names and sheets, and `sheets` those sheets.

    Format 3 carries its own. For the older ones we keep a record, in which capacities are blanked.
    """

    def __init__(self, workbook: Workbook) -> None:
        self._book = book = workbook.book
        self.format = format_of(book)
        own = (text for name, text in book.properties.items() if name.startswith(SUPPLIED_PROPERTY))
        text = " ".join(own) if self.format >= 3 else released(workbook.template).get("supplied", "")
        self.wording = set(text.split())
        self._marks = {(area.sheet, code) for code, area in mapped_blocks(workbook)}
        mapped = {sheet for sheet, _ in self._marks}
        self.sheets = {sheet for sheet in book.sheets if sheet in mapped or self.named(f"{sheet}!")}
        self._known: dict[tuple[str, int], bool] = {}

    def named(self, name: str) -> bool:
        return entry_mark(name.lower()) in self.wording

    def wrote(self, sheet: str, entry: Scalar | Formula) -> bool:
        if sheet not in self.sheets or entry is None:
            return False
        if isinstance(entry, Formula):
            # The cells of a filled column share one tree, which the formula keeps alive.
            if (key := (sheet, id(node_of(entry)))) not in self._known or is_workings(self._book, sheet):
                unmapped = self.format == 1 and self._recorded(shape(entry))
                self._known[key] = unmapped or (sheet, mark(entry)) in self._marks
            return self._known[key]
        if self.format >= 3:
            return entry_mark(entry) in self.wording
        if isinstance(entry, str):
            return self._recorded(entry)
        return is_workings(self._book, sheet) or entry_mark(entry) in self.wording

    def _recorded(self, text: str) -> bool:
        return entry_mark(_NUMBER.sub("#", text)) in self.wording
