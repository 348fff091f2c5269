"""The pictures of a model that has several fault trees and event trees in one set of tables."""

from functools import cache, cached_property
from typing import Any

from railrisk_xl import functions
from railrisk_xl.cells.faulttree.gates import read_gates
from railrisk_xl.cells.grid import Grid, to_grid
from railrisk_xl.cells.sequences import Sequence, Sequences, read_sequences
from railrisk_xl.cells.table import Table
from railrisk_xl.cells.values import Cell, key_of, unknown
from railrisk_xl.errors import InputError
from railrisk_xl.pictures.content import Content, Node, figure, nodes_under, only, prose, read_content
from railrisk_xl.pictures.event_tree import Outcome, event_tree_panels
from railrisk_xl.pictures.page import Page


def rows_by_key(grid: Grid, heading: str) -> dict[str, int]:
    """The rows of a list, which may be omitted, by the key of the name under a heading."""
    if grid.omitted:
        return {}
    table = Table(grid)
    return table.index(table.rows([named := table.column(heading)]), named)


def records(grid: Grid, *headings: str) -> dict[str, Node]:
    """Each row of a list as a node, by its key. The `headings` give its name, its description and its figures."""
    nodes = {}
    if rows := rows_by_key(grid, headings[0]):
        table = Table(grid)
        columns = list(map(table.find, headings))
        for key, row in rows.items():
            name, description, *rest = (table.read_or(row, column, prose, "") for column in columns)
            nodes[key] = Node(name, description=description, figures=rest)
    return nodes


class Model:
    """From the arguments of ETA_SEQUENCES, of which any may be None. Bad tables raise InputError when they are used."""

    def __init__(self, sequences: Any, gates: Any, events: Any, time: Any = None, hours: Any = None) -> None:
        self._sequences = to_grid("sequences", sequences, True)
        self._tree = to_grid("gates", gates, True), to_grid("events", events, True), to_grid("time", time)
        self._hours = hours
        self.content = cache(self._content)

    @cached_property
    def gates(self) -> dict[str, Node]:
        return records(self._tree[0], "Gate", "Description")

    @cached_property
    def nodes(self) -> dict[str, Node]:
        """Every gate and event, with its name and description alone."""
        return self.gates | records(self._tree[1], "Event", "Description")

    @property
    def tops(self) -> list[str]:
        """The gates that no other uses."""
        gates = read_gates(self._tree[0]).gates if self.gates else {}
        used = {key for gate in gates.values() for key in gate.inputs}
        return [key for key in gates if key not in used]

    @cached_property
    def trees(self) -> dict[str, list[Sequence]]:
        """The sequences of each initiator, by its key."""
        return self._read.trees if self._described else {}

    @cached_property
    def _described(self) -> dict[str, Node]:
        return records(self._sequences, "Sequence", "Description")

    @cached_property
    def _read(self) -> Sequences:
        return read_sequences(self._sequences, {key: node.name for key, node in self.nodes.items()})

    @cached_property
    def _solved(self) -> dict[str, list[Any]]:
        rows = functions.ETA_SEQUENCES(self._sequences, *self._tree, self._hours)
        return {key_of(name): results for name, _, *results, _ in rows[1:]}

    def _content(self, gate: str) -> Content:
        """Only this tree's rows are solved, with the other members of its CCF groups."""
        gates, events, time = self._tree
        structure, table = read_gates(gates), Table(events)
        keys, group = nodes_under(structure, gate).keys(), table.find("CCF group")
        groups = {key_of(table.cell(row, group)) for key, row in self._events.items() if key in keys} - {""}
        rows = {
            "gates": [one.row for key, one in structure.gates.items() if key in keys],
            "events": [
                row
                for key, row in self._events.items()
                if key in keys or (groups and key_of(table.cell(row, group)) in groups)
            ],
        }
        tables = only(structure.table, rows["gates"]), only(table, rows["events"])
        try:
            return read_content(*tables, time, to_grid("top", self.gates[gate].name), frequencies=True)
        except InputError as error:
            if error.row and error.argument in rows:
                raise InputError(**{**vars(error), "row": rows[error.argument][error.row - 1]}) from None
            raise

    @cached_property
    def _events(self) -> dict[str, int]:
        return rows_by_key(self._tree[1], "Event")

    def key(self, cell: Cell) -> str:
        """Of the gate or event that a cell names."""
        if key_of(cell) not in self.nodes:
            raise unknown(cell, "a gate or an event", (node.name for node in self.nodes.values()))
        return key_of(cell)

    def outcomes(self, initiator: str) -> list[Outcome]:
        """A result that cannot be given, such as the risk of a sequence with no consequence, is left blank."""
        found = []
        for sequence in self.trees.get(initiator, ()):
            chance, *results = self._solved[key := key_of(sequence.name)]
            figures = [figure(result) if isinstance(result, float | int) else "" for result in results]
            node = Node(self._described[key].name, "", self._described[key].description, figures=figures)
            found.append(Outcome(node, dict(sequence.path), chance if isinstance(chance, float) else 0))
        return found

    def event_tree(self, initiator: str) -> list[Page]:
        """Its panels, or none if it starts no sequence."""
        outcomes = self.outcomes(initiator)
        return event_tree_panels(self.nodes[initiator], self.nodes, outcomes) if outcomes else []
