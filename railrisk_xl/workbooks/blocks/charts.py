"""Native charts of the results.

A bar chart or a legend over a fixed range shows a blank for each unused row, and Calc cannot chart a range that
resizes. So each item is one labelled line, and an unused line is parked below the axis, where nothing is drawn.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from railrisk_xl.functions.studies.series import PLOT_HEADINGS, line_headings
from railrisk_xl.workbooks.blocks.flow import Block, Cursor
from railrisk_xl.workbooks.blocks.results import Output
from railrisk_xl.workbooks.inputs import Room, Size, measured
from railrisk_xl.workbooks.sheet import absolute, corners, local
from railrisk_xl.workbooks.style import ACCENT, GREY, INK, LINE, Look
from railrisk_xl.xlsx.address import Area

FONT = {"size": 9, "color": GREY, "bold": False}
_NO_LINE = {"line": {"none": True}}
NO_AXIS = {**_NO_LINE, "label_position": "none", "major_tick_mark": "none"}
_PARKED = "-1"  # outside the axes, where nothing is drawn
_AXIS = {"num_font": FONT, "name_font": FONT, "line": {"color": LINE}, "major_gridlines": {"visible": False}}


@dataclass(frozen=True, kw_only=True)
class Chart(Block):
    """A scatter chart of the result `name`, over `rows` rows of the sheet and the cursor's columns.

    A subclass adds the series. It moves and sizes with its cells, so its printed page is known. A `bare` one has
    no title and no border, so that it is not seen while it has nothing to draw.
    """

    name: str
    title: str
    rows: Size
    x_axis: Look = field(default_factory=dict)
    y_axis: Look = field(default_factory=dict)
    plot_area: Look | None = None
    bare: bool = False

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
        chart.set_title(
            {"none": True} if self.bare else {"name": self.title, "name_font": {"size": 11, "color": INK}}
        )
        chart.set_legend({"none": True})
        chart.set_chartarea({"border": {"none": True} if self.bare else {"color": LINE}})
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
    """What `series.lines` gives: up to `items` lines of `points` points each. The y axis needs a `min` of 0."""

    items: Size
    points: int
    stroke: Callable[[int], Stroke]

    def outputs(self) -> Sequence[Output]:
        headings = line_headings(self.points)
        return [Output(self.name, self.items, len(headings), "charts", headings=headings)]

    def draw(self, chart: Any, at: Cursor) -> None:
        source = at.workings.areas[self.name]
        # An unused line takes its x from the first label, so that it stretches no axis.
        first = local(source.cell(1, 1))
        x, y = f'IF({first}="",1,{first})', _PARKED
        table = at.workings.copy(self.name, ['" "', x, y, *[x] * self.points, *[y] * self.points])
        for item in range(table.height - 1):
            stroke, row = self.stroke(item), table.cell(item + 1)
            line = {"categories": _cells(row, 3, self.points), "line": stroke.line}
            line["values"] = _cells(row, 3 + self.points, self.points)
            chart.add_series({"name": _cells(row, 0), **line})
            chart.add_series(_label(row, 0, stroke.side, {"color": stroke.label_colour}))


def BarChart(name: str, title: str, axis: str, items: Size, rows: Size, labels: float = 0.45) -> LineChart:
    """What `series.bars` gives. `labels` is their share of the width."""
    gridlines = {"visible": True, "line": {"color": LINE}}
    return LineChart(
        name=name,
        items=items,
        points=2,
        stroke=lambda _: Stroke({"color": ACCENT, "width": 12}, "left"),
        title=title,
        rows=rows,
        x_axis={"min": 0, "name": axis, "num_format": "General", "major_gridlines": gridlines},
        y_axis={"min": 0, "max": 1, "visible": False},
        plot_area={"x": labels, "y": 0.11, "width": 0.95 - labels, "height": 0.74},
    )


@dataclass(frozen=True, kw_only=True)
class Plot(Chart):
    """What a `Drawing` of this `layout` gives, with room for that many `dots`. It draws its own axes.

    A layer is straight `lines`, each between the points of two rows; one of `paths` through all its
    rows; or `labels` with their side and font.
    `across` and `up` name the axes, which run from 0 to 1, and `margin` is the room for labels on the left.
    """

    layout: Mapping[str, int]
    lines: Mapping[str, Look]
    labels: Mapping[str, tuple[str, Look]]
    dots: Size
    margin: float
    across: str = ""
    up: str = ""
    paths: Mapping[str, Look] = field(default_factory=dict)

    def outputs(self) -> Sequence[Output]:
        def rows(room: Room) -> int:
            return sum(self.layout.values()) + measured(self.dots, room)

        return [Output(self.name, rows, len(PLOT_HEADINGS), headings=PLOT_HEADINGS)]

    def axes(self, at: Cursor) -> tuple[Look, Look]:
        x_axis = {**NO_AXIS, "name": self.across, "min": -self.margin, "max": 1.06}
        return x_axis, {**NO_AXIS, "name": self.up, "min": -0.08, "max": 1.02}

    def draw(self, chart: Any, at: Cursor) -> None:
        table = at.workings.copy(self.name, [_PARKED] * len(PLOT_HEADINGS))
        rest, label = table._replace(top=table.top + 1), PLOT_HEADINGS.index("Label")
        for name, rows in self.layout.items():
            line = self.lines.get(name) or self.paths.get(name)
            points = 2 if name in self.lines else rows if line else 1
            for row in map(rest.cell, range(0, rows, points)):
                if line:
                    chart.add_series({**_points(row.sized(points, 1), label), "line": line})
                else:
                    chart.add_series(_label(row, label, *self.labels[name]))
            rest = rest._replace(top=rest.top + rows)
        marker = {"type": "circle", "size": 7, "fill": {"color": ACCENT}, "border": {"color": ACCENT}}
        if self.dots:
            chart.add_series({**_points(rest, label), **_NO_LINE, "marker": marker})


def _cells(rows: Area, across: int, count: int = 1) -> str:
    return f"={absolute(rows.cell(0, across).sized(rows.height, count))}"


def _points(rows: Area, label: int) -> Look:
    """Their x and y follow the column of their labels."""
    return {"categories": _cells(rows, label + 1), "values": _cells(rows, label + 2)}


def _label(row: Area, label: int, side: str, font: Look) -> Look:
    """The series that shows a row's label, on that side of its point."""
    words = {"series_name": True, "position": side, "font": {**FONT, **font}}
    return {"name": _cells(row, label), **_points(row, label), **_NO_LINE, "data_labels": words}
