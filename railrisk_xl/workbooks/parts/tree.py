"""A fault tree with its results, its diagnosis, and its charts and picture."""

from __future__ import annotations

from dataclasses import replace

from railrisk_xl.functions.studies import tree as study
from railrisk_xl.workbooks.blocks import (
    Across,
    BarChart,
    Beside,
    Column,
    Fact,
    Headings,
    Input,
    InputList,
    Line,
    LineChart,
    Note,
    Output,
    Result,
    ResultTable,
    Setting,
    Settings,
    Stroke,
)
from railrisk_xl.workbooks.blocks.charts import FONT
from railrisk_xl.workbooks.blocks.lists import PROBLEM
from railrisk_xl.workbooks.blocks.picture import PictureStatus, picture_page
from railrisk_xl.workbooks.inputs import Room
from railrisk_xl.workbooks.style import SERIES
from railrisk_xl.workbooks.template import SUMMARY, Page, Part

CORNERS = ("Low", "Mode", "High")
PROBLEMS = Result(PROBLEM, "problem", 36)
TREE_ARGUMENTS = {"gates": "Gates", "events": "Events", "settings": "TreeSettings"}
_DESCRIPTION = Input("Description", width=52)
_DESCRIBED = [("Events", "Description"), ("Gates", "Description")]
_GATES_NOTE = (
    "One row a gate. Type is AND, OR, voting such as 2oo3, NOT, XOR, NAND, NOR or INHIBIT. Inputs are the "
    "names of gates and events, separated by commas."
)
_CUT_SETS_NOTE = (
    f"The smallest sets of events that cause the top: the {study.CUT_SET_ROWS} likeliest, at the mode. Share is of "
    "the sum over all cut sets, listed or not. With NOT or XOR, a set names only the events that must happen. "
    "A long set goes on in the rows below it."
)
_IMPORTANCE_NOTE = (
    "Ranked by the fuzzy importance index FII: how far the top's low, mode and high fall without the event. "
    "The rest are at the mode. Birnbaum is the top with the event less the top without it; Criticality and "
    "Fussell-Vesely are the share of the top that goes with it; RAW is the factor by which the top rises if it "
    "happens, and RRW that by which it falls if it cannot. Events that are TRUE or FALSE have no rank."
)


def _variables(room: Room) -> int:
    """Events and common causes. A common cause needs two events."""
    return room["events"] + room["events"] // 2


SETTINGS = Settings(
    "TreeSettings",
    [
        Setting("TreeName", study.TITLE, span=3, title="Name of the tree"),
        Setting("MissionTime", study.TIME, hint="Needed for rates, and in their unit."),
        Setting("TopGate", study.TOP, hint="Blank: the one gate that no gate uses."),
    ],
)
GATES = InputList(
    "Gates",
    "Gates",
    [
        Input("Gate", width=12, widest=28),
        Input("Type", "input value", 10, ("AND", "OR", "2oo3", "NOT", "XOR", "NAND", "NOR", "INHIBIT")),
        Input("Inputs", width=44),
        _DESCRIPTION,
        PROBLEMS,
    ],
    "gates",
    ["Gate"],
    call="problems",
)
_EVENT_COLUMNS = {
    column.heading: column
    for column in (
        Input("Event", width=12, widest=28),
        Input("Description", width=32, widest=46),
        Input("Probability", width=18),
        Input("Kind", "input value", 12, ("basic", "undeveloped")),
        Input("Rate", "input value", 12),
        Input("Test interval", "input value", 12),
        Input("CCF group", "input value", 11),
    )
}
_RESULTS = [
    Page(
        "Gate results",
        "Gate results",
        [
            Note("The exact probability of every gate."),
            ResultTable(
                "GateResults",
                "Gates",
                [
                    Column("Gate", "text", 16),
                    *(Column(corner, "probability") for corner in CORNERS),
                    Column("Description", "text", 58, quotes=_DESCRIBED),
                ],
                "gates",
                ["Gate"],
                call="gates",
                named=4,
            ),
        ],
        portrait=True,
    ),
    Page(
        "Cut sets",
        "Minimal cut sets",
        [
            Note(_CUT_SETS_NOTE),
            ResultTable(
                "CutSets",
                "Cut sets",
                [
                    Column("Cut set", "text", 60),
                    Column("Order", width=9),
                    Column("Probability", "probability", 14),
                    Column("Share", "share", 10),
                ],
                study.CUT_SET_ROWS + 1,
            ),
        ],
        portrait=True,
    ),
    Page(
        "Importance",
        "Importance",
        [
            Note(_IMPORTANCE_NOTE),
            Line("", [Fact("RankingNote", "alert")]),
            ResultTable(
                "Ranking",
                "Events",
                [
                    Column("Rank", width=7),
                    Column("Event", "text", 16),
                    Column("Description", "text", 52, quotes=_DESCRIBED[:1]),
                    *(Column(name, "probability") for name in ("FII", "Birnbaum", "Criticality")),
                    Column("Fussell-Vesely", "probability", 15),
                    *(Column(name, "ratio", 11) for name in ("RAW", "RRW")),
                ],
                lambda room: min(_variables(room), study.RANKED_ROWS),
                ["Event"],
                call="events",
            ),
        ],
    ),
]
_BARS = BarChart("EventChart", study.CHARTED_EVENTS, "The most important events", "FII", 18)
# Small probabilities are long, and Calc lets level labels run together.
_EVENT_CHART = replace(
    _BARS,
    x_axis={**_BARS.x_axis, "num_font": {**FONT, "rotation": -45}},
    plot_area={"x": 0.28, "y": 0.11, "width": 0.67, "height": 0.66},
)


def events_page(headings: tuple[str, ...], note: str) -> Page:
    """The list Events, with the headings of one of the two forms that TREE_TABLES knows."""
    columns = [_EVENT_COLUMNS.get(heading, Input(heading, "input value", 9)) for heading in headings]
    further = Across("columns", width=9)
    events = InputList(
        "Events", "Events", [*columns, further, PROBLEMS], "events", headings[:1], call="problems"
    )
    more = " For another column that the functions take, type its heading in a free shaded cell."
    return Page("Events", "Events", [Note(note + more), events])


def triple(label: str, name: str, look: str = "probability", headline: str = "") -> Line:
    """A line of Summary with a low, a mode and a high."""
    labels = [f"{headline}, {corner.lower()}" for corner in CORNERS if headline]
    return Line(label, [Fact(name, look, cells=3, headline=labels)], 2 if look == "top probability" else 1)


def membership_chart(name: str = "TopChart", curves: int = 1) -> LineChart:
    def stroke(item: int) -> Stroke:
        line = {"color": SERIES[item], "width": 2, "dash_type": "dash" if item else "solid"}
        return Stroke(line, "right" if item else "left", SERIES[item])

    return LineChart(
        name=name,
        items=curves,
        points=study.CURVE_POINTS,
        stroke=stroke,
        title="The top event's fuzzy probability",
        rows=18,
        x_axis={"name": "Probability", "min": 0, "num_format": "General"},
        y_axis={"name": "Membership", "min": 0, "max": 1, "major_unit": 0.25, "num_format": "General"},
    )


def tree_part(events: Page | None, events_checks: str = "", caution: str = "") -> Part:
    """Without a page of `events`, an earlier part calculates Events, and `events_checks` names its checks."""
    top = triple("Exact", "TopProbability", "top probability", "Top probability")
    summary = [SETTINGS, Headings(["Probability of the top", *CORNERS]), top]
    return Part(
        kind="tree" if events else "gates",
        name="Tree",
        pages=[
            Page(SUMMARY, "", summary, widths=(24, 20, 20, 20, 2, 64)),
            Page("Gates", "Gates", [Note(caution + _GATES_NOTE), GATES]),
            *([events] if events else []),
            *_RESULTS,
        ],
        function="TREE_TABLES",
        arguments=TREE_ARGUMENTS | ({"events_checks": events_checks} if events_checks else {}),
        workings=[
            Output("Importances", _variables, 8, "events"),
            Output("CurveExact", study.CURVE_STEPS + 1, 3),
            *membership_chart().outputs(),
            *_EVENT_CHART.outputs(),
        ],
        room={"events": 300, "gates": 200} | ({"columns": 2} if events else {}),
        steps=[("The tree", "List the gates on Gates, and the events under them on Events.")]
        if events
        else [],
    )


def diagnosis_part(events_checks: str = "") -> Part:
    state = Input("State", "input value", 14, ("TRUE", "FALSE"))
    evidence = Input("Node", width=18), state, Input("Note", width=56), PROBLEMS
    measures = ("Prior", "Posterior", "Ratio", "Posterior low", "Posterior high")
    columns = [
        Column("Node", "text", 16),
        Column("Description", "text", 60, quotes=_DESCRIBED),
        *(Column(name, "ratio" if name == "Ratio" else "probability", 14) for name in measures),
    ]
    known = Note(
        "What is known to have happened (TRUE) or not (FALSE), for any events and gates. To ask what lies behind "
        "an accident, give the top gate as TRUE. The results are on Diagnosis; no other sheet changes."
    )
    meaning = Note(
        "The probability of each event and gate before and after the evidence, at the mode, with bounds over the "
        "events' ranges. A high Ratio marks a likely cause. An event that is TRUE or FALSE shows 1 or 0 throughout. "
        "This is empty until something is typed on Evidence."
    )
    results = ResultTable(
        "Diagnosis", "Diagnosis", columns, lambda room: _variables(room) + room["gates"], ["Node"]
    )
    checks = {"tree_checks": "TreeChecks"} | ({"events_checks": events_checks} if events_checks else {})
    return Part(
        kind="diagnosis",
        name="Diagnosis",
        pages=[
            Page(
                "Evidence",
                "Evidence",
                [known, InputList("Evidence", "Evidence", evidence, "evidence", ["Node"])],
            ),
            Page("Diagnosis", "Diagnosis", [meaning, results]),
        ],
        function="DIAGNOSIS_TABLES",
        arguments={"evidence": "Evidence", **TREE_ARGUMENTS, **checks},
        room={"evidence": 20},
        steps=[("Diagnosis", "Say on Evidence what has happened, and read the likely causes on Diagnosis.")],
    )


def figures_part(membership: LineChart | None = None) -> Part:
    """The picture, and Summary's charts of earlier parts' results. It comes last, so that they follow the figures."""
    charts = Beside([membership or membership_chart()], 6, [_EVENT_CHART])
    return Part(
        "figures", "Figures", [Page(SUMMARY, "", [PictureStatus(), charts]), picture_page(SETTINGS.name)]
    )
