"""The `sequences` table: Sequence, Initiator, Path, Consequence, for any number of event trees."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from railrisk_xl.cells.faulttree.gates import SEPARATOR
from railrisk_xl.cells.grid import Grid
from railrisk_xl.cells.quantity import Quantity
from railrisk_xl.cells.table import Table
from railrisk_xl.cells.values import Cell, as_typed, describe, is_blank, key_of, read_name, text_of, unknown
from railrisk_xl.engine.fuzzy import Corners
from railrisk_xl.errors import InputError

CONSEQUENCE = Quantity("a consequence in equivalent fatalities", low=0)
FATALITIES = Quantity("a number of fatalities", low=0)


class Step(NamedTuple):
    """One item of a path: the key of a gate or an event, and whether it holds."""

    key: str
    holds: bool


class Sequence(NamedTuple):
    """One outcome. `initiator` is a key. `fatalities` is the Consequence where the table gives none.

    Either is None while it is not typed yet, which leaves the sequence its frequency.
    """

    row: int
    name: str | float
    initiator: str
    path: tuple[Step, ...]
    consequence: Corners | None
    fatalities: Corners | None


@dataclass(frozen=True, eq=False)
class Sequences:
    """`listed` keeps the table's order. `names` gives the text of each gate and event by its key."""

    table: Table
    listed: list[Sequence]
    names: Mapping[str, str | float]

    @cached_property
    def trees(self) -> dict[str, list[Sequence]]:
        """Each initiator's sequences, in the table's order."""
        trees: dict[str, list[Sequence]] = {}
        for sequence in self.listed:
            trees.setdefault(sequence.initiator, []).append(sequence)
        return trees

    def named(self, initiator: str) -> list[str]:
        """The keys in an initiator's paths, as they first appear."""
        return list(dict.fromkeys([key for sequence in self.trees[initiator] for key, _ in sequence.path]))

    def place(self, problem: str | InputError, sequence: Sequence, heading: str) -> InputError:
        label = f"{text_of(sequence.name)}, {heading}"
        column = self.table.column(heading)
        return InputError.of(problem).at(self.table.grid.name, sequence.row, column, label)

    def size(self, sequence: Sequence, corners: Corners | None) -> float | InputError:
        """The mode of a sequence's consequence or of its fatalities, or else the error that asks for one."""
        if corners is None:
            problem = f"expected {CONSEQUENCE.noun}, found a blank. Type 0 if nobody is harmed."
            return self.place(problem, sequence, "Consequence")
        return corners[1] / 2 + corners[2] / 2

    def written(self, path: Iterable[Step]) -> str:
        """A path as a user would type it."""
        return ", ".join(("" if holds else "not ") + text_of(self.names[key]) for key, holds in path)


def read_sequences(grid: Grid, names: Mapping[str, str | float]) -> Sequences:
    """`names` gives every gate and event by its key. Whether the paths fit together is not checked here."""
    table = Table(grid)
    named, start, path, harm = columns = list(
        map(table.column, ("Sequence", "Initiator", "Path", "Consequence"))
    )
    deaths = table.optional("Fatalities")
    rows = table.index(table.rows([*columns, deaths]), named)
    if not rows:
        raise InputError("expected sequences below the header row, found none.", grid.name)
    sequences, steps = Sequences(table, [], names), _Steps(names)
    for row in rows.values():
        name, column = as_typed(grid.cell(row, named)), start
        try:
            initiator = steps.key(read_name(grid.cell(row, start), "the gate or event that starts it"))
            taken = steps.path(grid.cell(row, column := path))
            consequence = fatalities = CONSEQUENCE.spread([grid.cell(row, column := harm)])
            if deaths is not None:
                fatalities = FATALITIES.spread([grid.cell(row, column := deaths)]) or consequence
        except InputError as error:
            raise error.at(grid.name, row, column, f"{text_of(name)}, {table.labels[column]}") from None
        sequences.listed.append(Sequence(row, name, initiator, taken, consequence, fatalities))
    return sequences


class _Steps(dict[str, Step]):
    """Each item of a path by its text, read once."""

    def __init__(self, names: Mapping[str, str | float]) -> None:
        self._names = names

    def key(self, name: str) -> str:
        if (key := key_of(name)) not in self._names:
            raise unknown(name, "a gate or an event", map(text_of, self._names.values()))
        return key

    def path(self, cell: Cell) -> tuple[Step, ...]:
        """A blank path always holds: it serves an initiator that has one outcome."""
        parts = [] if is_blank(cell) else SEPARATOR.split(read_name(cell, "a path"))
        steps = dict.fromkeys([self[part] for part in parts if part and not part.isspace()])
        if len(dict(steps.keys())) < len(steps):
            name = next(text_of(self._names[key]) for key, holds in steps if (key, not holds) in steps)
            raise InputError(f'expected "{name}" or "not {name}" in one path, found both.')
        return tuple(steps)

    def __missing__(self, text: str) -> Step:
        key = key_of(text)
        negated = key.startswith("not ")
        if negated and key in self._names and key[4:] in self._names:
            raise InputError(
                f'{describe(text)} is a name, and also the opposite of "{text_of(self._names[key[4:]])}". '
                "Rename one of them."
            )
        if negated and key not in self._names:
            self[text] = Step(self.key(text.strip()[4:]), False)
        else:
            self[text] = Step(self.key(text), True)
        return self[text]
