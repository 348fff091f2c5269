"""Ending the print area of a template's list at its last entry, as railrisk_xl.hosts.embedded.printing does."""

from __future__ import annotations

from typing import Any

_FIRST_FORMAT = 3
_LEAST_ROWS = 3


def has_lists(document: Any) -> bool:
    version = getattr(document.DocumentProperties.UserDefinedProperties, "RailRisk format", 0)
    return isinstance(version, (int, float)) and version >= _FIRST_FORMAT


def fit_print_areas(document: Any) -> None:
    """The user's own sheets are not in the formula map."""
    mapped = (
        name.ReferredCells for name in document.NamedRanges if name.Name.startswith("_RailRisk_formula_")
    )
    for index in {cells.RangeAddress.Sheet for cells in mapped if cells is not None}:
        sheet = document.Sheets[index]
        if sheet.PrintTitleRows and len(sheet.PrintAreas) == 1:
            (area,) = sheet.PrintAreas
            if (last := _last_row(sheet, area)) != area.EndRow:
                area.EndRow = last
                sheet.setPrintAreas((area,))


def _last_row(sheet: Any, area: Any) -> int:
    """Counted from 0."""
    last = max(area.StartRow, sheet.TitleRows.EndRow + _LEAST_ROWS)
    used = sheet.createCursor()
    used.gotoEndOfUsedArea(False)
    cells = sheet.getCellRangeByPosition(
        area.StartColumn, last, area.EndColumn, max(last, used.RangeAddress.EndRow)
    )
    last += max(
        (down for down, row in enumerate(cells.getDataArray()) if row.count("") < len(row)), default=0
    )
    foot = max((shape.Position.Y + shape.Size.Height for shape in sheet.DrawPage), default=0)
    while foot and foot > sheet.getCellByPosition(0, last + 1).Position.Y:
        last += 1
    return last
