"""What both formats start from: a workbook's checked tree, valid identifiers and text, and notes on changes."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from xml.etree import ElementTree

from railrisk_xl.cells.event_trees import HOURS
from railrisk_xl.cells.faulttree.model import FaultTree, read_tree
from railrisk_xl.cells.faulttree.network import read_cpts
from railrisk_xl.cells.faulttree.timing import read_deviations, read_rated_tree
from railrisk_xl.cells.grid import Grid, to_grid
from railrisk_xl.cells.sequences import read_sequences
from railrisk_xl.cells.table import Table
from railrisk_xl.cells.values import error_code, listing, text_of
from railrisk_xl.engine.faulttree.events import RateModel
from railrisk_xl.errors import FileError, InputError
from railrisk_xl.pictures.content import placeholders
from railrisk_xl.workbooks.tree_reader import FoundTree

_VALUES = {"probability", "low", "mode", "high", *"abcd", "rate", "spread", "mttr", "test interval", "beta"}
_CARRIED = {"gate", "type", "inputs", "event", "description", "kind", "placeholder", "problem", ""} | _VALUES
_CARRIED |= {"ccf group", "ccf model", "ccf factors"}
_OVER_TIME = {"frequency", "first test", "error factor", "shared"}
_OF_SEQUENCES = {"sequence", "initiator", "path", "consequence", "fatalities"}
_UNWRITABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


@dataclass(frozen=True)
class Exported:
    """`notes` say what the file holds differently from the workbook."""

    content: bytes
    notes: list[str]


@dataclass(frozen=True)
class Event:
    """`corners` are of the rate where there is a `model`. A house event has a `state` in their place."""

    name: str
    description: str
    kind: str
    group: str
    corners: tuple[float, ...]
    model: RateModel | None
    state: bool | None
    error_factor: float | None
    shared: str

    @property
    def demand(self) -> bool:
        return self.model is not None and self.model.kind == "demand"

    @property
    def mode(self) -> float:
        return self.corners[1] / 2 + self.corners[2] / 2

    @property
    def chance(self) -> float:
        return self.model.probabilities(self.mode)[0] if self.model else self.mode

    @property
    def fuzzy(self) -> str:
        return corners_text(self.corners) if self.state is None else ""


def corners_text(corners: Sequence[float]) -> str:
    """The corners as a cell takes them, or nothing for a plain number."""
    a, b, c, d = corners
    return "" if a == d else "; ".join(map(repr, (a, b, d) if b == c else corners))


class Source:
    """Everything goes by key. `tops` are the gates that no other uses. Raises FileError.

    A model `over_time` has its demands, first tests, error factors and sequences, and its rates have no mission.
    Its `unvalued` events are the initiators that have no frequency yet.
    """

    def __init__(self, found: FoundTree, over_time: bool = False) -> None:
        self.found, self.notes = found, list[str]()
        self._over_time = over_time
        try:
            self.tree, factors, labels = self._read(
                to_grid("gates", found.gates), to_grid("events", found.events)
            )
            self.structure = structure = self.tree.structure
            self.top = structure.top(to_grid("top", found.top)) if found.top else None
            self.hours = to_grid("hours", found.hours).single(HOURS.number, None)
            self.tables = read_cpts(to_grid("cpts", found.cpts), structure)
            assert self.tree.events is not None
            basic, keys = self.tree.events, list(self.tree.events.positions)
            self.names = {key: text_of(structure.names[key]) for key in structure.gates}
            self.names |= dict(zip(keys, map(text_of, basic.names), strict=True))
            sequences = to_grid("sequences", found.sequences)
            self.sequences = read_sequences(sequences, self.names) if over_time and found.sequences else None
        except InputError as error:
            raise found.explain(error) from None
        self.descriptions = {
            key: cell_text(structure.table, gate.row, "Description") for key, gate in structure.gates.items()
        }
        marks = dict.fromkeys(placeholders(self.tree), " (placeholder value)")
        for key, row in zip(keys, basic.rows, strict=True):
            self.descriptions[key] = (cell_text(basic.table, row, "Description") + marks.get(key, "")).strip()
        idle = basic.unvalued - basic.houses.keys()
        self.events = {
            key: Event(
                self.names[key],
                description=self.descriptions[key],
                kind=cell_text(basic.table, row, "Kind"),
                group=cell_text(basic.table, row, "CCF group"),
                corners=tuple(basic.corners[e].tolist()),
                model=self.tree.variables.models.get(e),
                state=basic.houses.get(e),
                error_factor=factors.get(e),
                shared=cell_text(basic.table, row, "Shared") if e in labels else "",
            )
            for e, (key, row) in enumerate(zip(keys, basic.rows, strict=True))
            if e not in idle
        }
        self.causes = [(cause, [keys[e] for e in cause.members]) for cause in basic.causes.values()]
        used = {key for gate in structure.gates.values() for key in gate.inputs}
        self.tops = [key for key in structure.gates if key not in used]
        self.unvalued = self._initiators({keys[e] for e in idle})
        unused = [self.names[keys[e]] for e in sorted(idle) if keys[e] not in self.unvalued]
        self.notes += note("Left out, having no value and no gate that uses them", unused)
        made_up = "These values are only placeholders, so no probability from this file means anything"
        self.notes += note(made_up, placeholders(self.tree).values())
        self.notes += note("Columns left out", self._left_out(structure.table, basic.table))

    def _read(self, gates: Grid, events: Grid) -> tuple[FaultTree, dict[int, float], dict[int, str]]:
        """The tree, with its error factors and labels. Older workbooks may hold notes under those headings."""
        time = to_grid("time", self.found.time)
        if not self._over_time:
            tree = read_tree(gates, events, time, with_demands=True)
            assert tree.events is not None
            if demands := [text_of(tree.events.names[e]) for e in sorted(tree.events.demands)]:
                raise FileError(
                    f"{self.found.name}: a network has no place for an event with only a Frequency: "
                    f"{listing(demands)}. Export to .xml, or give each a Probability."
                )
            return tree, {}, {}
        try:
            tree = read_rated_tree(gates, events, needs_gates=not self.found.sequences)
            assert tree.events is not None
            return tree, *read_deviations(tree.events)
        except InputError as error:
            try:
                tree = read_tree(gates, events, time)
            except InputError:
                raise error from None
            if self.found.sequences:
                raise
            self._over_time = False
            self.notes.append(f"Only what FFTA_TOP reads is exported, because of {self.found.explain(error)}")
            return tree, {}, {}

    def _initiators(self, idle: set[str]) -> set[str]:
        for sequence in self.sequences.listed if self.sequences else ():
            if blank := [key for key, _ in sequence.path if key in idle]:
                assert self.sequences
                problem = f'expected a value for the event "{self.names[blank[0]]}", found a blank.'
                raise self.found.explain(self.sequences.place(problem, sequence, "Path"))
        return idle.intersection(self.sequences.trees if self.sequences else ())

    def _left_out(self, *tables: Table) -> list[str]:
        """The headings of the columns that hold something, and that the file will not."""
        known = [(table, _CARRIED | (_OVER_TIME if self._over_time else set())) for table in tables]
        known += [(self.sequences.table, _CARRIED | _OF_SEQUENCES)] if self.sequences else []
        return [
            table.labels[column]
            for table, carried in known
            for column, key in enumerate(table.keys)
            if key not in carried and table.rows([column])
        ]


def note(what: str, names: Iterable[str]) -> list[str]:
    """One line about these names, or none where there are none."""
    distinct = list(dict.fromkeys(names))
    return [f"{what}: {listing(distinct)}."] if distinct else []


def cell_text(table: Table, row: int, heading: str) -> str:
    cell = table.cell(row, table.find(heading))
    return error_code(cell) or one_line(text_of(cell))


class Identifiers:
    """Gives each name an identifier of its own. One that is valid already keeps its spelling."""

    def __init__(self, names: Iterable[str], valid: str) -> None:
        names = list(names)
        self._by_name = {name: name for name in names if re.fullmatch(valid, name)}
        self._taken = {name.lower() for name in self._by_name}
        self.changed = {name: self.fresh(name) for name in names if name not in self._by_name}
        self._by_name |= self.changed

    def __getitem__(self, name: str) -> str:
        return self._by_name[name]

    def fresh(self, hint: str) -> str:
        plain = "".join(c for c in unicodedata.normalize("NFKD", hint) if not unicodedata.combining(c))
        stem = re.sub("[^A-Za-z0-9]+", "_", plain).strip("_")
        found = stem = stem if stem[:1].isalpha() else f"N{stem}"
        number = 1
        while found.lower() in self._taken:
            found = f"{stem}_{(number := number + 1)}"
        self._taken.add(found.lower())
        return found


def one_line(text: str) -> str:
    """A label is one line. Its characters stay as they were typed."""
    return " ".join(text.split())


def add(parent: ElementTree.Element, tag: str, text: str = "", /, **attributes: str) -> ElementTree.Element:
    element = ElementTree.SubElement(parent, tag, attributes)
    element.text = text or None
    return element


def document(root: ElementTree.Element) -> bytes:
    ElementTree.indent(root)
    text = _UNWRITABLE.sub("\ufffd", ElementTree.tostring(root, encoding="unicode"))
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{text}\n'.encode()
