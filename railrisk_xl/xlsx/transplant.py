"""Copying whole sheets, names and other parts from one workbook into a copy of another that XlsxWriter made."""

import html
import itertools
import re
from collections.abc import Callable, Iterable, Iterator
from functools import cache, partial
from string import digits
from typing import NamedTuple, TypeAlias
from urllib.parse import unquote
from xml.etree.ElementTree import Element

from railrisk_xl.xlsx import markup
from railrisk_xl.xlsx.book import Book, Formula, Kind, Sheet
from railrisk_xl.xlsx.markup import tag, xml_of
from railrisk_xl.xlsx.package_edit import SCHEMAS, PackageEdit, element_of
from railrisk_xl.xlsx.splicing import spliced
from railrisk_xl.xlsx.style_import import StyleImport

# Gives the new text of a cell's formula; or of another formula, with words for what holds it.
Rewrite: TypeAlias = Callable[[Formula | str, str], str]

_CELL = re.compile(rb"<((?:\w+:)?)c(" + markup.ATTRIBUTES + rb")\s*(?:/>|>(.*?)</\1c\s*>)", re.DOTALL)
_CELL_FORMULA = re.compile(rb"<((?:\w+:)?f)(" + markup.ATTRIBUTES + rb")\s*(?:/>|>[^<]*</\1>)")
_SHARED = re.compile(rb"""\s(?:t|si|ref)=["'][^"']*["']""")
_FORMULA = re.compile(
    rb"(<(?:\w+:)?(?:f|formula[12]?|calculatedColumnFormula|totalsRowFormula|Fmla(?:Link|Range))"
    + markup.ATTRIBUTES
    + rb"\s*>)([^<]+)"
    + rb"""|(\s(?:location|textlink|fmlaLink|fmlaRange)="|<(?:\w+:)?cfvo type="\w+" val=")([^"]+)"""
)
_HOLDERS = {"table": "a Table", "worksheet": "a rule or link"}
_HOLDERS |= dict.fromkeys(("chart", "chartEx", "chartsheet"), "a chart")
_HOLDERS |= dict.fromkeys(("drawing", "vmlDrawing", "ctrlProp"), "a shape or control")
# Parts of a sheet that depend on others, which belong to the whole workbook.
_TIED = {
    "pivotTable": "a pivot table",
    "slicer": "a slicer",
    "timeline": "a timeline",
    "queryTable": "a query",
}
_TIED_EXTENSION = re.compile(
    rb"<((?:\w+:)?ext)\b[^>]*>\s*<\w+:(?:slicerList|timelineRefs)\b.*?</\1>", re.DOTALL
)
_TIED_ATTRIBUTE = re.compile(
    rb' (?:tableType="queryTable"|(?:queryTableFieldId|connectionId|tabSelected)="\w+")'
)
_COPIED = re.compile("sheetMetadata|person|customXml|rdRich.*|richValueRel|richStyles|classificationlabels")
_REMADE = (
    *("officeDocument", "worksheet", "chartsheet", "styles", "sharedStrings", "calcChain", "externalLink"),
    *("custom-properties", "extended-properties", "thumbnail", "volatileDependencies"),
)
_LEFT = {"vbaProject": "macros", "connections": "data connections", "origin": "a digital signature"}
_LEFT |= dict.fromkeys(("pivotCacheDefinition", "slicerCache", "timelineCache"), "")


class DefinedName(NamedTuple):
    """`sheet` is "" for a name of the whole workbook."""

    name: str
    sheet: str
    text: str
    hidden: bool = False
    comment: str = ""


def tabs(book: Book) -> dict[str, Element]:
    """Every sheet, of cells or not, by its name."""
    return {
        markup.decode(tab.attrib["name"]): tab for tab in book.package.tree(book.package.main).iter("sheet")
    }


def defined_names(book: Book) -> Iterator[DefinedName]:
    titles = list(tabs(book))
    for item in book.package.tree(book.package.main).iter("definedName"):
        sheet = titles[int(item.attrib["localSheetId"])] if "localSheetId" in item.attrib else ""
        text, hidden = markup.decode(item.text or ""), markup.is_true(item.get("hidden"))
        yield DefinedName(item.attrib["name"], sheet, text, hidden, item.get("comment", ""))


class Transplant(PackageEdit):
    """An edit of the `target`, which takes from the `source`."""

    def __init__(self, source: Book, target: Book) -> None:
        super().__init__(target.package)
        self.source, self.target, self.styles = source, target, StyleImport(source, target)
        shared = source.package.related(source.package.main, "sharedStrings")
        self._strings = [item for part in shared for item in source.package.tree(part).iter("si")]
        self._copies: dict[str, str] = {}

    def copy_sheet(self, title: str, new_title: str, rewrite: Rewrite) -> list[str]:
        """After all the others, with all that it holds. Returns words for what had to be left out."""
        package, tab = self.source.package, tabs(self.source)[title]
        kind, part = package.relationships(package.main)[tab.attrib["id"]]
        if kind not in ("worksheet", "chartsheet"):
            return ["a sheet of macros or dialogs"]
        left: list[str] = []
        self.add_tab(new_title, self._copy(part, kind, rewrite, left), kind, tab.get("state", "visible"))
        return left

    def define(self, names: Iterable[DefinedName]) -> None:
        main, elements = self.package.main, []
        titles = [markup.decode(tab.attrib["name"]) for tab in markup.parse(self.xml(main)).iter("sheet")]
        for name, sheet, text, hidden, comment in names:
            scope = {"localSheetId": titles.index(sheet)} if sheet else {}
            more = {key: value for key, value in (("hidden", int(hidden)), ("comment", comment)) if value}
            elements.append(tag("definedName", markup.encode(text).decode(), name=name, **scope, **more))
        end = "</definedNames>"
        self.parts[main] = self.xml(main).replace(end.encode(), "".join([*elements, end]).encode())

    def copy_workbook_parts(self) -> list[str]:
        """Properties, theme, date system, and the parts that sheets rely on. Returns words for what is left out."""
        old, new, left = self.source.package, self.package, list[str]()
        for owner, new_owner in (("", ""), (old.main, new.main)):
            parts = old.relationships(owner)
            for item in old.links(owner):
                kind, part = parts.get(item.attrib["Id"], ("externalLink", ""))
                if kind in ("theme", "core-properties"):
                    if part in old and not old.links(part):
                        self.parts[new.related(new_owner, kind)[0]] = old.xml(part)
                elif _COPIED.fullmatch(kind):
                    self.link(new_owner, item.attrib["Type"], self._copy(part, kind, None, left))
                elif kind not in _REMADE and (words := _LEFT.get(kind, f"the part {part}")):
                    left.append(words)
        if any(markup.is_true(i.get("lockStructure")) for i in old.tree(old.main).iter("workbookProtection")):
            left.append("the protection of its structure")
        if self.source.date1904:
            self.parts[new.main] = self.xml(new.main).replace(b"<workbookPr", b'<workbookPr date1904="1"')
        self._copy_properties()
        return left

    def content(self) -> bytes:
        self.parts[self.package.related(self.package.main, "styles")[0]] = self.styles.xml()
        return super().content()

    def _copy_properties(self) -> None:
        """The source's part, with the target's own properties in place of those named alike but for a number."""
        old, part = self.source.package, self.package.related("", "custom-properties")[0]
        stems = {name.rstrip(digits) for name in self.target.properties}
        spaces = f"{SCHEMAS}/officeDocument/2006"
        start = f'<property xmlns="{spaces}/custom-properties" xmlns:vt="{spaces}/docPropsVTypes"'
        own = "".join(
            start + rest for rest in re.findall("<property( .*?</property>)", self.xml(part).decode())
        )
        xml = old.xml(old.related("", "custom-properties")[0])
        xml = spliced(xml, own, lambda child: element_of(child).get("name", "").rstrip(digits) in stems)
        numbers = itertools.count(2)
        self.parts[part] = re.sub(rb' pid="\d+"', lambda _: b' pid="%d"' % next(numbers), xml)

    def _copy(self, part: str, kind: str, rewrite: Rewrite | None, left: list[str]) -> str:
        if part in self._copies:
            return self._copies[part]
        package = self.source.package
        content = self._rewritten(part, kind, rewrite) if rewrite and kind in _HOLDERS else package.data(part)
        self._copies[part] = copy = self.add_part(part, content, package.media_type(part))
        inside = package.relationships(part)
        for item in package.links(part):
            link, target = item.attrib["Id"], item.get("Target", "")
            if rewrite and target.startswith("#"):
                target = "#" + rewrite(unquote(target[1:]), "a link")
            if not (outside := link not in inside or target.startswith("#")):
                if inside[link].kind in _TIED:
                    left.append(_TIED[inside[link].kind])
                    continue
                target = self._copy(inside[link].part, inside[link].kind, rewrite, left)
            self.link(copy, item.attrib["Type"], target, link, outside)
        return copy

    def _rewritten(self, part: str, kind: str, rewrite: Rewrite) -> bytes:
        def formula(found: re.Match[bytes]) -> bytes:
            text = markup.unescape(found[2] or found[4])
            return (found[1] or found[3]) + html.escape(rewrite(text, _HOLDERS[kind])).encode()

        def highlight(found: re.Match[bytes]) -> bytes:
            return b'%s"%d"' % (found[1], self.styles.highlight(int(found[2])))

        def around_cells(xml: bytes) -> bytes:
            xml = _TIED_EXTENSION.sub(b"", _TIED_ATTRIBUTE.sub(b"", xml))
            xml = re.sub(rb'(<(?:\w+:)?col\s[^>]*?\bstyle=)"(\d+)"', self._style, xml)
            return re.sub(rb'(\s\w*[dD]xfId=)"(\d+)"', highlight, _FORMULA.sub(formula, xml))

        xml = self.source.package.xml(part)
        sheet = next((sheet for sheet in self.source.sheets.values() if sheet.part == part), None)
        if not sheet or not sheet.layout.rows:
            return around_cells(xml)
        start, end = min(sheet.layout.rows.values()), sheet.layout.data_end
        return (
            around_cells(xml[:start])
            + self._rows(xml[start:end], start, sheet, rewrite)
            + around_cells(xml[end:])
        )

    def _style(self, found: re.Match[bytes]) -> bytes:
        return b'%s"%d"' % (found[1], self.styles.cell(int(found[2])))

    def _rows(self, xml: bytes, start: int, sheet: Sheet, rewrite: Rewrite) -> bytes:
        starts = cache(partial(sheet.layout.cell_starts, self.source.package.xml(sheet.part)))
        formulas = {starts(row)[column] - start: f for (row, column), f in sheet.formulas.items()}

        def cell(found: re.Match[bytes]) -> bytes:
            prefix, attributes, content = found.groups(b"")
            attributes = re.sub(rb"""(\ss=)["'](\d+)["']""", self._style, attributes)
            attributes, shared = re.subn(rb"""\st=["']s["']""", b' t="inlineStr"', attributes)
            if shared and (number := re.search(rb"v>\s*(\d+)", content)):
                runs = (xml_of(run) for run in self._strings[int(number[1])] if run.tag in ("t", "r"))
                text = re.sub(rb"<(/?)", rb"<\1" + prefix, tag("is", "".join(runs)).encode())
                content = (old[0] if (old := _CELL_FORMULA.search(content)) else b"") + text
            formula = formulas.get(found.start())
            if formula and formula.kind is not Kind.DATA_TABLE and (old := _CELL_FORMULA.search(content)):
                # Each cell gets its own formula, since cells that shared one may now differ.
                kept = _SHARED.sub(b"", old[2]) if formula.kind is Kind.PLAIN else old[2]
                new = b"<%s%s>%s</%s>" % (old[1], kept, markup.encode(rewrite(formula, "")), old[1])
                content = content[: old.start()] + new + content[old.end() :]
            return b"<%sc%s>%s</%sc>" % (prefix, attributes, content, prefix)

        return re.sub(rb'(<(?:\w+:)?row\s[^>]*?(?<=\s)s=)"(\d+)"', self._style, _CELL.sub(cell, xml))
