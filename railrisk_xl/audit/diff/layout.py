"""Where each old cell is now, once sheets, tables, rows and columns have moved."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass

from railrisk_xl.audit.diff.contents import Contents, Entry
from railrisk_xl.audit.diff.discovery import find_tables
from railrisk_xl.audit.diff.matching import Pairing, aligned
from railrisk_xl.audit.diff.records import Side, pair_tables
from railrisk_xl.xlsx.address import LAST_COLUMN, LAST_ROW, Area
from railrisk_xl.xlsx.book import Formula, Kind, Position
from railrisk_xl.xlsx.references import locate
from railrisk_xl.xlsx.syntax import Reference
from railrisk_xl.xlsx.values import Areas, Incalculable


@dataclass(frozen=True)
class Setting:
    """One cell of a template's setting, or of a name that both workbooks define."""

    title: str
    old: Area
    new: Area


class _Axis:
    """The rows, or columns, of one sheet. `anchors` are those that have a partner in the other workbook."""

    def __init__(self, anchors: Iterable[int], used: set[int], last: int) -> None:
        self._anchors, self._used, self._last = [0, *sorted(anchors)], used, last

    def names(self, number: int) -> set[Hashable]:
        if number == self._last:
            return {"last"}
        index = bisect_right(self._anchors, number) - 1
        found: set[Hashable] = {("after", index, number - self._anchors[index])}
        if number not in self._used:
            # One empty row is as good as another, since any number of them may have been inserted.
            found.add(("empty", index))
        return found


class _View:
    """One sheet of one workbook. It gives a row or a column every name that it might go by in the other."""

    def __init__(self, rows: _Axis, columns: _Axis) -> None:
        self.rows, self.columns = rows, columns
        self.tables: list[tuple[int, Side, dict[int, int], dict[int, int]]] = []

    def row(self, row: int, here: Area | None, edge: str) -> set[Hashable]:
        found = self.rows.names(row)
        for number, side, rows, _ in self.tables:
            top, bottom = side.top, side.found.area.bottom
            if here and top < row == here.top <= bottom and not edge and here.left in side.columns:
                return {(number, "own row")}
            if row > bottom and edge == "bottom":
                found.add((number, "down", row - top))
            if top <= row <= bottom:
                found.add((number, "down", row - top))
                if row in rows and not edge:
                    found.add((number, "record", rows[row]))
                if edge == "bottom":
                    found.add((number, "up", bottom - row))
                if edge == "top" and top < row <= (side.records or [bottom])[0]:
                    found.add((number, "first"))
                if edge and row in rows:
                    found.add((number, edge, rows[row]))
                if here and top < here.top <= bottom:
                    found.add((number, "from here", row - here.top))
        return found

    def column(self, column: int) -> set[Hashable]:
        in_tables = {(n, columns[column]) for n, _, _, columns in self.tables if column in columns}
        return self.columns.names(column) | in_tables


class Layout:
    """`loose` has each side's entries that belong to no table or setting, by sheet.

    `rows` and `columns` pair those entries' rows and columns, by the old sheet's name. Where the template
    wrote `unlike` cells in the two, those are left out of `loose`. Its formulas are left out too where each
    workbook is held against its own map instead, which `mapped` says.
    """

    def __init__(self, old: Contents, new: Contents, unlike: bool) -> None:
        self.old, self.new, self.unlike = old, new, unlike
        self.mapped = unlike or min(old.supplied.format, new.supplied.format) >= 3
        self.sheets = _pair_sheets(old, new)
        self.twins, self.gone, self.come = pair_tables(
            old, new, find_tables(old), find_tables(new), self.sheets
        )
        self.loose = [{s: dict(cells) for s, cells in side.entries.items()} for side in (old, new)]
        self._marks: list[dict[str, dict[Position, str]]] = [{s: {} for s in side} for side in self.loose]
        self.tabled: list[dict[str, set[Position]]] = [{s: set() for s in side} for side in self.loose]
        self._claim_tables()
        self._named: set[tuple[Area, Area]] = set()
        self.settings = list(self._claim_settings())
        self._set_aside()
        self.rows: dict[str, dict[int, int]] = {}
        self.columns: dict[str, dict[int, int]] = {}
        self._views: tuple[dict[str, _View], dict[str, _View]] = ({}, {})
        for sheets in self.sheets.items():
            self._align(*sheets)
        for number, twins in enumerate(self.twins):
            for index, side in enumerate((twins.old, twins.new)):
                rows, columns = (
                    {pair[index]: pair[0] for pair in pairing.pairs.items()}
                    for pairing in (twins.rows, twins.columns)
                )
                if view := self._views[index].get(side.sheet):
                    view.tables.append((number, side, rows, columns))
        self._still = {
            name
            for name, partner in self.sheets.items()
            if name == partner
            and not self._views[0][name].tables
            and all(a == b for pairs in (self.rows, self.columns) for a, b in pairs[name].items())
        }

    def same(self, old: Entry, new: Entry) -> bool:
        """The same constant, or the same formula on the same cells, wherever they now are."""
        if self.old.token(old) != self.new.token(new):
            return False
        if not (isinstance(old, Formula) and isinstance(new, Formula)):
            return True
        if Kind.SPILL not in (old.kind, new.kind):
            if old.kind is not new.kind:
                return False
            resized = (old.area.height, old.area.width) != (new.area.height, new.area.width)
            if resized and not self._same_area(old.area, new.area, old.area, new.area):
                return False
        before, after = self.old.form(old).references, self.new.form(new).references
        unmoved = (old.text, old.area, old.shift) == (new.text, new.area, new.shift)
        return all(
            (unmoved and (a.sheet or old.area.sheet) in self._still) or self._same_reference(old, a, new, b)
            for a, b in zip(before, after, strict=True)
        )

    def supplied(self, index: int, sheet: str, entry: Entry) -> bool:
        """Whether the template wrote this, in the old (0) or the new (1) workbook, and it is not to be compared."""
        aside = self.mapped if isinstance(entry, Formula) else self.unlike
        return aside and (self.old, self.new)[index].supplied.wrote(sheet, entry)

    def _same_reference(self, old: Formula, before: Reference, new: Formula, after: Reference) -> bool:
        try:
            found = (
                locate(self.old.book, before, old.area.cell(), old.shift),
                locate(self.new.book, after, new.area.cell(), new.shift),
            )
        except Incalculable:
            return before == after
        olds, news = (f.parts if isinstance(f, Areas) else (f,) if isinstance(f, Area) else () for f in found)
        if not (olds and len(olds) == len(news)):
            return not (olds or news) and before == after
        return all(self._same_area(a, b, old.area, new.area) for a, b in zip(olds, news, strict=True))

    def _same_area(self, old: Area, new: Area, old_here: Area, new_here: Area) -> bool:
        if (
            old.height == new.height == 1
            and {(old.cell(), new.cell()), (old.cell(0, old.width - 1), new.cell(0, new.width - 1))}
            <= self._named
        ):
            return True
        before, after = self._views[0].get(old.sheet), self._views[1].get(new.sheet)
        if not (before and after):
            return old == new
        one_row = old.height == new.height == 1
        edges = [(old.top, new.top, "" if one_row else "top")]
        edges += [] if one_row else [(old.bottom, new.bottom, "bottom")]
        heres = [here if here.sheet == a.sheet else None for here, a in ((old_here, old), (new_here, new))]
        shared = [
            before.row(a, heres[0], edge) & after.row(b, heres[1], edge)
            or (self._pushed(old.sheet, a, b) if edge else set())
            for a, b, edge in edges
        ]
        shared += [
            before.column(a) & after.column(b) for a, b in {(old.left, new.left), (old.right, new.right)}
        ]
        if self.sheets[old.sheet] != new.sheet:
            # A table may have been moved to another sheet. Its rows and columns are known by its number.
            return all(any(isinstance(n, tuple) and isinstance(n[0], int) for n in names) for names in shared)
        return all(shared)

    def _pushed(self, sheet: str, old: int, new: int) -> set[Hashable]:
        """The tables whose inserted or deleted rows could have moved the edge of a range from `old` to `new`."""
        found: set[Hashable] = set()
        for number, *_ in self._views[0][sheet].tables:
            before, after = self.twins[number].old.found.area, self.twins[number].new.found.area
            shift, growth = (new - after.top) - (old - before.top), after.height - before.height
            if before.top < old < before.bottom and min(0, growth) <= shift <= max(0, growth):
                found.add((number, "pushed"))
        return found

    def _claim_tables(self) -> None:
        for number, twins in enumerate(self.twins):
            for index, side in enumerate((twins.old, twins.new)):
                self._claim(index, side)
                for pair in () if twins.calculated else twins.columns.pairs.items():
                    self._marks[index][side.sheet][side.top, pair[index]] = f"table {number}, {pair[0]}"
        for index, sides in enumerate((self.gone, self.come)):
            for side in sides:
                self._claim(index, side)

    def _claim(self, index: int, side: Side) -> None:
        cells = {(row, column) for row in (side.top, *side.found.rows) for column in side.columns}
        self.tabled[index][side.sheet] |= cells
        if not side.calculated:
            for position in cells - side.contents.arrays[side.sheet]:
                self.loose[index][side.sheet].pop(position, None)

    def _claim_settings(self) -> Iterator[Setting]:
        """The template's, by their labels; then any name of one row that holds something typed."""
        sides, declared = (self.old, self.new), self.old.template.settings if self.old.template else {}
        areas = [
            {name.lower(): area for name, area in (side.names | side.settings).items()} for side in sides
        ]
        others = sorted(
            self.old.names.keys() - declared.keys(), key=lambda name: (self.old.names[name].width, name)
        )
        for name in (*declared, *others):
            old, new = (side.get(name.lower()) for side in areas)
            if not (old and new and old.height == new.height == 1 and old.width == new.width < LAST_COLUMN):
                continue
            for part in range(old.width):
                cells = old.cell(0, part), new.cell(0, part)
                self._named.add(cells)
                places = [(i, cell.sheet, (cell.top, cell.left)) for i, cell in enumerate(cells)]
                if name not in declared and (
                    self.old.supplied.named(name)
                    or all(sides[i].is_calculated(sheet, at) for i, sheet, at in places)
                    or any(
                        at in self.tabled[i][sheet]
                        or at in self._marks[i][sheet]
                        or at in sides[i].arrays[sheet]
                        for i, sheet, at in places
                    )
                ):
                    continue
                for i, sheet, at in places:
                    self.loose[i][sheet].pop(at, None)
                    self._marks[i][sheet][at] = f"setting {name}, {part}"
                title = self.new.title_of(name)
                yield Setting(f"{title}, cell {part + 1}" if old.width > 1 else title, *cells)

    def _set_aside(self) -> None:
        """A setting that only one format has is kept, unless it is as the template supplies it."""
        template = self.old.template
        for index, (contents, loose) in enumerate(zip((self.old, self.new), self.loose, strict=True)):
            other = (self.new, self.old)[index]
            lone = {name: area for name, area in contents.settings.items() if name not in other.settings}
            defaults = template.supplied().settings if template and lone else {}
            kept = {area[:3] for name, area in lone.items() if contents.value(*area[:3]) != defaults[name]}
            dropped = {area[:3] for area in lone.values()} - kept
            # A picture's fingerprint follows from the tree.
            dropped |= {
                area[:3] for name, area in contents.names.items() if template and name == "PictureDrawn"
            }
            for sheet, cells in loose.items():
                for at, entry in list(cells.items()):
                    if (sheet, *at) in dropped or (
                        (sheet, *at) not in kept and self.supplied(index, sheet, entry)
                    ):
                        del cells[at]

    def _align(self, old: str, new: str) -> None:
        lines: list[tuple[dict[int, list[str]], dict[int, list[str]]]] = []
        for index, (contents, sheet) in enumerate(((self.old, old), (self.new, new))):
            tokens = {at: contents.token(entry) for at, entry in self.loose[index][sheet].items()}
            lines.append(({}, {}))
            for (row, column), token in sorted((tokens | self._marks[index][sheet]).items()):
                lines[index][0].setdefault(row, []).append(token)
                lines[index][1].setdefault(column, []).append(token)
        self.rows[old], self.columns[old] = (aligned(lines[0][axis], lines[1][axis]) for axis in (0, 1))
        for index, (contents, sheet) in enumerate(((self.old, old), (self.new, new))):
            used = (*contents.entries[sheet], *contents.arrays[sheet], *self.tabled[index][sheet])
            rows, columns = (
                _Axis((pair[index] for pair in pairs[old].items()), {at[axis] for at in used}, last)
                for axis, (pairs, last) in enumerate(((self.rows, LAST_ROW), (self.columns, LAST_COLUMN)))
            )
            self._views[index][sheet] = _View(rows, columns)


def _pair_sheets(old: Contents, new: Contents) -> dict[str, str]:
    """By name. A sheet was renamed if it shares over half of its constants with one that is left."""
    olds, news = list(old.entries), list(new.entries)
    pairing = Pairing(range(len(olds)), range(len(news)))
    pairing.by(lambda i: olds[i].lower(), lambda j: news[j].lower())
    pairs = {olds[i]: news[j] for i, j in pairing.pairs.items()}
    left = {news[j]: set(map(new.token, new.entries[news[j]].values())) for j in pairing.new}
    for name in (olds[i] for i in pairing.old):
        tokens = set(map(old.token, old.entries[name].values()))
        for other, theirs in left.items():
            if 2 * len(tokens & theirs) > max(len(tokens), len(theirs)):
                pairs[name] = other
                del left[other]
                break
    return pairs
