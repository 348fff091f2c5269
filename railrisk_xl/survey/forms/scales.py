"""The sheet that gives each scale in words and numbers."""

from __future__ import annotations

from railrisk_xl.survey.forms import layout
from railrisk_xl.survey.model import Scale
from railrisk_xl.workbooks.legacy.sheet import Sheet

_COLUMNS = {"Term": 48, "Code": 8, "Most likely": 18, "Could be": 18, "Meaning": 44}
_LINES_ON_A_PAGE = 28


def write(sheet: Sheet, scales: list[Scale]) -> None:
    sheet.widths(*_COLUMNS.values())
    row, page_top, breaks = 2, 0, []
    for position, scale in enumerate(scales):
        terms = layout.scale_rows(scale)
        if position and row + len(terms) + 3 - page_top > _LINES_ON_A_PAGE:
            breaks.append(page_top := row)
        sheet.put(row, 0, layout.scale_title(position, scale), "section")
        if units := numbers_are(scale):
            row += 1
            sheet.note(row, units, len(_COLUMNS))
        for column, heading in enumerate(_COLUMNS if terms else ()):
            used = any(term[column] for term in terms)
            sheet.put(row + 1, column, heading if used else None, "heading")
        for at, term in enumerate(terms, row + 2):
            for column, text in enumerate(term):
                sheet.put(at, column, layout.literal(text) or None, "text")
            sheet.height(at, max(map(layout.lines, term, _COLUMNS.values())))
        row += len(terms) + 3
    sheet.worksheet.set_h_pagebreaks(breaks)


def numbers_are(scale: Scale) -> str:
    """What a number means on a scale."""
    if scale.ratio:
        return "A number says how many times more one item matters than the other."
    return layout.shown(f"Numbers are in this unit: {scale.unit}.") if scale.unit else ""
