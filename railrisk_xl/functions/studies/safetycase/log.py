"""The hazard log's results: each hazard's class, the findings, and the Summary."""

from collections import Counter
from collections.abc import Mapping, Sequence

from railrisk_xl.cells.values import Result, counted, key_of, listing
from railrisk_xl.functions.catalogue import Example, listed
from railrisk_xl.functions.studies.calling import PLACES, checks_of, study_function
from railrisk_xl.functions.studies.experts import EXPERTS
from railrisk_xl.functions.studies.safetycase.findings import DISPUTED, UNRATED, UNUSED, Finding, findings_of
from railrisk_xl.functions.studies.safetycase.hazards import (
    MISSED,
    NO_RATE,
    RATED_FREQUENCY,
    RESULTS,
    SEE_CHECKS,
    VERDICTS,
    Hazard,
    Log,
)
from railrisk_xl.functions.studies.safetycase.matrix import Matrix, Rating
from railrisk_xl.functions.studies.study import Shown, Study, more_room

INCOMPLETE = "Incomplete"
OTHER_SHADES = {INCOMPLETE: 3, **dict(zip(VERDICTS, (5, 3, 2, 1), strict=True))}
_NAMED = 6  # hazards in one sentence
_EXAMPLE = (
    "WorstClass",
    [["ID", "Frequency", "Severity"], ["H1", "Seldom", "Minor"], ["H2", "Seldom", "Major"]],
    [["Frequency", "Minor", "Major"], ["Often", "Amber", "Red"], ["Seldom", "Green", "Amber"]],
    [["Class", "Level", "Intolerable"], ["Green", 1, "no"], ["Amber", 2, "no"], ["Red", 3, "yes"]],
)


@study_function(
    listed("hazards", "Table of ID, Frequency, Severity and the log's other columns: one row a hazard."),
    listed("matrix", "Risk classes, with a column Frequency and one for each severity."),
    listed("classes", "Table of Class, Level (higher is worse), Intolerable (yes or no)."),
    listed("residuals", "More columns of the hazards, in the same rows."),
    listed("records", "More columns of the hazards, in the same rows."),
    listed("controls", "Table of ID, Control, Type, Event."),
    listed("statuses", "Table of Status, Closed (yes or no)."),
    listed("frequency_bands", "Table of Name, From: where each frequency starts, with its unit."),
    listed("severity_bands", "Table of Name, From: where each severity starts, in equivalent fatalities."),
    listed("rated", f'The setting "{RATED_FREQUENCY}", with hazard or accident beside it.'),
    listed("opinions", "Table of ID, Rating and a column for each expert, for the ratings that are empty."),
    EXPERTS,
    PLACES,
    listed("model", "Table of Name, Frequency, Frequency high, Frequency a year, Accidents a year, Risk."),
    listed("events", "The model's events, which controls may name."),
    checks_of("model"),
    example=Example(_EXAMPLE, "Amber"),
    headlines=["WorstClass"],
)
def CASE_LOG_TABLES(study: Study) -> None:
    """The results of the hazard log in the template `safetycase`: each hazard's class, and the findings.

    They are "hazards results" and "controls results" (to stand beside the lists), WorstClass, WorstHazard,
    HazardCount, ThrResult, ThrAlert, FindingResult, ClassCounts, CountsBefore, CountsAfter, ThrVerdicts and Findings.
    """
    log = Log(study)
    matrix, hazards, users = log.matrix, list(log.hazards.values()), _users(log)
    findings = findings_of(log, matrix, users) if matrix else []
    log.controls.beside("Hazards", {row: listing(ids, 12) or None for row, ids in users.items()})
    _beside(log, findings)
    shades = [("Class", "Shade"), *(matrix.shades() if matrix else ()), *OTHER_SHADES.items()]
    study.table("ClassShades", shades[: study.room("ClassShades", len(shades)) + 1], always=True)
    if not hazards:
        study.empty("Type your own matrix on Matrix, then the hazards on Hazard log.")
    if matrix:
        study.table("SeverityWords", [["Severity"], *([w] for w in matrix.severities.words)], always=True)
    if matrix and not study.withheld:
        _count(study, matrix, hazards)
        _list_findings(study, log, findings)
        _list_thrs(study, log, hazards)
    study.conclude("WorstHazard", _headline(study, log, matrix, hazards) if matrix and hazards else None)


def _users(log: Log) -> dict[int, list[str]]:
    """The IDs of the hazards that name each control, by its row."""
    users: dict[str, list[str]] = {}
    for hazard in log.hazards.values():
        for control in hazard.controls:
            users.setdefault(control, []).append(hazard.id)
    return {row: users.get(log.controls.text(row, "ID"), []) for row in log.controls.rows}


def _beside(log: Log, findings: Sequence[Finding]) -> None:
    said: dict[int, list[str]] = {}
    for kind, row, _ in (finding for finding in findings if finding.kind != UNUSED):
        disputes = log.hazards[row].disputes if kind == DISPUTED else ()
        said.setdefault(row, []).append(" ".join([f"{kind}.", *disputes]))
    rows: dict[int, list[Result]] = {}
    for row, hazard in log.hazards.items():
        classes: list[Result] = [hazard.failed or SEE_CHECKS] * 2
        if log.matrix and not hazard.failed:
            classes = [one and log.matrix.class_of(one).name for one in (hazard.initial, hazard.residual)]
        model: list[Result] = [None, hazard.verdict, None]
        if hazard.modelled:
            model[::2] = hazard.modelled.rate, hazard.modelled.risk
        elif hazard.failed and log.typed.text(row, "Gate"):
            model = [hazard.failed, hazard.verdict and hazard.failed, hazard.failed]
        rows[row] = [*classes, " ".join(said.get(row, ())) or None, _words(log, hazard), *model]
    log.typed.beside_each(RESULTS, rows)


def _words(log: Log, hazard: Hazard) -> str | None:
    """The ratings that count, where the log does not show them."""
    if not log.matrix or not hazard.derived:
        return None
    ratings = {"Initial": hazard.initial, "Residual": hazard.residual}
    return " ".join(f"{name}: {log.matrix.words(one)}." for name, one in ratings.items() if one) or None


def _headline(study: Study, log: Log, matrix: Matrix, hazards: Sequence[Hazard]) -> str:
    """Give the worst class, and return which hazards have it. Only an intolerable one outranks a hazard not rated."""
    rated = [(hazard, hazard.residual) for hazard in hazards if hazard.residual]
    unrated = [hazard.id for hazard in hazards if not hazard.residual]
    closed = sum(hazard.closed for hazard in hazards)
    words = f"{len(hazards) - closed:,} open and {closed:,} closed, of {len(hazards):,}."
    study.fact("HazardCount", words + f" Not rated: {listing(unrated, _NAMED)}." * bool(unrated))
    study.counted(f"the log has {counted(len(hazards), 'hazard')}")
    incomplete = f"{INCOMPLETE}: {counted(len(unrated), 'hazard')} not rated"
    if not rated:
        study.fact("WorstClass", incomplete)
        return "No hazard is rated yet."
    gravity = {rating: matrix.gravity(rating) for rating in {rating for _, rating in rated}}
    rated.sort(key=lambda pair: key_of(pair[0].id))
    rated.sort(key=lambda pair: gravity[pair[1]], reverse=True)
    worst = matrix.class_of(rated[0][1])
    first, *others = (hazard for hazard, rating in rated if matrix.class_of(rating) == worst)
    study.fact("WorstClass", incomplete if unrated and not worst.intolerable else worst.name)
    name = log.typed.text(first.row, "Hazard")
    name = f" ({name if len(name) <= 80 else name[:77] + '...'})" if name else ""
    also = (
        f" So {'are' if others[1:] else 'is'} {listing((one.id for one in others), _NAMED)}."
        if others
        else ""
    )
    return f"{'Of those rated, ' * bool(unrated)}{first.id}{name} is {worst.name}.{also}"


def _count(study: Study, matrix: Matrix, hazards: Sequence[Hazard]) -> None:
    """The hazards in each cell and each class, before and after their controls."""
    before, after = Counter(h.initial for h in hazards), Counter(h.residual for h in hazards)
    severities = matrix.severities.words
    for name, counts in (("CountsBefore", before), ("CountsAfter", after)):
        rows: list[Sequence[Shown]] = [["Frequency", *severities]]
        for down, word in enumerate(matrix.frequencies.words):
            cells = (Rating(down, across) for across in range(len(severities)))
            rows.append([word, *(matrix.class_of(c).name + f": {counts[c]}" * (c in counts) for c in cells)])
        study.table(name, rows)

    def by_class(counts: Mapping[Rating | None, int]) -> Counter[str]:
        found: Counter[str] = Counter()
        for rating, count in counts.items():
            found[matrix.class_of(rating).name if rating else UNRATED] += count
        return found

    states = (Counter(h.residual for h in hazards if h.closed == closed) for closed in (False, True))
    columns = list(map(by_class, (before, after, *states)))
    names = [one.name for one in reversed(matrix.classes)] + [UNRATED] * (None in before or None in after)
    rows = [["Class", "Initial", "Residual", "Open", "Closed"]]
    rows += ((name, *(column[name] for column in columns)) for name in names)
    study.table("ClassCounts", rows)


def _list_findings(study: Study, log: Log, findings: Sequence[Finding]) -> None:
    rows: list[Sequence[Shown]] = [["ID", "Name", "Finding", "Detail"]]
    room = study.room("Findings", len(findings))
    for kind, row, detail in findings[:room]:
        typed, heading = (log.controls, "Control") if kind == UNUSED else (log.typed, "Hazard")
        rows.append([typed.text(row, "ID"), typed.quote(row, heading, second=kind == UNUSED), kind, detail])
    study.table("Findings", rows)
    if len(findings) > room:
        study.note(f"Findings lists only the first {room:,}. {more_room('findings', len(findings))}")
    counts = Counter(finding.kind for finding in findings)
    words = " ".join(f"{kind}: {count:,}." for kind, count in counts.items())
    study.fact("FindingResult", words or ("None." if log.hazards else None))


def _list_thrs(study: Study, log: Log, hazards: Sequence[Hazard]) -> None:
    """Those that are missed come first. A log with no THR shows nothing of them."""
    if not (verdicts := {hazard.row: hazard.verdict for hazard in hazards if hazard.verdict}):
        return
    ordered = sorted(verdicts, key=lambda row: VERDICTS.index(verdicts[row]))
    room = study.room("ThrVerdicts", len(ordered))
    rows: list[Sequence[Shown]] = [["Hazard", "ID", "Gate", "THR", "Hazard rate", "Verdict"]]
    for hazard in (log.hazards[row] for row in ordered[:room]):
        named = (
            log.typed.quote(hazard.row, "Hazard", hazard.id),
            hazard.id,
            log.typed.text(hazard.row, "Gate"),
        )
        rows.append([*named, hazard.thr, hazard.modelled and hazard.modelled.rate, hazard.verdict])
    study.table("ThrVerdicts", rows)
    if missed := [log.hazards[row].id for row in ordered if verdicts[row] == MISSED]:
        study.fact("ThrAlert", f"The THR is missed for: {listing(missed, _NAMED)}.")
    counts = Counter(verdicts[row] for row in ordered)
    said = {verdict: verdict.lower() for verdict in VERDICTS} | {NO_RATE: "with no gate"}
    words = ", ".join(f"{count:,} {said[verdict]}" for verdict, count in counts.items())
    rest = f". The first {room:,}:" * (len(ordered) > room)
    study.fact("ThrResult", f"Tolerable hazard rates (THR), for an hour: {words}{rest}")
