"""Joining, searching and reading text."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import TYPE_CHECKING

from railrisk_xl.hosts.embedded.arrays import elementwise
from railrisk_xl.hosts.embedded.corrections.arguments import from_text, refusal
from railrisk_xl.limits import TEXT_CHARACTERS
from railrisk_xl.xlsx.address import Area
from railrisk_xl.xlsx.values import LONG_TEXT, Array, Fault, Operand, Scalar, as_text

if TYPE_CHECKING:
    from railrisk_xl.hosts.embedded.builtin import Builtins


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


def search(host: Builtins, name: str, call: Sequence[Operand]) -> Scalar | Array:
    if isinstance(call[0], str) and re.search(r"~(?![*?~])", re.sub(r"~[*?~]", "", call[0])):
        raise refusal(name, "for a lone ~")
    return host.native(name, call)


def moment(host: Builtins, name: str, call: Sequence[Operand]) -> Scalar | Array:
    """DATEVALUE and TIMEVALUE. A month in words leaves no doubt about the order."""
    if not isinstance(call[0], str):
        return Fault("#VALUE!")
    if re.search("[A-Za-z]{3}", call[0]) and isinstance(result := host.native(name, call), float):
        return result
    number = from_text(host, name, call[0])
    if not re.search(r"\d-\d" if name == "DATEVALUE" else r"\d[-:]\d", call[0]):
        raise refusal(name)
    return number // 1 if name == "DATEVALUE" else number % 1
