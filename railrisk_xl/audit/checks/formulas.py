"""A workbook's formulas as runs: which cells they fill, which they refer to and what they call."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from railrisk_xl.functions import CATALOGUE
from railrisk_xl.xlsx import references, syntax
from railrisk_xl.xlsx.address import Area
from railrisk_xl.xlsx.book import Book, Formula, Kind, Position
from railrisk_xl.xlsx.canonical import node_of, walk
from railrisk_xl.xlsx.runs import Run, runs_of
from railrisk_xl.xlsx.syntax import Call, Name, Node, Reference
from railrisk_xl.xlsx.values import Areas, Incalculable


class Reading(NamedTuple):
    """All that one reference of a run covers. `function` is the RailRisk function that it is passed to."""

    area: Area
    run: Run
    function: str


class Formulas:
    def __init__(self, book: Book) -> None:
        self._book = book
        self.runs = [run for sheet in book.sheets.values() for run in runs_of(sheet)]
        # The first rows, sorted, and the runs that start there, by sheet and column.
        self._columns: dict[tuple[str, int], tuple[list[int], list[Run]]] = {}
        for run in self.runs:
            self._index(run)

    def grow(self, filled: Mapping[Formula, Area]) -> None:
        """Take in the cells that spills have grown into."""
        for run in self.runs:
            if run.first.kind is Kind.SPILL and run.first in filled:
                self._index(Run(run.first, filled[run.first].hull(run.area)))

    def run_at(self, sheet: str, row: int, column: int) -> Run | None:
        tops, runs = self._columns.get((sheet, column), ((), ()))
        above = reversed(runs[: bisect_right(tops, row)])
        run = next(above, None)
        if run and run.area.bottom < row:
            # A formula may stand in the way of a spill that starts above it.
            run = next((r for r in above if r.first.kind is not Kind.PLAIN and r.area.bottom >= row), None)
        return run

    def filling(self, sheet: str, row: int, column: int) -> Formula | None:
        """The formula whose result a cell shows."""
        if formula := self._book.sheets[sheet].formulas.get((row, column)):
            return formula
        run = self.run_at(sheet, row, column)
        return run.first if run else None

    def in_column(self, sheet: str, column: int) -> list[Run]:
        return self._columns.get((sheet, column), ([], []))[1]

    def calls(self, run: Run) -> set[str]:
        """The functions that a run calls, through defined names too."""
        return {node.name for node, _ in self._nodes(run) if isinstance(node, Call)}

    def references(self, run: Run) -> Iterator[Area]:
        """What the run's first cell refers to by address."""
        for node in walk(node_of(run.first)):
            if isinstance(node, Reference):
                yield from located(self._book, node, run.area.cell(), run.first.shift)

    def readings(self, runs: Iterable[Run]) -> Iterator[Reading]:
        for run in runs:
            nodes = list(self._nodes(run))
            ours = [node for node, _ in nodes if isinstance(node, Call) and node.name in CATALOGUE]
            passed = {id(self._unnamed(a, run)): call.name for call in ours for a in call.arguments}
            for node, named in nodes:
                for area in self._covered(node, run, named):
                    yield Reading(area, run, passed.get(id(node), ""))

    def _index(self, run: Run) -> None:
        for column in range(run.area.left, run.area.right + 1):
            tops, runs = self._columns.setdefault((run.area.sheet, column), ([], []))
            at = bisect_right(tops, run.area.top)
            tops.insert(at, run.area.top)
            runs.insert(at, run)

    def _nodes(self, run: Run) -> Iterator[tuple[Node, bool]]:
        """The nodes of a formula and of the names that it uses, each with whether it is a name's."""
        waiting, seen = [(node_of(run.first), False)], set[int]()
        while waiting:
            root, named = waiting.pop()
            for node in walk(root):
                if (meant := self._unnamed(node, run)) is node:
                    yield node, named
                elif id(meant) not in seen:
                    seen.add(id(meant))
                    waiting.append((meant, True))

    def _unnamed(self, node: Node, run: Run) -> Node:
        """What a defined name stands for; any other node is itself."""
        try:
            if isinstance(node, Name) and (key := references.find_name(self._book, node, run.area.sheet)):
                return syntax.parse(self._book.names[key])
        except (Incalculable, RecursionError):
            pass
        return node

    def _covered(self, node: Node, run: Run, named: bool) -> Iterator[Area]:
        if not isinstance(node, (Reference, Name)):
            return
        first, down = run.first, run.area.height - 1 if run.first.kind is Kind.PLAIN else 0
        ends = []
        for rows in {0, down}:
            here = first.area.cell(rows)
            shift = (here.top - 1, here.left - 1) if named else (first.shift[0] + rows, first.shift[1])
            ends.append(located(self._book, node, here, shift))
        for parts in zip(*ends, strict=False):
            yield parts[0].hull(parts[-1])


def located(book: Book, node: Reference | Name, here: Area, shift: Position) -> tuple[Area, ...]:
    """The cells that a reference or a Table's name stands for, if any."""
    try:
        if isinstance(node, Reference):
            found = references.locate(book, node, here, shift)
        elif node.specifier or node.name.lower() in book.tables:
            found = references.structured(book, node, here)
        else:
            return ()
    except Incalculable:
        return ()
    return found.parts if isinstance(found, Areas) else (found,) if isinstance(found, Area) else ()
