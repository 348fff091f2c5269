"""A safety case's bow-ties, event trees and fault trees."""

from railrisk_xl.workbooks.blocks.picture import case_picture_page
from railrisk_xl.workbooks.template import Part

_MODEL = "Gates", "Events", "Sequences", "ModelSettings"
PICTURES = Part(
    "figures",
    "Figures",
    [case_picture_page("HazardLog", "Controls", *_MODEL)],
)
