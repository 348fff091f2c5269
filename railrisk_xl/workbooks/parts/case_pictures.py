"""A safety case's bow-ties, event trees and fault trees."""

from railrisk_xl.workbooks.blocks.picture import PictureStatus, case_picture_page
from railrisk_xl.workbooks.template import SUMMARY, Page, Part

_MODEL = "Gates", "Events", "Sequences", "ModelSettings"
PICTURES = Part(
    "figures",
    "Figures",
    [Page(SUMMARY, [PictureStatus()]), case_picture_page("HazardLog", "Controls", *_MODEL)],
)
