"""What drives a site's score, and the hazards whose category could change."""

from railrisk_xl.functions.decisions.robustness import DEFAULT_FACTOR
from railrisk_xl.workbooks.blocks.charts import NO_AXIS, LineChart, Stroke
from railrisk_xl.workbooks.blocks.columns import Column, Shown
from railrisk_xl.workbooks.blocks.flow import Block, Note, Section
from railrisk_xl.workbooks.blocks.results import Output, ResultTable, message
from railrisk_xl.workbooks.blocks.settings import Setting, Settings
from railrisk_xl.workbooks.inputs import at_most
from railrisk_xl.workbooks.parts.method import MODEL
from railrisk_xl.workbooks.parts.site import GROUP_NAMES, HAZARD_NAMES, category
from railrisk_xl.workbooks.style import GREY, SERIES
from railrisk_xl.workbooks.template import Page, Part

_BARS = 10
_MOST_FLIPS = 500
_METHOD = Note("""One input at a time moves all the way from its value divided by the factor to its value times
    the factor, while the others stay as they are, and the scores are calculated again. The inputs are each
    hazard's FF, CS and CP, and each group's weight. Every corner of a range or a term moves, a probability
    stops at 1, and the weights are normalised again. Inputs that are wrong together can move a score
    further.""")
_CHART = LineChart(
    name="TornadoChart",
    title="The site's score when one input moves",
    items=2 * _BARS,  # each bar's fall, then its rise
    points=2,
    stroke=lambda line: Stroke({"color": SERIES[line % 2], "width": 12}, ("left", "right")[line % 2]),
    rows=19,
    x_axis={"name": "Change in the site's score", "num_format": "+0.0##;-0.0##;0"},
    y_axis={**NO_AXIS, "min": 0, "max": 1, "line": {"color": GREY}},
    plot_area={"x": 0.17, "y": 0.11, "width": 0.7, "height": 0.75},
)


def _page() -> Page:
    hint, title = (
        f"From 1 to 1,000. Empty means {DEFAULT_FACTOR:g}: from half to double.",
        "Factor for robustness",
    )
    factor = Setting("RobustnessFactor", "Factor", DEFAULT_FACTOR, "input number", hint=hint, title=title)
    scores = [Column("Score"), category()]
    for end in ("Lowest", "Highest"):
        scores += Column(end, look="score"), category(f"{end} category")
    drives: Shown = ["ID", Column("Name", quotes=[HAZARD_NAMES, GROUP_NAMES]), "Input", *scores, "Swing"]
    tornado = ResultTable("Tornado", "What drives the site's score", drives, _BARS)
    turn, rows = Column("Could turn", flagged_if='="Not tested"'), at_most(_MOST_FLIPS, "hazards")
    columns: Shown = ["ID", Column("Hazard", quotes=[HAZARD_NAMES]), "Driver", *scores, turn]
    flips = ResultTable("CouldFlip", "Hazards whose category could change", columns, rows)
    blocks: list[Block] = [_METHOD, Settings("RobustnessSetting", factor), Section(tornado.title)]
    blocks += message("TornadoStatus", "note", 2), message("TornadoWarning", lines=2), _CHART, tornado
    blocks += Section(flips.title), message("FlipStatus", "note", 2), message("FlipWarning"), flips
    widths = 12, 42, 10, 8, 13, 8, 16, 8, 16, 12
    return Page("Robustness", blocks, "Would the result survive other inputs?", widths, portrait=True)


ROBUSTNESS = Part(
    kind="robustness",
    name="Robustness",
    pages=[_page()],
    function="FRA_ROBUSTNESS_TABLES",
    takes={"register": "RiskTree", "weights": "TreeWeights", "hazards": HAZARD_NAMES[0], **MODEL}
    | {"groups": GROUP_NAMES[0], "method_checks": "MethodChecks", "site_checks": "SiteChecks"},
    workings=[Output("FlipCounts", columns=4)],  # listed, changing, turning worse, and not tested
    steps={"Robustness": "It shows what drives the score, and which hazards could change category."},
)
