"""The filled cells that lie furthest out in an .ods or .xlsb file, as rows and columns counted from 1.

calamine makes room for every cell up to the last, and ends the process if it cannot.
"""

from __future__ import annotations

import re
import struct
import zipfile
from collections.abc import Iterator

from railrisk_xl.xlsx import markup

_ROW, _VALUES = 0, range(2, 12)  # kinds of record in [MS-XLSB]


def extents(archive: zipfile.ZipFile) -> Iterator[tuple[int, int]]:
    """Each sheet's last filled row and last filled column."""
    for name in archive.namelist():
        if name.lower() == "content.xml":
            yield from _of_ods(archive.read(name))
        elif re.fullmatch(r"xl/worksheets/(?!binaryindex)[^/]*\.bin", name.lower()):
            yield _of_xlsb(archive.read(name))


def _of_ods(xml: bytes) -> list[tuple[int, int]]:
    found = [(0, 0)]
    row = column = 0

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal row, column
        tag = markup.local(tag)
        if tag == "table":
            row = 0
            found.append((0, 0))
        elif tag == "table-row":
            row, column = row + abs(int(attributes.get("table:number-rows-repeated", 1))), 0
        elif tag in ("table-cell", "covered-table-cell"):
            column += abs(int(attributes.get("table:number-columns-repeated", 1)))
            if any(name.startswith(("office:", "table:formula")) for name in attributes):
                found[-1] = row, max(column, found[-1][1])

    parser = markup.new_parser()
    parser.StartElementHandler = start
    parser.Parse(xml, True)
    return found


def _of_xlsb(part: bytes) -> tuple[int, int]:
    """A record starts with its kind and its size, each in groups of seven bits."""
    at = row = rows = columns = 0
    while at < len(part):
        kind, at = _number(part, at)
        size, at = _number(part, at)
        if kind == _ROW:
            row = struct.unpack_from("<I", part, at)[0] + 1
        elif kind in _VALUES:
            rows, columns = max(rows, row), max(columns, struct.unpack_from("<I", part, at)[0] + 1)
        at += size
    return rows, columns


def _number(part: bytes, at: int) -> tuple[int, int]:
    number = 0
    for shift in (0, 7, 14, 21):
        number, at = number | (part[at] & 0x7F) << shift, at + 1
        if part[at - 1] < 0x80:
            break
    return number, at
