"""The list of what is wrong in a calculated workbook."""

from collections.abc import Iterator
from dataclasses import dataclass

from railrisk_xl.hosts.embedded.schedule import Calculation
from railrisk_xl.xlsx.address import Area, place
from railrisk_xl.xlsx.book import Position
from railrisk_xl.xlsx.values import Fault, Scalar


@dataclass(frozen=True)
class Problem:
    """`cell` is the cell, or the range, that shows the error `code`; a result that is cut off has no code.

    `source` names the input to mend, where one is known. An `inherited` error only follows from another.
    """

    sheet: str
    cell: str
    code: str
    cause: str
    source: str = ""
    inherited: bool = False

    def __str__(self) -> str:
        where = place(self.sheet, self.cell)
        if self.source:
            return f"{self.source}: {self.cause} [{self.code} in {where}]"
        return f"{where}: {self.cause}" + (f" [{self.code}]" if self.code else "")


def find_problems(calculation: Calculation) -> list[Problem]:
    """First causes first, each kind in the order of calculation."""
    store = calculation.store
    groups: dict[tuple[bool, str, str, str, str], list[Position]] = {}

    def note(area: Area, row: int, column: int, fault: Fault) -> None:
        if fault.origin and not fault.origin.overlap(area):
            key = (True, area.sheet, fault.code, f"follows from the error in {fault.origin}.", "")
        else:
            key = (False, area.sheet, fault.code, fault.cause, fault.source)
        groups.setdefault(key, []).append((row, column))

    faulty = {title for title, columns in store.columns.items() if any(map(_has_fault, columns.values()))}
    for title, sheet in store.book.sheets.items():
        for column, cells in sheet.columns.items() if title in faulty else ():
            for row, value in cells.items():
                if isinstance(value, Fault) and store.peek(title, row, column) is value and value.origin:
                    note(value.origin, row, column, value)
    for formula, area in store.filled.items():
        if formula in calculation.cut_off:
            groups[False, area.sheet, "", calculation.cut_off[formula], ""] = list(area.positions())
        for row, column in area.positions() if area.sheet in faulty else ():
            if isinstance(value := store.peek(area.sheet, row, column), Fault):
                note(area, row, column, value)
    problems = [
        Problem(title, area.a1, code, cause, source, inherited)
        for (inherited, title, code, cause, source), positions in groups.items()
        for area in rectangles(title, positions)
    ]
    return sorted(problems, key=lambda problem: problem.inherited)


def _has_fault(cells: dict[int, Scalar]) -> bool:
    return Fault in set(map(type, cells.values()))


def rectangles(sheet: str, positions: list[Position]) -> Iterator[Area]:
    left = set(positions)
    for row, column in sorted(left):
        if (row, column) not in left:
            continue
        bottom, right = row, column
        while (row, right + 1) in left:
            right += 1
        while all((bottom + 1, across) in left for across in range(column, right + 1)):
            bottom += 1
        area = Area(sheet, row, column, bottom, right)
        left.difference_update(area.positions())
        yield area
