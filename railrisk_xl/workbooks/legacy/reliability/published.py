"""The Published sheet: the paper's figures for the brake unit beside this workbook's, and why they differ."""

from __future__ import annotations

from dataclasses import dataclass

from railrisk_xl.cases import case_table
from railrisk_xl.workbooks.legacy.book import Book
from railrisk_xl.workbooks.legacy.decisions.pairs import weight_of
from railrisk_xl.workbooks.legacy.formulas import quoted
from railrisk_xl.workbooks.legacy.reliability.common import PAPER, begin, case_columns, looked_up, reason
from railrisk_xl.workbooks.legacy.sheet import Value
from railrisk_xl.workbooks.legacy.table import Column, Table

_CALC = "Calc published"
_OPTIONS = ("SU", "ABR", "RMP")
_OVERALL = (0.475, 0.398, 0.127)
_WEIGHT = "AvailabilityWeight"
_LONG = 64


@dataclass(frozen=True)
class _Figure:
    what: str
    printed: Value
    ours: str
    look: str
    why: str = ""


def write_published(book: Book) -> None:
    note = (
        f"Published figures are from {PAPER}. Ours follow the cells of this workbook, so the reasons given here "
        "hold only until you change an input."
    )
    sheet = begin(book, "Published", "The published figures beside ours", (38, 13, 13, 62), note)
    reason(book, _WEIGHT, ("TRUE", weight_of("1", '"Availability"')))
    figures = [*_modes(), *_tree(), *_grid(), *_choice(), *_printed(book)]
    columns = [
        Column("Figure", "text", values=[figure.what for figure in figures]),
        Column("Published", "value"),
        Column("Ours", "value"),
        Column("Why they differ", "text", values=[figure.why for figure in figures]),
    ]
    table = Table(sheet, 3, len(figures), columns, "PublishedFigures")
    table.freeze()
    sheet.worksheet.set_portrait()
    for row, figure in enumerate(figures, table.top + 1):
        sheet.put(row, 1, figure.printed, figure.look)
        sheet.formula(row, 2, figure.ours, figure.look)
        sheet.height(row, 1 + len(figure.why) // _LONG)


def _modes() -> list[_Figure]:
    events = case_columns("events")
    why = {
        "F1": (
            "The paper rates occurrence from 1 to 10, and this workbook numbers Table 1's six classes. Both "
            "call this mode Remote."
        ),
        **dict.fromkeys(("F2", "F5", "F14"), "As for F1."),
        "F6": "The paper's 3 means Improbable, but by Table 1 this rate is Remote, our 3. They agree by chance.",
        **dict.fromkeys(("F7", "F11", "F12", "F13"), "As for F6."),
        "F4": "The paper's own ratings give 2 \u00d7 2 = 4.",
    }
    figures = [
        _Figure(
            f"RPN of {mode}",
            rpn,
            looked_up(f'"{mode}"', "CalcModeID", "CalcModeRPN"),
            "value",
            why.get(str(mode), ""),
        )
        for mode, rpn in zip(events["Event"], events["Published RPN"], strict=True)
    ]
    occurrence = "FMECA_OCCURRENCE(SystemRate,OccurrenceBands)"
    unit = f'IF(ISNUMBER(SystemRate),FMECA_RISK({occurrence},MAX(CalcModeLevel),RiskMatrix),"")'
    judged = (
        "The paper calls the unit Remote and Marginal. But its rate, like ours, is above 1e-5 an hour, "
        "which its Table 1 calls Occasional."
    )
    return [*figures, _Figure("Risk class of the whole unit", "Tolerable", unit, "value", judged)]


def _tree() -> list[_Figure]:
    names = dict(zip(*case_columns("gate_names").values(), strict=True))
    printed = {
        "M1": (4.42e-6, "The sum of its two modes is 4.55e-6."),
        "M2": (3.51e-8, ""),
        "M3": (9.24e-6, "The sum of its two modes is 9.824e-6."),
        "M4": (5.10e-7, ""),
        "M5": (
            6.16e-15,
            "An AND gate's rate depends on the mission time, which the paper does not give. 10,000 hours "
            "gives about the printed figure.",
        ),
    }
    return [
        *(
            _Figure(
                f"Rate of {gate}, {str(names[gate]).lower()}",
                rate,
                looked_up(f'"{gate}"', "CalcGateKey", "CalcGateRate"),
                "rate",
                why,
            )
            for gate, (rate, why) in printed.items()
        ),
        _Figure("Probability of the top over the mission", None, "TopProbability", "rate"),
        _Figure("Minimal cut sets", 24, "CutSetCount", "value"),
        _Figure(
            "Rate of the unit, an hour",
            1.385e-5,
            "SystemRate",
            "rate",
            "Eight modes each fail the unit alone, and their rates add up to 1.492e-5. Both figures meet the target.",
        ),
        _Figure(
            "MTTF of F1, hours",
            330058.708,
            "INDEX(FitValue,3)",
            "measure",
            "The printed figure does not follow from the 18 printed times: 17 of them are longer than it.",
        ),
    ]


def _grid() -> list[_Figure]:
    rounded, thirds = (
        "The paper prints whole numbers.",
        "The printed bands are not thirds of 5 to 79 minutes, as Eqs. 14 to 16 ask.",
    )
    strategy = looked_up('"Brake control unit"', "RankedAsset", "RankedStrategy")
    return [
        _Figure("Medium frequency from", 16, "INDEX(FrequencyCuts,1,1)", "amount", rounded),
        _Figure("High frequency from", 30, "INDEX(FrequencyCuts,1,2)", "amount", rounded),
        _Figure("Medium delay from, minutes", 49, "INDEX(DowntimeCuts,1,1)", "amount", thirds),
        _Figure("High delay from, minutes", 64, "INDEX(DowntimeCuts,1,2)", "amount", thirds),
        _Figure(
            "Strategy of the brake control unit",
            "DOM",
            strategy,
            "value",
            "The log is illustrative, and was made to put each asset where the paper does. This agreement "
            "proves nothing.",
        ),
    ]


def _choice() -> list[_Figure]:
    recovered = (
        "The paper prints each expert's priorities, not their answers. Those on Comparisons are the answers on the "
        "scale of 1 to 9 that give the printed priorities and pooled matrices. In Table 15 the assurance manager's row "
        "repeats Table 14, so those three answers are what the pooled matrix leaves."
    )
    figures = [
        _Figure("Weight of availability", 0.696, _WEIGHT, "weight"),
        _Figure("Consensus on the criteria", 0.817, "INDEX(CalcSetConsensus,1)", "weight"),
    ]
    sets = (
        ("availability", (0.551, 0.342, 0.107), 0.034, 0.897),
        ("cost", (0.299, 0.527, 0.174), 0.010, 0.954),
    )
    for number, (criterion, priorities, ratio, consensus) in enumerate(sets, 2):
        for option, priority in zip(_OPTIONS, priorities, strict=True):
            why = recovered if (number, option) == (2, "SU") else ""
            figures.append(
                _Figure(
                    f"{option} under {criterion}",
                    priority,
                    weight_of(str(number), quoted(option)),
                    "weight",
                    why,
                )
            )
        index = "The paper's software takes Alonso and Lamata's random index, and this workbook Saaty's."
        figures.append(
            _Figure(
                f"Consistency ratio under {criterion}", ratio, f"INDEX(CalcSetCR,{number})", "weight", index
            )
        )
        figures.append(
            _Figure(f"Consensus under {criterion}", consensus, f"INDEX(CalcSetConsensus,{number})", "weight")
        )
    for option, priority in zip(_OPTIONS, _OVERALL, strict=True):
        figures.append(
            _Figure(
                f"{option} overall",
                priority,
                looked_up(quoted(option), "CalcChoiceKey", "CalcChoicePriority"),
                "weight",
            )
        )
    return figures


def _printed(book: Book) -> list[_Figure]:
    """The same methods on the tables as they are printed, to two or three places."""
    workings = book.workings(_CALC)
    for name, case in (
        ("PrintedAvailability", "availability_matrix"),
        ("PrintedCost", "cost_matrix"),
        ("PrintedPriorities", "cost_priorities"),
    ):
        header, *rows = case_table("brake", case)
        workings.table(name, len(rows), [Column("Cells", values=rows, parts=header)], name)
    figures = []
    for criterion, table, slip, priorities in (
        ("Availability", 17, "0.267 is taken as 2.67", (0.551, 0.342, 0.107)),
        ("Cost", 18, "0.210 is taken as 2.75", (0.299, 0.527, 0.174)),
    ):
        weights = workings.result(
            criterion, f"Printed{criterion}Weights", (4, 2), ("4", ""), f"AHP_WEIGHTS(Printed{criterion})"
        )
        for row, (option, priority) in enumerate(zip(_OPTIONS, priorities, strict=True), 1):
            why = f"From the pooled matrix as printed, which is rounded. Its {slip}." if row == 1 else ""
            figures.append(
                _Figure(f"{option} from Table {table}", priority, str(weights.cell(row, 1)), "weight", why)
            )
    for row, (option, priority) in enumerate(zip(_OPTIONS, _OVERALL, strict=True), 2):
        available, cheap = (f"INDEX(Printed{name}Weights,{row},2)" for name in ("Availability", "Cost"))
        overall = f"{_WEIGHT}*{available}+(1-{_WEIGHT})*{cheap}"
        figures.append(
            _Figure(
                f"{option} overall, from those tables",
                priority,
                f'IF(ISNUMBER({_WEIGHT}),{overall},"")',
                "weight",
            )
        )
    return [
        *figures,
        _Figure("Ratio from Table 17, Saaty", None, "AHP_CR(PrintedAvailability)", "weight"),
        _Figure(
            "Ratio from Table 17, Alonso and Lamata",
            0.034,
            'AHP_CR(PrintedAvailability,"","","alonso-lamata")',
            "weight",
        ),
        _Figure("Consensus from Table 16", 0.954, "AHP_CONSENSUS(PrintedPriorities)", "weight"),
    ]
