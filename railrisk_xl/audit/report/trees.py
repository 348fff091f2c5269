"""The results of a fault tree's parts, and any workbook's picture of its fault tree."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from railrisk_xl.audit.report.charts import Bar, Point, bars, memberships
from railrisk_xl.audit.report.document import (
    Assessment,
    Block,
    Entry,
    Facts,
    Figure,
    Headline,
    Notice,
    Paragraph,
    Section,
)
from railrisk_xl.audit.report.source import Source, label
from railrisk_xl.audit.report.wording import counted, number, percent, significant, words
from railrisk_xl.audit.tables import Record
from railrisk_xl.cells.values import Cell, is_blank, key_of
from railrisk_xl.errors import InputError
from railrisk_xl.pictures import Page, tree_pages
from railrisk_xl.workbooks.reading import find_settings
from railrisk_xl.workbooks.registry import template_for

_CORNERS = ("Low", "Mode", "High")
_SHRUNK = 0.9  # to leave room on the page for a caption
_IMPORTANCE = (
    "FII, the fuzzy importance index, is how far the top's low, mode and high fall without the event. The rest are at "
    "the mode. Birnbaum is the top with the event less the top without it; Criticality and "
    "Fussell-Vesely are the share of the top that goes with it; RAW is the factor by which the top "
    "rises if it happens, and RRW that by which it falls if it cannot."
)


def fault_tree(source: Source) -> Assessment:
    top = [source.result("TopProbability", across=at) for at in range(3)]
    solved = not any(corner.look for corner in top)
    crisp = len(set(top)) == 1
    labels = ["Probability of the top event"] if crisp else [f"Top event, {c.lower()}" for c in _CORNERS]
    result: list[Block] = [Headline(list(zip(labels, top, strict=False)))]
    facts = source.facts(ScenarioWords="Scenario")
    if source.text("LevelWords"):
        level = source.result("TopLevel")
        said = level if level.look else Entry(f"{level.text}: {source.text('LevelWords')}")
        facts.insert(0, ("Level", said))
    for title, name in (("Mission time", "MissionTime"), ("Top gate", "TopGate")):
        if typed := words(_setting(source, name)):
            facts.append((title, Entry(typed)))
    others = {"TopBySum": "By the sum of the cut sets"}
    if source.records("Measures"):
        others["TopAfter"] = "With the measures"
    for name, title in others.items():
        if source.has(name):
            low, mode, high = (source.result(name, across=at) for at in range(3))
            facts.append(
                (title, mode if mode.look else mode._replace(text=f"{mode.text} ({low.text} to {high.text})"))
            )
    result.append(Facts(facts))
    if solved and not crisp and (curves := _curves(source)):
        result.append(memberships("The top event's fuzzy probability", curves))
    gates = _described(source, "GateResults", "Gate", "Gates")
    tree = [
        source.results(
            "The exact probability of every gate",
            "GateResults",
            columns=("Gate", "Description", *_CORNERS),
            needed=_CORNERS,
            records=gates,
        ),
        *template_picture(source, "Events" if solved else ""),
    ]
    sections = [
        Section("Ranked risks", list(_ranking(source))),
        Section("Diagnosis", list(_diagnosis(source))),
        Section("The fault tree", tree),
    ]
    methods = [
        "tree",
        *(["shel"] if source.has("Stages") else []),
        *(["diagnosis"] if sections[1].blocks else []),
    ]
    return Assessment("Fault tree analysis", words(_setting(source, "TreeName")), result, sections, methods)


def template_picture(source: Source, events: str) -> list[Block]:
    """`events` names their table. With none the picture has no figures, as befits a result that is withheld."""
    workbook = source.workbook
    time, top = _setting(source, "MissionTime"), _setting(source, "TopGate")
    return picture(workbook.rows("Gates"), workbook.rows(events) or None, time, top)


def picture(gates: Any, events: Any, time: Any, top: Any) -> list[Block]:
    try:
        pages = tree_pages(gates or None, events, time, top)
    except InputError as error:
        return [Notice("alert", "The fault tree cannot be drawn", str(error))]
    figures = [
        _figure(page, f"The fault tree, page {at} of {len(pages)}") for at, page in enumerate(pages, 1)
    ]
    said = f"The drawing of the tree follows, on {counted(len(pages), 'page')}. {pages[0].warning}"
    return [Paragraph(said.strip()), *figures]


def _setting(source: Source, name: str) -> Cell:
    """The value beside its label, which is the one that the functions read."""
    book = source.workbook.book
    area = find_settings(template, book).get(name) if (template := template_for(book)) else None
    return None if area is None or is_blank(cell := source.cell(area)) else cell


def _figure(page: Page, caption: str) -> Figure:
    size = round(page.width * _SHRUNK), round(page.height * _SHRUNK)
    return Figure(caption, *size, lambda: page.svg, lambda: page.png, landscape=True)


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


def _described(source: Source, name: str, key: str, listed: str) -> list[Record]:
    about = {key_of(record[key]): record["Description"] for record in source.records(listed)}
    return [
        Record(r.row, {**r.cells, "Description": about.get(key_of(r[key]))}) for r in source.records(name)
    ]


def _ranking(source: Source) -> Iterator[Block]:
    # The sheet Importance stops at 400 events; the workings have them all.
    events = _described(source, "Importances", "Event", "Events")
    fixed = [words(event["Event"]) for event in events if is_blank(event["Rank"]) and is_blank(event["FII"])]
    events = [event for event in events if not (is_blank(event["Rank"]) and is_blank(event["FII"]))]
    events.sort(key=lambda record: number(record["Rank"]) or float("inf"))
    shown = [
        Bar(label(event, "Event", "Description"), value, significant(value))
        for event in events
        if (value := number(event["FII"])) is not None
    ]
    yield from bars("Events by importance", "Fuzzy importance index (FII)", shown)
    measures = ("FII", "Birnbaum", "Criticality", "Fussell-Vesely", "RAW", "RRW")
    yield source.results(
        "Events, most important first",
        "Importances",
        columns=("Rank", "Event", "Description", *measures),
        records=events,
        note=_IMPORTANCE
        + (f" These are TRUE or FALSE, and have no rank: {', '.join(fixed)}." if fixed else ""),
        keys=2,
    )
    for name, by in (("ByStage", "stage"), ("ByInterface", "SHEL interface")):
        if source.has(name):
            note = "The factors' FII, added up. These show where to look, and are not probabilities."
            yield source.results(f"Importance by {by}", name, {"Share": percent}, note=note)
    note = (
        "At the mode. Share is of the sum over all cut sets. If some are not listed, the last row counts them. "
        "A long set goes on in the rows below it."
    )
    yield source.results("Minimal cut sets, likeliest first", "CutSets", {"Share": percent}, note=note)


def _diagnosis(source: Source) -> Iterator[Block]:
    if evidence := source.records("Evidence"):
        given = ", ".join(f"{words(record['Node'])} is {words(record['State'])}" for record in evidence)
        yield source.results(
            "Each event and gate, before and after the evidence",
            "Diagnosis",
            needed=("Prior", "Posterior"),
            note=f"Given that {given}. A high Ratio marks a likely cause.",
        )
