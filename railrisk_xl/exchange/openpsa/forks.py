"""A workbook's sequences as Open-PSA event trees, one for each initiator."""

from collections.abc import Collection, Iterable, Mapping
from typing import Protocol
from xml.etree.ElementTree import Element

from railrisk_xl.cells.faulttree.timing import events_under
from railrisk_xl.cells.sequences import Sequence, Sequences
from railrisk_xl.cells.values import text_of
from railrisk_xl.exchange.openpsa.markup import VALID, describe
from railrisk_xl.exchange.source import Identifiers, Source, add, cell_text, corners_text, note

_DEEPEST = 60  # forks within forks. Other tools limit the depth of a file
_Open = list[tuple[Sequence, dict[str, bool]]]  # each sequence, with the steps that no fork has taken yet


class Writer(Protocol):
    def identify(self, key: str) -> str: ...

    def refer(self, formula: Element, key: str, copies: Mapping[str, str]) -> None: ...

    def copy(self, demands: Collection[str], tops: Iterable[str]) -> dict[str, str]: ...


class Forks:
    def __init__(self, source: Source, sequences: Sequences, writer: Writer) -> None:
        self._source, self._sequences, self._writer = source, sequences, writer
        self._copies: dict[str, str] = {}
        self._ids = Identifiers((text_of(one.name) for one in sequences.listed), VALID)
        self._joint: list[str] = []
        self._columns: list[tuple[str, str]] = []

    def write(self, root: Element) -> None:
        for initiator, listed in self._sequences.trees.items():
            name = self._writer.identify(initiator)
            start = add(root, "define-initiating-event", name=name, **{"event-tree": name})
            if initiator in self._source.unvalued:
                describe(start, self._source.descriptions[initiator], {"name": self._source.names[initiator]})
            else:
                describe(start, "", {"initiator": name})
            state, self._columns = Element("initial-state"), []
            self._start(state, initiator, listed)
            self._fork(state, [(one, dict(one.path)) for one in listed], -1, 0)
            tree = add(root, "define-event-tree", name=name)
            for _, column in self._columns:
                add(tree, "define-functional-event", name=column)
            for sequence in listed:
                self._define(tree, sequence)
            tree.append(state)

    def notes(self) -> list[str]:
        renamed = [f'"{name}" to {new}' for name, new in self._ids.changed.items()]
        return [
            "Open-PSA has no frequencies or consequences, so they are kept in attributes. Other tools give each "
            "sequence a probability, and no risk.",
            *note(
                "These initiators share events with their paths, so other tools give the chance that initiator and "
                "path both hold, with each demand true. That is not RailRisk's Probability, which is given the "
                "initiator",
                self._joint,
            ),
            *note("Sequences renamed for Open-PSA, with the names kept in attributes", renamed),
        ]

    def _define(self, tree: Element, sequence: Sequence) -> None:
        name, table = text_of(sequence.name), self._sequences.table
        kept = {"name": name} if name in self._ids.changed else {}
        for heading, corners in (("Consequence", sequence.consequence), ("Fatalities", sequence.fatalities)):
            if corners and cell_text(table, sequence.row, heading):
                kept[heading.lower()] = corners_text(corners) or repr(corners[0])
        element = add(tree, "define-sequence", name=self._ids[name])
        describe(element, cell_text(table, sequence.row, "Description"), kept)

    def _start(self, state: Element, initiator: str, listed: list[Sequence]) -> None:
        """Open-PSA's initiating event has no causes. Where they bear on the paths, the tree collects them first."""
        source, named = self._source, {key for one in listed for key, _ in one.path}
        assert source.tree.events is not None
        causes, self._copies = events_under(source.tree, [initiator]), {}
        if initiator in source.unvalued:
            return
        if causes & events_under(source.tree, named):
            under = (key for key, event in source.tree.events.positions.items() if event in causes)
            demands = [key for key in under if source.events[key].demand]
            self._copies = self._writer.copy(demands, [initiator, *named])
            self._collect(state, {initiator: True})
            self._joint.append(source.names[initiator])

    def _fork(self, parent: Element, paths: _Open, after: int, depth: int) -> None:
        """A fork for a step that all the paths have; or, where there is none, with a path for each sequence."""
        (first, steps), *others = paths
        if not others and not steps:
            add(parent, "sequence", name=self._ids[text_of(first.name)])
            return
        common = (key for key in steps if depth < _DEEPEST and all(key in other for _, other in others))
        key = next(common, None)
        after = self._column(self._writer.identify(key) if key else "Outcome", after)
        fork = add(parent, "fork", **{"functional-event": self._columns[after][1]})
        if key is None:
            for sequence, steps in paths:
                name = self._ids[text_of(sequence.name)]
                self._collect(path := add(fork, "path", state=name), steps)
                add(path, "sequence", name=name)
            return
        for holds in dict.fromkeys(steps[key] for _, steps in paths):
            self._collect(path := add(fork, "path", state="yes" if holds else "no"), {key: holds})
            rest = [
                (one, {k: v for k, v in own.items() if k != key}) for one, own in paths if own[key] == holds
            ]
            self._fork(path, rest, after, depth + 1)

    def _column(self, name: str, after: int) -> int:
        """A functional event that comes after the last fork's, since the format fixes their order."""
        for at in range(after + 1, len(self._columns)):
            if self._columns[at][0] == name:
                return at
        self._columns.append((name, Identifiers([own for _, own in self._columns], VALID).fresh(name)))
        return len(self._columns) - 1

    def _collect(self, path: Element, steps: dict[str, bool]) -> None:
        for key, holds in steps.items():
            formula = add(path, "collect-formula")
            self._writer.refer(formula if holds else add(formula, "not"), key, self._copies)
