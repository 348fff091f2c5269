"""What the four kinds of table share on their way into a template."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field

from railrisk_xl.cells.values import describe, key_of, listing, text_of
from railrisk_xl.errors import InputError
from railrisk_xl.hosts.embedded.recalculation import Recalculation
from railrisk_xl.intake.amounts import doubted
from railrisk_xl.intake.asking import Question, choice
from railrisk_xl.intake.rows import numbers_of
from railrisk_xl.intake.table import Table
from railrisk_xl.intake.units import plain
from railrisk_xl.workbooks.legacy.sheet import Value

SOURCE_ROW = "Source row"
Faults = dict[int, str]


@dataclass
class Part:
    """One of the user's tables as its `sheet` will hold it. `faults` gives each faulty entry's problem."""

    table: Table
    sheet: str
    columns: dict[str, list[Value]]
    kept: dict[str, list[Value]]
    faults: Callable[[Recalculation], Faults]


@dataclass
class Draft:
    """`build` gives the workbook without its results. `steps` are what the user must still do in it."""

    build: Callable[[], bytes]
    parts: list[Part]
    steps: list[str] = field(default_factory=list)


def room(filled: int, spare: int) -> int:
    return filled + max(spare, filled // 10)


def kept_columns(table: Table, taken: Iterable[str]) -> dict[str, list[Value]]:
    """`taken` are the template's own headings."""
    return table.kept([*taken, SOURCE_ROW]) | {SOURCE_ROW: [float(row + 1) for row in table.rows]}


def identifiers(table: Table, letter: str, named: Sequence[Value]) -> list[Value]:
    """The user's IDs, or new ones. A row that lacks its name gets none, so that it shows as a problem."""
    if any(given := table.names("ID")):
        return given
    digits, unnamed = len(str(len(named))), not any(named)
    table.notes.append(f"There are no IDs, so the rows are numbered from {letter}{1:0{digits}}.")
    return [f"{letter}{at:0{digits}}" if name or unnamed else None for at, name in enumerate(named, 1)]


def grouping(table: Table, role: str, otherwise: str = "") -> list[Value]:
    """The group of each row: from its column, from titles across the table, or `otherwise` for all."""
    names = table.names(role)
    if not any(names) and otherwise:
        if any(table.sections.values()):
            table.notes.append(f"{role} is taken from the titles across the table.")
            return [table.sections[row] or None for row in table.rows]
        table.notes.append(f'There is no {role}, so every row is in "{otherwise}".')
        return [otherwise] * len(names)
    blanks = [row for row, name in zip(table.rows, names, strict=True) if not name]
    given = [key_of(name) for name in names if name]
    answer = table.settings.one("blanks", ("above", "empty"))
    if blanks and answer == "above":
        table.notes.append(f"{role} is taken from the row above in {numbers_of(blanks)}.")
        for at in range(1, len(names)):
            names[at] = names[at] or names[at - 1]
    elif blanks and not answer and names[0] and len(set(given)) == len(given) <= 2 * len(blanks):
        text = (
            f"{table.label(role)} is blank in {numbers_of(blanks)}, as merged cells leave it. What is meant?"
        )
        answers = [choice("The same as above", "blanks", "above"), choice("Nothing", "blanks", "empty")]
        table.questions.append(Question(text, answers))
    spellings: dict[str, Value] = {}
    names = [name and spellings.setdefault(key_of(name).rstrip("."), name) for name in names]
    alike: dict[str, list[str]] = {}
    for key, name in spellings.items():
        alike.setdefault(re.sub(r"(?<!\d)[\W_]+|[\W_]+(?!\d)", "", plain(key)), []).append(describe(name))
    if twins := [" and ".join(found) for found in alike.values() if len(found) > 1]:
        table.notes.append(f"Caution: under {table.label(role)}, these count apart: {listing(twins, 5)}.")
    return names


def guarded(table: Table, values: list[Value]) -> list[Value]:
    """A row whose cells have moved may still look sound, so its amount is marked."""
    moved = set(table.overlong())
    why = "the row has more cells than there are headings"
    return [doubted(v, why) if row in moved else v for row, v in zip(table.rows, values, strict=True)]


def fault(label: str, read: Callable[..., object], *cells: object) -> str:
    """What the functions' own reader says of a cell."""
    try:
        read(*cells)
    except InputError as error:
        return f"{label or error.label or ''}: {error.problem}".removeprefix(": ")
    return ""


def problem_column(result: Recalculation, prefix: str, table: Table) -> Faults:
    """A list's Problem column, with the rows that it names numbered as in the user's file."""
    first = int(result.named(f"{prefix}FirstRow"))

    def own(found: re.Match[str]) -> str:
        return f"The hazard in row {table.rows[int(found[1]) - first] + 1} "

    texts = (text_of(row[0]) for row in result.named(f"Calc{prefix}Problem")[: len(table.rows)])
    return {at: re.sub(r"^The hazard in row (\d+) ", own, text) for at, text in enumerate(texts) if text}
