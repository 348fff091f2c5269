"""Event trees: how often each outcome happens, and the risk in equivalent fatalities a year."""

from collections.abc import Sequence

from railrisk_xl.cells.changes import read_changes
from railrisk_xl.cells.event_trees import EventTrees, Outcome, known, total
from railrisk_xl.cells.faulttree.submodels import Model
from railrisk_xl.cells.grid import Grid
from railrisk_xl.cells.values import Result
from railrisk_xl.errors import InputError
from railrisk_xl.functions.catalogue import Argument, Example, Rows, worksheet_function
from railrisk_xl.functions.ffta.hazard_rates import EVENTS, SPAN
from railrisk_xl.functions.ffta.shared import GATES, within_budget

CATEGORY = "Event trees"
SEQUENCES = Argument(
    "sequences",
    "Table of Sequence, Initiator, Path (such as: NoWarning, not Vehicle), Consequence in equivalent fatalities.",
    table=True,
)
HOURS = Argument("hours", "The hours in service in a year. Omitted: 8,760.", optional=True)
_MODEL = (SEQUENCES, GATES, EVENTS, SPAN, HOURS)

# Runaway is 0.001 x 0.28 an hour, or 0.28 in a year of 1,000 hours. Air is lost in 0.2 / 0.28 of them, and the
# trap is then failed too. Otherwise it is failed in 0.1: so Hit is 0.2 + 0.08 x 0.1, not 0.28 x 0.28.
EXAMPLE = (
    [
        ["Sequence", "Initiator", "Path", "Consequence"],
        ["Caught", "Runaway", "not NoTrap", 0.01],
        ["Hit", "Runaway", "NoTrap", 2],
    ],
    [
        ["Gate", "Type", "Inputs"],
        ["Runaway", "AND", "Shunt, NoBrake"],
        ["NoBrake", "OR", "Air, Valve"],
        ["NoTrap", "OR", "Air, Points"],
    ],
    [
        ["Event", "Probability", "Frequency"],
        ["Shunt", None, 0.001],
        ["Air", 0.2, None],
        ["Valve", 0.1, None],
        ["Points", 0.1, None],
    ],
    None,
    1000,
)


@worksheet_function(
    CATEGORY,
    *_MODEL,
    example=Example(
        EXAMPLE,
        [
            ["Sequence", "Initiator", "Probability", "Frequency", "Consequence", "Risk", "Share"],
            ["Caught", "Runaway", 0.2571429, 0.072, 0.01, 0.00072, 0.001727779],
            ["Hit", "Runaway", 0.7428571, 0.208, 2, 0.416, 0.9982722],
        ],
    ),
)
@within_budget()
def ETA_SEQUENCES(sequences: Grid, gates: Grid, events: Grid, time: Grid, hours: Grid) -> Rows:
    """Sequence, Initiator, Probability (given the initiator), Frequency, Consequence, Risk and Share, for each
    outcome of any number of event trees.

    The Initiator is a gate or an event. The Path names the gates and events that hold just after it has
    occurred, and with `not` those that do not. An initiator's paths must neither overlap nor leave a case out.
    Results are exact where the initiator and the barriers share events, and are at the mode of fuzzy values.

    Frequency and Risk are for a year of `hours` in service, and Share is of the risk of all the trees. An
    initiator with no frequency, or a blank Consequence, gives errors in the columns that need it and leaves
    the Probability. See [Event trees](event-trees.md).
    """
    trees = EventTrees(sequences, Model(gates, events), time, hours)
    outcomes = trees.outcomes()
    rows: Rows = [["Sequence", "Initiator", "Probability", "Frequency", "Consequence", "Risk", "Share"]]
    for sequence, outcome, share in zip(trees.sequences.listed, outcomes, shares(outcomes), strict=True):
        figures = outcome.probability, outcome.frequency, outcome.consequence, outcome.risk
        rows.append([sequence.name, trees.model.names[sequence.initiator], *figures, share])
    return rows


@worksheet_function(
    CATEGORY,
    *_MODEL,
    example=Example(EXAMPLE, [["Initiator", "Frequency", "Risk", "Share"], ["Runaway", 0.28, 0.41672, 1]]),
)
@within_budget()
def ETA_RISK(sequences: Grid, gates: Grid, events: Grid, time: Grid, hours: Grid) -> Rows:
    """Initiator, Frequency, Risk and Share: each event tree's risk in equivalent fatalities a year.

    The sum of the column Risk is the collective risk. The arguments are those of ETA_SEQUENCES.
    """
    return initiator_risks(EventTrees(sequences, Model(gates, events), time, hours))


@worksheet_function(
    CATEGORY, *_MODEL, example=Example(EXAMPLE, [["N", "Frequency"], [0.01, 0.28], [2, 0.208]])
)
@within_budget()
def ETA_FN(sequences: Grid, gates: Grid, events: Grid, time: Grid, hours: Grid) -> Rows:
    """N and Frequency: the F-N curve, or how often in a year an accident has N or more fatalities.

    N is a sequence's value in the optional column Fatalities, or else its Consequence. There is a row for each N
    above 0, from the smallest. The other arguments are those of ETA_SEQUENCES.
    """
    outcomes = EventTrees(sequences, Model(gates, events), time, hours).outcomes()
    rows: Rows = [[size, frequency] for size, frequency in fn_curve(outcomes)]
    return [["N", "Frequency"], *rows]


@worksheet_function(
    CATEGORY,
    Argument(
        "changes",
        "Table of Measure, Item (an event or a sequence), Column, and a new Value or a Factor.",
        table=True,
    ),
    *_MODEL,
    # With no loss of air, Runaway is 0.1 a year, and a tenth of them hit: 0.09 x 0.01 + 0.01 x 2.
    example=Example(
        (
            [
                ["Measure", "Item", "Column", "Value", "Factor"],
                ["Own air supply", "Air", "Probability", 0, None],
                ["Fewer shunts", "Shunt", "Frequency", None, 0.5],
            ],
            *EXAMPLE,
        ),
        [
            ["Measure", "Risk before", "Risk after"],
            ["Own air supply", 0.41672, 0.0209],
            ["Fewer shunts", 0.41672, 0.20836],
        ],
    ),
)
@within_budget()
def ETA_MEASURES(changes: Grid, sequences: Grid, gates: Grid, events: Grid, time: Grid, hours: Grid) -> Rows:
    """Measure, Risk before and Risk after: the collective risk of the model as it stands, and with each
    measure's changes alone.

    A row of `changes` gives one cell of `events` or `sequences` a new Value, or multiplies it by a Factor. Rows
    with one Measure are applied together. A bad change is an error in that measure's Risk after alone. Add the
    costs beside the result for RR_ALARP or RR_OPTIONS. See [Event trees](event-trees.md#measures).
    """
    trees = EventTrees(sequences, Model(gates, events), time, hours)
    before, measures = trees.risk(), list(read_changes(changes, trees.model, trees.sequences).values())
    found = zip(measures, trees.effects(measures), strict=True)
    rows: Rows = [[one.name, before, after.risk] for one, after in found]
    return [["Measure", "Risk before", "Risk after"], *rows]


def shares(outcomes: Sequence[Outcome]) -> list[Result]:
    return _shares([outcome.risk for outcome in outcomes])


def initiator_risks(trees: EventTrees) -> Rows:
    """The result of ETA_RISK."""
    solved = trees.by_initiator()
    risks = [total(outcome.risk for outcome in outcomes) for outcomes in solved.values()]
    rows: Rows = [
        [trees.model.names[key], total(outcome.frequency for outcome in outcomes), risk, share]
        for (key, outcomes), risk, share in zip(solved.items(), risks, _shares(risks), strict=True)
    ]
    return [["Initiator", "Frequency", "Risk", "Share"], *rows]


def fn_curve(outcomes: Sequence[Outcome]) -> list[tuple[float, float]]:
    """Each N above 0, from the smallest, with the frequency of N or more."""
    accidents = [(known(outcome.fatalities), known(outcome.frequency)) for outcome in outcomes]
    curve, so_far = {}, 0.0
    for size, frequency in sorted(accidents, reverse=True):
        curve[size] = so_far = so_far + frequency
    return [(size, frequency) for size, frequency in reversed(curve.items()) if size]


def _shares(risks: Sequence[float | InputError]) -> list[Result]:
    """Blank where there is no risk to share."""
    if isinstance(whole := total(risks), InputError):
        return [whole] * len(risks)
    return [risk / whole if whole and isinstance(risk, float) else None for risk in risks]
