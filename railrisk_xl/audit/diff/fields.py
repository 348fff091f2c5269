"""One cell's change in words, so that two values that differ never read the same."""

import datetime as dt
import math
import re
from typing import NamedTuple

from railrisk_xl.audit.diff import vocabulary
from railrisk_xl.audit.findings import printable, shared_start
from railrisk_xl.cells.values import Cell, error_code, key_of, text_of

_BARE = re.compile(r"(?!blank$|none$)[\w.%+/-]+(?: [\w.%+/-]+){0,2}")
_ROW_NUMBER = re.compile(r"\b([Rr]ows?) \d+(?: to \d+)?")
_COUNT = re.compile(r"([^.:]+): ([\d,]+)\.(?: |$)")
_LONG, _CONTEXT, _LONGEST_FORMULA = 160, 40, 100


class FormulaText(str):
    """A formula as it was typed, where any other text is a constant."""


class Field(NamedTuple):
    """One input, formula or result of an item, or a headline result. A template may call a result a `detail`."""

    name: str
    old: Cell
    new: Cell
    text: str
    role: str = "input"
    detail: bool = False

    @property
    def minor(self) -> bool:
        """Such a result is printed only on request."""
        return self.role == "result" and (self.detail or key_of(self.name) in vocabulary.MINOR)

    @property
    def changed(self) -> bool:
        return not same_result(self.old, self.new)


def typed_field(name: str, old: Cell, new: Cell) -> Field:
    """`name` may be ""."""
    formulas = sum(isinstance(cell, FormulaText) for cell in (old, new))
    if formulas < 2:
        text = f"{shown(old)} -> {shown(new)}" if formulas else _typed_pair(old, new)
    elif old == new:
        text = f"{shown(new)} now reads other cells"
    else:
        text = f"formula {_shortened(str(old), str(new))}"
    return Field(name, old, new, f"{name} {text}".lstrip(), "formula" if formulas else "input")


def result_field(name: str, old: Cell, new: Cell, lone: bool = False) -> Field:
    """`lone` says that its row was added or removed."""
    label = "" if key_of(name) in vocabulary.UNLABELLED else uncapitalised(name)
    text = _result(name, new if old is None else old) if lone else result_pair(name, old, new)
    return Field(name, old, new, f"{label} {text}".lstrip(), "result")


def headline_field(name: str, old: Cell, new: Cell) -> Field:
    if isinstance(old, str) and isinstance(new, str) and old.endswith(".") and new.endswith("."):
        text = _sentences(old, new)
    else:
        text = f"{_result(name, new)}, as before" if same_result(old, new) else result_pair(name, old, new)
    return Field(name, old, new, f"{name}: {text}.", "headline")


def _sentences(old: str, new: str) -> str:
    """Of two tallies, such as "THR missed: 1. Not rated: 2.", only the counts that differ are given."""
    if same_result(old, new):
        return f"{new[:-1]}, as before"
    before, after = (dict(_COUNT.findall(text)) for text in (old, new))
    if before == after or any(_COUNT.sub("", text) not in ("", "None.") for text in (old, new)):
        return f"{old[:-1]} -> {new[:-1]}"
    counts = ((kind, before.get(kind, "0"), after.get(kind, "0")) for kind in before | after)
    return "; ".join(f"{kind} {was} -> {now}" for kind, was, now in counts if was != now)


def in_words(name: str) -> str:
    """ValuePerFatality is "Value per fatality", and UnitFF is "Unit FF"."""
    first, *rest = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).split(" ")
    return " ".join((first, *map(uncapitalised, rest)))


def uncapitalised(heading: str) -> str:
    return heading.lower() if heading[1:].islower() else heading


def named(cell: Cell) -> str:
    """An ID or a heading."""
    return cell.strip() if isinstance(cell, str) else shown(cell, "")


def shown(cell: Cell, blank: str = "blank") -> str:
    if isinstance(cell, FormulaText):
        return f"formula {cell[:_LONGEST_FORMULA]}{'...' * (len(cell) > _LONGEST_FORMULA)}"
    if isinstance(cell, str):
        return cell if _BARE.fullmatch(cell) else f'"{cell}"'
    if isinstance(cell, dt.datetime):
        return str(cell).removesuffix(" 00:00:00")
    return blank if cell is None else error_code(cell) or text_of(cell)


def _typed_pair(old: Cell, new: Cell) -> str:
    before, after = shown(old), shown(new)
    if printable(before) == printable(after):
        before, after = (f"{c!a} (text)" if isinstance(c, str) else repr(c) for c in (old, new))
    return _shortened(before, after)


def _shortened(old: str, new: str) -> str:
    """Two texts. Long ones keep little of the start and the end that they share."""
    if max(len(old), len(new)) <= _LONG:
        return f"{old} -> {new}"
    start = shared_start(old, new)
    end = shared_start(old[start:][::-1], new[start:][::-1])
    start, end = max(0, start - _CONTEXT), max(0, end - _CONTEXT)
    return " -> ".join("..." * bool(start) + t[start : len(t) - end] + "..." * bool(end) for t in (old, new))


def same_result(old: Cell, new: Cell) -> bool:
    """Sorting changes the last digits of a sum, and the row that a message names."""
    if type(old) is float and type(new) is float:
        return math.isclose(old, new, rel_tol=1e-11)
    if isinstance(old, str) and isinstance(new, str):
        return old == new or _ROW_NUMBER.sub(r"\1", old) == _ROW_NUMBER.sub(r"\1", new)
    return type(old) is type(new) and old == new


def _result(name: str, cell: Cell, more: int = 0) -> str:
    """A score has two decimals and any other number three figures, with `more` digits beyond."""
    if not isinstance(cell, float):
        return shown(cell, "none")
    if "score" in name.lower():
        return f"{cell:.{2 + more}f}"
    return f"{cell:.{more}f}" if 999 < abs(cell) < 1e9 else f"{cell:.{3 + more}g}"


def result_pair(name: str, old: Cell, new: Cell) -> str:
    if not (isinstance(old, float) and isinstance(new, float)):
        before, after = _result(name, old), _result(name, new)
        return f"{before} -> {after}" if before != after else _typed_pair(old, new)
    pairs = ((_result(name, old, more), _result(name, new, more)) for more in range(13))
    return " -> ".join(next((p for p in pairs if float(p[0]) != float(p[1])), (repr(old), repr(new))))
