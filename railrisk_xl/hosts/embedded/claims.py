"""Formulas' areas, to be found by the cells that they cover."""

from bisect import bisect_left, bisect_right
from typing import TypeAlias

from railrisk_xl.xlsx.address import Area
from railrisk_xl.xlsx.book import Formula

_Column: TypeAlias = tuple[list[int], list[Formula]]
_EMPTY: _Column = [], []


class Claims:
    """A cell belongs to the first formula that claims it."""

    def __init__(self) -> None:
        # By sheet and column: the rows and the formula that fills each. Formulas mostly leave from the top
        # down, and a list is quick to shorten at its end, so the rows are negated and then sorted.
        self._columns: dict[str, dict[int, _Column]] = {}

    def start(self, sheet: str, column: int, formulas: list[Formula]) -> None:
        """Give the first cell of each to the formulas of a column, which come from the top down."""
        upwards = formulas[::-1]
        self._columns.setdefault(sheet, {})[column] = [-formula.area.top for formula in upwards], upwards

    def add(self, formula: Formula, area: Area) -> None:
        sheet, top, left, bottom, right = area
        columns = self._columns.setdefault(sheet, {})
        for column in range(left, right + 1):
            rows, owners = columns.get(column) or columns.setdefault(column, ([], []))
            start, end = bisect_left(rows, -bottom), bisect_right(rows, -top)
            claims = dict.fromkeys(range(-bottom, 1 - top), formula)
            claims.update(zip(rows[start:end], owners[start:end], strict=True))
            rows[start:end], owners[start:end] = claims, claims.values()

    def remove(self, formula: Formula, area: Area) -> None:
        for rows, owners, start, end in self._spans(area):
            if owners[start:end].count(formula) == end - start:
                del rows[start:end], owners[start:end]
            else:
                kept = [index for index in range(start, end) if owners[index] is not formula]
                rows[start:end], owners[start:end] = [rows[i] for i in kept], [owners[i] for i in kept]

    def clear(self, area: Area) -> None:
        for rows, owners, start, end in self._spans(area):
            del rows[start:end], owners[start:end]

    def within(self, area: Area) -> list[Formula]:
        """Column by column, from the top down."""
        found: dict[Formula, None] = {}
        for _, owners, start, end in self._spans(area):
            found.update(dict.fromkeys(reversed(owners[start:end])))
        return list(found)

    def _spans(self, area: Area) -> list[tuple[list[int], list[Formula], int, int]]:
        sheet, top, left, bottom, right = area
        spans = []
        if columns := self._columns.get(sheet):
            for column in range(left, right + 1):
                rows, owners = columns.get(column, _EMPTY)
                if rows and rows[-1] >= -bottom:
                    start, end = bisect_left(rows, -bottom), bisect_right(rows, -top)
                    if start < end:
                        spans.append((rows, owners, start, end))
        return spans
