"""A panel's pairwise comparisons, in sets, with their consistency and consensus."""

from collections.abc import Mapping

from railrisk_xl.engine.ahp import METHODS
from railrisk_xl.functions.studies.comparisons import LIMIT, METHOD
from railrisk_xl.workbooks.blocks.columns import Column, Input, inputs
from railrisk_xl.workbooks.blocks.flow import Note, Section
from railrisk_xl.workbooks.blocks.results import Output, ResultTable, message
from railrisk_xl.workbooks.blocks.settings import Setting, Settings
from railrisk_xl.workbooks.inputs import Size
from railrisk_xl.workbooks.parts.experts import EXPERTS_NOTE, answer_columns, experts_list, pairs_list
from railrisk_xl.workbooks.template import Page, Part

SHEETS = ("Experts", "Comparisons", "Consistency")
# What a later part takes from this one.
WEIGHED = {"weights": "PairWeights", "comparison_checks": "PairChecks"}
INCONSISTENT = message("ConsistencyNote")
_ANSWERS = ("9", "7", "5", "3", "1", "1/3", "1/5", "1/7", "1/9")
_SCALE = """How much more does the first count than the second? 1 is equal, 3 a little more, 5 much more, 7 very
    much more and 9 overwhelmingly more; 1/3 favours the second. Pairs may be left out while the rest still link
    every item. Experts are pooled by their weighted geometric mean."""
_RATIOS = Note("""A consistency ratio above the limit means that judgements contradict one another. Pooling can
    hide that, so each expert's own ratio is shown too. Consensus runs from 0 to 100%; 75% is high. It needs two
    experts, and leaves out those marked "Few pairs", whose answers alone do not link every item.""")
_ABOVE_LIMIT = "+0>ConsistencyLimit"  # without the sum, text would count as above every number


def _consistency(sets: Size) -> Page:
    limit = Setting("ConsistencyLimit", LIMIT, 0.1, "input weight", title="Limit of the consistency ratio")
    pooled = Column("Pooled ratio", 15, "weight", flagged_if=_ABOVE_LIMIT)
    ratios = "Under", pooled, "Consensus", Column("Experts", 13, "weight", "experts", flagged_if=_ABOVE_LIMIT)
    worst = Column("Pooled", look="category"), Column("Why", 24, "problem")
    revisit = "Under", *worst, Column("Experts", look="category", count="experts")
    blocks = [
        _RATIOS,
        Settings("PairSettings", Setting("WeightMethod", METHOD, METHODS[0], choices=METHODS), limit),
        Section("Consistency ratios"),
        ResultTable("Consistency", "Consistency", ratios, sets, ["Under"]),
        Section("The judgement to revisit first, where a ratio is above the limit"),
        ResultTable("Revisit", "Judgements to revisit", revisit, sets, lines=3),
    ]
    return Page("Consistency", blocks, "Consistency and consensus")


def comparisons_part(
    compared: Mapping[str, str], sets: Size, items: Size, under: str, choices: str = "", experts: str = ""
) -> Part:
    """`compared` has the lists whose rows are compared, by argument. `items` is the room for all the sets' items.

    `under` says what to type in Under, `choices` fill the items' drop-down, and `experts` is a note on Experts.
    """
    named = (
        Input("Under", 16, choices="PairSets"),
        *inputs("First", "Second", width=18, choices=choices or ()),
    )
    pairs = pairs_list(named, answer_columns(_ANSWERS, 7), Column("Revisit", 42, "problem"))
    pages = [
        Page("Experts", [Note(f"{EXPERTS_NOTE.text} {experts}"), experts_list(Input("Name or role", 48))]),
        Page("Comparisons", [Note(f"{under} {_SCALE}"), INCONSISTENT, pairs], pairs.title),
        _consistency(sets),
    ]
    workings = [
        Output("PairSets", sets, copied=True, headings=["Under"]),
        Output("PairExperts", "experts", headings=["Expert"]),
        Output("PairWeights", items, 3, headings=["Under", "Name", "Weight"]),
    ]
    return Part(
        "comparisons", "Pair", pages, "COMPARISON_TABLES", compared, workings, {"experts": 10, "pairs": 60}
    )
