"""A copy of a workbook with new pages in place of its picture. addin/excel/TreePicture.bas does this in Excel."""

from collections.abc import Sequence

from railrisk_xl.cells.values import error_code, text_of
from railrisk_xl.errors import FileError
from railrisk_xl.hosts.embedded import recalculate
from railrisk_xl.pictures.page import Page
from railrisk_xl.xlsx import named_area, read_book, set_cells
from railrisk_xl.xlsx.drawings import with_tree_pages

MOST_PAGES = 100


def with_pictures(content: bytes, name: str, pages: Sequence[Page]) -> bytes:
    """The copy is recalculated, so that its results agree with its picture. Raises FileError."""
    book = read_book(content, name)
    anchor = named_area(book, "PictureAnchor")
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
    images = [page.png for page in pages]
    result = recalculate(with_tree_pages(book, anchor, images, pages[0].width, pages[0].height), name)
    if (drawn := named_area(book, "PictureDrawn")) and ("", "picturelive") in book.names:
        live = result.named("PictureLive")
        mark = None if error_code(live) else text_of(live)
        result = recalculate(set_cells(result.content, {str(drawn.cell()): mark}, name), name)
    return result.content
