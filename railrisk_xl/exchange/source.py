"""What both formats start from: a workbook's checked tree, valid identifiers and text, and notes on changes."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from xml.etree import ElementTree

from railrisk_xl.cells.faulttree.model import read_tree
from railrisk_xl.cells.faulttree.network import read_cpts
from railrisk_xl.cells.grid import to_grid
from railrisk_xl.cells.table import Table
from railrisk_xl.cells.values import error_code, listing, text_of
from railrisk_xl.engine.faulttree.events import RateModel
from railrisk_xl.errors import InputError
from railrisk_xl.pictures.content import placeholders
from railrisk_xl.workbooks.tree_reader import FoundTree

_VALUES = {"probability", "low", "mode", "high", *"abcd", "rate", "spread", "mttr", "test interval", "beta"}
_CARRIED = {
    "gate",
    "type",
    "inputs",
    "event",
    "description",
    "kind",
    "placeholder",
    "",
    "ccf group",
} | _VALUES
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

    @property
    def mode(self) -> float:
        return self.corners[1] / 2 + self.corners[2] / 2

    @property
    def chance(self) -> float:
        return self.model.probabilities(self.mode)[0] if self.model else self.mode

    @property
    def fuzzy(self) -> str:
        """The corners as a cell takes them, or nothing for a plain number."""
        if self.state is not None or self.corners[0] == self.corners[3]:
            return ""
        a, b, c, d = self.corners
        return "; ".join(map(repr, (a, b, d) if b == c else self.corners))


class Source:
    """Everything goes by key. `tops` are the gates that no other uses. Raises FileError."""

    def __init__(self, found: FoundTree) -> None:
        self.found = found
        try:
            gates, events = to_grid("gates", found.gates), to_grid("events", found.events)
            tree = read_tree(gates, events, to_grid("time", found.time))
            self.structure = structure = tree.structure
            self.top = structure.top(to_grid("top", found.top)) if found.top else None
            self.tables = read_cpts(to_grid("cpts", found.cpts), structure)
            self.descriptions = {
                key: _text(structure.table, gate.row, "Description") for key, gate in structure.gates.items()
            }
            assert tree.events is not None
            basic, keys = tree.events, list(tree.events.positions)
            idle = basic.unvalued - basic.houses.keys()
            marks = dict.fromkeys(placeholders(tree), " (placeholder value)")
            self.events = {
                keys[e]: Event(
                    text_of(basic.names[e]),
                    description=(_text(basic.table, row, "Description") + marks.get(keys[e], "")).strip(),
                    kind=_text(basic.table, row, "Kind"),
                    group=_text(basic.table, row, "CCF group"),
                    corners=tuple(basic.corners[e].tolist()),
                    model=tree.variables.models.get(e),
                    state=basic.houses.get(e),
                )
                for e, row in enumerate(basic.rows)
                if e not in idle
            }
        except InputError as error:
            raise found.explain(error) from None
        self.causes = [(cause, [keys[e] for e in cause.members]) for cause in basic.causes.values()]
        self.names = {key: text_of(structure.names[key]) for key in structure.gates}
        self.names |= {key: event.name for key, event in self.events.items()}
        used = {key for gate in structure.gates.values() for key in gate.inputs}
        self.tops = [key for key in structure.gates if key not in used]
        unused = [text_of(basic.names[e]) for e in sorted(idle)]
        self.notes = note("Left out, having no value and no gate that uses them", unused)
        made_up = "These values are only placeholders, so no probability from this file means anything"
        self.notes += note(made_up, placeholders(tree).values())
        tables = (structure.table, basic.table)
        others = [t.labels[i] for t in tables for i, key in enumerate(t.keys) if key not in _CARRIED]
        self.notes += note("Columns left out, which FFTA_TOP does not read", others)


def note(what: str, names: Iterable[str]) -> list[str]:
    """One line about these names, or none where there are none."""
    distinct = list(dict.fromkeys(names))
    return [f"{what}: {listing(distinct)}."] if distinct else []


def _text(table: Table, row: int, heading: str) -> str:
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
