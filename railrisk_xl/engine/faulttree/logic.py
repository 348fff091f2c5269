"""A fault tree's logic, apart from its names and probabilities.

Nodes are numbered: 1 is the constant TRUE, the variables follow from 2, and then the gates, each after
its inputs. A literal is a node's number, negative for its negation.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

TRUE, FALSE, FIRST = 1, -1, 2


class TooLargeError(Exception):
    """The exact answer would pass a stated budget. The message says which."""


class OutOfTimeError(TooLargeError):
    """The budget was one of time, so another try on a less busy machine may succeed."""

    count = 0  # so far in this process: a result that was made while it rose must not be kept


class Gate(NamedTuple):
    """`or`, `vote` (at least `k` inputs), `xor` (two inputs), `table`, or `first` (its first input).

    A table's first `k` inputs, read as a binary number with the first highest, choose one of the rest.
    An AND is given as the negation of an OR of negations, so that one rewriting rule serves both; `and`
    comes back only once the rewriting is done.
    """

    kind: Literal["or", "and", "vote", "xor", "table", "first"]
    inputs: tuple[int, ...]
    k: int = 0


@dataclass(frozen=True)
class Logic:
    variables: int
    gates: tuple[Gate, ...]

    def __hash__(self) -> int:
        return self._hash

    @cached_property
    def _hash(self) -> int:
        return hash((self.variables, self.gates))


def under(gates: Mapping[int, Gate], roots: Iterable[int]) -> list[int]:
    """The gates at and below some literals, each after its inputs."""
    order, seen = [], set()
    stack = [abs(root) for root in roots]
    while stack:
        node = stack.pop()
        if node < 0:
            order.append(-node)
        elif node in gates and node not in seen:
            seen.add(node)
            stack.append(-node)
            stack.extend(map(abs, gates[node].inputs))
    return order
