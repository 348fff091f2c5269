"""The self-test: every catalogue example, and what a host must get right, with one cell for the verdict."""

from __future__ import annotations

import datetime as dt
from dataclasses import dataclass
from typing import Any

from railrisk_xl import __version__
from railrisk_xl.functions import CATALOGUE
from railrisk_xl.workbooks.legacy.book import Book
from railrisk_xl.workbooks.legacy.sheet import Area, Sheet
from railrisk_xl.workbooks.legacy.table import Column, Table
from railrisk_xl.workbooks.style import FLAGGED, SHADES

UNCALCULATED = "Not calculated yet. Enable editing, then press Ctrl+Alt+F9 (in LibreOffice, Ctrl+Shift+F9)."
_AN_ERROR = "(an error)"
_TOLERANCE = 2e-6  # examples are given to six figures
_PAGE_ROWS = 48
_LONG_NAME = "Stra\u00dfe \u0141\u00f3d\u017a \u99c5 " + "x" * 300


@dataclass(frozen=True)
class Case:
    title: str
    function: str
    arguments: tuple[Any, ...]
    result: Any


# The scores are those of hazards 7, 8 and 2 in An, Chen and Baker (2011), the last by the exact integral.
_HOST_CASES = (
    Case(
        "A bad row is an error, alone",
        "FRA_RL",
        ([[0.015], [-1], [None], [0.0571]], [[0.005], [0.005], [None], [0.625]], [[1], [1], [None], [0.75]]),
        [[3], [_AN_ERROR], [None], [6]],
    ),
    Case("An error is no blank", "RR_POOL", ([[1, _AN_ERROR], [2, 2]],), [[_AN_ERROR] * 4, [2] * 4]),
    Case("A date is refused", "FRA_RL", ([[dt.date(2026, 6, 4)], [0.015]], 0.005, 1), [[_AN_ERROR], [3]]),
    Case("TRUE is no number", "FRA_RL", (0.015, 0.005, [[True], [1]]), [[_AN_ERROR], [3]]),
    Case("Arguments may be omitted", "FRA_RL", (0.0143, 0.005, 0.15, None, None, 0), 7 / 9),
    Case("A row is not a column", "RR_UFN", ([[1, 2, 6]],), [[1, 2, 2, 6]]),
    Case("Text and decimal commas", "RR_DEFUZZ", ([["0,25"], ["1/4"], ["25%"]],), [[0.25]] * 3),
    Case(
        "Long text in any alphabet",
        "FAHP_MATRIX",
        ([["First", "Second", "E1"], [_LONG_NAME, "=1+1", 2]],),
        [
            ["Name", _LONG_NAME, "=1+1"],
            [_LONG_NAME, "1; 1; 1; 1", "2; 2; 2; 2"],
            ["=1+1", "0.5; 0.5; 0.5; 0.5", "1; 1; 1; 1"],
        ],
    ),
)


def cases() -> list[Case]:
    examples = [
        Case("The manual's example", f.name, f.example.arguments, f.example.result)
        for f in CATALOGUE.values()
    ]
    return [*examples, *_HOST_CASES]


def selftest() -> bytes:
    book = Book("selftest", "RailRisk self-test", ["Self-test", "Cases"])
    book.workbook.calc_on_load = True
    sheet = book.sheet("Cases", "The cases")
    sheet.widths(19, *[21] * 12)
    row, checks, pages = 2, [], [0]
    for case in cases():
        top = row
        row, check = _write_case(sheet, top, case)
        checks.append(check)
        if check.bottom - pages[-1] >= _PAGE_ROWS:
            pages.append(top)
    sheet.worksheet.set_h_pagebreaks(pages[1:])
    # NOW makes the host call the add-in on every opening, so a saved PASS cannot outlive it.
    book.working("Live", "Whether the functions answer now", "IFERROR(RR_DEFUZZ(1+0*NOW())=1,FALSE)")
    _write_verdict(book.sheet("Self-test", "RailRisk self-test"), checks)
    return book.close()


def _write_verdict(sheet: Sheet, checks: list[Area]) -> None:
    sheet.worksheet.set_portrait()
    sheet.note(
        1,
        f"This workbook qualifies RailRisk {__version__} on your spreadsheet program. It calls every "
        "function, and compares each result with a value that was worked out apart from RailRisk.",
        3,
        lines=2,
    )
    columns = [
        Column("Function", "text", 24, [case.function for case in cases()]),
        Column("Case", "text", 48, [case.title for case in cases()]),
        Column("Result", "value", 14, formula=[f'IF(IFERROR({c}=0,FALSE),"OK","Failed")' for c in checks]),
    ]
    table = Table(sheet, 5, len(checks), columns, "SelfTests")
    sheet.worksheet.repeat_rows(table.top)
    sheet.highlight(table.cells("Result"), table.resolve('[Result]="Failed"', 6), FLAGGED)
    results, names = table.cells("Result"), table.cells("Function")
    # Excel 2016 has no TEXTJOIN, so a hidden column lists the failures so far.
    so_far = '""'
    for index in range(len(checks)):
        more = f'IF({results.cell(index).local}="OK","",", "&{names.cell(index).local})'
        sheet.formula(results.top + index, 3, f"{so_far}&{more}", "working")
        so_far = sheet.area(results.top + index, 3).local
    sheet.worksheet.set_column(3, 3, None, None, {"hidden": True})
    absent = "FAIL: the RailRisk functions do not answer. Run railrisk doctor."
    passed = f'COUNTIF({results.local},"OK")={len(checks)}'
    verdict = f'IF(NOT(Live),"{absent}",IF({passed},"PASS","FAIL: "&MID({so_far},3,2000)))'
    look = sheet.book.format("words", bold=True, font_size=14, align="center")
    sheet.worksheet.merge_range(3, 0, 3, 2, "", look)
    sheet.worksheet.write_formula(3, 0, verdict, look, UNCALCULATED)
    sheet.height(3, 6)
    sheet.book.name("Verdict", sheet.area(3, 0))
    sheet.highlight(sheet.area(3, 0), '$A$4="PASS"', SHADES[0])
    sheet.highlight(sheet.area(3, 0), '$A$4<>"PASS"', FLAGGED)


def _write_case(sheet: Sheet, row: int, case: Case) -> tuple[int, Area]:
    """The inputs, the call and the expected result. Gives the next free row, and the count of wrong cells."""
    sheet.put(row, 0, f"{case.function}: {case.title.lower()}", "section")
    row += 1
    references = []
    declared = CATALOGUE[case.function].arguments
    for position, value in enumerate(case.arguments):
        if value is None:
            references.append("")
            continue
        area = _write_block(sheet, row, declared[min(position, len(declared) - 1)].name, value)
        cells = area.local
        references.append(f'IF({cells}="{_AN_ERROR}",NA(),{cells})' if _has_error(value) else cells)
        row = area.bottom + 1
    wanted = _write_block(sheet, row, "Expected", case.result)
    row = wanted.bottom + 1
    got = sheet.area(row, 1, wanted.bottom - wanted.top + 1, wanted.right - wanted.left + 1)
    sheet.put(row, 0, "Result", "label")
    call = f"{case.function}({','.join(references)})"
    if _has_error(case.result):
        call = f'IFERROR({call},"{_AN_ERROR}")'  # so that a sound self-test shows no error
    if isinstance(case.result, list):
        sheet.array(got, call, "working")
    else:
        sheet.formula(row, 1, call, "working")
    row = got.bottom + 1
    sheet.put(row, 0, "Wrong cells", "label")
    sheet.array(sheet.area(row, 1), _wrong_cells(got.local, wanted.local), "working")
    return row + 2, sheet.area(row, 1)


def _has_error(value: Any) -> bool:
    return isinstance(value, list) and any(_AN_ERROR in row for row in value)


def _wrong_cells(got: str, wanted: str) -> str:
    off = f"IF(ABS({got}-{wanted})>IF({wanted}=0,1E-12,{_TOLERANCE}*ABS({wanted})),1,0)"
    same_kind = f'IF(ISNUMBER({wanted}),IF(ISNUMBER({got}),{off},1),IF(EXACT({got}&"",{wanted}&""),0,1))'
    return f"SUM(IF(ISERROR({got}),1,{same_kind}))"


def _write_block(sheet: Sheet, top: int, label: str, value: Any) -> Area:
    rows = value if isinstance(value, list) else [[value]]
    sheet.put(top, 0, label, "label")
    for row, cells in enumerate(rows, top):
        for column, cell in enumerate(cells, 1):
            if isinstance(cell, dt.date):
                sheet.put(row, column, cell, "working", num_format="yyyy-mm-dd")
            else:
                sheet.put(row, column, cell, "working")
    return sheet.area(top, 1, len(rows), len(rows[0]))
