"""Open-PSA's formulas as rows of a gates table, in which each nested formula is a gate of its own."""

import re
from collections.abc import Callable, Mapping
from typing import NamedTuple

from railrisk_xl.cells.faulttree.gates import KINDS
from railrisk_xl.exchange.openpsa.model import Definition, Model, Node

LONGEST_TEXT = 32_767
_REFERENCES = ("event", "gate", "basic-event", "house-event")
_COUNTS = {"not": (1, 1), "xor": (2, None), "iff": (2, 2), "imply": (2, 2)}
_CONNECTIVES = ("and", "or", "nand", "nor", "atleast", "cardinality", *_COUNTS)


class Row(NamedTuple):
    name: str
    kind: str
    inputs: list[str]
    node: Node


def plainest(kind: str, count: int) -> str:
    """The type that says the same in the fewest terms. Other tools refuse a vote of 1, or of all."""
    kind = {"INHIBIT": "AND", f"{count}oo{count}": "AND", f"1oo{count}": "OR"}.get(kind, kind)
    return {"AND": "OR", "NAND": "NOT", "NOR": "NOT"}.get(kind, kind) if count == 1 else kind


class Formulas:
    """`constants` names the house events that stand for the constants that were met."""

    def __init__(self, model: Model, names: Mapping[Definition, str], fresh: Callable[[str], str]) -> None:
        self._model, self._names, self._fresh = model, names, fresh
        self.constants: dict[bool, str] = {}

    def rows(self, gate: Definition) -> list[Row]:
        """The gate's own row, then those of its parts."""
        name = self._names[gate]
        pending = [(name, gate.node.holding(1, 1)[0])]
        rows = []
        for own, formula in pending:
            kind, children = _opened(formula, name)
            inputs = []
            for child in children:
                if child.tag in _REFERENCES:
                    inputs.append(self._names[self._model.find(child, gate.scope)])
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
                del pending[len(pending) - sum(c.tag not in (*_REFERENCES, "constant") for c in children) :]
                halves = [Node(tag, {}, formula.place, part) for part in (children[:half], children[half:])]
                inputs = [self._fresh(f"{name}.{len(pending) + index}") for index in (0, 1)]
                pending += zip(inputs, halves, strict=True)
            rows.append(Row(own, kind, inputs, formula))
        typed, first = gate.node.ours("type"), rows[0]
        count = len(first.inputs)
        votes = f"1oo{count}", f"{count}oo{count}"
        known = typed in votes or (typed in KINDS and (typed != "INHIBIT" or count == 2))
        if known and plainest(typed, count) == first.kind:
            rows[0] = first._replace(kind=typed)
        return rows

    def _constant(self, state: bool) -> str:
        if state not in self.constants:
            self.constants[state] = self._fresh("Always" if state else "Never")
        return self.constants[state]


def _opened(formula: Node, gate: str) -> tuple[str, list[Node]]:
    """The type of gate, and its inputs."""

    def made(tag: str, children: list[Node], **values: str) -> Node:
        return Node(tag, values, formula.place, children)

    tag = formula.tag
    if tag in (*_REFERENCES, "constant"):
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
        least, most = _whole(formula, "min"), _whole(formula, "max")
        parts = [made("atleast", children, min=str(least))]
        if most < len(children):
            parts.append(made("not", [made("atleast", children, min=str(most + 1))]))
        return "AND", parts
    if tag == "atleast":
        if (least := _whole(formula, "min")) > len(children):
            raise formula.error(f'expected a min of at most {len(children)} in "{gate}", found {least}.')
        return (f"{least}oo{len(children)}", children) if least else ("OR", [made("constant", [], value="1")])
    return tag.upper(), children


def _whole(node: Node, name: str) -> int:
    if not re.fullmatch(r"\+?[0-9]{1,9}", text := node.value(name)):
        raise node.error(f'expected a whole number for {name}, found "{text[:40]}".')
    return int(text)
