"""One sheet in the house style. Rows and columns count from 0."""

from __future__ import annotations

import datetime as dt
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, TypeAlias

from xlsxwriter.utility import quote_sheetname, xl_range_abs, xl_rowcol_to_cell

from railrisk_xl.workbooks.style import Look
from railrisk_xl.xlsx import book as embedded
from railrisk_xl.xlsx.address import Area as Cells

if TYPE_CHECKING:
    from railrisk_xl.workbooks.legacy.book import Book

Value: TypeAlias = str | float | dt.date | None
LAST_ROW = 1_048_575
LINE_HEIGHT = 15
_A4 = 9


@dataclass(frozen=True)
class Area:
    """A rectangle of cells. As text it is an absolute reference with its sheet."""

    sheet: str
    top: int
    left: int
    bottom: int
    right: int

    @property
    def corners(self) -> tuple[int, int, int, int]:
        return self.top, self.left, self.bottom, self.right

    @property
    def local(self) -> str:
        return str(xl_range_abs(*self.corners))

    def cell(self, row: int, column: int = 0) -> Area:
        """One cell, counted from this area's corner."""
        return Area(self.sheet, self.top + row, self.left + column, self.top + row, self.left + column)

    def down(self) -> list[str]:
        """A reference to each cell of the first column, as if one were copied down."""
        cells = (xl_rowcol_to_cell(row, self.left, col_abs=True) for row in range(self.top, self.bottom + 1))
        return [f"{quote_sheetname(self.sheet)}!{cell}" for cell in cells]

    def __str__(self) -> str:
        return f"{quote_sheetname(self.sheet)}!{self.local}"


class Sheet:
    def __init__(self, book: Book, worksheet: Any) -> None:
        self.book = book
        self.worksheet = worksheet
        self.name: str = worksheet.name
        self.margin = 0
        self.written = embedded.Sheet(self.name, "")

    def begin(self, title: str, margin: int) -> None:
        """The title, and a page of A4 that is one sheet wide. Title and notes start in column `margin`."""
        self.margin = margin
        sheet = self.worksheet
        sheet.hide_gridlines(2)
        sheet.set_paper(_A4)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        sheet.set_margins(0.5, 0.5, 0.5, 0.7)
        sheet.set_footer("&L&8&F: &A&R&8Page &P of &N")
        sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
        sheet.set_row(0, 28)
        self.put(0, margin, title, "title")

    def area(self, row: int, column: int, rows: int = 1, columns: int = 1) -> Area:
        return Area(self.name, row, column, row + rows - 1, column + columns - 1)

    def widths(self, *widths: float) -> None:
        for column, width in enumerate(widths):
            self.worksheet.set_column(column, column, width)

    def put(self, row: int, column: int, value: Value, look: str, span: int = 1, **changes: Any) -> None:
        """A constant. Text stays text, whatever it starts with."""
        style = self._prepare(row, column, span, look, changes)
        self.written.formulas.pop((row + 1, column + 1), None)
        if isinstance(value, str):
            self.worksheet.write_string(row, column, value, style)
        else:
            self.worksheet.write(row, column, value, style)

    def formula(self, row: int, column: int, formula: str, look: str, span: int = 1, **changes: Any) -> None:
        self._note_formula(self.area(row, column), formula, embedded.Kind.PLAIN)
        self.worksheet.write_formula(
            row, column, formula, self._prepare(row, column, span, look, changes), ""
        )

    def array(self, area: Area, formula: str, look: str) -> None:
        """A legacy (Ctrl+Shift+Enter) array formula, which every Excel reads."""
        self._note_formula(area, formula, embedded.Kind.ARRAY)
        self.worksheet.write_array_formula(*area.corners, formula, self.book.format(look), "")

    def note(self, row: int, text: str, span: int, lines: int = 1) -> None:
        """A paragraph across `span` columns. Merged cells do not grow, so `lines` sets the height."""
        self.put(row, self.margin, text, "note", span - self.margin)
        self.height(row, lines)

    def height(self, row: int, lines: int) -> None:
        self.worksheet.set_row(row, LINE_HEIGHT * lines + 3)

    def setting(self, area: Area, name: str, value: Value, look: str = "input", choices: str = "") -> None:
        """One named input cell, merged across `area`."""
        self.put(area.top, area.left, value, look, area.right - area.left + 1)
        cell = self.area(area.top, area.left)
        self.book.name(name, cell)
        if choices:
            self.offer(cell, choices)

    def offer(self, area: Area, choices: str) -> None:
        """A drop-down that still takes whatever is typed. `choices` is "=Name" or "one,two"."""
        source = choices if choices.startswith("=") else choices.split(",")
        self.worksheet.data_validation(
            *area.corners, {"validate": "list", "source": source, "show_error": False}
        )

    def highlight(self, area: Area, condition: str, look: Look) -> None:
        """`condition` is written for the top left cell of `area`."""
        rule = {"type": "formula", "criteria": f"={condition}", "format": self.book.workbook.add_format(look)}
        self.worksheet.conditional_format(*area.corners, rule)

    def _note_formula(self, area: Area, text: str, kind: embedded.Kind) -> None:
        cells = Cells(self.name, *(edge + 1 for edge in area.corners))
        self.written.formulas[cells.top, cells.left] = embedded.Formula(cells, text, kind)

    def _prepare(self, row: int, column: int, span: int, look: str, changes: dict[str, Any]) -> Any:
        style = self.book.format(look, **changes)
        if span > 1:
            self.worksheet.merge_range(row, column, row, column + span - 1, "", style)
        return style
