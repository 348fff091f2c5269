"""A fault tree with its results, its diagnosis, and its charts and picture."""

from dataclasses import replace

from railrisk_xl.functions.studies import tree as study
from railrisk_xl.workbooks.blocks.charts import FONT, BarChart, LineChart, Stroke
from railrisk_xl.workbooks.blocks.columns import Across, Column, Input, Shown, inputs, results
from railrisk_xl.workbooks.blocks.flow import Beside, Headings, Note
from railrisk_xl.workbooks.blocks.lists import InputList
from railrisk_xl.workbooks.blocks.picture import PictureStatus, picture_page
from railrisk_xl.workbooks.blocks.results import Fact, Line, Output, ResultTable, message
from railrisk_xl.workbooks.blocks.settings import Setting, Settings
from railrisk_xl.workbooks.inputs import Room
from railrisk_xl.workbooks.style import SERIES
from railrisk_xl.workbooks.template import SUMMARY, Page, Part

CORNERS = ("Low", "Mode", "High")
TREE_ARGUMENTS = {"gates": "Gates", "events": "Events", "settings": "TreeSettings"}
DESCRIPTION = Column("Description", quotes=[("Events", "Description"), ("Gates", "Description")])
_SETTINGS = Settings(
    "TreeSettings",
    Setting("TreeName", study.TITLE, span=3, title="Name of the tree"),
    Setting("MissionTime", study.TIME, hint="In the unit of the rates. Blank: the long run."),
    Setting("TopGate", study.TOP, hint="Blank: the one gate that no gate uses."),
)
_EVENT_COLUMNS = [
    Input("Event", widest=28),
    Input("Description", 32, widest=46),
    Input("Probability", 18),
    Input("Kind", 12, "input value", ("basic", "undeveloped")),
    *inputs("Rate", "Test interval", "CCF group"),
    *inputs("Frequency", "CCF factors", width=11, look="input value"),
    Input("CCF model", 7, "input value", ("beta", "mgl", "alpha")),
    *inputs("Spread", "MTTR", "Beta", "First test", "Error factor", "Shared", width=7.5, look="input value"),
]
_BARS = BarChart("EventChart", "The most important events", "FII", study.CHARTED_EVENTS, 18)
# Small probabilities are long, and Calc lets level labels run together.
_SLANTED = {**_BARS.x_axis, "num_font": {**FONT, "rotation": -45}}
_EVENT_CHART = replace(
    _BARS, x_axis=_SLANTED, plot_area={"x": 0.28, "y": 0.11, "width": 0.67, "height": 0.66}
)


def room_for_variables(room: Room) -> int:
    """Events and common causes. A common cause needs two events."""
    return room["events"] + room["events"] // 2


def gates_page(caution: str, *beside: Column) -> Page:
    """The list Gates, with any results `beside` each."""
    note = Note(f"""{caution} One row a gate. Type is AND, OR, voting such as 2oo3, NOT, XOR, NAND, NOR or
        INHIBIT. Inputs are the names of gates and events, separated by commas.""")
    kind = Input("Type", 10, "input value", ("AND", "OR", "2oo3", "NOT", "XOR", "NAND", "NOR", "INHIBIT"))
    columns = Input("Gate", widest=28), kind, "Inputs", Input("Description", 52)
    return Page("Gates", [note, InputList("Gates", [*columns, *beside], problem=36, call="problems")])


def events_page(headings: tuple[str, ...], note: str) -> Page:
    """The list Events, with the headings of one of the two forms that TREE_TABLES knows."""
    known = {column.heading: column for column in _EVENT_COLUMNS}
    columns = (known.get(heading, Input(heading, 9, "input value")) for heading in headings)
    events = InputList("Events", [*columns, Across("columns", 9)], problem=36, call="problems")
    more = "For another column that the functions take, type its heading in a free shaded cell."
    return Page("Events", [Note(f"{note} {more}"), events])


def _why_none() -> Line:
    return message("ProbabilityWords", "note")


def _gate_results() -> Page:
    columns: Shown = ["Gate", *results(*CORNERS, look="probability"), DESCRIPTION]
    table = ResultTable("GateResults", "Gates", columns, "gates", ["Gate"], call="gates", named=4)
    return Page(
        "Gate results", [Note("The exact probability of every gate."), _why_none(), table], portrait=True
    )


def _cut_sets() -> Page:
    note = Note(f"""The smallest sets of events that cause the top: the {study.CUT_SET_ROWS} likeliest, at the
        mode. Share is of the sum over all cut sets, listed or not. With NOT or XOR, a set names only the events
        that must happen. A long set goes on in the rows below it.""")
    table = ResultTable(
        "CutSets", "Cut sets", ["Cut set", "Order", "Probability", "Share"], study.CUT_SET_ROWS + 1
    )
    return Page("Cut sets", [note, table], "Minimal cut sets", portrait=True)


def _importance() -> Page:
    note = Note("""Ranked by the fuzzy importance index FII: how far the top's low, mode and high fall without
        the event. The rest are at the mode. Birnbaum is the top with the event less the top without it;
        Criticality and Fussell-Vesely are the share of the top that goes with it; RAW is the factor by which
        the top rises if it happens, and RRW that by which it falls if it cannot. Events that are TRUE or FALSE
        have no rank.""")
    named = "Rank", "Event", Column("Description", 52, quotes=[("Events", "Description")])
    measures = "FII", "Birnbaum", "Criticality", Column("Fussell-Vesely", 15, "probability")
    columns: Shown = [*named, *measures, *results("RAW", "RRW", width=11, look="ratio")]
    table = ResultTable(
        "Ranking",
        "Events",
        columns,
        lambda r: min(room_for_variables(r), study.RANKED_ROWS),
        ["Event"],
        "events",
    )
    return Page("Importance", [note, message("RankingNote"), _why_none(), table])


def triple(label: str, name: str, look: str = "probability", title: str = "") -> Line:
    """A line of Summary with a low, a mode and a high. With a `title` they are headlines."""
    labels = [f"{title}, {corner.lower()}" for corner in CORNERS if title]
    return Line(
        label, Fact(name, look, cells=3, headline=labels), lines=2 if look == "top probability" else 1
    )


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


def tree_part(events: Page | None, caution: str = "") -> Part:
    """Without a page of `events`, it must be joined to the `events_checks` of the part that calculates them."""
    top = triple("Exact", "TopProbability", "top probability", "Top probability")
    blocks = [_SETTINGS, Headings(["Probability of the top", *CORNERS]), top, _why_none()]
    pages = [Page(SUMMARY, blocks, widths=(24, 20, 20, 20, 2, 64)), gates_page(caution)]
    pages += *filter(None, [events]), _gate_results(), _cut_sets(), _importance()
    workings = [
        Output("Importances", room_for_variables, 8, "events"),
        Output("CurveExact", study.CURVE_STEPS + 1, 3),
    ]
    workings += *membership_chart().outputs(), *_EVENT_CHART.outputs()
    room = {"events": 300, "gates": 200}
    part = Part("gates", "Tree", pages, "TREE_TABLES", TREE_ARGUMENTS, workings, room)
    steps = {"The tree": "List the gates on Gates, and the events under them on Events."}
    return replace(part, kind="tree", room=room | {"columns": 2}, steps=steps) if events else part


def _evidence() -> Page:
    note = Note("""What is known to have happened (TRUE) or not (FALSE), for any events and gates. To ask what
        lies behind an accident, give the top gate as TRUE. The results are on Diagnosis; no other sheet
        changes.""")
    columns = Input("Node", 18), Input("State", 14, "input value", ("TRUE", "FALSE")), Input("Note", 56)
    return Page("Evidence", [note, InputList("Evidence", columns, problem=36)])


def _diagnosis() -> Page:
    note = Note("""The probability of each event and gate before and after the evidence, at the mode, with
        bounds over the events' ranges. A high Ratio marks a likely cause. An event that is TRUE or FALSE shows
        1 or 0 throughout. This is empty until something is typed on Evidence.""")
    measures = results("Prior", "Posterior", "Posterior low", "Posterior high", width=14, look="probability")
    columns: Shown = ["Node", DESCRIPTION, *measures[:2], Column("Ratio", 14, "ratio"), *measures[2:]]
    table = ResultTable(
        "Diagnosis", "Diagnosis", columns, lambda r: room_for_variables(r) + r["gates"], ["Node"]
    )
    return Page("Diagnosis", [note, table])


DIAGNOSIS = Part(
    kind="diagnosis",
    name="Diagnosis",
    pages=[_evidence(), _diagnosis()],
    function="DIAGNOSIS_TABLES",
    takes={**TREE_ARGUMENTS, "tree_checks": "TreeChecks"},
    room={"evidence": 20},
    steps={"Diagnosis": "Say on Evidence what has happened, and read the likely causes on Diagnosis."},
)


def figures_part(membership: LineChart | None = None) -> Part:
    """The picture, and Summary's charts of earlier parts' results. It comes last, so that they follow the figures."""
    summary = Page(SUMMARY, [PictureStatus(), Beside([membership or membership_chart()], 6, [_EVENT_CHART])])
    return Part("figures", "Figures", [summary, picture_page(_SETTINGS.name)])
