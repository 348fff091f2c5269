"""Open-PSA's basic events, house events and CCF groups as rows of an events table."""

import math
from collections.abc import Sequence

from railrisk_xl.cells.values import key_of
from railrisk_xl.engine.faulttree.events import RateModel
from railrisk_xl.exchange.openpsa.expressions import Chance, Expressions, Lognormal, Number, read_number
from railrisk_xl.exchange.openpsa.model import Definition, Group, Node
from railrisk_xl.exchange.openpsa.names import Names, described, own
from railrisk_xl.workbooks.trees.content import Value

Record = dict[str, Value]
_STALE = "Changed since the export, so the file's value is used without"


class Events:
    """`rows` are the events so far, each with the element that it comes from."""

    def __init__(self, expressions: Expressions, names: Names) -> None:
        self._expressions, self._names = expressions, names
        self.rows: list[tuple[Record, Node]] = []
        self._groups: dict[Group, str] = {}
        self._drawn: dict[Lognormal, list[tuple[Record, Node]]] = {}

    def chance(self, event: Definition) -> Chance:
        if not event.group and not event.node.children:
            raise event.node.error(f'expected a probability for the basic event "{event.name}", found none.')
        expression = event.group.distribution if event.group else event.node.holding(1, 1)[0]
        return self._expressions.chance(expression, event.scope, event.name)

    def add(self, event: Definition, chance: Chance | None, time: float | None) -> None:
        """A house event has no `chance`."""
        node, flavor = event.group.node if event.group else event.node, event.node.extras.get("flavor", "")
        kind = own(event, "kind") or (flavor if flavor == "undeveloped" else "")
        row: Record = {"Event": self._names[event], "Kind": kind or None}
        remarks = self._house(row, node) if chance is None else self._valued(row, node, chance, time)
        if event.group:
            remarks += self._grouped(row, event.group, event.scope)
        if own(event, "first-test") and row.get("Test interval") and not (chance and chance.interval):
            row["First test"] = read_number(own(event, "first-test"), node, event.name)
        if shared := own(event, "shared"):
            row["Shared"] = shared
        if node.ours("error-factor") and "Error factor" not in row:
            row["Error factor"] = read_number(node.ours("error-factor"), node, event.name)
        row["Description"] = described(node, *dict.fromkeys(remarks), label=own(event, "label"), flavor=kind)
        self.rows.append((row, event.node))

    def add_branch(self, name: str, number: Number, path: Node, description: str) -> None:
        """An event that stands for the probability of a path in an event tree."""
        row: Record = {"Event": name, "Probability": number.value}
        row["Description"] = described(path, *self._spread(row, path, number), label=description)
        self.rows.append((row, path))

    def link(self) -> None:
        """Once all are there: events that share a deviate get one label, and house events rejoin their groups."""
        for label in {str(row["Shared"]) for row, _ in self.rows if "Shared" in row}:
            self._names.fresh(label, "labels")
        for lognormal, users in self._drawn.items():
            if len({node for _, node in users}) > 1:
                labels = (row["Shared"] for row, _ in users if "Shared" in row)
                shared = next(labels, None) or self._names.fresh(lognormal.name, "labels")
                for row, _ in users:
                    row["Shared"] = shared
                self._names.say(
                    "A lognormal parameter that several events share became a Shared label", str(shared)
                )
        known = set(map(key_of, self._groups.values()))
        for row, node in self.rows:
            if node.tag == "define-house-event" and key_of(node.ours("group")) in known:
                row["CCF group"] = node.ours("group")

    def _house(self, row: Record, node: Node) -> list[str]:
        """A demand is exported as a house event that is false."""
        name, state = str(row["Event"]), next(iter(node.holding(0, 1)), None)
        if state and state.tag != "constant":
            raise state.error(f'expected <constant> in the house event "{name}", found <{state.tag}>.')
        holds = bool(state and state.truth())
        if node.ours("frequency") and not holds:
            row["Frequency"] = read_number(node.ours("frequency"), node, name)
            self._restore(row, node)
        else:
            row["Probability"] = holds
            if node.ours("frequency"):
                self._names.say(f"{_STALE} its frequency", name)
        return []

    def _valued(self, row: Record, node: Node, chance: Chance, time: float | None) -> list[str]:
        """Fills in the probability or the rate, and gives the remarks on it."""
        name, number, remarks = str(row["Event"]), chance.number, []
        if not chance.rated:
            row["Probability"] = number.value
        elif chance.time is None or chance.time == time:
            row |= {"Rate": number.value, "MTTR": chance.mttr}
            row |= {"Test interval": chance.interval, "First test": chance.first}
            if chance.interval:
                self._names.say(
                    "Other tools give a periodic-test at one instant, which is the last point of FTA_PROFILE. "
                    "RailRisk's other results are means over time, for",
                    name,
                )
            if chance.scale != 1:
                remarks.append(f"rates multiplied by {chance.scale:g}, for that multiple of the mission time")
                self._names.say("A multiple of the mission time became the same multiple of the rate", name)
        elif chance.interval:
            raise node.error(
                f'RailRisk cannot represent <periodic-test> in "{name}" at the time {chance.time:g}, since the '
                f"rest of the model is taken at {time:g}. Give them one time."
            )
        else:
            model = RateModel("repaired" if chance.mttr else "lasting", chance.time, chance.mttr or 0)
            row["Probability"] = model.probabilities(number.value)[0]
            remarks.append(f"rate {number.value:g} over a time of {chance.time:g}")
            self._names.say("Rates over a time other than the mission time became probabilities", name)
            number = Number(number.value, number.averaged)
        self._restore(row, node)
        return remarks + self._spread(row, node, number)

    def _spread(self, row: Record, node: Node, number: Number) -> list[str]:
        if number.lognormal:
            row["Error factor"] = number.lognormal.error_factor
            self._drawn.setdefault(number.lognormal, []).append((row, node))
        return self._averaged(row, sorted(number.deviates))

    def _averaged(self, row: Record, deviates: Sequence[str]) -> list[str]:
        for deviate in deviates:
            self._names.say(
                f"A {deviate} was taken at its mean, and its spread is not kept", str(row["Event"])
            )
        return [f"{deviate} taken at its mean" for deviate in deviates]

    def _grouped(self, row: Record, group: Group, scope: str) -> list[str]:
        name = group.node.ours("name") or group.node.value("name")
        if group not in self._groups:
            self._groups[group] = self._names.fresh(f"CCF {name}").removeprefix("CCF ")
        factors = [self._expressions.number(factor, scope, name) for factor in group.factors]
        row["CCF group"] = self._groups[group]
        if group.model == "beta":
            row["Beta"] = factors[0].value
        else:
            row |= {"CCF model": group.model, "CCF factors": "; ".join(repr(one.value) for one in factors)}
        return self._averaged(row, sorted({deviate for one in factors for deviate in one.averaged}))

    def _restore(self, row: Record, node: Node) -> None:
        """Take back what an export kept in attributes, unless another tool has since changed the value."""
        name = str(row["Event"])

        def kept(key: str) -> float | None:
            return read_number(node.ours(key), node, name) if node.ours(key) else None

        if (interval := kept("test-interval")) is not None:
            rate = read_number(node.ours("rate"), node, name)
            model = RateModel("tested", interval, kept("mttr") or 0)
            sound = min(rate, model.mttr) >= 0 and interval > 0
            if sound and _same(row.get("Probability"), model.probabilities(rate)[0]):
                row |= {"Probability": None, "Rate": rate, "Test interval": interval, "MTTR": kept("mttr")}
            else:
                self._names.say(f"{_STALE} its test interval", name)
                return
        elif node.ours("mttr") and row.get("Rate") == 0:
            row["MTTR"] = kept("mttr")
        elif node.ours("mttr"):
            self._names.say(f"{_STALE} its MTTR", name)
        if text := node.ours("corners"):
            corners = [read_number(part, node, name) for part in text.split(";")]
            column = next(key for key in ("Frequency", "Rate", "Probability") if row.get(key) is not None)
            if len(corners) in (3, 4) and _same(row[column], corners[1] / 2 + corners[-2] / 2):
                row[column] = text
            else:
                self._names.say(f"{_STALE} its fuzzy corners", name)


def _same(cell: Value, number: float) -> bool:
    return isinstance(cell, float) and math.isclose(cell, number, rel_tol=1e-12)
