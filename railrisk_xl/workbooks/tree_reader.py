"""Reading the fault tree of a workbook: a template's, or one that the user laid out."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import PurePath
from typing import NamedTuple

from railrisk_xl.cells.faulttree.events import DURATION
from railrisk_xl.cells.grid import to_grid
from railrisk_xl.cells.values import Cell, is_blank, key_of, listing, read_name, text_of
from railrisk_xl.errors import FileError, InputError
from railrisk_xl.functions.catalogue import CATALOGUE
from railrisk_xl.hosts.embedded.builtin import Builtins
from railrisk_xl.hosts.embedded.calls import Calls
from railrisk_xl.hosts.embedded.schedule import calculate
from railrisk_xl.hosts.embedded.steps import Mode, Scope
from railrisk_xl.workbooks.reading import find_settings
from railrisk_xl.workbooks.registry import template_for
from railrisk_xl.xlsx import syntax
from railrisk_xl.xlsx.address import Area
from railrisk_xl.xlsx.reader import read_book
from railrisk_xl.xlsx.values import Areas, Incalculable, Operand, to_cell

_NAMES = {"gates": "Gates", "events": "Events", "time": "MissionTime", "top": "TopGate", "cpts": "Cpts"}
_NAMES |= {"sequences": "Sequences", "hours": "ServiceHours"}
_FORMS = (["probability"], ["rate"], ["frequency"], ["low", "mode", "high"], "abcd")
_HEADINGS = {
    "gates": [{"gate", "type", "inputs"}],
    "events": [{"event", *form} for form in _FORMS],
    "cpts": [{"gate", "given", "p(true)"}],
    "sequences": [{"sequence", "initiator", "path"}],
}
_NOUNS = {"time": "mission time", "cpts": "range of probability tables"}


@dataclass(frozen=True)
class FoundTree:
    """The arguments of the fault tree functions. Tables start with their headings, and may hold blank rows.

    They are not yet checked: `explain` gives the cell that an error of the functions is about.
    `warning` quotes a template's own check, which can know of a row that never reached these tables.
    """

    gates: list[list[Cell]]
    events: list[list[Cell]]
    time: float | None = None
    top: str | None = None
    cpts: list[list[Cell]] | None = None
    title: str = ""
    name: str = "workbook"
    places: Mapping[str, Area] = field(default_factory=dict)
    warning: str = ""
    sequences: list[list[Cell]] | None = None
    hours: list[list[Cell]] | None = None

    def explain(self, error: InputError) -> FileError:
        return FileError(f"{explained(error, self.name, self.places)} {self.warning}".strip())


class _Found(NamedTuple):
    rows: list[list[Cell]]
    area: Area | None
    where: str


def find_tree(content: bytes, name: str) -> FoundTree:
    """The tree, from fresh results. Raises FileError, which starts with `name`.

    A template has the names Gates and Events, and its settings are read by their labels, as its functions read
    them. Elsewhere the formulas' arguments count first, then the names Gates, Events, MissionTime and TopGate, then
    the tables' headings. Only a name chooses between two.
    """
    return tree_of(Search(content, name))


def tree_of(search: "Search") -> FoundTree:
    name = search.name
    found: dict[str, _Found] = {}
    try:
        named = {key: one for key, label in _NAMES.items() if (one := search.named(label))}
        calls = [] if named.keys() >= {"gates", "events", "time", "top"} else list(search.calls())
        for argument in _NAMES:
            options = _distinct([call[argument] for call in calls if argument in call])
            if argument in named and len(options) != 1:
                options = [named[argument]]
            elif argument in _HEADINGS and not options and not (argument == "cpts" and (calls or named)):
                options = _distinct(list(search.headed(_HEADINGS[argument])))
            if len(options) == 1:
                found[argument] = options[0]
            elif argument in ("gates", "events") or (options and _matters(argument, found)):
                raise FileError(f"{name}: {_undecided(argument, options)}")
            if argument in ("gates", "events"):
                calls = [c for c in calls if c.get(argument, found[argument]).rows == found[argument].rows]
    except Incalculable as error:
        raise FileError(f"{name}: {error.fault.origin or 'the tree'}: {error}") from None
    # Formulas that ask for different gates name no top, and nor does one beside a formula that names none.
    if "top" not in named and any("whole" in call for call in calls):
        found.pop("top", None)
    places = {argument: one.area for argument, one in found.items() if one.area}
    rows = {argument: one.rows for argument, one in found.items()}
    try:
        time = to_grid("time", rows.get("time")).single(DURATION.number, None)
        top = to_grid("top", rows.get("top")).single(read_name, None)
    except InputError as error:
        raise explained(error, name, places) from None
    cpts = rows["cpts"] if len(rows.get("cpts", ())) > 1 else None
    sequences = rows["sequences"] if len(rows.get("sequences", ())) > 1 else None
    title = search.words("TreeName") or search.words("Scope") or PurePath(name).stem
    tables = rows["gates"], rows["events"]
    return FoundTree(
        *tables, time, top, cpts, title, name, places, search.warning, sequences, rows.get("hours")
    )


def _matters(argument: str, found: Mapping[str, _Found]) -> bool:
    if argument == "time":
        return any("rate" in map(key_of, row) for row in found["events"].rows)
    return argument not in ("top", "hours")


def _distinct(options: list[_Found]) -> list[_Found]:
    kept: dict[str, _Found] = {}
    for option in options:
        kept.setdefault(repr(option.rows), option)
    return list(kept.values())


def _undecided(argument: str, options: list[_Found]) -> str:
    noun = _NOUNS.get(argument, f"table of {argument}")
    if not options:
        headings = "Gate, Type and Inputs" if argument == "gates" else "Event and Probability (or Rate)"
        return f"expected a fault tree, found no {noun}, with the headings {headings}."
    return (
        f"expected one {noun}, found {len(options)}: {listing(option.where for option in options)}. "
        f"Give the one that you mean the name {_NAMES[argument]} (Formulas, Define Name)."
    )


def explained(error: InputError, name: str, places: Mapping[str, Area]) -> FileError:
    area = places.get(error.argument or "")
    if area is None:
        return FileError(f"{name}: {error}")
    if error.row is not None:
        area = area.cell(error.row, error.column or 0)
    return FileError(f"{name}: {area}{f' ({error.label})' if error.label else ''}: {error.problem}")


class Search:
    """A workbook with fresh results, in which tables are sought. Raises FileError, which starts with `name`."""

    def __init__(self, content: bytes, name: str) -> None:
        self.name, self._book = name, read_book(content, name)
        if self._book.precision_as_displayed:
            raise FileError(f'{name}: turn off "Set precision as displayed" in Excel\'s advanced options.')
        self._store = store = calculate(self._book).store
        self._builtins, self._calls = Builtins(store), Calls(store)
        self.template = template = template_for(store.book)
        self._settings = find_settings(template, store.book) if template else {}

    @property
    def warning(self) -> str:
        """What a template's own check says, if it finds a problem."""
        problem = self.words("FirstProblem")
        return problem and f"The workbook's own check finds a problem. {problem}"

    def named(self, name: str) -> _Found | None:
        if name in self._settings:
            return self._read(self._settings[name], name)
        if ("", name.lower()) not in self._book.names or not self._book.sheets:
            return None
        scope = self._scope(Area(next(iter(self._book.sheets)), 1, 1, 1, 1))
        return self._read(scope.operand(syntax.Name("[0]", name)), name)

    def words(self, name: str) -> str:
        try:
            found = self.named(name)
        except Incalculable:
            return ""
        return text_of(found.rows[0][0]) if found and isinstance(found.rows[0][0], str) else ""

    def calls(self) -> Iterator[dict[str, _Found]]:
        """The arguments of each fault tree formula. The key `whole` marks one that leaves `top` out."""
        for formula in self._store.formulas:
            if any(prefix in formula.text.upper() for prefix in ("FTA_", "ETA_", "BN_")):
                scope = self._scope(formula.area, formula.shift)
                yield from self._within(syntax.parse(formula.text), scope)

    def headed(self, forms: list[set[str]]) -> Iterator[_Found]:
        """A table runs sideways to a blank heading, and down past blank rows to the next table's headings."""
        anchor = next(key for key in ("event", "gate", "sequence") if key in forms[0])
        for sheet, columns in self._store.columns.items():
            for column, cells in columns.items():
                for row, cell in cells.items():
                    if isinstance(cell, str) and key_of(cell) == anchor:
                        header = self._header(Area(sheet, row, column, row, column))
                        if any(map(self._keys(header).issuperset, forms)):
                            yield self._read(self._below(header), "")

    def _within(self, node: syntax.Node, scope: Scope) -> Iterator[dict[str, _Found]]:
        if not isinstance(node, syntax.Call):
            return
        names = [a.name for a in CATALOGUE[node.name].arguments] if node.name in CATALOGUE else []
        if "gates" in names:
            where = f"the formula in {scope.here.cell()}"
            given = zip(names, node.arguments, strict=False)
            read = {key: self._read(scope.operand(value), where) for key, value in given if key in _NAMES}
            call = {key: one for key, one in read.items() if not to_grid(key, one.rows).omitted}
            yield call | ({"whole": read["gates"]} if read and "top" in names and "top" not in call else {})
        for index, argument in enumerate(node.arguments):
            yield from self._within(argument, scope)
            bound = node.arguments[index - 1]
            if node.name == "LET" and index % 2 and isinstance(bound, syntax.Name):
                scope = scope.binding(bound.name, scope.operand(argument))

    def _header(self, area: Area) -> Area:
        for step in (-1, 1):
            cell = area.cell()
            while self._keys(cell := cell.cell(0, step)):
                area = area.hull(cell)
        return area

    def _below(self, header: Area) -> Area:
        for table in self._book.tables.values():
            if table.area.overlap(header):
                return table.area._replace(bottom=table.area.bottom - table.totals_rows)
        last = header.top
        for row in range(header.top + 1, self._store.last_filled_row(header) + 1):
            keys = self._keys(header._replace(top=row, bottom=row))
            if row > last + 1 and len(keys) == 1:
                continue  # a note or a title
            if any(form <= keys for forms in _HEADINGS.values() for form in forms):
                break
            if keys:
                last = row
        return header._replace(bottom=last)

    def _keys(self, area: Area) -> set[str]:
        return {key_of(str(cell)) for cell in self._store.peek_array(area).cells if cell not in (None, "")}

    def _scope(self, here: Area, shift: tuple[int, int] = (0, 0)) -> Scope:
        return Scope(self._store, self._builtins, self._calls, here, Mode.ARRAY, shift)

    def _read(self, operand: Operand, where: str) -> _Found:
        area = operand if isinstance(operand, Area) else None
        if isinstance(operand, Areas):
            raise Incalculable(f"expected one block of cells for {where}, found several.")
        array = self._builtins.array(operand)
        rows = [[to_cell(cell, self._book.date1904) for cell in row] for row in array.rows]
        while len(rows) > 1 and all(map(is_blank, rows[-1])):
            rows.pop()
        return _Found(rows, area, str(area or where))
