"""The company's risk matrix: its words, their bands, and which of its classes are worse or intolerable.

Nothing is taken from the order of a list, or from what a word means in English.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import combinations, pairwise
from typing import NamedTuple

from railrisk_xl.cells.frequency import rates
from railrisk_xl.cells.frequency_bands import WITH_UNIT, FrequencyBands, read_frequency, read_frequency_bands
from railrisk_xl.cells.quantity import NUMBER, Quantity
from railrisk_xl.cells.risk_matrix import position_of, read_matrix_cells
from railrisk_xl.cells.values import Cell, describe, key_of, read_switch, text_of
from railrisk_xl.engine.ranking import NOISE
from railrisk_xl.errors import InputError
from railrisk_xl.functions.studies.fmeca import occurrences_first
from railrisk_xl.functions.studies.lists import TypedList
from railrisk_xl.functions.studies.series import SHADE_COUNT
from railrisk_xl.functions.studies.study import Study

_BAND_HEADINGS = ("Name", "From", "Meaning")
_HARM = Quantity("equivalent fatalities", low=0)
_SHADES = {1: (1,), 2: (1, 2), 3: (1, 2, 4)}  # by the number of classes that are not intolerable


class RiskClass(NamedTuple):
    """Classes compare by their level: the higher is the worse."""

    level: float
    name: str
    intolerable: bool


class Rating(NamedTuple):
    """A cell of the matrix, by the positions of its words."""

    frequency: int
    severity: int


@dataclass(frozen=True)
class Side:
    """The frequencies or the severities. `lines` has the levels of the classes in each one's row or column."""

    words: Sequence[str]
    lines: Sequence[Sequence[float]]

    def worse(self, one: int, other: int) -> bool:
        """Whether the one never gives a better class than the other, and somewhere a worse."""
        pairs = list(zip(self.lines[one], self.lines[other], strict=True))
        return all(a >= b for a, b in pairs) and any(a > b for a, b in pairs)

    @cached_property
    def weights(self) -> list[tuple[float, str]]:
        """Keys that sort the words, the worse last, whatever their order on the sheet."""
        return [(sum(line), key_of(word)) for line, word in zip(self.lines, self.words, strict=True)]


@dataclass
class Matrix:
    """`classes` run from the best to the worst. `harms` has where each severity starts, from the mildest up.

    There are no `bands` where none is typed, or where `unbanded` says why those that are typed cannot be used.
    """

    frequencies: Side
    severities: Side
    cells: Sequence[Sequence[RiskClass]]
    classes: Sequence[RiskClass]
    bands: FrequencyBands | None = None
    unbanded: str = ""
    harms: Sequence[tuple[float, int]] = ()

    def class_of(self, rating: Rating) -> RiskClass:
        return self.cells[rating.frequency][rating.severity]

    def gravity(self, rating: Rating) -> tuple[object, ...]:
        """A key that sorts ratings by class, and within a class by severity and then frequency."""
        sides = self.severities.weights[rating.severity], self.frequencies.weights[rating.frequency]
        return self.class_of(rating), *sides

    def worse(self, one: Rating, other: Rating) -> bool:
        """In a worse class; or in the same, with one word worse and the other no better."""
        if self.class_of(one) != self.class_of(other):
            return self.class_of(one) > self.class_of(other)
        sides = list(zip((self.frequencies, self.severities), one, other, strict=True))
        return any(side.worse(a, b) for side, a, b in sides) and not any(
            side.worse(b, a) for side, a, b in sides
        )

    def words(self, rating: Rating) -> str:
        return f"{self.frequencies.words[rating.frequency]}, {self.severities.words[rating.severity]}"

    def is_frequency(self, cell: Cell) -> bool:
        return key_of(cell) in map(key_of, self.frequencies.words)

    def frequency(self, cell: Cell) -> int:
        """A word, or a number with its unit."""
        if (self.bands or self.unbanded) and not self.is_frequency(cell) and rates(key_of(cell)):
            if self.bands:
                return self.bands.word_of(cell)
            raise InputError(f"{describe(cell)} needs the bands, and {self.unbanded}")
        try:
            return position_of(cell, self.frequencies.words, "a frequency")
        except InputError as error:
            if not any(map(str.isdigit, text_of(cell))):
                raise
            advice = "A number needs bands on Bands, and its unit, as in 1 in 20 years."
            raise InputError(f"{error.problem} {advice}") from None

    def severity(self, cell: Cell) -> int:
        return position_of(cell, self.severities.words, "a severity")

    def severity_of(self, harm: float) -> int | None:
        """The worst severity whose band these equivalent fatalities reach."""
        return next((word for start, word in reversed(self.harms) if harm * (1 + NOISE) >= start), None)

    def shades(self) -> list[tuple[str, int]]:
        """The darkest shade is for the intolerable classes alone."""
        milder = [one.name for one in self.classes if not one.intolerable]
        spread = [1 + rank * (SHADE_COUNT - 1) // len(milder) for rank in range(len(milder))]
        shades = dict(zip(milder, _SHADES.get(len(milder), spread), strict=True))
        return [(one.name, shades.get(one.name, SHADE_COUNT)) for one in self.classes]


def read_matrix(study: Study) -> Matrix | None:
    """From the arguments `matrix`, `classes` and the two of bands. None while one of them has a problem."""
    typed = study.list("matrix", "Risk matrix", ("Frequency",), across=True, fills=True)
    listed = study.list("classes", "Risk classes", ("Class", "Level", "Intolerable"), fills=True)
    frequencies = study.list("frequency_bands", "Frequency bands", _BAND_HEADINGS, fills=True)
    severities = study.list("severity_bands", "Severity bands", _BAND_HEADINGS, fills=True)
    classes = _classes(listed)
    if not typed.sound or not listed.sound:
        return None
    with typed.blaming(grid := occurrences_first(typed)):
        _, down, across, named = read_matrix_cells(grid)
    if not typed.sound:
        return None
    for row in typed.rows:
        for column in (column for column in typed.others if typed.headings[column]):
            if key_of(cell := typed.cell(row, column)) not in classes:
                typed.flag(row, f"{describe(cell)} is not in the list of classes. Add it there.", column)
    if not typed.sound:
        return None
    cells = [[classes[key_of(name)] for name in line] for line in named]
    levels = [[one.level for one in line] for line in cells]
    sides = Side(down, levels), Side(across, list(zip(*levels, strict=True)))
    matrix = Matrix(*sides, cells, sorted(classes.values()))
    _add_bands(matrix, frequencies, severities)
    return matrix if frequencies.sound and severities.sound else None


def _classes(typed: TypedList) -> dict[str, RiskClass]:
    """By the key of each one's name."""
    rows = typed.index("Class", "a class")
    levels, intolerable = typed.read_all("Level", NUMBER.number), typed.read_all("Intolerable", read_switch)
    seen: dict[float, int] = {}
    for row, level in levels.items():
        typed.once(seen, level, row, f"the level {level:g}", "Level")
    if not typed.sound:
        return {}
    found = {row: RiskClass(levels[row], typed.text(row, "Class"), intolerable[row]) for row in rows.values()}
    for lower, upper in pairwise(sorted(found, key=found.__getitem__)):
        if found[lower].intolerable and not found[upper].intolerable:
            words = f"its level is above that of {found[lower].name}, which is intolerable, but it is not."
            typed.flag(upper, f"{words} Give the worse class the higher level.")
    return {key: found[row] for key, row in rows.items()}


def _add_bands(matrix: Matrix, frequencies: TypedList, severities: TypedList) -> None:
    """Bands that leave a frequency out are a problem only for a hazard that needs them."""
    starts = frequencies.read_all("From", _with_unit, frequencies.filled("From") if frequencies.rows else ())
    if _ordered(frequencies, matrix.frequencies, "a frequency", starts) and frequencies.sound:
        try:
            matrix.bands = read_frequency_bands(frequencies.grid("Name", "From"), matrix.frequencies.words)
        except InputError:
            banded = {key_of(frequencies.cell(row, "Name")) for row in starts}
            missing = next(word for word in matrix.frequencies.words if key_of(word) not in banded)
            matrix.unbanded = f"{missing} has no band. On Bands, type the frequency that it starts from."
    harms = severities.read_all("From", _HARM.number, severities.filled("From") if severities.rows else ())
    matrix.harms = _ordered(severities, matrix.severities, "a severity", harms)


def _with_unit(cell: Cell) -> float:
    if (found := read_frequency(cell)).bare:
        raise InputError(f"expected a frequency {WITH_UNIT}; found {describe(cell)}.")
    return found.value


def _ordered(typed: TypedList, side: Side, noun: str, starts: dict[int, float]) -> list[tuple[float, int]]:
    """The start and the word of each band, from the lowest up. They must run as the matrix's classes do."""
    typed.index("Name", noun)
    words = typed.read_all("Name", partial(position_of, words=side.words, noun=noun))
    rows = sorted((row for row in starts if row in words), key=starts.__getitem__)
    for lower, upper in combinations(rows, 2):
        other = side.words[words[lower]]
        if starts[upper] <= starts[lower] * (1 + NOISE):
            typed.flag(upper, f"expected a start of its own, found that of {other}.", "From")
        elif side.worse(words[lower], words[upper]):
            typed.flag(upper, f"it starts above {other}, but the matrix gives it better classes.", "From")
    return [(starts[row], words[row]) for row in rows]
