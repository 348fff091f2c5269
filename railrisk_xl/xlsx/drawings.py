"""Putting the pages of a tree's picture on a sheet, one to a printed page, in place of the earlier ones."""

from collections.abc import Sequence
from xml.etree.ElementTree import Element

from railrisk_xl.xlsx import markup
from railrisk_xl.xlsx.address import LAST_ROW, Area
from railrisk_xl.xlsx.book import Book
from railrisk_xl.xlsx.package_edit import LINKS, MAIN, MEDIA, SCHEMAS, PackageEdit, element_of
from railrisk_xl.xlsx.print_areas import with_last_rows
from railrisk_xl.xlsx.splicing import spliced

LABEL = "RailRisk tree picture "
_POINT = 12_700  # in a drawing's units
_USUAL_WIDTH = 780 * _POINT
_DRAWING = f"{SCHEMAS}/drawingml/2006/spreadsheetDrawing"


def with_tree_pages(book: Book, anchor: Area, pages: Sequence[bytes], across: int, down: int) -> bytes:
    """A copy of the workbook with these PNG images, each `across` by `down`, from `anchor` downwards."""
    edit = PackageEdit(book.package)
    with book.package.reading(book.sheets[anchor.sheet].part):
        _replace_pictures(edit, book, anchor, pages, across, down)
    return edit.content()


def last_drawn_row(book: Book, sheet: str) -> int:
    """The lowest row that a chart, picture or shape covers, or 0."""
    package, part, rows = book.package, book.sheets[sheet].part, [0]
    for drawing in filter(package.__contains__, package.related(part, "drawing")):
        with package.reading(drawing):
            tree = package.tree(drawing)
            rows += [int(row.text or 0) + 1 for row in tree.iterfind(".//to/row")]
            for anchor in tree.iter("oneCellAnchor"):
                height = int(anchor.findtext("from/rowOff", 0))
                height += sum(int(size.get("cy", 0)) for size in anchor.findall("ext"))
                top = int(anchor.findtext("from/row", 0)) + 1
                rows.append(_first_rows(package.tree(part), top, height / _POINT, 1)[1] - 1)
    return max(rows)


def _replace_pictures(
    edit: PackageEdit, book: Book, anchor: Area, pages: Sequence[bytes], across: int, down: int
) -> None:
    sheet = book.sheets[anchor.sheet].part
    drawing = next(iter(book.package.related(sheet, "drawing")), None) or _new_drawing(edit, sheet)
    before = markup.parse(edit.xml(drawing))
    old = list(filter(is_page, before))
    widths = [int(size.get("cx", 0)) for item in old for size in item.iter("ext")]
    width = next((width for width in widths if width > _USUAL_WIDTH / 2), _USUAL_WIDTH)
    height = width * down // across
    if links := _images(old) - _images([item for item in before if not is_page(item)]):
        edit.unlink(drawing, links)
    rows = _first_rows(book.package.tree(sheet), anchor.top, height / _POINT, len(pages))
    last_id = max((int(item.get("id", 0)) for item in before.iter("cNvPr")), default=1)
    anchors = []
    for number, (page, row) in enumerate(zip(pages, rows, strict=False), 1):
        _, link = edit.add(drawing, "image", "xl/media/image1.png", page, "image/png")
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
        edit.xml(drawing), "".join(anchors), lambda child: is_page(element_of(child))
    )
    _break_pages(edit, book, anchor.sheet, rows)


def _new_drawing(edit: PackageEdit, sheet: str) -> str:
    empty = f'<xdr:wsDr xmlns:xdr="{_DRAWING}"/>'.encode()
    part, link = edit.add(sheet, "drawing", "xl/drawings/drawing1.xml", empty, f"{MEDIA}.drawing+xml")
    edit.insert(sheet, "drawing", f'<drawing xmlns="{MAIN}" xmlns:r="{LINKS}" r:id="{link}"/>')
    return part


def _first_rows(sheet: Element, row: int, height: float, count: int) -> list[int]:
    """The row in which each page starts, and the row after the last."""
    usual = next((float(item.get("defaultRowHeight", 0)) for item in sheet.iter("sheetFormatPr")), 0) or 15
    heights = {int(item.get("r", 0)): float(item.get("ht", usual)) for item in sheet.iter("row")}
    rows = [row]
    for _ in range(count):
        covered = 0.0
        while covered <= height and row <= LAST_ROW:
            covered, row = covered + heights.get(row, usual), row + 1
        rows.append(row)
    return rows


def _break_pages(edit: PackageEdit, book: Book, title: str, rows: list[int]) -> None:
    sheet, starts = book.sheets[title].part, rows[1:-1]
    breaks = "".join(f'<brk id="{row - 1}" max="16383" man="1"/>' for row in starts)
    counts = f'count="{len(starts)}" manualBreakCount="{len(starts)}"'
    element = f'<rowBreaks xmlns="{MAIN}" {counts}>{breaks}</rowBreaks>' if starts else ""
    edit.insert(sheet, "rowBreaks", element, replace=True)
    edit.parts[book.package.main] = with_last_rows(edit.xml(book.package.main), {title: rows[-1] - 1})


def is_page(anchor: Element) -> bool:
    """A page that the user has grouped with other shapes is theirs."""
    return any(item.get("descr", "").startswith(LABEL) for item in anchor.iterfind("pic/nvPicPr/cNvPr"))


def _images(anchors: list[Element]) -> set[str]:
    return {blip.get("embed", "") for anchor in anchors for blip in anchor.iter("blip")}
