"""What drives a site's score, the hazards whose category could flip, and the measures' ALARP verdicts."""

from __future__ import annotations

from collections.abc import Iterator

from railrisk_xl.audit.report.charts import Bar, bars
from railrisk_xl.audit.report.document import Block, Entry, Facts, Heading, Notice, Paragraph
from railrisk_xl.audit.report.source import Source, label
from railrisk_xl.audit.report.wording import entry, number, percent, score, significant, weight, words
from railrisk_xl.functions.decisions.alarp import DISPROPORTION
from railrisk_xl.functions.decisions.robustness import DEFAULT_FACTOR

_ENDS = ("Score", "Lowest", "Highest")
_CATEGORIES = ("Category", "Lowest category", "Highest category", "Residual category")


def robustness(source: Source, shades: dict[str, str]) -> Iterator[Block]:
    """Each only where the template has its part."""
    looks = dict.fromkeys(_CATEGORIES, shades) | {"Could turn": {"not tested": "flagged"}}
    if source.has("Tornado") and not source.text("FlipCounts"):
        yield source.absent("The tests of robustness")
    elif source.has("Tornado"):
        factor = source.text("RobustnessFactor") or f"{DEFAULT_FACTOR:g}"
        yield Paragraph(
            f"One input at a time is divided and multiplied by up to {factor}, while the rest stay."
        )
        yield from _tornado(source, looks)
        yield from _flips(source, looks)
    if source.records("AlarpMeasures"):
        yield from _measures(source, looks)


def _tornado(source: Source, looks: dict[str, dict[str, str]]) -> Iterator[Block]:
    yield Heading("What drives the site's score")
    if why := source.text("TornadoWarning"):
        yield Notice("caution", "Some inputs are left out", why)
    if not (rows := source.records("Tornado")):
        yield Paragraph("None of the inputs tested moves it.")
        return
    swings = [
        Bar(
            f"{words(row['Input'])} of {label(row, 'ID', 'Name')}",
            high,
            f"{score(low)} to {score(high)}",
            start=low,
        )
        for row in rows
        if (low := number(row["Lowest"])) is not None and (high := number(row["Highest"])) is not None
    ]
    caption = "The site's score when one input moves; the line is its score now"
    yield from bars(caption, "The site's score", swings, number(rows[0]["Score"]))
    forms = dict.fromkeys(_ENDS, score) | {"Swing": weight}
    yield source.results(
        "The inputs that move the site's score most", "Tornado", forms, needed=_ENDS, looks=looks
    )


def _flips(source: Source, looks: dict[str, dict[str, str]]) -> Iterator[Block]:
    yield Heading("Hazards whose category could change")
    listed, changing, worse, untested = (
        source.result("FlipCounts", across=across).text for across in range(4)
    )
    yield Paragraph(f"{changing} could change category, {worse} of them for the worse.")
    if untested != "0":
        yield Notice(
            "caution", f"Not tested: {untested}", "These hazards move to where the rules or scales end."
        )
    if rows := source.records("CouldFlip"):
        note = "Driver is the input that moves the score most, of those that change the category."
        if f"{len(rows):,}" != listed:
            note += f" The workbook lists only the first {len(rows):,} of {listed}."
        forms = dict.fromkeys(_ENDS, score)
        yield source.results("Those that could turn worse first", "CouldFlip", forms, looks=looks, note=note)


def _measures(source: Source, looks: dict[str, dict[str, str]]) -> Iterator[Block]:
    yield Heading("Measures and ALARP")
    price, discount = map(source.workbook.value, ("ValuePerFatality", "DiscountRate"))
    yield Facts(
        [
            (
                "Value of preventing a fatality",
                Entry("None is given", "flagged") if price is None else entry(price, significant),
            ),
            ("Discount rate, a year", Entry("None") if discount is None else entry(discount, percent)),
            ("Factor of disproportion", Entry(source.text("Disproportion") or f"{DISPROPORTION:g}")),
            ("Source of these figures", Entry(source.text("AlarpSource") or "None is given")),
        ]
    )
    residual = ("Score now", "Residual score")
    appraisal = ("Benefit", "Present cost", "Ratio", "Verdict")
    yield source.results(
        "Each measure, judged on its own",
        "AlarpMeasures",
        dict.fromkeys((*residual, "Ratio"), score),
        columns=("ID", "Measure", "Hazard", *residual, "Residual category", *appraisal, "Problem"),
        needed=("Verdict",),
        looks=looks,
        note="Benefit and cost are present values, and Ratio is the cost over the benefit.",
    )
