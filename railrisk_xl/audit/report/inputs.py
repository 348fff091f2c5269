"""A template's inputs, each with its cell and its source.

A value counts as supplied only while it equals the template's own. Anything else is typed, unless a formula
or the survey record accounts for it.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cache

from railrisk_xl.audit import tables
from railrisk_xl.audit.report.document import Block, Entry, Notice, Paragraph, Table
from railrisk_xl.audit.report.source import Source
from railrisk_xl.audit.report.supplied import SETTINGS, TABLES, Listed, Origin, origin
from railrisk_xl.audit.workbook import Workbook
from railrisk_xl.cells.values import Cell, is_blank, key_of
from railrisk_xl.workbooks import TEMPLATES
from railrisk_xl.xlsx.address import Area, column_letters
from railrisk_xl.xlsx.values import to_cell

_DOUBTFUL = (Origin.RECONSTRUCTION.value, Origin.ILLUSTRATIVE.value)
_DESCRIPTIONS = {"Description", "Meaning", "Name", "Note", "Name or role", "Failure mode"}
_MOST_SHARED = 6
_POOLED = Entry("Pooled", "quiet")
_KEY = (
    "Each table gives its sheet, and each value's row and column. From the paper, a reconstruction, illustrative and "
    "the template's default mean that the value is still the one supplied with the template; Method cites the paper. "
    "A reconstruction is RailRisk's reading of what the paper does not print, and an illustrative value is made up. "
    "Typed means that the workbook records no other source."
)


@cache
def as_supplied(template: str) -> Workbook:
    """Only its constants are read, so it is never calculated."""
    return Workbook(TEMPLATES[template].draft(), template)


class _Supplied:
    """One of the template's own tables. `headings` are those of its inputs."""

    def __init__(self, template: str, listed: Listed) -> None:
        workbook, self._keys = as_supplied(template), listed.keys
        self.rows: list[dict[str, Cell]] = []
        self.headings: list[str] = []
        if area := workbook.area(listed.name):
            sheet = workbook.book.sheets[area.sheet]
            spans = (formula.area for formula in sheet.formulas.values())
            first = (span for span in spans if span.top <= area.top + 1 <= span.bottom)
            filled = {column for span in first for column in range(span.left, span.right + 1)}
            across = range(area.left, area.right + 1)
            names = tables.unique_headings(
                (to_cell(sheet.stored(area.top, c), False) for c in across), area.left
            )
            columns = {
                name: column for name, column in zip(names, across, strict=True) if column not in filled
            }
            self.headings = list(columns)
            self.rows = [
                {name: to_cell(sheet.stored(row, column), False) for name, column in columns.items()}
                for row in range(area.top + 1, area.bottom + 1)
            ]
        self._by_key: dict[tuple[str, ...], list[dict[str, Cell]]] = defaultdict(list)
        for row in self.rows:
            if not all(map(is_blank, row.values())):
                self._by_key[self._key(row)].append(row)

    def like(self, cells: Mapping[str, Cell]) -> list[dict[str, Cell]]:
        return self._by_key.get(self._key(cells), [])

    def renamed(self, cells: Mapping[str, Cell], index: int) -> list[dict[str, Cell]]:
        """The row in the same place, if all but its name is the same."""
        rest = [heading for heading in self.headings[1:] if heading not in _DESCRIPTIONS]
        row = self.rows[index] if index < len(self.rows) else {}
        same = all(key_of(row.get(heading)) == key_of(cells.get(heading)) for heading in rest)
        return [row] if same and any(not is_blank(row.get(heading)) for heading in rest) else []

    def _key(self, cells: Mapping[str, Cell]) -> tuple[str, ...]:
        return tuple(key_of(cells.get(heading)) for heading in self.headings[: self._keys])


class Inputs:
    """`blocks` list them. `doubtful` counts, by table and source, the values that are made up or reconstructed."""

    def __init__(self, source: Source, answers: Mapping[Area, str]) -> None:
        self._source, self._answers, self._template = source, answers, source.workbook.template
        self.doubtful: Counter[tuple[str, str]] = Counter()
        self.blocks: list[Block] = [Paragraph(_KEY), *self._settings()]
        for listed in TABLES[self._template]:
            if table := source.table(listed.name):
                self.blocks += self._table(listed, table)
            elif source.has(listed.name) or (
                listed.name != "AlarpMeasures" and as_supplied(self._template).area(listed.name)
            ):
                self.blocks.append(source.results(listed.caption, None))

    def caution(self, *captions: str) -> list[Notice]:
        """About those tables, or all."""
        parts: dict[str, list[str]] = defaultdict(list)
        for (caption, whence), count in self.doubtful.items():
            if caption in captions or not captions:
                parts[whence].append(f"{caption} ({count:,} values)" if count > 1 else caption)
        lines = [f"{whence.capitalize()}: {'; '.join(names)}." for whence, names in parts.items()]
        text = "\n".join(
            [*lines, "These came with the template. Review or replace them before you rely on them."]
        )
        return [Notice("caution", "Some inputs are not evidence", text)] if lines else []

    def _settings(self) -> Iterator[Block]:
        source, supplied, rows = self._source, as_supplied(self._template), []
        for name, title in SETTINGS.items():
            area, first = source.workbook.area(name), supplied.area(name)
            if area is None or first is None:
                continue
            for across in range(area.width):
                at = area.cell(0, across)
                if is_blank(cell := source.cell(at)):
                    continue
                was = to_cell(supplied.book.sheets[first.sheet].stored(first.top, first.left + across), False)
                whence = self._unsupplied(at)
                if whence == "typed" and key_of(cell) == key_of(was):
                    whence = origin(self._template, name).value
                if whence in _DOUBTFUL:
                    self.doubtful[title, whence] += 1
                rows.append(
                    [Entry(title), Entry(str(at)), source.typed(cell, *at[:3]), _summary({whence: []})]
                )
        if rows:
            yield Table("Settings", ["Setting", "Cell", "Value", "Source"], rows)

    def _table(self, listed: Listed, table: tables.Table) -> Iterator[Block]:
        source, area, supplied = self._source, table.area, _supplied(self._template, listed)
        columns = {
            heading: column
            for column, heading in enumerate(table.headings, area.left)
            if heading in supplied.headings or not self._workings(area, column)
        }
        needs = ["Weight", "Name or role", "Role"] if listed.name == "Experts" else columns
        records = [r for r in table.records if not all(is_blank(r[heading]) for heading in needs)]
        if not records:
            return
        pooled = {
            variable: {key_of(r["ID"]) for r in source.records(f"Opinions{variable}")}
            for variable in (("FF", "CS", "CP") if listed.name == "Hazards" else ())
        }
        used = [h for h in columns if pooled.get(h) or not all(is_blank(record[h]) for record in records)]
        rows = []
        for record in records:
            entries = {h: source.typed(record[h], area.sheet, record.row, columns[h]) for h in used}
            sources = self._sources(listed, supplied, record, area, {h: columns[h] for h in used})
            for variable, hazards in pooled.items():
                if variable in entries and is_blank(record[variable]) and key_of(record["ID"]) in hazards:
                    entries[variable] = _POOLED
                    sources["pooled from the experts' opinions"].append(variable)
            rows.append([Entry(str(record.row), "quiet"), *entries.values(), _summary(sources)])
        letters = {heading: column_letters(columns[heading]) for heading in used}
        headings = ["Row", *(f"{heading} ({letter})" for heading, letter in letters.items()), "Source"]
        keys = 1 + (1 if listed.name in ("Hazards", "Events", "Modes") else min(listed.keys, len(used)))
        yield _abridged(Table(f"{listed.caption}, on the sheet {area.sheet}", headings, rows, keys=keys))

    def _workings(self, area: Area, column: int) -> bool:
        rows = range(area.top + 1, area.bottom + 1)
        return 2 * sum(self._source.calculated(area.sheet, row, column) for row in rows) > len(rows)

    def _sources(
        self,
        listed: Listed,
        supplied: _Supplied,
        record: tables.Record,
        area: Area,
        columns: Mapping[str, int],
    ) -> dict[str, list[str]]:
        """The headings of a row's values, by their source. Its names count only where it has nothing else."""
        filled = [heading for heading in columns if not is_blank(record[heading])]
        names = {*supplied.headings[: listed.keys * (listed.name != "Lives")], *_DESCRIPTIONS}
        like = supplied.like(record.cells)
        # Giving made-up figures another name does not make them real.
        rows = like or supplied.renamed(record.cells, record.row - area.top - 1)
        sources: dict[str, list[str]] = defaultdict(list)
        for heading in [h for h in filled if h not in names] or filled:
            at = Area(area.sheet, record.row, columns[heading], record.row, columns[heading])
            whence = self._unsupplied(at)
            same = next((row for row in rows if key_of(row.get(heading)) == key_of(record[heading])), None)
            if whence == "typed" and same:
                found = origin(self._template, listed.name, heading, next(iter(same.values()))).value
                whence = found if like or found in _DOUBTFUL else whence
            if whence in _DOUBTFUL:
                self.doubtful[listed.caption, whence] += 1
            sources[whence].append(heading)
        return sources

    def _unsupplied(self, at: Area) -> str:
        if self._source.calculated(at.sheet, at.top, at.left):
            return "a formula"
        return self._answers.get(at, "typed")


@cache
def _supplied(template: str, listed: Listed) -> _Supplied:
    return _Supplied(template, listed)


def _abridged(table: Table) -> Table:
    """A source that many rows share is given once, above the table."""
    sources = list(dict.fromkeys(row[-1] for row in table.rows))
    lines = [source.text.replace("\n", ". ") for source in sources]
    if len(sources) == 1:
        rows = [row[:-1] for row in table.rows]
        return replace(
            table, headings=table.headings[:-1], rows=rows, note=f"Source of every row. {lines[0]}."
        )
    if len(sources) > _MOST_SHARED or not any("\n" in source.text for source in sources):
        return table
    rows = [[*row[:-1], Entry(str(sources.index(row[-1]) + 1), row[-1].look)] for row in table.rows]
    return replace(
        table, rows=rows, note="\n".join(f"Source {at}. {line}." for at, line in enumerate(lines, 1))
    )


def _summary(sources: Mapping[str, list[str]]) -> Entry:
    look = "doubtful" if any(whence in _DOUBTFUL for whence in sources) else ""
    if (
        len(sources) == 1
        and "questionnaire" not in (whence := next(iter(sources)))
        and "pooled" not in whence
    ):
        return Entry(whence.capitalize(), look)
    return Entry("\n".join(f"{', '.join(headings)}: {whence}" for whence, headings in sources.items()), look)
