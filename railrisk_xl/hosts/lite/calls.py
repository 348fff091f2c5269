"""A call from xlwings Lite. This module travels inside the generated one."""

import datetime as dt
from typing import Any

from railrisk_xl.cells.times import epoch
from railrisk_xl.cells.values import CellError, error_code, text_of
from railrisk_xl.errors import InputError
from railrisk_xl.functions import CATALOGUE

# Lite is given a date as a bare serial number. These families have no use for a whole number in this
# range (the years 2020 to 2049), so there it is taken for the date that Excel makes of 4-6 or 1/3.
_DATE_PRONE = ("Common", "Fuzzy reasoning", "Pairwise comparison")
_SERIALS = range(43_831, 54_789)
_NO_SCIPY = "This needs the package scipy. Add the line scipy to requirements.txt in xlwings Lite."


def call(name: str, *arguments: list[list[Any]] | None) -> list[list[Any]]:
    """Arguments are rows, with errors as text. Lite turns an error's text in a result into the error."""
    asked = CATALOGUE[name]
    if name == "RR_WHY" and arguments[0]:
        asked = CATALOGUE.get(text_of(arguments[0][0][0]).upper(), asked)
    dates = asked.category in _DATE_PRONE
    values = [rows and [[_cell(cell, dates) for cell in row] for row in rows] for rows in arguments]
    try:
        result = CATALOGUE[name].evaluate(*values)
    except ModuleNotFoundError as error:
        if not (error.name or "").startswith("scipy"):
            raise
        return [[_NO_SCIPY if name == "RR_WHY" else "#VALUE!"]]
    return [[_shown(cell) for cell in row] for row in result]


def _cell(cell: Any, dates: bool) -> Any:
    if isinstance(cell, str) and (code := error_code(cell)):
        return CellError(code)
    if dates and isinstance(cell, (int, float)) and cell % 1 == 0 and int(cell) in _SERIALS:
        return epoch() + dt.timedelta(days=cell)
    return cell


def _shown(cell: Any) -> Any:
    return cell.code if isinstance(cell, InputError) else "" if cell is None else cell
