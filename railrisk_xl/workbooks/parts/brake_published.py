"""The sheet Published: the paper's figures for the brake unit beside this workbook's, and why they differ."""

from __future__ import annotations

import math
from collections.abc import Sequence

from railrisk_xl.cases import case_table
from railrisk_xl.cells.values import text_of
from railrisk_xl.workbooks.blocks import Block, Cursor, Note, Output
from railrisk_xl.workbooks.blocks.results import where_live
from railrisk_xl.workbooks.parts.fmeca import PAPER
from railrisk_xl.workbooks.template import Page, Part

_HEADINGS = ("Figure", "Published", "Ours", "Why they differ")
_WIDTHS = (42, 13, 13, 62)


class _Figures(Block):
    """The paper's figures and our remarks are constants. Each row has its own number format."""

    def outputs(self) -> Sequence[Output]:
        return [Output("OurFigures", len(case_table("brake", "published")) - 1, 2)]

    def write(self, at: Cursor) -> None:
        sheet, ours = at.sheet, at.workings.areas["OurFigures"]
        area = at.take(ours.height, len(_HEADINGS))
        at.extent.tables.append(area)
        sheet.book.name("PublishedFigures", area)
        for across, heading in enumerate(_HEADINGS):
            sheet.put(
                area.cell(0, across), heading, "heading", align="center" if across in (1, 2) else "left"
            )
        for down, (figure, printed, look, why, *_) in enumerate(case_table("brake", "published")[1:], 1):
            sheet.put(area.cell(down, 0), figure, "text")
            sheet.put(area.cell(down, 1), printed, text_of(look))
            sheet.formula(area.cell(down, 2), where_live(str(ours.cell(down, 1))), text_of(look))
            sheet.put(area.cell(down, 3), why, "text")
            sheet.height(area.top + down, max(1, math.ceil(len(text_of(why)) / _WIDTHS[3])))


_NOTE = (
    f"Published figures are from {PAPER}. Ours follow the cells of this workbook, so the reasons given here "
    "hold only until you change an input."
)
PUBLISHED = Part(
    kind="published",
    name="Published",
    pages=[
        Page(
            "Published",
            "The published figures beside ours",
            [Note(_NOTE), _Figures()],
            _WIDTHS,
            portrait=True,
        )
    ],
    function="BRAKE_TABLES",
    arguments={
        "modes": "RatedModes",
        "matrix": "RiskMatrix",
        "bands": "OccurrenceBands",
        "gate_rates": "GateRates",
        "tree": "TreeFacts",
        "fit": "WeibullFit",
        "strategies": "Strategies",
        "log": "LogFacts",
        "weights": "PairWeights",
        "consistency": "Consistency",
        "options": "RankedOptions",
    },
)
