"""Cutting a fault tree into parts that each fit on a page, and placing their nodes."""

from __future__ import annotations

from collections import deque
from dataclasses import dataclass, field

from railrisk_xl.pictures.boxes import Notes, height_of
from railrisk_xl.pictures.content import Content, Node
from railrisk_xl.pictures.page import ROOM_ACROSS, ROOM_DOWN
from railrisk_xl.pictures.shapes import TALL, Text

BOX_WIDTH = 106
PITCH = BOX_WIDTH + 6
COLUMNS = ROOM_ACROSS // PITCH
STEM = 4  # from a box to its symbol
DROP = 7  # from the line that joins a gate's inputs to their boxes
BELOW = STEM + TALL + 13  # a symbol, and a caption under it
HEAD = 12 + TALL + STEM  # the transfer symbol above a part


@dataclass(eq=False)
class Item:
    """One appearance of a node. `x` is its middle and `y` its top, within the part.

    A gate with no `children` is a transfer to the part numbered `target`. With `start` above 0 the item
    stands for a wide gate's inputs from that one on.
    """

    key: str
    lines: list[Text]
    start: int = 0
    children: list[Item] = field(default_factory=list)
    x: float = 0
    y: float = 0
    height: float = 0
    target: int = 0

    def walk(self) -> list[Item]:
        items = [self]
        for item in items:
            items.extend(item.children)
        return items


@dataclass(eq=False)
class Part:
    """Part 0 holds the top. Each other is reached by the transfer symbols that bear its number."""

    root: Item
    width: float
    height: float


class Layout:
    def __init__(self, content: Content) -> None:
        self.nodes = content.nodes
        self.notes = Notes()
        self._lines = {key: self.notes.lines(node, BOX_WIDTH) for key, node in self.nodes.items()}
        self.parts: list[Part] = []
        starts = [(content.top, 0)]
        numbers = {starts[0]: 0}
        for key, start in starts:
            part = self._part(key, start, HEAD if self.parts else 0)
            self.parts.append(part)
            ends = [item for item in part.root.walk() if self.nodes[item.key].inputs and not item.children]
            for item in sorted(ends, key=lambda item: (item.y, item.x)):
                item.target = numbers.setdefault((item.key, item.start), len(starts))
                if item.target == len(starts):
                    starts.append((item.key, item.start))

    def _continued(self, node: Node, first: int, last: int) -> list[Text]:
        """The box that stands for some of a wide gate's inputs."""
        span = f"inputs {first:,} to {last:,} of {len(node.inputs):,}"
        return self.notes.lines(Node(node.name, description=f"continued: {span}"), BOX_WIDTH)

    def _items(self, keys: tuple[str, ...]) -> list[Item]:
        return [Item(key, self._lines[key]) for key in keys]

    def _part(self, key: str, start: int, top: float) -> Part:
        """Open gates, the nearest to the root first, while they fit. A shared gate gets a part of its own."""
        if len(self.nodes[key].inputs) > COLUMNS:
            return self._wide(key, start, top)
        root = Item(key, self._lines[key], children=self._items(self.nodes[key].inputs))
        waiting = deque(root.children)
        while waiting:
            item = waiting.popleft()
            node = self.nodes[item.key]
            if node.uses == 1 and 0 < len(node.inputs) <= COLUMNS:
                item.children = self._items(node.inputs)
                trial = self._arrange(root, top)
                if trial.width > ROOM_ACROSS or trial.height > ROOM_DOWN:
                    item.children = []
                waiting.extend(item.children)
        return self._arrange(root, top)

    def _arrange(self, root: Item, top: float) -> Part:
        outline = self._outline(root)
        left = min(low for low, _ in outline)
        root.x = PITCH / 2 - left
        level = [root]
        while level:
            top = _align(level, top)
            for item in level:
                for child in item.children:
                    child.x += item.x
            level = [child for item in level for child in item.children]
        return Part(root, max(high for _, high in outline) - left + PITCH, top - DROP)

    def _outline(self, item: Item) -> list[tuple[float, float]]:
        """The leftmost and rightmost middles at each depth, from the item's own. Sets its children's offsets.

        Each subtree is pushed up against those to its left (Reingold and Tilford 1981).
        """
        below: list[tuple[float, float]] = []
        for child in item.children:
            own = self._outline(child)
            child.x = max((a[1] - b[0] + PITCH for a, b in zip(below, own, strict=False)), default=0)
            for depth, (low, high) in enumerate(own):
                if depth < len(below):
                    below[depth] = below[depth][0], high + child.x
                else:
                    below.append((low + child.x, high + child.x))
        if below and self.nodes[item.key].kind == "INHIBIT":
            # It stands over its cause, and keeps its row clear as far as the line to its condition.
            return [(0, item.children[1].x), *below]
        middle = item.children[-1].x / 2 if below else 0
        for child in item.children:
            child.x -= middle
        return [(0, 0), *((low - middle, high - middle) for low, high in below)]

    def _wide(self, key: str, start: int, top: float) -> Part:
        """Inputs in rows. If they overflow the page, the last place is a transfer to the rest."""
        node = self.nodes[key]
        count = len(node.inputs)
        longest = self._continued(node, count, count)
        root = Item(key, longest if start else self._lines[key], start)
        top = _align([root], top)
        rows: list[list[Item]] = []
        end, bottom = start, top
        while end < count:
            row = self._items(node.inputs[end : end + COLUMNS])
            lines = [item.lines for item in row] + ([longest] if end + len(row) < count else [])
            bottom += max(map(height_of, lines)) + BELOW + DROP
            if rows and bottom - DROP > ROOM_DOWN:
                end -= 1
                rows[-1][-1] = Item(key, self._continued(node, end + 1, count), end)
                break
            rows.append(row)
            end += len(row)
        if start:
            root.lines = self._continued(node, start + 1, end)
        for row in rows:
            top = _align(row, top)
            for column, item in enumerate(row):
                item.x = (column + 0.5) * PITCH
            root.children += row
        root.x = len(rows[0]) * PITCH / 2
        return Part(root, 2 * root.x, top - DROP)


def _align(level: list[Item], top: float) -> float:
    """Give a row of boxes one top and one height. Returns the top of the next row."""
    height = max(height_of(item.lines) for item in level)
    for item in level:
        item.y, item.height = top, height
    return top + height + BELOW + DROP
