"""Excel's rules for arrays of different shapes."""

from collections.abc import Callable, Iterable, Sequence

from railrisk_xl.hosts.embedded.store import check_size
from railrisk_xl.xlsx.values import Array, Fault, Scalar

BEYOND = Fault("#N/A", "the array has no element for this cell: the ranges differ in size.")


def common_shape(values: Iterable[object]) -> tuple[int, int]:
    arrays = [value for value in values if isinstance(value, Array)]
    shape = max((a.height for a in arrays), default=1), max((a.width for a in arrays), default=1)
    check_size(*shape)
    return shape


def stretched(value: Scalar | Array, height: int, width: int) -> list[list[Scalar]]:
    """A single row or column repeats. Past the end of a longer one stands #N/A."""
    rows = value.rows if isinstance(value, Array) else [[value]]
    if len(rows[0]) != width:
        rows = [row * width if len(row) == 1 else (row + [BEYOND] * width)[:width] for row in rows]
    if len(rows) == 1:
        return rows * height
    return rows[:height] + [[BEYOND] * width] * (height - len(rows))


def padded(array: Array, height: int, width: int) -> list[list[Scalar]]:
    """The array in the top left corner, and empty text around it."""
    blank: list[Scalar] = [""] * width
    return [(row + blank)[:width] for row in array.rows[:height]] + [blank] * (height - array.height)


def spread(value: Scalar | Array, height: int, width: int) -> list[Scalar]:
    """The stretched cells as one list, row after row."""
    if isinstance(value, Array):
        return Array(stretched(value, height, width)).cells
    return [value] * (height * width)


def folded(cells: list[Scalar], width: int, function: str = "") -> Array:
    return Array([cells[start : start + width] for start in range(0, len(cells), width)], function)


def elementwise(function: Callable[..., Scalar], values: Sequence[Scalar | Array]) -> Scalar | Array:
    if not any(isinstance(value, Array) for value in values):
        return function(*values)
    height, width = common_shape(values)
    return folded(list(map(function, *(spread(value, height, width) for value in values))), width)


def first(value: Scalar | Array) -> Scalar:
    return value.rows[0][0] if isinstance(value, Array) else value
