"""The tables of a Bayesian network: `evidence`, and `cpts`, which replace gates' logic."""

import re
from collections.abc import Mapping, Sequence

from railrisk_xl.cells.faulttree.events import PROBABILITY
from railrisk_xl.cells.faulttree.gates import Structure
from railrisk_xl.cells.grid import Grid
from railrisk_xl.cells.table import Table
from railrisk_xl.cells.values import (
    Cell,
    describe,
    is_blank,
    key_of,
    read_name,
    read_switch,
    text_of,
    unknown,
)
from railrisk_xl.errors import InputError

CPT_HEADER = ("Gate", "Given", "P(true)", "P(false)")
MOST_INPUTS = 10
_STATES = {"occurred": True, "failed": True, "not occurred": False, "working": False}


def read_state(cell: Cell) -> bool:
    state = _STATES.get(key_of(cell))
    return read_switch(cell) if state is None else state


def read_evidence(grid: Grid, names: Mapping[str, str | float]) -> dict[str, bool]:
    """The state of each observed node, by key. A node whose State is blank was not observed."""
    table = Table(grid)
    node, state = table.column("Node"), table.column("State")
    rows = table.index(table.rows([state]), node)
    for key, row in rows.items():
        if key not in names:
            error = unknown(table.cell(row, node), "an event or a gate", map(text_of, names.values()))
            raise error.at(grid.name, row, node, "Node")
    return {key: table.read(row, state, read_state) for key, row in rows.items()}


def table_inputs(structure: Structure, gate: str) -> list[str]:
    inputs = list(dict.fromkeys(structure.gates[gate].inputs))
    if len(inputs) > MOST_INPUTS:
        raise InputError(
            f'expected a gate of at most {MOST_INPUTS} inputs for a probability table; "{structure.names[gate]}" '
            f"has {len(inputs)}. Split it into smaller gates."
        )
    return inputs


def given_text(structure: Structure, inputs: Sequence[str], case: int) -> str:
    """One row's states, which are the binary digits of `case`."""
    states = (bool(case >> place & 1) for place in reversed(range(len(inputs))))
    return ", ".join(
        f"{text_of(structure.names[key])}={text_of(on)}" for key, on in zip(inputs, states, strict=True)
    )


def read_cpts(grid: Grid, structure: Structure) -> dict[str, list[float]]:
    """For each gate that has a table, the chance that it is true in each case of its inputs."""
    if grid.omitted:
        return {}
    table = Table(grid)
    named, given, true = (table.column(name) for name in CPT_HEADER[:3])
    false = table.optional(CPT_HEADER[3], cutoff=0.85)
    found: dict[str, dict[int, float]] = {}
    firsts: dict[str, int] = {}
    for row in table.rows([named, given, true, false]):
        if key_of(table.cell(row, given)) == "given":  # the header of a table stacked below another
            continue
        gate = table.read(row, named, structure.gate)
        firsts.setdefault(gate, row)
        case = table.read(row, given, lambda cell, gate=gate: _case(cell, structure, gate))  # type: ignore[misc]
        if case in found.setdefault(gate, {}):
            raise table.error(
                f"expected each case once, found {describe(table.cell(row, given))} again.", row, given
            )
        chance = found[gate][case] = table.read(row, true, PROBABILITY.number)
        if false is not None and not is_blank(table.cell(row, false)):
            total = chance + table.read(row, false, PROBABILITY.number)
            if abs(total - 1) > 1e-9:
                raise table.error(
                    f"expected P(true) and P(false) to sum to 1, found {total:.10g}.", row, false
                )
    for gate, cases in found.items():
        inputs = table_inputs(structure, gate)
        if lacking := [case for case in range(1 << len(inputs)) if case not in cases]:
            problem = f'expected a row for every case of "{structure.names[gate]}", found none for '
            raise table.error(f"{problem}{given_text(structure, inputs, lacking[0])}.", firsts[gate], given)
    return {gate: [chance for _, chance in sorted(cases.items())] for gate, cases in found.items()}


def _case(cell: Cell, structure: Structure, gate: str) -> int:
    inputs = table_inputs(structure, gate)
    terms = [term.rpartition("=") for term in re.split("[,;]", read_name(cell, "the inputs' states"))]
    states = {key_of(name): state for name, _, state in terms}
    if len(terms) != len(inputs) or set(states) != set(inputs):
        example = given_text(structure, inputs, 0)
        raise InputError(f"expected a state for each input, as in {example}; found {describe(cell)}.")
    return sum(read_state(states[key]) << place for place, key in enumerate(reversed(inputs)))
