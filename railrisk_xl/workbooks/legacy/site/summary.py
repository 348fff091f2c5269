"""The first sheet: what the workbook is for, the result, the check cell and the ranked groups."""

from __future__ import annotations

from typing import Any

from railrisk_xl.workbooks.legacy.book import Book
from railrisk_xl.workbooks.legacy.charts import Line, bar_columns, line_chart
from railrisk_xl.workbooks.legacy.formulas import first_of, position, quoted
from railrisk_xl.workbooks.legacy.sheet import Sheet
from railrisk_xl.workbooks.legacy.site.common import colour_categories
from railrisk_xl.workbooks.legacy.site.spec import Site
from railrisk_xl.workbooks.legacy.site.tree import of_site
from railrisk_xl.workbooks.legacy.table import Column, Table
from railrisk_xl.workbooks.style import ACCENT, FLAGGED, LINE, PANEL

_WIDTHS = (15, 38, 9, 14, 9, 13, 2, 66)
_LEFT = 6
_SCORED = "ISNUMBER(SiteScore)"
_RANKED_TOP = 13
_UNCALCULATED = "Not calculated. If cells show #NAME?, see Recalculate below; otherwise see the Checks sheet."
_RECALCULATE = (
    "The results are stored in this file, so it can be read anywhere. Without the RailRisk add-in, Excel "
    "shows #NAME? as soon as it recalculates. Your inputs are safe: save and close the file, run this "
    "command, and open the new file."
)
_DECIDE = (
    "Robustness shows what drives the score, and which hazards could change category. Measures weighs each "
    "measure's cost against the risk that it removes."
)


def write_summary(book: Book, site: Site) -> None:
    sheet = book.sheet("Summary", site.title)
    sheet.widths(*_WIDTHS)
    sheet.worksheet.fit_to_pages(1, 1)
    sheet.note(1, site.purpose, len(_WIDTHS), lines=2)
    sheet.put(3, 0, "Site", "label")
    sheet.setting(sheet.area(3, 1, columns=_LEFT - 1), "SiteName", site.name)
    _result(sheet)
    _ranking(sheet, site.room.groups)
    bottom = _RANKED_TOP + site.room.groups
    chart = _chart(book, site.room.groups)
    chart.set_size({"width": 465, "height": 335 + 20 * site.room.groups})
    sheet.worksheet.insert_chart(
        3, _LEFT + 1, chart, {"description": "The groups' risk scores, highest first"}
    )
    _guide(sheet, bottom + 2, site)


def _result(sheet: Sheet) -> None:
    book = sheet.book
    for row, lines in ((6, 1), (7, 2), (8, 3), (9, 1), (10, 2)):
        sheet.height(row, lines)
    sheet.worksheet.set_row(4, 6)
    sheet.worksheet.set_row(5, 40)
    score = first_of(("ProblemCount>0", "NA()"), ("HazardCount=0", '""'), otherwise=of_site("Score"))
    sheet.put(5, 0, "Risk score", "label")
    sheet.formula(5, 1, score, "headline", num_format="0.00", bg_color=PANEL)
    sheet.formula(5, 2, f'IF({_SCORED},{of_site("Category")},"")', "headline", 2, font_size=15, shrink=True)
    sheet.formula(
        5, 4, f'IF({_SCORED},{of_site("Belief")},"")', "words", 2, num_format='"Belief "0%', align="center"
    )
    for column, name in ((1, "SiteScore"), (2, "SiteCategory"), (4, "SiteBelief")):
        book.name(name, sheet.area(5, column))
    colour_categories(sheet, sheet.area(5, 2))

    meaning = f'INDEX(ScaleRL,{position("SiteCategory", "CalcCategories")}+1,6)&""'
    hazard = [f"INDEX(CalcHazard{key},HighestAt)" for key in ("ID", "Name", "Score", "Category")]
    highest = '{}&" "&{}&": "&FIXED({},2)&", "&{}'.format(*hazard)
    also = 'IF(DecisionProblemCount>0," Also "&DecisionProblemCount&" on Measures or Robustness.","")'
    check = first_of(
        ("ProblemCount>0", f'ProblemCount&" problem(s), so no score. "&FirstProblem&{also}'),
        (
            "DecisionProblemCount>0",
            'DecisionProblemCount&" problem(s), which leave the score as it is. "&FirstDecisionProblem'
            '&IF(FindingsNote="",""," "&FindingsNote)',
        ),
        ("HazardCount=0", '"Nothing is entered yet. Start on the Groups sheet."'),
        otherwise='"No problems: all "&HazardCount&" hazard(s) are counted. "&FindingsNote',
    )
    facts = {
        6: ("Meaning", f'IF({_SCORED},{meaning},"")'),
        7: ("Highest hazard", f'IF({_SCORED},{highest},"")'),
        8: ("Check", f"IFERROR({check},{quoted(_UNCALCULATED)})"),
        9: ("Weights", "WeightBasis"),
        10: ("Rules", 'RuleSource&""'),
    }
    for row, (label, formula) in facts.items():
        sheet.put(row, 0, label, "label")
        sheet.formula(row, 1, formula, "words", _LEFT - 1)
    sheet.worksheet.set_row(11, 6)
    book.name("CheckMessage", sheet.area(8, 1))
    sheet.highlight(
        sheet.area(8, 0, columns=_LEFT),
        "IFERROR(ProblemCount+DecisionProblemCount>0,TRUE)",
        {**FLAGGED, "bold": True},
    )


def _ranking(sheet: Sheet, groups: int) -> None:
    # Scores are rounded to rank them, so that those that differ only in the last digit tie.
    place = "[Rank]+SUMPRODUCT((CalcRankScore=[Score])*(CalcRankNo<[No]))"
    score = "INDEX(CalcGroupScore,[No])"
    columns = [
        Column("No", values=range(1, groups + 1), name="CalcRankNo"),
        Column("Score", formula=f'IF(ISNUMBER({score}),ROUND({score},9),"")', name="CalcRankScore"),
        Column("Rank", formula='IF([Score]="","",RANK([Score],CalcRankScore))', name="CalcGroupRank"),
        Column("Place", formula=f'IF([Score]="","",{place})', name="CalcRankPlace"),
        Column("Group in this place", formula="_xlfn.IFNA(MATCH([No],CalcRankPlace,0),0)", name="CalcRanked"),
    ]
    sheet.book.workings("Calc groups").table("The groups in order of score", groups, columns)

    def ranked(heading: str, look: str, source: str = "") -> Column:
        places = (f"INDEX(CalcRanked,{place})" for place in range(1, groups + 1))
        return Column(
            heading,
            look,
            formula=[f'IF({at}=0,"",INDEX(CalcGroup{source or heading},{at}))' for at in places],
        )

    sheet.put(_RANKED_TOP - 1, 0, "Groups, highest score first", "section")
    columns = [
        ranked("Rank", "value"),
        ranked("Group", "text", "Label"),
        ranked("Score", "score"),
        ranked("Category", "category"),
        ranked("Weight", "weight"),
        ranked("Contribution", "percent"),
    ]
    table = Table(sheet, _RANKED_TOP, groups, columns)
    sheet.book.name("RankedGroups", table.cells("Rank", "Contribution"))
    colour_categories(sheet, table.cells("Category"))


def _chart(book: Book, groups: int) -> Any:
    """A bar for each group, spread evenly over the height however many there are."""
    score, shown = "INDEX(RankedGroups,[No],3)", "COUNT(CalcRankScore)"
    columns = bar_columns(groups, shown, f'INDEX(RankedGroups,[No],2)&"  "&FIXED({score},2)', score)
    table = book.workings("Calc charts").table("The groups' scores", groups, columns, "CalcChartGroups")
    x_axis = {"min": 0, "name": "Risk score", "major_gridlines": {"visible": True, "line": {"color": LINE}}}
    lines = [Line({"color": ACCENT, "width": 12}, "left")] * groups
    chart = line_chart(table, 2, lines, "Groups by risk score", x_axis, {"max": 1, "visible": False})
    chart.set_plotarea({"layout": {"x": 0.38, "y": 0.09, "width": 0.57, "height": 0.8}})
    return chart


def _guide(sheet: Sheet, top: int, site: Site) -> None:
    room = site.room
    opinions = " Experts may give FF, CS and CP on the sheets of opinions." if site.full_log else ""
    steps = (
        (
            "Type",
            "Only in the shaded cells with blue text. List the groups on Groups, then the hazards on "
            f"Register. To weight the groups, fill in Experts and Comparisons.{opinions} Scales and Rules "
            f"hold the method, and can be replaced by your own. There is room for {room.hazards} hazards, "
            f"{room.groups} groups and {room.experts} experts.",
        ),
        ("Recalculate", _RECALCULATE),
    )
    sheet.put(top, 0, "How to use this workbook", "section")
    for row, (label, text) in enumerate(steps, top + 1):
        sheet.put(row, 0, label, "label", valign="top")
        sheet.put(row, 1, text, "note", len(_WIDTHS) - 1)
        sheet.height(row, 2 + (site.full_log and row == top + 1))
    command = f"railrisk recalc {site.template}.xlsx -o {site.template}-new.xlsx"
    sheet.put(top + 3, 1, command, "words", _LEFT - 1, font_name="Courier New", font_size=10, bg_color=PANEL)
    sheet.put(top + 4, 0, "Decide", "label")
    sheet.put(top + 4, 1, _DECIDE, "note", len(_WIDTHS) - 1, valign="vcenter")
    sheet.height(top + 4, 2)
