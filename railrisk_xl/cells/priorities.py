"""Tables of priorities: one row an expert or an option, and one column an item."""

import re
from collections.abc import Sequence

import numpy as np

from railrisk_xl.cells.columns import read_numbers
from railrisk_xl.cells.grid import Grid
from railrisk_xl.cells.notation import readings
from railrisk_xl.cells.quantity import WEIGHT, Quantity
from railrisk_xl.cells.table import Table, Weights
from railrisk_xl.cells.values import describe, error_code, key_of, listing
from railrisk_xl.engine.fuzzy import Floats
from railrisk_xl.errors import InputError

_PRIORITY = Quantity("a priority", low=0)
_NOT_ITEMS = re.compile(
    r"#|no\.?|id|cr\b.*|ci|consistency.*|lambda.*|experience|(expert )?weight|total|sum|round|date|years.*"
)


def expert_priorities(table: Table, named: int) -> tuple[dict[str, int], Floats]:
    """Each expert's row, and priorities that sum to 1.

    The items are the columns of numbers. Those that seem to speak of the expert, such as Weight or CR, are left
    out unless the sums need them. Any other stray column spoils the sums, and is so found out.
    """

    def numeric(column: int) -> bool:
        cells = [table.cell(row, column) for row in table.rows([column])]
        return any(not isinstance(cell, str) or error_code(cell) or readings(key_of(cell)) for cell in cells)

    every = [column for column in range(table.grid.width) if column != named and numeric(column)]
    faults = []
    for columns in ([column for column in every if not _NOT_ITEMS.fullmatch(table.keys[column])], every):
        try:
            return _summing_to_one(table, named, columns)
        except InputError as error:
            faults.append(error)
    raise faults[0]


def _summing_to_one(table: Table, named: int, columns: list[int]) -> tuple[dict[str, int], Floats]:
    rows = table.index(table.rows(columns), named)
    if len(rows) < 2 or len(columns) < 2:
        raise InputError(
            f"expected two or more experts and items, found {len(rows)} and {len(columns)}.", table.grid.name
        )
    values = read_priorities(table, list(rows.values()), columns)
    totals = values.sum(axis=1)
    whole = 100 if totals.min() > 50 else 1
    for row, total in zip(rows.values(), totals.tolist(), strict=True):
        if abs(total - whole) > 0.03 * whole:
            items = listing(table.labels[column] for column in columns)
            raise table.error(
                f"expected priorities that sum to {whole}, found {total:.3g} in {items}.", row, named
            )
    return rows, values / totals[:, None]


def read_priorities(table: Table, rows: Sequence[int], columns: Sequence[int]) -> Floats:
    values = [table.read(row, column, _PRIORITY.number) for row in rows for column in columns]
    return np.array(values).reshape(len(rows), len(columns))


def expert_shares(weights: Grid, table: Table, rows: dict[str, int]) -> Floats:
    """The weights of the experts in `rows`, as shares of their sum."""
    if weights.omitted:
        found: Floats = np.ones(len(rows))
    elif weights.width > 1 and "weight" in map(key_of, weights.cells):
        listed = Weights(weights, "Expert").by_key
        for key, row in rows.items():
            if key not in listed:
                name = describe(table.cell(row, table.column("Expert")))
                raise InputError(f"expected a weight for {name}, found none.", weights.name)
        found = np.array([listed[key] for key in rows])
    else:
        found = read_numbers(weights, WEIGHT)
        if len(found) != len(rows):
            raise InputError(
                f"expected {len(rows)} weights, one for each expert; found {len(found)}.", weights.name
            )
    if np.count_nonzero(found) < 2:
        raise InputError("expected two or more experts with a weight above 0, found fewer.", weights.name)
    return np.asarray(found / found.sum())
