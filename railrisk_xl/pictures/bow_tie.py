"""A bow-tie: causes on the left, the hazard in the knot, consequences on the right, and the controls between."""

from collections.abc import Iterator, Sequence
from itertools import accumulate, zip_longest
from typing import NamedTuple

from railrisk_xl.pictures.boxes import LEADING, Notes, box, height_of, placed
from railrisk_xl.pictures.content import Node
from railrisk_xl.pictures.page import MARGIN, ROOM_DOWN, WIDTH, Body, Page, panels
from railrisk_xl.pictures.shapes import GREY, PANEL, REPEATED, WHITE, Line, Shape, Text, rectangle

_GAP = 5  # between the boxes of a column, and around those of a wall of controls


class BowTie(NamedTuple):
    """`logic` heads the causes, and `remark` says what the figures are."""

    hazard: Node
    causes: Sequence[Node] = ()
    preventive: Sequence[Node] = ()
    mitigating: Sequence[Node] = ()
    consequences: Sequence[Node] = ()
    logic: str = "Causes"
    remark: str = ""


class _Column(NamedTuple):
    """Boxes under a heading. Those of a `wall` stand in one frame, which the line to the hazard runs through."""

    left: float
    width: float
    wall: bool
    heading: list[Text]
    boxes: list[list[Text]]

    @property
    def height(self) -> float:
        return sum(height_of(lines) + _GAP for lines in self.boxes) + (_GAP if self.wall else -_GAP)

    @property
    def head(self) -> float:
        return len(self.heading) * LEADING + _GAP

    def pieces(self, room: float) -> Iterator["_Column"]:
        """Itself, cut so that the boxes of each piece fit in the `room`."""
        piece = self._replace(boxes=[])
        for lines in self.boxes:
            if piece.boxes and piece.height + height_of(lines) + _GAP > room:
                yield piece
                piece = self._replace(boxes=[])
            piece.boxes.append(lines)
        if piece.boxes:
            yield piece

    def shapes(self, axis: float, knot: float, fill: str = WHITE) -> Iterator[Shape]:
        """Centred on the height `axis`. Outside a wall, a line runs from each box to the `knot` on the axis."""
        top = axis - self.height / 2
        inset = _GAP * self.wall
        if self.wall:
            yield rectangle(self.left, top - self.head, self.width, self.head + self.height, PANEL, "wall")
        yield from placed(self.heading, self.left + self.width / 2, top - self.head + inset)
        top += inset
        for lines in self.boxes:
            height = height_of(lines)
            if not self.wall:
                yield Line(((self.left + self.width * (knot > self.left), top + height / 2), (knot, axis)))
            yield from box(lines, self.left + inset, top, self.width - 2 * inset, height, fill)
            top += height + _GAP


def bow_tie_panels(tie: BowTie, width: int = WIDTH) -> list[Page]:
    """One panel, or several where a column is too long for a page. Each has the hazard."""
    notes, room = Notes(), width - 2 * MARGIN
    fan, gap = room / 14, room / 50
    # On a whole page the columns of all bow-ties are in line. A narrower one gives an empty column no room.
    left, right = (width == WIDTH or bool(controls) for controls in (tie.preventive, tie.mitigating))
    shares, gaps = (1.2, left, 1.1, right, 1.4), (fan, gap * left, gap * right, fan, 0)
    widths = [share * (room - sum(gaps)) / sum(shares) for share in shares]
    lefts = [0, *accumulate(map(sum, zip(widths, gaps, strict=True)))]

    def column(at: int, title: str, nodes: Sequence[Node]) -> _Column:
        wall = at in (1, 3)
        boxes = [notes.lines(node, widths[at] - 2 * _GAP * wall) for node in nodes]
        heading = notes.wrapped(title, widths[at], 6, 9, GREY, bold=True) if nodes else []
        return _Column(lefts[at], widths[at], wall, heading, boxes)

    sides = (
        column(0, tie.logic, tie.causes or [Node("", description="No cause is recorded")]),
        column(1, "Preventive controls", tie.preventive),
        column(3, "Mitigating controls", tie.mitigating),
        column(4, "Consequences", tie.consequences or [Node("", description="No consequence is recorded")]),
    )
    hazard = column(2, "Hazard", [tie.hazard])
    # Every column is centred on the hazard, and the tallest heading must still fit above the tallest column.
    pieces = [side.pieces(ROOM_DOWN - max(one.head for one in sides)) for side in sides]
    knots = widths[0] + fan * 0.8, lefts[4] - fan * 0.8
    bodies = [_body(hazard, columns, knots) for columns in zip_longest(*pieces)]
    return panels(f"Bow-tie: {tie.hazard.name}", bodies, notes, tie.remark, width)


def _body(hazard: _Column, sides: Sequence[_Column | None], knots: tuple[float, float]) -> Body:
    columns = [hazard, *filter(None, sides)]
    axis = max(column.head + column.height / 2 for column in columns)
    shapes: list[Shape] = []
    for side, knot, edge in (
        (sides[:2], knots[0], hazard.left),
        (sides[2:], knots[1], hazard.left + hazard.width),
    ):
        if any(side):
            shapes.append(Line(((knot, axis), (edge, axis))))
        shapes += (shape for column in side if column for shape in column.shapes(axis, knot))
    shapes += hazard.shapes(axis, hazard.left, REPEATED)
    return Body(shapes, axis + max(column.height for column in columns) / 2)
