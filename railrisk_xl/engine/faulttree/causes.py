"""Which events start the top, and how much of its frequency would go without each."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from railrisk_xl.engine.faulttree.compiled import Compiled
from railrisk_xl.engine.faulttree.critical import critical
from railrisk_xl.engine.faulttree.events import State
from railrisk_xl.engine.faulttree.frequency import frequencies, unavailabilities
from railrisk_xl.engine.faulttree.logic import FIRST
from railrisk_xl.engine.faulttree.timeline import BLOCK

_STEP = 1e-170  # its square is 0 in floating point


def causes(tree: Compiled, state: State) -> Any:
    """Two rows for each variable: how often it starts the top, and the frequency that goes if it never happens.

    The second is the first plus q (F1 - F0), where F1 and F0 are the frequencies with which the others start the top
    if the variable is failed, and if it is sound. Unless a repair can start the top, F1 - F0 is the rate at which
    the others' failures change the variable's Birnbaum measure. An imaginary step (Squire and Trapp 1998) gives that
    rate for all variables in one pass, and does not subtract F0 from F1, which can agree to every digit.
    """
    if not (state.failing.any() or state.mending.any()):
        return np.stack([state.failing] * 2)
    step = 1j * _STEP * state.failing
    raises, lowers = _criticalities(
        tree, state._replace(failed=state.failed + step, sound=state.sound - step)
    )
    started = state.failing * raises.real + state.mending * lowers.real
    change = (raises - lowers).imag / _STEP
    if ((state.failing + state.mending) * lowers.real).any():
        matter = np.flatnonzero((raises.real + lowers.real).any(axis=1)).tolist()
        count = max(BLOCK // (tree.size * state.failed.shape[1]), 1)
        for some in (matter[start : start + count] for start in range(0, len(matter), count)):
            change[some] = _held(tree, state, some, True) - _held(tree, state, some, False)
    return np.stack([started, started + state.failed * change])


def _held(tree: Compiled, state: State, variables: Sequence[int], failed: bool) -> Any:
    """The top's frequency with each of these variables in turn held in one state."""
    held = np.repeat(np.array(state)[:, :, None], len(variables), axis=2)
    held[:, variables, range(len(variables))] = np.array([failed, not failed, 0, 0])[:, None, None]
    return frequencies(tree, State(*held))[tree.top].failing


def _criticalities(tree: Compiled, state: State) -> Any:
    """For each variable, the chance that its failure would start the top, and that it would end it."""
    states = unavailabilities(tree, state)
    found = np.zeros((2, tree.nodes, state.failed.shape[1]), dtype=state.failed.dtype)
    found[0, tree.top] = 1
    for part in reversed(tree.parts):
        inputs, diagram = states.into(part), part.diagram
        pairs = critical(diagram, part.senses)
        chances = pairs.diagram.table(inputs.failed, inputs.sound)
        above = found[:, part.outputs[0]]
        reach = np.zeros((diagram.size, found.shape[2]), dtype=found.dtype)
        reach[diagram.roots[0]] = 1
        for variable, start, stop, (high, low) in reversed(diagram.levels):
            here = reach[start:stop]
            up, down = (
                (here * chances[nodes[start:stop]]).sum(axis=0) for nodes in (pairs.raises, pairs.lowers)
            )
            found[:, part.variables[variable]] = up * above + down * above[::-1]
            np.add.at(reach, high, here * inputs.failed[variable])
            np.add.at(reach, low, here * inputs.sound[variable])
    return found[:, FIRST : FIRST + tree.variables]
