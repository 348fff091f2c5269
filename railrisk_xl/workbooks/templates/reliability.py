"""The worked brake unit, and the two empty templates that share its parts."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from railrisk_xl.workbooks.blocks import Beside, Block, Fact, Line, Setting, Settings
from railrisk_xl.workbooks.inputs import Origin
from railrisk_xl.workbooks.parts.fmeca import MATRIX_COUNTS, PAPER, fmeca_part
from railrisk_xl.workbooks.parts.strategies import GRID_PLOT, log_part
from railrisk_xl.workbooks.parts.weibull import log_fit_part
from railrisk_xl.workbooks.template import SUMMARY, Page, Part, Template

_MATRIX_ORIGINS = dict.fromkeys(("RiskMatrix", "OccurrenceBands"), Origin.PAPER)


def _summary(results: Sequence[Block], chart: Block | None = None) -> Part:
    """The subject, and results that the other parts calculate."""
    left = [Settings("SubjectSetting", [Setting("Subject", "Subject", span=5)]), *results]
    if chart is None:
        return Part("summary", "Summary", [Page(SUMMARY, "", left, [20] * 6)])
    return Part("summary", "Summary", [Page(SUMMARY, "", [Beside(left, 8, [chart])], [*[16] * 6, 2, 38, 38])])


def _step(label: str, fact: str, lines: int = 2) -> Line:
    return Line(label, [Fact(fact)], lines)


_MAINTENANCE = Template(
    "maintenance",
    "Empty failure log, for maintenance strategies and a Weibull fit",
    "Maintenance strategies from a failure log",
    "Paste a failure log. Each asset gets a maintenance strategy from how often it fails and for how long, and one "
    f"asset gets a Weibull fit. The decision grid follows {PAPER}.",
    [
        log_part(),
        log_fit_part(),
        _summary(
            [
                _step("Decision grid", "GridResult", 4),
                _step("Weibull fit", "FitResult", 3),
                _step("What is fitted", "FitBasis", 4),
            ],
            replace(GRID_PLOT, rows=13),
        ),
    ],
)
_FMECA = Template(
    "fmeca",
    "Empty list of failure modes, with a risk matrix",
    "Failure modes, effects and criticality",
    "Each failure mode's rate and severity give its risk priority number and its risk class. The "
    f"method follows {PAPER}.",
    [fmeca_part(), _summary([_step("Failure modes", "ModesResult"), *MATRIX_COUNTS])],
    origins=_MATRIX_ORIGINS,
)
TEMPLATES = [_MAINTENANCE, _FMECA]
