"""Where formualizer, with no warning, gives another answer than Excel: the answer put right, or refused.

Each correction takes the host, the function's name and one list of arguments.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, TypeAlias

from railrisk_xl.hosts.embedded.arrays import elementwise
from railrisk_xl.hosts.embedded.corrections import (
    distributions,
    formats,
    lookups,
    numbers,
    samples,
    text,
    totals,
)
from railrisk_xl.hosts.embedded.corrections.arguments import Failed, calculated, converted, refusal, sample
from railrisk_xl.hosts.embedded.signatures import BASES, DATABASE
from railrisk_xl.xlsx.syntax import COMPARISONS
from railrisk_xl.xlsx.values import OMITTED, Array, Fault, Operand, Scalar, as_text

if TYPE_CHECKING:
    from railrisk_xl.hosts.embedded.builtin import Builtins

Correction: TypeAlias = Callable[["Builtins", str, Sequence[Operand]], Scalar | Array]


def _modes(host: Builtins, name: str, call: Sequence[Operand]) -> Scalar | Array:
    return calculated(name, samples.modes, [name, sample(host, name, *call)])


# Each with the fewest arguments that it takes.
_BY_NAMES: dict[str, tuple[Correction, int]] = {
    "MATCH": (lookups.match, 2),
    "VLOOKUP HLOOKUP": (lookups.table_lookup, 3),
    "LOOKUP": (lookups.lookup, 2),
    "XLOOKUP": (lookups.x_lookup, 3),
    "XMATCH": (lookups.x_match, 2),
    "RANK RANK.EQ RANK.AVG": (lookups.rank, 2),
    "UNIQUE SORT SORTBY": (lookups.unless_blurred, 1),
    "PERCENTRANK PERCENTRANK.INC PERCENTRANK.EXC": (lookups.unless_blurred, 2),
    "TAKE": (lookups.take, 2),
    "FILTER": (lookups.filtered, 2),
    "MODE MODE.SNGL MODE.MULT": (_modes, 1),
    "SUMIF AVERAGEIF COUNTIF COUNTIFS": (totals.conditional, 2),
    "SUMIFS AVERAGEIFS MAXIFS MINIFS": (totals.conditional, 3),
    "SUMPRODUCT": (totals.sum_product, 1),
    "COUNT COUNTA": (totals.count, 1),
    "AVERAGE AVERAGEA MAXA MINA PRODUCT": (totals.of_numbers, 1),
    "SUBTOTAL": (totals.subtotal, 2),
    "AGGREGATE": (totals.aggregate, 3),
    "VALUE": (numbers.value, 1),
    DATABASE: (totals.database, 3),
    "GCD LCM": (numbers.divisor, 1),
    "CONVERT": (numbers.convert, 3),
    "DATE EDATE EOMONTH": (numbers.date, 2),
    "DAYS360": (numbers.whole_days, 2),
    BASES: (numbers.in_base, 1),
    "CONCAT TEXTJOIN": (text.join, 1),
    "SUBSTITUTE": (text.substitute, 3),
    "SEARCH": (text.search, 2),
    "TEXT": (formats.formatted, 2),
    "DATEVALUE TIMEVALUE": (text.moment, 1),
}
_CORRECTIONS = {name: entry for names, entry in _BY_NAMES.items() for name in names.split()}
_OF_NUMBERS = {name: function for names, function in numbers.BY_NAMES.items() for name in names.split()}
_OF_RANGES = {name: function for names, function in samples.BY_NAMES.items() for name in names.split()}
_SUPPLIED = {*_OF_NUMBERS, *_OF_RANGES, *distributions.NAMES}
# formualizer gives #VALUE! for some arguments that Excel takes, and IFERROR would hide that.
_TOO_STRICT = frozenset(("HSTACK", "VSTACK", "TEXTAFTER", "TEXTBEFORE", "SEQUENCE", "DROP"))


def apply(host: Builtins, name: str, kinds: str, calls: Sequence[Sequence[Operand]]) -> list[Scalar | Array]:
    """What is left to formualizer goes to it in one batch."""
    correction, fewest = _CORRECTIONS.get(name, (None, 0))
    converting = bool(kinds.strip("vtera"))
    results: dict[int, Scalar | Array] = {}
    left: dict[int, Sequence[Operand]] = {}
    for index, call in enumerate(calls):
        try:
            given = (
                [converted(host, name, *pair) for pair in zip(kinds, call, strict=True)]
                if converting
                else call
            )
            if name == "SEQUENCE":
                given = [1.0 if operand is OMITTED else operand for operand in given]
            if name in numbers.MISJUDGED and numbers.is_misjudged(name, given):
                raise refusal(name)
            if name in _SUPPLIED:
                results[index] = _supplied(host, name, given)
            elif correction and len(given) >= fewest:
                results[index] = correction(host, name, given)
            else:
                left[index] = given
        except Failed as failed:
            results[index] = failed.fault
    if left:
        results.update(zip(left, host.backend.apply(name, list(left.values())), strict=True))
        if name in _TOO_STRICT and Fault("#VALUE!") in map(results.get, left):
            raise refusal(name)
    return [results[index] for index in range(len(calls))]


def _supplied(host: Builtins, name: str, call: Sequence[Operand]) -> Scalar | Array:
    if name in _OF_RANGES:
        return calculated(name, _OF_RANGES[name], [host, name, *call])
    return calculated(name, _OF_NUMBERS.get(name) or distributions.table()[name], call)


def prepared(name: str, kind: str, operand: Operand) -> Operand:
    """Excel compares numbers, and turns them into text, at 15 figures. It ignores case in any alphabet."""
    if (kind == "t" or name in COMPARISONS) and isinstance(operand, (float, str, bool, Array)):
        prepare = _written if kind == "t" else _comparable
        return elementwise(prepare, [operand]) if isinstance(operand, Array) else prepare(operand)
    return operand


def _comparable(value: Scalar) -> Scalar:
    if isinstance(value, float):
        return numbers.rounded(value)
    return value.lower() if isinstance(value, str) else value


def _written(value: Scalar) -> Scalar:
    return str(value).upper() if isinstance(value, bool) else as_text(value)
