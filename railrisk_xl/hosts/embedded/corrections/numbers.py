"""Functions of single numbers: rounding to a multiple, units, and the edges of formualizer's own."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

from railrisk_xl.hosts.embedded.corrections.arguments import NUM, Failed, refusal, sample
from railrisk_xl.xlsx.values import OMITTED, Array, Fault, Operand, Scalar

if TYPE_CHECKING:
    from railrisk_xl.hosts.embedded.builtin import Builtins

_LAST_DAY = 2_958_465
# The units of each quantity. Those with a star take a metric prefix.
_UNITS: tuple[dict[str, float], ...] = (
    {"*s": 1, "*sec": 1, "mn": 60, "min": 60, "hr": 3600, "d": 86400, "day": 86400, "yr": 31557600},
    {"*m": 1, "in": 0.0254, "ft": 0.3048, "yd": 0.9144, "mi": 1609.344, "Nmi": 1852},
    {"*m/s": 1, "*m/sec": 1, "*m/h": 1 / 3600, "*m/hr": 1 / 3600, "mph": 0.44704, "kn": 1852 / 3600},
    {"*g": 1, "lbm": 453.59237, "ozm": 28.349523125, "stone": 6350.29318, "ton": 907184.74},
    {"*N": 1, "lbf": 4.4482216152605},
    {"*Pa": 1, "atm": 101325, "psi": 4.4482216152605 / 0.0254**2},
    {"*J": 1, "*Wh": 3600},
    {"*W": 1, "HP": 745.69987158227022},
)
_PREFIXES = {
    "": 1,
    "G": 1e9,
    "M": 1e6,
    "k": 1e3,
    "h": 100,
    "d": 0.1,
    "c": 0.01,
    "m": 1e-3,
    "u": 1e-6,
    "n": 1e-9,
}
_SIZES = {
    prefix + unit.lstrip("*"): (quantity, size * _PREFIXES[prefix])
    for quantity, units in enumerate(_UNITS)
    for unit, size in units.items()
    for prefix in (_PREFIXES if "*" in unit else [""])
}


def rounded(number: float) -> float:
    """A number as Excel compares it: at 15 figures."""
    return number if number.is_integer() else float(f"{number:.15g}")


def _multiple(number: float, step: float, whole: Callable[[float], int]) -> float:
    """0.3 is a multiple of 0.1, though in binary the quotient falls just short of 3."""
    if not (number and step):
        return 0.0
    times = number / step or math.copysign(math.ulp(0), number * step)
    return (round(times) if math.isclose(times, round(times), rel_tol=1e-15) else whole(times)) * step


def _by_mode(usual: Callable[[float], int], other: Callable[[float], int]) -> Callable[..., float]:
    return lambda x, step=1, mode=0: _multiple(x, abs(step), other if mode and x < 0 else usual)


BY_NAMES: dict[str, Callable[..., Any]] = {
    "CEILING": lambda x, step: NUM if step < 0 < x else _multiple(x, step, math.ceil),
    "FLOOR": lambda x, step: NUM if step < 0 < x else _multiple(x, step, math.floor) if step else x and x / 0,
    "CEILING.MATH CEILING.PRECISE ISO.CEILING": _by_mode(math.ceil, math.floor),
    "FLOOR.MATH FLOOR.PRECISE": _by_mode(math.floor, math.ceil),
    "ACOTH": lambda x: math.atanh(1 / x) if x else NUM,
    "COTH": lambda x: 1 / math.tanh(x),
    "DELTA": lambda a, b=0: a == b,
    "FISHERINV": lambda x: math.tanh(x),
}


def divisor(host: Builtins, name: str, call: Sequence[Operand]) -> Scalar | Array:
    """GCD and LCM."""
    given = [cell for operand in call for cell in host.array(operand).cells]
    numbers = sample(host, name, *call)
    if (
        OMITTED in call
        or not numbers
        or any(isinstance(cell, (str, bool)) for cell in given)
        or (name == "LCM" and None in given)
    ):
        raise refusal(name, "of anything but numbers")
    result = (math.gcd if name == "GCD" else math.lcm)(*map(int, numbers))
    return float(result) if min(numbers) >= 0 and max(result, *numbers) <= 2**53 else Fault("#NUM!")


def convert(host: Builtins, name: str, call: Sequence[Operand]) -> Scalar | Array:
    number, source, target = call[0], _SIZES.get(str(call[1])), _SIZES.get(str(call[2]))
    if isinstance(number, float) and source and target:
        return number * source[1] / target[1] if source[0] == target[0] else Fault("#N/A")
    if isinstance(result := host.native(name, call), Fault):
        raise refusal(name, "with these units")
    return result


def value(host: Builtins, name: str, call: Sequence[Operand]) -> Scalar | Array:
    result = 0.0 if call[0] is None else host.native(name, call)
    if isinstance(result, float) and isinstance(call[0], str) and "/" in call[0]:
        raise refusal(name, "of a date whose order depends on the country")
    return result


def date(host: Builtins, name: str, call: Sequence[Operand]) -> Scalar | Array:
    """Excel's calendar runs from 1900 to 9999."""
    result = host.native(name, call)
    return Fault("#NUM!") if isinstance(result, float) and not 0 <= result <= _LAST_DAY else result


def whole_days(host: Builtins, name: str, call: Sequence[Operand]) -> Scalar | Array:
    return host.native(name, [*(day // 1 if isinstance(day, float) else day for day in call[:2]), *call[2:]])


def in_base(host: Builtins, name: str, call: Sequence[Operand]) -> Scalar | Array:
    """A negative number has ten digits, however many places are asked for."""
    given = [0.0 if call[0] is None else call[0], *call[1:]]
    if isinstance(given[0], bool):
        raise Failed("#VALUE!")
    bare, result = host.native(name, given[:1]), host.native(name, given)
    if (
        isinstance(result, Fault)
        and isinstance(bare, str)
        and isinstance(call[-1], float)
        and 1 <= call[-1] < 11
    ):
        value = host.native(f"{name[4:]}2DEC", [bare])
        return bare if isinstance(value, float) and value < 0 else result
    return result


# Arguments for which formualizer is known to be wrong. One that is left out counts as 0.
_MISJUDGED: dict[str, Callable[..., object]] = {
    "ADDRESS": lambda row, column, kind=1, a1=1, *_: not a1,
    "BITLSHIFT BITRSHIFT": lambda number, shift, *_: abs(shift) > 53 or number >= 2**48 or number % 1,
    "CHAR": lambda code: code in (129, 141, 143, 144, 157),
    "COT CSC": lambda x: x and abs(math.sin(2 * x)) < 1e-9,
    "TAN SEC": lambda x: abs(math.cos(x)) < 1e-9,
    "DATE": lambda year, month, day: (
        (year in (0, 1900) and month == 2 and day > 28) or year + month / 13 >= 1e4
    ),
    "COMBINA": lambda n, *_: n < 1,
    "DAY MONTH": lambda day, *_: 60 <= day < 61,
    "DAYS360": lambda start, end, *_: min(start, end) < 61,
    "IPMT PPMT": lambda rate, period, periods, now, later=0, at_start=0: at_start or period > periods,
    "PMT PV FV": lambda rate, *_: rate <= -1,
    "POWER": lambda x, power, *_: not (x or power),
    "TIME": lambda hours, minutes, seconds, *_: hours * 3600 + minutes * 60 + seconds < 0,
}
MISJUDGED = {name: test for names, test in _MISJUDGED.items() for name in names.split()}


def is_misjudged(name: str, call: Sequence[Operand]) -> bool:
    try:
        return bool(MISJUDGED[name](*(0.0 if operand is OMITTED else operand for operand in call)))
    except (TypeError, ValueError):
        return True
