"""A fault tree judged by its shape alone, and the indices that cover its events."""

from collections import Counter
from typing import Any

from railrisk_xl.cells.values import key_of, listing, text_of
from railrisk_xl.engine.ranking import ranks
from railrisk_xl.functions.catalogue import Example, listed
from railrisk_xl.functions.ffta.cutsets import FFTA_COUNT, FFTA_CUTSETS, FFTA_STRUCTURE
from railrisk_xl.functions.ffta.shared import EXAMPLE_GATES
from railrisk_xl.functions.ffta.top import FFTA_TOP
from railrisk_xl.functions.studies.calling import PLACES, study_function
from railrisk_xl.functions.studies.study import Study

LISTED_CUT_SETS = 40
_MEASURES = ("Cut sets", "Cut-set importance", "Structural importance")


@study_function(
    listed("gates", "Table of Gate, Type, Inputs."),
    listed("events", "Table of Event, Description: every event of the tree."),
    listed("indices", "Table with a column Event, whose rows are counted for each event."),
    PLACES,
    example=Example(
        ("CutSets", EXAMPLE_GATES, [["Event"], ["A"], ["B"], ["C"]]),
        [["Cut set", "Events"], ["A, B", 2], ["A, C", 2]],
    ),
)
def STRUCTURE_TABLES(study: Study) -> None:
    """The results of a fault tree without probabilities: "events results", EventImportances, CutSets and CutSetCount.

    The table Events gives each event a half, marked as a placeholder, so that the tree can be drawn and exported.
    TreeFigures has the number of cut sets, and the top's probability with those halves.
    """
    gates = study.list("gates", "Tree", ("Gate", "Type", "Inputs"))
    events = study.list("events", "Events", ("Event", "Description"), (*_MEASURES, "Rank", "Indices"))
    indices = study.list("indices", "Indices", ["Event"], borrowed=True)
    rows, tree = events.index("Event", "an event"), gates.grid("Gate", "Type", "Inputs")
    found: dict[str, Any] = {}
    if gates.sound:
        with gates.blaming(tree):
            found = {key_of(row[0]): row for row in FFTA_STRUCTURE(tree)[1:]}
    for key, row in rows.items():
        if found and key not in found:
            events.flag(row, "no gate has this event as an input.", "Event")
    if unlisted := [text_of(row[0]) for key, row in found.items() if key not in rows]:
        events.flag(None, f"the tree uses {listing(unlisted)}: list each, or mend the tree.")
    used = {row: found[key] for key, row in rows.items() if key in found}
    events.beside_each(_MEASURES, {row: result[1:] for row, result in used.items()})
    events.beside("Rank", dict(zip(used, ranks([round(r[3], 12) for r in used.values()]), strict=True)))
    tied = Counter(map(key_of, indices.column("Event")[indices.header + 1 :]))
    events.beside("Indices", {row: tied[key_of(result[0])] for row, result in used.items()})
    study.table("EventImportances", [["Event", *_MEASURES], *used.values()], always=True)
    named = (
        [events.text(row, "Event"), events.text(row, "Description"), 0.5, "yes"] for row in rows.values()
    )
    halves: list[Any] = [["Event", "Description", "Probability", "Placeholder"], *named]
    study.table("Events", halves, always=True)
    if not found:
        return
    study.fact("CutSetCount", count := FFTA_COUNT(tree), always=True)
    cut_sets = [row[:2] for row in FFTA_CUTSETS(tree, None, None, LISTED_CUT_SETS)[1:]]
    study.table("CutSets", [["Cut set", "Events"], *cut_sets], always=True)
    if not study.withheld:
        study.table("TreeFigures", [["Cut sets", "Top at a half"], [count, FFTA_TOP(tree, halves)[0][1]]])
