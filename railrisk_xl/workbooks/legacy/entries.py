"""A list that the user types, such as the hazards, with results and a problem beside each row.

The list's sheet holds no array formula, so rows can be sorted, inserted and deleted. A table of
workings reads the list by position, and the list reads its results back by position.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

from railrisk_xl.workbooks.legacy.checks import Check
from railrisk_xl.workbooks.legacy.formulas import first_of, quoted, tidied, where_live
from railrisk_xl.workbooks.legacy.sheet import LAST_ROW, Area
from railrisk_xl.workbooks.legacy.table import Column, Table, numbering
from railrisk_xl.workbooks.style import FLAGGED

_WATCHED_ROWS = 20
_OUTSIDE = "outside the table, and so not counted. Move it into an empty shaded row."


@dataclass(frozen=True)
class Entries:
    """`prefix` starts the list's defined names, and `rows` is its capacity."""

    prefix: str
    rows: int

    def read(self, name: str) -> str:
        """For the workings: an array of the input column `name` as tidy text, whatever its length now."""
        return f'IF([No]>ROWS({name}),"",{tidied(name)})'

    def filled(self, name: str) -> str:
        """For the workings: whether this row of the input block `name` holds anything."""
        return f"IF([No]>ROWS({name}),FALSE,COUNTA(INDEX({name},[No],0))>0)"

    def numbering(self) -> Column:
        """The first column of the workings."""
        return replace(numbering(self.rows), name=f"Calc{self.prefix}No")

    def fetch(self, column: str, places: str) -> str:
        """An array of the workings' `column` at each of `places`, and a blank for a place of 0."""
        return f'IF({places}=0,"",LOOKUP({places},Calc{self.prefix}No,{column}))'

    def verdict(self, *cases: tuple[str, str]) -> list[Column]:
        """The last columns of the workings: each row's first problem, and a flag that errors raise too."""
        flag = 'IF(ISERROR([Problem]),1,IF([Problem]="",0,1))'
        return [
            Column("Bad", array=flag, name=f"Calc{self.prefix}Bad"),
            Column("Problem", formula=first_of(*cases), name=f"Calc{self.prefix}Problem"),
        ]

    def beside(self, name: str, part: str = "", outside: str = '""') -> str:
        """For the list: this row's cell of the workings' column `name`."""
        first, last = f"{self.prefix}FirstRow", f"{self.prefix}LastRow"
        cell = f"INDEX({name},ROW()-{first}+1{f',{part}' if part else ''})"
        return f"IF(OR(ROW()<{first},ROW()>{last}),{outside},{cell})"

    def problem_column(self, *inputs: str, width: float = 48) -> Column:
        """`inputs` are runs of input columns, such as "ID:CP"."""
        return Column("Problem", "problem", width, formula=self._problem(inputs))

    def watch(self, table: Table, *inputs: str) -> Check:
        """Count the list's bad rows, and whatever is typed where the workings do not read."""
        sheet, prefix = table.sheet, self.prefix
        runs = [table.cells(*run.split(":")) for run in inputs]
        key = replace(runs[0], right=runs[0].left)
        first, last, bad = f"{prefix}FirstRow", f"{prefix}LastRow", f"Calc{prefix}Bad"
        unread = f"MAX({self._unread([key])},MIN(1,{self._unread(runs)}))"
        sheet.book.working(first, f"{sheet.name}: the first row that is read", f"MIN(ROW({key}))")
        sheet.book.working(
            last, f"{sheet.name}: the last row that is read", f"{first}+MIN(ROWS({key}),ROWS({bad}))-1"
        )
        sheet.book.working(f"{prefix}Unread", f"{sheet.name}: rows typed outside the table", unread)

        beside, formula = table.cells("Problem"), self._problem(inputs)
        for row in range(beside.bottom + 1, beside.bottom + 1 + _WATCHED_ROWS):
            sheet.formula(row, beside.left, table.resolve(formula, row), "problem", bottom=0)
        watched = replace(beside, bottom=beside.bottom + _WATCHED_ROWS)
        sheet.highlight(watched, table.resolve('[Problem]<>""', beside.top), FLAGGED)

        found = f"MATCH(1,{bad},0)"
        in_row = f'"row "&({first}+{found}-1)&". "&INDEX(Calc{prefix}Problem,{found})'
        outside = f'{quoted(f"a row is {_OUTSIDE} Rows ")}&{first}&" to "&{last}&" are read."'
        return Check(sheet.name, f"SUM({bad})+{prefix}Unread", f"IF(SUM({bad})>0,{in_row},{outside})")

    def limit_printing(self, table: Table, used: str, printed: int, last: str = "") -> str:
        """Print only the first rows, up to the column `last`. Gives a warning's formula for the rest."""
        printed = min(printed, self.rows)
        table.sheet.worksheet.print_area(
            0, 0, table.top + printed, (table.cells(last) if last else table.area).right
        )
        if printed == self.rows:
            return '""'
        name = f"{self.prefix}Unprinted"
        below = f"ROW({used})-MIN(ROW({used}))>={printed}"
        table.sheet.book.working(
            name, f"{table.sheet.name}: rows below the first print area", f"SUM(IF({used},IF({below},1,0),0))"
        )
        warning = (
            f"The print area was set for {printed} rows. To print them all, select them and choose "
            "Page Layout > Print Area > Set Print Area."
        )
        return f'IF({name}>0,{quoted(warning)},"")'

    def _problem(self, inputs: Sequence[str]) -> str:
        typed = ",".join(f"[{run}]" for run in inputs)
        outside = f'IF(COUNTA({typed})>0,{quoted(f"This row is {_OUTSIDE}")},"")'
        return where_live(self.beside(f"Calc{self.prefix}Problem", outside=outside))

    def _unread(self, runs: Sequence[Area]) -> str:
        """Filled cells from the headings to the foot of the sheet, less those accounted for."""
        terms = []
        for run in runs:
            headings = replace(run, top=run.top - 1, bottom=run.top - 1)
            read = f"SUM(IF(ISBLANK({run}),0,1)*(ROW({run})<={self.prefix}LastRow))"
            terms.append(f"COUNTA({replace(headings, bottom=LAST_ROW)})-COUNTA({headings})-{read}")
        return "+".join(terms)
