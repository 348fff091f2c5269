"""The changes outside the tables: settings, defined names, sheets, and any other cell."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import groupby

from railrisk_xl.audit.diff.changes import Change, Field, Kind
from railrisk_xl.audit.diff.contents import Contents, Entry, cell_at, is_internal
from railrisk_xl.audit.diff.fields import Typed, lone_field, typed, typed_field
from railrisk_xl.audit.diff.layout import Layout
from railrisk_xl.audit.diff.wording import typed_pair
from railrisk_xl.xlsx.address import Area, cell_name
from railrisk_xl.xlsx.book import Formula, Position

_LONGEST_LABEL = 40


def setting_changes(layout: Layout) -> Iterator[Change]:
    for setting in layout.settings:
        old, new = (
            side.entries[cell.sheet].get((cell.top, cell.left))
            for side, cell in ((layout.old, setting.old), (layout.new, setting.new))
        )
        if not layout.same(old, new):
            fields = [typed_field("", typed(layout.old, old), typed(layout.new, new))]
            yield Change(
                "Settings", setting.title, Kind.CHANGED, fields, (str(setting.old), str(setting.new))
            )


def book_changes(layout: Layout) -> Iterator[Change]:
    """Sheets that were added, removed or renamed, and the date system."""
    old, new = layout.old, layout.new
    for index, (side, paired) in enumerate(((old, layout.sheets), (new, layout.sheets.values()))):
        for sheet, entries in side.entries.items():
            by_design = old.supplied.format != new.supplied.format and sheet in side.supplied.sheets
            if entries and sheet not in paired and not by_design:
                yield Change("Workbook", f"Sheet {sheet}", Kind.ADDED if index else Kind.REMOVED)
    for before, after in layout.sheets.items():
        if before != after and not (layout.unlike and after in new.supplied.sheets):
            fields = [typed_field("name", Typed(before), Typed(after))]
            yield Change("Workbook", f"Sheet {after}", Kind.CHANGED, fields)
    if old.book.date1904 != new.book.date1904:
        first, second = (1904 if side.book.date1904 else 1900 for side in (old, new))
        yield Change(
            "Workbook", "Date system", Kind.CHANGED, [Field("", first, second, typed_pair(first, second))]
        )


def name_changes(layout: Layout) -> Iterator[Change]:
    books = layout.old.book, layout.new.book
    olds = {(layout.sheets.get(key[0], key[0]), key[1]): key for key in books[0].names}
    for key in dict.fromkeys((*books[1].names, *olds)):
        supplied = layout.mapped and any(side.supplied.named(key[1]) for side in (layout.old, layout.new))
        if supplied or is_internal(key[1]):
            continue
        keys = olds.get(key), key if key in books[1].names else None
        old, new = (
            one and Formula(cell_at(one[0] or next(iter(book.sheets), ""), (1, 1)), book.names[one])
            for book, one in zip(books, keys, strict=True)
        )
        item = books[1].spellings[key] if new else books[0].spellings[olds[key]]
        if not (old and new):
            text = books[1].names[key] if new else books[0].names[olds[key]]
            fields = [Field("", None if new else text, text if new else None, text, "formula")]
            yield Change("Defined names", item, Kind.ADDED if new else Kind.REMOVED, fields)
        elif not layout.same(old, new):
            text = f"{old.text} -> {new.text}" if old.text != new.text else f"{new.text} is now other cells"
            yield Change(
                "Defined names", item, Kind.CHANGED, [Field("", old.text, new.text, text, "formula")]
            )
    for name, table in books[1].tables.items():
        before = books[0].tables.get(name)
        if before and not layout.same(*(Formula(t.area.cell(), t.area.a1) for t in (before, table))):
            part = Field("", str(before.area), str(table.area), f"{before.area} -> {table.area}", "formula")
            yield Change("Defined names", table.name, Kind.CHANGED, [part])


def cell_changes(layout: Layout) -> Iterator[Change]:
    """Cells that have no ID go by their addresses. What was added to one row, or removed, is one change."""
    labels = Labels(layout.old), Labels(layout.new)
    partners = {new: old for old, new in layout.sheets.items()}
    for sheets in (
        *((partners.get(s), s) for s in layout.loose[1]),
        *((s, None) for s in layout.loose[0] if s not in layout.sheets),
    ):
        olds, news = (dict(loose[s]) if s else {} for loose, s in zip(layout.loose, sheets, strict=True))
        rows, columns = layout.rows.get(sheets[0] or "", {}), layout.columns.get(sheets[0] or "", {})
        for before in sorted(olds):
            after = rows.get(before[0], 0), columns.get(before[1], 0)
            if after in news and sheets[0] and sheets[1]:
                old, new = olds.pop(before), news.pop(after)
                if not layout.same(old, new):
                    cells = cell_at(sheets[0], before), cell_at(sheets[1], after)
                    fields = [typed_field("", typed(layout.old, old), typed(layout.new, new))]
                    table, item = labels[1].of(cells[1], old, new)
                    yield Change(table, item, Kind.CHANGED, fields, (str(cells[0]), str(cells[1])))
        for index, left in enumerate((olds, news)):
            yield from _lone_cells(labels[index], sheets[index] or "", left, bool(index))


class Labels:
    """What a cell outside the tables is called."""

    def __init__(self, contents: Contents) -> None:
        self.contents = contents
        self.names = {area: name for name, area in contents.names.items() if area.single}

    def of(self, cell: Area, *entries: Entry) -> tuple[str, str]:
        """The heading to list it under, and its name or else its address."""
        name = self.names.get(cell)
        if name and not any(isinstance(entry, Formula) for entry in entries):
            return "Settings", self.contents.title_of(name)
        left = self.contents.entries[cell.sheet].get((cell.top, cell.left - 1))
        label = name or (left if isinstance(left, str) and len(left) <= _LONGEST_LABEL else "")
        return "Other cells", f"{cell} ({label})" if label else str(cell)


def _lone_cells(labels: Labels, sheet: str, entries: dict[Position, Entry], added: bool) -> Iterator[Change]:
    def group(at: Position) -> Position:
        return at if cell_at(sheet, at) in labels.names else (at[0], 0)

    for _, run in groupby(sorted(entries, key=lambda at: (group(at), at)), group):
        first, *rest = run
        cell = cell_at(sheet, first)
        table, item = labels.of(cell, entries[first])
        fields = [
            lone_field("" if at == first else cell_name(*at), typed(labels.contents, entries[at]), added)
            for at in (first, *rest)
        ]
        kind, places = (Kind.ADDED, ("", str(cell))) if added else (Kind.REMOVED, (str(cell), ""))
        yield Change(table, item, kind, fields, places)
