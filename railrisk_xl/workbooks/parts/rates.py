"""A fault tree over the FMECA's modes, and a block model, against a target rate."""

from railrisk_xl.functions.studies.rates import CUT_SETS, KINDS, MISSION, REPAIR_TIME, TARGET, TOP
from railrisk_xl.workbooks.blocks.columns import Column, Input, Listed, results
from railrisk_xl.workbooks.blocks.flow import Beside, Note
from railrisk_xl.workbooks.blocks.lists import InputList
from railrisk_xl.workbooks.blocks.picture import picture_page
from railrisk_xl.workbooks.blocks.results import Fact, Line, Output, ResultTable, figure, message
from railrisk_xl.workbooks.blocks.settings import Setting, Settings
from railrisk_xl.workbooks.template import Page, Part


def _tree() -> Page:
    note = Note("""The events are the FMECA's modes with their rates. They are independent, and nothing is
        repaired. A rate here is the constant rate that gives the probability over the mission time, so an AND
        gate's rate grows with that time.""")
    settings = Settings(
        "TreeSettings",
        Setting("TopGate", TOP, look="input value", choices="Gates.Gate"),
        Setting("MissionTime", MISSION, 1000, "input number", title="Mission time"),
        Setting("TargetRate", TARGET, look="input rate"),
    )
    figures = [
        figure("Minimal cut sets", "CutSetCount", "value"),
        figure("Probability over the mission", "TopProbability", "rate", "Top probability"),
        figure("Failure rate, an hour", "SystemRate", "rate", "System rate"),
    ]
    columns: Listed = ["Gate", "Type", "Inputs", "Description", *results("Probability", "Rate", look="rate")]
    blocks = [
        note,
        Beside([settings], 4, figures),
        message("TreeResult", "label"),
        InputList("Gates", columns),
    ]
    return Page("Tree", blocks, "Fault tree", [22, 13, 26, 32, 13, 13, 40])


def _events() -> Page:
    note = Note("""Nothing is typed here. On the right are the likeliest minimal cut sets: the events that
        together fail the top event.""")
    columns = "Event", "Description", "Rate", "Cut sets"
    events = ResultTable("Events", "Events", columns, "modes", ["Event"], named=3)
    figures = Column("Probability", look="rate"), Column("Share", look="percent")
    cut_sets = ResultTable("CutSets", "Minimal cut sets", ["Cut set", "Order", *figures], CUT_SETS + 1)
    widths = 8, 56, 12, 10, 3, 30, 8, 13, 9
    return Page("Events", [note, Beside([events], 6, [cut_sets])], "Events and cut sets", widths)


def _blocks() -> Page:
    note = Note("""The same unit with repair, in its steady state. Each block takes its rate from a gate of the
        tree. Every Series block is needed, and any one of the Redundant blocks. The paper gives no repair
        times, so these are illustrative. If you change the tree's shape, change this list too.""")
    gate, repair = Input("Gate", choices="Gates.Gate"), Input(REPAIR_TIME, look="input number")
    columns: Listed = [gate, Input("Kind", choices=KINDS), repair, *results("Description", "Rate")]
    blocks = [
        note,
        figure("Failure rate, an hour", "BlockRate", "rate"),
        figure("Repair rate, an hour", "BlockRepairRate", "weight"),
        figure("Unavailability", "Unavailability", "rate"),
        Line("", Fact("BlocksResult", style={"bold": True}), lines=2),
        InputList("Blocks", columns, ranges=["BlockInputs"]),
    ]
    return Page("Blocks", blocks, "Block model", [22, 14, 14, 34, 14, 46])


RATE_TREE = Part(
    kind="rates",
    name="Tree",
    pages=[_tree(), picture_page("TreeSettings"), _events(), _blocks()],
    function="FTA_RATE_TABLES",
    takes={"modes": "RatedModes", "fmeca_checks": "FmecaChecks"},
    workings=[Output("GateRates", "gates", 3)],
    room={"gates": 20, "blocks": 12},
)
