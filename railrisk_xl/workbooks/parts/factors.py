"""SHEL factors with their scenario and experts, and the measures and levels that follow their tree."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

from railrisk_xl.cases import case_table
from railrisk_xl.functions.studies.factors import USES
from railrisk_xl.workbooks.blocks import (
    BarChart,
    Beside,
    Column,
    Fact,
    Input,
    InputList,
    Line,
    Note,
    ResultTable,
    Section,
    Setting,
    Settings,
)
from railrisk_xl.workbooks.parts.experts import EXPERTS_NOTE, answer_columns, experts_list
from railrisk_xl.workbooks.parts.tree import PROBLEMS, TREE_ARGUMENTS, triple
from railrisk_xl.workbooks.template import SUMMARY, Page, Part

# The documented name Stages leaves the notes out, so they are a range of their own.
_STAGES = InputList(
    "Stages",
    "Scenario",
    [
        Input("Stage", width=30),
        Input("Takes place", "input value", 13, ("yes", "no")),
        PROBLEMS,
        Input("Note", width=46),
    ],
    "stages",
    ["Stage"],
    ranges=["Stages", "StageNotes"],
)
_FACTORS = InputList(
    "Factors",
    "Factors",
    [
        Input("Event", width=7, widest=20),
        Input("Description", width=49),
        Input("Stage", width=22, choices="Stages.Stage"),
        Input("Interface", width=9, choices=("L-L", "L-S", "L-E", "L-H")),
        Input("Role", width=8, choices=("Cause", "Barrier")),
        Input("Use", "input value", 8, USES),
        Input("Figure", width=19),
        answer_columns("Terms.Code", 6),
        replace(PROBLEMS, width=30),
    ],
    "events",
    ["Event"],
)
_TERMS = InputList(
    "Terms",
    "Terms",
    [Input("Term", width=14), Input("Code", width=16), *(Input(c, "input number", 11) for c in "abcd")],
    "terms",
    ["Term"],
    default=partial(case_table, "wagon", "likelihood_scale"),
)
_LEVELS = InputList(
    "Levels",
    "Levels",
    [Input("Level"), Input("Name"), Input("From", "input number", 11), Input("To", "input number", 11)],
    "levels",
    ["Level"],
    default=partial(case_table, "wagon", "levels"),
)
_MEASURES = InputList(
    "Measures",
    "Measures",
    [
        Input("Event", width=9, choices="Factors.Event"),
        Input("Probability after", width=22),
        Input("Measure", width=62),
        PROBLEMS,
    ],
    "measures",
    ["Event"],
)
_EVENTS = ResultTable(
    "Events",
    "Events",
    [
        Column("Event", "text", 8),
        Column("Description", "text", 62, quotes=[("Factors", "Description")]),
        Column("Stage", "text", 23),
        *(Column(heading, width=10) for heading in ("Interface", "Role")),
        Column("Probability", "probability", 20),
        *(Column(heading, width=8) for heading in ("Spread", "Use")),
    ],
    "events",
    ["Event"],
)
_SCENARIO_NOTE = Note(
    "Switch each stage of the work on or off. It starts as the paper's scenario: steel coil, loaded on an "
    "industrial siding. In a stage that is off, a cause cannot happen and a barrier has failed, so dropping "
    "an inspection never lowers the risk. The four stages that start off have no published figures: switching "
    "one on brings in illustrative terms from Factors."
)
_FACTORS_NOTE = Note(
    "The SHEL factors. Interfaces are between people and other people (L-L), software (L-S), the environment "
    "(L-E) and hardware (L-H). Use says whether the Figure or the experts' terms give the probability. The "
    "figures are the paper's Table 5. The roles are our reading, and the terms supplied are illustrative: the "
    "experts' own were not published."
)
_POOLING_NOTE = Note(
    "Terms on Factors are pooled by these weights (Table 2), on the scale of the sheet Scales. The paper does not "
    "say how a pooled score becomes a probability. Here its centroid goes through Onisawa's conversion, and is then "
    "widened by the spread."
)
_EVENTS_NOTE = Note(
    "What the tree is given in this scenario. Nothing is typed here: change Factors or Scenario. In a stage "
    "that is off, a cause is FALSE and a barrier is TRUE, which means failed."
)
_MEASURES_NOTE = Note(
    "What if? Name a factor, and give its probability once a measure is in place: a number, a range or a "
    "triangle, such as X51 and 0.01; 0.02; 0.03. Summary sets the top with all these measures beside the top "
    "without them. No other sheet changes."
)
_SHEL_NOTE = Note(
    "The factors' fuzzy importance indices (FII), added up. They show where to look, and are not probabilities."
)
_SCALES_NOTE = Note(
    "The terms that the experts choose from on Factors, and the levels of the top's probability."
)


def _shares(by: str) -> Beside:
    rows = f"{by.lower()}s"
    columns = [Column(by, "text"), Column("Total", "probability"), Column("Share", "share")]
    chart = BarChart(
        f"{by}Chart", rows, f"Share of importance by {by.lower()}", "Share", lambda r: r[rows] + 2, 0.3
    )
    table = ResultTable(f"By{by}", f"Importance by {by.lower()}", columns, rows)
    return Beside([table], 5, [replace(chart, x_axis={**chart.x_axis, "num_format": "0%"})])


FACTORS = Part(
    kind="factors",
    name="Factor",
    pages=[
        Page("Scenario", "Scenario", [_SCENARIO_NOTE, _STAGES]),
        Page("Factors", "Factors", [_FACTORS_NOTE, _FACTORS]),
        Page(
            "Experts",
            "Experts",
            [
                _POOLING_NOTE,
                EXPERTS_NOTE,
                Settings("PoolingSettings", [Setting("Spread", "Spread", "12%")]),
                experts_list(Input("Role", width=36)),
            ],
        ),
        Page(
            "Scales",
            "Terms and levels",
            [_SCALES_NOTE, Section("Terms, as scores from 0 to 1 (Table 4)"), _TERMS],
            portrait=True,
        ),
        Page("Events", "Events", [_EVENTS_NOTE, _EVENTS]),
    ],
    function="FACTOR_TABLES",
    arguments={
        "factors": "Factors",
        "stages": "Stages",
        "notes": "StageNotes",
        "experts": "Experts",
        "terms": "Terms",
        "settings": "PoolingSettings",
    },
    room={"events": 70, "stages": 14, "experts": 6, "terms": 9},
    steps=[("The scenario", "Choose the stages on Scenario, and the probabilities on Factors.")],
)
SCENARIO = Part(
    kind="scenario",
    name="Scenario",
    pages=[
        Page(
            SUMMARY,
            "",
            [
                triple("With the measures", "TopAfter", headline="Top with the measures"),
                Line(
                    "Level",
                    [
                        Fact(
                            "TopLevel",
                            span=1,
                            style={"bold": True, "align": "center"},
                            headline=["Top level"],
                        ),
                        Fact("LevelWords"),
                    ],
                ),
                Line("Scenario", [Fact("ScenarioWords")]),
            ],
        ),
        Page("Scales", "", [Section("Levels of probability (Table 3)"), _LEVELS]),
        Page("Measures", "Measures", [_MEASURES_NOTE, _MEASURES]),
        Page(
            "SHEL",
            "Importance by stage and by interface",
            [_SHEL_NOTE, _shares("Stage"), _shares("Interface")],
            widths=(28, 12, 10, 2, 92),
        ),
    ],
    function="SCENARIO_TABLES",
    arguments={
        **TREE_ARGUMENTS,
        "measures": "Measures",
        "levels": "Levels",
        "events_checks": "FactorChecks",
        "tree_checks": "TreeChecks",
    },
    room={"measures": 15, "levels": 7, "interfaces": 10},
    steps=[("Measures", "Try improvements on Measures. The top with them stands above.")],
)
