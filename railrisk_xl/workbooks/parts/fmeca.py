"""Failure modes, their components, and the risk matrix."""

from __future__ import annotations

from functools import partial

from railrisk_xl.cases import case_table
from railrisk_xl.functions.studies.fmeca import CLASS_SHADES, OCCURRENCES, SEVERITIES
from railrisk_xl.workbooks.blocks import (
    Across,
    Beside,
    Block,
    Column,
    Fact,
    Input,
    InputList,
    Line,
    Note,
    Output,
    Result,
    ResultTable,
    Section,
    shade_table,
)
from railrisk_xl.workbooks.template import Page, Part

PAPER = "Appoh et al. (2021), doi:10.1007/s40864-021-00148-5"
MODES = InputList(
    "Modes",
    "Failure modes",
    [
        Input("ID", width=7, widest=20),
        Input("Component", width=22),
        Input("Failure mode", width=29),
        Input("Effect", width=22),
        Input("Rate", "input rate", 11),
        Input("Severity", "input value", 13, choices="Severities"),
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
)
_MATRIX = InputList(
    "RiskMatrix",
    "Risk matrix",
    [Input("Frequency"), Across(SEVERITIES, shades="ClassShades")],
    rows=OCCURRENCES,
    key=1,
    default=partial(case_table, "brake", "risk_matrix"),
)
_BANDS = InputList(
    "OccurrenceBands",
    "Occurrence bands",
    [Input("Level", "input number"), Input("Name"), Input("From", "input rate")],
    rows=OCCURRENCES,
    key=["Level"],
    default=partial(case_table, "brake", "occurrence_bands"),
)
_COUNTS = ResultTable(
    "MatrixCounts",
    "Failure modes in each cell of the risk matrix",
    [Column("Occurrence"), *(Column(f"Severity {n + 1}", shades="ClassShades") for n in range(SEVERITIES))],
    rows=OCCURRENCES,
    key=["Occurrence"],
)
# For the Summary.
MATRIX_COUNTS: list[Block] = [Section(_COUNTS.title), _COUNTS, Line("", [Fact("MatrixNote", "alert")])]
_MODES_NOTE = (
    "One row a failure mode. Rate is in failures an hour, and gives the occurrence level by the bands on "
    "Matrix. Severity is a heading of the risk matrix, or its level. Detection (1 to 10) is optional, but "
    "give it for every mode or none. RPN is the product of the ratings. It only orders the work: the risk "
    "class comes from the matrix, and a rare catastrophe can have a low RPN."
)
_COMPONENTS_NOTE = (
    "Each component's rates are added, and rated with the worst severity among its modes. Adding assumes "
    "that any one mode fails the component; redundancy needs a fault tree. This RPN leaves out detection."
)
_MATRIX_NOTE = (
    f"From Tables 1 and 3 of {PAPER}, after EN 50126. Replace them with your organisation's own. Levels "
    "count from 1 for the rarest and the mildest. A rate on a boundary takes the higher level."
)


def fmeca_part(components: str = "components") -> Part:
    """`components` is the capacity that sizes their table."""
    columns = [
        Column("Component", "text", 40),
        Column("Rate", "rate", 14),
        *map(Column, ("Occurrence", "Severity", "RPN")),
        Column("Risk", width=16, shades="ClassShades"),
    ]
    totals = ResultTable("Components", "Components", columns, components, key=["Component"])
    matrix = [Note(_MATRIX_NOTE), Beside([_MATRIX], 8, [_BANDS])]
    return Part(
        kind="fmeca",
        name="Fmeca",
        pages=[
            Page("FMECA", "Failure modes", [Note(_MODES_NOTE), MODES]),
            Page("Components", "Components", [Note(_COMPONENTS_NOTE), totals], portrait=True),
            Page("Matrix", "Risk matrix and occurrence bands", matrix, widths=[*[16] * 6, 3, 8, 16, 16]),
        ],
        function="FMECA_TABLES",
        arguments={"modes": "ModeInputs", "matrix": "RiskMatrix", "bands": "OccurrenceBands"},
        workings=[
            Output("ModesResult"),
            *(output for block in MATRIX_COUNTS for output in block.outputs()),
            shade_table("ClassShades", len(CLASS_SHADES)),
            Output("Severities", SEVERITIES, copied=True),
        ],
        room={"modes": 300, components: 100},
        steps=[
            ("1 Matrix", "Check the risk matrix and the occurrence bands against your organisation's own."),
            ("2 FMECA", "List the failure modes, each with its component, rate and severity."),
            (
                "3 Components",
                "Read each component's total. It can be in a worse class than any one of its modes.",
            ),
        ],
    )
