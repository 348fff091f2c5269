"""A tree compiled once into diagrams, so that a changed probability costs only a pass over them."""

from __future__ import annotations

import itertools
from collections import OrderedDict
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple, TypeAlias, TypeVar

from railrisk_xl.engine.faulttree.logic import FIRST, TRUE, Gate, Logic, OutOfTimeError, TooLargeError, under
from railrisk_xl.engine.faulttree.manager import MOST_NODES, BddManager
from railrisk_xl.engine.faulttree.modules import find_modules, gather, tangled_modules
from railrisk_xl.engine.faulttree.parts import Part, make_part
from railrisk_xl.engine.faulttree.simplify import coalesced, simplified, with_ands

T = TypeVar("T")
_CACHE_ENTRIES = 32
_VERY_WIDE = 500
_cache: OrderedDict[Hashable, tuple[Any, int]] = OrderedDict()


class Probabilities(NamedTuple):
    """That each variable is true, and that it is false. Or the same for each node, by its number."""

    p: list[Any]
    q: list[Any]

    def of(self, literal: int) -> tuple[Any, Any]:
        return (self.p[literal], self.q[literal]) if literal > 0 else (self.q[-literal], self.p[-literal])

    def into(self, part: Part) -> Point:
        return Point([self.p[node] for node in part.variables], [self.q[node] for node in part.variables])


Point: TypeAlias = Probabilities  # of the variables alone


@dataclass(frozen=True, eq=False)
class Compiled:
    """`parts` lists each module after those inside it. The last is `top`, the AND of the literals asked for."""

    variables: int
    nodes: int
    parts: list[Part]
    top: int
    _instead: dict[int, int]
    _turned: set[int]

    def literal(self, original: int) -> int:
        """The literal that now stands for one of the tree's own."""
        literal = self._instead.get(original, original)
        return -literal if abs(literal) in self._turned else literal

    @property
    def size(self) -> int:
        """Its memory, counted in nodes."""
        return sum(part.diagram.size + 20 for part in self.parts)

    @cached_property
    def rising(self) -> bool:
        """Whether no event can make any gate less likely."""
        return all(part.rising for part in self.parts)

    def start(self, point: Point) -> Probabilities:
        rest = [None] * (self.nodes - FIRST - self.variables)
        return Probabilities([None, 1, *point.p, *rest], [None, 0, *point.q, *rest])

    def probabilities(self, point: Point) -> Probabilities:
        """Every output's probabilities, where each variable has plain numbers for its own."""
        found = self.start(point)
        for part in self.parts:
            settle(part, found.into(part), found)
        return found


def settle(part: Part, point: Point, found: Probabilities) -> None:
    """Work out a part's outputs."""
    true, false = part.diagram.values(*point), None
    for node, root in zip(part.outputs, part.diagram.roots, strict=True):
        p = found.p[node] = float(true[root])
        found.q[node] = 1 - p
        if p > 0.99:  # too near 1 for the subtraction
            false = part.diagram.values(*point, (1, 0)) if false is None else false
            found.q[node] = float(false[root])
            found.p[node] = 1 - found.q[node]


def cached(key: Hashable, make: Callable[[], T], size: Callable[[T], int]) -> T:
    """A bounded cache, by content. A refusal is kept too, so that ten formulas do not wait for it ten times.

    But one for lack of time is not, since the machine may only have been busy.
    """
    if key not in _cache:
        try:
            made = make()
            _cache[key] = made, size(made)
        except OutOfTimeError:
            raise
        except TooLargeError as error:
            _cache[key] = TooLargeError(*error.args), 0
    _cache.move_to_end(key)
    while (
        len(_cache) > _CACHE_ENTRIES
        or sum(size for _, size in _cache.values()) > 2 * MOST_NODES + _cache[key][1]
    ):
        _cache.popitem(last=False)
    value = _cache[key][0]
    if isinstance(value, TooLargeError):
        raise TooLargeError(*value.args)
    return value  # type: ignore[no-any-return]


def clear_cache() -> None:
    _cache.clear()


def compile_tree(logic: Logic, all_of: Sequence[int], every_gate: bool = False) -> Compiled:
    """Diagrams for the AND of some literals and, if `every_gate`, for each gate of the tree too."""
    key = (logic, tuple(all_of), every_gate)
    return cached(key, lambda: _compile(logic, all_of, every_gate), lambda compiled: compiled.size)


def _compile(logic: Logic, all_of: Sequence[int], every_gate: bool) -> Compiled:
    bdd = BddManager()
    joined = FIRST + logic.variables + len(logic.gates)
    whole = Logic(logic.variables, (*logic.gates, Gate("or", tuple(-literal for literal in all_of))))
    gates, instead = simplified(whole)
    tops = [instead.get(-joined, -joined)]
    if every_gate:
        used = {abs(literal) for gate in gates.values() for literal in gate.inputs} | {abs(tops[0])}
        tops += [node for node in gates if node not in used]
    else:
        merged = coalesced(gates, tops)
        if any(len(gate.inputs) > _VERY_WIDE for gate in merged.values()):
            # Hundreds of subsystems take far longer as one diagram than as one each.
            merged = coalesced(gates, tops, apart=tangled_modules(gates, abs(tops[0])))
        gates = merged
    numbers = itertools.count(joined + 1)
    root = next(numbers)
    gates[root] = Gate("first", tuple(tops))
    modules = find_modules(gates, root) | {root}
    gather(gates, modules, numbers)
    gates, turned = with_ands(gates, root)
    inner = {node: gate for node, gate in gates.items() if node not in modules}
    parts, sizes = [], {TRUE: 0}
    for node in (node for node in gates if node in modules):
        inside = under(inner, gates[node].inputs)
        members = {member: gates[member] for member in (*inside, node)}
        parts.append(make_part(members, [node, *inside] if every_gate else [node], sizes, bdd))
        sizes[node] = sum([sizes.get(variable, 1) for variable in parts[-1].variables])
    return Compiled(logic.variables, next(numbers), parts, root, instead, turned)
