"""Formulas that were typed over, changed or removed."""

import json
from collections.abc import Iterator
from functools import cache
from importlib import resources
from itertools import pairwise
from typing import Any

from railrisk_xl.audit.checks.formulas import Formulas
from railrisk_xl.audit.findings import Finding, Kind, Notes, shown
from railrisk_xl.audit.workbook import Workbook
from railrisk_xl.cells.values import listing
from railrisk_xl.hosts.embedded.problems import rectangles
from railrisk_xl.workbooks.formats import format_of, is_workings
from railrisk_xl.workbooks.formula_map import MAP_NAME, mapped_blocks, mark, marked_blocks, named_blocks
from railrisk_xl.xlsx.address import Area, parse_area
from railrisk_xl.xlsx.book import Book, Sheet
from railrisk_xl.xlsx.canonical import r1c1

_WIDEST_GAP = 3
_MISSING = "the template's formula is missing. If this is a new row, copy the formula from its neighbour."
_DELETED = "Blocks of the template's formulas that were deleted with their rows or sheets: {}."
_UNMAPPED = "The hidden names that map the template's formulas are gone, so one typed over may go unseen."
_INSERTED = (
    "what is typed here is counted, but has no results beside it. Copy the formulas from a neighbouring row, "
    "or run `railrisk upgrade`."
)


def check_overwritten(
    workbook: Workbook, formulas: Formulas, notes: Notes, inserting: bool = False
) -> Iterator[Finding]:
    """A row that was inserted in a list is no finding in format 3, which counts it; or with `inserting`."""
    book = workbook.book
    blocks = _format_1(workbook, notes) if workbook.template and workbook.format == 1 else []
    if workbook.template and workbook.format != 1:
        blocks, named = mapped_blocks(book), len(named_blocks(book))
        if deleted := sum(bool(MAP_NAME.fullmatch(name)) for _, name in book.names) - named:
            notes.append(Finding(Kind.OVERWRITTEN, "", _DELETED.format(deleted)))
        if not named:
            yield Finding(Kind.OVERWRITTEN, "", _UNMAPPED)
    found = [pair for code, area in blocks for pair in _against_the_map(book, formulas, code, area)]
    for rows, filled in _inserted(workbook) if inserting or format_of(book) >= 3 else ():
        found = [pair for pair in found if pair[1] != _MISSING or rows.overlap(pair[0]) != pair[0]]
        if filled:
            notes.append(Finding(Kind.OVERWRITTEN, str(rows), _INSERTED))
    mapped = [area for _, area in blocks]
    found += [pair for pair in _gaps(book, formulas) if not any(map(pair[0].overlap, mapped))]
    order = list(book.sheets)
    for area, message in sorted(found, key=lambda pair: (order.index(pair[0].sheet), pair[0])):
        yield Finding(Kind.OVERWRITTEN, str(area), message)


@cache
def released(name: str) -> Any:
    return json.loads(resources.files(__package__).joinpath(name).read_text("utf-8"))


def _inserted(workbook: Workbook) -> Iterator[tuple[Area, bool]]:
    """The runs of a list's rows that have nothing under its results, and whether they hold inputs."""
    for found in workbook.lists.values():
        area, sheet = found.area, workbook.book.sheets[found.area.sheet]
        rows = list(range(area.top + 1, area.bottom + 1)) if found.calculated else []
        for column in found.calculated:
            rows = [r for r in rows if (r, column) not in sheet.formulas and sheet.stored(r, column) is None]
        for run in rectangles(area.sheet, [(row, area.left) for row in rows]):
            whole = run._replace(right=area.right)
            yield whole, any(sheet.stored(*position) is not None for position in whole.positions())


def _format_1(workbook: Workbook, notes: Notes) -> list[tuple[str, Area]]:
    """Format 1 holds no map, so ours serves for each sheet on which nothing has moved."""
    sheets = released("format_1.json").get(workbook.template, {})
    placed = {title: _in_place(workbook, title, **known) for title, known in sheets.items()}
    # Workings move only in a workbook that was built with other capacities, and then no sheet is to be trusted.
    resized = any(not blocks for title, blocks in placed.items() if is_workings(workbook.book, title))
    if moved := [title for title, blocks in placed.items() if resized or not blocks]:
        where = "its sheets" if resized else listing(moved)
        message = (
            f"This workbook is of format 1, and cells on {where} are not where the template had them. There, "
            "a formula that is typed over is seen only among others like it."
        )
        notes.append(Finding(Kind.UNCHECKED, "", message))
    return [block for title, blocks in placed.items() if title not in moved for block in blocks]


def _in_place(workbook: Workbook, title: str, formulas: str, last: dict[str, str]) -> list[tuple[str, Area]]:
    """The sheet's blocks, or none if one of its formulas or the `last` of its names has moved."""
    if title not in workbook.book.sheets:
        return []
    if any(workbook.area(name) != parse_area(title, cells) for name, cells in last.items()):
        return []
    blocks = [(block[:6], parse_area(title, block[7:])) for block in formulas.split()]
    for code, area in marked_blocks(workbook.book.sheets[title]):
        alike = [block for known, block in blocks if known == code]
        shared = sum(part.height * part.width for block in alike if (part := area.overlap(block)))
        if alike and shared < area.height * area.width:
            return []
    return blocks


def _against_the_map(book: Book, formulas: Formulas, code: str, area: Area) -> Iterator[tuple[Area, str]]:
    sheet = book.sheets[area.sheet]
    for column in range(area.left, area.right + 1):
        strip, row = area._replace(left=column, right=column), area.top
        for run in formulas.in_column(area.sheet, column):
            if part := run.area.overlap(strip):
                yield from _without_formulas(sheet, strip._replace(top=row, bottom=part.top - 1))
                row = max(row, part.bottom + 1)
                if column == max(run.area.left, area.left) and mark(run.first) != code:
                    text = shown(f"={run.first.text}")[1:-1]
                    yield run.area.overlap(area) or part, f"this is not the template's formula: {text}"
        yield from _without_formulas(sheet, strip._replace(top=row))


def _without_formulas(sheet: Sheet, strip: Area) -> Iterator[tuple[Area, str]]:
    if strip.height < 1:
        return
    cells = sheet.columns.get(strip.left, {})
    typed = sorted(row for row, value in cells.items() if strip.top <= row <= strip.bottom and value != "")
    for row in typed:
        yield strip.cell(row - strip.top), f"{shown(cells[row])} is typed over the template's formula."
    for above, below in pairwise([strip.top - 1, *typed, strip.bottom + 1]):
        if below - above > 1:
            yield strip._replace(top=above + 1, bottom=below - 1), _MISSING


def _gaps(book: Book, formulas: Formulas) -> Iterator[tuple[Area, str]]:
    """Constants that break a filled column, where there is no map to go by."""
    for above, below in pairwise(formulas.runs):
        gap = above.area._replace(top=above.area.bottom + 1, bottom=below.area.top - 1)
        in_line = (above.area.sheet, above.area.left) == (below.area.sheet, below.area.left)
        if not in_line or not 0 < gap.height <= _WIDEST_GAP or not above.first.area.single:
            continue
        over, *values = (
            book.sheets[gap.sheet].stored(row, gap.left) for row in range(gap.top - 1, gap.bottom + 1)
        )
        if None in values or r1c1(above.first) != r1c1(below.first):
            continue
        for down, value in enumerate(values):
            # Text among numbers is more likely a second table's heading.
            if isinstance(value, str) == isinstance(over, str):
                yield (
                    gap.cell(down),
                    f"{shown(value)} is typed where the cells above and below have one formula.",
                )
