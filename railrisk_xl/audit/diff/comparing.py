"""Comparing two workbooks from end to end.

Every constant and formula is compared once: in a table's row, as a setting, or as a loose cell. So failing
to recognise a table makes the wording worse, but hides nothing.
"""

from __future__ import annotations

from railrisk_xl.audit.diff import builds, others, results, rows, vocabulary
from railrisk_xl.audit.diff.changes import Change, Comparison, Kind
from railrisk_xl.audit.diff.contents import Contents
from railrisk_xl.audit.diff.layout import Layout
from railrisk_xl.audit.diff.records import Twins
from railrisk_xl.audit.workbook import Workbook
from railrisk_xl.errors import FileError
from railrisk_xl.garbage_collection import seldom_collecting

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
    template = old.template or new.template
    before, after = Contents(old, bool(template)), Contents(new, bool(template))
    unlike = builds.why_unlike(before, after)
    layout = Layout(before, after, (builds.Supplied(before), builds.Supplied(after)) if unlike else None)

    found = [*others.setting_changes(layout)]
    for twins in sorted(layout.twins, key=lambda twins: twins.calculated):
        changes = rows.table_changes(twins, layout)
        found += [c for c in changes if c.kind is not Kind.MOVED or _is_worth_listing(twins)]
    found += [change for side in layout.gone for change in rows.whole_table(side, False)]
    found += [change for side in layout.come for change in rows.whole_table(side, True)]
    found += [*others.cell_changes(layout), *others.name_changes(layout), *others.book_changes(layout)]
    if unlike:
        found += list(builds.overwritten(before, after, [c for c in found if c.kind is not Kind.MOVED]))
    headline = results.template_headline(before, after)
    own, moved = results.own_results(layout, bool(headline or template))
    causes, effects = _joined(found + moved)

    notes = [f"{unlike} {_UNLIKE}"] if unlike else []
    if old.template != new.template:
        notes.append(f"Only {(old if old.template else new).name} is marked as a RailRisk template.")
    return Comparison(old.name, new.name, template, headline + own, causes, effects, notes)


def _is_worth_listing(twins: Twins) -> bool:
    """A template shows its results again in summaries, and beside the papers' figures."""
    found, contents = twins.new.found, twins.new.contents
    if not (contents.template and found.name in contents.names):
        return True
    if twins.calculated:
        return found.name in vocabulary.RESULTS or twins.title in vocabulary.TITLES.values()
    return found.area.sheet != "Published"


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
