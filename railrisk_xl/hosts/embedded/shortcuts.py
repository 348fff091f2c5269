"""The commonest operators and functions on ordinary values, without the journey to formualizer.

A shortcut gives exactly what the long way gives, or None to leave the call to it. None of them explains an
error or turns text into a number, so Excel's harder rules stay in one place.
"""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

from railrisk_xl.hosts.embedded.corrections.numbers import rounded
from railrisk_xl.hosts.embedded.corrections.text import is_ordinary, outgrows
from railrisk_xl.hosts.embedded.store import Store
from railrisk_xl.limits import TEXT_CHARACTERS
from railrisk_xl.xlsx.address import Area
from railrisk_xl.xlsx.syntax import is_operator
from railrisk_xl.xlsx.values import SCALARS, Dated, Fault, Operand, Scalar, as_text

Shortcut: TypeAlias = Callable[..., Scalar]

# formualizer is the quicker over a larger range.
_MOST_CELLS = 100


def _arithmetic(operate: Callable[[float, float], float]) -> Shortcut:
    def shortcut(left: Operand, right: Operand) -> Scalar:
        if isinstance(left, float) and isinstance(right, float):
            result = operate(left, right)
            # The long way drops the sign of a zero that stands alone, and keeps it in an array.
            if math.isfinite(result) and (result or math.copysign(1, left) == math.copysign(1, right) == 1):
                return result
        return None

    return shortcut


def _comparison(compare: Callable[[Any, Any], bool]) -> Shortcut:
    of_order = compare not in (operator.eq, operator.ne)

    def shortcut(left: Operand, right: Operand) -> Scalar:
        if isinstance(left, float) and isinstance(right, float):
            return compare(rounded(left), rounded(right))
        if of_order:
            return None
        if isinstance(left, str) and isinstance(right, str):
            return compare(left.lower(), right.lower()) if is_ordinary(left + right) else None
        # A blank is empty text, and a number is not.
        if right == "" and (left is None or isinstance(left, float)):
            return compare(left, None)
        return None

    return shortcut


def _text(value: Operand) -> str | None:
    if isinstance(value, str):
        return value if is_ordinary(value) else None
    if isinstance(value, float):
        return str(as_text(value))
    return "" if value is None else None


def _join(left: Operand, right: Operand) -> Scalar:
    start, end = _text(left), _text(right)
    return None if start is None or end is None or len(start) + len(end) > TEXT_CHARACTERS else start + end


def _trim(text: Operand) -> Scalar:
    """The only white space that is printable is the space."""
    return " ".join(text.split()) if isinstance(text, str) and text.isprintable() else None


def _substitute(text: Operand, old: Operand, new: Operand) -> Scalar:
    if isinstance(text, str) and isinstance(old, str) and isinstance(new, str):
        plain = old and is_ordinary(text + old + new) and not outgrows(text, old, new)
        return text.replace(old, new) if plain else None
    return None


def _is(*kinds: type) -> Shortcut:
    def shortcut(value: Operand) -> Scalar:
        if type(value) not in SCALARS or (isinstance(value, str) and not is_ordinary(value)):
            return None
        return type(value) in kinds

    return shortcut


# By name and number of arguments. Each argument is one value.
OF_VALUES: dict[tuple[str, int], Shortcut] = {
    ("+", 2): _arithmetic(operator.add),
    ("-", 2): _arithmetic(operator.sub),
    ("*", 2): _arithmetic(operator.mul),
    ("/", 2): _arithmetic(lambda left, right: left / right if right else math.nan),
    ("=", 2): _comparison(operator.eq),
    ("<>", 2): _comparison(operator.ne),
    ("<", 2): _comparison(operator.lt),
    (">", 2): _comparison(operator.gt),
    ("<=", 2): _comparison(operator.le),
    (">=", 2): _comparison(operator.ge),
    ("&", 2): _join,
    ("ISBLANK", 1): _is(type(None)),
    ("ISERROR", 1): _is(Fault),
    ("ISNUMBER", 1): _is(float, Dated),
    ("ISTEXT", 1): _is(str),
    ("NOT", 1): lambda value: not value if isinstance(value, bool) else None,
    ("SUBSTITUTE", 3): _substitute,
    ("TRIM", 1): _trim,
}
OPERATORS = {name: shortcut for (name, _), shortcut in OF_VALUES.items() if is_operator(name)}


def _logical(combine: Callable[[list[Scalar]], bool]) -> Shortcut:
    return lambda cells: combine(cells) if set(map(type, cells)) == {bool} else None


def _extreme(pick: Callable[[list[float]], float]) -> Shortcut:
    def shortcut(cells: list[Scalar]) -> Scalar:
        """A zero has two signs, so it too is left to the long way."""
        numbers = [cell for cell in cells if isinstance(cell, float)]
        if not numbers or not set(map(type, cells)) <= {float, str, type(None)}:
            return None
        return pick(numbers) or None

    return shortcut


# Each takes all the cells and values that the function is given, as one list.
OF_LISTS: dict[str, Shortcut] = {
    "AND": _logical(all),
    "OR": _logical(any),
    "COUNTA": lambda cells: float(len(cells) - cells.count(None)),
    "MAX": _extreme(max),
    "MIN": _extreme(min),
}


def answer(store: Store, name: str, operands: Sequence[Operand]) -> Scalar:
    """The result of a call, or None where it has no shortcut."""
    if shortcut := OF_VALUES.get((name, len(operands))):
        return shortcut(*operands)
    if name == "COUNTA" and len(operands) == 1 and isinstance(operands[0], Area):
        return float(store.count(operands[0]))
    if name not in OF_LISTS or not operands:
        return None
    cells: list[Scalar] = []
    for operand in operands:
        if isinstance(operand, (bool, float)):
            cells.append(operand)
        elif isinstance(operand, Area) and operand.height * operand.width <= _MOST_CELLS:
            cells += store.cells(operand)
        else:
            return None
    return OF_LISTS[name](cells)
