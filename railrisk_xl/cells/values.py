"""What a cell can hold, and how a message quotes it."""

import datetime as dt
import difflib
import re
import unicodedata
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import TypeAlias, TypeVar

from railrisk_xl.errors import InputError

CLASSIC_ERRORS = ("#NULL!", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#N/A")
_ERROR_TEXTS = frozenset(
    (*CLASSIC_ERRORS, "#SPILL!", "#CALC!", "#GETTING_DATA", "#FIELD!", "#BLOCKED!", "#BUSY!", "#CONNECT!")
)
SWITCHES = dict.fromkeys(("true", "yes", "on", "1"), True) | dict.fromkeys(("false", "no", "off", "0"), False)


@dataclass(frozen=True)
class CellError:
    """An error value in a cell, such as #N/A."""

    code: str


T = TypeVar("T")
K = TypeVar("K")
Temporal: TypeAlias = dt.date | dt.time | dt.timedelta
Cell: TypeAlias = bool | int | float | str | Temporal | CellError | InputError | None
Result: TypeAlias = bool | int | float | str | InputError | None

# Characters that arrive with pasted text and cannot be seen, or told from a hyphen.
_LOOKALIKES = {
    **dict.fromkeys(map(ord, "\u00ad\u200b\u200c\u200d\u200e\u200f\u2060\ufeff")),
    **dict.fromkeys(map(ord, "\u2010\u2011\u2012\u2013\u2014\u2212"), "-"),
}


def tidy(text: str) -> str:
    """Text with plain hyphens, single plain spaces and no padding."""
    return " ".join((text if text.isascii() else text.translate(_LOOKALIKES)).split())


def is_blank(cell: Cell) -> bool:
    if not isinstance(cell, str):
        return cell is None
    return not (cell.strip() if cell.isascii() else tidy(cell))


def text_of(cell: Cell) -> str:
    """A name as its owner wrote it. The number 7 and the text "7" are the same name."""
    if cell is None:
        return ""
    if isinstance(cell, bool):
        return str(cell).upper()
    if isinstance(cell, (int, float)):
        return f"{cell:.15g}"
    return str(cell).strip()


def as_typed(cell: Cell) -> str | float:
    """A name for a result. A number stays one, so that a lookup of the user's own cell finds it."""
    return cell if isinstance(cell, float) else text_of(cell)


def key_of(cell: Cell) -> str:
    """A name for looking up, whatever its case or padding."""
    return tidy(text_of(cell)).casefold()


def unaccented(text: str) -> str:
    return text if text.isascii() else re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text))


def error_code(cell: Cell) -> str | None:
    """The error that a cell holds. Text that spells an error counts: exports write errors so."""
    if isinstance(cell, (CellError, InputError)):
        return cell.code
    if isinstance(cell, str) and "#" in cell and (text := tidy(cell).upper()) in _ERROR_TEXTS:
        return text
    return None


def describe(cell: Cell) -> str:
    """A cell's content as a message quotes it."""
    if code := error_code(cell):
        return f"the error {code}"
    if is_blank(cell):
        return "a blank"
    if isinstance(cell, dt.date):
        return f"the date {cell.day} {cell:%B} {cell.year}"
    if isinstance(cell, (dt.time, dt.timedelta)):
        return f"the time {cell}"
    if isinstance(cell, str):
        text = " ".join(cell.split())
        return f'"{text}"' if len(text) <= 40 else f'"{text[:37]}..."'
    return text_of(cell)


def unexpected(cell: Cell, expected: str) -> InputError:
    """The error for a cell that holds the wrong kind of thing. An error value spreads as itself."""
    problem = f"expected {expected}, found {describe(cell)}."
    if code := error_code(cell):
        shown = code if code in CLASSIC_ERRORS else "#VALUE!"
        return InputError(problem, code=shown, inherited=not isinstance(cell, str))
    if isinstance(cell, dt.date) and cell.year > 1900:  # a date in 1900 is a duration of 24 hours or more
        problem += " Excel turns 4-6 and 1/3 into dates: format the cell as text, then type 4 to 6 or 1/3."
    return InputError(problem)


def read_name(cell: Cell, expected: str = "a name") -> str:
    """The text of an ID, a term or a heading."""
    if is_blank(cell) or error_code(cell) or isinstance(cell, (dt.date, dt.time, dt.timedelta)):
        raise unexpected(cell, expected)
    return text_of(cell)


def nearest(text: str, names: Iterable[str], cutoff: float = 0.6) -> str | None:
    """The name that `text` most likely misspells."""
    by_key = {key_of(name): name for name in names}
    close = difflib.get_close_matches(key_of(text)[:100], by_key, n=1, cutoff=cutoff)
    close = close or [key for key in by_key if key.startswith(f"{key_of(text)} ")]
    return by_key[close[0]] if close else None


def listing(names: Iterable[str], most: int = 9) -> str:
    """Names joined for a message, cut short where they are many."""
    names = list(names)
    rest = f" and {len(names) - most} more" if len(names) > most else ""
    return ", ".join(names[:most]) + rest


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def grouped(items: Iterable[T], key: Callable[[T], K]) -> dict[K, list[T]]:
    """The items under their keys, both in the order in which they first come."""
    groups: dict[K, list[T]] = {}
    for item in items:
        groups.setdefault(key(item), []).append(item)
    return groups


def path_of(names: list[str]) -> str:
    """A chain of names for a message, such as a loop, cut short where it is long."""
    return " -> ".join(names if len(names) <= 12 else [*names[:10], "...", names[-1]])


def read_switch(cell: Cell) -> bool:
    """TRUE or FALSE, in any of the ways that people say it."""
    if (state := SWITCHES.get(key_of(cell))) is None:
        raise unexpected(cell, "TRUE or FALSE (or yes or no, or 1 or 0)")
    return state


def unknown(cell: Cell, noun: str, names: Iterable[str], otherwise: str = "") -> InputError:
    """The error for a name that is not among `names`, with the nearest that is."""
    names = list(names)
    if close := nearest(text_of(cell), names):
        advice = f'Did you mean "{close}"?'
    else:
        advice = f"Expected {otherwise}one of: {listing(names)}."
    return InputError(f"{describe(cell)} is not {noun}. {advice}")
