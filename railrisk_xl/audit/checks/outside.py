"""Rows of data that adjoin the range that a formula reads, and so were probably meant to be in it."""

from collections.abc import Iterable, Iterator

from railrisk_xl.audit.checks.formulas import Formulas, Reading
from railrisk_xl.audit.findings import Finding, Kind
from railrisk_xl.cells.values import is_blank
from railrisk_xl.xlsx.address import LAST_ROW, Area
from railrisk_xl.xlsx.book import Book, Sheet
from railrisk_xl.xlsx.values import Fault, Scalar


def check_outside(book: Book, readings: Iterable[Reading], formulas: Formulas) -> Iterator[Finding]:
    by_sheet: dict[str, dict[tuple[Area, bool], Reading]] = {title: {} for title in book.sheets}
    for reading in readings:
        by_sheet[reading.area.sheet].setdefault((reading.area, bool(reading.function)), reading)
    for title, distinct in by_sheet.items():
        here, said = list(distinct.values()), set()
        sheet = _Sheet(book.sheets[title], formulas, here)
        for reading in sorted(here, key=lambda reading: (not reading.function, reading.area)):
            for rows in sheet.left_out(reading):
                if (rows.top, rows.bottom) not in said:
                    said.add((rows.top, rows.bottom))
                    yield Finding(Kind.OUTSIDE, str(rows), _message(reading))


def _message(reading: Reading) -> str:
    return (
        f"this looks like more of {reading.area.a1}, but {reading.function or 'the formula'} in {reading.run.area} "
        "does not read it. Extend the range or, if it is no data, move it two rows away."
    )


class _Sheet:
    def __init__(self, sheet: Sheet, formulas: Formulas, readings: list[Reading]) -> None:
        self._sheet, self._formulas, self._readings = sheet, formulas, readings

    def left_out(self, reading: Reading) -> Iterator[Area]:
        area = reading.area
        if area.height < 2 or area.bottom == LAST_ROW or area.width > 1000:
            return
        for start, step in ((area.bottom + 1, 1), (area.bottom + 2, 1), (area.top - 1, -1)):
            row = start
            while self._is_data(reading, row):
                row += step
            if row != start and self._belongs(area, start, row):
                yield area._replace(top=min(start, row - step), bottom=max(start, row - step))

    def _belongs(self, area: Area, first: int, beyond: int) -> bool:
        """Whether the rows from `first` are of a kind with the range's own."""
        cells = self._typed(area, first)
        if first < area.top:
            # They must stand between the range and its headings.
            headed = any(isinstance(value, str) for value in self._typed(area, beyond).values())
            return headed and self._alike(area, cells)
        if first > area.bottom + 1:
            return not self._filled(area, first - 1) and self._alike(area, cells)
        return True

    def _is_data(self, reading: Reading, row: int) -> bool:
        area = reading.area
        cells = self._typed(area, row)
        if not cells or (row < area.top and not self._alike(area, cells)):
            return False
        if len(cells) == 1 and not self._alike(area, cells):
            # One piece of text is a footnote, unless it is under a column that one of our functions takes.
            (column,) = cells
            terms = any(isinstance(value, str) for value in self._column(area, column))
            if area.width > 1 or not (reading.function or terms):
                return False
        if not reading.function and self._is_label(area, row, cells):
            return False
        return not self._is_total(area, row) and not self._is_read(reading, row, cells)

    def _is_label(self, area: Area, row: int, cells: dict[int, Scalar]) -> bool:
        """A heading or a marker: new words, in a row that is not filled as the range's last is, or far longer."""
        if not all(isinstance(value, str) for value in cells.values()) or self._alike(area, cells):
            return False
        beside = area._replace(left=max(area.left - 1, 1), right=area.right + 1)
        here, last = (self._typed(beside, at) for at in (row, area.bottom))
        if here.keys() != last.keys() or any(
            isinstance(here[c], str) != isinstance(last[c], str) for c in here
        ):
            return True
        longest = max(len(str(value or "")) for column in cells for value in self._column(area, column))
        return any(len(str(value)) > 2 * longest + 10 for value in cells.values())

    def _is_read(self, reading: Reading, row: int, cells: dict[int, Scalar]) -> bool:
        """What one of our functions leaves out, only another of ours accounts for, or a formula that starts there."""
        return any(
            other.area.holds(row, column)
            and (other.function or not reading.function or other.area.top > reading.area.bottom)
            for other in self._readings
            for column in cells
        )

    def _is_total(self, area: Area, row: int) -> bool:
        above = (other for other in self._readings if other.area.height > 1 and other.area.bottom == row - 1)
        return any(other.run.area[:2] == (area.sheet, row) for other in above)

    def _alike(self, area: Area, cells: dict[int, Scalar]) -> bool:
        """Whether a row has a number under numbers, or repeats a word of its column."""
        for column, value in cells.items():
            own = self._column(area, column)
            if any(isinstance(cell, float) for cell in own) if isinstance(value, float) else value in own[1:]:
                return True
        return False

    def _column(self, area: Area, column: int) -> list[Scalar]:
        return [self._sheet.stored(row, column) for row in range(area.top, area.bottom + 1)]

    def _filled(self, area: Area, row: int) -> dict[int, Scalar]:
        values = ((column, self._sheet.stored(row, column)) for column in range(area.left, area.right + 1))
        return {c: value for c, value in values if isinstance(value, Fault) or not is_blank(value)}

    def _typed(self, area: Area, row: int) -> dict[int, Scalar]:
        filled = self._filled(area, row).items()
        return {c: value for c, value in filled if not self._formulas.filling(area.sheet, row, c)}
