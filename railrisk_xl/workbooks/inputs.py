"""All that a user can type into a template, apart from the workbook that holds it."""

from __future__ import annotations

import enum
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import zip_longest
from typing import TypeAlias

from railrisk_xl.cells.values import Cell, is_blank, key_of

Rows: TypeAlias = Sequence[Sequence[Cell]]
Room: TypeAlias = Mapping[str, int]
# A number; a capacity's word, such as "hazards"; or a function of the capacities.
Size: TypeAlias = int | str | Callable[[Room], int]
LEAST_ROOM = 2


def measured(size: Size, room: Room) -> int:
    return size if isinstance(size, int) else room[size] if isinstance(size, str) else size(room)


class Origin(enum.Enum):
    """Where a value that comes with a template is from."""

    PAPER = "from the paper"
    RECONSTRUCTION = "a reconstruction"
    ILLUSTRATIVE = "illustrative"
    DEFAULT = "the template's default"


def at_most(most: int, word: str, more: int = 0) -> Callable[[Room], int]:
    """The Size that is a capacity up to `most`, and then some `more`."""
    return lambda room: min(most, room[word]) + more


@dataclass(frozen=True)
class Inputs:
    """Lists and settings by their defined names. One that is left out is as the template supplies it.

    A list starts with its headings, in any order, and may hold blank rows. `own` has the user's further columns of
    a list, in the same form. A setting of several cells is a tuple. `room` has the least capacities.
    """

    lists: Mapping[str, Rows] = field(default_factory=dict)
    settings: Mapping[str, Cell | tuple[Cell, ...]] = field(default_factory=dict)
    own: Mapping[str, Rows] = field(default_factory=dict)
    room: Room = field(default_factory=dict)

    def column(self, name: str, heading: str) -> list[Cell]:
        """What is typed under a heading of a list, without the blanks."""
        columns = zip_longest(*self.lists.get(name, ()))
        cells = next((cells[1:] for cells in columns if key_of(cells[0]) == key_of(heading)), ())
        return [cell for cell in cells if not is_blank(cell)]

    def over(self, other: Inputs) -> Inputs:
        """These inputs, and the other's where these have none."""
        return Inputs(
            {**other.lists, **self.lists},
            {**other.settings, **self.settings},
            {**other.own, **self.own},
            {**other.room, **self.room},
        )
