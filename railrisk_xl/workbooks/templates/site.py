"""The two templates of a site: the worked depot, and the empty register."""

from __future__ import annotations

from railrisk_xl.cases import case_table
from railrisk_xl.cells.rules import INPUTS
from railrisk_xl.workbooks.blocks import Column, Fact, Line, Note, PageBreak, ResultTable, Section
from railrisk_xl.workbooks.inputs import Inputs, Origin, Rows
from railrisk_xl.workbooks.parts.alarp import ALARP
from railrisk_xl.workbooks.parts.method import METHOD, PAPER, VARIABLES
from railrisk_xl.workbooks.parts.robustness import ROBUSTNESS
from railrisk_xl.workbooks.parts.site import site_part
from railrisk_xl.workbooks.template import Page, Part, Template

_METHOD = (
    "Each hazard's frequency (FF), severity (CS) and probability of that consequence (CP) give a risk score by "
    "fuzzy reasoning. Hazards combine into groups, and groups into the site by weights from experts' comparisons."
)
_ORIGINS = {
    **dict.fromkeys((*(f"Scale{name}" for name in VARIABLES), "ImportanceScale", "Points"), Origin.PAPER),
    "Rules": Origin.RECONSTRUCTION,
}
# Each risk is the hazard's FF x CS x CP.
_MEASURES: Rows = [
    ("ID", "Measure", "Hazard", "FF after", "CP after", "Risk before", "Risk after", "Cost", "Annual cost", "Years"),
    ("M1", "Illustrative: guard boards on the conductor rail", "H08", None, 0.25, 0.026766, 0.008922, 150000, 4000, 20),
    ("M2", "Illustrative: marked and lit walkways", "H17", 0.03, None, 0.03125, 0.009375, 420000, 10000, 25),
    ("M3", "Illustrative: obstacle detection on each road", "H05", 0.04, None, 0.000594, 0.000198, 90000, 2000, 15),
]  # fmt: skip
_MEASURES_SOURCE = (
    "Illustrative. The measures, costs and settings are made up, and none is from the paper. The value of "
    "preventing a fatality is a round number, not a recommendation: use the one that applies to you."
)


def _depot() -> Inputs:
    _, (site, _, name, *_), *rows = case_table("depot", "register")
    hazards = ([row[0], row[2], row[1], *row[3:6]] for row in rows if row[1] != site)
    return Inputs(
        lists={
            "Groups": [["ID", "Name"], *([row[0], row[2]] for row in rows if row[1] == site)],
            "Hazards": [["ID", "Hazard", "Group", *INPUTS], *hazards],
            "Experts": case_table("depot", "experts"),
            "Comparisons": case_table("depot", "comparisons"),
            "AlarpMeasures": _MEASURES,
        },
        settings={
            "SiteName": name,
            "ComparisonPooling": "arithmetic",
            "ValuePerFatality": 1_000_000,
            "DiscountRate": 0.035,
            "AlarpSource": _MEASURES_SOURCE,
        },
    )


def _scores(kind: str) -> list[Column]:
    return [
        Column("ID", "text"),
        Column(kind, "text"),
        Column("Published score", "score"),
        Column("Our score", "weight"),
        Column("Difference", "difference"),
    ]


_WEIGHTS = [
    Column("Published weight", "score"),
    Column("Our weight", "weight"),
    Column("Published contribution", "percent"),
    Column("Our contribution", "percent"),
]
_PUBLISHED = Page(
    "Published",
    "The published figures beside ours",
    [
        Note(
            f"Published figures are from {PAPER}, Tables 8 to 11. Ours follow the cells of this workbook, so the "
            "reasons given here hold only until you change an input."
        ),
        Section("Hazards (Table 8)"),
        Note(
            "The paper's rule figure was not available, so the rules here are a reconstruction. They give every "
            "printed score to within 0.006; that is no proof that the other rules are the authors'. Table 8 gives "
            "H01 as 78% Possible and 22% Substantial, but its score of 3 is wholly Possible. That table's columns "
            "stand in the order FF, CP, CS."
        ),
        ResultTable("PublishedHazards", "Published hazards", _scores("Hazard"), 17),
        PageBreak(),
        Section("Groups and the depot (Table 11)"),
        Note(
            "Our weights come from the five experts' own judgements, pooled arithmetically as the paper describes. "
            "In eight pairs the aggregates printed in Table 9 do not follow from the judgements printed beside "
            "them, so the weights differ a little. The paper also rounds its weights to two places."
        ),
        ResultTable("PublishedGroups", "Published groups", [*_scores("Group"), *_WEIGHTS], 8),
        Section("The printed matrix (Table 10)"),
        Note(
            "The same method, applied to the pooled matrix as printed, gives the weights below. They round to the "
            "published weights."
        ),
        ResultTable(
            "PublishedMatrix",
            "The printed matrix",
            [Column("ID", "text"), Column("Group", "text"), Column("", "matrix", count=7)],
            7,
        ),
        ResultTable(
            "PrintedMatrixWeights",
            "Weights from the printed matrix",
            [
                Column("ID", "text"),
                Column("Group", "text"),
                Column("Weight from it", "weight"),
                Column("Our score", "weight"),
            ],
            7,
        ),
        Line(
            "Depot",
            [Fact("PrintedMatrixScore", "weight", 1, style={"num_format": '0.000" with these weights"'})],
        ),
    ],
    widths=(9, 42, *[20] * 7),
)
_ORDER = ("Comparisons", "Rules", "Scales", "Explain", "Robustness")

TEMPLATES = [
    Template(
        "depot",
        "Worked example: shunting at Hammersmith depot (An, Chen and Baker, 2011)",
        "Risk assessment of a depot",
        f"A worked example from {PAPER}. {_METHOD}",
        [
            METHOD,
            site_part(full_log=False),
            ALARP,
            ROBUSTNESS,
            Part("published", "Published", [_PUBLISHED], "FRA_DEPOT_TABLES", {"results": "TreeResults"}),
        ],
        example=_depot,
        room={"hazards": 100, "groups": 10, "experts": 8, "measures": 15},
        origins={
            **_ORIGINS,
            **dict.fromkeys(
                ("Groups", "Hazards", "Experts", "Comparisons", "ComparisonPooling"), Origin.PAPER
            ),
            **dict.fromkeys(("AlarpMeasures", "ValuePerFatality", "DiscountRate"), Origin.ILLUSTRATIVE),
        },
        order=("Groups", "Register", "Experts", *_ORDER),
    ),
    Template(
        "register",
        "Empty hazard register for your own site",
        "Risk assessment of a site",
        f"{_METHOD} The method is that of {PAPER}.",
        [METHOD, site_part(full_log=True), ALARP, ROBUSTNESS],
        room={"hazards": 500},
        origins=_ORIGINS,
        order=("Groups", "Register", "Experts", *(f"{variable} opinions" for variable in INPUTS), *_ORDER),
    ),
]
