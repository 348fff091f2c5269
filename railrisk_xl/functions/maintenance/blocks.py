"""Reliability block diagrams of repairable items."""

from railrisk_xl.cells.columns import read_list, side_by_side
from railrisk_xl.cells.grid import Grid
from railrisk_xl.cells.quantity import Quantity, whole_number
from railrisk_xl.engine import blocks
from railrisk_xl.engine.fuzzy import Floats
from railrisk_xl.errors import InputError
from railrisk_xl.functions.catalogue import Argument, Example, Rows, worksheet_function
from railrisk_xl.functions.maintenance import CATEGORY

_RATES = Argument("rates", "Each block's failure rate, in a row or a column.")
_REPAIRS = Argument("repair_rates", "Each block's repair rate (1 / MTTR) in the same unit, or one for all.")
_MOST_BLOCKS = 2000


@worksheet_function(CATEGORY, _RATES, _REPAIRS, example=Example(([[1], [1]], 9), [[2, 162 / 19, 0.19]]))
def RBD_SERIES(rates: Grid, repair_rates: Grid) -> Rows:
    """One row: the failure rate, repair rate and unavailability of blocks that are all needed.

    Blocks fail and are repaired independently, and are in their steady state.
    """
    failing, repairing = _blocks(rates, repair_rates)
    return _system(failing, repairing, len(failing))


@worksheet_function(
    CATEGORY,
    _RATES,
    _REPAIRS,
    Argument("needed", "How many of the blocks must work: 1 by default.", optional=True),
    example=Example(([[1], [1]], 9), [[2 / 11, 18, 0.01]]),
)
def RBD_PARALLEL(rates: Grid, repair_rates: Grid, needed: Grid) -> Rows:
    """One row: the failure rate, repair rate and unavailability of redundant blocks.

    Every block runs, and each has its own repairer. There is no common cause: use a fault tree for that. A system
    that cannot fail has a blank repair rate.
    """
    failing, repairing = _blocks(rates, repair_rates)
    return _system(failing, repairing, needed.single(whole_number(1, len(failing)), 1))


def _blocks(rates: Grid, repair_rates: Grid) -> tuple[Floats, Floats]:
    columns = (
        read_list(rates, Quantity("a failure rate", low=0)),
        read_list(repair_rates, Quantity("a repair rate", positive=True)),
    )
    batch = side_by_side(columns)
    if batch.errors:
        error = batch.errors[min(batch.errors)]
        grid = rates if error.argument == rates.name else repair_rates
        raise error.at(grid.name, *divmod(error.row or 0, grid.width))
    failing, repairing = (value[~batch.blank, 0] for value in batch.values)
    if not 0 < len(failing) <= _MOST_BLOCKS:
        raise InputError(f"expected 1 to {_MOST_BLOCKS:,} blocks, found {len(failing):,}.", rates.name)
    return failing, repairing


def _system(rates: Floats, repairs: Floats, needed: int) -> Rows:
    frequency, up, down = blocks.combined(rates, repairs, needed)
    if not up:
        raise InputError(
            "the system is never up. Are the two ranges the right way round?", "rates", code="#NUM!"
        )
    return [[frequency / up, frequency / down if down else None, down]]
