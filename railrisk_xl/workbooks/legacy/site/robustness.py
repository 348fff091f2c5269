"""The Robustness sheet: what drives the site's score, and the hazards whose category could change."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from railrisk_xl.functions.decisions.robustness import DEFAULT_FACTOR
from railrisk_xl.workbooks.legacy.book import Book
from railrisk_xl.workbooks.legacy.charts import PARKED, Line, line_chart
from railrisk_xl.workbooks.legacy.checks import Check
from railrisk_xl.workbooks.legacy.entries import Entries
from railrisk_xl.workbooks.legacy.formulas import cause, first_of, position, quoted, where_live
from railrisk_xl.workbooks.legacy.sheet import Sheet
from railrisk_xl.workbooks.legacy.site.common import MODEL, PRINTED_ROWS, banner, colour_categories
from railrisk_xl.workbooks.legacy.site.spec import Site
from railrisk_xl.workbooks.legacy.table import Column, Table, copied, numbering
from railrisk_xl.workbooks.style import FLAGGED, GREY, SERIES

CALC_ROBUSTNESS = "Calc robustness"
_BARS = 10
_MOST_FLIPS = 500
_WIDTHS = (18, 44, 11, 8, 13, 8, 13, 8, 13, 12)
_SPAN = len(_WIDTHS)
_CHART_TOP, _CHART_ROWS = 8, 19
_TORNADO = f"RiskTree,CalcTreeWeights,RobustnessFactor,{_BARS},{MODEL}"
# A hazard's key holds its kind, then its highest score, then its place, so that one SMALL sorts them.
_PLACES, _STEPS = 10**7, 10**4
_KIND = _PLACES * _STEPS
_WORSE, _BETTER = 1, 2  # and 0 for a hazard that is not tested
_METHOD = (
    "One input at a time moves all the way from its value divided by the factor to its value times the "
    "factor, while the others stay as they are, and the scores are calculated again. The inputs are each "
    "hazard's FF, CS and CP, and each group's weight. Every corner of a range or a term moves, a "
    "probability stops at 1, and the weights are normalised again. Inputs that are wrong together can move "
    "a score further."
)


def write_robustness(book: Book, site: Site) -> Check:
    """Defines `Tornado` and `CouldFlip`. Both are empty while the site has no score."""
    sheet = book.sheet("Robustness", "Would the result survive other inputs?")
    sheet.worksheet.set_portrait()
    sheet.widths(*_WIDTHS)
    sheet.note(1, _METHOD, _SPAN, lines=3)
    sheet.put(2, 0, "Factor", "label")
    sheet.setting(sheet.area(2, 1), "RobustnessFactor", DEFAULT_FACTOR, "input number")
    hint = f" From 1 to 1,000. Empty means {DEFAULT_FACTOR:g}: from half to double."
    sheet.put(2, 2, hint, "note", _SPAN - 2, valign="vcenter")
    book.working("RobustnessWanted", "Whether the site has a score to test", "ISNUMBER(SiteScore)")
    failure = cause("TornadoWhy")
    banner(sheet, 3, _SPAN, f'IF(RobustnessFailed,"Not tested: "&{failure},"")')
    bottom = _tornado(sheet, 4)
    _flips(sheet, bottom + 2, site.room.hazards)
    return Check(sheet.name, "IF(RobustnessFailed,1,0)", failure)


def _tornado(sheet: Sheet, top: int) -> int:
    book = sheet.book
    _swings(book)
    sheet.put(top, 0, "What drives the site's score", "section")
    today = 'FIXED(SiteScore,2)&", "&SiteCategory'
    status = first_of(
        ("NOT(RobustnessReady)", '"Shown once the site has a score and the factor can be used."'),
        ("TornadoBars=0", f'"The site scores "&{today}&". None of the inputs tested moves it."'),
        otherwise=f'"The site scores "&{today}&". These "&TornadoBars&" input(s) move it most."',
    )
    masked = "A hazard moves nothing where others in its group fire the same categories as strongly."
    sheet.formula(top + 1, 0, f'{status}&" {masked}"', "note", _SPAN)
    sheet.height(top + 1, 2)
    unmoved = (
        '"Inputs that the rules cannot follow are left out, and could matter more. "'
        f'&INDEX(CalcTornado,2,1)&": "&{cause("TornadoWhy")}'
    )
    sheet.formula(top + 2, 0, where_live(f'IF(TornadoSkipped=1,{unmoved},"")'), "alert", _SPAN, valign="top")
    sheet.height(top + 2, 2)
    sheet.worksheet.set_row(top + 3, 4)

    def shown(heading: str, look: str, source: str, offset: int = 0) -> Column:
        cells = (
            f'IF({bar}>TornadoBars,"",INDEX(CalcBar{source},{bar + offset}))' for bar in range(1, _BARS + 1)
        )
        return Column(heading, look, formula=list(cells))

    columns = [
        *(shown(key, look, key) for key, look in (("ID", "text"), ("Name", "text"), ("Input", "value"))),
        shown("Score", "score", "Score"),
        shown("Category", "category", "Today"),
        shown("Lowest", "score", "End"),
        shown("Lowest category", "category", "Category"),
        shown("Highest", "score", "End", _BARS),
        shown("Highest category", "category", "Category", _BARS),
        shown("Swing", "score", "Swing"),
    ]
    table = _shaded(Table(sheet, _CHART_TOP + _CHART_ROWS + 1, _BARS, columns, "Tornado"))
    chart = _chart(book)
    chart.set_size({"width": sum(7 * width + 5 for width in _WIDTHS) - 4, "height": 20 * _CHART_ROWS})
    description = "A tornado chart of the change in the site's score with each input, the widest first"
    sheet.worksheet.insert_chart(_CHART_TOP, 0, chart, {"description": description})
    return table.area.bottom


def _swings(book: Book) -> None:
    workings = book.workings(CALC_ROBUSTNESS)
    # The inner IF stretches a short result over the range, so that no host's padding shows.
    call = f'IF(RobustnessWanted,IFERROR(IF([No]>0,FRA_TORNADO({_TORNADO}),""),""),"")'
    result = Column(
        "Result", array=call, parts=[f"Result {part}" for part in range(1, 7)], name="CalcTornado"
    )
    workings.table("The inputs that move the site's score most", _BARS + 2, [numbering(_BARS + 2), result])
    for name, label, formula in (
        ("RobustnessReady", "Whether it was tested", 'INDEX(CalcTornado,1,1)="ID"'),
        ("RobustnessFailed", "Whether the test failed", "AND(RobustnessWanted,NOT(RobustnessReady))"),
        (
            "TornadoSkipped",
            "1 if the first row is for inputs that cannot be moved",
            'IF(AND(ISNUMBER(INDEX(CalcTornado,2,3)),INDEX(CalcTornado,2,6)=""),1,0)',
        ),
        ("TornadoBars", "Bars in the tornado", "COUNT(INDEX(CalcTornado,0,6))"),
        (
            "TornadoWhy",
            "Why the test failed, or an input cannot be moved",
            f'IF(OR(RobustnessFailed,TornadoSkipped=1),RR_WHY("FRA_TORNADO",{_TORNADO}),"")',
        ),
    ):
        book.working(name, label, formula)


def _chart(book: Book) -> Any:
    """Each bar is two lines from today's score: first all the falls, with the names, then all the rises."""

    def used(formula: str, otherwise: object = '""') -> str:
        return f"IF([Bar]>TornadoBars,{otherwise},{formula})"

    def found(column: object) -> str:
        return used(f"INDEX(CalcTornado,1+TornadoSkipped+[Bar],{column})")

    name = "IF([Hazard at]>0,INDEX(CalcHazardName,[Hazard at]),INDEX(CalcGroupLabel,[Group at]))"
    # Spreadsheets wrap a long label over its neighbours, so the names stand in the table below.
    words = 'IF(LEN([ID])>22,LEFT([ID],20)&"...",[ID])&", "&[Input]&"  "'
    ends = '"  "&FIXED(INDEX(CalcBarEnd,[Bar]),2)&" to "&FIXED([End],2)'
    columns = [
        Column("Bar", values=[*range(1, _BARS + 1)] * 2),
        Column("Rise", values=[0] * _BARS + [1] * _BARS),
        *(Column(key, formula=found(at), name=f"CalcBar{key}") for key, at in (("ID", 1), ("Input", 2))),
        *(Column(key, formula=found(at), name=f"CalcBar{key}") for key, at in (("Score", 3), ("Swing", 6))),
        Column("Hazard at", formula=position("[ID]", "CalcHazardID")),
        Column("Group at", formula=position("[ID]", "CalcGroupID")),
        Column("Name", formula=used(name), name="CalcBarName"),
        Column("Today", formula=used("SiteCategory"), name="CalcBarToday"),
        Column("End", formula=found("4+[Rise]"), name="CalcBarEnd"),
        Column("Category", array='IF([End]="","",FRA_CATEGORY([End],Scales))', name="CalcBarCategory"),
        Column("Label", formula=used(f"IF([Rise]=0,{words},{ends})")),
        Column("x1", values=[0] * 2 * _BARS),
        Column("x2", formula=used("ROUND([End]-[Score],9)", 0), name="CalcBarChange"),
        Column("y1", formula=f"IF([x2]=0,{PARKED},[Label y])"),
        Column("y2", formula="[y1]"),
        Column("Label x", formula="IF([Rise]=0,MIN(CalcBarChange),MAX(CalcBarChange))"),
        Column("Label y", formula=used("1-([Bar]-0.5)/TornadoBars", PARKED)),
    ]
    table = book.workings(CALC_ROBUSTNESS).table("The tornado's bars", 2 * _BARS, columns)
    lines = [
        Line({"color": colour, "width": 12}, side)
        for colour, side in zip(SERIES, ("left", "right"), strict=True)
        for _ in range(_BARS)
    ]
    x_axis = {
        "name": "Change in the site's score",
        "num_format": "+0.0##;-0.0##;0",
    }
    y_axis = {"max": 1, "label_position": "none", "major_tick_mark": "none", "line": {"color": GREY}}
    chart = line_chart(table, 2, lines, "The site's score when one input moves", x_axis, y_axis)
    chart.set_plotarea({"layout": {"x": 0.17, "y": 0.11, "width": 0.7, "height": 0.75}})
    return chart


def _flips(sheet: Sheet, top: int, hazards: int) -> None:
    rows = min(hazards, _MOST_FLIPS)
    _sort_flips(sheet.book, hazards, rows)

    def of_hazard(source: str) -> str:
        return Entries("Hazard", hazards).fetch(source, "CalcFlipAt")

    def ends(key: str) -> list[Column]:
        category = f'IF([{key}]="","",FRA_CATEGORY([{key}],Scales))'
        return [
            Column(key, "score", array=of_hazard(f"CalcMoved{key}")),
            Column(f"{key} category", "category", array=category),
        ]

    direction = first_of(
        ("CalcFlipAt=0", '""'),
        ('[Driver]=""', '"Not tested"'),
        ("[Highest category]=[Category]", '"Better"'),
        ("[Lowest category]=[Category]", '"Worse"'),
        otherwise='"Either way"',
    )
    columns = [
        Column("ID", "text", array=of_hazard("CalcHazardID")),
        Column("Hazard", "text", array=of_hazard("CalcHazardName")),
        Column("Driver", "value", array=of_hazard("CalcMovedDriver")),
        Column("Score", "score", array=of_hazard("CalcHazardScore")),
        Column("Category", "category", array=of_hazard("CalcHazardCategory")),
        *ends("Lowest"),
        *ends("Highest"),
        Column("Could turn", "value", array=direction),
    ]
    plain = [replace(column, look="working") for column in columns]
    listed = sheet.book.workings(CALC_ROBUSTNESS).table("The hazards as they are listed", rows, plain)
    columns = [copied(column, listed.cells(column.key)) for column in columns]
    table = _shaded(Table(sheet, top + 3, rows, columns, "CouldFlip"))
    turn = table.resolve('[Could turn]="Not tested"', table.top + 1)
    sheet.highlight(table.cells("Could turn"), turn, FLAGGED)

    sheet.put(top, 0, "Hazards whose category could change", "section")
    counted = (
        'FlipCount&" of "&HazardCount&" hazard(s) could change category, "&FlipWorse&" of them for the worse. '
        "Those come before the rest, by their highest score. Driver is the input that moves the score most, of those "
        'that change the category."'
    )
    status = first_of(
        ("NOT(RobustnessReady)", '"Shown once the site has a score and the factor can be used."'),
        ("FlipListed=0", '"None: every hazard keeps its category."'),
        otherwise=counted,
    )
    sheet.formula(top + 1, 0, status, "note", _SPAN)
    sheet.height(top + 1, 2)
    printed = min(rows, PRINTED_ROWS)
    sheet.worksheet.print_area(0, 0, table.top + printed, _SPAN - 1)
    untested = 'FlipUntested&" hazard(s) are not tested, since they move to where the rules or scales end. "'
    warnings = (
        f'IF(FlipUntested>0,{untested},"")',
        f'IF(FlipListed>{rows},"Only the first {rows} are listed. ","")',
        f'IF(FlipListed>{printed},{quoted(f"The print area was set for {printed} rows.")},"")',
    )
    sheet.formula(top + 2, 0, where_live("&".join(warnings)), "alert", _SPAN)


def _sort_flips(book: Book, hazards: int, rows: int) -> None:
    """Defines `CalcFlipAt`: the places of the hazards to list, and 0 after the last."""
    workings = book.workings(CALC_ROBUSTNESS)
    listed = Column(
        "Hazard at",
        array=f"IF([No]>FlipListed,0,MOD(SMALL(CalcMovedKey,[No]),{_PLACES}))",
        name="CalcFlipAt",
    )
    workings.table("The hazards to list", rows, [numbering(rows), listed])
    call = f"FRA_ROBUSTNESS(CalcHazardFF,CalcHazardCS,CalcHazardCP,RobustnessFactor,{MODEL})"
    keys, sheet = ("Score", "Lowest", "Highest", "Changes", "Driver"), workings.sheet
    # A hazard that cannot be moved is listed as not tested, so its errors are blanked here.
    moved = f'IF(RobustnessReady,IFERROR({call},""),"")'
    result = Column("Result", array=moved, parts=[f"Result {part}" for part in range(1, len(keys) + 1)])
    area = workings.table("Each hazard, moved", hazards + 1, [result]).cells("Result")
    for column, name in enumerate((*keys, "Key")):
        book.name(f"CalcMoved{name}", sheet.area(area.top + 1, column, hazards))

    highest = "CalcMovedHighest"
    kind = f"IF(FRA_CATEGORY({highest},Scales)=CalcHazardCategory,{_BETTER},{_WORSE})*{_STEPS}"
    book.working("FlipTop", "The highest score that any hazard reaches", f"MAX({highest})")
    steps = f"ROUND({_STEPS - 1}*(1-{highest}/FlipTop),0)"
    key = first_of(
        ("RobustnessReady*CalcHazardUsed=0", '""'),
        ('CalcMovedDriver=""', "CalcHazardNo"),
        ("CalcMovedChanges", f"({kind}+{steps})*{_PLACES}+CalcHazardNo"),
    )
    sheet.put(area.top - 1, len(keys), "Key", "heading")
    sheet.array(book.named("CalcMovedKey"), key, "working")
    for name, label, formula in (
        ("FlipListed", "Hazards that could change category, or are not tested", "COUNT(CalcMovedKey)"),
        ("FlipUntested", "Those not tested", f'COUNTIF(CalcMovedKey,"<{_WORSE * _KIND}")'),
        ("FlipCount", "Those that could change", "FlipListed-FlipUntested"),
        (
            "FlipWorse",
            "Those that could turn worse",
            f'COUNTIF(CalcMovedKey,"<{_BETTER * _KIND}")-FlipUntested',
        ),
    ):
        book.working(name, label, formula)


def _shaded(table: Table) -> Table:
    table.sheet.height(table.top, 2)
    for key in ("Category", "Lowest category", "Highest category"):
        colour_categories(table.sheet, table.cells(key))
    return table
