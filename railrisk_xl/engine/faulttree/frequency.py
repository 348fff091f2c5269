"""How often gates start, at given instants.

A gate's frequency is the sum, over its events, of the event's failure intensity times the chance that its failure
is critical (Vesely); under NOT, plus its repair intensity times the chance that its repair is. A module is an
event to the gates above it, so each is solved alone, and a node's frequency follows from its children's.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from railrisk_xl.engine.faulttree.compiled import Compiled
from railrisk_xl.engine.faulttree.critical import critical
from railrisk_xl.engine.faulttree.events import State
from railrisk_xl.engine.faulttree.logic import FIRST, TRUE
from railrisk_xl.engine.faulttree.parts import Part

_LARGE = 300  # nodes, from which it pays to try subtraction first
_MOST_LOST = 1e6  # by subtraction, as a multiple of the rounding error


class States(dict[int, State]):
    """The state of the variables and of the diagrams' outputs, by node."""

    def __init__(self, variables: State) -> None:
        super().__init__(enumerate(map(State, *variables), FIRST))
        never = np.zeros_like(variables.failed[0])
        self[TRUE] = State(never + 1, never, never, never)

    def of(self, literal: int) -> State:
        failed, sound, failing, mending = state = self[abs(literal)]
        return state if literal > 0 else State(sound, failed, mending, failing)

    def into(self, part: Part) -> State:
        nodes = part.variables or [TRUE]  # even a constant needs the arrays' shape
        return State(*([self[node][field] for node in nodes] for field in range(4)))


def unavailabilities(tree: Compiled, variables: State) -> States:
    """Every output's `failed` and `sound`, and no intensities."""
    found = States(variables)
    for part in tree.parts:
        inputs = found.into(part)
        chances = _chances(part, inputs, part.diagram.table(inputs.failed, inputs.sound))
        found.update(
            (node, State(*pair, None, None)) for node, *pair in zip(part.outputs, *chances, strict=True)
        )
    return found


def frequencies(tree: Compiled, variables: State, mending: bool = False) -> States:
    """Every output's state. In a tree with no NOT its `mending` is None, unless that is asked for."""
    found, mending = States(variables), mending or not tree.rising
    for part in tree.parts:
        inputs = found.into(part)
        values = part.diagram.table(inputs.failed, inputs.sound)
        changes = [(inputs.failing, inputs.mending), (inputs.mending, inputs.failing)][: 1 + mending]
        flows = [_by_subtraction(part, inputs, values, *change) for change in changes]
        if any(flow is None for flow in flows):
            flows = _by_pairs(part, inputs, changes)
        columns = [*_chances(part, inputs, values), *flows, [None] * len(part.outputs)][:4]
        found.update(zip(part.outputs, map(State, *columns), strict=True))
    return found


def _chances(part: Part, inputs: State, values: Any) -> tuple[Any, Any]:
    true = values[part.diagram.roots]
    if not (true.real > 0.9).any():
        return true, 1 - true
    return true, part.diagram.table(inputs.failed, inputs.sound, (1, 0))[part.diagram.roots]


def starting(part: Part, chances: Any, along: Any, against: Any) -> Callable[[int, slice], Any]:
    """How often a variable's own change starts each of its nodes. `chances` are those of the critical pairs.

    `along` is each variable's intensity of becoming true, and `against` of becoming false.
    """
    pairs = critical(part.diagram, part.senses)

    def started(variable: int, nodes: slice) -> Any:
        found = chances[pairs.raises[nodes]] * along[variable]
        if part.senses[variable] <= 0:
            found += chances[pairs.lowers[nodes]] * against[variable]
        return found

    return started


def _by_pairs(part: Part, inputs: State, changes: list[tuple[Any, Any]]) -> list[Any]:
    p, q, diagram = inputs.failed, inputs.sound, part.diagram
    chances = critical(diagram, part.senses).diagram.table(p, q)
    return [
        diagram.table(p, q, (0, 0), starting(part, chances, *change))[diagram.roots] for change in changes
    ]


def _by_subtraction(part: Part, inputs: State, values: Any, along: Any, _: Any) -> Any:
    """The frequencies with P(high) - P(low) as the chance of being critical, or None if that may lose digits."""
    diagram = part.diagram
    if diagram.size < _LARGE or not part.rising:
        return None
    children = {variable: pair for variable, _, _, pair in diagram.levels}

    def started(variable: int, _: slice) -> Any:
        high, low = values.take(children[variable], axis=0)
        high -= low
        high *= along[variable]
        return high

    flows = diagram.table(inputs.failed, inputs.sound, (0, 0), started)[diagram.roots]
    # What was subtracted for a variable is at most the root's probability given that the variable is true.
    failed, intensities = np.array(inputs.failed) + 1e-300, np.array(along)
    for flow, root in zip(flows, diagram.roots, strict=True):
        if ((intensities * np.minimum(values[root] / failed, 1)).sum(axis=0) > _MOST_LOST * flow).any():
            return None
    return flows
