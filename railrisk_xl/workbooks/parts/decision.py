"""A choice among options by weighted criteria: as a whole workbook, or on one sheet of another."""

from railrisk_xl.functions.studies.decision import ASSET, MOST_BARS
from railrisk_xl.workbooks.blocks.charts import BarChart
from railrisk_xl.workbooks.blocks.columns import Column, Input, results
from railrisk_xl.workbooks.blocks.flow import Beside, Block, Note, Section
from railrisk_xl.workbooks.blocks.lists import InputList
from railrisk_xl.workbooks.blocks.results import Line, ResultTable, headline, message
from railrisk_xl.workbooks.blocks.settings import Setting, Settings
from railrisk_xl.workbooks.inputs import at_most
from railrisk_xl.workbooks.parts.comparisons import INCONSISTENT, WEIGHED, comparisons_part
from railrisk_xl.workbooks.template import SUMMARY, Page, Part

# Excel has a built-in name Criteria, so the formulas read the list by another.
_LISTS = {"criteria": "CriterionList", "options": "OptionList"}
_NAMED = Input("Name", 24), Input("Description")
_SHORT = "Keep the names short: they are typed again on Comparisons."
_UNDER = "Compare the criteria under Goal, and the options under each criterion (the better counts more)."
_CRITERIA_NOTE = Note(f"What the options are judged by, such as safety or cost. {_SHORT}")
_OPTIONS_NOTE = Note(f"What you choose among. Leave it empty to weigh criteria only. {_SHORT}")
_PRIORITIES_NOTE = Note("From the comparisons. Each column adds up to 1, and higher is better.")
_CHOICE_NOTE = Note("""The experts compare the criteria, and the options under each criterion, on Comparisons.
    Consistency shows how far they agree with themselves and with one another. An option's priority is the sum
    of its priorities under the criteria, by their weights.""")
_RANKED = ResultTable(
    "RankedOptions", "Options", ["Rank", "Option", "Priority"], "options", ["Option"], bare=True
)
_WEIGHTS = ResultTable("CriteriaWeights", "Criteria", ["Criterion", "Weight"], "criteria", ["Criterion"])
_LOCAL = Column("Name", 26), Column("The name of a criterion", 15, "weight", "criteria")
_PRIORITIES = ResultTable("Priorities", "Priorities", _LOCAL, "options")


def _items(name: str, *columns: Input | Column, problem: float = 50) -> InputList:
    """The criteria or the options. Their documented name leaves out the column Problem."""
    ranges, aliases = [_LISTS[name.lower()]], [(name, columns[-1].heading)]
    return InputList(name, columns, problem=problem, ranges=ranges, aliases=aliases)


def option_comparisons(note: str = "") -> Part:
    """The comparisons that DECISION or `choice_part` needs before it. `note` is added to the sheet's own."""
    return comparisons_part(
        _LISTS,
        sets=lambda room: room["criteria"] + 1,
        items=lambda room: room["criteria"] * (room["options"] + 1),
        under=f"{note} {_UNDER}",
    )


def _summary() -> Page:
    name = Settings("DecisionSettings", Setting("DecisionName", "Decision", span=5))
    first = Line("First choice", headline("FirstChoice", "First choice", shrink=True), lines=2)
    bars, rows = at_most(MOST_BARS, "options"), at_most(MOST_BARS, "options", 8)
    chart = BarChart("OptionChart", "Options by priority", "Priority", bars, rows)
    front = Beside([name, first, INCONSISTENT, Beside([_RANKED], 5, [_WEIGHTS])], 8, [chart])
    return Page(SUMMARY, [front], widths=[14, 36, 11, 2, 30, 11, 2, 60])


DECISION = Part(
    kind="decision",
    name="Ranking",
    pages=[
        _summary(),
        Page("Criteria", [_CRITERIA_NOTE, _items("Criteria", *_NAMED)]),
        Page("Options", [_OPTIONS_NOTE, _items("Options", *_NAMED)]),
        Page("Priorities", [_PRIORITIES_NOTE, _PRIORITIES], "The options under each criterion"),
    ],
    function="DECISION_TABLES",
    takes=WEIGHED,
    room={"criteria": 8, "options": 8},
    steps={
        "1 List": "Name the Criteria and the Options, and give each expert a weight on Experts.",
        "2 Compare": "On Comparisons: the criteria under Goal, then the options under each criterion.",
        "3 Review": """Consistency shows whose judgements, and which, to ask about again. Priorities has the
            detail.""",
    },
)


def choice_part(worst_asset: str = "WorstAsset", assets: str = "") -> Part:
    """The sheet Choice, for an improvement of one asset. Its result in words is the fact ChoiceResult.

    `worst_asset` names an earlier part's fact, and `assets` fill the drop-down.
    """
    named, weight = (Input("Name", 18), Input("Description", 34)), Column("Weight", 12)
    priorities = Column("OptionPriorities", 20, "weight", "criteria"), *results("Priority", "Rank")
    asset = Settings(
        "ChoiceSettings", Setting("ChoiceAsset", ASSET, choices=assets or (), title="Asset to improve")
    )
    blocks: list[Block] = [_CHOICE_NOTE, asset, message("ChoiceResult", "words", 2)]
    blocks += Section("Criteria"), _items("Criteria", *named, weight, problem=20)
    blocks += Section("Options"), _items("Options", *named, *priorities, problem=20)
    page = Page("Choice", blocks, "Choice of an improvement")
    takes = {**WEIGHED, "consistency": "Consistency", "worst_asset": worst_asset}
    workings = [*_RANKED.outputs(), *_WEIGHTS.outputs()]
    return Part("choice", "Choice", [page], "CHOICE_TABLES", takes, workings, {"criteria": 3, "options": 4})
