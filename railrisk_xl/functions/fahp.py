"""Fuzzy AHP: An, Chen and Baker (2011), doi:10.1016/j.ins.2011.04.051."""

from dataclasses import replace

import numpy as np

from railrisk_xl.cells.comparisons import Comparisons, read_comparisons
from railrisk_xl.cells.grid import Grid
from railrisk_xl.cells.scales import read_importance_scale
from railrisk_xl.engine import pairwise
from railrisk_xl.engine.fuzzy import Trapezoids
from railrisk_xl.engine.ranking import ranks
from railrisk_xl.errors import InputError
from railrisk_xl.functions.catalogue import Argument, Example, Rows, listed, worksheet_function

CATEGORY = "Pairwise comparison"
POOLINGS = ("geometric", "arithmetic")
COMPARISONS = Argument(
    "comparisons",
    "A table of First, Second and one column an expert (1/WI favours the second); or a square matrix.",
    table=True,
)
EXPERTS = listed("experts", "Table of Expert, Weight. Omitted: equal weights.")
_ARGUMENTS = (
    COMPARISONS,
    EXPERTS,
    listed("scale", "Table of Term, Code, a, b, c, d. Omitted: the paper's, from EQ to AI."),
    Argument("pooling", '"geometric" (default) or "arithmetic" (the paper\'s).', optional=True),
)


@worksheet_function(
    CATEGORY,
    *_ARGUMENTS,
    example=Example(
        ([["First", "Second", "E1", "E2"], ["Collision", "Fire", 2, 8]],),
        [
            ["Name", "Weight", "a", "b", "c", "d"],
            ["Collision", 0.8, 0.8, 0.8, 0.8, 0.8],
            ["Fire", 0.2, 0.2, 0.2, 0.2, 0.2],
        ],
    ),
)
def FAHP_WEIGHTS(comparisons: Grid, experts: Grid, scale: Grid, pooling: Grid) -> Rows:
    """Name, Weight and the fuzzy weight a, b, c, d of each item, from pairwise comparisons.

    A judgement says how many times more the first item (or the row) matters than the second. A blank
    abstains, and pairs may be missing while the rest still connect every item. Geometric pooling gives the
    same weights for `WI` as for `1/WI` with the pair turned about; arithmetic pooling does not. The paper's
    `EQ` is 1; 1; 1; 2, which leans towards the first item: type 1 for an exact tie.

    Columns of prose, and those headed No., Ref, Date, Note and the like, are ignored. With `experts`, each
    expert needs a column and each other column of judgements an expert. A matrix is taken as
    already pooled. One triangle is enough; where both are given they must be reciprocal to about two
    decimals. The items of an unlabelled matrix are named Item 1, Item 2 and so on.
    """
    method, read = _read(comparisons, experts, scale, pooling)
    fuzzy = pairwise.buckley_weights(pairwise.completed(read.pooled(method)))
    columns = zip(read.names, pairwise.crisp_weights(fuzzy).tolist(), fuzzy.tolist(), strict=True)
    return [["Name", "Weight", *"abcd"], *([name, weight, *corners] for name, weight, corners in columns)]


@worksheet_function(
    CATEGORY,
    *_ARGUMENTS,
    example=Example(
        ([["First", "Second", "E1"], ["Collision", "Fire", "BWS"]],),
        [
            ["Name", "Collision", "Fire"],
            ["Collision", "1; 1; 1; 1", "3; 4; 4; 5"],
            ["Fire", "0.2; 0.25; 0.25; 0.333333", "1; 1; 1; 1"],
        ],
    ),
)
def FAHP_MATRIX(comparisons: Grid, experts: Grid, scale: Grid, pooling: Grid) -> Rows:
    """The experts' pooled comparison matrix, labelled, with each entry as a; b; c; d.

    Entries have six figures, and a pair that nobody compared is blank. FAHP_WEIGHTS can read the result.
    """
    method, read = _read(comparisons, experts, scale, pooling)
    rows: Rows = [["Name", *read.names]]
    for name, entries in zip(read.names, read.pooled(method), strict=True):
        rows.append([name, *(None if np.isnan(e[0]) else "; ".join(f"{x:.6g}" for x in e) for e in entries)])
    return rows


@worksheet_function(
    CATEGORY,
    *_ARGUMENTS,
    example=Example(
        ([["First", "Second", "E1", "E2"], ["Collision", "Fire", 4, "1/4"]],),
        [
            ["Name", "Weight", "Lowest", "Highest", "Best rank", "Worst rank"],
            ["Collision", 0.5, 0.2, 0.8, 1, 2],
            ["Fire", 0.5, 0.2, 0.8, 1, 2],
        ],
    ),
)
def FAHP_ROBUSTNESS(comparisons: Grid, experts: Grid, scale: Grid, pooling: Grid) -> Rows:
    """Name, Weight, and the Lowest, Highest, Best rank and Worst rank when each expert in turn is left out.

    It needs a pair table of two or more experts, and the rest must still connect every item.
    """
    method, read = _read(comparisons, experts, scale, pooling)
    speaking = np.flatnonzero(read.weights.any(axis=0)).tolist()
    if len(speaking) < 2:
        raise InputError(
            f"expected the judgements of two or more experts, found {len(speaking)}.", comparisons.name
        )
    weights, trials = _weights(read.pooled(method)), []
    for expert in speaking:
        others = replace(read, weights=read.weights * (np.arange(len(read.experts)) != expert))
        try:
            trials.append(_weights(others.pooled(method)))
        except InputError as error:
            raise InputError(f'without "{read.experts[expert]}", {error.problem}', comparisons.name) from None
    rows: Rows = [["Name", "Weight", "Lowest", "Highest", "Best rank", "Worst rank"]]
    places = list(map(ranks, trials))
    for item, name in enumerate(read.names):
        tried, placed = [trial[item] for trial in trials], [ranking[item] for ranking in places]
        rows.append([name, weights[item], min(tried), max(tried), min(placed), max(placed)])
    return rows


def _weights(matrix: Trapezoids) -> list[float]:
    return list(map(float, pairwise.crisp_weights(pairwise.buckley_weights(pairwise.completed(matrix)))))


def _read(comparisons: Grid, experts: Grid, scale: Grid, pooling: Grid) -> tuple[str, Comparisons]:
    return pooling.choice(*POOLINGS), read_comparisons(comparisons, experts, read_importance_scale(scale))
