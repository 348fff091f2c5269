"""The sheet that gives each scale in words and numbers."""

from __future__ import annotations

from railrisk_xl.survey.forms import layout
from railrisk_xl.survey.model import Scale
from railrisk_xl.workbooks.sheet import DraftSheet

_COLUMNS = {"Term": 48, "Code": 8, "Most likely": 18, "Could be": 18, "Meaning": 44}
_LINES_ON_A_PAGE = 28


def write(sheet: DraftSheet, scales: list[Scale]) -> None:
    sheet.widths(*_COLUMNS.values())
    row, page_top, breaks = 3, 1, []
    for position, scale in enumerate(scales):
        terms = layout.scale_rows(scale)
        if position and row + len(terms) + 3 - page_top > _LINES_ON_A_PAGE:
            page_top = row
            breaks.append(row - 1)
        sheet.put(sheet.area(row, 1), layout.scale_title(position, scale), "section")
        if units := numbers_are(scale):
            row += 1
            sheet.put(sheet.area(row, 1, 1, len(_COLUMNS)), units, "note")
            sheet.height(row, 1)
        for column, heading in enumerate(_COLUMNS if terms else ()):
            used = any(term[column] for term in terms)
            sheet.put(sheet.area(row + 1, column + 1), heading if used else None, "heading")
        for at, term in enumerate(terms, row + 2):
            for column, text in enumerate(term, 1):
                sheet.put(sheet.area(at, column), layout.literal(text) or None, "text")
            sheet.height(at, max(map(layout.lines, term, _COLUMNS.values())))
        row += len(terms) + 3
    sheet.worksheet.set_h_pagebreaks(breaks)


def numbers_are(scale: Scale) -> str:
    """What a number means on a scale."""
    if scale.ratio:
        return "A number says how many times more one item matters than the other."
    return layout.shown(f"Numbers are in this unit: {scale.unit}.") if scale.unit else ""
