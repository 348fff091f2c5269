"""The two templates of a site: the worked depot, and the empty register."""

from railrisk_xl.cells.rules import INPUTS
from railrisk_xl.workbooks.blocks.results import Fact, Line
from railrisk_xl.workbooks.inputs import Origin
from railrisk_xl.workbooks.parts.alarp import ALARP
from railrisk_xl.workbooks.parts.method import METHOD, PAPER, VARIABLES
from railrisk_xl.workbooks.parts.published import published_page, tables_of
from railrisk_xl.workbooks.parts.robustness import ROBUSTNESS
from railrisk_xl.workbooks.parts.site import site_part
from railrisk_xl.workbooks.template import Part, Template

_METHOD = (
    "Each hazard's frequency (FF), severity (CS) and probability of that consequence (CP) give a risk score by "
    "fuzzy reasoning. Hazards combine into groups, and groups into the site by weights from experts' comparisons."
)
_FROM_PAPER = *(f"Scale{name}" for name in VARIABLES), "ImportanceScale", "Points"
_ORIGINS = {**dict.fromkeys(_FROM_PAPER, Origin.PAPER), "Rules": Origin.RECONSTRUCTION}
_ORDER = ("Comparisons", "Rules", "Scales", "Explain", "Robustness")


def _published() -> Part:
    score = Fact("PrintedMatrixScore", "weight", 1, style={"num_format": '0.000" with these weights"'})
    blocks = *tables_of("depot"), Line("Depot", score)
    page = published_page(f"{PAPER}, Tables 8 to 11", (9, 42, *[20] * 7), *blocks, portrait=False)
    return Part("published", "Published", [page], "FRA_DEPOT_TABLES", {"results": "TreeResults"})


TEMPLATES = [
    Template(
        "depot",
        "Worked example: shunting at Hammersmith depot (An, Chen and Baker, 2011)",
        "Risk assessment of a depot",
        f"A worked example from {PAPER}. {_METHOD}",
        [METHOD, site_part(full_log=False), ALARP, ROBUSTNESS, _published()],
        case="depot",
        room={"hazards": 100, "groups": 10, "experts": 8, "measures": 15},
        origins=_ORIGINS,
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
