"""Putting a study in the catalogue, and laying its tables out for the cells that call it."""

import inspect
from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache
from itertools import pairwise
from typing import Any

from railrisk_xl.cells.grid import Grid
from railrisk_xl.cells.quantity import whole_number
from railrisk_xl.cells.table import Table as HeadedTable
from railrisk_xl.cells.values import Result, is_blank, key_of, read_name, text_of, unknown
from railrisk_xl.engine.faulttree.logic import OutOfTimeError
from railrisk_xl.errors import InputError
from railrisk_xl.functions.catalogue import Argument, Example, Rows, listed, worksheet_function
from railrisk_xl.functions.studies import CATEGORY
from railrisk_xl.functions.studies.lists import LONGEST_TEXT, Place, Quote
from railrisk_xl.functions.studies.study import Shown, Study, Table

WIDEST_TABLE = 1000
PLACE_HEADINGS = ("Name", "Sheet", "Row", "Column", "Typed below", "Room", "Capacity")
TABLE = Argument(
    "table",
    'The name of the result that you want, or "Checks" for the problems. '
    "A template gives two columns instead: each result's name in its first row, and its width.",
)
PLACES = listed(
    "places",
    "In a template, where each list stands and how much room each result has, for the messages. Else omit it.",
)
ASIDE: set[str] = set()  # the studies on which no other result depends
_COUNT = whole_number(0, 10**9)
_WIDTH = whole_number(1, WIDEST_TABLE)


def checks_of(part: str) -> Argument:
    """An argument for the checks of a part that this one depends on. A problem there withholds the result here."""
    return listed(f"{part}_checks", f"The table Checks of the {part}. A problem in it withholds the result.")


def study_function(
    *arguments: Argument, example: Example, headlines: Sequence[str] = (), aside: bool = False
) -> Callable[[Callable[[Study], None]], Callable[..., Any]]:
    """Declare a function of `TABLE` and these arguments, of which one is `PLACES`. Later ones are added after it.

    `headlines` are the facts that are #N/A while the result is withheld; all else is then blank. The problems of
    a study that is `aside` are counted apart, since no other result depends on it.
    """

    def declare(calculate: Callable[[Study], None]) -> Callable[..., Any]:
        @lru_cache(maxsize=2)
        def run(grids: tuple[Grid, ...], _truths: object) -> tuple[dict[str, Table], InputError | None]:
            given = {grid.name: grid for grid in grids}
            study = Study(given, _places(given[PLACES.name]), aside)
            try:
                calculate(study)
            except InputError as error:
                study.problem("The calculation", InputError(str(error), code=error.code))
            tables, problem = study.tables(), study.first_problem()
            if problem is not None:
                withheld = InputError(**{**vars(problem), "code": "#N/A"})
                tables = {name: table for name, table in tables.items() if table.always}
                tables |= dict.fromkeys(headlines, Table([[withheld]]))
            return tables, problem

        def body(table: Grid, *grids: Grid) -> Rows:
            # A template calls once for each long table, with the same lists. TRUE equals 1, so it is keyed apart.
            truths = tuple(tuple(map(type, grid.cells)) if bool in grid.kinds else None for grid in grids)
            refusals = OutOfTimeError.count
            found = run(tuple(Grid(g.name, tuple(g.cells), g.width) for g in grids), truths)
            if OutOfTimeError.count > refusals:  # the machine may only have been busy
                run.cache_clear()
            return laid_out(table, *found)

        if aside:
            ASIDE.add(calculate.__name__)
        kind = inspect.Parameter.POSITIONAL_OR_KEYWORD
        parameters = [inspect.Parameter(argument.name, kind) for argument in (TABLE, *arguments)]
        body.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
        for attribute in ("__name__", "__doc__", "__module__"):
            setattr(body, attribute, getattr(calculate, attribute))
        return worksheet_function(CATEGORY, TABLE, *arguments, example=example)(body)

    return declare


def laid_out(wanted: Grid, tables: Mapping[str, Table], problem: InputError | None = None) -> Rows:
    """The one table that is named, or those of a template's layout, each in the rows down to the next name."""
    by_key = {key_of(name): table.rows for name, table in tables.items()}
    if wanted.width == 1:
        name = wanted.single(read_name, "")
        if key_of(name) not in by_key:
            raise problem or unknown(name, "a result for these inputs", tables).at(wanted.name)
        width = max(map(len, by_key[key_of(name)]))
        return [_row(row, width, quoted=False) for row in by_key[key_of(name)]]
    starts = [row for row, name in enumerate(wanted.column(0)) if name is not None and not is_blank(name)]
    widths = {row: wanted.read(row, 1, _WIDTH) for row in starts}
    width = max(widths.values(), default=1)
    result: Rows = [[None] * width] * wanted.height
    for top, below in pairwise([*starts, wanted.height]):
        rows = by_key.get(key_of(wanted.cell(top, 0)), ())[: below - top]
        if len(rows) == 1 and len(rows[0]) == 1 and isinstance(rows[0][0], InputError):
            rows = [[rows[0][0]] * widths[top]]
        result[top : top + len(rows)] = [_row(row[: widths[top]], width, quoted=True) for row in rows]
    return result


def _row(cells: Sequence[Shown], width: int, quoted: bool) -> list[Result]:
    row: list[Any] = [*cells, *[None] * (width - len(cells))]
    for at, cell in enumerate(cells):
        if isinstance(cell, Quote):
            row[at] = cell = cell.row if quoted and cell.row else cell.text or None
        if isinstance(cell, str) and len(cell) > LONGEST_TEXT:
            row[at] = cell[: LONGEST_TEXT - 3] + "..."
    return row


def _places(grid: Grid) -> dict[str, Place]:
    if grid.omitted:
        return {}
    table = HeadedTable(grid)
    name, sheet, *counts, capacity = map(table.column, PLACE_HEADINGS)
    found = {}
    for at in table.rows([name]):
        row, column, outside, room = (table.read_or(at, count, _COUNT, 0) for count in counts)
        words = [text_of(table.cell(at, heading)) for heading in (name, sheet, capacity)]
        found[words[0]] = Place(words[1], row, column, outside, room, words[2])
    return found
