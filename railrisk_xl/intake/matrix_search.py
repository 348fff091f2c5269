"""Finding a company's risk matrix on its sheet, either way round, by the words in which its log is rated."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import groupby, product
from operator import itemgetter
from typing import NamedTuple

from railrisk_xl.cells.values import key_of, listing, tidy
from railrisk_xl.intake.locating import roles_of
from railrisk_xl.intake.page import Page, as_name, as_text
from railrisk_xl.intake.questions import Choice, Question, Settings, Unsettled, WrongSetting
from railrisk_xl.intake.roles import LOG, heading
from railrisk_xl.xlsx import cell_name

SIDES = ("Frequency", "Severity")
_MOST_CELLS = 3000  # a sheet with more is a list, and holds no matrix
_MOST_WORDS = 30
_CODED = re.compile(r"([a-z]{0,2}\d{1,2}|[a-z]|[ivx]+)(?: ?[-\u2013:.)=] ?| )(\D.*)")
_CODE_LAST = re.compile(r"(.+) \((\w{1,3})\)")
_SCORE = re.compile(r"^\d+\W+(?=[^\W\d])|(?<=[^\W\d])\W+\d+\)?$")
_EXPLAINED = re.compile(r"(.+?)\s*(?:\n\s*\(?(.+?)\)?|\((.{4,})\))", re.DOTALL)
Texts = dict[tuple[int, int], str]


class Rated(NamedTuple):
    """The keys of a hazard's words in the log, and of the class that the log gives them. Each may be empty."""

    frequency: str
    severity: str
    risk: str


@dataclass(frozen=True)
class FoundMatrix:
    """`sides` has the frequencies and the severities as the sheet has them. `cells` has a row for each frequency.

    `titled` is above 0 where the sheet's own titles say that it runs this way, and below 0 where they deny it.
    """

    page: Page
    corner: str
    turned: bool
    sides: tuple[tuple[str, ...], tuple[str, ...]]
    cells: tuple[tuple[str, ...], ...]
    titled: int = 0

    @property
    def name(self) -> str:
        """As `--matrix` gives it."""
        return f"{self.page.name or self.page.file}!{self.corner} {'across' if self.turned else 'down'}"

    @property
    def way(self) -> str:
        return "across the top" if self.turned else "down the side"

    def class_of(self, frequency: str, severity: str) -> str:
        down, across = (place_of(*pair) for pair in zip((frequency, severity), self.sides, strict=True))
        return "" if down is None or across is None else self.cells[down][across]


def word_and_meaning(label: str) -> tuple[str, str]:
    """A label may explain its word in brackets, or on a second line."""
    found = _EXPLAINED.fullmatch(label)
    if not found or len(found[1]) <= 2:
        return tidy(label), ""
    return tidy(found[1]), tidy(found[2] or found[3])


@lru_cache(maxsize=4096)
def spellings(label: str) -> tuple[str, ...]:
    """The keys by which a log may mean a label: "B - Probable" is also B, and Probable."""
    word = key_of(word_and_meaning(label)[0])
    parts = _CODED.fullmatch(word) or _CODE_LAST.fullmatch(word)
    return key_of(label), word, *(parts.groups() if parts else ())


@lru_cache(maxsize=4096)
def place_of(key: str, labels: tuple[str, ...]) -> int | None:
    """The one label that a word of the log means."""
    found = [at for at, label in enumerate(labels) if key in spellings(label)[:2]]
    found = found or [at for at, label in enumerate(labels) if key in spellings(label)]
    return found[0] if len(found) == 1 else None


def is_class(key: str, name: str) -> bool:
    """Whether the log's own word means this class."""
    return key in spellings(name) or key_of(_SCORE.sub("", key)).rstrip(".") == key_of(name)


def _without_scores(cells: tuple[tuple[str, ...], ...]) -> tuple[tuple[str, ...], ...]:
    """Where cells such as "High (12)" and "High (16)" share a word, the word is the class."""
    words = tuple(tuple(_SCORE.sub("", cell) for cell in line) for line in cells)
    typed, bare = ({key_of(cell) for line in lines for cell in line} for lines in (cells, words))
    return words if 1 < len(bare) < len(typed) else cells


def texts_of(page: Page) -> Texts:
    """A small sheet's cells by row and column. A merged cell stands in each of its places."""
    if sum(map(len, page.cells.values())) > _MOST_CELLS:
        return {}
    texts = {
        (row, at): (as_text if isinstance(cell, str) else as_name)(cell) or ""
        for row, cells in page.cells.items()
        for at, cell in cells.items()
    }
    for top, left, bottom, right in page.merged:
        if (top, left) in texts and max(bottom - top, right - left) < _MOST_WORDS:
            texts |= dict.fromkeys(product(range(top, bottom + 1), range(left, right + 1)), texts[top, left])
    return texts


def find_matrix(pages: Sequence[Page], rated: Sequence[Rated], settings: Settings) -> FoundMatrix | None:
    """Where the words fit in several ways, the sheet's titles or the log's own classes decide, or else the user."""
    if (wanted := settings.one("matrix")).lower() == "none":
        return None
    words = [{one[side] for one in rated} - {""} for side in (0, 1)]
    found = [one for page in pages for one in _on_page(page, words)]
    if wanted:
        if named := [one for one in found if key_of(one.name) == key_of(wanted)]:
            return max(named, key=_size)
        offered = "".join(f'"{name}", ' for name in dict.fromkeys(one.name for one in found[:6]))
        raise WrongSetting(f"--matrix {wanted}: expected a matrix in the log's words: {offered}or none.")
    counts = Counter(rated)

    def known(one: FoundMatrix) -> int:
        return sum(
            place_of(w, side) is not None for own, side in zip(words, one.sides, strict=True) for w in own
        )

    def agreeing(one: FoundMatrix) -> int:
        count = sum(n for (f, s, risk), n in counts.items() if risk and is_class(risk, one.class_of(f, s)))
        return count if count * 2 > sum(n for rating, n in counts.items() if rating.risk) else 0

    for merit in (known, lambda one: one.titled):
        best = max(map(merit, found), default=0)
        found = [one for one in found if merit(one) == best]
    # Scores repeat their sides' numbers, so a part of such a matrix looks like one too.
    found = [one for one in found if _size(one) == max(_size(o) for o in found if o.page is one.page)]
    best = max(map(agreeing, found), default=0)
    alike = {_content(one): one for one in reversed(found) if agreeing(one) == best}
    if len(alike) <= 1:
        return next(iter(alike.values()), None)
    answers = [
        Choice(
            f"{one.page.title}, with the frequencies {listing(one.sides[0], 3)} {one.way}", "matrix", one.name
        )
        for one in reversed(alike.values())
    ]
    question = "The log's words fit a risk matrix in more than one way. Which is meant?"
    raise Unsettled(found[0].page.file, Question(question, answers[:9]))


def _size(one: FoundMatrix) -> int:
    return len(one.sides[0]) * len(one.sides[1])


def _content(one: FoundMatrix) -> object:
    """Equal for a symmetrical matrix and its mirror image."""
    pairs = product(*(enumerate(side) for side in one.sides))
    return frozenset((spellings(f)[1], spellings(s)[1], one.cells[i][j]) for (i, f), (j, s) in pairs)


def _on_page(page: Page, words: Sequence[set[str]]) -> Iterator[FoundMatrix]:
    texts = texts_of(page)
    for turned in (False, True):
        # A matrix with its frequencies across is searched for in the mirror image of its sheet.
        grid = {(at, row): text for (row, at), text in texts.items()} if turned else texts
        labels = {place: text for place, text in grid.items() if not _side_named(text)}
        downs = _runs({(at, row): text for (row, at), text in labels.items()}, words[0])
        for (column, down), (row, across) in product(downs, _runs(labels, words[1])):
            for rows, columns in product(_parted(down, row), _parted(across, column)):
                if not (lines := _classes_only(grid, rows, columns, (row, column), words)):
                    continue
                rows, columns = lines
                first = (rows[0] + 1, columns[0] + 1)[:: -1 if turned else 1]
                sides = tuple(grid[r, column] for r in rows), tuple(grid[row, c] for c in columns)
                cells = tuple(tuple(tidy(grid.get((r, c), "")) for c in columns) for r in rows)
                found = FoundMatrix(page, cell_name(*first), turned, sides, _without_scores(cells))
                titled = _titled(grid, rows, columns, (row, column), turned)
                if titled > 0 or any(words):
                    yield replace(found, titled=titled)


@lru_cache(maxsize=4096)
def _side_named(text: str) -> str:
    """Frequency or Severity, where the text is a title of that side. A lone letter is a code."""
    roles = roles_of(heading(text), LOG) if len(text) > 1 else frozenset()
    return next((side for side in SIDES if side in roles), "")


def _runs(texts: Texts, words: set[str]) -> list[tuple[int, dict[int, str]]]:
    """Each run of cells in a row that has at least half of the words, with that row.

    An empty column may end a run, or only be a gap in it, so both are given.
    """
    found: list[tuple[int, dict[int, str]]] = []
    used = {at: number for number, at in enumerate(sorted({at for _, at in texts}))}
    for numbers in ({at: at for at in used}, used):
        keyed = (((row, numbers[at] - n), at) for n, (row, at) in enumerate(sorted(texts)))
        for (row, _), places in groupby(keyed, itemgetter(0)):
            run = {at: texts[row, at] for _, at in places}
            if (
                1 < len(run) <= _MOST_WORDS
                and _has_half(list(run.values()), words)
                and (row, run) not in found
            ):
                found.append((row, run))
    return found


def _has_half(labels: Sequence[str], words: set[str]) -> bool:
    return len(words.intersection(key for label in labels for key in spellings(label))) * 2 >= len(words)


def _parted(run: dict[int, str], crossing: int) -> list[list[int]]:
    """The places on either side of the other run."""
    return [[at for at in run if at > crossing], [at for at in run if at < crossing]]


def _classes_only(
    grid: Texts, rows: list[int], columns: list[int], corner: tuple[int, int], words: Sequence[set[str]]
) -> tuple[list[int], list[int]] | None:
    """Without the rows and columns that only explain the words. A class is known by standing in several cells."""
    counts = Counter(key_of(_SCORE.sub("", grid.get(place, ""))) for place in product(rows, columns))

    def kept(labels: dict[int, str], lines: dict[int, list[str]], own: set[str]) -> list[int]:
        once: dict[tuple[str, ...], int] = {}
        for at, line in lines.items():
            keys = [key_of(_SCORE.sub("", text)) for text in line if text]
            repeated = sum(counts[key] > 1 for key in keys) * 2 >= len(line)
            shared = any(counts[key] > keys.count(key) for key in keys) or keys == keys[:1] * len(line)
            if (repeated and shared) or own.intersection(spellings(labels[at])):
                once.setdefault((labels[at], *line), at)  # a merged label stands twice
        found = list(once.values())
        return found if len(found) > 1 and _has_half([labels[at] for at in found], own) else []

    lines = {c: [grid.get((r, c), "") for r in rows] for c in columns}
    columns = kept({c: grid[corner[0], c] for c in columns}, lines, words[1])
    lines = {r: [grid.get((r, c), "") for c in columns] for r in rows}
    rows = kept({r: grid[r, corner[1]] for r in rows}, lines, words[0])
    filled = sum(place in grid for place in product(rows, columns))
    return (rows, columns) if filled * 4 > len(rows) * len(columns) * 3 else None


def _titled(grid: Texts, rows: list[int], columns: list[int], corner: tuple[int, int], turned: bool) -> int:
    """By the titles beside each run of labels, or by a corner such as "Frequency \\ Severity"."""
    row, column = corner
    down = {_side_named(grid.get((r, column + step), "")) for r in rows for step in (-2, -1, 1)}
    across = {_side_named(grid.get((row + step, c), "")) for c in columns for step in (-2, -1, 1)}
    votes = (SIDES[0] in down) + (SIDES[1] in across) - (SIDES[1] in down) - (SIDES[0] in across)
    # A corner heads its column.
    side = _side_named(grid.get(corner, "").partition("\\")[0].strip())
    votes = votes or (side == SIDES[turned]) - (side == SIDES[not turned])
    return (votes > 0) - (votes < 0)
