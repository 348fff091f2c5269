"""A workbook's tree as a Bayesian network in GeNIe's XDSL."""

import itertools
import math
from collections import Counter
from collections.abc import Callable, Sequence
from xml.etree.ElementTree import Element

from railrisk_xl.errors import FileError
from railrisk_xl.exchange.source import Event, Exported, Identifiers, Source, add, document, note
from railrisk_xl.workbooks.tree_reader import FoundTree

WIDEST = 6
MOST_ENTRIES = 5_000_000
_STATES = ("False", "True")
_Row = Callable[[Sequence[int]], list[float]]  # a node's probabilities, from its parents' states
_WIDTH, _HEIGHT, _GAP = 120, 50, 30


def write_xdsl(found: FoundTree) -> Exported:
    """Raises FileError."""
    source = Source(found)
    network = _Network(source)
    events = source.events.values()
    backwards = "In GeNIe's order of parents, which pyAgrum 3.3 reads backwards"
    fuzzy, tabled = [e.name for e in events if e.fuzzy], [source.names[key] for key in source.tables]
    renamed = [f'"{name}" is {new}' for name, new in network.ids.changed.items()]
    wide = f"Gates of more than {WIDEST} inputs go through extra nodes, with the same result"
    notes = note("Fuzzy values became their modes, with their corners kept in comments", fuzzy)
    notes += note("Rates became probabilities", (e.name for e in events if e.model))
    notes += note(wide, network.split)
    notes += note("Given other identifiers, with the names kept as the nodes' names", renamed)
    notes += note(f"{backwards}, are the probability tables of", tabled)
    notes += ["The event trees are left out, since a network has no place for them."] * bool(found.sequences)
    return Exported(document(network.root), notes + source.notes)


class _Network:
    """Parents come before their children. A table runs through the node's states fastest, then the last parent's.

    pyAgrum 3.3 takes the parents in the opposite order, so every table that we make is the same in any order.
    """

    def __init__(self, source: Source) -> None:
        self.source, title = source, source.found.title or "Network"
        self.ids = Identifiers(
            (source.names[key] for key in (*source.structure.gates, *source.events)), "[A-Za-z][A-Za-z0-9_]*"
        )
        self.root = Element("smile", version="1.0", id=self.ids.fresh(title), numsamples="10000")
        self.split: list[str] = []
        self._nodes = add(self.root, "nodes")
        self._drawn = add(add(self.root, "extensions"), "genie", version="1.0", app="RailRisk", name=title)
        self._sizes: dict[str, int] = {}
        self._levels: dict[str, int] = {}
        self._filled: Counter[int] = Counter()
        self._entries = 0
        self._events()
        for key in source.structure.order:
            self._gate(key)

    def _events(self) -> None:
        source = self.source
        tree, causes = source.tree, dict[int, list[str]]()
        assert tree.events is not None
        keys, shares = list(tree.events.positions), tree.variables.shares
        for variable, members in tree.commons.items():
            common = self.ids.fresh(name := str(tree.names[variable]))
            self._chances(common, name, [], [shares[variable] * source.events[keys[members[0]]].chance])
            for member in members:
                causes.setdefault(member, []).append(common)
        for key, event in source.events.items():
            variable = tree.events.positions[key]
            parents = causes.get(variable, [])
            if len(parents) > WIDEST:
                parents = [self._tally(event.name, parents, True, 1)]
            alone = shares.get(variable, 1) * event.chance if event.state is None else float(event.state)
            chances = [alone, *[1.0] * (2 ** len(parents) - 1)]
            self._chances(self.ids[event.name], event.name, parents, chances, _comment(event))

    def _gate(self, key: str) -> None:
        source, gate = self.source, self.source.structure.gates[key]
        name, comment = source.names[key], source.descriptions[key]
        parents = [self.ids[source.names[node]] for node in dict.fromkeys(gate.inputs)]
        if key in source.tables:
            self._chances(self.ids[name], name, parents, source.tables[key], comment)
            return
        count, negated = len(parents), gate.kind in ("NOT", "NOR", "NAND")
        needed = {"VOTE": gate.k, "OR": 1, "NOR": 1, "XOR": 1}.get(gate.kind, count)
        if count > WIDEST:
            self.split.append(name)
            # At least k true is the same as not n - k + 1 false. The smaller count needs fewer states.
            counted = needed <= count - needed + 1
            limit = needed if counted else count - needed + 1
            tally = self._tally(name, parents, counted, limit)
            chances = [float(((n == limit) == counted) != negated) for n in range(self._sizes[tally])]
            self._chances(self.ids[name], name, [tally], chances, comment)
            return
        sums = map(sum, itertools.product((0, 1), repeat=count))
        holds = [true == 1 if gate.kind == "XOR" else (true >= needed) != negated for true in sums]
        self._chances(self.ids[name], name, parents, list(map(float, holds)), comment)

    def _tally(self, name: str, inputs: list[str], state: bool, limit: int) -> str:
        """A node that counts the inputs in a state, up to `limit`: a few inputs at a time, then counts in pairs."""
        level, width, most, span = inputs, WIDEST, 1, 1
        while len(level) > 1:
            most, span, first = min(limit, most * width), span * width, level is inputs
            states = [f"Count{n}{'_or_more' * (n == limit)}" for n in range(most + 1)]

            def row(case: Sequence[int], first: bool = first, most: int = most) -> list[float]:
                total = min(most, case.count(state) if first else sum(case))
                return [float(n == total) for n in range(most + 1)]

            groups, level = [level[start : start + width] for start in range(0, len(level), width)], []
            for index, parents in enumerate(groups):
                label = f"{name}: {state} among inputs {index * span + 1} to {min(len(inputs), (index + 1) * span)}"
                level.append(self.ids.fresh(f"{name} count"))
                self._table(level[-1], shown := f"{label} ({level[-1]})", states, parents, row)
                self._draw(level[-1], shown, parents, "")
            width = 2
        return level[0]

    def _chances(self, node: str, name: str, parents: list[str], true: list[float], note: str = "") -> None:
        rows = iter(true)
        self._table(node, name, _STATES, parents, lambda _: [1 - (p := next(rows)), p])
        self._draw(node, name, parents, note)

    def _table(self, node: str, name: str, states: Sequence[str], parents: list[str], row: _Row) -> None:
        self._entries += len(states) * math.prod(self._sizes[parent] for parent in parents)
        if self._entries > MOST_ENTRIES:
            raise FileError(
                f'{self.source.found.name}: at "{name}" the tables pass {MOST_ENTRIES:,} numbers. Split the '
                "widest voting gates."
            )
        cases = itertools.product(*(range(self._sizes[parent]) for parent in parents))
        table = ["1" if p == 1 else repr(p) if p else "0" for case in cases for p in row(case)]
        self._sizes[node] = len(states)
        element = add(self._nodes, "cpt", id=node)
        for state in states:
            add(element, "state", id=state)
        if parents:
            add(element, "parents", " ".join(parents))
        add(element, "probabilities", " ".join(table))

    def _draw(self, node: str, name: str, parents: list[str], comment: str) -> None:
        level = self._levels[node] = max((self._levels[parent] + 1 for parent in parents), default=0)
        left, top = _GAP + self._filled[level] * (_WIDTH + _GAP), _GAP + level * (_HEIGHT + 2 * _GAP)
        self._filled[level] += 1
        drawn = add(self._drawn, "node", id=node)
        add(drawn, "name", name)
        add(drawn, "interior", color="e5f6f7")
        add(drawn, "outline", color="000080")
        add(drawn, "font", color="000000", name="Arial", size="8")
        add(drawn, "position", f"{left} {top} {left + _WIDTH} {top + _HEIGHT}")
        if comment:
            add(drawn, "comment", comment)


def _comment(event: Event) -> str:
    value = f"{'Rate' if event.model else 'Probability'}: {event.fuzzy or event.mode}"
    return " ".join(filter(None, (event.description, f"[{value}]" if event.fuzzy or event.model else "")))
