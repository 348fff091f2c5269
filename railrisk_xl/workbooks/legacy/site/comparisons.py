"""The Comparisons sheet: experts compare the groups in pairs, which gives the groups' weights."""

from __future__ import annotations

from railrisk_xl.workbooks.legacy.book import Book
from railrisk_xl.workbooks.legacy.checks import Check
from railrisk_xl.workbooks.legacy.entries import Entries
from railrisk_xl.workbooks.legacy.formulas import blames, cause, first_of, position
from railrisk_xl.workbooks.legacy.site.common import PRINTED_ROWS, banner
from railrisk_xl.workbooks.legacy.site.experts import answer_columns, weigh_answers
from railrisk_xl.workbooks.legacy.site.spec import Site, field
from railrisk_xl.workbooks.legacy.table import Column, Table

_ARGUMENTS = "Comparisons,CalcPairPanel,ImportanceScale,ComparisonPooling"


def write_comparisons(book: Book, site: Site) -> list[Check]:
    sheet = book.sheet("Comparisons", "Comparisons of the groups")
    entries, inputs = Entries("Pair", site.room.pairs), "First:Answers"
    rows = site.comparisons
    columns = [
        Column("First", "input", 13, field(rows, "First"), name="PairFirst", choices="=GroupID"),
        Column("Second", "input", 13, field(rows, "Second"), name="PairSecond", choices="=GroupID"),
        answer_columns(site, "PairAnswers", "=CalcJudgements", 8, rows),
        Column("Pooled (a; b; c; d)", "value", 34, formula=entries.beside("CalcPairPooled")),
        entries.problem_column(inputs, width=60),
    ]
    table = Table(sheet, 4, entries.rows, columns)
    table.freeze(2)
    book.name("Comparisons", table.headed("First", "Answers"))
    span = table.area.right + 1
    sheet.note(
        1,
        "How much more does the first group matter than the second? Answer with a code from the foot of "
        "the Scales sheet (as supplied: EQ equal, WI weak, SI strong, VI very strong, AI absolute), a "
        "number from 1 to 9 or a range (4 to 6). 1/WI or 1/3 favours the second. Pairs may be left out "
        "while the rest still link every group. With no answers at all, the groups weigh the same. The "
        "weights are on the Groups sheet.",
        span,
        lines=3,
    )
    _weigh(book, site, entries)
    unprinted = entries.limit_printing(table, "CalcPairAnswered", max(PRINTED_ROWS, len(rows)))
    unexplained = 'AND(WeightsWhy<>"",PairColumnWhy="",SUM(CalcPairBad)=0)'
    why = f"IF({unexplained},{cause('WeightsWhy')},PairColumnWhy)"
    banner(sheet, 2, span, f'{why}&" "&{unprinted}')
    sheet.height(2, 2)
    return [
        weigh_answers(table, site, "Pair"),
        entries.watch(table, inputs),
        Check("Comparisons, as a whole", f"IF({unexplained},1,0)", cause("WeightsWhy")),
    ]


def _weigh(book: Book, site: Site, entries: Entries) -> None:
    workings, size = book.workings("Calc weights"), site.room.groups + 1
    weights = f"FAHP_WEIGHTS({_ARGUMENTS})"
    book.working("AnswerCount", "Answers on the Comparisons sheet", "COUNTA(PairAnswers)")
    why = first_of(("AnswerCount>0", f'RR_WHY("FAHP_WEIGHTS",{_ARGUMENTS})'))
    book.working("WeightsWhy", "Why the comparisons give no weights", why)
    height = first_of(("AnswerCount=0", "0"), ('WeightsWhy<>""', "1"), otherwise=f"ROWS({weights})")
    book.working("WeightRows", "Rows in the table of weights", height)
    workings.result("The groups' weights", "GroupWeights", (size, 6), ("WeightRows", ""), weights)
    workings.result(
        "The pooled matrix",
        "PooledMatrix",
        (size, size),
        ("WeightRows", "WeightRows"),
        f"FAHP_MATRIX({_ARGUMENTS})",
    )
    for name, table in (("CalcWeighed", "GroupWeights"), ("CalcCompared", "PooledMatrix")):
        area = book.named(table)
        book.name(name, workings.sheet.area(area.top + 1, area.left, size - 1))

    row, column = (position(f"[{side}]", "CalcCompared") for side in ("First", "Second"))
    pooled = 'IF(MIN([Row],[Column])=0,"",INDEX(PooledMatrix,[Row]+1,[Column]+1))'
    columns = [
        entries.numbering(),
        Column("First", array=entries.read("PairFirst")),
        Column("Second", array=entries.read("PairSecond")),
        Column("Answered", formula=entries.filled("PairAnswers"), name="CalcPairAnswered"),
        Column("Row", formula=row),
        Column("Column", formula=column),
        Column("Pooled", formula=f'IF([Answered],{pooled},"")', name="CalcPairPooled"),
        *entries.verdict(
            ("ISERROR([First]&[Second])", '"A group is an error value."'),
            ('AND([First]&[Second]="",NOT([Answered]))', '""'),
            ('OR([First]="",[Second]="")', '"Name both groups."'),
            *(
                (f"{position(side, 'CalcGroupID')}=0", f'{side}&" is not an ID on the Groups sheet."')
                for side in ("[First]", "[Second]")
            ),
            (blames("WeightsWhy", "comparisons", "[No]+1"), cause("WeightsWhy")),
        ),
    ]
    workings.table("The pairs", entries.rows, columns)
