"""The Scales sheet: the user's terms for FF, CS, CP and RL with their charts, and the scale of importance."""

from __future__ import annotations

from itertools import cycle, islice
from typing import Any

from railrisk_xl.workbooks.legacy.book import Book
from railrisk_xl.workbooks.legacy.charts import PARKED, Line, line_chart
from railrisk_xl.workbooks.legacy.checks import Check
from railrisk_xl.workbooks.legacy.formulas import blames, cause, first_of, kept_blank, tidied, where_live
from railrisk_xl.workbooks.legacy.sheet import Sheet
from railrisk_xl.workbooks.legacy.site.common import colour_categories
from railrisk_xl.workbooks.legacy.site.spec import CORNERS, PAPER, Site, field, fields, records
from railrisk_xl.workbooks.legacy.table import Column, Table, numbering
from railrisk_xl.workbooks.style import FLAGGED, SERIES, SHADES

_VARIABLES = {
    "FF": ("Failure frequency", "events a year"),
    "CS": ("Consequence severity", "equivalent fatalities"),
    "CP": ("Consequence probability", "0 to 1"),
    "RL": ("Risk level", "risk score"),
}
_LOGARITHMIC = ("FF", "CS")
# Each edge is drawn through these heights, since on a logarithmic axis it is a curve.
_HEIGHTS = (0, 0.25, 0.5, 0.75, 1)
# Every second label is lifted clear of its neighbours.
_LABEL_HEIGHTS = (1, 1.16)
_WIDTHS = (21, 8, 8, 8, 8, 44, 26, 1, 88)
_ROW_PIXELS = 20
_PAPER_POINTS = 101


def write_scales(book: Book, site: Site) -> Check:
    sheet = book.sheet("Scales", "Scales")
    sheet.widths(*_WIDTHS)
    own = "".join(f" Those of {variable} are your own ranks." for variable in site.method.ranks)
    sheet.note(
        1,
        "A term's membership rises from a to b, is 1 from b to c, and falls to 0 at d. Type over the terms, "
        "add some or clear some, then use the same words on the Rules sheet. Clear the CP terms if your "
        f"matrix has no CP. The terms supplied are those of {PAPER}, Tables 2 to 6.{own}",
        len(_WIDTHS),
        lines=2,
    )
    terms = site.room.terms
    _stack(book, terms)
    tops = [3 + index * (terms + 4) for index in range(len(_VARIABLES) + 1)]
    for index, variable in enumerate(_VARIABLES):
        _scale(sheet, tops[index], variable, site, first_row=index * terms + 1)
    _importance(sheet, tops[-1], terms + 2)
    _grid(sheet, tops[-1] + terms + 5)
    sheet.worksheet.set_h_pagebreaks([tops[3]])

    typed = "+".join(f"COUNTA(INDEX(Scale{variable},0,1))-1" for variable in _VARIABLES)
    book.working(
        "ModelWhy", "Why the scales or rules cannot be read", 'RR_WHY("FRA_CHECK_RULES",Scales,Rules)'
    )
    book.working("FunctionsAbsent", "Whether this host lacks the RailRisk functions", "ISERROR(ModelWhy)")
    book.working("TermsUnread", "Terms beyond the room of a scale", f"{typed}-SUM(CalcTermTyped)")
    return Check(
        sheet.name,
        'IF(OR(LEFT(ModelWhy,6)="scales",TermsUnread>0),1,0)',
        f'IF(TermsUnread>0,"A scale is read from its first {terms} rows only.",{cause("ModelWhy")})',
    )


def _scale(sheet: Sheet, top: int, variable: str, site: Site, first_row: int) -> None:
    title, unit = _VARIABLES[variable]
    rows, terms = site.method.scale(variable), site.room.terms
    sheet.put(top, 0, f"{variable}: {title.lower()}", "section")
    sheet.put(top, 4, "Unit", "label", align="center")
    sheet.setting(sheet.area(top, 5), f"Unit{variable}", "rank" if variable in site.method.ranks else unit)
    stacked_row = f"ROW()-ROW(Unit{variable})+{first_row - 1}"
    columns = [
        Column("Term", "input", values=field(rows, "Term"), name=f"Terms{variable}"),
        Column("Corners", "input number", values=fields(rows, CORNERS), parts=CORNERS),
        Column("Meaning", "input", values=field(rows, "Meaning")),
        Column(
            "Problem",
            "problem",
            formula=where_live(first_of((blames("ModelWhy", "scales", stacked_row), cause("ModelWhy")))),
        ),
    ]
    table = Table(sheet, top + 1, terms, columns)
    sheet.book.name(f"Scale{variable}", table.headed("Term", "Meaning"))
    sheet.highlight(table.cells("Problem"), table.resolve('[Problem]<>""', top + 2), FLAGGED)
    if variable == "RL":
        colour_categories(sheet, table.cells("Term"))
    chart = _membership_chart(
        sheet.book, variable, terms, variable in _LOGARITHMIC and variable not in site.method.ranks
    )
    chart.set_size({"width": 610, "height": (terms + 3) * _ROW_PIXELS})
    sheet.worksheet.insert_chart(
        top, 8, chart, {"description": f"Membership of each {variable} term", "y_offset": 4}
    )


def _importance(sheet: Sheet, top: int, room: int) -> None:
    rows = records("importance_scale")
    sheet.put(top, 0, "Importance, for the Comparisons sheet", "section")
    columns = [
        Column("Code", "input", values=field(rows, "Code"), name="ImportanceCodes"),
        Column("Corners", "input number", values=fields(rows, CORNERS), parts=CORNERS),
        Column("Term", "input", values=field(rows, "Term")),
    ]
    Table(sheet, top + 1, room, columns, "ImportanceScale")
    code = 'INDEX(ImportanceCodes,[No])&""'
    choices = [
        *[f'IF([No]>ROWS(ImportanceCodes),"",{code})'] * room,
        *[f'IF([No]>ROWS(ImportanceCodes),"",IF({code}="","","1/"&{code}))'] * room,
    ]
    columns = [
        Column("No", values=[*range(1, room + 1)] * 2),
        Column("Choice", formula=choices, name="CalcJudgements"),
    ]
    sheet.book.workings("Calc scales").table("The drop-down list of judgements", 2 * room, columns)


def _grid(sheet: Sheet, top: int) -> None:
    sheet.put(top, 0, "The centroid", "section")
    sheet.put(top + 1, 0, "Points", "label")
    sheet.setting(sheet.area(top + 1, 1), "Points", _PAPER_POINTS, "input number")
    hint = (
        f"The grid on which a score is found: {_PAPER_POINTS} as in the paper, or 0 for the exact integral."
    )
    sheet.put(top + 1, 2, hint, "hint", 5, indent=1, valign="vcenter")


def _stack(book: Book, terms: int) -> None:
    """The four scales as the one table that the functions take, and the categories in order of risk."""

    def each(formula: str) -> list[str]:
        guarded = f'IF([No]>=ROWS(@),"",{formula})'
        return [guarded.replace("@", f"Scale{variable}") for variable in _VARIABLES for _ in range(terms)]

    workings = book.workings("Calc scales")
    columns = [
        Column("No", values=[*range(1, terms + 1)] * len(_VARIABLES)),
        Column("Typed", formula=each("IF(ISBLANK(INDEX(@,[No]+1,1)),0,1)"), name="CalcTermTyped"),
        Column("Variable", values=[variable for variable in _VARIABLES for _ in range(terms)]),
        Column("Term", formula=each(tidied("INDEX(@,[No]+1,1)"))),
        Column("Corners", formula=each(kept_blank("INDEX(@,[No]+1,[#]+1)")), parts=CORNERS),
        Column("Unit", formula=[f'Unit{variable}&""' for variable in _VARIABLES for _ in range(terms)]),
    ]
    stack = workings.table("The four scales in one table", terms * len(_VARIABLES), columns)
    book.name("Scales", stack.headed("Variable", "Unit"))
    area = stack.cells("Term", "Corners")
    for index, variable in enumerate(_VARIABLES):
        book.name(f"CalcScale{variable}", workings.sheet.area(area.top + index * terms, area.left, terms, 5))
        _one_variable(book, variable, terms)

    plateau = "N(INDEX(CalcScaleRL,[No],3))+N(INDEX(CalcScaleRL,[No],4))"
    shade = f"1+ROUND({len(SHADES) - 1}*(RANK([Plateau],CalcCategoryPlateau,1)-1)/MAX(1,CategoryCount-1),0)"
    order = 'SUMPRODUCT((CalcCategories<>"")*(CalcCategoryNo<=[No]))'
    columns = [
        Column("No", values=range(1, terms + 1), name="CalcCategoryNo"),
        Column("Category", formula="INDEX(CalcScaleRL,[No],1)", name="CalcCategories"),
        Column("Order", formula=f'IF([Category]="","",{order})', name="CalcCategoryOrder"),
        Column("Plateau", formula=f'IF([Category]="","",{plateau})', name="CalcCategoryPlateau"),
        Column("Shade", formula=f'IF([Category]="",0,{shade})', name="CalcCategoryShade"),
    ]
    workings.table("The risk categories, and the shade of each", terms, columns)
    book.working("CategoryCount", "Risk categories", "COUNT(CalcCategoryPlateau)")


def _one_variable(book: Book, variable: str, terms: int) -> None:
    """A scale under its variable's name, so that a function checks each value against its bounds."""
    if variable == "RL":
        return
    columns = [
        numbering(terms),
        Column("Variable", values=[variable] * terms),
        Column("Term", formula=f"INDEX(CalcScale{variable},[No],1)"),
        Column("Corners", formula=f"INDEX(CalcScale{variable},[No],[#]+1)", parts=CORNERS),
        Column("Unit", formula=f'Unit{variable}&""'),
    ]
    table = book.workings("Calc scales").table(f"The scale of {variable} alone", terms, columns)
    book.name(f"CalcVariable{variable}", table.headed("Variable", "Unit"))


def _membership_chart(book: Book, variable: str, terms: int, logarithmic: bool) -> Any:
    scale, edge = f"CalcScale{variable}", f"ChartEdge{variable}"
    if logarithmic:
        least = f"MIN(IF(ISNUMBER({scale}),IF({scale}>0,{scale},1),1))"
        book.working(edge, f"Where the {variable} chart draws zero", f"10^INT(LOG10({least}/2))")
    else:
        book.working(edge, f"The left edge of the {variable} chart", f"MIN(0,{scale})")

    points = [
        *((f"[a]+{height}*([b]-[a])", f"IF([a]=[b],1,{height})") for height in _HEIGHTS),
        *((f"[d]-{height}*([d]-[c])", f"IF([c]=[d],1,{height})") for height in reversed(_HEIGHTS)),
    ]
    middle = f"SQRT(MAX([b],{edge})*MAX([c],{edge}))" if logarithmic else "([b]+[c])/2"
    numbers = range(1, len(points) + 1)
    columns = [
        numbering(terms),
        Column("Label", formula=f"INDEX({scale},[No],1)"),
        *(Column(corner, formula=f"INDEX({scale},[No],{place})") for place, corner in enumerate(CORNERS, 2)),
        Column("Drawn", formula="COUNT([a:d])=4"),
        Column("Label x", formula=f"IF([Drawn],{middle},{edge})"),
        Column(
            "Label y", formula=[f"IF([Drawn],{_LABEL_HEIGHTS[row % 2]},{PARKED})" for row in range(terms)]
        ),
        *(Column(f"x{n}", formula=f"IF([Drawn],MAX({edge},{points[n - 1][0]}),{edge})") for n in numbers),
        *(Column(f"y{n}", formula=f"IF([Drawn],{points[n - 1][1]},{PARKED})") for n in numbers),
    ]
    table = book.workings("Calc charts").table(f"Membership of the {variable} terms", terms, columns)
    lines = [
        Line({"color": colour, "width": 1.5}, "above", colour) for colour in islice(cycle(SERIES), terms)
    ]
    x_axis: dict[str, Any] = {"name": f"={book.named(f'Unit{variable}')}", "num_format": "General"}
    if logarithmic:
        x_axis |= {"log_base": 10, "crossing": "min"}
    if variable == "CP":
        x_axis["max"] = 1
    y_axis = {"max": 1.4, "major_unit": 0.5, "name": "Membership", "num_format": "0.0"}
    return line_chart(table, len(points), lines, _VARIABLES[variable][0], x_axis, y_axis)
