"""A hierarchy drawn as an indented tree, with each node's result beside it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial

from railrisk_xl.audit.report.charts import shortened
from railrisk_xl.audit.report.document import LOOKS, PAGE_WIDTH, Entry, Figure
from railrisk_xl.audit.tables import Record
from railrisk_xl.cells.values import is_blank, key_of
from railrisk_xl.engine.hierarchy import find_loop
from railrisk_xl.pictures import painting, svg
from railrisk_xl.pictures.shapes import GREY, INK, PANEL, WHITE, Line, Shape, Text

_SIZE, _LEADING, _GAP = 10, 12, 5
_INDENT, _DEEPEST = 22, 10
_DETAIL, _RESULT = 110, 150
_TALLEST = 820


@dataclass
class Node:
    label: str
    detail: str = ""
    result: Entry = field(default_factory=lambda: Entry(""))
    members: list[Node] = field(default_factory=list)


def rooted(nodes: Sequence[Node], records: Sequence[Record]) -> list[Node]:
    """Put each record's node under its Parent's. Gives the rest: those with none, an unknown one, or on a loop."""
    positions = {key_of(record["ID"]): at for at, record in enumerate(records) if not is_blank(record["ID"])}
    parents = [positions.get(key_of(record["Parent"])) for record in records]
    while loop := find_loop(parents):
        parents[loop[0]] = None
    roots: list[Node] = []
    for node, parent in zip(nodes, parents, strict=True):
        (roots if parent is None else nodes[parent].members).append(node)
    return roots


def hierarchy(caption: str, roots: Sequence[Node]) -> list[Figure]:
    """As many figures as the nodes need."""
    pages: list[list[Shape]] = [[]]
    heights = [2.0]
    feet: dict[int, float] = {}  # where the line down from the last node at each depth starts
    for node, depth, open_depths in _walk(roots):
        left = 1 + _INDENT * min(depth, _DEEPEST)
        right = PAGE_WIDTH - _DETAIL - _RESULT
        lines = shortened(node.label, right - left - 6, _SIZE, bold=bool(node.members))
        height = len(lines) * _LEADING + 6
        if heights[-1] + height > _TALLEST:
            for level in open_depths:
                pages[-1].append(Line(((_stem(level), feet.get(level, 0)), (_stem(level), heights[-1]))))
            pages.append([])
            heights.append(2.0)
            feet.clear()
        top, shapes = heights[-1], pages[-1]
        middle = top + height / 2
        if depth:
            stem = _stem(depth - 1)
            shapes.append(Line(((stem, feet.get(depth - 1, 0)), (stem, middle), (left, middle))))
        shapes.append(_box(left, top, right, height, PANEL if node.members else WHITE))
        for row, line in enumerate(lines):
            shapes.append(
                Text(left + 6, top + 12.5 + row * _LEADING, line, _SIZE, bool(node.members), INK, "start")
            )
        if node.detail:
            detail = shortened(node.detail, _DETAIL, _SIZE, 1)[0]
            shapes.append(Text(right + _DETAIL / 2, middle + 3.5, detail, _SIZE, colour=GREY))
        if node.result.text:
            fill, colour = LOOKS.get(node.result.look, (WHITE, INK))
            result = shortened(node.result.text, _RESULT, _SIZE, 1)[0]
            shapes.append(_box(PAGE_WIDTH - _RESULT, middle - 9, PAGE_WIDTH - 1, 18, fill))
            shapes.append(Text(PAGE_WIDTH - _RESULT / 2, middle + 3.5, result, _SIZE, colour=colour))
        feet[depth] = top + height
        heights[-1] += height + _GAP
    figures = []
    for part, (shapes, foot) in enumerate(zip(pages, heights, strict=True), 1):
        title = caption + (f" (part {part} of {len(pages)})" if len(pages) > 1 else "")
        page = [shapes], PAGE_WIDTH, round(foot)
        if shapes:
            figures.append(
                Figure(title, *page[1:], partial(svg.document, *page), partial(painting.png, *page))
            )
    return figures


def _walk(roots: Sequence[Node]) -> Iterator[tuple[Node, int, set[int]]]:
    """Each node with its depth, and the depths of those ancestors that have a member still to be drawn."""
    waiting = [(root, 0) for root in reversed(roots)]
    while waiting:
        open_depths = {depth - 1 for _, depth in waiting if depth}
        node, depth = waiting.pop()
        yield node, depth, open_depths
        waiting += [(member, depth + 1) for member in reversed(node.members)]


def _stem(depth: int) -> float:
    return 1 + _INDENT * min(depth, _DEEPEST - 1) + _INDENT / 2


def _box(left: float, top: float, right: float, height: float, fill: str) -> Line:
    return Line(((left, top), (right, top), (right, top + height), (left, top + height)), fill, "box")
