"""Gates and events into a part of the kind "tree"."""

from __future__ import annotations

import re

from railrisk_xl.cells.faulttree.events import TIME, house_state, read_events
from railrisk_xl.cells.faulttree.gates import read_gates
from railrisk_xl.cells.grid import to_grid
from railrisk_xl.cells.values import Cell, key_of
from railrisk_xl.errors import InputError
from railrisk_xl.intake.amounts import Amounts, corners
from railrisk_xl.intake.decimal_mark import DecimalMark
from railrisk_xl.intake.imported import Faults, Imported, ImportedList, fault, guarded, room
from railrisk_xl.intake.questions import Question, Unsettled, WrongSetting, choice
from railrisk_xl.intake.source_table import SourceTable, as_name
from railrisk_xl.intake.tree_tables import NUMBERED_INPUT, VALUES
from railrisk_xl.intake.units import SHARE, hours, plain
from railrisk_xl.workbooks.inputs import Inputs
from railrisk_xl.workbooks.template import Template

_TYPES = {"und": "AND", "et": "AND", "oder": "OR", "ou": "OR", "nicht": "NOT", "non": "NOT"}
_TRUTHS = {"wahr": "TRUE", "vrai": "TRUE", "falsch": "FALSE", "faux": "FALSE"}
_TIMED = ("Rate", "MTTR", "Test interval")
_WEIGHTY = re.compile(
    r"error factor|uncertain|repair|interval|mission|exposure|dormant|common.cause|ccf|beta|\bef\b|\bmu\b|"
    r"reparat|pruf|model"
)


def import_tree(template: Template, gates: SourceTable, events: SourceTable) -> Imported:
    logic = {
        "Gate": gates.names("Gate"),
        "Type": list(map(_gate_type, gates.names("Type"))),
        "Inputs": _inputs(gates),
        "Description": gates.texts("Description"),
    }
    data, timed = _event_columns(events)
    time = _mission_time(events, data, timed)
    if questions := gates.questions + events.questions:
        raise Unsettled(events.page.title, *questions)
    known = {key_of(name) for name in (*logic["Gate"], *data["Event"])}
    lists = [ImportedList(template, gates, logic), ImportedList(template, events, data)]
    for one in lists:
        one.faults = _faults(one.columns, known)
    for label in lists[1].kept:
        if _WEIGHTY.search(plain(label)) and not label.endswith("(as given)"):
            events.notes.append(f'Caution: "{label}" is kept, but plays no part in the result.')
    sizes = {"events": room(len(events.rows), 100), "gates": room(len(gates.rows), 60)}
    return Imported(lists, Inputs(settings={"MissionTime": time}, room=sizes))


def _gate_type(name: Cell) -> Cell:
    if not isinstance(name, str):
        return name
    word = re.sub(r"[ -]?(gate|gatter)$|^porte ", "", plain(name))
    word = re.sub(r"(?<=\d) ?(aus|von|v|sur|parmi) ?(?=\d)", "oo", word)
    return _TYPES.get(word) or (name if word == plain(name) else word.upper().replace("OO", "oo"))


def _inputs(table: SourceTable) -> list[Cell]:
    """Inputs may run on into further columns, numbered or with no heading."""
    columns = [table.columns["Inputs"]]
    for at in table.filled:
        own = table.header.headings.get(at)
        runs_on = own is None and at == columns[-1] + 1
        if at not in columns and (runs_on or (own and NUMBERED_INPUT.fullmatch(plain(own.text)))):
            columns.append(at)
    table.filled = [at for at in table.filled if at not in columns[1:]]
    if len(columns) > 1:
        table.readings["Inputs"] = f"joined with {len(columns) - 1} more column(s)"
    joined: list[Cell] = []
    for row in zip(*(table.column(at, shared=False) for at in columns), strict=True):
        names = (name for cell in row for name in (cell.splitlines() if isinstance(cell, str) else [cell]))
        joined.append(", ".join(filter(None, map(as_name, names))) or None)
    return joined if max(columns) >= max(table.header.headings) else guarded(table, joined)


def _event_columns(table: SourceTable) -> tuple[dict[str, list[Cell]], bool]:
    """The columns by heading, and whether rates and times are now in hours."""
    for form in (("Low", "Mode", "High"), tuple("abcd")):
        if sum(role in table.columns for role in form) == 1:
            table.columns = {role: at for role, at in table.columns.items() if role not in form}
    measured = [role for role in table.columns if table.roles[role].measure]
    numbers = DecimalMark(table, measured)
    amounts = {role: Amounts(table, role, numbers) for role in measured}
    times = [found for role, found in amounts.items() if role in _TIMED]
    worded = (c for found in times for c in found.cells if c and not corners(c) and house_state(c) is None)
    timed = any(found.unit for found in times) or any(re.search(r"\d", str(cell)) for cell in worded)
    columns = {"Event": table.names("Event"), "Description": table.texts("Description")}
    columns |= {role: table.names(role) for role in ("CCF group", "Kind")}
    for role, found in amounts.items():
        values = found.values(1 if found.measure is SHARE or not timed else None, per_hour=True)
        values = [_TRUTHS.get(plain(value), value) if isinstance(value, str) else value for value in values]
        columns[role] = guarded(table, values) if role in VALUES else values
    if not timed and any(found.bare for found in times):
        table.notes.append("No heading names a unit, so rates, times and the mission time must share one.")
    return columns, timed


def _mission_time(table: SourceTable, columns: dict[str, list[Cell]], timed: bool) -> float | None:
    if text := table.settings.one("time"):
        unit = re.sub(r".*[^A-Za-z]", "", text)
        size = (hours(unit) if timed else None) if unit else 1
        if size is None:
            expected = (
                "hours, or a time such as 1-year" if timed else "a number alone, as the rates name no unit"
            )
            raise WrongSetting(f"--time {text}: expected {expected}.")
        try:
            time = TIME.number(text.removesuffix(unit).rstrip(" -") or "1") * size
        except InputError as error:
            raise WrongSetting(f"--time {text}: {error.problem}") from None
        table.notes.append(f"The mission time is {time:,.10g}{' hours' * timed}.")
        return time
    blank = [None] * len(table.rows)
    rows = zip(*(columns.get(role, blank) for role in _TIMED), strict=True)
    if any(rate is not None and test is None for rate, _, test in rows):
        unit = "hours" if timed else "the unit of the rates"
        answer = choice(f"The mission time, in {unit}", "time", "8760", example=True)
        table.questions.append(Question("Some events have a rate. Over what time do they count?", [answer]))
    return None


def _faults(columns: dict[str, list[Cell]], known: set[str]) -> Faults:
    """The functions stop at a table's first fault, so each row is given to them by itself."""
    headings = [heading for heading in columns if heading not in ("CCF group", "Beta")]
    key, faults, seen = headings[0], {}, set()
    for at, name in enumerate(columns[key]):
        grid = to_grid("", [headings, [columns[heading][at] for heading in headings]], True)
        text = fault("", read_gates if key == "Gate" else read_events, grid) if name else f"{key} is blank."
        if not text and key_of(name) in seen:
            text = f'An earlier row is named "{name}" too.'
        if not text and key == "Gate":
            structure = read_gates(grid)
            missing = [str(structure.names[leaf]) for leaf in structure.leaves if leaf not in known]
            text = f"Inputs: no gate or event is named {', '.join(missing)}." if missing else ""
        elif not text and all(columns[form][at] is None for form in VALUES if form in columns):
            text = "It has no probability and no rate."
        seen.add(key_of(name))
        if text:
            faults[at] = text
    return faults
