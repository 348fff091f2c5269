"""The sheet Published of `weather`: the paper's figures beside this workbook's, and why they differ."""

from __future__ import annotations

from railrisk_xl.workbooks.blocks import Block, Column, Note, PageBreak, ResultTable, Section
from railrisk_xl.workbooks.parts.evaluation import PAPER
from railrisk_xl.workbooks.template import Page, Part


def _section(name: str, title: str, rows: int, note: str, *columns: Column) -> list[Block]:
    return [Section(title), Note(note), ResultTable(name, title, columns, rows)]


def _compared(first: str, *ours: str) -> list[Column]:
    return [Column(first, "text"), Column("Published", "weight"), *(Column(h, "precise") for h in ours)]


_BLOCKS = [
    Note(
        f"Published figures are from {PAPER}. Ours follow the cells of this workbook, so the reasons given here "
        "hold only until you change an input."
    ),
    *_section(
        "PublishedEvents",
        "The fault tree",
        14,
        "The paper lists 27 cut sets. Two are repeats and five contain a smaller set, which leaves 20. Its "
        "importances come from the unreduced list, so they overstate X8, X2, X4, X9 and X10. X3 is in one set of "
        "two events, for which Eq. 1 gives 0.5. Construction and design lead either way.",
        *_compared("Event", "Our Eq. 1", "Our exact importance"),
    ),
    ResultTable(
        "PublishedTree",
        "The whole tree",
        [
            Column("The whole tree", "text"),
            Column("Published"),
            Column("Our count"),
            Column("Our probability", "precise"),
        ],
        2,
    ),
    Section("The wind matrix as printed (Table 1)"),
    ResultTable(
        "PublishedMatrix", "The wind matrix", [Column("Index", "text"), Column("", "weight", count=6)], 6
    ),
    *_section(
        "PublishedWeights",
        "The weights for wind",
        8,
        "The paper normalises the columns and rounds the weights to three places. Its eigenvalue and ratio do not "
        "follow from its matrix, which is consistent enough either way. Comparisons holds the upper half of this "
        "matrix, with exact reciprocals, so the last place can differ there.",
        *_compared("Index", "Our column method", "Our eigenvector method"),
    ),
    PageBreak(),
    *_section(
        "PublishedWind",
        "Memberships for wind",
        8,
        "The paper's matrix R does not hold the shares of the 20 votes in its Table 2: 9 votes appear as 0.438, "
        "not 0.45. We use the votes. The typed weights are the printed, rounded ones; the comparisons give them "
        "unrounded. High leads Fairly high only narrowly, but both are level 2.",
        *_compared("Grade", "With typed weights", "With comparisons"),
    ),
    *_section(
        "PublishedResults",
        "Olympic Center Station",
        4,
        "Our grades and levels here use the typed weights. The paper prints no scores, and no matrix but wind's. "
        "It calls the station High in its conclusion without showing that step; with its weights, rain counts for "
        "two thirds and makes it Fairly high, in the same level.",
        Column("Factor", "text"),
        *map(Column, ("Published grade", "Published level", "Our grade", "Our level")),
        Column("Score with typed weights", "precise"),
        Column("Score with comparisons", "precise"),
    ),
]
WEATHER_PUBLISHED = Part(
    kind="published",
    name="Paper",
    pages=[Page("Published", "The published figures beside ours", _BLOCKS, [30, *[15] * 6], portrait=True)],
    function="WEATHER_TABLES",
    arguments={"importances": "EventImportances", "tree": "TreeFigures", "results": "GroupResults"},
)
