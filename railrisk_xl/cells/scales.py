"""Tables of terms: Term, a, b, c, d, with an optional Code, Variable and Unit."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial

from railrisk_xl.cells.frequency import YEAR, period_of
from railrisk_xl.cells.grid import Grid, by_content, paper_table, read_choice
from railrisk_xl.cells.quantity import NUMBER, Quantity, Term
from railrisk_xl.cells.table import Table
from railrisk_xl.cells.values import Cell, grouped, key_of, read_name, unknown
from railrisk_xl.engine.scale import Scale
from railrisk_xl.errors import InputError

NOUNS = {"FF": "a frequency", "CS": "a severity", "CP": "a probability", "RL": "a risk level"}
_read_variable = partial(read_choice, options=tuple(NOUNS))
_NO_UNIT = 'The scale names no unit of time to convert it to: give its Unit, such as "events a year".'


@dataclass(frozen=True)
class Variable:
    """One of FF, CS, CP and RL: its scale, and how its cells are read."""

    scale: Scale
    quantity: Quantity
    positions: Mapping[str, int]
    units: set[str]

    def term(self, cell: Cell) -> int:
        """The position of the term that a cell names."""
        position = self.positions.get(key_of(read_name(cell, self.quantity.noun)))
        if position is None:
            raise unknown(cell, f"{self.quantity.noun} of the scales", self.scale.terms)
        return position


class Variables(dict[str, Variable]):
    def __missing__(self, name: str) -> Variable:
        raise InputError(f"expected terms for the Variable {name}, found none.", "scales")


@by_content
def read_variables(grid: Grid) -> Variables:
    """The `scales` argument of the fuzzy reasoning functions."""
    table = Table(paper_table(grid, "depot", "scales"))
    column = table.column("Variable")
    rows = grouped(_term_rows(table), lambda row: table.read(row, column, _read_variable))
    period = YEAR if grid.omitted else _period(table, rows.get("FF", []))
    return Variables({name: _variable(name, table, found, period) for name, found in rows.items()})


@by_content
def read_any_scale(grid: Grid) -> Quantity:
    """A `scale` for values of any kind. Omitted, it is every term of the papers'.

    The rows of one Variable, such as CP, bring that variable's bounds with them.
    """
    if grid.omitted:
        terms = [term for variable in read_variables(grid).values() for term in variable.quantity.terms]
        likelihoods = read_any_scale(paper_table(grid, "wagon", "likelihood_scale")).terms
        terms = [*terms, *read_importance_scale(grid).terms, *likelihoods]
        return Quantity("a value", terms=terms, period=YEAR)
    table = Table(grid)
    column = table.find("Variable")
    rows = grouped(_term_rows(table), lambda row: key_of(table.cell(row, column)))
    period = _period(table, rows.get("ff") or rows.get("", []))
    if len(rows) == 1 and (name := next(iter(rows)).upper()) in NOUNS:
        return _variable(name, table, rows[name.lower()], period).quantity
    terms = [term for found in rows.values() for term in _terms(table, found, NUMBER)]
    return Quantity("a value", terms=terms, period=period, unitless=_NO_UNIT)


@by_content
def read_importance_scale(grid: Grid) -> Quantity:
    """The `scale` of pairwise judgements."""
    table = Table(paper_table(grid, "depot", "importance_scale"))
    terms = _terms(table, _term_rows(table), Quantity("a ratio", ratio=True))
    return Quantity("a judgement", terms=terms, ratio=True)


def _term_rows(table: Table) -> list[int]:
    rows = table.rows(table.column(name) for name in ("Term", *"abcd"))
    if not rows:
        raise InputError("expected terms below the header row, found none.", table.grid.name)
    return rows


def _terms(table: Table, rows: list[int], corner: Quantity) -> list[Term]:
    named, coded = table.column("Term"), table.find("Code")
    columns = [table.column(name) for name in "abcd"]
    owners = table.index(rows, named)
    terms = []
    for row in rows:
        name, code = table.read(row, named, read_name), table.read_or(row, coded, read_name, "")
        if coded is not None and code and owners.setdefault(key_of(code), row) != row:
            raise table.error(
                f'expected a code of its own, found "{code}", which another term has.', row, coded
            )
        a, b, c, d = (table.read(row, column, corner.number) for column in columns)
        if not a <= b <= c <= d:
            problem = f'expected the corners of "{name}" in order from lowest to highest, found '
            raise table.error(f"{problem}{a:g}; {b:g}; {c:g}; {d:g}.", row, named)
        terms.append(Term(name, (a, b, c, d), code))
    return terms


def _units(table: Table, rows: list[int]) -> set[str]:
    return {key_of(table.cell(row, at)) for at, key in enumerate(table.keys) if key == "unit" for row in rows}


def _period(table: Table, rows: list[int]) -> Fraction | None:
    """The hours that these terms count events in, if their Unit says."""
    periods = {period_of(unit) for unit in _units(table, rows) if unit}
    return periods.pop() if len(periods) == 1 else None


def _variable(name: str, table: Table, rows: list[int], period: Fraction | None) -> Variable:
    high = 1 if name == "CP" else float("inf")
    terms = _terms(table, rows, Quantity(NOUNS[name], 0, high))
    scale = Scale(
        tuple(t.name for t in terms), tuple(t.corners for t in terms), open_top=name in ("FF", "CS")
    )
    positions = {key_of(word): i for i, term in enumerate(terms) for word in (term.name, term.code) if word}
    quantity = Quantity(NOUNS[name], 0, high, terms)
    if name == "FF":
        quantity = replace(quantity, period=period, unitless=_NO_UNIT)
    return Variable(scale, quantity, positions, _units(table, rows))
