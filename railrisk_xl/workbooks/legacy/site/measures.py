"""The Measures sheet: one row a safety measure, with its residual risk and its ALARP verdict."""

from __future__ import annotations

from railrisk_xl.engine.alarp import Verdict
from railrisk_xl.functions.decisions.alarp import DISPROPORTION
from railrisk_xl.workbooks.legacy.book import Book
from railrisk_xl.workbooks.legacy.checks import Check
from railrisk_xl.workbooks.legacy.entries import Entries
from railrisk_xl.workbooks.legacy.formulas import (
    blames,
    cause,
    first_of,
    kept_blank,
    position,
    quoted,
    where_live,
)
from railrisk_xl.workbooks.legacy.sheet import Sheet
from railrisk_xl.workbooks.legacy.site.common import MODEL, PRINTED_ROWS, colour_categories
from railrisk_xl.workbooks.legacy.site.scoring import given, naming_the_input
from railrisk_xl.workbooks.legacy.site.spec import CORNERS, INPUTS, Appraisal, Site, field
from railrisk_xl.workbooks.legacy.table import Column, Table
from railrisk_xl.workbooks.style import FLAGGED, SHADES

CALC_MEASURES = "Calc measures"
_AFTER = tuple(f"{variable} after" for variable in INPUTS)
# The risks are typed as text, so that Excel does not turn 1/50 into a date.
_FIGURES = {
    "Risk before": ("AlarpRiskBefore", "input value", 10),
    "Risk after": ("AlarpRiskAfter", "input value", 10),
    "Cost": ("AlarpCost", "input money", 11),
    "Annual cost": ("AlarpAnnualCost", "input money", 9),
    "Years": ("AlarpYears", "input number", 6.5),
}
_RESULTS = {
    "Score now": ("CalcAlarpScoreNow", "score", 7),
    "Residual score": ("CalcAlarpScore", "score", 9),
    "Residual category": ("CalcAlarpCategory", "category", 12),
    "Benefit": ("CalcAlarpBenefit", "money", 11),
    "Present cost": ("CalcAlarpCost", "money", 11),
    "Ratio": ("CalcAlarpRatio", "score", 8),
    "Verdict": ("CalcAlarpVerdict", "category", 17),
}
_ARGUMENTS = "CalcAlarpTable,ValuePerFatality,DiscountRate,Disproportion"
_INPUTS = "ID:Years"
_TOP = 10
_LARGEST_RISK = 1000  # far above any railway's, and below the serial number of any likely date
_LEAST_PRICE = 1000
_METHOD = (
    "One row a measure, judged on its own. Risk before and after are in equivalent fatalities a year, not "
    "risk scores: on the paper's scales, FF x CS x CP. Benefit is the fall in risk times the value of "
    "preventing a fatality. Cost is paid now; the benefit and the annual cost fall at each year's end and are "
    "discounted. Ratio is the present cost over the benefit: above the factor of disproportion, the cost is "
    "grossly disproportionate. This test alone is no ALARP case: it cannot excuse an intolerable risk, or "
    "set aside the law or good practice."
)

# Each risk is the hazard's FF x CS x CP.
_EXAMPLES = (
    ("guard boards on the conductor rail", "H08", None, None, 0.25, 0.026766, 0.008922, 150000, 4000, 20),
    ("marked and lit walkways", "H17", 0.03, None, None, 0.03125, 0.009375, 420000, 10000, 25),
    ("obstacle detection on each road", "H05", 0.04, None, None, 0.000594, 0.000198, 90000, 2000, 15),
)
ILLUSTRATIVE = Appraisal(
    measures=[
        {"ID": f"M{number}", "Measure": f"Illustrative: {name}"}
        | dict(zip(("Hazard", *_AFTER, *_FIGURES), rest, strict=True))
        for number, (name, *rest) in enumerate(_EXAMPLES, 1)
    ],
    price=1_000_000,
    discount=0.035,
    source="Illustrative. The measures, costs and settings are made up, and none is from the paper. The value "
    "of preventing a fatality is a round number, not a recommendation: use the one that applies to you.",
)


def write_measures(book: Book, site: Site) -> Check:
    """Defines `AlarpMeasures`. Nothing here changes the site's score."""
    sheet = book.sheet("Measures", "Measures: residual risk and ALARP")
    entries, rows = Entries("Alarp", site.room.measures), site.appraisal.measures
    columns = [
        Column("ID", "input", 7, field(rows, "ID"), name="AlarpID"),
        Column("Measure", "input", 32, field(rows, "Measure"), name="AlarpName"),
        Column("Hazard", "input", 13, field(rows, "Hazard"), name="AlarpHazard", choices="=HazardID"),
        *(
            Column(key, "input value", 11, field(rows, key), name=f"Alarp{v}", choices=f"=Terms{v}")
            for v, key in zip(INPUTS, _AFTER, strict=True)
        ),
        *(
            Column(key, look, wide, field(rows, key), name=name)
            for key, (name, look, wide) in _FIGURES.items()
        ),
        *(
            Column(key, look, wide, formula=entries.beside(name))
            for key, (name, look, wide) in _RESULTS.items()
        ),
        entries.problem_column(_INPUTS, width=40),
    ]
    table = Table(sheet, _TOP, entries.rows, columns, "AlarpMeasures")
    sheet.worksheet.freeze_panes(0, 2)
    sheet.worksheet.repeat_rows(_TOP)
    span = table.cells("Residual category").right + 1
    sheet.note(1, _METHOD, span, lines=3)
    _settings(sheet, site.appraisal, span)
    _workings(book, entries)
    _decorate(table)
    rows_check = entries.watch(table, _INPUTS)

    small = quoted("The value of preventing a fatality is very small. Is it in the same money as the costs? ")
    warnings = (
        'IF(AlarpSettingWhy="","",AlarpSettingWhy&" ")',
        f'IF(ISNUMBER(ValuePerFatality),IF(ValuePerFatality<{_LEAST_PRICE},{small},""),"")',
        entries.limit_printing(table, "CalcAlarpUsed", PRINTED_ROWS),
    )
    sheet.formula(_TOP - 2, 0, where_live("&".join(warnings)), "alert", span)
    return Check(
        sheet.name,
        f'{rows_check.count}+IF(AlarpSettingWhy="",0,1)',
        f'IF(AlarpSettingWhy="",{rows_check.message},AlarpSettingWhy)',
    )


def _settings(sheet: Sheet, appraisal: Appraisal, span: int) -> None:
    settings = (
        (
            "Value of preventing a fatality",
            "ValuePerFatality",
            appraisal.price,
            "input money",
            "In the same money as the costs. There is no default: use the figure that applies to your railway.",
        ),
        ("Discount rate", "DiscountRate", appraisal.discount, "input percent", "A year. Empty means none."),
        (
            "Factor of disproportion",
            "Disproportion",
            appraisal.disproportion,
            "input number",
            f"1 or more, and the greater the risk the greater the factor. Empty means {DISPROPORTION:g}.",
        ),
    )
    for row, (label, name, value, look, hint) in enumerate(settings, 3):
        sheet.put(row, 0, label, "label", 2)
        sheet.setting(sheet.area(row, 2), name, value, look)
        sheet.put(row, 3, f" {hint}", "note", span - 3, valign="vcenter")
    sheet.put(6, 0, "Source of these figures", "label", 2)
    sheet.setting(sheet.area(6, 2, columns=span - 2), "AlarpSource", appraisal.source)
    sheet.height(6, 2)
    for row in (2, 7):
        sheet.worksheet.set_row(row, 4)


def _decorate(table: Table) -> None:
    sheet = table.sheet
    for first, last, hint in (
        ("Hazard", "CP after", "Optional, for the residual score. An empty cell keeps the hazard's value."),
        ("Risk before", "Risk after", "Equivalent fatalities a year"),
        ("Cost", "Years", "A saving is a negative annual cost"),
        ("Benefit", "Present cost", "Present values"),
    ):
        area = table.cells(first, last)
        sheet.put(_TOP - 1, area.left, hint, "hint", area.right - area.left + 1, align="center")
    for row in range(_TOP - 1, table.area.bottom + 1):
        sheet.height(row, 2)
    colour_categories(sheet, table.cells("Residual category"))
    for verdict, look in ((Verdict.PRACTICABLE, {**SHADES[0], "bold": True}), (Verdict.HARMFUL, FLAGGED)):
        condition = table.resolve(f"[Verdict]={quoted(verdict.value)}", _TOP + 1)
        sheet.highlight(table.cells("Verdict"), condition, look)


def _workings(book: Book, entries: Entries) -> None:
    texts = {"ID": "AlarpID", "Name": "AlarpName", "Hazard": "AlarpHazard"}
    texts |= {f"Typed {key}": f"Alarp{v}" for v, key in zip(INPUTS, _AFTER, strict=True)}
    everything = "&".join(f"[{key}]" for key in (*texts, *_FIGURES))
    results = ("Benefit", "Present cost", "Ratio", "Verdict")
    columns = [
        entries.numbering(),
        *(
            Column(key, array=entries.read(name), name=f"Calc{name}" * (key == "ID"))
            for key, name in texts.items()
        ),
        Column("Used", array=f'IFERROR({everything}<>"",TRUE)', name="CalcAlarpUsed"),
        # The function knows a measure by its number, so that a missing or repeated ID spoils no other row.
        Column("Measure", array='IF([Used],[No],"")'),
        *(
            Column(key, array=f'IF([No]>ROWS({name}),"",{kept_blank(name)})')
            for key, (name, _, _) in _FIGURES.items()
        ),
        Column("Result row", formula="IF([Used],IFERROR(MATCH([No],INDEX(CalcAlarpResults,0,1),0),1),0)"),
        *(
            Column(
                key,
                formula=f'IF([Used],{kept_blank(f"INDEX(CalcAlarpResults,[Result row],{place})")},"")',
                name=_RESULTS[key][0],
            )
            for place, key in enumerate(results, 2)
        ),
        *_residual(),
        *entries.verdict(("NOT([Used])", '""'), *_problems()),
    ]
    workings = book.workings(CALC_MEASURES)
    table = workings.table("The measures", entries.rows, columns)
    book.name("CalcAlarpTable", table.headed("Measure", "Years"))
    book.working("AlarpCount", "Measures listed", "SUM(IF(CalcAlarpUsed,1,0))")
    workings.result(
        "Their appraisal",
        "CalcAlarpResults",
        (entries.rows + 1, 1 + len(results)),
        ("AlarpCount+MIN(1,AlarpCount)", ""),
        f"RR_ALARP({_ARGUMENTS})",
    )
    book.working("AlarpWhy", "The first fault in it", f'IF(AlarpCount=0,"",RR_WHY("RR_ALARP",{_ARGUMENTS}))')
    labels = {
        "value": "Value of preventing a fatality",
        "disco": "Discount rate",
        "dispr": "Factor of disproportion",
    }
    setting = first_of(
        *(
            (f'LEFT(AlarpWhy,5)="{start}"', f'"{label}: "&{cause("AlarpWhy")}')
            for start, label in labels.items()
        )
    )
    book.working("AlarpSettingWhy", "The same, if it is in a setting", setting)


def _residual() -> list[Column]:
    """The hazard's score with the values typed in its place."""
    typed = "&".join(f"[Typed {key}]" for key in _AFTER)
    arguments = ",".join((*(f"[{key}]" for key in _AFTER), MODEL))
    score = "INDEX(CalcHazardScore,[Hazard at])"
    columns = [
        Column("Hazard at", array=f"IFERROR({position('[Hazard]', 'CalcHazardID')},0)"),
        Column("Score now", formula=f'IF([Hazard at]=0,"",IFERROR({score},""))', name="CalcAlarpScoreNow"),
        Column("Changed", array=f'IFERROR({typed}<>"",TRUE)'),
        Column("Scored", formula="AND([Changed],ISNUMBER([Score now]))"),
    ]
    for variable, key in zip(INPUTS, _AFTER, strict=True):
        present = f'IF([Scored],INDEX(CalcHazard{variable},[Hazard at],[#]),"")'
        columns.append(
            Column(f"{variable} now", formula=present, parts=[f"{variable} now {c}" for c in CORNERS])
        )
        columns += given(key, f"Alarp{variable}", variable, f"[{variable} now]")
    return [
        *columns,
        Column("Score", array=f'IF([Scored],FRA_RL({arguments}),"")', name="CalcAlarpScore"),
        Column("Why", array=f'IF([Scored],RR_WHY("FRA_RL",{arguments}),"")'),
        Column("Category", array='IF([Scored],FRA_CATEGORY([Score],Scales),"")', name="CalcAlarpCategory"),
    ]


def _problems() -> list[tuple[str, str]]:
    """What can be wrong with a row, first causes first."""
    column_and_cause = 'SUBSTITUTE(MID(AlarpWhy,FIND("(",AlarpWhy)+1,LEN(AlarpWhy)),"):",":",1)'
    too_large = f"A risk above {_LARGEST_RISK:,} equivalent fatalities a year cannot be meant. Is it a date?"
    return [
        ("ISERROR([ID]&[Name]&[Hazard])", '"The ID, the measure or the hazard is an error value."'),
        ('[ID]=""', '"Give this measure an ID."'),
        (f"{position('[ID]', 'CalcAlarpID')}<>[No]", '"An earlier measure has this ID."'),
        ('AND([Hazard]<>"",[Hazard at]=0)', '[Hazard]&" is not an ID on the Register."'),
        ('AND([Changed],[Hazard]="")', '"Choose the hazard whose FF, CS or CP this measure changes."'),
        ("AND([Changed],NOT([Scored]))", '[Hazard]&" has no score on the Register."'),
        *((f'[Why {key}]<>""', f'"{key}: "&{cause(f"[Why {key}]")}') for key in _AFTER),
        ('[Why]<>""', f'"Residual "&{naming_the_input("[Why]")}'),
        ('AlarpSettingWhy<>""', '""'),
        (blames("AlarpWhy", "measures", "[No]+1"), column_and_cause),
        (
            "ISERROR([Verdict])",
            '"A risk, a cost or the years cannot be used. Mend the other rows to see why."',
        ),
        (f"MAX(N([Risk before]),N([Risk after]))>{_LARGEST_RISK}", quoted(too_large)),
    ]
