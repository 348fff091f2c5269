"""The first sheet, with the top's probability and the check cell, and the Checks sheet behind it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from railrisk_xl.workbooks.legacy.book import Book
from railrisk_xl.workbooks.legacy.checks import Check, write_checks
from railrisk_xl.workbooks.legacy.formulas import first_of, quoted, where_live
from railrisk_xl.workbooks.legacy.sheet import Sheet
from railrisk_xl.workbooks.legacy.table import Column
from railrisk_xl.workbooks.legacy.trees.charts import bar_chart, membership_chart
from railrisk_xl.workbooks.legacy.trees.content import TreeContent
from railrisk_xl.workbooks.legacy.trees.lists import CALC
from railrisk_xl.workbooks.legacy.trees.results import MODEL
from railrisk_xl.workbooks.style import FLAGGED

_WIDTHS = (24, 21, 21, 21, 2, 64)
_UNCALCULATED = "Not calculated. If cells show #NAME?, see Recalculate below; otherwise see the Checks sheet."
_RECALCULATE = (
    "The results are stored in this file, so it can be read anywhere. Without the RailRisk add-in, Excel shows "
    "#NAME? as soon as it recalculates. Your inputs are safe: save and close the file, then run "
    "railrisk recalc {0}.xlsx -o {0}-new.xlsx and open the new file."
)


@dataclass(frozen=True)
class Front:
    """`triples` gives further rows of low, mode and high by label, as array formulas; `facts` rows of words."""

    template: str
    title: str
    purpose: str
    steps: str
    methods: Mapping[str, str] = field(default_factory=lambda: {"exact": "Exact"})
    triples: Mapping[str, tuple[str, str]] = field(default_factory=dict)
    facts: Mapping[str, str] = field(default_factory=dict)


def write_summary(book: Book, front: Front, tree: TreeContent, checks: Sequence[Check]) -> None:
    sheet = book.sheet("Checks", "Checks")
    sheet.worksheet.fit_to_pages(1, 1)
    sheet.note(1, "A result is withheld while anything that it rests on has a problem.", 3)
    unexplained = Check(
        "Summary", "IF(AND(Solved,COUNT(TopProbability)<3),1,0)", '"the top has no probability."'
    )
    write_checks(sheet, 3, checks, unexplained)

    sheet = book.sheet("Summary", front.title)
    sheet.widths(*_WIDTHS)
    sheet.worksheet.fit_to_pages(1, 1)
    sheet.note(1, front.purpose, len(_WIDTHS), lines=1 + len(front.purpose) // 160)
    settings = (
        ("Tree", "TreeName", tree.title or None, ""),
        ("Mission time", "MissionTime", tree.time, "Needed for rates, and in their unit."),
        ("Top gate", "TopGate", tree.top, "Blank: the one gate that no gate uses."),
    )
    for row, (label, name, value, hint) in enumerate(settings, 3):
        sheet.put(row, 0, label, "label")
        sheet.setting(sheet.area(row, 1, columns=1 if hint else 3), name, value)
        if hint:
            sheet.put(row, 2, hint, "hint", 2, indent=1, valign="vcenter")
    sheet.height(3, 1 + len(tree.title) // 66)
    row = _facts(sheet, _probabilities(sheet, front), front)
    for label, text in (("Type", front.steps), ("Recalculate", _RECALCULATE.format(front.template))):
        row += 1
        sheet.put(row, 0, label, "label", valign="top")
        sheet.put(row, 1, text, "note", 3)
        sheet.height(row, 1 + len(text) // 64)
    ranking = bar_chart(book, "The most important events", "FII", ("RankedEvent", "RankedFII"), 10, "General")
    charts = {
        "The membership function of the top event's probability": membership_chart(book, front.methods),
        "The ten events with the highest fuzzy importance index": ranking,
    }
    for place, (description, chart) in enumerate(charts.items()):
        chart.set_size({"width": 450, "height": 285})
        sheet.worksheet.insert_chart(3, 5, chart, {"description": description, "y_offset": 293 * place})


def _probabilities(sheet: Sheet, front: Front) -> int:
    for column, heading in enumerate(("Probability of the top", "Low", "Mode", "High")):
        sheet.put(7, column, heading, "heading", align="center" if column else "left")
    top = f'IF(Solved,FFTA_TOP({MODEL}),IF(Started,NA(),""))'
    for row, (label, (name, formula)) in enumerate(
        {"Exact": ("TopProbability", top), **front.triples}.items(), 8
    ):
        sheet.put(row, 0, label, "label")
        # Calc without the add-in keeps the stored result of a plain formula, but not of an array.
        triple = Column("Values", array=formula, parts=("Low", "Mode", "High"), name=f"Calc{name}")
        sheet.book.workings(CALC).table(f"The top: {label}", 1, [triple])
        look = "top probability" if row == 8 else "probability"
        for at in (1, 2, 3):
            cell = f'IF(Started,INDEX(Calc{name},1,{at}),"")'
            sheet.formula(row, at, cell if row == 8 else where_live(cell), look)
        sheet.book.name(name, sheet.area(row, 1, columns=3))
    sheet.worksheet.set_row(8, 34)
    return 10 + len(front.triples)


def _facts(sheet: Sheet, top: int, front: Front) -> int:
    idle = '" "&IdleCount&" event(s) have no effect on the top: they stand last on Importance. Is each under a gate?"'
    check = first_of(
        ("ProblemCount>0", 'ProblemCount&" problem(s). "&FirstProblem'),
        ("NOT(Started)", '"Nothing is entered yet. Start on the Gates sheet."'),
        otherwise=f'"No problems."&IF(IdleCount>0,{idle},"")',
    )
    picture = 'IF(PictureNotice<>"",PictureNotice,IF(PictureDrawn="","None yet.","Up to date."))'
    facts = {"Check": f"IFERROR({check},{quoted(_UNCALCULATED)})", "Picture": picture, **front.facts}
    for row, (label, formula) in enumerate(facts.items(), top):
        sheet.put(row, 0, label, "label")
        sheet.formula(row, 1, formula, "words", 3)
        sheet.height(row, 5 if row == top else 2)
    sheet.book.name("CheckMessage", sheet.area(top, 1))
    sheet.highlight(sheet.area(top, 0, columns=4), "IFERROR(ProblemCount>0,TRUE)", {**FLAGGED, "bold": True})
    sheet.highlight(sheet.area(top + 1, 0, columns=4), 'PictureNotice<>""', FLAGGED)
    return top + len(facts)
