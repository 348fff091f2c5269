"""A copy of a workbook with new pages in place of its picture. addin/excel/TreePicture.bas does this in Excel."""

from __future__ import annotations

import re
from collections.abc import Sequence
from xml.etree.ElementTree import Element

from railrisk_xl.cells.values import error_code, text_of
from railrisk_xl.errors import FileError
from railrisk_xl.hosts.embedded import recalculate
from railrisk_xl.pictures.page import Page
from railrisk_xl.xlsx import markup, set_cells
from railrisk_xl.xlsx.address import Area, parse_area, unquoted
from railrisk_xl.xlsx.book import Book
from railrisk_xl.xlsx.package_edit import LINKS, MAIN, SCHEMAS, PackageEdit, element_of
from railrisk_xl.xlsx.reader import read_book
from railrisk_xl.xlsx.splicing import spliced

LABEL = "RailRisk tree picture "
MOST_PAGES = 100
_POINT = 12_700  # in a drawing's units
_USUAL_WIDTH = 780 * _POINT
_DRAWING = f"{SCHEMAS}/drawingml/2006/spreadsheetDrawing"
# What follows rowBreaks in a worksheet (ECMA-376, CT_Worksheet).
_AFTER_BREAKS = (
    *("colBreaks", "customProperties", "cellWatches", "ignoredErrors", "smartTags", "drawing"),
    *("legacyDrawing", "legacyDrawingHF", "drawingHF", "picture", "oleObjects", "controls"),
    *("AlternateContent", "webPublishItems", "tableParts", "extLst"),
)


def with_pictures(content: bytes, name: str, pages: Sequence[Page]) -> bytes:
    """The copy is recalculated, so that its results agree with its picture. Raises FileError."""
    book = read_book(content, name)
    anchor = _named_cell(book, "PictureAnchor")
    if anchor is None:
        raise FileError(
            f"{name}: expected a cell named PictureAnchor, where the picture goes; found none. "
            "Give a cell on an empty sheet that name, or write an .svg, .pdf or .png file."
        )
    if len(pages) > MOST_PAGES:
        raise FileError(
            f"{name}: the picture has {len(pages):,} pages, and a workbook takes at most {MOST_PAGES}. "
            "Write an .svg or .pdf file."
        )
    edit = PackageEdit(book.package)
    with book.package.reading(book.sheets[anchor.sheet].part):
        _replace_pictures(edit, book, anchor, pages)
    result = recalculate(edit.content(), name)
    if (drawn := _named_cell(book, "PictureDrawn")) and ("", "picturelive") in book.names:
        live = result.named("PictureLive")
        mark = None if error_code(live) else text_of(live)
        result = recalculate(set_cells(result.content, {str(drawn): mark}, name), name)
    return result.content


def _replace_pictures(edit: PackageEdit, book: Book, anchor: Area, pages: Sequence[Page]) -> None:
    sheet = book.sheets[anchor.sheet].part
    drawing = next(iter(book.package.related(sheet, "drawing")), None) or _new_drawing(edit, sheet)
    before = markup.parse(edit.xml(drawing))
    old = list(filter(_is_page, before))
    widths = [int(size.get("cx", 0)) for item in old for size in item.iter("ext")]
    width = next((width for width in widths if width > _USUAL_WIDTH / 2), _USUAL_WIDTH)
    height = width * pages[0].height // pages[0].width
    if links := _images(old) - _images([item for item in before if not _is_page(item)]):
        edit.unlink(drawing, links)
    rows = _first_rows(book.package.tree(sheet), anchor.top, height / _POINT, len(pages))
    last_id = max((int(item.get("id", 0)) for item in before.iter("cNvPr")), default=1)
    anchors = []
    for number, (page, row) in enumerate(zip(pages, rows, strict=False), 1):
        _, link = edit.add(drawing, "image", "xl/media/image{}.png", page.png, "image/png")
        size = f'cx="{width}" cy="{height}"'
        anchors.append(
            f'<xdr:oneCellAnchor xmlns:xdr="{_DRAWING}" xmlns:a="{SCHEMAS}/drawingml/2006/main"><xdr:from>'
            f"<xdr:col>{anchor.left - 1}</xdr:col><xdr:colOff>0</xdr:colOff><xdr:row>{row - 1}</xdr:row>"
            f"<xdr:rowOff>0</xdr:rowOff></xdr:from><xdr:ext {size}/><xdr:pic><xdr:nvPicPr>"
            f'<xdr:cNvPr id="{last_id + number}" name="Tree page {number}" descr="{LABEL}{number}"/>'
            '<xdr:cNvPicPr><a:picLocks noChangeAspect="1"/></xdr:cNvPicPr></xdr:nvPicPr><xdr:blipFill>'
            f'<a:blip xmlns:r="{LINKS}" r:embed="{link}"/><a:stretch><a:fillRect/></a:stretch></xdr:blipFill>'
            f'<xdr:spPr><a:xfrm><a:off x="0" y="0"/><a:ext {size}/></a:xfrm><a:prstGeom prst="rect"><a:avLst/>'
            "</a:prstGeom></xdr:spPr></xdr:pic><xdr:clientData/></xdr:oneCellAnchor>"
        )
    edit.parts[drawing] = spliced(
        edit.xml(drawing), "".join(anchors), lambda child: _is_page(element_of(child))
    )
    _break_pages(edit, book, anchor.sheet, rows)


def _new_drawing(edit: PackageEdit, sheet: str) -> str:
    empty = f'<xdr:wsDr xmlns:xdr="{_DRAWING}"/>'.encode()
    media_type = "application/vnd.openxmlformats-officedocument.drawing+xml"
    part, link = edit.add(sheet, "drawing", "xl/drawings/drawing{}.xml", empty, media_type)
    element = f'<drawing xmlns="{MAIN}" xmlns:r="{LINKS}" r:id="{link}"/>'
    edit.parts[sheet] = spliced(
        edit.xml(sheet), element, before=_AFTER_BREAKS[_AFTER_BREAKS.index("drawing") :]
    )
    return part


def _first_rows(sheet: Element, row: int, height: float, count: int) -> list[int]:
    """The row in which each page starts, and the row after the last."""
    usual = next((float(item.get("defaultRowHeight", 0)) for item in sheet.iter("sheetFormatPr")), 0) or 15
    heights = {int(item.get("r", 0)): float(item.get("ht", usual)) for item in sheet.iter("row")}
    rows = [row]
    for _ in range(count):
        covered = 0.0
        while covered <= height:
            covered, row = covered + heights.get(row, usual), row + 1
        rows.append(row)
    return rows


def _break_pages(edit: PackageEdit, book: Book, title: str, rows: list[int]) -> None:
    sheet, starts = book.sheets[title].part, rows[1:-1]
    breaks = "".join(f'<brk id="{row - 1}" max="16383" man="1"/>' for row in starts)
    counts = f'count="{len(starts)}" manualBreakCount="{len(starts)}"'
    element = f'<rowBreaks xmlns="{MAIN}" {counts}>{breaks}</rowBreaks>' if starts else ""
    edit.parts[sheet] = spliced(
        edit.xml(sheet), element, lambda child: child.tag == "rowBreaks", _AFTER_BREAKS
    )
    titles = [item.get("name") for item in book.package.tree(book.package.main).iter("sheet")]

    def lengthened(found: re.Match[bytes]) -> bytes:
        name = markup.parse(found[0])
        if name.get("name") != "_xlnm.Print_Area" or titles[int(name.get("localSheetId", 0))] != title:
            return found[0]
        return re.sub(rb"(:\$[A-Z]+\$)\d+(?=</)", rb"\g<1>%d" % (rows[-1] - 1), found[0])

    defined = rb"<((?:\w+:)?definedName)" + markup.ATTRIBUTES + rb"\s*>[^<]*</\1>"
    edit.parts[book.package.main] = re.sub(defined, lengthened, edit.xml(book.package.main))


def _named_cell(book: Book, name: str) -> Area | None:
    title, _, cells = book.names.get(("", name.lower()), "").removeprefix("=").rpartition("!")
    sheet = book.find_sheet(unquoted(title))
    try:
        return parse_area(sheet.name, cells).cell() if sheet else None
    except ValueError:
        return None


def _is_page(anchor: Element) -> bool:
    """A page that the user has grouped with other shapes is theirs."""
    return any(item.get("descr", "").startswith(LABEL) for item in anchor.iterfind("pic/nvPicPr/cNvPr"))


def _images(anchors: list[Element]) -> set[str]:
    return {blip.get("embed", "") for anchor in anchors for blip in anchor.iter("blip")}
