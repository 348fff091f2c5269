"""What the steps share: a function's result with its reason, and lists that go to a function whole."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from xlsxwriter.utility import xl_rowcol_to_cell

from railrisk_xl.cases import case_table
from railrisk_xl.workbooks.legacy.book import Book
from railrisk_xl.workbooks.legacy.checks import Check
from railrisk_xl.workbooks.legacy.formulas import first_of, position, quoted, where_live
from railrisk_xl.workbooks.legacy.sheet import LAST_ROW, Area, Sheet, Value
from railrisk_xl.workbooks.legacy.table import Column, Table
from railrisk_xl.workbooks.style import SHADES

PAPER = "Appoh et al. (2021), doi:10.1007/s40864-021-00148-5"
_CLASS_SHADES = {"Negligible": 0, "Tolerable": 1, "Undesirable": 3, "Intolerable": 4}


def case_columns(name: str) -> dict[str, list[Value]]:
    header, *rows = case_table("brake", name)
    return {str(heading): [row[i] for row in rows] for i, heading in enumerate(header)}


def calculate(book: Book, sheet: str, name: str, call: str, ready: str, size: tuple[int, int]) -> Area:
    """The result of `call` as `name`, on a sheet of workings. It is blank unless `ready` holds and it is sound.

    `<name>Why` says why it fails, and `<name>Rows` counts the rows that it gives, whether or not they fit.
    """
    function, arguments = call.split("(", 1)
    book.working(f"{name}Why", f"Why {function} fails", f'IF({ready},RR_WHY("{function}",{arguments}&"","")')
    rows = "1" if size[0] == 1 else f"ROWS({call})"
    book.working(f"{name}Rows", f"Rows from {function}", f'IF(AND({ready},{name}Why=""),{rows},0)')
    return book.workings(sheet).result(call, name, size, (f"{name}Rows", ""), call)


def name_columns(book: Book, result: Area, *names: str) -> None:
    """Names the columns of a result, below its headings. An empty name skips one."""
    for column, name in enumerate(names, result.left):
        if name:
            book.name(name, replace(result, top=result.top + 1, left=column, right=column))


def mirror(heading: str, look: str, source: Area, width: float | None = None) -> Column:
    """A column that shows a column of the workings."""
    cells = [where_live(str(source.cell(row))) for row in range(source.bottom - source.top + 1)]
    return Column(heading, look, width, formula=cells)


def looked_up(key: str, keys: str, values: str, otherwise: str = '""') -> str:
    at = position(key, keys)
    return f"IF({at}=0,{otherwise},INDEX({values},{at}))"


def located(message: str, **ranges: str) -> str:
    """A message from RR_WHY, with the sheet's own row in place of the row within an argument's range."""
    cases = []
    for argument, name in ranges.items():
        start = f"{argument}, row "
        end = f'FIND(" ",SUBSTITUTE(SUBSTITUTE({message},":"," "),","," "),{len(start) + 1})'
        row = f"MID({message},{len(start) + 1},{end}-{len(start) + 1})+ROW(INDEX({name},1,1))-1"
        cases.append((f'LEFT({message},{len(start)})="{start}"', f'"row "&({row})&MID({message},{end},999)'))
    return first_of(*cases, otherwise=message)


def reason(book: Book, name: str, *cases: tuple[str, str]) -> None:
    """A named cell of words: those of the first case that holds. It is no array formula, so it may be long."""
    table = book.workings("Calc words").table(name, 1, [Column("Words", formula=first_of(*cases))])
    book.name(name, table.cells("Words"))


def refusal(book: Book, place: str, name: str, *cases: tuple[str, str]) -> Check:
    """One problem where any of the cases holds."""
    reason(book, name, *cases)
    return Check(place, f'IF({name}="",0,1)', name)


def strays(*tables: Table) -> tuple[str, str]:
    """A case for `refusal`: something is typed below these lists, where nothing reads it."""
    counts = (f"COUNTA({replace(t.area, bottom=LAST_ROW)})-COUNTA({t.area})" for t in tables)
    words = f"something is typed below the shaded list on {tables[0].sheet.name}, and so not counted."
    return f"{'+'.join(counts)}>0", quoted(words)


def begin(book: Book, name: str, title: str, widths: Sequence[float], note: str, lines: int = 2) -> Sheet:
    """A sheet with its note in row 1, and in row 2 a red line while the workbook has a problem."""
    sheet = book.sheet(name, title)
    sheet.widths(*widths)
    sheet.note(1, note, len(widths), lines)
    words = 'IF(ProblemCount>0,ProblemCount&" problem(s). "&FirstProblem,"")'
    sheet.formula(2, 0, where_live(words), "alert", len(widths))
    sheet.height(2, 2)
    return sheet


def print_first(table: Table, rows: int, last: str = "") -> None:
    right = (table.cells(last) if last else table.area).right
    table.sheet.worksheet.print_area(0, 0, table.top + min(rows, table.rows), right)


def colour_classes(sheet: Sheet, area: Area) -> None:
    """Shade the cells that start with one of the usual risk classes."""
    cell = xl_rowcol_to_cell(area.top, area.left)
    for word, shade in _CLASS_SHADES.items():
        sheet.highlight(area, f'LEFT({cell},{len(word)})="{word}"', SHADES[shade])
