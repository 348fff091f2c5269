"""The decision-making grid: a maintenance strategy from how often an asset fails and for how long."""

import numpy as np

from railrisk_xl.cells.columns import read_column, read_numbers, side_by_side
from railrisk_xl.cells.failure_log import read_decision_grid, read_log
from railrisk_xl.cells.grid import Grid
from railrisk_xl.cells.quantity import Quantity
from railrisk_xl.cells.times import DOWNTIME
from railrisk_xl.cells.values import is_blank
from railrisk_xl.engine.fuzzy import Floats
from railrisk_xl.engine.ranking import NOISE, band, thirds
from railrisk_xl.errors import InputError
from railrisk_xl.functions.catalogue import Argument, Example, Rows, listed, worksheet_function
from railrisk_xl.functions.maintenance import CATEGORY

FREQUENCY = Quantity("a number of failures", low=0)
_BOUNDS = tuple(
    Argument(
        f"{name}_bounds",
        f"The two cuts between low, medium and high {name}. Omitted: thirds of the span.",
        True,
    )
    for name in ("frequency", "downtime")
)
_GRID = listed("grid", "3 by 3 strategies: frequency down and downtime across, each from low to high.")


@worksheet_function(
    CATEGORY,
    Argument("frequency", "Each asset's number of failures."),
    Argument("downtime", "Each asset's total downtime, in minutes or as 1:30."),
    *_BOUNDS,
    _GRID,
    example=Example(([[3], [44], [44]], [[5], [5], [79]]), [["BM"], ["SLU"], ["DOM"]]),
    row_wise=True,
)
def DMG_QUADRANT(
    frequency: Grid, downtime: Grid, frequency_bounds: Grid, downtime_bounds: Grid, grid: Grid
) -> Rows:
    """A maintenance strategy: BM, PPM, CBM, SLU or DOM.

    These are breakdown, planned preventive and condition-based maintenance, skill level upgrade, and design out. A
    value on a cut belongs to the higher band. Omitted bounds come from the sound rows, so they need two different
    values, and mending a bad row can move them. A sum of times must stand in a cell formatted as a time: inside the
    formula it is a number of days, and would be read as minutes.
    """
    strategies = read_decision_grid(grid)
    batch = side_by_side(
        [read_column(frequency, FREQUENCY, fuzzy=False), read_column(downtime, DOWNTIME, fuzzy=False)]
    )
    good, found = batch.good, np.empty(len(batch.blank), dtype=object)
    if good.any():
        often, long = (value[good, 0] for value in batch.values)
        found[good] = strategies[
            _bands(often, frequency_bounds, FREQUENCY), _bands(long, downtime_bounds, DOWNTIME)
        ]
    return batch.rows(found)


@worksheet_function(
    CATEGORY,
    Argument("values", "The assets' frequencies, or their downtimes."),
    example=Example(([[3], [9], [33]],), [[13, 23]]),
)
def DMG_BOUNDS(values: Grid) -> Rows:
    """One row: the two cuts that split the values' span into equal thirds."""
    return [list(_thirds(read_numbers(values, DOWNTIME), values.name))]


@worksheet_function(
    CATEGORY,
    Argument("log", "Table of Asset, Date, Downtime: one row a failure.", table=True),
    Argument("start", "The first day that counts.", optional=True),
    Argument("end", "The last day that counts.", optional=True),
    _GRID,
    *_BOUNDS,
    example=Example(
        (
            [
                ["Asset", "Date", "Downtime"],
                ["Door", "2026-01-05", "1:30"],
                ["door", "2026-02-09", 10],
                ["Horn", "2026-03-02", 5],
            ],
        ),
        [["Asset", "Frequency", "Downtime", "Strategy"], ["Door", 2, 100, "DOM"], ["Horn", 1, 5, "BM"]],
    ),
)
def DMG_FROM_LOG(
    log: Grid, start: Grid, end: Grid, grid: Grid, frequency_bounds: Grid, downtime_bounds: Grid
) -> Rows:
    """Asset, Frequency, Downtime and Strategy for each asset in a failure log.

    Downtime is in minutes, and 1:30 is an hour and a half. Names that differ only by case or padding are one asset.
    Dates are read only where `start` or `end` is given. One bad row makes the result an error, since it could move
    every bound. So does a row of totals. If all assets have the same frequency or downtime, the strategies are errors
    until bounds are given.
    """
    (names, often, long), strategies = read_log(log, start, end).totals(), read_decision_grid(grid)
    try:
        bands = _bands(often, frequency_bounds, FREQUENCY), _bands(long, downtime_bounds, DOWNTIME)
        chosen = strategies[bands].tolist()
    except InputError as error:
        chosen = [error] * len(names)
    columns = names, often.astype(int).tolist(), long.tolist(), chosen
    return [["Asset", "Frequency", "Downtime", "Strategy"], *map(list, zip(*columns, strict=True))]


def _bands(values: Floats, bounds: Grid, quantity: Quantity) -> np.typing.NDArray[np.intp]:
    return band(values, cuts_for(values, bounds, quantity))


def cuts_for(values: Floats, bounds: Grid, quantity: Quantity) -> tuple[float, float]:
    """The two cuts that are typed in `bounds`, or else the thirds of the values' span."""
    if all(map(is_blank, bounds.cells)):
        return _thirds(values, bounds.name)
    cuts = read_numbers(bounds, quantity).tolist()
    if len(cuts) != 2 or cuts[0] >= cuts[1]:
        found = " and ".join(f"{cut:g}" for cut in cuts[:4]) or "none"
        raise InputError(f"expected two numbers, the lower first; found {found}.", bounds.name)
    return cuts[0], cuts[1]


def _thirds(values: Floats, argument: str) -> tuple[float, float]:
    if not len(values) or np.ptp(values) <= NOISE * values.max():
        found = f"that all are {values[0]:g}" if len(values) else "none"
        raise InputError(
            f"expected values that differ, to split into thirds; found {found}. Give the bounds.", argument
        )
    return thirds(values)
