"""A hazard's class, straight from the company's own risk matrix."""

import re
from collections.abc import Sequence
from functools import cache, partial

import numpy as np

from railrisk_xl.cells.columns import Column, side_by_side
from railrisk_xl.cells.frequency import rates
from railrisk_xl.cells.frequency_bands import FrequencyBands, read_frequency_bands
from railrisk_xl.cells.grid import Grid
from railrisk_xl.cells.notation import readings
from railrisk_xl.cells.risk_matrix import MatrixCells, position_of, read_matrix_cells
from railrisk_xl.cells.table import Table
from railrisk_xl.cells.values import Cell, describe, is_blank, key_of, listing
from railrisk_xl.errors import InputError
from railrisk_xl.functions.catalogue import Argument, Example, Rows, listed, worksheet_function
from railrisk_xl.functions.decisions import CATEGORY

_FREQUENCY_FIRST = re.compile(r"frequen|likelihood|probabilit|occurrence")
_SEVERITY_FIRST = re.compile(r"severit|consequence|impact")
_MATRIX = [["Frequency", "Minor", "Major"], ["Often", "Medium", "High"], ["Seldom", "Low", "Medium"]]


@worksheet_function(
    CATEGORY,
    Argument("frequency", "One of the matrix's frequencies or, with bands, a number."),
    Argument("severity", "One of the matrix's severities."),
    Argument("matrix", "The risk classes with their headings, either way round.", table=True),
    listed("bands", "Table of Name, From: the lowest frequency of each of the matrix's words."),
    example=Example(("Seldom", "Major", _MATRIX), "Medium"),
    row_wise=True,
)
def RR_CLASS(frequency: Grid, severity: Grid, matrix: Grid, bands: Grid) -> Rows:
    """The class in the risk matrix's own cell, with no fuzzy blending.

    The matrix may be of any size and in any words. Where a word stands on both of its sides, as 1 to 5 may, type
    Frequency or Severity in its corner for what runs down the side.

    A number on the boundary of two bands takes the higher. Bare numbers and bare bands share one unit. Bands may
    have units instead, such as `1 in 20 years`; a frequency then needs one too, unless all the bands are for an hour.
    """
    ways = _ways(read_matrix_cells(matrix), bands)
    rows = side_by_side([_cells(frequency, "a frequency"), _cells(severity, "a severity")])
    # A log repeats its words, so each pair is read once. TRUE equals 1, so the kinds are in the key.
    find = cache(partial(_class, ways))
    classes = np.full(len(rows.blank), None, dtype=object)
    for row in np.flatnonzero(rows.good).tolist():
        cells = [grid.cells[row % grid.height] for grid in (frequency, severity)]
        if isinstance(found := find(*cells, *map(type, cells)), InputError):
            grid = frequency if found.argument == frequency.name else severity
            rows.errors[row] = found.at(grid.name, row % grid.height, 0)
        else:
            classes[row] = found
    return rows.rows(classes)


def _cells(grid: Grid, noun: str) -> Column:
    """A column of words, of which only the blanks are known yet."""
    if grid.width > 1:
        raise InputError(f"expected one column, found {grid.width} columns.", grid.name)
    blank = np.array(list(map(is_blank, grid.cells)))
    return Column(grid.name, noun, np.zeros((grid.height, 4)), blank, {})


def _ways(typed: MatrixCells, bands: Grid) -> list[tuple[MatrixCells, FrequencyBands | None]]:
    """The matrix with its frequencies down the side: as it is typed or turned, or both where nothing says which."""
    ways = [typed, typed.turned()]
    if not bands.omitted:
        table = Table(bands)
        names = set(map(key_of, bands.column(table.column("Name"))[table.header + 1 :])) - {""}
        misfits = [len(names.symmetric_difference(map(key_of, way.down))) for way in ways]
        ways = [way for way, count in zip(ways, misfits, strict=True) if count == min(misfits)]
    if ways[1:] and set(map(key_of, typed.down)).intersection(map(key_of, typed.across)):
        if _FREQUENCY_FIRST.match(typed.corner):
            del ways[1]
        elif _SEVERITY_FIRST.match(typed.corner):
            del ways[0]
    return [(way, None if bands.omitted else read_frequency_bands(bands, way.down)) for way in ways]


def _class(
    ways: Sequence[tuple[MatrixCells, FrequencyBands | None]], frequency: Cell, severity: Cell, *_kinds: type
) -> str | float | InputError:
    found, errors = [], []
    for way, bands in ways:
        across = None
        try:
            across = position_of(severity, way.across, "a severity")
            found.append(way.classes[_frequency(frequency, way.down, bands)][across])
        except InputError as error:
            # The likelier way round is the one in which the other word is right.
            fits = across is not None or key_of(frequency) in map(key_of, way.down)
            errors.append((not fits, error.at("severity" if across is None else "frequency")))
    if len(set(map(key_of, found))) > 1:
        return InputError(
            f"{describe(frequency)} and {describe(severity)} are on both sides of the matrix, and give "
            f"{describe(found[0])} or {describe(found[1])}. Type Frequency or Severity in its corner, for what "
            "runs down the side.",
            "frequency",
        )
    return found[0] if found else min(errors, key=lambda pair: pair[0])[1]


def _frequency(cell: Cell, words: Sequence[str], bands: FrequencyBands | None) -> int:
    """Of a word, or of a number's band. Where the words are numbers, only one with a unit has a band."""
    try:
        return position_of(cell, words, "a frequency")
    except InputError:
        key, numbered = key_of(cell), any(readings(key_of(word)) for word in words)
        if not (rates(key) or (readings(key) and not numbered)):
            raise
    if bands is None:
        raise InputError(f"expected one of {listing(words)}; found {describe(cell)}. A number needs bands.")
    return bands.word_of(cell)
