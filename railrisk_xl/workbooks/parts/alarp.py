"""Safety measures, each with its residual risk and its ALARP verdict."""

from dataclasses import replace

from railrisk_xl.cells.rules import INPUTS
from railrisk_xl.functions.decisions.alarp import DISCOUNT, DISPROPORTION
from railrisk_xl.workbooks.blocks.columns import PROBLEM, AnyColumn, Column, Input, inputs, results
from railrisk_xl.workbooks.blocks.flow import Note
from railrisk_xl.workbooks.blocks.lists import InputList
from railrisk_xl.workbooks.blocks.results import message, shade_table
from railrisk_xl.workbooks.blocks.settings import Setting, Settings
from railrisk_xl.workbooks.parts.method import MODEL
from railrisk_xl.workbooks.parts.site import category, caution_column, rating
from railrisk_xl.workbooks.template import Page, Part

_METHOD = Note("""One row a measure, judged on its own. Risk before and after are in equivalent fatalities a
    year, not risk scores: on the paper's scales, FF x CS x CP. Benefit is the fall in risk times the value of
    preventing a fatality. Cost is paid now; the benefit and the annual cost fall at each year's end and are
    discounted. Ratio is the present cost over the benefit: above the factor of disproportion, the cost is
    grossly disproportionate. This test alone is no ALARP case: it cannot excuse an intolerable risk, or set
    aside the law or good practice. For a residual score, choose the hazard and type the FF, CS or CP that the
    measure changes.""")
_VALUE = "In the same money as the costs. There is no default: use the figure that applies to your railway."
_FACTOR = f"1 or more, and the greater the risk the greater the factor. Empty means {DISPROPORTION:g}."
ALARP_SETTINGS = Settings(
    "AlarpSettings",
    Setting("ValuePerFatality", "Value of preventing a fatality", look="input money", hint=_VALUE),
    Setting("DiscountRate", "Discount rate", DISCOUNT, "input percent", hint="A year. Empty means none."),
    Setting("Disproportion", "Factor of disproportion", DISPROPORTION, "input number", hint=_FACTOR),
    Setting("AlarpSource", "Source of these figures", span=8),
)
_COLUMNS: list[AnyColumn] = [
    Input("ID", 15),
    Input("Measure", 32, widest=48),
    Input("Hazard", 9, choices="Hazards.ID", hint="Optional", widest=20),
    *(replace(rating(f"{name} after", name, "Empty: as now"), width=13) for name in INPUTS),
    # The risks are typed as text, so that Excel does not turn 1/50 into a date.
    *inputs("Risk before", "Risk after", width=11, look="input value", hint="Equivalent fatalities a year"),
    Input("Cost", hint="Paid now"),
    Input("Annual cost", hint="A saving is negative"),
    Input("Years"),
    *results("Score now", "Residual score"),
    category("Residual category"),
    Column("Benefit", 11, "money", hint="Present value"),
    Column("Present cost", 12, "money"),
    Column("Ratio"),
    Column("Verdict", 23, "category", shades="VerdictShades"),
    Column(PROBLEM, 40),
    caution_column(30),
]
_MEASURES = InputList("AlarpMeasures", _COLUMNS, "measures", "Measures", ranges=["AlarpInputs"])
_BLOCKS = [_METHOD, ALARP_SETTINGS, message("AlarpWarning"), _MEASURES]
ALARP = Part(
    kind="alarp",
    name="Alarp",
    pages=[Page("Measures", _BLOCKS, "Measures: residual risk and ALARP")],
    function="RR_ALARP_TABLES",
    takes={"measures": "AlarpInputs", "register": "RiskTree", **MODEL},
    workings=[shade_table("VerdictShades", 2)],
    room={"measures": 50},
    steps={"Measures": "It weighs each measure's cost against the risk that it removes."},
)
