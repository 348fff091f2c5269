"""Indices in groups, experts' votes on them at each site, and the grades and levels that follow."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from railrisk_xl.cases import case_table
from railrisk_xl.cells.values import Cell, is_blank, key_of
from railrisk_xl.functions.studies.decision import MOST_BARS
from railrisk_xl.functions.studies.evaluation import SITE_SHOWN, WEIGHT_SOURCE
from railrisk_xl.functions.studies.indices import WEIGHT_SOURCES
from railrisk_xl.workbooks.blocks import (
    Across,
    BarChart,
    Beside,
    Block,
    Column,
    Cursor,
    Fact,
    Input,
    InputList,
    Line,
    Note,
    Output,
    Result,
    ResultTable,
    Section,
    Setting,
    Settings,
    shade_table,
)
from railrisk_xl.workbooks.inputs import Inputs, Rows
from railrisk_xl.workbooks.parts import comparisons
from railrisk_xl.workbooks.parts.comparisons import INCONSISTENT, WEIGHED, comparisons_part
from railrisk_xl.workbooks.parts.experts import answer_columns
from railrisk_xl.workbooks.style import PANEL
from railrisk_xl.workbooks.template import SUMMARY, Page, Part

PAPER = "Ma et al. (2013), doi:10.1061/(ASCE)TE.1943-5436.0000630"
SHEETS = ("Indices", *comparisons.SHEETS)
INDEX_COMPARISONS = comparisons_part(
    {"indices": "Indices"},
    sets="groups",
    items=lambda room: max(room["indices"], room["groups"] * room["members"]),
    under="Under takes a group's ID, and First and Second the IDs of two of its members.",
    choices="Indices.ID",
    experts="Weights count in comparisons, not in votes.",
)
GENERAL_MEASURES: Rows = (
    ("Factor", "Level", "Measures"),
    (None, 1, "Not acceptable: act at once."),
    (None, 2, "Acceptable only once measures have brought it to level 3."),
    (None, 3, "Acceptable: no measure is needed now."),
)
_MEANINGS = (
    "Meaning",
    "Harm is all but certain when the hazard comes, and nothing limits it.",
    "Harm is likely, and the protection is far short of what is needed.",
    "Harm is likely in a severe event; the protection has clear gaps.",
    "Harm is credible in a severe event; the protection has little margin.",
    "Harm needs an unusually severe event; the protection is only just enough.",
    "Harm is unlikely; the protection is enough, with some margin.",
    "Harm is very unlikely; the protection has a wide margin.",
    "There is no credible way to harm.",
)
_PROBLEM = Result("Problem", "problem", 44)
_NAME = [("Indices", "Name")]
_SHADES = "LevelShades"


def _grades() -> Rows:
    return [[*row, words] for row, words in zip(case_table("weather", "grades"), _MEANINGS, strict=True)]


def _grade_names(inputs: Inputs) -> Sequence[Cell]:
    columns = zip(*inputs.lists.get("Grades", ()), strict=False)
    names = next((cells[1:] for cells in columns if key_of(cells[0]) == "grade"), ())
    return [name for name in names if not is_blank(name)]


class _BoldGroups(Block):
    """Sets the groups apart in the table of indices below it. It comes first, since Calc applies one rule a cell."""

    def write(self, at: Cursor) -> None:
        rows = at.sheet.area(at.row + 1, at.left, at.room["indices"], 4)
        at.sheet.highlight(rows, f"COUNTIF(PairSets,${rows.cell().a1})>0", {"bold": True})


def _indices(tied: bool) -> Page:
    note = (
        "One row with no Parent stands for the whole. Under it come the groups, and under them the indices that "
        "experts vote on. Type the weights of a group's members, or compare them on Comparisons; the Summary "
        "chooses which counts where there are both. Typed weights count as shares of their group's total, so 3 "
        "and 1 mean 75% and 25%."
    )
    events: list[Input | Result] = []
    if tied:
        events = [
            Input("Event", "input value", 8, "EventNames.Event"),
            Result("Event's importance", "precise"),
        ]
        note += (
            " The typed weights are the paper's. Event ties a row to the fault tree, to show that the important "
            "events are covered; these ties are ours, and change no weight."
        )
    columns = [
        Input("ID", width=11),
        Input("Parent", width=11, choices="Indices.ID"),
        Input("Name", width=48),
        Input("Weight", "input weight", 9),
        *events,
        Result("From comparisons", "weight", 13),
        Result("Weight used", "weight", 9),
        _PROBLEM,
    ]
    indices = InputList("Indices", "Indices", columns, "indices", ["ID"])
    return Page("Indices", "Indices and their weights", [Note(note), indices])


def _standard(example: str) -> list[Page]:
    columns: list[Input | Result] = [
        Input("Grade", width=17),
        Input("Score", "input number", 8),
        Input("Level", "input number", 8),
        Input("Meaning", width=72),
        _PROBLEM,
    ]
    grades = [
        Note(
            f"The grades, scores and levels supplied are from {PAPER}; the meanings are ours. A higher score is "
            "worse. If you rename or remove a grade, do the same to its heading on Votes."
        ),
        InputList("Grades", "Grades", columns, "grades", ["Grade"], default=_grades),
    ]
    columns = [
        Input("ID", width=11, choices="Indices.ID"),
        Input("Grade", width=17, choices="Grades.Grade"),
        Input("Description", width=110),
    ]
    standards = [
        Note(
            "Say what each grade looks like for an index, so that experts mean the same by it. An index with no "
            f"rows here goes by the meanings on Grades. Nothing is calculated from this sheet. {example}".strip()
        ),
        InputList("Standards", "Standards", columns, "standards", ["ID", "Grade"]),
    ]
    return [
        Page("Grades", "Grades and levels", grades),
        Page("Standards", "The standard that experts vote against", standards),
    ]


def _votes(source: str) -> list[Page]:
    def votes(name: str, answers: Across, lines: int = 1) -> InputList:
        columns: list[Input | Result | Across] = [
            Input("Site", width=26, choices="Sites.Site"),
            Input("ID", width=8, choices="Indices.ID"),
            answers,
            Result("Index", "text", 44, quotes=_NAME),
            replace(_PROBLEM, width=36),
        ]
        return InputList(name, name, columns, "votes", ["Site", "ID"], call="votes", lines=lines)

    columns: list[Input | Result] = [Input("Site", width=32), Input("Description", width=60), _PROBLEM]
    sites = [
        Note(f"The stations, sections or other things that are evaluated. {source}".strip()),
        InputList("Sites", "Sites", columns, "sites", ["Site"]),
    ]
    counts = [
        Note(
            "How many experts chose each grade: a row for each index at each site. Or leave a row out, and give "
            f"each expert's own grade on Ballots. {source}".strip()
        ),
        votes("Votes", Across("grades", "input number", 10, headings=_grade_names)),
    ]
    ballots = [
        Note(
            "Each expert's grade for an index at a site, in place of a row of counts on Votes. Every answer is "
            "one vote, whatever the expert's weight, and an empty cell abstains."
        ),
        votes("Ballots", answer_columns("Grades.Grade", 10, weighted=False), lines=2),
    ]
    return [
        Page("Sites", "Sites", sites),
        Page("Votes", "Votes, as counts", counts),
        Page("Ballots", "Votes, expert by expert", ballots),
    ]


_VERDICT = (
    Column("Grade", "category", 15),
    Column("Score", "score", 8),
    Column("Level", width=8, shades=_SHADES),
)
_DETAIL = [
    Note(
        "The percentages are the memberships: an index's shares of the votes, and their weighted mean for a "
        "group. The grade is the largest. Choose another site on the Summary."
    ),
    Line("Site", [Fact("ShownName")]),
    _BoldGroups(),
    ResultTable(
        "Detail",
        "Indices",
        [
            Column("ID", "text", 10),
            Column("Name", "text", 48, quotes=_NAME),
            *_VERDICT,
            Column("The name of a grade", "percent", 11, "grades"),
        ],
        "indices",
        ["ID"],
    ),
]
_SCREEN = [
    Note(
        "Rank is among the sites, for that factor, with 1 for the highest score. The level follows the grade, "
        "which is the commonest view and not the worst: read the score too. The words come from Measures. The "
        "whole can be at a better level than one of its factors: act on each factor."
    ),
    ResultTable(
        "Screen",
        "Sites by factor",
        [
            Column("Site", "text", 26),
            Column("Factor", "text", 22, quotes=_NAME),
            *_VERDICT,
            Column("Rank", width=8),
            Column("What it calls for", "text", 118, quotes=[("Measures", "Measures")]),
        ],
        lambda room: room["sites"] * room["groups"],
        ["Site", "Factor"],
        lines=2,
    ),
]
_MEASURES = [
    Note(
        "Factor takes a group's ID; a row without one holds for every group. The Screen sheet shows both beside "
        f"each result. The words supplied are ours, after {PAPER}. Review them for your own railway."
    ),
    InputList(
        "Measures",
        "What each level calls for",
        [
            Input("Factor", width=11, choices="PairSets"),
            Input("Level", "input number", 8),
            Input("Measures", width=105),
            _PROBLEM,
        ],
        "measures",
        ["Factor", "Level"],
        default=lambda: GENERAL_MEASURES,
        lines=2,
    ),
]


def _summary() -> Page:
    large = {"bg_color": PANEL, "shrink": True}
    level = {**large, "num_format": '"Level "0'}
    result = [
        Fact("ShownName", "label", 1, style={"text_wrap": True}),
        Fact("SiteGrade", "headline", 2, headline=["Site grade"], style=large),
        Fact("SiteScore", "headline", 1, headline=["Site score"], style={**large, "num_format": "0.00"}),
        Fact("SiteLevel", "headline", 2, shades=_SHADES, headline=["Site level"], style=level),
    ]
    settings = [
        Setting("SiteShown", SITE_SHOWN, choices="Sites.Site", span=2, title="Site shown"),
        Setting("WeightSource", WEIGHT_SOURCE, WEIGHT_SOURCES[0], choices=WEIGHT_SOURCES, span=2),
    ]
    factors = [
        Column("Factor", "text", quotes=_NAME),
        *_VERDICT,
        Column("Score with comparisons", "precise"),
        Column("Score with typed weights", "precise"),
    ]
    shown = [
        Settings("SiteSettings", settings),
        Line("", result, lines=2.5),
        Line("", [Fact("WeightBasis", "note")]),
        INCONSISTENT,
        Line("The site shown", [Fact("FactorWarning", "alert")]),
        ResultTable("Factors", "Factors", factors, "groups"),
    ]
    chart = BarChart(
        "SiteChart",
        lambda room: min(room["sites"], MOST_BARS),
        "Sites by overall score",
        "Score",
        rows=lambda room: 8 + max(room["groups"], min(room["sites"], MOST_BARS) - 4),
    )
    levels = [
        Column("Site", "text"),
        Column("The name of a group", count="groups", shades=_SHADES),
    ]
    blocks = [
        Beside(shown, 8, [chart]),
        Section("Levels at all the sites"),
        ResultTable("Levels", "Levels", levels, "sites"),
    ]
    return Page(SUMMARY, "", blocks, widths=[30, *[15] * 10])


def evaluation_part(tied: bool = False, source: str = "", example: str = "") -> Part:
    """It needs INDEX_COMPARISONS before it, and a fault tree's structure if the indices are `tied` to events.

    `source` is a note on the supplied votes, and `example` on the supplied standards.
    """
    lists = ("Indices", "Grades", "Sites", "Votes", "Ballots", "Measures", "Standards")
    tree = {"importances": "EventImportances", "tree_checks": "StructureChecks"} if tied else {}
    return Part(
        kind="evaluation",
        name="Vote",
        pages=[
            _summary(),
            _indices(tied),
            *_standard(example),
            *_votes(source),
            Page("Detail", "One site, index by index", _DETAIL),
            Page("Screen", "All the sites, and what each needs", _SCREEN),
            Page("Measures", "What each level calls for", _MEASURES),
        ],
        function="EVALUATION_TABLES",
        arguments={**{name.lower(): name for name in lists}, "settings": "SiteSettings", **WEIGHED, **tree},
        workings=[shade_table(_SHADES, "grades"), Output("Voters", "experts", headings=["Expert"])],
        room={
            "indices": 30,
            "groups": 6,
            "members": 10,
            "sites": 10,
            "votes": 150,
            "grades": 8,
            "standards": lambda room: room["indices"] * room["grades"],
            "measures": lambda room: 3 * (room["groups"] + 1),
        },
        steps=[
            (
                "Weigh",
                "List the indices on Indices. Type their weights, or fill in Experts and Comparisons and read "
                "Consistency.",
            ),
            (
                "Vote",
                "List the Sites. Experts grade each index against Grades and Standards: counts go on Votes, or "
                "each expert's grade on Ballots.",
            ),
            (
                "Act",
                "Detail explains the site shown. Screen gives every site's level, with what Measures says it "
                "calls for.",
            ),
        ],
    )
