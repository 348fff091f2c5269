"""The record of every answer, and the other sheets that a collection adds to the workbook.

The record is a stored format: see docs/questionnaires.md.
"""

import enum
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from railrisk_xl.cells.values import key_of, text_of
from railrisk_xl.errors import FileError
from railrisk_xl.survey.forms import layout
from railrisk_xl.workbooks.style import GREY, INK, LINE
from railrisk_xl.xlsx.address import cell_name, place
from railrisk_xl.xlsx.book import Book, Sheet
from railrisk_xl.xlsx.package import Package
from railrisk_xl.xlsx.table_sheets import Look, TableSheet, Value, with_table_sheets
from railrisk_xl.xlsx.values import to_cell

FORMAT = 1
NAME = "Survey record"


class Status(str, enum.Enum):
    USED = "in use"
    ABSTAINS = "don't know"
    REPLACED = "replaced"
    SET_ASIDE = "set aside"
    OVERRULED = "overruled"
    EDITED = "changed in the workbook"
    WAITING = "two returns"
    HELD = "held back"
    UNREADABLE = "unreadable"
    GONE = "no longer asked"
    COMMENT = "reason only"


@dataclass(slots=True)
class Entry:
    """One answer in one file. `value` is "" for "don't know", and None where there is none."""

    round: int
    expert: str
    question: str
    typed: str
    value: str | None
    reason: str
    status: Status
    note: str
    file: str
    cell: str
    sha256: str
    study: str
    key: str
    fingerprint: str

    @property
    def source(self) -> str:
        return f"{self.file}, {self.cell} ({self.expert}, {self.question})"


_DONT_KNOW = "don't know"
_COLUMNS = {
    **{"Round": 9, "Expert": 10, "Question": 30, "As typed": 26, "Read as": 14, "Reason": 36, "Status": 15},
    **{"Note": 40, "File": 30, "Cell": 23, "SHA-256": 38, "Study": 15, "Key": 24, "Fingerprint": 15},
}
_NOTE = (
    "Every answer that came back, in every round. Sort and filter freely, but type nothing here: the next collection "
    "reads this sheet and writes it again. It names each expert's answers, so do not send it to the experts."
)


def record_sheet(entries: Iterable[Entry]) -> TableSheet:
    rows = [
        (
            *(e.round, e.expert, e.question, e.typed, _DONT_KNOW if e.value == "" else e.value, e.reason),
            *(e.status.value, e.note, e.file, e.cell, e.sha256, e.study, e.key, e.fingerprint),
        )
        for e in entries
    ]
    return own_sheet(NAME, _NOTE, _COLUMNS, rows)


def read_record(book: Book) -> list[Entry]:
    """Empty where the workbook has no record. Raises FileError."""
    if (sheet := find_own(book, NAME)) is None:
        return []
    at, version = mark_of(sheet, NAME) or (0, "")
    if version != str(FORMAT):
        raise FileError(
            f"{book.package.name}: {sheet.name}: expected a record of format {FORMAT}, found {version}. "
            "Install a later RailRisk."
        )
    top, texts = at + 1, _texts(book, sheet)
    headed = {key_of(cells.get(top, "")): column for column, cells in texts.items()}

    def refuse(row: int, column: int, problem: str) -> FileError:
        where = place(sheet.name, cell_name(row, column))
        return FileError(f"{book.package.name}: {where}: {problem} Undo the change to the record.")

    for heading in _COLUMNS:
        if key_of(heading) not in headed:
            raise refuse(top, 1, f'expected a column headed "{heading}" in this row, found none.')
    columns = [headed[key_of(heading)] for heading in _COLUMNS]
    for column in texts.keys() - columns:
        raise refuse(min(texts[column]), column, "this is outside the record's columns, and would be lost.")
    entries = []
    for row in sorted({row for cells in texts.values() for row in cells if row > top}):
        cells = (texts[column].get(row, "") for column in columns)
        round, expert, question, typed, value, reason, status, note, *source = cells
        try:
            read = "" if value == _DONT_KNOW else value or None
            entry = Entry(int(round), expert, question, typed, read, reason, Status(status), note, *source)
        except ValueError:
            problem = f'expected a round and a status, found "{round}" and "{status}".'
            raise refuse(row, columns[0], problem) from None
        entries.append(entry)
    return entries


def _texts(book: Book, sheet: Sheet) -> dict[int, dict[int, str]]:
    found: dict[int, dict[int, str]] = {}
    for column, cells in sheet.columns.items():
        for row, cell in cells.items():
            if cell != "":
                text = cell if isinstance(cell, str) else text_of(to_cell(cell, book.date1904))
                found.setdefault(column, {})[row] = text
    return found


def own_sheet(
    name: str, note: str, columns: Mapping[str, int], rows: Sequence[Sequence[Value]]
) -> TableSheet:
    """A table under a mark by which the sheet is known again. `columns` gives the widths."""
    return TableSheet(name, note, _mark(name, FORMAT), columns, rows)


def mark_of(sheet: Sheet, name: str) -> tuple[int, str] | None:
    """The row of the sheet's mark, and the format that it states."""
    start = _mark(name, "")
    for cells in sheet.columns.values():
        for row in range(1, 20):
            if isinstance(cell := cells.get(row), str) and cell.startswith(start):
                return row, cell.removeprefix(start)
    return None


def find_own(book: Book, name: str) -> Sheet | None:
    """The sheet of that name, or what it was renamed to."""
    sheet = book.find_sheet(name)
    if sheet and not mark_of(sheet, name):
        raise FileError(
            f'{book.package.name}: the sheet "{sheet.name}" lacks the line "{_mark(name, 1)}". '
            "Undo the change to it or, if the sheet is your own, rename it."
        )
    return sheet or next((other for other in book.sheets.values() if mark_of(other, name)), None)


def with_sheets(content: bytes, book: Book, sheets: Sequence[TableSheet]) -> bytes:
    """`content` has the same sheets as `book`."""
    parts = {sheet.name: found.part for sheet in sheets if (found := find_own(book, sheet.name))}
    look = Look(INK, GREY, LINE, layout.lines)
    return with_table_sheets(Package(content, book.package.name), sheets, parts, look)


def _mark(name: str, version: object) -> str:
    return f"RailRisk {name.lower()}, format {version}"
