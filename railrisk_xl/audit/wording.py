"""A cell's value in a line of an audit's output."""

from __future__ import annotations

from railrisk_xl.xlsx.values import Fault, Scalar

_LONGEST = 60


def shown(value: Scalar, beside: Scalar = None) -> str:
    """A value, in enough detail to tell it from the one `beside` it."""
    if isinstance(value, Fault):
        return value.code
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, float):
        other = beside if isinstance(beside, float) else float("nan")
        digits = next((n for n in (6, 10, 15) if f"{value:.{n}g}" != f"{other:.{n}g}"), 17)
        return f"{value:.{digits}g}"
    if not value:
        return "a blank"
    other_text = beside if isinstance(beside, str) else ""
    alike = next(
        (i for i, (a, b) in enumerate(zip(value, other_text, strict=False)) if a != b), len(other_text)
    )
    start = 0 if len(value) <= _LONGEST or alike < _LONGEST - 20 else min(alike, len(value)) - 20
    end = start + _LONGEST
    return f'"{"..." * (start > 0)}{value[start:end]}{"..." * (end < len(value))}"'


def printable(line: str) -> str:
    """A line that users' text can neither break nor use to command a terminal."""
    return "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in line)
