"""Where each cell of the old workbook is in the new one."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import reduce
from itertools import count, product

from railrisk_xl.cells.values import is_blank, key_of
from railrisk_xl.upgrade.ownership import Ownership
from railrisk_xl.upgrade.results import DOCUMENTED, Calculated, same
from railrisk_xl.workbooks.blocks import ResultTable
from railrisk_xl.workbooks.formats import format_of
from railrisk_xl.workbooks.reading import FoundList, find_lists, find_settings
from railrisk_xl.workbooks.template import SUMMARY, Template
from railrisk_xl.xlsx import Area, Sheet, named_area
from railrisk_xl.xlsx.address import LAST_ROW
from railrisk_xl.xlsx.book import Position
from railrisk_xl.xlsx.transplant import tabs


@dataclass(frozen=True)
class Region:
    """A list, table or setting in both workbooks, with the new place of each of its columns.

    A range that runs from its start to the row `end` covers all of it, and so does one over all columns `across`.
    """

    old: Area
    new: Area
    columns: Mapping[int, int]
    end: int = LAST_ROW
    # The first and last such column in the old workbook, and the last in the new.
    across: tuple[int, int, int] = (0, 0, 0)

    def moved(self, area: Area, grow: bool) -> Area | None:
        """None unless the columns still stand side by side in their order, since a look-up may count them."""
        columns = [self.columns.get(column, 0) for column in range(area.left, area.right + 1)]
        if not columns[0] or columns != list(range(columns[0], columns[0] + area.width)):
            return None
        top, bottom = (row + self.new.top - self.old.top for row in (area.top, area.bottom))
        right = columns[-1]
        if grow and area.height > 1 and area.top <= self.old.top + 1 and area.bottom >= self.end:
            bottom = self.new.bottom
        if grow and area.width > 1 and area.left <= self.across[0] and area.right == self.across[1]:
            right = self.across[2]
        return Area(self.new.sheet, top, columns[0], bottom, right) if bottom <= self.new.bottom else None


class Moves:
    """`titles` has the new name of each of the user's own sheets, and `lists` the regions of the lists."""

    def __init__(self, template: Template, owner: Ownership, old: Calculated, new: Calculated) -> None:
        self._owner, self._old, self._new = owner, old, new
        self.titles = _titles([title for title in tabs(old.book) if title not in owner.sheets], new)
        self._new_lists = find_lists(template, new.book)
        self.lists = {name: self._list(found, self._new_lists[name]) for name, found in owner.lists.items()}
        settings = find_settings(template, new.book)
        self.regions = [*self.lists.values(), *(_alike(a, settings[n]) for n, a in owner.settings.items())]
        self.regions += [*self._named(template), *self._headed(template)]
        self._cells: dict[Area, Area | None] = {}
        self._moved: dict[tuple[Area, bool], Area | None] = {}
        self.parked: list[tuple[Area, Area]] = []
        self._taken: dict[str, set[Position]] = defaultdict(set)
        for title, cells in owner.strays.items():
            self.park(title, cells)

    def sheet(self, title: str) -> str:
        """The sheet of the new workbook that takes the place of an old one."""
        if title in self.titles:
            return self.titles[title]
        others = (region.new.sheet for region in self.regions if region.old.sheet == title)
        original = self._owner.sheets[title]
        return original if original in self._new.book.sheets else next(others, SUMMARY)

    def area(self, area: Area, grow: bool = True) -> Area | None:
        """The cells that hold the same today, if there are any."""
        if area.sheet in self.titles:
            return area._replace(sheet=self.titles[area.sheet])
        if (area, grow) not in self._moved:
            self._moved[area, grow] = self._find(area, grow)
        return self._moved[area, grow]

    def park(self, title: str, cells: set[Position]) -> None:
        """Find room for the user's cells. Neighbours stay together, and in line with the rows of a list."""
        sheet, down = self.sheet(title), self._down(title)
        foot, edge = self._edge(self._new.book.sheets[sheet])
        taken, first = self._taken[sheet], min(column for _, column in cells)
        clusters = [(min(row for row, _ in cluster), cluster) for cluster in _clusters(cells)]
        for top, cluster in sorted(clusters, key=lambda pair: -min(column for _, column in pair[1])):
            rows = down if top + down >= 1 else 0
            for across in (0, *range(start := max(1, edge + 1 - first), start + 16_000)):
                places = {(row + rows, column + across) for row, column in cluster}
                if not places & taken and all(row > foot or column > edge for row, column in places):
                    break
            taken |= places
            olds = [Area(title, *at, *at) for at in sorted(cluster)]
            self._cells |= {old: old._replace(sheet=sheet).cell(rows, across) for old in olds}
            whole = reduce(Area.hull, olds)
            self.parked.append((whole, _shifted(whole, sheet, rows, across)))
        self._moved.clear()

    def _find(self, area: Area, grow: bool) -> Area | None:
        if area in self._cells:
            return self._cells[area]
        touched = [region for region in self.regions if region.old.overlap(area)]
        if whole := next((region for region in touched if region.old.overlap(area) == area), None):
            return whole.moved(area, grow)
        if touched:
            return self._overhanging(area, touched[0])
        sheet = self._old.book.sheets[area.sheet]
        filled = [Area(area.sheet, *at, *at) for at in _filled(sheet, area)]
        news = [self._cells[cell] if cell in self._cells else self._labelled(cell) for cell in filled]
        shifts = {
            new and (new.top - old.top, new.left - old.left) for old, new in zip(filled, news, strict=True)
        }
        shift = shifts.pop() if shifts else (self._down(area.sheet), 0)
        if shifts or not shift or self._owner.is_workings(area.sheet):
            return None
        # The cells that were empty must be empty still.
        target = _shifted(area, self.sheet(area.sheet), *shift)
        there = {*_filled(self._new.book.sheets[target.sheet], target), *self._taken[target.sheet]}
        others = {at for at in there if target.holds(*at)} - {new[1:3] for new in news if new}
        taken = others or any(region.new.overlap(target) for region in self.regions)
        return target if target.on_sheet and not taken else None

    def _overhanging(self, area: Area, region: Region) -> Area | None:
        """A range that runs on above or below a list, such as G:G, over cells that hold no number."""
        inside = area.overlap(region.old)
        if not inside or inside.width < area.width or not (core := region.moved(inside, True)):
            return None
        shift = region.new.top - region.old.top
        top = core.top if area.top >= region.old.top else 1 if area.top == 1 else max(1, area.top + shift)
        bottom = core.bottom
        if area.bottom > region.old.bottom:
            bottom = LAST_ROW if area.bottom == LAST_ROW else max(core.bottom, area.bottom + shift)
        target = core._replace(top=top, bottom=bottom)
        for side, whole, part in ((self._old, area, inside), (self._new, target, core)):
            for at in _filled(side.book.sheets[whole.sheet], whole):
                cell = Area(whole.sheet, *at, *at)
                if not part.overlap(cell) and (cell.top > part.bottom or isinstance(side.value(cell), float)):
                    return None
        lists = (other for other in self.lists.values() if other is not region)
        clashes = any(other.old.overlap(area) or other.new.overlap(target) for other in lists)
        return None if clashes else target

    def _labelled(self, cell: Area) -> Area | None:
        """A cell of the template that has no name is known by the label of its row, and by what it shows."""
        old, title = self._old.book.sheets[cell.sheet], self.sheet(cell.sheet)
        labels = (c for c in range(cell.left, 0, -1) if (cell.top, c) not in old.formulas)
        column = next((c for c in labels if isinstance(old.stored(cell.top, c), str)), None)
        if column is None or self._owner.is_workings(cell.sheet):
            return None
        label, value = old.stored(cell.top, column), self._old.value(cell)
        new = self._new.book.sheets[title]
        found = [
            Area(title, row, c, row, c).cell(0, cell.left - column)
            for c, cells in new.columns.items()
            for row, text in cells.items()
            if text == label and (row, c) not in new.formulas
        ]
        found = [one for one in found if same(value, self._new.value(one))]
        self._cells[cell] = found[0] if len(found) == 1 and not is_blank(value) else None
        return self._cells[cell]

    def _list(self, old: FoundList, new: FoundList) -> Region:
        columns = {column: new.columns[heading] for heading, column in old.columns.items()}
        whole = old.area._replace(bottom=old.last_row)
        sheet = self._old.book.sheets[whole.sheet]
        empty = [c for c in old.across if not any(_filled(sheet, whole._replace(left=c, right=c)))]
        columns |= dict(zip([*(c for c in old.across if c not in empty), *empty], new.across, strict=False))
        last = max([*new.columns.values(), *new.across])
        columns |= dict(zip(old.own, count(last + 1)))
        across = (old.across[0], old.across[-1], new.across[-1]) if old.across else (0, 0, 0)
        return Region(whole, new.area._replace(right=last + len(old.own)), columns, old.area.bottom, across)

    def _named(self, template: Template) -> Iterator[Region]:
        book = self._old.book
        names = DOCUMENTED if format_of(book) < 3 else {*DOCUMENTED, *template.outputs}
        for name in sorted(names - {*template.lists, *template.settings}):
            if (old := named_area(book, name)) and (new := named_area(self._new.book, name)):
                yield _alike(old, new)

    def _headed(self, template: Template) -> Iterator[Region]:
        """A table of results that had no name where it was shown is known by its sheet and its headings."""
        for table in (table for part in template.parts for table in part.blocks(ResultTable)):
            if not (new := named_area(self._new.book, table.name)):
                continue
            new = new._replace(top=new.top - table.bare)
            new = new.sized(new.height, len(table.columns)) if table.named else new
            headings = list(map(key_of, self._new.values(new.sized(1, new.width))[0]))
            for title in (title for title, original in self._owner.sheets.items() if original == new.sheet):
                sheet = self._old.book.sheets[title]
                starts = [
                    Area(title, row, column, row, column + new.width - 1)
                    for column, cells in sheet.columns.items()
                    for row, text in cells.items()
                    if isinstance(text, str) and key_of(text) == headings[0]
                ]
                starts = [row for row in starts if list(map(key_of, self._old.values(row)[0])) == headings]
                if len(starts) == 1:
                    rows = count(starts[0].top + 1)
                    end = next(
                        row for row in rows if not self._owner.is_calculated(title, row, starts[0].right)
                    )
                    yield _alike(starts[0]._replace(bottom=end - 1), new)

    def _down(self, title: str) -> int:
        """How far the sheet's first list has moved down."""
        lists = (r for r in self.lists.values() if r.old.sheet == title and r.new.sheet == self.sheet(title))
        return next((region.new.top - region.old.top for region in lists), 0)

    def _edge(self, sheet: Sheet) -> Position:
        """The last row and column that the template needs, with a gap. Nothing may stand below a list."""
        printed = named_area(self._new.book, "Print_Area", sheet.name) or Area(sheet.name, 1, 1, 1, 1)
        lists = [found.area for found in self._new_lists.values() if found.area.sheet == sheet.name]
        last = max(printed.bottom, *sheet.layout.rows)
        right = max(printed.right, *sheet.columns, *(area.right for area in lists))
        return LAST_ROW if lists else last + 1, right + 1


def _alike(old: Area, new: Area) -> Region:
    columns = zip(range(old.left, old.right + 1), range(new.left, new.right + 1), strict=False)
    return Region(old, new, dict(columns), old.bottom)


def _shifted(area: Area, sheet: str, down: int, across: int) -> Area:
    if area.height == LAST_ROW:
        down = 0
    return area._replace(sheet=sheet).cell(down, across).sized(area.height, area.width)


def _filled(sheet: Sheet, area: Area) -> list[Position]:
    """The cells of an area that hold a constant or a formula."""
    if area.single:
        at = area.top, area.left
        return [at] if at in sheet.formulas or sheet.stored(*at) is not None else []
    columns = (
        (column, cells) for column, cells in sheet.columns.items() if area.left <= column <= area.right
    )
    found = {(row, column) for column, cells in columns for row in cells if area.top <= row <= area.bottom}
    return sorted(found.union(at for at in sheet.formulas if area.holds(*at)))


def _clusters(cells: set[Position]) -> Iterator[set[Position]]:
    """The groups of cells that touch."""
    left = set(cells)
    for start in sorted(cells):
        cluster, waiting = set(), [start]
        while waiting:
            if (at := waiting.pop()) in left:
                left.remove(at)
                cluster.add(at)
                waiting += product(range(at[0] - 1, at[0] + 2), range(at[1] - 1, at[1] + 2))
        if cluster:
            yield cluster


def _titles(own: list[str], new: Calculated) -> dict[str, str]:
    """A sheet of the user's keeps its name, unless today's template has one of that name."""
    taken = {title.lower() for title in (*own, *new.book.sheets)}
    titles = {}
    for title in own:
        others = (f"{title[:22]} (own{f' {n}' * (n > 1)})" for n in count(1))
        titles[title] = (
            next(t for t in others if t.lower() not in taken) if new.book.find_sheet(title) else title
        )
    return titles
