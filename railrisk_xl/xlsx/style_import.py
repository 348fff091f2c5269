"""Bringing cell formats from one workbook into another."""

from copy import deepcopy
from xml.etree.ElementTree import Element, SubElement

from railrisk_xl.xlsx.book import Book
from railrisk_xl.xlsx.markup import xml_of
from railrisk_xl.xlsx.package_edit import MAIN

_ORDER = (
    *("numFmts", "fonts", "fills", "borders", "cellStyleXfs", "cellXfs", "cellStyles", "dxfs"),
    *("tableStyles", "colors"),
)
_PARTS = {"fontId": "fonts", "fillId": "fills", "borderId": "borders"}
_FIRST_OWN_FORMAT = 164
# The order in which Excel writes a font. Some programs use another, which the Open XML SDK refuses.
_FONT = (
    *("b", "i", "strike", "condense", "extend", "outline", "shadow", "u", "vertAlign", "sz", "color", "name"),
    *("family", "charset", "scheme"),
)


def _styles(book: Book) -> Element:
    parts = book.package.related(book.package.main, "styles")
    return book.package.tree(parts[0]) if parts else Element("styleSheet")


def appearances(book: Book) -> list[str]:
    """What each style looks like, in a form that is the same whichever program saved it."""
    root = _styles(book)
    fonts, fills = root.findall("fonts/font"), root.findall("fills/fill")

    def appearance(style: Element, number_format: int | str) -> str:
        font, fill = fonts[int(style.get("fontId", 0))], fills[int(style.get("fillId", 0))]
        marks = [
            i.tag for i in font if i.tag in ("b", "i", "u", "strike") and i.get("val") not in ("0", "false")
        ]
        colours = [
            i.get("rgb", i.get("theme", ""))[-6:] for i in (*font.iter("color"), *fill.iter("fgColor"))
        ]
        return " ".join([str(number_format), *sorted(marks), *colours])

    return list(map(appearance, root.findall("cellXfs/xf"), book.number_formats))


class StyleImport:
    """Gives the number in `target` of a style of `source`, which is added when it is first asked for."""

    def __init__(self, source: Book, target: Book) -> None:
        self._source, self._root = source, _styles(target)
        old = _styles(source)
        self._old = {child.tag: child for child in old}
        self._new = {child.tag: child for child in self._root}
        self._numbers: dict[tuple[str, int], int] = {}
        if "colors" in self._old:
            self._new["colors"] = self._old["colors"]
        for style in old.findall("tableStyles/tableStyle"):
            for item in style.iterfind("tableStyleElement[@dxfId]"):
                item.set("dxfId", str(self.highlight(int(item.attrib["dxfId"]))))
            self._list("tableStyles").append(style)

    def cell(self, style: int) -> int:
        if ("cellXfs", style) not in self._numbers:
            copy = self._list("cellXfs")[self._imported("cellXfs", style)]
            for attribute, kind in _PARTS.items():
                copy.set(attribute, str(self._imported(kind, int(copy.get(attribute, 0)))))
            if isinstance(code := self._source.number_formats[style], str):
                copy.set("numFmtId", self._number_format(code))
            copy.attrib |= {f"apply{what}": "1" for what in ("NumberFormat", "Font", "Fill", "Border")}
            copy.set("xfId", "0")
        return self._numbers["cellXfs", style]

    def highlight(self, style: int) -> int:
        """Of a format that a condition or a Table lays over a cell's own."""
        number = self._imported("dxfs", style)
        for item in self._list("dxfs")[number].iter("numFmt"):
            item.set("numFmtId", self._number_format(item.get("formatCode", "General")))
        return number

    def xml(self) -> bytes:
        root = Element("styleSheet", xmlns=MAIN)
        root.extend(self._new[kind] for kind in _ORDER if kind in self._new)
        for child in root:
            if child.tag != "colors":
                child.set("count", str(len(child)))
        return xml_of(root).encode()

    def _list(self, kind: str) -> Element:
        return self._new.setdefault(kind, Element(kind))

    def _imported(self, kind: str, number: int) -> int:
        if (kind, number) not in self._numbers:
            self._numbers[kind, number] = len(self._list(kind))
            self._list(kind).append(copy := deepcopy(self._old[kind][number]))
            for font in copy.iter("font"):
                font[:] = [item for name in _FONT for item in font.findall(name)]
        return self._numbers[kind, number]

    def _number_format(self, code: str) -> str:
        formats = self._list("numFmts")
        known = {item.attrib["formatCode"]: item.attrib["numFmtId"] for item in formats}
        if code not in known:
            # XlsxWriter numbers the formats of conditions too, without listing them.
            used = (int(item.attrib["numFmtId"]) for item in (*formats, *self._root.iter("numFmt")))
            known[code] = str(max([_FIRST_OWN_FORMAT - 1, *used]) + 1)
            SubElement(formats, "numFmt", numFmtId=known[code], formatCode=code)
        return known[code]
