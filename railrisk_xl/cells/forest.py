"""Tables whose rows form a tree, by a column of IDs and a column Parent."""

from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import TypeVar

import numpy as np

from railrisk_xl.cells.columns import Column, read_column
from railrisk_xl.cells.grid import Grid, read_choice
from railrisk_xl.cells.quantity import WEIGHT, Quantity
from railrisk_xl.cells.rules import INPUTS
from railrisk_xl.cells.table import Table, Weights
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

T = TypeVar("T")
_read_kind = partial(read_choice, options=("union", "weighted"))
_UNUSED_WEIGHTS = (
    "its members have weights, but no group is weighted. In a column Combine, "
    'type "weighted" to use them or "union" to set them aside.'
)
_UNION_OF_MEAN = (
    'a union cannot take in "{}": a weighted group has a score but no '
    "fuzzy output. Make this group weighted, or that one a union."
)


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
        self.parents = [self.read(node, self._parent, self._parent_named) for node in range(len(self.rows))]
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

    def read(self, node: int, column: int | None, reader: Callable[[Cell], T]) -> T:
        """One of a node's cells through `reader`, whose error is given its place."""
        try:
            return reader(self.table.cell(self.rows[node], column))
        except InputError as error:
            raise self.place(error, node, column) from None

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
        if len(siblings) == 1 and self.read(siblings[0], column, is_blank):
            return np.ones(1)
        weights = [self.read(node, column, WEIGHT.number) for node in siblings]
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

    def _parent_named(self, cell: Cell) -> int | None:
        return None if is_blank(cell) else self.node(cell)


class Register(Forest):
    """A hazard register: a tree of groups and hazards, with the weights of weighted groups."""

    def __init__(self, grid: Grid, needed: Iterable[str]) -> None:
        self.table = table = Table(grid)
        table.column("ID")
        self._combine = table.optional("Combine")
        self._inputs = {name: self._input_columns(name, name in needed) for name in INPUTS}
        inputs = [column for columns in self._inputs.values() for column in columns]
        super().__init__(table, "ID", inputs, [self._combine])

    def input(self, name: str, quantity: Quantity) -> Column:
        """One of FF, CS and CP, for every node."""
        columns: list[int | None] = [*self._inputs[name]] or [None]
        cells = [self.table.cell(row, column) for row in self.rows for column in columns]
        return read_column(Grid(name, cells, len(columns)), quantity)

    def place_input(self, error: InputError, node: int) -> InputError:
        """An error about a node's inputs, moved to its cell in the register."""
        columns = self._inputs.get(error.argument or "")
        return self.place(error, node, columns[error.column or 0] if columns else None)

    def groups(self, weights: Grid) -> tuple[dict[int, Floats], dict[int, InputError]]:
        """Each weighted group's weights, and the errors of the groups that cannot be scored."""
        given, shares, errors, kinds = self._given_weights(weights), {}, {}, {}
        for node, row in enumerate(self.rows):
            try:
                kinds[node] = self.table.read_or(row, self._combine, _read_kind, "")
            except InputError as error:
                errors[node] = self.place(error, node, self._combine)
        weighted = {node for node, kind in kinds.items() if kind == "weighted"}
        for node in (node for node in kinds if self.children[node]):
            children = self.children[node]
            try:
                self.check_no_inputs(node)
                if node in weighted:
                    shares[node] = self._shares(node, given)
                elif means := [child for child in children if child in weighted and self.children[child]]:
                    raise self.place(_UNION_OF_MEAN.format(text_of(self.ids[means[0]])), node, self._combine)
                elif not (weighted or kinds[node]) and isinstance(given, dict) and children[0] in given:
                    raise self.place(_UNUSED_WEIGHTS, node, self._combine)
            except InputError as error:
                errors[node] = error
        return shares, errors

    def _input_columns(self, name: str, needed: bool) -> list[int]:
        if self.table.find(name) is None and self.table.find(f"{name} a") is not None:
            return [self.table.column(f"{name} {corner}") for corner in "abcd"]
        column = self.table.column(name) if needed else self.table.find(name)
        return [] if column is None else [column]

    def _given_weights(self, grid: Grid) -> dict[int, float] | InputError:
        """Each node's weight; or the error that the range holds, which then spoils weighted groups alone."""
        if grid.omitted:
            return {}
        try:
            weights = Weights(grid, "Name")
        except InputError as error:
            if error.inherited:
                return error
            raise
        given = {}
        for key, weight in weights.by_key.items():
            try:
                given[self.node(weights.name(key))] = weight
            except InputError as error:
                raise weights.place(error, key) from None
        return given

    def _shares(self, node: int, given: dict[int, float] | InputError) -> Floats:
        if isinstance(given, InputError):
            raise given
        children = self.children[node]
        lacking = [child for child in children if child not in given]
        if 0 < len(lacking) < len(children):
            name = text_of(self.ids[lacking[0]])
            raise InputError(f'expected a weight for "{name}", as its siblings have; found none.', "weights")
        weights, name = np.array([given.get(child, 1.0) for child in children]), text_of(self.ids[node])
        if not weights.any():
            raise InputError(
                f'expected a weight above 0 among the members of "{name}", found none.', "weights"
            )
        return np.asarray(weights / weights.sum())
