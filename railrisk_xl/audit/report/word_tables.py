"""Tables as Word's XML. Cell by cell through python-docx, a large register would take many minutes."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple
from xml.sax.saxutils import escape

from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls

from railrisk_xl.audit.report.wording import visible
from railrisk_xl.workbooks.style import LINE

_TWIPS = 15  # in a pixel


class Box(NamedTuple):
    """A cell: its paragraphs, each as the ID of a style and a text, and its background and text colour."""

    paragraphs: Sequence[tuple[str, str]]
    colours: tuple[str, str] | None = None


def add_paragraph(document: Any, text: str, style: str) -> Any:
    """Its XML. The style is set by its ID, since python-docx would search every style for the name each time."""
    paragraph = document.add_paragraph(text)._p
    paragraph.style = style.replace(" ", "")
    return paragraph


def add_table(
    document: Any, widths: Sequence[float], rows: Iterable[tuple[Sequence[Box], bool]], headed: bool
) -> None:
    """Each row comes with whether to keep it on a page with the next. If `headed`, the first is on every page."""
    twips = [round(width * _TWIPS) for width in widths]
    rule = f'w:val="single" w:sz="4" w:space="0" w:color="{LINE[1:]}"'
    margins = "".join(f'<w:{side} w:w="60" w:type="dxa"/>' for side in ("left", "right"))
    grid = "".join(f'<w:gridCol w:w="{width}"/>' for width in twips)
    table = parse_xml(
        f'<w:tbl {nsdecls("w")}><w:tblPr><w:tblW w:w="{sum(twips)}" w:type="dxa"/><w:tblInd w:w="0" w:type="dxa"/>'
        f'<w:tblBorders><w:bottom {rule}/><w:insideH {rule}/></w:tblBorders><w:tblLayout w:type="fixed"/>'
        f"<w:tblCellMar>{margins}</w:tblCellMar></w:tblPr><w:tblGrid>{grid}</w:tblGrid></w:tbl>"
    )
    # Without a paragraph between them, Word joins two tables.
    add_paragraph(document, "", "Table Gap").addprevious(table)
    # lxml takes quadratic time to move a large tree into another document, so the rows go in one by one.
    for at, (boxes, keep) in enumerate(rows):
        cells = "".join(_cell(box, width, keep) for box, width in zip(boxes, twips, strict=True))
        header = "<w:tblHeader/>" if headed and not at else ""
        # A row that may not split is cut off if it is taller than a page.
        whole = "<w:cantSplit/>" if all(map(_fits, boxes, widths)) else ""
        table.append(parse_xml(f"<w:tr {nsdecls('w')}><w:trPr>{whole}{header}</w:trPr>{cells}</w:tr>"))


def _fits(box: Box, width: float) -> bool:
    return sum(len(text) * 12 / width + text.count("\n") for _, text in box.paragraphs) < 30


def _cell(box: Box, width: int, keep: bool) -> str:
    shade = colour = ""
    if box.colours:
        shade = f'<w:shd w:val="clear" w:color="auto" w:fill="{box.colours[0][1:]}"/>'
        colour = f'<w:rPr><w:color w:val="{box.colours[1][1:]}"/></w:rPr>'
    paragraphs = "".join(
        f'<w:p><w:pPr><w:pStyle w:val="{style}"/>{"<w:keepNext/>" * keep}</w:pPr>'
        f"<w:r>{colour}{_lines(text)}</w:r></w:p>"
        for style, text in box.paragraphs
    )
    return f'<w:tc><w:tcPr><w:tcW w:w="{width}" w:type="dxa"/>{shade}</w:tcPr>{paragraphs}</w:tc>'


def _lines(text: str) -> str:
    return "<w:br/>".join(f"<w:t>{line}</w:t>" for line in escape(visible(text)).split("\n"))
