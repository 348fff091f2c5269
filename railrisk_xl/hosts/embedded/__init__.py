"""Recalculating a workbook with no spreadsheet program. `railrisk_xl.xlsx` reads and writes the file.

`schedule` orders the formulas, and `store` holds the values. `steps` settles what each operator and
function is given, and `backend` (formualizer) or `calls` (RailRisk's own functions) gives its result.
For speed alone, with the same results: `shortcuts` and `indexes`.
"""

from railrisk_xl.hosts.embedded.problems import Problem
from railrisk_xl.hosts.embedded.recalculation import Recalculation, recalculate
from railrisk_xl.xlsx import set_cells

__all__ = ["Problem", "Recalculation", "recalculate", "set_cells"]
