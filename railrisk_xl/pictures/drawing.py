"""A part of the tree as lines and text."""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass

from railrisk_xl.pictures.boxes import box
from railrisk_xl.pictures.content import Node
from railrisk_xl.pictures.layout import BOX_WIDTH, DROP, HEAD, PITCH, STEM, Item, Part
from railrisk_xl.pictures.lettering import width_of
from railrisk_xl.pictures.shapes import GREY, PANEL, REPEATED, TALL, WHITE, Line, Shape, Text, foot, symbol


@dataclass(frozen=True)
class Drawing:
    """By a part's number, `pages` gives the page it is on, and `sources` the pages that transfer to it."""

    nodes: dict[str, Node]
    pages: list[int]
    sources: dict[int, list[int]]

    def part(self, part: Part, number: int) -> Iterator[Shape]:
        if number:
            yield from self._head(part.root.x, number)
        items = part.root.walk()
        conditions = {i.children[1] for i in items if i.children and self.nodes[i.key].kind == "INHIBIT"}
        for item in items:
            node = self.nodes[item.key]
            x, y = item.x, item.y + item.height + STEM
            fill = PANEL if node.inputs and not item.start else WHITE
            yield from box(item.lines, x - BOX_WIDTH / 2, item.y, BOX_WIDTH, item.height, fill)
            yield Line(((x, y - STEM), (x, y)))
            if item.children:
                yield from _links(item, node, y)
                if not item.start:
                    yield from _gate(node, x, y)
            elif item.target:
                yield from _transfer(item.target, x, y)
                yield Text(x, y + TALL + 9, f"page {self.pages[item.target]}", 8, colour=GREY)
            else:
                kind = "condition" if item in conditions and node.kind == "basic" else node.kind
                yield from symbol(kind, x, y, REPEATED if node.uses > 1 else WHITE)
                if node.uses > 1:
                    down = {"house": 21, "condition": 14}.get(kind, 17)
                    yield _fitted(x, y + down, f"\u00d7{node.uses}", 24)

    def _head(self, x: float, number: int) -> Iterator[Shape]:
        pages = self.sources[number]
        caption = f"from page{'s' * (len(pages) > 1)} {', '.join(map(str, pages))}"
        if width_of(caption, 8) > BOX_WIDTH:
            caption = f"from {len(pages)} pages"
        yield Text(x, 8, caption, 8, colour=GREY)
        yield from _transfer(number, x, HEAD - STEM - TALL)
        yield Line(((x, HEAD - STEM), (x, HEAD)))


def _gate(node: Node, x: float, y: float) -> Iterator[Shape]:
    yield from symbol(node.kind, x, y)
    vote = f"{node.k}/{len(node.inputs)}"
    if node.kind == "VOTE" and len(vote) <= 5:
        yield _fitted(x, y + 19, vote, 25)
    else:
        yield Text(x - 21, y + 18, vote if node.kind == "VOTE" else node.kind, 8, colour=GREY, anchor="end")


def _transfer(number: int, x: float, y: float) -> Iterator[Shape]:
    yield from symbol("transfer", x, y)
    yield _fitted(x, y + 25, str(number), 24)


def _fitted(x: float, y: float, text: str, room: float) -> Text:
    return Text(x, y, text, min(9, room / width_of(text, 1, True)), True)


def _links(item: Item, node: Node, y: float) -> Iterator[Shape]:
    inputs = item.children
    if node.kind == "INHIBIT":
        *inputs, condition = inputs
        yield Line(((item.x + 13, y + 14), (condition.x, y + 14), (condition.x, condition.y)))
    buses = []
    rows = [list(row) for _, row in itertools.groupby(inputs, lambda child: child.y)]
    trunk = rows[0][0].x - PITCH / 2 - 2
    for row in rows:
        buses.append(bus := row[0].y - DROP)
        yield Line(((trunk if len(rows) > 1 else row[0].x, bus), (row[-1].x, bus)))
        yield from (Line(((child.x, bus), (child.x, child.y))) for child in row)
    if len(rows) > 1:
        yield Line(((trunk, buses[0]), (trunk, buses[-1])))
    yield Line(((item.x, y if item.start else y + foot(node.kind)), (item.x, buses[0])))
