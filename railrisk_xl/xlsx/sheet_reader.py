"""Reading one sheet in a single pass, noting where each cell lies so that it can be rewritten."""

import datetime as dt
import math
import re
from functools import lru_cache
from itertools import accumulate

from railrisk_xl.cells.times import serial
from railrisk_xl.xlsx import markup
from railrisk_xl.xlsx.address import LAST_COLUMN, LAST_ROW, Area, column_number, parse_area
from railrisk_xl.xlsx.book import Book, Formula, Kind, Sheet
from railrisk_xl.xlsx.values import Dated, Fault, Scalar

# Rows and cells as most programs write them. They are read as any others are, in fewer steps.
_USUAL_ROW = re.compile(rb'<row r="([0-9]+)"((?: [\w:]+="[\w:.]*")*)(/?)>')
# It is quicker with no group that repeats, so the attributes are checked apart, once for each kind of cell.
_USUAL_CELL = re.compile(
    rb'(<c r="([A-Z]{1,3})([0-9]+)"([^>/]*)(?:/>|>'
    rb"(?:(<f[^>/]*)(?:/>|>([^<]*)</f>)|)"
    rb'(?:<v(>[^<]*)</v>|<is><t(?: xml:space="preserve"|)(>[^<]*)</t></is>|)</c>))'
)
_USUAL_ATTRIBUTES = re.compile(rb'(?:<f)?(?: [a-z]+="[\w:]*")* ?')
_ATTRIBUTE = re.compile(r' ([\w:]+)="([^"]*)"')


def read_sheet(book: Book, sheet: Sheet, strings: list[str]) -> None:
    with book.package.reading(sheet.part):
        _SheetReader(book, sheet, strings).read()


def _is_hidden(attributes: dict[str, str], size: str) -> bool:
    return markup.is_true(attributes.get("hidden")) or float(attributes.get(size, 1)) == 0


@lru_cache(maxsize=1024)
def _attributes(written: bytes) -> dict[str, str]:
    return dict(_ATTRIBUTE.findall(written.decode()))


@lru_cache(maxsize=1024)
def _text(written: bytes) -> str:
    """Formulas and their results repeat down a column."""
    return markup.decode(markup.unescape(written))


@lru_cache(maxsize=64)
def _columns(letters: tuple[bytes, ...]) -> list[int]:
    return [column_number(one.decode()) for one in letters]


@lru_cache(maxsize=1024)
def _are_usual(attributes: tuple[bytes, ...]) -> bool:
    return all(map(_USUAL_ATTRIBUTES.fullmatch, set(attributes)))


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
        self.kinds: dict[bytes, str] = {}  # of a cell's value, by its attributes
        self.masters: dict[str, Formula] = {}
        self.followers: list[tuple[str, Formula]] = []

    def read(self) -> None:
        xml = self.book.package.xml(self.sheet.part)
        data = xml.find(b"<sheetData>")
        start = end = data + len(b"<sheetData>")
        self._parse(xml[:start])
        if self.in_data and self.layout.data == data:
            while (after := self._read_usual_row(xml, end)) is not None:
                end = after
            self._parse(xml[start:end], handled=False)
        self._parse(xml[end:], last=True)
        for group, formula in self.followers:
            if master := self.masters.get(group):
                formula.text = master.text
                formula.shift = (formula.area.top - master.area.top, formula.area.left - master.area.left)

    def _parse(self, xml: bytes, handled: bool = True, last: bool = False) -> None:
        """What is not `handled` is only checked to be well formed."""
        self.parser.StartElementHandler = self._start if handled else None
        self.parser.EndElementHandler = self._end if handled else None
        self.parser.CharacterDataHandler = self.pieces.append if handled else None
        self.parser.Parse(xml, last)

    def _read_usual_row(self, xml: bytes, start: int) -> int | None:
        """Where the row ends. With None, nothing has been read."""
        if not (tag := _USUAL_ROW.match(xml, start)):
            return None
        end = tag.end() if tag[3] else xml.find(b"</row>", start)
        cells = _USUAL_CELL.findall(xml, tag.end(), end)
        wholes, letters, numbers, attributes, tags, *_ = zip(*cells, strict=True) if cells else [()] * 5
        offsets, columns = list(accumulate(map(len, wholes), initial=tag.end())), _columns(letters)
        if offsets[-1] != end or numbers.count(tag[1]) < len(cells) or max(columns, default=1) > LAST_COLUMN:
            return None
        if not _are_usual(attributes + tags) or xml.find(b"\r", start, end) >= 0:
            return None
        self._start_row({"r": tag[1].decode(), **_attributes(tag[2])}, start)
        row, strings, stored, kinds = self.row, self.strings, self.sheet.columns, self.kinds
        title, formulas = self.sheet.name, self.sheet.formulas
        self.layout.cells[row], self.layout.row_ends[row] = dict(zip(columns, offsets, strict=False)), end
        for column, (_, _, _, written, formula, text, value, inline) in zip(columns, cells, strict=True):
            if formula == b"<f" and (plain := _text(text)).strip():
                formulas[row, column] = Formula(Area(title, row, column, row, column), plain)
            elif formula:
                self.column, self.cell, self.formula = column, _attributes(written), _attributes(formula)
                self._end_formula(_text(text))
            if (kind := kinds.get(written)) is None:
                cell = _attributes(written)
                kind = kinds[written] = (
                    "date" if cell.get("s", "0") in self.book.date_styles else cell.get("t", "n")
                )
            if not (value or inline or kind == "date"):
                continue
            try:
                if kind == "n" and math.isfinite(number := float(value[1:])):
                    stored[column][row] = number
                    continue
                if kind == "s":
                    stored[column][row] = strings[int(value[1:])]
                    continue
                if kind == "str" and value:
                    stored[column][row] = _text(value[1:])
                    continue
            except (ValueError, LookupError):
                pass  # the first value of its column, or one that needs a closer look
            self.column, self.cell = column, _attributes(written)
            self.text = markup.unescape((value or inline)[1:]) if value or inline else None
            self._end_cell()
        return end if tag[3] else end + len(b"</row>")

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        if ":" in tag:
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
            self._start_row(attributes, self.parser.CurrentByteIndex)
        elif tag == "rPh":
            self.phonetic = True

    def _end(self, tag: str) -> None:
        if not self.in_data:
            return
        if ":" in tag:
            tag = markup.local(tag)
        if tag == "c":
            self._end_cell()
        elif tag == "v":
            self.text = "".join(self.pieces)
        elif tag == "t" and not self.phonetic:
            self.text = (self.text or "") + "".join(self.pieces)
        elif tag == "f":
            self._end_formula(markup.decode("".join(self.pieces)))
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
        elif tag == "col":
            self._start_columns(attributes)

    def _start_columns(self, attributes: dict[str, str]) -> None:
        span = int(attributes["min"]), int(attributes["max"])
        if "style" in attributes:
            self.layout.column_styles.append((*span, str(int(attributes["style"]))))
        if _is_hidden(attributes, "width"):
            self.sheet.hidden_columns.append(span)

    def _start_row(self, attributes: dict[str, str], start: int) -> None:
        self.row, self.column = int(attributes.get("r", self.row + 1)), 0
        if not 1 <= self.row <= LAST_ROW or self.row in self.layout.rows:
            raise ValueError(f"row {self.row} is repeated or lies outside the sheet")
        self.layout.rows[self.row] = start
        self.layout.cells[self.row] = {}
        if _is_hidden(attributes, "ht"):
            self.sheet.hidden_rows.add(self.row)
        if markup.is_true(attributes.get("customFormat")):
            self.layout.row_styles[self.row] = str(int(attributes.get("s", "0")))

    def _start_cell(self, attributes: dict[str, str]) -> None:
        if name := attributes.get("r"):
            letters = name.rstrip("0123456789")
            self.column = column_number(letters)
            if int(name[len(letters) :]) != self.row or self.column > LAST_COLUMN:
                raise ValueError(f"cell {name} does not belong in row {self.row}")
        else:
            self.column += 1
        self.cell, self.text = attributes, None
        self.layout.cells[self.row][self.column] = self.parser.CurrentByteIndex

    def _end_cell(self) -> None:
        dated = self.cell.get("s", "0") in self.book.date_styles
        if dated:
            self.sheet.dated.add((self.row, self.column))
        if self.text is None:
            return
        try:
            value = self._value(self.text, self.cell.get("t", "n"), dated)
        except (ValueError, IndexError):
            if (self.row, self.column) not in self.sheet.formulas:
                raise ValueError(f"the value in {self._here().a1} cannot be read") from None
            return
        if value is not None:
            self.sheet.columns.setdefault(self.column, {})[self.row] = value

    def _value(self, text: str, kind: str, dated: bool) -> Scalar:
        if kind in ("str", "inlineStr"):
            return markup.decode(text)
        if not (text := text.strip()):
            return None
        if kind == "s":
            return self.strings[int(text)]
        if kind == "b":
            return markup.is_true(text.lower())
        if kind == "e":
            return Fault(text, "the cell holds an error value in place of data.", origin=self._here())
        if kind == "d":
            clock = text.removesuffix("Z").partition(".")[0]
            moment = dt.datetime.fromisoformat(clock) if "-" in text else dt.time.fromisoformat(clock)
            return Dated(serial(moment, self.book.date1904))
        if not math.isfinite(number := float(text)):
            return Fault("#NUM!", "the cell holds a number that Excel cannot.", origin=self._here())
        return Dated(number) if dated else number

    def _end_formula(self, text: str) -> None:
        formula, kind = Formula(self._here(), text), self.formula.get("t")
        if kind in ("array", "dataTable"):
            stored = parse_area(self.sheet.name, self.formula.get("ref") or formula.area.a1)
            formula.area = formula.area.sized(stored.height, stored.width)
            # Cell metadata marks a dynamic array.
            array = Kind.SPILL if self.cell.get("cm", "0") != "0" else Kind.ARRAY
            formula.kind = array if kind == "array" else Kind.DATA_TABLE
        elif kind == "shared" and text:
            self.masters[self.formula.get("si", "")] = formula
        elif kind == "shared":
            self.followers.append((self.formula.get("si", ""), formula))
        elif not text.strip():
            # Excel leaves an empty formula in the other cells of a volatile array.
            return
        self.sheet.formulas[self.row, self.column] = formula

    def _here(self) -> Area:
        return Area(self.sheet.name, self.row, self.column, self.row, self.column)
