"""Open-PSA's expressions, as numbers and as the rate models that a workbook has."""

import math
import operator
import re
from collections.abc import Callable
from functools import reduce
from typing import NamedTuple

from railrisk_xl.cells.values import path_of
from railrisk_xl.errors import FileError
from railrisk_xl.exchange.openpsa.model import Definition, Model, Node

_NUMBER = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?")
_UNITS = ("bool", "int", "float", "hours", "hours-1", "demands")
_MATH = ("acos", "asin", "atan", "cos", "cosh", "exp", "log", "log10", "sin", "sinh", "tan", "tanh", "sqrt")
# The fewest and the most arguments, and the value. That of a deviate is its mean.
_OPERATIONS: dict[str, tuple[int, int | None, Callable[..., float]]] = {
    **{name: (1, 1, getattr(math, name)) for name in (*_MATH, "ceil", "floor")},
    "pi": (0, 0, lambda: math.pi),
    "neg": (1, 1, operator.neg),
    "abs": (1, 1, abs),
    "pow": (2, 2, math.pow),
    "add": (1, None, lambda *x: sum(x)),
    "sub": (1, None, lambda *x: reduce(operator.sub, x)),
    "mul": (1, None, lambda *x: math.prod(x)),
    "div": (1, None, lambda *x: reduce(operator.truediv, x)),
    "min": (1, None, lambda *x: min(x)),
    "max": (1, None, lambda *x: max(x)),
    "mean": (1, None, lambda *x: sum(x) / len(x)),
    "exponential": (2, 2, lambda rate, time: -math.expm1(-rate * time)),
    "uniform-deviate": (2, 2, lambda low, high: (low + high) / 2),
    "normal-deviate": (2, 2, lambda mean, _: mean),
    "lognormal-deviate": (2, 3, lambda *x: x[0] if len(x) == 3 else math.exp(x[0] + x[1] ** 2 / 2)),
    "gamma-deviate": (2, 2, operator.mul),
    "beta-deviate": (2, 2, lambda alpha, beta: alpha / (alpha + beta)),
}
_ADVICE = {
    "periodic-test": "It is the value at one instant, where RailRisk's Test interval gives the mean over an "
    "interval. Put a number in its place, then type the Rate and Test interval in the workbook.",
    "system-mission-time": "Expected it only as the time of an event's own <exponential> or <GLM>, or a multiple.",
}


class Number(NamedTuple):
    """`deviates` are the distributions that were taken at their means."""

    value: float
    deviates: frozenset[str] = frozenset()


class Chance(NamedTuple):
    """A probability, or where `rated` a rate. Its `time` is None for the mission time, and `scale`
    is the multiple of that time which has gone into the rate.
    """

    number: Number
    rated: bool = False
    mttr: float | None = None
    time: float | None = None
    scale: float = 1.0


class Expressions:
    """`owner` is the name that a refusal gives."""

    def __init__(self, model: Model) -> None:
        self._model = model
        self._known: dict[Definition, Number] = {}

    def chance(self, node: Node, scope: str, owner: str) -> Chance:
        node, scope, _ = self._followed(node, scope, owner, ())
        if node.tag not in ("exponential", "GLM"):
            return Chance(self.number(node, scope, owner))
        *given, last = node.holding(2, 2) if node.tag == "exponential" else node.holding(4, 4)
        numbers = [self.number(child, scope, owner) for child in given]
        pace = self._pace(last, scope, owner)
        time = pace or self.number(last, scope, owner)
        if (least := min(number.value for number in (*numbers, time))) < 0:
            raise node.error(f'expected no negative number in <{node.tag}> of "{owner}", found {least:g}.')
        demand, rate, repair = numbers if node.tag == "GLM" else (Number(0), numbers[0], Number(0))
        if demand.value:
            raise _refusal(
                node, owner, f"Expected no failure on demand (its first value), found {demand.value:g}."
            )
        deviates = time.deviates.union(*(number.deviates for number in numbers))
        scale = pace.value if pace else 1.0
        mttr = float(f"{1 / (repair.value * scale):.15g}") if repair.value * scale else None
        return Chance(Number(rate.value * scale, deviates), True, mttr, None if pace else time.value, scale)

    def _pace(self, node: Node, scope: str, owner: str, within: tuple[Definition, ...] = ()) -> Number | None:
        """k, where a time is k times the mission time. That is the same as k times the rates."""
        node, scope, path = self._followed(node, scope, owner, within)
        if node.tag == "system-mission-time":
            return Number(1.0)
        for timed in {"mul": node.children, "div": node.children[:1]}.get(node.tag, []):
            if inner := self._pace(timed, scope, owner, path):
                rest = [Node("int", {"value": "1"}, node.place) if c is timed else c for c in node.children]
                factor = self._calculated(Node(node.tag, {}, node.place, rest), scope, owner, path)
                return Number(inner.value * factor.value, inner.deviates | factor.deviates)
        return None

    def number(self, node: Node, scope: str, owner: str, within: tuple[Definition, ...] = ()) -> Number:
        node, scope, path = self._followed(node, scope, owner, within)
        if path == within:
            return self._calculated(node, scope, owner, path)
        if path[-1] not in self._known:
            self._known[path[-1]] = self._calculated(node, scope, owner, path)
        return self._known[path[-1]]

    def _followed(
        self, node: Node, scope: str, owner: str, path: tuple[Definition, ...]
    ) -> tuple[Node, str, tuple[Definition, ...]]:
        """The expression that a parameter stands for."""
        _check_unit(node, owner)
        while node.tag == "parameter":
            found = self._model.find(node, scope)
            if found in path:
                raise node.error(f"the parameters form a loop: {path_of([d.name for d in (*path, found)])}.")
            node, scope, path = found.node.holding(1, 1)[0], found.scope, (*path, found)
            _check_unit(found.node, owner)
            _check_unit(node, owner)
        return node, scope, path

    def _calculated(self, node: Node, scope: str, owner: str, path: tuple[Definition, ...]) -> Number:
        if node.tag == "bool":
            return Number(float(node.truth()))
        if node.tag in ("float", "int"):
            node.holding(0, 0)
            return Number(read_number(node.value("value"), node, owner))
        if node.tag not in _OPERATIONS:
            raise _refusal(node, owner, _ADVICE.get(node.tag, "Put a number in its place."))
        fewest, most, operation = _OPERATIONS[node.tag]
        numbers = [self.number(child, scope, owner, path) for child in node.holding(fewest, most)]
        try:
            value = float(operation(*(number.value for number in numbers)))
        except (ArithmeticError, ValueError):
            value = math.nan
        if not math.isfinite(value):
            given = ", ".join(f"{number.value:g}" for number in numbers)
            raise node.error(f'<{node.tag}> of {given} has no value, in "{owner}".')
        own = frozenset([node.tag] if node.tag.endswith("-deviate") else [])
        return Number(value, own.union(*(number.deviates for number in numbers)))


def read_number(text: str, node: Node, owner: str) -> float:
    if not (_NUMBER.fullmatch(text.strip()) and math.isfinite(float(text))):
        raise node.error(f'expected a number such as 1.5e-6 for "{owner}", found "{text[:40]}".')
    return float(text)


def _check_unit(node: Node, owner: str) -> None:
    if (unit := node.values.get("unit", "float").strip()) not in _UNITS:
        raise node.error(
            f'RailRisk cannot represent the unit "{unit}", in "{owner}": a workbook\'s rates and times share one '
            "unit. Convert the value to hours or hours-1."
        )


def _refusal(node: Node, owner: str, advice: str) -> FileError:
    return node.error(f'RailRisk cannot represent <{node.tag}> in "{owner}". {advice}')
