"""Open-PSA's expressions, as numbers and as the rate models that a workbook has."""

import contextlib
import math
import operator
import re
from collections.abc import Callable
from functools import reduce
from statistics import NormalDist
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
_TIMED = (
    "Expected it only as the time of an event's own <exponential>, <GLM> or <periodic-test>, or a multiple."
)
# Each model of an event, and the arguments of each of its forms. The time comes after them.
_MODELS: dict[str, list[tuple[str, ...]]] = {
    "exponential": [("rate",)],
    "GLM": [("demand", "rate", "repair")],
    "periodic-test": [("rate", "interval", "first"), ("rate", "repair", "interval", "first")],
}
LEVEL = 0.95  # the percentile that an Error factor is of
FLOOR = 1e-300  # under a multiple of a lognormal rate, which scram would refuse for reaching 0


class Lognormal(NamedTuple):
    """`node` is the deviate, which is drawn once however many events use it. `name` is its parameter's."""

    node: Node
    name: str
    error_factor: float


class Number(NamedTuple):
    """`deviates` are the distributions that were taken at their means. With a `lognormal`, the number is a
    constant multiple of that deviate, and `value` is its mean.
    """

    value: float
    deviates: frozenset[str] = frozenset()
    lognormal: Lognormal | None = None

    @property
    def averaged(self) -> frozenset[str]:
        """The distributions that are lost where only the value is used."""
        return self.deviates | {"lognormal-deviate"} if self.lognormal else self.deviates


class Chance(NamedTuple):
    """A probability, or where `rated` a rate. Its `time` is None for the mission time, and `scale`
    is the multiple of that time which has gone into the rate and the other times.
    """

    number: Number
    rated: bool = False
    mttr: float | None = None
    time: float | None = None
    scale: float = 1.0
    interval: float | None = None
    first: float | None = None


class Expressions:
    """`owner` is the name that a refusal gives."""

    def __init__(self, model: Model) -> None:
        self._model = model
        self._known: dict[Definition, Number] = {}

    def chance(self, node: Node, scope: str, owner: str) -> Chance:
        given_as, given_in = node, scope
        node, scope, _ = self._followed(node, scope, owner, ())
        if node.tag not in _MODELS:
            return Chance(self.number(given_as, given_in, owner))
        forms, tested = _MODELS[node.tag], node.tag == "periodic-test"
        if tested and len(node.children) == 11:
            advice = (
                "Expected 4 or 5 arguments, found 11: RailRisk's tests take no time and find every fault."
            )
            raise _refusal(node, owner, advice)
        *given, last = node.holding(len(forms[0]) + 1, len(forms[-1]) + 1)
        form = next(form for form in forms if len(form) == len(given))
        numbers = {key: self.number(child, scope, owner) for key, child in zip(form, given, strict=True)}
        pace = self._pace(last, scope, owner)
        time = numbers["time"] = pace or self.number(last, scope, owner)
        if (least := min(number.value for number in numbers.values())) < 0:
            raise node.error(f'expected no negative number in <{node.tag}> of "{owner}", found {least:g}.')
        rate, scale = numbers.pop("rate"), pace.value if pace else 1.0
        values = {key: number.value for key, number in numbers.items()}
        if demand := values.get("demand"):
            raise _refusal(node, owner, f"Expected no failure on demand (its first value), found {demand:g}.")
        if tested and not (values["interval"] and values.get("repair", 1) and scale):
            raise _refusal(
                node, owner, "Expected a test interval, a repair rate and a time above 0, found 0."
            )
        deviates = rate.deviates.union(*(number.averaged for number in numbers.values()))
        repair = values.get("repair", 0) * scale
        return Chance(
            Number(rate.value * scale, deviates, rate.lognormal),
            rated=True,
            mttr=rounded(1 / repair) if repair else None,
            time=None if pace else time.value,
            scale=scale,
            interval=values["interval"] / scale if tested else None,
            first=values["first"] / scale or None if tested else None,
        )

    def _pace(self, node: Node, scope: str, owner: str, within: tuple[Definition, ...] = ()) -> Number | None:
        """k, where a time is k times the mission time. That is the same as k times the rates."""
        node, scope, path = self._followed(node, scope, owner, within)
        if node.tag == "system-mission-time":
            return Number(1.0)
        for timed in {"mul": node.children, "div": node.children[:1]}.get(node.tag, []):
            if inner := self._pace(timed, scope, owner, path):
                rest = [Node("int", {"value": "1"}, node.place) if c is timed else c for c in node.children]
                factor = self._calculated(Node(node.tag, {}, node.place, rest), scope, owner, path)
                return Number(inner.value * factor.value, inner.deviates | factor.averaged)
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
            raise _refusal(
                node, owner, _TIMED if node.tag == "system-mission-time" else "Put a number in its place."
            )
        fewest, most, operation = _OPERATIONS[node.tag]
        numbers = [self.number(child, scope, owner, path) for child in node.holding(fewest, most)]
        try:
            value = float(operation(*(number.value for number in numbers)))
        except (ArithmeticError, ValueError):
            value = math.nan
        if not math.isfinite(value):
            given = ", ".join(f"{number.value:g}" for number in numbers)
            raise node.error(f'<{node.tag}> of {given} has no value, in "{owner}".')
        averaged = frozenset[str]().union(*(number.averaged for number in numbers))
        if node.tag == "lognormal-deviate":
            factor = _error_factor(node, owner, [number.value for number in numbers])
            return Number(value, averaged, Lognormal(node, path[-1].name if path else owner, factor))
        uncertain = [number for number in numbers if number.averaged]
        floored = node.tag == "max" and all(number.averaged or number.value <= FLOOR for number in numbers)
        scaled = node.tag == "mul" or (node.tag == "div" and numbers[0].averaged)
        if len(uncertain) == 1 and (scaled or floored):
            return uncertain[0]._replace(value=rounded(value))
        return Number(value, averaged | {node.tag} if node.tag.endswith("-deviate") else averaged)


def _error_factor(node: Node, owner: str, arguments: list[float]) -> float:
    """The 95th percentile over the median, from a mean, a factor and its level, or from mu and sigma."""
    z = NormalDist().inv_cdf
    if len(arguments) == 2:
        if arguments[1] < 0:
            raise node.error(f'expected a sigma of 0 or more in "{owner}", found {arguments[1]:g}.')
        return math.exp(z(LEVEL) * arguments[1])
    _, factor, level = arguments
    if factor >= 1 and 0.5 < level < 1:
        with contextlib.suppress(OverflowError):
            return math.pow(factor, z(LEVEL) / z(level))
    raise node.error(
        f'expected an error factor of 1 or more, at a level above 0.5 and under 1, in "{owner}"; '
        f"found {factor:g} at {level:g}."
    )


def rounded(number: float) -> float:
    """Without the last digits that arithmetic leaves, as in 1 - 0.7."""
    return float(f"{number:.15g}")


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
