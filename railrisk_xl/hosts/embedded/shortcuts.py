"""The commonest operators and functions on ordinary values, without the journey to formualizer.

A shortcut gives exactly what the long way gives, or None to leave the call to it. None of them explains an
error or turns text into a number, so Excel's harder rules stay in one place.
"""

import math
import operator
from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

from railrisk_xl.hosts.embedded.corrections.numbers import rounded
from railrisk_xl.hosts.embedded.corrections.text import is_ordinary
from railrisk_xl.hosts.embedded.store import Store
from railrisk_xl.limits import TEXT_CHARACTERS
from railrisk_xl.xlsx.address import Area
from railrisk_xl.xlsx.values import SCALARS, Dated, Fault, Operand, Scalar

Shortcut: TypeAlias = Callable[..., Scalar]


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


def _joined(left: Operand, right: Operand) -> Scalar:
    text = left + right if isinstance(left, str) and isinstance(right, str) else None
    return text if text is not None and len(text) <= TEXT_CHARACTERS and is_ordinary(text) else None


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
    ("&", 2): _joined,
    ("=", 2): _comparison(operator.eq),
    ("<>", 2): _comparison(operator.ne),
    ("<", 2): _comparison(operator.lt),
    (">", 2): _comparison(operator.gt),
    ("<=", 2): _comparison(operator.le),
    (">=", 2): _comparison(operator.ge),
    ("ISBLANK", 1): _is(type(None)),
    ("ISERROR", 1): _is(Fault),
    ("ISNUMBER", 1): _is(float, Dated),
    ("ISTEXT", 1): _is(str),
}


def answer(store: Store, name: str, operands: Sequence[Operand]) -> Scalar:
    """The result of a call, or None where it has no shortcut."""
    if shortcut := OF_VALUES.get((name, len(operands))):
        return shortcut(*operands)
    if name == "COUNTA" and len(operands) == 1 and isinstance(operands[0], Area):
        return float(store.count(operands[0]))
    return None
