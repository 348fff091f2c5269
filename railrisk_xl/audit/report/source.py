"""Reading a workbook's results, so that one that is missing, in error or typed over never passes for a figure."""

from __future__ import annotations

import datetime as dt
from collections.abc import Collection, Mapping, Sequence

from railrisk_xl.audit import tables
from railrisk_xl.audit.report.document import Block, Entry, Notice, Paragraph, Table
from railrisk_xl.audit.report.wording import WITHHELD, Form, entry, in_full, number, significant, words
from railrisk_xl.audit.workbook import Workbook
from railrisk_xl.cells.values import Cell, CellError, is_blank, key_of
from railrisk_xl.functions.studies.checks import NOTHING_ENTERED
from railrisk_xl.xlsx.address import Area
from railrisk_xl.xlsx.book import Position

TYPED_OVER = Entry("Typed over", "flagged")
_LONGEST_DURATION = 1000  # days. A "date" before 1903 is a length of time, such as 26:30


class Source:
    """`sound` says that the template's own check finds no problem, and `empty` that nothing is entered.

    Where `workbook` is today's copy of an `original` of an older format, that one's check must be clear too.
    """

    def __init__(self, workbook: Workbook, original: Workbook | None = None) -> None:
        self.workbook, self.store = workbook, workbook.fresh.store
        self._calculated: dict[str, set[Position]] = {}
        self._tables: dict[str, tables.Table | None] = {}
        faulty = [
            book for book in (workbook, original or workbook) if number(book.value("ProblemCount")) != 0
        ]
        self.check = words((faulty or [workbook])[0].value("CheckMessage"))
        self.sound = not faulty
        self.empty = self.sound and self.check.startswith(NOTHING_ENTERED)

    def has(self, name: str) -> bool:
        return ("", name.lower()) in self.workbook.book.names

    def text(self, name: str) -> str:
        return words(self.workbook.value(name))

    def column(self, name: str) -> list[Cell]:
        return [row[0] for row in self.workbook.rows(name)]

    def cell(self, area: Area) -> Cell:
        return self.workbook.cells(area.cell())[0][0]

    def calculated(self, sheet: str, row: int, column: int) -> bool:
        if sheet not in self._calculated:
            areas = (area for area in self.store.filled.values() if area.sheet == sheet)
            self._calculated[sheet] = {position for area in areas for position in area.positions()}
        return (row, column) in self._calculated[sheet]

    def table(self, name: str) -> tables.Table | None:
        """With the columns that adjoin it, unless it is one of the workings, which stand side by side."""
        if name not in self._tables:
            area = self.workbook.area(name)
            wide = area is not None and not self.calculated(area.sheet, area.top, area.left)
            self._tables[name] = tables.named_table(self.workbook, name, wide)
        return self._tables[name]

    def records(self, name: str) -> list[tables.Record]:
        return table.records if (table := self.table(name)) else []

    def below_headings(self, name: str) -> tables.Table | None:
        """The table of a name that leaves its headings out."""
        area = self.workbook.area(name)
        return (
            tables.read_table(self.workbook, area._replace(top=area.top - 1))
            if area and area.top > 1
            else None
        )

    def typed(self, cell: Cell, sheet: str, row: int, column: int) -> Entry:
        """An input, with all its digits."""
        if isinstance(cell, (dt.datetime, dt.time)):
            days = self.store.peek(sheet, row, column)
            if isinstance(days, float) and days < _LONGEST_DURATION:
                minutes, seconds = divmod(round(days * 86_400), 60)
                return Entry(f"{minutes // 60}:{minutes % 60:02}" + (f":{seconds:02}" if seconds else ""))
        return entry(cell, in_full)

    def result(self, name: str, form: Form = significant, across: int = 0) -> Entry:
        """One cell that must hold a result."""
        if (area := self.workbook.area(name)) is None:
            return Entry(f"Missing: no name {name}", "flagged")
        return self.result_at(area.cell(0, across), form)

    def result_at(self, at: Area, form: Form = significant) -> Entry:
        cell = self.cell(at)
        if isinstance(cell, CellError):
            return entry(cell) if self.sound else WITHHELD
        if is_blank(cell):
            return WITHHELD
        return entry(cell, form) if self.calculated(at.sheet, at.top, at.left) else TYPED_OVER

    def facts(self, **labels: str) -> list[tuple[str, Entry]]:
        """Those of these named results that say something, each under its label."""
        return [(label, self.result(name)) for name, label in labels.items() if self.text(name)]

    def summary(self, *labels: str) -> list[tuple[str, Entry]]:
        """Those of the first sheet's lines of words that say something."""
        if (check := self.workbook.area("CheckMessage")) is None:
            return []
        rows = {label: row for row, label in self.store.columns[check.sheet].get(check.left - 1, {}).items()}
        places = {label: check.cell(rows[label] - check.top) for label in labels if label in rows}
        return [(label, self.result_at(at)) for label, at in places.items() if not is_blank(self.cell(at))]

    def results(
        self,
        caption: str,
        table: tables.Table | str | None,
        forms: Mapping[str, Form] | None = None,
        *,
        needed: Collection[str] = (),
        columns: Sequence[str] = (),
        records: Sequence[tables.Record] | None = None,
        looks: Mapping[str, Mapping[str, str]] | None = None,
        note: str = "",
        keys: int = 1,
    ) -> Block:
        """A table, or the reason why there is none. Every row must have a calculated value under `needed`.

        `looks` shades a column's entries by their key. Of `columns`, those with nothing under them are left out.
        """
        table = self.table(table) if isinstance(table, str) else table
        if table is None:
            return Notice("alert", f"{caption}: missing", "The defined name of this table is lost or broken.")
        records = table.records if records is None else records
        if not records:
            return self.absent(caption)
        headings = [
            heading
            for heading in columns or table.headings
            if heading in needed or not all(is_blank(record[heading]) for record in records)
        ]
        places = {heading: column for column, heading in enumerate(table.headings, table.area.left)}
        forms, looks, sheet = forms or {}, looks or {}, table.area.sheet

        def shown(record: tables.Record, heading: str) -> Entry:
            cell = record[heading]
            if heading in needed:
                if is_blank(cell):
                    return WITHHELD
                if heading in places and not self.calculated(sheet, record.row, places[heading]):
                    return TYPED_OVER
            found = entry(cell, forms.get(heading, in_full if heading in _NAMES else significant))
            if heading in looks and not found.look:
                return Entry(found.text, looks[heading].get(key_of(cell), ""))
            return found._replace(look="flagged") if heading == "Problem" and found.text else found

        rows = [[shown(record, heading) for heading in headings] for record in records]
        return Table(caption, headings, rows, note, keys)

    def absent(self, caption: str) -> Block:
        if self.sound:
            return Paragraph(f"{caption}: none, since the workbook has nothing to calculate them from.")
        return Notice("alert", f"{caption}: withheld", "The workbook's own check finds a problem.")


# A number under one of these is somebody's name for a thing, and is not to be rounded.
_NAMES = frozenset(
    {"ID", "Name", "Hazard", "Group", "Gate", "Event", "Node", "Cut set", "Description", "Site", "Factor"}
    | {"Asset", "Component", "Option", "Criterion", "Under", "Measure", "Stage", "Failure mode", "Owner"}
)


def ranked(records: Sequence[tables.Record], heading: str) -> list[tables.Record]:
    """Highest first, with a column Rank that ties share. Those with no number have none, and come first."""

    def height(record: tables.Record) -> float:
        value = number(record[heading])
        return float("inf") if value is None else float(f"{value:.10g}")

    found, ranks, count = [], dict[float, int](), 0
    for record in sorted(records, key=height, reverse=True):
        rank = None
        if number(record[heading]) is not None:
            count += 1
            rank = ranks.setdefault(height(record), count)
        found.append(tables.Record(record.row, {**record.cells, "Rank": rank}))
    return found


def label(record: tables.Record, *headings: str) -> str:
    return " ".join(dict.fromkeys(text for heading in headings if (text := words(record[heading]))))


def trusted(source: Source, table: tables.Table | None, heading: str) -> list[tables.Record]:
    """The table's records, with nothing under `heading` where a value was typed over its formula.

    A row with only remarks, to the right of the Problem column, is no entry: the workbook does not count it.
    """
    if table is None or heading not in table.headings:
        return table.records if table else []
    own = table.headings[: table.headings.index("Problem") + 1 if "Problem" in table.headings else None]
    sheet, column = table.area.sheet, table.area.left + table.headings.index(heading)
    return [
        record
        if is_blank(record[heading]) or source.calculated(sheet, record.row, column)
        else tables.Record(record.row, {**record.cells, heading: TYPED_OVER.text})
        for record in table.records
        if not all(is_blank(record[key]) for key in own)
    ]
