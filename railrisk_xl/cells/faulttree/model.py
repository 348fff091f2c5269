"""A fault tree's tables put together: its logic, its variables and their names."""

import math
import re
from dataclasses import dataclass, field, replace
from functools import lru_cache

import numpy as np

from railrisk_xl.cells.faulttree.events import DURATION, Events, read_events
from railrisk_xl.cells.faulttree.gates import GateRow, Structure, read_gates
from railrisk_xl.cells.faulttree.network import read_cpts, table_inputs
from railrisk_xl.cells.grid import Grid
from railrisk_xl.cells.values import key_of, text_of, unknown
from railrisk_xl.engine.faulttree.events import RateModel, Variables
from railrisk_xl.engine.faulttree.logic import FALSE, FIRST, TRUE, Gate, Logic
from railrisk_xl.engine.fuzzy import crisp
from railrisk_xl.errors import InputError

_RUN_OF_IDS = re.compile(r"([a-z]|[a-z]{1,3}[0-9]+)( ([a-z]|[a-z]{1,3}[0-9]+))+")


@dataclass(frozen=True, eq=False)
class FaultTree:
    """The variables are the events in their order, then the common causes, then the rows of any probability
    tables. `names` covers the first two. `literals` gives each event and gate by its key; for a member of a CCF
    group that is its failure from either cause, where its variable is its own failure alone.
    """

    structure: Structure
    logic: Logic
    literals: dict[str, int]
    names: list[str | float]
    variables: Variables
    events: Events | None = None
    # For each common cause, by its variable: the events that it fails. It takes its value from the first.
    commons: dict[int, tuple[int, ...]] = field(default_factory=dict)

    def demands(self) -> dict[str, InputError]:
        """By key, each gate and event that has no probability because it rests on a demand, with the reason."""
        if self.events is None or not (demands := self.events.demands):
            return {}
        problem = (
            "this event has only a Frequency, so the gates above it have no probability. "
            "Use FTA_FREQUENCY or FTA_GATES."
        )
        found = {
            key: self.events.place(problem, e) for key, e in self.events.positions.items() if e in demands
        }
        for key in self.structure.order:
            if below := [found[name] for name in self.structure.gates[key].inputs if name in found]:
                found[key] = below[0]
        return found


def read_shape(gates: Grid) -> FaultTree:
    """A tree with no probabilities: every input that is no gate is an event, of probability a half."""
    structure = read_gates(gates)
    keys = tuple(structure.leaves)
    for key, gate in structure.leaves.items():
        if _RUN_OF_IDS.fullmatch(key):
            problem = f'expected commas between the inputs, found "{structure.names[key]}".'
            raise structure.place(problem, gate, "Inputs")
    variables = Variables(crisp(np.full(len(keys), 0.5)), {}, {})
    return FaultTree(
        structure, *_logic(structure, keys, (), (), ()), [structure.names[k] for k in keys], variables
    )


def read_tree(
    gates: Grid, events: Grid, time: Grid, cpts: Grid | None = None, with_demands: bool = False
) -> FaultTree:
    """A tree of probabilities. A caller that takes it `with_demands` must heed its `demands`."""
    structure, basic = read_gates(gates), read_events(events)
    tree = assemble(structure, basic, time, cpts)
    if not with_demands and (refused := [e for key, e in tree.demands().items() if key in structure.gates]):
        raise refused[0]
    return tree


def assemble(structure: Structure, basic: Events, time: Grid | None, cpts: Grid | None = None) -> FaultTree:
    """With no `time`, the rates' models are left with no mission."""
    _check_names(structure, basic)
    tables = {} if cpts is None else read_cpts(cpts, structure)
    models = dict(basic.rated) if time is None else _timed(basic, time)
    names, commons = list(basic.names), {}
    shares: dict[int, float] = {}
    for cause in basic.causes.values():
        shares |= dict.fromkeys(cause.members, cause.share(1))
        for failing in cause.subsets():
            if members := tuple(event for event in failing if event in cause.members):
                variable, which = len(names), " + ".join(text_of(basic.names[event]) for event in failing)
                names.append(cause.name if cause.model == "beta" else f"{cause.name} ({which})")
                shares[variable], commons[variable] = cause.share(len(failing)), members
                if members[0] in models:  # the test of any of them finds it
                    firsts = {first for event in members for first in models[event].firsts}
                    models[variable] = replace(models[members[0]], firsts=tuple(sorted(firsts)))
    logic, literals = _logic(
        structure, tuple(basic.positions), tuple(basic.houses.items()), tuple(commons.values()), tuple(tables)
    )
    common = basic.corners[[members[0] for members in commons.values()]]
    rows = crisp(np.array([chance for chances in tables.values() for chance in chances]))
    corners = np.concatenate([basic.corners, common, rows])
    corners[np.isnan(corners)] = 0
    return FaultTree(structure, logic, literals, names, Variables(corners, models, shares), basic, commons)


def _check_names(structure: Structure, events: Events) -> None:
    if both := structure.gates.keys() & events.positions.keys():
        event = min(map(events.positions.__getitem__, both))
        problem = f'"{text_of(events.names[event])}" is both a gate and an event. Rename one of them.'
        raise events.place(problem, event)
    if not structure.leaves.keys() <= events.positions.keys():
        key, gate = next(pair for pair in structure.leaves.items() if pair[0] not in events.positions)
        known = map(text_of, [*events.names, *(structure.names[gate] for gate in structure.gates)])
        raise structure.place(unknown(structure.names[key], "a gate or an event", known), gate, "Inputs")
    for cause in events.causes.values():
        if key_of(cause.name) in structure.gates or key_of(cause.name) in events.positions:
            problem = (
                f'"{cause.name}" names this common cause, and a gate or an event too. Rename one of them.'
            )
            raise events.place(problem, cause.members[0])
    keys = list(events.positions)
    for event in sorted(events.unvalued - events.houses.keys() - events.demands):
        if keys[event] in structure.leaves:
            problem = "expected a probability, a rate, TRUE or FALSE for this event, found a blank."
            raise events.place(problem, event)


def _timed(events: Events, time: Grid) -> dict[int, RateModel]:
    mission = time.single(DURATION.number, math.nan)
    for event, model in events.rated.items():
        if model.kind != "tested" and math.isnan(mission):
            problem = (
                f'expected a mission time, since "{text_of(events.names[event])}" has a Rate; found none.'
            )
            raise InputError(problem, time.name)
    return {
        e: model if model.kind == "tested" else replace(model, time=mission)
        for e, model in events.rated.items()
    }


@lru_cache(maxsize=16)
def _logic(
    structure: Structure,
    events: tuple[str, ...],
    houses: tuple[tuple[int, bool], ...],
    causes: tuple[tuple[int, ...], ...],
    tables: tuple[str, ...],
) -> tuple[Logic, dict[str, int]]:
    literals = {key: node for node, key in enumerate(events, FIRST)}
    literals |= {events[event]: TRUE if state else FALSE for event, state in houses}
    count = len(events) + len(causes)
    tabled = {}
    for key in tables:
        inputs = table_inputs(structure, key)
        tabled[key] = inputs, range(FIRST + count, FIRST + (count := count + (1 << len(inputs))))
    gates: list[Gate] = []

    def add(gate: Gate) -> int:
        gates.append(gate)
        return FIRST + count + len(gates) - 1

    reasons: dict[int, list[int]] = {}
    for common, members in enumerate(causes, FIRST + len(events)):
        for member in members:
            reasons.setdefault(member, [FIRST + member]).append(common)
    literals |= {events[member]: add(Gate("or", tuple(inputs))) for member, inputs in reasons.items()}
    for key in structure.order:
        if key in tabled:
            inputs, rows = tabled[key]
            literals[key] = add(Gate("table", (*map(literals.__getitem__, inputs), *rows), len(inputs)))
        else:
            sign, gate = _in_ors(structure.gates[key], literals)
            literals[key] = sign * add(gate)
    return Logic(count, tuple(gates)), literals


def _in_ors(gate: GateRow, literals: dict[str, int]) -> tuple[int, Gate]:
    inputs = tuple(map(literals.__getitem__, gate.inputs))
    if gate.kind in ("VOTE", "XOR"):
        return 1, Gate("vote" if gate.kind == "VOTE" else "xor", inputs, gate.k)
    if gate.kind in ("AND", "INHIBIT", "NAND"):
        inputs = tuple([-literal for literal in inputs])
    return 1 if gate.kind in ("OR", "NAND") else -1, Gate("or", inputs)
