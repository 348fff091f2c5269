"""The results of `brake`, `maintenance` and `fmeca`."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from railrisk_xl.audit.report.charts import Bar, Point, bars, decision_grid, weibull
from railrisk_xl.audit.report.decisions import cut_set_count, priority_bars
from railrisk_xl.audit.report.document import (
    Assessment,
    Block,
    Entry,
    Facts,
    Headline,
    Paragraph,
    Section,
    Table,
)
from railrisk_xl.audit.report.source import Source, label, ranked, trusted
from railrisk_xl.audit.report.trees import template_picture
from railrisk_xl.audit.report.wording import WITHHELD, entry, number, percent, significant, weight, words
from railrisk_xl.audit.tables import Record
from railrisk_xl.cells.values import is_blank, key_of
from railrisk_xl.workbooks.legacy.reliability.common import _CLASS_SHADES
from railrisk_xl.workbooks.legacy.reliability.strategies import _LEGEND

_SHADES = {key_of(name): f"shade{shade}" for name, shade in _CLASS_SHADES.items()}
_TITLES = {
    "brake": "Reliability, risk and maintenance",
    "maintenance": "Maintenance strategies",
    "fmeca": "Failure modes, effects and criticality",
}
_NUMBERED = 12


def reliability(source: Source) -> Assessment:
    steps = [
        step
        for step in (
            ("Modes", "Ranked risks", "fmeca", _modes),
            ("Gates", "The fault tree", "rates", _tree),
            ("WeibullFit", "Weibull fit", "weibull", _fit),
            ("Strategies", "Maintenance strategies", "grid", _strategies),
            ("Options", "Choice of an improvement", "ahp", _choice),
        )
        if source.has(step[0])
    ]
    sections = [
        Section(title, list(write(source)) if source.sound else [source.absent(title)])
        for _, title, _, write in steps
    ]
    methods = [method for _, _, method, _ in steps]
    title = _TITLES[source.workbook.template]
    return Assessment(title, source.text("Subject"), list(_result(source)), sections, methods)


def _result(source: Source) -> Iterator[Block]:
    def shown(name: str) -> Entry:
        return source.result(name) if source.sound else WITHHELD

    if source.has("SystemRate"):
        target = entry(source.workbook.value("TargetRate"), significant)
        yield Headline(
            [
                ("Failures an hour", shown("SystemRate")),
                ("Target", target),
                ("Worst asset", shown("WorstAsset")),
            ]
        )
    if (area := source.workbook.area("Results")) is None:
        yield source.results("Results", None)
        return
    facts = []
    for row in range(area.height):
        at = area.cell(row, 1)
        found = source.result_at(at) if source.sound else WITHHELD
        if source.sound and is_blank(source.cell(at)):
            found = Entry("None: nothing is entered for this step.")
        facts.append((words(source.cell(area.cell(row))).lstrip("0123456789 "), found))
    yield Facts(facts)
    if source.has("MatrixCounts") and source.sound:
        counts = source.results(
            "Failure modes in each cell of the risk matrix", "MatrixCounts", note="A count follows the class."
        )
        if isinstance(counts, Table):
            rows = [
                [Entry(e.text, e.look or _SHADES.get(key_of(e.text.split(":")[0]), "")) for e in r]
                for r in counts.rows
            ]
            counts = replace(counts, rows=rows)
        yield counts


def _modes(source: Source) -> Iterator[Block]:
    def in_order(name: str) -> list[Record]:
        records = trusted(source, source.table(name), "RPN")
        return ranked(sorted(records, key=lambda record: -(number(record["Rate"]) or 0)), "RPN")

    modes, looks = in_order("Modes"), {"Risk": _SHADES}
    shown = [
        Bar(
            f"{label(m, 'ID', 'Component')}: {words(m['Failure mode'])}",
            rpn,
            f"{rpn:g} {words(m['Risk'])}",
            _SHADES.get(key_of(m["Risk"]), ""),
        )
        for m in modes
        if (rpn := number(m["RPN"])) is not None
    ]
    yield from bars("Failure modes by risk priority number", "Risk priority number (RPN)", shown)
    yield source.results(
        "Failure modes, highest RPN first",
        "Modes",
        columns=(
            "Rank",
            "ID",
            "Component",
            "Failure mode",
            "Occurrence",
            "Severity",
            "Detection",
            "RPN",
            "Risk",
        ),
        needed=("Occurrence", "RPN", "Risk"),
        records=modes,
        looks=looks,
        note="The RPN only orders the work. The class comes from the matrix: a rare catastrophe can have a low RPN.",
        keys=2,
    )
    yield source.results(
        "Components, highest RPN first",
        "Components",
        needed=("Rate", "RPN", "Risk"),
        records=in_order("Components"),
        looks=looks,
        note="Each component's rates an hour are added, and rated with the worst severity among its modes.",
    )


def _tree(source: Source) -> Iterator[Block]:
    yield Facts(
        [
            ("Mission time, hours", Entry(source.text("MissionTime"))),
            ("Probability over the mission", source.result("TopProbability")),
            ("Failures an hour", source.result("SystemRate")),
            ("The same, with repair", source.result("BlockRate")),
            ("Unavailability", source.result("Unavailability")),
        ]
    )
    columns = ("Gate", "Description", "Probability", "Rate")
    yield source.results(
        "Every gate", "Gates", columns=columns, needed=columns[2:], note="Rates are an hour."
    )
    yield source.results(
        "Minimal cut sets, likeliest first", "CutSets", {"Share": percent}, note=cut_set_count(source)
    )
    yield from template_picture(source, "Events")


def _fit(source: Source) -> Iterator[Block]:
    if said := source.text("FitResult"):
        yield Paragraph(said)
    fit = source.records("WeibullFit")
    if all(is_blank(record["Value"]) for record in fit):
        yield Paragraph("There is no fit.")
        return
    note = (
        f"Low and High are bounds at a confidence of {source.text('FitConfidence')}. B10 is the age by "
        "which a tenth fail."
    )
    yield source.results("The fitted distribution", "WeibullFit", needed=("Value",), note=note)
    values = {key_of(record["Parameter"]): number(record["Value"]) for record in fit}
    ages = ((number(record["Time"]), number(record["Y"])) for record in source.records("Plotted"))
    points = [Point(age, y) for age, y in ages if age and age > 0 and y is not None]
    if points and (shape := values.get("shape")) and (scale := values.get("scale")) and scale > 0:
        yield weibull(
            "Weibull plot: one distribution fits only if the points follow the line", points, shape, scale
        )


def _strategies(source: Source) -> Iterator[Block]:
    assets = [Record(r.row, {"No": at, **r.cells}) for at, r in enumerate(source.records("Strategies"), 1)]
    numbers = {key_of(asset["Asset"]): at for at, asset in enumerate(assets, 1)}
    places = zip(*map(source.column, ("AssetName", "AssetX", "AssetY")), strict=False)
    found = [
        (numbers[key_of(name)], x, y)
        for name, x, y in places
        if key_of(name) in numbers and isinstance(x, float) and isinstance(y, float)
    ]
    cuts = [
        [source.result(f"{axis}Cuts", lambda cut: f"{cut:,.1f}", at).text for at in (0, 1)]
        for axis in ("Downtime", "Frequency")
    ]
    if found:
        yield decision_grid(
            "The decision grid. The worst assets have their numbers in the table below, where there is room",
            [Point(x, y, str(at) if at <= _NUMBERED else "") for at, x, y in sorted(found)],
            [[words(cell) for cell in row[1:4]] for row in source.workbook.rows("DecisionGrid")[1:4]],
            [["Low", f"Medium,\nfrom {medium}", f"High,\nfrom {high}"] for medium, high in cuts],
        )
    yield source.results(
        "Assets, worst first",
        "Strategies",
        columns=list(assets[0].cells) if assets else (),
        needed=("Frequency", "Downtime", "Strategy"),
        records=assets,
        looks={"FMECA risk": _SHADES},
        note=f"Frequency counts the failures, and Downtime is their total in minutes. {_LEGEND}",
        keys=2,
    )


def _choice(source: Source) -> Iterator[Block]:
    yield Paragraph(source.text("ChoiceResult"))
    table = source.table("Options")
    options = ranked(trusted(source, table, "Priority"), "Priority")
    yield from priority_bars("Options by priority", options, "Name", "Priority")
    forms = {heading: weight for heading in (table.headings[2:] if table else ()) if heading != "Rank"}
    yield source.results("Options, best first", table, forms, needed=("Priority",), records=options)
    yield source.results("Criteria", "Criteria", {"Weight": weight}, needed=("Weight",))
