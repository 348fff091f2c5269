"""A rule base, from a matrix or a list."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from railrisk_xl.cells.grid import Grid, by_content, paper_table
from railrisk_xl.cells.scales import Variables, read_variables
from railrisk_xl.cells.table import Table
from railrisk_xl.cells.values import is_blank, key_of, listing
from railrisk_xl.engine.reasoning import Condition, RuleBase
from railrisk_xl.errors import InputError

INPUTS = ("FF", "CS", "CP")
_MOST_CONDITIONS, _MOST_TERMS = 100_000, 500


@dataclass(frozen=True)
class Model:
    variables: Variables
    base: RuleBase


@by_content
def read_model(scales: Grid, rules: Grid) -> Model:
    """The `scales` and `rules` arguments together."""
    variables = read_variables(scales)
    for name, variable in variables.items():
        if (count := len(variable.scale.terms)) > _MOST_TERMS:
            raise InputError(f"expected at most {_MOST_TERMS} terms of {name}, found {count:,}.", scales.name)
    if not rules.omitted:
        return Model(variables, _read_rules(Table(rules), variables))
    try:
        return Model(variables, _read_rules(Table(paper_table(rules, "depot", "rules")), variables))
    except InputError as error:
        raise InputError(
            "expected rules for your scales, found none. The built-in rules, a reconstruction of An, "
            f"Chen and Baker's, need the paper's terms: {error.problem}",
            rules.name,
        ) from None


def _read_rules(table: Table, variables: Variables) -> RuleBase:
    down = {name: column for name in INPUTS if (column := table.find(name)) is not None}
    if (result := table.find("RL")) is not None:
        down |= {name: table.column(name) for name in ("FF", "CS")}
        # A list may keep an empty CP column for a rule base that has no CP.
        if "CP" in down and not table.rows([down["CP"]]):
            del down["CP"]
        conclusions: dict[int, dict[str, int]] = {result: {}}
    else:
        down = down or _unheaded_side(table, variables)
        conclusions = _columns_across(table, variables, down)
    names = [name for name in INPUTS if name in down or name in next(iter(conclusions.values()))]
    inputs = {name: variables[name].scale for name in names}
    size = math.prod(len(scale.terms) for scale in inputs.values())
    if size > _MOST_CONDITIONS:
        raise InputError(
            f"expected at most {_MOST_CONDITIONS:,} combinations of terms, found {size:,}.", "scales"
        )
    rules: dict[Condition, list[int]] = {}
    for terms, conclusion in _entries(table, variables, down, conclusions):
        rules.setdefault(tuple(terms[name] for name in names), []).append(conclusion)
    if not rules:
        raise InputError("expected rules below the header row, found none.", table.grid.name)
    return RuleBase(inputs, variables["RL"].scale, rules)


def _entries(
    table: Table, variables: Variables, down: dict[str, int], conclusions: dict[int, dict[str, int]]
) -> Iterator[tuple[dict[str, int], int]]:
    """Each rule: its inputs' terms, and its conclusion. A blank conclusion is a missing rule."""
    for row in table.rows(conclusions):
        terms = {name: table.read(row, column, variables[name].term) for name, column in down.items()}
        for column, across in conclusions.items():
            if not is_blank(table.cell(row, column)):
                yield terms | across, table.read(row, column, variables["RL"].term)


def _unheaded_side(table: Table, variables: Variables) -> dict[str, int]:
    """A two-way matrix whose corner names no variable: CS runs down, unless only FF fits there."""
    column = next(
        column for column in range(table.grid.width) if table.rows([column]) or table.labels[column]
    )
    side = [key_of(table.cell(row, column)) for row in table.rows([column])]
    fits = {name: sum(key in variables[name].positions for key in side) for name in ("CS", "FF")}
    return {max(fits, key=fits.__getitem__): column}


def _columns_across(table: Table, variables: Variables, down: dict[str, int]) -> dict[int, dict[str, int]]:
    """The matrix's columns of conclusions, each with the term that heads it."""
    if len(down) == len(INPUTS):
        table.column("RL")
    name = next(name for name in INPUTS if name not in down)
    levels = variables["RL"].positions
    across = variables[name]
    found = {}
    for column, key in enumerate(table.keys):
        if column in down.values():
            continue
        # A column of risk levels under some other heading is a misspelt term, not a column of notes.
        below = table.grid.column(column)[table.header + 1 :]
        if key in across.positions or any(key_of(cell) in levels for cell in below):
            found[column] = {name: table.grid.read(table.header, column, across.term)}
    if not found or not {"FF", "CS"} <= {name, *down}:
        raise InputError(
            "expected the headings CS, FF and the CP terms; or CS and the FF terms; or FF, CS, CP, RL. "
            f"Found {listing(filter(None, table.labels))}.",
            table.grid.name,
            table.header,
        )
    return found
