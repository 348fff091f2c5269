"""Rewriting a tree into a smaller one that means the same."""

from collections import Counter
from collections.abc import Collection, Container, Iterable
from itertools import chain

from railrisk_xl.engine.faulttree.logic import FALSE, FIRST, TRUE, Gate, Logic, under


def simplified(logic: Logic) -> tuple[dict[int, Gate], dict[int, int]]:
    """The gates without constants, single inputs and twins; and the literal that stands for each that went."""
    gates: dict[int, Gate] = {}
    twins: dict[Gate, int] = {}
    instead: dict[int, int] = {}
    for node, (kind, inputs, k) in enumerate(logic.gates, FIRST + logic.variables):
        found = _reduced(Gate(kind, tuple([instead.get(literal, literal) for literal in inputs]), k))
        if isinstance(found, Gate):
            shape = Gate("or", tuple(sorted(found.inputs))) if found.kind == "or" else found
            if twins.setdefault(shape, node) == node:
                gates[node] = found
                continue
            found = twins[shape]
        instead[node], instead[-node] = found, -found
    return gates, instead


def _reduced(gate: Gate) -> Gate | int:
    if gate.kind == "or":
        return _any_of(gate.inputs)
    if gate.kind == "xor":
        one, other = sorted(gate.inputs, key=abs)
        if abs(one) == abs(other):
            return FALSE if one == other else TRUE
        return -one * other if abs(one) == TRUE else gate
    if gate.kind == "vote":
        inputs = tuple(literal for literal in gate.inputs if abs(literal) != TRUE)
        k = gate.k - gate.inputs.count(TRUE)
        if not 0 < k <= len(inputs):
            return TRUE if k <= 0 else FALSE
        return _any_of(inputs) if k == 1 else Gate("vote", inputs, k)
    return gate


def _any_of(literals: Iterable[int]) -> Gate | int:
    inputs = dict.fromkeys(literals)
    inputs.pop(FALSE, None)
    if TRUE in inputs:
        return TRUE
    return Gate("or", tuple(inputs)) if len(inputs) > 1 else next(iter(inputs), FALSE)


def coalesced(gates: dict[int, Gate], roots: Collection[int], apart: Container[int] = ()) -> dict[int, Gate]:
    """The gates under `roots`, where an OR that only one other OR uses has become part of it, unless `apart`."""
    order = under(gates, roots)
    uses = Counter(map(abs, chain(roots, *(gates[node].inputs for node in order))))
    merged: dict[int, Gate] = {}
    absorbed = set()
    for node in reversed(order):
        if node in absorbed:
            continue
        gate = gates[node]
        if gate.kind == "or":
            inputs, pending = [], list(reversed(gate.inputs))
            while pending:
                literal = pending.pop()
                lone = literal in gates and uses[literal] == 1 and literal not in apart
                if lone and gates[literal].kind == "or":
                    absorbed.add(literal)
                    pending.extend(reversed(gates[literal].inputs))
                else:
                    inputs.append(literal)
            gate = Gate("or", tuple(dict.fromkeys(inputs)))
        merged[node] = gate
    return merged


def with_ands(gates: dict[int, Gate], root: int) -> tuple[dict[int, Gate], set[int]]:
    """The gates under `root` in order, with each OR of negations as an AND; and the gates so turned over.

    A tree with no NOT then has no negation left in it.
    """
    natural: dict[int, Gate] = {}
    turned: set[int] = set()
    for node in under(gates, [root]):
        kind, inputs, k = gates[node]
        inputs = tuple([-literal if abs(literal) in turned else literal for literal in inputs])
        if kind == "or" and max(inputs) < 0:
            turned.add(node)
            kind, inputs = "and", tuple([-literal for literal in inputs])
        elif kind == "first":
            inputs = (inputs[0], *map(abs, inputs[1:]))  # the rest are only kept within reach
        natural[node] = Gate(kind, inputs, k)
    return natural, turned
