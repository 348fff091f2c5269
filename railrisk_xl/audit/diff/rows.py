"""The changes in one table, by the IDs of its rows."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice, starmap

from railrisk_xl.audit.diff import vocabulary
from railrisk_xl.audit.diff.changes import Change, Kind
from railrisk_xl.audit.diff.contents import Entry, cell_at
from railrisk_xl.audit.diff.fields import Field, result_field, same_result, typed_field
from railrisk_xl.audit.diff.layout import Layout
from railrisk_xl.audit.diff.records import Table, Twins
from railrisk_xl.cells.values import counted, grouped, key_of
from railrisk_xl.workbooks.blocks.columns import PROBLEM
from railrisk_xl.workbooks.inputs import Inputs
from railrisk_xl.xlsx.book import Formula
from railrisk_xl.xlsx.canonical import r1c1

_FEW = 3
_MOST_MODELS = 8
_NOTES = ("note", "notes", "source", "comment")


def lone_row(table: Table, title: str, row: int) -> Change:
    """A row that only one workbook has. In a table of results, it has only entered or left."""
    contents, fields = table.contents, []
    for column in (c for c in table.columns if c not in table.key or not table.identity(row)):
        if table.is_input(row, column):
            fields.append(contents.lone_field(table.headings[column], table.entry(row, column)))
        elif (value := table.value(row, column)) is not None:
            fields.append(result_field(table.headings[column], *contents.alone(value), lone=True))
    text = "now listed" if contents.is_new else "no longer listed"
    listed = Field("listed", not contents.is_new, contents.is_new, text, "result")
    fields = table.marked([listed, *fields] if table.calculated else fields)
    change = contents.lone_change(title, table.label(row), fields, table.place(row))
    return replace(change, kind=Kind.MOVED) if table.calculated else change


class TableChanges:
    def __init__(self, twins: Twins, layout: Layout) -> None:
        self._twins, self._layout, self._old, self._new = twins, layout, twins.old, twins.new
        self._title = twins.new.title
        self._paired = {twins.old: set(twins.rows), twins.new: set(twins.rows.values())}
        olds = {new: old for old, new in twins.columns.items()}
        # In the new order, with None for a column that was added or removed.
        self._columns: list[tuple[int | None, int | None]] = [(olds.get(c), c) for c in twins.new.columns]
        self._columns += [(c, None) for c in twins.old.columns if c not in twins.columns]
        self._terms = {pair: table for pair in self._columns if (table := self._with_term(*pair))}
        self._rewritten: dict[tuple[str, str, str], list[tuple[Change, Field]]] = defaultdict(list)

    def __iter__(self) -> Iterator[Change]:
        if self._new.calculated and not (self._old.records and self._new.records):
            return  # The headline says that there are no results.
        pairs = sorted(self._twins.rows.items(), key=lambda pair: pair[1])
        changed = [change for pair in pairs for change in self._row(*pair)]
        if not self._new.calculated:
            yield from (change for pair in self._columns for change in self._heading(*pair))
        yield from self._columnwise()
        for change in (change for change in changed if change.fields):
            typed = any(part.role != "result" for part in change.fields)
            yield change if typed else replace(change, kind=Kind.MOVED)
        for table, rows in self._paired.items():
            lone = (row for row in table.records if row not in rows and not self._is_spare_place(table, row))
            yield from (lone_row(table, self._title, row) for row in lone)
        for a, b in self._twins.columns.items():
            # The formulas in rows that have no partner: the empty rows, and those that were added or removed.
            new = list(self._unknown(self._new, b, self._old, a))
            yield from new or list(self._unknown(self._old, a, self._new, b)) or self._cleared(a, b)

    def _row(self, row: int, partner: int) -> Iterator[Change]:
        old, new, results = self._old, self._new, []
        places = old.place(row), new.place(partner)
        change = Change(self._title, new.label(partner), Kind.CHANGED, [], places)
        for a, b in (pair for pair in self._columns if pair not in self._terms):
            name = new.headings[b] if b else old.headings[a or 0]
            before, after = old.entry(row, a), new.entry(partner, b)
            if not (a and b) and (a in old.results or b in new.results):
                # A column of formulas is told once, with the headings.
                before, after = (None if isinstance(e, Formula) else e for e in (before, after))
            if differs := not self._same(before, after, partner, a):
                part = self._layout.typed_field(name, before, after)
                if self._is_rule(b, name):
                    yield self._rule(change, partner, part)
                else:
                    change.fields.append(part)
                    if a and b and isinstance(before, Formula) and isinstance(after, Formula):
                        self._rewritten[name, r1c1(before), r1c1(after)].append((change, part))
            if a and b and (old.is_calculated(row, a) or new.is_calculated(partner, b)):
                values = old.value(row, a), new.value(partner, b)
                reworded = self._layout.unlike and name == PROBLEM and None not in values
                if (not differs or isinstance(after, Formula)) and not reworded and not same_result(*values):
                    results.append(result_field(name, *values))
        change.fields += new.marked(results) if results else []
        yield change

    def _with_term(self, a: int | None, b: int | None) -> Table | None:
        """In a risk matrix, the one table that has a term in this column, where the other's is empty."""
        used = [
            (table, column)
            for table, column in ((self._old, a), (self._new, b))
            if table.typed
            and any(table.entry(row, column) is not None for row in (table.top, *table.records))
        ]
        if len(used) != 1:
            return None
        table, column = used[0]
        across = table.typed and column in table.typed.across and table.typed.declared.across
        return table if across and across.shades and isinstance(table.entry(table.top, column), str) else None

    def _term(self, table: Table, column: int) -> Change:
        """A column of a matrix that was added or removed is one change, as a row is."""
        cells = {table.label(row): table.entry(row, column) for row in sorted(self._paired[table])}
        fields = [table.contents.lone_field(label, cell) for label, cell in cells.items() if cell is not None]
        place = cell_at(table.sheet, (table.top, column))
        return table.contents.lone_change(self._title, f"Column {table.headings[column]}", fields, place)

    def _is_rule(self, column: int | None, heading: str) -> bool:
        """Whether this is a cell in a matrix of rules."""
        new = self._new
        inside = column is None or new.area.left <= column <= new.area.right
        beside = column in new.key or column in new.results or key_of(heading) in _NOTES
        return vocabulary.is_rule_base(new.words) and "rl" not in new.words and inside and not beside

    def _rule(self, change: Change, row: int, part: Field) -> Change:
        terms = {key_of(self._new.headings[c]): self._new.value(row, c) for c in self._new.key}
        terms[next(name for name in vocabulary.VARIABLES if name not in terms)] = part.name
        item = ", ".join(f"{v.upper()} {terms[v] or 'blank'}" for v in vocabulary.VARIABLES if v in terms)
        text = part.text.removeprefix(part.name).lstrip()
        return replace(change, item=item, fields=[part._replace(name="RL", text=text)])

    def _same(self, before: Entry, after: Entry, row: int, column: int | None) -> bool:
        if not (isinstance(before, Formula) and isinstance(after, Formula)):
            return self._layout.same(before, after)
        supplied = self._supplied(self._old, before) and self._supplied(self._new, after)
        if supplied or self._layout.same(before, after):
            return True
        # The inputs may have been sorted without the formulas beside them.
        stayed = self._old.entry(row - self._new.top + self._old.top, column)
        return column in self._old.results and self._layout.same(stayed, after)

    def _supplied(self, table: Table, entry: Entry) -> bool:
        return self._layout.supplied(table.contents, table.sheet, entry)

    def _is_spare_place(self, table: Table, row: int) -> bool:
        """A row that holds only the template's own code, such as E9, in the workbook with more room."""
        if not (self._layout.unlike and (typed := table.typed) and typed.declared.spare):
            return False
        entries = [e for c in table.columns if not isinstance(e := table.entry(row, c), Formula | None)]
        spares = islice(typed.declared.spare(Inputs()), 2 * typed.area.height)
        return len(entries) == 1 and any(entries[0] == spare for spare in spares)

    def _is_spare_column(self, table: Table, column: int | None) -> bool:
        """An empty one of those whose headings are typed, such as an expert's."""
        if not (self._layout.unlike and table.typed and column in table.typed.across):
            return column is None
        return all(table.entry(row, column) is None for row in table.rows)

    def _heading(self, a: int | None, b: int | None) -> Iterator[Change]:
        old, new = self._old, self._new
        if table := self._terms.get((a, b)):
            yield self._term(table, (b if table is new else a) or 0)
            return
        if self._is_spare_column(old, a) and self._is_spare_column(new, b):
            return
        if not (a and b):
            yield from self._lone_column(new if b else old, a or b or 0)
            return
        before, after = old.entry(old.top, a), new.entry(new.top, b)
        values = old.value(old.top, a), new.value(new.top, b)
        own = any(isinstance(e, Formula) and self._supplied(t, e) for t, e in ((old, before), (new, after)))
        if not (own or self._layout.same(before, after)):
            values = old.contents.typed(before), new.contents.typed(after)
        elif same_result(*values) or (own and None in values):
            return
        fields = [typed_field("heading", *values)]
        places = cell_at(old.sheet, (old.top, a)), cell_at(new.sheet, (new.top, b))
        yield Change(self._title, f"Column {new.headings[b]}", Kind.CHANGED, fields, places)

    def _lone_column(self, table: Table, column: int) -> Iterator[Change]:
        """What is typed in it is told with its rows."""
        contents, heading = table.contents, table.entry(table.top, column)
        entries = heading, *table.formulas(column).values()
        kinds = {contents.token(entry): entry for entry in entries if isinstance(entry, Formula)}
        fields = [contents.lone_field("", e) for e in kinds.values() if not self._supplied(table, e)][:_FEW]
        if fields or not (heading is None or self._supplied(table, heading)):
            place = cell_at(table.sheet, (table.top, column))
            yield contents.lone_change(self._title, f"Column {table.headings[column]}", fields, place)

    def _columnwise(self) -> Iterator[Change]:
        """A formula that was changed all down its column is one change, and is taken out of its rows' changes."""
        for (name, _, _), members in self._rewritten.items():
            if len(members) > _FEW:
                (first, part), others = members[0], counted(len(members) - 1, "other row")
                text = f"{part.text.removeprefix(name).lstrip()}, in {first.item} and {others}"
                yield replace(first, item=f"Column {name}", fields=[part._replace(text=text)])
                for change, part in members:
                    change.fields.remove(part)

    def _unknown(self, table: Table, column: int, other: Table, partner: int) -> Iterator[Change]:
        """The formulas of one workbook that are like none in the other's column."""
        contents, ours, theirs = table.contents, table.formulas(column), other.formulas(partner)
        in_order, odd = list(theirs.values()), dict[str, list[int]]()
        models = grouped(in_order, other.contents.token)
        for number, (row, formula) in enumerate(ours.items()):
            told = row in table.records and (column not in table.results or not contents.is_new)
            if row in self._paired[table] or told or self._supplied(table, formula):
                continue
            alike = models.get(contents.token(formula), [])[:_MOST_MODELS]
            likely = (theirs.get(row - table.top + other.top), *in_order[number : number + 1], *alike)
            pairs = ((one, formula) if contents.is_new else (formula, one) for one in likely)
            if not any(starmap(self._layout.same, pairs)):
                odd.setdefault(r1c1(formula), []).append(row)
        for rows in odd.values():
            part = contents.lone_field("", ours[rows[0]])
            yield self._in_rows(table, column, rows, part, " is new" if contents.is_new else " is gone")

    def _cleared(self, a: int, b: int) -> Iterator[Change]:
        """Inserting a row leaves a gap and deleting one loses a formula, but only clearing does both."""
        old, new = self._old, self._new
        if self._layout.mapped or a not in old.results or len(new.formulas(b)) >= len(old.formulas(a)):
            return
        before = {row - old.top + new.top for row in old.rows if old.entry(row, a) is None}
        gaps, beside = {row for row in new.rows if new.entry(row, b) is None}, new.results - {b}
        rows = sorted(gaps - before - self._paired[new])
        rows = [row for row in rows if not beside or any(new.entry(row, column) for column in beside)]
        if rows and len(gaps) > len(before):
            yield self._in_rows(new, b, rows, Field("", None, None, "the formula", "formula"), " was removed")

    def _in_rows(self, table: Table, column: int, rows: list[int], part: Field, fate: str) -> Change:
        place, name = cell_at(table.sheet, (rows[0], column)), table.headings[column]
        more = f", here and in {counted(len(rows) - 1, 'other row')}" if len(rows) > 1 else ""
        item = table.label(rows[0]) if rows[0] in table.records else str(place)
        fields = [part._replace(name=name, text=f"{name}: {part.text}{fate}{more}")]
        return Change(self._title, item, Kind.CHANGED, fields, table.contents.alone(place))
