"""What the `events` table says of each value's uncertainty, and which events are drawn together."""

from collections.abc import Iterable

import numpy as np

from railrisk_xl.cells.faulttree.events import Events
from railrisk_xl.cells.faulttree.model import FaultTree
from railrisk_xl.cells.faulttree.timing import read_deviations
from railrisk_xl.cells.sequences import Sequence
from railrisk_xl.cells.values import key_of, text_of
from railrisk_xl.engine.uncertainty import MOST_ERROR_FACTOR, Input
from railrisk_xl.errors import InputError

_NO_LABELS = ("no", "false", "none", "n/a", "-")


def read_inputs(tree: FaultTree, used: Iterable[int]) -> dict[int, Input]:
    """By variable. A stream is named after the event's Shared label, or else its CCF group, or else itself."""
    events = tree.events
    assert events is not None
    factors, labels = read_deviations(events)
    _check_labels(events, labels)
    streams = [
        f"shared:{labels[e]}" if e in labels else f"event:{key}" for key, e in events.positions.items()
    ]
    for key, cause in events.causes.items():
        labelled = [event for event in cause.members if event in labels]
        _check_alike(events, "Error factor", {event: factors.get(event, 1) for event in cause.members})
        _check_alike(events, "Shared", {event: labels[event] for event in labelled})
        for event in cause.members:
            streams[event] = f"shared:{labels[labelled[0]]}" if labelled else f"group:{key}"
    inputs = {}
    for variable in sorted(used):
        event = tree.commons.get(variable, [variable])[0]
        corners = tuple(tree.variables.corners[event].tolist())
        inputs[variable] = Input(streams[event], corners, factors.get(event, 1), event not in events.rated)
        if inputs[variable].error_factor > 1:
            _check_lognormal(events, event, inputs[variable])
    return inputs


def consequence_input(sequence: Sequence) -> Input:
    assert sequence.consequence is not None
    return Input(f"sequence:{key_of(sequence.name)}", sequence.consequence)


def _check_labels(events: Events, labels: dict[int, str]) -> None:
    """A heading that is passed over, or a "no" that is taken for a label, would change the result unseen."""
    events.table.optional("Shared", cutoff=0.92, others=r"^shared (label|group|param)|^correlation")
    for event, label in labels.items():
        if label in _NO_LABELS:
            problem = (
                f'expected a label for the events that are drawn together, found "{label}". '
                "Leave the cell blank for an event that is drawn alone."
            )
            raise _place(events, problem, event, "Shared")


def _check_alike(events: Events, heading: str, values: dict[int, object]) -> None:
    """The members of a CCF group have one distribution and one draw."""
    for event, value in values.items():
        if value != values[first := min(values)]:
            name = text_of(events.names[first])
            problem = f'expected the same {heading} as "{name}": a CCF group is of like items.'
            raise _place(events, problem, event, heading)


def _check_lognormal(events: Events, event: int, value: Input) -> None:
    if value.error_factor > MOST_ERROR_FACTOR:
        problem = (
            f"expected an error factor of at most {MOST_ERROR_FACTOR:,}, found {value.error_factor:g}. "
            "Samples would miss most of so wide a distribution's mean."
        )
        raise _place(events, problem, event, "Error factor")
    if value.corners[3] > value.corners[0]:
        problem = (
            "expected either an Error factor or a fuzzy value (a range or a Spread), found both. Clear one."
        )
        raise _place(events, problem, event, "Error factor")
    if value.is_probability and (high := value.quantiles(np.array([0.95]))[0]) > 1:
        problem = (
            f"expected a 95th percentile of at most 1 for a probability, found {high:.3g} with this Error factor. "
            "Give a smaller one, or in its place a triangle such as 0.2; 0.5; 0.9."
        )
        raise _place(events, problem, event, "Error factor")


def _place(events: Events, problem: str, event: int, heading: str) -> InputError:
    return events.place(problem, event, events.table.column(heading))
