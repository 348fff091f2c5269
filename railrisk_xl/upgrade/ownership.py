"""Which sheets and cells of a workbook are the template's, and which are the user's."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import replace
from functools import cache

from railrisk_xl.upgrade.remarks import Remarks
from railrisk_xl.upgrade.results import DOCUMENTED, shown
from railrisk_xl.upgrade.supplied import NUMBER, Supplied, constants, kind_of
from railrisk_xl.workbooks.formats import is_workings
from railrisk_xl.workbooks.formula_map import MAP_NAME, mark, named_blocks, workings_blocks
from railrisk_xl.workbooks.reading import find_lists, find_settings
from railrisk_xl.workbooks.template import Template
from railrisk_xl.xlsx import Area, Book, Formula, Sheet, held, named_area
from railrisk_xl.xlsx.book import Kind, Position
from railrisk_xl.xlsx.runs import Run, runs_of
from railrisk_xl.xlsx.transplant import DefinedName
from railrisk_xl.xlsx.values import to_cell

_TELLING = 25  # a text or a formula of this many characters is not the template's by chance
_OVER = "this is typed over the template's result, which is calculated again."
_CHANGED = "this is not the template's formula, which is put back."
_WORKINGS = "nothing is carried from the template's workings."


class Ownership:
    """`sheets` gives each of the template's sheets the name that it came with.

    On those, `formulas` are the user's, and `strays` are the user's cells outside lists and settings.
    What was typed in place of a result is added to `lost`.
    """

    def __init__(self, template: Template, book: Book, supplied: Supplied, lost: Remarks) -> None:
        self.book, self.supplied, self._lost = book, supplied, lost
        self.lists, self.settings = find_lists(template, book), find_settings(template, book)
        self.formulas: list[Formula] = []
        self.strays: dict[str, set[Position]] = defaultdict(set)
        self._calculated: dict[tuple[str, int], set[int]] = defaultdict(set)
        self._typed: dict[tuple[str, int], list[range]] = defaultdict(list)
        self._own: dict[tuple[str, int], list[range]] = defaultdict(list)
        self._results: dict[tuple[str, int], list[range]] = defaultdict(list)
        self._blocks: dict[tuple[str, int], list[tuple[str, range]]] = defaultdict(list)
        self.sheets = self._find_sheets()
        self._find_columns(template)
        for title in self.sheets:
            self._sort(book.sheets[title])

    def is_workings(self, sheet: str) -> bool:
        return sheet in self.sheets and is_workings(self.book, self.sheets[sheet])

    def is_calculated(self, sheet: str, row: int, column: int) -> bool:
        """Whether a formula of the template fills this cell."""
        return row in self._calculated.get((sheet, column), ())

    def is_own_name(self, name: DefinedName) -> bool:
        if MAP_NAME.fullmatch(name.name) or name.name.lower().startswith(("_xlfn.", "_xlpm.", "_xleta.")):
            return False
        if name.sheet and name.sheet not in self.sheets:
            return True
        area = named_area(self.book, name.name, name.sheet)
        supplied = name.name.startswith("_xlnm.") or self.supplied.has("", kind_of(name.name.lower()))
        return not supplied or (area is not None and area.sheet not in self.sheets)

    def is_beyond(self, area: Area) -> bool:
        """Whether all of it lies in the user's own columns, or outside what the template prints."""
        if all(self._own.get((area.sheet, column)) for column in range(area.left, area.right + 1)):
            return True
        printed = named_area(self.book, "Print_Area", area.sheet)
        lists = (found.area._replace(bottom=area.bottom) for found in self.lists.values())
        return printed is not None and not any(map(area.overlap, [printed, *lists]))

    def _find_sheets(self) -> dict[str, str]:
        """A sheet is known by its content, so one that was renamed is found, and a user's of the same name is not."""
        book, known = self.book, [title for title in self.supplied.sheets if title]

        @cache
        def kinds(title: str) -> set[str]:
            sheet = book.sheets[title]
            texts = (value for (row, _), value in constants(sheet) if row < 60 and isinstance(value, str))
            formulas = (formula for (row, _), formula in sheet.formulas.items() if row < 12)
            return {*map(kind_of, texts), *map(kind_of, formulas)}

        def likeness(title: str, original: str) -> int:
            return sum(self.supplied.has(original, kind) for kind in kinds(title))

        blocks = (*named_blocks(book), *workings_blocks(book))
        areas = [*(area for _, area in blocks), *(found.area for found in self.lists.values())]
        certain = {area.sheet for area in areas}
        found = {t: t for t in book.sheets if t in known and (t in certain or likeness(t, t) > 1)}
        for title in (title for title in book.sheets if title not in found):
            missing = [original for original in known if original not in found.values()]
            best = max(missing, key=lambda original: likeness(title, original), default=title)
            telling = (
                kind for kind in kinds(title) if len(kind) >= _TELLING and self.supplied.has(best, kind)
            )
            if title in certain or (
                likeness(title, best) > 2 and any(telling) and not self._is_copy(title, found)
            ):
                found[title] = best
        return found

    def _is_copy(self, title: str, found: dict[str, str]) -> bool:
        """Whether it has the title of a sheet that is already found."""
        titles = {self.book.sheets[other].stored(1, 1) for other in found}
        return self.book.sheets[title].stored(1, 1) in titles - {None}

    def _find_columns(self, template: Template) -> None:
        def note(where: dict[tuple[str, int], list[range]], area: Area) -> None:
            for column in range(area.left, area.right + 1):
                where[area.sheet, column].append(range(area.top, area.bottom + 1))

        for area in self.settings.values():
            note(self._typed, area)
        for name, found in self.lists.items():
            whole, sheet = found.area._replace(bottom=found.last_row), self.book.sheets[found.area.sheet]
            original = self.sheets[sheet.name]
            # A column of results is not the user's, even under another heading.
            gone = [
                column
                for column in found.own
                if (first := sheet.formulas.get((whole.top + 1, column)))
                and len(kind_of(first)) >= _TELLING
                and self.supplied.has(original, kind_of(first))
            ]
            self.lists[name] = found = replace(found, own=[c for c in found.own if c not in gone])
            for column in range(whole.left, whole.right + 1):
                strip = whole._replace(left=column, right=column)
                if column in found.own:
                    note(self._own, strip)
                if column in found.own or column in found.inputs:
                    note(self._typed, strip)
                else:
                    note(self._results, strip._replace(top=strip.top + 1))
        for name in DOCUMENTED - {*template.lists, *template.settings, "PictureAnchor", "PictureDrawn"}:
            if named := named_area(self.book, name):
                note(self._results, held(self.book, named))
        for code, block in (*named_blocks(self.book), *workings_blocks(self.book)):
            for column in range(block.left, block.right + 1):
                self._blocks[block.sheet, column].append((code, range(block.top, block.bottom + 1)))

    def _sort(self, sheet: Sheet) -> None:
        title, printed = sheet.name, named_area(self.book, "Print_Area", sheet.name)
        for run in runs_of(sheet):
            if self._is_supplied(run, printed):
                for column in range(run.area.left, run.area.right + 1):
                    self._calculated[title, column].update(range(run.area.top, run.area.bottom + 1))
                continue
            positions = run.area.positions() if run.first.kind is Kind.PLAIN else [run.area[1:3]]
            for formula in (sheet.formulas[row, column] for row, column in positions):
                if self._keeps(formula.area, _CHANGED, f"={formula.text}"):
                    self.formulas.append(formula)
        cells = [
            (Area(title, *at, *at), value)
            for at, value in constants(sheet)
            if not _in(self._typed, title, *at)
        ]
        kinds = [kind_of(value) for _, value in cells]
        in_place = [
            self._is_in_place(cell, kind, printed) for (cell, _), kind in zip(cells, kinds, strict=True)
        ]
        found = {kind for kind, placed in zip(kinds, in_place, strict=True) if placed}
        drawn = named_area(self.book, "PictureDrawn")
        for (cell, value), kind, placed in zip(cells, kinds, in_place, strict=True):
            # Inserted columns, or more experts, move the template's texts along.
            moved = (kind != NUMBER or self.is_workings(title)) and self.supplied.has(
                self.sheets[title], kind
            )
            moved &= (
                self.is_workings(title)
                or (kind not in found and not self.is_beyond(cell))
                or self._heads(cell)
            )
            if cell != drawn and (self._marks(cell) or not (placed or moved)):
                self._keeps(cell, _OVER, shown(to_cell(value, self.book.date1904)))

    def _keeps(self, area: Area, otherwise: str, content: str) -> bool:
        """Whether what the user put there is carried."""
        if _in(self._typed, *area[:3]):
            return True
        if self._marks(area) or _in(self._results, *area[:3]):
            self._lost.add(area, otherwise, content)
        elif self.is_workings(area.sheet):
            self._lost.add(area, _WORKINGS, content)
        else:
            self.strays[area.sheet].update(area.positions())
            return True
        return False

    def _is_supplied(self, run: Run, printed: Area | None) -> bool:
        area, kind = run.area, kind_of(run.first)
        if _in(self._own, *area[:3]):
            return False
        if self._blocks and (marks := self._marks(area)):
            return mark(run.first) in marks
        known = self.supplied.has(self.sheets[area.sheet], kind)
        if self._blocks:
            return known and len(kind) >= _TELLING and _in(self._results, *area[:3])
        if _in(self._typed, *area[:3]):
            return known and len(kind) >= _TELLING
        calculated = self.is_workings(area.sheet) or _in(self._results, *area[:3])
        return self._is_in_place(area, kind, printed) or (known and (calculated or len(kind) >= _TELLING))

    def _is_in_place(self, area: Area, kind: str, printed: Area | None) -> bool:
        columns = self.supplied.columns(self.sheets[area.sheet], kind) or ()
        inside = not printed or self.is_workings(area.sheet) or printed.overlap(area) is not None
        return area.left in columns and (inside or len(kind) >= _TELLING)

    def _marks(self, area: Area) -> list[str]:
        """Of the formulas that the hidden map has for the area's first cell."""
        if _in(self._own, *area[:3]):
            return []
        return [code for code, rows in self._blocks.get((area.sheet, area.left), ()) if area.top in rows]

    def _heads(self, cell: Area) -> bool:
        return any(found.area.sized(1, found.area.width).overlap(cell) for found in self.lists.values())


def _in(columns: dict[tuple[str, int], list[range]], sheet: str, row: int, column: int) -> bool:
    return any(row in rows for rows in columns.get((sheet, column), ()))
