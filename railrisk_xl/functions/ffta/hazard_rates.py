"""How often a hazard starts, and for how much of the time it holds."""

from railrisk_xl.cells.faulttree.model import FaultTree
from railrisk_xl.cells.faulttree.timing import (
    check_unrepaired,
    clashes,
    events_under,
    read_rated_tree,
    read_time,
    without_frequency,
)
from railrisk_xl.cells.grid import Grid
from railrisk_xl.engine.faulttree.compiled import Compiled, compile_tree
from railrisk_xl.engine.faulttree.frequency import frequencies, unavailabilities
from railrisk_xl.engine.faulttree.timeline import Timeline
from railrisk_xl.functions.catalogue import Argument, Example, Rows, worksheet_function
from railrisk_xl.functions.ffta.shared import CATEGORY, GATES, TOP, within_budget

EVENTS = Argument(
    "events",
    "Table of Event and one of: Probability; Frequency (a demand); Rate. Optional: MTTR, Test interval, "
    "First test, Spread, CCF group, Beta, CCF model, CCF factors.",
    table=True,
)
SPAN = Argument("time", "The mean is from 0 to this time, starting sound. Omitted: the long run.", True)

_BOTH = [["Gate", "Type", "Inputs"], ["Top", "AND", "A, B"]]
_TESTED = [["Event", "Rate", "Test interval"], ["A", 1e-5, 8760], ["B", 1e-5, 8760]]


@worksheet_function(CATEGORY, GATES, EVENTS, SPAN, TOP, example=Example((_BOTH, _TESTED), 8.030408e-7))
@within_budget()
def FTA_FREQUENCY(gates: Grid, events: Grid, time: Grid, top: Grid) -> Rows:
    """How often the top event starts, as a mean over time: the hazard rate or PFH, to set beside a THR.

    It is the mean of the exact frequency, at the mode. [Fault trees](fault-trees.md) gives each event's model.
    """
    tree = read_rated_tree(gates, events)
    return [[mean_frequency(*prepare(tree, tree.structure.top(top), read_time(time)))]]


@worksheet_function(CATEGORY, GATES, EVENTS, SPAN, TOP, example=Example((_BOTH, _TESTED), 2.396525e-3))
@within_budget()
def FTA_UNAVAILABILITY(gates: Grid, events: Grid, time: Grid, top: Grid) -> Rows:
    """The share of the time for which the top event holds: the mean unavailability or PFDavg.

    It is the mean of the exact probability, at the mode. FFTA_TOP multiplies the events' means, which gives less.
    """
    tree = read_rated_tree(gates, events)
    compiled, timeline = prepare(tree, tree.structure.top(top), read_time(time), frequency=False)
    mean = timeline.mean(lambda state: unavailabilities(compiled, state)[compiled.top].failed, compiled.size)
    return [[min(float(mean), 1.0)]]


def prepare(
    tree: FaultTree, key: str, time: float | None, frequency: bool = True
) -> tuple[Compiled, Timeline]:
    """A gate's diagrams and its events over time, once it is known to have a `frequency` or an unavailability."""
    used = events_under(tree, [key])
    check_unrepaired(tree, used, time)
    if refusal := (without_frequency(tree) if frequency else clashes(tree)).get(key):
        raise refusal
    return compile_tree(tree.logic, [tree.literals[key]]), Timeline(tree.variables, used, time)


def mean_frequency(compiled: Compiled, timeline: Timeline) -> float:
    return float(
        timeline.mean(lambda state: frequencies(compiled, state)[compiled.top].failing, compiled.size)
    )
