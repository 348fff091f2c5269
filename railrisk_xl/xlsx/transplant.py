"""Copying whole sheets, names and other parts from one workbook into a copy of another that XlsxWriter made."""

from __future__ import annotations

import html
import itertools
import posixpath
import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple, TypeAlias
from urllib.parse import unquote
from xml.etree.ElementTree import Element

from railrisk_xl.limits import unzip
from railrisk_xl.xlsx import markup
from railrisk_xl.xlsx.book import Book, Formula, Kind, Sheet
from railrisk_xl.xlsx.elements import tag, xml_of
from railrisk_xl.xlsx.package import Package
from railrisk_xl.xlsx.package_edit import LINKS, SCHEMAS, PackageEdit, _listing
from railrisk_xl.xlsx.splicing import Child, spliced
from railrisk_xl.xlsx.style_import import StyleImport

# Gives the new text of a cell's formula; or of another formula, with words for what holds it.
Rewrite: TypeAlias = Callable[[Formula | str, str], str]

_TYPES = "[Content_Types].xml"
_CELL = re.compile(rb"<((?:\w+:)?)c(" + markup.ATTRIBUTES + rb")\s*(?:/>|>(.*?)</\1c\s*>)", re.DOTALL)
_CELL_FORMULA = re.compile(rb"<((?:\w+:)?f)(" + markup.ATTRIBUTES + rb")\s*(?:/>|>[^<]*</\1>)")
_SHARED = re.compile(rb"""\s(?:t|si|ref)=["'][^"']*["']""")
_FORMULA = re.compile(
    rb"(<(?:\w+:)?(?:f|formula[12]?|calculatedColumnFormula|totalsRowFormula|Fmla(?:Link|Range))"
    + markup.ATTRIBUTES
    + rb"\s*>)([^<]+)"
    + rb"""|(\s(?:location|textlink|fmlaLink|fmlaRange)="|<(?:\w+:)?cfvo type="\w+" val=")([^"]+)"""
)
_HOLDERS = {"chart": "a chart", "chartEx": "a chart", "table": "a Table", "worksheet": "a rule or link"}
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


def links_of(package: Package, part: str) -> list[Element]:
    """A part's relationships, with those to things outside the file."""
    return list(package.tree(_listing(part))) if _listing(part) in package else []


class Transplant:
    """`edit` has the target's changed parts. `content` gives the file, once."""

    def __init__(self, source: Book, target: Book) -> None:
        self.source, self.target = source, target
        self.edit = PackageEdit(target.package)
        self.styles = StyleImport(source, target)
        package = source.package
        self._bytes = {_key(info.filename): data for info, data in unzip(package.content, package.name)}
        self._media_types = {
            _key(item.get("PartName") or item.get("Extension", "")): item.get("ContentType", "")
            for item in package.tree(_TYPES)
        }
        shared = package.related(package.main, "sharedStrings")
        self._strings = [item for part in shared for item in package.tree(part).iter("si")]
        self._titles = list(tabs(target))
        self._copies: dict[str, str] = {}
        self._added: dict[str, list[str]] = defaultdict(list)
        self._serial = itertools.count(1)

    def add_part(self, like: str, content: bytes, media_type: str) -> str:
        """A new part, named as `like` is but for its number."""
        stem, extension = posixpath.splitext(like)
        names = (f"{stem.rstrip('0123456789')}{number}{extension}" for number in itertools.count(1))
        names = (name for name in itertools.chain([like], names) if name not in self.target.package)
        part = next(name for name in names if name not in self.edit.parts)
        self.edit.parts[part] = content
        self._added[_TYPES].append(tag("Override", PartName=f"/{part}", ContentType=media_type))
        return part

    def link(self, owner: str, kind: str, target: str, link: str = "", outside: bool = False) -> str:
        """A relationship of the type `kind`, and its id. `target` is a part, or an address `outside` the file."""
        link = link or f"rIdOwn{next(self._serial)}"
        if not outside:
            target = posixpath.relpath(f"/{target}", f"/{posixpath.dirname(owner)}")
        mode = {"TargetMode": "External"} if outside else {}
        self._added[_listing(owner)].append(tag("Relationship", Id=link, Type=kind, Target=target, **mode))
        return link

    def copy_sheet(self, title: str, new_title: str, rewrite: Rewrite) -> list[str]:
        """After all the others, with all that it holds. Returns words for what had to be left out."""
        package, tab = self.source.package, tabs(self.source)[title]
        kind, part = package.relationships(package.main)[tab.attrib["id"]]
        if kind not in ("worksheet", "chartsheet"):
            return ["a sheet of macros or dialogs"]
        left: list[str] = []
        copy = self._copy(part, kind, rewrite, left)
        self._titles.append(new_title)
        link = self.link(self.target.package.main, f"{LINKS}/{kind}", copy)
        attributes = {"name": new_title, "sheetId": len(self._titles), "state": tab.get("state", "visible")}
        self._in_workbook("</sheets>", tag("sheet", **attributes, **{"r:id": link}))
        return left

    def define(self, names: Iterable[DefinedName]) -> None:
        elements = []
        for name, sheet, text, hidden, comment in names:
            scope = {"localSheetId": self._titles.index(sheet)} if sheet else {}
            more = {key: value for key, value in (("hidden", int(hidden)), ("comment", comment)) if value}
            elements.append(tag("definedName", markup.encode(text).decode(), name=name, **scope, **more))
        self._in_workbook("</definedNames>", "".join(elements))

    def copy_workbook_parts(self) -> list[str]:
        """Properties, theme, date system, and the parts that sheets rely on. Returns words for what is left out."""
        old, new, left = self.source.package, self.target.package, list[str]()
        for owner, new_owner in (("", ""), (old.main, new.main)):
            parts = old.relationships(owner)
            for item in links_of(old, owner):
                kind, part = parts.get(item.attrib["Id"], ("externalLink", ""))
                if kind in ("theme", "core-properties"):
                    if part in old and not links_of(old, part):
                        self.edit.parts[new.related(new_owner, kind)[0]] = old.xml(part)
                elif _COPIED.fullmatch(kind):
                    self.link(new_owner, item.attrib["Type"], self._copy(part, kind, None, left))
                elif kind not in _REMADE and (words := _LEFT.get(kind, f"the part {part}")):
                    left.append(words)
        if any(markup.is_true(i.get("lockStructure")) for i in old.tree(old.main).iter("workbookProtection")):
            left.append("the protection of its structure")
        if self.source.date1904:
            self.edit.parts[new.main] = self.edit.xml(new.main).replace(
                b"<workbookPr", b'<workbookPr date1904="1"'
            )
        self._copy_properties()
        return left

    def _rich_text(self, number: int) -> str:
        """A shared string, as the content of a cell."""
        return tag("is", "".join(xml_of(run) for run in self._strings[number] if run.tag in ("t", "r")))

    def content(self) -> bytes:
        package = self.target.package
        self.edit.parts[package.related(package.main, "styles")[0]] = self.styles.xml()
        empty = tag("Relationships", xmlns=f"{SCHEMAS}/package/2006/relationships").encode()
        for part, elements in self._added.items():
            self.edit.parts[part] = spliced(
                self.edit.xml(part) if part in package else empty, "".join(elements)
            )
        return self.edit.content()

    def _in_workbook(self, before: str, xml: str) -> None:
        main = self.target.package.main
        self.edit.parts[main] = self.edit.xml(main).replace(before.encode(), (xml + before).encode(), 1)

    def _copy_properties(self) -> None:
        """The source's part, with the target's own properties in place of those named alike but for a number."""
        old, new = self.source.package, self.target.package
        part = new.related("", "custom-properties")[0]

        stems = {name.rstrip("0123456789") for name in self.target.properties}

        def replaced(child: Child) -> bool:
            return markup.parse(child.content).get("name", "").rstrip("0123456789") in stems

        spaces = f"{SCHEMAS}/officeDocument/2006"
        types = f'xmlns="{spaces}/custom-properties" xmlns:vt="{spaces}/docPropsVTypes"'
        own = "".join(re.findall("<property .*?</property>", new.xml(part).decode()))
        xml = spliced(
            old.xml(old.related("", "custom-properties")[0]),
            own.replace("<property", f"<property {types}"),
            replaced,
        )
        numbers = itertools.count(2)
        self.edit.parts[part] = re.sub(rb' pid="\d+"', lambda _: b' pid="%d"' % next(numbers), xml)

    def _copy(self, part: str, kind: str, rewrite: Rewrite | None, left: list[str]) -> str:
        if part in self._copies:
            return self._copies[part]
        package, key = self.source.package, _key(part)
        content = (
            self._rewritten(part, kind, rewrite)
            if rewrite and kind in (*_HOLDERS, "chartsheet")
            else self._bytes[key]
        )
        media_type = self._media_types.get(key) or self._media_types[key.rpartition(".")[2]]
        self._copies[part] = copy = self.add_part(part, content, media_type)
        inside = package.relationships(part)
        for item in links_of(package, part):
            link, target = item.attrib["Id"], item.get("Target", "")
            if link not in inside or target.startswith("#"):
                if target.startswith("#") and rewrite:
                    target = "#" + rewrite(unquote(target[1:]), "a link")
                self.link(copy, item.attrib["Type"], target, link, outside=True)
            elif inside[link].kind in _TIED:
                left.append(_TIED[inside[link].kind])
            else:
                self.link(
                    copy,
                    item.attrib["Type"],
                    self._copy(inside[link].part, inside[link].kind, rewrite, left),
                    link,
                )
        return copy

    def _rewritten(self, part: str, kind: str, rewrite: Rewrite) -> bytes:
        def formula(found: re.Match[bytes]) -> bytes:
            text = markup.unescape(found[2] or found[4])
            return (found[1] or found[3]) + html.escape(rewrite(text, _HOLDERS.get(kind, ""))).encode()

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
        formulas = {sheet.layout.cells[row][column] - start: f for (row, column), f in sheet.formulas.items()}

        def cell(found: re.Match[bytes]) -> bytes:
            prefix, attributes, content = found.groups(b"")
            attributes = re.sub(rb"""(\ss=)["'](\d+)["']""", self._style, attributes)
            attributes, shared = re.subn(rb"""\st=["']s["']""", b' t="inlineStr"', attributes)
            if shared and (number := re.search(rb"v>\s*(\d+)", content)):
                text = re.sub(rb"<(/?)", rb"<\1" + prefix, self._rich_text(int(number[1])).encode())
                content = (old[0] if (old := _CELL_FORMULA.search(content)) else b"") + text
            formula = formulas.get(found.start())
            if formula and formula.kind is not Kind.DATA_TABLE and (old := _CELL_FORMULA.search(content)):
                # Each cell gets its own formula, since cells that shared one may now differ.
                kept = _SHARED.sub(b"", old[2]) if formula.kind is Kind.PLAIN else old[2]
                new = b"<%s%s>%s</%s>" % (old[1], kept, markup.encode(rewrite(formula, "")), old[1])
                content = content[: old.start()] + new + content[old.end() :]
            return b"<%sc%s>%s</%sc>" % (prefix, attributes, content, prefix)

        return re.sub(rb'(<(?:\w+:)?row\s[^>]*?(?<=\s)s=)"(\d+)"', self._style, _CELL.sub(cell, xml))


def _key(part: str) -> str:
    return unquote(part).lstrip("/").lower()
