"""The template `evaluation`, and the sheets that `weather` shares with it."""

from __future__ import annotations

from collections.abc import Sequence

from railrisk_xl.workbooks.legacy.book import Book
from railrisk_xl.workbooks.legacy.checks import Check
from railrisk_xl.workbooks.legacy.decisions import pairs as comparing
from railrisk_xl.workbooks.legacy.decisions.front import bars, check_line, guide, write_check_sheet
from railrisk_xl.workbooks.legacy.decisions.indices import index_pairs, write_indices
from railrisk_xl.workbooks.legacy.decisions.panel import write_panel
from railrisk_xl.workbooks.legacy.decisions.results import (
    colour_levels,
    result_of,
    screened_at,
    write_detail,
    write_screen,
)
from railrisk_xl.workbooks.legacy.decisions.standard import write_grades, write_measures, write_standards
from railrisk_xl.workbooks.legacy.decisions.study import PAPER, WORKINGS, Room, Study
from railrisk_xl.workbooks.legacy.decisions.votes import write_votes
from railrisk_xl.workbooks.legacy.formulas import first_of, where_live
from railrisk_xl.workbooks.legacy.sheet import Sheet
from railrisk_xl.workbooks.legacy.table import Column, Table
from railrisk_xl.workbooks.style import PANEL

_LEFT = 6


def evaluation(
    indices: int = 30,
    groups: int = 6,
    members: int = 10,
    sites: int = 10,
    votes: int = 150,
    grades: int = 8,
    experts: int = 10,
    pairs: int = 60,
) -> bytes:
    study = Study(
        "evaluation",
        "Evaluation by experts' votes",
        "Experts grade a set of indices at one site or many. Fuzzy synthetic evaluation weighs their votes "
        f"into a grade, a score and a level for each group and for the whole. The method is that of {PAPER}.",
        Room(indices, groups, members, sites, votes, grades, experts, pairs),
    )
    book = open_study(study)
    write_study(book, study)
    return book.close()


def open_study(
    study: Study, before: Sequence[str] = (), after: Sequence[str] = (), workings: Sequence[str] = ()
) -> Book:
    """A book with the evaluation's sheets, others `before` and `after` them, and further `workings`."""
    sheets = [
        *("Summary", *before, "Indices", "Experts", *comparing.SHEETS, "Grades", "Standards", "Sites"),
        *("Votes", "Ballots", "Detail", "Screen", "Measures", *after, "Checks"),
        *(*workings, *comparing.WORKINGS, *WORKINGS, "Calc charts"),
    ]
    return Book(study.template, study.title, sheets)


def write_study(book: Book, study: Study, earlier: Sequence[Check] = ()) -> None:
    # The first sheet quotes the first problem, so causes come before their effects.
    indices = write_indices(book, study)
    checks = [
        *earlier,
        write_panel(book, study.room.experts, study.experts, "Weights count in comparisons, not in votes."),
        *comparing.write_pairs(book, index_pairs(study)),
        *indices,
        write_grades(book, study),
        *write_votes(book, study),
        write_measures(book, study),
        write_detail(book, study.room),
    ]
    write_standards(book, study)
    write_check_sheet(book, checks, write_screen(book, study.room))
    _summary(book, study)


def _summary(book: Book, study: Study) -> None:
    sheet, room = book.sheet("Summary", study.title), study.room
    edge = max(_LEFT, room.groups + 1)
    sheet.widths(30, *[15] * (edge - 1), 2, 66)
    sheet.worksheet.fit_to_pages(1, 1)
    sheet.note(1, study.purpose, edge + 2, lines=2)
    sheet.put(3, 0, "Site shown (empty: the first)", "label")
    first = study.sites[0][0] if study.sites else None
    sheet.setting(sheet.area(3, 1, columns=2), "SiteShown", first, choices="=SiteID")
    sheet.put(4, 0, "Weights from", "label")
    sheet.setting(sheet.area(4, 1, columns=2), "WeightSource", "comparisons", choices="comparisons,typed")
    compared = "SUMPRODUCT(--(CalcSetAnswers>0))"
    basis = first_of(
        (f"{compared}=0", '"No comparisons: the typed weights count."'),
        ("UseTyped", '"The comparisons are not used."'),
        otherwise=f'"Compared: "&{compared}&" of "&GroupCount&" groups. Any others keep typed weights."',
    )
    sheet.formula(4, 3, f'IF(Ready,{basis},"")', "hint", edge - 3, indent=1, valign="vcenter")
    _headline(sheet, edge)
    _factors(sheet, room)
    bottom = _line(sheet, room, room.groups + 12)

    site = "INDEX(CalcSiteName,MATCH([No],CalcSitePlace,0))"
    score = screened_at(site, "INDEX(CalcIndexID,TopAt)", 4)
    chart = bars(book, "Sites by overall score", "Score", room.sites, "IF(Ready,SiteCount,0)", site, score)
    chart.set_size({"width": 465, "height": 20 * bottom})
    sheet.worksheet.insert_chart(3, edge + 1, chart, {"description": "Each site's overall score"})
    steps = [
        (
            "Find what matters",
            "Tree holds the fault tree. Events ranks its causes, and Cut sets lists their combinations.",
        ),
        (
            "Weigh",
            "List the indices on Indices. Type their weights, or fill in Experts and Comparisons and read Consistency.",
        ),
        (
            "Vote",
            "List the Sites. Experts grade each index against Grades and Standards: counts go on Votes, "
            "or each expert's grade on Ballots.",
        ),
        (
            "Act",
            "Detail explains the site shown. Screen gives every site's level, with what Measures says it calls for.",
        ),
    ]
    guide(sheet, bottom + 2, edge + 2, study.template, steps[0 if study.tree else 1 :])


def _headline(sheet: Sheet, edge: int) -> None:
    sheet.worksheet.set_row(5, 6)
    sheet.worksheet.set_row(6, 40)
    sheet.formula(6, 0, 'IF(Ready,ShownName,"Result")', "label", text_wrap=True)
    cells = (
        ("SiteGrade", 1, 2, 2, "General"),
        ("SiteScore", 3, 1, 3, "0.00"),
        ("SiteLevel", 4, 2, 4, '"Level "0'),
    )
    for name, column, span, source, shown in cells:
        result = f'IF(Ready,{result_of("ShownUsed", "INDEX(CalcIndexID,TopAt)", source)},"")'
        if name == "SiteScore":
            result = f"IF(ProblemCount>0,NA(),{result})"
        sheet.formula(6, column, result, "headline", span, num_format=shown, bg_color=PANEL, shrink=True)
        sheet.book.name(name, sheet.area(6, column))
    colour_levels(sheet, sheet.area(6, 4))
    counted = 'IndexCount&" indices at "&SiteCount&" site(s) are counted."'
    check_line(
        sheet,
        7,
        edge,
        ("GroupCount=0", '"Nothing is entered yet. Start on the Indices sheet."'),
        ("SiteCount=0", 'ConsistencyNote&"Now list the sites, and give their votes."'),
        otherwise=f'IF(ConsistencyNote="","No problems: ",ConsistencyNote)&{counted}',
    )


def _factors(sheet: Sheet, room: Room) -> None:
    ids = [f"INDEX(CalcSetName,{group + 1})" for group in range(room.groups)]

    def result(key: str, look: str, tree: str, column: int) -> Column:
        return Column(key, look, formula=[result_of(tree, name, column) for name in ids])

    columns = [
        Column("Factor", "text", formula=[_label(group) for group in range(room.groups)]),
        result("Grade", "category", "ShownUsed", 2),
        result("Score", "score", "ShownUsed", 3),
        result("Level", "value", "ShownUsed", 4),
        Column(
            "Score with comparisons", "precise", formula=[result_of("ShownCompared", name, 3) for name in ids]
        ),
        result("Score with typed weights", "precise", "ShownTyped", 3),
    ]
    sheet.put(8, 0, "The site shown", "section")
    sheet.height(9, 2)
    table = Table(sheet, 9, room.groups, columns, "Factors")
    colour_levels(sheet, table.cells("Level"))
    levels = table.cells("Level").local
    hidden = f'SUMPRODUCT(({levels}<>"")*({levels}<>SiteLevel)*(({levels}&""=WorstLevel)+(SiteLevel&""=BestLevel)))>0'
    words = '"A factor is at a worse level than the whole: act on each factor."'
    sheet.formula(8, 1, where_live(f'IF({hidden},{words},"")'), "alert", _LEFT - 1)
    sheet.book.name("FactorWarning", sheet.area(8, 1))


def _label(group: int) -> str:
    return f'IF({group}<GroupCount,INDEX(CalcIndexLabel,MATCH({group + 1},CalcIndexGroup,0)),"")'


def _line(sheet: Sheet, room: Room, top: int) -> int:
    names = [
        f'IF({site}<SiteCount,INDEX(CalcSiteName,MATCH({site + 1},CalcSitePlace,0)),"")'
        for site in range(room.sites)
    ]
    levels = screened_at("[Site]", "INDEX(CalcSetName,[#])", 5)
    columns = [
        Column("Site", "text", formula=names),
        Column("Levels", "value", formula=levels, parts=[None] * room.groups),
    ]
    sheet.put(top - 1, 0, "Levels at all the sites", "section")
    table = Table(sheet, top, room.sites, columns, "Levels")
    for group in range(room.groups):
        sheet.formula(top, group + 1, _label(group), "heading", align="center")
    colour_levels(sheet, table.cells("Levels"))
    return table.area.bottom
