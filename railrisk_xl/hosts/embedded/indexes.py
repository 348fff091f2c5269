"""Finding a text in a list at once. To search a column for each of its own rows takes quadratic time."""

import re
from collections import Counter

from railrisk_xl.hosts.embedded.corrections.text import is_ordinary
from railrisk_xl.hosts.embedded.store import Store
from railrisk_xl.xlsx.address import Area
from railrisk_xl.xlsx.values import Array

_WILDCARD = re.compile("[*?~]")
_MOST_LISTS = 64
_MOST_COUNTED = 256
# To index a list takes about as long as this many searches.
_OFTEN = 8
# formualizer is given whole columns, even to search a row of headings.
_SHORT = 100


class TextIndexes:
    def __init__(self, store: Store) -> None:
        self._store = store
        self._searches: Counter[Area | Array] = Counter()
        self._indexes: dict[Area | Array, dict[str, int] | None] = {}

    def position(self, text: str, line: Area | Array) -> int | None:
        """Where the text first stands, from 1 and in any case, or 0. None leaves the search to formualizer."""
        if not text or not is_ordinary(text) or _WILDCARD.search(text):
            return None
        if line not in self._indexes:
            if len(self._searches) > _MOST_COUNTED:
                self._searches.clear()
            self._searches[line] += 1
            if self._searches[line] < _OFTEN and line.height * line.width > _SHORT:
                return None
            if len(self._indexes) >= _MOST_LISTS:
                self._indexes.clear()
                self._searches.clear()
            self._indexes[line] = _index(self._store.array(line) if isinstance(line, Area) else line)
        index = self._indexes[line]
        return None if index is None else index.get(text.lower(), 0)


def _index(line: Array) -> dict[str, int] | None:
    texts = [(cell, position) for position, cell in enumerate(line.cells, 1) if isinstance(cell, str)]
    if not all(is_ordinary(text) for text, _ in texts):
        return None
    return {text.lower(): position for text, position in reversed(texts)}
