"""The record of every answer, kept on a sheet of the workbook. This is a stored format: see docs/questionnaires.md."""

from __future__ import annotations

import enum
from collections.abc import Iterable
from dataclasses import dataclass

from railrisk_xl.cells.values import key_of, text_of
from railrisk_xl.errors import FileError
from railrisk_xl.survey.sheets import OwnSheet, find_own, mark_of
from railrisk_xl.xlsx.address import cell_name, place
from railrisk_xl.xlsx.book import Book, Sheet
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


_DONT_KNOW = "don't know"
_COLUMNS = {
    **{"Round": 9, "Expert": 10, "Question": 30, "As typed": 26, "Read as": 14, "Reason": 36, "Status": 15},
    **{"Note": 40, "File": 30, "Cell": 23, "SHA-256": 38, "Study": 15, "Key": 24, "Fingerprint": 15},
}
_NOTE = (
    "Every answer that came back, in every round. Sort and filter freely, but type nothing here: the next collection "
    "reads this sheet and writes it again. It names each expert's answers, so do not send it to the experts."
)


def record_sheet(entries: Iterable[Entry]) -> OwnSheet:
    rows = [
        (
            *(e.round, e.expert, e.question, e.typed, _DONT_KNOW if e.value == "" else e.value, e.reason),
            *(e.status.value, e.note, e.file, e.cell, e.sha256, e.study, e.key, e.fingerprint),
        )
        for e in entries
    ]
    return OwnSheet(NAME, _NOTE, _COLUMNS, rows, FORMAT)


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
        round, expert, question, typed, value, reason, status, note, *source = (
            texts[c].get(row, "") for c in columns
        )
        try:
            read = "" if value == _DONT_KNOW else value or None
            entry = Entry(int(round), expert, question, typed, read, reason, Status(status), note, *source)
        except ValueError:
            problem = f'expected a round and a status, found "{round}" and "{status}".'
            raise refuse(row, columns[0], problem) from None
        entries.append(entry)
    return entries


def _texts(book: Book, sheet: Sheet) -> dict[int, dict[int, str]]:
    found = {
        column: {
            row: cell if isinstance(cell, str) else text_of(to_cell(cell, book.date1904))
            for row, cell in cells.items()
            if cell != ""
        }
        for column, cells in sheet.columns.items()
    }
    return {column: cells for column, cells in found.items() if cells}
