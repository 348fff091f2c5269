"""The workings behind a template's list of experts."""

from __future__ import annotations

from railrisk_xl.workbooks.legacy.book import Book
from railrisk_xl.workbooks.legacy.entries import Entries
from railrisk_xl.workbooks.legacy.formulas import position, typed
from railrisk_xl.workbooks.legacy.table import Column

WEIGHTS = "Calc weights"


def read_experts(book: Book, entries: Entries) -> None:
    """Read the names `ExpertCode` and `ExpertWeight`, and say what is wrong with each row."""
    columns = [
        entries.numbering(),
        Column("Expert", array=entries.read("ExpertCode"), name="CalcExpertCode"),
        Column("Weight", formula=typed("ExpertWeight"), name="CalcExpertWeight"),
        *entries.verdict(
            ('AND([Expert]="",[Weight]<>"")', '"Give this expert a code, such as E1."'),
            ('[Expert]=""', '""'),
            (f"{position('[Expert]', 'CalcExpertCode')}<>[No]", '"An earlier expert has this code."'),
            ('[Weight]=""', '""'),
            ("NOT(ISNUMBER([Weight]))", '"The weight must be a number."'),
            ("[Weight]<0", '"The weight cannot be negative."'),
        ),
    ]
    book.workings(WEIGHTS).table("The experts", entries.rows, columns)
