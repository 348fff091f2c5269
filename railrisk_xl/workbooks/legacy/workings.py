"""A sheet of calculations: tables and function results, one below the other."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from railrisk_xl.workbooks.legacy.sheet import Area, Sheet
from railrisk_xl.workbooks.legacy.table import Column, Table
from railrisk_xl.workbooks.style import GREY

_PRINTED_ROWS, _PRINTED_COLUMNS = 40, 16


class Workings:
    def __init__(self, sheet: Sheet) -> None:
        self.sheet = sheet
        self._row = 3
        sheet.worksheet.set_tab_color(GREY)
        sheet.worksheet.set_column(0, 99, 15)
        sheet.worksheet.print_area(0, 0, _PRINTED_ROWS - 1, _PRINTED_COLUMNS - 1)
        sheet.worksheet.fit_to_pages(1, 1)
        sheet.put(1, 0, "Workings: nothing is typed here. Only the first page prints.", "working")

    def table(self, caption: str, rows: int, columns: Sequence[Column], name: str = "") -> Table:
        return Table(self.sheet, self._reserve(caption, rows + 1), rows, columns, name)

    def result(
        self, caption: str, name: str, size: tuple[int, int], filled: tuple[str, str], call: str
    ) -> Area:
        """A function's result of varying size, in a range of `size` rows and columns.

        `filled` gives formulas for the rows and columns that it fills, "" for all. The rest of the
        range is blanked here, since Calc would pad it with #N/A.
        """
        area = self.sheet.area(self._reserve(caption, size[0]), 0, *size)
        corner = replace(area, bottom=area.top, right=area.left).local
        edges = (("ROW", replace(area, right=area.left)), ("COLUMN", replace(area, bottom=area.top)))
        inside = [
            f"({along}({edge.local})-{along}({corner})<{count})"
            for (along, edge), count in zip(edges, filled, strict=True)
            if count
        ]
        self.sheet.array(area, f'IF({"*".join(inside)},{call},"")', "working")
        self.sheet.book.name(name, area)
        return area

    def _reserve(self, caption: str, rows: int) -> int:
        self.sheet.put(self._row, 0, caption, "section")
        top = self._row + 1
        self._row = top + rows + 1
        return top
