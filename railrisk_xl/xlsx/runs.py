"""A sheet's formulas as runs, so that a formula that is filled down a column is examined once."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from railrisk_xl.xlsx.address import Area
from railrisk_xl.xlsx.book import Formula, Kind, Sheet
from railrisk_xl.xlsx.canonical import node_of, walk
from railrisk_xl.xlsx.syntax import Reference


class Run(NamedTuple):
    """`first` filled down `area`, or one array formula and the cells of its stored results."""

    first: Formula
    area: Area


def runs_of(sheet: Sheet) -> list[Run]:
    """In order of column, then row."""
    columns: dict[int, list[Formula]] = {}
    for (_, column), formula in sheet.formulas.items():
        columns.setdefault(column, []).append(formula)
    return [run for column in sorted(columns) for run in _down(columns[column])]


def _down(formulas: list[Formula]) -> Iterator[Run]:
    first, *rest = sorted(formulas, key=lambda formula: formula.area.top)
    last, follows = first, _filled_from(first)
    for formula in rest:
        if formula.area.top != last.area.top + 1 or not follows(formula):
            yield Run(first, first.area.hull(last.area))
            first, follows = formula, _filled_from(formula)
        last = formula
    yield Run(first, first.area.hull(last.area))


def _filled_from(first: Formula) -> Callable[[Formula], bool]:
    """A test of whether a formula further down is a copy of this one."""
    node = node_of(first)
    rows = [edge for part in walk(node) if isinstance(part, Reference) for edge in part.rows]
    if first.kind is not Kind.PLAIN or not all(edge.fixed or edge.from_here for edge in rows):
        return lambda _: False
    # With no relative row, the same text is the same formula, and need not be parsed.
    text = first.text if all(edge.fixed for edge in rows) else None
    return lambda other: (
        other.kind is Kind.PLAIN
        and other.shift[1] == first.shift[1]
        and (other.text == text or node_of(other) is node)
    )
