"""The empty fault tree, the level crossing of Tričković et al., and the wagon's loading of Ye et al."""

from railrisk_xl.functions.studies.tree import CURVE_STEPS, EVENT_HEADINGS, TRIANGLE_HEADINGS
from railrisk_xl.workbooks.blocks.results import Output
from railrisk_xl.workbooks.parts import tree
from railrisk_xl.workbooks.parts.factors import FACTORS, SCENARIO
from railrisk_xl.workbooks.parts.hazard_rate import HAZARD_RATE
from railrisk_xl.workbooks.parts.published import published_page, tables_of
from railrisk_xl.workbooks.parts.tree import DIAGNOSIS, events_page, figures_part, tree_part
from railrisk_xl.workbooks.template import SUMMARY, Page, Part, Template

_CROSSING_PAPER = (
    'Tričković, Milosavljević, Bundalo and Bursać, "Application of fuzzy fault tree analysis for determination '
    'of railway crossing reliability"'
)
_WAGON_PAPER = (
    'Ye, Liu, Jin, Zhang, Sun and Ge, "A category classification based safety risk assessment method for railway '
    'wagon loading status"'
)
_EVENTS_NOTE = """One row an event. Give a Probability (0.01; a range, 0.01 to 0.03; a triangle, 0.01; 0.02;
    0.05; or TRUE or FALSE); or a Rate of failure, with its MTTR and Test interval; or the Frequency of a
    demand, such as trains an hour. Use hours, or type the unit: 2/yr, 6 months. A Spread such as 12% widens
    the value, and an Error factor makes it the mean of a lognormal. Like events with one CCF group have a
    common cause, by its Beta or CCF factors."""
_RESULT_SHEETS = ("Events", "Picture", "Gate results", "Cut sets", "Importance")
_PUBLISHED_WIDTHS = (22, 19, 19, 19, 19)


def _crossing() -> list[Part]:
    note = """One row an event, with its lowest, likeliest and highest probability. Kind sets its symbol in the
        picture."""
    chart, summary = tree.membership_chart("SumChart", 2), [tree.triple("Sum of the cut sets", "TopBySum")]
    pages = Page(SUMMARY, summary), published_page(_CROSSING_PAPER, _PUBLISHED_WIDTHS, *tables_of("crossing"))
    workings = Output("CurveRare", CURVE_STEPS + 1, 3), *chart.outputs()
    published = Part("cut set sum", "Published", pages, "CROSSING_TABLES", DIAGNOSIS.takes, workings)
    return [tree_part(events_page(TRIANGLE_HEADINGS, note)), DIAGNOSIS, published, figures_part(chart)]


def _wagon() -> list[Part]:
    caution = """This tree is a RECONSTRUCTION from the paper's 15 intermediate events (D1 to D15) and its text,
        not the authors' own, and is not tuned to their result. Gates R1 to R7 are ours. Review it before you
        rely on it."""
    gates, diagnosis = (p.joined(events_checks="FactorChecks") for p in (tree_part(None, caution), DIAGNOSIS))
    page = published_page(_WAGON_PAPER, _PUBLISHED_WIDTHS, *tables_of("wagon"))
    takes = {"top": "TopProbability", "diagnosis": "Diagnosis"}
    published = Part("published", "Published", [page], "WAGON_TABLES", takes)
    return [FACTORS, gates, SCENARIO, diagnosis, published, figures_part()]


TEMPLATES = [
    Template(
        "crossing",
        "Worked example: fuzzy fault tree of a level crossing",
        "Fuzzy fault tree of a level crossing",
        f"A worked example from {_CROSSING_PAPER}. The paper adds up the cut sets, which overstates the top. Both "
        "are shown here; the other sheets use the exact probability.",
        _crossing(),
        case="crossing",
        room={"events": 40, "gates": 30},
        order=("Gates", *_RESULT_SHEETS),
    ),
    Template(
        "wagon",
        "Worked example: SHEL factors and diagnosis of wagon loading",
        "Risk from the loading of a wagon",
        f"A worked example after {_WAGON_PAPER}. The fault tree is a RECONSTRUCTION, not the authors' own, so the "
        "result is not their 0.0343: see Published.",
        _wagon(),
        case="wagon",
        room={"events": 70, "gates": 35},
        order=("Scenario", "Factors", "Experts", "Scales", "Gates", "Measures", *_RESULT_SHEETS, "SHEL"),
    ),
    Template(
        "faulttree",
        "Empty fault tree for your own system",
        "Fault tree",
        "The exact probability and hazard rate of a top event, however often an event is repeated, with its causes, "
        "its cut sets, a verdict on its target, and a diagnosis from evidence.",
        [tree_part(events_page(EVENT_HEADINGS, _EVENTS_NOTE)), HAZARD_RATE, DIAGNOSIS, figures_part()],
        order=("Gates", "Events", "Hazard rate", "Causes", "Gate rates", *_RESULT_SHEETS[1:]),
    ),
]
