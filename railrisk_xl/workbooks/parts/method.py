"""The method of a site's assessment: the scales of FF, CS, CP and RL, and the rules that link them."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial

from railrisk_xl.cases import case_table
from railrisk_xl.cells.rules import INPUTS
from railrisk_xl.functions.fra.inference import PAPER_POINTS
from railrisk_xl.workbooks.blocks import (
    Across,
    Beside,
    Block,
    Column,
    Cursor,
    Fact,
    Input,
    InputList,
    Line,
    LineChart,
    Note,
    Output,
    PageBreak,
    Result,
    ResultTable,
    Section,
    Setting,
    Settings,
    Stroke,
    shade_table,
)
from railrisk_xl.workbooks.blocks.results import shade
from railrisk_xl.workbooks.inputs import Rows
from railrisk_xl.workbooks.parts.checks import CHECKS
from railrisk_xl.workbooks.sheet import absolute
from railrisk_xl.workbooks.style import SERIES, Look
from railrisk_xl.workbooks.template import Page, Part

PAPER = "An, Chen and Baker (2011), doi:10.1016/j.ins.2011.04.051"
CATEGORY_SHADES = "CategoryShades"
RANK = "rank"  # the unit of a scale that is drawn on a plain axis
# Each variable's title and usual unit.
VARIABLES = {
    "FF": ("Failure frequency", "events a year"),
    "CS": ("Consequence severity", "equivalent fatalities"),
    "CP": ("Consequence probability", "0 to 1"),
    "RL": ("Risk level", "risk score"),
}
_CORNERS = [Input(corner, "input number") for corner in "abcd"]
_FINDINGS = 25
_SOURCE = "A reconstruction that fits the scores of An, Chen and Baker (2011). It is not their own rule base."
_ON_SCALES = (
    "A term's membership rises from a to b, is 1 from b to c, and falls to 0 at d. Type over the terms, add some "
    "or clear some, then use the same words on the Rules sheet. Clear the CP terms if your matrix has no CP. "
    f"The usual terms are those of {PAPER}, Tables 2 to 6."
)
_ON_RULES = (
    "A cell is the risk category for the terms on its left and the term above it. The categories are the terms of "
    "RL on the Scales sheet. For a matrix without CP, such as a 5 x 5 or EN 50126: clear the table and its "
    "headings, type CS in the first heading and your FF terms to its right, list your CS terms below it, and "
    "leave CP empty on the Register. Say under Source where the matrix comes from."
)
_ON_RECONSTRUCTION = (
    "The reconstructed rules number each term from 1 and add the three: up to 8 is Low, 9 to 11 Possible, 12 to "
    "14 Substantial, and more is High. No published hazard reaches High, so that boundary is an assumption."
)


@dataclass(frozen=True, kw_only=True)
class MembershipChart(LineChart):
    """Its axis shows the variable's unit. That of FF or CS is logarithmic, unless the terms are ranks."""

    variable: str

    def axes(self, at: Cursor) -> tuple[Look, Look]:
        unit = f"Unit{self.variable}"
        x_axis: Look = {"name": f"={absolute(at.sheet.book.names[unit])}", "num_format": "General"}
        if self.variable in ("FF", "CS") and at.inputs.settings.get(unit) != RANK:
            x_axis |= {"log_base": 10, "crossing": "min"}
        if self.variable == "CP":
            x_axis |= {"min": 0, "max": 1}
        return x_axis, {"min": 0, "max": 1.4, "major_unit": 0.5, "name": "Membership", "num_format": "0.0"}


class RuleMatrix(InputList):
    """Its second column holds FF terms in a matrix with CP, and categories in one without."""

    def write(self, at: Cursor) -> None:
        super().write(at)
        area = at.sheet.book.names[self.name]
        cells = area._replace(top=area.top + 1)
        at.sheet.height(area.top, 2)
        shade(at.sheet, cells._replace(left=cells.left + 1), CATEGORY_SHADES)
        at.workings.offer(at.sheet, cells._replace(right=cells.left), "ScaleCS.Term")
        at.workings.offer(at.sheet, cells._replace(left=cells.left + 2), "ScaleRL.Term")


def paper_scale(variable: str) -> Rows:
    meanings = {term: words for name, term, words in case_table("depot", "meanings") if name == variable}
    rows = (row[1:] for row in case_table("depot", "scales") if row[0] == variable)
    return [["Term", *"abcd", "Meaning"], *([*row, meanings.get(row[0])] for row in rows)]


def _stroke(term: int) -> Stroke:
    colour = SERIES[term % len(SERIES)]
    return Stroke({"color": colour, "width": 1.5}, "above", colour)


def _scale(variable: str) -> Block:
    title = VARIABLES[variable][0]
    term = Input("Term", shades=CATEGORY_SHADES if variable == "RL" else "")
    terms = InputList(
        f"Scale{variable}",
        f"{title} ({variable})",
        [term, *_CORNERS, Input("Meaning"), Result("Problem", "problem")],
        rows="terms",
        key=["Term"],
        default=partial(paper_scale, variable),
        short_title=f"Terms of {variable}",
    )
    chart = MembershipChart(
        name=f"Chart{variable}",
        variable=variable,
        title=title,
        items="terms",
        points=10,
        stroke=_stroke,
        rows=lambda room: room["terms"] + 3,
    )
    return Beside([Section(f"{variable}: {title.lower()}"), terms], 9, [chart])


_SETTINGS = Settings(
    "ScaleSettings",
    [
        *(Setting(f"Unit{name}", f"Unit of {name}", unit, span=4) for name, (_, unit) in VARIABLES.items()),
        Setting(
            "Points",
            "Points",
            PAPER_POINTS,
            "input number",
            hint=f"The grid on which a score is found: {PAPER_POINTS} as in the paper, or 0 for the exact integral.",
            title="Points in the centroid",
        ),
    ],
)
_IMPORTANCE = InputList(
    "ImportanceScale",
    "Scale of importance",
    [Input("Code"), *_CORNERS, Input("Term"), Result("Problem", "problem")],
    rows="judgements",
    key=["Code"],
    default=partial(case_table, "depot", "importance_scale"),
)
_RULES = RuleMatrix(
    "Rules",
    "Rules",
    [Across(lambda room: room["terms"] + 2, width=12.5), Result("Problem", "problem", 40)],
    rows="rules",
    key=2,
    default=partial(case_table, "depot", "rules"),
)
_RULE_SOURCE = Setting("RuleSource", "Source", _SOURCE, span=8, title="Source of the rules")
_FINDING_COLUMNS = [Column("Finding", "text"), Column("Number", width=11), Column("Where", "text")]

METHOD = Part(
    kind="method",
    name="Method",
    pages=[
        Page(
            "Rules",
            "Rules",
            [
                Note(_ON_RULES),
                Note(_ON_RECONSTRUCTION),
                Settings("RuleSetting", [_RULE_SOURCE]),
                Line("", [Fact("FindingsNote", "alert")]),
                _RULES,
            ],
        ),
        Page(
            "Scales",
            "Scales",
            [
                Note(_ON_SCALES),
                _SETTINGS,
                *map(_scale, ("FF", "CS")),
                PageBreak(),
                *map(_scale, ("CP", "RL")),
                Section("Importance, for the Comparisons sheet"),
                _IMPORTANCE,
            ],
            widths=(21, 8, 8, 8, 8, 48, 34, 1, 78),
        ),
        Page(
            CHECKS,
            "",
            [
                Section("Findings on the rules and scales"),
                Line("", [Fact("FindingsStatus", "note")]),
                ResultTable("Findings", "Findings on the rules and scales", _FINDING_COLUMNS, _FINDINGS),
            ],
            portrait=True,
        ),
    ],
    function="FRA_METHOD_TABLES",
    arguments={
        **{f"{variable.lower()}_terms": f"Scale{variable}" for variable in VARIABLES},
        "rules": "Rules",
        "importance": "ImportanceScale",
        "settings": "ScaleSettings",
    },
    workings=[
        Output("Scales", lambda room: len(VARIABLES) * (room["terms"] + 5), 7),
        Output("RuleFindings", _FINDINGS, 2),
        Output("GridPoints"),
        *(Output(f"Hint{variable}") for variable in INPUTS),
        Output("Judgements", lambda room: 2 * room["judgements"], copied=True),
        shade_table(CATEGORY_SHADES, "terms"),
    ],
    room={
        "terms": 10,
        "rules": lambda room: room["terms"] ** 2,
        "judgements": lambda room: room["terms"] + 2,
    },
)
# What the parts that score hazards take from this one.
MODEL = {"scales": "Scales", "rules": "Rules", "points": "GridPoints"}
