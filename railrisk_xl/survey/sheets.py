"""Adding sheets of our own to a copy of a workbook, or replacing them. Its other sheets stay byte for byte."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from functools import cache
from typing import NamedTuple, TypeAlias

from railrisk_xl.errors import FileError
from railrisk_xl.survey.forms import layout
from railrisk_xl.workbooks.style import GREY, INK, LINE
from railrisk_xl.xlsx import markup
from railrisk_xl.xlsx.address import LAST_ROW, column_letters
from railrisk_xl.xlsx.book import Book, Sheet
from railrisk_xl.xlsx.package import Package
from railrisk_xl.xlsx.package_edit import LINKS, MAIN, PackageEdit

_MEDIA_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.worksheet+xml"
_LONGEST = 32_767
_MOST_LINES = 26
_TOP = 4

Value: TypeAlias = str | int | float | None


class OwnSheet(NamedTuple):
    """A title, a note, a mark by which the sheet is known again, and a table. `columns` gives the widths."""

    name: str
    note: str
    columns: Mapping[str, int]
    rows: Sequence[Sequence[Value]]
    version: int = 1


def mark_of(sheet: Sheet, name: str) -> tuple[int, str] | None:
    """The row of the sheet's mark, and the format that it states."""
    start = _mark(name, "")
    for cells in sheet.columns.values():
        for row in range(1, 20):
            if isinstance(cell := cells.get(row), str) and cell.startswith(start):
                return row, cell.removeprefix(start)
    return None


def find_own(book: Book, name: str) -> Sheet | None:
    """The sheet of that name, or what it was renamed to."""
    sheet = book.find_sheet(name)
    if sheet and not mark_of(sheet, name):
        raise FileError(
            f'{book.package.name}: the sheet "{sheet.name}" lacks the line "{_mark(name, 1)}". '
            "Undo the change to it or, if the sheet is your own, rename it."
        )
    return sheet or next((other for other in book.sheets.values() if mark_of(other, name)), None)


def with_sheets(content: bytes, book: Book, sheets: Sequence[OwnSheet]) -> bytes:
    """`content` has the same sheets as `book`."""
    package = Package(content, book.package.name)
    if MAIN.encode() not in package.xml(package.main):
        raise FileError(
            f"{package.name}: this is a Strict Open XML file. Save it as an Excel Workbook (.xlsx)."
        )
    edit = PackageEdit(package)
    with package.reading(package.main):
        styles = _styles(edit)
        last_id = max(int(item.attrib["sheetId"]) for item in package.tree(package.main).iter("sheet"))
        for number, sheet in enumerate(sheets, last_id + 1):
            if len(sheet.rows) > LAST_ROW - _TOP:
                raise FileError(f"{package.name}: {sheet.name} would have more rows than a sheet can hold.")
            if found := find_own(book, sheet.name):
                edit.parts[found.part] = _xml(sheet, styles)
                continue
            _, link = edit.add(
                package.main, "worksheet", "xl/worksheets/sheet{}.xml", _xml(sheet, styles), _MEDIA_TYPE
            )
            tab = f'<sheet xmlns:r="{LINKS}" name="{sheet.name}" sheetId="{number}" r:id="{link}"/>'
            edit.parts[package.main], _ = _listed(edit.xml(package.main), "sheets", tab)
    return edit.content()


def _mark(name: str, version: object) -> str:
    return f"RailRisk {name.lower()}, format {version}"


def _listed(xml: bytes, parent: str, element: str) -> tuple[bytes, int]:
    """With `element` among the children of `parent`, and its place there. It is never added twice."""
    found = re.search(
        rb"<((?:\w+:)?)%s\b([^>]*)>(.*?)</\1%s>" % (parent.encode(), parent.encode()), xml, re.DOTALL
    )
    if not found:
        raise ValueError(f"it lists no {parent}")
    new = re.sub(rb"<(/?)", rb"<\1" + found[1], element.encode())
    before, present, _ = found[3].partition(new)
    index = len(markup.parse(b"<list>%s</list>" % before))
    if present:
        return xml, index
    counted = re.sub(rb"""\bcount=["']\d+["']""", b'count="%d"' % (index + 1), found[2])
    return xml[: found.start(2)] + counted + b">" + found[3] + new + xml[found.end(3) :], index


def _styles(edit: PackageEdit) -> dict[str, int]:
    part = edit.package.related(edit.package.main, "styles")[0]

    def add(parent: str, element: str) -> int:
        edit.parts[part], index = _listed(edit.xml(part), parent, element)
        return index

    def style(
        colour: str, size: int = 11, bold: bool = False, fill: int = 0, border: int = 0, number: int = 0
    ) -> int:
        face = f'<sz val="{size}"/><color rgb="FF{colour[1:]}"/><name val="Calibri"/>'
        font = add("fonts", f"<font>{'<b/>' * bold}{face}</font>")
        # quotePrefix keeps "=1+1" as text even when its cell is edited.
        return add(
            "cellXfs",
            f'<xf numFmtId="{number}" fontId="{font}" fillId="{fill}" borderId="{border}" xfId="0" '
            f'quotePrefix="{int(not number)}" applyNumberFormat="1" applyFont="1" applyFill="1" '
            'applyBorder="1" applyAlignment="1">'
            f'<alignment horizontal="left" vertical="center" wrapText="{int(size == 11)}"/></xf>',
        )

    solid = f'<patternFill patternType="solid"><fgColor rgb="FF{INK[1:]}"/></patternFill>'
    below = f'<bottom style="thin"><color rgb="FF{LINE[1:]}"/></bottom>'
    line = add("borders", f"<border><left/><right/><top/>{below}<diagonal/></border>")
    return {
        "title": style(INK, 16, bold=True),
        "note": style(GREY),
        "mark": style(GREY, 9),
        "heading": style("#FFFFFF", bold=True, fill=add("fills", f"<fill>{solid}</fill>")),
        "str": style("#000000", border=line),
        "int": style("#000000", border=line, number=1),
        "float": style("#000000", border=line, number=2),
    }


def _xml(sheet: OwnSheet, styles: Mapping[str, int]) -> bytes:
    @cache
    def text(value: str, look: str) -> bytes:
        content = markup.encode(value[:_LONGEST])
        return b' s="%d" t="inlineStr"><is><t xml:space="preserve">%s</t></is></c>' % (styles[look], content)

    def row(number: int, values: Sequence[Value], look: str = "str", lines: int = 0) -> bytes:
        cells = []
        for letter, value in zip(letters, values, strict=False):
            if value is None or value == "":
                content = b' s="%d"/>' % styles[look]
            elif isinstance(value, str):
                content = text(value, look)
            else:
                content = b' s="%d"><v>%r</v></c>' % (styles[type(value).__name__], value)
            cells.append(b'<c r="%s%d"%s' % (letter, number, content))
        lines = lines or max(map(lines_for, values, sheet.columns.values()))
        return b'<row r="%d" ht="%d" customHeight="1">%s</row>' % (number, 15 * lines + 4, b"".join(cells))

    @cache
    def lines_for(value: Value, width: int) -> int:
        """Not every program fits a row to its text on opening."""
        return min(_MOST_LINES, sum(layout.lines(line, width) for line in str(value).split("\n")))

    letters = [column_letters(column + 1).encode() for column in range(len(sheet.columns))]
    widths = "".join(
        f'<col min="{at}" max="{at}" width="{width}" customWidth="1"/>'
        for at, width in enumerate(sheet.columns.values(), 1)
    )
    table = f"A{_TOP}:{letters[-1].decode()}{_TOP + len(sheet.rows)}"
    head = (
        f'<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n<worksheet xmlns="{MAIN}">'
        '<sheetPr><pageSetUpPr fitToPage="1"/></sheetPr><sheetViews><sheetView showGridLines="0" workbookViewId="0">'
        f'<pane ySplit="{_TOP}" topLeftCell="A{_TOP + 1}" activePane="bottomLeft" state="frozen"/>'
        f"</sheetView></sheetViews><cols>{widths}</cols><sheetData>"
    )
    tail = (
        f'</sheetData><autoFilter ref="{table}"/><mergeCells count="1"><mergeCell ref="A2:F2"/></mergeCells>'
        '<pageMargins left="0.5" right="0.5" top="0.6" bottom="0.6" header="0.3" footer="0.3"/>'
        '<pageSetup paperSize="9" orientation="landscape" fitToHeight="0"/>'
        f'<ignoredErrors><ignoredError sqref="{table}" numberStoredAsText="1"/></ignoredErrors></worksheet>'
    )
    rows = [
        row(1, [sheet.name], "title", 2),
        row(2, [sheet.note], "note", 3),
        row(3, [_mark(sheet.name, sheet.version)], "mark", 1),
        row(_TOP, list(sheet.columns), "heading"),
        *(row(number, values) for number, values in enumerate(sheet.rows, _TOP + 1)),
    ]
    return head.encode() + b"".join(rows) + tail.encode()
