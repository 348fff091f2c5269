"""Adding sheets that hold one plain table to a copy of a workbook. Its other sheets stay byte for byte."""

from collections.abc import Callable, Mapping, Sequence
from functools import cache
from typing import NamedTuple, TypeAlias

from railrisk_xl.errors import FileError
from railrisk_xl.xlsx import markup
from railrisk_xl.xlsx.address import LAST_ROW, column_letters
from railrisk_xl.xlsx.package import Package
from railrisk_xl.xlsx.package_edit import MAIN, PackageEdit, refuse_strict

_LONGEST = 32_767
_MOST_LINES = 26
_TOP = 4

Value: TypeAlias = str | int | float | None


class TableSheet(NamedTuple):
    """The name as a title, a note, a line of small print, and a table. `columns` gives the widths."""

    name: str
    note: str
    mark: str
    columns: Mapping[str, int]
    rows: Sequence[Sequence[Value]]


class Look(NamedTuple):
    """Colours as "#RRGGBB", and how many lines a text takes in a column of some width."""

    ink: str
    grey: str
    line: str
    count_lines: Callable[[str, int], int]


def with_table_sheets(
    package: Package, sheets: Sequence[TableSheet], parts: Mapping[str, str], look: Look
) -> bytes:
    """A sheet whose name is in `parts` replaces that part, and any other is added. Raises FileError."""
    refuse_strict(package)
    edit = PackageEdit(package)
    with package.reading(package.main):
        styles = _styles(edit, look)
        for sheet in sheets:
            if len(sheet.rows) > LAST_ROW - _TOP:
                raise FileError(f"{package.name}: {sheet.name} would have more rows than a sheet can hold.")
            xml = _xml(sheet, styles, look.count_lines)
            if sheet.name in parts:
                edit.parts[parts[sheet.name]] = xml
            else:
                edit.add_sheet(sheet.name, xml)
    return edit.content()


def _styles(edit: PackageEdit, look: Look) -> dict[str, int]:
    def style(
        colour: str, size: int = 11, bold: bool = False, fill: int = 0, border: int = 0, number: int = 0
    ) -> int:
        face = f'<sz val="{size}"/><color rgb="FF{colour[1:]}"/><name val="Calibri"/>'
        font = edit.add_style("fonts", f"<font>{'<b/>' * bold}{face}</font>")
        # quotePrefix keeps "=1+1" as text even when its cell is edited.
        return edit.add_style(
            "cellXfs",
            f'<xf numFmtId="{number}" fontId="{font}" fillId="{fill}" borderId="{border}" xfId="0" '
            f'quotePrefix="{int(not number)}" applyNumberFormat="1" applyFont="1" applyFill="1" '
            'applyBorder="1" applyAlignment="1">'
            f'<alignment horizontal="left" vertical="center" wrapText="{int(size == 11)}"/></xf>',
        )

    solid = f'<patternFill patternType="solid"><fgColor rgb="FF{look.ink[1:]}"/></patternFill>'
    below = f'<bottom style="thin"><color rgb="FF{look.line[1:]}"/></bottom>'
    line = edit.add_style("borders", f"<border><left/><right/><top/>{below}<diagonal/></border>")
    return {
        "title": style(look.ink, 16, bold=True),
        "note": style(look.grey),
        "mark": style(look.grey, 9),
        "heading": style("#FFFFFF", bold=True, fill=edit.add_style("fills", f"<fill>{solid}</fill>")),
        "str": style("#000000", border=line),
        "int": style("#000000", border=line, number=1),
        "float": style("#000000", border=line, number=2),
    }


def _xml(sheet: TableSheet, styles: Mapping[str, int], count_lines: Callable[[str, int], int]) -> bytes:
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
        return min(_MOST_LINES, sum(count_lines(line, width) for line in str(value).split("\n")))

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
        row(3, [sheet.mark], "mark", 1),
        row(_TOP, list(sheet.columns), "heading"),
        *(row(number, values) for number, values in enumerate(sheet.rows, _TOP + 1)),
    ]
    return head.encode() + b"".join(rows) + tail.encode()
