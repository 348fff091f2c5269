"""What an assessor would ask about: things in the log that are well typed, and still not in order."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from railrisk_xl.functions.studies.safetycase.hazards import MISSED, Hazard, Log
from railrisk_xl.functions.studies.safetycase.matrix import Matrix

NO_CONTROL = "Intolerable with no control"
THR_MISSED = "THR missed"
CONTRADICTED = "Model contradicts the rating"
WORSE = "Residual worse than initial"
UNEARNED = "Residual better with no control"
NO_EVIDENCE = "Closed with no evidence"
DISPUTED = "Experts disagree"
UNRATED = "Not rated"
UNUSED = "Control not used"
_PLACEHOLDER = re.compile(r"\W*(tb[acd]|n/?a|none|pending|to follow)?\W*", re.IGNORECASE)
KINDS = (NO_CONTROL, THR_MISSED, CONTRADICTED, WORSE, UNEARNED, NO_EVIDENCE, DISPUTED, UNRATED, UNUSED)


class Finding(NamedTuple):
    """`row` is a hazard's, or for UNUSED a control's."""

    kind: str
    row: int
    detail: str


def findings_of(log: Log, matrix: Matrix, users: Mapping[int, Sequence[str]]) -> list[Finding]:
    """In the order of KINDS. `users` has the hazards that name each control, by its row."""
    found = [
        Finding(kind, row, detail)
        for row, hazard in log.hazards.items()
        for kind, detail in _of_hazard(log, matrix, hazard)
    ]
    advice = "No hazard names it under Controls."
    found += [Finding(UNUSED, row, advice) for row, hazards in users.items() if not hazards]
    return sorted(found, key=lambda finding: KINDS.index(finding.kind))


def _of_hazard(log: Log, matrix: Matrix, hazard: Hazard) -> Iterator[tuple[str, str]]:
    before, after = hazard.initial, hazard.residual
    if not hazard.controls:
        classes = [matrix.class_of(rating) for rating in (before, after) if rating]
        if classes and (worst := max(classes)).intolerable:
            yield NO_CONTROL, f"It is {worst.name}, and names no control that is on the Controls sheet."
    if hazard.modelled and hazard.verdict == MISSED:
        yield (
            THR_MISSED,
            f"The hazard rate is {hazard.modelled.rate:.3e} an hour, and the THR {hazard.thr:.3e}.",
        )
    if hazard.contradictions:
        yield CONTRADICTED, " ".join(hazard.contradictions)
    if before and after and before != after:
        initial, residual = (f"{matrix.class_of(one).name} ({matrix.words(one)})" for one in (before, after))
        if matrix.worse(after, before):
            yield WORSE, f"It goes from {initial} to {residual}."
        elif not (hazard.controls or hazard.modelled) and matrix.class_of(after) < matrix.class_of(before):
            yield UNEARNED, f"It goes from {initial} to {residual}, and names no control."
    if hazard.closed and _PLACEHOLDER.fullmatch(evidence := log.typed.text(hazard.row, "Evidence")):
        said = f'only "{evidence}"' if evidence else "empty"
        yield NO_EVIDENCE, f"Its status is {log.typed.text(hazard.row, 'Status')}, and Evidence is {said}."
    if hazard.disputes:
        yield DISPUTED, f"{' '.join(hazard.disputes)} The worst counts until you type the rating in the log."
    if after is None and not hazard.failed:
        yield UNRATED, "It needs a frequency and a severity. Type them in the log, or ask the experts."
