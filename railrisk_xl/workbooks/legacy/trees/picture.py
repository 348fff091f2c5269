"""The Picture sheet: the tree as it was drawn, and a banner once the tables have moved on."""

from __future__ import annotations

import io
import math
from functools import lru_cache

from railrisk_xl.errors import InputError
from railrisk_xl.functions.catalogue import CATALOGUE
from railrisk_xl.pictures import Page, tree_pages
from railrisk_xl.pictures.shapes import Shape
from railrisk_xl.workbooks.legacy.book import Book
from railrisk_xl.workbooks.legacy.formulas import first_of, quoted, where_live
from railrisk_xl.workbooks.legacy.trees.tables import Rows
from railrisk_xl.workbooks.style import FLAGGED

# The sheet is wider than a page of the picture, so that a whole page and the headings print on one sheet of A4.
_SPAN, _COLUMN_PIXELS, _ROW_PIXELS = 8, 170, 20
_ANCHOR = 5
_MOST_GATES, _MOST_PAGES = 400, 40
_REDRAW = "Redraw it from the RailRisk tab, or with the command railrisk diagram."
_TOO_LARGE = (
    "The tree was too large to draw here. For a file of it, run: railrisk diagram BOOK.xlsx -o tree.pdf"
)


def write_picture(book: Book, gates: Rows, events: Rows, time: float | None, top: str | None) -> None:
    """The tables must be what the names `Gates` and `Events` will hold. Defines `PictureNotice`."""
    sheet = book.sheet("Picture", "The tree")
    sheet.worksheet.set_column_pixels(0, _SPAN - 1, _COLUMN_PIXELS)
    pages, drawn = list[Page](), None
    absent = f"The tree has no picture yet. {_REDRAW}"
    if len(gates) > 1:
        try:
            if pages := _pages(gates, events, time, top):
                drawn = str(CATALOGUE["RR_FINGERPRINT"].evaluate(gates, events, time, top)[0][0])
            else:
                absent = _TOO_LARGE
        except InputError as error:
            refusal = quoted(f"When this workbook was made: {error}"[:250])
            sheet.formula(3, 0, f'IF(PictureDrawn="",{refusal},"")', "note", _SPAN)
    sheet.put(2, 0, "The tables now", "hint")
    sheet.formula(2, 1, "RR_FINGERPRINT(Gates,Events,MissionTime,TopGate)", "hint")
    sheet.put(2, 2, "When it was drawn", "hint")
    sheet.put(2, 3, drawn, "hint", num_format="@")
    notice = first_of(
        ('PictureDrawn=""', f'IF(Started,{quoted(absent)},"")'),
        ("IFERROR(PictureLive=PictureDrawn,FALSE)", '""'),
        otherwise=quoted(f"The picture is out of date: the tables have changed. {_REDRAW}"),
    )
    sheet.formula(1, 0, where_live(notice), "alert", _SPAN)
    sheet.height(1, 1)
    sheet.highlight(sheet.area(1, 0, columns=_SPAN), '$A$2<>""', FLAGGED)
    cells = {
        "PictureNotice": (1, 0),
        "PictureLive": (2, 1),
        "PictureDrawn": (2, 3),
        "PictureAnchor": (_ANCHOR, 0),
    }
    for name, cell in cells.items():
        book.name(name, sheet.area(*cell))
    sheet.worksheet.freeze_panes(2, 0)
    sheet.worksheet.repeat_rows(1)
    row, breaks = _ANCHOR, []
    for number, page in enumerate(pages, 1):
        breaks.append(row)
        image = io.BytesIO(_painted(page.shapes))
        options = {"image_data": image, "description": f"RailRisk tree picture {number}"}
        sheet.worksheet.insert_image(row, 0, f"page{number}.png", options)
        row += math.ceil(page.height / _ROW_PIXELS) + 1
    sheet.worksheet.set_h_pagebreaks(breaks[1:])


def _pages(gates: Rows, events: Rows, time: float | None, top: str | None) -> list[Page]:
    """Painting takes a while a page, so a large tree gets no pages and is left to the command."""
    pages = tree_pages(gates, events, time=time, top=top) if len(gates) <= _MOST_GATES else []
    return pages if len(pages) <= _MOST_PAGES else []


@lru_cache(maxsize=_MOST_PAGES)
def _painted(shapes: tuple[Shape, ...]) -> bytes:
    """`diff` builds a template at two sizes, and both hold the same tree."""
    return Page(shapes).png
