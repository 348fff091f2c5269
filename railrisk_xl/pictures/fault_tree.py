"""From a fault tree's tables to the pages of its picture."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from railrisk_xl.cells.grid import to_grid
from railrisk_xl.pictures.boxes import LEADING, blocks
from railrisk_xl.pictures.content import Content, read_content
from railrisk_xl.pictures.drawing import Drawing
from railrisk_xl.pictures.layout import Layout
from railrisk_xl.pictures.lettering import width_of, wrap
from railrisk_xl.pictures.page import HEIGHT, MARGIN, ROOM_ACROSS, ROOM_DOWN, WIDTH, Page, heading
from railrisk_xl.pictures.shapes import ALERT, GREY, REPEATED, Shape, Text, moved, symbol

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
    return content_pages(read_content(*grids, to_grid("time", time), to_grid("top", top)))


def content_pages(content: Content) -> list[Page]:
    layout = Layout(content)
    notes = [block for note in layout.notes.listed(ROOM_ACROSS) for block in blocks(note, ROOM_DOWN)]
    sizes = [(part.width, part.height) for part in layout.parts]
    places = _pack([*sizes, *((ROOM_ACROSS, len(note) * LEADING) for note in notes)])
    sources: dict[int, list[int]] = {}
    for part, place in zip(layout.parts, places, strict=False):
        for item in part.root.walk():
            if item.target and place.page not in sources.setdefault(item.target, []):
                sources[item.target].append(place.page)
    drawing = Drawing(content.nodes, [place.page for place in places], sources)
    drawn = [*(drawing.part(part, number) for number, part in enumerate(layout.parts)), *notes]
    count = places[-1].page
    title = f"Fault tree: {content.nodes[content.top].name}"
    pages = [list(_frame(title, content, number, count)) for number in range(1, count + 1)]
    used = [0.0] * count
    for place in places:
        used[place.page - 1] = max(used[place.page - 1], place.right)
    for block, place in zip(drawn, places, strict=True):
        left = (WIDTH - used[place.page - 1]) / 2 + place.left
        pages[place.page - 1] += moved(block, left, _TOP + place.top)
    return [Page(tuple(shapes), warning=content.warning, title=title) for shapes in pages]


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


def _frame(title: str, content: Content, number: int, count: int) -> Iterator[Shape]:
    yield heading(title, 400)
    yield Text(WIDTH - MARGIN, 25, f"Page {number} of {count}", colour=GREY, anchor="end")
    if content.warning:
        yield Text(WIDTH - MARGIN - 130, 25, content.warning, colour=ALERT, anchor="end")
    x: float = MARGIN
    for kind, fill, meaning in _KEY:
        for line in symbol(kind, x + 11, HEIGHT - 41, fill, 0.45):
            yield line._replace(role="key")
        yield Text(x + 26, HEIGHT - 31, meaning, 9, colour=GREY, anchor="start")
        x += 44 + width_of(meaning, 9)
    yield Text(x, HEIGHT - 31, "CCF: common-cause group", 9, colour=ALERT, anchor="start")
    yield Text(MARGIN, HEIGHT - 14, wrap(content.remark, ROOM_ACROSS, 9)[0], 9, colour=GREY, anchor="start")
