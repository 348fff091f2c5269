"""The values that cells hold and formulas pass on."""

import datetime as dt
from dataclasses import dataclass
from decimal import Decimal
from itertools import chain
from typing import TypeAlias

from railrisk_xl.cells.times import epoch
from railrisk_xl.cells.values import Cell, CellError
from railrisk_xl.limits import TEXT_CHARACTERS
from railrisk_xl.xlsx.address import Area


@dataclass(frozen=True)
class Fault:
    """An error value with its cause.

    `source` names the input at fault, where one is known. `origin` is the first cell to hold the
    error, and is None until a cell does.
    """

    code: str
    cause: str = ""
    source: str = ""
    origin: Area | None = None


LONG_TEXT = Fault("#VALUE!", f"the text would be longer than the {TEXT_CHARACTERS:,} characters of a cell.")


class Dated(float):
    """A number in a cell that is formatted as a date or a time."""

    __slots__ = ()


Scalar: TypeAlias = bool | float | str | Fault | None
SCALARS = frozenset((bool, float, Dated, str, Fault, type(None)))


@dataclass(frozen=True, eq=False)
class Array:
    """A rectangle of values. `function` names the RailRisk function that it came from."""

    rows: list[list[Scalar]]
    function: str = ""

    @property
    def height(self) -> int:
        return len(self.rows)

    @property
    def width(self) -> int:
        return len(self.rows[0])

    @property
    def cells(self) -> list[Scalar]:
        return list(chain.from_iterable(self.rows))


@dataclass(frozen=True)
class Areas:
    """Several ranges as one argument: `(A1,C1)` or `Jan:Dec!A1`."""

    parts: tuple[Area, ...]


class Omitted:
    """An argument that is left out, as in `F(1,,3)`."""


OMITTED = Omitted()
Operand: TypeAlias = Scalar | Array | Area | Areas | Omitted


class Incalculable(Exception):
    """Excel may have an answer for this formula, and we have none. IFERROR never hides it."""

    def __init__(self, cause: str, code: str = "#NAME?", origin: Area | None = None) -> None:
        super().__init__(cause)
        self.fault = Fault(code, cause, origin=origin)


def to_cell(value: Scalar, date1904: bool) -> Cell:
    """A value as the catalogue takes it."""
    if isinstance(value, Fault):
        return CellError(value.code)
    if not isinstance(value, Dated):
        return value
    if not 0 <= value < 2_957_004:
        return CellError("#NUM!")
    elapsed = dt.timedelta(milliseconds=round(value * 86_400_000))
    if value < 1:
        return (dt.datetime.min + elapsed).time()
    return epoch(date1904) + elapsed + dt.timedelta(days=not date1904 and value < 60)


def as_text(value: Scalar) -> Scalar:
    """A number as `&` writes it: 15 figures, with an exponent only where 20 characters are too few."""
    if not isinstance(value, float):
        return value
    short = f"{value + 0.0:.15G}"
    if "E" not in short:
        return short
    plain = f"{Decimal(short):f}"
    return plain if len(plain.lstrip("-")) <= 20 else short
