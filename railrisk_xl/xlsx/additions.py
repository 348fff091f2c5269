"""Adding cells, rules, links and comments from another workbook to a sheet that XlsxWriter made."""

import html
import re
from collections import defaultdict
from dataclasses import dataclass, field

from railrisk_xl.xlsx import markup
from railrisk_xl.xlsx.address import Area, cell_name
from railrisk_xl.xlsx.book import Formula, Kind, Position, Sheet
from railrisk_xl.xlsx.extras import Comment, Link, Rule
from railrisk_xl.xlsx.markup import tag, xml_of
from railrisk_xl.xlsx.package_edit import MAIN, MEDIA
from railrisk_xl.xlsx.sheet_writer import SheetWriter, stored_form
from railrisk_xl.xlsx.transplant import Transplant
from railrisk_xl.xlsx.values import Scalar

_MICROSOFT = "http://schemas.microsoft.com/office"
_THREADS = f"{_MICROSOFT}/spreadsheetml/2018/threadedcomments"
_VML = (
    '<xml xmlns:v="urn:schemas-microsoft-com:vml" xmlns:o="urn:schemas-microsoft-com:office:office" '
    'xmlns:x="urn:schemas-microsoft-com:office:excel"><o:shapelayout v:ext="edit">'
    '<o:idmap v:ext="edit" data="{blocks}"/></o:shapelayout><v:shapetype id="_x0000_t202" coordsize="21600,21600" '
    'o:spt="202" path="m,l,21600r21600,l21600,xe"><v:stroke joinstyle="miter"/>'
    '<v:path gradientshapeok="t" o:connecttype="rect"/></v:shapetype>{shapes}</xml>'
)
_BOX = (
    '<v:shape id="_x0000_s{number}" type="#_x0000_t202" fillcolor="#ffffe1" o:insetmode="auto" '
    'style="position:absolute;width:200pt;height:{height}pt;visibility:hidden"><v:fill color2="#ffffe1"/>'
    '<v:shadow on="t" color="black" obscured="t"/><v:path o:connecttype="none"/><v:textbox/>'
    '<x:ClientData ObjectType="Note"><x:MoveWithCells/><x:SizeWithCells/><x:AutoFill>False</x:AutoFill>'
    "<x:Row>{row}</x:Row><x:Column>{column}</x:Column></x:ClientData></v:shape>"
)
_SHAPES_IN_BLOCK = 1024


@dataclass
class Additions:
    """For one `sheet` of the target. The styles of its cells and rules are numbers in the source."""

    sheet: Sheet
    cells: dict[Position, tuple[Scalar | Formula, int]] = field(default_factory=dict)
    widths: dict[int, float] = field(default_factory=dict)
    merged: list[Area] = field(default_factory=list)
    rules: list[Rule] = field(default_factory=list)
    links: list[Link] = field(default_factory=list)
    comments: list[Comment] = field(default_factory=list)

    def write(self, into: Transplant) -> None:
        part = self.sheet.part
        values: dict[int, dict[int, Scalar]] = defaultdict(dict)
        for row, column in self.cells:
            values[row][column] = ""
        xml = _Writer(into, self).write(values)
        into.parts[part] = re.sub(rb"<cols>(.*?)</cols>", self._columns, xml, count=1) if self.widths else xml
        for name, new in self._elements(into).items():
            closing = f"</{name}>".encode()
            if new and name in ("mergeCells", "dataValidations") and closing in xml:
                uncounted = re.sub(rb'(<%s) count="\d+"' % name.encode(), rb"\1", into.xml(part))
                into.parts[part] = uncounted.replace(closing, new.encode() + closing)
            elif new:
                into.insert(part, name, tag(name, new) if name.endswith("s") else new)

    def _elements(self, into: Transplant) -> dict[str, str]:
        conditions, validations, links = [], [], []
        for areas, element, _ in self.rules:
            cells = " ".join(area.a1 for area in areas)
            if element.tag == "dataValidation":
                element.set("sqref", cells)
                validations.append(xml_of(element))
                continue
            if "dxfId" in element.attrib:
                element.set("dxfId", str(into.styles.highlight(int(element.attrib["dxfId"]))))
            conditions.append(tag("conditionalFormatting", xml_of(element), sqref=cells))
        for area, element, address in self.links:
            kept = {key: value for key, value in element.items() if key in ("location", "tooltip", "display")}
            if address:
                kept["r:id"] = into.link(self.sheet.part, "hyperlink", address, outside=True)
            links.append(tag("hyperlink", ref=area.a1, **kept))
        return {
            "mergeCells": "".join(tag("mergeCell", ref=area.a1) for area in self.merged),
            "conditionalFormatting": "".join(conditions),
            "dataValidations": "".join(validations),
            "hyperlinks": "".join(links),
            "legacyDrawing": self._write_comments(into) if self.comments else "",
        }

    def _columns(self, found: re.Match[bytes]) -> bytes:
        columns = {
            column: item.attrib
            for item in markup.parse(found[0])
            for column in range(int(item.attrib["min"]), int(item.attrib["max"]) + 1)
        } | {column: {"width": str(width), "customWidth": "1"} for column, width in self.widths.items()}
        each = (tag("col", **columns[at] | {"min": str(at), "max": str(at)}) for at in sorted(columns))
        return tag("cols", "".join(each)).encode()

    def _write_comments(self, into: Transplant) -> str:
        """Returns the element by which the sheet shows them."""
        owner, authors = self.sheet.part, list(dict.fromkeys(comment.author for comment in self.comments))
        # The shapes of each sheet are numbered in blocks of their own.
        block = 100 * (1 + list(into.target.sheets).index(self.sheet.name))
        notes, threads, shapes = [], [], []
        for number, comment in enumerate(self.comments, block * _SHAPES_IN_BLOCK + 1):
            cell, text = comment.cell, "".join(map(xml_of, comment.element.iterfind("text")))
            notes.append(tag("comment", text, ref=cell.a1, authorId=authors.index(comment.author)))
            for entry in comment.thread:
                entry.set("ref", cell.a1)
                threads.append(xml_of(entry))
            height = 15 * (3 + len(comment.words) // 35 + comment.words.count("\n"))
            shapes.append(_BOX.format(number=number, height=height, row=cell.top - 1, column=cell.left - 1))
        names = "".join(tag("author", html.escape(author)) for author in authors)
        xml = tag("comments", tag("authors", names) + tag("commentList", "".join(notes)), xmlns=MAIN)
        into.add(owner, "comments", "xl/comments1.xml", xml.encode(), f"{MEDIA}.spreadsheetml.comments+xml")
        if threads:
            xml = tag("ThreadedComments", "".join(threads), xmlns=_THREADS)
            kind = f"{_MICROSOFT}/2017/10/relationships/threadedComment"
            media_type = "application/vnd.ms-excel.threadedcomments+xml"
            into.add(owner, kind, "xl/threadedComments/threadedComment1.xml", xml.encode(), media_type)
        blocks = ",".join(str(block + more) for more in range(1 + len(shapes) // _SHAPES_IN_BLOCK))
        xml = _VML.format(blocks=blocks, shapes="".join(shapes))
        _, link = into.add(
            owner, "vmlDrawing", "xl/drawings/vmlDrawing1.vml", xml.encode(), f"{MEDIA}.vmlDrawing"
        )
        return tag("legacyDrawing", **{"r:id": link})


class _Writer(SheetWriter):
    """Replaces cells whole."""

    def __init__(self, into: Transplant, additions: Additions) -> None:
        super().__init__(into.xml(additions.sheet.part), additions.sheet, typed=True)
        self._into, self._additions = into, additions

    def _cell(self, position: Position, attributes: bytes, formula: bytes, value: Scalar) -> bytes:
        content, style = self._additions.cells[position]
        start = f'<c r="{cell_name(*position)}" s="{self._into.styles.cell(style)}"'.encode()
        if isinstance(content, Formula):
            array = b"" if content.kind is Kind.PLAIN else b' t="array" ref="%s"' % content.area.a1.encode()
            spills = b' cm="1"' * (content.kind is Kind.SPILL)
            return b"%s%s><f%s>%s</f></c>" % (start, spills, array, markup.encode(content.text))
        kind, text = stored_form(content)
        if kind == b"str":
            return b'%s t="inlineStr"><is><t xml:space="preserve">%s</t></is></c>' % (start, text)
        return start + b"/>" if content is None else b'%s t="%s"><v>%s</v></c>' % (start, kind or b"n", text)
