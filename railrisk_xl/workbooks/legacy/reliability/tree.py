"""The brake's fault tree over the FMECA's modes, and its block model, against the target rate."""

from __future__ import annotations

from dataclasses import replace

from railrisk_xl.workbooks.legacy.book import Book
from railrisk_xl.workbooks.legacy.checks import Check
from railrisk_xl.workbooks.legacy.entries import Entries
from railrisk_xl.workbooks.legacy.formulas import first_of, position, tidied, where_live
from railrisk_xl.workbooks.legacy.reliability.common import (
    begin,
    calculate,
    case_columns,
    located,
    looked_up,
    mirror,
    name_columns,
    reason,
    refusal,
    strays,
)
from railrisk_xl.workbooks.legacy.sheet import Sheet, Value
from railrisk_xl.workbooks.legacy.table import Column, Table

TARGET = 1.607e-5
_CALC = "Calc tree"
_TREE = "Gates,Events"
_CUT_SETS, _BLOCKS = 30, 12


def write_tree(book: Book, gates: int, modes: int) -> list[Check]:
    note = (
        "The events are the FMECA's modes with their rates. They are independent, and nothing is repaired. A rate "
        "here is the constant rate that gives the probability over the mission time, so an AND gate's rate grows "
        "with that time."
    )
    sheet = begin(book, "Tree", "Fault tree", (24, 13, 26, 36, 14, 14), note)
    settings: tuple[tuple[str, str, Value, str], ...] = (
        ("Top gate", "TopGate", "TE", "input value"),
        ("Mission time, hours", "MissionTime", 1000, "input number"),
        ("Target rate, an hour", "TargetRate", TARGET, "input rate"),
    )
    for row, (label, name, value, look) in enumerate(settings, 3):
        sheet.put(row, 0, label, "label")
        sheet.setting(sheet.area(row, 1), name, value, look)
    _workings(book, gates, modes)
    _result(sheet, 3, "Minimal cut sets", "CutSetCount", "CalcCount", "value")
    _result(sheet, 4, "Probability over the mission", "TopProbability", "INDEX(CalcTop,1,2)", "rate")
    _result(sheet, 5, "Failure rate, an hour", "SystemRate", "CalcRate", "rate")
    verdict = 'IF(SystemRate<=TargetRate,"That meets","That MISSES")'
    words = (
        f'"One failure in "&FIXED(1/SystemRate,0)&" hours. "&{verdict}&" the target of one in "'
        '&FIXED(1/TargetRate,0)&". There are "&CutSetCount&" minimal cut sets."'
    )
    reason(book, "TreeResult", ('TreeProblem<>""', '""'), ("N(SystemRate)>0", words))
    sheet.formula(6, 0, "TreeResult", "label", 6)

    given = case_columns("gates") | {"Description": case_columns("gate_names")["Description"]}
    names = {
        "Gate": "GateIDs",
        "Type": "GateTypes",
        "Inputs": "GateInputs",
        "Description": "GateDescriptions",
    }
    columns = [Column(key, "input", values=given[key], name=name) for key, name in names.items()]
    for key in ("Probability", "Rate"):
        found = looked_up(tidied("[Gate]"), "CalcGateKey", f"CalcGate{key}")
        columns.append(Column(key, "rate", formula=where_live(found), name=f"Gate{key}"))
    table = Table(sheet, 8, gates, columns)
    book.name("Gates", table.headed("Gate", "Description"))
    sheet.worksheet.fit_to_pages(1, 1)
    _events(book, modes)
    whys = [
        (f'{why}<>""', located(why, gates="Gates"))
        for why in ("CalcRateWhy", "CalcGatesWhy", "CalcCountWhy", "CalcStructureWhy", "CalcCutSetsWhy")
    ]
    unused = "MATCH(0,EventCutSets,0)"
    check = refusal(
        book,
        "Tree",
        "TreeProblem",
        *whys,
        ("N(TargetRate)<=0", '"the target rate must be a number above 0."'),
        (f"ROWS(Gates)>{gates + 1}", f'"rows were inserted, but there is room for {gates} gates."'),
        strays(table),
        (
            f"ISNUMBER({unused})",
            f'INDEX(CalcModeID,{unused})&" is on the FMECA but in no cut set of the top gate. Add it to a gate."',
        ),
    )
    return [check, *_blocks(book)]


def _result(sheet: Sheet, row: int, label: str, name: str, formula: str, look: str, column: int = 3) -> None:
    sheet.put(row, column, label, "label", align="right")
    sheet.formula(row, column + 1, formula, look, bold=True)
    sheet.book.name(name, sheet.area(row, column + 1))


def _workings(book: Book, gates: int, modes: int) -> None:
    sound, solved = "SUM(CalcModeBad)=0", "CalcRateRows>0"
    calculate(book, _CALC, "CalcRate", f"FTA_RATE({_TREE},MissionTime,TopGate)", sound, (1, 1))
    calculate(book, _CALC, "CalcTop", f'FFTA_TOP({_TREE},"exact",MissionTime,TopGate)', solved, (1, 3))
    calculate(book, _CALC, "CalcCount", "FFTA_COUNT(Gates,TopGate)", solved, (1, 1))
    call = f'FFTA_GATES({_TREE},"exact",MissionTime)'
    result = calculate(book, _CALC, "CalcGates", call, solved, (gates + 1, 4))
    name_columns(book, result, "CalcGateName", "", "CalcGateProbability")
    # Below 1e-6, 1 - P would lose the digits of P.
    rate = 'IF([P]="","",IF([P]<1E-6,[P]*(1+[P]/2),-LN(1-[P]))/MissionTime)'
    columns = [
        Column("Gate", array='CalcGateName&""', name="CalcGateKey"),
        Column("P", array="CalcGateProbability"),
        Column("Rate", array=rate, name="CalcGateRate"),
    ]
    book.workings(_CALC).table("Each gate's constant rate", gates, columns)
    result = calculate(book, _CALC, "CalcStructure", "FFTA_STRUCTURE(Gates,TopGate)", solved, (modes + 1, 4))
    name_columns(book, result, "CalcLeaf", "CalcLeafCutSets")
    book.workings(_CALC).table(
        "The events as text", modes, [Column("Event", array='CalcLeaf&""', name="CalcLeafKey")]
    )
    call = f'FFTA_CUTSETS({_TREE},"",{_CUT_SETS},MissionTime,TopGate)'
    result = calculate(book, _CALC, "CalcCutSets", call, solved, (_CUT_SETS + 2, 4))
    name_columns(book, result, "CalcCutSet", "CalcCutOrder", "CalcCutProbability", "CalcCutShare")


def _events(book: Book, modes: int) -> None:
    note = (
        "Nothing is typed here. On the right are the likeliest minimal cut sets: the events that "
        "together fail the top."
    )
    sheet = begin(book, "Events", "Events and cut sets", (8, 52, 12, 10, 3, 24, 8, 13, 9), note, 1)
    sheet.worksheet.fit_to_pages(1, 1)
    described = [
        f'IF([Event]="","",INDEX(CalcModeComponent,{row})&": "&INDEX(CalcModeName,{row}))'
        for row in range(1, modes + 1)
    ]
    count = looked_up("[Event]", "CalcLeafKey", "CalcLeafCutSets", "0")
    columns = [
        mirror("Event", "text", book.named("CalcModeID")),
        Column("Description", "text", formula=described),
        mirror("Rate", "rate", book.named("CalcModeRate")),
        Column(
            "Cut sets",
            "value",
            formula=f'IF(OR([Event]="",CalcStructureRows=0),"",{count})',
            name="EventCutSets",
        ),
    ]
    book.name("Events", Table(sheet, 3, modes, columns).headed("Event", "Rate"))
    looks = {"Set": "text", "Order": "value", "Probability": "rate", "Share": "percent"}
    columns = [mirror(key, look, book.named(f"CalcCut{key}")) for key, look in looks.items()]
    Table(sheet, 3, _CUT_SETS + 1, [replace(columns[0], key="Cut set"), *columns[1:]], "CutSets", left=5)


def _blocks(book: Book) -> list[Check]:
    note = (
        "The same unit with repair, in its steady state. Each block takes its rate from a gate of the tree. Every "
        "Series block is needed, and any one of the Redundant blocks. The paper gives no repair times, so these "
        "are illustrative. If you change the tree's shape, change this list too."
    )
    sheet = begin(book, "Blocks", "Block model", (10, 14, 14, 34, 14, 46), note)
    entries, inputs, given = Entries("Block", _BLOCKS), "Gate:MTTR", case_columns("blocks")
    columns = [
        Column("Gate", "input", values=given["Gate"], name="BlockGate", choices="=GateIDs"),
        Column("Kind", "input", values=given["Kind"], name="BlockKind", choices="Series,Redundant"),
        Column("MTTR", "input number", values=given["MTTR"], name="BlockMTTR", parts=["MTTR, hours"]),
        Column(
            "Description",
            "text",
            formula=looked_up(tidied("[Gate]"), "GateIDs", "GateDescriptions") + '&""',
        ),
        Column("Rate", "rate", formula=entries.beside("CalcBlockRate")),
        entries.problem_column(inputs, width=46),
    ]
    table = Table(sheet, 8, _BLOCKS, columns, "Blocks")
    book.name("BlockInputs", table.cells("Gate", "MTTR"))

    def of_kind(kind: str, key: str) -> Column:
        return Column(f"{kind} {key}", array=f'IF([Kind]="{kind}",[{key}],"")', name=f"Calc{kind}{key}")

    columns = [
        entries.numbering(),
        Column("Gate", array=entries.read("BlockGate"), name="CalcBlockGate"),
        Column("Kind", array=entries.read("BlockKind")),
        Column("MTTR", array="IF([No]>ROWS(BlockMTTR),0,IF(ISNUMBER(BlockMTTR),BlockMTTR,0))"),
        Column("Rate", formula=looked_up("[Gate]", "CalcGateKey", "CalcGateRate"), name="CalcBlockRate"),
        Column("Repair", array='IF([MTTR]>0,1/[MTTR],"")'),
        *(of_kind(kind, key) for kind in ("Series", "Redundant") for key in ("Rate", "Repair")),
        *entries.verdict(
            (f"NOT({entries.filled('BlockInputs')})", '""'),
            ('AND([Rate]="",CalcGatesRows>0)', '"Name a gate of the tree."'),
            (f"{position('[Gate]', 'CalcBlockGate')}<>[No]", '"An earlier block has this gate."'),
            ('AND([Kind]<>"Series",[Kind]<>"Redundant")', '"Choose Series or Redundant."'),
            ("[MTTR]<=0", '"Give a repair time above 0, in hours."'),
        ),
    ]
    workings = book.workings(_CALC)
    workings.table("The blocks", _BLOCKS, columns)
    ready = "AND(SUM(CalcBlockBad)=0,COUNT(Calc{}Rate)>0)"
    for kind, function in (("Series", "RBD_SERIES"), ("Redundant", "RBD_PARALLEL")):
        call = f"{function}(Calc{kind}Rate,Calc{kind}Repair)"
        calculate(book, _CALC, f"Calc{kind}", call, ready.format(kind), (1, 3))
    columns = [
        Column(
            key,
            formula=[
                f'IF(N(INDEX(Calc{kind},1,1))>0,INDEX(Calc{kind},1,{part}),"")'
                for kind in ("Series", "Redundant")
            ],
            name=f"CalcWhole{key}",
        )
        for part, key in enumerate(("Rate", "Repair"), 1)
    ]
    workings.table("The two parts in series", 2, columns)
    calculate(
        book, _CALC, "CalcWhole", "RBD_SERIES(CalcWholeRate,CalcWholeRepair)", ready.format("Whole"), (1, 3)
    )
    _result(sheet, 3, "Failure rate, an hour", "BlockRate", "INDEX(CalcWhole,1,1)", "rate")
    _result(sheet, 4, "Repair rate, an hour", "BlockRepairRate", "INDEX(CalcWhole,1,2)", "weight")
    _result(sheet, 5, "Unavailability", "Unavailability", "INDEX(CalcWhole,1,3)", "rate")
    verdict = first_of(("BlockRate<=N(TargetRate)", '"meets"'), otherwise='"MISSES"')
    words = f'"With repair, one failure in "&FIXED(1/BlockRate,0)&" hours. That "&{verdict}&" the target."'
    short = '" Caution: its rate is below the tree\'s. Is a block missing?"'
    reason(book, "BlocksResult", ("N(BlockRate)>0", f'{words}&IF(BlockRate<0.99*N(SystemRate),{short},"")'))
    sheet.formula(6, 0, "BlocksResult", "label", 6)
    sheet.worksheet.print_area(0, 0, table.area.bottom, table.area.right)
    whys = ((f'Calc{part}Why<>""', f"Calc{part}Why") for part in ("Series", "Redundant", "Whole"))
    return [entries.watch(table, inputs), refusal(book, "Block model", "BlocksProblem", *whys)]
