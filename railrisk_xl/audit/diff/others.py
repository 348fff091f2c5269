"""The changes outside the tables: settings, defined names, sheets, any other cell, and the results of those."""

import re
from collections.abc import Iterator
from itertools import groupby

from railrisk_xl.audit.diff.changes import Change, Kind
from railrisk_xl.audit.diff.contents import cell_at
from railrisk_xl.audit.diff.fields import Field, headline_field, result_field, typed_field
from railrisk_xl.audit.diff.layout import Layout, Page
from railrisk_xl.functions.catalogue import CATALOGUE
from railrisk_xl.workbooks.formula_map import is_internal
from railrisk_xl.xlsx.address import Area, cell_name
from railrisk_xl.xlsx.book import Formula, Position

_NAMES = "Defined names"
_CALLED = re.compile(r"([A-Z_]+)\(")
# What these give differs from one run, or one place, to the next.
_RESTLESS = frozenset(("NOW", "RAND", "RANDBETWEEN", "RANDARRAY", "ROW", "COLUMN"))
_MOST_HEADLINES = 9


def setting_changes(layout: Layout) -> Iterator[Change]:
    for title, before, after in layout.settings:
        old = layout.old.entries[before.sheet].get(before[1:3])
        new = layout.new.entries[after.sheet].get(after[1:3])
        if not layout.same(old, new):
            yield Change("Settings", title, Kind.CHANGED, [layout.typed_field("", old, new)], (before, after))


def book_changes(layout: Layout) -> Iterator[Change]:
    """Sheets that were added, removed or renamed, and the date system."""
    old, new = layout.old, layout.new
    for side, paired in ((old, layout.sheets.keys()), (new, layout.sheets.values())):
        for sheet, entries in side.entries.items():
            by_design = old.format != new.format and sheet in side.supplied_sheets
            if entries and sheet not in paired and not by_design:
                yield side.lone_change("Workbook", f"Sheet {sheet}", [])
    for before, after in layout.sheets.items():
        if before != after and not (layout.unlike and after in new.supplied_sheets):
            yield Change("Workbook", f"Sheet {after}", Kind.CHANGED, [typed_field("name", before, after)])
    if old.book.date1904 != new.book.date1904:
        years = (1904 if side.book.date1904 else 1900 for side in (old, new))
        yield Change("Workbook", "Date system", Kind.CHANGED, [typed_field("", *years)])


def name_changes(layout: Layout) -> Iterator[Change]:
    sides, books = (layout.old, layout.new), (layout.old.book, layout.new.book)
    olds = {(layout.sheets.get(key[0], key[0]), key[1]): key for key in books[0].names}
    for key in dict.fromkeys((*books[1].names, *olds)):
        if is_internal(key[1]) or (layout.mapped and any(side.supplies_name(key[1]) for side in sides)):
            continue
        if key not in olds or key not in books[1].names:
            side, own = (layout.old, olds[key]) if key in olds else (layout.new, key)
            part = Field("", *side.alone(side.book.names[own]), side.book.names[own], "formula")
            yield side.lone_change(_NAMES, side.book.spellings[own], [part])
            continue
        old, new = (
            Formula(cell_at(own[0] or next(iter(book.sheets), ""), (1, 1)), book.names[own])
            for book, own in zip(books, (olds[key], key), strict=True)
        )
        if not layout.same(old, new):
            yield _pointed(books[1].spellings[key], old.text, new.text)
    for name, table in books[1].tables.items():
        before = books[0].tables.get(name)
        if before and not layout.same(*(Formula(t.area.cell(), t.area.a1) for t in (before, table))):
            yield _pointed(table.name, str(before.area), str(table.area))


def _pointed(name: str, old: str, new: str) -> Change:
    text = f"{old} -> {new}" if old != new else f"{new} is now other cells"
    return Change(_NAMES, name, Kind.CHANGED, [Field("", old, new, text, "formula")])


def cell_changes(layout: Layout) -> Iterator[Change]:
    """Cells that have no ID go by their addresses. What was added to one row, or removed, is one change."""
    partners = {new: layout.pages[layout.old, old] for old, new in layout.sheets.items()}
    for page in (layout.pages[layout.new, sheet] for sheet in layout.new.entries):
        added = set(page.loose)
        if before := partners.get(page.sheet):
            moves = {at: to for at in before.loose if (to := layout.partner(before.sheet, at)) in added}
            for at, to in sorted(moves.items()):
                if not layout.same(old := before.loose[at], new := page.loose[to]):
                    places = cell_at(before.sheet, at), cell_at(page.sheet, to)
                    label = layout.new.label(places[1], isinstance(old, Formula) or isinstance(new, Formula))
                    yield Change(*label, Kind.CHANGED, [layout.typed_field("", old, new)], places)
            yield from _lone_cells(before, before.loose.keys() - moves.keys())
            added -= set(moves.values())
        yield from _lone_cells(page, added)
    for page in (layout.pages[layout.old, s] for s in layout.old.entries if s not in layout.sheets):
        yield from _lone_cells(page, set(page.loose))


def _lone_cells(page: Page, cells: set[Position]) -> Iterator[Change]:
    def group(at: Position) -> Position:
        return at if cell_at(page.sheet, at) in contents.cell_names else (at[0], 0)

    contents = page.contents
    for _, (first, *rest) in groupby(sorted(cells, key=lambda at: (group(at), at)), group):
        cell, entry = cell_at(page.sheet, first), page.loose[first]
        fields = [contents.lone_field(cell_name(*at), page.loose[at]) for at in rest]
        fields.insert(0, contents.lone_field("", entry))
        yield contents.lone_change(*contents.label(cell, isinstance(entry, Formula)), fields, cell)


def own_results(layout: Layout, headlined: bool) -> tuple[list[Field], list[Change]]:
    """The results of formulas outside any table, on sheets that are not a template's.

    Unless the workbook is `headlined` already, a few results of our functions make its headline.
    """
    found, headline, moved = list(_results(layout)), [], []
    leading = not headlined and sum(ours for _, _, ours in found) <= _MOST_HEADLINES
    for old, new, ours in found:
        _, item = layout.new.label(new, formula=True)
        values = layout.old.value(*old[:3]), layout.new.value(*new[:3])
        if ours and leading:
            headline.append(headline_field(item, *values))
        elif (part := result_field("Result", *values)).changed:
            moved.append(Change("Other cells", item, Kind.MOVED, [part], (old, new)))
    return headline, moved


def _results(layout: Layout) -> Iterator[tuple[Area, Area, bool]]:
    """Each with whether its formula calls one of our functions."""
    old, new = layout.old, layout.new
    for sheet, partner in layout.sheets.items():
        if not layout.mapped and (sheet in old.supplied_sheets or partner in new.supplied_sheets):
            continue
        page = layout.pages[new, partner]
        for at, before in sorted(layout.pages[old, sheet].loose.items()):
            after = page.loose.get(layout.partner(sheet, at))
            if not (isinstance(before, Formula) and isinstance(after, Formula)):
                continue
            called = set(_CALLED.findall(new.form(after).shape))
            areas = old.store.filled[before], new.store.filled[after]
            size = Area("", 0, 0, max(a.height for a in areas) - 1, max(a.width for a in areas) - 1)
            for offset in size.positions() if called.isdisjoint(_RESTLESS) else ():
                if (cell := areas[1].cell(*offset))[1:3] not in page.tabled:
                    yield areas[0].cell(*offset), cell, not called.isdisjoint(CATALOGUE)
