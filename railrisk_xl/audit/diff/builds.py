"""Two workbooks of one template whose workings differ by design: in capacity, or in release.

Their workings cannot be compared cell by cell. So what the template itself wrote is set aside, the rest is
compared as usual, and each workbook is held against its own map of the template's formulas.
"""

from __future__ import annotations

import inspect
import re
from collections import Counter
from collections.abc import Iterator
from functools import lru_cache

from railrisk_xl.audit.checks.formulas import Formulas
from railrisk_xl.audit.checks.overwritten import check_overwritten
from railrisk_xl.audit.diff.changes import Change, Field, Kind
from railrisk_xl.audit.diff.contents import Contents, Entry, entries_of
from railrisk_xl.audit.findings import Finding
from railrisk_xl.audit.workbook import Workbook
from railrisk_xl.workbooks import TEMPLATES
from railrisk_xl.workbooks.formula_map import mark
from railrisk_xl.workbooks.legacy.book import FORMAT_PROPERTY
from railrisk_xl.xlsx.address import Area, parse_area, unquoted
from railrisk_xl.xlsx.book import Formula, Position
from railrisk_xl.xlsx.canonical import shape

_NUMBER = re.compile(r"\d[\d,]*")
_MORE_ROOM = 3
# A long list is slow to build, and has no wording that a short one lacks.
_LONG, _SHORT = 500, 60


def why_unlike(old: Contents, new: Contents) -> str:
    """Empty where the workings can be compared cell by cell."""
    if not old.workbook.template == new.workbook.template in TEMPLATES:
        return ""
    formats = format_of(old), format_of(new)
    if formats[0] != formats[1]:
        return f"The workbooks are of formats {formats[0]} and {formats[1]}, from different releases."
    before, after = _room(old), _room(new)
    if any(size != after.get(name, size) for name, size in before.items()):
        return "The workbooks were made with different capacities."
    return ""


def format_of(contents: Contents) -> int:
    text = contents.book.properties.get(FORMAT_PROPERTY, "")
    return int(text) if text.isdecimal() else 0


def _room(contents: Contents) -> dict[str, tuple[int, int]]:
    """The sizes of the named arrays of the workings, which inserting or deleting rows cannot change."""
    return {
        name.lower(): (area.height, area.width)
        for name, area in contents.names.items()
        if contents.is_workings(area.sheet)
        and (formula := contents.book.sheets[area.sheet].formulas.get((area.top, area.left)))
        and formula.area == area
    }


class Supplied:
    """Tells what the template wrote in a workbook from what its user did."""

    def __init__(self, contents: Contents) -> None:
        self._contents = contents
        self._forms, self.names = _as_supplied(contents.workbook.template)
        self._marks = contents.marks
        self._known: dict[tuple[str, str], bool] = {}

    def has_sheet(self, sheet: str) -> bool:
        return sheet in self._forms

    def wrote(self, sheet: str, entry: Entry) -> bool:
        """Whether this is one of the template's formulas or texts."""
        if sheet not in self._forms or not isinstance(entry, (Formula, str)):
            return False
        token = self._contents.token(entry)
        if (sheet, token) not in self._known:
            mapped = isinstance(entry, Formula) and mark(entry) in self._marks.get(sheet, ())
            self._known[sheet, token] = mapped or _blurred(token) in self._forms[sheet]
        return self._known[sheet, token]

    def counts(self, sheet: str, position: Position) -> bool:
        """Whether this is a number in a run, such as those that number the rows of the workings."""
        entries, (row, column) = self._contents.entries[sheet], position
        number = entries[position]
        if sheet not in self._forms or not isinstance(number, float):
            return False
        lines = (((row - 1, column), (row + 1, column)), ((row, column - 1), (row, column + 1)))
        return any(
            entries.get(before) in (number - 1, number) or entries.get(after) in (number + 1, number)
            for before, after in lines
        )


@lru_cache(maxsize=len(TEMPLATES))
def _as_supplied(template: str) -> tuple[dict[str, set[str]], set[str]]:
    """Each sheet's texts and shapes with their numbers blanked, and the defined names."""
    draft = TEMPLATES[template].draft
    defaults = {name: one.default for name, one in inspect.signature(draft).parameters.items()}
    usual = {
        name: size if size < _LONG else _SHORT for name, size in defaults.items() if isinstance(size, int)
    }
    larger = {name: size + _MORE_ROOM for name, size in usual.items()}
    forms: dict[str, set[str]] = {}
    names = set()
    for content in (draft(**usual), draft(**larger)):
        book = Workbook(content, template).book
        names |= {name for _, name in book.names}
        for sheet in book.sheets.values():
            forms.setdefault(sheet.name, set()).update(
                _blurred("=" + shape(entry) if isinstance(entry, Formula) else f"'{entry}")
                for entry in entries_of(sheet).values()
                if isinstance(entry, (Formula, str))
            )
    return forms, names


def _blurred(token: str) -> str:
    return _NUMBER.sub("#", token)


def overwritten(old: Contents, new: Contents, told: list[Change]) -> Iterator[Change]:
    """The template's formulas that only one of the workbooks has lost, unless `told` has them already."""
    found = [list(_lost(side)) for side in (old, new)]
    for index, side in enumerate(("old", "new")):
        others = Counter((area.sheet, finding.message) for area, finding in found[1 - index])
        areas = (_area(change.places[index]) for change in told if change.places[index])
        rows = {(area.sheet, area.top) for area in areas}
        for area, finding in found[index]:
            others[area.sheet, finding.message] -= 1
            if others[area.sheet, finding.message] < 0 and (area.sheet, area.top) not in rows:
                text = f"only in the {side} workbook, {finding.message}"
                places = ("", finding.place) if index else (finding.place, "")
                fields = [Field("formula", None, None, text, "formula")]
                yield Change("Other cells", finding.place, Kind.CHANGED, fields, places)


def _lost(contents: Contents) -> Iterator[tuple[Area, Finding]]:
    sheets = contents.book.sheets
    rows = {name: {row for row, _ in sheet.formulas} for name, sheet in sheets.items()}
    for finding in check_overwritten(contents.workbook, Formulas(contents.book), []):
        if finding.place:
            area = _area(finding.place)
            # A row that was inserted in a list has no formulas, and is no change.
            inserted = area.top not in rows[area.sheet] and any(
                named.height > 1 and named.sheet == area.sheet and named.top < area.top <= named.bottom
                for named in contents.names.values()
            )
            if not inserted or contents.is_workings(area.sheet):
                yield area, finding


def _area(place: str) -> Area:
    sheet, _, cells = place.rpartition("!")
    return parse_area(unquoted(sheet), cells)
