"""Finding a workbook's tables: as its template declares them, by what our functions are given, and by headings."""

from collections.abc import Iterator
from functools import partial
from itertools import groupby

from railrisk_xl.audit.diff import vocabulary
from railrisk_xl.audit.diff.contents import Contents
from railrisk_xl.audit.diff.fields import in_words
from railrisk_xl.audit.diff.matching import between
from railrisk_xl.audit.diff.records import Table, words_of
from railrisk_xl.cells.values import key_of
from railrisk_xl.functions.catalogue import CATALOGUE
from railrisk_xl.workbooks.blocks import ResultTable
from railrisk_xl.workbooks.reading import find_lists
from railrisk_xl.workbooks.template import Template
from railrisk_xl.xlsx import held
from railrisk_xl.xlsx.address import LAST_ROW, Area
from railrisk_xl.xlsx.book import Formula


def find_tables(contents: Contents) -> Iterator[Table]:
    """The workbook's tables, in the order in which they stand. A cell belongs to one table at most."""
    declared = list(_declared(contents, contents.template)) if contents.template else []
    for sheet in contents.entries:
        tables = [table for table in declared if table.sheet == sheet]
        # What else a template's own sheets hold is a title, a note or a view of its results.
        supplied = bool(tables) or sheet in contents.supplied_sheets
        for one in contents.book.tables.values():
            area = held(contents.book, one.area._replace(bottom=one.area.bottom - one.totals_rows))
            if one.header_rows and area.sheet == sheet and not any(area.overlap(t.area) for t in tables):
                tables += _described(contents, area, one.name)
        if not supplied:
            search = _Search(contents, sheet, [table.area for table in tables])
            tables += [table for area in search.tables() for table in _described(contents, area, "")]
        tables.sort(key=lambda table: table.area[1:3])
        _add_columns(contents, sheet, tables)
        yield from tables


def _declared(contents: Contents, template: Template) -> Iterator[Table]:
    for name, found in find_lists(template, contents.book).items():
        one, area = found.declared, found.area._replace(bottom=found.last_row)
        if vocabulary.are_lists(list(map(key_of, one.input_headings))):
            for heading in filter(found.columns.__contains__, one.input_headings):
                column = area._replace(left=found.columns[heading], right=found.columns[heading])
                yield Table(contents, column, f"{name} {heading}", heading, False, (), found)
        else:
            yield Table(contents, area, name, one.short_title or one.title, False, one.key_headings, found)
    for table in (table for part in template.parts for table in part.blocks(ResultTable)):
        if (named := contents.workbook.area(table.name)) and named.top > table.bare:
            area = named._replace(top=named.top - table.bare)
            yield Table(contents, area, table.name, table.title, True, table.key)


def _described(contents: Contents, area: Area, name: str) -> Iterator[Table]:
    headings = words_of(contents, area)
    if vocabulary.are_lists(headings):
        for across, heading in enumerate(headings):
            column = area.cell(0, across).sized(area.height, 1)
            yield Table(contents, column, f"{name} {heading}", heading.capitalize(), False)
    else:
        calculated = _is_calculated(contents, area)
        title = (not calculated and vocabulary.title_by_headings(headings)) or in_words(name) or area.sheet
        yield Table(contents, area, name, title, calculated)


def _is_calculated(contents: Contents, area: Area) -> bool:
    rows, entries = range(area.top + 1, area.bottom + 1), contents.entries[area.sheet]
    counts = []
    for column in range(area.left, area.right + 1):
        calculated = sum(contents.is_calculated(area.sheet, (row, column)) for row in rows)
        typed = sum(not isinstance(entries.get((row, column)), Formula | None) for row in rows)
        if typed > calculated:
            return False
        counts.append(calculated)
    return 2 * counts[0] > len(rows)


def _add_columns(contents: Contents, sheet: str, tables: list[Table]) -> None:
    """A column belongs to a table that it adjoins, or in whose row of headings it has a heading."""
    entries = contents.entries[sheet]
    last = max((column for _, column in entries), default=0)
    settings = [area for area in contents.names.values() if area.sheet == sheet and area.height == 1]
    for step in (1, -1):
        for table in (table for table in tables if not table.calculated):
            area, adjoining = table.area, True
            beside = [t for t in tables if t.area.top <= area.bottom and area.top <= t.area.bottom]
            taken = {column for other in beside for column in other.columns}
            taken |= {one.left for one in settings if area.top < one.top <= area.bottom}
            for column in range(area.right + 1, last + 1) if step > 0 else range(area.left - 1, 0, -1):
                if column in taken:
                    break
                headed = (area.top, column) in entries
                adjoining = headed or (adjoining and any((row, column) in entries for row in table.rows))
                if adjoining:
                    table.columns.append(column)
            table.columns.sort()


class _Search:
    """The tables of one sheet that have no name."""

    def __init__(self, contents: Contents, sheet: str, taken: list[Area]) -> None:
        self._contents, self._sheet, self._value = contents, sheet, partial(contents.value, sheet)
        self._free: dict[int, set[int]] = {}
        for row, column in (*contents.entries[sheet], *contents.arrays[sheet]):
            self._free.setdefault(row, set()).add(column)
        self._rows = sorted(self._free)
        # The ranges that our functions are given, by the row of their headings, and whether they include it.
        self._given: dict[tuple[int, bool], set[Area]] = {}
        for call in contents.store.calls:
            for argument, area in zip(CATALOGUE[call.function].arguments, call.operands, strict=False):
                if isinstance(area, Area) and area.sheet == sheet and area.height > 1:
                    self._given.setdefault((area.top - (not argument.table), argument.table), set()).add(area)
        for area in taken:
            self._take(area)

    def tables(self) -> Iterator[Area]:
        for row in self._rows:
            for _, run in groupby(enumerate(sorted(self._free[row])), lambda pair: pair[1] - pair[0]):
                columns = [column for _, column in run]
                block = Area(self._sheet, row, columns[0], row, columns[-1])
                if columns[0] in self._free[row] and (area := self._table_under(block)):
                    self._take(area)
                    yield area

    def _take(self, area: Area) -> None:
        for row in between(self._rows, area.top, area.bottom):
            self._free[row] -= set(range(area.left, area.right + 1))

    def _ranges(self, line: Area, headed: bool) -> list[Area]:
        areas = self._given.get((line.top, headed), ())
        return [area for area in areas if area.left <= line.right and line.left <= area.right]

    def _known(self, line: Area) -> int:
        return sum(heading in vocabulary.HEADINGS for heading in words_of(self._contents, line))

    def _table_under(self, block: Area) -> Area | None:
        headed = self._ranges(block, True)
        given, known = headed + self._ranges(block, False), self._known(block)
        words = all(isinstance(self._value(*position), str) for position in block.positions())
        if not (headed and block.width > 1) and not (words and (given or block.width + known > 2)):
            return None
        if any(area.left == block.left - 1 for area in headed):
            block = block._replace(left=block.left - 1)  # the blank corner of a matrix
        area = block._replace(bottom=self._bottom(block, max((a.bottom for a in given), default=0)))
        return area if area.height > 1 or given or known > 1 else None

    def _bottom(self, block: Area, reach: int) -> int:
        """A table runs on past blank rows, as far as a function reads it or its rows look alike."""
        last, across = block.top, range(block.left, block.right + 1)
        for row in between(self._rows, block.top + 1, LAST_ROW):
            line, free = block._replace(top=row, bottom=row), self._free.get(row, set())
            filled = [c for c in across if (row, c) in self._contents.entries[self._sheet] or c in free]
            if not filled:
                continue
            if not free.issuperset(filled) or self._ranges(line, True):
                break
            if row > last + 1:
                kinds = [(type(self._value(row, c)), type(self._value(last, c))) for c in filled]
                alike = last == block.top or 2 * sum(a is b for a, b in kinds) > len(filled)
                if self._known(line) > 1 or not (row <= reach or (alike and 2 * len(filled) > len(across))):
                    break
            last = row
        return last
