"""The analytic hierarchy process on plain numbers: Ma et al. (2013) and Appoh et al. (2021)."""

import numpy as np

from railrisk_xl.cells.comparisons import Comparisons, read_comparisons
from railrisk_xl.cells.forest import Forest
from railrisk_xl.cells.grid import Grid
from railrisk_xl.cells.priorities import expert_priorities, expert_shares, read_priorities
from railrisk_xl.cells.quantity import whole_number
from railrisk_xl.cells.scales import read_importance_scale
from railrisk_xl.cells.table import Table
from railrisk_xl.cells.values import as_typed, text_of
from railrisk_xl.engine import ahp
from railrisk_xl.engine.fuzzy import Floats
from railrisk_xl.engine.hierarchy import top_down
from railrisk_xl.engine.ranking import ranks
from railrisk_xl.errors import InputError
from railrisk_xl.functions.catalogue import Argument, Example, Rows, listed, worksheet_function
from railrisk_xl.functions.fahp import CATEGORY, COMPARISONS, EXPERTS

_METHOD = Argument("method", '"eigenvector" (default), "column" (Ma et al.) or "geometric".', optional=True)
_PAIRS = ["First", "Second", "E1"]
# For three items the largest eigenvalue is 1 + c + 1/c, where c is the cube root of (A/B)(B/C)/(A/C).
_AT_ODDS = [_PAIRS, ["A", "B", 4], ["B", "C", 2], ["A", "C", 1]]


@worksheet_function(
    CATEGORY,
    COMPARISONS,
    _METHOD,
    EXPERTS,
    example=Example(
        ([_PAIRS, ["A", "B", 3], ["B", "C", 1]],), [["Name", "Weight"], ["A", 0.6], ["B", 0.2], ["C", 0.2]]
    ),
)
def AHP_WEIGHTS(comparisons: Grid, method: Grid, experts: Grid) -> Rows:
    """Name and Weight of each item, from pairwise comparisons.

    The comparisons are those of FAHP_WEIGHTS. Fuzzy judgements count by their mode, and experts are pooled by their
    weighted geometric mean. For `eigenvector`, missing pairs get the values that make the matrix most consistent;
    for the other methods, the least-squares values.
    """
    read, matrix = _pooled(comparisons, experts)
    weights = ahp.solve(matrix, method.choice(*ahp.METHODS))[0].tolist()
    return [["Name", "Weight"], *([name, weight] for name, weight in zip(read.names, weights, strict=True))]


@worksheet_function(
    CATEGORY,
    COMPARISONS,
    _METHOD,
    EXPERTS,
    Argument("index", 'The random index: "saaty" (default) or "alonso-lamata".', optional=True),
    example=Example((_AT_ODDS,), 0.25 / 0.58),
)
def AHP_CR(comparisons: Grid, method: Grid, experts: Grid, index: Grid) -> Rows:
    """The consistency ratio of the pooled comparisons. Above 0.1, revisit them.

    It is 0 for two items. Saaty's table ends at 15 items; beyond that both indices are Alonso and Lamata's. Missing
    pairs cannot disagree, so few comparisons give a low ratio; and pooling can hide one expert's inconsistency.
    """
    matrix = _pooled(comparisons, experts)[1]
    value = ahp.solve(matrix, method.choice(*ahp.METHODS))[1]
    return [[ahp.consistency_ratio(value, len(matrix), index.choice(*ahp.INDICES))]]


@worksheet_function(
    CATEGORY,
    COMPARISONS,
    Argument("count", "The most judgements to list: 3 by default, at most 50.", optional=True),
    EXPERTS,
    example=Example(
        (_AT_ODDS, 1), [["First", "Second", "Given", "Suggested", "CR after"], ["A", "B", 4, 0.5, 0]]
    ),
)
def AHP_REVISE(comparisons: Grid, count: Grid, experts: Grid) -> Rows:
    """First, Second, Given, Suggested and CR after: the judgements that hurt consistency most.

    Suggested is what the other judgements imply, kept within 1/9 to 9, and CR after is for that change alone. It
    shows what to ask the experts again, not what they should say. Consistent judgements give the header alone.
    """
    read, matrix = _pooled(comparisons, experts)
    given = {pair for pair in read.pairs if not np.isnan(matrix[pair])}
    pairs = [(i, j) for i, j in read.pairs if (i, j) in given and (i < j or (j, i) not in given)]
    rows: Rows = [["First", "Second", "Given", "Suggested", "CR after"]]
    for change in ahp.revisions(matrix, pairs, count.single(whole_number(1, 50), 3)):
        names = read.names[change.first], read.names[change.second]
        rows.append([*names, float(matrix[change.first, change.second]), change.suggested, change.ratio])
    return rows


@worksheet_function(
    CATEGORY,
    Argument("priorities", "Table of Expert and one column an item: each expert's own weights.", table=True),
    listed("weights", "Table of Expert, Weight; or one weight a row. Omitted: equal."),
    example=Example(([["Expert", "A", "B"], ["E1", 0.9, 0.1], ["E2", 0.1, 0.9]],), 0),
)
def AHP_CONSENSUS(priorities: Grid, weights: Grid) -> Rows:
    """How far experts agree, from 0 to 1, by Shannon entropy. Appoh et al. call 0.75 high and 0.85 very high.

    Every expert's priorities must sum to about 1, or 100.
    """
    table = Table(priorities)
    rows, shares = expert_priorities(table, table.column("Expert"))
    return [[ahp.consensus(shares, expert_shares(weights, table, rows))]]


@worksheet_function(
    CATEGORY,
    Argument("criteria", "Table of Name, Weight, and Parent for sub-criteria.", table=True),
    Argument("priorities", "Table of Name (the options) and one column a lowest criterion.", table=True),
    example=Example(
        (
            [["Name", "Weight"], ["Safety", 3], ["Cost", 1]],
            [["Name", "Safety", "Cost"], ["Repair", 0.2, 0.8], ["Renew", 0.8, 0.2]],
        ),
        [["Name", "Priority", "Rank"], ["Repair", 0.35, 2], ["Renew", 0.65, 1]],
    ),
)
def AHP_RANK(criteria: Grid, priorities: Grid) -> Rows:
    """Name, Priority and Rank of each option over all the criteria.

    Weights are normalised among siblings, and each column of priorities to a sum of 1. Higher is better in every
    column, so give a cost as a priority, not as a price.
    """
    weights, table = _lowest_criteria(criteria), Table(priorities)
    named, columns = table.column("Name"), [table.column(name) for name in weights]
    options = table.index(table.rows([named, *columns]), named)
    rows = [row for key, row in options.items() if key not in ("total", "sum")]
    values = read_priorities(table, rows, columns)
    for column, total in zip(columns, values.sum(axis=0).tolist(), strict=True):
        if not total:
            raise table.error(
                f'expected a priority above 0 for "{table.labels[column]}", found none.', table.header, column
            )
    overall = (values / values.sum(axis=0) * list(weights.values())).sum(axis=1).tolist()
    names = [as_typed(table.cell(row, named)) for row in rows]
    return [["Name", "Priority", "Rank"], *map(list, zip(names, overall, ranks(overall), strict=True))]


def _pooled(comparisons: Grid, experts: Grid) -> tuple[Comparisons, Floats]:
    read = read_comparisons(comparisons, experts, read_importance_scale(Grid("scale", [None])))
    return read, read.modes()


def _lowest_criteria(grid: Grid) -> dict[str, float]:
    """Each criterion that has no sub-criteria, with its share of the whole."""
    table = Table(grid)
    column = table.column("Weight")
    tree = Forest(table, "Name", others=[column])
    roots = [node for node, parent in enumerate(tree.parents) if parent is None]
    if not roots:
        raise InputError("expected criteria below the header row, found none.", grid.name)
    shares = dict(zip(roots, tree.shares(roots, column).tolist(), strict=True))
    for node in top_down(tree.parents):
        if children := tree.children[node]:
            shares.update(zip(children, (shares[node] * tree.shares(children, column)).tolist(), strict=True))
    return {text_of(tree.ids[node]): share for node, share in shares.items() if not tree.children[node]}
