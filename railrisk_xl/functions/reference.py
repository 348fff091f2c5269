"""The function reference, generated from the catalogue.

python -m railrisk_xl.functions.reference docs/functions.md
"""

import itertools
import sys
from pathlib import Path
from typing import Any

from railrisk_xl.cells.values import text_of
from railrisk_xl.files import write_atomically
from railrisk_xl.functions import CATALOGUE
from railrisk_xl.functions.catalogue import WorksheetFunction

_OPENING = """\
<!-- Generated from the catalogue: python -m railrisk_xl.functions.reference docs/functions.md -->
# Function reference

`[x]` is optional. A function marked ↓ takes columns and gives one result a row.
[Typing values](values.md) says what a cell may hold, and how tables and errors work. "The paper" is the one
that a family of functions follows: the README lists their pages.
"""


def markdown() -> str:
    lines = [_OPENING]
    families = [
        (name, list(group)) for name, group in itertools.groupby(CATALOGUE.values(), lambda f: f.category)
    ]
    for name, entries in families:
        lines.append(f"- {name}: " + ", ".join(f"[{entry.name}](#{entry.name.lower()})" for entry in entries))
    for name, entries in families:
        lines += ["", f"## {name}"]
        for entry in entries:
            lines += _section(entry)
    return "\n".join(lines) + "\n"


def _section(entry: WorksheetFunction) -> list[str]:
    lines = ["", f"### {entry.name}", "", f"`={entry.syntax}`{' ↓' * entry.row_wise}", "", entry.summary]
    if entry.arguments:
        lines += ["", *_table([["Argument", "Meaning"], *([f"`{a.name}`", a.help] for a in entry.arguments)])]
    if entry.details:
        lines += ["", entry.details]
    written = []
    for argument, value in itertools.zip_longest(entry.arguments, entry.example.arguments):
        if argument and argument.table and isinstance(value, list):
            lines += ["", f"With this table named `{argument.name}_table`:", "", *_table(value)]
            written.append(f"{argument.name}_table")
        else:
            written.append(literal(value))
    call, result = f"`={entry.name}({', '.join(written).rstrip(', ')})` gives", entry.example.result
    if isinstance(result, list) and len(result) > 1 and not entry.row_wise:
        return [*lines, "", f"{call}:", "", *_table(result)]
    return [*lines, "", f"{call} `{literal(result)}`."]


def literal(value: Any) -> str:
    """A value as it is typed in a formula."""
    if isinstance(value, list):
        return "{" + "; ".join(", ".join(map(literal, row)) for row in value) + "}"
    return '"' + value.replace('"', '""') + '"' if isinstance(value, str) else text_of(value)


def _table(rows: list[list[Any]]) -> list[str]:
    header, *body = ("| " + " | ".join(map(text_of, row)) + " |" for row in rows)
    return [header, "|" + "---|" * len(rows[0]), *body]


if __name__ == "__main__":
    write_atomically(Path(sys.argv[1]), markdown().encode())
