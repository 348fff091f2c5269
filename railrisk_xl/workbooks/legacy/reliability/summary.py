"""The first sheet: what the workbook is for, the check cell, and each step's result in words."""

from __future__ import annotations

from collections.abc import Sequence

from railrisk_xl.workbooks.legacy.book import Book
from railrisk_xl.workbooks.legacy.checks import Check
from railrisk_xl.workbooks.legacy.decisions.front import check_line, write_check_sheet
from railrisk_xl.workbooks.legacy.sheet import Sheet
from railrisk_xl.workbooks.style import PANEL

SPAN = 8
_LEFT = 6
RESULTS_TOP = 6


def write_summary(
    book: Book,
    title: str,
    purpose: str,
    subject: str | None,
    checks: Sequence[Check],
    results: Sequence[tuple[str, str, int]],
    empty: tuple[str, str],
) -> Sheet:
    """`results` are a label, the name of a cell of words, and its lines. `empty` is a case for the check cell."""
    errors = "+".join(f"ISERROR({name})" for _, name, _ in results)
    write_check_sheet(
        book,
        checks,
        Check("Elsewhere", f"0+{errors}", '"a result is an error value. Look for one among the inputs."'),
    )
    sheet = book.sheet("Summary", title)
    sheet.widths(*[16] * _LEFT, 2, 76)
    sheet.worksheet.fit_to_pages(1, 1)
    sheet.note(1, purpose, SPAN, lines=2)
    sheet.put(3, 0, "Subject", "label")
    sheet.setting(sheet.area(3, 1, columns=_LEFT - 1), "Subject", subject)
    if "Consistency" not in book.workbook.sheetnames:
        book.working("ConsistencyNote", "Empty: this workbook has no comparisons", '""')
    check_line(sheet, 4, _LEFT, empty, otherwise='IF(ConsistencyNote="","No problems.",ConsistencyNote)')
    for row, (label, name, lines) in enumerate(results, RESULTS_TOP):
        sheet.put(row, 0, label, "text", bold=True, bg_color=PANEL)
        sheet.formula(row, 1, f'IF(Sound,{name},"Withheld: see the Check line.")', "text", _LEFT - 1)
        sheet.height(row, lines)
    book.name("Results", sheet.area(RESULTS_TOP, 0, len(results), 2))
    return sheet
