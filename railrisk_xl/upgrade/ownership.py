"""Which sheets and cells of a workbook are the template's, and which are the user's."""

from collections import defaultdict
from dataclasses import replace
from functools import cache

from railrisk_xl.upgrade.remarks import Remarks
from railrisk_xl.upgrade.results import DOCUMENTED, shown
from railrisk_xl.upgrade.supplied import NUMBER, Supplied, constants, kind_of
from railrisk_xl.workbooks.formats import is_workings
from railrisk_xl.workbooks.formula_map import MAP_NAME, mapped_blocks, mark
from railrisk_xl.workbooks.reading import FoundList, find_lists, find_settings
from railrisk_xl.workbooks.template import Template
from railrisk_xl.xlsx import Area, Book, Formula, Sheet, named_area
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
        self._typed: list[Area] = list(self.settings.values())
        self._own: list[Area] = []
        results = DOCUMENTED - {*template.lists, *template.settings, "PictureAnchor", "PictureDrawn"}
        self._results = [area for name in results if (area := named_area(book, name))]
        self._blocks: dict[str, list[tuple[str, Area]]] = defaultdict(list)
        for code, area in mapped_blocks(book):
            self._blocks[area.sheet].append((code, area))
        self.sheets = self._find_sheets()
        for name, found in self.lists.items():
            self.lists[name] = self._sort_columns(found)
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
        own = {strip.left for strip in self._own if strip.sheet == area.sheet}
        if own.issuperset(range(area.left, area.right + 1)):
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

        certain = {*self._blocks, *(found.area.sheet for found in self.lists.values())}
        found = {t: t for t in book.sheets if t in known and (t in certain or likeness(t, t) > 1)}
        for title in (title for title in book.sheets if title not in found):
            missing = [original for original in known if original not in found.values()]
            best = max(missing, key=lambda original: likeness(title, original), default=title)
            telling = any(len(kind) >= _TELLING and self.supplied.has(best, kind) for kind in kinds(title))
            # A copy has the title of a sheet that is already found.
            copy = book.sheets[title].stored(1, 1) in [book.sheets[other].stored(1, 1) for other in found]
            if title in certain or (likeness(title, best) > 2 and telling and not copy):
                found[title] = best
        return found

    def _sort_columns(self, found: FoundList) -> FoundList:
        whole, own = found.area._replace(bottom=found.last_row), []
        for column in range(whole.left, whole.right + 1):
            strip = whole._replace(left=column, right=column)
            # A column of results is not the user's, even under another heading.
            first = self.book.sheets[whole.sheet].formulas.get((whole.top + 1, column))
            if column in found.own and not (first and self._is_telling(whole.sheet, kind_of(first))):
                own.append(column)
                self._own.append(strip)
            if column in own or column in found.inputs:
                self._typed.append(strip)
            else:
                self._results.append(strip._replace(top=strip.top + 1))
        return replace(found, own=own)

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
        typed = [area for area in self._typed if area.sheet == title]
        cells = {
            Area(title, *at, *at): v for at, v in constants(sheet) if not any(a.holds(*at) for a in typed)
        }
        in_place = {cell for cell, value in cells.items() if self._is_in_place(cell, kind_of(value), printed)}
        found, workings = {kind_of(cells[cell]) for cell in in_place}, self.is_workings(title)
        headings = [one.area.sized(1, one.area.width) for one in self.lists.values()]
        cells.pop(named_area(self.book, "PictureDrawn") or Area("", 1, 1, 1, 1), None)
        for cell, value in cells.items():
            # Inserted columns, or more experts, move the template's texts along.
            kind = kind_of(value)
            missed = (kind not in found and not self.is_beyond(cell)) or _starts_in(headings, cell)
            moved = self.supplied.has(self.sheets[title], kind) and (workings or (missed and kind != NUMBER))
            if self._marks(cell) or not (cell in in_place or moved):
                self._keeps(cell, _OVER, shown(to_cell(value, self.book.date1904)))

    def _keeps(self, area: Area, otherwise: str, content: str) -> bool:
        """Whether what the user put there is carried."""
        if _starts_in(self._typed, area):
            return True
        if self._marks(area) or _starts_in(self._results, area):
            self._lost.add(area, otherwise, content)
        elif self.is_workings(area.sheet):
            self._lost.add(area, _WORKINGS, content)
        else:
            self.strays[area.sheet].update(area.positions())
            return True
        return False

    def _is_supplied(self, run: Run, printed: Area | None) -> bool:
        area, kind = run.area, kind_of(run.first)
        if marks := self._marks(area):
            return mark(run.first) in marks
        telling, result = self._is_telling(area.sheet, kind), _starts_in(self._results, area)
        if self._blocks or _starts_in(self._own, area):
            return telling and result
        if telling or _starts_in(self._typed, area):
            return telling
        known = self.supplied.has(self.sheets[area.sheet], kind)
        return self._is_in_place(area, kind, printed) or (known and (result or self.is_workings(area.sheet)))

    def _is_telling(self, sheet: str, kind: str) -> bool:
        return len(kind) >= _TELLING and self.supplied.has(self.sheets[sheet], kind)

    def _is_in_place(self, area: Area, kind: str, printed: Area | None) -> bool:
        columns = self.supplied.columns(self.sheets[area.sheet], kind) or ()
        inside = not printed or self.is_workings(area.sheet) or printed.overlap(area) is not None
        return area.left in columns and (inside or len(kind) >= _TELLING)

    def _marks(self, area: Area) -> list[str]:
        """Of the formulas that the hidden map has for the area's first cell."""
        marks = [code for code, block in self._blocks.get(area.sheet, ()) if block.holds(area.top, area.left)]
        return [] if marks and _starts_in(self._own, area) else marks


def _starts_in(areas: list[Area], area: Area) -> bool:
    return any(one.sheet == area.sheet and one.holds(area.top, area.left) for one in areas)
