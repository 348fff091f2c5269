"""The `changes` table: what each safety measure does to the cells of a model."""

from dataclasses import dataclass, field
from typing import NamedTuple

from railrisk_xl.cells.faulttree.events import DURATION, PROBABILITY
from railrisk_xl.cells.faulttree.submodels import Model
from railrisk_xl.cells.faulttree.timing import FREQUENCY
from railrisk_xl.cells.grid import Grid, read_choice
from railrisk_xl.cells.quantity import Quantity
from railrisk_xl.cells.sequences import CONSEQUENCE, FATALITIES, Sequences
from railrisk_xl.cells.table import Table
from railrisk_xl.cells.values import (
    Cell,
    as_typed,
    describe,
    error_code,
    is_blank,
    key_of,
    read_name,
    text_of,
    unexpected,
    unknown,
)
from railrisk_xl.errors import InputError

EVENT_COLUMNS = {
    **{"Probability": PROBABILITY, "Rate": FREQUENCY, "Frequency": FREQUENCY},
    **dict.fromkeys(("Test interval", "First test", "MTTR"), DURATION),
    **dict.fromkeys(("Beta", "Low", "Mode", "High", "a", "b", "c", "d"), PROBABILITY),
}
SEQUENCE_COLUMNS = {"Consequence": CONSEQUENCE, "Fatalities": FATALITIES}
_COLUMNS = EVENT_COLUMNS | SEQUENCE_COLUMNS
_FACTOR = Quantity("a factor, such as 0.5 for a half,", low=0)


class Change(NamedTuple):
    """The row `row` of the changes puts `value` under `heading`, in the row `target` of the table `argument`."""

    row: int
    argument: str
    target: int
    heading: str
    value: Cell


@dataclass
class Measure:
    """The changes that are made together. `errors` has one for each of its rows that cannot be read."""

    table: Table
    name: str | float
    changes: list[Change] = field(default_factory=list)
    errors: list[InputError] = field(default_factory=list)

    def values(self, argument: str) -> dict[tuple[int, str], Cell]:
        """The new cells of one table, by row and heading."""
        return {(one.target, one.heading): one.value for one in self.changes if one.argument == argument}

    def blame(self, error: InputError) -> InputError:
        """An error of the changed model, at the change that most likely caused it."""
        about = (one for one in self.changes if (one.argument, one.target) == (error.argument, error.row))
        problem = f"after this change{f', in {error.label}' if error.label else ''}: {error.problem}"
        return self.table.error(problem, next(about, self.changes[0]).row, self.table.column("Item"))


def read_changes(grid: Grid, model: Model, sequences: Sequences) -> dict[str, Measure]:
    """Each measure by its key, in the table's order."""
    changes = _Changes(Table(grid), model, sequences)
    table, measures = changes.table, dict[str, Measure]()
    for row in changes.rows:
        key = key_of(table.read(row, changes.named, read_name))
        measure = measures.setdefault(key, Measure(table, as_typed(table.cell(row, changes.named))))
        try:
            change = changes.read(row)
            if (change.target, change.heading) in measure.values(change.argument):
                problem = "expected one change to this cell in a measure, found a second."
                raise table.error(problem, row, changes.column)
            measure.changes.append(change)
        except InputError as error:
            measure.errors.append(error)
    return measures


class _Changes:
    def __init__(self, table: Table, model: Model, sequences: Sequences) -> None:
        self.table, self._model, self._sequences = table, model, sequences
        self.named, self._item, self.column = map(table.column, ("Measure", "Item", "Column"))
        self._factor = table.optional("Factor")
        self._value = (
            table.column("Value") if self._factor is None else table.optional("Value", others="value")
        )
        self.rows = table.rows([self.named, self._item, self.column, self._value, self._factor])

    def read(self, row: int) -> Change:
        table = self.table
        heading = table.read(row, self.column, lambda cell: read_choice(cell, list(_COLUMNS)))
        source, target = table.read(row, self._item, lambda cell: self._find(cell, heading))
        given = [
            at for at in (self._value, self._factor) if at is not None and not is_blank(table.cell(row, at))
        ]
        if len(given) != 1:
            problem = f"expected either a Value or a Factor, found {'both' if given else 'neither'}."
            raise table.error(problem, row, given[-1] if given else self.column)
        if given[0] == self._value:
            value = table.read(row, given[0], _new_value)
        else:
            now = source.cell(target, source.find(heading))
            value = table.read(row, given[0], lambda cell: _scaled(now, heading, _FACTOR.number(cell)))
        return Change(row, source.grid.name, target, heading, value)

    def _find(self, cell: Cell, heading: str) -> tuple[Table, int]:
        """The table that has this column, and the row in it that the cell names."""
        key, events = key_of(read_name(cell, "an event or a sequence")), self._model.events
        if heading in EVENT_COLUMNS and key in events.positions:
            if not events.reads(heading):
                raise InputError(
                    f"expected a column that the events use, found {heading}. Change the event's Probability, "
                    "Rate or Frequency: its new Value may be fuzzy, such as 0.1; 0.2; 0.4."
                )
            return events.table, events.rows[events.positions[key]]
        listed = {key_of(sequence.name): sequence for sequence in self._sequences.listed}
        if heading in SEQUENCE_COLUMNS and key in listed:
            return self._sequences.table, listed[key].row
        wanted = "an event" if heading in EVENT_COLUMNS else "a sequence"
        for found, keys in (
            ("a gate", self._model.structure.gates),
            ("an event", events.positions),
            ("a sequence", listed),
        ):
            if key in keys:
                raise InputError(
                    f"expected {wanted} for the column {heading}, found {found}: {describe(cell)}."
                )
        names = events.names if heading in EVENT_COLUMNS else [sequence.name for sequence in listed.values()]
        raise unknown(cell, wanted, map(text_of, names))


def _new_value(cell: Cell) -> Cell:
    """It is read where it lands, like any cell there."""
    if error_code(cell):
        raise unexpected(cell, "a new value")
    return text_of(cell) if isinstance(cell, bool) else cell


def _scaled(cell: Cell, heading: str, factor: float) -> Cell:
    try:
        corners = [factor * corner for corner in _COLUMNS[heading].fuzzy(cell)]
    except InputError:
        problem = (
            f"expected a number under {heading} to multiply, found {describe(cell)}. Give a Value instead."
        )
        raise InputError(problem) from None
    return corners[0] if corners[0] == corners[3] else "; ".join(f"{corner:.16e}" for corner in corners)
