"""The empty fault tree, the level crossing of Tričković et al., and the wagon's loading of Ye et al."""

from __future__ import annotations

from collections.abc import Sequence

from railrisk_xl.cases import case_table
from railrisk_xl.cells.values import Cell
from railrisk_xl.functions.studies.tree import CURVE_STEPS, EVENT_HEADINGS, TRIANGLE_HEADINGS
from railrisk_xl.workbooks.blocks import Block, Column, Note, Output, ResultTable, Section
from railrisk_xl.workbooks.inputs import Inputs, Origin, Rows
from railrisk_xl.workbooks.parts.factors import FACTORS, SCENARIO
from railrisk_xl.workbooks.parts.tree import (
    TREE_ARGUMENTS,
    diagnosis_part,
    events_page,
    figures_part,
    membership_chart,
    tree_part,
    triple,
)
from railrisk_xl.workbooks.template import SUMMARY, Page, Part, Template

_CROSSING_PAPER = (
    'Tričković, Milosavljević, Bundalo and Bursać, "Application of fuzzy fault tree analysis for determination '
    'of railway crossing reliability"'
)
_WAGON_PAPER = (
    'Ye, Liu, Jin, Zhang, Sun and Ge, "A category classification based safety risk assessment method for railway '
    'wagon loading status"'
)
_EVENTS_NOTE = (
    "One row an event. Give a Probability (0.01; a range, 0.01 to 0.03; a triangle, 0.01; 0.02; 0.05; or TRUE "
    "or FALSE), or a Rate with at most one of MTTR and Test interval. Rates and times share one unit. A Spread "
    "such as 12% widens the value. Like events with one CCF group and a Beta have a common cause."
)
_TRIANGLES_NOTE = (
    "One row an event, with its lowest, likeliest and highest probability. "
    "Kind sets its symbol in the picture."
)
_RECONSTRUCTION = (
    "This tree is a RECONSTRUCTION from the paper's 15 intermediate events (D1 to D15) and its text, not the "
    "authors' own, and is not tuned to their result. Gates R1 to R7 are ours. Review it before you rely on it. "
)
_RESULT_SHEETS = ("Events", "Picture", "Gate results", "Cut sets", "Importance")
_SUM_CHART = membership_chart("SumChart", 2)


def _published(paper: str, *sections: Sequence[Block]) -> Page:
    source = Note(
        f"Published figures are from {paper}. Ours follow the cells of this workbook, so the reasons given "
        "here hold only until you change an input."
    )
    blocks = [source, *(block for section in sections for block in section)]
    return Page("Published", "The published figures beside ours", blocks, (22, *[19] * 4), portrait=True)


def _compared(name: str, title: str, reason: str, rows: int, looks: dict[str, str]) -> list[Block]:
    columns = [Column(heading, look) for heading, look in looks.items()]
    return [Section(title), Note(reason), ResultTable(name, title, columns, rows)]


_OURS = {"Our sum": "probability", "Our exact": "probability"}
_CROSSING_PUBLISHED = Part(
    kind="cut set sum",
    name="Published",
    pages=[
        Page(SUMMARY, "", [triple("Sum of the cut sets", "TopBySum")]),
        _published(
            _CROSSING_PAPER,
            _compared(
                "PublishedTop",
                "The top event (Eq. 9)",
                "The paper states the exact formula for an OR gate, but its results come from adding probabilities. "
                "That counts twice the cases in which two causes coincide. Our sum gives the printed figures.",
                3,
                {"Value": "text", "Published": "probability", **_OURS, "Overstated by": "share"},
            ),
            _compared(
                "PublishedFII",
                "Fuzzy importance index (Table 4)",
                "By the sum, every index rounds to the printed one. The exact index is lower, since without one "
                "event the top may still happen through another.",
                len(case_table("crossing", "events")) - 1,
                {"Event": "text", "Published": "value", **_OURS, "Exact rank": "value"},
            ),
        ),
    ],
    function="CROSSING_TABLES",
    arguments={**TREE_ARGUMENTS, "tree_checks": "TreeChecks"},
    workings=[Output("CurveRare", CURVE_STEPS + 1, 3), *_SUM_CHART.outputs()],
)
_WAGON_PUBLISHED = Part(
    kind="published",
    name="Published",
    pages=[
        _published(
            _WAGON_PAPER,
            _compared(
                "PublishedTop",
                "The top event (Eq. 18)",
                "The paper's figure of the tree was not available, so the printed result cannot be reproduced. Our "
                "tree is a reconstruction, and any nearness is chance. The paper spreads its mode by 12%; our low "
                "and high follow from the factors' own. The paper's level is IV, High.",
                3,
                {"Value": "text", "Published": "probability", "Ours": "probability"},
            ),
            _compared(
                "PublishedPosteriors",
                "Posteriors given an accident, at the mode (Tables 5 and 6)",
                "Ours are those of the Diagnosis sheet, and compare only while the evidence is T alone. They differ "
                "because the trees do. Some printed posteriors also lie below their priors, which no tree of AND "
                "and OR gates can give: an accident never makes a failure less likely.",
                len(case_table("wagon", "published_posteriors")) - 1,
                {
                    "Event": "text",
                    **dict.fromkeys(("Published prior", "Published posterior", "Our posterior"), "weight"),
                    "Published is": "value",
                },
            ),
        )
    ],
    function="WAGON_TABLES",
    arguments={"top": "TopProbability", "diagnosis": "Diagnosis"},
)


def _crossing() -> Inputs:
    words = {row[0]: row[1] for row in case_table("crossing", "descriptions")}
    words |= dict.fromkeys(("Gate", "Event"), "Description")
    lists: dict[str, Rows] = {
        "Gates": [[*row, words[row[0]]] for row in case_table("crossing", "gates")],
        "Events": [[*row[:5], words[row[0]]] for row in case_table("crossing", "events")],
        "Evidence": [["Node", "State"], ["A", "TRUE"]],
    }
    return Inputs(lists, {"TreeName": "A train passes over an unsecured level crossing"})


def _wagon() -> Inputs:
    """The paper's scenario keeps the stages for which it gives figures."""
    roles = {row[0]: row for row in case_table("wagon", "roles")}
    terms = {row[0]: row[1:] for row in case_table("wagon", "illustrative_opinions")}
    experts = [[f"E{number}", *row] for number, row in enumerate(case_table("wagon", "experts")[1:], 1)]
    codes = [row[0] for row in experts]
    factors: list[list[Cell]] = [
        ["Event", "Description", "Stage", "Interface", "Role", "Use", "Figure", *codes]
    ]
    stages: dict[Cell, Cell] = {"Stage": "Takes place"}
    for name, stage, interface, *ends in case_table("wagon", "factors")[1:]:
        value = ["figure", "; ".join(map(str, ends))] if ends[0] else ["terms", None]
        said = terms.get(name, [None] * len(codes))
        factors.append([name, roles[name][2], stage, interface, roles[name][1], *value, *said])
        stages[stage] = "yes" if ends[0] else "no"
    lists: dict[str, Rows] = {
        "Stages": list(map(list, stages.items())),
        "Factors": factors,
        "Experts": [["Expert", "Role", "Weight"], *experts],
        "Gates": case_table("wagon", "gates"),
        "Evidence": [["Node", "State"], ["T", "TRUE"]],
    }
    return Inputs(lists, {"TreeName": "An accident from a wagon's loading (reconstruction)"})


def _factor_origin(heading: str, _first: Cell) -> Origin:
    ours = {"Role": Origin.RECONSTRUCTION, "Use": Origin.DEFAULT}
    return Origin.ILLUSTRATIVE if heading[1:].isdigit() else ours.get(heading, Origin.PAPER)


TEMPLATES = [
    Template(
        "crossing",
        "Worked example: fuzzy fault tree of a level crossing",
        "Fuzzy fault tree of a level crossing",
        f"A worked example from {_CROSSING_PAPER}. The paper adds up the cut sets, which overstates the top. Both "
        "are shown here; the other sheets use the exact probability.",
        [
            tree_part(events_page(TRIANGLE_HEADINGS, _TRIANGLES_NOTE)),
            diagnosis_part(),
            _CROSSING_PUBLISHED,
            figures_part(_SUM_CHART),
        ],
        _crossing,
        room={"events": 40, "gates": 30},
        origins=dict.fromkeys(("Gates", "Events"), Origin.PAPER),
        order=("Gates", *_RESULT_SHEETS),
    ),
    Template(
        "wagon",
        "Worked example: SHEL factors and diagnosis of wagon loading",
        "Risk from the loading of a wagon",
        f"A worked example after {_WAGON_PAPER}. The fault tree is a RECONSTRUCTION, not the authors' own, so the "
        "result is not their 0.0343: see Published.",
        [
            FACTORS,
            tree_part(None, "FactorChecks", _RECONSTRUCTION),
            SCENARIO,
            diagnosis_part("FactorChecks"),
            _WAGON_PUBLISHED,
            figures_part(),
        ],
        _wagon,
        room={"events": 70, "gates": 35},
        origins={
            **dict.fromkeys(("Stages", "Experts", "Terms", "Levels", "Spread"), Origin.PAPER),
            "Factors": _factor_origin,
            "Gates": Origin.RECONSTRUCTION,
        },
        order=("Scenario", "Factors", "Experts", "Scales", "Gates", "Measures", *_RESULT_SHEETS, "SHEL"),
    ),
    Template(
        "faulttree",
        "Empty fault tree for your own system",
        "Fault tree",
        "The exact probability of a top event, however often an event is repeated, with its cut sets, the "
        "importance of each event, and a diagnosis from evidence.",
        [tree_part(events_page(EVENT_HEADINGS, _EVENTS_NOTE)), diagnosis_part(), figures_part()],
        order=("Gates", *_RESULT_SHEETS),
    ),
]
