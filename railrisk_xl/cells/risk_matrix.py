"""A risk matrix: occurrence down the side, severity across the top, and a risk class in each cell."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import NamedTuple

from railrisk_xl.cells.grid import Grid, by_content, paper_table
from railrisk_xl.cells.notation import readings
from railrisk_xl.cells.table import Table
from railrisk_xl.cells.values import Cell, as_typed, key_of, listing, read_name, text_of, unknown
from railrisk_xl.errors import InputError


def _ranked(*steps: str) -> dict[str, int]:
    return {word: rank for rank, step in enumerate(steps) for word in step.split("/")}


# Words whose order is known, from the least to the worst. They tell which way a matrix runs.
_SIZES = _ranked("very low", "low", "medium/moderate", "high", "very high")
_OCCURRENCES = _ranked(
    "very unlikely/highly improbable/incredible", "improbable/unlikely", "remote/rare", "occasional/possible",
    "probable/likely", "frequent/almost certain",
)  # fmt: skip
_SEVERITIES = _ranked("insignificant/negligible", "marginal/minor", "critical/major", "catastrophic")
_CLASSES = _ranked("negligible/acceptable", "tolerable", "undesirable", "intolerable/unacceptable")
_NUMBERED = re.compile(r"(?:[a-z]|level )?([0-9]+)\b")


@dataclass(frozen=True)
class Axis:
    """The labels of one side, and the level that each has. `rising`: a higher level is worse."""

    noun: str
    labels: list[str]
    levels: list[float]
    rising: bool

    def worst(self, positions: Iterable[int]) -> int:
        return (max if self.rising else min)(positions, key=self.levels.__getitem__)

    def named(self, name: str) -> int | None:
        """The position of the label that is this word, with or without its number."""
        words = list(map(_word, self.labels))
        return words.index(key_of(name)) if name and key_of(name) in words else None

    def position(self, cell: Cell) -> int:
        """From a label, or a level's number."""
        key = key_of(read_name(cell, self.noun))
        for position, (label, level) in enumerate(zip(self.labels, self.levels, strict=True)):
            if key == key_of(label) or readings(key) == {(level,)}:
                return position
        levels = listing(map(text_of, sorted(self.levels)), most=10)
        raise unknown(cell, f"{self.noun} of the matrix", self.labels, otherwise=f"a level ({levels}), or ")


@dataclass(frozen=True)
class RiskMatrix:
    occurrence: Axis
    severity: Axis
    classes: list[list[str | float]]


class MatrixCells(NamedTuple):
    """A matrix as it is typed. `corner` is the key of the cell where its two runs of labels meet."""

    corner: str
    down: list[str]
    across: list[str]
    classes: list[list[str | float]]

    def turned(self) -> "MatrixCells":
        lines = [list(line) for line in zip(*self.classes, strict=True)]
        return MatrixCells(self.corner, self.across, self.down, lines)


def position_of(cell: Cell, words: Sequence[str], noun: str) -> int:
    """Of one of a side's own words. A number never stands for a place, which a new term would shift."""
    keys = list(map(key_of, words))
    if (key := key_of(read_name(cell, noun))) not in keys:
        raise unknown(cell, f"{noun} of the matrix", words)
    return keys.index(key)


def read_matrix_cells(grid: Grid) -> MatrixCells:
    """Each label must stand once on its side, and each cell must hold a class."""
    table = Table(grid)
    used = [column for column in range(table.grid.width) if table.labels[column] or table.rows([column])]
    side, *columns = used
    rows = list(table.index(table.rows(used), side).values())
    if not rows or not columns:
        raise InputError(
            "expected occurrences down the side and severities across the top, found less.", grid.name
        )
    across = [table.grid.read(table.header, column, read_name) for column in columns]
    columns = [table.column(label) for label in across]
    down = [text_of(table.cell(row, side)) for row in rows]
    for row in rows:
        for column in columns:
            table.read(row, column, lambda cell: read_name(cell, "a risk class"))
    classes = [[as_typed(table.cell(row, column)) for column in columns] for row in rows]
    return MatrixCells(table.keys[side], down, across, classes)


@by_content
def read_risk_matrix(grid: Grid) -> RiskMatrix:
    corner, down, across, classes = typed = read_matrix_cells(paper_table(grid, "brake", "risk_matrix"))
    turned = typed.turned().classes
    severity_down = corner.startswith(("severity", "consequence")) and re.search(r"[\\/]", corner)
    if severity_down or (_trend(down, _SEVERITIES) and _trend(across, _OCCURRENCES)):
        down, across, classes, turned = across, down, turned, classes
    return RiskMatrix(
        _axis("an occurrence", down, _OCCURRENCES, turned, usual=-1),
        _axis("a severity", across, _SEVERITIES, classes, usual=1),
        classes,
    )


def check_order(matrix: RiskMatrix, rates: Mapping[str, float]) -> None:
    """Refuse a matrix whose rows or columns were shuffled, since levels without numbers count by position.

    `rates` has the lowest rate of each occurrence, by its name. Where the labels say nothing, the classes do.
    """
    by_rate = {key_of(name): rate for name, rate in rates.items()}
    down = matrix.occurrence, by_rate, list(zip(*matrix.classes, strict=True))
    for axis, ranks, lines in (down, (matrix.severity, _SEVERITIES, matrix.classes)):
        if all(_NUMBERED.match(key_of(label)) for label in axis.labels):
            continue
        order = sorted(range(len(axis.levels)), key=axis.levels.__getitem__)
        labels = [axis.labels[at] for at in order]
        rising = _rises(labels, ranks)
        if rising is None:
            rising = all(_graded([line[at] for at in order]) for line in lines)
        if not rising:
            raise InputError(
                f"expected the levels in order, from the least to the worst; found {listing(labels)}. "
                "Put them back in order, or start each label with its level's number."
            )


def _rises(names: Sequence[str | float], ranks: Mapping[str, float]) -> bool | None:
    """Whether the names' ranks never fall, or None if one has no rank."""
    found = [ranks[word] for word in map(_word, names) if word in ranks]
    return found == sorted(found) if len(found) == len(names) else None


def _graded(classes: Sequence[str | float]) -> bool:
    """Whether a line of classes never falls. Classes of unknown order must at least not come back."""
    for ranks in (_CLASSES, _SIZES):
        if (rising := _rises(classes, ranks)) is not None:
            return rising
    return len(list(groupby(map(key_of, classes)))) == len(set(map(key_of, classes)))


def _axis(
    noun: str, labels: list[str], words: dict[str, int], lines: list[list[str | float]], usual: int
) -> Axis:
    """Levels are the labels' own numbers; else 1, 2, ... from the least. Labels or classes say which end that is."""
    way = _trend(labels, words) or _trend(labels, _SIZES)
    way = way or sum(_trend(line, _CLASSES) or _trend(line, _SIZES) for line in lines)
    numbers = [float(found[1]) for label in labels if (found := _NUMBERED.match(key_of(label)))]
    if numbers and sorted(numbers) == [min(numbers) + step for step in range(len(labels))]:
        return Axis(noun, labels, numbers, way * (numbers[-1] - numbers[0]) >= 0)
    levels = [float(level) for level in range(1, len(labels) + 1)]
    return Axis(noun, labels, levels if (way or usual) > 0 else levels[::-1], True)


def _word(label: str | float) -> str:
    key = key_of(label)
    return key[found.end() :].strip(" -.:") if (found := _NUMBERED.match(key)) else key


def _trend(names: Sequence[str | float], words: dict[str, int]) -> float:
    """Above 0 if the names rise from first to last, and below 0 if they fall; 0 if that is not known."""
    if all(isinstance(name, float) for name in names):
        return float(names[-1]) - float(names[0])
    known = [words[word] for word in map(_word, names) if word in words]
    return known[-1] - known[0] if known else 0
