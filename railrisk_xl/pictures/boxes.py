"""Boxes of wrapped text, and the numbered notes that hold what is too long for one."""

from collections.abc import Iterator, Sequence

from railrisk_xl.pictures.content import Node
from railrisk_xl.pictures.lettering import wrap
from railrisk_xl.pictures.shapes import ALERT, GREY, INK, WHITE, Shape, Text, rectangle

LEADING = 12
PADDING = 4


def height_of(lines: Sequence[Text]) -> float:
    return len(lines) * LEADING + 2 * PADDING


def placed(lines: Sequence[Text], x: float, top: float) -> Iterator[Text]:
    return (line._replace(x=x, y=top + 9.5 + row * LEADING) for row, line in enumerate(lines))


def blocks(lines: Sequence[Text], height: int) -> list[list[Text]]:
    """The lines from the origin down, in as few blocks of that height as hold them."""
    most = height // LEADING
    return [list(placed(lines[start : start + most], 0, 0)) for start in range(0, len(lines), most)]


def box(
    lines: Sequence[Text], left: float, top: float, width: float, height: float, fill: str = WHITE
) -> Iterator[Shape]:
    yield rectangle(left, top, width, height, fill)
    yield from placed(lines, left + width / 2, top + (height - len(lines) * LEADING) / 2)


class Notes:
    """Wraps the text of one picture. A line stands at the origin until it is placed."""

    def __init__(self) -> None:
        self._numbers: dict[str, int] = {}

    def lines(self, node: Node, width: float) -> list[Text]:
        """For a box that is `width` wide."""
        lines = self.wrapped(node.name, width, 4, 10, bold=True) + self.wrapped(node.description, width, 8)
        for figure in node.figures:
            lines += self.wrapped(figure, width, 2, 9, GREY if " to " in figure else INK)
        return lines + self.wrapped(node.cause, width, 3, 9, ALERT)

    def wrapped(
        self, text: str, width: float, most: int, size: float = 9.5, ink: str = INK, bold: bool = False
    ) -> list[Text]:
        lines = wrap(text, width - 2 * PADDING, size, bold)
        if len(lines) > most:
            lines[most - 1 :] = [f"… note {self._numbers.setdefault(text, len(self._numbers) + 1)}"]
        return [Text(0, 0, line, size, bold, ink) for line in lines]

    def listed(self, width: float) -> list[list[Text]]:
        """The lines of each note so far."""
        texts = (f"Note {number}: {text}" for text, number in self._numbers.items())
        return [[Text(0, 0, line, 9.5, anchor="start") for line in wrap(text, width, 9.5)] for text in texts]
