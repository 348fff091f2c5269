"""A scatter chart that draws its own axes from results, from 0 to 1 each way, with a margin for labels."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from railrisk_xl.functions.studies.steps import PLOT_HEADINGS
from railrisk_xl.workbooks.blocks.charts import FONT, Chart
from railrisk_xl.workbooks.blocks.flow import Cursor
from railrisk_xl.workbooks.blocks.results import Output
from railrisk_xl.workbooks.inputs import Room, Size, measured
from railrisk_xl.workbooks.sheet import absolute
from railrisk_xl.workbooks.style import ACCENT, Look
from railrisk_xl.xlsx.address import Area

_PARKED = "-1"  # outside the axes, where nothing is drawn
_NO_LINE = {"line": {"none": True}}
_NO_AXIS = {**_NO_LINE, "label_position": "none", "major_tick_mark": "none"}


@dataclass(frozen=True)
class Lines:
    """A layer of straight lines, each between the points of two rows."""

    line: Look

    def series(self, rows: Area) -> list[Look]:
        return [{**_data(rows.cell(row).sized(2, 1)), "line": self.line} for row in range(0, rows.height, 2)]


@dataclass(frozen=True)
class Labels:
    """A layer of texts, each on that `side` of its point."""

    side: str
    font: Look = field(default_factory=dict)

    def series(self, rows: Area) -> list[Look]:
        words = {"series_name": True, "position": self.side, "font": {**FONT, **self.font}}
        return [
            {"name": _column(row, "Label"), **_data(row), **_NO_LINE, "data_labels": words}
            for row in map(rows.cell, range(rows.height))
        ]


@dataclass(frozen=True, kw_only=True)
class Plot(Chart):
    """The result `name`, which a `Drawing` of this `layout` gives, with room for that many `dots`.

    `layers` says how each is drawn. `across` and `up` name the axes, and `margin` is the room on the left.
    """

    name: str
    layout: Mapping[str, int]
    layers: Mapping[str, Lines | Labels]
    dots: Size
    across: str
    up: str
    margin: float

    def outputs(self) -> Sequence[Output]:
        def rows(room: Room) -> int:
            return sum(self.layout.values()) + measured(self.dots, room)

        return [Output(self.name, rows, len(PLOT_HEADINGS), headings=PLOT_HEADINGS)]

    def axes(self, at: Cursor) -> tuple[Look, Look]:
        return (
            {**_NO_AXIS, "name": self.across, "min": -self.margin, "max": 1.06},
            {**_NO_AXIS, "name": self.up, "min": -0.08, "max": 1.02},
        )

    def draw(self, chart: Any, at: Cursor) -> None:
        table = at.workings.copy(self.name, [_PARKED] * len(PLOT_HEADINGS))
        rest = table._replace(top=table.top + 1)
        for name, rows in self.layout.items():
            for series in self.layers[name].series(rest.sized(rows, 1)):
                chart.add_series(series)
            rest = rest._replace(top=rest.top + rows)
        marker = {"type": "circle", "size": 7, "fill": {"color": ACCENT}, "border": {"color": ACCENT}}
        chart.add_series({**_data(rest), **_NO_LINE, "marker": marker})


def _column(rows: Area, heading: str) -> str:
    return f"={absolute(rows.cell(0, PLOT_HEADINGS.index(heading)).sized(rows.height, 1))}"


def _data(rows: Area) -> Look:
    return {"categories": _column(rows, "x"), "values": _column(rows, "y")}
