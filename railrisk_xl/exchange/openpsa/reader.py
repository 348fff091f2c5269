"""Open-PSA files as the tables of a workbook."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import PurePath

from railrisk_xl.cells.faulttree.events import DURATION
from railrisk_xl.cells.faulttree.timing import read_rated_tree
from railrisk_xl.cells.grid import to_grid
from railrisk_xl.cells.values import listing
from railrisk_xl.errors import FileError, InputError
from railrisk_xl.exchange.openpsa import LONG_RUN, OURS
from railrisk_xl.exchange.openpsa.event_trees import EventTrees
from railrisk_xl.exchange.openpsa.events import Events, Record
from railrisk_xl.exchange.openpsa.expressions import Chance, Expressions, read_number
from railrisk_xl.exchange.openpsa.formulas import Formulas
from railrisk_xl.exchange.openpsa.model import Definition, Model, Node
from railrisk_xl.exchange.openpsa.names import Names, described
from railrisk_xl.functions.event_trees import ETA_SEQUENCES
from railrisk_xl.workbooks.trees.content import TreeContent, Value

USUAL_TIME = 8760.0
_EVENT_COLUMNS = (
    *("Event", "Description", "Kind", "Probability", "Rate", "MTTR", "Test interval", "CCF group", "Beta"),
    *("Frequency", "First test", "CCF model", "CCF factors", "Error factor", "Shared"),
)
_SEQUENCE_COLUMNS = ("Sequence", "Initiator", "Path", "Consequence", "Fatalities", "Description")
_ALWAYS = {"Event", "Probability", "Sequence", "Initiator", "Path", "Consequence"}


@dataclass(frozen=True)
class Imported:
    """`notes` say what the tables hold differently from the files, and `steps` what the user must still do."""

    content: TreeContent
    notes: list[str]
    steps: list[str]


def read_openpsa(
    files: Mapping[str, bytes], time: float | None = None, top: str | None = None, one_top: bool = True
) -> Imported:
    """One model, from its files by name. Raises FileError.

    With a `top`, event trees are left out. A model that has none, and is no exported safety case, must have
    `one_top`.
    """
    name = next(iter(files))
    try:
        return _Reader(Model(files), name).read(time, top, one_top)
    except RecursionError:
        raise FileError(f"{name}: the parameters or event trees are nested too deeply to be read.") from None


class _Reader:
    def __init__(self, model: Model, name: str) -> None:
        self.model, self.name, self.names = model, name, Names(model)
        expressions = Expressions(model)
        self.formulas, self.events = Formulas(model, self.names), Events(expressions, self.names)
        self.trees = EventTrees(model, self.names, expressions, self.formulas, self.events)

    def read(self, time: float | None, top: str | None, one_top: bool) -> Imported:
        names, formulas, events = self.names, self.formulas, self.events
        for gate in (d for d in names if d.kind == "gate"):
            formulas.add(names[gate], gate.node, gate.scope, described(gate.node))
        used = {name for row in formulas.gates for name in row.inputs}
        leaves = [d for d in names if d.kind != "gate" and (names[d] in used or not _spare(d))]
        chances = {d: events.chance(d) for d in leaves if d.kind == "basic-event"}
        time = self._mission(chances.values(), time)
        for leaf in leaves:
            events.add(leaf, chances.get(leaf), time)
        if top:
            for tree in self.model.named["event-tree"]:
                names.say("Event trees left out, since --top asks for a fault tree alone", tree)
        else:
            self.trees.read()
        if not (formulas.gates or self.trees.rows):
            raise FileError(
                f"{self.name}: expected a fault tree, or an event tree with an initiating event; found no "
                "<define-gate> and no sequence that can be reached."
            )
        for state, name in formulas.constants.items():
            events.rows.append(({"Event": name, "Probability": state}, self.model.roots[0]))
            names.say("Constants became house events", name)
        events.link()
        gates: list[list[Value]] = [["Gate", "Type", "Inputs", "Description"]]
        gates += ([row.name, row.kind, ", ".join(row.inputs), row.description] for row in formulas.gates)
        table = _table(_EVENT_COLUMNS, [row for row, _ in events.rows])
        sequences = _table(_SEQUENCE_COLUMNS, [row for row, _ in self.trees.rows]) if self.trees.rows else []
        root = self.model.roots[0]
        hours = read_number(root.ours("hours"), root, "hours") if root.ours("hours") and not top else None
        top = self._checked(gates, time, top, one_top and not (sequences or hours))
        content = TreeContent(self._title(), gates, table, time, top, sequences, hours)
        return Imported(content, names.notes(), _misfit(content) + self._steps())

    def _mission(self, chances: Iterable[Chance], given: float | None) -> float | None:
        """The file's own times give way to the mission time only where they equal it."""
        times = Counter(chance.time for chance in chances if chance.rated)
        if times and None not in times:
            own = times.most_common(1)[0][0]
            if given not in (None, own):
                raise FileError(
                    f"{self.name}: the file fixes its own time, at {own:g}. Leave out --time, then change the "
                    "mission time in the workbook."
                )
            return own
        if given is not None:
            return given
        if root := next((root for root in self.model.roots if root.ours("time")), None):
            return None if root.ours("time") == LONG_RUN else read_number(root.ours("time"), root, "time")
        if times:
            self.names.say("The file gives no mission time, and nor does --time. Assumed", "8,760 hours")
        return USUAL_TIME if times else None

    def _checked(
        self, gates: list[list[Value]], time: float | None, top: str | None, one_top: bool
    ) -> str | None:
        """The top's name, once the functions' own parser has accepted the tables.

        What the user must still type has a stand-in here.
        """
        by_id = {d.name: name for d, name in self.names.items() if d.kind == "gate"}
        top = by_id.get(top, top) if top else by_id.get(self.model.roots[0].ours("top"))
        rows = [row | {"Probability": True} if _is_blank(node) else row for row, node in self.events.rows]
        events = to_grid("events", _table(_EVENT_COLUMNS, rows))
        try:
            to_grid("time", time).single(DURATION.number, None)
            structure = read_rated_tree(to_grid("gates", gates), events, needs_gates=False).structure
            advice = "Choose one with --top of railrisk import"
            return str(structure.names[structure.top(to_grid("top", top), advice)]) if one_top else top
        except InputError as error:
            places = {
                "gates": [row.node for row in self.formulas.gates],
                "events": [node for _, node in self.events.rows],
            }
            nodes = places.get(error.argument or "", [])
            place = nodes[error.row - 1].place if error.row and error.row <= len(nodes) else self.name
            label = f"--{error.argument}" if error.argument in ("top", "time") else error.label
            raise FileError(f"{place}{f' ({label})' if label else ''}: {error.problem}") from None

    def _steps(self) -> list[str]:
        steps = []
        if starts := [str(row["Event"]) for row, node in self.events.rows if _is_blank(node)]:
            steps.append(
                "On Events, type the Frequency of each initiator, such as 2/yr. The file gives none for: "
                f"{listing(starts)}."
            )
        if open_ends := [str(row["Sequence"]) for row, _ in self.trees.rows if row["Consequence"] is None]:
            steps.append(
                "On Sequences, type each Consequence in equivalent fatalities, or 0 for no harm. The file gives "
                f"none for: {listing(open_ends)}."
            )
        return steps

    def _title(self) -> str:
        """Also reports what has no place in the tables."""
        root, named = self.model.roots[0], self.model.named
        trees = [node for node in self.model.containers if node.tag == "define-fault-tree"]
        titled = [root, *trees[:1]] if len(trees) == 1 and not self.trees.rows else [root]
        title = next(filter(None, [*(n.label for n in titled), *(n.values.get("name") for n in titled)]), "")
        parameters = [d for d in self.model.definitions if d.kind == "parameter"]
        for parameter in parameters:
            self.names.say("Parameters were replaced by their values", parameter.name)
        kept = {node for _, node in (*self.events.rows, *self.trees.rows)} - {root} | self.trees.quoted
        parts = [
            node for kind in named.values() for node in kind.values() if self.trees.rows and node not in kept
        ]
        for node in (*self.model.roots, *self.model.containers, *(d.node for d in parameters), *parts):
            if node.label not in ("", title) or any(not key.startswith(OURS) for key in node.extras):
                self.names.say("Labels and attributes not kept, of", node.values.get("name", node.tag))
        return title or PurePath(self.name).stem


def _misfit(tree: TreeContent) -> list[str]:
    """Other tools allow paths that overlap or leave a case out. The user can mend them in the workbook."""
    try:
        if tree.sequences:
            ETA_SEQUENCES(tree.sequences, tree.gates, tree.events, tree.time)
    except InputError as error:
        return [
            f"The event trees give no result until this is mended. {error.label or 'Problem'}: {error.problem}"
        ]
    return []


def _table(columns: Sequence[str], rows: Sequence[Record]) -> list[list[Value]]:
    """With the columns that are always there, and those that hold something."""
    filled = _ALWAYS | {column for row in rows for column, value in row.items() if value is not None}
    headings = [column for column in columns if column in filled]
    return [[*headings], *([row.get(column) for column in headings] for row in rows)]


def _is_blank(event: Node) -> bool:
    return event.tag == "define-initiating-event"


def _spare(definition: Definition) -> bool:
    """A member that an export added to a CCF group, in place of a house event."""
    return definition.group is not None and definition.name in definition.group.node.ours("spare").split()
