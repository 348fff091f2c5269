"""Putting what the user added to the old workbook into the new one, which has only their inputs so far."""

from collections import Counter
from collections.abc import Iterator
from functools import cache

from railrisk_xl.upgrade.formulas import Translator
from railrisk_xl.upgrade.moves import Moves
from railrisk_xl.upgrade.ownership import Ownership
from railrisk_xl.upgrade.remarks import Remarks
from railrisk_xl.upgrade.supplied import kind_of
from railrisk_xl.xlsx import Area, Book, Formula, Sheet, named_area, place
from railrisk_xl.xlsx.additions import Additions
from railrisk_xl.xlsx.book import Kind
from railrisk_xl.xlsx.extras import Extras, Link, Rule
from railrisk_xl.xlsx.sheet_writer import style_of
from railrisk_xl.xlsx.style_import import appearances
from railrisk_xl.xlsx.transplant import Transplant

_NO_PLACE = "the new workbook has no place for this {}."
_REWRITTEN = "this stands in place of the template's own text, which is put back. Yours is now at {}."
_UNFILLED = (
    "your formulas end where the old list did. Fill them down, or a total of them misses the new rows."
)
_BELOW = "this stands below the list {}, after a gap. It is not in the list, and is now at {}."


class Carrier:
    """`lost` gets what cannot be carried, and `notes` what has a new place or name."""

    def __init__(self, owner: Ownership, moves: Moves, new: Book, lost: Remarks, notes: Remarks) -> None:
        self._owner, self._book, self._moves, self._lost, self._notes = owner, owner.book, moves, lost, notes
        self._translator = Translator(owner, moves, new, lost)
        self._into = Transplant(owner.book, new)
        self._additions = {title: Additions(sheet) for title, sheet in new.sheets.items()}
        self._xml = cache(lambda title: self._book.package.xml(self._book.sheets[title].part))
        self._looks = appearances(owner.book)
        self._supplied_styles = [owner.supplied.has("", looks) for looks in self._looks]

    def content(self) -> bytes:
        """The new workbook, to be recalculated."""
        owner, moves, translator = self._owner, self._moves, self._translator
        for cell in self._own_cells():
            self._cell(cell)
        self._note_parked()
        for formula in owner.formulas:
            self._formula(formula)
        for found in owner.lists.values():
            for strip in (found.area._replace(left=column, right=column) for column in found.own):
                grown = found.last_row > strip.bottom or (moves.area(strip) or strip).height > strip.height
                if grown and (strip.bottom, strip.left) in self._book.sheets[strip.sheet].formulas:
                    self._notes.add(str(strip), _UNFILLED)
        for title in owner.sheets:
            self._extras(self._book.sheets[title])
        for additions in self._additions.values():
            if additions != Additions(additions.sheet):
                additions.write(self._into)
        for title, new_title in moves.titles.items():
            self._sheet(title, new_title)
        self._into.define(map(translator.name, translator.names))
        for name in (name for name in translator.names if name.name.lower() in translator.renamed):
            new = translator.renamed[name.name.lower()]
            self._notes.add(f"The name {name.name}", f"the template has such a name, so yours is now {new}.")
        for words in self._into.copy_workbook_parts():
            self._lost.add("The workbook", f"{words} cannot be carried.")
        return self._into.content()

    def _style(self, cell: Area) -> int:
        return int(style_of(self._xml(cell.sheet), self._book.sheets[cell.sheet], cell.top, cell.left))

    def _own_cells(self) -> Iterator[Area]:
        """Those that are to keep their own format: the user's, and inputs that are dates or were formatted."""
        owner, formats = self._owner, self._book.number_formats
        for title, strays in owner.strays.items():
            yield from (Area(title, *at, *at) for at in sorted(strays))
        strips = [(area, False) for area in owner.settings.values()]
        for found in owner.lists.values():
            whole = found.area._replace(bottom=found.last_row)
            strips += [(whole._replace(left=c, right=c), True) for c in found.own]
            strips += [(whole._replace(top=whole.top + 1, left=c, right=c), False) for c in found.inputs]
        for strip, own in strips:
            sheet = self._book.sheets[strip.sheet]
            present = (at for at in strip.positions() if at[1] in sheet.layout.cells.get(at[0], ()))
            cells = [Area(sheet.name, *at, *at) for at in present]
            styles = list(map(self._style, cells))
            usual = Counter(formats[style] for style in styles).most_common(1)
            for cell, style in zip(cells, styles, strict=True):
                dated = cell[1:3] in sheet.dated and sheet.stored(cell.top, cell.left) is not None
                formatted = not self._supplied_styles[style] or formats[style] != usual[0][0]
                if (own or dated or formatted) and not owner.is_calculated(*cell[:3]):
                    yield cell

    def _cell(self, cell: Area) -> None:
        if new := self._moves.area(cell):
            additions, value = self._additions[new.sheet], self._book.sheets[cell.sheet].stored(*cell[1:3])
            # An empty cell keeps what the new workbook offers there, such as the next free code.
            value = additions.sheet.stored(new.top, new.left) if value is None else value
            additions.cells[new.top, new.left] = value, self._style(cell)

    def _note_parked(self) -> None:
        for old, new in self._moves.parked:
            lists = (
                f for f in self._owner.lists.values() if f.area.sheet == old.sheet and f.last_row < old.top
            )
            if above := [f for f in lists if any(old.left <= column <= old.right for column in f.inputs)]:
                self._lost.add(str(old), _BELOW.format(above[-1].declared.title, new))
            elif self._is_rewritten(old.cell()):
                self._lost.add(str(old), _REWRITTEN.format(new))
            elif old != new:
                self._notes.add(str(old), f"your own cells are now at {new}.")

    def _is_rewritten(self, cell: Area) -> bool:
        """Whether a cell of the user's has the look of a title, label or note."""
        style = self._style(cell)
        plain = self._looks[style] == self._looks[0] or self._owner.is_beyond(cell)
        cut_away = any(cell == named_area(self._book, name) for name in self._owner.settings)
        return self._supplied_styles[style] and not (plain or cut_away)

    def _formula(self, formula: Formula) -> None:
        new = self._moves.area(formula.area, grow=formula.kind is Kind.ARRAY)
        if not new or formula.kind is Kind.DATA_TABLE:
            what = "data table" if formula.kind is Kind.DATA_TABLE else "formula"
            self._lost.add(formula.area, _NO_PLACE.format(what), f"={formula.text}" * bool(formula.text))
            return
        moved = Formula(new, self._translator.cell(formula, new.sheet), formula.kind)
        self._additions[new.sheet].cells[new.top, new.left] = moved, self._style(formula.area)

    def _extras(self, sheet: Sheet) -> None:
        extras, moves, original = Extras(self._book, sheet), self._moves, self._owner.sheets[sheet.name]
        strays, whole = self._owner.strays.get(sheet.name, set()), _sheet_place(sheet.name)
        self._widths(sheet.name, extras)
        for merged in sheet.merged:
            if merged[1:3] in strays and (new := moves.area(merged, grow=False)):
                self._additions[new.sheet].merged.append(new)
        for rule in extras.rules():
            beyond = all(map(self._owner.is_beyond, rule.areas))
            if beyond or not self._owner.supplied.has(original, kind_of(rule)):
                self._rule(rule, beyond)
        for area, element, address in extras.links():
            location = element.get("location", "")
            if not (new := moves.area(area, grow=False)):
                self._lost.add(area, _NO_PLACE.format("link"), address or location)
                continue
            if location and not address:
                element.set("location", self._translator.other(location, area, f"{area}, its link"))
            self._additions[new.sheet].links.append(Link(new, element, address))
        for comment in extras.comments():
            if not moves.area(cell := comment.cell):
                moves.park(cell.sheet, {cell[1:3]})
                self._lost.add(str(cell), f"this cell is gone, so its comment is now at {moves.area(cell)}.")
            if new := moves.area(cell):
                self._additions[new.sheet].comments.append(comment._replace(cell=new))
        for drawn in extras.drawn():
            # LibreOffice saves a chart's title as text, where the template took it from a cell of the sheet.
            titled = drawn._replace(formulas=[*drawn.formulas, str(drawn.cell)])
            if not any(self._owner.supplied.has(original, kind_of(one)) for one in (drawn, titled)):
                self._lost.add(str(drawn.cell), f"{drawn.kind} on a sheet of the template cannot be carried.")
        for words in extras.others():
            self._lost.add(whole, f"{words} cannot be carried.")
        if sheet.name != original and not self._owner.is_workings(sheet.name):
            self._notes.add(whole, f"it has the template's name again, {moves.sheet(sheet.name)}.")

    def _widths(self, title: str, extras: Extras) -> None:
        """Of the columns that hold nothing of the template's."""
        lists = (found for found in self._owner.lists.values() if found.area.sheet == title)
        own = {column: found.area.top for found in lists for column in found.own}
        rows = {column: row for row, column in self._owner.strays.get(title, ())} | own
        for first, last, width in extras.widths():
            for column in (column for column in rows if first <= column <= last):
                new = self._moves.area(Area(title, rows[column], column, rows[column], column))
                if new and (column in own or new.left > max(self._additions[new.sheet].sheet.columns)):
                    self._additions[new.sheet].widths[new.left] = width

    def _rule(self, rule: Rule, beyond: bool) -> None:
        """An input cell has the template's drop-down, and a cell can have only one."""
        validates, first = rule.element.tag == "dataValidation", rule.areas[0]
        what = "data validation" if validates else "conditional format"
        areas = [new for area in rule.areas if (new := self._moves.area(area))]
        on_sheet = {area.sheet for area in areas} == {self._moves.sheet(first.sheet)}
        if rule.extended or len(areas) < len(rule.areas) or not on_sheet or (validates and not beyond):
            self._lost.add(str(first), f"your {what} cannot be carried.")
            return
        for item in rule.formulas:
            item.text = self._translator.other(item.text or "", first.cell(), f"{first}, its {what}")
        self._additions[areas[0].sheet].rules.append(rule._replace(areas=areas))

    def _sheet(self, title: str, new_title: str) -> None:
        whole = _sheet_place(title)

        def rewrite(formula: Formula | str, holder: str) -> str:
            if isinstance(formula, Formula):
                return self._translator.cell(formula, new_title)
            return self._translator.other(formula, Area(title, 1, 1, 1, 1), f"{whole}, {holder}")

        for words in self._into.copy_sheet(title, new_title, rewrite):
            self._lost.add(whole, f"{words} cannot be carried.")
        if new_title != title:
            self._notes.add(whole, f"the template has such a sheet, so yours is now {new_title}.")


def _sheet_place(title: str) -> str:
    return f"The sheet {place(title, '')[:-1]}"
