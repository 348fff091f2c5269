"""Reading a workbook's results, so that one that is missing, in error or typed over never passes for a figure."""

import datetime as dt
from collections.abc import Callable, Sequence
from functools import cache

from railrisk_xl.audit import tables
from railrisk_xl.audit.report import charts
from railrisk_xl.audit.report.document import Block, Entry, Notice, Paragraph, Table
from railrisk_xl.audit.report.wording import FORMS, WITHHELD, Form, entry, number, significant, words
from railrisk_xl.audit.tables import Record
from railrisk_xl.audit.workbook import Workbook
from railrisk_xl.cells.values import Cell, CellError, is_blank, key_of
from railrisk_xl.functions.studies.checks import NOTHING_ENTERED
from railrisk_xl.workbooks.blocks import InputList, Line, ResultTable
from railrisk_xl.workbooks.blocks.columns import Column
from railrisk_xl.workbooks.reading import find_settings
from railrisk_xl.workbooks.registry import template_for
from railrisk_xl.xlsx.address import Area
from railrisk_xl.xlsx.book import Position

TYPED_OVER = Entry("Typed over", "flagged")
_LONGEST_DURATION = 1000  # days. A "date" before 1903 is a length of time, such as 26:30


class Source:
    """`sound` says that the template's own check finds no problem, and `empty` that nothing is entered.

    Where `workbook` is today's copy of an `original` of an older format, that one's check must be clear too.
    Numbers are written, and classes shaded, as the template declares them.
    """

    def __init__(self, workbook: Workbook, original: Workbook | None = None) -> None:
        self.workbook, self.store = workbook, workbook.fresh.store
        self.table, self._shades = cache(self._table), cache(self._shade_table)
        self._calculated = cache(self._calculated_cells)
        template = template_for(workbook.book)
        self._settings = find_settings(template, workbook.book) if template else {}
        parts = template.parts if template else ()
        self._declared: dict[str, InputList | ResultTable] = {**template.lists} if template else {}
        self._declared |= {table.name: table for part in parts for table in part.blocks(ResultTable)}
        self._facts = {fact.name: fact for part in parts for line in part.blocks(Line) for fact in line.facts}
        faulty = [one for one in (workbook, original or workbook) if number(one.value("ProblemCount")) != 0]
        self.check = words((faulty or [workbook])[0].value("CheckMessage"))
        self.sound = not faulty
        self.empty = self.sound and self.check.startswith(NOTHING_ENTERED)

    def has(self, name: str) -> bool:
        return ("", name.lower()) in self.workbook.book.names

    def value(self, name: str) -> Cell:
        """None for a blank. A setting is the value beside its label, which is the one that the functions read."""
        cell = self.cell(self._settings[name]) if name in self._settings else self.workbook.value(name)
        return None if is_blank(cell) else cell

    def text(self, name: str) -> str:
        return words(self.value(name))

    def cell(self, area: Area) -> Cell:
        return self.workbook.cells(area.cell())[0][0]

    def calculated(self, sheet: str, row: int, column: int) -> bool:
        return (row, column) in self._calculated(sheet)

    def records(self, name: str) -> list[Record]:
        return table.records if (table := self.table(name)) else []

    def entered(self, name: str) -> list[Record]:
        """A row with only remarks, to the right of the Problem column, is left out: the workbook does not count it."""
        headings = table.headings if (table := self.table(name)) else []
        own = headings[: headings.index("Problem") + 1 if "Problem" in headings else None]
        return [record for record in self.records(name) if not all(is_blank(record[key]) for key in own)]

    def has_formula(self, name: str, record: Record, heading: str) -> bool:
        table = self.table(name)
        if table is None or heading not in table.headings:
            return False
        return self.calculated(table.area.sheet, record.row, table.area.left + table.headings.index(heading))

    def ranked(self, name: str, heading: str, tie: str = "") -> list[Record]:
        """Highest first, with a column Rank that ties share. Those with no number have none, and come first.

        A value that was typed over its formula is none.
        """
        table = self.table(name)
        if table is None or heading not in table.headings:
            return self.records(name)
        heights = []
        for record in self.entered(name):
            if not is_blank(record[heading]) and not self.has_formula(name, record, heading):
                record = record.having(**{heading: TYPED_OVER.text})
            value = number(record[heading])
            heights.append((float("inf") if value is None else float(f"{value:.10g}"), record))
        heights.sort(key=lambda pair: (pair[0], number(pair[1][tie]) or 0), reverse=True)
        ranks: dict[float, int] = {}
        for rank, height in enumerate((height for height, _ in heights if height != float("inf")), 1):
            ranks.setdefault(height, rank)
        return [record.having(Rank=ranks.get(height)) for height, record in heights]

    def typed(self, cell: Cell, sheet: str, row: int, column: int) -> Entry:
        """An input, with all its digits."""
        if isinstance(cell, (dt.datetime, dt.time)):
            days = self.store.peek(sheet, row, column)
            if isinstance(days, float) and days < _LONGEST_DURATION:
                minutes, seconds = divmod(round(days * 86_400), 60)
                return Entry(f"{minutes // 60}:{minutes % 60:02}" + (f":{seconds:02}" if seconds else ""))
        return entry(cell)

    def result(self, name: str, form: Form = significant, across: int = 0) -> Entry:
        """One cell that must hold a result."""
        if (area := self.workbook.area(name)) is None:
            return Entry(f"Missing: no name {name}", "flagged")
        cell = self.cell(at := area.cell(0, across))
        if is_blank(cell) or (isinstance(cell, CellError) and not self.sound):
            return WITHHELD
        shades = self._facts[name].shades if name in self._facts else ""
        return self._entry(cell, form, shades) if self.calculated(*at[:3]) else TYPED_OVER

    def facts(self, **labels: str) -> list[tuple[str, Entry]]:
        """Those of these results and settings that say something, each under its label."""
        return [
            (label, Entry(self.text(name)) if name in self._settings else self.result(name))
            for name, label in labels.items()
            if self.text(name)
        ]

    def shown(self, name: str, record: Record, heading: str) -> Entry:
        """One cell of a table. Under a heading that is not declared, it is as the columns across are."""
        columns = self._declared[name].columns if name in self._declared else ()
        alike = (one for one in columns if getattr(one, "count", 0) and heading != "Rank")
        column = next((one for one in columns if getattr(one, "heading", "") == heading), next(alike, None))
        own = isinstance(column, Column) and column.heading == heading != "Rank"
        if own and not is_blank(record[heading]) and self._is_constant(name, record, heading):
            return TYPED_OVER
        look = getattr(column, "look", heading.lower())
        found = self._entry(
            record[heading], FORMS.get(look.partition(" ")[0], significant), getattr(column, "shades", "")
        )
        flagged = (heading == "Problem" and found.text) or found.text == "Not tested"
        return found._replace(look="flagged") if flagged else found

    def needed(self, name: str, record: Record, heading: str) -> Entry:
        """One cell of a table, which must hold a result."""
        if is_blank(record[heading]):
            return WITHHELD
        return self.shown(name, record, heading) if self.has_formula(name, record, heading) else TYPED_OVER

    def verdict(self, name: str, record: Record, heading: str, category: str) -> Entry:
        """A row's number with its class, in that class's shade."""
        if number(record[heading]) is None:
            return WITHHELD
        text, look = self.shown(name, record, category)
        text = f", level {text}" if category == "Level" else f" {text}"
        return Entry(f"{self.shown(name, record, heading).text}{text}".strip(), look)

    def bars(
        self,
        caption: str,
        axis: str,
        name: str,
        heading: str,
        label: Callable[[Record], str],
        category: str = "",
    ) -> Sequence[Block]:
        """A chart of a table's highest numbers under `heading`."""
        items = [
            charts.Bar(label(record), value, *self.verdict(name, record, heading, category))
            for record in self.ranked(name, heading, "Rate")
            if (value := number(record[heading])) is not None
        ]
        return charts.bars(caption, axis, items)

    def results(
        self,
        caption: str,
        name: str,
        columns: str | list[str] = "",
        records: Sequence[Record] | None = None,
        note: str = "",
        keys: int = 1,
    ) -> Block:
        """A table, or the reason why there is none.

        `columns` are headings between commas, and "..." stands for the rest. Under one that ends in "!" every row
        must have a calculated value. Any other is left out if there is nothing under it.
        """
        if (table := self.table(name)) is None:
            return Notice("alert", f"{caption}: missing", "The defined name of this table is lost or broken.")
        if not (records := table.records if records is None else records):
            return self.absent(caption)
        listed = columns if isinstance(columns, list) else (columns or "...").split(", ")
        needed = {heading[:-1] for heading in listed if heading.endswith("!")}
        chosen = [heading.rstrip("!") for heading in listed if heading != "..."]
        if "..." in listed:
            chosen = [*(heading for heading in chosen if heading not in table.headings), *table.headings]
        headings = [h for h in chosen if h in needed or not all(is_blank(record[h]) for record in records)]
        rows = [
            [(self.needed if h in needed else self.shown)(name, record, h) for h in headings]
            for record in records
        ]
        return Table(caption, headings, rows, note, keys)

    def absent(self, caption: str) -> Block:
        if self.sound:
            return Paragraph(f"{caption}: none, since the workbook has nothing to calculate them from.")
        return Notice("alert", f"{caption}: withheld", "The workbook's own check finds a problem.")

    def _is_constant(self, name: str, record: Record, heading: str) -> bool:
        table = self.table(name)
        return table is not None and heading in table.headings and not self.has_formula(name, record, heading)

    def _entry(self, cell: Cell, form: Form, shades: str) -> Entry:
        """A count may follow a class, after a colon."""
        found = entry(cell, form)
        return Entry(found.text, found.look or self._shades(shades).get(key_of(cell).split(": ")[0], ""))

    def _shade_table(self, name: str) -> dict[str, str]:
        rows = self.workbook.rows(name) if name else []
        return {key_of(word): f"shade{shade - 1:g}" for word, shade in rows if isinstance(shade, float)}

    def _calculated_cells(self, sheet: str) -> set[Position]:
        return {at for area in self.store.filled.values() if area.sheet == sheet for at in area.positions()}

    def _table(self, name: str) -> tables.Table | None:
        """With its headings, and the columns that adjoin it unless it is one of the workings."""
        if (area := self.workbook.area(name)) is None:
            return None
        if getattr(self._declared.get(name), "bare", False):
            area = area._replace(top=max(1, area.top - 1))
        return tables.read_table(
            self.workbook, area if self.calculated(*area[:3]) else tables.widened(self.workbook, area)
        )


def named_by(*headings: str, between: str = " ") -> Callable[[Record], str]:
    """What a chart calls a row."""
    return lambda record: between.join(dict.fromkeys(filter(None, (words(record[h]) for h in headings))))
