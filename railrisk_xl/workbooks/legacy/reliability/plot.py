"""A scatter chart that draws its own axes from cells, so that every host scales and labels it alike."""

from __future__ import annotations

from dataclasses import replace

from railrisk_xl.workbooks.legacy.book import Book
from railrisk_xl.workbooks.legacy.sheet import Area, Sheet
from railrisk_xl.workbooks.legacy.table import Column, Table
from railrisk_xl.workbooks.style import ACCENT, GREY, INK, LINE, Look


class Plot:
    """Things are drawn from 0 to 1 each way, with a margin for labels. Those at `charts.PARKED` are not seen."""

    def __init__(self, book: Book, title: str, across: str, up: str, margin: float) -> None:
        self._workings, self._title = book.workings("Calc charts"), title
        self._chart = chart = book.workbook.add_chart({"type": "scatter", "subtype": "straight"})
        font = {"size": 9, "color": GREY, "bold": False}
        axis = {
            "name_font": font,
            "line": {"none": True},
            "label_position": "none",
            "major_tick_mark": "none",
            "major_gridlines": {"visible": False},
        }
        chart.set_x_axis({**axis, "name": across, "min": -margin, "max": 1.06})
        chart.set_y_axis({**axis, "name": up, "min": -0.08, "max": 1.02})
        chart.set_title({"name": title, "name_font": {"size": 11, "color": INK}})
        chart.set_legend({"none": True})
        chart.set_chartarea({"border": {"color": LINE}})

    def lines(self, ends: list[tuple[str, str, str, str]], stroke: Look) -> None:
        """Straight lines, each from formulas for x1, x2, y1 and y2."""
        table = self._table(("x1", "x2", "y1", "y2"), list(ends))
        for row in range(table.rows):
            x, y = (_row(table.cells(*span), row) for span in (("x1", "x2"), ("y1", "y2")))
            self._chart.add_series({"categories": x, "values": y, "line": stroke})

    def labels(self, words: list[tuple[str, str, str]], side: str, **font: str | bool | float) -> None:
        """Words, each from formulas for the text, x and y."""
        table = self._table(("Label", "x", "y"), list(words))
        style = {"series_name": True, "position": side, "font": {"size": 9, "color": GREY, **font}}
        for row in range(table.rows):
            name, x, y = (_row(table.cells(key), row) for key in ("Label", "x", "y"))
            point = {"name": name, "categories": x, "values": y}
            self._chart.add_series({**point, "line": {"none": True}, "data_labels": style})

    def points(self, x: Area, y: Area) -> None:
        """Calc without our functions loses an array's results, so the chart reads a plain copy of them."""
        table = self._table(("x", "y"), list(zip(x.down(), y.down(), strict=True)))
        x, y = table.cells("x"), table.cells("y")
        marker = {"type": "circle", "size": 7, "fill": {"color": ACCENT}, "border": {"color": ACCENT}}
        self._chart.add_series(
            {"categories": f"={x}", "values": f"={y}", "line": {"none": True}, "marker": marker}
        )

    def place(self, sheet: Sheet, row: int, column: int, width: int, height: int) -> None:
        self._chart.set_size({"width": width, "height": height})
        sheet.worksheet.insert_chart(row, column, self._chart, {"description": self._title})

    def _table(self, keys: tuple[str, ...], rows: list[tuple[str, ...]]) -> Table:
        columns = [Column(key, formula=[row[i] for row in rows]) for i, key in enumerate(keys)]
        return self._workings.table(self._title, len(rows), columns)


def _row(area: Area, row: int) -> str:
    return f"={replace(area, top=area.top + row, bottom=area.top + row)}"
