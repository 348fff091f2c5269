"""A fault tree that is judged by its shape alone, since no probabilities are known."""

from railrisk_xl.functions.studies.structure import LISTED_CUT_SETS
from railrisk_xl.workbooks.blocks.columns import Column, Input, Listed, results
from railrisk_xl.workbooks.blocks.flow import Note
from railrisk_xl.workbooks.blocks.lists import InputList
from railrisk_xl.workbooks.blocks.picture import PictureStatus, picture_page
from railrisk_xl.workbooks.blocks.results import Fact, Line, Output, ResultTable
from railrisk_xl.workbooks.template import SUMMARY, Page, Part

_EVENTS_NOTE = Note("""No probabilities are known, so importance comes from the tree's shape. Cut-set importance
    is the paper's Eq. 1. Structural importance is exact: the share of the other events' states in which this
    event decides the outcome. The last figure counts the rows of Indices that are tied to the event. Only the
    events that the paper's text names have a name.""")
_CUT_SETS = [
    Note("Each set of events is enough to cause the top event, with none to spare. Shortest first."),
    Line("Minimal cut sets in all", Fact("CutSetCount", "value")),
    ResultTable("CutSets", "Cut sets", [Column("Cut set", 70), "Events"], LISTED_CUT_SETS + 1),
]
_STEP = """Tree holds the fault tree, and Picture shows it. Events ranks its causes, and Cut sets lists their
    combinations."""


def structure_part(title: str, note: str) -> Part:
    """`title` and `note` head the sheet Tree. `diagram` and `export` find the tree by the names Gates and Events."""
    gates = "Gate", Input("Type", 9, choices=("AND", "OR", "2oo3")), "Inputs", Input("Description", 46)
    importances = results("Cut-set importance", "Structural importance", width=13, look="precise")
    figures = Column("Cut sets"), *importances, *results("Rank", "Indices")
    columns: Listed = [Input("Event", 9), Input("Description", 36), *figures]
    events = InputList("EventNames", columns, "events", "Events", aliases=[("EventResults", "Indices")])
    return Part(
        kind="structure",
        name="Structure",
        pages=[
            Page(SUMMARY, [PictureStatus()]),
            Page(
                "Tree", [Note(f"{note} List a gate's inputs with commas."), InputList("Gates", gates)], title
            ),
            picture_page(),
            Page("Events", [_EVENTS_NOTE, events], "Which events matter most"),
            Page("Cut sets", _CUT_SETS, "Minimal cut sets", portrait=True),
        ],
        function="STRUCTURE_TABLES",
        takes={"events": "EventNames", "indices": "Indices"},
        workings=[
            Output("Events", "events", 4, headings=["Event", "Description", "Probability", "Placeholder"]),
            Output("EventImportances", "events", 4),
            Output("TreeFigures", 1, 2),
        ],
        room={"gates": 24, "events": 24},
        steps={"Find what matters": _STEP},
    )
