"""A workbook's tree as an Open-PSA model."""

from xml.etree.ElementTree import Element

from railrisk_xl.cells.values import listing
from railrisk_xl.engine.faulttree.common_cause import CommonCause
from railrisk_xl.errors import FileError
from railrisk_xl.exchange.openpsa import OURS
from railrisk_xl.exchange.openpsa.formulas import plainest
from railrisk_xl.exchange.source import Event, Exported, Identifiers, Source, add, document, note, one_line
from railrisk_xl.workbooks.tree_reader import FoundTree

_VALID = r"[A-Za-z_][A-Za-z0-9_]*(-[A-Za-z0-9_]+)*"
_TIME = "mission-time"


def write_openpsa(found: FoundTree, without_tables: bool = False) -> Exported:
    """Raises FileError."""
    source = Source(found)
    tabled = [source.names[key] for key in source.tables]
    if tabled and not without_tables:
        raise FileError(
            f"{found.name}: Open-PSA cannot hold the probability tables of {listing(tabled)}. Export to .xdsl, "
            "or add --without-tables for the gates' own logic, which is what FFTA_TOP uses."
        )
    writer = _Writer(source)
    notes = note("Probability tables left out, for the gates' own logic", tabled) + writer.notes()
    return Exported(document(writer.root), notes)


class _Writer:
    def __init__(self, source: Source) -> None:
        self.source, found = source, source.found
        self.ids = Identifiers(source.names.values(), _VALID)
        self.root = Element("opsa-mef")
        top = self._id(source.top) if source.top else ""
        time = "" if found.time is None else repr(found.time)
        _describe(self.root, found.title, {"top": top, "time": time})
        tree = add(self.root, "define-fault-tree", name=self.ids.fresh(found.title or "Tree"))
        for key in source.structure.gates:
            self._gate(tree, key)
        for cause, members in source.causes:
            self._group(cause, members)
        data = add(self.root, "model-data")
        grouped = {key for _, members in source.causes for key in members}
        for key, event in source.events.items():
            if key not in grouped:
                self._event(data, event)
        if any(event.model and event.model.kind != "tested" for event in source.events.values()):
            # The format's own mission time is a setting of the other tool, which would use its default.
            add(add(data, "define-parameter", name=_TIME), "float", value=repr(found.time))

    def notes(self) -> list[str]:
        source, events = self.source, self.source.events.values()
        fuzzy = [event.name for event in events if event.fuzzy]
        renamed = [f'"{name}" to {new}' for name, new in self.ids.changed.items()]
        causes = [cause.name for cause, _ in source.causes]
        notes = note("Fuzzy values became their modes, with their corners kept in attributes", fuzzy)
        notes += note(
            "A Rate with a Test interval became its mean probability, as Open-PSA's periodic-test is not a mean",
            (event.name for event in events if event.model and event.model.kind == "tested"),
        )
        notes += note("Renamed for Open-PSA, with the names kept in attributes", renamed)
        notes += note(
            "Turn on the other tool's common-cause analysis (scram: --ccf true), or it will ignore", causes
        )
        if source.top and source.tops != [source.top]:
            others = f"Your top is {self._id(source.top)}, but other tools solve each gate that no gate uses"
            notes += note(others, map(self._id, source.tops))
        return notes + source.notes

    def _id(self, key: str) -> str:
        return self.ids[self.source.names[key]]

    def _original(self, name: str) -> dict[str, str]:
        return {"name": name} if name in self.ids.changed else {}

    def _gate(self, tree: Element, key: str) -> None:
        source, gate = self.source, self.source.structure.gates[key]
        inputs = list(dict.fromkeys(gate.inputs))
        typed = f"{gate.k}oo{len(inputs)}" if gate.kind == "VOTE" else gate.kind
        plain = plainest(typed, len(inputs))
        element = add(tree, "define-gate", name=self._id(key))
        kept = {"type": typed} if typed != plain and len(inputs) == len(gate.inputs) else {}
        _describe(element, source.descriptions[key], self._original(source.names[key]) | kept)
        if "oo" in plain:
            element = add(element, "atleast", min=str(gate.k))
        elif len(inputs) > 1 or plain == "NOT":
            element = add(element, plain.lower())
        for name in inputs:
            event = source.events.get(name)
            tag = "gate" if event is None else "basic-event" if event.state is None else "house-event"
            add(element, tag, name=self._id(name))

    def _event(self, data: Element, event: Event) -> None:
        tag = "define-basic-event" if event.state is None else "define-house-event"
        element = add(data, tag, name=self.ids[event.name])
        kept = self._original(event.name) | {"kind": event.kind, "group": event.group}
        _describe(element, event.description, kept | _beyond(event))
        if event.state is None:
            _expression(element, event)
        else:
            add(element, "constant", value=str(event.state).lower())

    def _group(self, cause: CommonCause, keys: list[str]) -> None:
        """A member has no definition of its own, so the group's attributes describe it."""
        members = [self.source.events[key] for key in keys]
        name = members[0].group
        kept = {"name": name} | _beyond(members[0])
        ids = [self.ids[member.name] for member in members]
        for member, known in zip(members, ids, strict=True):
            own = self._original(member.name) | {"kind": member.kind, "label": member.description}
            kept |= {f"{key}-of-{known}": value for key, value in own.items()}
        if len(ids) == 1:  # the rest are house events, and a group needs two
            ids.append(self.ids.fresh(f"{name} spare"))
            kept["spare"] = ids[-1]
        group = add(self.root, "define-CCF-group", name=self.ids.fresh(name), model="beta-factor")
        _describe(group, "", kept)
        listed = add(group, "members")
        for known in ids:
            add(listed, "basic-event", name=known)
        _expression(add(group, "distribution"), members[0])
        add(add(group, "factor", level=str(len(ids))), "float", value=repr(cause.beta))


def _beyond(event: Event) -> dict[str, str]:
    """What the event's expression cannot say."""
    if event.model and event.model.kind == "tested":
        return {"rate": repr(event.mode), "test-interval": repr(event.model.time), "corners": event.fuzzy}
    if event.model and event.model.mttr and not event.mode:
        return {"mttr": repr(event.model.mttr), "corners": event.fuzzy}
    return {"corners": event.fuzzy}


def _expression(parent: Element, event: Event) -> None:
    model = event.model
    if model is None or model.kind == "tested":
        add(parent, "float", value=repr(event.chance))
        return
    repaired = model.kind == "repaired" and event.mode > 0  # scram refuses a GLM that never fails
    element = add(parent, "GLM" if repaired else "exponential")
    for value in (0.0, event.mode, 1 / model.mttr) if repaired else (event.mode,):
        add(element, "float", value=repr(value))
    add(element, "parameter", name=_TIME)


def _describe(element: Element, label: str, kept: dict[str, str]) -> None:
    if one_line(label):
        add(element, "label", one_line(label))
    if any(kept.values()):
        attributes = add(element, "attributes")
        for name, value in kept.items():
            if value:
                add(attributes, "attribute", name=OURS + name, value=value)
