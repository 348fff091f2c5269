"""Fitting a table to the page. One that is too wide is given in parts, each with the columns that name a row."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

from railrisk_xl.audit.report.document import PAGE_WIDTH, Table
from railrisk_xl.pictures.lettering import width_of

_SIZE = 10.1  # DejaVu Sans at this size is a little wider than the tables' Arial at 8 points
_PADDING = 10
_MOST_STRETCH = 2  # beyond this, the eye loses its row
_INDENT = 4  # between a figure and the words in the next column
_LONGEST_WORD = 125  # a longer one is broken
_PROSE = 110  # a column of sentences is at least this wide
_FIGURE = re.compile(r"[<>]?[-+]?[\d,.]+(e[-+]?\d+)?%?")


class _Column(NamedTuple):
    at: int
    least: float
    most: float
    numeric: bool


def fitted(table: Table) -> Iterator[Table]:
    columns = [_measure(table, at) for at in range(len(table.headings))]
    keys = columns[: table.keys]
    parts = [list(keys)]
    for column in columns[table.keys :]:
        if len(parts[-1]) > len(keys) and sum(c.least for c in (*parts[-1], column)) > PAGE_WIDTH:
            parts.append(list(keys))
        parts[-1].append(column)
    for count, part in enumerate(parts, 1):
        yield replace(
            table,
            caption=table.caption + (f" (part {count} of {len(parts)})" if len(parts) > 1 else ""),
            headings=[table.headings[c.at] for c in part],
            rows=[[row[c.at] for c in part] for row in table.rows] if len(parts) > 1 else table.rows,
            note=table.note if count == 1 else "",
            widths=_widths(part),
            numeric=[c.numeric for c in part],
        )


@lru_cache(maxsize=4096)
def _width(text: str, bold: bool = False) -> float:
    return width_of(text[:200], _SIZE, bold)


def _measure(table: Table, at: int) -> _Column:
    entries = {row[at] for row in table.rows if row[at].text}
    heading, texts = table.headings[at], {entry.text for entry in entries}
    pieces = {word for text in texts for word in text.split()}
    word = max([*map(_width, pieces), *(_width(piece, True) for piece in heading.split()), 0])
    line = max([*map(_width, texts), word])
    least = max(min(word, _LONGEST_WORD), min(line / 3, _PROSE))
    plain = [entry.text for entry in entries if entry.look != "flagged"]
    numeric = bool(plain) and all(map(_FIGURE.fullmatch, plain))
    padding = _PADDING + _INDENT * numeric
    return _Column(at, least + padding, max(least, min(line, 420)) + padding, numeric)


def _widths(columns: Sequence[_Column]) -> list[float]:
    """Spare room goes first to the columns that need little of it to stop wrapping."""
    widths, spare = [c.least for c in columns], PAGE_WIDTH - sum(c.least for c in columns)
    wanting = sorted(range(len(columns)), key=lambda at: columns[at].most - columns[at].least)
    for left, at in zip(range(len(wanting), 0, -1), wanting, strict=True):
        more = max(0, min(columns[at].most - columns[at].least, spare / left))
        widths[at] += more
        spare -= more
    stretch = min(PAGE_WIDTH / sum(widths), _MOST_STRETCH)
    return [width * stretch for width in widths]
