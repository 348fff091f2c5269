"""From experts' scores to a probability, and from a probability to a level."""

from __future__ import annotations

from railrisk_xl.cells.bands import read_bands
from railrisk_xl.cells.columns import read_column, side_by_side
from railrisk_xl.cells.faulttree.events import PROBABILITY
from railrisk_xl.cells.grid import Grid, paper_table
from railrisk_xl.cells.quantity import Quantity
from railrisk_xl.engine import fuzzy
from railrisk_xl.engine.faulttree.events import onisawa
from railrisk_xl.functions.catalogue import Argument, Example, Rows, worksheet_function
from railrisk_xl.functions.fra.inference import CATEGORY

_SCORE = Quantity("a possibility", 0, 1)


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
    Argument("levels", "Table of Level, From, To. Omitted: I to V of Ye et al.", optional=True, table=True),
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
