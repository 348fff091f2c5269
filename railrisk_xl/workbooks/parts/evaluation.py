"""Indices in groups, experts' votes on them at each site, and the grades and levels that follow."""

from functools import partial

from railrisk_xl.cases import case_table
from railrisk_xl.functions.studies.decision import MOST_BARS
from railrisk_xl.functions.studies.evaluation import SITE_SHOWN, WEIGHT_SOURCE
from railrisk_xl.functions.studies.indices import WEIGHT_SOURCES
from railrisk_xl.workbooks.blocks.charts import BarChart
from railrisk_xl.workbooks.blocks.columns import Across, AnyColumn, Column, Input, results
from railrisk_xl.workbooks.blocks.flow import Beside, Block, Cursor, Note, Section
from railrisk_xl.workbooks.blocks.lists import InputList
from railrisk_xl.workbooks.blocks.results import (
    Fact,
    Line,
    Output,
    ResultTable,
    headline,
    message,
    shade_table,
)
from railrisk_xl.workbooks.blocks.settings import Setting, Settings
from railrisk_xl.workbooks.inputs import Rows, Size, at_most
from railrisk_xl.workbooks.parts.comparisons import INCONSISTENT, WEIGHED, comparisons_part
from railrisk_xl.workbooks.parts.experts import answer_columns
from railrisk_xl.workbooks.template import SUMMARY, Page, Part

PAPER = "Ma et al. (2013), doi:10.1061/(ASCE)TE.1943-5436.0000630"
INDEX_COMPARISONS = comparisons_part(
    {"indices": "Indices"},
    sets="groups",
    items=lambda room: max(room["indices"], room["groups"] * room["members"]),
    under="Under takes a group's ID, and First and Second the IDs of two of its members.",
    choices="Indices.ID",
    experts="Weights count in comparisons, not in votes.",
)
_NAME = [("Indices", "Name")]
_SHADES = "LevelShades"
_VERDICT = Column("Grade", 15, "category"), Column("Score", 8), Column("Level", shades=_SHADES)
_STEPS = {
    "Weigh": """List the indices on Indices. Type their weights, or fill in Experts and Comparisons and read
        Consistency.""",
    "Vote": """List the Sites. Experts grade each index against Grades and Standards: counts go on Votes, or
        each expert's grade on Ballots.""",
    "Act": """Detail explains the site shown. Screen gives every site's level, with what Measures says it
        calls for.""",
}


def evaluation_part(tied: bool = False, source: str = "", example: str = "") -> Part:
    """It needs INDEX_COMPARISONS before it, and a fault tree's structure if the indices are `tied` to events.

    `source` is a note on the supplied votes, and `example` on the supplied standards.
    """
    pages = [_summary(), _indices(tied), _grades(), _standards(example), *_votes(source)]
    pages += _detail(), _screen(), _measures()
    tree = {"importances": "EventImportances", "tree_checks": "StructureChecks"} if tied else {}
    workings = [shade_table(_SHADES, "grades"), Output("Voters", "experts", headings=["Expert"])]
    room: dict[str, Size] = {
        "indices": 30,
        "groups": 6,
        "members": 10,
        "sites": 10,
        "votes": 150,
        "grades": 8,
    }
    room["standards"] = lambda room: room["indices"] * room["grades"]
    room["measures"] = lambda room: 3 * (room["groups"] + 1)
    return Part("evaluation", "Vote", pages, "EVALUATION_TABLES", WEIGHED | tree, workings, room, _STEPS)


def _indices(tied: bool) -> Page:
    note = """One row with no Parent stands for the whole. Under it come the groups, and under them the indices
        that experts vote on. Type the weights of a group's members, or compare them on Comparisons; the Summary
        chooses which counts where there are both. Typed weights count as shares of their group's total, so 3
        and 1 mean 75% and 25%."""
    columns: list[str | AnyColumn] = [
        "ID",
        Input("Parent", 11, choices="Indices.ID"),
        Input("Name", 48),
        "Weight",
    ]
    if tied:
        columns += (
            Input("Event", 8, "input value", "EventNames.Event"),
            Column("Event's importance", 12, "precise"),
        )
        note += """ The typed weights are the paper's. Event ties a row to the fault tree, to show that the
            important events are covered; these ties are ours, and change no weight."""
    indices = InputList("Indices", [*columns, *results("From comparisons", "Weight used")], problem=44)
    return Page("Indices", [Note(note), indices], "Indices and their weights")


def _usual_grades() -> Rows:
    meanings = {row[0]: row[1] for row in case_table("weather", "grade_meanings")}
    return [[*row, meanings[row[0]]] for row in case_table("weather", "grades")]


def _grades() -> Page:
    note = Note(f"""The grades, scores and levels supplied are from {PAPER}; the meanings are ours. A higher
        score is worse. If you rename or remove a grade, do the same to its heading on Votes.""")
    columns = "Grade", "Score", "Level", Input("Meaning", 72)
    grades = InputList("Grades", columns, problem=44, default=_usual_grades)
    return Page("Grades", [note, grades], "Grades and levels")


def _standards(example: str) -> Page:
    note = Note(f"""Say what each grade looks like for an index, so that experts mean the same by it. An index
        with no rows here goes by the meanings on Grades. Nothing is calculated from this sheet. {example}""")
    named = Input("ID", choices="Indices.ID"), Input("Grade", choices="Grades.Grade")
    standards = InputList("Standards", [*named, Input("Description", 110)], key=["ID", "Grade"], problem=0)
    return Page("Standards", [note, standards], "The standard that experts vote against")


def _votes(source: str) -> list[Page]:
    def votes(name: str, answers: Across, lines: int = 1) -> InputList:
        named = Input("Site", 26, choices="Sites.Site"), Input("ID", 8, choices="Indices.ID")
        columns = *named, answers, Column("Index", 44, "text", quotes=_NAME)
        return InputList(name, columns, "votes", key=["Site", "ID"], problem=36, call="votes", lines=lines)

    sites = Note(f"The stations, sections or other things that are evaluated. {source}")
    counts = Note(f"""How many experts chose each grade: a row for each index at each site. Or leave a row out,
        and give each expert's own grade on Ballots. {source}""")
    ballots = Note("""Each expert's grade for an index at a site, in place of a row of counts on Votes. Every
        answer is one vote, whatever the expert's weight, and an empty cell abstains.""")
    grades = Across("grades", 10, "input number", headings=lambda given: given.column("Grades", "Grade"))
    experts = answer_columns("Grades.Grade", 10, weighted=False)
    return [
        Page("Sites", [sites, InputList("Sites", ["Site", "Description"])]),
        Page("Votes", [counts, votes("Votes", grades)], "Votes, as counts"),
        Page("Ballots", [ballots, votes("Ballots", experts, lines=2)], "Votes, expert by expert"),
    ]


class _BoldGroups(Block):
    """Sets the groups apart in the table of indices below it. It comes first, since Calc applies one rule a cell."""

    def write(self, at: Cursor) -> None:
        rows = at.sheet.area(at.row + 1, at.left, at.room["indices"], 4)
        at.sheet.highlight(rows, f"COUNTIF(PairSets,${rows.cell().a1})>0", {"bold": True})


def _detail() -> Page:
    note = Note("""The percentages are the memberships: an index's shares of the votes, and their weighted mean
        for a group. The grade is the largest. Choose another site on the Summary.""")
    shares = Column("The name of a grade", 11, "percent", "grades")
    table = ResultTable(
        "Detail", "Indices", ["ID", Column("Name", quotes=_NAME), *_VERDICT, shares], "indices", ["ID"]
    )
    return Page("Detail", [note, Line("Site", "ShownName"), _BoldGroups(), table], "One site, index by index")


def _screen() -> Page:
    note = Note("""Rank is among the sites, for that factor, with 1 for the highest score. The level follows the
        grade, which is the commonest view and not the worst: read the score too. The words come from Measures.
        The whole can be at a better level than one of its factors: act on each factor.""")
    words = Column("What it calls for", 118, "text", quotes=[("Measures", "Measures")])
    columns, key = ("Site", Column("Factor", quotes=_NAME), *_VERDICT, "Rank", words), ["Site", "Factor"]
    table = ResultTable(
        "Screen", "Sites by factor", columns, lambda r: r["sites"] * r["groups"], key, lines=2
    )
    return Page("Screen", [note, table], "All the sites, and what each needs")


def _measures() -> Page:
    note = Note(f"""Factor takes a group's ID; a row without one holds for every group. The Screen sheet shows
        both beside each result. The words supplied are ours, after {PAPER}. Review them for your own
        railway.""")
    columns = Input("Factor", 11, choices="PairSets"), "Level", Input("Measures", 105)
    title, usual = "What each level calls for", partial(case_table, "weather", "general_measures")
    measures = InputList("Measures", columns, title=title, key=["Factor", "Level"], default=usual, lines=2)
    return Page("Measures", [note, measures], title)


def _summary() -> Page:
    site = Setting("SiteShown", SITE_SHOWN, choices="Sites.Site", span=2, title="Site shown")
    source = Setting("WeightSource", WEIGHT_SOURCE, WEIGHT_SOURCES[0], choices=WEIGHT_SOURCES, span=2)
    result = [
        Fact("ShownName", "label", 1, style={"text_wrap": True}),
        headline("SiteGrade", "Site grade", 2, shrink=True),
        headline("SiteScore", "Site score", 1, shrink=True, num_format="0.00"),
        headline("SiteLevel", "Site level", 2, _SHADES, shrink=True, num_format='"Level "0'),
    ]
    scores = results("Score with comparisons", "Score with typed weights", look="precise")
    shown = [
        Settings("SiteSettings", site, source),
        Line("", *result, lines=2.5),
        message("WeightBasis", "note"),
        INCONSISTENT,
        Line("The site shown", Fact("FactorWarning", "alert")),
        ResultTable("Factors", "Factors", [Column("Factor", quotes=_NAME), *_VERDICT, *scores], "groups"),
    ]
    bars = at_most(MOST_BARS, "sites")
    chart = BarChart(
        "SiteChart", "Sites by overall score", "Score", bars, lambda r: 8 + max(r["groups"], bars(r) - 4)
    )
    groups = Column("The name of a group", count="groups", shades=_SHADES)
    levels = Section("Levels at all the sites"), ResultTable("Levels", "Levels", ["Site", groups], "sites")
    return Page(SUMMARY, [Beside(shown, 8, [chart]), *levels], widths=[30, *[15] * 10])
