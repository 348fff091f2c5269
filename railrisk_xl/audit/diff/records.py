"""A table of the old workbook beside the same table of the new, column by column and row by row."""

from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from railrisk_xl.audit.diff import vocabulary
from railrisk_xl.audit.diff.contents import Contents, Entry
from railrisk_xl.audit.diff.fields import Field, named
from railrisk_xl.audit.diff.matching import paired
from railrisk_xl.audit.tables import unique_headings
from railrisk_xl.cells.values import Cell, key_of
from railrisk_xl.workbooks.blocks.columns import PROBLEM
from railrisk_xl.workbooks.reading import FoundList
from railrisk_xl.xlsx.address import Area
from railrisk_xl.xlsx.book import Formula

_WIDEST_GUESS = 40


def words_of(contents: Contents, area: Area) -> list[str]:
    """The headings in an area's first row, in lower case."""
    return [key_of(contents.value(area.sheet, area.top, c)) for c in range(area.left, area.right + 1)]


@dataclass(eq=False)
class Table:
    """`area` starts at the headings. `columns` are its own and those that were added beside it.

    `name` is a defined name or an Excel Table's, or "". A `calculated` table has no column of typed values.
    A template has `declared` the headings that name a row; `typed` is the list, if it is one.
    """

    contents: Contents
    area: Area
    name: str
    title: str
    calculated: bool
    declared: Sequence[str] | None = None
    typed: FoundList | None = None

    def __post_init__(self) -> None:
        self.sheet, self.top, left, bottom, right = self.area
        self.rows, self.columns = range(self.top + 1, bottom + 1), list(range(left, right + 1))

    @cached_property
    def words(self) -> list[str]:
        return [key_of(self.value(self.top, column)) for column in self.columns]

    @cached_property
    def headings(self) -> dict[int, str]:
        across = range(self.columns[0], self.columns[-1] + 1)
        headings = unique_headings((self.value(self.top, column) for column in across), across[0])
        return dict(zip(across, headings, strict=True))

    @cached_property
    def key(self) -> list[int]:
        """The columns that identify a row."""
        words, key = self.words, list(map(key_of, self.declared or ()))
        if self.declared is not None and set(key) <= set(words) and not vocabulary.is_rule_base(words):
            return [self.columns[words.index(word)] for word in key]
        first = self.columns.index(self.area.left)
        return [self.columns[i] for i in vocabulary.key_columns(words, first, not self.calculated)]

    @cached_property
    def results(self) -> set[int]:
        """The columns in which most cells are calculated."""
        counts = {c: sum(self.is_calculated(row, c) for row in self.rows) for c in self.columns}
        return {column for column, count in counts.items() if self.calculated or 2 * count > len(self.rows)}

    @cached_property
    def records(self) -> dict[int, tuple[str, ...] | None]:
        """The rows in use, each with its ID."""
        if self.calculated:
            return {row: identity for row in self.rows if (identity := self.identity(row))}
        used = (row for row in self.rows if any(self.is_input(row, column) for column in self.columns))
        return {row: self.identity(row) for row in used}

    @cached_property
    def _counts(self) -> Counter[Hashable]:
        return Counter(self.records.values())

    def marked(self, fields: Iterable[Field]) -> list[Field]:
        """With the results that the template calls details marked so."""
        parts = self.contents.template.parts if self.contents.template else ()
        details = {name for part in parts for name in part.details}
        return [
            one._replace(
                detail=one.name != PROBLEM and bool({self.name, f"{self.name}.{one.name}"} & details)
            )
            for one in fields
        ]

    def holds(self, cell: Area) -> bool:
        return cell.sheet == self.sheet and cell.top in self.rows and cell.left in self.columns

    def entry(self, row: int, column: int | None) -> Entry:
        """An array is no entry of one row, and nor is anything in a calculated table."""
        if column is None or self.calculated or (row, column) in self.contents.arrays[self.sheet]:
            return None
        return self.contents.entries[self.sheet].get((row, column))

    def value(self, row: int, column: int | None) -> Cell:
        return None if column is None else self.contents.value(self.sheet, row, column)

    def is_input(self, row: int, column: int) -> bool:
        entry = self.entry(row, column)
        return entry is not None and not (isinstance(entry, Formula) and column in self.results)

    def is_calculated(self, row: int, column: int) -> bool:
        return self.calculated or self.contents.is_calculated(self.sheet, (row, column))

    def formulas(self, column: int) -> dict[int, Formula]:
        return {row: entry for row in self.rows if isinstance(entry := self.entry(row, column), Formula)}

    def identity(self, row: int) -> tuple[str, ...] | None:
        key = tuple(key_of(self.value(row, column)) for column in self.key)
        return key if any(key) else None

    def place(self, row: int) -> Area:
        return Area(self.sheet, row, self.columns[0], row, self.columns[-1])

    def label(self, row: int) -> str:
        """The ID, with the row's number where the ID is blank or repeated."""
        if not (identity := self.identity(row)):
            return f"{self.sheet} row {row}"
        parts = {self.headings[column]: named(self.value(row, column)) or "blank" for column in self.key}
        words, texts = [key_of(heading) for heading in parts], list(parts.values())
        if words[-2:] == ["first", "second"]:
            text = f"{texts[-2]} v {texts[-1]}" + (f" under {texts[0]}" if len(texts) > 2 else "")
        elif vocabulary.is_rule_base(self.words):
            text = ", ".join(f"{heading.upper()} {term}" for heading, term in parts.items())
        else:
            text = ", ".join(f"level {t}" if w == "level" else t for w, t in zip(words, texts, strict=True))
        return text if self._counts[identity] < 2 else f"{text} (row {row})"


class Twins:
    """`columns` and `rows` pair the old with the new."""

    def __init__(self, old: Table, new: Table) -> None:
        self.old, self.new = old, new
        old.calculated = new.calculated = old.calculated and new.calculated
        headed = ({c: [word or None] for c, word in zip(t.columns, t.words, strict=True)} for t in (old, new))
        self.columns = paired(*headed)
        same = {column: column for column in self.columns.values()}
        self.columns |= paired(dict(self._renamed(old, self.columns)), dict(self._renamed(new, same)))
        if all(column in self.columns for column in old.key):
            new.key = [self.columns[column] for column in old.key]
        sides = (old, self.columns.keys()), (new, self.columns.values())
        self.rows = paired(*({r: self._row_keys(t, shared, r) for r in t.records} for t, shared in sides))

    def _renamed(self, table: Table, partners: Mapping[int, int]) -> Iterator[tuple[int, list[Hashable]]]:
        """A column that is left was renamed, or has no heading, if it follows the same column."""
        alike = self.old.declared is None or self.old.contents.wording == self.new.contents.wording
        last = 0
        for column in table.columns:
            last, result = partners.get(column, last), column in table.results
            # Another release has other results.
            if column not in partners and (alike or not result):
                yield column, [(last, result), last]

    def _row_keys(self, table: Table, columns: Iterable[int], row: int) -> Iterator[Hashable]:
        entries, identity = (table.entry(row, column) for column in columns), table.records[row]
        cells = tuple("" if isinstance(e, Formula) else table.contents.token(e) for e in entries)
        yield identity, cells
        # Among rows with one ID, or none, those that differ in one cell go together.
        guessed = [] if table.calculated else list(self.columns)[:_WIDEST_GUESS]
        rests = {column: cells[:at] + cells[at + 1 :] for at, column in enumerate(guessed)}
        yield from ((identity, rest) if any(rest) else None for rest in rests.values())
        yield identity
        yield from (rest if any(rest) else None for column, rest in rests.items() if column in self.old.key)
        yield None if identity else row - table.top

    def same_row(self, a: int, b: int, edge: str, heres: Sequence[int]) -> bool:
        """Whether a reference to the old row `a` could have come to be one to `b`, as rows were edited or sorted.

        `edge` is "top" or "bottom" in a range of several rows. `heres` are the rows of the two formulas.
        """
        old, new = self.old.area, self.new.area
        shift, growth = (b - new.top) - (a - old.top), new.height - old.height
        if edge and old.top < a < old.bottom and min(0, growth) <= shift <= max(0, growth):
            return True
        if not (old.top <= a <= old.bottom and new.top <= b <= new.bottom):
            return edge == "bottom" and a >= old.top and not shift
        sides = (self.old, a, heres[0]), (self.new, b, heres[1])
        return (
            not shift
            or self.rows.get(a) == b
            or (edge == "bottom" and shift == growth)
            or (edge == "top" and all(t.top < r <= next(iter(t.records), t.area.bottom) for t, r, _ in sides))
            or (a - heres[0] == b - heres[1] and all(here in t.rows for t, _, here in sides))
        )


def pair_tables(
    olds: list[Table], news: list[Table], sheets: Mapping[str, str]
) -> tuple[list[Twins], list[Table]]:
    """The twins; then the template's lists, and a lone sheet's typed tables, that only one workbook has.

    The cells of any other table are left to be compared one by one.
    """

    def keys(table: Table, sheet: str | None) -> Iterator[Hashable]:
        yield table.name.lower() or None
        words = tuple(words_of(table.contents, table.area))
        parts = (words, words[:2], words[:1], words[-2:])
        for key in (*((sheet, part) for part in parts), words, (sheet, table.area[1:3])):
            yield key if table.declared is None else None

    pairs = paired({t: keys(t, sheets.get(t.sheet)) for t in olds}, {t: keys(t, t.sheet) for t in news})
    partners = {new: old for old, new in pairs.items()}
    lone = [t for t in olds if t not in pairs and (t.declared is not None or t.sheet not in sheets)]
    lone += [
        t for t in news if t not in partners and (t.declared is not None or t.sheet not in sheets.values())
    ]
    return [Twins(partners[t], t) for t in news if t in partners], [t for t in lone if not t.calculated]
