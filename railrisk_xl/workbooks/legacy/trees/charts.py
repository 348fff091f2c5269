"""The membership chart of the top, and bars for a list of varying length."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from railrisk_xl.workbooks.legacy.book import Book
from railrisk_xl.workbooks.legacy.charts import PARKED, Line, bar_columns, line_chart
from railrisk_xl.workbooks.legacy.table import Column
from railrisk_xl.workbooks.style import ACCENT, GREY, INK, LINE, SERIES

CHARTS = "Calc charts"
_STEPS = 10
_FONT = {"size": 9, "color": GREY, "bold": False}


def membership_chart(book: Book, methods: Mapping[str, str]) -> Any:
    """A curve for each method, under its label. Defines `Curve<Method>`: Alpha, Low and High."""
    workings = book.workings(CHARTS)
    chart = book.workbook.add_chart({"type": "scatter", "subtype": "straight"})
    levels = [*range(_STEPS + 1), *range(_STEPS, -1, -1)]
    for (method, label), colour, dash in zip(methods.items(), SERIES, ("solid", "dash"), strict=False):
        name = f"Curve{method.title()}"
        call = f'IF(Solved,FFTA_CURVE(Gates,Events,{_STEPS},"{method}",MissionTime,TopGate),"")'
        workings.result(f"The top's cuts, {method}", name, (_STEPS + 2, 3), (str(_STEPS + 2), ""), call)
        x = [f"IF(Solved,INDEX({name},{level + 2},{2 + (at > _STEPS)}),0)" for at, level in enumerate(levels)]
        y = [f"IF(Solved,INDEX({name},{level + 2},1),{PARKED})" for level in levels]
        table = workings.table(label, len(levels), [Column("x", formula=x), Column("y", formula=y)])
        points = {"categories": f"={table.cells('x')}", "values": f"={table.cells('y')}"}
        chart.add_series({"name": label, **points, "line": {"color": colour, "width": 2, "dash_type": dash}})
    axis = {"num_font": _FONT, "name_font": _FONT, "line": {"color": LINE}, "num_format": "General"}
    axis["major_gridlines"] = {"visible": False}
    chart.set_x_axis({**axis, "name": "Probability", "min": 0})
    chart.set_y_axis({**axis, "name": "Membership", "min": 0, "max": 1, "major_unit": 0.25})
    chart.set_title({"name": "The top event's fuzzy probability", "name_font": {"size": 11, "color": INK}})
    chart.set_legend({"position": "bottom", "font": _FONT} if len(methods) > 1 else {"none": True})
    chart.set_chartarea({"border": {"color": LINE}})
    return chart


def bar_chart(book: Book, title: str, axis: str, source: tuple[str, str], rows: int, number: str) -> Any:
    """Bars for the first `rows` of a range of labels and a range of values, as far as they are numbers."""
    label, value = (f"INDEX({cells},[No])" for cells in source)
    count = f"MIN({rows},COUNT({source[1]}))"
    columns = bar_columns(rows, count, f'{label}&""', value)
    table = book.workings(CHARTS).table(title, rows, columns)
    grid = {"visible": True, "line": {"color": LINE}}
    x_axis = {"min": 0, "name": axis, "num_format": number, "major_gridlines": grid}
    height = 0.7
    if number == "General":  # Small probabilities are long, and Calc lets level labels run together.
        x_axis["num_font"], height = {**_FONT, "rotation": -45}, 0.62
    lines = [Line({"color": ACCENT, "width": 8}, "left")] * rows
    chart = line_chart(table, 2, lines, title, x_axis, {"max": 1, "visible": False})
    chart.set_plotarea({"layout": {"x": 0.33, "y": 0.12, "width": 0.61, "height": height}})
    return chart
