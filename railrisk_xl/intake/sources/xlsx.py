"""An .xlsx or .xlsm workbook. It is read cell by cell, so a range that it only claims costs nothing."""

from __future__ import annotations

from railrisk_xl.cells.values import Cell
from railrisk_xl.hosts.embedded.recalculation import recalculate_book
from railrisk_xl.intake.sources.page import BUILT_IN_FORMATS, Page, formatted
from railrisk_xl.xlsx.book import Book, Position, Sheet
from railrisk_xl.xlsx.reader import read_book
from railrisk_xl.xlsx.sheet_writer import style_of
from railrisk_xl.xlsx.values import Dated, Fault, Scalar, to_cell


def read_xlsx(content: bytes, name: str) -> list[Page]:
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
            code = codes.get(style_of(xml, sheet, row, column), "") if isinstance(value, float) else ""
            if isinstance(value, float) and (row, column) in sheet.dated:
                value = Dated(value)
            page.put(row - 1, column - 1, _cell(value, code, book))
        pages.append(page)
    return pages


def _cell(value: Scalar, code: str, book: Book) -> Cell:
    if isinstance(value, float) and code:
        return formatted(float(value), code, book.date1904)
    return to_cell(value, book.date1904)


def _without_results(book: Book, sheet: Sheet) -> list[Position]:
    """A library that writes formulas stores nothing for them, or stores 0 and asks to be recalculated."""
    return [
        position
        for formula in sheet.formulas.values()
        if (stored := sheet.stored(formula.area.top, formula.area.left)) is None
        or (book.calculate_on_load and not isinstance(stored, Fault) and stored in (0, ""))
        for position in formula.area.positions()
    ]
