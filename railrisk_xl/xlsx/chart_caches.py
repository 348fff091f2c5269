"""Bringing the values that a chart stores up to date. A preview draws them, not the cells."""

import html
import re
from collections.abc import Callable

from railrisk_xl.xlsx.markup import ATTRIBUTES
from railrisk_xl.xlsx.package import Package
from railrisk_xl.xlsx.sheet_writer import stored_form
from railrisk_xl.xlsx.values import Array, Fault, Scalar, as_text

_SOURCE = re.compile(
    rb"<(?P<prefix>(?:\w+:)?)(?P<kind>num|str|multiLvlStr)Ref" + ATTRIBUTES + rb"\s*>\s*"
    rb"<(?P=prefix)f>(?P<formula>[^<]*)</(?P=prefix)f>\s*"
    rb"(?P<cache><(?P=prefix)(?P=kind)Cache(?:\s*/>|>.*?</(?P=prefix)(?P=kind)Cache>))?",
    re.DOTALL,
)
_FORMAT = re.compile(rb"<((?:\w+:)?formatCode)>[^<]*</\1>")


def refreshed_charts(package: Package, look_up: Callable[[str], Array | None]) -> dict[str, bytes]:
    """The new content of each chart. `look_up` gives the values of a reference."""
    sheets = [part for kind in ("worksheet", "chartsheet") for part in package.related(package.main, kind)]
    drawings = [part for sheet in sheets for part in package.related(sheet, "drawing")]
    charts = [part for drawing in drawings for part in package.related(drawing, "chart") if part in package]

    def refresh(match: re.Match[bytes]) -> bytes:
        values = look_up(html.unescape(match["formula"].decode(errors="replace")))
        if values is None:
            return match[0]
        head = match[0].removesuffix(match["cache"] or b"")
        return head + _cache(match["prefix"], match["kind"], match["cache"] or b"", values)

    return {part: _SOURCE.sub(refresh, package.xml(part)) for part in charts}


def _cache(prefix: bytes, kind: bytes, earlier: bytes, values: Array) -> bytes:
    def element(name: bytes, content: bytes, attributes: bytes = b"") -> bytes:
        return b"<%s%s%s>%s</%s%s>" % (prefix, name, attributes, content, prefix, name)

    def points(cells: list[Scalar]) -> bytes:
        texts = enumerate(_point(cell, numeric=kind == b"num") for cell in cells)
        return b"".join(element(b"pt", element(b"v", t), b' idx="%d"' % i) for i, t in texts if t is not None)

    if kind == b"multiLvlStr":
        across = values.height == len(re.findall(rb"<(?:\w+:)?lvl\b", earlier)) != values.width
        levels = values.rows if across else [list(column) for column in zip(*values.rows, strict=True)]
        count, content = len(levels[0]), b"".join(element(b"lvl", points(level)) for level in levels[::-1])
    else:
        count, content = values.height * values.width, points(values.cells)
    number_format = found[0] if (found := _FORMAT.search(earlier)) else b""
    return element(kind + b"Cache", number_format + b'<%sptCount val="%d"/>' % (prefix, count) + content)


def _point(cell: Scalar, numeric: bool) -> bytes | None:
    if numeric:
        return stored_form(cell)[1] if isinstance(cell, float) else None
    if cell is None:
        return None
    text = cell.code if isinstance(cell, Fault) else str(cell).upper() if isinstance(cell, bool) else cell
    return stored_form(as_text(text))[1]
