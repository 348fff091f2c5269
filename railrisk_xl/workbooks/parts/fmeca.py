"""Failure modes, their components, and the risk matrix."""

from __future__ import annotations

from functools import partial

from railrisk_xl.cases import case_table
from railrisk_xl.workbooks.blocks import (
    Across,
    BarChart,
    Beside,
    Column,
    Fact,
    Input,
    InputList,
    Line,
    Note,
    Result,
    ResultTable,
    Setting,
    Settings,
    shade_table,
)
from railrisk_xl.workbooks.template import SUMMARY, Page, Part

MODES = InputList(
    "Modes",
    "Failure modes",
    [
        Input("ID", width=7, widest=20),
        Input("Component", width=22),
        Input("Failure mode", width=29),
        Input("Effect", width=22),
        Input("Rate", "input rate", 11, hint="Failures an hour"),
        Input("Severity", "input value", 13),
        Input("Detection", "input value", 10),
        Input("Action", width=22),
        Result("Occurrence"),
        Result("RPN", width=7),
        Result("Risk", width=13, shades="ClassShades"),
        Result("Problem", "problem", 40),
    ],
    rows="modes",
    key=["ID"],
    ranges=["ModeInputs"],
    call="modes",
)
MATRIX = InputList(
    "RiskMatrix",
    "Risk matrix",
    [Input("Frequency"), Across(5, shades="ClassShades")],
    rows=6,
    key=1,
    default=partial(case_table, "brake", "risk_matrix"),
)
BANDS = InputList(
    "OccurrenceBands",
    "Occurrence bands",
    [Input("Level", "input number"), Input("Name"), Input("From", "input rate")],
    rows=6,
    key=["Level"],
    default=partial(case_table, "brake", "occurrence_bands"),
)
COMPONENTS = ResultTable(
    "Components",
    "Components",
    [
        Column("Component", "text", 40),
        Column("Rate", "rate"),
        *map(Column, ("Occurrence", "Severity", "RPN")),
        Column("Risk", width=16, shades="ClassShades"),
    ],
    rows="components",
    key=["Component"],
)
FMECA = Part(
    kind="fmeca",
    name="Fmeca",
    pages=[
        Page(
            SUMMARY,
            "",
            [
                Beside(
                    [
                        Settings("SubjectSetting", [Setting("Subject", "Subject", span=5)]),
                        Line("Failure modes", [Fact("ModesResult")], lines=2),
                    ],
                    8,
                    [BarChart("ModeChart", 10, "Failure modes by RPN", "RPN", rows=14)],
                )
            ],
            widths=[*[16] * 6, 2, 60],
        ),
        Page("FMECA", "Failure modes", [Note("One row a failure mode."), MODES]),
        Page(
            "Components", "Components", [Note("Each component's rates are added."), COMPONENTS], portrait=True
        ),
        Page("Matrix", "Risk matrix", [Beside([MATRIX], 8, [BANDS])], widths=[*[16] * 6, 3, 8, 16, 16]),
    ],
    function="FMECA_TABLES",
    arguments={"modes": "ModeInputs", "matrix": "RiskMatrix", "bands": "OccurrenceBands"},
    workings=[shade_table("ClassShades", 4)],
    room={"modes": 300, "components": 100},
    steps=[("FMECA", "List the failure modes.")],
)
