"""Open-PSA's event trees as rows of a sequences table. A linked tree becomes a part of the tree that links to it."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from railrisk_xl.cells.values import path_of
from railrisk_xl.exchange.openpsa.events import Events, Record
from railrisk_xl.exchange.openpsa.expressions import Expressions, Number, read_number, rounded
from railrisk_xl.exchange.openpsa.formulas import REFERENCES, Formulas, Row
from railrisk_xl.exchange.openpsa.model import Model, Node
from railrisk_xl.exchange.openpsa.names import LONGEST_TEXT, Names, described

MOST_PATHS = 20_000
Steps = tuple[tuple[str, bool], ...]  # gates and events by name, and whether each holds


class _Collected(NamedTuple):
    """What some instructions gather. A `link` names the tree to go on with."""

    formulas: list[Node]
    expressions: list[Node]
    link: Node | None


class EventTrees:
    """`rows` are the sequences. The gates and events that they need are added to `formulas` and `events`.

    `quoted` are the functional events whose labels went into those events' descriptions.
    """

    def __init__(
        self, model: Model, names: Names, expressions: Expressions, formulas: Formulas, events: Events
    ) -> None:
        self._model, self._names, self._expressions = model, names, expressions
        self._formulas, self._events = formulas, events
        self._gates: dict[Node | Steps, str] = {}
        self._forks: dict[Node, list[Steps]] = {}
        self._reached: set[Node] = set()
        self._paths = 0
        self.quoted: set[Node] = set()
        self.rows: list[tuple[Record, Node]] = []

    def read(self) -> None:
        starts = self._model.named["initiating-event"].values()
        trees = list(filter(None, map(self._tree, starts)))
        users = Counter(sequence for _, ends in trees for sequence in ends)
        order = {sequence: at for at, sequence in enumerate(self._model.named["sequence"].values())}
        for initiator, ends in trees:
            for sequence in sorted(ends, key=order.__getitem__):
                name = sequence.ours("name") or sequence.value("name")
                if users[sequence] > 1:
                    self._names.say("Named after their initiator too, since several lead to them", name)
                    name = f"{initiator}.{name}"
                self._add(self._names.given(name, sequence, "sequences"), sequence, initiator, ends[sequence])
        for name, tree in self._model.named["event-tree"].items():
            if tree not in self._reached:
                self._names.say("Event trees left out, which no initiating event starts", name)

    def _tree(self, start: Node) -> tuple[str, dict[Node, list[Steps]]] | None:
        """The initiator's name, and the paths to each of its sequences."""
        name = start.value("name")
        if start.children:
            raise start.error(
                f'RailRisk cannot represent <{start.children[0].tag}> in the initiating event "{name}". '
                "Remove it, and type the frequency in the workbook."
            )
        if "event-tree" not in start.values:
            self._names.say("Initiating events left out, which start no event tree", name)
            return None
        tree = self._model.part("event-tree", start.value("event-tree"), start)
        *instructions, end = self._initial(tree).holding(1)
        given = self._collected(instructions, tree)
        ends: dict[Node, list[Steps]] = {}
        for sequence, steps in self._walk(end, tree, (), (tree,)):
            ends.setdefault(sequence, []).append(steps)
        ours = start.ours("initiator") or any(sequence.ours("consequence") for sequence in ends)
        if [*ends.values()] == [[()]] and not (instructions or ours):
            self._names.say("Event trees left out, which collect nothing", tree.value("name"))
            return None
        initiator = self._initiator(start, given.expressions)
        collected = self._steps(given.formulas, f"{initiator}.condition")
        if condition := tuple(step for step in collected if step != (initiator, True)):
            initiator = self._all(((initiator, True), *condition), f"{initiator}.start", tree)
            self._names.say(
                "What a tree collects before its first fork became a part of its initiator, so its sequences' "
                "probabilities are given that",
                initiator,
            )
        return initiator, ends

    def _initiator(self, start: Node, expressions: list[Node]) -> str:
        """Open-PSA gives an initiating event no frequency, so a new event is left blank for it."""
        name, remarks = start.value("name"), []
        if start.ours("initiator") and not expressions:
            own = Node("event", {"name": start.ours("initiator")}, start.place)
            return self._names[self._model.find(own, "")]
        if expressions:
            value = math.prod(self._expressions.number(one, "", name).value for one in expressions)
            remarks.append(f"the file gives {value:g}, with no unit")
            self._names.say(
                "A number that a tree collects before its first fork has no unit, so it is only in the "
                "Description of",
                f"{name} ({value:g})",
            )
        name = self._names.given(start.ours("name") or name, start)
        self._events.rows.append(({"Event": name, "Description": described(start, *remarks)}, start))
        return name

    def _initial(self, tree: Node) -> Node:
        self._reached.add(tree)
        states = [node for node in tree.children if not node.tag.startswith("define-")]
        if [node.tag for node in states] != ["initial-state"]:
            found = ", ".join(f"<{node.tag}>" for node in states) or "none"
            raise tree.error(f'expected one <initial-state> in "{tree.value("name")}", found {found}.')
        return states[0]

    def _walk(
        self, end: Node, tree: Node, steps: Steps, within: tuple[Node, ...]
    ) -> Iterator[tuple[Node, Steps]]:
        """Each sequence that a fork, a branch or a sequence leads to, with the whole path to it."""
        title = tree.value("name")
        if end.tag == "fork":
            for path, more in zip(end.children, self._fork(end, tree), strict=True):
                yield from self._walk(path.children[-1], tree, steps + more, within)
            return
        if end.tag not in ("sequence", "branch"):
            raise end.error(f'expected <fork>, <sequence> or <branch> in "{title}", found <{end.tag}>.')
        name, ends = end.value("name"), end.tag == "sequence"
        target = self._model.part(end.tag, name, end, "" if ends else title)
        given = self._collected(target.children if ends else target.holding(1)[:-1], tree, ends)
        steps += self._certain(given, name)
        if not ends:
            yield from self._walk(target.children[-1], tree, steps, _entered(target, within, end))
        elif given.link:
            tree = self._model.part("event-tree", given.link.value("name"), given.link)
            self._names.say(
                "Linked event trees were joined to the trees that lead to them", tree.value("name")
            )
            *instructions, end = self._initial(tree).holding(1)
            steps += self._certain(self._collected(instructions, tree), name)
            yield from self._walk(end, tree, steps, _entered(tree, within, given.link))
        else:
            self._paths += 1
            if self._paths > MOST_PATHS:
                raise tree.error(
                    f"expected at most {MOST_PATHS:,} paths through the event trees, found more."
                )
            yield target, steps

    def _collected(self, instructions: Sequence[Node], tree: Node, links: bool = False) -> _Collected:
        formulas, expressions, link = [], [], None
        pending: list[tuple[Node, tuple[Node, ...]]] = [(node, ()) for node in instructions]
        for node, within in pending:
            if len(pending) > MOST_PATHS:
                raise node.error(f"expected at most {MOST_PATHS:,} instructions in one place, found more.")
            if node.tag == "collect-formula":
                formulas += node.holding(1, 1)
            elif node.tag == "collect-expression":
                expressions += node.holding(1, 1)
            elif node.tag == "block":
                pending += [(child, within) for child in node.children]
            elif node.tag == "rule":
                rule = self._model.part("rule", node.value("name"), node)
                pending += [(child, _entered(rule, within, node)) for child in rule.children]
            elif node.tag == "event-tree" and links and not link:
                link = node
            else:
                raise node.error(
                    f'RailRisk cannot represent <{node.tag}> in the event tree "{tree.value("name")}". Expected '
                    "<collect-formula>, <collect-expression>, or one link in a sequence. For a fault tree alone, "
                    "give --top."
                )
        return _Collected(formulas, expressions, link)

    def _certain(self, given: _Collected, name: str) -> Steps:
        """What is collected away from a fork."""
        if given.expressions:
            raise given.expressions[0].error(
                f'RailRisk cannot represent <collect-expression> at "{name}". Expected it in the paths of a fork.'
            )
        return self._steps(given.formulas, name)

    def _fork(self, fork: Node, tree: Node) -> list[Steps]:
        """What each path adds. One that collects nothing, where the others do, is taken as their opposite."""
        if fork in self._forks:
            return self._forks[fork]
        name = fork.value("functional-event")
        event = self._model.part("functional-event", name, fork, tree.value("name"))
        if strays := [path for path in fork.holding(1) if path.tag != "path"]:
            raise strays[0].error(f'expected <path> in the fork at "{name}", found <{strays[0].tag}>.')
        given = [self._collected(path.holding(1)[:-1], tree) for path in fork.children]
        hints = [f"{name}.{path.value('state')}" for path in fork.children]
        steps = [self._steps(one.formulas, hint) for one, hint in zip(given, hints, strict=True)]
        bare = [at for at, one in enumerate(given) if not (one.formulas or one.expressions)]
        if len(bare) > 1:
            raise fork.error(
                f'expected the paths at "{name}" to collect a formula or a probability, found {len(bare)} that '
                "collect neither. For a fault tree alone, give --top."
            )
        if bare and len(given) > 1:
            self._names.say(
                "A path that collects nothing became the opposite of the others at its fork, where other tools "
                "take it as certain",
                hints[bare[0]],
            )
        if any(one.expressions for one in given):
            chosen = self._chosen(fork, event, given, hints)
            steps = [first + second for first, second in zip(chosen, steps, strict=True)]
        elif bare:
            others = [(one, hint) for one, hint in zip(steps, hints, strict=True) if one]
            steps[bare[0]] = tuple(step for one, hint in others for step in self._not(one, hint, fork))
        self._forks[fork] = steps
        return steps

    def _chosen(self, fork: Node, event: Node, given: list[_Collected], hints: list[str]) -> list[Steps]:
        """A new event decides each path but the likeliest, given that none before it was taken."""
        name, numbers = event.value("name"), []
        if not event.extras:
            self.quoted.add(event)
        for one in given:
            product = Node("mul", {}, fork.place, one.expressions)
            numbers.append(self._expressions.number(product, "", name) if one.expressions else None)
        values = [number.value for number in numbers if number]
        left = 1 - math.fsum(values)
        if min(values) < 0 or left < -1e-6 or (left > 1e-6 and all(numbers)):
            found = " + ".join(f"{value:g}" for value in values)
            raise fork.error(f'expected probabilities that add up to 1 at "{name}", found {found}.')
        known = [number or Number(max(left, 0.0)) for number in numbers]
        *decided, last = sorted(range(len(known)), key=lambda at: (not known[at].lognormal, known[at].value))
        steps: dict[int, Steps] = {}
        passed: Steps = ()
        left = 1.0
        for at in decided:
            number, path = known[at], fork.children[at]
            if passed:
                number = Number(min(1.0, number.value / left) if left > 0 else 0.0, number.averaged)
            own, earlier = self._names.fresh(hints[at]), " or ".join(step for step, _ in passed)
            label = f"{event.label or name}: {path.value('state')}{f', if not {earlier}' if passed else ''}"
            self._events.add_branch(own, number._replace(value=rounded(number.value)), path, label)
            self._names.say("The probabilities of paths became events", own)
            steps[at], passed, left = (*passed, (own, True)), (*passed, (own, False)), left - known[at].value
        steps[last] = passed
        return [steps[at] for at in range(len(known))]

    def _steps(self, formulas: Sequence[Node], hint: str) -> Steps:
        steps: Steps = ()
        for formula in formulas:
            if formula.tag in REFERENCES:
                steps += ((self._names[self._model.find(formula, "")], True),)
            elif formula.tag == "and":
                steps += self._steps(formula.holding(1), hint)
            elif formula.tag == "not":
                steps += self._not(self._steps(formula.holding(1, 1), f"{hint}.not"), f"{hint}.not", formula)
            else:
                if formula not in self._gates:
                    self._gates[formula] = name = self._names.fresh(hint)
                    self._formulas.add(name, Node("define-gate", {}, formula.place, [formula]), "", None)
                    self._names.say("Nested formulas became gates", name)
                steps += ((self._gates[formula], True),)
        return steps

    def _not(self, steps: Steps, hint: str, node: Node) -> Steps:
        name, holds = steps[0] if len(steps) == 1 else (self._all(steps, hint, node), True)
        return ((name, not holds),)

    def _all(self, steps: Steps, hint: str, node: Node) -> str:
        """A gate or an event that holds where all the steps do."""
        if len(steps) == 1 and steps[0][1]:
            return steps[0][0]
        if steps not in self._gates:
            name = self._gates[steps] = self._names.fresh(hint)
            true, false = ([step for step, holds in steps if holds == state] for state in (True, False))
            if true and false:
                true.append(self._all(tuple((step, False) for step in false), f"{name}.not", node))
            self._formulas.gates.append(Row(name, "AND" if true else "NOR", true or false, node))
        return self._gates[steps]

    def _add(self, name: str, sequence: Node, initiator: str, paths: list[Steps]) -> None:
        """One cell holds one path. Several, or one that contradicts itself, become a gate."""
        paths = [tuple(dict.fromkeys(steps)) for steps in paths]
        written = ", ".join(("" if holds else "not ") + step for step, holds in paths[0])
        if len(paths) > 1 or len(dict(paths[0])) < len(paths[0]) or len(written) > LONGEST_TEXT:
            written = self._names.fresh(name)
            inputs = [self._all(steps, f"{written}.{at}", sequence) for at, steps in enumerate(paths, 1)]
            self._formulas.gates.append(Row(written, "OR", inputs, sequence, f"The paths to {name}"))
            self._names.say("The paths to one sequence were joined in a gate, which is its Path", written)
        row: Record = {"Sequence": name, "Initiator": initiator, "Path": written or None}
        for column in ("Consequence", "Fatalities"):
            text = sequence.ours(column.lower())
            corners = [read_number(part, sequence, name) for part in text.split(";") if text]
            row[column] = corners[0] if len(corners) == 1 else text or None
        self.rows.append((row | {"Description": described(sequence)}, sequence))


def _entered(part: Node, within: tuple[Node, ...], reference: Node) -> tuple[Node, ...]:
    """The trees, branches or rules that are being followed, with one more."""
    if part in within:
        loop = path_of([node.value("name") for node in (*within[within.index(part) :], part)])
        raise reference.error(f"the event tree has a loop: {loop}.")
    return (*within, part)
