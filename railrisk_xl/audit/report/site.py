"""The results of a site: its score, its ranked groups and hazards, what could change them, and its measures."""

from collections import Counter, defaultdict
from collections.abc import Iterator

from railrisk_xl.audit.report import document as doc
from railrisk_xl.audit.report.charts import Bar, bars
from railrisk_xl.audit.report.document import Block, Entry, Section
from railrisk_xl.audit.report.hierarchy import Node, hierarchy, rooted
from railrisk_xl.audit.report.source import Source, named_by
from railrisk_xl.audit.report.wording import (
    WITHHELD,
    counted,
    entry,
    number,
    percent,
    score,
    significant,
    words,
)
from railrisk_xl.audit.tables import Record
from railrisk_xl.cells.values import is_blank, key_of
from railrisk_xl.functions.decisions.alarp import DISPROPORTION
from railrisk_xl.functions.decisions.robustness import DEFAULT_FACTOR

_ALL_DRAWN = 60
_DRAWN_OF_A_GROUP = 3
_GROUP, _HAZARD = named_by("ID", "Name"), named_by("ID", "Hazard")


def site(source: Source) -> doc.Assessment:
    hazards, groups = source.ranked("Hazards", "Score"), source.ranked("Groups", "Score")
    whole = total = source.result("SiteScore", score)
    category = belief = WITHHELD
    if not total.look:
        category, belief = source.result("SiteCategory"), source.result("SiteBelief", percent)
        whole = Entry(f"{total.text} {category.text}", category.look)
    facts = source.facts(HighestHazard="Worst hazard", WorstMeaning="Meaning", WeightBasis="Weights")
    instead, kept = next(iter(source.workbook.rows("RuleOrigin")), (None, 1))
    facts += [("Rules", entry(instead))] if words(instead) else source.facts(RuleSource="Rules")
    # Only the worst hazard is coloured, since the site's mean can hide it.
    mean = [
        ("Risk score", total),
        ("Category", Entry(category.text) if category.look.startswith("shade") else category),
    ]
    worst = [("Worst hazard", source.result("WorstCategory"))] if source.has("WorstCategory") else []
    caution = source.text("SiteCaution")
    result: list[Block] = [
        doc.Headline([*worst, *mean, ("Belief in the category", belief)]),
        *([doc.Notice("caution", "Some scores need a second look", caution)] if caution else []),
        doc.Facts([*facts, ("Hazards", _counts(hazards))]),
        *source.bars("Groups by risk score", "Risk score", "Groups", "Score", _GROUP, "Category"),
    ]
    name = source.text("SiteName")
    root = Node(
        name or "The site", counted(len(hazards), "hazard"), whole, _branches(source, groups, hazards)
    )
    sections = [
        Section("Ranked risks", list(_ranking(source, groups, hazards))),
        Section("Would the decision survive?", [*_robustness(source), *_measures(source)]),
        Section("The hierarchy", hierarchy("The site, its groups and their hazards", [root])),
    ]
    used = {
        "supplied rules": number(kept),
        "robustness": source.has("CouldFlip"),
        "alarp": source.records("AlarpMeasures"),
    }
    return doc.Assessment("Risk assessment", name, result, sections, ["reasoning", *filter(used.get, used)])


def _counts(hazards: list[Record]) -> Entry:
    counts = Counter(words(h["Category"]) for h in hazards if h["Rank"])
    parts = [f"{count:,} {category}" for category, count in counts.items()]
    if unscored := len(hazards) - sum(counts.values()):
        parts.append(f"{unscored:,} with no score")
    return Entry(f"{len(hazards):,} in all: {', '.join(parts)}", "flagged" if unscored else "")


def _ranking(source: Source, groups: list[Record], hazards: list[Record]) -> Iterator[Block]:
    note = "Contribution is the group's share of the site's score."
    if any(not is_blank(group["Parent"]) for group in groups):
        note = "Weight and Contribution are shares among the groups that have the same parent."
    columns = "Rank, ID, Name, Parent, Hazards, Score!, Category!, Belief, Weight, Contribution, Problem"
    yield source.results("Groups, highest score first", "Groups", columns, groups, note, keys=2)
    caption, note = "Hazards by risk score", "Contribution is the hazard's share within its group."
    if not all(hazard["Rank"] for hazard in hazards):
        caption += ", without those that have none"
        note += " Hazards with no score come first: they could be the worst."
    yield from source.bars(caption, "Risk score", "Hazards", "Score", _HAZARD, "Category")
    columns = "Rank, ID, Hazard, Group, Score!, Category!, Caution, Belief, Contribution, Problem"
    yield source.results("Hazards, highest score first", "Hazards", columns, hazards, note, keys=2)
    if managed := [
        h for h in hazards if not all(is_blank(h[k]) for k in ("Controls", "Status", "Residual score"))
    ]:
        columns = "ID, Owner, Controls, Status, Score!, Residual score, Residual category, Caution"
        note = "Residual risk is not part of the site's score, and a closed hazard still counts."
        yield source.results("Controls and residual risk", "Hazards", columns, managed, note)


def _branches(source: Source, groups: list[Record], hazards: list[Record]) -> list[Node]:
    members: dict[str, list[Node]] = defaultdict(list)
    for hazard in hazards:
        result = source.verdict("Hazards", hazard, "Score", "Category")
        members[key_of(hazard["Group"])].append(Node(_HAZARD(hazard), "", result))

    def first(own: list[Node]) -> list[Node]:
        more = 0 if len(hazards) <= _ALL_DRAWN else len(own) - _DRAWN_OF_A_GROUP
        return [*own[:-more], Node(f"and {more:,} more, under Ranked risks")] if more > 0 else own

    nodes = []
    for group in groups:
        share, own = source.shown("Groups", group, "Weight").text, first(members.pop(key_of(group["ID"]), []))
        result = source.verdict("Groups", group, "Score", "Category")
        nodes.append(Node(_GROUP(group), share and f"weight {share}", result, own))
    strays = [hazard for own in members.values() for hazard in own]
    return rooted(nodes, groups) + (
        [Node("In no listed group", "", WITHHELD, first(strays))] if strays else []
    )


def _robustness(source: Source) -> Iterator[Block]:
    if not source.text("FlipCounts"):
        yield from [source.absent("The tests of robustness")] if source.has("Tornado") else []
        return
    factor = source.text("RobustnessFactor") or f"{DEFAULT_FACTOR:g}"
    yield doc.Paragraph(
        f"One input at a time is divided and multiplied by up to {factor}, while the rest stay."
    )
    yield doc.Heading("What drives the site's score")
    if why := source.text("TornadoWarning"):
        yield doc.Notice("caution", "Some inputs are left out", why)
    if rows := source.records("Tornado"):
        swings = [
            Bar(f"{words(row['Input'])} of {_GROUP(row)}", high, f"{score(low)} to {score(high)}", start=low)
            for row in rows
            if (low := number(row["Lowest"])) is not None and (high := number(row["Highest"])) is not None
        ]
        caption = "The site's score when one input moves; the line is its score now"
        yield from bars(caption, "The site's score", swings, number(rows[0]["Score"]))
        caption = "The inputs that move the site's score most"
        yield source.results(caption, "Tornado", "..., Score!, Lowest!, Highest!")
    else:
        yield doc.Paragraph("None of the inputs tested moves it.")
    yield doc.Heading("Hazards whose category could change")
    listed, changing, worse, untested = (source.result("FlipCounts", across=at).text for at in range(4))
    yield doc.Paragraph(f"{changing} could change category, {worse} of them for the worse.")
    if untested != "0":
        yield doc.Notice(
            "caution", f"Not tested: {untested}", "These hazards move to where the rules or scales end."
        )
    if rows := source.records("CouldFlip"):
        note = "Driver is the input that moves the score most, of those that change the category."
        if f"{len(rows):,}" != listed:
            note += f" The workbook lists only the first {len(rows):,} of {listed}."
        yield source.results("Those that could turn worse first", "CouldFlip", note=note)


def _measures(source: Source) -> Iterator[Block]:
    if not source.records("AlarpMeasures"):
        return
    yield doc.Heading("Measures and ALARP")
    price, discount = map(source.value, ("ValuePerFatality", "DiscountRate"))
    facts = {
        "Value of preventing a fatality": entry(price, significant)
        if price
        else Entry("None is given", "flagged"),
        "Discount rate, a year": Entry("None") if discount is None else entry(discount, percent),
        "Factor of disproportion": Entry(source.text("Disproportion") or f"{DISPROPORTION:g}"),
        "Source of these figures": Entry(source.text("AlarpSource") or "None is given"),
    }
    yield doc.Facts(list(facts.items()))
    columns = "ID, Measure, Hazard, Score now, Residual score, Residual category, Caution, Benefit, Present cost, Ratio"
    note = "Benefit and cost are present values, and Ratio is the cost over the benefit."
    yield source.results(
        "Each measure, judged on its own", "AlarpMeasures", f"{columns}, Verdict!, Problem", note=note
    )
