"""What the first sheet and the Checks sheet of each decision template share."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from railrisk_xl.workbooks.legacy.book import Book
from railrisk_xl.workbooks.legacy.charts import Line, bar_columns, line_chart
from railrisk_xl.workbooks.legacy.checks import Check, write_checks
from railrisk_xl.workbooks.legacy.formulas import first_of, quoted
from railrisk_xl.workbooks.legacy.sheet import Sheet
from railrisk_xl.workbooks.style import ACCENT, FLAGGED, LINE

_UNCALCULATED = "Not calculated. If cells show #NAME?, see Recalculate below; otherwise see the Checks sheet."


def write_check_sheet(book: Book, checks: Sequence[Check], last_resort: Check) -> None:
    sheet = book.sheet("Checks", "Checks")
    sheet.worksheet.fit_to_pages(1, 1)
    sheet.note(1, "While any problem stands there is no result: something typed could be missing from it.", 3)
    write_checks(sheet, 3, checks, last_resort)
    book.working("FunctionsAbsent", "Whether this host lacks the RailRisk functions", "ISERROR(RR_VERSION())")
    book.working("Sound", "Whether results may be shown", "IF(ISERROR(ProblemCount),FALSE,ProblemCount=0)")


def check_line(sheet: Sheet, row: int, span: int, *cases: tuple[str, str], otherwise: str) -> None:
    """The check cell. `cases` and `otherwise` are its words where there is no problem."""
    problems = ("ProblemCount>0", 'ProblemCount&" problem(s), so no result. "&FirstProblem')
    words = first_of(problems, *cases, otherwise=otherwise)
    sheet.put(row, 0, "Check", "label")
    sheet.formula(row, 1, f"IFERROR({words},{quoted(_UNCALCULATED)})", "words", span - 1)
    sheet.height(row, 3)
    sheet.book.name("CheckMessage", sheet.area(row, 1))
    line = sheet.area(row, 0, columns=span)
    sheet.highlight(line, "NOT(Sound)", {**FLAGGED, "bold": True})
    sheet.highlight(line, 'ConsistencyNote<>""', FLAGGED)


def guide(sheet: Sheet, top: int, span: int, template: str, steps: Sequence[tuple[str, str]]) -> None:
    recalculate = (
        "Type only in the shaded cells. Without the RailRisk add-in, Excel shows #NAME? as soon as it "
        "recalculates. Your inputs are safe: save and close the file, run this command, and open the new "
        f"file:  railrisk recalc {template}.xlsx -o {template}-new.xlsx"
    )
    sheet.put(top, 0, "How to use this workbook", "section")
    for row, (label, text) in enumerate((*steps, ("Recalculate", recalculate)), top + 1):
        sheet.put(row, 0, label, "label", valign="top")
        sheet.put(row, 1, text, "note", span - 1)
        sheet.height(row, 1 + len(text) // 150)


def bars(book: Book, title: str, axis: str, rows: int, shown: str, label: str, value: str) -> Any:
    """A bar for each of the first `shown` of `rows` items. `label` and `value` are formulas of `[No]`."""
    columns = bar_columns(rows, shown, f'{label}&"  "&FIXED({value},2)', value)
    table = book.workings("Calc charts").table(title, rows, columns)
    x_axis = {"min": 0, "name": axis, "major_gridlines": {"visible": True, "line": {"color": LINE}}}
    lines = [Line({"color": ACCENT, "width": 12}, "left")] * rows
    chart = line_chart(table, 2, lines, title, x_axis, {"max": 1, "visible": False})
    chart.set_plotarea({"layout": {"x": 0.45, "y": 0.11, "width": 0.5, "height": 0.75}})
    return chart
