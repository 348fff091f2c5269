"""The Register sheet: one row a hazard, with its results beside it."""

from __future__ import annotations

from railrisk_xl.workbooks.legacy.book import Book
from railrisk_xl.workbooks.legacy.checks import Check
from railrisk_xl.workbooks.legacy.entries import Entries
from railrisk_xl.workbooks.legacy.kept import fit_rows, kept_columns, width_for
from railrisk_xl.workbooks.legacy.site.common import PRINTED_ROWS, banner, colour_categories
from railrisk_xl.workbooks.legacy.site.scoring import score_hazards
from railrisk_xl.workbooks.legacy.site.spec import INPUTS, Site, field
from railrisk_xl.workbooks.legacy.table import Column, Table

_RESULTS = (
    ("Score", "score", 9),
    ("Category", "category", 12),
    ("Belief", "percent", 9),
    ("Contribution", "percent", 12.5),
)
_HINTS = {"FF": "Frequency", "CS": "Severity", "CP": "Probability"}
_WIDTHS = {"FF": 14, "CS": 14, "CP": 19}
_TOP = 5


def write_register(book: Book, site: Site) -> Check:
    # The ID column is repeated on every printed page, so the words above the table start beside it.
    sheet = book.sheet("Register", "Hazard register", margin=1)
    entries, rows = Entries("Hazard", site.room.hazards), site.hazards
    inputs = ["ID:CP"]
    columns = [
        Column("ID", "input", width_for(field(rows, "ID"), 9, 20), field(rows, "ID"), name="HazardID"),
        Column("Hazard", "input", 42, field(rows, "Name"), name="HazardName"),
        Column(
            "Group",
            "input",
            width_for(field(rows, "Parent"), 13, 26),
            field(rows, "Parent"),
            name="HazardGroup",
            choices="=GroupID",
        ),
        *(
            Column(
                key,
                "input value",
                _WIDTHS[key],
                field(rows, key),
                name=f"Hazard{key}",
                choices=f"=Terms{key}",
            )
            for key in INPUTS
        ),
        *(
            Column(key, look, width, formula=entries.beside(f"CalcHazard{key}"))
            for key, look, width in _RESULTS
        ),
        entries.problem_column(*inputs, width=60),
        *(_management(entries, site) if site.full_log else ()),
        *kept_columns(site.kept),
    ]
    table = Table(sheet, _TOP, entries.rows, columns, "Hazards")
    table.freeze(2)
    if site.kept:
        fit_rows(table, columns)
    colour_categories(sheet, table.cells("Category"))
    span = table.cells("Problem").right + 1
    opinions = " Leave one empty to take it from that sheet of opinions." if site.full_log else ""
    sheet.note(
        1,
        "One row a hazard. FF, CS and CP each take a term from the list, a number, a range (0.02 to 0.05) "
        f"or a triangle (0.02; 0.05; 0.1).{opinions}",
        span,
    )
    sheet.formula(2, sheet.margin, '"Rules: "&RuleSource', "note", span - sheet.margin)
    score_hazards(book, site, entries)
    printed = max(PRINTED_ROWS, len(rows)), "Residual category" if site.full_log else ""
    banner(sheet, 3, span, entries.limit_printing(table, "CalcHazardUsed", *printed))

    sheet.height(_TOP - 1, 2)
    for key, hint in _HINTS.items():
        sheet.formula(_TOP - 1, table.cells(key).left, f'"{hint}, "&Unit{key}', "hint", align="center")
    sheet.put(_TOP - 1, table.cells("Contribution").left, "Share within its group", "hint", align="center")
    if site.full_log:
        colour_categories(sheet, table.cells("Residual category"))
        hint = "After the controls. An empty cell keeps the present value. Not part of the site's score."
        sheet.put(_TOP - 1, table.cells("Residual FF").left, hint, "hint", 5, align="center")
        sheet.worksheet.fit_to_pages(2, 0)
        sheet.worksheet.repeat_columns(0)
        sheet.worksheet.set_v_pagebreaks([span])
        sheet.worksheet.print_across()
    return entries.watch(table, *inputs)


def _management(entries: Entries, site: Site) -> list[Column]:
    rows = site.hazards
    return [
        Column("Owner", "input", 18, field(rows, "Owner")),
        Column("Controls", "input", 44, field(rows, "Controls")),
        Column("Evidence", "input", 32, field(rows, "Evidence")),
        Column("Status", "input", 13, field(rows, "Status"), choices="Open,In progress,Controlled,Closed"),
        *(
            Column(
                f"Residual {key}",
                "input value",
                _WIDTHS[key],
                field(rows, f"Residual {key}"),
                name=f"Residual{key}",
                choices=f"=Terms{key}",
            )
            for key in INPUTS
        ),
        Column("Residual score", "score", 14, formula=entries.beside("CalcResidualScore")),
        Column("Residual category", "category", 17, formula=entries.beside("CalcResidualCategory")),
    ]
