"""The results of `brake`, `maintenance` and `fmeca`."""

from __future__ import annotations

from collections.abc import Callable, Iterator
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
from railrisk_xl.functions.studies.fmeca import CLASS_SHADES
from railrisk_xl.functions.studies.steps import DOTS
from railrisk_xl.functions.studies.strategies import NAMED_ASSETS
from railrisk_xl.workbooks.parts.strategies import LEGEND

_SHADES = {key_of(name): f"shade{shade - 1}" for name, shade in CLASS_SHADES.items()}


def fmeca(source: Source) -> Assessment:
    result: list[Block] = [_said(source, ModesResult="Failure modes")]
    if source.sound:
        caption = "Failure modes in each cell of the risk matrix"
        counts = source.results(caption, "MatrixCounts", note="A count follows the class.")
        if isinstance(counts, Table):
            rows = [
                [Entry(e.text, e.look or _SHADES.get(key_of(e.text.split(":")[0]), "")) for e in row]
                for row in counts.rows
            ]
            counts = replace(counts, rows=rows)
        result.append(counts)
    step = _step(source, "Ranked risks", _modes, "fmeca", result)
    return replace(step, title="Failure modes, effects and criticality")


def rates(source: Source) -> Assessment:
    said = _said(source, TreeResult="Fault tree", BlocksResult="Block model")
    rate, worst = (source.result(name) if source.sound else WITHHELD for name in ("SystemRate", "WorstAsset"))
    target = entry(source.workbook.value("TargetRate"), significant)
    headline = Headline([("Failures an hour", rate), ("Target", target), ("Worst asset", worst)])
    return _step(source, "The fault tree", _tree, "rates", [headline, said])


def weibull_fit(source: Source) -> Assessment:
    return _step(source, "Weibull fit", _fit, "weibull", [_said(source, FitResult="Weibull fit")])


def strategies(source: Source) -> Assessment:
    said = _said(source, GridResult="Decision grid")
    return _step(source, "Maintenance strategies", _strategies, "grid", [said])


def improvement(source: Source) -> Assessment:
    return _step(source, "Choice of an improvement", _choice, "ahp", [_said(source, ChoiceResult="Choice")])


def _step(
    source: Source, title: str, write: Callable[[Source], Iterator[Block]], method: str, result: list[Block]
) -> Assessment:
    section = Section(title, list(write(source)) if source.sound else [source.absent(title)])
    return Assessment(title, source.text("Subject"), result, [section], [method])


def _said(source: Source, **labels: str) -> Facts:
    """Steps' results in words, each under its label."""

    def shown(name: str) -> Entry:
        if not source.sound:
            return WITHHELD
        return source.result(name) if source.text(name) else Entry("None: nothing is entered for this step.")

    return Facts([(label, shown(name)) for name, label in labels.items()])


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
        yield Paragraph(f"{said} {source.text('FitBasis')}".strip())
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
    drawn = source.workbook.rows("GridPlot")
    dots = ((number(x), number(y)) for layer, _, x, y in drawn if layer == DOTS)
    found = [(at, x, y) for at, (x, y) in enumerate(dots, 1) if x is not None and y is not None]
    cells = [words(label) for layer, label, _, _ in drawn if layer == "Cells"]
    cuts = [
        [source.result(f"{axis}Cuts", lambda cut: f"{cut:,.1f}", at).text for at in (0, 1)]
        for axis in ("Downtime", "Frequency")
    ]
    if found:
        yield decision_grid(
            "The decision grid. The worst assets have their numbers in the table below, where there is room",
            [Point(x, y, str(at) if at <= NAMED_ASSETS else "") for at, x, y in found],
            [cells[start : start + 3] for start in (0, 3, 6)],
            [["Low", f"Medium,\nfrom {medium}", f"High,\nfrom {high}"] for medium, high in cuts],
        )
    yield source.results(
        "Assets, worst first",
        "Strategies",
        columns=list(assets[0].cells) if assets else (),
        needed=("Frequency", "Downtime", "Strategy"),
        records=assets,
        looks={"FMECA risk": _SHADES},
        note=f"Frequency counts the failures, and Downtime is their total in minutes. {LEGEND}",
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
