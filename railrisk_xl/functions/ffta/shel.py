"""Ye et al.'s method: experts' scores as probabilities, their levels, and SHEL factors by stage and by interface."""

import math
import re

from railrisk_xl.cells.bands import read_bands
from railrisk_xl.cells.columns import read_column, side_by_side
from railrisk_xl.cells.faulttree.events import PROBABILITY
from railrisk_xl.cells.grid import Grid, paper_table, read_choice
from railrisk_xl.cells.quantity import NUMBER, Quantity
from railrisk_xl.cells.table import Table
from railrisk_xl.cells.values import (
    SWITCHES,
    Cell,
    Result,
    as_typed,
    describe,
    error_code,
    is_blank,
    key_of,
    read_name,
    read_switch,
    text_of,
    unexpected,
    unknown,
)
from railrisk_xl.engine import fuzzy
from railrisk_xl.engine.faulttree.events import onisawa
from railrisk_xl.errors import InputError
from railrisk_xl.functions.catalogue import Argument, Example, Rows, listed, worksheet_function
from railrisk_xl.functions.ffta.shared import CATEGORY

_SCORE = Quantity("a possibility", 0, 1)
_VALUES = {"probability", "low", "mode", "high", *"abcd", "rate", "spread", "mttr", "test interval"}
_GUARDING = re.compile("inspect|check|verif")
_FACTORS: Rows = [
    ["Event", "Stage", "Interface", "Role", "Probability"],
    ["X1", "Handover", "L-L", "Cause", 0.01],
    ["X2", "Loading", "L-H", "Cause", 0.02],
    ["X3", "Weighing", "L-H", "Barrier", 0.05],
]


@worksheet_function(
    CATEGORY,
    Argument(
        "possibility", "A score from 0 to 1, or a column of them. A fuzzy value counts by its centroid."
    ),
    example=Example((0.5,), 0.005000345),
    row_wise=True,
)
def FFTA_PROBABILITY(possibility: Grid) -> Rows:
    """A failure probability from a 0 to 1 score of possibility, by Onisawa's conversion.

    It is 10^-K, where K = 2.301 ((1 - score) / score)^(1/3). A score of 0 gives 0.
    """
    batch = side_by_side([read_column(possibility, _SCORE)])
    return batch.rows(onisawa(fuzzy.centroid(batch.values[0])))


@worksheet_function(
    CATEGORY,
    Argument("probability", "A probability, or a column of them. A fuzzy value counts by its mode."),
    listed("levels", "Table of Level, From, To. Omitted: I to V of Ye et al."),
    example=Example((0.0343,), "IV"),
    row_wise=True,
)
def FFTA_LEVEL(probability: Grid, levels: Grid) -> Rows:
    """The level of a probability: I (up to 1e-4) to V (0.1 and above). On a boundary the higher level wins.

    A probability below the lowest level counts as that level, which errs on the safe side.
    """
    bands = read_bands(paper_table(levels, "wagon", "levels"))
    batch = side_by_side([read_column(probability, PROBABILITY)])
    return bands.rows(fuzzy.mode(batch.values[0]), batch, probability.name)


@worksheet_function(
    CATEGORY,
    Argument("factors", "An events table that also has Stage, and Role (Cause or Barrier).", table=True),
    Argument(
        "stages", "The stages that take place; or a table of Stage and a column of TRUE or FALSE.", table=True
    ),
    example=Example(
        (_FACTORS, "Handover"), [*_FACTORS[:2], [*_FACTORS[2][:4], False], [*_FACTORS[3][:4], True]]
    ),
)
def SHEL_FILTER(factors: Grid, stages: Grid) -> Rows:
    """The factors table for a scenario: the factors of other stages become house events that take no part.

    An absent cause is FALSE. An absent barrier has failed, and is TRUE, so that dropping an inspection never lowers
    the risk. With no Role, a factor is a barrier if its stage is named as an inspection, check or verification.
    TRUE or FALSE goes in the column Probability, which is added if there is none.
    """
    table = Table(factors)
    event, stage, role = table.column("Event"), table.column("Stage"), _role_column(table)
    rows = list(table.index(table.rows([event, stage]), event).values())
    names = {row: table.read(row, stage, read_name) for row in rows}
    kept = _stages(stages, {key_of(name): name for name in names.values()})
    labels = table.labels if table.find("Probability") is not None else [*table.labels, "Probability"]
    keys = list(map(key_of, labels))
    found: Rows = [[label or None for label in labels]]
    for row in rows:
        cells = [_carried(table, row, column) for column in range(len(labels))]
        if key_of(names[row]) not in kept:
            usual = "Barrier" if _GUARDING.search(key_of(names[row])) else "Cause"
            given = table.read_or(row, role, lambda cell: read_choice(cell, ("Cause", "Barrier")), usual)
            cells = [None if key in _VALUES else cell for key, cell in zip(keys, cells, strict=True)]
            cells[keys.index("probability")] = given == "Barrier"
        found.append(cells)
    return found


@worksheet_function(
    CATEGORY,
    Argument("factors", "Table of Event, Stage, Interface.", table=True),
    Argument(
        "values",
        "A table of Event and a value beside it, such as FFTA_IMPORTANCE's; or one value a factor.",
        table=True,
    ),
    Argument("by", '"Interface" (default) or "Stage".', optional=True),
    example=Example(
        (_FACTORS, [["Event", "FII"], ["X1", 0.2], ["X2", 0.5], ["X3", 0.3]]),
        [["Interface", "Total", "Share"], ["L-L", 0.2, 0.2], ["L-H", 0.8, 0.8]],
    ),
)
def SHEL_SUMMARY(factors: Grid, values: Grid, by: Grid) -> Rows:
    """An importance summed by Interface or by Stage, with each sum's Share of the whole.

    From a table, the column to the right of Event (or Node) is taken. A blank value, as for a house event, counts as 0.
    Common causes have a row of their own.
    """
    table, heading = Table(factors), by.choice("Interface", "Stage")
    event, group = table.column("Event"), table.column(heading)
    rows = table.index(table.rows([event, group]), event)
    sums: dict[str, tuple[Result, list[float]]] = {}
    column, lines = _places(values, table, rows)
    for event_key, row in rows.items():
        key = key_of(table.read(row, group, read_name))
        _, parts = sums.setdefault(key, (as_typed(table.cell(row, group)), []))
        if not is_blank(values.cell(lines[event_key], column)):
            parts.append(values.read(lines[event_key], column, NUMBER.number))
    # FFTA_IMPORTANCE adds rows for common causes, which are no factor's.
    if causes := [line for key, line in lines.items() if key.startswith("ccf ") and key not in rows]:
        sums[""] = "Common cause", [Table(values).read(line, column, NUMBER.number) for line in causes]
    whole = math.fsum(part for _, parts in sums.values() for part in parts)
    totals = [(name, math.fsum(parts)) for name, parts in sums.values()]
    return [
        [heading, "Total", "Share"],
        *([name, total, total / whole if whole else None] for name, total in totals),
    ]


def _role_column(table: Table) -> int | None:
    """The column Role, or under any other heading one that says only Cause and Barrier."""
    for column in range(table.grid.width) if table.find("Role") is None else ():
        said = {key_of(table.cell(row, column)) for row in table.rows([column])}
        if said and said <= {"cause", "barrier"}:
            return column
    return table.optional("Role")


def _places(values: Grid, factors: Table, rows: dict[str, int]) -> tuple[int, dict[str, int]]:
    """The column of the values, and each one's row by the key of its name."""
    if values.width == 1:
        for skipped in (0, factors.header + 1):
            if values.height == factors.grid.height - skipped:
                return 0, {key: row - skipped for key, row in rows.items()}
        expected = factors.grid.height - factors.header - 1
        raise InputError(
            f"expected {expected} values, one for each row of factors; found {values.height}.", values.name
        )
    table = Table(values)
    named = table.column("Node" if table.find("Node") is not None else "Event")
    if named + 1 == values.width:
        raise InputError("expected a column of values to the right of the names, found none.", values.name)
    lines = table.index(table.rows([named]), named)
    for key, row in rows.items():
        if key not in lines:
            name = describe(factors.cell(row, factors.column("Event")))
            raise InputError(f"expected a row for the factor {name}, found none.", values.name)
    return named + 1, lines


def _stages(grid: Grid, known: dict[str, str]) -> set[str]:
    def key(cell: Cell) -> str:
        if key_of(read_name(cell, "a stage")) not in known:
            raise unknown(cell, "a stage of the factors", known.values())
        return key_of(cell)

    def keys(cell: Cell) -> set[str]:
        whole = key_of(read_name(cell, "a stage")) in known
        return (
            {key(cell)} if whole else {key(part) for part in re.split("[,;]", text_of(cell)) if part.strip()}
        )

    places = [divmod(i, grid.width) for i, cell in enumerate(grid.cells) if not is_blank(cell)]
    if not places:
        raise InputError("expected the stages that take place, found only blanks.", grid.name)
    if "stage" not in map(key_of, grid.row(places[0][0])):
        return {stage for place in places for stage in grid.read(*place, keys)}
    table = Table(grid)
    named = table.column("Stage")
    stages = {table.read(row, named, key): row for row in table.index(table.rows([named]), named).values()}
    filled = [column for column in range(grid.width) if column != named and table.rows([column])]
    # The column that is most like switches: a column of 1, 2, 3 or of notes is less so.
    likeness = {c: sum(key_of(table.cell(row, c)) in SWITCHES for row in stages.values()) for c in filled}
    switch = max(likeness, key=likeness.__getitem__, default=None)
    if switch is None:
        return set(stages)
    if lacking := [name for stage, name in known.items() if stage not in stages]:
        raise InputError(
            f'expected a row that switches the stage "{lacking[0]}" on or off, found none.', grid.name
        )
    return {stage for stage, row in stages.items() if table.read(row, switch, read_switch)}


def _carried(table: Table, row: int, column: int) -> Result:
    """A cell as it is passed on. An error stays one, and so does a date, which must not pass for a number."""
    cell = table.cell(row, column) if column < table.grid.width else None
    if error_code(cell) or not isinstance(cell, (bool, float, str, type(None))):
        return unexpected(cell, "a number or text").at(table.grid.name, row, column, table.labels[column])
    return None if is_blank(cell) else cell
