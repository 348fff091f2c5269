"""The level crossing of Tričković et al.: a fuzzy fault tree."""

from __future__ import annotations

from railrisk_xl.cases import case_table
from railrisk_xl.workbooks.legacy.book import Book
from railrisk_xl.workbooks.legacy.table import Column
from railrisk_xl.workbooks.legacy.trees.content import TreeContent
from railrisk_xl.workbooks.legacy.trees.faulttree import STEPS, tree_book
from railrisk_xl.workbooks.legacy.trees.lists import calculate
from railrisk_xl.workbooks.legacy.trees.published import Published, ours
from railrisk_xl.workbooks.legacy.trees.summary import Front

PAPER = (
    'Tričković, Milosavljević, Bundalo and Bursać, "Application of fuzzy fault tree analysis for determination '
    'of railway crossing reliability"'
)
_PRINTED_TOP = (0.12930474, 0.26735584, 0.4541945)  # Eq. 9
_SUM = 'Gates,Events,"rare",MissionTime,TopGate'
_COLUMNS = (
    ("Event", "Description", "Low", "Mode", "High", "Kind"),
    "One row an event, with its lowest, likeliest and highest probability. Kind sets its symbol in the picture.",
)


def crossing(events: int = 40, gates: int = 30) -> bytes:
    words = {row[0]: row[1] for row in case_table("crossing", "descriptions")} | {
        "Gate": "Description",
        "Event": "Description",
    }
    tree = TreeContent(
        "A train passes over an unsecured level crossing",
        [[*row, words[row[0]]] for row in case_table("crossing", "gates")],
        [[*row[:5], words[row[0]]] for row in case_table("crossing", "events")],
    )
    front = Front(
        "crossing",
        "Fuzzy fault tree of a level crossing",
        f"A worked example from {PAPER}. The paper adds up the cut sets, which overstates the top. Both are shown "
        "here; the other sheets use the exact probability.",
        STEPS,
        methods={"exact": "Exact", "rare": "Sum of the cut sets, as in the paper"},
        triples={"Sum of the cut sets": ("TopBySum", f'IF(Solved,FFTA_TOP({_SUM}),IF(Started,NA(),""))')},
    )
    book = tree_book(front, tree, (gates, events), _COLUMNS, "A", ["Published"])
    _published(book)
    return book.close()


def _published(book: Book) -> None:
    sheet = Published(book, PAPER)

    def triple(name: str) -> list[str]:
        return [f'IF(Solved,INDEX({name},1,{at}),"")' for at in (1, 2, 3)]

    sheet.section(
        "The top event (Eq. 9)",
        "The paper states the exact formula for an OR gate, but its results come from adding probabilities. That "
        "counts twice the cases in which two causes coincide. Our sum gives the printed figures.",
        "PublishedTop",
        [
            Column("Value", "text", values=["Low", "Mode", "High"]),
            Column("Published", "probability", values=_PRINTED_TOP),
            Column("Our sum", "probability", formula=triple("TopBySum")),
            Column("Our exact", "probability", formula=triple("TopProbability")),
            Column("Overstated by", "share", formula='IF(N([Our exact])>0,[Published]/[Our exact]-1,"")'),
        ],
    )
    size = book.named("Importances")
    shape = (size.bottom - size.top + 1, 8)
    calculate(book, "ImportancesBySum", "FII by the sum", shape, "Solved", f"FFTA_IMPORTANCE({_SUM})")
    rows = sorted(case_table("crossing", "events")[1:], key=lambda row: -float(row[5] or 0))
    sheet.section(
        "Fuzzy importance index (Table 4)",
        "By the sum, every index rounds to the printed one. The exact index is lower, since without one event the "
        "top may still happen through another.",
        "PublishedFII",
        [
            Column("Event", "text", values=[row[0] for row in rows]),
            Column("Published", "value", values=[row[5] for row in rows]),
            Column("Our sum", "probability", formula=ours("ImportancesBySum", 2)),
            Column("Our exact", "probability", formula=ours("Importances", 2)),
            Column("Exact rank", "value", formula=ours("Importances", 8)),
        ],
    )
