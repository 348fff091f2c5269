"""The check cell, and the sheet that says what it has counted."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from railrisk_xl.workbooks.legacy.formulas import first_of
from railrisk_xl.workbooks.legacy.sheet import Sheet
from railrisk_xl.workbooks.legacy.table import Column, Table
from railrisk_xl.workbooks.style import FLAGGED


@dataclass(frozen=True)
class Check:
    """Formulas for the number of problems in one `place`, and for the first of them in words."""

    place: str
    count: str
    message: str


def write_checks(sheet: Sheet, top: int, checks: Sequence[Check], last_resort: Check) -> Table:
    """Defines `Checks`, `ProblemCount` and `FirstProblem`. `last_resort` counts only where no other does."""
    columns = [
        Column("Where", "text", 24, [check.place for check in (*checks, last_resort)]),
        Column("Problems", "value", 11),
        Column("The first of them", "text", 140),
    ]
    table = Table(sheet, top, len(checks) + 1, columns, "Checks")
    others = sheet.area(top + 1, 1, len(checks)).local
    last = Check(last_resort.place, f"IF(SUM({others})>0,0,{last_resort.count})", last_resort.message)
    for row, check in enumerate((*checks, last), top + 1):
        sheet.height(row, 2)
        sheet.formula(row, 1, check.count, "value")
        sheet.formula(row, 2, table.resolve(f'IF([Problems]=0,"",{check.message})', row), "text")
    sheet.highlight(
        table.cells("Where", "The first of them"), table.resolve("[Problems]>0", top + 1), FLAGGED
    )

    places, counts, messages = (table.cells(column.key) for column in columns)
    first = f"MATCH(TRUE,{counts}>0,0)"
    words = f'INDEX({places},{first})&": "&INDEX({messages},{first})'
    sheet.book.working("ProblemCount", "Problems on all sheets", f"SUM({counts})")
    sheet.book.working("FirstProblem", "The first of them", first_of(("ProblemCount>0", words)))
    return table
