"""A file's decimal mark and thousands separators. `cells.notation` then reads its numbers."""

import re
from collections.abc import Iterable
from functools import cache

from railrisk_xl.cells.frequency import odds, rates
from railrisk_xl.cells.notation import readings, with_carets, with_exponents
from railrisk_xl.cells.values import Cell, CellError, describe, tidy
from railrisk_xl.intake.questions import Choice
from railrisk_xl.intake.source_table import SourceTable

_SPACED = re.compile(r"(?<![\d.,])[1-9]\d{0,2}(?:[ '\u2019]\d{3})+(?!\d)")
_TWO_WAY = re.compile(r"(?<![\d.,])([1-9]\d{0,2})([.,])(\d{3})(?![\d.,eE])")
_ONE_NUMBER = re.compile(r"[-+]?[\d.,]*\d(?:[eE][-+]?\d+)? ?%?")
# Exports lose the raised digits of 2 x 10^-6, and French writes it with a point.
_LOST_CARET = re.compile(r"(?<=\d)( ?[x\u00d7*\u00b7] ?10)(?=-\d)")
_POINT_TIMES = re.compile(r"(?<=\d)\.(?=10\^)")
_MARKS = {"point": ".", "comma": ","}


class DecimalMark:
    """Reads the cells of one table. 1,234 is settled by the table's other numbers, or by the user."""

    def __init__(self, table: SourceTable, roles: Iterable[str]) -> None:
        places = {
            cell: (row, role)
            for role in roles
            for row, cell in reversed(list(zip(table.rows, table.cells(role), strict=True)))
            if isinstance(cell, str)
        }
        texts = {_compact(cell): place for cell, place in places.items()}
        self._known = cache(self._number)
        self._mark = _MARKS.get(table.settings.one("decimal", tuple(_MARKS)), "")
        doubtful = sorted((place, text) for text, place in texts.items() if _is_two_way(text))
        if self._mark or not doubtful:
            return
        (row, role), text = doubtful[0]
        shown = {mark: other for other in texts if (mark := _decimal_mark(other))}
        where = f"{describe(text)} in row {row + 1} under {table.label(role)}"
        # Where commas part the fields, a point is the decimal mark unless a number shows otherwise.
        if table.page.delimiter == "," and "," not in shown and not any("," in text for _, text in doubtful):
            self._mark = "."
        elif len(shown) == 1:
            ((self._mark, proof),) = shown.items()
            table.notes.append(
                f"{where} is read as {_plainly(text, self._mark)}, since the file also has {describe(proof)}. "
                "--decimal changes that."
            )
        else:
            meant = {name: f"A {name}: it is {_plainly(text, mark)}" for name, mark in _MARKS.items()}
            answers = (Choice(label, "decimal", name) for name, label in meant.items())
            table.ask(f"{where} can be read in two ways. Which is the decimal mark?", *answers)

    def read(self, cell: Cell) -> Cell:
        """A number where the cell holds one. Other text is left for the functions to read."""
        if isinstance(cell, CellError):
            return cell.code
        if isinstance(cell, str):
            return self._known(cell)
        return float(cell) if isinstance(cell, float) else cell

    def _number(self, cell: str) -> Cell:
        text = _compact(cell)
        text = _settled(text, self._mark) if self._mark and _is_two_way(text) else text
        if _ONE_NUMBER.fullmatch(text):
            found = [reading[0] for reading in readings(text.lower()) if len(reading) == 1]
            if len(found) == 1 and abs(found[0]) < 1e300:
                return found[0]
        return text


def _compact(text: str) -> str:
    text = re.sub(r"(?<=\d) (?:bis|\u00e0) (?=\d)", " to ", with_carets(tidy(text)))
    text = with_exponents(_POINT_TIMES.sub("x", _LOST_CARET.sub(r"\1^", text)))
    return _SPACED.sub(lambda found: re.sub(r"\D", "", found[0]), text)


def _is_two_way(text: str) -> bool:
    """ "1 in 1,000 years" has one reading, whatever the file's decimal mark."""
    found = _TWO_WAY.search(text)
    if not found or not re.search(r"[a-z] $", text[: found.start()].lower()):
        return bool(found)
    return len(rates(text.lower())) + len(odds(text.lower())) != 1


def _settled(text: str, mark: str) -> str:
    return _TWO_WAY.sub(lambda found: f"{found[1]}{'.' if found[2] == mark else ''}{found[3]}", text)


def _plainly(text: str, mark: str) -> str:
    return _TWO_WAY.sub(lambda found: f"{float(_settled(found[0], mark)):g}", text)


def _decimal_mark(text: str) -> str:
    """The decimal mark that one number shows beyond doubt, or nothing."""
    marks = re.findall("[.,]", text)
    if not marks or not _ONE_NUMBER.fullmatch(text) or _TWO_WAY.search(text) or not readings(text.lower()):
        return ""
    return str(marks[-1]) if marks.count(marks[-1]) == 1 else ",."[marks[-1] == ","]
