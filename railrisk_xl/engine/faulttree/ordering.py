"""Orders for a module's variables. The order decides a diagram's size, and no one rule suits every tree.

`gates` lists each gate after its inputs, so the last is the module's root.
"""

from collections import Counter
from collections.abc import Callable, Iterator
from itertools import chain

import numpy as np

from railrisk_xl.engine.faulttree.logic import TRUE, Gate

_GREEDY_WIDTH = 60
_ROUNDS = 30


def orders(gates: dict[int, Gate]) -> Iterator[list[int]]:
    """Orders to try, each worked out only when it is asked for."""
    uses = Counter(map(abs, chain.from_iterable(gate.inputs for gate in gates.values())))
    shared_first = _depth_first(gates, lambda node, _: (node not in gates, -uses[node]))
    yield shared_first
    below = {variable: 1 << bit for bit, variable in enumerate(shared_first)} | {TRUE: 0}
    for node, gate in gates.items():
        below[node] = 0
        for literal in gate.inputs:
            below[node] |= below[abs(literal)]
    yield _depth_first(gates, lambda node, placed: ((below[node] & ~placed).bit_count(), -uses[node]), below)
    yield _drawn_together(gates, shared_first)
    yield _depth_first(gates, lambda node, _: (node not in gates, below[node].bit_count(), -uses[node]))


def _depth_first(
    gates: dict[int, Gate], key: Callable[[int, int], tuple[int, ...]], bits: dict[int, int] | None = None
) -> list[int]:
    """Variables as a walk meets them, taking each gate's inputs by `key`.

    With `bits`, the key also gets the variables placed so far, and the choice is made afresh each time.
    """
    order, seen, placed = [], {TRUE}, 0
    stack = [([next(reversed(gates))], False)]
    while stack:
        pending, afresh = stack[-1]
        if not pending:
            stack.pop()
            continue
        if afresh:
            pending.sort(key=lambda node: key(node, placed), reverse=True)
        node = pending.pop()
        if node in seen:
            continue
        seen.add(node)
        if node not in gates:
            order.append(node)
            placed |= bits[node] if bits else 0
            continue
        inputs = [abs(literal) for literal in reversed(gates[node].inputs)]
        # A table's choosing inputs must come before its rows, or its diagram doubles with each row.
        free = gates[node].kind != "table"
        if free:
            inputs.sort(key=lambda node: key(node, placed), reverse=True)
        stack.append((inputs, free and bits is not None and len(inputs) <= _GREEDY_WIDTH))
    return order


def _drawn_together(gates: dict[int, Gate], start: list[int]) -> list[int]:
    """Each node moves to the middle of the gates that it touches (the FORCE rule of Aloul and others)."""
    place = {TRUE: 0.0} | {variable: float(position) for position, variable in enumerate(start)}
    for node, gate in gates.items():
        place[node] = sum(place[abs(literal)] for literal in gate.inputs) / len(gate.inputs)
    index = {node: position for position, node in enumerate(place)}
    touching = [[node, *map(abs, gate.inputs)] for node, gate in gates.items()]
    members = np.array([index[node] for nodes in touching for node in nodes])
    sizes = np.array(list(map(len, touching)))
    owners = np.repeat(np.arange(len(touching)), sizes)
    degrees = np.bincount(members, minlength=len(place)).clip(min=1)
    places = np.array(list(place.values()))
    for _ in range(_ROUNDS):
        middles = np.bincount(owners, places[members]) / sizes
        pulled = np.bincount(members, middles[owners], len(place)) / degrees
        places = pulled.argsort(kind="stable").argsort().astype(float)
    return sorted(start, key=lambda variable: places[index[variable]])
