"""Ranks and a company's own words, which must never be read as amounts."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from railrisk_xl.cells.frequency import rates
from railrisk_xl.cells.values import Cell, key_of, nearest
from railrisk_xl.intake.amounts import doubted
from railrisk_xl.intake.questions import WrongSetting
from railrisk_xl.intake.source_table import as_name
from railrisk_xl.intake.units import plain

MOST_RANKS = 10
_RANGE = re.compile(r"(\d{1,2}) ?(?:-|to|bis|a|\.\.) ?(\d{1,2})")
_LABELLED = re.compile(
    r"(?:[a-z]|level |stufe |niveau )?(\d{1,2})(?: ?[-:.=)]? ?\(?([a-z][a-z ]*)\)?)?|([a-z][a-z ]*?) ?\((\d{1,2})\)"
)
_UNIT = re.compile(r"\b(per|pro|par|an?|in|times|mal|fois|x|years?|months?|fwi|fatalit\w+)\b")
_UNASSESSED = re.compile(
    r"tb[acd]|n/?a|n\.a\.?|none|unknown|open|offen|unbekannt|inconnue?|not assessed|[-?]+"
)
# Usual words from the least to the greatest, to suggest an order that the user confirms.
_ORDERS = (
    "incredible,highly improbable,very unlikely,improbable,remote,rare,unlikely,occasional,possible,probable,"
    "likely,very likely,frequent,almost certain",
    "insignificant,negligible,minor,marginal,moderate,serious,major,critical,severe,catastrophic",
    "very low,low,medium,high,very high",
    "unvorstellbar,sehr unwahrscheinlich,unwahrscheinlich,sehr selten,selten,gelegentlich,wahrscheinlich,haufig",
    "unbedeutend,gering,geringfugig,marginal,mittel,hoch,kritisch,katastrophal",
    "invraisemblable,improbable,rare,occasionnel,occasionnelle,probable,frequent,frequente",
    "insignifiant,insignifiante,mineur,mineure,marginal,marginale,majeur,majeure,critique,catastrophique",
)


def rank_of(cell: Cell) -> int | None:
    """The rank in 3, F3, "3 - Occasional" or "Occasional (3)"."""
    if isinstance(cell, float):
        return int(cell) if cell % 1 == 0 and 0 <= cell < 100 else None
    found = _LABELLED.fullmatch(text := plain(as_name(cell) or ""))
    if (
        not found
        or rates(text)
        or (found[2] and _UNIT.search(found[2]) and not re.search(r"\d ?[-:.=)(]", text))
    ):
        return None
    return int(found[1] or found[4])


def ranks_in(cells: Iterable[Cell]) -> list[int]:
    """The ranks in a column that looks like one of ranks, or nothing."""
    figures = [cell for cell in cells if type(cell) is float or re.search(r"\d", as_name(cell) or "")]
    ranks = [rank for cell in figures if (rank := rank_of(cell)) is not None and rank <= MOST_RANKS]
    return sorted(set(ranks)) if len(ranks) * 2 >= len(figures) else []


def words_in(cells: Iterable[Cell]) -> list[str]:
    """The words in a column, from the least to the greatest where that is known."""
    distinct = dict.fromkeys(cell for cell in cells if isinstance(cell, str))
    texts = {plain(cell): cell for cell in distinct if not re.search(r"[\d#/]", cell)}
    keys = [key for key in texts if not _UNASSESSED.fullmatch(key) and not rates(key)]
    for order in (order.split(",") for order in _ORDERS):
        if set(keys) <= set(order):
            return [texts[key] for key in sorted(keys, key=order.index)]
    return [texts[key] for key in sorted(keys)]


def is_worded(cells: Sequence[Cell]) -> bool:
    """Whether words are the column's scale. A few among amounts are remarks, which the Problem column shows."""
    words = set(map(plain, words_in(cells)))
    count = sum(n for cell, n in Counter(cells).items() if isinstance(cell, str) and plain(cell) in words)
    return bool(words) and count * 2 >= sum(cell is not None for cell in cells)


def strangers(words: Sequence[str], terms: Sequence[str]) -> list[str]:
    """The words that are no term, nor a slip of the pen for one."""
    return [
        word for word in words if not (near := nearest(word, terms, 0.85)) or abs(len(near) - len(word)) > 1
    ]


def range_of(text: str) -> range | None:
    found = _RANGE.fullmatch(plain(text))
    return range(int(found[1]), int(found[2]) + 1) if found else None


@dataclass(frozen=True)
class Scale:
    """What `--scale` says: the user's own `ranks`, with any `words` for them; or a `translation` of each."""

    ranks: range = range(0)
    words: Sequence[str] = ()
    translation: dict[str, str] = field(default_factory=dict)

    @property
    def terms(self) -> dict[int, str]:
        return dict(zip(self.ranks, self.words or [""] * len(self.ranks), strict=True))

    def value(self, cell: Cell) -> Cell:
        if cell is None:
            return None
        key, rank = plain(as_name(cell) or ""), rank_of(cell)
        if self.translation:
            found = self.translation.get(key) or self.translation.get(str(rank))
            return found or doubted(cell, "not on your scale")
        if self.words:
            return {plain(word): float(at) for at, word in self.terms.items()}.get(key) or doubted(
                cell, "not on your scale"
            )
        if rank is not None and rank in self.ranks:
            return float(rank)
        if (span := range_of(key)) and span[0] in self.ranks and span[-1] in self.ranks:
            return f"{span[0]} to {span[-1]}"
        return doubted(cell, f"not a rank from {self.ranks[0]} to {self.ranks[-1]}")


def read_scale(role: str, text: str) -> Scale:
    """1-5; or words from the least to the greatest; or pairs such as 1:Remote,2:Rare and 1-3:Marginal."""
    items = [item.strip() for item in text.split(";" if ";" in text else ",") if item.strip()]
    pairs = [[side.strip() for side in item.split(":")] for item in items]
    if pairs and all(len(pair) == 2 and all(pair) and "?" not in pair for pair in pairs):
        keys = [(plain(str(key)), to) for given, to in pairs for key in range_of(given) or [given]]
        if len(dict(keys)) == len(keys):
            return Scale(translation=dict(keys))
    elif ranks := range_of(text):
        if 2 <= len(ranks) <= MOST_RANKS:
            return Scale(ranks)
    elif ":" not in text and 2 <= len(set(map(key_of, items))) == len(items) <= MOST_RANKS:
        return Scale(range(1, len(items) + 1), items)
    raise WrongSetting(
        f"--scale {role}={text}: expected 2 to {MOST_RANKS} ranks such as 1-5, or as many words from the least to "
        "the greatest, or what each stands for, such as 1:Remote,2:Rare. Name each once, and replace every ?."
    )


def blank_translation(role: str, given: Iterable[object]) -> str:
    return f"{role}={','.join(f'{key}:?' for key in given)}"
