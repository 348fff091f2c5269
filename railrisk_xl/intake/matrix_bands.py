"""What the user's sheets say that the matrix's words mean, and where their bands start."""

import contextlib
import re
from collections.abc import Iterator, Sequence

from railrisk_xl.cells.frequency_bands import Frequency, read_frequency
from railrisk_xl.cells.values import Cell, key_of
from railrisk_xl.errors import InputError
from railrisk_xl.intake.amounts import corners
from railrisk_xl.intake.matrix_search import FoundMatrix, place_of, texts_of, word_and_meaning
from railrisk_xl.intake.page import Page
from railrisk_xl.intake.units import HARM, hourly, plain

_FROM = re.compile(
    r"(from|lower|min(imum)?|at least|ab|von|untergrenze|a partir de|borne inferieure)\b|[>\u2265]"
)
_ABOVE = re.compile(r"(?:>=?|\u2265|more than|over|at least|from|ab|mehr als|plus de) ?(.+)")
_BELOW = re.compile(r"(?:<|\u2264|less than|under|below|weniger als|unter|moins de).*")
_RANGE = re.compile(r" (?:to|bis|a|-|\u2013|\.\.\.?) ")
_UNIT = re.compile(r"(?:/|\b(?:per|pro|par|je|an?) )[^()\[\]]+")
_LONGEST = 1000


def frequency_starts(lines: Sequence[tuple[str, list[str]]]) -> list[Cell]:
    """Only where every word has a lower limit of its own. A lone value may be a typical one, and is not taken."""
    for title, texts in lines:
        with contextlib.suppress(InputError):
            starts = [_start(plain(text), plain(title)) for text in texts]
            if len({_frequency(start).value for start in starts}) == len(starts):
                return list(starts)
    return []


def severity_starts(lines: Sequence[tuple[str, list[str]]]) -> list[Cell]:
    """Only under a heading that says that they are lower limits in fatalities: they may be money."""
    for title, texts in lines:
        unit = _FROM.sub("", plain(title)).strip(" (),")
        numbers = [found[0] for text in texts if (found := corners(text))]
        if _FROM.search(plain(title)) and HARM.factor(unit) and len(set(numbers)) == len(texts):
            return list(numbers)
    return []


def explanations(pages: Sequence[Page], matrix: FoundMatrix, side: int) -> list[tuple[str, list[str]]]:
    """Each column or row that says something else about every word of a side, with its heading."""
    labels, others = matrix.sides[side], matrix.sides[1 - side]
    found = [("", own)] if any(own := [word_and_meaning(label)[1] for label in labels]) else []
    for page in pages:
        texts = texts_of(page)
        for grid in (texts, {(at, row): text for (row, at), text in texts.items()}):
            for column, rows in _lists(grid, labels):
                # Where both sides have the same codes, a list could be about either.
                if all(place_of(key_of(grid[row, column]), others) is not None for row in rows):
                    continue
                if place_of(key_of(grid.get((min(rows) - 1, column))), others) is not None:
                    continue  # a column of classes that are spelt like the words
                for at in (c for step in (1, -1) for c in _beside(grid, rows, column, step)):
                    title, line = grid.get((min(rows) - 1, at), ""), [grid.get((r, at), "") for r in rows]
                    classes = set(line) <= {cell for cells in (*matrix.cells, others) for cell in cells}
                    named = place_of(key_of(title), others) is not None
                    if (
                        not (classes or named)
                        and len(set(line)) > 1
                        and line not in (one for _, one in found)
                    ):
                        found.append((title, line))
    return found


def meanings(lines: Sequence[tuple[str, list[str]]], count: int, banded: bool) -> list[Cell]:
    """All that is said of each word, but for a column of starts that was taken."""
    lines = [(title, texts) for title, texts in lines if not (banded and _FROM.match(plain(title)))]

    def said(at: int) -> Iterator[str]:
        for title, texts in (line for line in lines if line[1][at]):
            yield f"{title}: {texts[at]}" if title and (len(lines) > 1 or corners(texts[at])) else texts[at]

    return [" ".join("; ".join(said(at)).split())[:_LONGEST] or None for at in range(count)]


def _lists(grid: dict[tuple[int, int], str], labels: tuple[str, ...]) -> Iterator[tuple[int, list[int]]]:
    """Each column that has all the words, one under another, with the row of each."""
    places = {place: at for place, text in grid.items() if (at := place_of(key_of(text), labels)) is not None}
    for top, column in sorted(places):
        rows = {places.get((row, column)): row for row in range(top, top + len(labels))}
        if rows.keys() == set(range(len(labels))):
            yield column, [rows[at] for at in range(len(labels))]


def _beside(grid: dict[tuple[int, int], str], rows: list[int], column: int, step: int) -> Iterator[int]:
    while sum((row, column + step) in grid for row in rows) * 2 > len(rows):
        yield (column := column + step)


def _start(text: str, title: str) -> str:
    if _BELOW.fullmatch(text) and not _RANGE.search(text):
        return "0"
    above, ends = _ABOVE.fullmatch(text), _RANGE.split(text.replace(" a year", " per year"))
    if not (above or len(ends) == 2 or _FROM.match(title)):
        raise InputError("expected a lower limit.")
    ends = [
        re.sub(r"^[<>=\u2264\u2265 ]+", "", end)
        for end in (ends if len(ends) == 2 else [above[1] if above else text])
    ]
    units = [found[0].strip() for source in (ends[-1], title) if (found := _UNIT.search(source))]
    unit = next((unit for unit in units if hourly(unit)), "")
    ends = [f"{end} {unit}" if read_frequency(end).bare else end for end in ends]
    return min(ends, key=lambda end: _frequency(end).value)


def _frequency(text: str) -> Frequency:
    if (found := read_frequency(text)).bare:
        raise InputError("expected a unit.")
    return found
