"""The worked metro line of Ma et al. (2013), and the empty templates for an evaluation and a group decision."""

from railrisk_xl.cells.values import Cell
from railrisk_xl.workbooks.blocks.results import Output
from railrisk_xl.workbooks.inputs import Origin
from railrisk_xl.workbooks.parts.comparisons import SHEETS
from railrisk_xl.workbooks.parts.decision import DECISION, option_comparisons
from railrisk_xl.workbooks.parts.evaluation import INDEX_COMPARISONS, PAPER, evaluation_part
from railrisk_xl.workbooks.parts.published import published_page, tables_of
from railrisk_xl.workbooks.parts.structure import structure_part
from railrisk_xl.workbooks.template import Part, Template


def _weather() -> list[Part]:
    rebuilt = """The paper's figures were not available, so this tree is rebuilt from its printed cut sets. The
        paper has four branches (subgrade damage, poor maintenance, tree invasion and track damage), but its
        text does not say which sets belong to which, so G1 to G4 have no names."""
    tree = structure_part("The fault tree: a reconstruction", rebuilt)
    source = "Only Olympic Center Station is from the paper; the other sites and their votes are made up."
    votes = evaluation_part(True, source, "The rows for A1 restate Table 3 of the paper, its only example.")
    groups = Output("GroupResults", lambda r: 2 * r["sites"] * r["groups"], lambda r: 6 + r["grades"])
    page = published_page(PAPER, [30, *[15] * 6], *tables_of("weather"))
    takes = {"importances": "EventImportances", "tree": "TreeFigures", "results": groups.name}
    published = Part("published", "Paper", [page], "WEATHER_TABLES", takes)
    return [tree, INDEX_COMPARISONS, votes.joined(groups), published]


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
        _weather(),
        case="weather",
        room={"indices": 28, "groups": 5, "members": 8, "sites": 6, "votes": 120},
        origins={"Grades": Origin.PAPER, "Sites": _site_origin, "Votes": _site_origin},
        order=["Tree", "Picture", "Events", "Cut sets", "Indices", *SHEETS],
    ),
    Template(
        "evaluation",
        "Empty evaluation of sites by experts' votes",
        "Evaluation by experts' votes",
        "Experts grade a set of indices at one site or many. Fuzzy synthetic evaluation weighs their votes into "
        f"a grade, a score and a level for each group and for the whole. The method is that of {PAPER}.",
        [INDEX_COMPARISONS, evaluation_part()],
        origins={"Grades": Origin.PAPER},
        order=["Indices", *SHEETS],
    ),
    Template(
        "ahp",
        "Empty group decision by pairwise comparisons",
        "A group decision",
        "Experts compare criteria and options in pairs. The analytic hierarchy process turns their answers into "
        "weights and a ranking, and shows where they contradict themselves or one another.",
        [option_comparisons(), DECISION],
        room={"pairs": 150},
        order=["Criteria", "Options", *SHEETS],
    ),
]
