"""The headline result, and the results of a user's own formulas."""

from __future__ import annotations

import re
from collections.abc import Iterator

from railrisk_xl.audit.diff.changes import Change, Headline, Kind
from railrisk_xl.audit.diff.contents import Contents, cell_at
from railrisk_xl.audit.diff.fields import result_field
from railrisk_xl.audit.diff.layout import Layout
from railrisk_xl.audit.diff.others import Labels
from railrisk_xl.audit.diff.wording import named, result, result_pair, same_result
from railrisk_xl.cells.values import Cell
from railrisk_xl.functions.catalogue import CATALOGUE
from railrisk_xl.workbooks.blocks import Line
from railrisk_xl.xlsx.address import Area
from railrisk_xl.xlsx.book import Formula

_CALLED = re.compile(r"([A-Z_]+)\(")
# What these give differs from one run, or one place, to the next.
_RESTLESS = frozenset(("NOW", "RAND", "RANDBETWEEN", "RANDARRAY", "ROW", "COLUMN"))
_MOST_HEADLINES = 9


def template_headline(old: Contents, new: Contents) -> list[Headline]:
    before, after = _headline_values(old), _headline_values(new)
    found = [
        _headline(name, before[name], value)
        for name, value in after.items()
        if name in before and (before[name], value) != (None, None)
    ]
    counts = [side.workbook.value("ProblemCount") for side in (old, new)]
    if any(counts):
        problems = _headline("Problems", *counts)
        first = f" {named(new.workbook.value('FirstProblem'))}".rstrip() if counts[1] else ""
        found.append(Headline("Problems", counts[0], counts[1], problems.text + first, problems.changed))
    return found


def own_results(layout: Layout, headlined: bool) -> tuple[list[Headline], list[Change]]:
    """The results of formulas outside any table, on sheets that are not a template's.

    Unless the workbook is `headlined` already, a few results of our functions make its headline.
    """
    labels, found = Labels(layout.new), list(_results(layout))
    ours = [(old, new) for old, new, called in found if not called.isdisjoint(CATALOGUE)]
    leading = [] if headlined or len(ours) > _MOST_HEADLINES else ours

    def told(old: Area, new: Area) -> tuple[str, Cell, Cell]:
        before, after = layout.old.value(*old[:3]), layout.new.value(*new[:3])
        return labels.of(new, Formula(new, ""))[1], before, after

    moved = []
    for old, new, _ in found:
        item, before, after = told(old, new)
        if (old, new) not in leading and not same_result(before, after):
            fields = [result_field("Result", before, after)]
            moved.append(Change("Other cells", item, Kind.MOVED, fields, (str(old), str(new))))
    return [_headline(*told(*cells)) for cells in leading], moved


def _results(layout: Layout) -> Iterator[tuple[Area, Area, set[str]]]:
    old, new = layout.old, layout.new
    for sheet, partner in layout.sheets.items():
        if not layout.mapped and (sheet in old.supplied.sheets or partner in new.supplied.sheets):
            continue
        rows, columns = layout.rows[sheet], layout.columns[sheet]
        for (row, column), before in sorted(layout.loose[0][sheet].items()):
            after = layout.loose[1][partner].get((rows.get(row, 0), columns.get(column, 0)))
            if not (isinstance(before, Formula) and isinstance(after, Formula)):
                continue
            called = set(_CALLED.findall(new.form(after).shape))
            areas = old.store.filled[before], new.store.filled[after]
            size = Area("", 0, 0, max(a.height for a in areas) - 1, max(a.width for a in areas) - 1)
            for down, across in size.positions() if called.isdisjoint(_RESTLESS) else ():
                at = areas[1].top + down, areas[1].left + across
                if at not in layout.tabled[1][partner]:
                    yield areas[0].cell(down, across), cell_at(partner, at), called


def _headline_values(contents: Contents) -> dict[str, Cell]:
    """By their labels. An older format may lack some."""
    values: dict[str, Cell] = {}
    for part in contents.template.parts if contents.template else ():
        for fact in (fact for line in part.blocks(Line) for fact in line.facts if fact.headline):
            values |= zip(fact.headline, next(iter(contents.workbook.rows(fact.name)), []), strict=False)
    return {name: None if value == "" else value for name, value in values.items()}


def _headline(name: str, old: Cell, new: Cell) -> Headline:
    if same_result(old, new):
        return Headline(name, old, new, f"{name}: {result(name, new)}, as before.", False)
    return Headline(name, old, new, f"{name}: {result_pair(name, old, new)}.", True)
