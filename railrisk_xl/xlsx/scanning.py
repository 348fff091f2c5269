"""A quick search of a sheet's XML for what calamine, which reads its values, leaves out or cannot bear."""

import html
import re

from railrisk_xl.xlsx.address import cell_name, column_number
from railrisk_xl.xlsx.book import Position
from railrisk_xl.xlsx.package import Package

_FAR = re.compile(rb'<c [^>]*?\br="(?:[A-Z]{2,3}\d+|[A-Z]\d{6,})"[^>]*(?<!/)>')
_FILLED = re.compile(rb'<c [^>]*?\br="([A-Z]+)(\d+)"[^>]*(?<!/)>')
_ERROR = re.compile(rb'<c r="([A-Z]+)(\d+)"[^>]* t="e"[^>]*(?<!/)>.*?<v>([^<]*)</v>', re.DOTALL)
_SORTED = re.compile(rb'<sortState [^>]*?\bref="([A-Z]+)\d+:([A-Z]+)\d+"')


def sheets_xml(package: Package) -> dict[str, bytes]:
    """By the sheet's name. Raises FileError."""
    links, tabs = package.relationships(package.main), package.tree(package.main).iter("sheet")
    return {
        tab.attrib["name"]: package.xml(links[tab.attrib["id"]].part) for tab in tabs if "id" in tab.attrib
    }


def cell_beyond(xml: bytes, most: int) -> str | None:
    """The furthest filled cell, if the rectangle from A1 that holds them all has over `most` cells."""
    if not _FAR.search(xml):
        return None
    filled = [(int(row), column_number(letters.decode())) for letters, row in _FILLED.findall(xml)]
    if max(row for row, _ in filled) * max(column for _, column in filled) <= most:
        return None
    return cell_name(*max(filled, key=lambda cell: cell[0] * cell[1]))


def error_cells(xml: bytes) -> dict[Position, str]:
    found = _ERROR.findall(xml) if b' t="e"' in xml else []
    return {(int(row), column_number(at.decode())): html.unescape(code.decode()) for at, row, code in found}


def sorted_columns(xml: bytes) -> tuple[int, int] | None:
    """The first and the last column of the sheet's latest sort."""
    sort = _SORTED.search(xml)
    return (column_number(sort[1].decode()), column_number(sort[2].decode())) if sort else None
