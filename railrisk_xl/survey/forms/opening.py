"""The cells of a file of any spreadsheet format, known by its content and not by its name."""

from __future__ import annotations

import html
import io
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from openpyxl.utils import column_index_from_string
from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum

from railrisk_xl.cells.values import Cell, CellError
from railrisk_xl.errors import FileError
from railrisk_xl.limits import COMPOUND, DATA_BYTES, DATA_CELLS, ZIP, TooLarge, is_encrypted, open_zip
from railrisk_xl.survey.forms.extents import extents
from railrisk_xl.survey.forms.layout import MARK
from railrisk_xl.survey.model import DamagedReturn, UnrelatedFile
from railrisk_xl.xlsx.package import Package

_SPREADSHEETS = (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods", ".xltx")
_TEXTS = (".csv", ".tsv", ".txt", ".fods", ".xml", ".htm", ".html")
_LOCKS = ("~$", ".~lock.", "._")
_AGAIN = "Ask the expert to save it as an Excel Workbook (.xlsx) and send it again."
_FAR = re.compile(rb'<c [^>]*?\br="(?:[A-Z]{2,3}\d+|[A-Z]\d{6,})"[^>]*(?<!/)>')
_FILLED = re.compile(rb'<c [^>]*?\br="([A-Z]+)(\d+)"[^>]*(?<!/)>')
_ERROR = re.compile(rb'<c r="([A-Z]+)(\d+)"[^>]* t="e"[^>]*(?<!/)>.*?<v>([^<]*)</v>', re.DOTALL)
_SORTED = re.compile(rb'<sortState [^>]*?\bref="([A-Z]+)\d+:([A-Z]+)\d+"')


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
        package = Package(content, str(path))
        parts = package.relationships(package.main)
        sheets = {
            sheet.attrib["name"]: package.xml(parts[target].part)
            for sheet in package.tree(package.main).iter()
            if sheet.tag.rpartition("}")[2] == "sheet"
            for attribute, target in sheet.attrib.items()
            if attribute.rpartition("}")[2] == "id"
        }
    except FileError as error:
        raise DamagedReturn(str(error)) from None
    for name, xml in sheets.items():
        # calamine makes room for every cell up to the last, and ends the process if it cannot.
        if _FAR.search(xml):
            rows, columns = zip(*((int(r), _column(c) + 1) for c, r in _FILLED.findall(xml)), strict=True)
            if max(rows) * max(columns) > DATA_CELLS:
                place = b"".join(max(_FILLED.findall(xml), key=lambda at: _column(at[0]) * int(at[1])))
                raise DamagedReturn(
                    f"{path}: {name}!{place.decode()} is filled, far outside the questions. Delete it."
                )
    return sheets


def _page(name: str, rows: list[list[Any]], xml: bytes | None) -> Page:
    page = Page(name, rows)
    if xml and b' t="e"' in xml:
        for letters, number, code in _ERROR.findall(xml):
            row, column = int(number) - 1, _column(letters)
            if row < len(rows) and column < len(rows[row]):
                rows[row][column] = CellError(html.unescape(code.decode()))
    if xml and (sort := _SORTED.search(xml)):
        page.sorted_columns = range(_column(sort[1]), _column(sort[2]) + 1)
    return page


def _column(letters: bytes) -> int:
    return int(column_index_from_string(letters.decode())) - 1
