"""Names that were pointed at other cells; and edits that mislead formats 1 and 2, which read by position.

old_formats.json records how the releases of those formats laid each template out. Like them, it never changes.
"""

from collections.abc import Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from railrisk_xl.audit.checks.formulas import Formulas, Reading
from railrisk_xl.audit.checks.overwritten import released
from railrisk_xl.audit.findings import Finding, Kind
from railrisk_xl.audit.workbook import Workbook
from railrisk_xl.cells.values import is_blank, key_of, text_of
from railrisk_xl.workbooks.formats import is_workings
from railrisk_xl.workbooks.formula_map import NAMED_CELLS, mapped_blocks, mark
from railrisk_xl.workbooks.reading import FoundList, find_settings
from railrisk_xl.workbooks.registry import template_for
from railrisk_xl.xlsx import Area, named_area
from railrisk_xl.xlsx.runs import Run

_MENDS = "`railrisk upgrade` mends it."
_TOTALS = ("total", "totals", "grand total", "sum")


def check_names(workbook: Workbook, formulas: Formulas) -> Iterator[Finding]:
    """Defined names and look-ups that were pointed at other cells, in format 3."""
    book, table = workbook.book, workbook.area(NAMED_CELLS)
    if not table:
        yield Finding(
            Kind.MOVED, "", f"The name {NAMED_CELLS} is gone, so the other names cannot be checked."
        )
        return
    marks = {code for code, _ in mapped_blocks(workbook.book)}

    def runs_in(area: Area) -> Iterator[Run]:
        """Those with one of the template's formulas. Any other is reported as changed."""
        runs = (run for c in range(area.left, area.right + 1) for run in formulas.in_column(area.sheet, c))
        return (run for run in runs if area.holds(*run.area[1:3]) and mark(run.first) in marks)

    def pointed_at(row: int, column: int) -> Area | None:
        formula = book.sheets[table.sheet].formulas.get((row, column))
        return next(formulas.references(Run(formula, formula.area)), None) if formula else None

    template = template_for(book)
    settings = find_settings(template, book) if template else {}
    for row in range(table.top, table.bottom + 1):
        name = text_of(book.rows(table.cell(row - table.top))[0][0])
        cells, source = pointed_at(row, table.right - 1), pointed_at(row, table.right)
        found, expected = named_area(book, name), settings.get(name, cells)
        if found != cells or (found and found != expected):
            meant = cells if found != cells else expected
            now = f"stands for {found}" if found else "is gone"
            message = f"the name {name} should stand for these cells, but {now}. Mend it in the Name Manager."
            yield Finding(Kind.MOVED, str(meant or ""), message)
        elif cells and source and source.sheet != cells.sheet:
            for run in runs_in(cells):
                right = source.cell(run.area.top - cells.top, run.area.left - cells.left)
                if wrong := [a for a in formulas.references(run) if a.sheet == source.sheet and a != right]:
                    yield _misdirected(run, wrong[0], right)
                    break
    for one in workbook.lists.values():
        for run in runs_in(one.area._replace(top=one.area.top + 1)):
            # A result counts its row from the headings, and a repeated text reads the ID in its own row.
            wrong = [
                area for area in formulas.references(run) if area.top not in (one.area.top, run.area.top)
            ]
            if wrong and run.area.left in one.calculated:
                yield _misdirected(run, wrong[0], one.area.cell())


def _misdirected(run: Run, wrong: Area, right: Area) -> Finding:
    message = (
        f"this look-up reads {wrong}, where the template's reads {right}. `railrisk upgrade` restores it."
    )
    return Finding(Kind.OVERWRITTEN, str(run.area), message)


class _Surroundings(NamedTuple):
    """Of a name's first cell: the `labels` in its row, by their distance; and the text `above` it, after so many
    filled cells. A name of one row has its `width`, and the `mark` of its formula."""

    sheet: str
    labels: list[tuple[int, str]]
    above: tuple[int, str] | None
    width: int
    mark: str


def check_old_format(
    workbook: Workbook, formulas: Formulas, readings: Sequence[Reading]
) -> Iterator[Finding]:
    """One edit displaces many names, so each sheet gets one finding at most."""
    found = [pair for one in workbook.lists.values() for pair in _edits(workbook, one, readings)]
    names = released("old_formats.json").get(f"{workbook.template} {workbook.format}", {})
    for name, known in sorted(names.items(), key=lambda pair: -len(pair[1][1])):
        area = named_area(workbook.book, name)
        if area and (words := _displaced(workbook, formulas, name, area, _Surroundings(*known))):
            found.append((area, words))
    for sheet in workbook.book.sheets:
        for area, words in islice((pair for pair in found if pair[0].sheet == sheet), 1):
            yield Finding(Kind.MOVED, str(area), words)


def _edits(workbook: Workbook, one: FoundList, readings: Sequence[Reading]) -> Iterator[tuple[Area, str]]:
    area, title, inputs = one.area, one.declared.title, one.inputs
    if one.last_row > area.bottom:
        words = f"this is typed past the end of the list {title}, and is not counted."
        yield area._replace(top=area.bottom + 1, bottom=one.last_row), f"{words} {_MENDS}"
    if isinstance(one.declared.rows, int) and area.height - 1 > one.declared.rows:
        yield area, f"a row was inserted in {title}, which has a fixed size. Delete it."
    rows = dict(enumerate(workbook.book.rows(area), area.top))
    total = f"this row is a total, but is taken for an entry of the list {title}. Delete it."
    keys = [one.columns[heading] for heading in one.declared.key_headings if heading in one.columns]
    for row, cells in rows.items():
        key = [cells[column - area.left] for column in keys]
        if key and key_of(key[0]) in _TOTALS and any(map(is_blank, key)):
            yield area._replace(top=row, bottom=row), total
    for read, run, _ in readings:
        if area.overlap(read) != read or read.left not in inputs or read.height < 2:
            continue
        if area.overlap(run.area) and run.area.left == read.left and read.bottom == run.area.top - 1:
            yield area._replace(top=run.area.top, bottom=run.area.top), total
        elif read.bottom == area.bottom and is_workings(workbook.book, run.area.sheet):
            skipped = range(area.top + 1, read.top)
            if typed := [r for r in skipped if any(not is_blank(rows[r][c - area.left]) for c in inputs)]:
                words = (
                    f"this was inserted under the headings of {title}, where this format's formulas miss it."
                )
                yield area._replace(top=typed[0], bottom=typed[-1]), f"{words} {_MENDS}"


def _displaced(workbook: Workbook, formulas: Formulas, name: str, area: Area, known: _Surroundings) -> str:
    """A label that is nowhere on the sheet was reworded, and a formula that is nowhere was changed."""
    sheet, pointed = workbook.book.sheets[area.sheet], f"the name {name} was pointed at other cells"
    if area.sheet != known.sheet and known.sheet in workbook.book.sheets:
        return f"{pointed}, or its cells were moved here from the sheet {known.sheet}. Put it back."

    def elsewhere(label: str) -> bool:
        return any(label in cells.values() for cells in sheet.columns.values())

    def filled(row: int) -> bool:
        return bool(
            formulas.filling(area.sheet, row, area.left) or sheet.stored(row, area.left) not in (None, "")
        )

    moved = [
        label
        for across, label in known.labels
        if (sheet.stored(area.top, area.left + across) != label or across >= area.width) and elsewhere(label)
    ]
    if known.above and not moved:
        count, label = known.above
        row = next(islice(filter(filled, range(area.top - 1, 0, -1)), count, None), 0)
        moved = [label] * (sheet.stored(row, area.left) != label and elsewhere(label))
    if moved:
        return (
            f'"{moved[0]}" is not where the formulas of this format expect it: cells were moved, or {pointed}. '
            "So they may read the wrong cells. Undo that; `railrisk upgrade` mends moved columns and settings."
        )
    here = formulas.filling(area.sheet, area.top, area.left)
    last = formulas.run_at(area.sheet, area.bottom, area.left)
    others = (run.first for run in formulas.runs if run.area.sheet == area.sheet)
    other = known.mark and not (here and mark(here) == known.mark) and known.mark in map(mark, others)
    cut_short = area.height > 1 and last and last.area.bottom > area.bottom
    return f"{pointed}. Put it back." if other or cut_short or known.width not in (0, area.width) else ""
