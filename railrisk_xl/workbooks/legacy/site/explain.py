"""The Explain sheet: how one hazard gets its score."""

from __future__ import annotations

from railrisk_xl.workbooks.legacy.book import Book
from railrisk_xl.workbooks.legacy.formulas import first_of, position, tidied
from railrisk_xl.workbooks.legacy.sheet import Sheet
from railrisk_xl.workbooks.legacy.site.common import colour_categories
from railrisk_xl.workbooks.legacy.site.spec import CORNERS, INPUTS, Site
from railrisk_xl.workbooks.legacy.table import Column, Table

_RULES = 30
_SPAN = 5


def write_explain(book: Book, site: Site) -> None:
    sheet = book.sheet("Explain", "Explain this hazard")
    sheet.worksheet.set_portrait()
    sheet.worksheet.fit_to_pages(1, 1)
    sheet.widths(*[20] * _SPAN)
    sheet.note(
        1, "Choose a hazard's ID. With none chosen, this sheet shows the highest-scoring hazard.", _SPAN
    )
    sheet.put(3, 0, "Hazard ID", "label")
    sheet.setting(sheet.area(3, 1), "ExplainID", None, choices="=HazardID")
    _choose(book)

    status = first_of(
        ("ExplainAt>0", 'INDEX(CalcHazardID,ExplainAt)&"  "&INDEX(CalcHazardName,ExplainAt)'),
        ('ExplainID<>""', '"No hazard on the Register has this ID."'),
        otherwise='"No hazard has a score yet."',
    )
    sheet.put(4, 0, "Hazard", "label")
    sheet.formula(4, 1, status, "words", _SPAN - 1)
    sheet.height(4, 2)
    for row, (label, look) in enumerate((("Score", "score"), ("Category", "category")), 5):
        sheet.put(row, 0, label, "label")
        sheet.formula(row, 1, _of_hazard(f"CalcHazard{label}"), look, bold=True)
        book.name(f"Explain{label}", sheet.area(row, 1))
    colour_categories(sheet, sheet.area(6, 1))
    sheet.formula(7, 0, 'IF(ExplainAt=0,"",INDEX(CalcHazardProblem,ExplainAt))', "alert", _SPAN)
    sheet.height(7, 2)

    sheet.put(8, 0, "1. Its inputs, as trapezoids", "section")
    corners = [_of_hazard(f"CalcHazard{variable}", ",[#]") for variable in INPUTS]
    columns = [
        Column("Input", "text", values=INPUTS),
        Column("Corners", "value", formula=corners, parts=CORNERS),
    ]
    inputs = Table(sheet, 9, len(INPUTS), columns).cells("Corners")
    for row, variable in enumerate(INPUTS, inputs.top):
        book.name(f"Explain{variable}", sheet.area(row, inputs.left, 1, len(CORNERS)))
    _beliefs(sheet, 14, site.room.terms)
    _rules(sheet, 18)


def _of_hazard(name: str, part: str = "") -> str:
    return f'IF(ExplainScored,INDEX({name},ExplainAt{part}),"")'


def _choose(book: Book) -> None:
    scores = "IF(ISNUMBER(CalcHazardScore),ROUND(CalcHazardScore,9),-1)"
    highest = f"IF(COUNT(CalcHazardScore)=0,0,MATCH(MAX({scores}),{scores},0))"
    book.working("HighestAt", "The place of the highest-scoring hazard", highest)
    chosen = tidied("ExplainID")
    book.working(
        "ExplainAt",
        "The place of the hazard to explain",
        f'IF({chosen}="",HighestAt,{position(chosen, "CalcHazardID")})',
    )
    book.working(
        "ExplainScored",
        "Whether it has a score",
        "IF(ExplainAt=0,FALSE,ISNUMBER(INDEX(CalcHazardScore,ExplainAt)))",
    )


def _beliefs(sheet: Sheet, top: int, terms: int) -> None:
    belief = "INDEX(CalcHazardBeliefs,ExplainAt,INDEX(CalcCategoryOrder,[No]))"
    words = f'IF([Category]="","",IF({belief}>0,[Category]&" "&ROUND(100*{belief},0)&"%   ",""))'
    columns = [
        Column("No", values=range(1, terms + 1)),
        Column("Category", formula="INDEX(CalcCategories,[No])"),
        Column("Words", formula=f'IF(ExplainScored,{words},"")'),
    ]
    area = (
        sheet.book.workings("Calc groups")
        .table("Beliefs of the hazard to explain", terms, columns)
        .cells("Words")
    )
    parts = (str(area.cell(row)) for row in range(terms))
    sheet.put(top, 0, "2. Its score's membership in each category", "section")
    sheet.formula(top + 1, 0, "&".join(parts), "words", _SPAN)
    sheet.book.name("ExplainBeliefs", sheet.area(top + 1, 0))


def _rules(sheet: Sheet, top: int) -> None:
    book, call = sheet.book, "FRA_EXPLAIN(ExplainFF,ExplainCS,ExplainCP,Scales,Rules)"
    book.working("ExplainRows", "Rows in the table of rules that fire", f"IF(ExplainScored,ROWS({call}),0)")
    book.workings("Calc groups").result(
        "The rules that fire for that hazard", "FiredRules", (_RULES + 1, 5), ("ExplainRows", ""), call
    )
    sheet.put(top - 1, 0, "3. The rules behind that score, strongest first", "section")
    more = (
        f'IF(ExplainRows-1>{_RULES},(ExplainRows-1)&" rules fire, and the strongest {_RULES} are shown. ","")'
    )
    how = "Each rule cuts its category off at its strength. The score is the centroid of the shapes together."
    sheet.formula(top, 0, f'{more}&"{how} Rules: "&RuleSource', "note", _SPAN)
    sheet.height(top, 3)
    looks = {"FF": "text", "CS": "text", "CP": "text", "Category": "category", "Strength": "score"}
    columns = [
        Column(key, look, formula=[f"INDEX(FiredRules,{row + 2},{place})" for row in range(_RULES)])
        for place, (key, look) in enumerate(looks.items(), 1)
    ]
    colour_categories(sheet, Table(sheet, top + 1, _RULES, columns).cells("Category"))
