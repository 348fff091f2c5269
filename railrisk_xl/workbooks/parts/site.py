"""A site's hazards in their groups, with the experts who rate the one and weigh the other."""

from __future__ import annotations

from railrisk_xl.cells.rules import INPUTS
from railrisk_xl.workbooks.blocks import (
    BarChart,
    Beside,
    Column,
    Echo,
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
)
from railrisk_xl.workbooks.inputs import Room
from railrisk_xl.workbooks.parts.experts import EXPERTS_NOTE, answer_columns, experts_list
from railrisk_xl.workbooks.parts.method import CATEGORY_SHADES, MODEL
from railrisk_xl.workbooks.style import PANEL
from railrisk_xl.workbooks.template import SUMMARY, Page, Part

HAZARD_NAMES, GROUP_NAMES = ("HazardInputs", "Hazard"), ("GroupInputs", "Name")
_MOST_USUAL_ROWS = 500
_MOST_BARS = 30
_ROWS = "rows"  # the one call that gives the long, narrow tables
_WIDTHS = {"FF": 14, "CS": 14, "CP": 19}
_RULE_SOURCE = Line("Rules", [Fact("RuleSource", "note", typed=True, style={"valign": "vcenter"})])


def category_column(heading: str = "Category", width: float = 13) -> Column:
    return Column(heading, "category", width, shades=CATEGORY_SHADES)


def category_result(heading: str = "Category") -> Result:
    return Result(heading, "category", max(13, len(heading)), shades=CATEGORY_SHADES)


def rating(heading: str, variable: str, hint: str = "", hint_fact: str = "") -> Input:
    return Input(heading, "input value", _WIDTHS[variable], f"Scale{variable}.Term", hint, hint_fact)


def site_part(full_log: bool) -> Part:
    """`full_log` adds the groups' parents, the sheets of opinions, and the columns for managing each hazard."""
    opinions = INPUTS if full_log else ()
    arguments = {
        "hazards": "HazardInputs",
        "groups": "GroupInputs",
        "experts": "Experts",
        "comparisons": "Comparisons",
        "importance": "ImportanceScale",
        "pooling": "PoolingSettings",
        "explain": "ExplainSetting",
        "levels": "ScaleRL",
        "method_checks": "MethodChecks",
        **MODEL,
        **{f"{variable.lower()}_opinions": f"Opinions{variable}" for variable in opinions},
        **({"residuals": "HazardControls", "parents": "GroupParents"} if full_log else {}),
    }
    room = {
        "hazards": 500,
        "groups": 15,
        "experts": 10,
        "pairs": lambda room: min(_MOST_USUAL_ROWS, room["groups"] * (room["groups"] - 1) // 2),
        **({"opinions": lambda room: min(_MOST_USUAL_ROWS, room["hazards"])} if full_log else {}),
    }
    also = " Experts may give FF, CS and CP on the sheets of opinions." if full_log else ""
    return Part(
        kind="site",
        name="Site",
        pages=[
            _SUMMARY,
            _groups(full_log),
            _register(full_log),
            _experts(full_log),
            *map(_opinions, opinions),
            _comparisons(full_log),
            _EXPLAIN,
        ],
        function="FRA_SITE_TABLES",
        arguments=arguments,
        workings=[
            Output("RiskTree", _tree_rows, 3 + 4 * len(INPUTS), "tree"),
            Output("TreeResults", _tree_rows, 6, _ROWS),
            Output("TreeWeights", _group_rows, 2),
            Output("GroupWeights", _group_rows, 6),
            Output("Consistency", _group_rows, 2, headings=("Under", "Pooled ratio")),
            Output("PooledMatrix", _group_rows, lambda room: _group_rows(room) + 1),
        ],
        room=room,  # type: ignore[arg-type]
        steps=[
            ("Hazards", f"List the groups on Groups, then the hazards on Register.{also}"),
            ("Weights", "To weight the groups, fill in Experts and Comparisons."),
            ("Method", "Scales and Rules hold the method, and can be replaced by your own."),
        ],
    )


def _group_rows(room: Room) -> int:
    """With some for groups in inserted rows."""
    return room["groups"] + 5


def _tree_rows(room: Room) -> int:
    return 1 + _group_rows(room) + room["hazards"] + 25


_RANKED = ResultTable(
    "RankedGroups",
    "Groups, highest score first",
    [
        Column("Rank"),
        Column("Group", "text", quotes=[GROUP_NAMES]),
        Column("Score", "score"),
        category_column(),
        Column("Weight", "weight"),
        Column("Contribution", "percent"),
    ],
    rows="groups",
    bare=True,
)
_HEADLINE = [
    Fact(
        "SiteScore", "headline", 1, headline=["Site score"], style={"num_format": "0.00", "bg_color": PANEL}
    ),
    Fact(
        "SiteCategory",
        "headline",
        2,
        shades=CATEGORY_SHADES,
        headline=["Site category"],
        style={"font_size": 15, "shrink": True},
    ),
    Fact("SiteBelief", span=2, style={"num_format": '"Belief "0%', "align": "center"}),
]
_SUMMARY = Page(
    SUMMARY,
    "",
    [
        Beside(
            [
                Settings("SiteSetting", [Setting("SiteName", "Site", span=5)]),
                Line("Risk score", _HEADLINE, lines=2.5),
                Line("Meaning", [Fact("SiteMeaning", quotes=[("ScaleRL", "Meaning")])]),
                Line("Highest hazard", [Fact("HighestHazard")], lines=2),
                Line("Weights", [Fact("WeightBasis")], lines=2),
                Line("Rules", [Fact("RuleSource", typed=True)], lines=2),
                Section(_RANKED.title),
                _RANKED,
            ],
            8,
            [
                BarChart(
                    "GroupChart",
                    lambda room: min(_MOST_BARS, room["groups"]),
                    "Groups by risk score",
                    "Risk score",
                    rows=lambda room: 8 + min(_MOST_BARS, room["groups"]),
                    labels=0.38,
                )
            ],
        )
    ],
    widths=(15, 30, 8, 13, 8, 13, 2, 61),
)


def _groups(nested: bool) -> Page:
    columns: list[Input | Result] = [
        Input("ID", width=16, widest=60),
        Input("Name", width=40),
        Result("Hazards", width=9),
        Result("Score", "score", 9),
        category_result(),
        Result("Belief", "percent", 9),
        Result("Weight", "weight", 9),
        Result("Contribution", "percent", 13),
        Result("Problem", "problem", 50),
    ]
    notes = [
        "One row a group: a short ID or a word, such as Derailment, and a longer name if you wish. A group's score "
        "is the centroid of the union of its hazards' fuzzy results. It is not their sum, and a mild hazard can lower "
        "it. The site's score is the weighted mean of the groups' scores, and Contribution is each group's share."
    ]
    if nested:
        columns.append(Input("Parent", width=16, choices="Groups.ID", hint="Optional", widest=60, since=3))
        notes.append(
            "To put a group under another, give that group's ID as its Parent, in the last column. A parent holds no "
            "hazards of its own, and its score is the weighted mean of its subgroups. Weight and Contribution are "
            "shares among the groups that have the same parent."
        )
    ranges = ["GroupInputs", "GroupParents"][: 1 + nested]
    basis = Line("Weights", [Fact("WeightBasis", "note", style={"valign": "vcenter"})])
    groups = InputList("Groups", "Groups", columns, "groups", ["ID"], ranges)
    return Page("Groups", "Groups of hazards", [*map(Note, notes), basis, groups])


def _register(full_log: bool) -> Page:
    columns: list[Input | Result] = [
        Input("ID", width=9, widest=20),
        Input("Hazard", width=42),
        Input("Group", width=13, choices="Groups.ID", widest=26),
        *(rating(variable, variable, hint_fact=f"Hint{variable}") for variable in INPUTS),
        Result("Score", "score", 9),
        category_result(),
        Result("Belief", "percent", 9),
        Result("Contribution", "percent", 12.5, hint="Within its group"),
        Result("Problem", "problem", 56),
    ]
    note = (
        "One row a hazard. FF, CS and CP each take a term from the list, a number, a range (0.02 to 0.05) or a "
        "triangle (0.02; 0.05; 0.1)."
    )
    if full_log:
        columns += [
            Input("Owner", width=18),
            Input("Controls", width=44),
            Input("Evidence", width=32),
            Input("Status", width=13, choices=("Open", "In progress", "Controlled", "Closed")),
            *(rating(f"Residual {variable}", variable, "Empty: as now") for variable in INPUTS),
            Result("Residual score", "score", 14, hint="After the controls"),
            category_result("Residual category"),
        ]
        note += " Leave one empty to take it from that sheet of opinions. Residual risk is no part of the site's score."
    ranges = ["HazardInputs", "HazardControls"][: 1 + full_log]
    hazards = InputList("Hazards", "Hazards", columns, "hazards", ["ID"], ranges, call=_ROWS)
    return Page("Register", "Hazard register", [Note(note), _RULE_SOURCE, hazards])


def _experts(with_opinions: bool) -> Page:
    settings = [
        Setting(
            "ComparisonPooling",
            "Comparisons",
            "geometric",
            choices=("geometric", "arithmetic"),
            hint="Arithmetic is the paper's way. Geometric gives the same for WI as for 1/WI turned about.",
            title="Pooling of comparisons",
        ),
        Setting(
            "OpinionPooling",
            "Opinions",
            "arithmetic",
            choices=("arithmetic", "geometric", "similarity"),
            hint="Arithmetic is the paper's way. Similarity gives more say to experts who agree with the rest.",
            title="Pooling of opinions",
        ),
    ]
    panel = experts_list(Input("Name or role", width=30), Input("Years of experience", "input number", 19))
    pooling = Settings("PoolingSettings", settings[: 1 + with_opinions])
    blocks = [EXPERTS_NOTE, Section("How answers are pooled"), pooling, Section("The panel"), panel]
    return Page("Experts", "Experts", blocks, widths=(14, 30, 19, 10, 56))


def _opinions(variable: str) -> Page:
    title = f"Experts' opinions on {variable}"
    note = (
        f"Use this sheet for hazards whose {variable} you leave empty on the Register. Type the hazard's ID, in any "
        "order, then each expert's term, number, range (0.02 to 0.05) or triangle (0.02; 0.05; 0.1). An empty cell "
        "abstains."
    )
    opinions = InputList(
        f"Opinions{variable}",
        title,
        [
            Input("ID", width=9, choices="Hazards.ID", widest=20),
            Echo("Hazard", HAZARD_NAMES[0], width=24),
            answer_columns(f"Scale{variable}.Term", _WIDTHS[variable] - 2),
            *(Result(corner, width=8, hint="Pooled") for corner in "abcd"),
            Result("Problem", "problem", 30),
        ],
        rows="opinions",
        short_title=f"Opinions on {variable}",
        key=["ID"],
        call=_ROWS,
    )
    return Page(f"{variable} opinions", title, [Note(note), opinions])


def _comparisons(nested: bool) -> Page:
    note = (
        "How much more does the first group matter than the second? Answer with a code from the foot of the Scales "
        "sheet (as supplied: EQ equal, WI weak, SI strong, VI very strong, AI absolute), a number from 1 to 9 or a "
        "range (4 to 6). 1/WI or 1/3 favours the second. Pairs may be left out while the rest still link every "
        "group. With no answers at all, the groups weigh the same. The weights are on the Groups sheet."
    )
    if nested:
        note += " Where groups have parents, compare only those with the same parent: each such set is weighed alone."
    pairs = InputList(
        "Comparisons",
        "Pairwise comparisons",
        [
            *(Input(side, width=13, choices="Groups.ID", widest=30) for side in ("First", "Second")),
            answer_columns("Judgements"),
            Result("Pooled (a; b; c; d)", width=36),
            Result("Problem", "problem", 56),
        ],
        rows="pairs",
        short_title="Comparisons",
        key=["First", "Second"],
        call=_ROWS,
    )
    return Page("Comparisons", "Comparisons of the groups", [Note(note), pairs])


_FIRED = [
    *(Column(variable, "text") for variable in INPUTS),
    category_column("RL"),
    Column("Strength", "score"),
]
_EXPLAIN = Page(
    "Explain",
    "Explain this hazard",
    [
        Note("Choose a hazard's ID. With none chosen, this sheet shows the highest-scoring hazard."),
        Settings("ExplainSetting", [Setting("ExplainID", "Hazard ID", choices="Hazards.ID")]),
        Line("Hazard", [Fact("ExplainHazard")], lines=2),
        Line("Score", [Fact("ExplainScore", "score", 1, style={"bold": True})]),
        Line(
            "Category", [Fact("ExplainCategory", "category", 1, shades=CATEGORY_SHADES, style={"bold": True})]
        ),
        Line("", [Fact("ExplainProblem", "alert")], lines=2),
        Section("1. Its inputs, as trapezoids"),
        ResultTable(
            "ExplainInputs", "Its inputs", [Column("Input", "text"), *map(Column, "abcd")], len(INPUTS)
        ),
        Section("2. Its score's membership in each category"),
        Line("", [Fact("ExplainBeliefs")]),
        Section("3. The rules behind that score, strongest first"),
        Note(
            "Each rule cuts its category off at its strength. The score is the centroid of the shapes together."
        ),
        _RULE_SOURCE,
        Line("", [Fact("FiredNote", "note")]),
        ResultTable("FiredRules", "The rules that fire", _FIRED, 30),
    ],
    widths=[21] * 5,
    portrait=True,
)
