"""A table whose rows form a tree, by a column of IDs and a column Parent."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

import numpy as np

from railrisk_xl.cells.quantity import WEIGHT
from railrisk_xl.cells.table import Table
from railrisk_xl.cells.values import (
    Cell,
    as_typed,
    describe,
    is_blank,
    key_of,
    path_of,
    read_name,
    text_of,
    unknown,
)
from railrisk_xl.engine.fuzzy import Floats
from railrisk_xl.engine.hierarchy import children_of, find_loop, top_down
from railrisk_xl.errors import InputError


class Forest:
    """Nodes are the table's filled rows, numbered from 0. `inputs` are the columns that only a leaf may fill.

    A fault in the tree's shape is raised: a row with no known parent could belong to any group, so
    no group's result could be trusted.
    """

    def __init__(
        self, table: Table, heading: str, inputs: Iterable[int] = (), others: Iterable[int | None] = ()
    ) -> None:
        self.table, self._leaf_columns = table, list(inputs)
        self._id, self._parent = table.column(heading), table.optional("Parent")
        self.rows = table.rows([self._id, self._parent, *self._leaf_columns, *others])
        self.nodes = {key: node for node, key in enumerate(table.index(self.rows, self._id))}
        self.ids = [as_typed(table.cell(row, self._id)) for row in self.rows]
        self.parents = [self._read_parent(node) for node in range(len(self.rows))]
        if loop := find_loop(self.parents):
            path = path_of([text_of(self.ids[node]) for node in loop])
            raise self.place(f"the parents form a loop: {path}.", loop[0], self._parent)
        self.children = children_of(self.parents)
        for node, parent in enumerate(self.parents if any(self.children) else ()):
            if parent is None and not self.children[node] and self._filled(node):
                problem = "expected this row's group, found a blank. It would count towards no result."
                raise self.place(problem, node, self._parent)

    def place(self, problem: str | InputError, node: int, column: int | None = None) -> InputError:
        label = text_of(self.ids[node]) + ("" if column is None else f", {self.table.labels[column]}")
        return InputError.of(problem).at(
            self.table.grid.name, self.rows[node], self._id if column is None else column, label
        )

    def node(self, cell: Cell) -> int:
        """The node that a cell names."""
        node = self.nodes.get(key_of(read_name(cell, "an ID")))
        if node is None:
            raise unknown(cell, f"an ID in the {self.table.grid.name}", map(text_of, self.ids))
        return node

    def check_no_inputs(self, group: int) -> None:
        for column in self._filled(group):
            found = describe(self.table.cell(self.rows[group], column))
            problem = f"expected a blank, since a group is scored from its members; found {found}."
            raise self.place(problem, group, column)

    def shares(self, siblings: list[int], column: int) -> Floats:
        """Siblings' weights, from a column, as shares of their sum. An only child needs none."""
        cells = [self.table.cell(self.rows[node], column) for node in siblings]
        weights = []
        for node, cell in zip(siblings, cells, strict=True):
            try:
                weights.append(1.0 if len(cells) == 1 and is_blank(cell) else WEIGHT.number(cell))
            except InputError as error:
                raise self.place(error, node, column) from None
        if not any(weights):
            problem = "expected a weight above 0 here or for a sibling, found none."
            raise self.place(problem, siblings[0], column)
        return np.array([weight / sum(weights) for weight in weights])

    def with_ancestors(self, errors: Mapping[int, InputError]) -> dict[int, InputError]:
        """A bad row makes its ancestors errors too."""
        spread = dict(errors)
        for node in reversed(top_down(self.parents)):
            if node in spread and (parent := self.parents[node]) is not None:
                spread.setdefault(parent, spread[node])
        return spread

    def _filled(self, node: int) -> list[int]:
        return [
            column for column in self._leaf_columns if not is_blank(self.table.cell(self.rows[node], column))
        ]

    def _read_parent(self, node: int) -> int | None:
        cell = self.table.cell(self.rows[node], self._parent)
        try:
            return None if is_blank(cell) else self.node(cell)
        except InputError as error:
            raise self.place(error, node, self._parent) from None
