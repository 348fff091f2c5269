"""Which rows under a header are entries. Only what is plainly none is left out, and each such row is named."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass, field

from railrisk_xl.cells.notation import readings
from railrisk_xl.cells.values import Cell, key_of, listing, text_of
from railrisk_xl.intake.locating import Header
from railrisk_xl.intake.units import plain

_SUM = (
    r"(?:grand |sub-? ?|sous-)?totals?(?: general)?|totaux|sum|somme|(?:gesamt|zwischen)?summe|(?:ins)?gesamt|"
    r"(?:gesamt)?ergebnis|average|mean|count|mittelwert|durchschnitt|anzahl|moyenne|nombre"
)
_TOTAL = re.compile(
    rf"(?:{_SUM}) ?:?|(?P<before>.+) (?:{_SUM})|(?:{_SUM}):? (?:(?:for|of|fur|de|pour) )?(?P<after>.+?):?"
)
_FIGURES = re.compile(r"[-+\d.,:e%' ]+[a-z./]*|#.*")
_FOOTER = re.compile(
    r"(?:notes?|source|quelle|hinweis|stand|remarque) ?:|\*|#|end of |page \d|seite \d|[^:]+: ?\d+$|"
    r"\(?\d+ (?:rows?|records?|entries|items|datensatze|zeilen|eintrage|treffer|lignes|enregistrements)|"
    r"(?:report )?(?:exported|generated|printed|created|erstellt|exportiert|gedruckt|exporte|imprime)\b"
)
_RULE = re.compile(r"[-=_]{3,}|```\w*")


@dataclass
class Rows:
    """`sections` has, for each entry's row, the last title across the table above it."""

    sections: dict[int, str] = field(default_factory=dict)
    left_out: dict[str, list[int]] = field(default_factory=dict)


def numbers_of(rows: Iterable[int]) -> str:
    """Rows for a message, numbered as Excel numbers them."""
    rows = sorted(rows)
    return f"row{'s' * (len(rows) > 1)} {listing((str(row + 1) for row in rows), 12)}"


def sort_rows(header: Header, body: dict[int, dict[int, Cell]]) -> Rows:
    found, section, seen = Rows(), "", set[str]()
    unseen: list[Cell] = []  # the entries' cells, which are added to `seen` only when a row may be a total
    tops = [
        {at: key_of(cell) for at, cell in header.page.cells[row].items() if header.left <= at < header.beyond}
        for row in {header.top, header.bottom}
    ]
    titles = [cells for row, cells in header.page.cells.items() if row < header.top]
    banners = {
        top for top, left, _, right in header.page.merged if (right - left + 1) * 2 > len(header.headings) > 2
    }
    last = max((row for row, cells in body.items() if len(cells) > 1), default=0)
    for row, cells in body.items():
        start, *others = cells.values()
        first = plain(text_of(start))
        if _TOTAL.fullmatch(first[:201]):
            seen.update(plain(text_of(cell)) for cell in unseen)
            unseen.clear()
        if any(_is_same(cells, top) for top in tops) or (len(cells) == 1 and cells in titles):
            why = "the headings again"
        elif _is_total(first, map(key_of, others), seen, row >= last) or (
            row >= last and _is_bare_sum(cells, [body[above] for above in found.sections])
        ):
            why = "a total"
        elif all(_RULE.fullmatch(key_of(cell)) for cell in cells.values()):
            why = "a ruled line"
        elif len(cells) == 1 and row > last and (row in banners or _FOOTER.match(first)):
            why = "a footnote"
        elif len(cells) == 1 and row in banners:
            why, section = "a title across the table", " ".join(text_of(*cells.values()).split())
        else:
            found.sections[row] = section
            unseen += cells.values()
            continue
        found.left_out.setdefault(why, []).append(row)
    return found


def _is_same(cells: dict[int, Cell], keys: dict[int, str]) -> bool:
    return cells.keys() == keys.keys() and all(key_of(cell) == keys[at] for at, cell in cells.items())


def _is_total(first: str, others: Iterable[str], seen: set[str], at_foot: bool) -> bool:
    """Total with only numbers beside it. "Total loss of braking" is a hazard, and "Pump total" needs a Pump."""
    if len(first) > 200 or not (found := _TOTAL.fullmatch(first)) or not all(map(_FIGURES.fullmatch, others)):
        return False
    of = found["before"] or found["after"]
    return (
        not of
        or of in seen
        or (at_foot and bool(re.match(r"\(?\d|downtime|delay|failures|hazards|minutes|hours", of)))
    )


def _is_bare_sum(cells: dict[int, Cell], above: list[dict[int, Cell]]) -> bool:
    """A last row of numbers with no label, each the sum of its column."""
    if len(above) < 2 or len(cells) >= len(above[0]):
        return False
    return all(
        math.isclose(_number(cell), sum(_number(row.get(at, 0.0)) for row in above), rel_tol=1e-6)
        for at, cell in cells.items()
    )


def _number(cell: Cell) -> float:
    found = readings(key_of(cell))
    return min(found)[0] if found and all(len(reading) == 1 for reading in found) else math.nan
