"""The Experts sheet of a decision, and the columns that hold each expert's answers."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from railrisk_xl.workbooks.legacy.book import Book
from railrisk_xl.workbooks.legacy.checks import Check
from railrisk_xl.workbooks.legacy.entries import Entries
from railrisk_xl.workbooks.legacy.experts import read_experts
from railrisk_xl.workbooks.legacy.sheet import Value
from railrisk_xl.workbooks.legacy.site.experts import weigh_answers
from railrisk_xl.workbooks.legacy.site.spec import Room, Site
from railrisk_xl.workbooks.legacy.table import Column, Table

Rows = Sequence[Sequence[Value]]


def codes(experts: int) -> list[str]:
    return [f"E{number}" for number in range(1, experts + 1)]


def part(rows: Rows, index: int) -> list[Value]:
    """One column of some rows, which may be ragged."""
    return [row[index] if index < len(row) else None for row in rows]


def arrays(table: Table, key: str, formula: str, every: int = 1) -> None:
    """An array formula in the column `key` for each run of `every` rows."""
    area = table.cells(key)
    for row in range(area.top, area.bottom + 1, every):
        table.sheet.array(
            replace(area, top=row, bottom=row + every - 1), table.resolve(formula, row), "working"
        )


def print_table(table: Table) -> None:
    """Print down to the table's last row, without the watched rows below it."""
    table.sheet.worksheet.print_area(0, 0, table.area.bottom, table.area.right)


def write_panel(book: Book, experts: int, members: Rows = (), note: str = "") -> Check:
    """The sheet Experts. `members` are the role and the weight of E1, E2 and so on."""
    sheet = book.sheet("Experts", "Experts")
    sheet.note(
        1,
        "To add an expert, type a weight beside a free code, then their answers in the columns headed by "
        "that code. Weights need not add up to 1. Where an expert leaves a pair empty, the others share "
        f"that weight. {note}",
        4,
        lines=3,
    )
    entries, inputs = Entries("Expert", experts), "Expert:Weight"
    columns = [
        Column("Expert", "input", 12, codes(experts), name="ExpertCode"),
        Column("Name or role", "input", 48, part(members, 0)),
        Column("Weight", "input weight", 10, part(members, 1), name="ExpertWeight"),
        entries.problem_column(inputs, width=56),
    ]
    table = Table(sheet, 3, experts, columns)
    print_table(table)
    book.name("Experts", table.headed("Expert", "Weight"))
    read_experts(book, entries)
    return entries.watch(table, inputs)


def answers(experts: int, name: str, choices: str, width: float, rows: Rows = ()) -> Column:
    """The block `Answers`: a column of text for each expert."""
    return Column(
        "Answers",
        "input value",
        width,
        rows,
        parts=codes(experts),
        name=name,
        choices=choices,
        heading_look="input heading",
    )


def weigh_columns(table: Table, experts: int, prefix: str) -> Check:
    """Finds each column's weight by its heading, as a site's workbook does. It reads only the panel's size."""
    return weigh_answers(table, Site("", "", "", Room(2, 2, experts, 0), "", False), prefix)
