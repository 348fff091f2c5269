"""The Rules sheet: the matrix that gives a risk category to each combination of terms."""

from __future__ import annotations

from dataclasses import replace
from itertools import product

from railrisk_xl.cases import case_table
from railrisk_xl.workbooks.legacy.book import Book
from railrisk_xl.workbooks.legacy.checks import Check
from railrisk_xl.workbooks.legacy.formulas import blames, cause, first_of, where_live
from railrisk_xl.workbooks.legacy.sheet import LAST_ROW, Sheet, Value
from railrisk_xl.workbooks.legacy.site.common import colour_categories
from railrisk_xl.workbooks.legacy.site.spec import Method, Site, field
from railrisk_xl.workbooks.legacy.table import Column, Table
from railrisk_xl.workbooks.style import FLAGGED

_SOURCE = "A reconstruction that fits the scores of An, Chen and Baker (2011). It is not their own rule base."
_OWN = (
    "Type your own risk matrix. A cell is the risk category for the terms on its left and the {} term above "
    "it. The categories are the terms of RL on the Scales sheet, which you may rename. Say under Source where "
    "the matrix comes from."
)
_FINDINGS = 25
_TOP = 5


def write_rules(book: Book, site: Site) -> Check:
    sheet = book.sheet("Rules", "Rules")
    sheet.worksheet.set_portrait()
    sheet.worksheet.fit_to_pages(1, 1)
    terms = site.room.terms
    span = terms + 3
    method = site.method
    sheet.note(
        1,
        _own_note(method)
        if method.needs_rules
        else "A cell is the risk category for the CS and FF terms on its left and the CP term above it. For a "
        "matrix without CP, such as a 5 x 5 or EN 50126: clear the table and its headings, type CS in the "
        "first heading and your FF terms to its right, list your CS terms below it, and leave CP empty on "
        "the Register. The rules supplied number each term from 1 and add the three: up to 8 is Low, 9 to "
        "11 Possible, 12 to 14 Substantial, and more is High. No published hazard reaches High, so that "
        "boundary is an assumption.",
        span,
        lines=3,
    )
    sheet.put(2, 0, "Source", "label")
    sheet.setting(sheet.area(2, 1, columns=span - 1), "RuleSource", None if method.needs_rules else _SOURCE)
    sheet.formula(3, 0, where_live(f'IF(ModelWhy<>"",{cause("ModelWhy")},FindingsNote)'), "alert", span)

    header, *rules = _empty_matrix(method) if method.needs_rules else case_table("depot", "rules")
    headings = [*header, *[None] * (terms + 2 - len(header))]
    problem = first_of((blames("ModelWhy", "rules", "ROW()-RulesFirstRow+1"), cause("ModelWhy")))
    columns = [
        Column("Matrix", "input value", 12.5, rules, parts=headings, heading_look="input heading"),
        Column("Problem", "problem", 34, formula=where_live(problem)),
    ]
    table = Table(sheet, _TOP, terms * terms, columns)
    table.freeze()
    sheet.height(_TOP, 2)
    matrix = table.cells("Matrix")
    book.name("Rules", table.headed("Matrix"))
    # The second column holds FF terms in a matrix with CP, and categories in one without.
    colour_categories(sheet, replace(matrix, left=1))
    sheet.offer(replace(matrix, right=0), "=TermsCS")
    sheet.offer(replace(matrix, left=2), "=TermsRL")
    sheet.highlight(table.cells("Problem"), table.resolve('[Problem]<>""', matrix.top), FLAGGED)

    everything = replace(matrix, top=_TOP, bottom=LAST_ROW)
    book.working("RulesFirstRow", "Rules: the row of the headings", "MIN(ROW(Rules))")
    book.working("RulesUnread", "Rules: cells typed below the table", f"COUNTA({everything})-COUNTA(Rules)")
    return Check(
        sheet.name,
        'IF(OR(AND(ModelWhy<>"",LEFT(ModelWhy,6)<>"scales"),RulesUnread>0),1,0)',
        f'IF(RulesUnread>0,"Rules typed below the shaded table are not read.",{cause("ModelWhy")})',
    )


def _own_note(method: Method) -> str:
    worded = {variable: words for variable, words in method.ranks.items() if any(words.values())}
    keys = (
        f" {v}: {', '.join(f'{rank} {word}' for rank, word in words.items())}." for v, words in worded.items()
    )
    return _OWN.format("CP" if method.has_cp else "FF") + "".join(keys)


def _empty_matrix(method: Method) -> list[list[Value]]:
    *down, across = ("CS", "FF", "CP") if method.has_cp else ("CS", "FF")
    sides = product(*(field(method.scale(variable), "Term") for variable in down))
    return [[*down, *field(method.scale(across), "Term")], *map(list, sides)]


def write_findings(sheet: Sheet, top: int) -> int:
    """What FRA_CHECK_RULES finds: doubts, not errors, so the site keeps its score. Gives the last row."""
    book, call = sheet.book, "FRA_CHECK_RULES(Scales,Rules)"
    book.working("FindingCount", "Findings on the rules and scales", f'IF(ModelWhy="",ROWS({call})-1,0)')
    note = 'FindingCount&" finding(s) on the rules and scales: see the Checks sheet."'
    book.working("FindingsNote", "The same in words", first_of(("FindingCount>0", note)))
    book.workings("Calc scales").result(
        "Findings on the rules and scales",
        "RuleFindings",
        (_FINDINGS + 1, 2),
        ("FindingCount+MIN(1,FindingCount)", ""),
        call,
    )
    sheet.put(top, 0, "Findings on the rules and scales", "section")
    status = first_of(
        ('ModelWhy<>""', '"Not checked, since the rules or scales cannot be read."'),
        (
            "FindingCount=0",
            '"None: no rule is missing, repeated or out of order, and the terms leave no gap."',
        ),
        (f"FindingCount>{_FINDINGS}", f'FindingCount&" findings. The first {_FINDINGS} follow."'),
        otherwise='"These do not withhold the score, but each deserves a look."',
    )
    sheet.formula(top + 1, 0, status, "note", 3)
    for index in range(_FINDINGS):
        sheet.formula(top + 2 + index, 0, where_live(f"INDEX(RuleFindings,{index + 2},1)"), "words", 2)
        sheet.formula(top + 2 + index, 2, where_live(f"INDEX(RuleFindings,{index + 2},2)"), "words")
    return top + 1 + _FINDINGS
