"""One module's gates made into a diagram."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cache, cached_property, reduce
from operator import and_, or_
from typing import Any

from railrisk_xl.engine.faulttree.diagram import Diagram
from railrisk_xl.engine.faulttree.logic import TRUE, Gate
from railrisk_xl.engine.faulttree.manager import CAPACITIES, BddManager, FullError, out_of_nodes
from railrisk_xl.engine.faulttree.modules import WIDEST
from railrisk_xl.engine.faulttree.ordering import orders


@dataclass(frozen=True, eq=False)
class Part:
    """A module. Its `variables` are events and smaller modules, in the diagram's order.

    The diagram has a root for each of `outputs`: the module itself, then any gates inside that were asked for.
    """

    gates: dict[int, Gate]
    variables: list[int]
    outputs: list[int]
    diagram: Diagram

    @cached_property
    def senses(self) -> list[int]:
        """For each variable: 1 if it can only raise the outputs, -1 if only lower them, else 0."""
        reached = raising(self.gates, self.outputs)
        return [(variable in reached) - (-variable in reached) for variable in self.variables]

    @cached_property
    def rising(self) -> bool:
        return all(sense == 1 for sense in self.senses)


def raising(gates: dict[int, Gate], outputs: Iterable[int]) -> set[int]:
    """The literals that can raise one of these by becoming true."""
    reached = set(outputs)
    for node, (kind, inputs, k) in reversed(gates.items()):
        either_way = {"xor": 2, "table": k}.get(kind, 0)
        for sense in (1, -1):
            if sense * node in reached:
                reached.update(sense * literal for literal in inputs)
                reached.update(-sense * literal for literal in inputs[:either_way])
    return reached


def make_part(
    gates: dict[int, Gate],
    outputs: list[int],
    sizes: dict[int, int],
    bdd: BddManager,
    tried: Iterable[list[int]] | None = None,
) -> Part:
    """`sizes` counts the events in each smaller module. `tried` are orders of the variables, in place of the usual."""
    kind, inputs, _ = gates[outputs[0]]
    if len(gates) == 1 and kind in ("or", "and") and len(set(map(abs, inputs))) == len(inputs) <= WIDEST:
        # With the largest last, the modules of a long chain can later be joined without being copied.
        literals = sorted(inputs, key=lambda literal: sizes.get(abs(literal), 1))
        diagram = _row(kind == "or", tuple([literal > 0 for literal in literals]))
        return Part(gates, list(map(abs, literals)), outputs, diagram)
    # Every order gets a small try, then a larger; the one that got furthest gets the whole budget.
    tries: Any = (Build(gates, order, bdd) for order in tried or orders(gates))
    for capacity in CAPACITIES:
        failed = []
        for build in tries:
            try:
                make = build.making(lambda functions, _: [functions[node] for node in outputs])
                return Part(gates, build.order, outputs, bdd.attempt(len(build.order), capacity, make))
            except FullError:
                failed.append(build)
        tries = sorted(failed, key=lambda build: -build.steps)[: 1 if capacity == CAPACITIES[-2] else None]
    raise out_of_nodes()


@cache
def _row(any_of: bool, signs: tuple[bool, ...]) -> Diagram:
    """An OR or an AND of independent inputs needs no search: each input settles it, or passes to the next."""
    nodes, settled, otherwise = [], int(any_of), int(not any_of)
    for variable in reversed(range(len(signs))):
        high, low = (settled, otherwise) if signs[variable] == any_of else (otherwise, settled)
        nodes.append((variable, high, low))
        otherwise = len(nodes) + 1
    return Diagram(len(signs), nodes, [otherwise])


class Build:
    """Gates combined in one order of variables. `steps` says how far the last try got."""

    def __init__(self, gates: dict[int, Gate], order: list[int], bdd: BddManager) -> None:
        self._gates, self.order, self._bdd = gates, order, bdd
        self.steps = 0

    def making(self, roots: Callable[[dict[int, Any], Any], Sequence[Any]]) -> Callable[[Any], Sequence[Any]]:
        """A job for `BddManager.build`. `roots` gets each node's function, and the manager."""

        def make(manager: Any) -> Sequence[Any]:
            self.steps = 0
            functions = {variable: manager.var(level) for level, variable in enumerate(self.order)}
            functions[TRUE] = manager.true()
            for node, gate in self._gates.items():
                inputs = [functions[i] if i > 0 else ~functions[-i] for i in gate.inputs]
                functions[node] = self._combined(gate, inputs, manager)
            return roots(functions, manager)

        return make

    def _combined(self, gate: Gate, inputs: list[Any], manager: Any) -> Any:
        if gate.kind == "first":
            return inputs[0]
        if gate.kind == "xor":
            return inputs[0] ^ inputs[1]
        if gate.kind == "table":
            rows = inputs[gate.k :]
            for chooser in reversed(inputs[: gate.k]):
                rows = [chooser.ite(high, low) for low, high in zip(rows[::2], rows[1::2], strict=True)]
            return rows[0]
        # Deepest first: each step then adds to the top of what is built, and copies little.
        inputs.sort(key=lambda function: function.node_level() or 0, reverse=True)
        steps = (self._counted(function, manager) for function in inputs)
        if gate.kind != "vote":
            return reduce(or_ if gate.kind == "or" else and_, steps)
        at_least = [manager.true()] + [manager.false()] * gate.k
        for done, function in enumerate(steps, 1):
            # Counts that are not yet reached, or that the inputs left could not lift to k, are not needed.
            for count in range(min(done, gate.k), max(0, gate.k - len(inputs) + done - 1), -1):
                at_least[count] = function.ite(at_least[count - 1], at_least[count])
        return at_least[gate.k]

    def _counted(self, function: Any, manager: Any) -> Any:
        # A check takes longer the more variables there are.
        if self.steps % (1 + len(self.order) // 300) == 0:
            self._bdd.check(manager)
        self.steps += 1
        return function
