"""Giving a cell a date format when a date is typed into it, as Excel does."""

from __future__ import annotations

import re

from railrisk_xl.xlsx.book import Book
from railrisk_xl.xlsx.markup import ATTRIBUTES
from railrisk_xl.xlsx.sheet_writer import spliced

_LIST = re.compile(rb"<((?:\w+:)?cellXfs)" + ATTRIBUTES + rb"\s*>(.*?)</\1\s*>", re.DOTALL)
_STYLE = re.compile(rb"<((?:\w+:)?xf)" + ATTRIBUTES + rb"\s*(?:/>|>.*?</\1\s*>)", re.DOTALL)
_FORMAT = re.compile(rb"""\s(?:numFmtId|applyNumberFormat)\s*=\s*["'][^"']*["']""")
_DATE, _TIME, _DATE_AND_TIME = 14, 21, 22


class DateStyles:
    def __init__(self, book: Book) -> None:
        self._book = book
        self._added: dict[tuple[int, int], str] = {}

    def like(self, style: str, serial: float) -> str:
        """The number of a style that is `style` with a date format."""
        if style in self._book.date_styles:
            return style
        key = int(style), _TIME if serial < 1 else _DATE if serial.is_integer() else _DATE_AND_TIME
        if key not in self._added:
            self._added[key] = str(len(_STYLE.findall(self._find()[1][2])) + len(self._added))
        return self._added[key]

    def parts(self) -> dict[str, bytes]:
        """The styles part, if styles were added to it."""
        if not self._added:
            return {}
        part, listing = self._find()
        styles = list(_STYLE.finditer(listing[2]))
        added = b""
        for index, number in self._added:
            with self._book.package.reading(part):
                name, text = styles[index][1], _FORMAT.sub(b"", styles[index][0])
            added += b'<%s numFmtId="%d" applyNumberFormat="1"%s' % (name, number, text[len(name) + 1 :])
        count = b' count="%d">' % (len(styles) + len(self._added))
        splices = [(listing.end(1), listing.start(2), count), (listing.end(2), listing.end(2), added)]
        return {part: spliced(listing.string, splices)}

    def _find(self) -> tuple[str, re.Match[bytes]]:
        package = self._book.package
        for part in package.related(package.main, "styles"):
            if listing := _LIST.search(package.xml(part)):
                return part, listing
        raise ValueError("the workbook has no styles, so a date cannot be shown")
