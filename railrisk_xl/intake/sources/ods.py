"""An OpenDocument spreadsheet. calamine would leave out each cell's text as shown, such as 007."""

from __future__ import annotations

import datetime as dt
import itertools
import re
from xml.etree.ElementTree import Element
from xml.parsers.expat import ExpatError

from railrisk_xl.cells.values import Cell, CellError, error_code
from railrisk_xl.errors import FileError
from railrisk_xl.intake.sources.page import Page, shown
from railrisk_xl.limits import DATA_CELLS, RESTORE, TooLarge
from railrisk_xl.xlsx import markup

_DURATION = re.compile(r"(-?)P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")
_MARKS = {"s": " ", "tab": "\t", "line-break": "\n"}


def read_ods(xml: bytes, name: str) -> list[Page]:
    try:
        return _pages(markup.parse(markup.as_utf8(xml)), name)
    except (ExpatError, ValueError, LookupError, OverflowError, RecursionError):
        raise FileError(f"{name}: the file is damaged, or has a password. {RESTORE}") from None


def _pages(root: Element, name: str) -> list[Page]:
    styles = root.findall("automatic-styles/style")
    unseen = {style.get("name") for style in styles if style.find("*[@display='false']") is not None}
    date1904 = any(day.get("date-value", "").startswith("1904") for day in root.iter("null-date"))
    pages = []
    for table in root.findall("body/spreadsheet/table"):
        page = Page(name, table.get("name", ""), hidden=table.get("style-name") in unseen, date1904=date1904)
        row = 0
        for line in table.iter("table-row"):
            rows = range(row, row + int(line.get("number-rows-repeated", 1)))
            _read_rows(page, line, rows)
            row = rows.stop
        pages.append(page)
    return pages


def _read_rows(page: Page, line: Element, rows: range) -> None:
    column = 0
    for item in line:
        columns = range(column, column + int(item.get("number-columns-repeated", 1)))
        column = columns.stop
        if item.tag != "table-cell" or (cell := _cell(item)) is None:
            continue
        if len(rows) * len(columns) > DATA_CELLS:
            raise TooLarge(page.title, f"{DATA_CELLS:,} filled cells")
        down, across = (int(item.get(f"number-{side}-spanned", 1)) - 1 for side in ("rows", "columns"))
        for top, left in itertools.product(rows, columns):
            page.put(top, left, cell)
            if down or across:
                page.merged.append((top, left, top + down, left + across))
        if line.get("visibility", "visible") != "visible":
            page.hidden_rows.update(rows)


def _cell(item: Element) -> Cell:
    kind, text = item.get("value-type"), "\n".join(map(_text, item.findall("p")))
    if kind == "error":
        return CellError(error_code(text) or "#VALUE!")
    if kind in ("float", "percentage", "currency"):
        return shown(float(item.attrib["value"]), text) if text else float(item.attrib["value"])
    if kind == "boolean":
        return markup.is_true(item.get("boolean-value"))
    if kind == "date":
        return dt.datetime.fromisoformat(item.attrib["date-value"][:19])
    if kind == "time" and (parts := _DURATION.fullmatch(item.attrib["time-value"])):
        days, hours, minutes, seconds = (float(part or 0) for part in parts.groups()[1:])
        return dt.timedelta(days, seconds, minutes=minutes, hours=hours) * (-1 if parts[1] else 1)
    if not kind and not text and "formula" in item.attrib:
        return item.attrib["formula"].removeprefix("of:")  # it has no stored result
    return text if text.strip() else None


def _text(item: Element) -> str:
    inner = (_MARKS.get(child.tag) or _text(child) for child in item)
    return (item.text or "") + "".join(
        text + (child.tail or "") for text, child in zip(inner, item, strict=True)
    )
