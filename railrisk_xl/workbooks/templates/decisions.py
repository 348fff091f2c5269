"""The worked metro line of Ma et al. (2013), and the empty templates for an evaluation and a group decision."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

from railrisk_xl.cases import case_table
from railrisk_xl.cells.values import Cell
from railrisk_xl.workbooks.blocks import Output
from railrisk_xl.workbooks.inputs import Inputs, Origin, Rows
from railrisk_xl.workbooks.parts import comparisons, evaluation
from railrisk_xl.workbooks.parts.decision import DECISION, option_comparisons
from railrisk_xl.workbooks.parts.evaluation import GENERAL_MEASURES, INDEX_COMPARISONS, PAPER, evaluation_part
from railrisk_xl.workbooks.parts.structure import structure_part
from railrisk_xl.workbooks.parts.weather_published import WEATHER_PUBLISHED
from railrisk_xl.workbooks.template import Template

_case = partial(case_table, "weather")
_TREE = structure_part(
    "The fault tree: a reconstruction",
    "The paper's figures were not available, so this tree is rebuilt from its printed cut sets. The paper has "
    "four branches (subgrade damage, poor maintenance, tree invasion and track damage), but its text does not "
    "say which sets belong to which, so G1 to G4 have no names.",
)
_VOTES = evaluation_part(
    tied=True,
    source="Only Olympic Center Station is from the paper; the other sites and their votes are made up.",
    example="The rows for A1 restate Table 3 of the paper, its only example.",
)
_FOR_PUBLISHED = Output(
    "GroupResults", lambda room: 2 * room["sites"] * room["groups"], lambda room: 6 + room["grades"]
)


def _metro_line() -> Inputs:
    headings, (whole, _, station, *_), *indices = _case("votes")
    ties = {row[0]: row[1] for row in _case("index_events")}
    line, matrix = _case("illustrative_line"), _case("wind_matrix")[1:]
    gate_headings, top, *gates = _case("gates")
    pairs = [
        ["A", first[0], matrix[second][0], f"{first[second + 1]:g}"]
        for at, first in enumerate(matrix)
        for second in range(at + 1, len(matrix))
    ]
    made_up = dict.fromkeys(row[0] for row in line[1:])
    lists: dict[str, Rows] = {
        "Gates": [
            [*gate_headings, "Description"],
            [*top, "The urban rail system fails in bad weather"],
            *gates,
        ],
        "EventNames": [row[:2] for row in _case("events")],
        "Indices": [
            [*headings[:4], "Event"],
            [whole, None, "All weather"],
            *([*row[:4], ties.get(row[0])] for row in indices),
        ],
        "Experts": [
            ["Expert", "Name or role", "Weight"],
            ["E1", "The paper's 20 experts, averaged (its Table 1)", 1],
        ],
        "Comparisons": [["Under", "First", "Second", "E1"], *pairs],
        "Standards": _case("standards"),
        "Sites": [
            ["Site", "Description"],
            [station, "Beijing Line 8, underground. The votes of 20 experts (Table 2)."],
            *([site, "Made up, to show a screen of a line."] for site in made_up),
        ],
        "Votes": [line[0], *([station, row[0], *row[4:]] for row in indices if any(row[4:])), *line[1:]],
        "Measures": [*GENERAL_MEASURES, *_case("measures")[1:]],
    }
    return Inputs(lists, {"SiteShown": station, "WeightMethod": "column"})


def _site_origin(_heading: str, site: Cell) -> Origin:
    return Origin.ILLUSTRATIVE if "(illustrative)" in str(site) else Origin.PAPER


TEMPLATES = [
    Template(
        "weather",
        "Worked example: a metro line in wind, rain and snow (Ma et al., 2013)",
        "A metro line in wind, rain and snow",
        f"A worked example from {PAPER}. A fault tree (a reconstruction) finds what matters, comparisons weigh "
        "the indices, and experts' votes give a grade and a level, of which 1 is the worst. The typed weights "
        "are the paper's rounded ones. Published sets its figures beside ours.",
        [
            _TREE,
            INDEX_COMPARISONS,
            replace(_VOTES, workings=[*_VOTES.workings, _FOR_PUBLISHED]),
            WEATHER_PUBLISHED,
        ],
        example=_metro_line,
        room={"indices": 28, "groups": 5, "members": 8, "sites": 6, "votes": 120},
        origins={
            **dict.fromkeys(
                ("EventNames", "Indices", "Experts", "Comparisons", "Grades", "Standards"), Origin.PAPER
            ),
            **dict.fromkeys(("Sites", "Votes"), _site_origin),
            "Gates": Origin.RECONSTRUCTION,
            "Indices.Event": Origin.DEFAULT,
        },
        order=[*(page.sheet for page in _TREE.pages), *evaluation.SHEETS],
    ),
    Template(
        "evaluation",
        "Empty evaluation of sites by experts' votes",
        "Evaluation by experts' votes",
        "Experts grade a set of indices at one site or many. Fuzzy synthetic evaluation weighs their votes into "
        f"a grade, a score and a level for each group and for the whole. The method is that of {PAPER}.",
        [INDEX_COMPARISONS, evaluation_part()],
        origins={"Grades": Origin.PAPER},
        order=evaluation.SHEETS,
    ),
    Template(
        "ahp",
        "Empty group decision by pairwise comparisons",
        "A group decision",
        "Experts compare criteria and options in pairs. The analytic hierarchy process turns their answers into "
        "weights and a ranking, and shows where they contradict themselves or one another.",
        [option_comparisons(), DECISION],
        room={"pairs": 150},
        order=["Criteria", "Options", *comparisons.SHEETS],
    ),
]
