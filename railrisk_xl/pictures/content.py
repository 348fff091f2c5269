"""What the picture says of each gate and event."""

from collections import Counter
from dataclasses import dataclass, field, replace

from railrisk_xl.cells.faulttree.events import read_events
from railrisk_xl.cells.faulttree.gates import Structure, read_gates
from railrisk_xl.cells.faulttree.model import FaultTree, read_shape, read_tree
from railrisk_xl.cells.faulttree.submodels import Extract
from railrisk_xl.cells.faulttree.timing import read_rated_tree
from railrisk_xl.cells.grid import Grid
from railrisk_xl.cells.table import Table
from railrisk_xl.cells.values import Cell, error_code, is_blank, key_of, nearest, text_of, unexpected, unknown
from railrisk_xl.engine.faulttree.events import RateModel
from railrisk_xl.engine.fuzzy import Floats
from railrisk_xl.errors import InputError
from railrisk_xl.functions.ffta.hazard_rates import FTA_GATES
from railrisk_xl.functions.ffta.top import FFTA_GATES

TOO_LARGE = "This tree is too large to solve exactly, so the gates' probabilities are left out."
NO_FREQUENCY = "Some frequencies cannot be given. FTA_GATES says why."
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


def read_content(gates: Grid, events: Grid, time: Grid, top: Grid, frequencies: bool = False) -> Content:
    """A tree with demands, repairs or tests shows frequencies, and with `frequencies` so does any that has a rate."""
    structure = read_shape(gates).structure if events.omitted else read_gates(gates)
    basic = None if events.omitted else read_events(events)
    root = structure.top(top)
    nodes = _nodes(structure, root)
    if basic is None:
        return Content(nodes, root, "No probabilities were given.")
    drawn = {event for key, event in basic.positions.items() if key in nodes}
    demands, warning = drawn & basic.demands, ""
    if demands or any(frequencies or basic.rated[e].kind != "lasting" for e in drawn & basic.rated.keys()):
        try:
            return _with_figures(read_rated_tree(gates, events), root, time, timed=True)
        except InputError:
            if demands:
                raise
            warning = NO_FREQUENCY  # it may still have probabilities
    content = _with_figures(read_tree(gates, events, time, with_demands=True), root, time, timed=False)
    return replace(content, warning=content.warning or warning)


def _with_figures(tree: FaultTree, root: str, time: Grid, timed: bool) -> Content:
    assert tree.events is not None
    nodes = _nodes(tree.structure, root)
    _describe_events(tree, nodes, timed)
    if placeholders(tree).keys() & nodes.keys():
        for node in nodes.values():
            node.figures = node.figures if node.kind == "house" else []
        return Content(nodes, root, "No probabilities are shown, since some events have only placeholders.")
    remark = (_rates_remark if timed else _probabilities_remark)(tree, time)
    # Only the gates that are drawn, so that another tree in the same table costs nothing.
    rows = [gate.row for key, gate in tree.structure.gates.items() if key in nodes]
    tables = Extract.of(tree.structure.table, rows).grid, tree.events.table.grid
    try:
        solved = FTA_GATES(*tables, time) if timed else FFTA_GATES(*tables, None, time)
    except InputError as error:
        if error.code != "#NUM!":
            raise
        return Content(nodes, root, remark, TOO_LARGE)
    for name, *results in solved[1:]:
        nodes[key_of(name)].figures = _rates(*results) if timed else _figures(*results)
    refused = any(isinstance(result, InputError) for row in solved for result in row)
    return Content(nodes, root, remark, NO_FREQUENCY if refused else "")


def _probabilities_remark(tree: FaultTree, time: Grid) -> str:
    remark = "P is the exact probability"
    remark += " at the mode, above its range from low to high." if tree.variables.fuzzy else "."
    if not time.omitted and tree.events and tree.events.rated:
        remark += f" λ is a failure rate. Mission time: {text_of(time.cells[0])}."
    return remark


def _rates_remark(tree: FaultTree, time: Grid) -> str:
    span = "in the long run" if time.omitted else f"from 0 to {text_of(time.cells[0])}"
    mode = " at the mode, above the range" if tree.variables.fuzzy else ""
    return (
        f"Unavail. (unavailability) and frequency are exact means {span}{mode}. "
        "λ: failure rate. P: probability. The unit is the hour, or that of the rates."
    )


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
    if value >= 999.5:
        return f"{float(f'{value:.3g}'):,.6g}"
    if value == 0 or value >= 0.001:
        return f"{value:.3g}"
    digits, exponent = f"{value:.2e}".split("e")
    return f"{float(digits):g}e{int(exponent)}"


def _figures(low: float, mode: float, high: float, name: str = "P =") -> list[str]:
    named = f"{name} {figure(mode)}".replace("= >", "> ")
    return [named] if low == high else [named, f"{figure(low)} to {figure(high)}"]


def _rates(
    unavailability: float | InputError, mode: float | InputError, low: float, high: float
) -> list[str]:
    held = [] if isinstance(unavailability, InputError) else [f"Unavail. {figure(unavailability)}"]
    if isinstance(mode, InputError):
        return held
    # The limits are calculated apart, and so differ in their last digits even where no input is fuzzy.
    return held + _figures(low, mode, low if figure(low) == figure(high) else high, "Frequency")


def _upkeep(model: RateModel, corners: Floats) -> list[str]:
    """An event's rate or frequency, its tests and its repair."""
    name = "Frequency" if model.kind == "demand" else "λ ="
    times = [("Tested every", model.time)] if model.kind == "tested" else []
    times += [("First test", first) for first in model.firsts] + [("MTTR", model.mttr)] * bool(model.mttr)
    rate = _figures(corners[0], corners[1:3].mean(), corners[3], name)
    return [*rate, *(f"{label} {span:,.6g}" for label, span in times)]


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


def _describe_events(tree: FaultTree, nodes: dict[str, Node], timed: bool) -> None:
    events = tree.events
    assert events is not None
    table: Table = events.table
    described, kind = table.find("Description"), table.find("Kind")
    # A CCF member shows its probability before beta splits it.
    whole = replace(tree.variables, shares={}, models={} if timed else tree.variables.models)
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
        if timed and event in events.rated:
            node.figures = _upkeep(events.rated[event], events.corners[event])
        elif event in events.rated:
            node.figures.insert(0, f"λ = {figure(events.corners[event, 1:3].mean())}")
        if cause := causes.get(event):
            node.cause = f"{cause.name}, " + (
                f"β={figure(cause.beta)}" if cause.model == "beta" else cause.model
            )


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
