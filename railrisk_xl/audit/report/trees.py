"""The results of a fault tree's parts, and any workbook's picture of its fault tree."""

from collections.abc import Iterator
from typing import Any

from railrisk_xl.audit.report import document as doc
from railrisk_xl.audit.report.charts import Bar, Point, bars, memberships, page_figure
from railrisk_xl.audit.report.document import Block, Entry, Section
from railrisk_xl.audit.report.source import Source, named_by
from railrisk_xl.audit.report.wording import counted, number, significant, words
from railrisk_xl.audit.tables import Record
from railrisk_xl.cells.values import is_blank, key_of
from railrisk_xl.errors import InputError
from railrisk_xl.pictures import tree_pages

_CORNERS = ("Low", "Mode", "High")
_HAZARD_RATE = Section("Hazard rate", [])  # another part fills it; here it only takes the first place
_IMPORTANCE = (
    "FII, the fuzzy importance index, is how far the top's low, mode and high fall without the event. The rest are at "
    "the mode. Birnbaum is the top with the event less the top without it; Criticality and "
    "Fussell-Vesely are the share of the top that goes with it; RAW is the factor by which the top "
    "rises if it happens, and RRW that by which it falls if it cannot."
)


def fault_tree(source: Source) -> doc.Assessment:
    top = [source.result("TopProbability", across=at) for at in range(3)]
    solved, crisp = not any(corner.look for corner in top), len(set(top)) == 1
    labels = ["Probability of the top event"] if crisp else [f"Top event, {c.lower()}" for c in _CORNERS]
    facts = source.facts(ScenarioWords="Scenario", MissionTime="Mission time", TopGate="Top gate")
    if said := source.text("LevelWords"):
        level = source.result("TopLevel")
        facts.insert(0, ("Level", level if level.look else Entry(f"{level.text}: {said}")))
    for name, title in (("TopBySum", "By the sum of the cut sets"), ("TopAfter", "With the measures")):
        if source.has(name) and (name == "TopBySum" or source.records("Measures")):
            low, mode, high = (source.result(name, across=at) for at in range(3))
            facts.append((title, mode if mode.look else Entry(f"{mode.text} ({low.text} to {high.text})")))
    result: list[Block] = [doc.Headline(list(zip(labels, top, strict=False))), doc.Facts(facts)]
    facts += source.facts(ProbabilityWords="Probability")
    if source.text("ProbabilityWords") and source.value("TopProbability") is None:
        sets = source.results("Minimal cut sets, shortest first", "CutSets")
        sections = [
            _HAZARD_RATE,
            Section("Ranked risks", [sets]),
            Section("The fault tree", template_picture(source)),
        ]
        return doc.Assessment("Fault tree analysis", source.text("TreeName"), result[1:], sections, [])
    if solved and not crisp and (curves := _curves(source)):
        result.append(memberships("The top event's fuzzy probability", curves))
    gates, columns = _described(source, "GateResults", "Gate"), "Gate, Description, Low!, Mode!, High!"
    exact = source.results("The exact probability of every gate", "GateResults", columns, gates)
    sections = [
        Section("Ranked risks", list(_ranking(source))),
        Section("Diagnosis", list(_diagnosis(source))),
        Section("The fault tree", [exact, *template_picture(source, solved)]),
    ]
    used = {"tree": True, "shel": source.has("Stages"), "diagnosis": sections[1].blocks}
    methods = [key for key in used if used[key]]
    return doc.Assessment(
        "Fault tree analysis", source.text("TreeName"), result, [_HAZARD_RATE, *sections], methods
    )


def template_picture(source: Source, figures: bool = True) -> list[Block]:
    """Without `figures`, as befits a result that is withheld, it shows only the tree's shape."""
    gates, events = source.workbook.rows("Gates"), source.workbook.rows("Events") if figures else None
    return picture(gates, events or None, source.value("MissionTime"), source.value("TopGate"))


def picture(gates: Any, events: Any, time: Any, top: Any) -> list[Block]:
    try:
        pages = tree_pages(gates or None, events, time, top)
    except InputError as error:
        return [doc.Notice("alert", "The fault tree cannot be drawn", str(error))]
    figures = [
        page_figure(page, f"The fault tree, page {at} of {len(pages)}") for at, page in enumerate(pages, 1)
    ]
    said = f"The drawing of the tree follows, on {counted(len(pages), 'page')}. {pages[0].warning}"
    return [doc.Paragraph(said.strip()), *figures]


def _curves(source: Source) -> dict[str, list[Point]]:
    curves = {}
    for name, title in (("CurveExact", "Exact"), ("CurveRare", "Sum of the cut sets")):
        cuts = source.records(name)
        sides = [
            *((cut["Low"], cut["Alpha"]) for cut in cuts),
            *((cut["High"], cut["Alpha"]) for cut in cuts[::-1]),
        ]
        points = [Point(x, y) for x, y in sides if isinstance(x, float) and isinstance(y, float)]
        if points and len(points) == len(sides):
            curves[title] = points
    return curves


def _described(source: Source, name: str, key: str) -> list[Record]:
    about = {key_of(record[key]): record["Description"] for record in source.records(f"{key}s")}
    return [record.having(Description=about.get(key_of(record[key]))) for record in source.records(name)]


def _ranking(source: Source) -> Iterator[Block]:
    # The sheet Importance stops at 400 events; the workings have them all.
    events = _described(source, "Importances", "Event")
    fixed = [words(event["Event"]) for event in events if is_blank(event["Rank"]) and is_blank(event["FII"])]
    events = [event for event in events if not (is_blank(event["Rank"]) and is_blank(event["FII"]))]
    events.sort(key=lambda record: number(record["Rank"]) or float("inf"))
    label = named_by("Event", "Description")
    shown = [
        Bar(label(e), value, significant(value)) for e in events if (value := number(e["FII"])) is not None
    ]
    yield from bars("Events by importance", "Fuzzy importance index (FII)", shown)
    columns = "Rank, Event, Description, FII, Birnbaum, Criticality, Fussell-Vesely, RAW, RRW"
    note = _IMPORTANCE + (f" These are TRUE or FALSE, and have no rank: {', '.join(fixed)}." if fixed else "")
    yield source.results("Events, most important first", "Importances", columns, events, note, keys=2)
    for name, by in (("ByStage", "stage"), ("ByInterface", "SHEL interface")):
        if source.has(name):
            note = "The factors' FII, added up. These show where to look, and are not probabilities."
            yield source.results(f"Importance by {by}", name, note=note)
    note = (
        "At the mode. Share is of the sum over all cut sets. If some are not listed, the last row counts them. "
        "A long set goes on in the rows below it."
    )
    yield source.results("Minimal cut sets, likeliest first", "CutSets", note=note)


def _diagnosis(source: Source) -> Iterator[Block]:
    if evidence := source.records("Evidence"):
        given = ", ".join(f"{words(record['Node'])} is {words(record['State'])}" for record in evidence)
        caption = "Each event and gate, before and after the evidence"
        note = f"Given that {given}. A high Ratio marks a likely cause."
        yield source.results(caption, "Diagnosis", "..., Prior!, Posterior!", note=note)
