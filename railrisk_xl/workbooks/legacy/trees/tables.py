"""The Gates and Events sheets, where a tree is typed."""

from __future__ import annotations

from collections.abc import Sequence

from railrisk_xl.cells.values import key_of
from railrisk_xl.errors import InputError
from railrisk_xl.workbooks.legacy.book import Book
from railrisk_xl.workbooks.legacy.checks import Check
from railrisk_xl.workbooks.legacy.kept import fit_rows, width_for
from railrisk_xl.workbooks.legacy.table import Column, Table
from railrisk_xl.workbooks.legacy.trees.content import Value
from railrisk_xl.workbooks.legacy.trees.lists import list_sheet, stray_message, strays

Rows = list[list[Value]]

GATE_HEADINGS = ("Gate", "Type", "Inputs", "Description")
EVENT_HEADINGS = (
    *("Event", "Description", "Probability", "Spread", "Rate", "MTTR"),
    *("Test interval", "CCF group", "Beta", "Kind"),
)
GATES_NOTE = (
    "One row a gate. Type is AND, OR, voting such as 2oo3, NOT, XOR, NAND, NOR or INHIBIT. Inputs are the "
    "names of gates and events, separated by commas."
)
EVENTS_NOTE = (
    "One row an event. Give a Probability (0.01; a range, 0.01 to 0.03; a triangle, 0.01; 0.02; 0.05; or TRUE "
    "or FALSE), or a Rate with at most one of MTTR and Test interval. Rates and times share one unit. A Spread "
    "such as 12% widens the value. Like events with one CCF group and a Beta have a common cause."
)
BANNER = 'IF(ProblemCount>0,FirstProblem&" ","")'
_WIDTHS = {"Gate": 16, "Event": 16, "Inputs": 44, "Description": 60, "Probability": 22}
_CHOICES = {"Type": "AND,OR,2oo3,NOT,XOR,NAND,NOR,INHIBIT", "Kind": "basic,undeveloped"}
_LONGEST_TEXT = 32_767


def arranged(rows: Sequence[Sequence[Value]], headings: Sequence[str]) -> Rows:
    """A headed table as the sheet will hold it: under `headings`, and then any others that it has."""
    header, *lines = rows or [()]
    own = {key_of(str(heading)): at for at, heading in enumerate(header)}
    if len(own) < len(header) or any(len(line) > len(header) for line in lines):
        raise InputError(f"expected one distinct heading for each column, found {list(header)}.")
    known = set(map(key_of, headings))
    labels = [*headings, *(str(header[at]) for key, at in own.items() if key not in known)]
    places = [own.get(key_of(label), len(header)) for label in labels]
    filled = ([_stored(line[at], line[0]) if at < len(line) else None for at in places] for line in lines)
    return [list(labels), *filled]


def _stored(value: Value, row: Value) -> Value:
    if isinstance(value, str) and len(value) > _LONGEST_TEXT:
        raise InputError(
            f'"{row}": expected at most {_LONGEST_TEXT:,} characters, which is all that a cell holds; found '
            f"{len(value):,}. Split a gate of so many inputs into several."
        )
    # The file keeps 16 digits, and the picture's fingerprint must be that of the file.
    return float(f"{value:.16G}") if isinstance(value, float) else value


def write_table(book: Book, kind: str, note: str, rows: Rows, room: int, fitted: bool = False) -> Check:
    """`kind` is Gate or Event. Defines `<kind>s`, `<kind>Name` and `<kind>Description`.

    Where it is `fitted`, further columns and the rows grow to show their text.
    """
    names = {heading: f"{kind}{heading}" for heading in ("Description", "Type", "Inputs", "Probability")}
    names[kind] = f"{kind}Name"
    columns = [
        Column(
            heading,
            "input" if heading in _WIDTHS else "input value",
            _WIDTHS.get(heading, 13)
            if heading in EVENT_HEADINGS + GATE_HEADINGS or not fitted
            else width_for([row[at] for row in rows], 13),
            [row[at] for row in rows[1:]],
            name=names.get(heading, ""),
            choices=_CHOICES.get(heading, ""),
        )
        for at, heading in enumerate(map(str, rows[0]))
    ]
    table = list_sheet(book, f"{kind}s", note, room, columns, len(rows) - 1, BANNER)
    book.name(f"{kind}s", table.area)
    if fitted:
        fit_rows(table, columns)
    return watch(table, kind, [column.key for column in columns])


def watch(table: Table, prefix: str, keys: Sequence[str], last: str = "") -> Check:
    """Counts what the functions would pass over: cells outside the table, and rows with no name."""
    book, name = table.sheet.book, table.cells(keys[0])
    typed = f'ROW({name})*(TRIM({name})="")*(TRIM({table.cells(keys[1], keys[-1])})<>"")'
    book.working(f"{prefix}Strays", f"{table.sheet.name}: cells outside the table", strays(table, last))
    book.working(f"{prefix}Nameless", f"{table.sheet.name}: the last row with no name", f"MAX({typed})")
    nameless = f'"row "&{prefix}Nameless&" has no {keys[0]}. Name it, or clear it."'
    return Check(
        table.sheet.name,
        f"({prefix}Strays>0)+({prefix}Nameless>0)",
        f"IF({prefix}Strays>0,{stray_message(table.sheet)},{nameless})",
    )
