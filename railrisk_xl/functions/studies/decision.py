"""Options ranked by weighted criteria, from the weights that a panel's comparisons give."""

from typing import NamedTuple

from railrisk_xl.cells.values import key_of, text_of
from railrisk_xl.engine.ranking import ranks
from railrisk_xl.functions.catalogue import Example, listed
from railrisk_xl.functions.studies.calling import PLACES, study_function
from railrisk_xl.functions.studies.comparisons import (
    COMPARISON_CHECKS,
    CRITERIA,
    GOAL,
    OPTIONS,
    WEIGHTS,
    read_weights,
)
from railrisk_xl.functions.studies.lists import TypedList
from railrisk_xl.functions.studies.series import bars
from railrisk_xl.functions.studies.study import Study

ASSET = "For the asset"
MOST_BARS = 25
_LISTS = (
    [["Name"], ["Safety"], ["Cost"]],
    [["Name"], ["Repair"], ["Renew"]],
    [
        ["Under", "Name", "Weight"],
        *([GOAL, "Safety", 0.75], [GOAL, "Cost", 0.25]),
        *(["Safety", "Repair", 0.2], ["Safety", "Renew", 0.8]),
        *(["Cost", "Repair", 0.8], ["Cost", "Renew", 0.2]),
    ],
)


class _Ranked(NamedTuple):
    rank: int
    name: str
    priority: float
    row: int


@study_function(
    CRITERIA,
    OPTIONS,
    WEIGHTS,
    COMPARISON_CHECKS,
    PLACES,
    headlines=["FirstChoice"],
    example=Example(
        ("RankedOptions", *_LISTS), [["Rank", "Option", "Priority"], [1, "Renew", 0.65], [2, "Repair", 0.35]]
    ),
)
def DECISION_TABLES(study: Study) -> None:
    """The results of a group decision: FirstChoice, RankedOptions, CriteriaWeights and Priorities.

    An option's priority is the sum of its priorities under the criteria, by their weights.
    """
    _, ranked = _rank(study, "Criteria")
    if ranked:
        study.fact("FirstChoice", ranked[0].name + " (tied)" * _tied(ranked))
        shown = [(f"{one.name}  {one.priority:.2f}", one.priority) for one in ranked]
        study.table("OptionChart", bars(shown[: study.room("OptionChart", MOST_BARS)]))


@study_function(
    CRITERIA,
    OPTIONS,
    WEIGHTS,
    COMPARISON_CHECKS,
    listed("consistency", "The table Consistency of COMPARISON_TABLES."),
    listed("settings", f'Table of Setting, Value: "{ASSET}".'),
    listed(
        "worst_asset", "The asset that most needs improving. The result warns if the choice is for another."
    ),
    PLACES,
    headlines=["ChoiceResult"],
    example=Example(("ChoiceResult", *_LISTS), "The first choice is Renew, with a priority of 0.650."),
)
def CHOICE_TABLES(study: Study) -> None:
    """The choice of an improvement for one asset: ChoiceResult in words, RankedOptions and CriteriaWeights."""
    asset = text_of(study.settings("settings", "Choice", ASSET).cell(ASSET))
    options, ranked = _rank(study, "Choice")
    if not ranked:
        return
    first, tied = ranked[0], ", tied" * _tied(ranked)
    about = f" ({described})" if (described := options.text(first.row, "Description")[:60]) else ""
    opening = f"For {asset}, the" if asset else "The"
    words = [f"{opening} first choice is {first.name}{about}, with a priority of {first.priority:.3f}{tied}."]
    worst = study.given("worst_asset").cells[0]
    if isinstance(worst, (str, float)) and key_of(worst) != key_of(asset):
        words.append(f"Caution: the worst asset on the grid is {text_of(worst)}.")
    consistency = study.list("consistency", "Consistency", ["Consensus"], borrowed=True)
    if agreed := [cell for cell in consistency.column("Consensus") if isinstance(cell, float)]:
        words.append(f"The lowest consensus is {min(agreed):.0%}.")
    study.fact("ChoiceResult", " ".join(words))


def _tied(ranked: list[_Ranked]) -> bool:
    return len(ranked) > 1 and ranked[1].rank == 1


def _rank(study: Study, start: str) -> tuple[TypedList, list[_Ranked]]:
    """The list of options and their ranking, which is empty while there is none. `start` is the first sheet to fill."""
    criteria = study.list("criteria", "Criteria", ("Name", "Description"), ["Weight"])
    options = study.list("options", "Options", ("Name", "Description"), ["Priority", "Rank"])
    criterion_rows, option_rows = criteria.index("Name", "a name"), options.index("Name", "a name")
    for typed, rows in ((criteria, criterion_rows), (options, option_rows)):
        if row := rows.get(key_of(GOAL)):
            typed.flag(row, "the name Goal is kept for the comparisons of the criteria.", "Name")
    compared = read_weights(study)

    def shares(under: str, rows: dict[str, int]) -> dict[int, float]:
        """By row. An only item needs no comparison."""
        found = dict.fromkeys(rows, 1.0) if len(rows) == 1 else compared.get(under, {})
        return {row: found[key] for key, row in rows.items() if key in found}

    weights = shares(key_of(GOAL), criterion_rows)
    under = {row: shares(key, option_rows) for key, row in criterion_rows.items()}
    criteria.beside("Weight", weights)
    names = [criteria.text(row, "Name") for row in under]
    by_row = [[column.get(row) for column in under.values()] for row in range(1, options.height)]
    study.table("OptionPriorities", [names or [None], *by_row], always=True)
    priorities = ((options.text(row, "Name"), *by_row[row - 1]) for row in option_rows.values())
    study.table("Priorities", [["Name", *names], *priorities], always=True)
    if study.withheld:
        return options, []
    if not criteria.rows:
        if options.rows:
            criteria.flag(None, "list a criterion to judge the options by.")
        study.empty(f"Start on the {start} sheet.")
        return options, []
    for row, name in zip(under, names, strict=True):
        if row not in weights:
            criteria.flag(row, f"compare the criteria under {GOAL}, on Comparisons.")
        elif len(under[row]) < len(option_rows):
            criteria.flag(row, f"compare the options under {name}, on Comparisons.")
    if study.withheld:
        return options, []

    overall = {row: sum(weights[at] * under[at][row] for at in under) for row in option_rows.values()}
    places = dict(zip(overall, ranks(list(overall.values())), strict=True))
    ranked = [_Ranked(rank, options.text(row, "Name"), overall[row], row) for row, rank in places.items()]
    ranked.sort(key=lambda one: one.rank)
    weighed = zip(names, map(weights.get, under), strict=True)
    study.table("CriteriaWeights", [("Criterion", "Weight"), *weighed])
    study.table("RankedOptions", [("Rank", "Option", "Priority"), *(one[:3] for one in ranked)])
    if study.withheld:  # there are more of them than those tables have room for
        return options, []
    options.beside("Priority", overall)
    options.beside("Rank", places)
    study.counted(f"{len(under)} criteria and {len(ranked)} option(s) are counted")
    return options, ranked
