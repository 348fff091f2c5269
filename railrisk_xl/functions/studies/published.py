"""The tables of a worked example's sheet Published, as its `published_tables.csv` lists them."""

from __future__ import annotations

from typing import NamedTuple

from railrisk_xl.cases import case_table
from railrisk_xl.cells.values import text_of


class PublishedTable(NamedTuple):
    """`reason` says why our figures differ. `columns` has headings and looks; a blank heading is calculated."""

    name: str
    title: str
    rows: int
    new_page: str
    section: str
    reason: str
    columns: list[list[str]]


def published_tables(case: str) -> list[PublishedTable]:
    texts = (map(text_of, row) for row in case_table(case, "published_tables")[1:])
    return [
        PublishedTable(
            name, title, int(rows), page, section, why, [c.split(": ") for c in columns.split("; ")]
        )
        for name, title, rows, page, section, why, columns in texts
    ]
