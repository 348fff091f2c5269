"""The pictures of a safety case, from the defined names of its template."""

from collections.abc import Callable

from railrisk_xl.pictures.case import CasePictures
from railrisk_xl.pictures.model import ModelPictures
from railrisk_xl.workbooks.inputs import Rows

# Each argument of the pictures, and the name that holds it.
CASE_NAMES = {"hazards": "HazardLog", "controls": "Controls"}
CASE_NAMES |= {"sequences": "Sequences", "gates": "Gates", "events": "Events"}
CASE_NAMES |= {"time": "MissionTime", "hours": "ServiceHours"}


def case_pictures(rows: Callable[[str], Rows | None]) -> CasePictures:
    """`rows` gives the cells of a name, or nothing where the workbook lacks it."""
    hazards, controls, *model = (rows(name) or None for name in CASE_NAMES.values())
    return CasePictures(hazards, controls, ModelPictures(*model))
