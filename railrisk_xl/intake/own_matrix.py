"""A register for the user's own ranks, or without CP. The supplied rules do not apply, so the matrix starts empty."""

from __future__ import annotations

from collections.abc import Mapping
from itertools import product

from railrisk_xl.cells.grid import to_grid
from railrisk_xl.cells.quantity import Quantity
from railrisk_xl.cells.scales import read_any_scale
from railrisk_xl.cells.values import Cell
from railrisk_xl.intake.ratings import Scale
from railrisk_xl.workbooks.inputs import Inputs, Rows
from railrisk_xl.workbooks.parts.method import RANK

_HEADINGS = ("Term", "a", "b", "c", "d", "Meaning")


def own_matrix(supplied: Inputs, ranked: Mapping[str, Scale], has_cp: bool) -> Inputs:
    """The scales that differ from the `supplied` ones, and a matrix with its headings alone."""
    lists = {f"Scale{variable}": _rank_terms(scale) for variable, scale in ranked.items()}
    if not has_cp:
        lists["ScaleCP"] = [_HEADINGS]

    def terms(variable: str) -> list[Cell]:
        headings, *rows = lists.get(f"Scale{variable}") or supplied.lists[f"Scale{variable}"]
        return [row[headings.index("Term")] for row in rows]

    *down, across = ("CS", "FF", "CP") if has_cp else ("CS", "FF")
    lists["Rules"] = [[*down, *terms(across)], *product(*map(terms, down))]
    return Inputs(lists, {"RuleSource": None, **{f"Unit{variable}": RANK for variable in ranked}})


def rank_quantity(variable: str, scale: Scale) -> Quantity:
    """What the workbook will read a rating as."""
    headings, *rows = _rank_terms(scale)
    table = [[*headings, "Variable", "Unit"], *([*row, variable, RANK] for row in rows)]
    return read_any_scale(to_grid("scales", table, True))


def _rank_terms(scale: Scale) -> Rows:
    """A rank's term ends at its neighbours' peaks, so a rank fires one rule."""
    low, high = scale.ranks[0], scale.ranks[-1]
    rows = (
        (str(rank), max(low, rank - 1), rank, rank, min(high, rank + 1), word or None)
        for rank, word in scale.terms.items()
    )
    return [_HEADINGS, *rows]
