"""What several of the site's sheets show alike."""

from __future__ import annotations

from xlsxwriter.utility import xl_rowcol_to_cell

from railrisk_xl.workbooks.legacy.formulas import where_live
from railrisk_xl.workbooks.legacy.sheet import Area, Sheet
from railrisk_xl.workbooks.style import SHADES

MODEL = "Scales,Rules,Points"
PRINTED_ROWS = 30


def colour_categories(sheet: Sheet, area: Area) -> None:
    """Shade each risk category by its place in the user's own scale."""
    cell = xl_rowcol_to_cell(area.top, area.left)
    place = f"MATCH(TRIM({cell}),CalcCategories,0)"
    for shade, look in enumerate(SHADES, 1):
        sheet.highlight(area, f"INDEX(CalcCategoryShade,{place})={shade}", look)


def banner(sheet: Sheet, row: int, span: int, extra: str = '""') -> None:
    """A red line while the workbook has a problem, so that no sheet's figures are taken for final."""
    count = '"The site has no score until "&ProblemCount&" problem(s) are mended: see the Checks sheet. "'
    sheet.formula(
        row, sheet.margin, where_live(f'IF(ProblemCount>0,{count},"")&{extra}'), "alert", span - sheet.margin
    )
