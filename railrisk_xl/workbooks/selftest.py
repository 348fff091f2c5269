"""The self-test: every catalogue example, and what a host must get right, with one cell for the verdict."""

import datetime as dt
from dataclasses import dataclass
from typing import Any

from railrisk_xl import __version__
from railrisk_xl.functions import CATALOGUE
from railrisk_xl.workbooks.book import Draft
from railrisk_xl.workbooks.sheet import DraftSheet, absolute, corners, local
from railrisk_xl.workbooks.style import FLAGGED, SHADES
from railrisk_xl.xlsx.address import Area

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
    book = Draft("selftest", "RailRisk self-test", ["Self-test", "Cases"])
    book.workbook.calc_on_load = True
    sheet = book.sheet("Cases", "The cases")
    sheet.widths(19, *[21] * 12)
    # NOW makes the host call the add-in on every opening, so a saved PASS cannot outlive it.
    sheet.put(sheet.area(2, 1), "Answering now", "label")
    sheet.array(sheet.area(2, 2), "IFERROR(RR_DEFUZZ(1+0*NOW())=1,FALSE)", "working")
    book.name("Live", sheet.area(2, 2))
    checks, pages = [sheet.area(2, 2)], [0]
    for case in cases():
        top = checks[-1].bottom + 2
        checks.append(_write_case(sheet, top, case))
        if checks[-1].bottom - pages[-1] > _PAGE_ROWS:
            pages.append(top - 1)
    sheet.worksheet.set_h_pagebreaks(pages[1:])
    _write_verdict(book.sheet("Self-test", "RailRisk self-test"), checks[1:])
    return book.close()


def _write_verdict(sheet: DraftSheet, checks: list[Area]) -> None:
    sheet.worksheet.set_portrait()
    sheet.widths(24, 48, 14)
    note = (
        f"This workbook qualifies RailRisk {__version__} on your spreadsheet program. It calls every "
        "function, and compares each result with a value that was worked out apart from RailRisk."
    )
    sheet.put(sheet.area(2, 1, 1, 3), note, "note")
    sheet.height(2, 2)
    table = sheet.area(6, 1, len(checks) + 1, 3)
    sheet.book.name("SelfTests", table)
    sheet.worksheet.repeat_rows(table.top - 1)
    for across, heading in enumerate(("Function", "Case", "Result")):
        sheet.put(table.cell(0, across), heading, "heading", align="center" if across == 2 else "left")
    # Excel 2016 has no TEXTJOIN, so a hidden column lists the failures so far.
    so_far = '""'
    for down, (case, check) in enumerate(zip(cases(), checks, strict=True), 1):
        name, title, result, failures = (table.cell(down, across) for across in range(4))
        sheet.put(name, case.function, "text")
        sheet.put(title, case.title, "text")
        sheet.formula(result, f'IF(IFERROR({absolute(check)}=0,FALSE),"OK","Failed")', "value")
        sheet.formula(failures, f'{so_far}&IF({local(result)}="OK","",", "&{local(name)})', "working")
        so_far = local(failures)
    sheet.worksheet.set_column(3, 3, None, None, {"hidden": True})
    results = table.cell(1, 2).sized(len(checks), 1)
    sheet.highlight(results, f'{results.cell().a1}="Failed"', FLAGGED)
    absent = "FAIL: the RailRisk functions do not answer. Run railrisk doctor."
    passed = f'COUNTIF({local(results)},"OK")={len(checks)}'
    verdict = f'IF(NOT(Live),"{absent}",IF({passed},"PASS","FAIL: "&MID({so_far},3,2000)))'
    box, look = sheet.area(4, 1, 1, 3), sheet.book.format("words", bold=True, font_size=14, align="center")
    sheet.worksheet.merge_range(*corners(box), "", look)
    sheet.worksheet.write_formula(*corners(box)[:2], verdict, look, UNCALCULATED)
    sheet.height(box.top, 6)
    sheet.book.name("Verdict", box.cell())
    sheet.highlight(box.cell(), '$A$4="PASS"', SHADES[0])
    sheet.highlight(box.cell(), '$A$4<>"PASS"', FLAGGED)


def _write_case(sheet: DraftSheet, row: int, case: Case) -> Area:
    """The inputs, the call and the expected result. Gives its last cell, which counts the wrong ones."""
    sheet.put(sheet.area(row, 1), f"{case.function}: {case.title.lower()}", "section")
    row += 1
    references = []
    declared = CATALOGUE[case.function].arguments
    for position, value in enumerate(case.arguments):
        if value is None:
            references.append("")
            continue
        area = _write_block(sheet, row, declared[min(position, len(declared) - 1)].name, value)
        cells = local(area)
        references.append(f'IF({cells}="{_AN_ERROR}",NA(),{cells})' if _has_error(value) else cells)
        row = area.bottom + 1
    wanted = _write_block(sheet, row, "Expected", case.result)
    got = sheet.area(wanted.bottom + 1, 2, wanted.height, wanted.width)
    sheet.put(sheet.area(got.top, 1), "Result", "label")
    call = f"{case.function}({','.join(references)})"
    if _has_error(case.result):
        call = f'IFERROR({call},"{_AN_ERROR}")'  # so that a sound self-test shows no error
    (sheet.array if isinstance(case.result, list) else sheet.formula)(got, call, "working")
    sheet.put(sheet.area(got.bottom + 1, 1), "Wrong cells", "label")
    sheet.array(wrong := sheet.area(got.bottom + 1, 2), _wrong_cells(local(got), local(wanted)), "working")
    return wrong


def _has_error(value: Any) -> bool:
    return isinstance(value, list) and any(_AN_ERROR in row for row in value)


def _wrong_cells(got: str, wanted: str) -> str:
    off = f"IF(ABS({got}-{wanted})>IF({wanted}=0,1E-12,{_TOLERANCE}*ABS({wanted})),1,0)"
    same_kind = f'IF(ISNUMBER({wanted}),IF(ISNUMBER({got}),{off},1),IF(EXACT({got}&"",{wanted}&""),0,1))'
    return f"SUM(IF(ISERROR({got}),1,{same_kind}))"


def _write_block(sheet: DraftSheet, top: int, label: str, value: Any) -> Area:
    rows = value if isinstance(value, list) else [[value]]
    sheet.put(sheet.area(top, 1), label, "label")
    for row, cells in enumerate(rows, top):
        for column, cell in enumerate(cells, 2):
            sheet.put(sheet.area(row, column), cell, "working")
    return sheet.area(top, 2, len(rows), len(rows[0]))
