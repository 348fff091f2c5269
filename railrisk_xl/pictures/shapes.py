"""What a page is made of: lines, text, and the symbols of IEC 61025 in their distinctive shapes.

Lengths are in pixels at 96 to the inch, and y runs down. A symbol hangs from the origin.
"""

import math
from collections.abc import Iterable, Iterator
from typing import Literal, NamedTuple, TypeAlias

INK = "#1F3A56"
GREY = "#595959"
WHITE = "#FFFFFF"
PANEL = "#EEF2F6"
REPEATED = "#FFE2A8"
ALERT = "#A5281B"
RULE = "#D0D5DA"

Point: TypeAlias = tuple[float, float]
TALL = 28  # of every symbol
HALF = 15
_BUBBLE = 6
_HOLLOW = 5


class Line(NamedTuple):
    """With a `fill` it is a closed outline. `role` names the symbol that it belongs to."""

    points: tuple[Point, ...]
    fill: str | None = None
    role: str = "link"
    colour: str = INK


class Text(NamedTuple):
    """One line of text, with `y` at its baseline."""

    x: float
    y: float
    text: str
    size: float = 10
    bold: bool = False
    colour: str = INK
    anchor: Literal["start", "middle", "end"] = "middle"


Shape: TypeAlias = Line | Text


def moved(shapes: Iterable[Shape], across: float, down: float) -> Iterator[Shape]:
    for shape in shapes:
        if isinstance(shape, Line):
            yield shape._replace(points=tuple((x + across, y + down) for x, y in shape.points))
        else:
            yield shape._replace(x=shape.x + across, y=shape.y + down)


def rectangle(left: float, top: float, width: float, height: float, fill: str, role: str = "box") -> Line:
    right, bottom = left + width, top + height
    return Line(((left, top), (right, top), (right, bottom), (left, bottom)), fill, role)


def _arc(x: float, y: float, across: float, down: float, start: float = 0, end: float = 360) -> list[Point]:
    angles = (math.radians(start + (end - start) * step / 32) for step in range(33))
    return [(x + across * math.cos(angle), y - down * math.sin(angle)) for angle in angles]


def _curve(start: Point, pull: Point, end: Point) -> list[Point]:
    weights = [((1 - t) ** 2, 2 * t * (1 - t), t * t) for t in (step / 10 for step in range(11))]
    return [
        (a * start[0] + b * pull[0] + c * end[0], a * start[1] + b * pull[1] + c * end[1])
        for a, b, c in weights
    ]


def _and(top: float) -> list[Point]:
    return [(HALF, TALL), *_arc(0, top + HALF, HALF, HALF, 0, 180), (-HALF, TALL)]


def _or(top: float, half: float = HALF) -> list[Point]:
    return [
        *_curve((-half, TALL), (-half - 1, top + 6), (0, top)),
        *_curve((0, top), (half + 1, top + 6), (half, TALL)),
        *_curve((half, TALL), (0, TALL - 2 * _HOLLOW), (-half, TALL)),
    ]


_NEGATION = _arc(0, _BUBBLE / 2, _BUBBLE / 2, _BUBBLE / 2)
_GATES: dict[str, list[list[Point]]] = {
    "AND": [_and(0)],
    "OR": [_or(0)],
    "VOTE": [_or(0, 19)],
    "XOR": [_or(0), [*_curve((HALF, TALL), (0, TALL - 2 * _HOLLOW), (-HALF, TALL)), (0, 0)]],
    "NAND": [_and(_BUBBLE), _NEGATION],
    "NOR": [_or(_BUBBLE), _NEGATION],
    "NOT": [[(0, _BUBBLE), (11, TALL), (-11, TALL)], _NEGATION],
    "INHIBIT": [[(0, 0), (13, 7), (13, 21), (0, TALL), (-13, 21), (-13, 7)]],
}
_OTHERS: dict[str, list[list[Point]]] = {
    "basic": [_arc(0, 14, 14, 14)],
    "undeveloped": [[(0, 0), (22, 14), (0, TALL), (-22, 14)]],
    "house": [[(0, 0), (HALF, 9), (HALF, TALL), (-HALF, TALL), (-HALF, 9)]],
    "condition": [_arc(0, 11, 24, 11)],
    "transfer": [[(0, 0), (20, TALL), (-20, TALL)]],
}


def symbol(kind: str, x: float, y: float, fill: str | None = None, scale: float = 1) -> list[Line]:
    fill = fill or (PANEL if kind in _GATES else WHITE)
    return [
        Line(tuple((x + across * scale, y + down * scale) for across, down in outline), fill, kind)
        for outline in _GATES.get(kind) or _OTHERS[kind]
    ]


def foot(kind: str) -> float:
    """How far down a gate's symbol its inputs join it."""
    return TALL - _HOLLOW if kind in ("OR", "VOTE", "XOR", "NOR") else TALL
