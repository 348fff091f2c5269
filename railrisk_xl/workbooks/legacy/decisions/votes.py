"""The sheets Sites, Votes (counts) and Ballots (a grade for each expert), joined into one table of counts."""

from __future__ import annotations

from dataclasses import replace

from railrisk_xl.workbooks.legacy.book import Book
from railrisk_xl.workbooks.legacy.checks import Check
from railrisk_xl.workbooks.legacy.decisions.panel import Rows, answers, arrays, part, print_table
from railrisk_xl.workbooks.legacy.decisions.standard import GRADES
from railrisk_xl.workbooks.legacy.decisions.study import VOTES, Study
from railrisk_xl.workbooks.legacy.entries import Entries
from railrisk_xl.workbooks.legacy.formulas import blames, cause, first_of, position, tidied, where_live
from railrisk_xl.workbooks.legacy.table import Column, Table


def write_votes(book: Book, study: Study) -> list[Check]:
    """Defines `CalcVotes`, whose rows are those of Votes and then those of Ballots."""
    room = study.room
    counts = Column(
        "Answers",
        "input number",
        10,
        [row[2:] for row in study.votes],
        parts=[*part(GRADES, 0), *[None] * (room.grades - len(GRADES))],
        name="VoteAnswers",
        heading_look="input heading",
    )
    counted = (
        "How many experts chose each grade: a row for each index at each site. Or leave a row out, and give "
        f"each expert's own grade on Ballots. {study.source}"
    )
    cast = (
        "Each expert's grade for an index at a site, in place of a row of counts on Votes. Every answer is "
        "one vote, whatever the expert's weight, and an empty cell abstains."
    )
    grades = answers(room.experts, "BallotAnswers", "=GradeName", 14)
    checks = [
        _list(book, "Vote", "Votes, as counts", counted, room.votes, study.votes, counts),
        _list(book, "Ballot", "Votes, expert by expert", cast, room.votes, (), grades),
    ]
    return [_join(book, study), *checks, _sites(book, study)]


def _list(book: Book, prefix: str, title: str, note: str, size: int, rows: Rows, block: Column) -> Check:
    sheet, entries, inputs = book.sheet(f"{prefix}s", title), Entries(prefix, size), "Site:Answers"
    columns = [
        Column("Site", "input", 30, part(rows, 0), name=f"{prefix}Site", choices="=SiteID"),
        Column("ID", "input", 8, part(rows, 1), name=f"{prefix}ID", choices="=IndexID"),
        block,
        Column("Index", "text", 46, formula=entries.beside(f"Calc{prefix}Label")),
        entries.problem_column(inputs),
    ]
    table = Table(sheet, 3, size, columns)
    table.freeze(2)
    sheet.height(3, 2)
    sheet.note(1, note, table.cells("Index").right + 1, lines=2)
    book.name(f"{prefix}s", table.headed("Site", "Answers"))
    book.name(f"Calc{prefix}Top", replace(table.headed("Answers"), bottom=table.top))
    unprinted = entries.limit_printing(table, f"Calc{prefix}Answered", max(30, len(rows)), last="Index")
    sheet.formula(2, 0, where_live(unprinted), "alert", table.cells("Index").right + 1)

    ballots, given = prefix == "Ballot", f"{prefix}Answers"
    place, key = f"[No]+{size * ballots}", position("[Key]", "CalcVotesKey")
    strays = (
        f'SUMPRODUCT(--(INDEX(CalcBallotCells,[No],0)<>""))>SUM(INDEX(CalcVotesCounts,{place},0))',
        '"An answer is not one of the grades on the Grades sheet."',
    )
    cells = tidied(given) if ballots else f'IF({given}="","",{given})'
    columns = [
        entries.numbering(),
        *(Column(k, array=entries.read(f"{prefix}{k}"), name=f"Calc{prefix}{k}") for k in ("Site", "ID")),
        Column("Key", array='[Site]&"|"&[ID]'),
        Column("At", array=position("[ID]", "CalcIndexID")),
        Column("Label", array=Entries("Index", 0).fetch("CalcIndexLabel", "[At]"), name=f"Calc{prefix}Label"),
        Column("Answered", formula=entries.filled(given), name=f"Calc{prefix}Answered"),
        Column(
            "Cells",
            array=f'IF([No]>ROWS({given}),"",{cells})',
            parts=range(1, len(block.parts) + 1),
            name=f"Calc{prefix}Cells",
        ),
        *entries.verdict(
            ('AND([Key]="|",NOT([Answered]))', '""'),
            (f"{position('[Site]', 'CalcSiteName')}=0", '"Choose a site from the Sites sheet."'),
            ("[At]=0", '"Choose an ID from the Indices sheet."'),
            ("NOT([Answered])", '""'),
            ("INDEX(CalcIndexIsGroup,[At])=1", '"This is a group. Vote on its indices."'),
            (f"{key}<>{place}", '"This index already has votes at this site, on Votes or Ballots."'),
            *([strays] if ballots else []),
            (blames("ScreenWhy", "votes", f"{place}+1"), cause("ScreenWhy")),
        ),
    ]
    book.workings(VOTES).table(f"The {sheet.name} sheet", size, columns)
    return entries.watch(table, inputs)


def _join(book: Book, study: Study) -> Check:
    room = study.room
    columns = [
        Column("No", values=range(1, 2 * room.votes + 1), name="CalcVotesNo"),
        Column("Key", array='IF([ID]="","",[Site]&"|"&[ID])', name="CalcVotesKey"),
        Column("Site"),
        Column("ID"),
        Column("Counts", parts=[None] * room.grades, name="CalcVotesCounts"),
    ]
    table = book.workings(VOTES).table("Both, as counts", 2 * room.votes, columns)
    sheet, counts = table.sheet, table.cells("Counts")
    headings = replace(counts, top=table.top, bottom=table.top)
    book.name("CalcVotes", table.headed("Site", "Counts"))
    book.name("CalcVoteHeadings", headings)
    sheet.array(headings, tidied("CalcVoteTop"), "heading")
    for prefix, top in (("Vote", counts.top), ("Ballot", counts.top + room.votes)):
        for key in ("Site", "ID"):
            area = sheet.area(top, table.cells(key).left, room.votes)
            sheet.array(area, f'IF(Calc{prefix}Answered,Calc{prefix}{key},"")', "working")
    sheet.array(sheet.area(counts.top, counts.left, room.votes, room.grades), "CalcVoteCells", "working")
    ones = "TRANSPOSE(COLUMN(CalcBallotCells)*0+1)"
    for grade in range(room.grades):
        heading = headings.cell(0, grade).local
        tally = f'IF(CalcBallotAnswered*({heading}<>""),MMULT(--(CalcBallotCells={heading}),{ones}),"")'
        sheet.array(sheet.area(counts.top + room.votes, counts.left + grade, room.votes), tally, "working")

    columns = [
        Column("No", values=range(1, room.grades + 1)),
        Column("Heading", formula="INDEX(CalcVoteHeadings,[No])"),
        Column(
            "Used",
            formula='SUMPRODUCT((INDEX(CalcVotesCounts,0,[No])<>"")*(INDEX(CalcVotesCounts,0,[No])<>0))',
        ),
        *Entries("Heading", room.grades).verdict(
            (
                f"OR(COLUMNS(VoteAnswers)<>{room.grades},COLUMNS(BallotAnswers)<>{room.experts})",
                '"columns were inserted or deleted on Votes or Ballots. Undo that."',
            ),
            ("IF(ISERROR([Used]),TRUE,[Used]=0)", '""'),
            (
                f"{position('[Heading]', 'CalcGradeName')}=0",
                '"column "&[No]&" of the counts, headed """&[Heading]&""", has votes but is not a grade."',
            ),
        ),
    ]
    book.workings(VOTES).table("The columns of counts", room.grades, columns)
    first = "INDEX(CalcHeadingProblem,MATCH(1,CalcHeadingBad,0))"
    return Check("Votes, columns", "MIN(1,SUM(CalcHeadingBad))", first)


def _sites(book: Book, study: Study) -> Check:
    sheet, entries, inputs = (
        book.sheet("Sites", "Sites"),
        Entries("Site", study.room.sites),
        "Site:Description",
    )
    sheet.note(1, f"The stations, sections or other things that are evaluated. {study.source}", 3, lines=2)
    columns = [
        Column("Site", "input", 32, part(study.sites, 0), name="SiteID"),
        Column("Description", "input", 60, part(study.sites, 1), name="SiteDescription"),
        entries.problem_column(inputs),
    ]
    table = Table(sheet, 3, entries.rows, columns)
    print_table(table)
    book.name("Sites", table.headed("Site", "Description"))
    columns = [
        entries.numbering(),
        Column("Site", array=entries.read("SiteID"), name="CalcSiteName"),
        Column(
            "Listed",
            formula='IF([Site]="",0,SUMPRODUCT((CalcSiteNo<=[No])*(CalcSiteName<>"")))',
            name="CalcSitePlace",
        ),
        Column("Unvoted"),
        *entries.verdict(
            ('[Site]=""', first_of((entries.filled("SiteDescription"), '"Give this site a name."'))),
            (f"{position('[Site]', 'CalcSiteName')}<>[No]", '"An earlier row has this name."'),
            ("[Unvoted]>0", '"This site has no votes for "&INDEX(CalcIndexID,[Unvoted])&"."'),
        ),
    ]
    unvoted = position('([Site]&"|"&CalcIndexID)', "CalcVotesKey")
    arrays(
        book.workings(VOTES).table("The sites", entries.rows, columns),
        "Unvoted",
        f"_xlfn.IFNA(MATCH(1,CalcIndexIsLeaf*({unvoted}=0),0),0)",
    )
    book.working("SiteCount", "Sites that are listed", "MAX(CalcSitePlace)")
    return entries.watch(table, inputs)
