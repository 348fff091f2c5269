"""Defined names and look-ups that were pointed at other cells, in a template of format 3 or later."""

from __future__ import annotations

from collections.abc import Iterator

from railrisk_xl.audit.checks.formulas import Formulas
from railrisk_xl.audit.findings import Finding, Kind
from railrisk_xl.audit.workbook import Workbook
from railrisk_xl.cells.values import text_of
from railrisk_xl.workbooks.formula_map import NAMED_CELLS, mapped_blocks, mark
from railrisk_xl.workbooks.reading import find_settings
from railrisk_xl.workbooks.registry import template_for
from railrisk_xl.xlsx import Area, named_area
from railrisk_xl.xlsx.runs import Run


def check_names(workbook: Workbook, formulas: Formulas) -> Iterator[Finding]:
    book, table = workbook.book, workbook.area(NAMED_CELLS)
    if not table:
        yield Finding(
            Kind.MOVED, "", f"The name {NAMED_CELLS} is gone, so the other names cannot be checked."
        )
        return
    marks = {code for code, _ in mapped_blocks(workbook.book)}

    def runs_in(area: Area) -> Iterator[Run]:
        """Those with one of the template's formulas. Any other is reported as changed."""
        runs = (run for c in range(area.left, area.right + 1) for run in formulas.in_column(area.sheet, c))
        return (run for run in runs if area.holds(*run.area[1:3]) and mark(run.first) in marks)

    def pointed_at(row: int, column: int) -> Area | None:
        formula = book.sheets[table.sheet].formulas.get((row, column))
        return next(formulas.references(Run(formula, formula.area)), None) if formula else None

    template = template_for(book)
    settings = find_settings(template, book) if template else {}
    for row in range(table.top, table.bottom + 1):
        name = text_of(book.rows(table.cell(row - table.top))[0][0])
        cells, source = pointed_at(row, table.right - 1), pointed_at(row, table.right)
        found, expected = named_area(book, name), settings.get(name, cells)
        if found != cells or (found and found != expected):
            meant = cells if found != cells else expected
            now = f"stands for {found}" if found else "is gone"
            message = f"the name {name} should stand for these cells, but {now}. Mend it in the Name Manager."
            yield Finding(Kind.MOVED, str(meant or ""), message)
        elif cells and source and source.sheet != cells.sheet:
            for run in runs_in(cells):
                right = source.cell(run.area.top - cells.top, run.area.left - cells.left)
                if wrong := [
                    area for area in formulas.references(run) if area.sheet == source.sheet and area != right
                ]:
                    yield _misdirected(run, wrong[0], right)
                    break
    for one in workbook.lists.values():
        for run in (
            run for run in runs_in(one.area._replace(top=one.area.top + 1)) if run.area.left in one.calculated
        ):
            # A result counts its row from the headings, and a repeated text reads the ID in its own row.
            rows = (one.area.top, run.area.top)
            if wrong := [area for area in formulas.references(run) if area.top not in rows]:
                yield _misdirected(run, wrong[0], one.area.cell())


def _misdirected(run: Run, wrong: Area, right: Area) -> Finding:
    message = (
        f"this look-up reads {wrong}, where the template's reads {right}. `railrisk upgrade` restores it."
    )
    return Finding(Kind.OVERWRITTEN, str(run.area), message)
