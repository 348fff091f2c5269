"""Reading one sheet in a single pass, noting where each cell lies so that it can be rewritten."""

import datetime as dt
import math
import re
from collections import defaultdict
from contextlib import suppress
from functools import lru_cache
from typing import TypeAlias
from xml.parsers.expat import ExpatError

from railrisk_xl.cells.times import serial
from railrisk_xl.xlsx import markup
from railrisk_xl.xlsx.address import LAST_COLUMN, LAST_ROW, Area, column_number, parse_area
from railrisk_xl.xlsx.book import Book, Formula, Kind, Sheet
from railrisk_xl.xlsx.values import Dated, Fault, Scalar

# Rows and cells as most programs write them. They are read as any others are, in fewer steps.
_USUAL_ROW = re.compile(rb'<row r="([0-9]+)"((?: (?!r=)[a-z][\w:]*="[\w:.]*")*)(/?)>')
_USUAL_CELL = re.compile(
    rb'<c r="([A-Z]{1,3})([0-9]+|\0)"((?: (?!r=)[a-z]+="[\w:]*")*) ?(?:/>|>'
    rb'(?:(<f(?: [a-z]+="[\w:\0]*")*) ?(?:/>|(></f>)))?'
    rb'(<v></v>|<is><t(?: xml:space="preserve")?></t></is>)?</c>)'
)
_TEXT = re.compile(rb">([^<]*)</(?=[vft]>)")
_ATTRIBUTE = re.compile(r' ([\w:]+)="([^"]*)"')
# A column, what is read there, the place of its text in the row or 0, and the cell's and the formula's tags.
_Step: TypeAlias = tuple[int, str, int, bytes, bytes]


def read_sheet(book: Book, sheet: Sheet, strings: list[str]) -> None:
    with book.package.reading(sheet.part):
        _SheetReader(book, sheet, strings).read()


def _is_hidden(attributes: dict[str, str], size: str) -> bool:
    return markup.is_true(attributes.get("hidden")) or float(attributes.get(size, 1)) == 0


@lru_cache(maxsize=1024)
def _attributes(written: bytes) -> dict[str, str]:
    pairs = _ATTRIBUTE.findall(written.decode())
    if len(found := dict(pairs)) < len(pairs):
        raise ValueError("an attribute is repeated")
    return found


@lru_cache(maxsize=4096)
def _text(written: bytes) -> str:
    """Formulas and their results repeat down a column."""
    return markup.decode(markup.unescape(written))


@lru_cache(maxsize=4096)
def _plan(bare: bytes, number: bytes, date_styles: frozenset[str]) -> tuple[list[int], list[_Step]] | None:
    """The columns and steps of every row whose cells, without their texts, are `bare`. None unless all are usual."""
    columns, steps, at, end = list[int](), list[_Step](), -1, 0
    while cell := _USUAL_CELL.match(bare, end):
        letters, row, written, formula, text, value = cell.groups(b"")
        column, attributes, end = column_number(letters.decode()), _attributes(written), cell.end()
        if row != number or not (columns[-1] if columns else 0) < column <= LAST_COLUMN:
            return None
        columns.append(column)
        if formula:
            steps.append((column, formula[:3].decode(), (at := at + 2) if text else 0, written, formula))
        kind = "date" if attributes.get("s", "0") in date_styles else attributes.get("t", "n")
        if value or kind == "date":
            steps.append((column, kind, (at := at + 2) if value else 0, written, b""))
    return (columns, steps) if end == len(bare) else None


class _SheetReader:
    def __init__(self, book: Book, sheet: Sheet, strings: list[str]) -> None:
        self.book, self.sheet, self.strings, self.layout = book, sheet, strings, sheet.layout
        self.parser = markup.new_parser()
        self.in_data = self.phonetic = False
        self.row = self.column = 0
        self.cell: dict[str, str] = {}
        self.formula: dict[str, str] = {}
        self.text: str | None = None
        self.pieces: list[str] = []
        self.stored: dict[int, dict[int, Scalar]] = defaultdict(dict)
        self.masters: dict[str, Formula] = {}
        self.followers: list[tuple[str, Formula]] = []

    def read(self) -> None:
        xml = self.book.package.xml(self.sheet.part)
        data = xml.find(b"<sheetData>")
        start = end = data + len(b"<sheetData>")
        self.parser.StartElementHandler, self.parser.EndElementHandler = self._start, self._end
        self.parser.CharacterDataHandler = self.pieces.append
        self.parser.Parse(xml[:start])
        if self.in_data and self.layout.data == data and b"\0" not in xml:
            # The parser reads on from the first row that is unusual or damaged, and says what is wrong.
            with suppress(ExpatError, ValueError, LookupError):
                while after := self._read_usual_row(xml, end):
                    end = after
            self.parser.Parse(b" " * (end - start))  # to keep its count of bytes
        self.parser.Parse(xml[end:], True)
        self.sheet.columns = dict(self.stored)
        del self.parser  # its handlers would keep the whole book until garbage is next collected
        for group, formula in self.followers:
            if master := self.masters.get(group):
                formula.text = master.text
                formula.shift = (formula.area.top - master.area.top, formula.area.left - master.area.left)

    def _read_usual_row(self, xml: bytes, start: int) -> int | None:
        """Where the row ends, or None for one that is left to the parser."""
        if not (tag := _USUAL_ROW.match(xml, start)):
            return None
        end = tag.end() if tag[3] else xml.index(b"</row>", start)
        pieces, number, dates = _TEXT.split(xml[tag.end() : end]), tag[1], self.book.date_styles
        bare = b"></".join(pieces[::2])
        # A null byte stands for the row's number, unless a style's number ends in the same digits.
        plan = _plan(bare.replace(number + b'"', b'\0"'), b"\0", dates) or _plan(bare, number, dates)
        if not plan:
            return None
        row, strings, stored = int(number), self.strings, self.stored
        title, formulas = self.sheet.name, self.sheet.formulas
        for column, kind, at, written, formula in plan[1]:
            text = pieces[at] if at else b""
            if kind == "n" and text and math.isfinite(value := float(text)):
                stored[column][row] = value
            elif kind == "str":
                stored[column][row] = _text(text)
            elif kind == "s" and text:
                stored[column][row] = strings[int(text)]
            elif kind == "<f" and (plain := _text(text)).strip():
                formulas[row, column] = Formula(Area(title, row, column, row, column), plain)
            elif formula:
                self.formula = _attributes(formula.replace(b"\0", number))
                self._end_formula(row, column, _attributes(written), _text(text))
            elif text or kind != "n":
                self._end_cell(row, column, _attributes(written), markup.unescape(text) if at else None)
        self._start_row(row, _attributes(tag[2]), start)
        self.layout.cells[row], self.layout.row_ends[row] = plan[0], end
        return end if tag[3] else end + len(b"</row>")

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        tag = markup.local(tag)
        if not self.in_data:
            self._start_outside(tag, attributes)
        elif tag == "c":
            self._start_cell(attributes)
        elif tag == "v" or tag == "t":
            self.pieces.clear()
        elif tag == "f":
            self.formula = attributes
            self.pieces.clear()
        elif tag == "row":
            self._start_row(int(attributes.get("r", self.row + 1)), attributes, self.parser.CurrentByteIndex)
            self.layout.cells[self.row] = self.layout.starts[self.row] = {}
        elif tag == "rPh":
            self.phonetic = True

    def _end(self, tag: str) -> None:
        if not self.in_data:
            return
        if (tag := markup.local(tag)) == "c":
            self._end_cell(self.row, self.column, self.cell, self.text)
        elif tag == "v":
            self.text = "".join(self.pieces)
        elif tag == "t" and not self.phonetic:
            self.text = (self.text or "") + "".join(self.pieces)
        elif tag == "f":
            self._end_formula(self.row, self.column, self.cell, markup.decode("".join(self.pieces)))
        elif tag == "row":
            self.layout.row_ends[self.row] = self.parser.CurrentByteIndex
        elif tag == "rPh":
            self.phonetic = False
        elif tag == "sheetData":
            self.in_data, self.layout.data_end = False, self.parser.CurrentByteIndex

    def _start_outside(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "sheetData":
            self.in_data, self.layout.data = True, self.parser.CurrentByteIndex
        elif tag == "dimension":
            self.layout.dimension = self.parser.CurrentByteIndex
        elif tag == "mergeCell":
            self.sheet.merged.append(parse_area(self.sheet.name, attributes["ref"]))
        elif tag == "filterColumn":
            self.sheet.filtered = True
        elif tag == "col" and attributes.keys() & {"min", "max"}:
            # The anchor of a form control or an embedded object has a bare <xdr:col>.
            span = int(attributes["min"]), int(attributes["max"])
            if "style" in attributes:
                self.layout.column_styles.append((*span, str(int(attributes["style"]))))
            if _is_hidden(attributes, "width"):
                self.sheet.hidden_columns.append(span)

    def _start_row(self, row: int, attributes: dict[str, str], start: int) -> None:
        if not 1 <= row <= LAST_ROW or row in self.layout.rows:
            raise ValueError(f"row {row} is repeated or lies outside the sheet")
        if _is_hidden(attributes, "ht"):
            self.sheet.hidden_rows.add(row)
        if markup.is_true(attributes.get("customFormat")):
            self.layout.row_styles[row] = str(int(attributes.get("s", "0")))
        self.row, self.column, self.layout.rows[row] = row, 0, start

    def _start_cell(self, attributes: dict[str, str]) -> None:
        if name := attributes.get("r"):
            letters = name.rstrip("0123456789")
            self.column = column_number(letters)
            if int(name[len(letters) :]) != self.row or self.column > LAST_COLUMN:
                raise ValueError(f"cell {name} does not belong in row {self.row}")
        else:
            self.column += 1
        self.cell, self.text = attributes, None
        self.layout.starts[self.row][self.column] = self.parser.CurrentByteIndex

    def _end_cell(self, row: int, column: int, cell: dict[str, str], text: str | None) -> None:
        here, dated = (
            Area(self.sheet.name, row, column, row, column),
            cell.get("s", "0") in self.book.date_styles,
        )
        if dated:
            self.sheet.dated.add((row, column))
        try:
            if text is not None and (value := self._value(here, text, cell.get("t", "n"), dated)) is not None:
                self.stored[column][row] = value
        except (ValueError, IndexError):
            if (row, column) not in self.sheet.formulas:
                raise ValueError(f"the value in {here.a1} cannot be read") from None

    def _value(self, here: Area, text: str, kind: str, dated: bool) -> Scalar:
        if kind in ("str", "inlineStr"):
            return markup.decode(text)
        if not (text := text.strip()):
            return None
        if kind == "s":
            return self.strings[int(text)]
        if kind == "b":
            return markup.is_true(text.lower())
        if kind == "e":
            return Fault(text, "the cell holds an error value in place of data.", origin=here)
        if kind == "d":
            clock = text.removesuffix("Z").partition(".")[0]
            moment = dt.datetime.fromisoformat(clock) if "-" in text else dt.time.fromisoformat(clock)
            return Dated(serial(moment, self.book.date1904))
        if not math.isfinite(number := float(text)):
            return Fault("#NUM!", "the cell holds a number that Excel cannot.", origin=here)
        return Dated(number) if dated else number

    def _end_formula(self, row: int, column: int, cell: dict[str, str], text: str) -> None:
        formula, kind = Formula(Area(self.sheet.name, row, column, row, column), text), self.formula.get("t")
        if kind in ("array", "dataTable"):
            stored = parse_area(self.sheet.name, self.formula.get("ref") or formula.area.a1)
            formula.area = formula.area.sized(stored.height, stored.width)
            # Cell metadata marks a dynamic array.
            array = Kind.SPILL if cell.get("cm", "0") != "0" else Kind.ARRAY
            formula.kind = array if kind == "array" else Kind.DATA_TABLE
        elif kind == "shared" and text:
            self.masters[self.formula.get("si", "")] = formula
        elif kind == "shared":
            self.followers.append((self.formula.get("si", ""), formula))
        elif not text.strip():
            # Excel leaves an empty formula in the other cells of a volatile array.
            return
        self.sheet.formulas[row, column] = formula
