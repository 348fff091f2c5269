"""A choice among options by weighted criteria: as a whole workbook, or on one sheet of another."""

from __future__ import annotations

from dataclasses import replace

from railrisk_xl.functions.studies.decision import ASSET, MOST_BARS
from railrisk_xl.workbooks.blocks import (
    BarChart,
    Beside,
    Column,
    Fact,
    Input,
    InputList,
    Line,
    Note,
    Result,
    ResultsAcross,
    ResultTable,
    Section,
    Setting,
    Settings,
)
from railrisk_xl.workbooks.parts.comparisons import INCONSISTENT, WEIGHED, comparisons_part
from railrisk_xl.workbooks.style import PANEL
from railrisk_xl.workbooks.template import SUMMARY, Page, Part

# Excel has a built-in name Criteria, so the formulas read the list by another.
_LISTS = {"criteria": "CriterionList", "options": "OptionList"}
_NAMED = (Input("Name", width=24), Input("Description", width=60))
_PROBLEM = Result("Problem", "problem", 50)
_CRITERIA = InputList(
    "Criteria",
    "Criteria",
    [*_NAMED, _PROBLEM],
    "criteria",
    ["Name"],
    [_LISTS["criteria"]],
    aliases=[("Criteria", "Description")],
)
_OPTIONS = InputList(
    "Options",
    "Options",
    [*_NAMED, _PROBLEM],
    "options",
    ["Name"],
    [_LISTS["options"]],
    aliases=[("Options", "Description")],
)
_SHORT = "Keep the names short: they are typed again on Comparisons."
_UNDER = "Compare the criteria under Goal, and the options under each criterion (the better counts more)."


def option_comparisons(note: str = "") -> Part:
    """The comparisons that DECISION or `choice_part` needs before it. `note` is added to the sheet's own."""
    return comparisons_part(
        _LISTS,
        sets=lambda room: room["criteria"] + 1,
        items=lambda room: room["criteria"] * (room["options"] + 1),
        under=f"{note} {_UNDER}".strip(),
    )


_RANKED = ResultTable(
    "RankedOptions",
    "Options",
    [Column("Rank"), Column("Option", "text"), Column("Priority", "weight")],
    "options",
    ["Option"],
    bare=True,
)
_WEIGHTS = ResultTable(
    "CriteriaWeights",
    "Criteria",
    [Column("Criterion", "text"), Column("Weight", "weight")],
    "criteria",
    ["Criterion"],
)
_FIRST = Fact("FirstChoice", "headline", headline=["First choice"], style={"bg_color": PANEL, "shrink": True})
_FRONT = Beside(
    [
        Settings("DecisionSettings", [Setting("DecisionName", "Decision", span=5)]),
        Line("First choice", [_FIRST], lines=2),
        INCONSISTENT,
        Beside([_RANKED], 5, [_WEIGHTS]),
    ],
    8,
    [
        BarChart(
            "OptionChart",
            lambda room: min(room["options"], MOST_BARS),
            "Options by priority",
            "Priority",
            rows=lambda room: 8 + min(room["options"], MOST_BARS),
        )
    ],
)
_PRIORITIES = ResultTable(
    "Priorities",
    "Priorities",
    [Column("Name", "text", 26), Column("The name of a criterion", "weight", 15, "criteria")],
    "options",
)
DECISION = Part(
    kind="decision",
    name="Ranking",
    pages=[
        Page(SUMMARY, "", [_FRONT], widths=[14, 36, 11, 2, 30, 11, 2, 60]),
        Page(
            "Criteria",
            "Criteria",
            [Note(f"What the options are judged by, such as safety or cost. {_SHORT}"), _CRITERIA],
        ),
        Page(
            "Options",
            "Options",
            [Note(f"What you choose among. Leave it empty to weigh criteria only. {_SHORT}"), _OPTIONS],
        ),
        Page(
            "Priorities",
            "The options under each criterion",
            [Note("From the comparisons. Each column adds up to 1, and higher is better."), _PRIORITIES],
        ),
    ],
    function="DECISION_TABLES",
    arguments={**_LISTS, **WEIGHED},
    room={"criteria": 8, "options": 8},
    steps=[
        ("1 List", "Name the Criteria and the Options, and give each expert a weight on Experts."),
        ("2 Compare", "On Comparisons: the criteria under Goal, then the options under each criterion."),
        (
            "3 Review",
            "Consistency shows whose judgements, and which, to ask about again. Priorities has the detail.",
        ),
    ],
)


def choice_part(worst_asset: str = "WorstAsset", assets: str = "") -> Part:
    """The sheet Choice, for an improvement of one asset. Its result in words is the fact ChoiceResult.

    `worst_asset` names an earlier part's fact, and `assets` fill the drop-down.
    """
    named, problem = (
        (Input("Name", width=18), Input("Description", width=34)),
        Result("Problem", "problem", 20),
    )
    criteria = replace(
        _CRITERIA, columns=[*named, Result("Weight", "weight"), problem], aliases=[("Criteria", "Weight")]
    )
    results = (
        ResultsAcross("OptionPriorities", "weight", 20, count="criteria"),
        Result("Priority", "weight"),
        Result("Rank", width=8),
    )
    options = replace(_OPTIONS, columns=[*named, *results, problem], aliases=[("Options", "Rank")])
    note = (
        "The experts compare the criteria, and the options under each criterion, on Comparisons. Consistency "
        "shows how far they agree with themselves and with one another. An option's priority is the sum of its "
        "priorities under the criteria, by their weights."
    )
    blocks = [
        Note(note),
        Settings(
            "ChoiceSettings", [Setting("ChoiceAsset", ASSET, choices=assets or (), title="Asset to improve")]
        ),
        Line("", [Fact("ChoiceResult")], lines=2),
        Section("Criteria"),
        criteria,
        Section("Options"),
        options,
    ]
    further = {"consistency": "Consistency", "settings": "ChoiceSettings", "worst_asset": worst_asset}
    return Part(
        kind="choice",
        name="Choice",
        pages=[Page("Choice", "Choice of an improvement", blocks)],
        function="CHOICE_TABLES",
        arguments={**_LISTS, **WEIGHED, **further},
        workings=[*_RANKED.outputs(), *_WEIGHTS.outputs()],
        room={"criteria": 3, "options": 4},
    )
