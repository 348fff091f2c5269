"""The Experts sheet, and the columns that hold each expert's answers on other sheets.

A column finds its weight by its heading, so sorting the experts never gives one's answers to another.
"""

from __future__ import annotations

from collections.abc import Sequence

from railrisk_xl.workbooks.legacy.book import Book
from railrisk_xl.workbooks.legacy.checks import Check
from railrisk_xl.workbooks.legacy.entries import Entries
from railrisk_xl.workbooks.legacy.experts import read_experts
from railrisk_xl.workbooks.legacy.formulas import first_of, position, tidied
from railrisk_xl.workbooks.legacy.site.spec import Record, Site, field, fields
from railrisk_xl.workbooks.legacy.table import Column, Table, numbering

_ON_COMPARISONS = "Arithmetic is the paper's way. Geometric gives the same for WI as for 1/WI turned about."
_ON_OPINIONS = "Arithmetic is the paper's way. Similarity gives more say to experts who agree with the rest."


def write_experts(book: Book, site: Site) -> Check:
    sheet = book.sheet("Experts", "Experts")
    sheet.worksheet.fit_to_pages(1, 1)
    sheet.note(
        1,
        "To add an expert, type a weight beside a free code, then their answers in the columns headed by "
        "that code. Weights need not add up to 1. Where an expert leaves a cell empty, the others share "
        "that weight.",
        5,
        lines=2,
    )
    entries, inputs = Entries("Expert", site.room.experts), "Expert:Weight"
    columns = [
        Column("Expert", "input", 12, site.room.expert_codes, name="ExpertCode"),
        Column("Name or role", "input", 30),
        Column("Years of experience", "input number", 19, field(site.experts, "Years of experience")),
        Column("Weight", "input weight", 10, field(site.experts, "Weight"), name="ExpertWeight"),
        entries.problem_column(inputs, width=56),
    ]
    table = Table(sheet, 8, entries.rows, columns)
    book.name("Experts", table.headed("Expert", "Weight"))
    sheet.put(3, 0, "How answers are pooled", "section")
    settings = [("Comparisons", "ComparisonPooling", site.pooling, "geometric,arithmetic", _ON_COMPARISONS)]
    if site.full_log:
        settings.append(
            ("Opinions", "OpinionPooling", "arithmetic", "arithmetic,geometric,similarity", _ON_OPINIONS)
        )
    for row, (label, name, value, choices, hint) in enumerate(settings, 4):
        sheet.put(row, 0, label, "label")
        sheet.setting(sheet.area(row, 1), name, value, choices=choices)
        sheet.put(row, 2, hint, "hint", 3, indent=1, valign="vcenter")
    sheet.put(7, 0, "The panel", "section")

    read_experts(book, entries)
    return entries.watch(table, inputs)


def answer_columns(site: Site, name: str, choices: str, width: float, rows: Sequence[Record] = ()) -> Column:
    codes = site.room.expert_codes
    answers = fields(rows, codes)
    return Column(
        "Answers",
        "input value",
        width,
        answers,
        parts=codes,
        name=name,
        choices=choices,
        heading_look="input heading",
    )


def weigh_answers(table: Table, site: Site, prefix: str) -> Check:
    """Defines `Calc<prefix>Panel` (Expert, Weight) and `Calc<prefix>Weights` for a table of answers."""
    sheet, area = table.sheet, table.headed("Answers")
    book, block = sheet.book, f"Calc{prefix}Block"
    book.name(block, area)
    heading = tidied(f"INDEX({block},1,[No])")
    headings = f"Calc{prefix}Headings"
    unweighted = (
        '"The column "&[Heading]&" has answers, but the Experts sheet gives "&[Heading]&" no weight."'
    )
    columns = [
        numbering(site.room.experts),
        Column("Heading", formula=f'IF([No]>COLUMNS({block}),"",{heading})', name=headings),
        Column(
            "Answered",
            formula=f'IF([No]>COLUMNS({block}),FALSE,COUNTA(INDEX({block},0,[No]))>IF([Heading]="",0,1))',
        ),
        Column("Listed at", formula=position("[Heading]", "CalcExpertCode")),
        Column("Expert", formula='IF([Answered],[Heading],"")'),
        Column(
            "Weight",
            formula='IF(AND([Answered],[Listed at]>0),INDEX(CalcExpertWeight,[Listed at]),"")',
            name=f"Calc{prefix}Weights",
        ),
        *Entries(f"{prefix}Column", site.room.experts).verdict(
            ("NOT([Answered])", '""'),
            ('[Heading]=""', '"A column of answers has no expert\'s code as its heading."'),
            (f"{position('[Heading]', headings)}<>[No]", '"Two columns are headed "&[Heading]&"."'),
            ('[Weight]=""', unweighted),
        ),
    ]
    panel = book.workings("Calc weights").table(
        f"{sheet.name}: the weight of each column", site.room.experts, columns
    )
    book.name(f"Calc{prefix}Panel", panel.headed("Expert", "Weight"))

    bad, why = f"Calc{prefix}ColumnBad", f"{prefix}ColumnWhy"
    reshaped = (
        '"Columns of answers were inserted or deleted. Undo that, and use or clear the columns supplied."'
    )
    message = first_of(
        (f"COLUMNS({block})<>ROWS({bad})", reshaped),
        (f"SUM({bad})>0", f"INDEX(Calc{prefix}ColumnProblem,MATCH(1,{bad},0))"),
    )
    book.working(why, f"{sheet.name}: the first problem with a column", message)
    sheet.put(table.top - 1, area.left - 1, "Weight", "hint", align="right")
    for index in range(site.room.experts):
        weight = f"INDEX(Calc{prefix}Weights,{index + 1})"
        sheet.formula(table.top - 1, area.left + index, weight, "hint", align="center")
    return Check(f"{sheet.name}, columns", f'IF({why}="",0,1)', why)
