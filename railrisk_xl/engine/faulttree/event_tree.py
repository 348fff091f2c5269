"""An event tree's sequences, exact where the initiator and the barriers share events.

A sequence's frequency is the sum, over the events e, of e's failure intensity times the chance that the initiator
is false with e sound, and that both the initiator and the path are true with e failed. Under NOT, repairs add terms
of the same form.

One diagram holds the whole sum. Each event has a further variable, its trigger, which says that it is the one that
changes now, and exactly one trigger is true. A trigger has the weight of the event's intensity if it is true, and
1 if it is false. So nothing is subtracted, and the smallest frequencies keep their precision. A module that shares
nothing with the rest counts as one event.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

import numpy as np

from railrisk_xl.engine.faulttree.compiled import Compiled, cached
from railrisk_xl.engine.faulttree.events import RateModel, State
from railrisk_xl.engine.faulttree.frequency import frequencies
from railrisk_xl.engine.faulttree.logic import FALSE, FIRST, TRUE, Gate, Logic, under
from railrisk_xl.engine.faulttree.manager import BddManager
from railrisk_xl.engine.faulttree.modules import find_modules, gather
from railrisk_xl.engine.faulttree.ordering import orders
from railrisk_xl.engine.faulttree.parts import Part, make_part, raising
from railrisk_xl.engine.faulttree.simplify import coalesced, simplified, with_ands

Paths = tuple[tuple[int, ...], ...]


class Changes(NamedTuple):
    """Whether an event or a module ever `fails`, and whether it `mends` over time.

    `fixed` is TRUE or FALSE for one that always has that value between demands, as a demand itself does; else 0.
    """

    fails: bool = False
    mends: bool = False
    fixed: int = 0


class Trigger(NamedTuple):
    node: int
    mending: bool


class Flaw(NamedTuple):
    """A case just after the initiator that has several `paths`, or none. `holds` has the literals that are true."""

    paths: list[int]
    holds: set[int]


@dataclass(frozen=True, eq=False)
class EventTree:
    """`top` has a root for each path. Its variables are events, the outputs of `modules`, and `triggers`.

    An initiator that can hold but that nothing starts has no triggers and is not `timed`: each root is then the
    probability of the initiator and the path. With a `flaw`, the roots mean nothing.
    """

    modules: Compiled
    top: Part
    triggers: dict[int, Trigger]
    paths: int
    timed: bool
    flaw: Flaw | None

    @property
    def size(self) -> int:
        """Its memory, counted in nodes."""
        return self.modules.size + self.top.diagram.size + self.paths

    def at(self, variables: State) -> Any:
        """Each path's frequency, in front of the variables' further axes: any samples, and the instants."""
        found = frequencies(self.modules, variables, any(one.mending for one in self.triggers.values()))
        weights = []
        for variable in self.top.variables or [TRUE]:  # even a constant needs the arrays' shape
            if trigger := self.triggers.get(variable):
                state = found[trigger.node]
                weights.append((state.mending if trigger.mending else state.failing, 1.0))
            else:
                weights.append(found[variable][:2])
        p, q = zip(*weights, strict=True)
        return self.top.diagram.table(p, q)[self.top.diagram.roots[: self.paths]]


def compile_event_tree(
    logic: Logic, models: Mapping[int, RateModel], initiator: int, paths: Paths
) -> EventTree:
    """The initiator is a literal, and a path the AND of some. `models` has the variables that change, from 0."""
    changes = {
        FIRST + variable: Changes(True, bool(model.mttr), FALSE if model.kind == "demand" else 0)
        for variable, model in models.items()
    }
    key = logic, initiator, paths, tuple(changes.items())
    return cached(key, lambda: _Compiler(logic, changes, initiator, paths).compile(), lambda tree: tree.size)


class _Compiler:
    """Cuts the modules off. `_shared` has the gates that are left, the last of which only holds the others."""

    def __init__(self, logic: Logic, changes: Mapping[int, Changes], initiator: int, paths: Paths) -> None:
        self._bdd, self._paths, self._changes = BddManager(), paths, dict(changes)
        self._named = list(dict.fromkeys(abs(literal) for path in paths for literal in path))
        gates, instead = simplified(logic)
        tops = [instead.get(literal, literal) for literal in (initiator, *self._named)]
        gates = coalesced(gates, tops)
        self._numbers = numbers = itertools.count(FIRST + logic.variables + len(logic.gates))
        gates[root := next(numbers)] = Gate("first", tuple(tops))
        modules = find_modules(gates, root) | {root}
        gather(gates, modules, numbers)
        gates, turned = with_ands(gates, root)
        inner = {node: gate for node, gate in gates.items() if node not in modules}
        parts, self._sizes = [], {TRUE: 0}
        for node in (node for node in gates if node in modules):
            self._shared = {member: gates[member] for member in (*under(inner, gates[node].inputs), node)}
            if node != root:
                parts.append(part := make_part(self._shared, [node], self._sizes, self._bdd))
                self._sizes[node] = sum(self._sizes.get(variable, 1) for variable in part.variables)
                self._changes[node] = self._changes_of(part)
        self._modules = Compiled(logic.variables, next(numbers), parts, TRUE, instead, turned)
        self._initiator = self._modules.literal(initiator)
        inputs = (abs(literal) for gate in self._shared.values() for literal in gate.inputs)
        self._events = [node for node in dict.fromkeys(inputs) if node != TRUE and node not in self._shared]

    def compile(self) -> EventTree:
        triggers = dict(zip(self._numbers, self._triggers(), strict=False))
        top = self._diagram(triggers)
        timed = bool(triggers) and any(top.diagram.roots)
        if not timed:  # either it never holds, or nothing starts it
            top, triggers = self._diagram({}), {}
            timed = not any(top.diagram.roots)
        flaw = self._flaw(triggers) if any(top.diagram.roots[-2:]) else None
        return EventTree(self._modules, top, triggers, len(self._paths), timed, flaw)

    def _changes_of(self, part: Part) -> Changes:
        inputs = [self._changes.get(variable, Changes()) for variable in part.variables]
        fails = mends = False
        for variable, *_ in part.diagram.levels:
            one, sense = inputs[variable], part.senses[variable]
            fails |= (one.fails and sense >= 0) or (one.mends and sense <= 0)
            mends |= (one.mends and sense >= 0) or (one.fails and sense <= 0)
        fixed = _fixed(part, [one.fixed for one in inputs])
        if fixed and _fixed(part, [0 if one.fails or one.mends else one.fixed for one in inputs]):
            return Changes(fixed=fixed)  # not even a demand moves it
        return Changes(fails and fixed != TRUE, mends and fixed != FALSE, fixed)

    def _triggers(self) -> Iterator[Trigger]:
        """The changes that may start the initiator."""
        reached = raising(self._shared, [self._initiator])
        for node in self._events:
            changes = self._changes.get(node, Changes())
            if changes.fails and node in reached:
                yield Trigger(node, False)
            if changes.mends and -node in reached:
                yield Trigger(node, True)

    def _diagram(self, triggers: Mapping[int, Trigger], explaining: bool = False) -> Part:
        """The roots are the sequences, then the cases with several paths, then those with none.

        To explain those cases, the roots before them are the paths' gates and events instead.
        """
        gates: dict[int, Gate] = {}

        def add(kind: Literal["or", "and", "vote", "first"], *inputs: int, k: int = 0) -> int:
            gates[node := next(self._numbers)] = Gate(kind, inputs, k)
            return node

        def copy(events: Mapping[int, int], roots: Sequence[int]) -> list[int]:
            """The literals `roots`, over other literals in place of the events."""
            new = {TRUE: TRUE, FALSE: FALSE, **events, **{-old: -literal for old, literal in events.items()}}
            for old in under(self._shared, roots):
                kind, inputs, k = self._shared[old]
                gates[node := next(self._numbers)] = Gate(kind, tuple(map(new.__getitem__, inputs)), k)
                new[old], new[-old] = node, -node
            return [new[root] for root in roots]

        after = {node: self._changes.get(node, Changes()).fixed or node for node in self._events}
        before = dict(after)
        for trigger, (node, mending) in triggers.items():
            true, false = (before, after) if mending else (after, before)
            true[node], false[node] = add("or", true[node], trigger), add("and", false[node], -trigger)
        start, *named = copy(after, [self._initiator, *map(self._modules.literal, self._named)])
        if triggers:
            one = add("and", add("or", *triggers), -add("vote", *triggers, k=2))
            # With the one trigger first, the two states never differ in more than one event.
            start = add("and", add("and", one, -copy(before, [self._initiator])[0]), start)
        literals = dict(zip(self._named, named, strict=True))
        paths = [
            add("and", TRUE, *(literals[i] if i > 0 else -literals[-i] for i in path)) for path in self._paths
        ]
        flaws = add("vote", *paths, k=2), -add("or", *paths)
        outputs = [add("first", literal) for literal in named] if explaining else []
        outputs += [add("and", start, case) for case in (flaws if explaining else (*paths, *flaws))]
        beside: dict[int, list[int]] = {}
        for trigger, (node, _) in triggers.items():
            beside.setdefault(node, []).append(trigger)
        tried = (
            [v for node in order for v in (*beside.get(node, ()), node)] for order in orders(self._shared)
        )
        return make_part(gates, outputs, self._sizes, self._bdd, tried)

    def _flaw(self, triggers: Mapping[int, Trigger]) -> Flaw:
        diagram = self._diagram(triggers, explaining=True).diagram
        nodes, case = list(diagram.nodes()), np.zeros(diagram.variables, dtype=int)
        node = diagram.roots[-2] or diagram.roots[-1]
        while node > 1:
            variable, high, low = nodes[node - 2]
            case[variable], node = not low, low or high
        values = diagram.values(case.tolist(), (1 - case).tolist())
        holds = {one if values[root] else -one for one, root in zip(self._named, diagram.roots, strict=False)}
        return Flaw([at for at, path in enumerate(self._paths) if holds.issuperset(path)], holds)


def _fixed(part: Part, inputs: Sequence[int]) -> int:
    """TRUE or FALSE if a module can have no other value, else 0. `inputs` says the same of its variables."""
    values = np.array(inputs or [0])[:, None]
    true, false = list(values != FALSE), list(values != TRUE)
    holds, lacks = (
        part.diagram.table(true, false, ends)[part.diagram.roots[0], 0] for ends in ((0, 1), (1, 0))
    )
    return 0 if holds and lacks else TRUE if holds else FALSE
