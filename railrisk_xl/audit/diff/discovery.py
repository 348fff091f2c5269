"""Finding a workbook's tables: as its template declares them, by what our functions are given, and by headings."""

from __future__ import annotations

from bisect import bisect
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import groupby

from railrisk_xl.audit.diff import vocabulary
from railrisk_xl.audit.diff.contents import Contents
from railrisk_xl.audit.diff.wording import in_words
from railrisk_xl.cells.values import key_of
from railrisk_xl.functions.catalogue import CATALOGUE
from railrisk_xl.workbooks.blocks import ResultTable
from railrisk_xl.workbooks.reading import FoundList, find_lists
from railrisk_xl.xlsx.address import LAST_ROW, Area
from railrisk_xl.xlsx.book import Formula, Position
from railrisk_xl.xlsx.sizes import held


@dataclass(eq=False)
class Found:
    """`area` starts at the headings. `columns` are its own and those that were added beside it.

    `name` is a defined name or an Excel Table's, or "". A `calculated` table has no column of typed values.
    A template declares the `key`, which is the headings that name a row; `typed` is the list, if it is one.
    """

    area: Area
    name: str
    title: str
    calculated: bool
    key: tuple[str, ...] | None = None
    typed: FoundList | None = None
    columns: list[int] = field(default_factory=list)

    @property
    def rows(self) -> range:
        return range(self.area.top + 1, self.area.bottom + 1)


def find_tables(contents: Contents) -> list[Found]:
    """The workbook's tables, in the order in which they stand. A cell belongs to one table at most."""
    tables = list(_declared(contents))
    # What else a template's own sheets hold is a title, a note or a view of its results.
    supplied = contents.supplied.sheets | {table.area.sheet for table in tables}
    for name, area in _excel_tables(contents):
        if not any(area.overlap(table.area) for table in tables):
            tables += _described(contents, area, name)
    given = _given(contents)
    for sheet in contents.entries:
        if sheet not in supplied:
            taken = [table.area for table in tables if table.area.sheet == sheet]
            search = _Search(contents, sheet, taken, [one for one in given if one[0].sheet == sheet])
            tables += [table for area in search.tables() for table in _described(contents, area, "")]
    order = list(contents.entries)
    tables.sort(key=lambda table: (order.index(table.area.sheet), table.area.top, table.area.left))
    for sheet, group in groupby(tables, lambda table: table.area.sheet):
        _add_columns(contents, sheet, list(group))
    return tables


def headings_of(contents: Contents, area: Area, columns: list[int] | None = None) -> list[str]:
    """In lower case."""
    columns = columns or list(range(area.left, area.right + 1))
    return [key_of(contents.value(area.sheet, area.top, column)) for column in columns]


def _declared(contents: Contents) -> Iterator[Found]:
    if not (template := contents.template):
        return
    for name, found in find_lists(template, contents.book).items():
        one, area = found.declared, found.area._replace(bottom=found.last_row)
        if vocabulary.are_lists(list(map(key_of, one.input_headings))):
            for heading in filter(found.columns.__contains__, one.input_headings):
                column = area._replace(left=found.columns[heading], right=found.columns[heading])
                yield Found(column, f"{name} {heading}", heading, False, (), found)
        else:
            yield Found(area, name, one.short_title or one.title, False, tuple(one.key_headings), found)
    for table in (table for part in template.parts for table in part.blocks(ResultTable)):
        if (named := contents.workbook.area(table.name)) and named.top > table.bare:
            yield Found(
                named._replace(top=named.top - table.bare), table.name, table.title, True, tuple(table.key)
            )


def _excel_tables(contents: Contents) -> Iterator[tuple[str, Area]]:
    for table in contents.book.tables.values():
        if table.header_rows:
            area = table.area._replace(bottom=table.area.bottom - table.totals_rows)
            yield table.name, held(contents.book, area)


def _described(contents: Contents, area: Area, name: str) -> list[Found]:
    headings = headings_of(contents, area)
    if vocabulary.are_lists(headings):
        return [
            Found(area._replace(left=column, right=column), f"{name} {heading}", heading.capitalize(), False)
            for column, heading in enumerate(headings, area.left)
        ]
    calculated = _is_calculated(contents, area)
    title = (not calculated and vocabulary.title_by_headings(headings)) or in_words(name) or area.sheet
    return [Found(area, name, title, calculated)]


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


def _add_columns(contents: Contents, sheet: str, tables: list[Found]) -> None:
    """A column belongs to a table that it adjoins, or in whose row of headings it has a heading."""
    entries = contents.entries[sheet]
    last = max((column for _, column in entries), default=0)
    settings = [area for area in contents.names.values() if area.sheet == sheet and area.height == 1]
    for table in tables:
        table.columns = list(range(table.area.left, table.area.right + 1))
    for step in (1, -1):
        for table in tables:
            if table.calculated:
                continue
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


def _given(contents: Contents) -> list[tuple[Area, bool]]:
    """The ranges that our functions are given, and whether each starts with its headings."""
    given = {
        (operand, argument.table): None
        for call in contents.store.calls
        for argument, operand in zip(CATALOGUE[call.function].arguments, call.operands, strict=False)
        if isinstance(operand, Area) and operand.height > 1
    }
    return list(given)


class _Search:
    """The tables of one sheet that have no name."""

    def __init__(
        self, contents: Contents, sheet: str, taken: list[Area], given: list[tuple[Area, bool]]
    ) -> None:
        self._contents, self._sheet = contents, sheet
        self._free: dict[int, set[int]] = {}
        for row, column in (*contents.entries[sheet], *contents.arrays[sheet]):
            self._free.setdefault(row, set()).add(column)
        self._rows = sorted(self._free)
        self._headed: dict[int, list[Area]] = {}
        self._below: dict[int, list[Area]] = {}
        for area, headed in given:
            (self._headed if headed else self._below).setdefault(area.top - (not headed), []).append(area)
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
        for row in self._between(area.top, area.bottom):
            self._free[row] -= set(range(area.left, area.right + 1))

    def _between(self, top: int, bottom: int) -> Iterator[int]:
        """The rows that hold anything."""
        return map(self._rows.__getitem__, range(bisect(self._rows, top - 1), bisect(self._rows, bottom)))

    def _table_under(self, block: Area) -> Area | None:
        headed = _sharing_columns(self._headed.get(block.top, []), block)
        given = headed + _sharing_columns(self._below.get(block.top, []), block)
        words = all(isinstance(self._value(position), str) for position in block.positions())
        known = sum(heading in vocabulary.HEADINGS for heading in headings_of(self._contents, block))
        if not (headed and block.width > 1) and not (words and (given or block.width + known > 2)):
            return None
        if any(area.left == block.left - 1 for area in headed):
            block = block._replace(left=block.left - 1)  # the blank corner of a matrix
        area = block._replace(bottom=self._bottom(block, max((a.bottom for a in given), default=0)))
        return area if area.height > 1 or given or known > 1 else None

    def _bottom(self, block: Area, reach: int) -> int:
        """A table runs on past blank rows, as far as a function reads it or its rows look alike."""
        last, across = block.top, range(block.left, block.right + 1)
        for row in self._between(block.top + 1, LAST_ROW):
            line, free = block._replace(top=row, bottom=row), self._free.get(row, set())
            filled = [c for c in across if (row, c) in self._contents.entries[self._sheet] or c in free]
            if not filled:
                continue
            if not free.issuperset(filled) or _sharing_columns(self._headed.get(row, []), block):
                break
            if row > last + 1:
                kinds = [(type(self._value((row, c))), type(self._value((last, c)))) for c in filled]
                alike = last == block.top or 2 * sum(a is b for a, b in kinds) > len(filled)
                known = sum(heading in vocabulary.HEADINGS for heading in headings_of(self._contents, line))
                if known > 1 or not (row <= reach or (alike and 2 * len(filled) > len(across))):
                    break
            last = row
        return last

    def _value(self, position: Position) -> object:
        return self._contents.value(self._sheet, *position)


def _sharing_columns(areas: list[Area], block: Area) -> list[Area]:
    return [area for area in areas if area.left <= block.right and block.left <= area.right]
