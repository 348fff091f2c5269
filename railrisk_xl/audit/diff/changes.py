"""What `diff` has found, as data and as lines of text."""

import datetime as dt
import enum
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from railrisk_xl.audit.diff.fields import Field
from railrisk_xl.audit.findings import printable
from railrisk_xl.cells.values import Cell, counted, error_code, grouped
from railrisk_xl.xlsx.address import Area

MOST_MOVED = 10


class Kind(enum.Enum):
    """MOVED: nothing was typed in this item, and yet a result of it differs."""

    ADDED = "added"
    REMOVED = "removed"
    CHANGED = "changed"
    MOVED = "moved"


@dataclass
class Change:
    """`item` is an ID, and `places` are where it stands in the old and the new workbook."""

    table: str
    item: str
    kind: Kind
    fields: list[Field] = field(default_factory=list)
    places: tuple[Area | None, Area | None] = (None, None)

    @property
    def minor(self) -> bool:
        return self.kind is Kind.MOVED and all(part.minor for part in self.fields)

    def line(self, everything: bool = False) -> str:
        parts = [part.text for part in self.fields if everything or not part.minor]
        if self.kind in (Kind.ADDED, Kind.REMOVED):
            parts.insert(0, self.kind.value)
        return printable(f"{self.item}: {'; '.join(parts)}")


@dataclass(frozen=True)
class Comparison:
    """`changes` are what was typed, and `moved` the items whose results only followed."""

    old: str
    new: str
    template: str
    headline: list[Field]
    changes: list[Change]
    moved: list[Change]
    notes: list[str]

    @property
    def changed(self) -> bool:
        moved = any(not change.minor for change in self.moved)
        return bool(self.changes) or moved or any(result.changed for result in self.headline)

    def lines(self, everything: bool = False) -> list[str]:
        """Each is one line of printable text. `everything` lists every result that moved."""
        blocks = [[result.text for result in self.headline] or ["There is no headline result."]]
        for table, changes in grouped(self.changes, lambda change: change.table).items():
            blocks.append([table, *(f"  {change.line(everything)}" for change in changes)])
        moved = [change for change in self.moved if everything or not change.minor]
        why = "as a result" if self.changes else "though no input or formula changed"
        for table, changes in grouped(moved, lambda change: change.table).items():
            blocks.append([f"{table}: moved {why}", *_moved_lines(changes, everything)])
        detailed = (change.table for change in self.moved if any(part.detail for part in change.fields))
        notes = [f"Note: {note}" for note in self.notes]
        if not everything and self.changed and (count := len(set(detailed))):
            notes.append(f"Details moved in {counted(count, 'table')}. railrisk diff --all lists them.")
        blocks.append([*notes, self._total(len(moved))])
        return [printable(line) for block in blocks for line in ("", *block)][1:]

    def as_json(self) -> dict[str, Any]:
        return {
            "old": self.old,
            "new": self.new,
            "template": self.template,
            "changed": self.changed,
            "headline": [
                {"name": h.name, "old": _plain(h.old), "new": _plain(h.new), "changed": h.changed}
                for h in self.headline
            ],
            "changes": list(map(_as_json, self.changes)),
            "moved": list(map(_as_json, self.moved)),
            "notes": self.notes,
        }

    def _total(self, moved: int) -> str:
        if not self.changed:
            return "No changes."
        if not self.changes:
            return "The inputs and formulas are the same, but results differ. The order of rows may matter."
        kinds = Counter(change.kind for change in self.changes)
        total = ", ".join(f"{kinds[kind]:,} {kind.value}" for kind in Kind if kinds[kind])
        return f"{total}; results moved in {counted(moved, 'other item')}." if moved else f"{total}."


def _moved_lines(changes: list[Change], everything: bool) -> Iterator[str]:
    ranked = sorted(changes, key=_weight, reverse=True)
    shown = len(ranked) if everything else MOST_MOVED
    yield from (f"  {change.line(everything)}" for change in ranked[:shown])
    if rest := ranked[shown:]:
        classes = sum(_weight(change)[0] for change in rest)
        among = f", {classes:,} of them into another class" if classes else ""
        yield f"  and {len(rest):,} more{among}. railrisk diff --all lists them."


def _weight(change: Change) -> tuple[bool, float]:
    """Another class, such as a category, counts before any move of a number."""
    pairs = [(part.old, part.new) for part in change.fields if not part.minor]
    moves = (
        abs(new - old) / (max(abs(old), abs(new)) or 1)
        for old, new in pairs
        if isinstance(old, float) and isinstance(new, float)
    )
    classes = (all(isinstance(cell, str) and cell[:1].isalpha() for cell in pair) for pair in pairs)
    return any(classes), max(moves, default=0)


def _as_json(change: Change) -> dict[str, Any]:
    return {
        "table": change.table,
        "item": change.item,
        "kind": change.kind.value,
        "old_place": change.places[0] and str(change.places[0]),
        "new_place": change.places[1] and str(change.places[1]),
        "fields": [
            {"name": part.name, "role": part.role, "old": _plain(part.old), "new": _plain(part.new)}
            for part in change.fields
        ],
        "text": change.line(),
    }


def _plain(cell: Cell) -> Any:
    if code := error_code(cell):
        return {"error": code}
    return str(cell) if isinstance(cell, (dt.date, dt.time, dt.timedelta)) else cell
