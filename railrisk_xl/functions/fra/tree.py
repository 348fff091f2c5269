"""A whole register scored in one call."""

import numpy as np

from railrisk_xl.cells.forest import Register
from railrisk_xl.cells.grid import Grid
from railrisk_xl.cells.rules import INPUTS, Model
from railrisk_xl.cells.values import Result
from railrisk_xl.engine.fuzzy import Floats, Trapezoids
from railrisk_xl.engine.risk_tree import roll_up
from railrisk_xl.errors import InputError
from railrisk_xl.functions.catalogue import Argument, Example, Rows, listed, worksheet_function
from railrisk_xl.functions.fra.inference import CATEGORY, MODEL, infer, quantity_of, read_method

REGISTER = Argument(
    "register", "Table of ID, Parent, FF, CS, CP, Combine: one row a hazard or group.", table=True
)
WEIGHTS = listed("weights", "Table of Name, Weight for the members of weighted groups. Omitted: equal.")

_HEADER: tuple[Result, ...] = ("ID", "Score", "Category", "Belief", "Weight", "Contribution")
EXAMPLE_SITE = (
    [
        ["ID", "Parent", "FF", "CS", "CP", "Combine"],
        ["Site", None, None, None, None, "weighted"],
        ["Fire", "Site", 0.015, 0.005, 1, None],
        ["Shock", "Site", 0.0571, 0.625, 0.75, None],
    ],
    [["Name", "Weight"], ["Fire", 3], ["Shock", 1]],
)
_EXAMPLE = Example(
    EXAMPLE_SITE,
    [
        list(_HEADER),
        ["Site", 3.75, "Possible", 1, None, None],
        ["Fire", 3, "Possible", 1, 0.75, 0.6],
        ["Shock", 6, "Substantial", 1, 0.25, 0.4],
    ],
)


@worksheet_function(CATEGORY, REGISTER, WEIGHTS, *MODEL, example=_EXAMPLE)
def FRA_TREE(register: Grid, weights: Grid, scales: Grid, rules: Grid, points: Grid) -> Rows:
    """ID, Score, Category, Belief, Weight and Contribution for every row of a register of any depth.

    A group's Combine is `union` (the default, as in FRA_GROUP) or `weighted` (the weighted mean of its
    members' scores). Weights count in weighted groups alone, and are normalised among siblings: give one
    for every sibling, or for none to weigh them equally. A union cannot have a weighted group as a member.
    FF may be given as four columns, `FF a` to `FF d`, and so may CS and CP.

    Belief is the membership in the Category. Contribution is a member's weight times its score, as a share of
    that sum over its siblings; in a union, which has no weights, it is the member's share of the siblings'
    scores. A bad row makes its ancestors errors too. A repeated ID, an unknown parent, a hazard left
    outside the groups, a loop or a weight for an unknown ID makes the whole result an error.
    """
    model, count = method = read_method(scales, rules, points)
    tree = Register(register, model.base.inputs)
    if not tree.rows:
        return [list(_HEADER)]
    groups, faults = tree.groups(weights)
    _, strengths, errors = read_leaves(model, tree)
    errors = tree.with_ancestors(errors | faults)
    strengths[:, list(errors)] = np.nan
    rollup = roll_up(tree.parents, strengths, groups, model.base.output, count)
    shares: dict[int, float] = {}
    for group, own in groups.items():
        shares.update(zip(tree.children[group], own.tolist(), strict=True))
    scores, contributions = np.nan_to_num(rollup.scores).tolist(), rollup.contributions.tolist()
    rows: Rows = [list(_HEADER)]
    for node, (parent, category) in enumerate(zip(tree.parents, method.categories(scores), strict=True)):
        if isinstance(category[0], InputError):
            category = (tree.place(category[0], node),) * 2
        risk = [errors[node]] * 3 if node in errors else [scores[node], *category]
        share = None if parent is None else errors.get(parent, contributions[node])
        rows.append([tree.ids[node], *risk, shares.get(node), share])
    return rows


def read_leaves(model: Model, tree: Register) -> tuple[list[Trapezoids], Floats, dict[int, InputError]]:
    """The inputs and strengths of the rows that have no members, and their errors."""
    batch, strengths = infer(model, [tree.input(name, quantity_of(model, name)) for name in INPUTS], INPUTS)
    expected = ", ".join(model.base.inputs)
    empty = InputError(f"expected a hazard's {expected}, or a group with members; found neither.")
    errors = {node: tree.place(empty, node) for node in np.flatnonzero(batch.blank).tolist()}
    for node, error in batch.errors.items():
        errors[node] = tree.place(error, node) if error.column is None else tree.place_input(error, node)
    errors = {node: error for node, error in errors.items() if not tree.children[node]}
    return batch.values[: len(model.base.inputs)], strengths, errors
