"""A workbook under construction, in the house style."""

from __future__ import annotations

import datetime as dt
import io
from collections.abc import Sequence
from typing import Any

import xlsxwriter

from railrisk_xl.workbooks.formula_map import map_names
from railrisk_xl.workbooks.legacy.sheet import Area, Sheet
from railrisk_xl.workbooks.legacy.workings import Workings
from railrisk_xl.workbooks.style import LOOKS

FORMAT_VERSION = 2
TEMPLATE_PROPERTY = "RailRisk template"
FORMAT_PROPERTY = "RailRisk format"
CELLS = "Calc cells"

# Excel recalculates on opening a file that an older engine calculated, which without the add-in
# would replace the stored results by #NAME?. This is the engine number that current Excel saves.
_CALCULATION_ENGINE = 191029
_CREATED = dt.datetime(2026, 1, 1)


class Book:
    """`sheets` gives the order of the tabs. The sheet of single working cells comes last."""

    def __init__(self, template: str, title: str, sheets: Sequence[str]) -> None:
        self._stream = io.BytesIO()
        options = {"in_memory": True, "strings_to_formulas": False, "strings_to_urls": False}
        self.workbook = xlsxwriter.Workbook(self._stream, options)
        self.workbook.calc_on_load = False
        self.workbook.set_calc_mode("auto", _CALCULATION_ENGINE)
        self.workbook.set_size(2400, 1400)
        self.workbook.set_tab_ratio(85)
        self.workbook.set_properties({"title": title, "author": "RailRisk", "created": _CREATED})
        self.workbook.set_custom_property(TEMPLATE_PROPERTY, template)
        self.workbook.set_custom_property(FORMAT_PROPERTY, FORMAT_VERSION)
        self._formats: dict[tuple[Any, ...], Any] = {}
        self._sheets = {name: Sheet(self, self.workbook.add_worksheet(name)) for name in (*sheets, CELLS)}
        self._names: dict[str, Area] = {}
        self._workings: dict[str, Workings] = {}
        self._cells = self.workings(CELLS).sheet
        self._cells.widths(28, 62, 60)
        for column, heading in enumerate(("Name", "What it is", "Value")):
            self._cells.put(3, column, heading, "heading")
        self._next_cell = 4

    def sheet(self, name: str, title: str, margin: int = 0) -> Sheet:
        sheet = self._sheets[name]
        sheet.begin(title, margin)
        return sheet

    def workings(self, name: str) -> Workings:
        """A sheet of calculations, which several builders may add to."""
        if name not in self._workings:
            self._workings[name] = Workings(self.sheet(name, name))
        return self._workings[name]

    def working(self, name: str, label: str, formula: str) -> None:
        """One named cell of calculation. It is an array formula, so it may compare whole ranges."""
        row = self._next_cell
        self._next_cell += 1
        self._cells.worksheet.print_area(0, 0, row, 2)
        self._cells.put(row, 0, name, "working")
        self._cells.put(row, 1, label, "working")
        self._cells.array(self._cells.area(row, 2), formula, "words")
        self.name(name, self._cells.area(row, 2))

    def name(self, name: str, area: Area) -> None:
        # Excel refuses to open a file that defines a name twice, in any case.
        if name.casefold() in self._names:
            raise ValueError(f"the name {name} is defined twice")
        self._names[name.casefold()] = area
        self.workbook.define_name(name, f"={area}")

    def named(self, name: str) -> Area:
        return self._names[name.casefold()]

    def format(self, look: str, **changes: Any) -> Any:
        key = (look, *sorted(changes.items()))
        if key not in self._formats:
            self._formats[key] = self.workbook.add_format({**LOOKS[look], **changes})
        return self._formats[key]

    def close(self) -> bytes:
        """The file, with formulas but no results."""
        for name, cells in map_names([sheet.written for sheet in self._sheets.values()]).items():
            area = Area(cells.sheet, cells.top - 1, cells.left - 1, cells.bottom - 1, cells.right - 1)
            # XlsxWriter's define_name cannot hide a name. This is its entry: name, sheet, cells, hidden.
            self.workbook.defined_names.append([name, -1, str(area), True])
        self.workbook.close()
        return self._stream.getvalue()
