"""The results of a site: its score, its ranked groups and hazards, and its hierarchy."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator

from railrisk_xl.audit.report.charts import Bar, bars
from railrisk_xl.audit.report.document import Assessment, Block, Entry, Facts, Headline, Section
from railrisk_xl.audit.report.hierarchy import Node, hierarchy
from railrisk_xl.audit.report.robustness import robustness
from railrisk_xl.audit.report.source import Source, label, ranked, trusted
from railrisk_xl.audit.report.wording import WITHHELD, counted, entry, number, percent, score, weight, words
from railrisk_xl.audit.tables import Record
from railrisk_xl.cells.values import is_blank, key_of
from railrisk_xl.engine.hierarchy import find_loop

_FORMS = {
    "Score": score,
    "Residual score": score,
    "Belief": percent,
    "Contribution": percent,
    "Weight": weight,
}
_ALL_DRAWN = 60
_DRAWN_OF_A_GROUP = 3


def site(source: Source) -> Assessment:
    shades = {
        key_of(category): f"shade{int(shade) - 1}"
        for category, shade in source.workbook.rows("CategoryShades")
        if isinstance(shade, float)
    }
    hazards, groups = (
        ranked(trusted(source, source.table(name), "Score"), "Score") for name in ("Hazards", "Groups")
    )
    total, category = source.result("SiteScore", score), source.result("SiteCategory")
    if total.look:
        category = belief = WITHHELD
    else:
        category = Entry(category.text, category.look or shades.get(key_of(category.text), ""))
        belief = source.result("SiteBelief", percent)
    facts = source.facts(SiteMeaning="Meaning", HighestHazard="Highest hazard", WeightBasis="Weights")
    facts += [("Rules", Entry(rules))] if (rules := source.text("RuleSource")) else []
    result: list[Block] = [
        Headline([("Risk score", total), ("Category", category), ("Belief in the category", belief)]),
        Facts([*facts, _counts(hazards)]),
        *bars("Groups by risk score", "Risk score", _bars(groups, shades, "Name")),
    ]
    whole = total if total.look else Entry(f"{total.text} {category.text}", category.look)
    root = Node(source.text("SiteName") or "The site", counted(len(hazards), "hazard"), whole)
    sections = [
        Section("Ranked risks", list(_ranking(source, groups, hazards, shades))),
        Section("Would the decision survive?", list(robustness(source, shades))),
        Section("The hierarchy", _hierarchy(root, groups, hazards, shades)),
    ]
    methods = ["reasoning", *(["robustness"] if source.has("CouldFlip") else [])]
    methods += ["alarp"] if source.records("AlarpMeasures") else []
    return Assessment("Risk assessment", source.text("SiteName"), result, sections, methods)


def _counts(hazards: list[Record]) -> tuple[str, Entry]:
    counts = Counter(words(h["Category"]) for h in hazards if h["Rank"])
    parts = [f"{count:,} {category}" for category, count in counts.items()]
    if unscored := len(hazards) - sum(counts.values()):
        parts.append(f"{unscored:,} with no score")
    return "Hazards", Entry(f"{len(hazards):,} in all: {', '.join(parts)}", "flagged" if unscored else "")


def _bars(records: list[Record], shades: dict[str, str], name: str) -> list[Bar]:
    return [
        Bar(
            label(r, "ID", name),
            value,
            f"{score(value)} {words(r['Category'])}",
            shades.get(key_of(r["Category"]), ""),
        )
        for r in records
        if (value := number(r["Score"])) is not None
    ]


def _ranking(
    source: Source, groups: list[Record], hazards: list[Record], shades: dict[str, str]
) -> Iterator[Block]:
    looks = {"Category": shades, "Residual category": shades}
    yield source.results(
        "Groups, highest score first",
        "Groups",
        _FORMS,
        columns=(
            "Rank",
            "ID",
            "Name",
            "Parent",
            "Hazards",
            "Score",
            "Category",
            "Belief",
            "Weight",
            "Contribution",
            "Problem",
        ),
        needed=("Score", "Category"),
        records=groups,
        looks=looks,
        note="Weight and Contribution are shares among the groups that have the same parent."
        if any(not is_blank(group["Parent"]) for group in groups)
        else "Contribution is the group's share of the site's score.",
        keys=2,
    )
    which = "" if all(h["Rank"] for h in hazards) else ", without those that have none"
    yield from bars(f"Hazards by risk score{which}", "Risk score", _bars(hazards, shades, "Hazard"))
    unscored = (
        ""
        if all(h["Rank"] for h in hazards)
        else " Hazards with no score come first: they could be the worst."
    )
    yield source.results(
        "Hazards, highest score first",
        "Hazards",
        _FORMS,
        columns=("Rank", "ID", "Hazard", "Group", "Score", "Category", "Belief", "Contribution", "Problem"),
        needed=("Score", "Category"),
        records=hazards,
        looks=looks,
        note=f"Contribution is the hazard's share within its group.{unscored}",
        keys=2,
    )
    if managed := [
        h for h in hazards if not all(is_blank(h[key]) for key in ("Controls", "Status", "Residual score"))
    ]:
        yield source.results(
            "Controls and residual risk",
            "Hazards",
            _FORMS,
            columns=("ID", "Owner", "Controls", "Status", "Score", "Residual score", "Residual category"),
            needed=("Score",),
            records=managed,
            looks=looks,
            note="Residual risk is not part of the site's score, and a closed hazard still counts.",
        )


def _hierarchy(
    root: Node, groups: list[Record], hazards: list[Record], shades: dict[str, str]
) -> list[Block]:
    def node(record: Record, name: str, detail: str = "") -> Node:
        if not record["Rank"]:
            return Node(label(record, "ID", name), detail, WITHHELD)
        result = f"{entry(record['Score'], score).text} {words(record['Category'])}"
        return Node(
            label(record, "ID", name), detail, Entry(result, shades.get(key_of(record["Category"]), ""))
        )

    members: dict[str, list[Record]] = defaultdict(list)
    for hazard in hazards:
        members[key_of(hazard["Group"])].append(hazard)
    most = len(hazards) if len(hazards) <= _ALL_DRAWN else _DRAWN_OF_A_GROUP

    def with_hazards(branch: Node, own: list[Record]) -> Node:
        branch.members = [node(hazard, "Hazard") for hazard in own[:most]]
        if len(own) > most:
            branch.members.append(Node(f"and {len(own) - most:,} more, under Ranked risks"))
        return branch

    branches = []
    for group in groups:
        share = "" if is_blank(group["Weight"]) else f"weight {entry(group['Weight'], weight).text}"
        branches.append(with_hazards(node(group, "Name", share), members.pop(key_of(group["ID"]), [])))
    # A group whose parent is unknown, or that lies on a loop, is drawn under the site.
    positions = {key_of(group["ID"]): at for at, group in enumerate(groups) if not is_blank(group["ID"])}
    parents = [positions.get(key_of(group["Parent"])) for group in groups]
    while loop := find_loop(parents):
        parents[loop[0]] = None
    for branch, parent in zip(branches, parents, strict=True):
        (root if parent is None else branches[parent]).members.append(branch)
    if members:
        strays = [hazard for own in members.values() for hazard in own]
        root.members.append(with_hazards(Node("In no listed group", "", WITHHELD), strays))
    return [*hierarchy("The site, its groups and their hazards", [root])]
