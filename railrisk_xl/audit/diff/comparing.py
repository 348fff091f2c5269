"""Comparing two workbooks from end to end.

Every constant and formula is compared once: in a table's row, as a setting, or as a loose cell. So failing
to recognise a table makes the wording worse, but hides nothing.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator

from railrisk_xl.audit.checks.formulas import Formulas
from railrisk_xl.audit.checks.names import check_names
from railrisk_xl.audit.checks.overwritten import check_overwritten
from railrisk_xl.audit.diff import others, results, rows
from railrisk_xl.audit.diff.changes import Change, Comparison, Field, Kind
from railrisk_xl.audit.diff.contents import Contents
from railrisk_xl.audit.diff.layout import Layout
from railrisk_xl.audit.findings import Finding
from railrisk_xl.audit.workbook import Workbook
from railrisk_xl.errors import FileError
from railrisk_xl.garbage_collection import seldom_collecting
from railrisk_xl.workbooks.formats import is_workings
from railrisk_xl.workbooks.registry import template_for
from railrisk_xl.xlsx.address import Area, parse_area, unquoted

_UNLIKE = (
    "Inputs, results and your own cells were compared in full. The template's own wording was not, and its "
    "formulas were checked as verify checks them."
)


@seldom_collecting()
def compare(old: Workbook, new: Workbook) -> Comparison:
    """Raises FileError for two different templates, or a workbook that cannot be recalculated."""
    if old.template and new.template and old.template != new.template:
        raise FileError(
            f"{old.name} is made from the template {old.template!r}, and {new.name} from {new.template!r}. "
            "Give two versions of one assessment."
        )
    template = template_for(old.book) or template_for(new.book)
    before, after = Contents(old, template), Contents(new, template)
    unlike = _why_unlike(before, after) if old.template == new.template and template else ""
    layout = Layout(before, after, bool(unlike))

    found = [*others.setting_changes(layout)]
    for twins in sorted(layout.twins, key=lambda twins: twins.calculated):
        # A template's table of results with no key only shows other results again.
        if not twins.calculated or twins.new.found.key != ():
            found += rows.table_changes(twins, layout)
    found += [change for side in layout.gone for change in rows.whole_table(side, False)]
    found += [change for side in layout.come for change in rows.whole_table(side, True)]
    found += [*others.cell_changes(layout), *others.name_changes(layout), *others.book_changes(layout)]
    if layout.mapped:
        found += list(_lost_formulas(before, after, [c for c in found if c.kind is not Kind.MOVED]))
    headline = results.template_headline(before, after)
    own, moved = results.own_results(layout, bool(old.template or new.template))
    causes, effects = _joined(found + moved)

    notes = [f"{unlike} {_UNLIKE}"] if unlike else []
    if old.template != new.template:
        notes.append(f"Only {(old if old.template else new).name} is marked as a RailRisk template.")
    return Comparison(
        old.name, new.name, old.template or new.template, headline + own, causes, effects, notes
    )


def _why_unlike(old: Contents, new: Contents) -> str:
    """Empty where the template wrote the same in both."""
    formats = old.supplied.format, new.supplied.format
    if formats[0] != formats[1]:
        return f"The workbooks are of formats {formats[0]} and {formats[1]}, from different releases."
    if _arrays(old) != _arrays(new) or old.supplied.wording != new.supplied.wording:
        return "The workbooks were made with different capacities, columns or wording."
    return ""


def _arrays(contents: Contents) -> set[Area]:
    """Those of the workings, whose sizes follow the capacities."""
    sheets = (sheet for title, sheet in contents.book.sheets.items() if is_workings(contents.book, title))
    return {
        formula.area for sheet in sheets for formula in sheet.formulas.values() if not formula.area.single
    }


def _lost_formulas(old: Contents, new: Contents, told: list[Change]) -> Iterator[Change]:
    """The template's formulas and names that only one workbook has lost, unless `told` has their rows already."""
    found = [list(_lost(side)) for side in (old, new)]
    for index, side in enumerate(("old", "new")):
        others = Counter((area.sheet, finding.message) for area, finding in found[1 - index])
        rows = {_area(change.places[index])[:2] for change in told if change.places[index]}
        for area, finding in found[index]:
            others[area.sheet, finding.message] -= 1
            if others[area.sheet, finding.message] < 0 and area[:2] not in rows:
                fields = [
                    Field("formula", None, None, f"only in the {side} workbook, {finding.message}", "formula")
                ]
                places = ("", finding.place) if index else (finding.place, "")
                yield Change("Other cells", finding.place, Kind.CHANGED, fields, places)


def _lost(contents: Contents) -> Iterator[tuple[Area, Finding]]:
    workbook, formulas = contents.workbook, Formulas(contents.book)
    findings = list(check_overwritten(workbook, formulas, [], inserting=True))
    findings += check_names(workbook, formulas) if contents.supplied.format >= 3 else []
    return ((_area(finding.place), finding) for finding in findings if finding.place)


def _area(place: str) -> Area:
    sheet, _, cells = place.rpartition("!")
    return parse_area(unquoted(sheet), cells)


def _joined(changes: list[Change]) -> tuple[list[Change], list[Change]]:
    """The causes and the effects, with an item's results from another table on its own line."""
    items: dict[tuple[str, str], Change] = {}
    kept = []
    for change in changes:
        first = items.setdefault((change.table, change.item), change)
        if first is change or change.kind is not Kind.MOVED:
            kept.append(change)
        elif first.kind in (Kind.CHANGED, Kind.MOVED):
            told = {part.name for part in first.fields}
            first.fields += [part for part in change.fields if part.name not in told]
    return [c for c in kept if c.kind is not Kind.MOVED], [c for c in kept if c.kind is Kind.MOVED]
