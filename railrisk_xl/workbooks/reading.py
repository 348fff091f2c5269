"""Reading a template's inputs back from a workbook of any format, however its columns have been moved."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TypeAlias

from railrisk_xl.cells.values import Cell, is_blank, key_of
from railrisk_xl.errors import FileError
from railrisk_xl.workbooks.blocks.columns import Column, Input
from railrisk_xl.workbooks.blocks.lists import InputList, used_rows
from railrisk_xl.workbooks.formats import format_of
from railrisk_xl.workbooks.formula_map import entry_mark, supplied_marks
from railrisk_xl.workbooks.inputs import Inputs, Rows, Size
from railrisk_xl.workbooks.template import Template
from railrisk_xl.xlsx import Area, Book, held, named_area
from railrisk_xl.xlsx.address import LAST_COLUMN, LAST_ROW

# The values of an area: the stored ones, or fresh ones where the workbook has been recalculated.
Values: TypeAlias = Callable[[Area], list[list[Cell]]]


@dataclass(frozen=True)
class FoundList:
    """A list on its sheet. `area` starts at the headings, and takes in every column that adjoins them.

    `columns` has the column of each declared heading that is there, results too. `across` are the columns whose
    headings are typed, and `own` those that the user added. Rows that were typed on past the end reach to `last_row`.
    """

    declared: InputList
    area: Area
    columns: Mapping[str, int]
    across: list[int]
    own: list[int]
    last_row: int

    @property
    def inputs(self) -> list[int]:
        """The columns that the template offers to type in."""
        typed = (self.columns[heading] for heading in self.declared.input_headings if heading in self.columns)
        return sorted([*typed, *self.across])

    @property
    def calculated(self) -> list[int]:
        """The columns that the template fills with formulas."""
        return sorted(set(self.columns.values()).difference(self.inputs))


def find_lists(template: Template, book: Book) -> dict[str, FoundList]:
    """Those of the template's lists whose names are there. An older format may lack some."""
    areas = {name: held(book, area) for name in template.lists if (area := named_area(book, name))}
    return {name: _find_list(template.lists[name], book, area, areas) for name, area in areas.items()}


def find_settings(template: Template, book: Book) -> dict[str, Area]:
    """Each setting's value: beside its label, as the functions read it, or in formats 1 and 2 by its own name."""
    found = {}
    for name, (block, setting) in template.settings.items():
        if area := named_area(book, block.name):
            labels = [key_of(label) for (label,) in book.rows(area.sized(area.height, 1))]
            if key_of(setting.label) in labels:
                found[name] = area.cell(labels.index(key_of(setting.label)), 1).sized(1, setting.cells)
                continue
        if area := named_area(book, name):
            found[name] = _typed_again(book, area, setting.formerly or setting.label).sized(1, setting.cells)
    return found


def _typed_again(book: Book, named: Area, label: str) -> Area:
    """A setting that was cut away takes its name along. What is then typed beside its label counts instead.

    Formats 1 and 2 have the label in column A, and the setting in B or C. Text in C may be a note.
    """
    sheet = book.sheets[named.sheet]
    rows = [row for row, text in sheet.columns.get(1, {}).items() if text == label]
    if len(rows) == 1 and (rows[0] != named.top or named.left > 3):
        for column, kinds in ((2, (str, int, float)), (3, (int, float))):
            if isinstance(sheet.stored(rows[0], column), kinds):
                return Area(named.sheet, rows[0], column, rows[0], column)
    return named


def read(template: Template, book: Book, values: Values | None = None) -> Inputs:
    """All that is typed in the template's lists and settings, with its room. Raises FileError."""
    values = values or book.rows
    lists, own, room = {}, {}, dict[str, int]()
    found_lists = find_lists(template, book)
    for name, declared in template.lists.items():
        if name not in found_lists:
            if ("", name.lower()) in book.names:
                raise FileError(
                    f"{book.package.name}: the name {name} has lost its cells. Undo what deleted them."
                )
            lists[name] = declared.default() if declared.default else []
            continue
        found = found_lists[name]
        rows = values(found.area._replace(bottom=found.last_row))
        filled = [c for c in found.inputs if c not in found.across or _holds(rows, c - found.area.left)]
        lists[name] = _only(rows, found.area, filled)
        if found.own:
            own[name] = _only(rows, found.area, found.own)
        sizes: list[tuple[Size, int]] = [(declared.rows, found.area.height - 1)]
        if declared.across:
            sizes.append((declared.across.count, len(found.across)))
        room |= {size: max(count, room.get(size, 2)) for size, count in sizes if isinstance(size, str)}
    for name, output in template.outputs.items():
        if isinstance(output.rows, str) and output.rows not in room and (area := named_area(book, name)):
            room[output.rows] = max(2, area.height - 1)
    settings = {name: values(area)[0] for name, area in find_settings(template, book).items()}
    return Inputs(lists, {name: c[0] if len(c) == 1 else tuple(c) for name, c in settings.items()}, own, room)


def _find_list(declared: InputList, book: Book, named: Area, lists: Mapping[str, Area]) -> FoundList:
    sheet, area = book.sheets[named.sheet], named
    others = [other for other in lists.values() if other != named]

    def headed(column: int) -> bool:
        free = not any(other.overlap(named.cell(0, column - named.left)) for other in others)
        return 1 <= column <= LAST_COLUMN and free and sheet.stored(named.top, column) not in (None, "")

    while headed(area.right + 1):
        area = area._replace(right=area.right + 1)
    while headed(area.left - 1):
        area = area._replace(left=area.left - 1)
    headings = book.rows(area.sized(1, area.width))[0]
    keys = list(map(key_of, headings))
    declared_headings = [*declared.input_headings, *declared.result_headings, *declared.echo_headings]
    later = [
        c.heading
        for c in declared.columns
        if isinstance(c, (Input, Column)) and 0 < format_of(book) < c.since
    ]
    declared_headings = [heading for heading in declared_headings if heading not in later]
    columns = {h: area.left + keys.index(key_of(h)) for h in declared_headings if key_of(h) in keys}
    further = [column for column in range(area.left, area.right + 1) if column not in columns.values()]
    passed = named_area(book, declared.passed[0]) or named
    across = [column for column in further if declared.across and passed.left <= column <= passed.right]
    own = [column for column in further if column not in across]
    if declared.results_across:
        own = [column for column in own if (area.top, column) not in sheet.formulas]
    found = FoundList(declared, area, columns, across, own, area.bottom)

    def typed(row: int) -> bool:
        if row > LAST_ROW or any(other.overlap(area._replace(top=row, bottom=row)) for other in others):
            return False
        cells = (column for column in found.inputs if (row, column) not in sheet.formulas)
        values = [value for column in cells if (value := sheet.stored(row, column)) not in (None, "")]
        # The template's own title and hints stand in the two rows above the next list.
        if any(other.overlap(area._replace(top=row, bottom=row + 2)) for other in others):
            return not supplied_marks(book).issuperset(map(entry_mark, values))
        return bool(values)

    last = area.bottom
    while typed(last + 1):
        last += 1
    return FoundList(declared, area, columns, across, own, last)


def _holds(rows: Rows, across: int) -> bool:
    return not all(is_blank(row[across]) for row in rows)


def _only(rows: Rows, area: Area, columns: list[int]) -> Rows:
    kept = [[row[column - area.left] for column in columns] for row in rows]
    return kept[: used_rows(kept) + 1]
