"""The frequencies at which the words of a risk matrix start: a table of Name, From."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from railrisk_xl.cells.frequency import HOUR, rates
from railrisk_xl.cells.grid import Grid
from railrisk_xl.cells.quantity import Quantity
from railrisk_xl.cells.table import Table
from railrisk_xl.cells.values import Cell, describe, key_of, listing, text_of, unknown
from railrisk_xl.engine.ranking import NOISE
from railrisk_xl.errors import InputError

FREQUENCY = Quantity("a frequency", low=0, period=HOUR)
WITH_UNIT = "with its unit, such as 1 in 20 years or 1e-6/h"


class Frequency(NamedTuple):
    """`value` is for an hour, or else `bare`: typed with no unit. `hourly`: the unit that was typed is the hour."""

    value: float
    bare: bool
    hourly: bool


def read_frequency(cell: Cell) -> Frequency:
    """0 is the same in any unit, so it is never bare."""
    value = FREQUENCY.number(cell)
    units = {rate.unit for rate in rates(key_of(cell))} if isinstance(cell, str) else set()
    return Frequency(value, bool(value) and not units, not value or units == {HOUR})


class Band(NamedTuple):
    """`word` is its position among the matrix's frequencies."""

    start: Frequency
    word: int
    row: int


@dataclass(frozen=True)
class FrequencyBands:
    """From the rarest up. A frequency on a boundary is in the higher band, and one below them all in the lowest."""

    bands: Sequence[Band]

    def word(self, in_service: float, by_calendar: float) -> int:
        """For events in an hour in service, which a band typed in hours is held against, and in one of the calendar."""
        reached = (
            band
            for band in reversed(self.bands)
            if (in_service if band.start.hourly else by_calendar) * (1 + NOISE) >= band.start.value
        )
        return next(reached, self.bands[0]).word

    def word_of(self, cell: Cell) -> int:
        """For a typed number. A bare one is in the unit of bare bands, or for an hour where the bands are."""
        found, starts = read_frequency(cell), [band.start for band in self.bands]
        if any(start.bare for start in starts):
            if found.value and not found.bare:
                raise InputError(f"expected a number with no unit, as in the bands; found {describe(cell)}.")
        elif found.bare and not all(start.hourly for start in starts):
            raise InputError(f"expected a frequency {WITH_UNIT}; found {describe(cell)}.")
        return self.word(found.value, found.value)


def read_frequency_bands(grid: Grid, words: Sequence[str]) -> FrequencyBands:
    """`words` are the matrix's frequencies. Each needs a band, or a number could pass it by."""
    table, positions = Table(grid), {key_of(word): at for at, word in enumerate(words)}
    name, start = table.column("Name"), table.column("From")
    rows, bands = table.index(table.rows([name, start]), name), []
    for key, row in rows.items():
        if key not in positions:
            error = unknown(table.cell(row, name), "a frequency of the matrix", words)
            raise table.error(error.problem, row, name)
        bands.append(Band(table.read(row, start, read_frequency), positions[key], row))
    if missing := [word for word in words if key_of(word) not in rows]:
        problem = f"expected a band for each frequency of the matrix, found none for {listing(missing)}."
        raise InputError(problem, grid.name)
    bands.sort()
    for lower, upper in pairwise(bands):
        found = describe(table.cell(upper.row, start))
        if upper.start.value <= lower.start.value * (1 + NOISE):
            other = text_of(table.cell(lower.row, name))
            raise table.error(
                f"expected a start of its own, found {found}, as for {other}.", upper.row, start
            )
        if lower.start.value and lower.start.bare != upper.start.bare:
            row = lower.row if lower.start.bare else upper.row
            raise table.error("expected a unit on every band or on none, found none on this one.", row, start)
    return FrequencyBands(bands)
