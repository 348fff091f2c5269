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
_CACHED = 300_000  # values that the processor keeps at hand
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
        true = part.diagram.table(inputs.failed, inputs.sound)[part.diagram.roots]
        pairs = zip(part.outputs, true, _false(part, inputs, true), strict=True)
        found.update((node, State(failed, sound, None, None)) for node, failed, sound in pairs)
    return found


def frequencies(tree: Compiled, variables: State, mending: bool = False) -> States:
    """Every output's state. In a tree with no NOT its `mending` is None, unless that is asked for."""
    found, mending = States(variables), mending or not tree.rising
    for part in tree.parts:
        inputs = found.into(part)
        changes = [(inputs.failing, inputs.mending), (inputs.mending, inputs.failing)][: 1 + mending]
        true, *flows = _by_subtraction(part, inputs, changes) or _by_pairs(part, inputs, changes)
        columns = [true, _false(part, inputs, true), *flows, [None] * len(part.outputs)][:4]
        found.update(zip(part.outputs, map(State, *columns), strict=True))
    return found


def _false(part: Part, inputs: State, true: Any) -> Any:
    if (true.real < 0.9).all():
        return 1 - true
    return part.diagram.table(inputs.failed, inputs.sound, (1, 0))[part.diagram.roots]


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
    """The outputs' probabilities, then their frequencies of each change."""
    p, q, diagram = inputs.failed, inputs.sound, part.diagram
    true = diagram.table(p, q)[diagram.roots]
    chances = critical(diagram, part.senses).diagram.table(p, q)
    flows = (diagram.table(p, q, (0, 0), starting(part, chances, *change)) for change in changes)
    return [true, *(flow[diagram.roots] for flow in flows)]


def _by_subtraction(part: Part, inputs: State, changes: list[tuple[Any, Any]]) -> list[Any] | None:
    """The same, with P(high) - P(low) as the chance of being critical; or None if that may be wrong or lose digits.

    This is for speed. A node's probability and frequencies are one small matrix times those of its two children.
    """
    diagram, rows = part.diagram, 1 + len(changes)
    if diagram.size <= _LARGE:
        return None
    p, q, *intensities = (
        np.reshape(field, (diagram.variables, -1))
        for field in (*inputs[:2], *(along for along, _ in changes))
    )
    if any(moving[np.array(part.senses) < 1].any() for moving in intensities):
        return None
    matrices = np.zeros((*p.shape, rows, 2 * rows))
    for row in range(rows):
        matrices[..., row, 2 * row], matrices[..., row, 2 * row + 1] = p, q
    for row, intensity in enumerate(intensities, 1):
        matrices[..., row, 0], matrices[..., row, 1] = intensity, -intensity
    found = np.empty((p.shape[1], rows, len(diagram.roots)))
    width = max(_CACHED // (diagram.size * rows), 1)
    for some in (slice(start, start + width) for start in range(0, len(found), width)):
        values = np.empty((len(found[some]), rows, diagram.size))
        values[..., :2] = 0
        values[:, 0, 1] = 1
        for variable, start, stop, children in diagram.levels:
            below = values.take(children, axis=2, mode="wrap").reshape(len(values), 2 * rows, -1)
            np.matmul(matrices[variable, some], below, out=values[..., start:stop])
        found[some] = values[..., diagram.roots]
    # What was subtracted for a variable is at most the root's probability given that the variable is true.
    for true, *flows in found.T:
        given = np.minimum(true / (p + 1e-300), 1)
        for flow, intensity in zip(flows, intensities, strict=True):
            if ((intensity * given).sum(axis=0) > _MOST_LOST * flow).any():
                return None
    return list(found.transpose(1, 2, 0).reshape(rows, -1, *inputs.failed[0].shape))
