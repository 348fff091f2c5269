"""What the steps of a maintenance study share: an earlier step's table, a result in words, and the tables of a plot.

A plot draws everything from 0 to 1 each way, with its own axes, so that every host scales and labels it alike.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from railrisk_xl.cells.grid import Grid
from railrisk_xl.cells.values import Result, as_typed, is_blank, text_of
from railrisk_xl.functions.studies.study import Study

WITHHELD = "Withheld: see the Check line."
SEGMENTS = ("x1", "x2", "y1", "y2")
LABELS = ("Label", "x", "y")
POINTS = ("x", "y")


def records(table: Grid) -> list[dict[str, Result]]:
    """The filled rows of an earlier step's table, each by its headings. A table that is withheld has none."""
    headings = list(map(text_of, table.row(0)))
    rows = (
        [None if is_blank(cell) else as_typed(cell) for cell in table.row(at)]
        for at in range(1, table.height)
    )
    return [dict(zip(headings, row, strict=True)) for row in rows if row.count(None) < len(row)]


def conclude(study: Study, name: str, words: str | None) -> None:
    """Give a step's result in words, or say that it is withheld. Call it when every problem is known."""
    study.fact(name, WITHHELD if study.withheld else words or None, always=True)


def layer(
    study: Study, name: str, headings: Sequence[str], rows: Iterable[Sequence[Result]], always: bool = False
) -> None:
    """Give the SEGMENTS, LABELS or POINTS of a plot."""
    study.table(name, [headings, *rows], always)
