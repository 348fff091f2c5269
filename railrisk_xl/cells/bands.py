"""A table of levels that a number falls into: Level, From, and an optional To and Name."""

import itertools
import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from railrisk_xl.cells.columns import Batch
from railrisk_xl.cells.grid import Grid, by_content
from railrisk_xl.cells.quantity import Quantity
from railrisk_xl.cells.table import Table
from railrisk_xl.cells.values import Result, as_typed, text_of
from railrisk_xl.engine.fuzzy import Floats
from railrisk_xl.engine.ranking import NOISE, band
from railrisk_xl.errors import InputError

_EDGE = Quantity(low=0)


@dataclass(frozen=True)
class Bands:
    starts: list[float]
    ends: list[float]
    levels: list[str | float]
    names: dict[str | float, str]

    def find(self, values: Floats) -> tuple[NDArray[np.object_], dict[int, InputError]]:
        """Each value's level, and the errors of those in none. Below the lowest band counts as that band."""
        found = band(values, self.starts[1:])
        outside = np.flatnonzero(values > np.array(self.ends)[found] * (1 + NOISE)).tolist()
        errors = {
            row: InputError(f"expected a value within one of the levels, found {values[row]:g}.")
            for row in outside
        }
        return np.array(self.levels, dtype=object)[found], errors

    def rows(self, values: Floats, batch: Batch, argument: str) -> list[list[Result]]:
        """Each row's level."""
        (levels, outside), good = self.find(values), batch.good
        batch.errors.update({row: error.at(argument, row, 0) for row, error in outside.items() if good[row]})
        return batch.rows(levels)


@by_content
def read_bands(grid: Grid) -> Bands:
    table = Table(grid)
    name, start, end = table.column("Level"), table.column("From"), table.find("To")
    rows = table.index(table.rows([name, start, end]), name).values()
    if not rows:
        raise InputError("expected levels below the header row, found none.", grid.name)
    ordered = sorted((table.read(row, start, _EDGE.number), row) for row in rows)
    ends = []
    for (low, row), (following, _) in itertools.pairwise([*ordered, (math.inf, 0)]):
        high = table.read_or(row, end, _EDGE.number, following)
        if not low < high <= following:
            raise table.error(
                f"expected a band that rises and overlaps no other, found {low:g} to {high:g}.", row, start
            )
        ends.append(high)
    names = {
        as_typed(table.cell(row, name)): text_of(table.cell(row, table.find("Name"))) for _, row in ordered
    }
    return Bands([low for low, _ in ordered], ends, list(names), names)
