"""Charts of a varying number of items, drawn as one labelled line an item.

A bar chart or a legend over a fixed range shows a blank for each unused row, and Calc cannot chart
a range that resizes. Here an unused line is parked below the axis, where nothing is drawn.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from railrisk_xl.workbooks.legacy.sheet import Area
from railrisk_xl.workbooks.legacy.table import Column, Table, numbering
from railrisk_xl.workbooks.style import GREY, INK, LINE, Look

PARKED = -1
_FONT = {"size": 9, "color": GREY, "bold": False}


@dataclass(frozen=True)
class Line:
    """How one row is drawn. Its label stands on that `side` of the label's own point."""

    stroke: Look
    side: str
    label_colour: str = "#000000"


def line_chart(
    table: Table, points: int, lines: Sequence[Line], title: str, x_axis: Look, y_axis: Look
) -> Any:
    """A line for each row of `table`, whose columns are Label, Label x, Label y, x1, x2... and y1, y2..."""
    chart = table.sheet.book.workbook.add_chart({"type": "scatter", "subtype": "straight"})
    spans = (("Label",), ("Label x",), ("Label y",), ("x1", f"x{points}"), ("y1", f"y{points}"))
    for row, line in enumerate(lines, table.top + 1):
        label, label_x, label_y, x, y = (_in_row(table.cells(*span), row) for span in spans)
        chart.add_series({"name": label, "categories": x, "values": y, "line": line.stroke})
        words = {"series_name": True, "position": line.side, "font": {**_FONT, "color": line.label_colour}}
        point = {"name": label, "categories": label_x, "values": label_y}
        chart.add_series({**point, "line": {"none": True}, "data_labels": words})
    axis = {
        "num_font": _FONT,
        "name_font": _FONT,
        "line": {"color": LINE},
        "major_gridlines": {"visible": False},
    }
    chart.set_x_axis({**axis, **x_axis})
    chart.set_y_axis({**axis, "min": 0, **y_axis})
    chart.set_title({"name": title, "name_font": {"size": 11, "color": INK}})
    chart.set_legend({"none": True})
    chart.set_chartarea({"border": {"color": LINE}})
    return chart


def _in_row(area: Area, row: int) -> str:
    return f"={Area(area.sheet, row, area.left, row, area.right)}"


def bar_columns(rows: int, shown: str, label: str, value: str) -> list[Column]:
    """The workings of bars drawn as lines, for the first `shown` of `rows`. The rest are formulas of `[No]`."""
    return [
        numbering(rows),
        Column("Label", formula=f'IF([No]>{shown},"",{label})'),
        Column("x1", values=[0] * rows),
        Column("x2", formula=f"IF([No]>{shown},0,{value})"),
        Column("y1", formula=f"IF([No]>{shown},{PARKED},1-([No]-0.5)/{shown})"),
        Column("y2", formula="[y1]"),
        Column("Label x", formula="[x1]"),
        Column("Label y", formula="[y1]"),
    ]
