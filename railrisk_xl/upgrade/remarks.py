"""What an upgrade has to say, by place."""

from railrisk_xl.hosts.embedded.problems import rectangles
from railrisk_xl.xlsx import Area
from railrisk_xl.xlsx.book import Position

_LONGEST = 120


class Remarks:
    """Neighbouring cells with the same words make one line, with the content of the first."""

    def __init__(self) -> None:
        self._cells: dict[tuple[str, str], dict[Position, str]] = {}
        self._others: list[str] = []

    def add(self, place: Area | str, words: str, content: str = "") -> None:
        if isinstance(place, Area) and place.single:
            self._cells.setdefault((place.sheet, words), {})[place.top, place.left] = content
        else:
            self._others.append(_line(place, words, content))

    def lines(self) -> list[str]:
        lines = [
            _line(area, words, cells[area.top, area.left] + ("" if area.single else " and so on"))
            for (sheet, words), cells in self._cells.items()
            for area in rectangles(sheet, list(cells))
        ]
        return list(dict.fromkeys([*lines, *self._others]))


def _line(place: Area | str, words: str, content: str) -> str:
    content = " ".join(content.split())
    content = content if len(content) <= _LONGEST else f"{content[:_LONGEST]}..."
    return f"{place}: {words}" + (f" It held {content}" if content.removeprefix("and so on") else "")
