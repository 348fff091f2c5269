"""Open-PSA's formulas as rows of a gates table, in which each nested formula is a gate of its own."""

from typing import NamedTuple

from railrisk_xl.cells.faulttree.gates import KINDS
from railrisk_xl.exchange.openpsa.model import Model, Node
from railrisk_xl.exchange.openpsa.names import LONGEST_TEXT, Names

REFERENCES = ("event", "gate", "basic-event", "house-event")
_COUNTS = {"not": (1, 1), "xor": (2, None), "iff": (2, 2), "imply": (2, 2)}
_CONNECTIVES = ("and", "or", "nand", "nor", "atleast", "cardinality", *_COUNTS)


class Row(NamedTuple):
    name: str
    kind: str
    inputs: list[str]
    node: Node
    description: str | None = None


def plainest(kind: str, count: int) -> str:
    """The type that says the same in the fewest terms. Other tools refuse a vote of 1, or of all."""
    kind = {"INHIBIT": "AND", f"{count}oo{count}": "AND", f"1oo{count}": "OR"}.get(kind, kind)
    return {"AND": "OR", "NAND": "NOT", "NOR": "NOT"}.get(kind, kind) if count == 1 else kind


class Formulas:
    """`gates` are the rows so far. `constants` names the house events that stand for the constants that were met."""

    def __init__(self, model: Model, names: Names) -> None:
        self._model, self._names, self._fresh = model, names, names.fresh
        self.gates: list[Row] = []
        self.constants: dict[bool, str] = {}

    def add(self, name: str, gate: Node, scope: str, description: str | None) -> None:
        """The row of the formula that `gate` holds, then those of its parts."""
        pending = [(name, gate.holding(1, 1)[0])]
        rows = []
        for own, formula in pending:
            kind, children = _opened(formula, name)
            inputs = []
            for child in children:
                if child.tag in REFERENCES:
                    inputs.append(self._names[self._model.find(child, scope)])
                elif child.tag == "constant":
                    inputs.append(self._constant(child.truth()))
                else:
                    inputs.append(self._fresh(f"{name}.{len(pending)}"))
                    pending.append((inputs[-1], child))
            if len(", ".join(inputs)) > LONGEST_TEXT:  # more than a cell holds
                if kind not in ("AND", "OR", "NAND", "NOR") or len(inputs) == 1:
                    raise formula.error(
                        f'the inputs of "{name}" are more than a cell holds. Shorten the names.'
                    )
                tag, half = "and" if "AND" in kind else "or", len(children) // 2
                del pending[len(pending) - sum(c.tag not in (*REFERENCES, "constant") for c in children) :]
                halves = [Node(tag, {}, formula.place, part) for part in (children[:half], children[half:])]
                inputs = [self._fresh(f"{name}.{len(pending) + index}") for index in (0, 1)]
                pending += zip(inputs, halves, strict=True)
            rows.append(Row(own, kind, inputs, formula))
        typed, first = gate.ours("type"), rows[0]._replace(description=description)
        count = len(first.inputs)
        votes = f"1oo{count}", f"{count}oo{count}"
        known = typed in votes or (typed in KINDS and (typed != "INHIBIT" or count == 2))
        restored = known and plainest(typed, count) == first.kind
        self.gates += [first._replace(kind=typed) if restored else first, *rows[1:]]
        for row in rows[1:]:
            self._names.say("Nested formulas became gates", row.name)

    def _constant(self, state: bool) -> str:
        if state not in self.constants:
            self.constants[state] = self._fresh("Always" if state else "Never")
        return self.constants[state]


def _opened(formula: Node, gate: str) -> tuple[str, list[Node]]:
    """The type of gate, and its inputs."""

    def made(tag: str, children: list[Node], **values: str) -> Node:
        return Node(tag, values, formula.place, children)

    tag = formula.tag
    if tag in (*REFERENCES, "constant"):
        return "OR", [formula]
    if tag not in _CONNECTIVES:
        raise formula.error(f'RailRisk cannot represent <{tag}> in the gate "{gate}".')
    children = formula.holding(*_COUNTS.get(tag, (1, None)))
    if tag == "xor" and len(children) > 2:
        raise formula.error(
            f'RailRisk cannot represent <xor> of {len(children)} inputs in "{gate}": it may mean "exactly one" or '
            '"an odd number". Nest gates of two inputs.'
        )
    if tag == "iff":
        return "NOT", [made("xor", children)]
    if tag == "imply":
        return "OR", [made("not", children[:1]), children[1]]
    if tag == "cardinality":
        least, most = formula.whole("min"), formula.whole("max")
        parts = [made("atleast", children, min=str(least))]
        if most < len(children):
            parts.append(made("not", [made("atleast", children, min=str(most + 1))]))
        return "AND", parts
    if tag == "atleast":
        if (least := formula.whole("min")) > len(children):
            raise formula.error(f'expected a min of at most {len(children)} in "{gate}", found {least}.')
        return (f"{least}oo{len(children)}", children) if least else ("OR", [made("constant", [], value="1")])
    return tag.upper(), children
