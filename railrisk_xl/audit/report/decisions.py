"""The results of an evaluation by votes, with its fault tree if it has one, and of a group decision."""

from collections.abc import Iterator

from railrisk_xl.audit.report.document import Assessment, Block, Entry, Facts, Headline, Section
from railrisk_xl.audit.report.hierarchy import Node, hierarchy, rooted
from railrisk_xl.audit.report.source import Source, named_by
from railrisk_xl.audit.report.trees import template_picture
from railrisk_xl.audit.report.wording import WITHHELD, number, score, words
from railrisk_xl.cells.values import is_blank, key_of

_VERDICT = "Grade!, Score!, Level!"


def evaluation(source: Source) -> Assessment:
    shown = source.text("ShownName") or "the site"
    facts = source.facts(ShownName="Site shown", WeightSource="Weights from")
    if warning := source.text("FactorWarning"):
        facts.append(("Warning", Entry(warning, "flagged")))
    grade, level = source.result("SiteGrade"), source.result("SiteLevel")
    factors = [record for record in source.records("Factors") if not is_blank(record["Factor"])]
    note = "A higher score is worse. The whole can be at a better level than one of its factors: act on each."
    result: list[Block] = [
        Headline([("Grade", grade), ("Score", source.result("SiteScore", score)), ("Level", level)]),
        Facts(facts),
        source.results(f"The factors at {shown}", "Factors", f"..., {_VERDICT}", factors, note),
    ]
    sections = [
        Section("Ranked risks", list(_screen(source, shown))),
        Section("The hierarchy", hierarchy(f"The indices and their results at {shown}", _indices(source))),
        Section("The fault tree", list(_structure(source)) if source.has("EventResults") else []),
    ]
    whole = next(
        (words(index["Name"]) for index in source.records("Indices") if is_blank(index["Parent"])), ""
    )
    methods = [*(["structure"] if source.has("EventResults") else []), "ahp", "evaluation"]
    return Assessment("Risk evaluation by experts' votes", whole, result, sections, methods)


def _screen(source: Source, shown: str) -> Iterator[Block]:
    label = named_by("Site", "Factor", between=": ")
    yield from source.bars("Sites and factors by score", "Score", "Screen", "Score", label, "Level")
    caption = "Every site and factor, highest score first"
    columns = f"Site, Factor, {_VERDICT}, What it calls for"
    note = "The level follows the grade, which is the commonest view and not the worst: read the score too."
    yield source.results(caption, "Screen", columns, source.ranked("Screen", "Score"), note, keys=2)
    yield source.results(f"Every index at {shown}", "Detail", f"ID, Name, {_VERDICT}")
    if (detail := source.table("Detail")) and detail.records:
        note = "An index's shares of the votes, and their weighted mean for a group."
        grades = ["ID", *detail.headings[5:]]
        yield source.results(f"The spread of the votes at {shown}", "Detail", grades, note=note)


def _indices(source: Source) -> list[Node]:
    results = {key_of(r["ID"]): r for r in source.ranked("Detail", "Score")}
    indices, nodes = source.records("Indices"), []
    for index in indices:
        result, used = WITHHELD, source.shown("Indices", index, "Weight used").text
        if (found := results.get(key_of(index["ID"]))) and found["Rank"]:
            look = source.shown("Detail", found, "Level").look
            result = source.verdict("Detail", found, "Score", "Grade")._replace(look=look)
        nodes.append(Node(named_by("ID", "Name")(index), used and f"weight {used}", result))
    return rooted(nodes, indices)


def _structure(source: Source) -> Iterator[Block]:
    events = sorted(source.records("EventResults"), key=lambda event: number(event["Rank"]) or 0)
    columns = "Rank, Event, Description, Cut sets, Cut-set importance, Structural importance!, Problem"
    note = "No probabilities are known, so importance comes from the shape of the tree."
    yield source.results("Events, most important first", "EventResults", columns, events, note, keys=2)
    note = f"There are {source.result('CutSetCount').text} in all."
    yield source.results("Minimal cut sets, shortest first", "CutSets", note=note)
    yield from template_picture(source)


def decision(source: Source) -> Assessment:
    criteria, ranking = source.ranked("CriteriaWeights", "Weight"), list[Block]()
    if source.records("Options") or not source.sound:
        result: list[Block] = [Headline([("First choice", source.result("FirstChoice"))])]
        result += source.bars(
            "Options by priority", "Priority", "RankedOptions", "Priority", named_by("Option")
        )
        caption, note = "The options under each criterion", "Each column adds up to 1, and higher is better."
        ranking.append(source.results("Options, best first", "RankedOptions", "..., Priority!"))
        ranking.append(source.results(caption, "Priorities", records=None if source.sound else [], note=note))
    else:
        first = ", ".join(words(criterion["Criterion"]) for criterion in criteria if criterion["Rank"] == 1)
        result = [Headline([("Weightiest criterion", Entry(first) if first else WITHHELD)])]
    ranking += source.bars("Criteria by weight", "Weight", "CriteriaWeights", "Weight", named_by("Criterion"))
    ranking.append(source.results("Criteria, weightiest first", "CriteriaWeights", "..., Weight!", criteria))
    return Assessment(
        "Group decision", source.text("DecisionName"), result, [Section("Ranking", ranking)], ["ahp"]
    )
