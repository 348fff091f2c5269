"""The part that every template has: its Check line, and the sheet Checks."""

from collections.abc import Sequence
from dataclasses import dataclass

from railrisk_xl.workbooks.blocks.columns import Column
from railrisk_xl.workbooks.blocks.flow import Block, Cursor, Note, Section
from railrisk_xl.workbooks.blocks.lists import InputList
from railrisk_xl.workbooks.blocks.results import Fact, Line, Output, ResultTable, message
from railrisk_xl.workbooks.blocks.settings import Settings
from railrisk_xl.workbooks.style import FLAGGED
from railrisk_xl.workbooks.template import Page, Part

CHECKS = "Checks"
ALERT = message("Alert", lines=2)
_UNCALCULATED = (
    "Not calculated. Without the add-in, see Recalculate {}. With it, undo the last change: a column of "
    "results may have been moved among the inputs."
)
_NOTE = Note("""A problem withholds the results that depend on it, since something typed could be missing
    from them.""")
_COLUMNS = ("Where", Column("Problems", 11, flagged_if=">0"), Column("The first of them", 110, "text"))


@dataclass(frozen=True)
class CheckLine(Block):
    """`guide` says where the guide is."""

    guide: str

    def outputs(self) -> Sequence[Output]:
        return [Output("CheckMessage")]

    def write(self, at: Cursor) -> None:
        sheet, line = at.sheet, at.take(1)
        cells = line._replace(left=line.left + 1)
        sheet.put(line.cell(), "Check", "label")
        advice = _UNCALCULATED.format(self.guide)
        sheet.formula(cells, f'IFERROR({at.workings.fact("CheckMessage")},"{advice}")', "words")
        sheet.height(line.top, max(2, round(255 / at.width(cells))))
        sheet.book.name("CheckMessage", cells.cell())
        words, look = f"${cells.cell().a1}", {**FLAGGED, "bold": True}
        sheet.highlight(line, f'AND(LEFT({words},3)<>"No ",LEFT({words},7)<>"Nothing")', look)
        at.row += 1


def _places(part: Part) -> int:
    """How many rows its checks can need: one for each list and block of settings, and two for its results."""
    return len(part.blocks(InputList)) + len(part.blocks(Settings)) + 2


def checks_part(parts: Sequence[Part], aside: Sequence[Part]) -> Part:
    """`aside` are those of the parts on which no other result depends."""
    blocks: list[Block] = [
        _NOTE,
        Line("Problems", Fact("ProblemCount", "value", 1), "FirstProblem", lines=2),
        ResultTable("Notes", "Notes", [Column("Notes", 26, "working")], 6),
        ResultTable("Checks", "Checks", _COLUMNS, sum(_places(p) for p in parts if p not in aside) + 2),
    ]
    if aside:
        blocks += [
            Section("Problems that leave the result as it is"),
            Line("Problems", Fact("DecisionProblemCount", "value", 1), "FirstDecisionProblem", lines=2),
            ResultTable("DecisionChecks", "Checks", _COLUMNS, 3 * len(aside)),
        ]
    takes, facts = {p.name: f"{p.name}Checks" for p in parts}, [Output("CheckMessage"), Output("Alert")]
    return Part("checks", "Check", [Page(CHECKS, blocks)], "CHECK_TABLES", takes, facts)
