"""What the steps of a maintenance study share: an earlier step's table, a result in words, and the table of a plot.

A plot draws everything from 0 to 1 each way, with its own axes, so that every host scales and labels it alike.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence

from railrisk_xl.cells.grid import Grid
from railrisk_xl.cells.values import Result, as_typed, is_blank, text_of
from railrisk_xl.functions.studies.study import Study

WITHHELD = "Withheld: see the Check line."
PLOT_HEADINGS = ("Layer", "Label", "x", "y")
DOTS = "Dots"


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


class Drawing:
    """The table of a plot. `layout` has the rows that each layer takes, and the layer DOTS follows them all."""

    def __init__(self, layout: Mapping[str, int]) -> None:
        self._layers: dict[str, list[Sequence[Result]]] = {name: [] for name in (*layout, DOTS)}
        self._layout = layout

    def labels(self, layer: str, labels: Iterable[tuple[str | None, float, float]]) -> None:
        """Each is a text with its x and y. They replace what the layer had."""
        self._layers[layer] = [(layer, *label) for label in labels]

    def lines(self, layer: str, ends: Iterable[tuple[float, float, float, float]]) -> None:
        """Each is x1, x2, y1 and y2, and takes two rows."""
        self.labels(layer, (end for x1, x2, y1, y2 in ends for end in ((None, x1, y1), (None, x2, y2))))

    def dots(self, points: Iterable[tuple[float, float]]) -> None:
        self.labels(DOTS, ((None, x, y) for x, y in points))

    def table(self) -> list[Sequence[Result]]:
        rows: list[Sequence[Result]] = [PLOT_HEADINGS]
        for name, drawn in self._layers.items():
            rows += [*drawn, *[()] * (self._layout.get(name, 0) - len(drawn))]
        return rows
