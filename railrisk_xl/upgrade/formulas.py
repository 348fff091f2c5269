"""The user's formulas, rewritten so that they read in the new workbook what they read in the old."""

from itertools import count

from railrisk_xl.functions import CATALOGUE
from railrisk_xl.upgrade.moves import Moves
from railrisk_xl.upgrade.ownership import Ownership
from railrisk_xl.upgrade.remarks import Remarks
from railrisk_xl.upgrade.results import DOCUMENTED
from railrisk_xl.xlsx import Area, Book, Formula, named_area
from railrisk_xl.xlsx.book import Position
from railrisk_xl.xlsx.references import find_name, locate, structured
from railrisk_xl.xlsx.rewriting import reference_text, rewritten
from railrisk_xl.xlsx.syntax import Call, Name, Reference, plain_name
from railrisk_xl.xlsx.transplant import DefinedName, defined_names
from railrisk_xl.xlsx.values import Areas, Fault, Incalculable

_REF = "#REF!"
_GONE = "it reads cells that the new workbook does not have in that form, so it now has #REF!."
_OUTSIDE = "it reads another workbook, and that link is not carried."
_UNREAD = "RailRisk cannot read this formula, so it is now #REF!."
_COUNTED = "it finds cells by {}, which cannot be adjusted. Check that it reads the right ones."
_REORDERED = "the columns of {} are back in the template's order. Check that it reads the right ones."


class Translator:
    """`names` are the user's own, and `renamed` has the new spelling of those that the template now uses."""

    def __init__(self, owner: Ownership, moves: Moves, new: Book, lost: Remarks) -> None:
        self._owner, self._book, self._moves, self._new, self._lost = owner, owner.book, moves, new, lost
        self.names = [name for name in defined_names(owner.book) if owner.is_own_name(name)]
        self._own = {(name.sheet, plain_name(name.name).lower()) for name in self.names}
        self._own |= {(name.sheet, name.name.lower()) for name in self.names}
        taken = {name for _, name in (*new.names, *owner.book.names)}
        self.renamed = {
            name.name.lower(): next(n for i in count(1) if (n := name.name + "_own" * i).lower() not in taken)
            for name in self.names
            if ("", name.name.lower()) in new.names and name.sheet not in moves.titles
        }

    def cell(self, formula: Formula, sheet: str) -> str:
        """A cell's formula, for the new `sheet`."""
        return self._text(formula.text, formula.area, formula.shift, sheet, formula.area)

    def other(self, text: str, here: Area, place: str) -> str:
        """The formula of a rule, a chart or a link, which is written for the cell `here`."""
        return self._text(text, here, (0, 0), self._moves.sheet(here.sheet), place)

    def name(self, name: DefinedName) -> DefinedName:
        sheet = name.sheet and self._moves.sheet(name.sheet)
        text = self._text(name.text, Area(name.sheet, 1, 1, 1, 1), (0, 0), None, f"The name {name.name}")
        spelling = name.name if name.sheet in self._moves.titles else self.renamed.get(name.name.lower())
        return name._replace(name=spelling or name.name, sheet=sheet, text=text)

    def _text(self, text: str, here: Area, shift: Position, home: str | None, place: Area | str) -> str:
        """`home` is None for a defined name, which is read from any cell."""
        remarks: list[str] = []
        functions: set[str] = set()
        sheets = set()

        def change(node: Reference | Name | Call, typed: str) -> str:
            new: str | None = typed
            try:
                if isinstance(node, Call):
                    functions.add(node.name)
                    return _function(node, typed)
                if isinstance(node, Name):
                    new = self._name(node, typed, here, home, remarks)
                    sheets.add(getattr(named_area(self._book, node.name, here.sheet), "sheet", ""))
                elif node.sheet or home is not None:
                    found = locate(self._book, node, here, shift)
                    new = self._reference(node, typed, found, here, home)
                    sheets.add(getattr(found, "sheet", ""))
            except Incalculable:
                remarks.append(_OUTSIDE)
                return typed.rpartition("!")[2] if isinstance(node, Call) else _REF
            remarks.extend([_GONE] * (new is None))
            return new or _REF

        try:
            result = rewritten(text, change)
        except Incalculable:
            result, remarks = _REF, [_UNREAD]
        supplied = self._owner.sheets
        if "OFFSET" in functions and sheets & supplied.keys():
            remarks.append(_COUNTED.format("OFFSET"))
        if "INDIRECT" in functions and (
            here.sheet in supplied or any(t.lower() in text.lower() for t in supplied)
        ):
            remarks.append(_COUNTED.format("INDIRECT"))
        for words in remarks:
            self._lost.add(place, words, f"={text}")
        return result

    def _reference(
        self, node: Reference, typed: str, found: Area | Areas | Fault, here: Area, home: str | None
    ) -> str | None:
        titles = self._moves.titles
        if isinstance(found, Fault):
            return _REF
        if isinstance(found, Areas):
            cells = reference_text(first := found.parts[0], node, first.sheet)
            kept = all(titles.get(part.sheet) == part.sheet for part in found.parts)
            return f"{typed.rpartition('!')[0]}!{cells}" if kept else None
        if (
            home is None
            and found.sheet not in titles
            and not all(e.fixed for e in (*node.rows, *node.columns))
        ):
            return None
        # The last line of a running total, SUM(G$7:G18), ends at its own row.
        running = node.rows[0].fixed and not node.rows[1].fixed and found.bottom == here.top
        if not (new := self._moves.area(found, grow=not running)):
            return None
        return reference_text(new, node, "" if node.sheet else home or "")

    def _name(self, node: Name, typed: str, here: Area, home: str | None, remarks: list[str]) -> str | None:
        book, moves = self._book, self._moves
        key = None if node.specifier else find_name(book, node, here.sheet)
        if not key:
            if not node.specifier and node.name.lower() not in book.tables:
                return typed
            table = book.tables.get(node.name.lower())
            if (table.area if table else here).sheet in moves.titles:
                return typed
            cells = structured(book, node, here)
            return self._address(cells, home) if isinstance(cells, Area) else None
        if key in self._own:
            spelling = node.name if key[0] in moves.titles else self.renamed.get(key[1], node.name)
            sheet = book.find_sheet(node.sheet)
            if sheet and key[0]:
                return f"{str(Area(moves.sheet(sheet.name), 1, 1, 1, 1)).rpartition('!')[0]}!{spelling}"
            return f"[0]!{spelling}" if node.sheet else spelling
        name = book.spellings[key]
        old, new = named_area(book, node.name, key[0]), named_area(self._new, name)
        if old and new and (name in DOCUMENTED or name in moves.lists or moves.area(old) == new):
            moved = moves.area(old)
            if name in moves.lists and not (moved and moved.left == new.left and moved.right <= new.right):
                remarks.append(_REORDERED.format(name))
            return f"[0]!{name}" if node.sheet else name
        return self._address(old, home) if old else None

    def _address(self, area: Area, home: str | None) -> str | None:
        new = self._moves.area(area)
        return new and reference_text(new, None, home or "")


def _function(node: Call, typed: str) -> str:
    """Excel saves the add-in's functions with a link to the add-in, which they do not need."""
    if "!" in typed and node.name not in CATALOGUE:
        raise Incalculable("the function is another workbook's.")
    return typed.rpartition("!")[2]
