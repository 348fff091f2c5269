"""The `gates` table: Gate, Type, Inputs."""

import re
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from railrisk_xl.cells.grid import Grid, by_content
from railrisk_xl.cells.table import Table
from railrisk_xl.cells.values import Cell, as_typed, describe, key_of, listing, path_of, read_name, unknown
from railrisk_xl.errors import InputError

KINDS = ("AND", "OR", "NOT", "XOR", "NAND", "NOR", "INHIBIT")
MOST_NODES = 50_000
_INPUT_COUNTS = {"NOT": 1, "XOR": 2, "INHIBIT": 2}
_VOTE = re.compile(r"([0-9]{1,6})[ -]?(?:oo|/|of|out[ -]of)[ -]?([0-9]{1,6})")
SEPARATOR = re.compile(r"[,;\n]")


class GateRow(NamedTuple):
    """`kind` is one of KINDS, or VOTE with `k` of the inputs needed. `inputs` holds keys."""

    row: int
    kind: str
    k: int
    inputs: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Structure:
    """`gates` keeps the table's order, and `order` lists each gate after its inputs. `leaves` are the inputs
    that are no gate, each with the first gate that uses it. Everything goes by key, and `names` gives the text.
    """

    table: Table
    gates: dict[str, GateRow]
    order: list[str]
    leaves: dict[str, str]
    names: dict[str, str | float]

    def place(self, problem: str | InputError, gate: str, heading: str) -> InputError:
        label = f"{self.names[gate]}, {heading}" if heading != "Gate" else heading
        return InputError.of(problem).at(
            self.table.grid.name, self.gates[gate].row, self.table.column(heading), label
        )

    def gate(self, cell: Cell) -> str:
        """The key of the gate that a cell names."""
        key = key_of(read_name(cell, "a gate's name"))
        if key not in self.gates:
            raise unknown(cell, "a gate", (str(self.names[gate]) for gate in self.gates))
        return key

    def top(self, named: Grid | None = None, advice: str = "Name one as `top`") -> str:
        """The gate that is named, or else the one that no other uses."""
        if named is not None and not named.omitted:
            return named.single(self.gate, "")
        tops = _unused(self)
        if len(tops) > 1:
            found = listing(str(self.names[gate]) for gate in tops)
            problem = f"expected one top gate, found {len(tops)} that no gate uses: {found}. {advice}, or join them."
            raise self.place(problem, tops[1], "Gate")
        return tops[0]


@lru_cache(maxsize=32)
def _unused(structure: Structure) -> list[str]:
    used = {key for gate in structure.gates.values() for key in gate.inputs}
    return [gate for gate in structure.gates if gate not in used]


def read_gates(grid: Grid) -> Structure:
    structure = read_structure(grid)
    if not structure.gates:
        raise InputError("expected gates below the header row, found none.", grid.name)
    return structure


@by_content
def read_structure(grid: Grid) -> Structure:
    """The gates, of which there may be none."""
    table = Table(grid)
    named, typed, fed = columns = [table.column(name) for name in ("Gate", "Type", "Inputs")]
    rows = table.index(table.rows(columns), named)
    _check_one_column(table, fed)
    names = {key: as_typed(grid.cell(row, named)) for key, row in rows.items()}
    gates, leaves, keys = {}, {}, {}
    for key, row in rows.items():
        column = fed
        try:
            written = [
                name
                for part in SEPARATOR.split(read_name(grid.cell(row, fed), "the gate's inputs"))
                if (name := part.strip())
            ]
            for name in written:
                if name not in keys:
                    keys[name] = key_of(name)
                    if keys[name] not in names:
                        names[keys[name]], leaves[keys[name]] = name, key
            column = typed
            gates[key] = _gate(row, grid.cell(row, typed), tuple(map(keys.__getitem__, written)))
        except InputError as error:
            raise error.at(grid.name, row, column, f"{names[key]}, {table.labels[column]}") from None
    if len(names) > MOST_NODES:
        raise InputError(
            f"expected at most {MOST_NODES:,} gates and events, found {len(names):,}.", grid.name
        )
    structure = Structure(table, gates, [], leaves, names)
    structure.order.extend(_inputs_first(structure))
    return structure


def _check_one_column(table: Table, fed: int) -> None:
    """Inputs typed on into the next cells would otherwise be taken for notes."""
    for column, key in enumerate(table.keys):
        if column != fed and (re.fullmatch(r"inputs? ?[0-9]*", key) or (column == fed + 1 and not key)):
            for row in table.rows([column]):
                if key or " " not in key_of(table.cell(row, column)):
                    found = describe(table.cell(row, column))
                    problem = f"expected all of a gate's inputs in one cell, parted by commas; found {found} beside it."
                    raise table.error(problem, row, column)


def _gate(row: int, cell: Cell, inputs: tuple[str, ...]) -> GateRow:
    kind, k = cell if cell in KINDS else key_of(read_name(cell, "a gate type")).upper(), 0
    if kind not in KINDS:
        if not (vote := _VOTE.fullmatch(key_of(cell))):
            raise unknown(cell, "a gate type", (*KINDS, "2oo3"))
        kind, k = "VOTE", int(vote[1])
        if not 1 <= k <= int(vote[2]):
            raise InputError(
                f"{describe(cell)} asks for {k} of {vote[2]} inputs. Expected from 1 to {vote[2]}."
            )
        wanted = int(vote[2])
    else:
        wanted = _INPUT_COUNTS.get(str(kind), len(inputs) or 1)
    if len(inputs) != wanted:
        advice = ' For more, "exactly one" and "an odd number" differ: nest gates.' if kind == "XOR" else ""
        raise InputError(f"expected {wanted} input(s) for {describe(cell)}, found {len(inputs)}.{advice}")
    if kind in ("VOTE", "XOR") and len(set(inputs)) < len(inputs):
        raise InputError(f"expected different inputs for {describe(cell)}, found one of them twice.")
    return GateRow(row, str(kind), k, inputs)


def _inputs_first(structure: Structure) -> list[str]:
    gates = structure.gates
    done: dict[str, None] = {}
    for start in gates:
        path = {} if start in done else {start: iter(gates[start].inputs)}
        while path:
            for key in next(reversed(path.values())):
                if key in path:
                    raise _loop(structure, [*list(path)[list(path).index(key) :], key])
                if key in gates and key not in done:
                    path[key] = iter(gates[key].inputs)
                    break
            else:
                done[path.popitem()[0]] = None
    return list(done)


def _loop(structure: Structure, loop: list[str]) -> InputError:
    problem = f"the gates form a loop: {path_of([str(structure.names[gate]) for gate in loop])}."
    return structure.place(problem, loop[0], "Inputs")
