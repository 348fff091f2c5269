"""A sheet's formulas as runs, so that a formula that is filled down a column is examined once."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from typing import Literal, NamedTuple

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
    return [run for _, formulas in sorted(by_column(sheet).items()) for run in _down(formulas)]


def by_column(sheet: Sheet) -> dict[int, list[Formula]]:
    """The formulas that start in each column, from the top down."""
    columns: dict[int, list[Formula]] = defaultdict(list)
    for (_, column), formula in sorted(sheet.formulas.items()):
        columns[column].append(formula)
    return columns


def _down(formulas: list[Formula]) -> Iterator[Run]:
    first, rows = formulas[0], None
    for last, other in pairwise(formulas):
        adjoins = other.area.top == last.area.top + 1 and other.shift[1] == first.shift[1]
        if adjoins and other.kind is first.kind is Kind.PLAIN:
            # With no relative row, the same text is the same formula, and need not be parsed.
            if other.text == first.text and (rows := rows or _rows(first)) == "fixed":
                continue
            if node_of(other) is node_of(first) and (rows := rows or _rows(first)) != "other":
                continue
        yield Run(first, first.area.hull(last.area))
        first, rows = other, None
    yield Run(first, first.area.hull(formulas[-1].area))


def _rows(formula: Formula) -> Literal["fixed", "relative", "other"]:
    """How its references give their rows. "relative" ones are all counted from the formula's own."""
    rows = [edge for part in walk(node_of(formula)) if isinstance(part, Reference) for edge in part.rows]
    moving = [edge.from_here for edge in rows if not edge.fixed]
    return "fixed" if not moving else "relative" if all(moving) else "other"
