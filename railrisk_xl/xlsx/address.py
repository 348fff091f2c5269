"""Rectangles of cells and their A1 names. Rows and columns count from 1."""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import lru_cache
from itertools import product
from typing import NamedTuple

from railrisk_xl.cells.addresses import cell_name as cell_name
from railrisk_xl.cells.addresses import column_letters as column_letters
from railrisk_xl.cells.addresses import place as place

LAST_ROW = 1_048_576
LAST_COLUMN = 16_384
_CELL = re.compile(r"\$?([A-Za-z]{1,3})\$?([0-9]{1,7})")


class Area(NamedTuple):
    sheet: str
    top: int
    left: int
    bottom: int
    right: int

    @property
    def height(self) -> int:
        return self.bottom - self.top + 1

    @property
    def width(self) -> int:
        return self.right - self.left + 1

    @property
    def single(self) -> bool:
        return self.top == self.bottom and self.left == self.right

    @property
    def on_sheet(self) -> bool:
        return 1 <= self.top <= self.bottom <= LAST_ROW and 1 <= self.left <= self.right <= LAST_COLUMN

    @property
    def a1(self) -> str:
        first = cell_name(self.top, self.left)
        return first if self.single else f"{first}:{cell_name(self.bottom, self.right)}"

    def cell(self, down: int = 0, across: int = 0) -> Area:
        row, column = self.top + down, self.left + across
        return Area(self.sheet, row, column, row, column)

    def sized(self, height: int, width: int) -> Area:
        return Area(self.sheet, self.top, self.left, self.top + height - 1, self.left + width - 1)

    def positions(self) -> Iterator[tuple[int, int]]:
        return product(range(self.top, self.bottom + 1), range(self.left, self.right + 1))

    def holds(self, row: int, column: int) -> bool:
        return self.top <= row <= self.bottom and self.left <= column <= self.right

    def overlap(self, other: Area) -> Area | None:
        if self.right < other.left or other.right < self.left or self.sheet != other.sheet:
            return None
        top, bottom = max(self.top, other.top), min(self.bottom, other.bottom)
        left, right = max(self.left, other.left), min(self.right, other.right)
        return Area(self.sheet, top, left, bottom, right) if top <= bottom and left <= right else None

    def hull(self, other: Area) -> Area:
        top, bottom = min(self.top, other.top), max(self.bottom, other.bottom)
        return Area(self.sheet, top, min(self.left, other.left), bottom, max(self.right, other.right))

    def __str__(self) -> str:
        return place(self.sheet, self.a1)


def unquoted(sheet: str) -> str:
    return sheet[1:-1].replace("''", "'") if sheet[:1] == sheet[-1:] == "'" else sheet


@lru_cache(maxsize=LAST_COLUMN)
def column_number(letters: str) -> int:
    if not (letters.isascii() and letters.isalpha()):
        raise ValueError(f'"{letters}" is not a column')
    number = 0
    for letter in letters.upper():
        number = number * 26 + ord(letter) - ord("A") + 1
    return number


def parse_area(sheet: str, text: str) -> Area:
    """`A1` or `A1:B2`. Raises ValueError."""
    corners = []
    for corner in text.split(":", 1):
        if not (match := _CELL.fullmatch(corner.strip())):
            raise ValueError(f'"{text}" is not a cell or a range')
        row, column = int(match[2]), column_number(match[1])
        corners.append(Area(sheet, row, column, row, column))
    area = corners[0].hull(corners[-1])
    if not area.on_sheet:
        raise ValueError(f'"{text}" lies outside the sheet')
    return area
