"""The `events` table: each basic event's probability or rate, house events, and common causes."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TypeVar

import numpy as np

from railrisk_xl.cells.columns import read_column
from railrisk_xl.cells.frequency import HOUR
from railrisk_xl.cells.grid import Grid, by_content, read_choice
from railrisk_xl.cells.quantity import LARGEST, Quantity
from railrisk_xl.cells.table import Table
from railrisk_xl.cells.times import Duration
from railrisk_xl.cells.values import Cell, as_typed, describe, is_blank, key_of, read_name, text_of
from railrisk_xl.engine.faulttree.common_cause import MODELS, MOST_MEMBERS, CommonCause
from railrisk_xl.engine.faulttree.events import RateModel
from railrisk_xl.engine.fuzzy import Trapezoids
from railrisk_xl.errors import InputError

T = TypeVar("T")
PROBABILITY = Quantity("a probability", 0, 1)
TIME = Quantity("a length of time in the rates' unit", low=0)
DURATION = Duration(TIME.noun, low=0)
_RATE = Quantity("a failure rate", low=0, period=HOUR)
SPREAD = Quantity("a spread, such as 12%,", 0, 1)
_BETA = Quantity("a beta factor", 0, 1)
_FACTOR = Quantity("a CCF factor", 0, 1)
_FORMS = (("Probability",), ("Low", "Mode", "High"), ("a", "b", "c", "d"), ("Rate",))
# Each optional column, and the other headings that people give it. To pass over one would understate the risk.
_EXTRAS = {
    "Spread": r"spread|^uncertainty",
    "MTTR": r"\b(mttr|mdt)\b|repair (time|rate)|time to repair",
    "Test interval": r"(test|inspection) (interval|period)|proof.test|^ti\b",
    "CCF group": r"^(?!.*(beta|factor)).*(\bccf\b|common.cause)",
    "Beta": r"beta|\u03b2",
}
TOO_SHORT = f"expected times of at least {1 / LARGEST:g}, found a shorter one."
_HOUSES = {"true": True, "false": False}


@dataclass(eq=False)
class Events:
    """Events are the table's filled rows, numbered from 0. `corners` holds a fuzzy probability, or for
    those in `rated` a rate; it is NaN for a house event, and for an event that is given no value.

    Older tables may use Frequency and the other headings of `timing` for notes, so those are not read here.
    """

    table: Table
    rows: list[int]
    positions: dict[str, int]
    names: list[str | float]
    corners: Trapezoids
    houses: dict[int, bool] = field(default_factory=dict)
    rated: dict[int, RateModel] = field(default_factory=dict)
    causes: dict[str, CommonCause] = field(default_factory=dict)

    @property
    def unvalued(self) -> set[int]:
        """The house events, and those with no value at all."""
        return set(np.flatnonzero(np.isnan(self.corners[:, 0])).tolist())

    @property
    def demands(self) -> set[int]:
        """The events that have a Frequency and no other value."""
        filled = {event for column in self.headed("Frequency") for event in self.filled(column)}
        return filled and filled & self.unvalued - self.houses.keys()

    def headed(self, name: str) -> list[int]:
        """The columns of this name, however many."""
        return [column for column, key in enumerate(self.table.keys) if key == key_of(name)]

    def reads(self, heading: str) -> bool:
        """Whether a cell under this heading would count. One corner of a fuzzy value needs the other columns."""
        return all(_has(self.table, form) for form in _FORMS if len(form) > 1 and heading in form)

    def place(self, problem: str | InputError, event: int, column: int | None = None) -> InputError:
        label = text_of(self.names[event]) + ("" if column is None else f", {self.table.labels[column]}")
        column = self.table.column("Event") if column is None else column
        return InputError.of(problem).at(self.table.grid.name, self.rows[event], column, label)

    def filled(self, column: int | None) -> list[int]:
        """The events that have something in a column."""
        cells = [] if column is None else self.table.grid.column(column)
        return [event for event, row in enumerate(self.rows if cells else ()) if not is_blank(cells[row])]

    def number(self, event: int, column: int, quantity: Quantity) -> float:
        try:
            return quantity.number(self.table.cell(self.rows[event], column))
        except InputError as error:
            raise self.place(error, event, column) from None


def house_state(cell: Cell) -> bool | None:
    return cell if isinstance(cell, bool) else _HOUSES.get(key_of(cell)) if isinstance(cell, str) else None


def read_events(grid: Grid) -> Events:
    """A rate's model is read with a mission time of NaN, which the caller fills in."""
    table = Table(grid)
    named = table.column("Event")
    forms = [[table.column(name) for name in form] for form in _FORMS if _has(table, form)]
    if not forms and "frequency" not in table.keys:
        table.column("Probability")
    extras = {name: table.optional(name, others=others) for name, others in _EXTRAS.items()}
    rows = table.rows([named, *(column for form in forms for column in form)])
    events = Events(table, rows, *_names(table, rows, named), np.full((len(rows), 4), np.nan))
    given = np.zeros(len(rows), dtype=bool)
    for columns in forms:
        _read_form(events, columns, given)
    _read_spreads(events, extras["Spread"])
    _read_upkeep(events, extras["MTTR"], extras["Test interval"])
    _read_causes(events, extras["CCF group"], extras["Beta"])
    return events


def _has(table: Table, form: tuple[str, ...]) -> bool:
    """A lone column such as Mode may mean something else; two of a form mean the form."""
    return sum(table.find(name) is not None for name in form) >= min(2, len(form))


def _names(table: Table, rows: list[int], column: int) -> tuple[dict[str, int], list[str | float]]:
    cells = table.grid.column(column)
    try:
        return _distinct(Grid("", [cells[row] for row in rows]))
    except InputError:
        table.index(rows, column)  # finds the same fault, and its place
        raise


@by_content
def _distinct(names: Grid) -> tuple[dict[str, int], list[str | float]]:
    """Kept by content, since the names stay while the probabilities change."""
    positions = {key_of(read_name(cell)): event for event, cell in enumerate(names.cells)}
    if len(positions) < len(names.cells):
        raise InputError("expected each Event once.")
    return positions, list(map(as_typed, names.cells))


def _read_form(events: Events, columns: list[int], given: np.typing.NDArray[np.bool_]) -> None:
    table, width = events.table, len(columns)
    is_rate = table.keys[columns[0]] == "rate"
    sources = [table.grid.column(column) for column in columns]
    block = Grid("", [cells[row] for row in events.rows for cells in sources], width)
    read = read_column(block, _RATE if is_rate else PROBABILITY)
    if (twice := np.flatnonzero(given & ~read.blank)).size:
        problem = "expected one of Probability; Low, Mode, High; a, b, c, d; or Rate. Found more than one."
        raise events.place(problem, int(twice[0]), columns[0])
    given |= ~read.blank
    events.corners[~read.blank] = read.values[~read.blank]
    for event in np.flatnonzero(~read.blank).tolist() if width > 1 or is_rate else read.errors:
        cells = block.row(event)
        states = {house_state(cell) for cell in cells if not is_blank(cell)}
        if states in ({True}, {False}):
            events.houses[event], events.corners[event] = True in states, np.nan
        elif blanks := [column for column, cell in zip(columns, cells, strict=True) if is_blank(cell)]:
            problem = (
                f"expected all of {', '.join(table.labels[column] for column in columns)}, found a blank."
            )
            raise events.place(problem, event, blanks[0])
        elif error := read.errors.get(event):
            raise events.place(error, event, columns[error.column or 0])
        elif is_rate:
            events.rated[event] = RateModel("lasting", math.nan)


def _read_spreads(events: Events, column: int | None) -> None:
    for event in events.filled(column):
        assert column is not None
        spread = events.number(event, column, SPREAD)
        corners = events.corners[event]
        corners *= (1 - spread, 1, 1, 1 + spread)
        if corners[3] > 1 and event not in events.rated:
            problem = f"expected a probability of at most 1, found {corners[3]:.6g} with this spread."
            raise events.place(problem, event, column)


def _read_upkeep(events: Events, repair: int | None, test: int | None) -> None:
    for column in (repair, test):
        for event in events.filled(column):
            assert column is not None
            span = events.number(event, column, DURATION)
            if event in events.houses:
                continue
            if event not in events.rated or not span:
                raise events.place("expected a time above 0, for an event with a Rate.", event, column)
            mttr = events.rated[event].mttr
            if 0 < mttr < 1 / LARGEST:
                raise events.place(TOO_SHORT, event, repair)
            events.rated[event] = (
                RateModel("tested", span, mttr) if column == test else RateModel("repaired", math.nan, span)
            )


def _read_causes(events: Events, group: int | None, beta: int | None) -> None:
    """The members of a group are alike, and a share of their failures is common to several."""
    members: dict[str, list[int]] = {}
    for event in events.filled(group):
        assert group is not None
        members.setdefault(key_of(events.table.read(events.rows[event], group, read_name)), []).append(event)
    with_beta = set(events.filled(beta))
    if strays := with_beta.difference(*members.values()):
        raise events.place("expected a CCF group beside this Beta, found a blank.", min(strays), beta)
    for key, listed in members.items():
        cell = events.table.cell(events.rows[listed[0]], group)
        betas = {events.number(e, beta, _BETA): e for e in listed if beta is not None and e in with_beta}
        if len(listed) < 2:
            raise events.place(
                f"expected two or more events in {describe(cell)}, found one.", listed[0], group
            )
        # Beside a Beta, older tables may hold notes under these headings. `timing` checks that they agree.
        model, factors = ("beta", tuple(betas)) if betas else read_ccf_model(events, listed)
        if model == "beta" and len(factors) != 1:
            problem = f"expected one Beta for the CCF group {describe(cell)}, found {len(factors)}."
            raise events.place(problem, max(betas.values(), default=listed[0]), beta)
        live = [event for event in listed if not np.isnan(events.corners[event, 0])]
        for event in live[1:]:
            alike = np.allclose(events.corners[event], events.corners[live[0]], rtol=1e-9, atol=0)
            if not alike or repr(events.rated.get(event)) != repr(events.rated.get(live[0])):
                first = text_of(events.names[live[0]])
                problem = f'expected the same probability or rate as "{first}": a CCF group is of like items.'
                raise events.place(problem, event, group)
        if live:
            events.causes[key] = CommonCause(f"CCF {text_of(cell)}", model, factors, live, listed)


def read_ccf_model(events: Events, listed: list[int]) -> tuple[str, tuple[float, ...]]:
    """A group's CCF model and CCF factors, each of which may stand in any of its rows."""
    table, count = events.table, len(listed)

    def agreed(heading: str, reader: Callable[[Cell], T], default: T) -> T:
        column = table.find(heading)
        rows = [events.rows[e] for e in listed if not is_blank(table.cell(events.rows[e], column))]
        found = {table.read_or(row, column, reader, default): row for row in rows}
        if column is not None and len(found) > 1:
            problem = f"expected the same {heading} in all of a group's rows, found {len(found)} that differ."
            raise table.error(problem, max(found.values()), column)
        return next(iter(found), default)

    model = agreed("CCF model", lambda cell: read_choice(cell, MODELS), "beta")
    factors: tuple[float, ...] = agreed("CCF factors", _factors, ())
    wanted = count - (model == "mgl")
    if model == "beta":
        return model, factors
    if count > MOST_MEMBERS:
        problem = f"expected at most {MOST_MEMBERS} events in a group of the {model} model, found {count}."
    elif len(factors) != wanted:
        problem = (
            f"expected {wanted} CCF factors, parted by semicolons, for {count} events in the {model} model; "
            f"found {len(factors)}."
        )
    elif model == "alpha" and abs(sum(factors) - 1) > 0.01:
        problem = f"expected alpha factors that add up to 1, found a sum of {sum(factors):.6g}."
    else:
        return model, factors
    raise events.place(problem, listed[0], table.find("CCF factors"))


def _factors(cell: Cell) -> tuple[float, ...]:
    if not isinstance(cell, str):
        return (_FACTOR.number(cell),)
    return tuple(map(_FACTOR.number, re.split(r";|,\s|,(?=[0-9]*\.)", cell)))
