"""The rows of a large model that lie under some of its gates, as tables of their own.

Each is solved and cached by its own content, so one changed rate costs only the trees that hold it.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cached_property
from typing import NamedTuple, TypeVar

from railrisk_xl.cells.faulttree.timing import read_rated_tree
from railrisk_xl.cells.grid import Grid, by_content
from railrisk_xl.cells.table import Table
from railrisk_xl.cells.values import Cell, key_of, text_of
from railrisk_xl.errors import InputError

T = TypeVar("T")
_KEPT = 1000


def by_submodel(solver: Callable[..., T]) -> Callable[..., T]:
    """As `by_content`, with room for all the trees of a large case, with and without its measures."""
    return by_content(solver, _KEPT)


class Extract(NamedTuple):
    """Some rows of a table, below its headings. `rows` says where each stands in the whole, the headings too."""

    grid: Grid
    rows: Sequence[int]

    @classmethod
    def of(cls, table: Table, rows: Iterable[int]) -> Extract:
        whole, taken = table.grid, [table.header, *sorted(rows)]
        cells = [cell for row in taken for cell in whole.row(row)]
        if bool in whole.kinds:  # a cache would take TRUE for 1
            cells = [text_of(cell) if isinstance(cell, bool) else cell for cell in cells]
        return cls(Grid(whole.name, cells, whole.width), taken)

    def placed(self, error: InputError) -> InputError:
        """An error about one of these rows, at its row in the whole. Any other stays as it is."""
        if error.argument != self.grid.name or error.row is None:
            return error
        return error.at(self.grid.name, self.rows[error.row], error.column, error.label)

    def changed(self, values: Mapping[tuple[int, str], Cell]) -> Extract:
        """With new values, each by its row in the whole and its heading. A missing column is added."""
        if not (own := {place: value for place, value in values.items() if place[0] in self.rows}):
            return self
        rows = [list(self.grid.row(row)) for row in range(self.grid.height)]
        for (row, heading), value in own.items():
            if key_of(heading) not in map(key_of, rows[0]):
                rows = [[*rows[0], heading], *([*cells, None] for cells in rows[1:])]
            rows[self.rows.index(row)][list(map(key_of, rows[0])).index(key_of(heading))] = value
        return Extract(Grid(self.grid.name, [cell for row in rows for cell in row], len(rows[0])), self.rows)


@contextmanager
def in_the_whole(*extracts: Extract) -> Iterator[None]:
    """An error about a row of one of these extracts is given its row in the whole table."""
    try:
        yield
    except InputError as error:
        raise next(
            (one.placed(error) for one in extracts if one.grid.name == error.argument), error
        ) from None


class Model:
    """Gates and events, each row of which is sound. There may be any number of tops, and no gate at all."""

    def __init__(self, gates: Grid, events: Grid) -> None:
        if gates.omitted:
            gates = Grid(gates.name, ["Gate", "Type", "Inputs"], 3)
        self.tree = tree = read_rated_tree(gates, events, needs_gates=False)
        assert tree.events is not None
        self.structure, self.events = tree.structure, tree.events
        self.names = {
            **self.structure.names,
            **dict(zip(self.events.positions, self.events.names, strict=True)),
        }

    def under(self, keys: Iterable[str]) -> tuple[Extract, Extract]:
        """The gates and the events at and below these, with the whole of each CCF group among them."""
        gates, events = self.structure.gates, self.events
        seen = set(keys)
        pending = list(seen & gates.keys())
        while pending:
            new = set(gates[pending.pop()].inputs) - seen
            seen |= new
            pending += (key for key in new if key in gates)
        leaves = {events.positions[key] for key in seen if key not in gates}
        leaves.update(*(self._groups.get(event, ()) for event in tuple(leaves)))
        return (
            Extract.of(self.structure.table, (gates[key].row for key in seen if key in gates)),
            Extract.of(events.table, map(events.rows.__getitem__, leaves)),
        )

    @cached_property
    def _groups(self) -> dict[int, list[int]]:
        """For each event of a CCF group, all the events of that group."""
        events, column = self.events, self.events.table.find("CCF group")
        groups: dict[str, list[int]] = {}
        for event in events.filled(column):
            groups.setdefault(key_of(events.table.cell(events.rows[event], column)), []).append(event)
        return {event: members for members in groups.values() for event in members}
