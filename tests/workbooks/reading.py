"""Editing and reading a template by its defined names, as a user would by its headings."""

import io
import zipfile
from functools import cache, lru_cache
from xml.etree import ElementTree

from openpyxl.utils import get_column_letter, range_boundaries

from railrisk_xl.hosts.embedded import recalculate
from railrisk_xl.workbooks import TEMPLATES
from railrisk_xl.xlsx import read_book, set_cells

MAIN = "{http://schemas.openxmlformats.org/spreadsheetml/2006/main}"
SMALL = {"hazards": 6, "groups": 3, "experts": 3, "measures": 9}


def parts(content):
    with zipfile.ZipFile(io.BytesIO(content)) as package:
        return {name: package.read(name) for name in package.namelist()}


class Names(dict):
    """A workbook's defined names. `Hazards__FF` stands for the cells under one heading of a named list.

    `Comparisons__E1__E4` spans several columns.
    """

    def __init__(self, content):
        with zipfile.ZipFile(io.BytesIO(content)) as package:
            root = ElementTree.fromstring(package.read("xl/workbook.xml"))
        super().__init__({name.get("name"): name.text for name in root.iter(f"{MAIN}definedName")})
        self._content = content

    def __missing__(self, name):
        table, *wanted = name.split("__")
        if not wanted:
            raise KeyError(name)
        sheet, left, top, _, bottom = locate(self[table])
        row = _book(self._content).sheets[sheet]
        headings = [str(row.stored(top, column)).replace(" ", "_") for column in range(left, left + 60)]
        first, last = (get_column_letter(left + headings.index(wanted[end])) for end in (0, -1))
        return f"'{sheet}'!${first}${top + 1}:${last}${bottom}"


@lru_cache(maxsize=4)
def _book(content):
    return read_book(content, "workbook")


def defined_names(content):
    return Names(content)


def locate(reference):
    """The sheet, and the left, top, right and bottom of a reference, counted from 1."""
    sheet, cells = reference.rsplit("!", 1)
    return sheet.strip("'"), *range_boundaries(cells.replace("$", ""))


@cache
def small_depot():
    return TEMPLATES["depot"].draft(hazards=20, groups=8, experts=6, measures=3)


@cache
def small_register():
    return TEMPLATES["register"].draft(**SMALL)


def edited(content, **ranges):
    """Type rows into named ranges from their first cell. `...` skips a cell or row; None clears a cell."""
    names, cells = defined_names(content), {}
    for name, rows in ranges.items():
        sheet, left, top, _, _ = locate(names[name])
        for down, row in enumerate(rows if isinstance(rows, list) else [rows]):
            for across, value in enumerate(row if isinstance(row, (list, tuple)) else [row]):
                if value is not ...:
                    cells[f"{sheet}!{get_column_letter(left + across)}{top + down}"] = value
    return set_cells(content, cells) if cells else content


def cleared(content, name, rows=()):
    """Rows for `edited` that empty a whole named range, and put `rows` at its top."""
    _, left, top, right, bottom = locate(defined_names(content)[name])
    rows = [*rows, *[[]] * (bottom - top + 1 - len(rows))]
    return [[*row, *[None] * (right - left + 1 - len(row))] for row in rows]


class Results:
    """A workbook after the edits and a recalculation. Blanks read as ""."""

    def __init__(self, content, **ranges):
        self.names = defined_names(content)
        self.run = recalculate(edited(content, **ranges))

    def cell(self, sheet, column, row):
        value = self.run.value(sheet, f"{get_column_letter(column)}{row}")
        return "" if value is None else value

    def rows(self, name, extra=0):
        sheet, left, top, right, bottom = locate(self.names[name])
        return [
            [self.cell(sheet, column, row) for column in range(left, right + 1)]
            for row in range(top, bottom + 1 + extra)
        ]

    def __getitem__(self, name):
        return self.rows(name)[0][0]

    def column(self, table, heading, extra=0):
        """A column of a headed table, with `extra` rows from below it."""
        header, *rows = self.rows(table, extra)
        return [row[header.index(heading)] for row in rows]

    def problems_beside(self, name, extra=0):
        """The Problem column of the sheet, for the rows of a named range."""
        sheet, _, top, _, bottom = locate(self.names[name])
        column = next(c for c in range(1, 40) if self.cell(sheet, c, top - 1) == "Problem")
        return [self.cell(sheet, column, row) for row in range(top, bottom + 1 + extra)]
