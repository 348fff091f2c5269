"""The cells of a file of any spreadsheet format, known by its content and not by its name."""

from __future__ import annotations

import io
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum

from railrisk_xl.cells.values import Cell, CellError
from railrisk_xl.errors import FileError
from railrisk_xl.limits import COMPOUND, DATA_BYTES, DATA_CELLS, ZIP, TooLarge, is_encrypted, open_zip
from railrisk_xl.survey.forms.extents import extents
from railrisk_xl.survey.forms.layout import MARK
from railrisk_xl.survey.model import DamagedReturn, UnrelatedFile
from railrisk_xl.xlsx import scanning
from railrisk_xl.xlsx.package import Package

_SPREADSHEETS = (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods", ".xltx")
_TEXTS = (".csv", ".tsv", ".txt", ".fods", ".xml", ".htm", ".html")
_LOCKS = ("~$", ".~lock.", "._")
_AGAIN = "Ask the expert to save it as an Excel Workbook (.xlsx) and send it again."


@dataclass
class Page:
    """A sheet's cells from A1. `sorted_columns` are those of its last sort, where the file says."""

    name: str
    rows: list[list[Cell]]
    sorted_columns: range = range(0)


def load(path: Path) -> bytes:
    """The bytes of a file that may be a spreadsheet."""
    expected = path.suffix.lower() in _SPREADSHEETS
    try:
        if not path.is_file() and path.exists():
            raise unrelated(path)
        with path.open("rb") as stream:
            start = stream.read(2**16)
            if start.startswith((ZIP, COMPOUND)) and not path.name.startswith("._"):
                if path.stat().st_size <= DATA_BYTES:
                    return start + stream.read()
                raise unrelated(path)
    except OSError as error:
        if path.name.startswith(_LOCKS):
            raise unrelated(path) from None
        raise DamagedReturn(f"{path}: cannot be read: {error.strerror}.") from None
    if path.name.startswith(_LOCKS):
        raise unrelated(path)
    if (expected or path.suffix.lower() in _TEXTS) and MARK.encode() in start.replace(b"\0", b""):
        raise DamagedReturn(f"{path}: this questionnaire was saved as text, such as CSV. {_AGAIN}")
    if expected:
        raise DamagedReturn(f"{path}: the file is {'not a workbook' if start else 'empty'}. {_AGAIN}")
    raise unrelated(path)


def unrelated(path: Path) -> UnrelatedFile:
    return UnrelatedFile(f"{path}: this is not a questionnaire.")


def pages(path: Path, content: bytes) -> list[Page]:
    try:
        sheets = _sheet_xml(path, content) if content.startswith(ZIP) else {}
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        names = [sheet.name for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
        return [
            _page(name, book.get_sheet_by_name(name).to_python(skip_empty_area=False), sheets.get(name))
            for name in names
        ]
    except (DamagedReturn, UnrelatedFile, KeyboardInterrupt, SystemExit):
        raise
    except TooLarge as error:
        raise DamagedReturn(f"{error} That is far too large for a questionnaire.") from None
    except BaseException as error:  # a panic in calamine is no Exception
        if isinstance(error, PasswordError) or is_encrypted(content):
            raise DamagedReturn(f"{path}: the file has a password. Ask for a copy without one.") from None
        if path.suffix.lower() in _SPREADSHEETS:
            raise DamagedReturn(f"{path}: the file is damaged, or was cut short. {_AGAIN}") from None
        raise unrelated(path) from None


def _sheet_xml(path: Path, content: bytes) -> dict[str, bytes]:
    """An .xlsx file's sheets by name, for what calamine leaves out: error values and sorts."""
    with open_zip(content, str(path), DATA_BYTES) as archive:
        names = archive.namelist()
        if "xl/workbook.xml" not in names:
            for last_row, last_column in extents(archive):
                if last_row * last_column > DATA_CELLS:
                    raise DamagedReturn(
                        f"{path}: a sheet is filled as far as row {last_row:,} and column {last_column:,}, "
                        "far outside the questions. Delete what is there."
                    )
            return {}
        texts = (name for name in names if name.lower().startswith(("xl/sharedstrings", "xl/worksheets/")))
        if not any(MARK.encode() in archive.read(name) for name in sorted(texts)):
            raise unrelated(path)
    try:
        sheets = scanning.sheets_xml(Package(content, str(path)))
    except FileError as error:
        raise DamagedReturn(str(error)) from None
    for name, xml in sheets.items():
        # calamine makes room for every cell up to the last, and ends the process if it cannot.
        if far := scanning.cell_beyond(xml, DATA_CELLS):
            raise DamagedReturn(f"{path}: {name}!{far} is filled, far outside the questions. Delete it.")
    return sheets


def _page(name: str, rows: list[list[Any]], xml: bytes | None) -> Page:
    for (row, column), code in scanning.error_cells(xml or b"").items():
        if 0 < row <= len(rows) and column <= len(rows[row - 1]):
            rows[row - 1][column - 1] = CellError(code)
    first, last = scanning.sorted_columns(xml or b"") or (1, 0)
    return Page(name, rows, range(first - 1, last))
