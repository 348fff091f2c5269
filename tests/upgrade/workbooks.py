"""Editing an old workbook as its owner would, and upgrading it."""

import zipfile
from dataclasses import dataclass
from functools import cached_property

import openpyxl

from tests.frozen.samples import Sample
from tests.frozen.test_frozen import railrisk


@dataclass
class Result:
    path: object
    said: str

    @cached_property
    def formulas(self):
        return openpyxl.load_workbook(self.path)

    @cached_property
    def values(self):
        return openpyxl.load_workbook(self.path, data_only=True)

    def under(self, heading):
        """The lines of one part of the account."""
        rest = self.said.partition(heading)[2].splitlines()[1:]
        end = next((at for at, line in enumerate(rest) if not line.startswith(" ")), 0)
        return [line.strip() for line in rest[:end]]


def upgraded(old, folder, *options, status=0):
    new = folder / f"{old.stem}-new.xlsx"
    return Result(new, railrisk("upgrade", old, "-o", new, *options, status=status))


def edited(folder, edit, sample="fmeca-2"):
    """`fmeca` has its list in FMECA!A5:L17, with six modes, and results from column I on."""
    book = openpyxl.load_workbook(Sample(sample).path if isinstance(sample, str) else sample)
    edit(book)
    book.save(folder / "old.xlsx")
    return folder / "old.xlsx"


def patched(path, *changes):
    """Each change is a part, some of its text, and what replaces that. A part with no text is added."""
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    for part, before, after in changes:
        assert before is None or before.encode() in parts[part], before
        parts[part] = (
            after.encode() if before is None else parts[part].replace(before.encode(), after.encode(), 1)
        )
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return path


def cell_under(book, name, heading, row=1):
    """The cell of a list in the `row`th row below a heading, which may stand beside the name's own columns."""
    ((title, address),) = book.defined_names[name].destinations
    top = openpyxl.utils.range_boundaries(address)[1]
    (column,) = [cell.column for cell in book[title][top] if cell.value == heading]
    return book[title].cell(top + row, column)
