"""Workbooks that follow no template: the self-test, and those that users lay out. Also their sheets in a template."""

from collections import Counter
from collections.abc import Iterable, Iterator

from railrisk_xl.audit.report.document import (
    Assessment,
    Block,
    Entry,
    Headline,
    Notice,
    Paragraph,
    Section,
    Table,
)
from railrisk_xl.audit.report.methods import methods_of
from railrisk_xl.audit.report.source import Source
from railrisk_xl.audit.report.trees import picture
from railrisk_xl.audit.report.wording import counted, entry, significant
from railrisk_xl.cells.values import is_blank
from railrisk_xl.errors import FileError
from railrisk_xl.functions.catalogue import CATALOGUE
from railrisk_xl.workbooks.tree_reader import find_tree
from railrisk_xl.xlsx.address import Area, column_letters
from railrisk_xl.xlsx.book import Position
from railrisk_xl.xlsx.values import to_cell


def self_test(source: Source) -> Assessment:
    said = (
        "This is the result of RailRisk's own calculation, with no spreadsheet program. It does not qualify your "
        "Excel or LibreOffice: for that, open the workbook there and read its first sheet."
    )
    result: list[Block] = [Headline([("Self-test", source.result("Verdict"))]), Paragraph(said)]
    cases = source.results(
        "Each function, against a value worked out apart from RailRisk", "SelfTests", "..., Result!"
    )
    return Assessment("Self-test", "", result, [Section("The cases", [cases])], [])


def own_layout(source: Source) -> Assessment:
    """Nothing says which cell is the result, so every formula of ours is listed."""
    store, order = source.store, list(source.workbook.book.sheets)
    calls = Counter(call.function for call in store.calls)
    formulas = sorted(
        (f for f in store.formulas if any(f"{name}(" in f.text.upper() for name in calls)),
        key=lambda formula: (order.index(formula.area.sheet), *formula.area[1:3]),
    )
    result: list[Block] = []
    if template := source.workbook.template:
        result.append(Paragraph(f'This version of RailRisk has no report for the template "{template}".'))
    said = "The workbook is reported as it is laid out. "
    result.append(Paragraph(said + f"It has {counted(len(formulas), 'formula')} with a RailRisk function."))
    singles = [store.filled[formula] for formula in formulas if store.filled[formula].single]
    if rows := [_single(source, at, calls) for at in singles]:
        result.append(Table("Single results", ["Cell", "Text to its left", "Function", "Result"], rows))
    for formula in formulas:
        if not (area := store.filled[formula]).single:
            caption = f"{_functions(source, area, calls)}, in {area}"
            result += _grid(source, caption, area.sheet, area.positions(), shade=False)
    used = [[Entry(name), Entry(CATALOGUE[name].summary)] for name in sorted(calls)]
    sections = []
    if any(name.startswith(("FFTA", "FTA", "BN_")) for name in calls):
        sections.append(Section("The fault tree", _tree(source)))
    if used:
        table = Table("The RailRisk functions used", ["Function", "Gives"], used)
        sections.append(Section("Functions", [table]))
    return Assessment("Workbook report", "", result, sections, methods_of(calls))


def whole_sheets(source: Source, names: Iterable[str]) -> Iterator[Block]:
    for name in names:
        cells = {(row, column) for column, rows in source.store.columns[name].items() for row in rows}
        hidden = ", which is hidden" if source.workbook.book.sheets[name].hidden else ""
        yield from _grid(source, f"The sheet {name}{hidden}", name, cells, shade=True)


def _grid(
    source: Source, caption: str, sheet: str, cells: Iterable[Position], shade: bool
) -> Iterator[Block]:
    entries = {}
    for row, column in cells:
        cell = to_cell(source.store.peek(sheet, row, column), source.workbook.book.date1904)
        if is_blank(cell):
            continue
        if source.calculated(sheet, row, column):
            found = entry(cell, significant)
            entries[row, column] = Entry(found.text, found.look or ("calculated" if shade else ""))
        else:
            entries[row, column] = source.typed(cell, sheet, row, column)
    rows, columns = (sorted({position[axis] for position in entries}) for axis in (0, 1))
    body = [[Entry(str(row), "quiet"), *(entries.get((row, c), Entry("")) for c in columns)] for row in rows]
    if body:
        note = "Shaded cells are calculated, and the rest are typed. Empty rows and columns are left out."
        yield Table(caption, ["Row", *map(column_letters, columns)], body, note if shade else "")
    elif not shade:
        yield Paragraph(f"{caption}: the result is blank.")


def _single(source: Source, at: Area, names: Iterable[str]) -> list[Entry]:
    """A result's cell, the text to its left, its functions and its value."""
    left = (source.store.peek(at.sheet, at.top, column) for column in range(1, at.left))
    label = next((cell for cell in left if isinstance(cell, str) and cell.strip()), "")
    value = Entry("Blank", "quiet") if is_blank(cell := source.cell(at)) else entry(cell, significant)
    return [Entry(str(at)), Entry(label), Entry(_functions(source, at, names)), value]


def _functions(source: Source, area: Area, names: Iterable[str]) -> str:
    text = source.workbook.book.sheets[area.sheet].formulas[area.top, area.left].text.upper()
    return ", ".join(name for name in sorted(names) if f"{name}(" in text)


def _tree(source: Source) -> list[Block]:
    workbook = source.workbook
    try:
        tree = find_tree(workbook.content, workbook.name)
    except FileError as error:
        return [
            Notice("caution", "The fault tree is not drawn", str(error).removeprefix(f"{workbook.name}: "))
        ]
    # The picture knows nothing of probability tables, so its figures would be those of another model.
    return picture(tree.gates, None if tree.cpts else tree.events, tree.time, tree.top)
