"""The worked brake unit, and the two empty templates that share its parts."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from railrisk_xl.cases import case_table
from railrisk_xl.cells.times import read_date
from railrisk_xl.cells.values import Cell
from railrisk_xl.functions.studies.fmeca import FIT_MODE, RATED, USE_FIT
from railrisk_xl.functions.studies.rates import REPAIR_TIME
from railrisk_xl.workbooks.blocks import (
    Beside,
    Block,
    Column,
    Fact,
    Line,
    Note,
    Output,
    Section,
    Setting,
    Settings,
)
from railrisk_xl.workbooks.blocks.picture import PictureStatus
from railrisk_xl.workbooks.inputs import Inputs, Origin, Rows
from railrisk_xl.workbooks.parts.brake_published import PUBLISHED
from railrisk_xl.workbooks.parts.decision import choice_part, option_comparisons
from railrisk_xl.workbooks.parts.fmeca import MATRIX_COUNTS, PAPER, fmeca_part
from railrisk_xl.workbooks.parts.rates import RATE_TREE
from railrisk_xl.workbooks.parts.strategies import GRID_PLOT, log_part
from railrisk_xl.workbooks.parts.weibull import log_fit_part, weibull_part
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


def _brake_parts() -> list[Part]:
    """The parts in the order of the work, each joined to those that feed it."""
    fmeca = fmeca_part(components="modes")
    feed = [Output("RatedModes", "modes", len(RATED)), Output("TypedRate"), Output("FitRate")]
    fitted = {**fmeca.arguments, "fit": "WeibullFit", "feed": "FeedSettings"}
    fmeca = replace(fmeca, arguments=fitted, workings=[*fmeca.workings, *feed])
    illustrative = (
        "ILLUSTRATIVE: the paper's log is not published. This one is made up to span its 3 to 44 "
        "failures and 5 to 79 minutes. "
    )
    log = log_part(
        illustrative, [Column("Rate in the tree", "rate"), Column("FMECA risk", shades="ClassShades")]
    )
    log = replace(log, arguments={**log.arguments, "gates": "GateRates", "components": "Components"})
    comparisons = option_comparisons(
        "These answers are worked back from the paper's priorities: see Published."
    )
    choice = choice_part(assets="AssetNames")
    steps = [fmeca, RATE_TREE, weibull_part(_FEED), log, comparisons, choice, PUBLISHED]
    results = [
        _step("1 FMECA", "ModesResult"),
        _step("2 Fault tree", "TreeResult"),
        _step("   Block model", "BlocksResult"),
        _step("3 Weibull fit", "FitResult"),
        _step("4 Decision grid", "GridResult"),
        _step("5 Choice", "ChoiceResult", 3),
        *MATRIX_COUNTS,
        PictureStatus(),
    ]
    follow = (
        "The tabs run in the order of the work. Change a rate on FMECA, and the matrix, the tree and the "
        "blocks follow."
    )
    summary = replace(_summary(results, replace(GRID_PLOT, rows=17)), steps=[("Follow", follow)])
    return [*(replace(part, steps=()) for part in steps), summary]


def _brake_example() -> Inputs:
    table = partial(case_table, "brake")
    (headings, *log), (_, *modes) = table("illustrative_log"), table("events")
    pairs = [["Goal", *table("criteria_comparisons")[1]], *table("option_comparisons")[1:]]
    lists: dict[str, Rows] = {
        **{name: table(name.lower()) for name in ("Blocks", "Criteria", "Options", "Experts")},
        "Modes": [["ID", "Component", "Failure mode", "Rate", "Severity"], *(row[:5] for row in modes)],
        "Gates": [[*gate, name] for gate, (_, name) in zip(table("gates"), table("gate_names"), strict=True)],
        "Lives": [["Failures"], *table("times_to_failure")[1:]],
        "FailureLog": [headings, *([asset, read_date(day), downtime] for asset, day, downtime in log)],
        "Comparisons": [["Under", "First", "Second", *(row[0] for row in table("experts")[1:])], *pairs],
    }
    settings: dict[str, Cell] = {
        "Subject": "Pneumatic brake unit of an electric multiple unit",
        "TopGate": "TE",
        "TargetRate": 1.607e-5,
        "FitMode": "F1",
        "ChoiceAsset": "Brake control unit",
    }
    return Inputs(lists, settings)


_FEED = [
    Section("The fit and the FMECA"),
    Settings(
        "FeedSettings",
        [
            Setting(
                "FitMode", FIT_MODE, None, "input value", "Modes.ID", title="Mode whose lives are fitted"
            ),
            Setting(
                "UseFit", USE_FIT, "No", "input value", ("No", "Yes"), title="Use the fit as that mode's rate"
            ),
        ],
    ),
    Line("The mode's typed rate", [Fact("TypedRate", "rate", 1)]),
    Line("1 / MTTF", [Fact("FitRate", "rate", 1)]),
    Note(
        "With Yes, the FMECA and the tree take this rate; the lives must then be in hours. It is a long-run mean: "
        "with a shape above 1, an old item fails more often than this, and a new one less."
    ),
]
_BRAKE = Template(
    "brake",
    "Worked example: a brake unit, from FMECA to a choice (Appoh et al., 2021)",
    "Reliability, risk and maintenance of a brake unit",
    f"A worked example from {PAPER}. Failure modes feed a fault tree, which is held against a target; a failure "
    "log gives each component a strategy; and experts choose how to improve the worst. The log and the repair "
    "times are illustrative. Published sets the paper's figures beside ours.",
    _brake_parts(),
    example=_brake_example,
    room={"modes": 30, "log": 300, "assets": 12, "lives": 40, "experts": 8, "pairs": 24},
    origins={
        **_MATRIX_ORIGINS,
        **dict.fromkeys(("Modes", "Gates", "Lives", "TargetRate", "Criteria", "Options"), Origin.PAPER),
        **dict.fromkeys(("FailureLog", f"Blocks.{REPAIR_TIME}"), Origin.ILLUSTRATIVE),
        "Comparisons": Origin.RECONSTRUCTION,
    },
    order=(
        *("FMECA", "Components", "Matrix", "Tree", "Picture", "Events", "Blocks"),
        *("Lives", "Weibull", "Log", "Strategies", "Choice"),
    ),
)
TEMPLATES = [_BRAKE, _MAINTENANCE, _FMECA]
