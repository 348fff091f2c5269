"""A hazard register: a tree of groups and hazards, with the weights of weighted groups."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from railrisk_xl.cells.columns import Column, read_column
from railrisk_xl.cells.forest import Forest
from railrisk_xl.cells.grid import Grid, read_choice
from railrisk_xl.cells.quantity import Quantity
from railrisk_xl.cells.rules import INPUTS
from railrisk_xl.cells.table import Table, Weights
from railrisk_xl.cells.values import is_blank, text_of
from railrisk_xl.engine.fuzzy import Floats
from railrisk_xl.errors import InputError


@dataclass(frozen=True)
class Groups:
    """How groups combine: each weighted group's weights, and the groups that cannot be scored."""

    weights: dict[int, Floats]
    errors: dict[int, InputError]


class Register(Forest):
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

    def groups(self, weights: Grid) -> Groups:
        given = self._given_weights(weights)
        found = Groups({}, {})
        weighted = set()
        for node, row in enumerate(self.rows):
            cell = self.table.cell(row, self._combine)
            try:
                if not is_blank(cell) and read_choice(cell, ("union", "weighted")) == "weighted":
                    weighted.add(node)
            except InputError as error:
                found.errors[node] = self.place(error, node, self._combine)
        for node, children in enumerate(self.children):
            if not children or node in found.errors:
                continue
            try:
                self.check_no_inputs(node)
                if node in weighted:
                    found.weights[node] = self._shares(node, given)
                elif means := [child for child in children if child in weighted and self.children[child]]:
                    raise self._union_of_mean(node, means[0])
                elif not weighted and isinstance(given, dict) and children[0] in given:
                    self._check_union_is_meant(node)
            except InputError as error:
                found.errors[node] = error
        return found

    def _input_columns(self, name: str, needed: bool) -> list[int]:
        if self.table.find(name) is None and self.table.find(f"{name} a") is not None:
            return [self.table.column(f"{name} {corner}") for corner in "abcd"]
        column = self.table.column(name) if needed else self.table.find(name)
        return [] if column is None else [column]

    def _check_union_is_meant(self, node: int) -> None:
        if is_blank(self.table.cell(self.rows[node], self._combine)):
            problem = (
                "its members have weights, but no group is weighted. In a column Combine, "
                'type "weighted" to use them or "union" to set them aside.'
            )
            raise self.place(problem, node, self._combine)

    def _union_of_mean(self, node: int, member: int) -> InputError:
        problem = (
            f'a union cannot take in "{text_of(self.ids[member])}": a weighted group has a score but no '
            "fuzzy output. Make this group weighted, or that one a union."
        )
        return self.place(problem, node, self._combine)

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
            problem = (
                f'expected a weight for "{text_of(self.ids[lacking[0]])}", as its siblings have; found none.'
            )
            raise InputError(problem, "weights")
        weights = np.array([given.get(child, 1.0) for child in children])
        if not weights.any():
            problem = (
                f'expected a weight above 0 among the members of "{text_of(self.ids[node])}", found none.'
            )
            raise InputError(problem, "weights")
        return np.asarray(weights / weights.sum())
