"""The sheets Grades, Standards and Measures: what a vote means, and what a level calls for."""

from __future__ import annotations

from railrisk_xl.cases import case_table
from railrisk_xl.workbooks.legacy.book import Book
from railrisk_xl.workbooks.legacy.checks import Check
from railrisk_xl.workbooks.legacy.decisions.panel import part, print_table
from railrisk_xl.workbooks.legacy.decisions.study import INDICES, PAPER, Study
from railrisk_xl.workbooks.legacy.entries import Entries
from railrisk_xl.workbooks.legacy.formulas import blames, cause, position, typed
from railrisk_xl.workbooks.legacy.table import Column, Table

GRADES = case_table("weather", "grades")[1:]
_MEANINGS = (
    "Harm is all but certain when the hazard comes, and nothing limits it.",
    "Harm is likely, and the protection is far short of what is needed.",
    "Harm is likely in a severe event; the protection has clear gaps.",
    "Harm is credible in a severe event; the protection has little margin.",
    "Harm needs an unusually severe event; the protection is only just enough.",
    "Harm is unlikely; the protection is enough, with some margin.",
    "Harm is very unlikely; the protection has a wide margin.",
    "There is no credible way to harm.",
)
_ACTIONS = (
    (None, 1, "Not acceptable: act at once."),
    (None, 2, "Acceptable only once measures have brought it to level 3."),
    (None, 3, "Acceptable: no measure is needed now."),
)


def write_grades(book: Book, study: Study) -> Check:
    sheet, entries = book.sheet("Grades", "Grades and levels"), Entries("Grade", study.room.grades)
    sheet.note(
        1,
        f"The grades, scores and levels supplied are from {PAPER}; the meanings are ours. A higher score is "
        "worse. If you rename or remove a grade, do the same to its heading on Votes.",
        5,
        lines=2,
    )
    columns = [
        Column("Grade", "input", 17, part(GRADES, 0), name="GradeName"),
        Column("Score", "input number", 8, part(GRADES, 1), name="GradeScore"),
        Column("Level", "input number", 8, part(GRADES, 2), name="GradeLevel"),
        Column("Meaning", "input", 72, _MEANINGS),
        entries.problem_column("Grade:Level"),
    ]
    table = Table(sheet, 3, entries.rows, columns)
    book.name("Grades", table.headed("Grade", "Meaning"))
    headed = position("[Grade]", "CalcVoteHeadings")
    columns = [
        entries.numbering(),
        Column("Grade", array=entries.read("GradeName"), name="CalcGradeName"),
        Column("Score", formula=typed("GradeScore"), name="CalcGradeScore"),
        Column("Level", array=entries.read("GradeLevel"), name="CalcGradeLevel"),
        *entries.verdict(
            (blames("ScreenWhy", "grades", "[No]+1"), cause("ScreenWhy")),
            (f'AND([Grade]<>"",{headed}=0)', '"Head a column on the Votes sheet "&[Grade]&"."'),
        ),
    ]
    book.workings(INDICES).table("The grades", entries.rows, columns)
    for name, end in (("Worst", "MAX"), ("Best", "MIN")):
        level = f'_xlfn.IFNA(INDEX(CalcGradeLevel,MATCH({end}(CalcGradeScore),CalcGradeScore,0)),"")'
        book.working(f"{name}Level", f"The level that is shaded as the {name.lower()}", level)
    return entries.watch(table, "Grade:Level")


def write_standards(book: Book, study: Study) -> None:
    sheet, rows = book.sheet("Standards", "The standard that experts vote against"), study.standards
    sheet.note(
        1,
        "Say what each grade looks like for an index, so that experts mean the same by it. An index with no "
        "rows here goes by the meanings on Grades. Nothing is calculated from this sheet."
        + (" The rows for A1 restate Table 3 of the paper, its only example." if rows else ""),
        3,
        lines=2,
    )
    columns = [
        Column("ID", "input", 11, part(rows, 0), choices="=IndexID"),
        Column("Grade", "input", 17, part(rows, 1), choices="=GradeName"),
        Column("Description", "input", 110, part(rows, 2)),
    ]
    table = Table(sheet, 3, study.room.indices * study.room.grades, columns, "Standards")
    table.freeze()


def write_measures(book: Book, study: Study) -> Check:
    sheet, rows = book.sheet("Measures", "What each level calls for"), [*_ACTIONS, *study.measures]
    entries, inputs = Entries("Measure", 3 * (study.room.groups + 1)), "Factor:Measures"
    sheet.note(
        1,
        "Factor takes a group's ID; a row without one holds for every group. The Screen sheet shows both "
        f"beside each result. The words supplied are ours, after {PAPER}. Review them for your own railway.",
        4,
        lines=2,
    )
    columns = [
        Column("Factor", "input", 11, part(rows, 0), name="MeasureFactor", choices="=CalcSetName"),
        Column("Level", "input number", 8, part(rows, 1), name="MeasureLevel"),
        Column("Measures", "input", 105, part(rows, 2), name="MeasureText"),
        entries.problem_column(inputs, width=40),
    ]
    table = Table(sheet, 3, entries.rows, columns)
    print_table(table)
    for row in range(entries.rows):
        sheet.height(table.top + 1 + row, 2)
    sheet.worksheet.fit_to_pages(1, 1)
    book.name("Measures", table.headed("Factor", "Measures"))
    columns = [
        entries.numbering(),
        Column("Factor", array=entries.read("MeasureFactor")),
        Column("Level", array=entries.read("MeasureLevel")),
        Column("Key", array='[Factor]&"|"&[Level]', name="CalcMeasureKey"),
        Column("Text", formula=typed("MeasureText"), name="CalcMeasureText"),
        *entries.verdict(
            ('[Text]=""', '""'),
            (f"{position('[Level]', 'CalcGradeLevel')}=0", '"Give a level from the Grades sheet."'),
            (f'AND([Factor]<>"",{position("[Factor]", "CalcSetName")}=0)', '[Factor]&" is not a group."'),
            (f"{position('[Key]', 'CalcMeasureKey')}<>[No]", '"An earlier row has this factor and level."'),
        ),
    ]
    book.workings(INDICES).table("The measures", entries.rows, columns)
    return entries.watch(table, inputs)


def measures(factor: str, level: str) -> str:
    """A formula for what that level calls for: in general, then for that factor."""
    places = (position(f'({name}&"|"&{level})', "CalcMeasureKey") for name in ('""', factor))
    return "TRIM(" + '&" "&'.join(f'IF({at}=0,"",INDEX(CalcMeasureText,{at}))' for at in places) + ")"
