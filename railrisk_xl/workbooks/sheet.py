"""One sheet of a workbook under construction. Rows and columns count from 1."""

from __future__ import annotations

import datetime as dt
from collections.abc import Sequence
from itertools import zip_longest
from typing import TYPE_CHECKING, Any

from railrisk_xl.cells.values import Cell, CellError
from railrisk_xl.errors import InputError
from railrisk_xl.limits import UNSTORED_CELLS
from railrisk_xl.workbooks.style import Look
from railrisk_xl.xlsx.address import Area, column_letters, place
from railrisk_xl.xlsx.book import Formula, Kind, Sheet

if TYPE_CHECKING:
    from railrisk_xl.workbooks.book import Draft

LINE_HEIGHT = 15
_A4 = 9


def local(area: Area) -> str:
    """`$A$1:$B$2`, for a formula on the same sheet."""
    corners = (f"${column_letters(column)}${row}" for row, column in (area[1:3], area[3:]))
    return ":".join(dict.fromkeys(corners))


def absolute(area: Area) -> str:
    return place(area.sheet, local(area))


def corners(area: Area) -> tuple[int, int, int, int]:
    """As XlsxWriter takes them, which counts from 0."""
    return area.top - 1, area.left - 1, area.bottom - 1, area.right - 1


class DraftSheet:
    """`worksheet` is XlsxWriter's, and `written` has the formulas so far, and `wording` what is not an input."""

    def __init__(self, book: Draft, worksheet: Any) -> None:
        self.book = book
        self.worksheet = worksheet
        self.name: str = worksheet.name
        self.written = Sheet(self.name, "")
        self._unstored = 0
        self.wording: set[Cell] = {f"{self.name.lower()}!"}

    def begin(self, title: str, column: int) -> None:
        """The title in that column, and a page of A4 that is one sheet wide."""
        sheet = self.worksheet
        sheet.hide_gridlines(2)
        sheet.set_paper(_A4)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        sheet.set_margins(0.5, 0.5, 0.5, 0.7)
        sheet.set_footer("&L&8&F: &A&R&8Page &P of &N")
        sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
        sheet.set_row(0, 28)
        self.put(self.area(1, column), title, "title")

    def area(self, row: int, column: int, rows: int = 1, columns: int = 1) -> Area:
        return Area(self.name, row, column, row + rows - 1, column + columns - 1)

    def widths(self, *widths: float) -> None:
        for column, width in enumerate(widths):
            self.worksheet.set_column(column, column, width)

    def height(self, row: int, lines: float) -> None:
        self.worksheet.set_row(row - 1, LINE_HEIGHT * lines + 3)

    def put(self, area: Area, value: Cell, look: str, **changes: Any) -> None:
        """A constant, merged across `area`. Text stays text, whatever it starts with."""
        if not look.startswith("input"):
            self.wording.add(value)
        if isinstance(value, (dt.time, dt.timedelta)):
            changes["num_format"] = "[h]:mm"
        elif isinstance(value, dt.date):
            timed = isinstance(value, dt.datetime) and value.time() != dt.time()
            changes["num_format"] = "[h]:mm" if value.year < 1903 else "yyyy-mm-dd" + " hh:mm" * timed
        elif isinstance(value, bool):
            changes["num_format"] = "General"  # in any other format, Calc shows 1 or 0
        style, at = self._merged(area, look, changes), corners(area)[:2]
        if value is None:
            self.worksheet.write_blank(*at, None, style)
        elif isinstance(value, (CellError, InputError)):
            self.worksheet.write_formula(*at, value.code, style, value.code)
        elif isinstance(value, str):
            self.worksheet.write_string(*at, value, style)
        else:
            self.worksheet.write(*at, value, style)

    def formula(self, area: Area, formula: str, look: str, **changes: Any) -> None:
        """A formula, merged across `area`."""
        self.written.formulas[area.top, area.left] = Formula(area.cell(), formula)
        self.worksheet.write_formula(*corners(area)[:2], formula, self._merged(area, look, changes), "")

    def column(self, area: Area, values: Sequence[Cell], look: str) -> None:
        """Constants down a column, and empty cells below them. Plain text and numbers are written in fewer steps."""
        sheet, style, left = self.worksheet, self.book.format(look), area.left - 1
        writers = {str: sheet.write_string, float: sheet.write_number, type(None): sheet.write_blank}
        for row, value in zip_longest(range(area.top - 1, area.bottom), values):
            if write := writers.get(type(value)):
                write(row, left, value, style)
            else:
                self.put(self.area(row + 1, area.left), value, look)

    def fill_down(self, area: Area, formula: str, look: str) -> None:
        """One formula, which has no relative reference, in every cell of a column."""
        self.written.formulas[area.top, area.left] = Formula(area, formula)
        cells, (top, left, bottom, _) = self.worksheet.table, corners(area)
        # XlsxWriter would search the text again for each cell.
        self.worksheet.write_formula(bottom, left, formula, self.book.format(look), "")
        for row in range(top, bottom):
            cells[row][left] = cells[bottom][left]

    def array(self, area: Area, formula: str, look: str) -> None:
        """A legacy (Ctrl+Shift+Enter) array formula, which every Excel reads."""
        self.written.formulas[area.top, area.left] = Formula(area, formula, Kind.ARRAY)
        self.worksheet.write_array_formula(*corners(area), formula, self.book.format(look), "")

    def long_array(self, area: Area, formula: str, look: str) -> None:
        """An array formula whose other cells are not written until they have results. They take their columns' look."""
        self._unstored += area.height * area.width
        if self._unstored > UNSTORED_CELLS:  # the most that RailRisk reads
            self.array(area, formula, look)
            return
        self.array(area.cell(), formula, look)
        self.written.formulas[area.top, area.left].area = area
        cells = self.worksheet.table[area.top - 1]
        cells[area.left - 1] = cells[area.left - 1]._replace(range=area.a1)

    def offer(self, area: Area, choices: Area | list[str] | str) -> None:
        """A drop-down that still takes whatever is typed. A single text is a formula, such as "=Terms"."""
        source = f"={absolute(choices)}" if isinstance(choices, Area) else choices
        self.worksheet.data_validation(
            *corners(area), {"validate": "list", "source": source, "show_error": False}
        )

    def highlight(self, area: Area, condition: str, look: Look) -> None:
        """`condition` is written for the top left cell of `area`."""
        rule = {"type": "formula", "criteria": f"={condition}", "format": self.book.workbook.add_format(look)}
        self.worksheet.conditional_format(*corners(area), rule)

    def _merged(self, area: Area, look: str, changes: dict[str, Any]) -> Any:
        style = self.book.format(look, **changes)
        if not area.single:
            self.worksheet.merge_range(*corners(area), "", style)
        return style
