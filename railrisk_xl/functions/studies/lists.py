"""A list as the user typed it, read by its headings, with the problem of each row."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import lru_cache
from itertools import chain, zip_longest
from typing import NamedTuple, TypeVar

from railrisk_xl.cells.addresses import cell_name, place
from railrisk_xl.cells.grid import Grid
from railrisk_xl.cells.table import filled_rows
from railrisk_xl.cells.values import (
    Cell,
    CellError,
    Result,
    as_typed,
    describe,
    grouped,
    is_blank,
    key_of,
    path_of,
    read_name,
    text_of,
    unexpected,
    unknown,
)
from railrisk_xl.engine.hierarchy import find_loop
from railrisk_xl.errors import InputError

LONGEST_TEXT = 255  # Excel may refuse a whole array that holds a longer text
T = TypeVar("T")
_key = lru_cache(maxsize=1024)(key_of)


class Place(NamedTuple):
    """Where a range stands in a template, or how many rows a result may fill there.

    `outside` counts the cells typed below a list. `capacity` is the word for its size in `--room`.
    """

    sheet: str = ""
    row: int = 0
    column: int = 0
    outside: int = 0
    room: int = 0
    capacity: str = ""


class Quote(NamedTuple):
    """Free text that the user typed. A template gets its row, and looks the text up where it stands.

    `row` is 0 for a text of our own, and negative for the second of two lists that one column quotes.
    """

    row: int
    text: str


class Problem(NamedTuple):
    """`located` starts with its cell, and `words` stand beside the row."""

    error: InputError
    located: str
    words: str
    withholds: bool = True


class Names(dict[str, int]):
    """Rows of a list, by the key of their names under `heading`. `noun` says in a message what such a name is."""

    def __init__(self, typed: TypedList, heading: str, rows: Iterable[int], noun: str = "an ID") -> None:
        super().__init__((key_of(typed.cell(row, heading)), row) for row in rows)
        self._typed, self._heading, self._noun = typed, heading, f"{noun} on the {typed.title} sheet"

    def find(self, cell: Cell) -> int:
        """The row that a cell names."""
        if (row := self.get(key_of(read_name(cell, self._noun)))) is not None:
            return row
        if not self:
            advice = "Mend that sheet's problem first." if self._typed.all_problems() else "Add it there."
            raise InputError(f"{describe(cell)} is not {self._noun}. {advice}")
        raise unknown(cell, self._noun, (self._typed.text(row, self._heading) for row in self.values()))


class TypedList:
    """Rows are counted from the top of the range, so the first entry of a template's list is row 1.

    `runs` are the list's ranges, side by side: there are two where results stand between the inputs. `rows` are
    those with something under `columns`, and `others` are the remaining columns by heading, such as the experts'.
    The problems of a list that the result does not depend on are counted, but it `withholds` nothing.
    """

    def __init__(
        self,
        title: str,
        runs: Sequence[tuple[Grid, Place]],
        columns: Sequence[str],
        results: Sequence[str] = (),
        across: bool = False,
        ignored: Sequence[str] = (),
        withholds: bool = True,
    ) -> None:
        self.title, self.argument, self._withholds = title, runs[0][0].name, withholds
        self.problems: dict[int, Problem] = {}
        self.whole_problems: list[Problem] = []
        self._runs = [(grid, at) for grid, at in runs if not grid.omitted]
        self._origins = [(grid, at, column) for grid, at in self._runs for column in range(grid.width)]
        self.height = max((grid.height for grid, _ in self._runs), default=1)
        self._cells = [
            [*grid.column(column), *[None] * (self.height - grid.height)] for grid, _, column in self._origins
        ]
        self._results: dict[str, Mapping[int, Result]] = {heading: {} for heading in results}
        self.header = next(
            (row for row in range(self.height) if not all(is_blank(cells[row]) for cells in self._cells)), 0
        )
        self.headings = [text_of(cells[self.header]) for cells in self._cells]
        self._positions = {key_of(heading): at for at, heading in enumerate(self.headings)}
        known = {key_of(heading) for heading in (*columns, *ignored)}
        self.others = [
            at for at, heading in enumerate(self.headings) if across and key_of(heading) not in known
        ]
        self._check_headings(columns, strict=bool(runs[0][1].sheet))
        self.rows = [] if self.whole_problems else self.filled(*columns, *self.others)

    def column(self, heading: str | int) -> Sequence[Cell]:
        """The cells under a heading, or at a position, by row. All are blank where there is no such column."""
        at = self._position(heading)
        return [None] * self.height if at is None else self._cells[at]

    def filled(self, *headings: str | int) -> list[int]:
        """The rows with something in one of these columns."""
        return filled_rows(map(self.column, headings), range(self.header + 1, self.height))

    def cell(self, row: int, heading: str | int) -> Cell:
        at = self._position(heading)
        return None if at is None else self._cells[at][row]

    def text(self, row: int, heading: str | int) -> str:
        return text_of(self.cell(row, heading))

    def quote(self, row: int, heading: str, otherwise: str = "", second: bool = False) -> Quote:
        """A cell's free text, for a result. `otherwise` stands in for a blank."""
        if is_blank(self.cell(row, heading)):
            return Quote(0, otherwise)
        return Quote(-row - 1 if second else row + 1, self.text(row, heading))

    def read(self, row: int, heading: str | int, reader: Callable[[Cell], T]) -> T | None:
        """One cell through `reader`. If that refuses it, the row has a problem and the result is None."""
        try:
            return reader(self.cell(row, heading))
        except InputError as error:
            self.flag(row, error, heading)
            return None

    def read_all(
        self, heading: str, reader: Callable[[Cell], T], rows: Iterable[int] | None = None
    ) -> dict[int, T]:
        """A column through `reader`, by row. The rows that it refuses have a problem, and are left out."""
        # A long list repeats its values, so each is read once. TRUE equals 1, so the kind is in the key.
        known: dict[tuple[Cell, type], T | InputError] = {}
        cells, found = self.column(heading), {}
        for row in self.rows if rows is None else rows:
            if (key := (cells[row], type(cells[row]))) not in known:
                try:
                    known[key] = reader(cells[row])
                except InputError as error:
                    known[key] = error
            if isinstance(value := known[key], InputError):
                self.flag(row, value, heading)
            else:
                found[row] = value
        return found

    def names(self, heading: str, expected: str, rows: Iterable[int] | None = None) -> dict[int, str]:
        return self.read_all(heading, lambda cell: read_name(cell, expected), rows)

    def index(self, heading: str, expected: str = "an ID", rows: Iterable[int] | None = None) -> Names:
        """Each row by the key of its name under `heading`. A missing or repeated name is a problem."""
        found = Names(self, heading, (), expected)
        self.check_length(heading)
        for row, name in self.names(heading, expected, rows).items():
            self.once(found, key_of(name), row, f'"{name}"', heading)
        return found

    def once(self, seen: dict[T, int], key: T, row: int, what: str, heading: str | None = None) -> bool:
        """Whether this is the first row with that key, which `seen` then has. A later one has a problem."""
        if (first := seen.setdefault(key, row)) != row:
            self.flag(row, f"{what} is in row {self.row_number(first)} too. Give each only once.", heading)
        return first == row

    def check_length(self, heading: str) -> None:
        """A longer name would be cut short on its way to the next study, and then match nothing."""
        for row, cell in enumerate(self.column(heading)):
            if isinstance(cell, str) and len(cell) > LONGEST_TEXT:
                self.flag(row, f"expected at most {LONGEST_TEXT} characters, found {len(cell)}.", heading)

    def check_text(self, heading: str) -> None:
        """Free text may be anything but an error value."""
        cells = self.column(heading)
        for row in self.rows:
            if isinstance(cells[row], (CellError, InputError)):
                self.flag(row, unexpected(cells[row], "text"), heading)

    def row_number(self, row: int) -> int:
        """As the user sees it: on the sheet, or else within the range."""
        return row + (self._runs[0][1].row or 1)

    def locate(self, row: int, heading: str | int) -> str:
        """A cell as a message names it, such as Register!D7."""
        grid, start, column = self._origins[self._position(heading) or 0]
        if start.sheet:
            return place(start.sheet, cell_name(start.row + row, start.column + column))
        return f"{grid.name}, row {row + 1}"

    def grid(self, *headings: str | int) -> Grid:
        """Those columns, or all, as a table for the readers in `cells`, with the rows in their places."""
        chosen = map(self._position, headings or range(len(self._cells)))
        columns = [self._cells[at] for at in chosen if at is not None]
        return Grid(
            self.argument, list(chain.from_iterable(zip_longest(*columns))) or [None], len(columns) or 1
        )

    @contextmanager
    def leniently(self) -> Iterator[None]:
        """The problems found in the block withhold no result, and give way to one of the row's that does."""
        withholds, self._withholds = self._withholds, False
        try:
            yield
        finally:
            self._withholds = withholds

    def flag(self, row: int | None, problem: str | InputError, heading: str | int | None = None) -> None:
        """Note a problem of a row, which keeps its first; or of the whole list, where `row` is None."""
        error, withholds = InputError.of(problem), self._withholds
        at = None if heading is None else self._position(heading)
        label = self.headings[at] if at is not None and row != self.header else ""
        words = f"{label}: {error.problem}" if label else error.problem[:1].upper() + error.problem[1:]
        if row is None or not self._origins:
            found = Problem(error.at(self.argument), f"{self.title}: {error.problem}", words, withholds)
        else:
            grid, _, column = self._origins[at or 0]
            located = f"{self.locate(row, at or 0)}{f' ({label})' if label else ''}: {error.problem}"
            found = Problem(error.at(grid.name, row, column, label or None), located, words, withholds)
        if row is None or row <= self.header:
            self.whole_problems.append(found)
        elif row not in self.problems or withholds > self.problems[row].withholds:
            self.problems[row] = found

    def blame(self, error: InputError, grid: Grid | None = None) -> None:
        """Note an error about `grid`, which is one that `self.grid` gave; by default the whole list."""
        heading: str | int | None = error.column
        if grid is not None and error.column is not None:
            heading = text_of(grid.cell(self.header, error.column))
        self.flag(error.row, error, heading)

    @contextmanager
    def blaming(self, grid: Grid | None = None) -> Iterator[None]:
        """An InputError in the block ends it, and becomes this list's problem."""
        try:
            yield
        except InputError as error:
            self.blame(error, grid)

    @property
    def sound(self) -> bool:
        return not (self.whole_problems or self.problems)

    def all_problems(self) -> list[Problem]:
        return [*self.whole_problems, *(self.problems[row] for row in sorted(self.problems))]

    def beside(self, heading: str, values: Mapping[int, Result]) -> None:
        """Give the results under one of the headings that the list was declared with, by row."""
        if heading not in self._results:
            raise KeyError(heading)
        self._results[heading] = values

    def beside_each(self, headings: Iterable[str], rows: Mapping[int, Sequence[Result]]) -> None:
        """Give several results for each row, in the order of these headings."""
        for at, heading in enumerate(headings):
            self.beside(heading, {row: values[at] for row, values in rows.items()})

    def results(self) -> list[list[Result]]:
        """Problem and the results, in the list's own rows. A row with a problem has an error for a missing result."""
        words = {row: problem.words for row, problem in self.problems.items()}
        errors: dict[int, Result] = {row: problem.error for row, problem in self.problems.items()}
        given: list[Mapping[int, Result]] = [
            words,
            *({**errors, **values} for values in self._results.values()),
        ]
        columns = [list(map(values.get, range(self.height))) for values in given]
        rows = list(map(list, zip(*columns, strict=True)))
        rows[self.header] = ["Problem", *self._results]
        return rows

    def _position(self, heading: str | int) -> int | None:
        return heading if isinstance(heading, int) else self._positions.get(_key(heading))

    def _check_headings(self, columns: Sequence[str], strict: bool) -> None:
        """A template's list must have every column, since one that is lost may have held something."""
        keys = list(map(key_of, self.headings))
        needed = columns if strict else columns[:1] if self._runs else ()
        for heading in columns:
            if keys.count(key_of(heading)) > 1:
                self.flag(self.header, f'expected one column headed "{heading}", found several.', heading)
            elif heading in needed and key_of(heading) not in keys:
                advice = "Type the heading again, or move the column back among the shaded ones."
                self.flag(self.header, f'expected a column headed "{heading}", found none. {advice}')


class Hierarchy:
    """An item is known by its row, and `rows` has them by the key of their IDs.

    `parents` has None for an item with no Parent, and lacks those whose Parent is at fault. `members` is its reverse.
    """

    def __init__(self, typed: TypedList, rows: Names) -> None:
        self.typed, self.rows = typed, rows
        under = set(typed.filled("Parent")).intersection(rows.values())
        found = typed.read_all("Parent", rows.find, under)
        self.parents = {row: found.get(row) for row in rows.values() if row in found or row not in under}
        while loop := find_loop([self.parents.get(row) for row in range(typed.height)]):
            for row in set(loop):
                typed.flag(row, f"the parents form a loop: {path_of(list(map(self.id, loop)))}.", "Parent")
                del self.parents[row]
        self.members = grouped(self.parents, self.parents.get)

    def id(self, row: int) -> str:
        return self.typed.text(row, "ID")

    def label(self, row: int) -> Quote:
        return self.typed.quote(row, "Name", self.id(row))


def records(table: Grid) -> list[dict[str, Result]]:
    """The filled rows of an earlier step's table, each by its headings. A table that is withheld has none."""
    headings = list(map(text_of, table.row(0)))
    rows = (
        [None if is_blank(cell) else as_typed(cell) for cell in table.row(at)]
        for at in range(1, table.height)
    )
    return [dict(zip(headings, row, strict=True)) for row in rows if row.count(None) < len(row)]
