"""A table of safety measures, and the settings by which they are appraised."""

from railrisk_xl.cells.grid import Grid
from railrisk_xl.cells.quantity import NUMBER, Quantity
from railrisk_xl.cells.table import Table
from railrisk_xl.cells.values import Cell, as_typed, describe, is_blank, unexpected
from railrisk_xl.engine.alarp import Measure
from railrisk_xl.errors import InputError

# Limits that no appraisal reaches, and that catch 3.5 for 3.5%, and 2050 for a life of 25 years.
HIGHEST_DISCOUNT = 0.2
LONGEST_LIFE = 200

_RISK = Quantity("a risk in equivalent fatalities a year", low=0)
_MONEY = Quantity("a sum of money")
PRICE = Quantity("the value of preventing a fatality", positive=True)
_YEARS = Quantity("a number of years", positive=True)
GROSS_FACTOR = Quantity("a factor of disproportion", low=1)
_YEARLY_COST = r"(annual|yearly|running|recurring|operating|maintenance).*cost|cost.*(year|annum)|opex"


class Measures:
    def __init__(self, grid: Grid) -> None:
        self.table = table = Table(grid)
        self.named = table.column("Measure")
        self._needed = [table.column(name) for name in ("Risk before", "Risk after", "Cost", "Years")]
        self._annual = table.optional("Annual cost", others=_YEARLY_COST)
        self.rows = table.rows([self.named, *self._needed, self._annual])
        table.index(self.rows, self.named)

    def name(self, row: int) -> str | float:
        return as_typed(self.table.cell(row, self.named))

    def read(self, row: int) -> Measure:
        table, readers = self.table, (_RISK.number, _RISK.number, _cost, _years)
        before, after, cost, years = (
            table.read(row, column, reader) for column, reader in zip(self._needed, readers, strict=True)
        )
        return Measure(before, after, cost, table.read_or(row, self._annual, _annual_cost, 0.0), years)


def read_discount(cell: Cell) -> float:
    rate = NUMBER.number(cell)
    if not 0 <= rate <= HIGHEST_DISCOUNT:
        meant = 0 < rate / 100 <= HIGHEST_DISCOUNT and "%" not in str(cell)
        advice = f" For {rate:g} per cent, type {rate:g}%." if meant else ""
        raise InputError(
            f"expected a yearly rate from 0% to {HIGHEST_DISCOUNT:.0%}, found {100 * rate:g}%.{advice}"
        )
    return rate


def _cost(cell: Cell) -> float:
    if is_blank(cell):
        raise unexpected(cell, "a sum of money (0 if it costs nothing)")
    cost = _MONEY.number(cell)
    if cost < 0:
        raise InputError(
            f"expected a cost of 0 or more, found {describe(cell)}. A saving is a negative Annual cost."
        )
    return cost


def _years(cell: Cell) -> float:
    years = _YEARS.number(cell)
    if years > LONGEST_LIFE:
        raise unexpected(cell, f"how many years the measure lasts, at most {LONGEST_LIFE}")
    return years


def _annual_cost(cell: Cell) -> float:
    return 0.0 if is_blank(cell) else _MONEY.number(cell)


# The reader of each column, in the order of a Measure's fields.
COSTS = {"Cost": _cost, "Annual cost": _annual_cost, "Years": _years}
