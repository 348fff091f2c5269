"""A workbook under construction, in the house style."""

import datetime as dt
import io
from collections.abc import Sequence
from typing import Any

import xlsxwriter

from railrisk_xl.workbooks.formats import FORMAT_PROPERTY, FORMAT_VERSION, TEMPLATE_PROPERTY
from railrisk_xl.workbooks.formula_map import map_names, supplied_properties, workings_properties
from railrisk_xl.workbooks.sheet import DraftSheet, absolute
from railrisk_xl.workbooks.style import LOOKS
from railrisk_xl.xlsx.address import Area

# Excel recalculates on opening a file that an older engine calculated, which without the add-in
# would replace the stored results by #NAME?. This is the engine number that current Excel saves.
_CALCULATION_ENGINE = 191029
_MOST_NAMES = 250
_CREATED = dt.datetime(2026, 1, 1)


class _Worksheet(xlsxwriter.worksheet.Worksheet):  # type: ignore[misc]
    def _write_rows(self) -> None:
        """XlsxWriter would search each row to the last column that has a format, and Workings has a thousand."""
        self.dim_colmax = max((max(row) for row in self.table.values() if row), default=0)
        super()._write_rows()


class Draft:
    """`sheets` gives the order of the tabs. `names` has the defined names so far.

    A questionnaire is no template, and has a `version` of its own.
    """

    def __init__(
        self, template: str, title: str, sheets: Sequence[str], version: int = FORMAT_VERSION
    ) -> None:
        self._stream = io.BytesIO()
        options = {"in_memory": True, "strings_to_formulas": False, "strings_to_urls": False}
        self.workbook = xlsxwriter.Workbook(self._stream, options)
        self.workbook.calc_on_load = False
        self.workbook.set_calc_mode("auto", _CALCULATION_ENGINE)
        self.workbook.set_size(2400, 1400)
        self.workbook.set_tab_ratio(85)
        self.workbook.set_properties({"title": title, "author": "RailRisk", "created": _CREATED})
        self.workbook.set_custom_property(TEMPLATE_PROPERTY, template)
        self.workbook.set_custom_property(FORMAT_PROPERTY, version)
        self._formats: dict[tuple[Any, ...], Any] = {}
        self._sheets = {
            name: DraftSheet(self, self.workbook.add_worksheet(name, _Worksheet)) for name in sheets
        }
        self.names: dict[str, Area] = {}

    def sheet(self, name: str, title: str, column: int = 1) -> DraftSheet:
        sheet = self._sheets[name]
        sheet.begin(title, column)
        return sheet

    def name(self, name: str, area: Area) -> None:
        # Excel refuses to open a file that defines a name twice, in any case.
        if name.casefold() in map(str.casefold, self.names):
            raise ValueError(f"the name {name} is defined twice")
        self.names[name] = area
        self.workbook.define_name(name, f"={absolute(area)}")

    def format(self, look: str, **changes: Any) -> Any:
        key = (look, *sorted(changes.items()))
        if key not in self._formats:
            self._formats[key] = self.workbook.add_format({**LOOKS[look], **changes})
        return self._formats[key]

    def record_wording(self) -> None:
        """So that `diff` can tell the template's own cells and names from those that a user adds."""
        cells = (cell for sheet in self._sheets.values() for cell in sheet.wording)
        for name, marks in supplied_properties([*cells, *map(str.lower, self.names)]).items():
            self.workbook.set_custom_property(name, marks, "text")

    def close(self) -> bytes:
        """The file, with formulas but no results."""
        written = [sheet.written for sheet in self._sheets.values()]
        hidden, named = map_names(written), {}
        # Each sheet may have two names for printing. Where names run short, a named cell maps itself.
        if len(self.names) + len(hidden) + 2 * len(written) > _MOST_NAMES:
            cells = {area: name for name, area in self.names.items() if area.single}
            named = {cells[area]: name[-6:] for name, area in hidden.items() if area in cells}
            hidden = {name: area for name, area in hidden.items() if area not in cells}
        for name, blocks in workings_properties(written, named).items():
            self.workbook.set_custom_property(name, blocks, "text")
        for name, area in hidden.items():
            # XlsxWriter's define_name cannot hide a name. This is its entry: name, sheet, cells, hidden.
            self.workbook.defined_names.append([name, -1, absolute(area), True])
        self.workbook.close()
        return self._stream.getvalue()
