"""The sheets that hold one list: typed by the user, or read from a function's result."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from railrisk_xl.workbooks.legacy.book import Book
from railrisk_xl.workbooks.legacy.formulas import first_of, kept_blank, quoted, where_live
from railrisk_xl.workbooks.legacy.sheet import LAST_ROW, Area, Sheet
from railrisk_xl.workbooks.legacy.table import Column, Table, copied

TOP = 3
CALC = "Calc tree"
_PRINTED_ROWS = 30
_WIDEST_PORTRAIT = 115
# Up to this width a landscape page is hardly shrunk, and so holds fewer rows.
_WIDEST_UNSHRUNK, _UNSHRUNK_ROWS = 150, 24
_MOST_DESCRIBED = _MOST_COPIED = 1000
_WATCHED_COLUMNS = 10
_UNPRINTED = "More rows are in use than the print area was set for. To print them, set a larger one. "


def list_sheet(
    book: Book,
    name: str,
    note: str,
    rows: int,
    columns: Sequence[Column],
    used: int,
    alert: str = '""',
    title: str = "",
) -> Table:
    """A sheet of one table, below a note and a red line. The first `used` rows print, or a page's worth."""
    sheet = book.sheet(name, title or name)
    table = Table(sheet, TOP, rows, columns)
    span = table.area.right + 1
    width = sum((column.width or 9) * len(column.headings) for column in columns)
    sheet.note(1, note, span, lines=1 + int(len(note) / width))
    table.freeze()
    page = _UNSHRUNK_ROWS if _WIDEST_PORTRAIT < width <= _WIDEST_UNSHRUNK else _PRINTED_ROWS
    printed = min(rows, max(used, page))
    sheet.worksheet.print_area(0, 0, TOP + printed, span - 1)
    if width <= _WIDEST_PORTRAIT:
        sheet.worksheet.set_portrait()
    if printed < rows:
        rest = sheet.area(TOP + printed + 1, 0, rows - printed).local
        alert += f'&IF(SUMPRODUCT(LEN({rest}))>0,{quoted(_UNPRINTED)},"")'
    sheet.formula(2, 0, where_live(alert), "alert", span)
    sheet.height(2, 2)
    return table


def strays(table: Table, last: str = "") -> str:
    """A formula for the cells typed below a table, or beside it unless results follow the column `last`."""
    area = table.area
    if last:
        area = replace(area, right=table.cells(last).right)
    watched = replace(area, bottom=LAST_ROW, right=area.right + (0 if last else _WATCHED_COLUMNS))
    return f"COUNTA({watched})-COUNTA({area})"


def stray_message(sheet: Sheet) -> str:
    return quoted(
        f"something is typed outside the table on {sheet.name}, and is not counted. Move it into the shaded cells."
    )


def body(result: Area, column: int) -> Area:
    """One column of a function's result, counted from 0, without its heading."""
    return replace(result, top=result.top + 1, left=result.left + column, right=result.left + column)


def shown(column: Column, result: Area, at: int = 0) -> Column:
    """`column`, showing that column of a headed result. A formula a cell is too slow for a long list."""
    cells = body(result, at)
    if cells.bottom - cells.top >= _MOST_COPIED:
        return replace(column, array=kept_blank(str(cells)))
    return copied(column, cells)


def calculate(
    book: Book, name: str, caption: str, size: tuple[int, int], when: str, call: str, dressed: str = ""
) -> Area:
    """Defines `name` for a headed result, and `<name>Rows` for its height, which is 0 unless `when` holds.

    `dressed` is a formula of the same size to show in place of the bare call.
    """
    book.working(f"{name}Rows", f"{caption}: rows, with the heading", f"IF({when},ROWS({call}),0)")
    return book.workings(CALC).result(
        caption, name, size, (f"{name}Rows", ""), f'IF({name}Rows>0,{dressed or call},"")'
    )


def why(book: Book, name: str, when: str, function: str, arguments: str) -> None:
    """Defines `name` for the message of a call, and a blank unless `when` holds."""
    book.working(name, f"Why {function} fails", f'IF({when},RR_WHY("{function}",{arguments})&"","")')


def placed(message: str, *tables: tuple[str, str, str]) -> str:
    """A message from RR_WHY, with a sheet and its own row number in place of the argument and its row.

    Each of `tables` gives an argument, its sheet, and the name of its range. With no name there is no row.
    """
    cases = []
    for argument, sheet, name in tables:
        start = f"{argument}, row "
        end = f'FIND(" ",SUBSTITUTE({message},":"," "),{len(start) + 1})'
        number = f"MID({message},{len(start) + 1},{end}-{len(start) + 1})"
        place = f'"{sheet}, row "&(ROW(INDEX({name},1,1))-1+{number})' if name else quoted(sheet)
        cases.append((f'LEFT({message},{len(start)})="{start}"', f"{place}&MID({message},{end},9999)"))
    return first_of(*cases, otherwise=message)


def found(name: str, names: str) -> str:
    """Where a name, which may be a number, first stands in `names`; #N/A if nowhere."""
    literal = f'SUBSTITUTE(SUBSTITUTE(SUBSTITUTE({name},"~","~~"),"*","~*"),"?","~?")'
    return f"MATCH(IF(ISNUMBER({name}),{name},{literal}),{names},0)"


def described(key: str, rows: int, *kinds: str, width: float = 52) -> list[Column]:
    """The description of the Event or Gate that the column `key` names. A look-up a row is too slow for a long list."""
    if rows > _MOST_DESCRIBED:
        return []
    text = '""'
    for kind in kinds:
        text = f'_xlfn.IFNA(INDEX({kind}Description,{found(f"[{key}]", f"{kind}Name")})&"",{text})'
    return [Column("Description", "text", width, formula=f'IF([{key}]="","",{text})')]
