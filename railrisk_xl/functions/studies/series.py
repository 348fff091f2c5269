"""The tables behind a template's charts, plots and colours."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from railrisk_xl.cells.values import Result

SHADE_COUNT = 5
PLOT_HEADINGS = ("Layer", "Label", "x", "y")
DOTS = "Dots"


class Line(NamedTuple):
    """One item of a chart: a line through `points`, with `label` at the point `at`."""

    label: str
    at: tuple[float, float]
    points: Sequence[tuple[float, float]]


def line_headings(points: int) -> list[str]:
    return ["Label", "Label x", "Label y", *(f"{axis}{n}" for axis in "xy" for n in range(1, points + 1))]


def lines(items: Sequence[Line], points: int) -> list[Sequence[Result]]:
    """The table of a LineChart: a row an item, each with that many points."""
    rows: list[Sequence[Result]] = [
        [line.label, *line.at, *(point[axis] for axis in (0, 1) for point in line.points)] for line in items
    ]
    return [line_headings(points), *rows]


def bars(items: Sequence[tuple[str, float]], longest: int = 48) -> list[Sequence[Result]]:
    """Labelled bars from the top down, spread evenly over the chart's height. Long labels are cut in the middle."""
    drawn = []
    for number, (label, value) in enumerate(items):
        height = 1 - (number + 0.5) / len(items)
        if len(label) > longest:
            label = f"{label[: longest - 15]}...{label[-12:]}"
        drawn.append(Line(label, (0, height), [(0, height), (value, height)]))
    return lines(drawn, 2)


def shades(classes: Sequence[str | float]) -> list[Sequence[Result]]:
    """The table that colours these classes, which run from the best to the worst."""
    step = (SHADE_COUNT - 1) / max(1, len(classes) - 1)
    return [["Class", "Shade"], *([name, 1 + int(step * rank + 0.5)] for rank, name in enumerate(classes))]


class Drawing:
    """The table of a plot. `layout` has the rows that each layer takes, and the layer DOTS follows them all.

    A plot draws everything from 0 to 1 each way, with its own axes, so that every host scales and labels it alike.
    """

    def __init__(self, layout: Mapping[str, int]) -> None:
        self._layers: dict[str, list[Sequence[Result]]] = {name: [] for name in (*layout, DOTS)}
        self._layout = layout

    def labels(self, layer: str, labels: Iterable[tuple[str | None, float, float]]) -> None:
        """Each is a text with its x and y. They replace what the layer had."""
        self._layers[layer] = [(layer, *label) for label in labels]

    def lines(self, layer: str, ends: Iterable[tuple[float, float, float, float]]) -> None:
        """Each is x1, x2, y1 and y2, and takes two rows."""
        self.labels(layer, (end for x1, x2, y1, y2 in ends for end in ((None, x1, y1), (None, x2, y2))))

    def path(self, layer: str, points: Sequence[tuple[float, float]]) -> None:
        """One line through these points. It stays at the last for the rest of the layer's rows."""
        rest = [points[-1]] * (self._layout[layer] - len(points))
        self.labels(layer, ((None, x, y) for x, y in (*points, *rest)))

    def dots(self, points: Iterable[tuple[float, float]]) -> None:
        self.labels(DOTS, ((None, x, y) for x, y in points))

    def table(self) -> list[Sequence[Result]]:
        rows: list[Sequence[Result]] = [PLOT_HEADINGS]
        for name, drawn in self._layers.items():
            rows += [*drawn, *[()] * (self._layout.get(name, 0) - len(drawn))]
        return rows
