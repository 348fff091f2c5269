"""Splicing values into a sheet's XML. Every other byte stays."""

import re
from bisect import bisect
from collections.abc import Iterator, Mapping
from functools import cache, lru_cache, partial
from operator import itemgetter
from typing import TypeAlias

from railrisk_xl.cells.values import CLASSIC_ERRORS
from railrisk_xl.xlsx.address import Area, cell_name, column_letters, parse_area
from railrisk_xl.xlsx.book import Position, Sheet
from railrisk_xl.xlsx.markup import ATTRIBUTES, encode
from railrisk_xl.xlsx.values import Fault, Scalar

Splice: TypeAlias = tuple[int, int, bytes]

_TAG = re.compile(rb"<((?:[^\s<>/:]+:)?)([^\s<>/:]+)(" + ATTRIBUTES + rb")\s*(/?)>")
_ATTRIBUTE = re.compile(rb"""\s+([^\s=]+)\s*=\s*("[^"]*"|'[^']*')""")
_CELL_END = re.compile(rb"</(?:[^\s<>/:]+:)?c\s*>")
_FORMULA = re.compile(rb"<((?:[^\s<>/:]+:)?f)" + ATTRIBUTES + rb"\s*(?:/>|>[^<]*(?=<).*?</\1\s*>)", re.DOTALL)
_PLACE = re.compile(rb' r="\w*"')
# A cell as most programs write one. It is rewritten as any other is, in fewer steps.
_USUAL_CELL = re.compile(
    rb'<c( r="\w*")((?: [a-z]+="\w*")*)(?:/>|>(<f(?: [a-z]+="[\w:]*")*(?:/>|>[^<]*</f>))?(?:<v>[^<]*</v>)?</c>)'
)


# Results repeat, and to write a number's digits is slow.
_text = lru_cache(maxsize=4096)(encode)


@lru_cache(maxsize=4096)
def _number(value: float) -> bytes:
    return (b"%r" % (value + 0.0)).removesuffix(b".0")


def stored_form(value: Scalar) -> tuple[bytes, bytes]:
    """A value's type attribute and its text. A file has no codes for #SPILL! and the other new errors."""
    if isinstance(value, float):
        return b"", _number(value)
    if isinstance(value, bool):
        return b"b", b"%d" % value
    if isinstance(value, str):
        return b"str", _text(value)
    if isinstance(value, Fault):
        return b"e", (value.code if value.code in CLASSIC_ERRORS else "#VALUE!").encode()
    return b"", b""


def spliced(xml: bytes, splices: list[Splice]) -> bytes:
    pieces, done = [], 0
    for start, end, text in sorted(splices, key=itemgetter(0, 1)):
        pieces += [xml[done:start], text]
        done = end
    return b"".join([*pieces, xml[done:]])


class SheetWriter:
    """`spills` gives a formula's new range and `styles` a cell's new style. `typed` text is a constant."""

    def __init__(
        self,
        xml: bytes,
        sheet: Sheet,
        spills: Mapping[Position, Area] | None = None,
        styles: Mapping[Position, str] | None = None,
        typed: bool = False,
    ) -> None:
        self.xml, self.sheet, self.layout = xml, sheet, sheet.layout
        self.spills, self.styles, self.typed = spills or {}, styles or {}, typed
        self.prefix = _tag(xml, self.layout.data)[1]
        self._results_only = not (self.prefix or self.styles or typed)

    def write(self, values: Mapping[int, Mapping[int, Scalar]]) -> bytes:
        """`values` is by row, then column."""
        cells, splices, new_rows = self.layout.cells, [], {}
        written: list[Area] = []
        number_cell, text_cell = (cache(partial(self._cell_pattern, kind)) for kind in (b"", b"str"))
        for row in sorted(values):
            present, added, digits = self.layout.cell_starts(self.xml, row), {}, b"%d" % row
            usual = self._results_only and row not in self.layout.row_styles
            for column, value in sorted(values[row].items()):
                if column in present:
                    splices.append(self._rewrite(row, column, present[column], value))
                elif usual and type(value) is float:
                    added[column] = number_cell(column) % (digits, _number(value))
                elif usual and type(value) is str:
                    added[column] = text_cell(column) % (digits, _text(value))
                elif value is not None:
                    added[column] = self._new_cell(row, column, value)
            if columns := [*added, *(present.keys() & values[row].keys())]:
                written.append(Area("", row, min(columns), row, max(columns)))
            if added and row in cells:
                splices += self._insert(added, present, self.layout.rows[row], self.layout.row_ends[row])
            elif added:
                new_rows[row] = self._element(b"row", b' r="%d"' % row, b"".join(added.values()))
        if new_rows:
            splices += self._insert(new_rows, self.layout.rows, self.layout.data, self.layout.data_end)
        return spliced(self.xml, [*self._dimension(written), *splices])

    def _insert(self, new: dict[int, bytes], present: dict[int, int], start: int, end: int) -> list[Splice]:
        """Children, in their order, into the element that lies between `start` and `end`."""
        parent = _tag(self.xml, start)
        if parent[4]:
            return [(start, parent.end(), self._element(parent[2], parent[3], b"".join(new.values())))]
        numbers = sorted(present)
        offsets = [*(present[number] for number in numbers), end]
        return [(at := offsets[bisect(numbers, number)], at, text) for number, text in new.items()]

    def _rewrite(self, row: int, column: int, start: int, value: Scalar) -> Splice:
        if self._results_only and value is not None and (usual := _USUAL_CELL.match(self.xml, start)):
            place, others, formula = usual.groups(b"")
            if not formula or ((row, column) in self.sheet.formulas and (row, column) not in self.spills):
                kind, text = stored_form(value)
                parts = place, _cell_attributes(others, kind, None), formula, text
                return start, usual.end(), b"<c%s%s>%s<v>%s</v></c>" % parts
        tag = _tag(self.xml, start)
        closing = None if tag[4] else _CELL_END.search(self.xml, tag.end())
        formula = b""
        if closing and (row, column) in self.sheet.formulas:
            found = _FORMULA.search(self.xml, tag.end(), closing.start())
            formula = found[0] if found else b""
        if area := self.spills.get((row, column)):
            start, end, text = _with_range(formula, 0, area)
            formula = formula[:start] + text + formula[end:]
        cell = self._cell((row, column), tag[3], formula, value)
        return tag.start(), (closing or tag).end(), cell

    def _new_cell(self, row: int, column: int, value: Scalar) -> bytes:
        style = self.layout.default_style(row, column)
        attributes = f' r="{cell_name(row, column)}"' + (f' s="{style}"' if style else "")
        return self._cell((row, column), attributes.encode(), b"", value)

    def _cell_pattern(self, kind: bytes, column: int) -> bytes:
        """A new result in that column, with places for its row and its text."""
        attributes = _cell_attributes(b"", kind, self.layout.default_style(0, column) or "")
        return b'<c r="%s%%s"%s><v>%%s</v></c>' % (column_letters(column).encode(), attributes)

    def _cell(self, position: Position, attributes: bytes, formula: bytes, value: Scalar) -> bytes:
        kind, text = stored_form(value)
        content = b"" if value is None else self._element(b"v", b"", text)
        if self.typed and kind == b"str":
            kind = b"inlineStr"
            content = self._element(b"is", b"", self._element(b"t", b' xml:space="preserve"', text))
        # The other attributes are the same in many cells.
        cut = place.end() if (place := _PLACE.match(attributes)) else 0
        others = _cell_attributes(attributes[cut:], kind, self.styles.get(position))
        return self._element(b"c", attributes[:cut] + others, formula + content)

    def _element(self, name: bytes, attributes: bytes, content: bytes) -> bytes:
        return b"<%s%s%s>%s</%s%s>" % (self.prefix, name, attributes, content, self.prefix, name)

    def _dimension(self, written: list[Area]) -> Iterator[Splice]:
        if self.layout.dimension < 0 or not written:
            return
        stated = dict(_ATTRIBUTE.findall(_tag(self.xml, self.layout.dimension)[3]))
        try:
            before = parse_area("", stated.get(b"ref", b"")[1:-1].decode())
        except ValueError:
            return
        _, tops, lefts, bottoms, rights = zip(before, *written, strict=True)
        after = Area("", min(tops), min(lefts), max(bottoms), max(rights))
        if after != before:
            yield _with_range(self.xml, self.layout.dimension, after)


def style_of(xml: bytes, sheet: Sheet, row: int, column: int) -> str:
    """The number of a cell's style."""
    start = sheet.layout.cell_starts(xml, row).get(column)
    if start is None:
        return sheet.layout.default_style(row, column) or "0"
    return str(dict(_ATTRIBUTE.findall(_tag(xml, start)[3])).get(b"s", b'"0"')[1:-1].decode())


def _tag(xml: bytes, start: int) -> re.Match[bytes]:
    if not (match := _TAG.match(xml, start)):
        raise ValueError("an element is not where it should be")
    return match


def _changed(attributes: bytes, changes: Mapping[bytes, bytes]) -> bytes:
    kept = b"".join(match[0] for match in _ATTRIBUTE.finditer(attributes) if match[1] not in changes)
    return kept + b"".join(b' %s="%s"' % item for item in changes.items() if item[1])


@lru_cache(maxsize=1024)
def _cell_attributes(attributes: bytes, kind: bytes, style: str | None) -> bytes:
    # `vm` points to a description of the earlier value.
    changes = {b"t": kind, b"vm": b""}
    if style is not None:
        changes[b"s"] = style.encode()
    return _changed(attributes, changes)


def _with_range(xml: bytes, start: int, area: Area) -> Splice:
    tag = _tag(xml, start)
    return tag.start(3), tag.end(3), _changed(tag[3], {b"ref": area.a1.encode()})
