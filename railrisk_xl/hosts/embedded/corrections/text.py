"""Numbers as text."""

from __future__ import annotations

import re
from collections.abc import Sequence
from decimal import ROUND_HALF_UP, Context
from typing import TYPE_CHECKING

from railrisk_xl.hosts.embedded.arrays import elementwise
from railrisk_xl.limits import TEXT_CHARACTERS
from railrisk_xl.xlsx.address import Area
from railrisk_xl.xlsx.values import LONG_TEXT, Array, Incalculable, Operand, Scalar, as_text

if TYPE_CHECKING:
    from railrisk_xl.hosts.embedded.builtin import Builtins

_SCIENTIFIC = re.compile(r"0(?:\.(0+))?([Ee])\+(0+)")
_LITERAL = re.compile(r'"[^"]*"|\\.')
# Other exponents, fractions, conditions, and General with something beside it.
_MISREAD = re.compile(r"[0#.?]e[+-]|[?#0]/[?#0-9]|\[[<>=]|general", re.IGNORECASE)


def is_ordinary(text: str) -> bool:
    """Whether Python and formualizer are sure to read it alike: no broken or newly coined character."""
    return text.isascii() or text.replace("\u00a0", " ").isprintable()


def join(host: Builtins, name: str, call: Sequence[Operand]) -> Scalar | Array:
    operands = list(call)
    for index, operand in enumerate(call):
        if isinstance(operand, (float, Area, Array)) and (name, index) != ("TEXTJOIN", 1):
            cells = host.store.array(operand) if isinstance(operand, Area) else operand
            operands[index] = elementwise(as_text, [cells])
    return host.native(name, operands)


def substitute(host: Builtins, name: str, call: Sequence[Operand]) -> Scalar | Array:
    """formualizer would build the text first, at any length, and takes long over a short one."""
    match call:
        case [str(text), str(old), str(new)] if old:
            if len(text) + text.count(old) * (len(new) - len(old)) > TEXT_CHARACTERS:
                return LONG_TEXT
            if is_ordinary(text + old + new):
                return text.replace(old, new)
    return host.native(name, call)


def formatted(host: Builtins, name: str, call: Sequence[Operand]) -> Scalar | Array:
    number: Operand = call[0] or 0.0
    code = call[1]
    if not isinstance(code, str) or not _MISREAD.search(_LITERAL.sub("", code)):
        return host.native(name, call)
    if isinstance(call[0], str):
        number = host.native("VALUE", call[:1])
    if not isinstance(number, float) or isinstance(call[0], bool):
        return host.native(name, call)
    if match := _SCIENTIFIC.fullmatch(code):
        decimals = len(match[1] or "")
        rounded = Context(prec=decimals + 1, rounding=ROUND_HALF_UP).create_decimal(f"{number:.15g}")
        digits, exponent = f"{float(rounded):.{decimals}e}".split("e")
        return f"{digits}{match[2]}{int(exponent):+0{len(match[3]) + 1}d}"
    if code.lower() == "general" and (number == 0 or 1e-4 <= abs(number) < 1e10):
        # General has room for 11 characters.
        return as_text(round(number, 10 - len(str(int(abs(number))))))
    raise Incalculable(f'TEXT with the format "{code}" cannot be calculated outside Excel.', "#VALUE!")
