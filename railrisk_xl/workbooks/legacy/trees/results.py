"""What every tree workbook calculates: the top, the gates, the cut sets and the importances."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from railrisk_xl.workbooks.legacy.book import Book
from railrisk_xl.workbooks.legacy.checks import Check
from railrisk_xl.workbooks.legacy.formulas import where_live
from railrisk_xl.workbooks.legacy.table import Column, numbering
from railrisk_xl.workbooks.legacy.trees.lists import (
    CALC,
    body,
    calculate,
    described,
    list_sheet,
    placed,
    shown,
    why,
)
from railrisk_xl.workbooks.legacy.trees.tables import BANNER

SHEETS = ("Gate results", "Cut sets", "Importance")
MODEL = 'Gates,Events,"exact",MissionTime,TopGate'
_CUT_SETS = 100
_RANKED = 400


@dataclass(frozen=True)
class Size:
    """The rows of room in the two tables, and the rows that are filled at the start."""

    gates: int
    events: int
    gates_used: int
    events_used: int

    @property
    def variables(self) -> int:
        """Events and common causes. A common cause needs two events."""
        return self.events + self.events // 2


def write_results(book: Book, size: Size, inputs: Sequence[Check], events: tuple[str, str]) -> list[Check]:
    """Defines `Solved`, which holds when none of `inputs` finds a problem and the top has a probability.

    `events` gives the sheet where events are typed, and the name of their range if its rows are the sheet's.
    """
    for number, check in enumerate(inputs, 1):
        book.working(f"InputProblems{number}_", f"{check.place}: problems", check.count)
    total = "+".join(f"InputProblems{number}_" for number in range(1, len(inputs) + 1))
    book.working("FunctionsAbsent", "Whether this host lacks the RailRisk functions", "ISERROR(RR_VERSION())")
    book.working("Started", "Whether anything is entered", "COUNTA(GateName,EventName)>0")
    book.working("Typed", "Whether the tables are ready to solve", f"AND(Started,{total}=0)")
    why(book, "TreeWhy", "Typed", "FFTA_TOP", MODEL)
    book.working("Solved", "Whether the top has a probability", 'AND(Typed,TreeWhy="")')
    message = placed("TreeWhy", ("gates", "Gates", "Gates"), ("events", *events))
    for argument, label in (("time", "Mission time"), ("top", "Top gate")):
        message = f'SUBSTITUTE({message},"{argument}: ","{label} on Summary: ")'
    message = f'SUBSTITUTE({message},"as `top`","as Top gate on Summary")'
    tree = Check("Tree", 'IF(TreeWhy="",0,1)', message)
    return [*inputs, tree, _gates(book, size), _cut_sets(book, size), _importance(book, size)]


def outgrown(place: str, name: str, message: str = '""') -> Check:
    """A result's own failure, or its having more rows than its range: the user has inserted some."""
    over = f"{name}Rows>ROWS({name})"
    words = '"there are more results than rows for them. Copy the tables into a larger workbook."'
    return Check(place, f'IF(OR({over},{message}<>""),1,0)', f"IF({over},{words},{message})")


def _gates(book: Book, size: Size) -> Check:
    arguments = 'Gates,Events,"exact",MissionTime'
    why(book, "GatesWhy", "Solved", "FFTA_GATES", arguments)
    when, call = 'AND(Solved,GatesWhy="")', f"FFTA_GATES({arguments})"
    result = calculate(book, "GateResults", "Every gate", (size.gates + 1, 4), when, call)
    columns = [
        shown(Column("Gate", "text", 16), result),
        *described("Gate", size.gates, "Gate", width=58),
        *(
            shown(Column(heading, "probability", 12), result, at)
            for at, heading in enumerate(("Low", "Mode", "High"), 1)
        ),
    ]
    note = "The exact probability of every gate."
    list_sheet(book, "Gate results", note, size.gates, columns, size.gates_used, BANNER)
    return outgrown("Gate results", "GateResults", "GatesWhy")


def _cut_sets(book: Book, size: Size) -> Check:
    arguments = f"Gates,Events,1000000,{_CUT_SETS},MissionTime,TopGate"
    why(book, "CutSetsWhy", "Solved", "FFTA_CUTSETS", arguments)
    when, call = 'AND(Solved,CutSetsWhy="")', f"FFTA_CUTSETS({arguments})"
    result = calculate(book, "CutSets", "Minimal cut sets", (_CUT_SETS + 2, 4), when, call)
    looks = (("Cut set", "text", 56), ("Order", "value", 9), ("Probability", "probability", 14))
    columns = [shown(Column(*look), result, at) for at, look in enumerate((*looks, ("Share", "share", 10)))]
    note = (
        f"The smallest sets of events that cause the top: the {_CUT_SETS} likeliest, at the mode. Share is of the "
        "sum over all cut sets, listed or not. With NOT or XOR, a set names only the events that must happen."
    )
    printed = _CUT_SETS + 1 if size.events_used > 30 else 0
    list_sheet(book, "Cut sets", note, _CUT_SETS + 1, columns, printed, BANNER, "Minimal cut sets")
    return outgrown("Cut sets", "CutSets", "CutSetsWhy")


def _importance(book: Book, size: Size) -> Check:
    call = f"FFTA_IMPORTANCE({MODEL})"
    # A ratio over a top that cannot happen is shown as a word. Any other error withholds the whole table.
    why(book, "RatiosWhy", "Solved", "FFTA_IMPORTANCE", MODEL)
    other = 'IF(ISNUMBER(FIND("the top cannot happen",RatiosWhy)),"",RatiosWhy)'
    book.working("ImportancesWhy", "The same, unless it is a division by zero", other)
    worded = f'IFERROR({call},IF(INDEX(TopProbability,1,2)=0,"undefined","infinite"))'
    when = 'AND(Solved,ImportancesWhy="")'
    result = calculate(book, "Importances", "Importances", (size.variables + 1, 8), when, call, worded)
    rank, birnbaum = body(result, 7), body(result, 2)
    columns = [
        Column("No", values=range(1, size.variables + 1), name="CalcImportanceNo"),
        Column("Order", array=f'IF(ISNUMBER({rank}),{rank}*1000000+[No],"")', name="CalcImportanceOrder"),
    ]
    book.workings(CALC).table("Importances: the order of rank, then of entry", size.variables, columns)
    book.working("RankedCount", "Events that have a rank", "COUNT(CalcImportanceOrder)")
    book.working("IdleCount", "Events with no effect", f"SUM(ISNUMBER({birnbaum})*({birnbaum}=0))")
    rows = min(size.variables, _RANKED)
    place = "IF([No]>RankedCount,0,MOD(SMALL(CalcImportanceOrder,[No]),1000000))"
    columns = [numbering(rows), Column("Event in this place", formula=place, name="CalcRanked")]
    book.workings(CALC).table("The events in order of importance", rows, columns)

    def ranked(at: int) -> list[str]:
        places = book.named("CalcRanked").down()
        return [where_live(f'IF({place}=0,"",INDEX({body(result, at)},{place}))') for place in places]

    columns = [
        Column("Rank", "value", 7, formula=ranked(7)),
        Column("Event", "text", 16, formula=ranked(0), name="RankedEvent"),
        *described("Event", rows, "Event"),
        Column("FII", "probability", 12, formula=ranked(1), name="RankedFII"),
        Column("Birnbaum", "probability", 12, formula=ranked(2)),
        Column("Criticality", "probability", 14, formula=ranked(3)),
        Column("Fussell-Vesely", "probability", 14, formula=ranked(4)),
        Column("RAW", "ratio", 11, formula=ranked(5)),
        Column("RRW", "ratio", 11, formula=ranked(6)),
    ]
    note = (
        "Ranked by the fuzzy importance index FII: how far the top's low, mode and high fall without the event. "
        "The rest are at the mode. Birnbaum is the top with the event less the top without it; Criticality and "
        "Fussell-Vesely are the share of the top that goes with it; RAW is the factor by which the top rises if it "
        "happens, and RRW that by which it falls if it cannot. Events that are TRUE or FALSE have no rank."
    )
    more = f'IF(RankedCount>{rows},"Only the first {rows} are listed. The sheet {CALC} has them all. ","")'
    table = list_sheet(book, "Importance", note, rows, columns, size.events_used, f"{BANNER}&{more}")
    book.name("Ranking", table.area)
    return outgrown("Importance", "Importances", "ImportancesWhy")
