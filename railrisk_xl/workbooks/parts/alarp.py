"""Safety measures, each with its residual risk and its ALARP verdict."""

from __future__ import annotations

from dataclasses import replace

from railrisk_xl.cells.rules import INPUTS
from railrisk_xl.functions.decisions.alarp import DISCOUNT, DISPROPORTION
from railrisk_xl.workbooks.blocks import (
    Fact,
    Input,
    InputList,
    Line,
    Note,
    Result,
    Setting,
    Settings,
    shade_table,
)
from railrisk_xl.workbooks.parts.method import MODEL
from railrisk_xl.workbooks.parts.site import category_result, rating
from railrisk_xl.workbooks.template import Page, Part

_METHOD = (
    "One row a measure, judged on its own. Risk before and after are in equivalent fatalities a year, not risk "
    "scores: on the paper's scales, FF x CS x CP. Benefit is the fall in risk times the value of preventing a "
    "fatality. Cost is paid now; the benefit and the annual cost fall at each year's end and are discounted. Ratio "
    "is the present cost over the benefit: above the factor of disproportion, the cost is grossly disproportionate. "
    "This test alone is no ALARP case: it cannot excuse an intolerable risk, or set aside the law or good practice. "
    "For a residual score, choose the hazard and type the FF, CS or CP that the measure changes."
)
_SETTINGS = Settings(
    "AlarpSettings",
    [
        Setting(
            "ValuePerFatality",
            "Value of preventing a fatality",
            look="input money",
            hint="In the same money as the costs. There is no default: use the figure that applies to your railway.",
        ),
        Setting("DiscountRate", "Discount rate", DISCOUNT, "input percent", hint="A year. Empty means none."),
        Setting(
            "Disproportion",
            "Factor of disproportion",
            DISPROPORTION,
            "input number",
            hint=f"1 or more, and the greater the risk the greater the factor. Empty means {DISPROPORTION:g}.",
        ),
        Setting("AlarpSource", "Source of these figures", span=8),
    ],
)
_MEASURES = InputList(
    "AlarpMeasures",
    "Measures",
    [
        Input("ID", width=15),
        Input("Measure", width=32, widest=48),
        Input("Hazard", width=9, choices="Hazards.ID", hint="Optional", widest=20),
        *(replace(rating(f"{name} after", name, "Empty: as now"), width=13) for name in INPUTS),
        # The risks are typed as text, so that Excel does not turn 1/50 into a date.
        Input("Risk before", "input value", 11, hint="Equivalent fatalities a year"),
        Input("Risk after", "input value", 11, hint="Equivalent fatalities a year"),
        Input("Cost", "input money", 11, hint="Paid now"),
        Input("Annual cost", "input money", 12, hint="A saving is negative"),
        Input("Years", "input number", 6.5),
        Result("Score now", "score", 10),
        Result("Residual score", "score", 14),
        category_result("Residual category"),
        Result("Benefit", "money", 11, hint="Present value"),
        Result("Present cost", "money", 12),
        Result("Ratio", "score", 8),
        Result("Verdict", "category", 23, shades="VerdictShades"),
        Result("Problem", "problem", 40),
    ],
    rows="measures",
    key=["ID"],
    ranges=["AlarpInputs"],
)

ALARP = Part(
    kind="alarp",
    name="Alarp",
    pages=[
        Page(
            "Measures",
            "Measures: residual risk and ALARP",
            [Note(_METHOD), _SETTINGS, Line("", [Fact("AlarpWarning", "alert")]), _MEASURES],
        )
    ],
    function="RR_ALARP_TABLES",
    arguments={"measures": "AlarpInputs", "settings": "AlarpSettings", "register": "RiskTree", **MODEL},
    workings=[shade_table("VerdictShades", 2)],
    room={"measures": 50},
    steps=[("Measures", "It weighs each measure's cost against the risk that it removes.")],
)
