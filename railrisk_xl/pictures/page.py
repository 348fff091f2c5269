"""From a tree's tables to the pages of its picture, and the files that hold all of them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

from railrisk_xl.cells.grid import to_grid
from railrisk_xl.pictures import svg
from railrisk_xl.pictures.content import Content, read_content
from railrisk_xl.pictures.drawing import Drawing
from railrisk_xl.pictures.layout import LEADING, ROOM_ACROSS, ROOM_DOWN, Layout
from railrisk_xl.pictures.lettering import width_of, wrap
from railrisk_xl.pictures.shapes import ALERT, GREY, REPEATED, Line, Shape, Text, symbol

WIDTH, HEIGHT = 1040, 720  # A4 on its side, less margins of about a centimetre
_MARGIN = (WIDTH - ROOM_ACROSS) / 2
_TOP = 42
_GAP = 12
_KEY = (
    ("basic", None, "basic event"),
    ("undeveloped", None, "undeveloped"),
    ("house", None, "house event"),
    ("condition", None, "condition"),
    ("basic", REPEATED, "repeated event, with its number of uses"),
    ("transfer", None, "transfer to the same number"),
)


@dataclass(frozen=True, eq=False)
class Page:
    """`width` and `height` are the size to show it at, in pixels at 96 to the inch.

    The PNG has twice as many pixels each way and declares 192 to the inch, so it takes that same size.
    """

    shapes: tuple[Shape, ...] = field(repr=False)
    width: int = WIDTH
    height: int = HEIGHT
    warning: str = ""

    @cached_property
    def svg(self) -> str:
        return as_file([self], ".svg").decode()

    @cached_property
    def png(self) -> bytes:
        return as_file([self], ".png")


def as_file(pages: Sequence[Page], form: str) -> bytes:
    """The content of a .pdf file; or of an .svg or .png file, where the pages stand one below another."""
    shapes = [page.shapes for page in pages]
    if form == ".svg":
        return svg.document(shapes, WIDTH, HEIGHT).encode()
    from railrisk_xl.pictures import painting  # slow to import, and an SVG does without it

    return (painting.pdf if form == ".pdf" else painting.png)(shapes, WIDTH, HEIGHT)


class _Place(NamedTuple):
    page: int
    left: float
    top: float
    right: float
    bottom: float


def tree_pages(gates: Any, events: Any, time: Any = None, top: Any = None) -> list[Page]:
    """The picture of a fault tree, from the arguments that FFTA_TOP takes. With no `events` it has no figures.

    Bad tables raise InputError, as they do for the functions.
    """
    grids = to_grid("gates", gates, True), to_grid("events", events, True)
    content = read_content(*grids, to_grid("time", time), to_grid("top", top))
    layout = Layout(content)
    notes = _notes(layout.notes)
    sizes = [(part.width, part.height) for part in layout.parts]
    places = _pack([*sizes, *((ROOM_ACROSS, len(note) * LEADING) for note in notes)])
    sources: dict[int, list[int]] = {}
    for part, place in zip(layout.parts, places, strict=False):
        for item in part.root.walk():
            if item.target and place.page not in sources.setdefault(item.target, []):
                sources[item.target].append(place.page)
    drawing = Drawing(content.nodes, [place.page for place in places], sources)
    blocks = [*(drawing.part(part, number) for number, part in enumerate(layout.parts)), *notes]
    count = places[-1].page
    pages = [list(_frame(content, number, count)) for number in range(1, count + 1)]
    used = [0.0] * count
    for place in places:
        used[place.page - 1] = max(used[place.page - 1], place.right)
    for block, place in zip(blocks, places, strict=True):
        left = (WIDTH - used[place.page - 1]) / 2 + place.left
        pages[place.page - 1] += (_moved(shape, left, _TOP + place.top) for shape in block)
    return [Page(tuple(shapes), warning=content.warning) for shapes in pages]


def _pack(sizes: list[tuple[float, float]]) -> list[_Place]:
    """Each block in turn, as high as it can go on the last page, or else on a new one."""
    places: list[_Place] = []
    page, taken = 1, list[_Place]()
    for width, height in sizes:
        free = [
            (max((p.bottom + _GAP for p in taken if p.left < x + width and x < p.right), default=0), x)
            for x in {0, *(place.right for place in taken), *(place.right + _GAP for place in taken)}
            if x + width <= ROOM_ACROSS
        ]
        y, x = min(free)
        if taken and y + height > ROOM_DOWN:
            page, taken, x, y = page + 1, [], 0, 0
        taken.append(_Place(page, x, y, x + width, y + height))
        places.append(taken[-1])
    return places


def _notes(notes: dict[str, int]) -> list[list[Text]]:
    most = ROOM_DOWN // LEADING
    blocks = []
    for text, number in notes.items():
        lines = wrap(f"Note {number}: {text}", ROOM_ACROSS, 9.5)
        for start in range(0, len(lines), most):
            rows = enumerate(lines[start : start + most])
            blocks.append([Text(0, 9.5 + row * LEADING, line, 9.5, anchor="start") for row, line in rows])
    return blocks


def _frame(content: Content, number: int, count: int) -> Iterator[Shape]:
    title, *rest = wrap(f"Fault tree: {content.nodes[content.top].name}", 400, 13, True)
    yield Text(_MARGIN, 25, title + " …" * bool(rest), 13, True, anchor="start")
    yield Text(WIDTH - _MARGIN, 25, f"Page {number} of {count}", colour=GREY, anchor="end")
    if content.warning:
        yield Text(WIDTH - _MARGIN - 130, 25, content.warning, colour=ALERT, anchor="end")
    x = _MARGIN
    for kind, fill, meaning in _KEY:
        for line in symbol(kind, x + 11, HEIGHT - 41, fill, 0.45):
            yield line._replace(role="key")
        yield Text(x + 26, HEIGHT - 31, meaning, 9, colour=GREY, anchor="start")
        x += 44 + width_of(meaning, 9)
    yield Text(x, HEIGHT - 31, "CCF: common-cause group", 9, colour=ALERT, anchor="start")
    yield Text(_MARGIN, HEIGHT - 14, wrap(content.remark, ROOM_ACROSS, 9)[0], 9, colour=GREY, anchor="start")


def _moved(shape: Shape, across: float, down: float) -> Shape:
    if isinstance(shape, Line):
        return shape._replace(points=tuple((x + across, y + down) for x, y in shape.points))
    return shape._replace(x=shape.x + across, y=shape.y + down)
