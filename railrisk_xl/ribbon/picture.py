"""Refresh picture."""

from railrisk_xl.files import write_atomically
from railrisk_xl.pictures.embedding import MOST_PAGES
from railrisk_xl.ribbon.exchange import Press, Step, scratch_path
from railrisk_xl.ribbon.page import page
from railrisk_xl.workbooks.picture_reader import draw_workbook


def refresh(press: Press) -> list[Step]:
    assert press.book
    title, pages, _ = draw_workbook(press.book.content, press.book.name)
    if len(pages) > MOST_PAGES:
        reason = (
            f"The picture has {len(pages):,} pages, and a workbook takes at most {MOST_PAGES}. "
            "It opens in your browser, and the workbook stays as it is."
        )
        return [Step("say", reason), page(title, [drawn.svg for drawn in pages])]
    first = scratch_path("1.png")
    paths = [first.with_stem(str(number + 1)) for number in range(len(pages))]
    for path, drawn in zip(paths, pages, strict=True):
        write_atomically(path, drawn.png)
    return [Step("picture", "|".join(map(str, paths)))]
