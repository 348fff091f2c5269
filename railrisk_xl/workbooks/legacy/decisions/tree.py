"""The sheets Tree, Events and Cut sets: a fault tree judged by its shape alone."""

from __future__ import annotations

from dataclasses import replace

from railrisk_xl.workbooks.legacy.book import Book
from railrisk_xl.workbooks.legacy.checks import Check
from railrisk_xl.workbooks.legacy.decisions.panel import Rows, part, print_table
from railrisk_xl.workbooks.legacy.entries import Entries
from railrisk_xl.workbooks.legacy.formulas import blames, cause, position, where_live
from railrisk_xl.workbooks.legacy.table import Column, Table

SHEETS = ("Tree", "Events", "Cut sets")
CALC = "Calc tree"
_CUT_SETS = 40


def write_gates(book: Book, size: int, rows: Rows, note: str) -> list[Check]:
    sheet, entries = book.sheet("Tree", "The fault tree: a reconstruction"), Entries("Gate", size)
    sheet.note(1, note, 5, lines=3)
    columns = [
        Column("Gate", "input", 10, part(rows, 0)),
        Column("Type", "input", 9, part(rows, 1), choices="AND,OR,2oo3"),
        Column("Inputs", "input", 40, part(rows, 2)),
        Column("Description", "input", 46, part(rows, 3)),
        entries.problem_column("Gate:Inputs"),
    ]
    table = Table(sheet, 3, size, columns)
    print_table(table)
    book.name("Gates", table.headed("Gate", "Description"))
    book.working("TreeWhy", "Why the tree cannot be read", 'RR_WHY("FFTA_STRUCTURE",Gates)')
    columns = [
        entries.numbering(),
        *entries.verdict((blames("TreeWhy", "gates", "[No]+1"), cause("TreeWhy"))),
    ]
    book.workings(CALC).table("The gates", size, columns)
    whole = Check("Tree, as a whole", 'IF(AND(TreeWhy<>"",SUM(CalcGateBad)=0),1,0)', cause("TreeWhy"))
    return [entries.watch(table, "Gate:Inputs"), whole]


def write_events(book: Book, size: int, rows: Rows) -> list[Check]:
    sheet, entries = book.sheet("Events", "Which events matter most"), Entries("Event", size)
    sheet.note(
        1,
        "No probabilities are known, so importance comes from the tree's shape. Cut-set importance is the "
        "paper's Eq. 1. Structural importance is exact: the share of the other events' states in which this "
        "event decides the outcome. The last figure counts the rows of Indices that are tied to the event. "
        "Only the events that the paper's text names have a name.",
        8,
        lines=3,
    )
    columns = [
        Column("Event", "input", 9, part(rows, 0), name="EventID"),
        Column("Description", "input", 36, part(rows, 1), name="EventDescription"),
        Column("Cut sets", "value", 10, formula=entries.beside("CalcEventSets")),
        Column("Cut-set importance", "precise", 13, formula=entries.beside("CalcEventMa")),
        Column("Structural importance", "precise", 13, formula=entries.beside("CalcEventStructural")),
        Column("Rank", "value", 8, formula=entries.beside("CalcEventRank")),
        Column("Indices", "value", 9, formula=entries.beside("CalcEventIndices")),
        entries.problem_column("Event:Description"),
    ]
    table = Table(sheet, 3, size, columns)
    sheet.height(3, 2)
    print_table(table)
    book.name("EventNames", table.headed("Event", "Description"))
    book.name("EventResults", table.headed("Event", "Indices"))

    workings, call = book.workings(CALC), "FFTA_STRUCTURE(Gates)"
    book.working("StructureRows", "Rows of the importances", f'IF(TreeWhy="",ROWS({call}),0)')
    area = workings.result("The importances", "CalcStructure", (size + 1, 4), ("StructureRows", ""), call)
    book.name("CalcStructureID", replace(area, top=area.top + 1, right=area.left))
    results = (("Sets", 2), ("Ma", 3), ("Structural", 4))
    columns = [
        entries.numbering(),
        Column("Event", array=entries.read("EventID"), name="CalcEventID"),
        Column("Description", array=entries.read("EventDescription")),
        Column("Probability", array='IF([At]=0,"",0.5)'),
        Column("Placeholder", array='IF([At]=0,"","yes")'),
        Column("At", array=position("[Event]", "CalcStructureID")),
        *(
            Column(key, formula=f'IF([At]=0,"",INDEX(CalcStructure,[At]+1,{at}))', name=f"CalcEvent{key}")
            for key, at in results
        ),
        Column("Rounded", array='IF([At]=0,"",ROUND([Structural],12))', name="CalcEventRounded"),
        Column("Rank", formula='IF([At]=0,"",RANK([Rounded],CalcEventRounded))', name="CalcEventRank"),
        Column(
            "Indices", formula='IF([At]=0,"",SUMPRODUCT(--(CalcIndexEvent=[Event])))', name="CalcEventIndices"
        ),
        *entries.verdict(
            ('OR([Event]="",TreeWhy<>"")', '""'),
            ("[At]=0", '"No gate has this event as an input."'),
            (f"{position('[Event]', 'CalcEventID')}<>[No]", '"An earlier row has this event."'),
        ),
    ]
    book.name("CalcHalves", workings.table("The events", size, columns).headed("Event", "Placeholder"))
    unlisted = f'(CalcStructureID<>"")*({position("CalcStructureID", "CalcEventID")}=0)'
    book.working("UnlistedAt", "The first event that is not listed", f"_xlfn.IFNA(MATCH(1,{unlisted},0),0)")
    words = (
        'IF(UnlistedAt>0,"the tree uses "&INDEX(CalcStructureID,UnlistedAt)&": list it, or mend the tree.",'
        f'"there is room for only {size} events.")'
    )
    missing = Check("Events, as a whole", f"IF(OR(UnlistedAt>0,StructureRows>{size + 1}),1,0)", words)
    return [entries.watch(table, "Event:Description"), missing]


def write_cut_sets(book: Book) -> None:
    sheet, call = book.sheet("Cut sets", "Minimal cut sets"), f'FFTA_CUTSETS(Gates,"","",{_CUT_SETS})'
    sheet.worksheet.set_portrait()
    sheet.note(
        1, "Each set of events is enough to cause the top event, with none to spare. Shortest first.", 2
    )
    book.working("CutSetCount", "Minimal cut sets", 'IF(TreeWhy="",FFTA_COUNT(Gates),"")')
    book.working("CutSetRows", "Rows of the cut sets", f'IF(TreeWhy="",ROWS({call}),0)')
    book.workings(CALC).result("The cut sets", "CalcCutSets", (_CUT_SETS + 2, 4), ("CutSetRows", ""), call)
    rows = range(2, _CUT_SETS + 3)
    columns = [
        Column("Cut set", "text", 70, formula=[where_live(f"INDEX(CalcCutSets,{row},1)") for row in rows]),
        Column("Events", "value", 12, formula=[where_live(f"INDEX(CalcCutSets,{row},2)") for row in rows]),
    ]
    Table(sheet, 3, len(rows), columns, "CutSets")
