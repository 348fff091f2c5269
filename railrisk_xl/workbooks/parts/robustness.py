"""What drives a site's score, and the hazards whose category could change."""

from __future__ import annotations

from railrisk_xl.functions.decisions.robustness import DEFAULT_FACTOR
from railrisk_xl.workbooks.blocks import (
    Column,
    Fact,
    Line,
    LineChart,
    Note,
    Output,
    ResultTable,
    Section,
    Setting,
    Settings,
    Stroke,
)
from railrisk_xl.workbooks.parts.method import MODEL
from railrisk_xl.workbooks.parts.site import GROUP_NAMES, HAZARD_NAMES, category_column
from railrisk_xl.workbooks.style import GREY, SERIES
from railrisk_xl.workbooks.template import Page, Part

_BARS = 10
_MOST_FLIPS = 500
_METHOD = (
    "One input at a time moves all the way from its value divided by the factor to its value times the factor, "
    "while the others stay as they are, and the scores are calculated again. The inputs are each hazard's FF, CS "
    "and CP, and each group's weight. Every corner of a range or a term moves, a probability stops at 1, and the "
    "weights are normalised again. Inputs that are wrong together can move a score further."
)
_FACTOR = Setting(
    "RobustnessFactor",
    "Factor",
    DEFAULT_FACTOR,
    "input number",
    hint=f"From 1 to 1,000. Empty means {DEFAULT_FACTOR:g}: from half to double.",
    title="Factor for robustness",
)
_SCORES = [
    Column("Score", "score"),
    category_column(),
    Column("Lowest", "score"),
    category_column("Lowest category"),
    Column("Highest", "score"),
    category_column("Highest category"),
]
_CHART = LineChart(
    name="TornadoChart",
    title="The site's score when one input moves",
    items=2 * _BARS,  # each bar's fall, then its rise
    points=2,
    stroke=lambda line: Stroke({"color": SERIES[line % 2], "width": 12}, ("left", "right")[line % 2]),
    rows=19,
    x_axis={"name": "Change in the site's score", "num_format": "+0.0##;-0.0##;0"},
    y_axis={"min": 0, "max": 1, "label_position": "none", "major_tick_mark": "none", "line": {"color": GREY}},
    plot_area={"x": 0.17, "y": 0.11, "width": 0.7, "height": 0.75},
)
_TORNADO = ResultTable(
    "Tornado",
    "What drives the site's score",
    [
        Column("ID", "text"),
        Column("Name", "text", quotes=[HAZARD_NAMES, GROUP_NAMES]),
        Column("Input"),
        *_SCORES,
        Column("Swing", "score"),
    ],
    _BARS,
)
_FLIPS = ResultTable(
    "CouldFlip",
    "Hazards whose category could change",
    [
        Column("ID", "text"),
        Column("Hazard", "text", quotes=[HAZARD_NAMES]),
        Column("Driver"),
        *_SCORES,
        Column("Could turn", flagged_if='="Not tested"'),
    ],
    lambda room: min(_MOST_FLIPS, room["hazards"]),
)

ROBUSTNESS = Part(
    kind="robustness",
    name="Robustness",
    pages=[
        Page(
            "Robustness",
            "Would the result survive other inputs?",
            [
                Note(_METHOD),
                Settings("RobustnessSetting", [_FACTOR]),
                Section(_TORNADO.title),
                Line("", [Fact("TornadoStatus", "note")], lines=2),
                Line("", [Fact("TornadoWarning", "alert")], lines=2),
                _CHART,
                _TORNADO,
                Section(_FLIPS.title),
                Line("", [Fact("FlipStatus", "note")], lines=2),
                Line("", [Fact("FlipWarning", "alert")]),
                _FLIPS,
            ],
            widths=(12, 42, 10, 8, 13, 8, 16, 8, 16, 12),
            portrait=True,
        )
    ],
    function="FRA_ROBUSTNESS_TABLES",
    arguments={
        "register": "RiskTree",
        "weights": "TreeWeights",
        "settings": "RobustnessSetting",
        "hazards": HAZARD_NAMES[0],
        "groups": GROUP_NAMES[0],
        "method_checks": "MethodChecks",
        "site_checks": "SiteChecks",
        **MODEL,
    },
    workings=[Output("FlipCounts", columns=4)],  # listed, changing, turning worse, and not tested
    steps=[("Robustness", "It shows what drives the score, and which hazards could change category.")],
)
