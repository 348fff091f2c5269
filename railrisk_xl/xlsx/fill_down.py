"""A formula's text with its relative rows as distances, which is the same all down a filled column."""

from __future__ import annotations

import re
from collections import deque
from functools import lru_cache

from railrisk_xl.xlsx.address import LAST_ROW

_RELATIVE_ROW = re.compile(
    r""""[^"]*"|'[^']*'|\[.*\]|(?<![\w.\\])([A-Z]{1,2})([1-9][0-9]{0,5})(?![\w.(!\[])""", re.DOTALL
)
_LAST_MATCHED = 999_999


def with_distances(text: str, row: int) -> str:
    """Each relative row becomes a null character and its number, with the formula's own `row` as 1."""
    # To search a text takes far longer than to see that it is a recent one, filled down.
    recent = _recent(text.encode(errors="replace").translate(None, b"0123456789"))
    for pattern in tuple(recent):
        if pattern.in_row(row) == text:
            return pattern.marked
    recent.appendleft(pattern := Pattern(text, row))
    return pattern.marked


class Pattern:
    """A formula, cut at its relative rows."""

    def __init__(self, text: str, row: int) -> None:
        self._pieces: list[str] = []
        self._distances: list[int] = []
        done = 0
        for match in _RELATIVE_ROW.finditer(text):
            if match[1]:
                self._pieces.append(text[done : match.start(2)])
                self._distances.append(int(match[2]) - row)
                done = match.end()
        self._end = text[done:]
        self._least, self._most = min(self._distances, default=0), max(self._distances, default=0)
        cuts = zip(self._pieces, self._distances, strict=True)
        self.marked = "".join(f"{piece}\0{distance % LAST_ROW + 1}" for piece, distance in cuts) + self._end

    def in_row(self, row: int) -> str | None:
        """The text when it is filled down to `row`, unless a search would then cut it in other places."""
        if not self._pieces:
            return self._end
        if row + self._least < 1 or row + self._most > _LAST_MATCHED:
            return None
        if self._least == self._most:
            return str(row + self._least).join([*self._pieces, self._end])
        cuts = zip(self._pieces, self._distances, strict=True)
        return "".join([f"{piece}{row + distance}" for piece, distance in cuts]) + self._end


@lru_cache(maxsize=4096)
def _recent(without_digits: bytes) -> deque[Pattern]:
    return deque(maxlen=16)
