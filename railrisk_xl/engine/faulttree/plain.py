"""Decision diagrams in plain Python, for hosts that lack oxidd. The names are oxidd's own.

Node 0 is false, or the empty family of sets. Node 1 is true, or the family that holds only the empty set.
Nothing here recurses, so a diagram may be as deep as it likes. No node is freed before the whole manager is.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence

from railrisk_xl.engine.faulttree.diagram import Diagram

_STEPS_BETWEEN_CHECKS = 4096


class FullError(Exception):
    """A try ran out of nodes."""


class PlainManager:
    """At most `capacity` nodes, of functions or of families of sets. `check_time` raises when time is up."""

    def __init__(self, variables: int, capacity: int, check_time: Callable[[], None]) -> None:
        self._variables, self._capacity, self._check_time = variables, capacity, check_time
        self.nodes = [(variables, 0, 0), (variables, 1, 1)]  # level, high, low
        self._numbers: dict[tuple[int, int, int], int] = {}
        self._known: dict[tuple[int, ...], int] = {}
        self._steps = 0

    def false(self) -> Function:
        return Function(self, 0)

    def true(self) -> Function:
        return Function(self, 1)

    def var(self, level: int) -> Function:
        return Function(self, self.node(level, 1, 0))

    def empty(self) -> Family:
        return Family(self, 0)

    def base(self) -> Family:
        return Family(self, 1)

    def singleton(self, level: int) -> Family:
        return Family(self, self.node(level, 1, 0))

    def node(self, level: int, high: int, low: int) -> int:
        key = level, high, low
        if (number := self._numbers.get(key)) is None:
            if len(self._numbers) >= self._capacity:
                raise FullError
            number = self._numbers[key] = len(self.nodes)
            self.nodes.append(key)
        return number

    def ite(self, *operands: int) -> int:
        """If the first function, then the second, else the third."""
        nodes, known = self.nodes, self._known
        # A task with a level has the results of its two branches at the end of `done`.
        tasks, done = [(-1, operands)], list[int]()
        while tasks:
            level, key = tasks.pop()
            f, g, h = key
            if level >= 0:
                low, high = done.pop(), done.pop()
                done.append(self._kept(key, low if high == low else self.node(level, high, low)))
            elif f < 2 or g == h:
                done.append(g if f else h)
            elif g in (1, f) and h in (0, f):
                done.append(f)
            elif key in known:
                done.append(known[key])
            else:
                (at_f, f1, f0), (at_g, g1, g0), (at_h, h1, h0) = nodes[f], nodes[g], nodes[h]
                level = min(at_f, at_g, at_h)
                if at_f > level:
                    f1 = f0 = f
                if at_g > level:
                    g1 = g0 = g
                if at_h > level:
                    h1 = h0 = h
                tasks += (level, key), (-1, (f0, g0, h0)), (-1, (f1, g1, h1))
        return done[0]

    def without(self, *operands: int) -> int:
        """The sets of the first family that are not in the second."""
        nodes, known = self.nodes, self._known
        tasks, done = [(-1, operands)], list[int]()
        while tasks:
            level, key = tasks.pop()
            f, g = key
            if level >= 0:
                low, high = done.pop(), done.pop()
                done.append(self._kept(key, self.node(level, high, low) if high else low))
            elif f in (0, g):
                done.append(0)
            elif not g:
                done.append(f)
            elif key in known:
                done.append(known[key])
            else:
                (at_f, f1, f0), (at_g, g1, g0) = nodes[f], nodes[g]
                level = min(at_f, at_g)
                if at_f > level:
                    f1, f0 = 0, f
                if at_g > level:
                    g1, g0 = 0, g
                tasks += (level, key), (-1, (f0, g0)), (-1, (f1, g1))
        return done[0]

    def _kept(self, operands: tuple[int, ...], result: int) -> int:
        """One operation may take long and make no node, so its time and its memory are bounded here."""
        self._steps += 1
        if not self._steps % _STEPS_BETWEEN_CHECKS:
            self._check_time()
            if len(self._known) > self._capacity:
                self._known.clear()
        self._known[operands] = result
        return result

    def diagram(self, roots: Sequence[_Node]) -> Diagram:
        """The nodes that these use."""
        used = {root.number for root in roots}
        for number in range(max(used), 1, -1):  # a node is always made after its children
            if number in used:
                used.update(self.nodes[number][1:])
        order = sorted(used - {0, 1}, key=lambda number: (-self.nodes[number][0], number))
        new = {number: at for at, number in enumerate([0, 1, *order])}
        nodes = [(level, new[high], new[low]) for level, high, low in map(self.nodes.__getitem__, order)]
        return Diagram(self._variables, nodes, [new[root.number] for root in roots])


class _Node:
    __slots__ = ("_manager", "number")

    def __init__(self, manager: PlainManager, number: int) -> None:
        self._manager, self.number = manager, number


class Function(_Node):
    """A Boolean function."""

    __slots__ = ()

    def node_level(self) -> int | None:
        return self._manager.nodes[self.number][0] if self.number > 1 else None

    def ite(self, high: Function, low: Function) -> Function:
        return self._choosing(high.number, low.number)

    def __invert__(self) -> Function:
        return self._choosing(0, 1)

    def __and__(self, other: Function) -> Function:
        return self._choosing(other.number, 0)

    def __or__(self, other: Function) -> Function:
        return self._choosing(1, other.number)

    def __xor__(self, other: Function) -> Function:
        return self.ite(~other, other)

    def equiv(self, other: Function) -> Function:
        return self.ite(other, ~other)

    def imp_strict(self, other: Function) -> Function:
        """The other, and not this."""
        return self._choosing(0, other.number)

    def _choosing(self, high: int, low: int) -> Function:
        return Function(self._manager, self._manager.ite(self.number, high, low))


class Family(_Node):
    """A family of sets, zero-suppressed."""

    __slots__ = ()

    def make_node(self, high: Family, low: Family) -> Family:
        """The sets of `low`, and those of `high` with this singleton's event, which comes before all of theirs."""
        if not high.number:
            return low
        level = self._manager.nodes[self.number][0]
        return Family(self._manager, self._manager.node(level, high.number, low.number))

    def imp_strict(self, other: Family) -> Family:
        """The sets of `other` that are not in this family."""
        return Family(self._manager, self._manager.without(other.number, self.number))
