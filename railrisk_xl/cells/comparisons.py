"""Pairwise comparisons, from a pair table or a square matrix."""

import re
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from railrisk_xl.cells.grid import Grid
from railrisk_xl.cells.quantity import Quantity
from railrisk_xl.cells.table import Table, Weights
from railrisk_xl.cells.values import (
    Cell,
    as_typed,
    describe,
    is_blank,
    key_of,
    listing,
    nearest,
    read_name,
    text_of,
    unknown,
)
from railrisk_xl.engine import pairwise, pooling
from railrisk_xl.engine.fuzzy import Floats, Trapezoids, crisp, mode, reciprocal
from railrisk_xl.errors import InputError

_MOST_ITEMS = 100
_NOT_EXPERTS = re.compile(
    r"#|(s/n|sn|q|item|average|mean|geomean|median|total|no|nr|id|ref|reference|index|row|pair|question|round|date|year"
    r"|confidence|source|reason|why|note|comment|remark)s?\.?"
)


@dataclass(frozen=True)
class Comparisons:
    """`judgements` is pairs by experts by corners. A weight of 0 means that the expert abstained."""

    names: list[str | float]
    pairs: list[tuple[int, int]]
    judgements: Trapezoids
    weights: Floats
    experts: list[str]

    def pooled(self, method: str) -> Trapezoids:
        """The group's matrix, with NaN for pairs that nobody compared. It must link every item."""
        matrix: Trapezoids = np.full((len(self.names), len(self.names), 4), np.nan)
        answered = self.weights.any(axis=1)
        if answered.any():
            first, second = np.array(self.pairs)[answered].T
            matrix[first, second] = pooling.METHODS[method](self.judgements[answered], self.weights[answered])
        matrix = pairwise.mirrored(matrix)
        islands = [
            listing(text_of(self.names[item]) for item in island) for island in pairwise.islands(matrix)
        ]
        if len(islands) > 1:
            raise InputError(
                f"the comparisons do not connect every item: nothing links ({islands[0]}) "
                f"with ({islands[1]}). Compare an item of one with an item of the other.",
                "comparisons",
            )
        return matrix

    def modes(self) -> Floats:
        """The matrix of plain numbers: the judgements' modes, pooled by their geometric mean."""
        return replace(self, judgements=crisp(mode(self.judgements))).pooled("geometric")[..., 0]


def read_comparisons(grid: Grid, experts: Grid, judgement: Quantity) -> Comparisons:
    filled = [divmod(i, grid.width) for i, cell in enumerate(grid.cells) if not is_blank(cell)]
    if not filled:
        raise InputError("expected a pair table or a square matrix, found only blanks.", grid.name)
    if {"first", "second"} & {key_of(cell) for cell in grid.row(filled[0][0])} and not _labels(grid, filled):
        return _pair_table(Table(grid), experts, judgement)
    return _matrix(grid, filled, judgement)


def _pair_table(table: Table, experts: Grid, judgement: Quantity) -> Comparisons:
    sides = table.column("First"), table.column("Second")
    panel = _panel(table, sides, experts, judgement)
    rows = table.rows([*sides, *panel])
    if not rows:
        raise InputError("expected pairs below the header row, found none.", table.grid.name)
    items: dict[str, int] = {}
    names: list[str | float] = []
    pairs: dict[tuple[int, int], int] = {}
    read = lru_cache(maxsize=None, typed=True)(judgement.fuzzy)  # a panel repeats its answers
    judgements, weights = np.ones((len(rows), len(panel), 4)), np.zeros((len(rows), len(panel)))
    for position, row in enumerate(rows):
        pair = [table.read(row, column, read_name) for column in sides]
        for name, column in zip(pair, sides, strict=True):
            if items.setdefault(key_of(name), len(items)) == len(names):
                names.append(as_typed(table.cell(row, column)))
        first, second = (items[key_of(name)] for name in pair)
        if first == second:
            raise table.error(f'expected two different items, found "{pair[0]}" twice.', row, sides[1])
        if (first, second) in pairs or (second, first) in pairs:
            raise table.error(
                f'expected each pair once, found "{pair[0]}" and "{pair[1]}" again.', row, sides[0]
            )
        pairs[first, second] = row
        for expert, (column, weight) in enumerate(panel.items()):
            if not is_blank(table.cell(row, column)):
                judgements[position, expert] = table.read(row, column, read)
                weights[position, expert] = weight
    _check_count(len(names), table.grid)
    return Comparisons(names, list(pairs), judgements, weights, [table.labels[column] for column in panel])


def _panel(table: Table, sides: tuple[int, int], experts: Grid, judgement: Quantity) -> dict[int, float]:
    """Each expert's column and weight. Judgements are never passed over as if they were notes."""
    listed = None if experts.omitted else Weights(experts, "Expert")
    panel = {}
    for column, key in enumerate(table.keys):
        if column in sides:
            continue
        if listed and key in listed.by_key:
            table.find(key)
            panel[column] = listed.by_key[key]
        elif _holds_judgements(table, column, judgement):
            if not key:
                raise table.error(
                    "expected an expert's name above these judgements, found a blank.", table.header, column
                )
            if listed:
                error = unknown(
                    table.labels[column], "in the table of experts", map(listed.name, listed.by_key)
                )
                raise error.at(table.grid.name, table.header, column)
            table.find(key)
            panel[column] = 1.0
    if listed:
        for key, weight in listed.by_key.items():
            if weight and key not in table.keys:
                problem = f'expected a column of comparisons for "{listed.name(key)}", found none.'
                raise listed.place(InputError(problem), key)
        if not any(panel.values()):
            raise InputError("expected an expert with a weight above 0, found none.", experts.name)
    return panel


def _holds_judgements(table: Table, column: int, judgement: Quantity) -> bool:
    """Whether any cell is a judgement, or could be a slip for one: anything but prose."""
    words = [word for term in judgement.terms for word in (term.name, term.code) if word]
    cells = [table.cell(row, column) for row in table.rows([column])]
    if _NOT_EXPERTS.fullmatch(table.keys[column]):
        return not set(map(key_of, cells)).isdisjoint(map(key_of, words))
    return any(
        sum(map(str.isalpha, text_of(cell).split())) < 2
        or _is_judgement(cell, judgement)
        or nearest(text_of(cell), words)
        for cell in cells
    )


def _is_judgement(cell: Cell, judgement: Quantity) -> bool:
    try:
        judgement.fuzzy(cell)
    except InputError:
        return False
    return True


def _labels(grid: Grid, filled: list[tuple[int, int]]) -> bool:
    """Whether the top row and the left column name the same items."""
    top, left = filled[0][0], min(column for _, column in filled)
    across = [key_of(grid.cell(row, column)) for row, column in filled if row == top and column > left]
    down = [key_of(grid.cell(row, column)) for row, column in filled if column == left and row > top]
    return len(set(across)) > 1 and sorted(across) == sorted(set(down))


def _matrix(grid: Grid, filled: list[tuple[int, int]], judgement: Quantity) -> Comparisons:
    names, rows, columns = _matrix_items(grid, filled, judgement)
    _check_count(len(names), grid)
    matrix = np.full((len(names), len(names), 4), np.nan)
    for i, row in enumerate(rows):
        for j, column in enumerate(columns):
            cell = grid.cell(row, column)
            if is_blank(cell):
                continue
            label = f"{text_of(names[i])} against {text_of(names[j])}"
            value = matrix[i, j] = grid.read(row, column, judgement.fuzzy, label)
            if i == j and value[1:3] != (1, 1):
                raise InputError(
                    f"expected 1 on the diagonal, found {describe(cell)}.", grid.name, row, column, label
                )
            if j < i and not _reciprocal(matrix[i, j], matrix[j, i]):
                opposite = describe(grid.cell(rows[j], columns[i]))
                problem = f"expected the reciprocal of {opposite}, or a blank; found {describe(cell)}."
                raise InputError(problem, grid.name, row, column, label)
    first, second = np.nonzero(~np.isnan(matrix[..., 0]))
    pairs = list(zip(first.tolist(), second.tolist(), strict=True))
    return Comparisons(names, pairs, matrix[first, second, None], np.ones((len(pairs), 1)), [""])


def _matrix_items(
    grid: Grid, filled: list[tuple[int, int]], judgement: Quantity
) -> tuple[list[str | float], list[int], list[int]]:
    """The items' names, and the row and the column that each has."""
    top, left = filled[0][0], min(column for _, column in filled)
    rows = sorted({row for row, _ in filled} - {top})
    columns = sorted({column for _, column in filled} - {left})

    def names_only(cells: list[Cell]) -> bool:
        return bool(cells) and all(isinstance(c, str) and not _is_judgement(c, judgement) for c in cells)

    heads = [grid.cell(top, column) for column in columns]
    side = [grid.cell(row, left) for row in rows]
    # An unlabelled matrix starts with its diagonal's 1, and may hold the same numbers down and across.
    numbered = _labels(grid, filled) and not _is_judgement(grid.cell(top, left), judgement)
    worded = [names_only([cell for cell in cells if not is_blank(cell)]) for cells in (heads, side)]
    if numbered or all(worded):
        table = Table(grid)
        down = table.index(rows, left)
        for column in columns:
            name = grid.read(top, column, read_name)
            if key_of(name) not in down:
                error = unknown(name, "among the rows' names", (text_of(cell) for cell in side))
                raise error.at(grid.name, top, column)
        return [as_typed(cell) for cell in side], rows, [table.column(text_of(cell)) for cell in side]
    if names_only([grid.cell(top, left), *heads]) and heads:
        table = Table(grid)
        _check_square(
            grid, grid.height - top - 1, len(heads) + 1, max(rows, default=top) - top, len(heads) + 1
        )
        labels = [grid.cell(top, column) for column in (left, *columns)]
        found = [table.column(text_of(label)) for label in labels]
        return [as_typed(label) for label in labels], list(range(top + 1, top + 1 + len(labels))), found
    size = max(max(place) for place in filled) + 1
    _check_square(grid, grid.height, grid.width, size, size)
    return [f"Item {item + 1}" for item in range(size)], list(range(size)), list(range(size))


def _check_square(grid: Grid, height: int, width: int, used: int, size: int) -> None:
    if min(height, width) < size or used > size:
        raise InputError(
            "expected a square matrix, or a pair table headed First, Second; "
            f"found {height} rows by {width} columns.",
            grid.name,
        )


def _check_count(count: int, grid: Grid) -> None:
    if count > _MOST_ITEMS:
        raise InputError(f"expected at most {_MOST_ITEMS} items, found {count}.", grid.name)


def _reciprocal(lower: Trapezoids, upper: Trapezoids) -> bool:
    """Whether two opposite entries agree, to the two decimals that people type."""
    if np.isnan(upper[0]) or ((lower == upper).all() and lower[1] == lower[2] == 1):
        return True  # "equal" may stand on both sides, though the scale's term leans one way
    implied = reciprocal(upper)
    small = np.where(lower <= 1, lower, 1 / lower), np.where(lower <= 1, implied, 1 / implied)
    return bool((np.abs(small[0] - small[1]) <= np.minimum(0.0075, 0.1 * small[1])).all())
