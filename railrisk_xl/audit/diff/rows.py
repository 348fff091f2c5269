"""The changes in one table, by the IDs of its rows."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

from railrisk_xl.audit.diff import vocabulary
from railrisk_xl.audit.diff.changes import Change, Field, Kind
from railrisk_xl.audit.diff.contents import Entry, cell_at
from railrisk_xl.audit.diff.fields import Typed, lone_field, result_field, typed, typed_field
from railrisk_xl.audit.diff.layout import Layout
from railrisk_xl.audit.diff.records import Side, Twins
from railrisk_xl.audit.diff.wording import counted, result, same_result, uncapitalised
from railrisk_xl.cells.values import key_of
from railrisk_xl.workbooks.blocks.columns import PROBLEM
from railrisk_xl.workbooks.inputs import Inputs
from railrisk_xl.xlsx.book import Formula
from railrisk_xl.xlsx.canonical import r1c1

_FEW = 3
_MOST_MODELS = 8
_NOTES = ("note", "notes", "source", "comment")


def whole_table(side: Side, added: bool) -> Iterator[Change]:
    """A table that only one workbook has."""
    for row in side.records:
        yield from _lone(side, side.found.title, row, added)


def table_changes(twins: Twins, layout: Layout) -> list[Change]:
    return _Table(twins, layout).changes()


def _lone(side: Side, title: str, row: int, added: bool) -> Iterator[Change]:
    kind, places = (Kind.ADDED, ("", side.place(row))) if added else (Kind.REMOVED, (side.place(row), ""))
    fields = []
    for column in side.columns:
        heading, entry, value = side.headings[column], side.entry(row, column), side.value(row, column)
        if column in side.key and side.identity(row):
            continue
        if entry is not None and not (isinstance(entry, Formula) and column in side.results):
            fields.append(lone_field(heading, typed(side.contents, entry), added))
        elif value is not None:
            part = result_field(heading, *((None, value) if added else (value, None)))
            label = "" if key_of(heading) in vocabulary.UNLABELLED else uncapitalised(heading)
            fields.append(replace(part, text=f"{label} {result(heading, value)}".lstrip()))
    yield Change(title, side.label(row), kind, fields, places)


class _Table:
    def __init__(self, twins: Twins, layout: Layout) -> None:
        self._twins, self._layout, self._old, self._new = twins, layout, twins.old, twins.new
        self._columns = twins.column_pairs()
        self._matrix = vocabulary.is_rule_base(twins.new.words) and "rl" not in twins.new.words

    def changes(self) -> list[Change]:
        twins, rows = self._twins, self._twins.rows
        if twins.calculated and not (self._old.records and self._new.records):
            return []  # The headline says that there are no results.
        pairs = sorted(rows.pairs.items(), key=lambda pair: pair[1])
        changed = [change for pair in pairs for change in self._row(*pair)]
        lone = [
            change
            for index, (side, left) in enumerate(((self._old, rows.old), (self._new, rows.new)))
            for row in left
            if not self._is_spare_place(side, row)
            for change in _lone(side, twins.title, row, bool(index))
        ]
        if twins.calculated:
            return changed + [_listed(change) for change in lone]
        return [*self._headings(), *self._gathered(changed), *lone, *self._other_formulas()]

    def _row(self, old: int, new: int) -> Iterator[Change]:
        inputs, results = [], []
        for a, b in self._columns:
            name = self._new.headings[b] if b else self._old.headings[a or 0]
            before, after = self._old.entry(old, a), self._new.entry(new, b)
            if not (a and b) and (a in self._old.results or b in self._new.results):
                # A column of formulas is told once, with the headings.
                before, after = (None if isinstance(e, Formula) else e for e in (before, after))
            values = self._old.value(old, a), self._new.value(new, b)
            if differs := not self._same(before, after, new, a):
                inputs.append((b, typed_field(name, *self._typed(before, after))))
            calculated = (a and self._old.contents.is_calculated(self._old.sheet, (old, a))) or (
                b and self._new.contents.is_calculated(self._new.sheet, (new, b))
            )
            follows = (calculated or self._twins.calculated) and (not differs or isinstance(after, Formula))
            reworded = self._layout.unlike and name == PROBLEM and None not in values
            if a and b and follows and not reworded and not same_result(*values):
                results.append(result_field(name, *values))
        if not (inputs or results):
            return
        title, places = self._twins.title, (self._old.place(old), self._new.place(new))
        if self._matrix:
            yield from (self._rule(new, b, part, places) for b, part in inputs if self._is_rule(b, part))
            inputs = [(b, part) for b, part in inputs if not self._is_rule(b, part)]
        if inputs or results:
            fields = [part for _, part in inputs] + results
            yield Change(title, self._new.label(new), Kind.CHANGED if inputs else Kind.MOVED, fields, places)

    def _is_rule(self, column: int | None, part: Field) -> bool:
        inside = column is not None and self._new.found.area.left <= column <= self._new.found.area.right
        beside = column in self._new.key or column in self._new.results or key_of(part.name) in _NOTES
        return (inside or column is None) and not beside

    def _rule(self, row: int, column: int | None, part: Field, places: tuple[str, str]) -> Change:
        side = self._new
        terms = {key_of(side.headings[c]): side.value(row, c) for c in side.key}
        terms[next(name for name in vocabulary.VARIABLES if name not in terms)] = part.name
        item = ", ".join(
            f"{name.upper()} {terms[name] or 'blank'}" for name in vocabulary.VARIABLES if name in terms
        )
        text = part.text.removeprefix(part.name).lstrip()
        return Change(self._twins.title, item, Kind.CHANGED, [replace(part, name="RL", text=text)], places)

    def _same(self, before: Entry, after: Entry, row: int, column: int | None) -> bool:
        if self._layout.same(before, after):
            return True
        if not (isinstance(before, Formula) and isinstance(after, Formula)):
            return False
        if self._supplied(0, before) and self._supplied(1, after):
            return True
        # The inputs may have been sorted without the formulas beside them.
        stayed = self._old.entry(row - self._new.top + self._old.top, column)
        return column in self._old.results and self._layout.same(stayed, after)

    def _typed(self, before: Entry, after: Entry) -> tuple[Typed, Typed]:
        return typed(self._old.contents, before), typed(self._new.contents, after)

    def _supplied(self, index: int, entry: Entry) -> bool:
        return self._layout.supplied(index, (self._old, self._new)[index].sheet, entry)

    def _is_spare_place(self, side: Side, row: int) -> bool:
        """A row that holds only the template's own code, such as E9, in the workbook with more room."""
        typed = side.found.typed
        if not (self._layout.unlike and typed and typed.declared.spare):
            return False
        entries = [e for c in side.columns if not isinstance(e := side.entry(row, c), Formula | None)]
        spares = islice(typed.declared.spare(Inputs()), 2 * typed.area.height)
        return len(entries) == 1 and any(entries[0] == spare for spare in spares)

    def _is_spare_column(self, side: Side, column: int | None) -> bool:
        """An empty one of those whose headings are typed, such as an expert's."""
        typed = side.found.typed
        if column is None or not (self._layout.unlike and typed and column in typed.across):
            return column is None
        return all(side.entry(row, column) is None for row in side.found.rows)

    def _headings(self) -> Iterator[Change]:
        old, new = self._old, self._new
        for a, b in self._columns:
            if self._is_spare_column(old, a) and self._is_spare_column(new, b):
                continue
            before, after = old.entry(old.top, a), new.entry(new.top, b)
            values = old.value(old.top, a), new.value(new.top, b)
            places = (
                str(cell_at(old.sheet, (old.top, a))) if a else "",
                str(cell_at(new.sheet, (new.top, b))) if b else "",
            )
            if a and b:
                own = any(
                    isinstance(e, Formula) and self._supplied(i, e) for i, e in enumerate((before, after))
                )
                if not (own or self._layout.same(before, after)):
                    fields = [typed_field("heading", *self._typed(before, after))]
                elif not same_result(*values) and not (own and None in values):
                    fields = [typed_field("heading", Typed(values[0]), Typed(values[1]))]
                else:
                    continue
                yield Change(self._twins.title, f"Column {new.headings[b]}", Kind.CHANGED, fields, places)
            elif change := self._lone_column(bool(b), a or b or 0, places):
                yield change

    def _lone_column(self, added: bool, column: int, places: tuple[str, str]) -> Change | None:
        side = self._new if added else self._old
        entries = [side.entry(row, column) for row in (side.top, *side.found.rows)]
        formulas = {side.contents.token(e): e for e in entries if isinstance(e, Formula)}
        kept = [entry for entry in formulas.values() if not self._supplied(added, entry)]
        if not kept and (entries[0] is None or self._supplied(added, entries[0])):
            return None  # What is typed in it is told with its rows.
        fields = [lone_field("", typed(side.contents, entry), added) for entry in kept[:_FEW]]
        kind = Kind.ADDED if added else Kind.REMOVED
        return Change(self._twins.title, f"Column {side.headings[column]}", kind, fields, places)

    def _gathered(self, changes: list[Change]) -> list[Change]:
        """A formula that was changed all down its column is one change."""
        groups: dict[tuple[str, str, str], list[tuple[Change, Field]]] = {}
        columns = {self._new.headings[b]: (a, b) for a, b in self._twins.columns.pairs.items()}
        rows = (
            {self._new.place(new): (old, new) for old, new in self._twins.rows.pairs.items()}
            if changes
            else {}
        )
        for change in changes:
            for part in change.fields:
                if part.role == "formula" and part.name in columns:
                    (old, new), (a, b) = rows[change.places[1]], columns[part.name]
                    before, after = self._old.entry(old, a), self._new.entry(new, b)
                    if isinstance(before, Formula) and isinstance(after, Formula):
                        groups.setdefault((part.name, r1c1(before), r1c1(after)), []).append((change, part))
        columnwise = []
        for (name, _, _), members in groups.items():
            if len(members) > _FEW:
                first, part = members[0]
                others = counted(len(members) - 1, "other row")
                text = f"{part.text.removeprefix(name).lstrip()}, in {first.item} and {others}"
                fields = [replace(part, text=text)]
                columnwise.append(Change(first.table, f"Column {name}", Kind.CHANGED, fields, first.places))
                for change, part in members:
                    change.fields.remove(part)
                    if all(other.role == "result" for other in change.fields):
                        change.kind = Kind.MOVED
        return columnwise + [change for change in changes if change.fields]

    def _other_formulas(self) -> Iterator[Change]:
        """Those in rows that have no partner: the empty rows, and those that were added or removed."""
        paired = set(self._twins.rows.pairs), set(self._twins.rows.pairs.values())
        for pair in self._twins.columns.pairs.items():
            formulas = [
                {row: e for row in side.found.rows if isinstance(e := side.entry(row, column), Formula)}
                for side, column in zip((self._old, self._new), pair, strict=True)
            ]
            found = [self._unknown(index, pair[index], formulas, paired[index]) for index in (0, 1)]
            if not found[1] and not self._layout.mapped:
                found[0] = found[0] or self._cleared(pair, formulas, paired[1])
            yield from found[1] or found[0]

    def _unknown(
        self, index: int, column: int, formulas: list[dict[int, Formula]], paired: set[int]
    ) -> list[Change]:
        """The formulas of one side that are like none in the other's column."""
        side, other = (self._new, self._old) if index else (self._old, self._new)
        theirs, models = list(formulas[1 - index].values()), dict[str, list[Formula]]()
        for formula in theirs:
            if len(alike := models.setdefault(other.contents.token(formula), [])) < _MOST_MODELS:
                alike.append(formula)
        records, odd = set(side.records), dict[str, list[int]]()
        for number, (row, formula) in enumerate(formulas[index].items()):
            told = row in records and (column not in side.results or not index)
            if row in paired or told or self._supplied(index, formula):
                continue
            level = formulas[1 - index].get(row - side.top + other.top)
            likely = (level, *theirs[number : number + 1], *models.get(side.contents.token(formula), ()))
            if not any(self._layout.same(*((one, formula) if index else (formula, one))) for one in likely):
                odd.setdefault(r1c1(formula), []).append(row)
        changes = []
        for rows in odd.values():
            cell = typed(side.contents, formulas[index][rows[0]])
            text = f"{cell.text} is {'new' if index else 'gone'}"
            changes.append(
                self._in_rows(side, column, rows, replace(lone_field("", cell, bool(index)), text=text))
            )
        return changes

    def _cleared(
        self, pair: tuple[int, int], formulas: list[dict[int, Formula]], paired: set[int]
    ) -> list[Change]:
        """Inserting a row leaves a gap and deleting one loses a formula, but only clearing does both."""
        gaps = [
            [row for row in side.found.rows if side.entry(row, column) is None]
            for side, column in zip((self._old, self._new), pair, strict=True)
        ]
        if (
            pair[0] not in self._old.results
            or len(formulas[1]) >= len(formulas[0])
            or len(gaps[1]) <= len(gaps[0])
        ):
            return []
        before = {row - self._old.top + self._new.top for row in gaps[0]}
        beside = self._new.results - {pair[1]}
        rows = [
            row
            for row in gaps[1]
            if row not in paired
            and row not in before
            and (not beside or any(self._new.entry(row, column) for column in beside))
        ]
        part = Field("", None, None, "the formula was removed", "formula")
        return [self._in_rows(self._new, pair[1], rows, part)] if rows else []

    def _in_rows(self, side: Side, column: int, rows: list[int], part: Field) -> Change:
        place, name = str(cell_at(side.sheet, (rows[0], column))), side.headings[column]
        more = f", here and in {counted(len(rows) - 1, 'other row')}" if len(rows) > 1 else ""
        item = side.label(rows[0]) if side.in_use(rows[0]) else place
        fields = [replace(part, name=name, text=f"{name}: {part.text}{more}")]
        places = ("", place) if side is self._new else (place, "")
        return Change(self._twins.title, item, Kind.CHANGED, fields, places)


def _listed(change: Change) -> Change:
    """A row that has entered or left a table of results."""
    added = change.kind is Kind.ADDED
    part = Field("listed", not added, added, "now listed" if added else "no longer listed", "result")
    return replace(change, kind=Kind.MOVED, fields=[part, *change.fields])
