"""The method of a site's assessment: the scales of FF, CS, CP and RL, and the rules that link them."""

from dataclasses import dataclass
from functools import partial

from railrisk_xl.cases import case_table
from railrisk_xl.cells.rules import INPUTS
from railrisk_xl.functions.fra.inference import PAPER_POINTS
from railrisk_xl.functions.studies.site.method import SUPPLIED_SOURCE
from railrisk_xl.workbooks.blocks.charts import LineChart, Stroke
from railrisk_xl.workbooks.blocks.columns import Across, Column, Input
from railrisk_xl.workbooks.blocks.flow import Beside, Block, Cursor, Note, PageBreak, Section
from railrisk_xl.workbooks.blocks.lists import InputList
from railrisk_xl.workbooks.blocks.results import Fact, Line, Output, ResultTable, message, shade, shade_table
from railrisk_xl.workbooks.blocks.settings import Setting, Settings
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
_FINDINGS = 25
_ON_SCALES = Note(f"""A term's membership rises from a to b, is 1 from b to c, and falls to 0 at d. Type over
    the terms, add some or clear some, then use the same words on the Rules sheet. Clear the CP terms if your
    matrix has no CP. A term that overlaps its neighbours fires their rules too; one with a = b and c = d, which
    only touches them, fires its own alone. The usual terms are those of {PAPER}, Tables 2 to 6.""")
_ON_RULES = Note("""A cell is the risk category for the terms on its left and the term above it. The categories
    are the terms of RL on the Scales sheet. For a matrix without CP, such as a 5 x 5 or EN 50126: clear the
    table and its headings, type CS in the first heading and your FF terms to its right, list your CS terms
    below it, and leave CP empty on the Register. Say under Source where the matrix comes from.""")
_ON_RECONSTRUCTION = Note("""The rules that come with the template number each term from 1 and add the three: up
    to 8 is Low, 9 to 11 Possible, 12 to 14 Substantial, and more is High. No published hazard reaches High, so
    that boundary is an assumption.""")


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


class RuleSourceLine(Line):
    """The Source that is typed on Rules, unless it still describes supplied rules that have been replaced."""

    def __init__(self, look: str, lines: float = 1) -> None:
        super().__init__(
            "Rules", Fact("RuleSource", look, typed=True, style={"valign": "vcenter"}), lines=lines
        )

    def _formula(self, at: Cursor, fact: Fact, across: int) -> str:
        instead = at.workings.fact("RuleOrigin")
        return f'IF(IFERROR({instead},"")="",{super()._formula(at, fact, across)},{instead})'


def paper_scale(variable: str) -> Rows:
    meanings = {term: words for name, term, words in case_table("depot", "meanings") if name == variable}
    rows = (row[1:] for row in case_table("depot", "scales") if row[0] == variable)
    return [["Term", *"abcd", "Meaning"], *([*row, meanings.get(row[0])] for row in rows)]


def _stroke(term: int) -> Stroke:
    colour = SERIES[term % len(SERIES)]
    return Stroke({"color": colour, "width": 1.5}, "above", colour)


def _scale(variable: str) -> Block:
    title = VARIABLES[variable][0]
    columns = Input("Term", shades=CATEGORY_SHADES if variable == "RL" else ""), *"abcd", "Meaning"
    long, short, default = f"{title} ({variable})", f"Terms of {variable}", partial(paper_scale, variable)
    terms = InputList(f"Scale{variable}", columns, "terms", long, default=default, short_title=short)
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


def _scales() -> Page:
    units = (Setting(f"Unit{v}", f"Unit of {v}", unit, span=4) for v, (_, unit) in VARIABLES.items())
    hint = f"The grid on which a score is found: {PAPER_POINTS} as in the paper, or 0 for the exact integral."
    grid = Setting("Points", "Points", PAPER_POINTS, "input number", (), hint, title="Points in the centroid")
    columns, usual = ("Code", *"abcd", "Term"), partial(case_table, "depot", "importance_scale")
    importance = InputList("ImportanceScale", columns, "judgements", "Scale of importance", default=usual)
    ff, cs, cp, rl = map(_scale, VARIABLES)
    blocks = [_ON_SCALES, Settings("ScaleSettings", *units, grid), ff, cs, PageBreak(), cp, rl]
    blocks += [Section("Importance, for the Comparisons sheet"), importance]
    return Page("Scales", blocks, widths=(21, 8, 8, 8, 8, 48, 34, 1, 78))


def _rules() -> Page:
    source = Setting("RuleSource", "Source", SUPPLIED_SOURCE, span=8, title="Source of the rules")
    columns = [Across(lambda room: room["terms"] + 2, 12.5)]
    rules = RuleMatrix("Rules", columns, key=2, problem=40, default=partial(case_table, "depot", "rules"))
    blocks = [_ON_RULES, _ON_RECONSTRUCTION, Settings("RuleSetting", source), message("FindingsNote"), rules]
    return Page("Rules", blocks)


def _findings() -> Page:
    title = "Findings on the rules and scales"
    table = ResultTable("Findings", title, ["Finding", Column("Number", 11), "Where"], _FINDINGS)
    return Page(CHECKS, [Section(title), message("FindingsStatus", "note"), table], portrait=True)


METHOD = Part(
    kind="method",
    name="Method",
    pages=[_rules(), _scales(), _findings()],
    function="FRA_METHOD_TABLES",
    takes={f"{variable.lower()}_terms": f"Scale{variable}" for variable in VARIABLES}
    | {"importance": "ImportanceScale", "settings": "ScaleSettings", "source": "RuleSetting"},
    workings=[
        Output("Scales", lambda room: len(VARIABLES) * (room["terms"] + 5), 7),
        Output("RuleFindings", _FINDINGS, 2),
        Output("GridPoints"),
        Output("RuleOrigin", columns=2),
        *(Output(f"Hint{variable}") for variable in INPUTS),
        Output("Judgements", lambda room: 2 * room["judgements"], copied=True),
        shade_table(CATEGORY_SHADES, "terms"),
    ],
    room={"terms": 10, "rules": lambda r: r["terms"] ** 2, "judgements": lambda r: r["terms"] + 2},
)
# What the parts that score hazards take from this one.
MODEL = {"scales": "Scales", "rules": "Rules", "points": "GridPoints"}
