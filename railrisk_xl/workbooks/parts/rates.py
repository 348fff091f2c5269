"""A fault tree over the FMECA's modes, and a block model, against a target rate."""

from __future__ import annotations

from railrisk_xl.functions.studies.rates import CUT_SETS, KINDS, MISSION, REPAIR_TIME, TARGET, TOP
from railrisk_xl.workbooks.blocks import (
    Beside,
    Column,
    Fact,
    Input,
    InputList,
    Line,
    Note,
    Output,
    Result,
    ResultTable,
    Setting,
    Settings,
)
from railrisk_xl.workbooks.blocks.picture import picture_page
from railrisk_xl.workbooks.template import Page, Part

_BOLD = {"bold": True}
_SETTINGS = Settings(
    "TreeSettings",
    [
        Setting("TopGate", TOP, look="input value", choices="Gates.Gate"),
        Setting("MissionTime", MISSION, 1000, "input number", title="Mission time"),
        Setting("TargetRate", TARGET, look="input rate"),
    ],
)
_GATES = InputList(
    "Gates",
    "Gates",
    [
        *map(Input, ("Gate", "Type", "Inputs", "Description")),
        Result("Probability", "rate"),
        Result("Rate", "rate"),
        Result("Problem", "problem"),
    ],
    rows="gates",
    key=["Gate"],
)
_TREE_RESULTS = [
    Line("Minimal cut sets", [Fact("CutSetCount", "value", 1, style=_BOLD)]),
    Line(
        "Probability over the mission",
        [Fact("TopProbability", "rate", 1, headline=["Top probability"], style=_BOLD)],
    ),
    Line("Failure rate, an hour", [Fact("SystemRate", "rate", 1, headline=["System rate"], style=_BOLD)]),
]
_EVENT_COLUMNS = [
    Column("Event", "text"),
    Column("Description", "text"),
    Column("Rate", "rate"),
    Column("Cut sets"),
]
_EVENTS = ResultTable("Events", "Events", _EVENT_COLUMNS, "modes", ["Event"], named=3)
_CUT_SETS = ResultTable(
    "CutSets",
    "Minimal cut sets",
    [Column("Cut set", "text"), Column("Order"), Column("Probability", "rate"), Column("Share", "percent")],
    rows=CUT_SETS + 1,
)
_TREE_NOTE = (
    "The events are the FMECA's modes with their rates. They are independent, and nothing is repaired. A rate "
    "here is the constant rate that gives the probability over the mission time, so an AND gate's rate grows "
    "with that time."
)
_EVENTS_NOTE = (
    "Nothing is typed here. On the right are the likeliest minimal cut sets: the events that together "
    "fail the top event."
)
_BLOCKS = InputList(
    "Blocks",
    "Blocks",
    [
        Input("Gate", choices="Gates.Gate"),
        Input("Kind", choices=KINDS),
        Input(REPAIR_TIME, "input number"),
        Result("Description", "text"),
        Result("Rate", "rate"),
        Result("Problem", "problem"),
    ],
    rows="blocks",
    key=["Gate"],
    ranges=["BlockInputs"],
)
_BLOCKS_NOTE = (
    "The same unit with repair, in its steady state. Each block takes its rate from a gate of the tree. Every "
    "Series block is needed, and any one of the Redundant blocks. The paper gives no repair times, so these "
    "are illustrative. If you change the tree's shape, change this list too."
)
_TREE = [
    Note(_TREE_NOTE),
    Beside([_SETTINGS], 4, _TREE_RESULTS),
    Line("", [Fact("TreeResult", "label")]),
    _GATES,
]
_BLOCK_MODEL = [
    Note(_BLOCKS_NOTE),
    Line("Failure rate, an hour", [Fact("BlockRate", "rate", 1, style=_BOLD)]),
    Line("Repair rate, an hour", [Fact("BlockRepairRate", "weight", 1, style=_BOLD)]),
    Line("Unavailability", [Fact("Unavailability", "rate", 1, style=_BOLD)]),
    Line("", [Fact("BlocksResult", "words", style=_BOLD)], lines=2),
    _BLOCKS,
]
_LISTED = [Note(_EVENTS_NOTE), Beside([_EVENTS], 6, [_CUT_SETS])]
RATE_TREE = Part(
    kind="rates",
    name="Tree",
    pages=[
        Page("Tree", "Fault tree", _TREE, [22, 13, 26, 32, 13, 13, 40]),
        picture_page("TreeSettings"),
        Page("Events", "Events and cut sets", _LISTED, [8, 56, 12, 10, 3, 30, 8, 13, 9]),
        Page("Blocks", "Block model", _BLOCK_MODEL, [22, 14, 14, 34, 14, 46]),
    ],
    function="FTA_RATE_TABLES",
    arguments={
        "gates": "Gates",
        "settings": "TreeSettings",
        "modes": "RatedModes",
        "blocks": "BlockInputs",
        "fmeca_checks": "FmecaChecks",
    },
    workings=[Output("GateRates", "gates", 3)],
    room={"gates": 20, "blocks": 12},
)
