"""Open-PSA files as the tables of a workbook."""

import math
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import PurePath

from railrisk_xl.cells.faulttree.model import read_tree
from railrisk_xl.cells.grid import to_grid
from railrisk_xl.cells.values import error_code, key_of
from railrisk_xl.engine.faulttree.events import RateModel
from railrisk_xl.errors import FileError, InputError
from railrisk_xl.exchange.openpsa import OURS
from railrisk_xl.exchange.openpsa.expressions import Chance, Expressions, read_number
from railrisk_xl.exchange.openpsa.formulas import LONGEST_TEXT, Formulas
from railrisk_xl.exchange.openpsa.model import Definition, Model, Node, group_parts
from railrisk_xl.exchange.source import note, one_line
from railrisk_xl.workbooks.trees.content import TreeContent, Value

USUAL_TIME = 8760.0
_VALUES = ("Probability", "Rate", "MTTR", "Test interval")
_COLUMNS = ("Event", "Description", "Kind", *_VALUES, "CCF group", "Beta")


@dataclass(frozen=True)
class Imported:
    """`notes` say what the tables hold differently from the files."""

    content: TreeContent
    notes: list[str]


def read_openpsa(files: Mapping[str, bytes], time: float | None = None, top: str | None = None) -> Imported:
    """One model, from its files by name. Raises FileError."""
    try:
        return _Reader(Model(files), next(iter(files))).read(time, top)
    except RecursionError:
        raise FileError(f"{next(iter(files))}: the parameters are nested too deeply to be read.") from None


class _Reader:
    def __init__(self, model: Model, name: str) -> None:
        self.model, self.name = model, name
        self.expressions = Expressions(model)
        self.said: dict[str, list[str]] = {}
        self.taken: set[str] = set()
        self.nodes = [d for d in model.definitions if d.kind != "parameter"]
        self.names = {d: self._named(_own(d, "name") or d.name, d.node) for d in self.nodes}
        self.groups: dict[Node, str] = {}

    def read(self, time: float | None, top: str | None) -> Imported:
        formulas = Formulas(self.model, self.names, self._fresh)
        gates: list[list[Value]] = [["Gate", "Type", "Inputs", "Description"]]
        places: dict[str, list[Node]] = {"gates": [], "events": []}
        for gate in (d for d in self.nodes if d.kind == "gate"):
            for index, row in enumerate(formulas.rows(gate)):
                gates.append([row.name, row.kind, ", ".join(row.inputs), None if index else _described(gate)])
                places["gates"].append(row.node)
                if index:
                    self._say("Nested formulas became gates", row.name)
        if len(gates) == 1:
            raise FileError(f"{self.name}: expected a fault tree, found no <define-gate>.")
        used = {name for row in gates for name in str(row[2]).split(", ")}
        leaves = [d for d in self.nodes if d.kind != "gate" and (self.names[d] in used or not _spare(d))]
        chances = {d: self._chance(d) for d in leaves if d.kind == "basic-event"}
        time = self._mission(chances, time)
        rows = [self._event(d, chances.get(d), time) for d in leaves]
        self._regroup(leaves, rows)
        places["events"] = [d.node for d in leaves]
        for state, name in formulas.constants.items():
            rows.append({"Event": name, "Probability": state})
            self._say("Constants became house events", name)
        filled = {column for row in rows for column, value in row.items() if value is not None}
        columns = [column for column in _COLUMNS if column in {"Event", "Probability", *filled}]
        events: list[list[Value]] = [[*columns], *([row.get(column) for column in columns] for row in rows)]
        top = self._checked(gates, events, time, top, places)
        title = self._title()
        notes = [line for what, names in self.said.items() for line in note(what, names)]
        return Imported(TreeContent(title, gates, events, time, top), notes)

    def _say(self, what: str, name: str) -> None:
        self.said.setdefault(what, []).append(name)

    def _fresh(self, hint: str) -> str:
        name, number = hint, 1
        while key_of(name) in self.taken:
            name = f"{hint}_{(number := number + 1)}"
        self.taken.add(key_of(name))
        return name

    def _named(self, name: str, node: Node) -> str:
        if set(name) & set(",;\n") or error_code(name) or not key_of(name) or len(name) > 1000:
            raise node.error(
                f'RailRisk cannot represent the name "{name[:40]}". Expected no comma or semicolon.'
            )
        if (found := self._fresh(name)) != name:
            self._say("Renamed, since a workbook ignores the case of names", f"{name} to {found}")
        return found

    def _chance(self, event: Definition) -> Chance:
        if not event.group and not event.node.children:
            raise event.node.error(f'expected a probability for the basic event "{event.name}", found none.')
        expression = group_parts(event.group)[1] if event.group else event.node.holding(1, 1)[0]
        return self.expressions.chance(expression, event.scope, event.name)

    def _mission(self, chances: Mapping[Definition, Chance], given: float | None) -> float | None:
        """The file's own times give way to the mission time only where they equal it."""
        times = Counter(chance.time for chance in chances.values() if chance.rated)
        if None in times:
            if given is None:
                self._say("The file gives no mission time, and nor does --time. Assumed", "8,760 hours")
            return USUAL_TIME if given is None else given
        if times:
            own = times.most_common(1)[0][0]
            if given not in (None, own):
                raise FileError(
                    f"{self.name}: the file fixes its own time, at {own:g}. Leave out --time, then change the "
                    "mission time in the workbook."
                )
            return own
        root = self.model.roots[0]
        return read_number(root.ours("time"), root, "time") if given is None and root.ours("time") else given

    def _event(self, event: Definition, chance: Chance | None, time: float | None) -> dict[str, Value]:
        name = self.names[event]
        row: dict[str, Value] = {"Event": name, "Kind": _kind(event) or None}
        if chance is None:
            state = next(iter(event.node.holding(0, 1)), None)
            if state and state.tag != "constant":
                raise state.error(f'expected <constant> in the house event "{name}", found <{state.tag}>.')
            return row | {"Description": _described(event), "Probability": bool(state and state.truth())}
        (value, deviates), remarks = chance.number, []
        if not chance.rated:
            row["Probability"] = value
        elif chance.time is None or chance.time == time:
            row |= {"Rate": value, "MTTR": chance.mttr}
            if chance.scale != 1:
                remarks.append(f"rates multiplied by {chance.scale:g}, for that multiple of the mission time")
                self._say("A multiple of the mission time became the same multiple of the rate", name)
        else:
            model = RateModel("repaired" if chance.mttr else "lasting", chance.time, chance.mttr or 0)
            row["Probability"] = model.probabilities(value)[0]
            remarks.append(f"rate {value:g} over a time of {chance.time:g}")
            self._say("Rates over a time other than the mission time became probabilities", name)
        self._restore(row, event.group or event.node)
        if event.group:
            factor = group_parts(event.group)[2]
            beta = self.expressions.number(factor, event.scope, event.group.value("name"))
            row |= {"CCF group": self._group(event.group), "Beta": beta.value}
            deviates |= beta.deviates
        for deviate in sorted(deviates):
            remarks.append(f"{deviate} taken at its mean")
            self._say(f"Each {deviate} was taken at its mean, and its spread is not kept", name)
        return row | {"Description": _described(event, *remarks)}

    def _group(self, group: Node) -> str:
        if group not in self.groups:
            name = group.ours("name") or group.value("name")
            self.groups[group] = self._fresh(f"CCF {name}").removeprefix("CCF ")
        return self.groups[group]

    def _regroup(self, events: list[Definition], rows: list[dict[str, Value]]) -> None:
        """A house event that was exported from a CCF group goes back into it."""
        known = set(map(key_of, self.groups.values()))
        for event, row in zip(events, rows, strict=True):
            if event.kind == "house-event" and key_of(event.node.ours("group")) in known:
                row["CCF group"] = event.node.ours("group")

    def _restore(self, row: dict[str, Value], node: Node) -> None:
        """Take back what an export kept in attributes, unless another tool has since changed the value."""
        name, stale = str(row["Event"]), "Changed since the export, so the file's value is used without"
        if node.ours("test-interval"):
            rate, interval = (read_number(node.ours(key), node, name) for key in ("rate", "test-interval"))
            sound = rate >= 0 and interval > 0
            if sound and _same(row.get("Probability"), RateModel("tested", interval).probabilities(rate)[0]):
                row |= {"Probability": None, "Rate": rate, "Test interval": interval}
            else:
                self._say(f"{stale} its test interval", name)
                return
        if node.ours("mttr") and row.get("Rate") == 0:
            row["MTTR"] = read_number(node.ours("mttr"), node, name)
        elif node.ours("mttr"):
            self._say(f"{stale} its MTTR", name)
        if text := node.ours("corners"):
            corners = [read_number(part, node, name) for part in text.split(";")]
            column = "Probability" if row.get("Rate") is None else "Rate"
            if len(corners) in (3, 4) and _same(row[column], corners[1] / 2 + corners[-2] / 2):
                row[column] = text
            else:
                self._say(f"{stale} its fuzzy corners", name)

    def _checked(
        self,
        gates: list[list[Value]],
        events: list[list[Value]],
        time: float | None,
        top: str | None,
        places: Mapping[str, list[Node]],
    ) -> str:
        """The top's name, once the functions' own parser has accepted the tables."""
        by_id = {d.name: self.names[d] for d in self.nodes if d.kind == "gate"}
        top = by_id.get(top, top) if top else by_id.get(self.model.roots[0].ours("top"))
        try:
            tree = read_tree(to_grid("gates", gates), to_grid("events", events), to_grid("time", time))
            return str(tree.structure.names[tree.structure.top(to_grid("top", top), "Choose one with --top")])
        except InputError as error:
            nodes = places.get(error.argument or "", [])
            place = nodes[error.row - 1].place if error.row and error.row <= len(nodes) else self.name
            label = f"--{error.argument}" if error.argument in ("top", "time") else error.label
            raise FileError(f"{place}{f' ({label})' if label else ''}: {error.problem}") from None

    def _title(self) -> str:
        """Also reports what has no place in the tables."""
        root = self.model.roots[0]
        trees = [node for node in self.model.containers if node.tag == "define-fault-tree"]
        titled = [root, *trees[:1]] if len(trees) == 1 else [root]
        title = next(filter(None, [*(n.label for n in titled), *(n.values.get("name") for n in titled)]), "")
        parameters = [d for d in self.model.definitions if d.kind == "parameter"]
        for parameter in parameters:
            self._say("Parameters were replaced by their values", parameter.name)
        for node in (*self.model.roots, *self.model.containers, *(d.node for d in parameters)):
            if node.label not in ("", title) or any(not key.startswith(OURS) for key in node.extras):
                self._say("Labels and attributes not kept, of", node.values.get("name", node.tag))
        return title or PurePath(self.name).stem


def _same(cell: Value, number: float) -> bool:
    return isinstance(cell, float) and math.isclose(cell, number, rel_tol=1e-12)


def _own(definition: Definition, key: str) -> str:
    """One of our attributes. Those of a CCF group's member are the group's."""
    if definition.group:
        return definition.group.ours(f"{key}-of-{definition.node.value('name')}")
    return definition.node.ours(key)


def _spare(definition: Definition) -> bool:
    return definition.group is not None and definition.group.ours("spare") == definition.name


def _kind(event: Definition) -> str:
    flavor = event.node.extras.get("flavor", "")
    return _own(event, "kind") or (flavor if flavor == "undeveloped" else "")


def _described(definition: Definition, *remarks: str) -> str | None:
    """The label, with other tools' attributes and our remarks after it."""
    node = definition.group or definition.node
    shown = ("flavor", _kind(definition))
    foreign = [f"{k}: {v}" for k, v in node.extras.items() if not k.startswith(OURS) and (k, v) != shown]
    extra = "; ".join([*foreign, *remarks])
    text = one_line(f"{_own(definition, 'label') or node.label} {f'[{extra}]' if extra else ''}")
    if len(text) > LONGEST_TEXT:
        raise node.error(f'the label of "{definition.name}" is longer than a cell holds. Shorten it.')
    return text or None
