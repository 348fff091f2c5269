"""Limits that enclose each gate's frequency, when each event's value lies in a range.

A higher rate makes an event start a gate more often, but leaves other events less often critical, so "all low" and
"all high" are not the extremes. A frequency is a sum of products of numbers that are not negative. Here each node of
a diagram takes whichever end of its variable's range is the worse for it, so the limits can only be too wide.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from railrisk_xl.engine.faulttree.compiled import Compiled
from railrisk_xl.engine.faulttree.critical import critical
from railrisk_xl.engine.faulttree.diagram import Diagram
from railrisk_xl.engine.faulttree.events import State
from railrisk_xl.engine.faulttree.frequency import States, starting
from railrisk_xl.engine.faulttree.parts import Part

_MOSTLY_SOUND = 0.75  # above this chance, a higher rate surely gives a higher failure intensity


def enclosing(
    tree: Compiled, low: State, high: State, low_rates: Any, high_rates: Any
) -> tuple[States, States]:
    """The least and the most of every output's `failed`, `failing` and `mending`, from the states at both ends."""
    rising = high.sound > _MOSTLY_SOUND
    least = States(low._replace(failing=np.where(rising, low.failing, low_rates * high.sound)))
    most = States(high._replace(failing=np.where(rising, high.failing, high_rates * low.sound)))
    for part in tree.parts:
        ends = least.into(part), most.into(part)
        for found, own, pick, opposite in (
            (least, ends[0], np.minimum, np.maximum),
            (most, ends[1], np.maximum, np.minimum),
        ):
            found.update(zip(part.outputs, map(State, *_side(part, ends, own, pick, opposite)), strict=True))
    return least, most


def _side(part: Part, ends: tuple[State, State], own: State, pick: Any, opposite: Any) -> list[Any]:
    pairs = critical(part.diagram, part.senses)
    chances = _extreme(pairs.diagram, ends, pick, (0, 1))
    passes = [
        (pick, (0, 1), None),
        (opposite, (1, 0), None),
        (pick, (0, 0), starting(part, chances, own.failing, own.mending)),
        (pick, (0, 0), starting(part, chances, own.mending, own.failing)),
    ]
    return [_extreme(part.diagram, ends, *one)[part.diagram.roots] for one in passes]


def _extreme(
    diagram: Diagram,
    ends: tuple[State, State],
    pick: Any,
    leaves: tuple[int, int],
    added: Callable[[int, slice], Any] | None = None,
) -> Any:
    """As `Diagram.table`, where each node picks an end of its variable's range."""
    values = np.empty((diagram.size, *ends[0].failed[0].shape))
    values[0], values[1] = leaves
    for variable, start, stop, children in diagram.levels:
        high, low = values.take(children, axis=0)
        values[start:stop] = pick(*(end.failed[variable] * high + end.sound[variable] * low for end in ends))
        if added:
            values[start:stop] += added(variable, slice(start, stop))
    return values
