"""A panel's pairwise comparisons, in sets, with their consistency and consensus."""

from __future__ import annotations

from collections.abc import Mapping

from railrisk_xl.engine.ahp import METHODS
from railrisk_xl.functions.studies.comparisons import LIMIT, METHOD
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
    Section,
    Setting,
    Settings,
)
from railrisk_xl.workbooks.inputs import Size
from railrisk_xl.workbooks.parts.experts import EXPERTS_NOTE, answer_columns, experts_list
from railrisk_xl.workbooks.template import Page, Part

SHEETS = ("Experts", "Comparisons", "Consistency")
# What a later part takes from this one.
WEIGHED = {"weights": "PairWeights", "comparison_checks": "PairChecks"}
INCONSISTENT = Line("", [Fact("ConsistencyNote", "alert")])
_ANSWERS = ("9", "7", "5", "3", "1", "1/3", "1/5", "1/7", "1/9")
_SCALE = (
    "How much more does the first count than the second? 1 is equal, 3 a little more, 5 much more, 7 very much "
    "more and 9 overwhelmingly more; 1/3 favours the second. Pairs may be left out while the rest still link "
    "every item. Experts are pooled by their weighted geometric mean."
)
_RATIOS = (
    "A consistency ratio above the limit means that judgements contradict one another. Pooling can hide that, "
    "so each expert's own ratio is shown too. Consensus runs from 0 to 100%; 75% is high. It needs two experts, "
    'and leaves out those marked "Few pairs", whose answers alone do not link every item.'
)
_ABOVE_LIMIT = "+0>ConsistencyLimit"  # without the sum, text would count as above every number


def comparisons_part(
    compared: Mapping[str, str], sets: Size, items: Size, under: str, choices: str = "", experts: str = ""
) -> Part:
    """`compared` has the lists whose rows are compared, by argument. `items` is the room for all the sets' items.

    `under` says what to type in Under, `choices` fill the items' drop-down, and `experts` is a note on Experts.
    """
    pairs = InputList(
        "Comparisons",
        "Pairwise comparisons",
        [
            Input("Under", width=16, choices="PairSets"),
            Input("First", width=18, choices=choices or ()),
            Input("Second", width=18, choices=choices or ()),
            answer_columns(_ANSWERS, 7),
            Result("Revisit", "problem", 42),
            Result("Problem", "problem", 50),
        ],
        rows="pairs",
        short_title="Comparisons",
        key=["Under", "First", "Second"],
    )
    settings = [
        Setting("WeightMethod", METHOD, METHODS[0], choices=METHODS),
        Setting("ConsistencyLimit", LIMIT, 0.1, "input weight", title="Limit of the consistency ratio"),
    ]
    ratios = [
        Column("Under", "text", 22),
        Column("Pooled ratio", "weight", 15, flagged_if=_ABOVE_LIMIT),
        Column("Consensus", "percent"),
        Column("Experts", "weight", 13, "experts", flagged_if=_ABOVE_LIMIT),
    ]
    revisit = [
        Column("Under", "text"),
        Column("Pooled", "category"),
        Column("Why", "problem", 24),
        Column("Experts", "category", count="experts"),
    ]
    consistency = [
        Note(_RATIOS),
        Settings("PairSettings", settings),
        Section("Consistency ratios"),
        ResultTable("Consistency", "Consistency", ratios, sets, ["Under"]),
        Section("The judgement to revisit first, where a ratio is above the limit"),
        ResultTable("Revisit", "Judgements to revisit", revisit, sets, lines=3),
    ]
    panel = [Note(f"{EXPERTS_NOTE.text} {experts}".strip()), experts_list(Input("Name or role", width=48))]
    return Part(
        kind="comparisons",
        name="Pair",
        pages=[
            Page("Experts", "Experts", panel),
            Page("Comparisons", "Pairwise comparisons", [Note(f"{under} {_SCALE}"), INCONSISTENT, pairs]),
            Page("Consistency", "Consistency and consensus", consistency),
        ],
        function="COMPARISON_TABLES",
        arguments={
            "experts": "Experts",
            "comparisons": "Comparisons",
            "settings": "PairSettings",
            **compared,
        },
        workings=[
            Output("PairSets", sets, copied=True, headings=["Under"]),
            Output("PairExperts", "experts", headings=["Expert"]),
            Output("PairWeights", items, 3, headings=["Under", "Name", "Weight"]),
        ],
        room={"experts": 10, "pairs": 60},
    )
