"""The sheets Detail, for one site under both sets of weights, and Screen, for all the sites."""

from __future__ import annotations

from dataclasses import replace

from railrisk_xl.workbooks.legacy.book import Book
from railrisk_xl.workbooks.legacy.checks import Check
from railrisk_xl.workbooks.legacy.decisions.indices import layout
from railrisk_xl.workbooks.legacy.decisions.standard import measures
from railrisk_xl.workbooks.legacy.decisions.study import RESULTS, Room
from railrisk_xl.workbooks.legacy.formulas import cause, first_of, position, tidied, where_live
from railrisk_xl.workbooks.legacy.sheet import Area, Sheet
from railrisk_xl.workbooks.legacy.table import Column, Table
from railrisk_xl.workbooks.style import SHADES

_SCREEN = "CalcIndices,CalcVotes,Grades"


def colour_levels(sheet: Sheet, area: Area) -> None:
    cell = area.cell(0).local.replace("$", "")
    worst, best = (f'{cell}&""={end}Level' for end in ("Worst", "Best"))
    for condition, shade in ((worst, 4), (best, 0), (f"NOT(OR({worst},{best}))", 1)):
        sheet.highlight(area, f'AND({cell}<>"",{condition})', SHADES[shade])


def evaluate_site(book: Book, room: Room, name: str, site: str) -> None:
    """Defines `<name>Typed` and `<name>Compared`: FSE_TREE for one site under each set of weights.

    Either is blank where its weights are incomplete. If those are the weights in use, a check says so.
    """
    workings, key = book.workings(RESULTS), position(f'({site}&"|"&CalcIndexID)', "CalcVotesKey")
    for kind, weights in (("Typed", "CalcIndexTyped"), ("Compared", "CalcIndexEither")):
        counts = Column(
            "Counts", formula='IF([At]=0,"",INDEX(CalcVotesCounts,[At],[#]))', parts=[None] * room.grades
        )
        if kind == "Compared":
            counts = replace(counts, formula="", array=f"Calc{name}Counts")
        else:
            counts = replace(counts, name=f"Calc{name}Counts")
        columns = [*layout(weights), counts, *([Column("At", array=key)] if counts.formula else [])]
        table = workings.table(f"{name} site, {kind.lower()} weights", room.indices, columns)
        table.sheet.array(replace(table.headed("Counts"), bottom=table.top), "CalcVoteHeadings", "heading")
        votes, rows = f"Calc{name}{kind}", f"{name}{kind}Rows"
        book.name(votes, table.headed("ID", "Counts"))
        whole = f'IF(RR_WHY("FSE_TREE",{votes},Grades)="",IndexCount+GroupCount+1,0)'
        book.working(rows, f"Rows of {name}{kind}", f"IF(Ready,{whole},0)")
        size, call = (room.indices + 1, room.grades + 4), f"FSE_TREE({votes},Grades)"
        area = workings.result("Its results", f"{name}{kind}", size, (rows, "GradeCount+4"), call)
        book.name(f"Calc{name}{kind}ID", replace(area, top=area.top + 1, right=area.left))


def result_of(tree: str, item: str, column: int | str) -> str:
    """From a table of `evaluate_site`: 2 is the grade, 3 the score, 4 the level; then the memberships."""
    at = position(item, f"Calc{tree}ID")
    return f'IF({at}=0,"",INDEX({tree},{at}+1,{column}))'


def write_detail(book: Book, room: Room) -> Check:
    first = '_xlfn.IFNA(INDEX(CalcSiteName,MATCH(1,CalcSitePlace,0)),"")'
    book.working("ShownName", "The site that is shown", f'IF(SiteShown="",{first},{tidied("SiteShown")})')
    book.working("GradeCount", "Grades that are listed", 'SUM(IF(CalcGradeName="",0,1))')
    book.working("Ready", "Whether there are results", "AND(Sound,SiteCount>0,GroupCount>0)")
    evaluate_site(book, room, "Shown", "ShownName")
    size = (room.indices + 1, room.grades + 4)
    used = book.workings(RESULTS).result(
        "With the weights in use",
        "ShownUsed",
        size,
        (str(size[0]), ""),
        "IF(UseTyped,ShownTyped,ShownCompared)",
    )
    book.name("CalcShownUsedID", replace(used, top=used.top + 1, right=used.left))

    sheet = book.sheet("Detail", "One site, index by index")
    sheet.worksheet.fit_to_pages(1, 1)
    words = (
        "\". Choose another on the Summary. The percentages are the memberships: an index's shares of the "
        'votes, and their weighted mean for a group. The grade is the largest."'
    )
    sheet.formula(1, 0, f'IF(Ready,ShownName&{words},"")', "note", room.grades + 5)
    rows = range(2, room.indices + 2)

    def shown(key: str, look: str, width: float, column: int | str) -> Column:
        return Column(
            key, look, width, formula=[where_live(f"INDEX(ShownUsed,{row},{column})") for row in rows]
        )

    at = position(tidied("[ID]"), "CalcIndexID")
    columns = [
        shown("ID", "text", 10, 1),
        Column("Name", "text", 48, formula=f'IF([ID]="","",INDEX(CalcIndexName,{at}))'),
        shown("Grade", "category", 15, 2),
        shown("Score", "score", 8, 3),
        shown("Level", "value", 8, 4),
        replace(shown("Memberships", "percent", 10, "[#]+4"), parts=[None] * room.grades),
    ]
    table = Table(sheet, 3, room.indices, columns, "Detail")
    sheet.height(3, 2)
    for grade in range(5, room.grades + 5):
        sheet.formula(3, grade, f"INDEX(ShownUsed,1,{grade})", "heading", align="center")
    colour_levels(sheet, table.cells("Level"))
    sheet.highlight(table.cells("ID", "Score"), "COUNTIF(CalcSetName,$A5)>0", {"bold": True})
    unknown = f'AND(ShownName<>"",{position("ShownName", "CalcSiteName")}=0)'
    return Check("Summary, site", f"IF({unknown},1,0)", 'ShownName&" is not on the Sites sheet."')


def write_screen(book: Book, room: Room) -> Check:
    """Defines `Screen`. Whatever else stops the evaluation is the last check."""
    workings, size = book.workings(RESULTS), room.sites * room.groups
    book.working(
        "ScreenWhy",
        "Why there is no screen",
        f'IF(IndexCount+GroupCount=0,"",RR_WHY("FSE_SCREEN",{_SCREEN}))',
    )
    book.working("ScreenRows", "Rows of the screen", "IF(Ready,SiteCount*GroupCount+1,0)")
    area = workings.result(
        "The screen", "CalcScreen", (size + 1, 6), ("ScreenRows", ""), f"FSE_SCREEN({_SCREEN})"
    )
    site, factor = (replace(area, top=area.top + 1, left=side, right=side).local for side in (0, 1))
    key = Column("Key", array=f'TRIM({site})&"|"&TRIM({factor})', name="CalcScreenKey")
    workings.table("Its rows", size, [key])

    sheet = book.sheet("Screen", "All the sites, and what each needs")
    sheet.note(
        1,
        "Rank is among the sites, for that factor, with 1 for the highest score. The level follows the grade, "
        "which is the commonest view and not the worst: read the score too. The words come from Measures. "
        "The whole can be at a better level than one of its factors: act on each factor.",
        7,
        lines=2,
    )

    def screened(key: str, look: str, width: float, column: int) -> Column:
        return Column(
            key, look, width, formula=[f"INDEX(CalcScreen,{row + 2},{column})" for row in range(size)]
        )

    ids = [tidied(f"INDEX(CalcScreen,{row + 2},2)") for row in range(size)]
    labels = [f'IF([Site]="","",INDEX(CalcIndexLabel,{position(name, "CalcIndexID")}))' for name in ids]
    needs = [f'IF([Site]="","",{measures(name, "[Level]")})' for name in ids]
    columns = [
        screened("Site", "text", 26, 1),
        Column("Factor", "text", 18, formula=labels),
        screened("Grade", "category", 15, 3),
        screened("Score", "score", 8, 4),
        screened("Level", "value", 8, 5),
        screened("Rank", "value", 8, 6),
        Column("What it calls for", "text", 115, formula=needs),
    ]
    table = Table(sheet, 3, size, columns, "Screen")
    table.freeze()
    for row in range(size):
        sheet.height(table.top + 1 + row, 2)
    colour_levels(sheet, table.cells("Level"))
    why = first_of(
        ("AND(SiteCount>0,GroupCount=0)", '"list a group and its indices on the Indices sheet."'),
        otherwise=cause("ScreenWhy"),
    )
    return Check("The evaluation", f'IF({why}="",0,1)', why)


def screened_at(site: str, factor: str, column: int) -> str:
    """From the screen: 3 is the grade, 4 the score, 5 the level and 6 the rank."""
    at = position(f'({site}&"|"&{factor})', "CalcScreenKey")
    return f'IF(OR(NOT(Ready),{site}="",{factor}=""),"",INDEX(CalcScreen,{at}+1,{column}))'
