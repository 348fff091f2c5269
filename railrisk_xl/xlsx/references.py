"""Which cells a reference means. A reference that means none is an error value."""

import re
from functools import lru_cache

from railrisk_xl.cells.values import nearest
from railrisk_xl.xlsx.address import LAST_COLUMN, LAST_ROW, Area
from railrisk_xl.xlsx.book import Book, Position, Table
from railrisk_xl.xlsx.syntax import Edge, Name, Node, Reference, parse
from railrisk_xl.xlsx.values import Areas, Array, Fault, Incalculable, Scalar

_ITEM = re.compile(r"\[((?:'.|[^\[\]'])*)\]|((?:'.|[^\[\]',:])+)")


def locate(book: Book, node: Reference, here: Area, shift: Position) -> Area | Areas | Fault:
    top, bottom = _moved(node.rows, shift[0], here.top, LAST_ROW)
    left, right = _moved(node.columns, shift[1], here.left, LAST_COLUMN)
    if not node.sheet:
        return Area(here.sheet, top, left, bottom, right)
    _refuse_link(node.sheet)
    if node.sheet in book.sheets and ":" not in node.sheet:
        return Area(node.sheet, top, left, bottom, right)
    ends = [sheet.name for title in node.sheet.split(":") if (sheet := book.find_sheet(title))]
    if len(ends) <= node.sheet.count(":"):
        return Fault("#REF!", f'there is no sheet "{node.sheet}".')
    if len(ends) == 1:
        return Area(ends[0], top, left, bottom, right)
    order = list(book.sheets)
    start, end = sorted((order.index(ends[0]), order.index(ends[-1])))
    return Areas(tuple(Area(title, top, left, bottom, right) for title in order[start : end + 1]))


def is_fixed(node: Node) -> bool:
    """Whether a node is a reference that means the same cells wherever it is read."""
    if not isinstance(node, Reference) or not node.sheet:
        return False
    return all(edge.fixed for edge in (*node.rows, *node.columns))


def find_name(book: Book, node: Name, home: str) -> tuple[str, str] | None:
    """A name's key in `book.names`. A sheet's own name hides the workbook's."""
    if node.sheet == "[0]":
        home = ""
    elif node.sheet:
        _refuse_link(node.sheet)
        if not (sheet := book.find_sheet(node.sheet)):
            return None
        home = sheet.name
    name = node.name.lower()
    keys = (home, name), (home, f"_xlnm.{name}"), ("", name), ("", f"_xlnm.{name}")
    return next((key for key in keys if key in book.names), None)


def named_area(book: Book, name: str, sheet: str = "") -> Area | None:
    """The cells of a defined name, as `sheet` sees it. None unless it exists and is one plain range."""
    key = find_name(book, Name("", name), sheet)
    try:
        node = parse(book.names[key]) if key else None
        found = locate(book, node, Area(sheet, 1, 1, 1, 1), (0, 0)) if isinstance(node, Reference) else None
    except Incalculable:
        return None
    return found if isinstance(found, Area) and found.sheet else None


def structured(book: Book, node: Name, here: Area) -> Area | Fault:
    """A Table, or a part of one such as `Hazards[[#This Row],[FF]]`."""
    around = (table for table in book.tables.values() if table.area.overlap(here))
    table = book.tables.get(node.name.lower()) if node.name else next(around, None)
    if not table:
        close = nearest(node.name, [*(name for _, name in book.names), *book.tables])
        advice = f' Did you mean "{close}"?' if close else ""
        raise Incalculable(f'"{node.name or node.specifier}" is not a name or a Table.{advice}')
    inner = node.specifier[1:-1]
    parts = {"#this row"} if inner.startswith("@") else set()
    inner = inner.removeprefix("@")
    items = [inner] if inner else []
    if inner.lstrip().startswith("["):
        # XlsxWriter leaves the column bare: [[#This Row],FF].
        items = [item for bracketed, bare in _ITEM.findall(inner) if (item := bracketed or bare.strip())]
    parts |= {item.lower() for item in items if item.startswith("#")}
    headings = [heading.lower() for heading in table.columns]
    columns = []
    for item in items:
        if not item.startswith("#"):
            heading = re.sub("'(.)", r"\1", item)
            if heading.lower() not in headings:
                raise Incalculable(f'the Table {table.name} has no column "{heading}".', "#REF!")
            columns.append(table.area.left + headings.index(heading.lower()))
    columns = columns or [table.area.left, table.area.right]
    rows = _table_rows(table, parts or {"#data"}, here.top)
    if isinstance(rows, Fault):
        return rows
    return Area(table.area.sheet, rows[0], min(columns), rows[1], max(columns))


def intersected(area: Area, here: Area) -> Area | Fault:
    """Implicit intersection: the cell of a range that is in line with the formula."""
    row = area.top if area.height == 1 else here.top
    column = area.left if area.width == 1 else here.left
    if area.holds(row, column):
        return Area(area.sheet, row, column, row, column)
    advice = "Enter it as an array formula, with Ctrl+Shift+Enter."
    return Fault("#VALUE!", f"the formula has the range {area} where it needs one value. {advice}")


def index(source: Area | Array, row: int, column: int | None) -> Area | Array | Scalar:
    """INDEX. 0 takes every row or column."""
    rows, columns = source.height, source.width
    if column is None:
        if isinstance(source, Area) and row and rows > 1 and columns > 1:
            return Fault("#REF!", "INDEX of several rows and columns needs both a row and a column.")
        row, column = (0, row) if rows == 1 else (row, 0)
    if row < 0 or column < 0:
        return Fault("#VALUE!", "INDEX is given a negative position.")
    if row > rows or column > columns:
        return Fault("#REF!", "INDEX points outside its range.")
    down, height = (row - 1, 1) if row else (0, rows)
    across, width = (column - 1, 1) if column else (0, columns)
    if isinstance(source, Area):
        top, left = source.top + down, source.left + across
        return Area(source.sheet, top, left, top + height - 1, left + width - 1)
    part = [cells[across : across + width] for cells in source.rows[down : down + height]]
    return part[0][0] if height == width == 1 else Array(part)


def offset(base: Area, down: int, across: int, height: int, width: int) -> Area | Fault:
    """OFFSET. A negative size reaches up or to the left."""
    corner = base.cell(down + min(height + 1, 0), across + min(width + 1, 0))
    area = corner.sized(abs(height), abs(width))
    return area if area.on_sheet else Fault("#REF!", "OFFSET gives an empty range, or one off the sheet.")


def _moved(edges: tuple[Edge, Edge], shift: int, here: int, last: int) -> tuple[int, int]:
    (start, start_fixed, start_from_here), (end, end_fixed, end_from_here) = edges
    if not start_fixed:
        start = (start - 1 + (here - 1 if start_from_here else shift)) % last + 1
    if not end_fixed:
        end = (end - 1 + (here - 1 if end_from_here else shift)) % last + 1
    return (start, end) if start <= end else (end, start)


@lru_cache(maxsize=256)
def _refuse_link(sheet: str) -> None:
    if re.search(r"[\[\\/]|\.xl[a-z]{1,2}$", sheet):
        raise Incalculable("the formula reads another workbook. Copy those cells into this one.", "#REF!")


def _table_rows(table: Table, parts: set[str], row: int) -> tuple[int, int] | Fault:
    top, bottom = table.area.top, table.area.bottom
    first, last = top + table.header_rows, bottom - table.totals_rows
    if "#this row" in parts:
        outside = Fault("#VALUE!", f"the formula is not in a row of the Table {table.name}.")
        return (row, row) if first <= row <= last else outside
    spans = {"#all": (top, bottom), "#data": (first, last)}
    spans |= {"#headers": (top, first - 1), "#totals": (last + 1, bottom)}
    found = [spans[part] for part in parts if part in spans and spans[part][0] <= spans[part][1]]
    if not found:
        return Fault("#REF!", f"the Table {table.name} has no {' or '.join(sorted(parts))} rows.")
    return min(start for start, _ in found), max(end for _, end in found)
