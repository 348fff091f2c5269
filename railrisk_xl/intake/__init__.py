"""Filling an empty template from the user's own CSV file or workbook."""

from railrisk_xl.intake.filling import Filled, fill
from railrisk_xl.intake.questions import MissingTable, Question, Setting, Unsettled, WrongSetting

__all__ = ["Filled", "MissingTable", "Question", "Setting", "Unsettled", "WrongSetting", "fill"]
