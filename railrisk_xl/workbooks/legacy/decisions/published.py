"""The Published sheet of `weather`: the paper's figures beside this workbook's, and why they differ."""

from __future__ import annotations

from collections.abc import Sequence

from railrisk_xl.cases import case_table
from railrisk_xl.workbooks.legacy.book import Book
from railrisk_xl.workbooks.legacy.decisions.panel import part
from railrisk_xl.workbooks.legacy.decisions.results import evaluate_site, result_of
from railrisk_xl.workbooks.legacy.decisions.study import PAPER, RESULTS, Study
from railrisk_xl.workbooks.legacy.formulas import position, quoted
from railrisk_xl.workbooks.legacy.sheet import Sheet
from railrisk_xl.workbooks.legacy.table import Column, Table

_SPAN = 7
_WIND_WEIGHTS = (0.342, 0.301, 0.069, 0.137, 0.12, 0.031)
_WIND_MEMBERSHIPS = (0, 0, 0.319, 0.332, 0.29, 0.059, 0.002, 0)


def write_published(book: Book, study: Study) -> None:
    sheet = book.sheet("Published", "The published figures beside ours")
    sheet.worksheet.set_portrait()
    sheet.widths(30, *[15] * (_SPAN - 1))
    sheet.note(
        1,
        f"Published figures are from {PAPER}. Ours follow the cells of this workbook, so the reasons given "
        "here hold only until you change an input.",
        _SPAN,
        lines=2,
    )
    evaluate_site(book, study.room, "Paper", quoted(str(study.sites[0][0])))
    row = _weights(sheet, _tree(sheet, 2))
    sheet.worksheet.set_h_pagebreaks([row])
    _votes(sheet, row)


def _table(sheet: Sheet, row: int, name: str, title: str, note: str, columns: Sequence[Column]) -> int:
    """A section. Gives the row for the next."""
    sheet.put(row, 0, title, "section")
    sheet.note(row + 1, note, _SPAN, lines=1 + len(note) // 120)
    sheet.height(row + 2, 2)
    table = Table(sheet, row + 2, len(columns[0].values), columns, name)
    return table.area.bottom + 2


def _tree(sheet: Sheet, row: int) -> int:
    printed = case_table("weather", "events")[1:]
    places = [position(quoted(str(name)), "CalcEventID") for name in part(printed, 0)]

    def ours(name: str) -> list[str]:
        return [f'IF({at}=0,"",INDEX({name},{at}))' for at in places]

    columns = [
        Column("Event", "text", values=part(printed, 0)),
        Column("Published", "weight", values=part(printed, 2)),
        Column("Our Eq. 1", "precise", formula=ours("CalcEventMa")),
        Column("Our exact importance", "precise", formula=ours("CalcEventStructural")),
    ]
    note = (
        "The paper lists 27 cut sets. Two are repeats and five contain a smaller set, which leaves 20. Its "
        "importances come from the unreduced list, so they overstate X8, X2, X4, X9 and X10. X3 is in one set "
        "of two events, for which Eq. 1 gives 0.5. Construction and design lead either way."
    )
    row = _table(sheet, row, "PublishedEvents", "The fault tree", note, columns) - 1
    half = 'IF(Sound,INDEX(FFTA_TOP(Gates,CalcHalves),1,2),"")'
    sheet.book.working("TopAtHalf", "The top's probability with every event at a half", half)
    sheet.put(row, 0, "Minimal cut sets", "text", bold=True)
    sheet.put(row, 1, 27, "value")
    sheet.formula(row, 2, "CutSetCount", "value")
    sheet.put(row + 1, 0, "Top, with every event at 0.5", "text", bold=True)
    sheet.formula(row + 1, 3, "TopAtHalf", "precise")
    return row + 3


def _weights(sheet: Sheet, row: int) -> int:
    book, (header, *matrix) = sheet.book, case_table("weather", "wind_matrix")
    size = len(matrix)
    sheet.put(row, 0, "The wind matrix as printed (Table 1)", "section")
    columns = [
        Column("Names", "text", values=part(matrix, 0), parts=[None]),
        Column("Cells", "weight", values=[line[1:] for line in matrix], parts=header[1:]),
    ]
    row = Table(sheet, row + 1, size, columns, "PublishedMatrix").area.bottom + 2

    def by(method: str) -> Column:
        arguments, name = f'PublishedMatrix,"{method}"', f"Printed{method.title()}"
        weights = book.workings(RESULTS).result(
            f"The printed matrix, by {method}",
            name,
            (size + 1, 2),
            (str(size + 1), ""),
            f"AHP_WEIGHTS({arguments})",
        )
        book.working(f"{name}CR", f"The printed matrix's ratio, by {method}", f"AHP_CR({arguments})")
        cells = [str(weights.cell(item + 1, 1)) for item in range(size)]
        value = f"{size}+{size - 1}*RandomIndex*{name}CR"
        return Column(f"Our {method} method", "precise", formula=[*cells, value, f"{name}CR"])

    book.working("RandomIndex", "Saaty's random index for six items", "1.24")
    columns = [
        Column("Index", "text", values=[*header[1:], "Largest eigenvalue", "Consistency ratio"]),
        Column("Published", "weight", values=[*_WIND_WEIGHTS, 6.61, 0.098]),
        by("column"),
        by("eigenvector"),
    ]
    note = (
        "The paper normalises the columns and rounds the weights to three places. Its eigenvalue and ratio do "
        "not follow from its matrix, which is consistent enough either way. Comparisons holds the upper half "
        "of this matrix, with exact reciprocals, so the last place can differ there."
    )
    return _table(sheet, row, "PublishedWeights", "The weights for wind", note, columns)


def _votes(sheet: Sheet, row: int) -> None:
    grades = part(case_table("weather", "grades")[1:], 0)
    trees = (("With typed weights", "PaperTyped"), ("With comparisons", "PaperCompared"))
    columns = [
        Column("Grade", "text", values=grades),
        Column("Published", "weight", values=_WIND_MEMBERSHIPS),
        *(
            Column(key, "precise", formula=[result_of(tree, '"A"', 5 + at) for at in range(len(grades))])
            for key, tree in trees
        ),
    ]
    note = (
        "The paper's matrix R does not hold the shares of the 20 votes in its Table 2: 9 votes appear as 0.438, "
        "not 0.45. We use the votes. The typed weights are the printed, rounded ones; the comparisons give them "
        "unrounded. High leads Fairly high only narrowly, but both are level 2."
    )
    row = _table(sheet, row, "PublishedWind", "Memberships for wind", note, columns)

    def ours(key: str, look: str, tree: str, column: int) -> Column:
        ids = ("A", "B", "C", "STATION")
        return Column(key, look, formula=[result_of(tree, quoted(name), column) for name in ids])

    columns = [
        Column("Factor", "text", values=("Wind", "Rain", "Snow", "The station")),
        Column("Published grade", "value", values=("High", None, None, "High")),
        Column("Published level", "value", values=(2, 2, 3, 2)),
        ours("Our grade", "value", "PaperTyped", 2),
        ours("Our level", "value", "PaperTyped", 4),
        ours("Score with typed weights", "precise", "PaperTyped", 3),
        ours("Score with comparisons", "precise", "PaperCompared", 3),
    ]
    note = (
        "Our grades and levels here use the typed weights. The paper prints no scores, and no matrix but wind's. "
        "It calls the station High in its conclusion without showing that step; with its weights, rain counts "
        "for two thirds and makes it Fairly high, in the same level."
    )
    _table(sheet, row, "PublishedResults", "Olympic Center Station", note, columns)
