"""An .xlsx or .xlsm workbook. It is read cell by cell, so a range that it only claims costs nothing."""

from __future__ import annotations

import re

from railrisk_xl.cells.values import Cell
from railrisk_xl.hosts.embedded.recalculation import recalculate_book
from railrisk_xl.intake.sources.page import BUILT_IN_FORMATS, Page, formatted
from railrisk_xl.xlsx import markup
from railrisk_xl.xlsx.book import Book, Position, Sheet
from railrisk_xl.xlsx.reader import read_book
from railrisk_xl.xlsx.values import Dated, Fault, Scalar, to_cell

_STYLE = re.compile(rb"""[^>]*?\ss\s*=\s*["']([0-9]+)""")


def read_xlsx(content: bytes, name: str) -> list[Page]:
    book = read_book(content, name)
    codes, pages = _format_codes(book), []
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
            start = sheet.layout.cells.get(row, {}).get(column)
            style = _STYLE.match(xml, start) if start and isinstance(value, float) else None
            if isinstance(value, float) and (row, column) in sheet.dated:
                value = Dated(value)
            page.put(row - 1, column - 1, _cell(value, codes.get(int(style[1]), "") if style else "", book))
        pages.append(page)
    return pages


def _cell(value: Scalar, code: str, book: Book) -> Cell:
    if isinstance(value, float) and code:
        return formatted(float(value), code, book.date1904)
    return to_cell(value, book.date1904)


def _without_results(book: Book, sheet: Sheet) -> list[Position]:
    """A library that writes formulas stores nothing for them, or stores 0 and asks to be recalculated."""
    settings = book.package.tree(book.package.main).findall("calcPr")
    unfinished = any(markup.is_true(item.get("fullCalcOnLoad")) for item in settings)
    return [
        position
        for formula in sheet.formulas.values()
        if (stored := sheet.stored(formula.area.top, formula.area.left)) is None
        or (unfinished and not isinstance(stored, Fault) and stored in (0, ""))
        for position in formula.area.positions()
    ]


def _format_codes(book: Book) -> dict[int, str]:
    """The number format of each style."""
    for part in book.package.related(book.package.main, "styles"):
        root = book.package.tree(part)
        codes = {str(number): code for number, code in BUILT_IN_FORMATS.items()}
        codes |= {i.get("numFmtId", ""): i.get("formatCode", "") for i in root.findall("numFmts/numFmt")}
        return {at: codes.get(xf.get("numFmtId", ""), "") for at, xf in enumerate(root.findall("cellXfs/xf"))}
    return {}
