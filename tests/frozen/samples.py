"""The workbooks that releases saved, and what those releases gave for them. README.md describes each."""

import datetime as dt
import json
from contextlib import closing
from pathlib import Path
from typing import NamedTuple

import openpyxl

FOLDER = Path(__file__).parent / "samples"
PUBLIC_KEY = FOLDER / "checker.pub"
EXPECTED = json.loads((FOLDER.parent / "expected.json").read_text(encoding="utf-8"))


class Sample(NamedTuple):
    name: str  # such as "register-own-2"

    @property
    def path(self):
        return FOLDER / f"{self.name}.xlsx"

    @property
    def template(self):
        return self.name.split("-")[0]

    @property
    def format(self):
        return int(self.name.split("-")[-1])

    @property
    def returns(self):
        """The folder with a questionnaire that is answered, but not yet collected."""
        return FOLDER / f"{self.name}.returns"

    @property
    def values(self):
        """What `named_values` gave for each documented name."""
        return EXPECTED["values"][self.name]

    def __str__(self):
        return self.name


SAMPLES = [Sample(name) for name in EXPECTED["values"]]
SURVEYED = [Sample(name) for name in EXPECTED["collected"]]
SEALED = [Sample(name) for name in EXPECTED["seals"]]
REVISED = [(Sample(f"{name}-2"), Sample(f"{name}-revised-2")) for name in ("register", "faulttree")]


def named_values(path, names):
    """The stored value of each name: a cell's value, or a range's filled rows without their trailing blanks."""
    with closing(openpyxl.load_workbook(path, read_only=True, data_only=True)) as book:
        sheets, found = {}, {}
        for name in names:
            ((title, address),) = book.defined_names[name].destinations
            left, top, right, bottom = openpyxl.utils.range_boundaries(address)
            if title not in sheets:
                sheets[title] = list(book[title].values)
            rows = [_trimmed(row[left - 1 : right]) for row in sheets[title][top - 1 : bottom]]
            rows = [row for row in rows if row]
            found[name] = rows if ":" in address else rows[0][0] if rows else None
    return found


def _trimmed(row):
    cells = [str(cell) if isinstance(cell, dt.date | dt.time | dt.timedelta) else cell for cell in row]
    cells = [None if cell == "" else cell for cell in cells]
    while cells and cells[-1] is None:
        cells.pop()
    return cells
