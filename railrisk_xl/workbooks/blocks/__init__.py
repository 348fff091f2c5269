"""What a template's sheets are made of. A block declares one thing, and writes it."""

from railrisk_xl.workbooks.blocks.lists import InputList
from railrisk_xl.workbooks.blocks.results import Line, ResultTable
from railrisk_xl.workbooks.blocks.settings import Settings

__all__ = ["InputList", "Line", "ResultTable", "Settings"]  # those that the commands read
