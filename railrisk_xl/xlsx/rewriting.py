"""Changing the references and names in a formula's text, and leaving the rest as it was typed."""

from collections.abc import Callable
from typing import TypeAlias

from railrisk_xl.xlsx.address import LAST_COLUMN, LAST_ROW, Area, column_letters, place
from railrisk_xl.xlsx.syntax import _TOKEN, Call, Edge, Name, Reference, _leaf
from railrisk_xl.xlsx.values import Incalculable

# Is given a reference, a name, or a function with no arguments, and its text. A function's text lacks the bracket.
Change: TypeAlias = Callable[[Reference | Name | Call, str], str]


def rewritten(text: str, change: Change) -> str:
    """Raises Incalculable for a text that is no formula."""
    pieces, at, text = [], 0, text.rstrip()
    while at < len(text):
        token = _TOKEN.match(text, at)
        if not token or token.end() == at:
            raise Incalculable(f'the formula cannot be read at "{text[at : at + 30]}".')
        typed, at = token[0].lstrip(), token.end()
        if token["function"]:
            typed = change(Call(token["function"].upper(), ()), typed[:-1]) + "("
        elif not token["sign"] and isinstance(node := _leaf(token), (Reference, Name)):
            typed = change(node, typed)
        pieces += [token["space"], typed]
    return "".join(pieces)


def reference_text(area: Area, like: Reference | None = None, home: str = "") -> str:
    """With dollar signs where `like` has them, or else everywhere. On the sheet `home`, it needs no sheet's name."""
    fixed = Edge(1, True), Edge(1, True)
    row_edges, column_edges = (like.rows, like.columns) if like else (fixed, fixed)
    rows = [f"{'$' * edge.fixed}{n}" for edge, n in zip(row_edges, (area.top, area.bottom), strict=True)]
    columns = [
        "$" * edge.fixed + column_letters(n)
        for edge, n in zip(column_edges, (area.left, area.right), strict=True)
    ]
    if area.height == LAST_ROW:
        text = ":".join(columns)
    elif area.width == LAST_COLUMN:
        text = ":".join(rows)
    else:
        text = ":".join(dict.fromkeys(column + row for column, row in zip(columns, rows, strict=True)))
    return text if area.sheet == home else place(area.sheet, text)
