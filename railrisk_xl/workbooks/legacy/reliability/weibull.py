"""A Weibull fit with its probability plot: of typed lives, or of the times between an asset's failures."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

from railrisk_xl.workbooks.legacy.book import Book
from railrisk_xl.workbooks.legacy.charts import PARKED
from railrisk_xl.workbooks.legacy.checks import Check
from railrisk_xl.workbooks.legacy.formulas import cause, first_of, kept_blank, tidied
from railrisk_xl.workbooks.legacy.reliability.common import (
    begin,
    calculate,
    located,
    mirror,
    name_columns,
    reason,
    refusal,
    strays,
)
from railrisk_xl.workbooks.legacy.reliability.plot import Plot
from railrisk_xl.workbooks.legacy.sheet import Sheet, Value
from railrisk_xl.workbooks.legacy.table import Column, Table, numbering
from railrisk_xl.workbooks.style import LINE, SERIES

_CALC = "Calc fit"
_WIDTHS = (22, 15, 15, 15, 2, 88)
_READING = (
    "A shape above 1 means wear-out, and below 1 early failures. B10 is the age by which a tenth have failed. "
    "The bounds are too narrow with under about ten failures. If the points bend away from the line, one Weibull "
    "distribution does not describe them."
)
_RENEWAL = (
    "A fit to times between failures assumes that the name is one item in steady use, that every repair makes it "
    "as good as new, and that the times are independent, with no trend. A name that covers a fleet, or mixes "
    "failure modes, tends to a shape near 1 whatever the wear, and its scale is no item's life. It cannot show "
    "that an asset is getting worse. Set a replacement age only from the lives of parts, typed on Lives."
)
_PERCENTS = (1, 5, 10, 30, 63.2, 90, 99)


def write_weibull(
    book: Book, lives: int, failures: Sequence[Value] = (), log: int = 0
) -> tuple[Sheet, list[Check]]:
    """With the capacity of a `log`, its dates are fitted unless lives are typed. Rows from 15 on are left free."""
    typed = _lives(book, lives, failures)
    sheet = begin(book, "Weibull", "Weibull fit", _WIDTHS, _READING)
    sheet.worksheet.fit_to_pages(1, 1)
    sheet.put(3, 0, "Method", "label")
    sheet.setting(sheet.area(3, 1), "FitMethod", "mle", "input value", "mle,rry,rrx")
    sheet.put(3, 2, "Maximum likelihood, or rank regression", "hint", 2, indent=1, valign="vcenter")
    sheet.put(4, 0, "Confidence", "label")
    sheet.setting(sheet.area(4, 1), "FitConfidence", 0.95, "input number")
    book.working("LivesTyped", "Whether lives are typed", "COUNTA(LifeFailures,LifeSuspensions)>0")
    times, ready, basis = (
        "LifeFailures,LifeSuspensions",
        "LivesTyped",
        '"The times on Lives, in their own unit."',
    )
    if log:
        sheet.put(5, 0, "Asset (optional)", "label")
        sheet.setting(sheet.area(5, 1, columns=3), "FitAsset", None, "input", "=RankedAsset")
        sheet.put(15, 0, "What a fit to the log assumes", "section")
        sheet.worksheet.merge_range(16, 0, 23, 3, _RENEWAL, book.format("note"))
        basis = f"IF(LivesTyped,{basis},{_gaps(book, lives, log)})"
        times, ready = "CalcFailures,CalcSuspensions", 'OR(LivesTyped,AND(AssetCount>0,GapsWhy=""))'
    fit = calculate(book, _CALC, "Fit", f"WEIBULL_FIT({times},FitMethod,FitConfidence)", ready, (5, 4))
    name_columns(book, fit, "", "FitValue", "FitLow", "FitHigh")
    points = calculate(book, _CALC, "Plotted", f"WEIBULL_POINTS({times})", "FitRows>0", (lives + 1, 4))
    name_columns(book, points, "", "", "PlottedX", "PlottedY")
    columns = [
        Column("Parameter", "text", values=("Shape", "Scale", "MTTF", "B10")),
        *(mirror(key, "measure", book.named(f"Fit{key}")) for key in ("Value", "Low", "High")),
    ]
    Table(sheet, 7, 4, columns, "WeibullFit")
    _plot(book, lives).place(sheet, 3, 5, 615, 470)

    why = located("FitWhy", failures="LifeFailures", suspensions="LifeSuspensions")
    cases = [
        ('LEFT(FitWhy,10)="confidence"', f'"Confidence: "&{cause("FitWhy")}'),
        ('LEFT(FitWhy,6)="method"', f'"Method: "&{cause("FitWhy")}'),
        ('AND(LivesTyped,FitWhy<>"")', why),
        ('FitWhy<>""', f'"times between failures: "&{cause("FitWhy")}'),
    ]
    asked = "TRUE"
    if log:
        both = '"lives are typed and an asset is named. Clear one of them."'
        cases = [('AND(LivesTyped,FitAsset<>"")', both), *cases, ("NOT(LivesTyped)", "GapsWhy")]
        # Nobody asked for the worst asset's fit, so a log too thin for it has no problem.
        asked = 'OR(LivesTyped,FitAsset<>"")'
    reason(book, "FitProblem", *cases)
    verdict = first_of(
        ("COUNT(PlottedX)<10", '"Under ten failures are too few to say how the failure rate changes. "'),
        ('INDEX(FitLow,1)=""', '"It has no bounds. "'),
        ("INDEX(FitLow,1)>1", '"Its bounds lie above 1: the failure rate rises with age. "'),
        ("INDEX(FitHigh,1)<1", '"Its bounds lie below 1: the failure rate falls with age. "'),
        otherwise='"Its bounds include 1, a constant failure rate. "',
    )
    words = f'"Shape "&FIXED(INDEX(FitValue,1),2)&". "&{verdict}&{basis}'
    reason(book, "FitResult", ('FitProblem<>""', '"No fit: "&FitProblem'), ("FitRows>0", words))
    sheet.formula(13, 0, "FitResult", "words", 4, valign="top")
    sheet.height(13, 5 if log else 2)
    return sheet, [typed, Check("Weibull", f'IF(AND({asked},FitProblem<>""),1,0)', "FitProblem")]


def _lives(book: Book, rows: int, failures: Sequence[Value]) -> Check:
    note = (
        "The age of each item at its failure, by one failure mode, and of each item that had not failed when last "
        "seen (a suspension). Leaving the survivors out shortens every life. The two columns are separate lists, "
        "in one unit. The first 40 rows print."
    )
    sheet = begin(book, "Lives", "Lives", (18, 18, 54), note, 3)
    sheet.worksheet.set_portrait()
    columns = [
        Column("Failures", "input number", values=failures, name="LifeFailures"),
        Column("Suspensions", "input number", name="LifeSuspensions"),
    ]
    table = Table(sheet, 3, rows, columns, "Lives")
    table.freeze()
    sheet.worksheet.print_area(0, 0, table.top + min(rows, 40), 2)
    longer = f"MAX(ROWS(LifeFailures),ROWS(LifeSuspensions))>{rows}"
    inserted = f'"rows were inserted, but there is room for {rows}. Delete as many empty rows."'
    return refusal(book, "Lives", "LivesProblem", strays(table), (longer, inserted))


def _gaps(book: Book, lives: int, log: int) -> str:
    """Defines the times to fit, and `GapsWhy`. Gives a formula that says what the times from the log are."""
    workings = book.workings(_CALC)
    book.working("FitName", "The asset to fit", f'IF(FitAsset="",WorstAsset,{tidied("FitAsset")})')
    same = f"UPPER({tidied('AssetName')})=UPPER(FitName)"
    book.working("FitListed", "Its failures on the grid", f"SUM(IF({same},AssetFrequency,0))")
    book.working("FitFrom", "The window's start", "IF(ISNUMBER(LogStart),LogStart,0)")
    book.working("FitTo", "The window's end", "IF(ISNUMBER(LogEnd),LogEnd+IF(LogEnd=INT(LogEnd),1,0),99999)")
    inside = (
        f"ISNUMBER(LogDate)*(LogDate>=FitFrom)*(LogDate<FitTo)*(UPPER({tidied('LogAsset')})=UPPER(FitName))"
    )
    days = Column(
        "Day", array=f'IF(AssetCount=0,"",IF([No]>ROWS(LogDate),"",IF({inside},LogDate,"")))', name="CalcDays"
    )
    book.working("FitDated", "Its failures with a date", "COUNT(CalcDays)")
    end = "IF(ISNUMBER(LogEnd),FitTo,MAX(LogDate))"
    book.working("FitRunning", "Days since its last failure", f"IF(FitDated=0,0,{end}-MAX(CalcDays))")

    def typed(name: str) -> str:
        return f'IF([No]>ROWS({name}),"",{kept_blank(name)})'

    day = Column("Day", formula='IF([No]>FitDated,"",SMALL(CalcDays,[No]))')
    dates = workings.table("The asset's dates in order", lives + 1, [numbering(lives + 1), day]).cells("Day")
    gap = f"{replace(dates, top=dates.top + 1).local}-{replace(dates, bottom=dates.bottom - 1).local}"
    columns = [
        numbering(lives),
        Column("Gap", array=f'IF([No]>=FitDated,"",IF({gap}>0,{gap},""))', name="CalcGaps"),
        Column("Failures", array=f"IF(LivesTyped,{typed('LifeFailures')},[Gap])", name="CalcFailures"),
        Column("Running", array='IF(([No]=1)*(FitRunning>0),FitRunning,"")'),
        Column(
            "Suspensions",
            array=f"IF(LivesTyped,{typed('LifeSuspensions')},[Running])",
            name="CalcSuspensions",
        ),
    ]
    workings.table("The times to fit", lives, columns)
    workings.table("The asset's dates in the log", log, [numbering(log), days])
    text = '" failures of "&FitName&" have a date that the sheet can count with. Enter dates as dates, not as text."'
    reason(
        book,
        "GapsWhy",
        ('AND(AssetCount=0,FitAsset="")', '""'),
        ("FitListed=0", 'FitName&" is not an asset on the Strategies sheet."'),
        (
            "COUNT(LogStart,LogEnd)<COUNTA(LogStart,LogEnd)",
            '"enter the first and last day as dates, not as text."',
        ),
        ("FitDated<>FitListed", f'FitDated&" of the "&FitListed&{text}'),
        (f"FitDated>{lives}", f'FitName&" has "&FitDated&" failures, and there is room to fit {lives}."'),
        *_lone_dates(),
    )
    merged = "FitDated-1-COUNT(CalcGaps)"
    return (
        'COUNT(CalcGaps)&" times between failures of "&FitName&", in calendar days"'
        '&IF(FitRunning>0,", and "&FIXED(FitRunning,1)&" days since its last, as a suspension.",".")'
        f'&IF({merged}>0," "&({merged})&" failure(s) with the date of the one before are counted with it.","")'
        '&" This assumes one item, repaired as good as new."'
    )


def _lone_dates() -> list[tuple[str, str]]:
    """A mistyped year, which would rule the fit: a date further from the rest than a year, and than their span."""
    first, last = "MIN(LogDate)", "MAX(LogDate)"
    second, last_but_one = "SMALL(LogDate,2)", "SMALL(LogDate,COUNT(LogDate)-1)"

    def words(date: str, side: str, setting: str) -> str:
        row = f"MATCH({date},LogDate,0)+ROW(INDEX(LogDate,1,1))-1"
        advice = f"Correct it, or set {setting} on Strategies."
        return f'"the date in row "&({row})&" of Log lies far {side} the rest. {advice}"'

    return [
        ("COUNT(LogDate)<4", '""'),
        (
            f"AND(COUNT(LogEnd)=0,{last}-{last_but_one}>MAX(366,{last_but_one}-{first}))",
            words(last, "after", "Last day"),
        ),
        (
            f"AND(COUNT(LogStart)=0,MIN(CalcDays)={first},{second}-{first}>MAX(366,{last}-{second}))",
            words(first, "before", "First day"),
        ),
    ]


def _plot(book: Book, lives: int) -> Plot:
    spread = "INDEX(FitLow,4),INDEX(FitValue,4),INDEX(FitHigh,2),INDEX(FitValue,2)"
    for name, formula, empty in (
        ("Left", f"MIN(PlottedX,LN(MIN({spread})))-0.1", 0),
        ("Width", f"MAX(PlottedX,LN(MAX({spread})))+0.1-PlotLeft", 1),
        ("Foot", "MIN(PlottedY,-4.6)-0.2", -4.8),
        ("Height", "MAX(PlottedY,1.6)+0.2-PlotFoot", 6.6),
    ):
        book.working(
            f"Plot{name}", f"The probability plot: {name.lower()}", f"IF(FitRows=0,{empty},{formula})"
        )

    def x(log_time: str) -> str:
        return f"({log_time}-PlotLeft)/PlotWidth"

    def y(height: str) -> str:
        return f"({height}-PlotFoot)/PlotHeight"

    def level(percent: float) -> str:
        return y(f"{math.log(-math.log(1 - percent / 100)):.6f}")

    def drawn(formula: str, given: str = "INDEX(FitValue,1)") -> str:
        return f"IF(ISNUMBER({given}),{formula},{PARKED})"

    plot = Plot(
        book, "Probability plot, with the bounds of B10 and the scale", "Time (log scale)", "Failed", 0.1
    )
    ticks = [f"{step}/4" for step in range(5)]
    rules = [*(("0", "1", level(p), level(p)) for p in _PERCENTS), *((at, at, "0", "1") for at in ticks)]
    plot.lines(rules, {"color": LINE, "width": 0.75})
    plot.labels([(f'"{percent}%"', "0", level(percent)) for percent in _PERCENTS], "left")
    times = (f"PlotLeft+PlotWidth*{at}" for at in ticks)
    words = [f'IF(FitRows=0,"",ROUND(EXP({time}),2-INT(({time})/LN(10)))&"")' for time in times]
    plot.labels([(word, at, drawn("0")) for word, at in zip(words, ticks, strict=True)], "below")

    shape, scale = "INDEX(FitValue,1)", "LN(INDEX(FitValue,2))"
    low = f"MAX(PlotFoot,{shape}*(PlotLeft-{scale}))"
    high = f"MIN(PlotFoot+PlotHeight,{shape}*(PlotLeft+PlotWidth-{scale}))"
    start, end = (drawn(x(f"{scale}+{height}/{shape}")) for height in (low, high))
    plot.lines([(start, end, drawn(y(low)), drawn(y(high)))], {"color": SERIES[1], "width": 1.75})
    bars = []
    for row, percent in ((4, 10), (2, 63.2)):
        given = f"INDEX(FitLow,{row})"
        left, right = (drawn(x(f"LN(INDEX(Fit{side},{row}))"), given) for side in ("Low", "High"))
        bars.append((left, right, drawn(level(percent), given), drawn(level(percent), given)))
    plot.lines(bars, {"color": SERIES[1], "width": 3})
    columns = [
        Column("x", array=drawn(x("PlottedX"), "PlottedX")),
        Column("y", array=drawn(y("PlottedY"), "PlottedY")),
    ]
    table = book.workings(_CALC).table("The points of the probability plot", lives, columns)
    plot.points(table.cells("x"), table.cells("y"))
    return plot
