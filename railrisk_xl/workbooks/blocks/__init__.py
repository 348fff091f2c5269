"""What a template's sheets are made of. A block declares one thing, and writes it."""

from railrisk_xl.workbooks.blocks.charts import BarChart, Chart, LineChart, Stroke
from railrisk_xl.workbooks.blocks.flow import Beside, Block, Cursor, Headings, Note, PageBreak, Section, Words
from railrisk_xl.workbooks.blocks.lists import Across, Echo, Input, InputList, Result, ResultsAcross
from railrisk_xl.workbooks.blocks.results import Column, Fact, Line, Output, ResultTable, shade_table
from railrisk_xl.workbooks.blocks.settings import Setting, Settings

__all__ = [
    "Across",
    "BarChart",
    "Beside",
    "Block",
    "Chart",
    "Column",
    "Cursor",
    "Echo",
    "Fact",
    "Headings",
    "Input",
    "InputList",
    "Line",
    "LineChart",
    "Note",
    "Output",
    "PageBreak",
    "Result",
    "ResultTable",
    "ResultsAcross",
    "Section",
    "Setting",
    "Settings",
    "Stroke",
    "Words",
    "shade_table",
]
