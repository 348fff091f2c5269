"""Typing constants into a copy of a workbook."""

import datetime as dt
import math
import numbers
from collections.abc import Mapping
from functools import cache, partial

from railrisk_xl.cells.times import serial
from railrisk_xl.cells.values import Cell, CellError
from railrisk_xl.errors import FileError, InputError
from railrisk_xl.garbage_collection import seldom_collecting
from railrisk_xl.xlsx.address import Area, parse_area, unquoted
from railrisk_xl.xlsx.book import Book, Kind, Position
from railrisk_xl.xlsx.markup import xml_of
from railrisk_xl.xlsx.package_edit import PackageEdit
from railrisk_xl.xlsx.reader import read_book
from railrisk_xl.xlsx.sheet_writer import SheetWriter, style_of
from railrisk_xl.xlsx.values import Dated, Fault, Scalar


@seldom_collecting()
def set_cells(content: bytes, cells: Mapping[str, Cell], name: str = "workbook") -> bytes:
    """A copy of the workbook with `{"Sheet!A1": value}` typed in. Nothing is recalculated.

    None clears a cell, text stays text even where it starts with "=", and a date is given a date
    format. Raises FileError for a place that does not exist, or that a formula fills.
    """
    book = read_book(content, name)
    by_sheet: dict[str, dict[Position, Scalar]] = {}
    for address, value in cells.items():
        cell = _locate(book, address)
        by_sheet.setdefault(cell.sheet, {})[cell.top, cell.left] = _constant(value, book.date1904)
    edit = PackageEdit(book.package)
    date_style = cache(partial(_date_style, book, edit))
    for title, values in by_sheet.items():
        sheet = book.sheets[title]
        _refuse_formulas(book, title, values)
        with book.package.reading(sheet.part):
            xml = book.package.xml(sheet.part)
            styles = {
                position: date_style(style_of(xml, sheet, *position), _date_format(value))
                for position, value in values.items()
                if isinstance(value, Dated)
            }
            by_row: dict[int, dict[int, Scalar]] = {}
            for (row, column), constant in values.items():
                by_row.setdefault(row, {})[column] = constant
            edit.parts[sheet.part] = SheetWriter(xml, sheet, styles=styles, typed=True).write(by_row)
    return edit.content()


def _date_format(serial: float) -> str:
    """The number of the built-in format for a time, a date, or both."""
    return "21" if serial < 1 else "14" if serial.is_integer() else "22"


def _date_style(book: Book, edit: PackageEdit, style: str, number_format: str) -> str:
    """The number of a style that is `style` with a date format, as Excel gives one when a date is typed."""
    if style in book.date_styles:
        return style
    styles = book.package.tree(book.package.related(book.package.main, "styles")[0])
    dated = styles.findall("cellXfs/xf")[int(style)]
    dated.attrib |= {"numFmtId": number_format, "applyNumberFormat": "1"}
    return str(edit.add_style("cellXfs", xml_of(dated)))


def _locate(book: Book, address: str) -> Area:
    title, _, cell = address.rpartition("!")
    if not (sheet := book.find_sheet(unquoted(title))):
        raise FileError(f'{book.package.name}: {address}: there is no sheet "{title}".')
    try:
        area = parse_area(sheet.name, cell)
    except ValueError as error:
        raise FileError(f"{book.package.name}: {address}: {error}.") from None
    if not area.single:
        raise FileError(f"{book.package.name}: {address}: expected one cell, found a range.")
    return area


def _refuse_formulas(book: Book, title: str, values: Mapping[Position, Scalar]) -> None:
    formulas = book.sheets[title].formulas
    arrays = [formula.area for formula in formulas.values() if formula.kind is not Kind.PLAIN]
    for row, column in values:
        if (row, column) in formulas or any(area.holds(row, column) for area in arrays):
            cell = Area(title, row, column, row, column)
            raise FileError(f"{book.package.name}: {cell} is filled by a formula, so it is not typed over.")


def _constant(value: Cell, date1904: bool) -> Scalar:
    if value is None or isinstance(value, (bool, str)):
        return value
    if isinstance(value, (CellError, InputError)):
        return Fault(value.code)
    if isinstance(value, (dt.date, dt.time, dt.timedelta)):
        return Dated(serial(value, date1904))
    if isinstance(value, numbers.Number) and math.isfinite(value):
        return float(value)
    raise ValueError(f"a cell cannot hold {value!r}")
