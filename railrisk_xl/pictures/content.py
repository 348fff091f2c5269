"""What the picture says of each gate and event."""

from collections import Counter
from dataclasses import dataclass, field, replace

from railrisk_xl.cells.faulttree.gates import Structure
from railrisk_xl.cells.faulttree.model import FaultTree, read_shape, read_tree
from railrisk_xl.cells.grid import Grid
from railrisk_xl.cells.table import Table
from railrisk_xl.cells.values import Cell, error_code, is_blank, key_of, nearest, text_of, unexpected, unknown
from railrisk_xl.errors import InputError
from railrisk_xl.functions.ffta.top import FFTA_GATES

TOO_LARGE = "This tree is too large to solve exactly, so the gates' probabilities are left out."
_KINDS = ("basic", "undeveloped")


@dataclass
class Node:
    """`kind` is a gate's type, or basic, undeveloped or house. `uses` counts the inputs that name the node."""

    name: str
    kind: str = "basic"
    description: str = ""
    inputs: tuple[str, ...] = ()
    k: int = 0
    uses: int = 0
    figures: list[str] = field(default_factory=list)
    cause: str = ""


@dataclass(frozen=True)
class Content:
    """The nodes under the top, by key. `remark` says what the figures are, and `warning` what is amiss."""

    nodes: dict[str, Node]
    top: str
    remark: str
    warning: str = ""


def read_content(gates: Grid, events: Grid, time: Grid, top: Grid) -> Content:
    tree = read_shape(gates) if events.omitted else read_tree(gates, events, time)
    structure = tree.structure
    root = structure.top(top)
    nodes = _nodes(structure, root)
    if tree.events is None:
        return Content(nodes, root, "No probabilities were given.")
    _describe_events(tree, nodes)
    if placeholders(tree).keys() & nodes.keys():
        for node in nodes.values():
            node.figures = node.figures if node.kind == "house" else []
        return Content(nodes, root, "No probabilities are shown, since some events have only placeholders.")
    remark = "P is the exact probability"
    remark += " at the mode, above its range from low to high." if tree.variables.fuzzy else "."
    if not time.omitted and tree.events.rated:
        remark += f" λ is a failure rate. Mission time: {text_of(time.cells[0])}."
    try:
        solved = FFTA_GATES(_only(structure, nodes), events, None, time)
    except InputError as error:
        if error.code != "#NUM!":
            raise
        return Content(nodes, root, remark, TOO_LARGE)
    for name, low, mode, high in solved[1:]:
        nodes[key_of(name)].figures = _figures(low, mode, high)
    return Content(nodes, root, remark)


def placeholders(tree: FaultTree) -> dict[str, str]:
    """The names, by key, of the events whose optional column Placeholder says that their value is made up."""
    events = tree.events
    if events is None or (column := events.table.find("Placeholder")) is None:
        return {}
    return {
        key: text_of(events.names[event])
        for key, event in events.positions.items()
        if key_of(events.table.cell(events.rows[event], column)) not in ("", "no", "false", "0")
    }


def figure(value: float) -> str:
    """Three significant figures, and never a 1 for what is not 1."""
    if 0.9995 <= value < 1:
        return ">0.999"
    if value == 0 or value >= 0.001:
        return f"{value:.3g}"
    digits, exponent = f"{value:.2e}".split("e")
    return f"{float(digits):g}e{int(exponent)}"


def _figures(low: float, mode: float, high: float) -> list[str]:
    chance = f"P = {figure(mode)}".replace("= >", "> ")
    return [chance] if low == high else [chance, f"{figure(low)} to {figure(high)}"]


def _nodes(structure: Structure, root: str) -> dict[str, Node]:
    uses = Counter({root: 0})
    for key in reversed(structure.order):
        if key in uses:
            uses.update(structure.gates[key].inputs)
    nodes = {key: Node(text_of(structure.names[key]), uses=count) for key, count in uses.items()}
    column = structure.table.find("Description")
    for key, node in nodes.items():
        if gate := structure.gates.get(key):
            node.kind, node.k, node.inputs = gate.kind, gate.k, gate.inputs
            node.description = "" if column is None else structure.table.read(gate.row, column, prose)
    return nodes


def _only(structure: Structure, nodes: dict[str, Node]) -> Grid:
    """The gates that are drawn, so that another tree in the same table costs nothing."""
    table = structure.table
    if structure.gates.keys() <= nodes.keys():
        return table.grid
    rows = [table.header, *(gate.row for key, gate in structure.gates.items() if key in nodes)]
    return replace(table.grid, cells=[cell for row in rows for cell in table.grid.row(row)])


def _describe_events(tree: FaultTree, nodes: dict[str, Node]) -> None:
    events = tree.events
    assert events is not None
    table: Table = events.table
    described, kind = table.find("Description"), table.find("Kind")
    whole = replace(tree.variables, shares={})  # a CCF member shows its probability before beta splits it
    mode, (low, high) = whole.mode(), whole.cut(0)
    causes = {member: cause for cause in events.causes.values() for member in cause.members}
    for key, event in events.positions.items():
        if (node := nodes.get(key)) is None:
            continue
        row = events.rows[event]
        node.name = text_of(events.names[event])
        node.description = "" if described is None else table.read(row, described, prose)
        if event in events.houses:
            node.kind, node.figures = "house", [text_of(events.houses[event])]
            continue
        node.kind = "basic" if kind is None else table.read(row, kind, _kind)
        node.figures = _figures(low.p[event], mode.p[event], high.p[event])
        if event in events.rated:
            node.figures.insert(0, f"λ = {figure(events.corners[event, 1:3].mean())}")
        if cause := causes.get(event):
            node.cause = f"{cause.name}, β={figure(cause.beta)}"


def prose(cell: Cell) -> str:
    if error_code(cell):
        raise unexpected(cell, "text")
    return "" if is_blank(cell) else text_of(cell)


def _kind(cell: Cell) -> str:
    """A user's own column Kind may mean something else, so only a near miss is refused."""
    word = key_of(prose(cell)).removesuffix(" event")
    if word not in _KINDS and nearest(word, ["undeveloped"], 0.8):
        raise unknown(cell, "a kind of event", _KINDS)
    return word if word in _KINDS else "basic"
