"""The Evidence and Diagnosis sheets: the tree as a Bayesian network."""

from __future__ import annotations

from railrisk_xl.workbooks.legacy.book import Book
from railrisk_xl.workbooks.legacy.checks import Check
from railrisk_xl.workbooks.legacy.table import Column
from railrisk_xl.workbooks.legacy.trees.lists import calculate, described, list_sheet, placed, shown, why
from railrisk_xl.workbooks.legacy.trees.results import Size, outgrown
from railrisk_xl.workbooks.legacy.trees.tables import BANNER, watch

SHEETS = ("Evidence", "Diagnosis")
_OBSERVATIONS = 20


def write_diagnosis(book: Book, size: Size, occurred: str = "") -> list[Check]:
    """`occurred` names the gate that the evidence starts with."""
    seen = [occurred] if occurred else []
    columns = [
        Column("Node", "input", 18, seen, name="EvidenceNode"),
        Column("State", "input value", 14, ["TRUE"] * len(seen), name="EvidenceState", choices="TRUE,FALSE"),
        Column("Note", "input", 64),
    ]
    note = (
        "What is known to have happened (TRUE) or not (FALSE), for any events and gates. To ask what lies behind "
        "an accident, give the top gate as TRUE. The results are on Diagnosis; no other sheet changes."
    )
    table = list_sheet(book, "Evidence", note, _OBSERVATIONS, columns, 0, BANNER)
    book.name("Evidence", table.area)
    typed = watch(table, "Evidence", ["Node", "State", "Note"])
    stateless = 'MAX(ROW(EvidenceNode)*(TRIM(EvidenceNode)<>"")*(TRIM(EvidenceState)=""))'
    book.working("EvidenceStateless", "Evidence: the last row with no state", stateless)
    book.working("EvidenceProblems", "Evidence: problems", f"{typed.count}+(EvidenceStateless>0)")
    book.working("Asked", "Whether to diagnose", "AND(Solved,COUNTA(EvidenceNode)>0,EvidenceProblems=0)")
    book.working("NoTables", "Left blank: no gate has a probability table", '""')
    arguments = "Gates,Events,Evidence,NoTables,MissionTime"
    why(book, "PosteriorsWhy", "Asked", "BN_POSTERIOR", arguments)
    rows = size.variables + size.gates
    call = f"BN_POSTERIOR({arguments})"
    # A tree can be too tangled for some gates' posteriors while the other rows are exact.
    when = 'AND(Asked,OR(PosteriorsWhy="",ISNUMBER(FIND("other rows are exact",PosteriorsWhy))))'
    result = calculate(book, "Posteriors", "Posteriors", (rows + 1, 6), when, call)
    headings = ("Prior", "Posterior", "Ratio", "Posterior low", "Posterior high")
    columns = [
        shown(Column("Node", "text", 16), result),
        *described("Node", rows, "Gate", "Event", width=60),
    ]
    columns += [
        shown(Column(heading, "ratio" if heading == "Ratio" else "probability", 14), result, at)
        for at, heading in enumerate(headings, 1)
    ]
    note = (
        "The probability of each event and gate before and after the evidence, at the mode, with bounds over the "
        "events' ranges. A high Ratio marks a likely cause. An event that is TRUE or FALSE shows 1 or 0 throughout. "
        "This is empty until something is typed on Evidence."
    )
    used = size.events_used + size.gates_used
    book.name("Diagnosis", list_sheet(book, "Diagnosis", note, rows, columns, used, BANNER).area)
    blank = '"row "&EvidenceStateless&" has no State. Type TRUE or FALSE, or clear the row."'
    return [
        Check("Evidence", "EvidenceProblems", f"IF(EvidenceStateless>0,{blank},{typed.message})"),
        outgrown("Diagnosis", "Posteriors", placed("PosteriorsWhy", ("evidence", "Evidence", "Evidence"))),
    ]
