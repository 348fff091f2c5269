"""The pictures of a safety case: each hazard's bow-tie, and the event trees and fault trees of its model."""

import re
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property, partial
from typing import Any, TypeVar

from railrisk_xl.cells.controls import control_keys, controls_named
from railrisk_xl.cells.grid import read_choice, to_grid
from railrisk_xl.cells.table import Table
from railrisk_xl.cells.values import Cell, key_of, unknown
from railrisk_xl.functions.studies.safetycase.hazards import CONTROL_TYPES
from railrisk_xl.pictures.bow_tie import BowTie, bow_tie_panels
from railrisk_xl.pictures.content import Content, Node, prose
from railrisk_xl.pictures.event_tree import Outcome
from railrisk_xl.pictures.fault_tree import content_pages
from railrisk_xl.pictures.model import ModelPictures, records, rows_by_key
from railrisk_xl.pictures.page import UPRIGHT, WIDTH, Page

T = TypeVar("T")
_TYPE = partial(read_choice, options=CONTROL_TYPES)
_LOGIC = {"OR": "any one", "AND": "all", "INHIBIT": "all", "XOR": "exactly one", "NAND": "not all"}
_RESULTS = ("Frequency {} a year", "Equivalent fatalities {}")


class CasePictures:
    """`hazards` and `controls` are the lists of the template, with their headings. Bad input raises InputError."""

    def __init__(self, hazards: Any, controls: Any, model: ModelPictures) -> None:
        self._lists = to_grid("hazards", hazards, True), to_grid("controls", controls, True)
        self.model = model

    @cached_property
    def hazards(self) -> dict[str, int]:
        """Each hazard's row, by the key of its ID."""
        return rows_by_key(self._lists[0], "ID")

    @cached_property
    def _log(self) -> Table:
        return Table(self._lists[0])

    @cached_property
    def _controls(self) -> dict[str, Node]:
        """By ID. The kind of each is its Type."""
        nodes, table = records(self._lists[1], "ID", "Control"), None
        for key, row in rows_by_key(self._lists[1], "ID").items():
            table = table or Table(self._lists[1])
            nodes[key].kind = table.read_or(row, table.find("Type"), _TYPE, CONTROL_TYPES[0])
            if event := table.read_or(row, table.find("Event"), prose, ""):
                nodes[key].figures = [f"Its failure: {event}"]
        return {node.name: node for node in nodes.values()}

    @cached_property
    def _named(self) -> Callable[[Cell], list[str]]:
        known = control_keys((node.name, node.description) for node in self._controls.values())
        return partial(controls_named, known=known)

    def of_hazard(self, hazard: Cell, trees: bool = True) -> list[Page]:
        """For a report: its bow-tie, as wide as an upright page; then its event tree and its fault tree."""
        pages = self.bow_tie(key := self.hazard(hazard), UPRIGHT)
        if trees and (gate := self.gate(key)):
            pages += self.model.event_tree(gate) + self.fault_tree(gate)
        return pages

    def hazard(self, cell: Cell) -> str:
        """The key of the hazard that a cell names."""
        if key_of(cell) not in self.hazards:
            raise unknown(cell, "a hazard's ID", (self._words(key, "ID") for key in self.hazards))
        return key_of(cell)

    def gate(self, hazard: str) -> str:
        """The key of the gate or event that the hazard names, or ""."""
        return self._read(hazard, "Gate", self.model.finder(), "")

    def fault_tree(self, gate: str) -> list[Page]:
        return content_pages(self.model.content(gate)) if gate in self.model.gates else []

    def bow_tie(self, hazard: str, width: int = WIDTH) -> list[Page]:
        """A side that the hazard's trees give is drawn from them, in place of the words in the log."""
        knot = Node(self._words(hazard, "ID"), description=self._words(hazard, "Hazard"))
        controls = [self._controls[code] for code in self._read(hazard, "Controls", self._named, list[str]())]
        preventive, mitigating = ([node for node in controls if node.kind == kind] for kind in CONTROL_TYPES)
        causes, consequences = (_items(self._words(hazard, side)) for side in ("Causes", "Consequence"))
        tie = BowTie(knot, causes, preventive, mitigating, consequences)
        if (gate := self.gate(hazard)) in self.model.gates:
            content = self.model.content(gate)
            logic, causes = _causes(content)
            knot.figures = [f"Gate {content.nodes[gate].name}", *_hourly(content.nodes[gate]).figures]
            tie = tie._replace(
                logic=logic, causes=list(map(_hourly, causes)), remark=f"{content.warning} {content.remark}"
            )
        if gate and (outcomes := self.model.outcomes(gate)):
            tie = tie._replace(consequences=list(map(_consequence, outcomes)))
        return bow_tie_panels(tie, width)

    def _words(self, hazard: str, heading: str) -> str:
        return self._read(hazard, heading, prose, "")

    def _read(self, hazard: str, heading: str, reader: Callable[[Cell], T], default: T) -> T:
        return self._log.read_or(self.hazards[hazard], self._log.find(heading), reader, default)


def _items(text: str) -> list[Node]:
    return [Node("", description=item) for item in re.split("[;\n]", text) if item.strip()]


def _causes(content: Content) -> tuple[str, list[Node]]:
    """A heading, and the inputs of the first gate with a choice. An AND of one gate and some events has none."""
    gate, conditions = content.nodes[content.top], list[str]()
    while True:
        inputs = [content.nodes[key] for key in dict.fromkeys(gate.inputs)]
        below = [node for node in inputs if node.inputs]
        if len(below) != 1 or not (
            gate.kind in ("AND", "INHIBIT") or (gate.kind == "OR" and below == inputs)
        ):
            break
        conditions += (node.name for node in inputs if not node.inputs)
        gate = below[0]
    logic = f"at least {gate.k}" if gate.kind == "VOTE" else _LOGIC.get(gate.kind, "none")
    return f"Causes: {logic} of these" + f", together with {', '.join(conditions)}" * bool(conditions), inputs


def _hourly(node: Node) -> Node:
    """With its unit, since the sequences beside it are for a year."""
    return replace(node, figures=[line + " an hour" * line.startswith("Frequency") for line in node.figures])


def _consequence(outcome: Outcome) -> Node:
    shown = zip(_RESULTS, outcome.node.figures, strict=False)
    return replace(outcome.node, figures=[words.format(figure) for words, figure in shown if figure])
