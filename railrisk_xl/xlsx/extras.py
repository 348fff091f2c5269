"""What a sheet holds beside its cells: rules, links, comments, pictures and the rest."""

import re
from collections.abc import Iterator
from typing import NamedTuple
from xml.etree.ElementTree import Element, SubElement

from railrisk_xl.xlsx import markup
from railrisk_xl.xlsx.address import LAST_ROW, Area, parse_area
from railrisk_xl.xlsx.book import Book, Sheet
from railrisk_xl.xlsx.drawings import is_page

_OTHERS = {
    "sparklineGroup": "sparklines",
    "pivotTable": "a pivot table",
    "control": "a control",
    "oleObject": "an embedded object",
    "scenario": "a scenario",
    "picture": "a background picture",
    "legacyDrawingHF": "a picture in its header or footer",
}


class Rule(NamedTuple):
    """A `cfRule` or a `dataValidation`. An `extended` one is in a form that only later Excels read."""

    areas: list[Area]
    element: Element
    extended: bool = False

    @property
    def formulas(self) -> list[Element]:
        return [
            item for item in self.element.iter() if re.fullmatch("f|formula[12]?", item.tag) and item.text
        ]


class Link(NamedTuple):
    """`address` is outside the workbook, and `element` may have a `location` in it."""

    area: Area
    element: Element
    address: str


class Comment(NamedTuple):
    """A note. `thread` has the entries of a threaded comment, of which the note is a copy."""

    cell: Area
    author: str
    element: Element
    thread: list[Element]

    @property
    def words(self) -> str:
        texts = [entry.findtext("text", "") for entry in self.thread]
        return " / ".join(texts) or "".join(run.text or "" for run in self.element.iter("t"))


class Drawn(NamedTuple):
    """A picture, chart or shape, but not the picture of a tree. `formulas` are those of a chart."""

    cell: Area
    kind: str
    formulas: list[str]


class Extras:
    def __init__(self, book: Book, sheet: Sheet) -> None:
        self._book, self._package, self._sheet = book, book.package, sheet
        xml, layout = book.package.xml(sheet.part), sheet.layout
        # Without its rows, it is quick to parse.
        self._root = markup.parse(
            xml[: min(layout.rows.values())] + xml[layout.data_end :] if layout.rows else xml
        )

    def rules(self) -> Iterator[Rule]:
        for group in self._root.iter("conditionalFormatting"):
            for rule in group.iter("cfRule"):
                yield Rule(self._areas(group), rule, "sqref" not in group.attrib)
        for rule in self._root.iter("dataValidation"):
            plain = Element(rule.tag, rule.attrib)
            for child in rule:
                if child.tag.startswith("formula"):
                    SubElement(plain, child.tag).text = "".join(child.itertext()).strip()
            yield Rule(self._areas(rule), plain)

    def links(self) -> Iterator[Link]:
        addresses = {i.get("Id"): i.get("Target", "") for i in self._package.links(self._sheet.part)}
        for item in self._root.iter("hyperlink"):
            yield Link(self._area(item.attrib["ref"]), item, addresses.get(item.get("id"), ""))

    def comments(self) -> Iterator[Comment]:
        threads: dict[str, list[Element]] = {}
        for entry in (
            entry for root in self._related("threadedComment") for entry in root.iter("threadedComment")
        ):
            threads.setdefault(entry.attrib["ref"], []).append(entry)
        for root in self._related("comments"):
            authors = [author.text or "" for author in root.iter("author")]
            for item in root.iter("comment"):
                cell, author = item.attrib["ref"], authors[int(item.get("authorId", 0))]
                yield Comment(self._area(cell), author, item, threads.pop(cell, []))
        for cell, thread in threads.items():
            SubElement(SubElement(note := Element("comment"), "text"), "t").text = thread[0].findtext("text")
            yield Comment(self._area(cell), f"tc={thread[0].get('id')}", note, thread)

    def drawn(self) -> Iterator[Drawn]:
        for part in self._package.related(self._sheet.part, "drawing"):
            parts = self._package.relationships(part)
            for anchor in (anchor for anchor in self._package.tree(part) if not is_page(anchor)):
                row, column = (int(anchor.findtext(f".//from/{edge}") or 0) + 1 for edge in ("row", "col"))
                charts = [self._package.tree(parts[i.attrib["id"]].part) for i in anchor.iter("chart")]
                kind = "a chart" if charts else "a shape" if anchor.find(".//pic") is None else "a picture"
                formulas = [item.text or "" for chart in charts for item in chart.iter("f")]
                yield Drawn(Area(self._sheet.name, row, column, row, column), kind, formulas)

    def widths(self) -> Iterator[tuple[int, int, float]]:
        """The first and last column of each width."""
        for item in self._root.iterfind("cols/col[@width]"):
            yield int(item.attrib["min"]), int(item.attrib["max"]), float(item.attrib["width"])

    def others(self) -> Iterator[str]:
        """Words for each further kind of thing."""
        kinds = {link.kind for link in self._package.relationships(self._sheet.part).values()}
        kinds |= {item.tag for item in self._root.iter()}
        drawings = (part for part in self._package.related(self._sheet.part, "vmlDrawing"))
        if any(re.search(rb'ObjectType="(?!Note)', self._package.xml(part)) for part in drawings):
            kinds.add("control")
        yield from (words for kind, words in _OTHERS.items() if kind in kinds)
        if any(markup.is_true(item.get("sheet")) for item in self._root.iter("sheetProtection")):
            yield "its protection"
        yield from (
            f"the Table {t.name}" for t in self._book.tables.values() if t.area.sheet == self._sheet.name
        )

    def _related(self, kind: str) -> list[Element]:
        return [self._package.tree(part) for part in self._package.related(self._sheet.part, kind)]

    def _areas(self, element: Element) -> list[Area]:
        return list(map(self._area, (element.get("sqref") or element.findtext("sqref", "")).split()))

    def _area(self, text: str) -> Area:
        text = re.sub(r"^([A-Z]+):([A-Z]+)$", rf"\g<1>1:\g<2>{LAST_ROW}", text)
        return parse_area(self._sheet.name, re.sub(r"^(\d+):(\d+)$", r"A\1:XFD\2", text))
