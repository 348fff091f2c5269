"""Native charts of the results.

A bar chart or a legend over a fixed range shows a blank for each unused row, and Calc cannot chart a range that
resizes. So each item is one labelled line, and an unused line is parked below the axis, where nothing is drawn.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

from railrisk_xl.functions.studies.series import line_headings
from railrisk_xl.workbooks.blocks.flow import Block, Cursor
from railrisk_xl.workbooks.blocks.results import Output
from railrisk_xl.workbooks.inputs import Size, measured
from railrisk_xl.workbooks.sheet import absolute, corners, local
from railrisk_xl.workbooks.style import ACCENT, GREY, INK, LINE, Look
from railrisk_xl.xlsx.address import Area

FONT = {"size": 9, "color": GREY, "bold": False}
GRIDLINES = {"major_gridlines": {"visible": True, "line": {"color": LINE}}}
_AXIS = {"num_font": FONT, "name_font": FONT, "line": {"color": LINE}, "major_gridlines": {"visible": False}}


@dataclass(frozen=True, kw_only=True)
class Chart(Block):
    """A scatter chart over `rows` rows of the sheet and the cursor's columns. A subclass adds the series.

    It moves and sizes with its cells, so its printed page is known.
    """

    title: str
    rows: Size
    x_axis: Look = field(default_factory=dict)
    y_axis: Look = field(default_factory=dict)
    plot_area: Look | None = None

    def draw(self, chart: Any, at: Cursor) -> None:
        raise NotImplementedError

    def axes(self, at: Cursor) -> tuple[Look, Look]:
        return self.x_axis, self.y_axis

    def write(self, at: Cursor) -> None:
        area = at.take(measured(self.rows, at.room), at.right - at.left + 1)
        chart = at.sheet.book.workbook.add_chart({"type": "scatter", "subtype": "straight"})
        self.draw(chart, at)
        x_axis, y_axis = self.axes(at)
        chart.set_x_axis({**_AXIS, **x_axis})
        chart.set_y_axis({**_AXIS, **y_axis})
        chart.set_title({"name": self.title, "name_font": {"size": 11, "color": INK}})
        chart.set_legend({"none": True})
        chart.set_chartarea({"border": {"color": LINE}})
        if self.plot_area:
            chart.set_plotarea({"layout": self.plot_area})
        sheet = at.sheet.worksheet
        height = sum(sheet._size_row(row - 1) for row in range(area.top, area.bottom + 1))
        chart.set_size({"width": int(7 * at.width(area)) + 5 * area.width - 6, "height": height - 8})
        sheet.insert_chart(*corners(area)[:2], chart, {"description": self.title, "y_offset": 4})


@dataclass(frozen=True)
class Stroke:
    """How one item is drawn. Its label stands on that `side` of the label's own point."""

    line: Look
    side: str
    label_colour: str = "#000000"


@dataclass(frozen=True, kw_only=True)
class LineChart(Chart):
    """The result `name`, which `series.lines` gives: up to `items` lines of `points` points each.

    The y axis needs a `min` above `parked`.
    """

    name: str
    items: Size
    points: int
    stroke: Callable[[int], Stroke]
    parked: float = -1

    def outputs(self) -> Sequence[Output]:
        headings = line_headings(self.points)
        return [Output(self.name, self.items, len(headings), "charts", headings=headings)]

    def draw(self, chart: Any, at: Cursor) -> None:
        source = at.workings.areas[self.name]
        # An unused line takes its x from the first label, so that it stretches no axis.
        first = local(source.cell(1, 1))
        x, y = f'IF({first}="",1,{first})', str(self.parked)
        table = at.workings.copy(self.name, ['" "', x, y, *[x] * self.points, *[y] * self.points])
        for item in range(table.height - 1):
            stroke, row = self.stroke(item), table.cell(item + 1)
            label, xs, ys = (
                _cells(row, 0, 1),
                _cells(row, 3, self.points),
                _cells(row, 3 + self.points, self.points),
            )
            chart.add_series({"name": label, "categories": xs, "values": ys, "line": stroke.line})
            words = {
                "series_name": True,
                "position": stroke.side,
                "font": {**FONT, "color": stroke.label_colour},
            }
            point = {"name": label, "categories": _cells(row, 1, 1), "values": _cells(row, 2, 1)}
            chart.add_series({**point, "line": {"none": True}, "data_labels": words})


def BarChart(name: str, items: Size, title: str, axis: str, rows: Size, labels: float = 0.45) -> LineChart:
    """The result `name`, which `series.bars` gives. `labels` is their share of the width."""
    return LineChart(
        name=name,
        items=items,
        points=2,
        stroke=lambda _: Stroke({"color": ACCENT, "width": 12}, "left"),
        title=title,
        rows=rows,
        x_axis={"min": 0, "name": axis, "num_format": "General", **GRIDLINES},
        y_axis={"min": 0, "max": 1, "visible": False},
        plot_area={"x": labels, "y": 0.11, "width": 0.95 - labels, "height": 0.74},
    )


def _cells(row: Area, across: int, count: int) -> str:
    return f"={absolute(row.cell(0, across).sized(1, count))}"
