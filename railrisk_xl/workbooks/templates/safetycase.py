"""The empty safety case, and its worked example of a level crossing."""

from railrisk_xl.workbooks.inputs import Origin
from railrisk_xl.workbooks.parts.case_model import MEASURES, MODEL, RISK
from railrisk_xl.workbooks.parts.case_pictures import PICTURES
from railrisk_xl.workbooks.parts.hazard_log import LOG
from railrisk_xl.workbooks.template import GUIDE, Template

_PARTS = [MODEL, LOG, MEASURES, RISK, PICTURES]
_ORDER = (GUIDE, "Hazard log", "Controls", "Findings", "Pictures", "Matrix", "Bands", "Experts", "Opinions")
_MODEL_ROOM = {"gates": 20, "events": 30, "sequences": 20, "measures": 10}
_PURPOSE = (
    "Each hazard's class is its cell in the company's own risk matrix. The worst hazard is the headline."
)

TEMPLATES = [
    Template(
        "safetycase",
        "Empty safety case: a hazard log in your own words, with fault trees and event trees if you wish",
        "Safety case",
        _PURPOSE,
        _PARTS,
        room={"hazards": 200},
        origins=dict.fromkeys(("CaseMatrix", "RiskClasses"), Origin.ILLUSTRATIVE),
        order=_ORDER,
    ),
    Template(
        "barrier",
        "Worked example: the safety case of a level crossing (illustrative)",
        "Safety case of a level crossing (illustrative)",
        f"An ILLUSTRATIVE example: the crossing, its matrix and every figure are made up. {_PURPOSE}",
        _PARTS,
        case="barrier",
        room={"hazards": 40, "controls": 45, "opinions": 12, "experts": 5, "findings": 20, "thrs": 3}
        | _MODEL_ROOM,
        order=_ORDER,
    ),
]
