"""The results of an evaluation by votes, with its fault tree if it has one, and of a group decision."""

from __future__ import annotations

from collections.abc import Iterator

from railrisk_xl.audit.report.charts import Bar, bars
from railrisk_xl.audit.report.document import Assessment, Block, Entry, Facts, Headline, Section
from railrisk_xl.audit.report.hierarchy import Node, hierarchy
from railrisk_xl.audit.report.source import Source, label, ranked, trusted
from railrisk_xl.audit.report.trees import template_picture
from railrisk_xl.audit.report.wording import WITHHELD, entry, number, percent, score, weight, words
from railrisk_xl.audit.tables import Record
from railrisk_xl.cells.values import is_blank, key_of

_VERDICT = ("Grade", "Score", "Level")


def evaluation(source: Source) -> Assessment:
    shades = {
        key_of(row["Class"]): f"shade{shade - 1:g}"
        for row in source.records("LevelShades")
        if (shade := number(row["Shade"]))
    }
    looks, shown = {"Level": shades}, source.text("ShownName") or "the site"
    level = source.result("SiteLevel")
    level = Entry(level.text, level.look or shades.get(key_of(level.text), ""))
    factors = source.table("Factors")
    facts = [
        ("Site shown", Entry(source.text("ShownName"))),
        ("Weights from", Entry(source.text("WeightSource"))),
    ]
    if warning := source.text("FactorWarning"):
        facts.append(("Warning", Entry(warning, "flagged")))
    result: list[Block] = [
        Headline(
            [
                ("Grade", source.result("SiteGrade")),
                ("Score", source.result("SiteScore", score)),
                ("Level", level),
            ]
        ),
        Facts(facts),
        source.results(
            f"The factors at {shown}",
            factors,
            dict.fromkeys(factors.headings[2:] if factors else (), score) | {"Level": "{:g}".format},
            needed=_VERDICT,
            records=[record for record in source.records("Factors") if not is_blank(record["Factor"])],
            looks=looks,
            note="A higher score is worse. The whole can be at a better level than one of its factors: act on each.",
        ),
    ]
    sections = [
        Section("Ranked risks", list(_screen(source, shades, shown))),
        Section(
            "The hierarchy",
            [*hierarchy(f"The indices and their results at {shown}", _indices(source, shades))],
        ),
        Section("The fault tree", list(_structure(source))),
    ]
    whole = next(
        (words(index["Name"]) for index in source.records("Indices") if is_blank(index["Parent"])), ""
    )
    methods = [*(["structure"] if source.has("EventResults") else []), "ahp", "evaluation"]
    return Assessment("Risk evaluation by experts' votes", whole, result, sections, methods)


def _screen(source: Source, shades: dict[str, str], shown: str) -> Iterator[Block]:
    screen = ranked(trusted(source, source.table("Screen"), "Score"), "Score")
    scores = [
        Bar(
            f"{words(row['Site'])}: {words(row['Factor'])}",
            value,
            f"{score(value)}, level {words(row['Level'])}",
            shades.get(key_of(row["Level"]), ""),
        )
        for row in screen
        if (value := number(row["Score"])) is not None
    ]
    yield from bars("Sites and factors by score", "Score", scores)
    yield source.results(
        "Every site and factor, highest score first",
        "Screen",
        {"Score": score},
        columns=("Site", "Factor", *_VERDICT, "What it calls for"),
        needed=_VERDICT,
        records=screen,
        looks={"Level": shades},
        note="The level follows the grade, which is the commonest view and not the worst: read the score too.",
        keys=2,
    )
    yield source.results(
        f"Every index at {shown}",
        "Detail",
        {"Score": score},
        columns=("ID", "Name", *_VERDICT),
        needed=_VERDICT,
        looks={"Level": shades},
    )
    if (detail := source.table("Detail")) and detail.records:
        grades = detail.headings[5:]
        yield source.results(
            f"The spread of the votes at {shown}",
            detail,
            dict.fromkeys(grades, percent),
            columns=("ID", *grades),
            note="An index's shares of the votes, and their weighted mean for a group.",
        )


def _indices(source: Source, shades: dict[str, str]) -> list[Node]:
    results = {key_of(row["ID"]): row for row in trusted(source, source.table("Detail"), "Score")}

    def node(index: Record) -> Node:
        found, result = results.get(key_of(index["ID"])), WITHHELD
        if found and (value := number(found["Score"])) is not None:
            result = Entry(f"{score(value)} {words(found['Grade'])}", shades.get(key_of(found["Level"]), ""))
        used = index["Weight used"]
        return Node(
            label(index, "ID", "Name"), "" if is_blank(used) else f"weight {entry(used, weight).text}", result
        )

    indices = source.records("Indices")
    nodes = [node(index) for index in indices]
    places = {key_of(index["ID"]): at for at, index in enumerate(indices) if not is_blank(index["ID"])}
    parents = [places.get(key_of(index["Parent"])) for index in indices]
    roots = []
    for at, each in enumerate(nodes):
        # A row that is its own ancestor stands at the top, so that none is lost.
        above, seen = parents[at], {at}
        while above is not None and above not in seen:
            seen.add(above)
            above = parents[above]
        if (parent := parents[at]) is None or above == at:
            roots.append(each)
        else:
            nodes[parent].members.append(each)
    return roots


def _structure(source: Source) -> Iterator[Block]:
    if not source.has("EventResults"):
        return
    events = sorted(source.records("EventResults"), key=lambda event: number(event["Rank"]) or 0)
    yield source.results(
        "Events, most important first",
        "EventResults",
        columns=(
            "Rank",
            "Event",
            "Description",
            "Cut sets",
            "Cut-set importance",
            "Structural importance",
            "Problem",
        ),
        needed=("Structural importance",),
        records=events,
        note="No probabilities are known, so importance comes from the shape of the tree.",
        keys=2,
    )
    yield source.results("Minimal cut sets, shortest first", "CutSets", note=cut_set_count(source))
    yield from template_picture(source, "Events")


def cut_set_count(source: Source) -> str:
    return f"There are {source.result('CutSetCount').text} in all."


def decision(source: Source) -> Assessment:
    options = source.below_headings("RankedOptions")
    criteria = ranked(trusted(source, source.table("CriteriaWeights"), "Weight"), "Weight")
    if source.records("Options") or not source.sound:
        result: list[Block] = [Headline([("First choice", source.result("FirstChoice"))])]
        result += priority_bars(
            "Options by priority", trusted(source, options, "Priority"), "Option", "Priority"
        )
        priorities = source.table("Priorities")
        ranking = [
            source.results("Options, best first", options, {"Priority": weight}, needed=("Priority",)),
            source.results(
                "The options under each criterion",
                priorities,
                dict.fromkeys(priorities.headings[1:] if priorities else (), weight),
                records=None if source.sound else [],
                note="Each column adds up to 1, and higher is better.",
            ),
        ]
    else:
        first = ", ".join(words(criterion["Criterion"]) for criterion in criteria if criterion["Rank"] == 1)
        result, ranking = [Headline([("Weightiest criterion", Entry(first) if first else WITHHELD)])], []
    ranking += priority_bars("Criteria by weight", criteria, "Criterion", "Weight")
    ranking.append(
        source.results(
            "Criteria, weightiest first",
            "CriteriaWeights",
            {"Weight": weight},
            needed=("Weight",),
            records=criteria,
        )
    )
    return Assessment(
        "Group decision", source.text("DecisionName"), result, [Section("Ranking", ranking)], ["ahp"]
    )


def priority_bars(caption: str, records: list[Record], name: str, heading: str) -> list[Block]:
    shown = [
        Bar(words(record[name]), value, weight(value))
        for record in records
        if (value := number(record[heading])) is not None
    ]
    return [*bars(caption, heading, shown)]
