"""The user's file as pages of cells. Its format is known by its content, and not by its name."""

from __future__ import annotations

import datetime as dt
import itertools
import re
from collections.abc import Callable
from xml.etree.ElementTree import Element
from xml.parsers.expat import ExpatError

from railrisk_xl.cells.values import Cell, CellError, error_code
from railrisk_xl.errors import FileError
from railrisk_xl.hosts.embedded.recalculation import recalculate_book
from railrisk_xl.intake.delimited import SAVE_AS, read_delimited
from railrisk_xl.intake.page import BUILT_IN_FORMATS, Page, formatted, shown
from railrisk_xl.limits import (
    COMPOUND,
    DATA_BYTES,
    DATA_CELLS,
    RESTORE,
    ZIP,
    TooLarge,
    is_encrypted,
    megabytes,
    open_zip,
)
from railrisk_xl.xlsx import markup
from railrisk_xl.xlsx.book import Book, Position, Sheet
from railrisk_xl.xlsx.reader import read_book
from railrisk_xl.xlsx.sheet_writer import style_of
from railrisk_xl.xlsx.values import Dated, Fault, to_cell

_DURATION = re.compile(r"(-?)P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")
_MARKS = {"s": " ", "tab": "\t", "line-break": "\n"}


def read_pages(content: bytes, name: str, encoding: str, known: Callable[[str], bool]) -> list[Page]:
    """`known` tells a heading, by which a text file's delimiter is found. Raises FileError."""
    if len(content) > DATA_BYTES:
        raise TooLarge(name, megabytes(DATA_BYTES), megabytes(len(content)))
    if content.startswith(COMPOUND):
        if is_encrypted(content):
            raise FileError(f"{name}: the workbook has a password. Save a copy without one.")
        raise FileError(f"{name}: this is in the format of Office 97-2003, such as .xls. {SAVE_AS}")
    if not content.startswith(ZIP):
        return [read_delimited(content, name, encoding, known)]
    with open_zip(content, name, DATA_BYTES) as archive:
        if "xl/workbook.bin" in archive.namelist():
            raise FileError(f"{name}: this is a binary workbook (.xlsb). {SAVE_AS}")
        if "content.xml" in archive.namelist():
            try:
                return _read_ods(markup.parse(markup.as_utf8(archive.read("content.xml"))), name)
            except (ExpatError, ValueError, LookupError, OverflowError, RecursionError):
                raise FileError(f"{name}: the file is damaged, or has a password. {RESTORE}") from None
    return _read_xlsx(content, name)


def _read_xlsx(content: bytes, name: str) -> list[Page]:
    """Cell by cell, so that a range which the file only claims costs nothing."""
    book = read_book(content, name)
    codes = {
        str(style): BUILT_IN_FORMATS.get(code, "") if isinstance(code, int) else code
        for style, code in enumerate(book.number_formats)
    }
    pages = []
    lacking = {title: _without_results(book, sheet) for title, sheet in book.sheets.items()}
    fresh = recalculate_book(book).store.columns if any(lacking.values()) else {}
    for title, sheet in book.sheets.items():
        page = Page(name, title, hidden=sheet.hidden, date1904=book.date1904)
        page.hidden_rows = {row - 1 for row in sheet.hidden_rows}
        page.merged = [(a.top - 1, a.left - 1, a.bottom - 1, a.right - 1) for a in sheet.merged]
        values = {(row, at): value for at, cells in sheet.columns.items() for row, value in cells.items()}
        for row, column in lacking[title]:
            values[row, column] = fresh[title].get(column, {}).get(row)
        if lacking[title]:
            page.notes.append(f"Formulas with no stored result were calculated: {len(lacking[title]):,}.")
        xml = book.package.xml(sheet.part)
        for (row, column), value in sorted(values.items(), key=lambda item: item[0]):
            if isinstance(value, float) and (code := codes.get(style_of(xml, sheet, row, column))):
                cell = formatted(float(value), code, book.date1904)
            elif isinstance(value, float) and (row, column) in sheet.dated:
                cell = to_cell(Dated(value), book.date1904)
            else:
                cell = to_cell(value, book.date1904)
            page.put(row - 1, column - 1, cell)
        pages.append(page)
    return pages


def _without_results(book: Book, sheet: Sheet) -> list[Position]:
    """A library that writes formulas stores nothing for them, or stores 0 and asks to be recalculated."""
    return [
        position
        for formula in sheet.formulas.values()
        if (stored := sheet.stored(formula.area.top, formula.area.left)) is None
        or (book.calculate_on_load and not isinstance(stored, Fault) and stored in (0, ""))
        for position in formula.area.positions()
    ]


def _read_ods(root: Element, name: str) -> list[Page]:
    """calamine would leave out each cell's text as shown, such as 007."""
    styles = root.findall("automatic-styles/style")
    unseen = {style.get("name") for style in styles if style.find("*[@display='false']") is not None}
    date1904 = any(day.get("date-value", "").startswith("1904") for day in root.iter("null-date"))
    pages = []
    for table in root.findall("body/spreadsheet/table"):
        page = Page(name, table.get("name", ""), hidden=table.get("style-name") in unseen, date1904=date1904)
        row = 0
        for line in table.iter("table-row"):
            rows = range(row, row + int(line.get("number-rows-repeated", 1)))
            _read_rows(page, line, rows)
            row = rows.stop
        pages.append(page)
    return pages


def _read_rows(page: Page, line: Element, rows: range) -> None:
    column = 0
    for item in line:
        columns = range(column, column + int(item.get("number-columns-repeated", 1)))
        column = columns.stop
        if item.tag != "table-cell" or (cell := _cell(item)) is None:
            continue
        if len(rows) * len(columns) > DATA_CELLS:
            raise TooLarge(page.title, f"{DATA_CELLS:,} filled cells")
        down, across = (int(item.get(f"number-{side}-spanned", 1)) - 1 for side in ("rows", "columns"))
        for top, left in itertools.product(rows, columns):
            page.put(top, left, cell)
            if down or across:
                page.merged.append((top, left, top + down, left + across))
        if line.get("visibility", "visible") != "visible":
            page.hidden_rows.update(rows)


def _cell(item: Element) -> Cell:
    kind, text = item.get("value-type"), "\n".join(map(_text, item.findall("p")))
    if kind == "error":
        return CellError(error_code(text) or "#VALUE!")
    if kind in ("float", "percentage", "currency"):
        return shown(float(item.attrib["value"]), text) if text else float(item.attrib["value"])
    if kind == "boolean":
        return markup.is_true(item.get("boolean-value"))
    if kind == "date":
        return dt.datetime.fromisoformat(item.attrib["date-value"][:19])
    if kind == "time" and (parts := _DURATION.fullmatch(item.attrib["time-value"])):
        days, hours, minutes, seconds = (float(part or 0) for part in parts.groups()[1:])
        return dt.timedelta(days, seconds, minutes=minutes, hours=hours) * (-1 if parts[1] else 1)
    if not kind and not text and "formula" in item.attrib:
        return item.attrib["formula"].removeprefix("of:")  # it has no stored result
    return text if text.strip() else None


def _text(item: Element) -> str:
    inner = ((_MARKS.get(child.tag) or _text(child)) + (child.tail or "") for child in item)
    return (item.text or "") + "".join(inner)
