"""A scatter chart that draws its own axes from results, from 0 to 1 each way, with a margin for labels."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from railrisk_xl.functions.studies.steps import LABELS, POINTS, SEGMENTS
from railrisk_xl.workbooks.blocks.charts import FONT, Chart
from railrisk_xl.workbooks.blocks.flow import Cursor
from railrisk_xl.workbooks.blocks.results import Output
from railrisk_xl.workbooks.inputs import Size
from railrisk_xl.workbooks.sheet import absolute
from railrisk_xl.workbooks.style import ACCENT, Look
from railrisk_xl.xlsx.address import Area

_PARKED = "-1"  # outside the axes, where nothing is drawn
_NO_LINE = {"line": {"none": True}}
_NO_AXIS = {**_NO_LINE, "label_position": "none", "major_tick_mark": "none"}


@dataclass(frozen=True)
class Segments:
    """A result of up to `rows` straight lines."""

    name: str
    rows: Size
    line: Look
    headings = SEGMENTS

    def series(self, table: Area) -> list[Look]:
        rows = (table.cell(row).sized(1, 2) for row in range(table.height))
        return [{**_data(xs, xs.cell(0, 2).sized(1, 2)), "line": self.line} for xs in rows]


@dataclass(frozen=True)
class Labels:
    """A result of up to `rows` texts, each on that `side` of its point."""

    name: str
    rows: Size
    side: str
    font: Look = field(default_factory=dict)
    headings = LABELS

    def series(self, table: Area) -> list[Look]:
        words = {"series_name": True, "position": self.side, "font": {**FONT, **self.font}}
        return [
            {
                "name": f"={absolute(label)}",
                **_data(label.cell(0, 1), label.cell(0, 2)),
                **_NO_LINE,
                "data_labels": words,
            }
            for label in map(table.cell, range(table.height))
        ]


@dataclass(frozen=True)
class Points:
    """A result of up to `rows` dots."""

    name: str
    rows: Size
    headings = POINTS

    def series(self, table: Area) -> list[Look]:
        marker = {"type": "circle", "size": 7, "fill": {"color": ACCENT}, "border": {"color": ACCENT}}
        xs, ys = (table.cell(0, column).sized(table.height, 1) for column in (0, 1))
        return [{**_data(xs, ys), **_NO_LINE, "marker": marker}]


@dataclass(frozen=True, kw_only=True)
class Plot(Chart):
    """`layers` are drawn in their order. `across` and `up` name the axes, and `margin` is the room on the left."""

    layers: Sequence[Segments | Labels | Points]
    across: str
    up: str
    margin: float

    def outputs(self) -> Sequence[Output]:
        return [Output(one.name, one.rows, len(one.headings), headings=one.headings) for one in self.layers]

    def axes(self, at: Cursor) -> tuple[Look, Look]:
        return (
            {**_NO_AXIS, "name": self.across, "min": -self.margin, "max": 1.06},
            {**_NO_AXIS, "name": self.up, "min": -0.08, "max": 1.02},
        )

    def draw(self, chart: Any, at: Cursor) -> None:
        for one in self.layers:
            table = at.workings.copy(one.name, ['" "' if key == "Label" else _PARKED for key in one.headings])
            for series in one.series(table._replace(top=table.top + 1)):
                chart.add_series(series)


def _data(xs: Area, ys: Area) -> Look:
    return {"categories": f"={absolute(xs)}", "values": f"={absolute(ys)}"}
