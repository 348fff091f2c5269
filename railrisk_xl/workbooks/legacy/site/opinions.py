"""A sheet of experts' opinions on FF, CS or CP, pooled by their weights."""

from __future__ import annotations

from railrisk_xl.workbooks.legacy.book import Book
from railrisk_xl.workbooks.legacy.checks import Check
from railrisk_xl.workbooks.legacy.entries import Entries
from railrisk_xl.workbooks.legacy.formulas import cause, position
from railrisk_xl.workbooks.legacy.site.common import PRINTED_ROWS, banner
from railrisk_xl.workbooks.legacy.site.experts import answer_columns, weigh_answers
from railrisk_xl.workbooks.legacy.site.spec import CORNERS, Site
from railrisk_xl.workbooks.legacy.table import Column, Table


def write_opinions(book: Book, site: Site, variable: str) -> list[Check]:
    sheet = book.sheet(f"{variable} opinions", f"Experts' opinions on {variable}")
    entries, inputs = Entries(f"Opinion{variable}", site.room.hazards), ("ID", "Answers")
    prefix = entries.prefix
    columns = [
        Column("ID", "input", 9, name=f"{prefix}ID", choices="=HazardID"),
        Column("Hazard", "text", 32, formula=entries.beside(f"Calc{prefix}Name")),
        answer_columns(site, f"{prefix}Answers", f"=Terms{variable}", 18 if variable == "CP" else 13),
        Column("Pooled", "value", 9, formula=entries.beside(f"Calc{prefix}Pooled", "[#]"), parts=CORNERS),
        entries.problem_column(*inputs, width=60),
    ]
    table = Table(sheet, 4, entries.rows, columns)
    table.freeze(2)
    book.name(f"Opinions{variable}", table.headed("ID", "Answers"))
    sheet.note(
        1,
        f"Use this sheet for hazards whose {variable} you leave empty on the Register. Type the hazard's "
        "ID, in any order, then each expert's term, number, range (0.02 to 0.05) or triangle (0.02; 0.05; "
        "0.1). An empty cell abstains.",
        site.room.experts + 2,
        lines=2,
    )
    sheet.put(3, table.cells("Pooled").left, "Pooled", "hint", len(CORNERS), align="center")
    _pool(book, entries, variable)
    unprinted = entries.limit_printing(table, f"Calc{prefix}Answered", PRINTED_ROWS, last="Pooled")
    banner(sheet, 2, table.cells("Pooled").right + 1, f'{prefix}ColumnWhy&" "&{unprinted}')
    return [weigh_answers(table, site, prefix), entries.watch(table, *inputs)]


def _pool(book: Book, entries: Entries, variable: str) -> None:
    prefix = entries.prefix
    arguments = f"{prefix}Answers,Calc{prefix}Weights,CalcVariable{variable},OpinionPooling"
    columns = [
        entries.numbering(),
        Column("ID", array=entries.read(f"{prefix}ID"), name=f"Calc{prefix}ID"),
        Column("Answered", formula=entries.filled(f"{prefix}Answers"), name=f"Calc{prefix}Answered"),
        Column("Hazard at", array=position("[ID]", "CalcHazardID")),
        Column(
            "Name",
            array=Entries("Hazard", entries.rows).fetch("CalcHazardName", "[Hazard at]"),
            name=f"Calc{prefix}Name",
        ),
        Column(
            "Pooled",
            array=f'IF([Answered],RR_POOL({arguments}),"")',
            parts=CORNERS,
            name=f"Calc{prefix}Pooled",
        ),
        Column("Why", array=f'IF([Answered],RR_WHY("RR_POOL",{arguments}),"")'),
        *entries.verdict(
            ("NOT([Answered])", '""'),
            ("ISERROR([ID])", '"The ID is an error value."'),
            ('[ID]=""', '"Give the ID of the hazard that these opinions are about."'),
            ("[Hazard at]=0", '"No hazard on the Register has the ID "&[ID]&"."'),
            (
                f"{position('[ID]', f'Calc{prefix}ID')}<>[No]",
                '"An earlier row has this ID. Keep all the opinions on a hazard in one row."',
            ),
            (f'{prefix}ColumnWhy<>""', f'IF([Why]="","",{prefix}ColumnWhy)'),
            ('[Why]<>""', cause("[Why]")),
        ),
    ]
    book.workings(f"Calc {variable}").table(f"Opinions on {variable}, pooled", entries.rows, columns)
