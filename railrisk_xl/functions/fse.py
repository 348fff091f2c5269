"""Fuzzy synthetic evaluation: Ma et al. (2013)."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from railrisk_xl.cells.columns import Batch, read_list
from railrisk_xl.cells.forest import Forest
from railrisk_xl.cells.grid import Grid
from railrisk_xl.cells.quantity import WEIGHT
from railrisk_xl.cells.table import Table
from railrisk_xl.cells.values import Result, as_typed, key_of, read_name, text_of
from railrisk_xl.cells.votes import Grades, read_counts, read_grades, table_counts
from railrisk_xl.engine import synthetic
from railrisk_xl.engine.fuzzy import Floats
from railrisk_xl.engine.ranking import ranks
from railrisk_xl.errors import InputError
from railrisk_xl.functions.catalogue import Argument, Example, Rows, listed, worksheet_function

CATEGORY = "Fuzzy synthetic evaluation"
_GRADES = listed("grades", "Table of Grade, Score, Level. Omitted: the eight of Ma et al.")
_VECTOR = Argument(
    "vector", "A row of memberships or votes, one for each grade in their order; or several rows."
)
_TWO_GRADES = [["Grade", "Score", "Level"], ["High", 3, 1], ["Low", 1, 2]]
_WIND = [[0, 0, 0.3319, 0.3369, 0.2727, 0.05695, 0.00155, 0]]


@worksheet_function(
    CATEGORY,
    Argument(
        "votes",
        "Table of ID, Parent, Weight and one column a grade, with the number of votes for it.",
        table=True,
    ),
    _GRADES,
    example=Example(
        (
            [
                ["ID", "Parent", "Weight", "High", "Low"],
                ["Wind", None, None, None, None],
                ["Trees", "Wind", 3, 8, 2],
                ["Roof", "Wind", 1, None, 10],
            ],
            _TWO_GRADES,
        ),
        [
            ["ID", "Grade", "Score", "Level", "High", "Low"],
            ["Wind", "High", 2.2, 1, 0.6, 0.4],
            ["Trees", "High", 2.6, 1, 0.8, 0.2],
            ["Roof", "Low", 1, 2, 0, 1],
        ],
    ),
)
def FSE_TREE(votes: Grid, grades: Grid) -> Rows:
    """ID, Grade, Score, Level and the membership in each grade, for every row of a tree of any depth.

    An index's memberships are its shares of the votes, and a group's the weighted mean of its members'. Weights are
    normalised among siblings. A bad row makes its ancestors errors too.
    """
    scale, table = read_grades(grades), Table(votes)
    columns = scale.columns(table)
    tree = Forest(table, "ID", columns, [table.find("Weight")])
    weights, errors = _weights(tree)
    counts = table_counts(table, tree.rows, columns)
    for node, children in enumerate(tree.children):
        if not children and (error := _fault(counts, node)):
            errors[node] = tree.place(error, node, None if error.column is None else columns[error.column])
    vectors, errors = synthetic.roll_up(tree.parents, weights, counts.values[0]), tree.with_ancestors(errors)
    rows: Rows = [["ID", "Grade", "Score", "Level", *scale.names]]
    for node, vector in enumerate(vectors):
        found = (
            [errors[node]] * (len(vector) + 3)
            if node in errors
            else [*_verdict(vector, scale), *vector.tolist()]
        )
        rows.append([tree.ids[node], *found])
    return rows


@worksheet_function(
    CATEGORY,
    Argument("weights", "A column of weights, one for each row of votes."),
    Argument("votes", "One row an index and one column a grade, with no header."),
    example=Example(([[3], [1]], [[8, 2], [0, 10]]), [[0.6, 0.4]]),
)
def FSE_VECTOR(weights: Grid, votes: Grid) -> Rows:
    """One row of memberships: each index's shares of the votes, averaged by weight."""
    given, counts = read_list(weights, WEIGHT), read_counts(votes)
    if len(given.blank) != votes.height:
        raise InputError(
            f"expected {votes.height} weights, one for each row of votes; found {len(given.blank)}.",
            weights.name,
        )
    used = [row for row in range(votes.height) if not (given.blank[row] and counts.blank[row])]
    for row in used:
        if error := _fault(counts, row):
            raise error.at(votes.name, row, error.column)
        if given.blank[row]:
            raise InputError("expected a weight, found a blank.", weights.name, *divmod(row, weights.width))
    if not given.values[used, 0].any():
        raise InputError("expected a weight above 0, found none.", weights.name)
    return [
        np.average(synthetic.shares(counts.values[0][used]), axis=0, weights=given.values[used, 0]).tolist()
    ]


@worksheet_function(CATEGORY, _VECTOR, _GRADES, example=Example((_WIND,), "High"), row_wise=True)
def FSE_GRADE(vector: Grid, grades: Grid) -> Rows:
    """The grade of highest membership. In a tie the worse wins, which is the one with the higher Score."""
    return _judged(vector, grades, 0)


@worksheet_function(CATEGORY, _VECTOR, _GRADES, example=Example((_WIND,), 4.94065), row_wise=True)
def FSE_SCORE(vector: Grid, grades: Grid) -> Rows:
    """The mean of the grades' scores, weighted by membership."""
    return _judged(vector, grades, 1)


@worksheet_function(CATEGORY, _VECTOR, _GRADES, example=Example((_WIND,), 2), row_wise=True)
def FSE_LEVEL(vector: Grid, grades: Grid) -> Rows:
    """The level of the grade of highest membership. In Ma et al., 1 is the worst and 3 needs no action."""
    return _judged(vector, grades, 2)


@worksheet_function(
    CATEGORY,
    Argument("indices", "Table of ID, Parent, Weight: the factors and their indices.", table=True),
    Argument(
        "votes", "Table of Site, ID and one column a grade: a row for each index at each site.", table=True
    ),
    _GRADES,
    example=Example(
        (
            [["ID", "Parent", "Weight"], ["Wind", None, None], ["Trees", "Wind", 1]],
            [["Site", "ID", "High", "Low"], ["North", "Trees", 1, 3], ["South", "Trees", 3, 1]],
            _TWO_GRADES,
        ),
        [
            ["Site", "Factor", "Grade", "Score", "Level", "Rank"],
            ["North", "Wind", "Low", 1.5, 2, 2],
            ["South", "Wind", "High", 2.5, 1, 1],
        ],
    ),
)
def FSE_SCREEN(indices: Grid, votes: Grid, grades: Grid) -> Rows:
    """Site, Factor, Grade, Score, Level and Rank over a network: a row for each site and each group of indices.

    Rank is among the sites, for that factor, with 1 for the highest score. An index that has no votes at a site makes
    its factors errors there, and they take no rank.
    """
    scale, layout, table = read_grades(grades), Table(indices), Table(votes)
    tree = Forest(layout, "ID", others=[layout.column("Weight")])
    factors = [node for node, children in enumerate(tree.children) if children]
    for node, parent in enumerate(tree.parents):
        if parent is None and node not in factors:
            raise tree.place("expected a Parent for this index, or indices under it; found neither.", node)
    weights, faults = _weights(tree)
    found: Rows = []
    for site, counts, errors in _sites(table, tree, scale):
        vectors = synthetic.roll_up(tree.parents, weights, counts)
        errors = tree.with_ancestors(errors | faults)
        found += [
            [site, tree.ids[n], *([errors[n]] * 4 if n in errors else _verdict(vectors[n], scale))]
            for n in factors
        ]
    for first in range(len(factors)):
        scored: list[Any] = [row for row in found[first :: len(factors)] if isinstance(row[3], float)]
        for row, rank in zip(scored, ranks([row[3] for row in scored]), strict=True):
            row.append(rank)
    return [["Site", "Factor", "Grade", "Score", "Level", "Rank"], *found]


def _sites(
    table: Table, tree: Forest, scale: Grades
) -> Iterator[tuple[Result, Floats, dict[int, InputError]]]:
    """Each site's name, its votes for every node, and its indices' errors."""
    site, index, columns = table.column("Site"), table.column("ID"), scale.columns(table)
    rows = table.rows([site, index, *columns])
    counts = table_counts(table, rows, columns)
    places: dict[str, tuple[Result, dict[int, int]]] = {}
    for line, row in enumerate(rows):
        _, lines = places.setdefault(
            key_of(table.read(row, site, read_name)), (as_typed(table.cell(row, site)), {})
        )
        node = table.read(row, index, tree.node)
        if node in lines or (tree.children[node] and not counts.blank[line]):
            raise table.error(
                "expected one row of votes for each index at a site, and none for a group.", row, index
            )
        lines[node] = line
    for name, lines in places.values():
        values, errors = np.zeros((len(tree.rows), len(columns))), {}
        values[list(lines)] = counts.values[0][list(lines.values())]
        for node in (node for node, children in enumerate(tree.children) if not children):
            label = f"{text_of(name)}, {text_of(tree.ids[node])}"
            if node not in lines:
                errors[node] = InputError(
                    "expected a row of votes, found none.", table.grid.name, label=label
                )
            elif error := _fault(counts, lines[node]):
                column = index if error.column is None else columns[error.column]
                errors[node] = error.at(table.grid.name, rows[lines[node]], column, label)
        yield name, values, errors


def _weights(tree: Forest) -> tuple[dict[int, Floats], dict[int, InputError]]:
    weights, errors = {}, {}
    for node, children in enumerate(tree.children):
        if children:
            column = tree.table.column("Weight")
            try:
                tree.check_no_inputs(node)
                weights[node] = tree.shares(children, column)
            except InputError as error:
                errors[node] = error
    return weights, errors


def _fault(counts: Batch, row: int) -> InputError | None:
    return InputError("expected votes, found only blanks.") if counts.blank[row] else counts.errors.get(row)


def _verdict(vector: Floats, scale: Grades) -> list[Result]:
    grade = int(synthetic.grades(vector, scale.scores))
    return [scale.names[grade], float(synthetic.scores(vector, scale.scores)), scale.levels[grade]]


def _judged(vector: Grid, grades: Grid, part: int) -> Rows:
    scale = read_grades(grades)
    if vector.omitted:
        return [[None]]
    if vector.width != len(scale.names):
        raise InputError(
            f"expected {len(scale.names)} columns, one for each grade; found {vector.width}.", vector.name
        )
    counts = read_counts(vector)
    chosen = synthetic.grades(counts.values[0], scale.scores)
    names, levels = (np.array(words, dtype=object)[chosen] for words in (scale.names, scale.levels))
    results = (names, synthetic.scores(counts.values[0], scale.scores), levels)[part]
    return counts.rows(results)
