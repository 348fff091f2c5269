"""A safety case: its verdicts, its log, and the matrix. `case_risk` adds the model, and `hazards` each hazard."""

import re
from collections.abc import Iterator

from railrisk_xl.audit.report import case_risk
from railrisk_xl.audit.report.document import (
    Assessment,
    Block,
    Entry,
    Facts,
    Headline,
    Notice,
    Section,
    Table,
)
from railrisk_xl.audit.report.hazard_log import HazardLog
from railrisk_xl.audit.report.hazards import hazard_sections
from railrisk_xl.audit.report.source import Source
from railrisk_xl.functions.studies.safetycase.hazards import MET, MISSED, VERDICTS

MOST_FINDINGS = 50
_IDENTITY = {"DocumentNumber": "Document number", "Revision": "Revision", "Scope": "Scope"}
_MATRIX = "Each cell gives its class, and after the colon the number of hazards in it."


def safety_case(source: Source) -> Assessment:
    log = HazardLog(source)
    sections = [
        Section("The hazard log", list(_log(log))),
        Section("The risk matrix", list(_matrix(source)) if log.hazards else []),
        Section("Measures and alternatives", list(case_risk.measures(source))),
        Section("Collective risk", list(case_risk.collective(source))),
        Section("Uncertainty", list(case_risk.uncertainty(source))),
        Section("Each hazard", hazard_sections(log)),
    ]
    methods = ["matrix"] * bool(log.hazards) + case_risk.methods(source)
    identity = [(label, Entry(source.text(name) or "Not given")) for name, label in _IDENTITY.items()]
    revision = source.text("Revision") and f"revision {source.text('Revision')}"
    reference = ", ".join(filter(None, (source.text("DocumentNumber"), revision)))
    return Assessment("Safety case", reference, list(_verdicts(log)), sections, methods, identity)


def _verdicts(log: HazardLog) -> Iterator[Block]:
    source, modelled = log.source, bool(log.source.records("Sequences"))
    leading, facts = list[tuple[str, Entry]](), list[tuple[str, Entry]]()
    if log.hazards:
        leading.append(("Worst residual risk", source.result("WorstClass")))
        facts += [("Worst hazard", source.result("WorstHazard")), ("Hazards", source.result("HazardCount"))]
        leading += [("THRs met", _thrs_met(log))] if log.with_thr else []
        said, count = source.result("FindingResult"), _finding_count(source)
        leading.append(("Findings", said if said.look else Entry(f"{count:,}", "doubtful" if count else "")))
        facts.append(("Findings", said))
    if modelled:
        leading.append(("Collective risk, a year", source.result("CollectiveRisk")))
        facts.append(("Collective risk", case_risk.basis(source)))
    if source.records("CaseMeasures"):
        facts.append(("Measures", source.result("MeasureResult")))
    if leading:
        yield Headline(leading)
    yield Facts(facts)
    if log.with_thr:
        yield _thrs(log)
    yield from case_risk.individual(source)
    if listed := source.records("Findings")[:MOST_FINDINGS]:
        note = "What an assessor would ask about. A finding withholds no result."
        if (count := _finding_count(source)) > len(listed):
            note += f" These are the first {len(listed):,} of {count:,}. The log gives every hazard's."
        yield source.results("Findings, the gravest first", "Findings", records=listed, note=note)


def _finding_count(source: Source) -> int:
    """The sum of the workbook's counts by kind, since its table may have no room for them all."""
    return sum(
        int(count.replace(",", "")) for count in re.findall(r": (\d[\d,]*)", source.text("FindingResult"))
    )


def _thrs_met(log: HazardLog) -> Entry:
    verdicts = [log.needed(hazard, "THR verdict") for hazard in log.with_thr]
    if failed := [one for one in (log.source.result("ThrResult"), *verdicts) if one.look == "flagged"]:
        return failed[0]
    worst = min(verdicts, key=lambda verdict: _gravity(verdict.text))
    return Entry(f"{sum(verdict.text == MET for verdict in verdicts):,} of {len(verdicts):,}", worst.look)


def _gravity(verdict: str) -> int:
    return VERDICTS.index(verdict) if verdict in VERDICTS else -1


def _thrs(log: HazardLog) -> Table:
    rows = [
        [
            *(log.shown(hazard, heading) for heading in ("ID", "Hazard", "Gate")),
            log.thr(hazard),
            log.rate(hazard),
            log.needed(hazard, "THR verdict"),
        ]
        for hazard in log.with_thr
    ]
    rows.sort(key=lambda row: _gravity(row[-1].text))
    note = f"Both are for an hour in service. {MISSED} means that the rate is at or above the THR."
    headings = ["ID", "Hazard", "Gate", "THR", "Hazard rate", "Verdict"]
    return Table("Tolerable hazard rates (THR)", headings, rows, note)


def _log(log: HazardLog) -> Iterator[Block]:
    if log.source.table("HazardLog") is None:
        yield Notice("alert", "The hazard log: missing", "The defined name of this table is lost or broken.")
    listed = min(MOST_FINDINGS, len(log.source.records("Findings")))
    remarks = ["Findings"] * (_finding_count(log.source) > listed)
    rows = [
        {
            **{heading: log.shown(hazard, heading) for heading in ("ID", "Hazard")},
            "Initial risk": log.risk_class(hazard, "Initial"),
            "Residual risk": log.risk_class(hazard, "Residual"),
            **{heading: log.shown(hazard, heading) for heading in ("Status", "Owner", *remarks, "Problem")},
        }
        for hazard in log.gravest_first
    ]
    if rows:
        headings = [heading for heading in rows[0] if any(row[heading].text for row in rows)]
        note = "The residual risk is that with the controls in place. A hazard with no class comes first."
        caption = "Every hazard, the worst residual class first"
        yield Table(caption, headings, [[row[heading] for heading in headings] for row in rows], note)


def _matrix(source: Source) -> Iterator[Block]:
    yield source.results("Initial risk: the hazards in each cell", "CountsBefore", note=_MATRIX)
    yield source.results("Residual risk: the hazards in each cell", "CountsAfter", note=_MATRIX)
    note = "Open and Closed are by the residual class."
    yield source.results("The hazards in each class", "ClassCounts", "..., Initial!, Residual!", note=note)
