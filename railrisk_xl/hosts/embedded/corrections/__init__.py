"""Where formualizer, with no warning, gives another answer than Excel: the answer put right, or refused.

Each correction takes the host, the function's name and one list of arguments.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, TypeAlias

from railrisk_xl.hosts.embedded.arrays import elementwise
from railrisk_xl.hosts.embedded.corrections import lookups, numbers, text, totals
from railrisk_xl.xlsx.syntax import COMPARISONS
from railrisk_xl.xlsx.values import Array, Operand, Scalar, as_text

if TYPE_CHECKING:
    from railrisk_xl.hosts.embedded.builtin import Builtins

Correction: TypeAlias = Callable[["Builtins", str, Sequence[Operand]], Scalar | Array]

# Each with the fewest arguments that it takes.
_BY_NAMES: dict[str, tuple[Correction, int]] = {
    "MATCH": (lookups.match, 2),
    "VLOOKUP HLOOKUP": (lookups.table_lookup, 3),
    "LOOKUP": (lookups.lookup, 2),
    "RANK RANK.EQ RANK.AVG": (lookups.rank, 2),
    "MODE MODE.SNGL MODE.MULT UNIQUE XLOOKUP XMATCH FREQUENCY SORT SORTBY": (lookups.unless_blurred, 1),
    "PERCENTRANK PERCENTRANK.INC": (lookups.unless_blurred, 2),
    "SUMIF AVERAGEIF COUNTIF COUNTIFS": (totals.conditional, 2),
    "SUMIFS AVERAGEIFS MAXIFS MINIFS": (totals.conditional, 3),
    "SUMPRODUCT": (totals.sum_product, 1),
    "COUNT COUNTA": (totals.count, 1),
    "SUBTOTAL": (totals.subtotal, 2),
    "AGGREGATE": (totals.aggregate, 3),
    "CEILING CEILING.MATH CEILING.PRECISE FLOOR FLOOR.MATH FLOOR.PRECISE": (numbers.to_multiple, 1),
    "MMULT": (numbers.matrix_product, 2),
    "VALUE": (numbers.value, 1),
    "CONCAT TEXTJOIN": (text.join, 1),
    "SUBSTITUTE": (text.substitute, 3),
    "TEXT": (text.formatted, 2),
}
_CORRECTIONS = {name: entry for names, entry in _BY_NAMES.items() for name in names.split()}
SUPPLIED = ("MMULT",)


def apply(host: Builtins, name: str, calls: Sequence[Sequence[Operand]]) -> list[Scalar | Array]:
    correction, fewest = _CORRECTIONS.get(name, (None, 0))
    if correction and all(len(call) >= fewest for call in calls):
        return [correction(host, name, call) for call in calls]
    return host.backend.apply(name, calls)


def prepared(name: str, kind: str, operand: Operand) -> Operand:
    """Excel compares numbers, and turns them into text, at 15 figures. It ignores case in any alphabet."""
    if (kind == "t" or name in COMPARISONS) and isinstance(operand, (float, str, Array)):
        prepare = as_text if kind == "t" else _comparable
        return elementwise(prepare, [operand]) if isinstance(operand, Array) else prepare(operand)
    return operand


def _comparable(value: Scalar) -> Scalar:
    if isinstance(value, float):
        return numbers.rounded(value)
    return value.lower() if isinstance(value, str) else value
