"""What a safety case's model gives: collective and individual risk, and the verdicts on its measures."""

from collections.abc import Iterator, Sequence

from railrisk_xl.audit.report.charts import Bar, Point, bars, fn_curve
from railrisk_xl.audit.report.document import Block, Entry, Facts, Notice, Paragraph
from railrisk_xl.audit.report.source import Source, named_by
from railrisk_xl.audit.report.wording import Form, entry, number, significant
from railrisk_xl.audit.tables import Record
from railrisk_xl.cells.values import is_blank, text_of

UNIT = "equivalent fatalities a year"
_RISKS = f"Risk before and after are the collective risk, in {UNIT}, without the measure and with it alone."
_COSTS = (
    "Benefit and cost are present values, and Ratio is the cost over the benefit. Measures with one Choice are "
    "alternatives: each is judged by its incremental ratio, on what it adds to the best cheaper one. Break-even value "
    "is the value of a fatality from which a measure is worth taking."
)
_MEAN = "The mean can differ from the collective risk by more than that, as where events are drawn together."
_TERMS: list[tuple[str, str, Form]] = [
    ("ValuePerFatality", "Value of a fatality", lambda value: f"{value:,.15g}"),
    ("DiscountRate", "Discount rate, a year", lambda rate: f"{100 * rate:.12g}%"),
    ("Disproportion", "Factor of disproportion", text_of),
    ("AlarpSource", "Source", text_of),
]


def methods(source: Source) -> list[str]:
    measures, sequences = source.entered("CaseMeasures"), source.entered("Sequences")
    used = {
        "hazard rate": sequences or source.entered("Gates"),
        "event trees": sequences,
        "individual risk": source.entered("ExposedGroups"),
        "alarp": measures,
        "alternatives": any(not is_blank(measure["Choice"]) for measure in measures),
        "uncertainty": source.records("RiskRange"),
    }
    return [key for key in used if used[key]]


def basis(source: Source) -> Entry:
    """What the collective risk is, and what it leaves out."""
    risk, said = source.result("CollectiveRisk"), source.result("RiskBasis")
    if risk.look:
        return risk
    spread = ""
    for record in source.records("RiskRange"):
        low, high = (source.needed("RiskRange", record, heading).text for heading in ("5%", "95%"))
        spread = f" Its 5th percentile is {low}, and its 95th {high}."
    return Entry(f"{risk.text} {UNIT}.{spread} {said.text}")


def individual(source: Source) -> Iterator[Block]:
    if groups := source.entered("ExposedGroups"):
        columns = (
            "Group, Initiators, Share, People, Upper limit, Lower limit, Individual risk!, Verdict!, Problem"
        )
        note = f"The mean for one person of the group, in {UNIT}. The limits are those typed in the workbook."
        yield source.results("Individual risk", "ExposedGroups", columns, groups, note)


def measures(source: Source) -> Iterator[Block]:
    if not (listed := source.entered("CaseMeasures")):
        return
    if warning := source.text("AlarpWarning"):
        yield Notice("caution", "The terms of the test of cost", warning)
    terms = [(label, entry(source.value(name), form)) for name, label, form in _TERMS if source.text(name)]
    yield Facts(terms)
    columns = "ID, Measure, Initiators, Risk before!, Risk after!, Problem"
    note = f"{_RISKS} Initiators are the gates whose risk it changes."
    yield source.results("What each measure does to the risk", "CaseMeasures", columns, listed, note)
    columns = "ID, Choice, Benefit!, Present cost!, Ratio, Incremental ratio, Break-even value, Verdict!"
    yield source.results("Each measure's cost against its benefit", "CaseMeasures", columns, listed, _COSTS)


def measures_of(source: Source, caption: str, listed: Sequence[Record]) -> Block:
    columns = "ID, Measure, Choice, Risk before!, Risk after!, Present cost!, Verdict!"
    return source.results(caption, "CaseMeasures", columns, listed, _RISKS)


def collective(source: Source) -> Iterator[Block]:
    if not source.entered("Sequences"):
        return
    note = f"Frequency is for a year, and Risk is in {UNIT}."
    trees = source.ranked("InitiatorRisks", "Risk")
    yield source.results(
        "Each event tree, the most risk first",
        "InitiatorRisks",
        "Initiator, Frequency!, Risk!, Share",
        trees,
        note,
    )
    sequences, label = source.ranked("Sequences", "Risk"), named_by("Sequence", "Description")
    if trees:
        risks = [
            Bar(label(one), risk, significant(risk)) for one in sequences if (risk := number(one["Risk"]))
        ]
        yield from bars("The sequences with the most risk", UNIT.capitalize(), risks)
    columns = "Sequence, Initiator, Description, Consequence, Frequency!, Risk!, Share, Problem"
    yield source.results("Every sequence, the most risk first", "Sequences", columns, sequences, note)
    yield from _fn_curve(source)


def _fn_curve(source: Source) -> Iterator[Block]:
    if not (steps := source.records("FnCurve")):
        if source.records("InitiatorRisks"):
            yield Paragraph("There is no F-N curve, since no sequence has fatalities.")
        return
    caption = "Accidents a year with N or more fatalities"
    points = [
        Point(n, often) for one in steps if (n := number(one["N"])) and (often := number(one["Frequency"]))
    ]
    if points and not any(source.needed("FnCurve", one, h).look for one in steps for h in ("N", "Frequency")):
        yield fn_curve("The F-N curve", points)
    note = "N is a sequence's Fatalities, or its Consequence where it has none."
    yield source.results(caption, "FnCurve", "N!, Frequency!", note=note)


def uncertainty(source: Source) -> Iterator[Block]:
    if source.records("RiskRange"):
        note = f"In {UNIT}. The standard error is that of the mean. {_MEAN}"
        yield source.results("The collective risk, by Monte Carlo", "RiskRange", note=note)
