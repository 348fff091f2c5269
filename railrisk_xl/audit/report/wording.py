"""Cells as the words and figures of a report."""

import datetime as dt
import re
from collections.abc import Callable
from typing import TypeAlias

from railrisk_xl.audit.report.document import Document, Entry
from railrisk_xl.cells.values import Cell, CellError, text_of
from railrisk_xl.cells.values import counted as counted

Form: TypeAlias = Callable[[float], str]

WITHHELD = Entry("Withheld", "flagged")

# What XML cannot hold, and what would turn the text around it back to front.
_UNSHOWABLE = re.compile(
    "[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]"
)


def visible(text: str) -> str:
    """A control character is shown by its number, as [U+0007]."""
    if text.isprintable():
        return text
    text = re.sub("\r\n?", "\n", text).replace("\t", " ")
    return _UNSHOWABLE.sub(lambda found: f"[U+{ord(found[0]):04X}]", text)


def number(cell: Cell) -> float | None:
    return float(cell) if isinstance(cell, (int, float)) and not isinstance(cell, bool) else None


def significant(value: float) -> str:
    """Four significant figures, and never a 1 for what is less."""
    if 0.99995 <= value < 1:
        return ">0.9999"
    if abs(value) < 1e9 and (value.is_integer() or abs(value) >= 1000):
        return f"{value:,.0f}"
    if 0.001 <= abs(value) < 1000:
        return f"{value:#.4g}".rstrip(".")
    digits, exponent = f"{value:.3e}".split("e")
    return f"{digits}e{int(exponent)}"


def score(value: float) -> str:
    return f"{value:.2f}" if value == 0 or abs(value) >= 0.1 else significant(value)


def weight(value: float) -> str:
    return "<0.001" if 1e-12 < value < 0.0005 else f"{round(value, 3) + 0:.3f}"


def percent(value: float) -> str:
    if 0 < value < 0.0005:
        return "<0.1%"
    return ">99.9%" if 0.9995 <= value < 1 - 1e-12 else f"{value:.1%}"


# By the first word of a column's look or, where it has none, of its heading. A name is not to be rounded.
FORMS: dict[str, Form] = {"score": score, "weight": weight, "percent": percent, "share": percent}
FORMS |= dict.fromkeys(("text", "input", "category", "event", "gate", "cut", "stage", "description"), text_of)


def entry(cell: Cell, form: Form = text_of) -> Entry:
    if isinstance(cell, CellError):
        return Entry(f"Error {cell.code}", "flagged")
    if isinstance(cell, dt.datetime):
        return Entry(cell.isoformat(" ", "seconds").removesuffix(" 00:00:00"))
    value = number(cell)
    return Entry(text_of(cell) if value is None else form(value))


def words(cell: Cell) -> str:
    return entry(cell).text


def footer(document: Document) -> str:
    names = [name for name in (document.reference, document.file) if name]
    room = 36 if document.reference else 48
    said = "; ".join(name if len(name) <= room else f"{name[: room - 1]}…" for name in names)
    return f"{said}: {document.standing.title}"
