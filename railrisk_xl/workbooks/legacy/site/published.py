"""The Published sheet: the paper's figures for the depot beside this workbook's, and why they differ."""

from __future__ import annotations

from collections.abc import Sequence

from railrisk_xl.cases import case_table
from railrisk_xl.workbooks.legacy.book import Book
from railrisk_xl.workbooks.legacy.formulas import position
from railrisk_xl.workbooks.legacy.sheet import Sheet
from railrisk_xl.workbooks.legacy.site.spec import PAPER, Record, Site, field, records
from railrisk_xl.workbooks.legacy.table import Column, Table

_SPAN = 9


def write_published(book: Book, site: Site, depot: Record) -> None:
    sheet = book.sheet("Published", "The published figures beside ours")
    sheet.widths(9, 42, *[17] * (_SPAN - 2))
    sheet.note(
        1,
        f"Published figures are from {PAPER}, Tables 8 to 11. Ours follow the cells of this workbook, so "
        "the reasons given here hold only until you change an input.",
        _SPAN,
        lines=2,
    )
    top = _section(
        sheet,
        2,
        "Hazards (Table 8)",
        "The paper's rule figure was not available, so the rules here are a reconstruction. They give "
        "every printed score to within 0.006; that is no proof that the other rules are the authors'. "
        "Table 8 gives H01 as 78% Possible and 22% Substantial, but its score of 3 is wholly Possible. "
        "That table's columns stand in the order FF, CP, CS.",
    )
    table = Table(sheet, top, len(site.hazards), _scores(site.hazards, "Hazard"), "PublishedHazards")
    sheet.worksheet.set_h_pagebreaks([table.area.bottom + 2])
    top = _groups(sheet, table.area.bottom + 2, site, depot)
    _matrix(sheet, top)


def _section(sheet: Sheet, row: int, title: str, note: str) -> int:
    sheet.put(row, 0, title, "section")
    sheet.note(row + 1, note, _SPAN, lines=2 + len(note) // 290)
    return row + 2


def _ours(kind: str, result: str) -> str:
    at = position("[ID]", f"Calc{kind}ID")
    return f'IF({at}=0,"",INDEX(Calc{kind}{result},{at}))'


def _scores(rows: Sequence[Record], kind: str, ours: Sequence[str] = ()) -> list[Column]:
    difference = 'IF(ISNUMBER([Our score]),[Our score]-[Published score],"")'
    return [
        Column("ID", "text", values=field(rows, "ID")),
        Column(kind, "text", values=field(rows, "Name")),
        Column("Published score", "score", values=field(rows, "Published score")),
        Column("Our score", "weight", formula=ours or _ours(kind, "Score")),
        Column("Difference", "difference", formula=difference),
    ]


def _groups(sheet: Sheet, row: int, site: Site, depot: Record) -> int:
    top = _section(
        sheet,
        row,
        "Groups and the depot (Table 11)",
        "Our weights come from the five experts' own judgements, pooled arithmetically as the paper "
        "describes. In eight pairs the aggregates printed in Table 9 do not follow from the judgements "
        "printed beside them, so the weights differ a little. The paper also rounds its weights to two "
        "places.",
    )
    printed = {row["ID"]: row for row in records("published_groups")}
    rows = [printed[group["ID"]] for group in site.groups]

    def of_groups(result: str) -> list[str]:
        return [_ours("Group", result)] * len(rows) + [""]

    columns = [
        *_scores(
            [*site.groups, depot], "Group", [*of_groups("Score")[:-1], 'IF(ISNUMBER(SiteScore),SiteScore,"")']
        ),
        Column("Published weight", "score", values=field(rows, "Weight")),
        Column("Our weight", "weight", formula=of_groups("Weight")),
        Column("Published contribution", "percent", values=field(rows, "Contribution")),
        Column("Our contribution", "percent", formula=of_groups("Contribution")),
    ]
    sheet.height(top, 2)
    return Table(sheet, top, len(rows) + 1, columns, "PublishedGroups").area.bottom + 2


def _matrix(sheet: Sheet, row: int) -> None:
    top = _section(
        sheet,
        row,
        "The printed matrix (Table 10)",
        "The same method, applied to the pooled matrix as printed, gives the weights below. They round to "
        "the published weights.",
    )
    book = sheet.book
    header, *rows = case_table("depot", "published_matrix")
    size = len(rows)
    # The matrix starts in the second column, so that its cells fall in the columns of equal width.
    columns = [Column("Names", "text", values=[row[0] for row in rows], parts=[None])]
    columns.append(Column("Cells", "matrix", values=[row[1:] for row in rows], parts=header[1:]))
    matrix = Table(sheet, top, size, columns, "PublishedMatrix", left=1).area
    weights = book.workings("Calc weights").result(
        "Weights from the printed matrix",
        "PrintedMatrixWeights",
        (size + 1, 6),
        (str(size + 1), ""),
        "FAHP_WEIGHTS(PublishedMatrix)",
    )
    below = matrix.bottom + 1
    for offset, label in enumerate(
        ("Weight from this matrix", "Our score of the group", "Depot with these weights")
    ):
        sheet.put(below + offset, 1, label, "text", bold=True)
    for index in range(size):
        sheet.formula(below, 2 + index, str(weights.cell(index + 1, 1)), "weight")
        sheet.formula(below + 1, 2 + index, f"INDEX(PublishedGroups,{index + 2},4)", "weight")
    weighted, scores = (sheet.area(below + offset, 2, columns=size).local for offset in (0, 1))
    depot = f'IF(COUNT({scores})=COLUMNS({scores}),SUMPRODUCT({weighted},{scores}),"")'
    sheet.formula(below + 2, 2, depot, "weight", bold=True)
    book.name("PrintedMatrixScore", sheet.area(below + 2, 2))
