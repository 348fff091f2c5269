"""The picture of a template's fault tree, and the banner that says when the tables have changed since.

The tree is what the names Gates, Events, MissionTime and TopGate hold, whether typed or calculated.
"""

import io
import math
from dataclasses import dataclass

from railrisk_xl.errors import InputError
from railrisk_xl.functions.studies.tree import FTA_FINGERPRINT
from railrisk_xl.pictures import Page as PicturePage
from railrisk_xl.pictures import tree_pages
from railrisk_xl.workbooks.blocks.flow import Block, Cursor, Note
from railrisk_xl.workbooks.blocks.results import where_live
from railrisk_xl.workbooks.named_results import named_rows
from railrisk_xl.workbooks.style import FLAGGED
from railrisk_xl.workbooks.template import Page

MOST_GATES, MOST_PAGES = 400, 40  # painting takes a while, so a larger tree is left to the command
_ROW_PIXELS = 20
_NOTICE = (
    'IF(PictureDrawn="",IF(PictureLive="","","The tree has no picture yet. Redraw it."),'
    'IF(PictureLive=PictureDrawn,"","The picture is out of date: the tables have changed. Redraw it."))'
)
_REDRAW = Note(
    "To redraw it, choose Refresh picture on the RailRisk tab, or use the command railrisk diagram."
)
_TOO_LARGE = "it was too large to draw. For a file of it, run: railrisk diagram BOOK.xlsx -o tree.pdf"


def picture_page(settings: str = "") -> Page:
    """The sheet Picture. `settings` names the block with the labels Mission time and Top gate, if there is one."""
    # The sheet is wider than a page of the picture, so that a whole page and the lines above it fit on A4.
    return Page("Picture", [_REDRAW, Picture(settings)], "The tree", [23] * 8)


@dataclass(frozen=True)
class Picture(Block):
    """It defines PictureAnchor, PictureLive, PictureDrawn and PictureNotice, and must end its sheet."""

    settings: str = ""

    def write(self, at: Cursor) -> None:
        sheet, banner, marks = at.sheet, at.take(1), at.take(1)
        pages, drawn, refusal = self._draw(at) if at.pictures else ([], None, "")
        sheet.formula(banner, where_live(_NOTICE), "alert")
        sheet.highlight(banner, f'${banner.cell().a1}<>""', FLAGGED)
        sheet.worksheet.freeze_panes(banner.top, 0)
        sheet.worksheet.repeat_rows(banner.top - 1)
        arguments = ",".join(filter(None, ("Gates", "Events", self.settings)))
        sheet.put(marks.cell(), "The tables now", "hint")
        sheet.formula(marks.cell(0, 1), where_live(f"FTA_FINGERPRINT({arguments})"), "hint")
        sheet.put(marks.cell(0, 2), "When it was drawn", "hint")
        sheet.put(marks.cell(0, 3), drawn, "hint", num_format="@")
        anchor = sheet.area(at.row, at.left)
        cells = {"Notice": banner, "Live": marks.cell(0, 1), "Drawn": marks.cell(0, 3), "Anchor": anchor}
        for name, area in cells.items():
            sheet.book.name(f"Picture{name}", area.cell())
        if refusal:
            at.paragraph(at.take(1, 5), f"This workbook was made without a picture: {refusal}", "note")
        for number, page in enumerate(pages, 1):
            if number > 1:
                at.extent.breaks.append(at.row)
            area = at.take(math.ceil(page.height / _ROW_PIXELS) + 1, at.right - at.left + 1)
            options = {"image_data": io.BytesIO(page.png), "description": f"RailRisk tree picture {number}"}
            sheet.worksheet.insert_image(area.top - 1, area.left - 1, f"page{number}.png", options)
        at.extent.areas.append(anchor.sized(1, at.right - at.left + 1))

    def _draw(self, at: Cursor) -> tuple[list[PicturePage], str | None, str]:
        """The pages and their fingerprint, or else why there are none."""
        gates, events, time, top, settings = (
            named_rows(at.workings.parts, at.inputs, name)
            for name in ("Gates", "Events", "MissionTime", "TopGate", self.settings)
        )
        if not gates or not (fingerprint := FTA_FINGERPRINT(gates, events, settings)):
            return [], None, ""
        if events is None:
            return [], None, "its events were missing or had a problem."
        try:
            pages = tree_pages(gates, events, time, top) if len(gates) <= MOST_GATES else []
        except InputError as error:
            return [], None, str(error)
        return (pages, fingerprint, "") if 0 < len(pages) <= MOST_PAGES else ([], None, _TOO_LARGE)


class PictureStatus(Block):
    """The line on Summary that repeats the banner."""

    def write(self, at: Cursor) -> None:
        line = at.take(1)
        words = 'IF(PictureNotice<>"",PictureNotice,IF(PictureDrawn="","None yet.","Up to date."))'
        at.sheet.put(line.cell(), "Picture", "label")
        at.sheet.formula(line._replace(left=line.left + 1), words, "words")
        at.sheet.highlight(line, 'PictureNotice<>""', FLAGGED)
        at.row += 1
