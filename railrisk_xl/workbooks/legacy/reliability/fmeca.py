"""Failure modes with their ratings, the components' totals, and the risk matrix."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace

from railrisk_xl.cases import case_table
from railrisk_xl.workbooks.legacy.book import Book
from railrisk_xl.workbooks.legacy.checks import Check
from railrisk_xl.workbooks.legacy.entries import Entries
from railrisk_xl.workbooks.legacy.formulas import cause, first_of, kept_blank, position, quoted, where_live
from railrisk_xl.workbooks.legacy.kept import fit_rows, kept_columns, width_for
from railrisk_xl.workbooks.legacy.reliability.common import (
    PAPER,
    begin,
    calculate,
    case_columns,
    colour_classes,
    located,
    mirror,
    name_columns,
    refusal,
    strays,
)
from railrisk_xl.workbooks.legacy.sheet import Sheet, Value
from railrisk_xl.workbooks.legacy.table import Column, Table

TYPED = ("ID", "Component", "Failure mode", "Effect", "Rate", "Severity", "Detection", "Action")
_CALC = "Calc modes"
_METHOD = "OccurrenceBands,RiskMatrix"
_OCCURRENCES, _SEVERITIES = 6, 5
_INPUTS = "ID:Action"
_NOT_A_RATE = "Rate: 1 or more an hour. Is it an MTBF or a level?"


def write_fmeca(
    book: Book, modes: int, components: int, given: Mapping[str, Sequence[Value]], rate: str = "[Typed rate]"
) -> list[Check]:
    """`given` holds the list's columns by heading. `rate` is an array formula for the rates that count."""
    entries = Entries("Mode", modes)
    method = _matrix(book)
    _workings(book, entries, rate)
    return [method, _modes(book, entries, given), _components(book, components)]


def _modes(book: Book, entries: Entries, given: Mapping[str, Sequence[Value]]) -> Check:
    note = (
        "One row a failure mode. Rate is in failures an hour, and gives the occurrence level by the bands on "
        "Matrix. Severity is a heading of the risk matrix, or its level. Detection (1 to 10) is optional, but "
        "give it for every mode or none. RPN is the product of the ratings. It only orders the work: the risk "
        "class comes from the matrix, and a rare catastrophe can have a low RPN."
    )
    widths = (width_for(given.get("ID", ()), 7, 20), 22, 29, 22, 11, 13, 10, 22, 12, 7, 13, 40)
    sheet = begin(book, "FMECA", "Failure modes", widths, note)

    def typed(heading: str, look: str, name: str = "", choices: str = "") -> Column:
        return Column(heading, look, values=given.get(heading, ()), name=name, choices=choices)

    columns = [
        typed("ID", "input", "ModeID"),
        typed("Component", "input", "ModeComponent"),
        typed("Failure mode", "input", "ModeName"),
        typed("Effect", "input"),
        typed("Rate", "input rate", "ModeRate"),
        typed("Severity", "input value", "ModeSeverity", "=Severities"),
        typed("Detection", "input value", "ModeDetection"),
        typed("Action", "input"),
        *(
            Column(key, "value", formula=entries.beside(f"CalcMode{key}"))
            for key in ("Occurrence", "RPN", "Risk")
        ),
        entries.problem_column(_INPUTS, width=40),
        *kept_columns({heading: values for heading, values in given.items() if heading not in TYPED}),
    ]
    table = Table(sheet, 4, entries.rows, columns, "Modes")
    table.freeze(1)
    if set(given) - set(TYPED):
        fit_rows(table, columns, widths)
    colour_classes(sheet, table.cells("Risk"))
    book.name("ModeInputs", table.cells("ID", "Action"))
    unprinted = entries.limit_printing(table, "CalcModeUsed", max(30, len(given.get("ID", ()))), "Problem")
    sheet.formula(3, 0, where_live(unprinted), "note", 12)
    return entries.watch(table, _INPUTS)


def _workings(book: Book, entries: Entries, rate: str) -> None:
    def raw(name: str) -> str:
        return f'IF([No]>ROWS({name}),"",{kept_blank(name)})'

    workings = book.workings(_CALC)
    columns = [
        entries.numbering(),
        Column("Used", formula=entries.filled("ModeInputs"), name="CalcModeUsed"),
        Column("ID", array=entries.read("ModeID"), name="CalcModeID"),
        Column("Mode", array=entries.read("ModeName"), name="CalcModeName"),
        Column("Typed rate", array=raw("ModeRate"), name="CalcModeTypedRate"),
        Column("Detection", array=raw("ModeDetection"), name="CalcModeDetection"),
        Column("Component", array=entries.read("ModeComponent"), name="CalcModeComponent"),
        Column("Rate", array=rate, name="CalcModeRate"),
        Column("Severity", array=raw("ModeSeverity"), name="CalcModeSeverity"),
        # Rolled up as components of one mode each. Unused rows are filled in, so that every row keeps its place.
        Column("Alone", array="[No]", parts=["Component"]),
        Column("Its rate", array="IF([Used],[Rate],0)", parts=["Rate"]),
        Column("Its severity", array="IF([Used],[Severity],INDEX(RiskMatrix,1,2))", parts=["Severity"]),
    ]
    table = workings.table("The modes as typed", entries.rows, columns)
    book.name("CalcModes", table.headed("Component", "Severity"))
    book.name("CalcModesAlone", table.headed("Alone", "Its severity"))
    book.working("ModeCount", "Failure modes", "SUM(IF(CalcModeUsed,1,0))")
    size = entries.rows + 1
    call = f"FMECA_ROLLUP(CalcModesAlone,{_METHOD})"
    alone = workings.result("Each mode by itself", "CalcAlone", (size, 6), (str(size), ""), call)
    name_columns(
        book, alone, "", "CalcAloneRate", "CalcAloneOccurrence", "CalcAloneLevel", "", "CalcAloneRisk"
    )

    def own(name: str) -> str:
        return f"INDEX({name},[No])"

    def rated(key: str) -> Column:
        return Column(key, array=f'IF(CalcModeUsed,CalcAlone{key},"")', name=f"CalcMode{key}")

    ratings = "[Level],[Occurrence],CalcModeDetection"
    whys = {
        "Why rate": '"FMECA_OCCURRENCE",CalcModeRate,OccurrenceBands',
        "Why risk": '"FMECA_RISK",[Occurrence],CalcModeSeverity,RiskMatrix',
        "Why severity": '"FMECA_RISK",INDEX(RiskMatrix,2,1),CalcModeSeverity,RiskMatrix',
        "Why RPN": f'"FMECA_RPN",{ratings}',
    }
    identity = own("CalcModeID")
    columns = [
        Column("No", array="CalcModeNo"),
        *map(rated, ("Occurrence", "Level", "Risk")),
        Column("RPN", array=f'IF(CalcModeUsed,FMECA_RPN({ratings}),"")', name="CalcModeRPN"),
        *(Column(key, array=f'IF(CalcModeUsed,RR_WHY({why})&"","")') for key, why in whys.items()),
        *entries.verdict(
            (f"NOT({own('CalcModeUsed')})", '""'),
            (
                f"ISERROR({identity}&{own('CalcModeComponent')})",
                '"The ID or the component is an error value."',
            ),
            (f'{identity}=""', '"Give this mode an ID."'),
            (f"{position(identity, 'CalcModeID')}<>[No]", '"An earlier mode has this ID."'),
            (f'{own("CalcModeComponent")}=""', '"Name the component."'),
            ('MatrixProblem<>""', '"Not rated: see the Matrix sheet."'),
            ('[Why rate]<>""', f'"Rate: "&{cause("[Why rate]")}'),
            ('[Why severity]<>""', f'"Severity: "&{cause("[Why severity]")}'),
            (f'OR({own("CalcModeRate")}="",{own("CalcModeSeverity")}="")', '"Give a rate and a severity."'),
            ('[Why risk]<>""', '"The bands do not fit the matrix. On Matrix, give each row one band."'),
            ('[Why RPN]<>""', f'"Detection or RPN: "&{cause("[Why RPN]")}'),
            (f"N({own('CalcModeRate')})>=1", quoted(_NOT_A_RATE)),
        ),
    ]
    workings.table("The modes' ratings", entries.rows, columns)
    at = "MATCH(MAX(CalcModeRPN),CalcModeRPN,0)"
    highest = (
        f'ModeCount&" mode(s). The highest RPN is "&MAX(CalcModeRPN)&", for "&INDEX(CalcModeID,{at})'
        '&IF(COUNTIF(CalcModeRPN,MAX(CalcModeRPN))>1," and others.",".")'
    )
    book.working("ModesResult", "The modes in words", f'IF(ModeCount=0,"",{highest})')


def _components(book: Book, rows: int) -> Check:
    note = (
        "Each component's rates are added, and rated with the worst severity among its modes. Adding assumes "
        "that any one mode fails the component; redundancy needs a fault tree. This RPN leaves out detection."
    )
    sheet = begin(book, "Components", "Components", (40, 14, 14, 14, 14, 16), note)
    ready = "AND(ModeCount>0,SUM(CalcModeBad)=0)"
    result = calculate(book, _CALC, "Rollup", f"FMECA_ROLLUP(CalcModes,{_METHOD})", ready, (rows + 1, 6))
    looks = {
        "Component": "text",
        "Rate": "rate",
        **dict.fromkeys(("Occurrence", "Severity", "RPN", "Risk"), "value"),
    }
    name_columns(book, result, *(f"Rollup{key}" for key in looks))
    columns = [mirror(key, look, book.named(f"Rollup{key}")) for key, look in looks.items()]
    table = Table(sheet, 3, rows, columns, "Components")
    table.freeze()
    sheet.worksheet.set_portrait()
    colour_classes(sheet, table.cells("Risk"))
    return refusal(
        book,
        "Components",
        "ComponentsProblem",
        ('RollupWhy<>""', "RollupWhy"),
        (f"RollupRows>{rows + 1}", f'"there are "&(RollupRows-1)&" components, and room for {rows}."'),
    )


def _matrix(book: Book) -> Check:
    note = (
        f"From Tables 1 and 3 of {PAPER}, after EN 50126. Replace them with your organisation's own. Levels "
        "count from 1 for the rarest and the mildest. A rate on a boundary takes the higher level."
    )
    sheet = begin(book, "Matrix", "Risk matrix and occurrence bands", (16,) * 6 + (3, 8, 16, 16), note)
    header, *rows = case_table("brake", "risk_matrix")
    spare = [None] * (_SEVERITIES + 1 - len(header))
    columns = [
        Column("Frequency", "input", values=[row[0] for row in rows]),
        Column(
            "Classes",
            "input value",
            values=[row[1:] for row in rows],
            parts=[*header[1:], *spare],
            heading_look="input heading",
        ),
    ]
    matrix = Table(sheet, 3, _OCCURRENCES, columns, "RiskMatrix")
    book.name("Severities", replace(matrix.headed("Classes"), bottom=matrix.top))
    colour_classes(sheet, matrix.cells("Classes"))
    looks = {"Level": "input number", "Name": "input", "From": "input rate"}
    columns = [
        Column(key, looks[key], values=values) for key, values in case_columns("occurrence_bands").items()
    ]
    bands = Table(sheet, 3, _OCCURRENCES, columns, "OccurrenceBands", left=7)
    book.working(
        "MatrixWhy",
        "Why the risk matrix cannot be read",
        'RR_WHY("FMECA_RISK",INDEX(RiskMatrix,2,1),INDEX(RiskMatrix,1,2),RiskMatrix)&""',
    )
    book.working(
        "BandsWhy", "Why the bands cannot be read", 'RR_WHY("FMECA_OCCURRENCE",0,OccurrenceBands)&""'
    )
    return refusal(
        book,
        "Matrix",
        "MatrixProblem",
        ('MatrixWhy<>""', located("MatrixWhy", matrix="RiskMatrix")),
        ('BandsWhy<>""', located("BandsWhy", bands="OccurrenceBands")),
        strays(matrix, bands),
    )


def write_counts(sheet: Sheet, top: int) -> int:
    """The risk matrix by level, with the number of modes in each cell. Gives the row below it."""
    book = sheet.book
    cells = [(down, across) for down in range(_OCCURRENCES, 0, -1) for across in range(1, _SEVERITIES + 1)]
    arguments = "[Occurrence],[Severity],RiskMatrix"
    count = "SUMPRODUCT((CalcModeOccurrence=[Occurrence])*(CalcModeLevel=[Severity]))"
    columns = [
        Column("Occurrence", values=[down for down, _ in cells]),
        Column("Severity", values=[across for _, across in cells]),
        Column("Class", array=f'IF(RR_WHY("FMECA_RISK",{arguments})="",FMECA_RISK({arguments}),"")'),
        Column("Modes", formula=f"IF(ProblemCount>0,0,{count})", name="CalcCellModes"),
        Column("Words", formula='[Class]&IF([Modes]>0,": "&[Modes],"")'),
    ]
    words = book.workings(_CALC).table("The matrix, cell by cell", len(cells), columns).cells("Words")
    sheet.put(top, 0, "Failure modes in each cell of the risk matrix", "section")
    columns = [Column("Occurrence", "value", values=range(_OCCURRENCES, 0, -1))]
    for across in range(_SEVERITIES):
        column = [where_live(str(words.cell(row))) for row in range(across, len(cells), _SEVERITIES)]
        columns.append(Column(f"Severity {across + 1}", "value", formula=column))
    table = Table(sheet, top + 1, _OCCURRENCES, columns, "MatrixCounts")
    area = table.cells("Severity 1", f"Severity {_SEVERITIES}")
    colour_classes(sheet, area)
    missing = "ModeCount-SUM(CalcCellModes)"
    beyond = first_of(
        ("ProblemCount>0", '"No modes are counted while there is a problem."'),
        (f"{missing}>0", f'{missing}&" mode(s) have levels beyond this table: see the FMECA sheet."'),
    )
    sheet.formula(area.bottom + 1, 0, where_live(beyond), "alert", _SEVERITIES + 1)
    return area.bottom + 2
