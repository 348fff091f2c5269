"""A workbook as a study: its experts, its questions, and the cell of each answer."""

from railrisk_xl.survey.study.parts import find_study
from railrisk_xl.survey.study.topics import Study, Topic

__all__ = ["Study", "Topic", "find_study"]
