"""One calculation of a template's part: its lists and settings in, its tables and problems out."""

from __future__ import annotations

import enum
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple, TypeAlias, TypeVar

from railrisk_xl.cells.addresses import cell_name, place
from railrisk_xl.cells.grid import Grid, read_choice
from railrisk_xl.cells.values import Cell, Result, is_blank, key_of, text_of, unknown
from railrisk_xl.errors import InputError
from railrisk_xl.functions.studies.lists import Place, Problem, Quote, TypedList

T = TypeVar("T")
Shown: TypeAlias = Result | Quote
CHECK_HEADINGS = ("Where", "Problems", "The first of them", "Effect", "Room needed")
UPGRADE = "railrisk upgrade THIS.xlsx -o NEW.xlsx"


class Effect(str, enum.Enum):
    """What a row of a part's checks means for the workbook."""

    WITHHOLDS = "withholds the result"
    COUNTS = "leaves the result"
    ASIDE = "affects this sheet alone"
    NOTE = "note"
    COUNTED = "counted"
    EMPTY = "empty"


class Table(NamedTuple):
    """`always`: it is shown although the result is withheld."""

    rows: Sequence[Sequence[Shown]]
    always: bool = False


class Settings:
    """Settings, each a label with its value to the right. A bad value is a problem, and counts as the default."""

    def __init__(self, study: Study, grid: Grid, start: Place, title: str, labels: Sequence[str]) -> None:
        self._study, self._grid, self._start, self._title = study, grid, start, title
        self._rows: dict[str, int] = {}
        keys = {key_of(label): label for label in labels}
        for row, cell in enumerate(grid.column(0)):
            if key_of(cell) in keys and self._rows.setdefault(keys[key_of(cell)], row) != row:
                self.flag(keys[key_of(cell)], "expected this setting once, found it twice.")
            elif not start.sheet and key_of(cell) not in (*keys, "", "setting"):
                study.problem(title, unknown(cell, "a setting", labels).at(grid.name, row, 0))
        for label in labels:
            if start.sheet and (label not in self._rows or grid.width < 2):
                study.problem(title, f'expected the label "{label}" with its value beside it, found none.')

    def cell(self, label: str, across: int = 0) -> Cell:
        there = label in self._rows and across + 1 < self._grid.width
        return self._grid.cell(self._rows[label], across + 1) if there else None

    def grid(self, label: str, cells: int = 1) -> Grid:
        """The value as an argument for another function."""
        return Grid(label, [self.cell(label, across) for across in range(cells)], cells)

    def read(self, label: str, reader: Callable[[Cell], T], default: T) -> T:
        try:
            return default if is_blank(cell := self.cell(label)) else reader(cell)
        except InputError as error:
            self.flag(label, error)
            return default

    def choice(self, label: str, options: Sequence[str]) -> str:
        """One of a few words; the first is the default."""
        return self.read(label, lambda cell: read_choice(cell, options), options[0])

    def flag(self, label: str, problem: str | InputError) -> None:
        row, start, where = self._rows.get(label, 0), self._start, label
        if start.sheet:
            where = f"{place(start.sheet, cell_name(start.row + row, start.column + 1))} ({label})"
        error = InputError.of(problem).at(self._grid.name, row, 1, label)
        self._study.add(self._title, Problem(error, f"{where}: {error.problem}", error.problem))


class Study:
    """What the body of a study function works on. The first problem noted is the one that Summary quotes.

    While a problem withholds the result, the tables and facts are dropped, but for those marked `always`.
    """

    def __init__(self, arguments: Mapping[str, Grid], places: Mapping[str, Place], aside: bool) -> None:
        self._arguments, self._places, self._aside = arguments, places, aside
        self._checked: dict[str, list[TypedList | Problem]] = {}
        self._remarks: list[tuple[Effect, str]] = []
        self._needed: dict[str, str] = {}
        self._lists: list[TypedList] = []
        self._own: set[str] = set()
        self._tables: dict[str, Table] = {}
        self._earlier = [
            text_of(grid.cell(row, 2)) if grid.width > 3 else "An earlier step could not be calculated."
            for name, grid in arguments.items()
            if name.endswith("_checks") and not grid.omitted
            for row in range(grid.height)
            if grid.width <= 3 or grid.cell(row, 3) == Effect.WITHHOLDS.value
        ]

    def list(
        self,
        argument: str | Sequence[str],
        title: str,
        columns: Sequence[str],
        results: Sequence[str] = (),
        *,
        across: bool = False,
        ignored: Sequence[str] = (),
        borrowed: bool = False,
        used: Sequence[str] = (),
        fills: bool = False,
        withholds: bool = True,
    ) -> TypedList:
        """The list in one argument, or in several side by side. It gives the table "<argument> results".

        `columns` are the headings that are read, and `results` those that stand beside it, in the sheet's order.
        With `across`, every further column but the `ignored` is read too, as an expert's or a grade's.
        A `borrowed` list is another part's, which reports its problems. `used` are the columns that make
        a row taken, where the template fills the others. A list that usually `fills` its rows is not called full.
        """
        names = [argument] if isinstance(argument, str) else argument
        runs = [(self._arguments[name], self._places.get(name, Place())) for name in names]
        typed = TypedList(title, runs, columns, results, across, ignored, withholds)
        if borrowed and self._earlier:
            return typed
        self._checked.setdefault(title, []).append(typed)
        if not borrowed:
            self._lists.append(typed)
            self.checked(title)
            taken = () if fills else typed.filled(*used) if used else typed.rows
            self._check_room(typed, [at for _, at in runs], taken)
        return typed

    def settings(self, argument: str, title: str, *labels: str, borrowed: bool = False) -> Settings:
        """`borrowed` settings are another part's, which reports their problems."""
        study = Study({}, {}, self._aside) if borrowed and self._earlier else self
        return Settings(study, self._arguments[argument], self._places.get(argument, Place()), title, labels)

    def placed(self, argument: str) -> bool:
        """Whether it is typed in a template, rather than another part's table or a user's own range."""
        return bool(self._places.get(argument, Place()).sheet)

    def given(self, argument: str) -> Grid:
        """An argument as it came, such as another part's table. One that is wholly blank counts as omitted."""
        grid = self._arguments[argument]
        return Grid(argument, [None]) if all(map(is_blank, grid.cells)) else grid

    def problem(self, where: str, problem: str | InputError, withholds: bool = True) -> None:
        """A problem that belongs to no row."""
        error = InputError.of(problem)
        self.add(where, Problem(error, f"{where}: {error.problem}", error.problem, withholds))

    def add(self, where: str, problem: Problem) -> None:
        self._checked.setdefault(where, []).append(problem)

    def checked(self, where: str) -> None:
        """Give this place its row in the checks, even while it has no problem. Each of the part's lists has one."""
        self._checked.setdefault(where, [])
        self._own.add(where)

    def note(self, words: str) -> None:
        """A sentence for the Check line that is no problem."""
        self._remarks.append((Effect.NOTE, words))

    def counted(self, words: str = "") -> None:
        """Say that there is a result, and of what: "all 17 hazard(s) are counted"."""
        self._remarks.append((Effect.COUNTED, words))

    def empty(self, advice: str) -> None:
        """Say that nothing is entered yet, and where to start."""
        self._remarks.append((Effect.EMPTY, advice))

    @property
    def withheld(self) -> bool:
        """Whether a problem so far, here or in a part that this one depends on, withholds the result."""
        return self.first_problem() is not None

    def room(self, table: str, default: int) -> int:
        """How many rows a table may fill below its headings, for one that lists only the first so many."""
        return self._places[table].room if table in self._places else default

    def table(self, name: str, rows: Sequence[Sequence[Shown]], always: bool = False) -> None:
        """A table with its heading row. If it does not fit in the template, that is a problem."""
        self._tables[name] = Table(rows, always)
        if (at := self._places.get(name)) and len(rows) - 1 > at.room:
            if at.capacity:
                self._needed[name] = f"{at.capacity}={len(rows) - 1}"
            words = f"there are {len(rows) - 1:,} {at.capacity or 'rows'}, and room for {at.room:,}."
            self.problem(name, f"{words} {more_room(at.capacity, len(rows) - 1)}")

    def fact(self, name: str, *values: Shown, always: bool = False) -> None:
        """A single result, or a few side by side."""
        self._tables[name] = Table([values], always)

    def conclude(self, name: str, words: str | None) -> None:
        """Give the result in words, or say that it is withheld. Call it when every problem is known."""
        self.fact(name, "Withheld: see the Check line." if self.withheld else words or None, always=True)

    def first_problem(self) -> InputError | None:
        if self._earlier:
            return InputError(self._earlier[0], inherited=True)
        found = (problem for where in self._checked for problem in self._problems(where))
        return next((problem.error for problem in found if problem.withholds), None)

    def tables(self) -> dict[str, Table]:
        """All that was given, with each list's results and the checks."""
        beside = {f"{typed.argument} results": Table(typed.results(), True) for typed in self._lists}
        return {**self._tables, **beside, "Checks": Table(self._checks(), True)}

    def _problems(self, where: str) -> Sequence[Problem]:
        found = (one.all_problems() if isinstance(one, TypedList) else [one] for one in self._checked[where])
        return [problem for problems in found for problem in problems]

    def _checks(self) -> Sequence[Sequence[Result]]:
        rows: list[Sequence[Result]] = []
        for where in self._checked:
            problems = sorted(self._problems(where), key=lambda problem: not problem.withholds)
            if not problems and where not in self._own:
                continue  # a borrowed list has its row in the checks of its own part
            if not problems:
                rows.append([where, 0, None, Effect.ASIDE.value if self._aside else None])
                continue
            effect = Effect.WITHHOLDS if problems[0].withholds else Effect.COUNTS
            effect = Effect.ASIDE if self._aside else effect
            rows.append([where, len(problems), problems[0].located, effect.value, self._needed.get(where)])
        rows += [[None, None, words, effect.value] for effect, words in dict.fromkeys(self._remarks)]
        if len(rows) > (room := self.room("Checks", len(rows))):
            rows.sort(key=lambda row: (row[3] != Effect.WITHHOLDS.value, not row[1], row[1] == 0))
            del rows[room:]
        return [CHECK_HEADINGS, *rows]

    def _check_room(self, typed: TypedList, runs: Sequence[Place], used: Sequence[int]) -> None:
        at, entries = runs[0], typed.height - 1
        advice = more_room(at.capacity, 2 * entries)
        if any(run.outside for run in runs):
            found = f"something is typed below row {typed.row_number(entries)}, where the list ends"
            typed.flag(None, f"{found}, and so is not counted. Move it into a shaded row. {advice}")
        elif at.room and entries > at.room:
            typed.flag(None, f"so many rows were inserted that the last have no results. {advice}")
        elif at.capacity and len(used) >= entries:
            self.note(f"{typed.title} is full. {advice}")


def more_room(capacity: str, size: int) -> str:
    return f"For more room, run: {UPGRADE}" + (f" --room {capacity}={size}" if capacity else "")
