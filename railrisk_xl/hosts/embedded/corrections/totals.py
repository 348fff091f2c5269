"""Sums and counts.

formualizer passes over errors among the cells that SUMIF adds, takes ranges of unequal size, and knows
nothing of hidden rows.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import TYPE_CHECKING

from railrisk_xl.xlsx.address import LAST_ROW, Area
from railrisk_xl.xlsx.values import Areas, Array, Fault, Operand, Scalar

if TYPE_CHECKING:
    from railrisk_xl.hosts.embedded.builtin import Builtins

_NUMBERED = """AVERAGE COUNT COUNTA MAX MIN PRODUCT STDEV STDEVP SUM VAR VARP MEDIAN MODE LARGE SMALL
    PERCENTILE QUARTILE PERCENTILE.EXC QUARTILE.EXC"""
_BY_NUMBER = dict(enumerate(_NUMBERED.split(), 1))
_NESTED = re.compile(r"\b(?:SUBTOTAL|AGGREGATE)\(", re.IGNORECASE)
_ERROR_CRITERION = re.compile(r"(<>|=|)(#(?:N/A|NULL!|DIV/0!|VALUE!|REF!|NAME\?|NUM!))", re.IGNORECASE)


def conditional(host: Builtins, name: str, call: Sequence[Operand]) -> Scalar | Array:
    """COUNTIF, SUMIF and their family."""
    if name.startswith("COUNT"):
        target, tests = None, list(call)
    elif name.endswith("IFS"):
        target, tests = call[0], list(call[1:])
    else:
        target, tests = call[2] if len(call) > 2 and isinstance(call[2], Area) else call[0], list(call[:2])
        if isinstance(target, Area) and isinstance(call[0], Area):
            target = target.sized(min(call[0].height, LAST_ROW - target.top + 1), call[0].width)
    given = [*tests[::2], *([] if target is None else [target])]
    ranges = [area for area in given if isinstance(area, Area)]
    if len(ranges) < len(given) or len(tests) % 2:
        fault = next((operand for operand in call if isinstance(operand, Fault)), None)
        return fault or Fault("#VALUE!", f"{name} needs ranges of cells, each with its condition.")
    if name.endswith("IFS") and len({(area.height, area.width) for area in ranges}) > 1:
        return Fault("#VALUE!", f"{name} is given ranges of different sizes.")
    for index in range(0, len(tests), 2):
        tests[index : index + 2] = _test(host, ranges[index // 2], tests[index + 1])
    if target is None:
        return host.native(name, tests)
    if host.faults(target):
        cells = host.array(target)
        marks = Array([[float(isinstance(cell, Fault)) for cell in row] for row in cells.rows])
        if host.native("SUMIFS", [marks, *tests]):
            return _first_matching_error(host, cells, tests)
    return host.native(name if name.endswith("IFS") else f"{name}S", [target, *tests])


def sum_product(host: Builtins, name: str, call: Sequence[Operand]) -> Scalar | Array:
    factors = [host.array(operand) for operand in call]
    if len({(factor.height, factor.width) for factor in factors}) > 1:
        fault = next((operand for operand in call if isinstance(operand, Fault)), None)
        return fault or Fault("#VALUE!", f"{name} is given ranges of different sizes.")
    return host.native(name, factors)


def count(host: Builtins, name: str, call: Sequence[Operand]) -> Scalar | Array:
    """An error counts as text does."""
    return host.native(name, ["error" if isinstance(operand, Fault) else operand for operand in call])


def subtotal(host: Builtins, name: str, call: Sequence[Operand]) -> Scalar | Array:
    """Numbers over 100 leave out every hidden row; the others only rows that a filter hides."""
    number = int(call[0]) if isinstance(call[0], float) else 0
    if not (1 <= number <= 11 or 101 <= number <= 111):
        return Fault("#VALUE!")
    cells = [cell for o in call[1:] for cell in _visible(host, o, hide=number > 100 or None, nested=False)]
    return host.apply(_BY_NUMBER[number % 100], [Array([[*cells, None, None]])])


def aggregate(host: Builtins, name: str, call: Sequence[Operand]) -> Scalar | Array:
    number, option = (int(operand) if isinstance(operand, float) else 0 for operand in call[:2])
    if number not in _BY_NUMBER or not 0 <= option <= 7:
        return Fault("#VALUE!")
    sources, extra = (call[2:3], call[3:]) if number >= 14 else (call[2:], ())
    cells = [cell for o in sources for cell in _visible(host, o, hide=bool(option & 1), nested=option >= 4)]
    kept = [cell for cell in cells if not (option & 2 and isinstance(cell, Fault))]
    places = [
        array if array.width * array.height > 1 else array.rows[0][0] for array in map(host.array, extra)
    ]
    return host.apply(_BY_NUMBER[number], [Array([[*kept, None, None]]), *places])


def _test(host: Builtins, area: Area, criterion: Operand) -> list[Operand]:
    """A condition on an error value, as a condition on marks."""
    text = criterion.code if isinstance(criterion, Fault) else criterion
    if not (isinstance(text, str) and (match := _ERROR_CRITERION.fullmatch(text))):
        return [area, criterion]
    rows, code = host.array(area).rows, match[2].upper()
    marks = Array([[float(isinstance(cell, Fault) and cell.code == code) for cell in row] for row in rows])
    return [marks, float(match[1] != "<>")]


def _first_matching_error(host: Builtins, cells: Array, tests: list[Operand]) -> Scalar:
    flat = cells.cells
    order: list[Scalar] = [float(i) if isinstance(cell, Fault) else None for i, cell in enumerate(flat)]
    marks = Array([order[start : start + cells.width] for start in range(0, len(order), cells.width)])
    index = host.native("MINIFS", [marks, *tests])
    return flat[int(index)] if isinstance(index, float) else Fault("#VALUE!")


def _visible(host: Builtins, operand: Operand, hide: bool | None, nested: bool) -> list[Scalar]:
    """`hide` is None to leave out hidden rows only on a sheet that is filtered."""
    if isinstance(operand, Areas):
        return [cell for part in operand.parts for cell in _visible(host, part, hide, nested)]
    cells = host.array(operand).cells
    if not isinstance(operand, Area):
        return cells
    sheet = host.store.book.sheets[operand.sheet]
    hidden = sheet.hidden_rows if (sheet.filtered if hide is None else hide) else set()
    return [
        cell
        for (row, column), cell in zip(host.store.trimmed(operand).positions(), cells, strict=True)
        if row not in hidden
        and (nested or not ((formula := sheet.formulas.get((row, column))) and _NESTED.search(formula.text)))
    ]
