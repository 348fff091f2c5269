"""The tables behind a template's charts and colours."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from railrisk_xl.cells.values import Result

SHADE_COUNT = 5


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
