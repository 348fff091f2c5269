"""The sheet Published of a worked example: the paper's figures beside the workbook's, and why they differ."""

import math
from collections.abc import Iterator, Sequence

from railrisk_xl.cases import case_table
from railrisk_xl.cells.values import text_of
from railrisk_xl.functions.studies.published import published_tables
from railrisk_xl.workbooks.blocks.columns import Column
from railrisk_xl.workbooks.blocks.flow import Block, Cursor, Note, PageBreak, Section
from railrisk_xl.workbooks.blocks.results import Output, ResultTable, where_live
from railrisk_xl.workbooks.template import Page

_HEADINGS = ("Figure", "Published", "Ours", "Why they differ")


class BrakeFigures(Block):
    """The paper's figures and our remarks are constants. Each row has its own number format."""

    def outputs(self) -> Sequence[Output]:
        return [Output("OurFigures", len(case_table("brake", "published")) - 1, 2)]

    def write(self, at: Cursor) -> None:
        sheet, ours = at.sheet, at.workings.areas["OurFigures"]
        area = at.take(ours.height, len(_HEADINGS))
        at.extent.tables.append(area)
        sheet.book.name("PublishedFigures", area)
        for across, heading in enumerate(_HEADINGS):
            align = "center" if across in (1, 2) else "left"
            sheet.put(area.cell(0, across), heading, "heading", align=align)
        for down, (figure, printed, look, why, *_) in enumerate(case_table("brake", "published")[1:], 1):
            sheet.put(area.cell(down, 0), figure, "text")
            sheet.put(area.cell(down, 1), printed, text_of(look))
            sheet.formula(area.cell(down, 2), where_live(str(ours.cell(down, 1))), text_of(look))
            sheet.put(area.cell(down, 3), why, "text")
            sheet.height(area.top + down, max(1, math.ceil(len(text_of(why)) / at.widths[3])))


def tables_of(case: str) -> Iterator[Block]:
    """The tables that a case's `published_tables.csv` lists, with their sections and reasons."""
    for table in published_tables(case):
        if table.new_page:
            yield PageBreak()
        if table.section:
            yield Section(table.section)
        if table.reason:
            yield Note(table.reason)
        columns = [Column(heading, look=look) for heading, look in table.columns]
        yield ResultTable(table.name, table.title, columns, table.rows)


def published_page(paper: str, widths: Sequence[float], *blocks: Block, portrait: bool = True) -> Page:
    note = Note(f"""Published figures are from {paper}. Ours follow the cells of this workbook, so the reasons
        given here hold only until you change an input.""")
    return Page("Published", [note, *blocks], "The published figures beside ours", widths, portrait)
