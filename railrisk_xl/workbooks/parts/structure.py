"""A fault tree that is judged by its shape alone, since no probabilities are known."""

from __future__ import annotations

from railrisk_xl.functions.studies.structure import LISTED_CUT_SETS
from railrisk_xl.workbooks.blocks import (
    Column,
    Fact,
    Input,
    InputList,
    Line,
    Note,
    Output,
    Result,
    ResultTable,
)
from railrisk_xl.workbooks.blocks.picture import PictureStatus, picture_page
from railrisk_xl.workbooks.template import SUMMARY, Page, Part

_PROBLEM = Result("Problem", "problem", 50)
_GATES = InputList(
    "Gates",
    "Gates",
    [
        Input("Gate", width=10),
        Input("Type", width=9, choices=("AND", "OR", "2oo3")),
        Input("Inputs", width=40),
        Input("Description", width=46),
        _PROBLEM,
    ],
    "gates",
    ["Gate"],
)
_EVENTS = [
    Note(
        "No probabilities are known, so importance comes from the tree's shape. Cut-set importance is the paper's "
        "Eq. 1. Structural importance is exact: the share of the other events' states in which this event decides "
        "the outcome. The last figure counts the rows of Indices that are tied to the event. Only the events that "
        "the paper's text names have a name."
    ),
    InputList(
        "EventNames",
        "Events",
        [
            Input("Event", width=9),
            Input("Description", width=36),
            Result("Cut sets", width=10),
            Result("Cut-set importance", "precise", 13),
            Result("Structural importance", "precise", 13),
            Result("Rank", width=8),
            Result("Indices", width=9),
            _PROBLEM,
        ],
        "events",
        ["Event"],
        aliases=[("EventResults", "Indices")],
    ),
]
_CUT_SETS = [
    Note("Each set of events is enough to cause the top event, with none to spare. Shortest first."),
    Line("Minimal cut sets in all", [Fact("CutSetCount", "value")]),
    ResultTable(
        "CutSets", "Cut sets", [Column("Cut set", "text", 70), Column("Events")], LISTED_CUT_SETS + 1
    ),
]


def structure_part(title: str, note: str) -> Part:
    """`title` and `note` head the sheet Tree. `diagram` and `export` find the tree by the names Gates and Events."""
    return Part(
        kind="structure",
        name="Structure",
        pages=[
            Page(SUMMARY, "", [PictureStatus()]),
            Page("Tree", title, [Note(f"{note} List a gate's inputs with commas."), _GATES]),
            picture_page(),
            Page("Events", "Which events matter most", _EVENTS),
            Page("Cut sets", "Minimal cut sets", _CUT_SETS, portrait=True),
        ],
        function="STRUCTURE_TABLES",
        arguments={"gates": "Gates", "events": "EventNames", "indices": "Indices"},
        workings=[
            Output("Events", "events", 4, headings=["Event", "Description", "Probability", "Placeholder"]),
            Output("EventImportances", "events", 4),
            Output("TreeFigures", 1, 2),
        ],
        room={"gates": 24, "events": 24},
        steps=[
            (
                "Find what matters",
                "Tree holds the fault tree, and Picture shows it. Events ranks its causes, and Cut sets lists their "
                "combinations.",
            )
        ],
    )
