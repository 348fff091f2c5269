"""The part that every template has: its Check line, and the sheet Checks."""

from __future__ import annotations

from collections.abc import Sequence

from railrisk_xl.workbooks.blocks import (
    Block,
    Column,
    Cursor,
    Fact,
    InputList,
    Line,
    Note,
    Output,
    ResultTable,
    Section,
    Settings,
)
from railrisk_xl.workbooks.style import FLAGGED
from railrisk_xl.workbooks.template import Page, Part

CHECKS = "Checks"
ALERT = Line("", [Fact("Alert", "alert")], lines=2)
_UNCALCULATED = (
    "Not calculated. Without the add-in, see Recalculate below. With it, undo the last change: a column of "
    "results may have been moved among the inputs."
)
_COLUMNS = (
    Column("Where", "text", 26),
    Column("Problems", "value", 11, flagged_if=">0"),
    Column("The first of them", "text", 110),
)


class CheckLine(Block):
    def outputs(self) -> Sequence[Output]:
        return [Output("CheckMessage")]

    def write(self, at: Cursor) -> None:
        sheet, line = at.sheet, at.take(1)
        message = line._replace(left=line.left + 1)
        sheet.put(line.cell(), "Check", "label")
        sheet.formula(message, f'IFERROR({at.workings.fact("CheckMessage")},"{_UNCALCULATED}")', "words")
        sheet.height(line.top, max(2, round(255 / at.width(message))))
        sheet.book.name("CheckMessage", message.cell())
        words = f"${message.cell().a1}"
        sheet.highlight(
            line, f'AND(LEFT({words},3)<>"No ",LEFT({words},7)<>"Nothing")', {**FLAGGED, "bold": True}
        )
        at.row += 1


def _places(part: Part) -> int:
    """How many rows its checks can need: one for each list and block of settings, and two for its results."""
    return len(part.blocks(InputList)) + len(part.blocks(Settings)) + 2


def checks_part(parts: Sequence[Part], aside: Sequence[Part]) -> Part:
    """`aside` are those of the parts on which no other result depends."""
    blocks: list[Block] = [
        Note(
            "A problem withholds the results that depend on it, since something typed could be missing from them."
        ),
        Line("Problems", [Fact("ProblemCount", "value", 1), Fact("FirstProblem")], lines=2),
        ResultTable("Checks", "Checks", _COLUMNS, sum(_places(p) for p in parts if p not in aside) + 2),
    ]
    if aside:
        blocks += [
            Section("Problems that leave the result as it is"),
            Line(
                "Problems", [Fact("DecisionProblemCount", "value", 1), Fact("FirstDecisionProblem")], lines=2
            ),
            ResultTable("DecisionChecks", "Checks", _COLUMNS, 3 * len(aside)),
        ]
    notes = (Column("Notes", "working", 26),)
    blocks.append(ResultTable("Notes", "Notes", notes, 6))
    arguments = {part.name: f"{part.name}Checks" for part in parts}
    pages = [Page(CHECKS, "Checks", blocks)]
    return Part(
        "checks", "Check", pages, "CHECK_TABLES", arguments, [Output("CheckMessage"), Output("Alert")]
    )
