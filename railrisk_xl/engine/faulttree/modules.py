"""Modules: gates that share nothing with the rest of the tree, and so can be solved on their own."""

from collections import Counter
from collections.abc import Iterator

from railrisk_xl.engine.faulttree.logic import TRUE, Gate, under

WIDEST = 8  # inputs to a gate of independent inputs: few enough to try every corner of their ranges


def find_modules(gates: dict[int, Gate], root: int) -> set[int]:
    """A gate is a module if all below it is visited only while it is (Dutuit and Rauzy's linear test)."""
    first: dict[int, int] = {}
    last: dict[int, int] = {}
    left: dict[int, int] = {}
    stack = [root]
    time = 0
    while stack:
        node = stack.pop()
        time += 1
        if node < 0:
            left[-node] = last[-node] = time
            continue
        last[node] = time
        if node not in first:
            first[node] = time
            if node in gates:
                stack.append(-node)
                stack.extend([abs(literal) for literal in gates[node].inputs if abs(literal) != TRUE])
    modules = set()
    for node, leaving in left.items():
        inputs = [abs(literal) for literal in gates[node].inputs if abs(literal) != TRUE]
        earliest = min(map(first.__getitem__, inputs), default=leaving)
        latest = max(map(last.__getitem__, inputs), default=0)
        if first[node] < earliest and latest < leaving:
            modules.add(node)
        first[node], last[node] = min(first[node], earliest), max(last[node], latest)
    return modules


def tangled_modules(gates: dict[int, Gate], root: int) -> set[int]:
    """The modules whose own inputs share something with one another."""
    modules = find_modules(gates, root)
    uses = Counter(abs(literal) for node in under(gates, [root]) for literal in gates[node].inputs)
    alone = {node for node, count in uses.items() if count == 1 and (node in modules or node not in gates)}
    return {node for node in modules if not alone.issuperset(map(abs, gates[node].inputs))}


def gather(gates: dict[int, Gate], modules: set[int], numbers: Iterator[int]) -> None:
    """Make a new module of independent inputs that always feed the same ORs, in the same sense."""
    users: dict[int, list[int]] = {}
    for node, gate in gates.items():
        for literal in gate.inputs:
            if abs(literal) in modules or abs(literal) not in gates:
                users.setdefault(literal, []).append(node if gate.kind == "or" else 0)
    families: dict[tuple[int, ...], list[int]] = {}
    for literal, parents in users.items():
        if -literal not in users and min(parents) > 0:
            families.setdefault(tuple(parents), []).append(literal)
    instead: dict[int, int] = {}
    changed: set[int] = set()
    for family, literals in families.items():
        if family[0] in modules and len(literals) == len(gates[family[0]].inputs):
            gates[family[0]] = _narrow(literals, gates, modules, numbers)
        elif len(literals) > 1:
            node = _add(_narrow(literals, gates, modules, numbers), gates, modules, numbers)
            instead.update(dict.fromkeys(literals, node))
            changed.update(family)
    for node in changed:
        gates[node] = Gate("or", tuple(dict.fromkeys([instead.get(i, i) for i in gates[node].inputs])))


def _narrow(literals: list[int], gates: dict[int, Gate], modules: set[int], numbers: Iterator[int]) -> Gate:
    while len(literals) > WIDEST:
        parts = [tuple(literals[start : start + WIDEST]) for start in range(0, len(literals), WIDEST)]
        literals = [_add(Gate("or", p), gates, modules, numbers) if len(p) > 1 else p[0] for p in parts]
    return Gate("or", tuple(literals))


def _add(gate: Gate, gates: dict[int, Gate], modules: set[int], numbers: Iterator[int]) -> int:
    node = next(numbers)
    gates[node] = gate
    modules.add(node)
    return node
