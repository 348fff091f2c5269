"""A table of the old workbook beside the same table of the new, column by column and row by row."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Hashable, Iterator
from functools import partial

from railrisk_xl.audit.diff import vocabulary
from railrisk_xl.audit.diff.contents import Contents, Entry
from railrisk_xl.audit.diff.discovery import Found, headings_of
from railrisk_xl.audit.diff.matching import Pairing
from railrisk_xl.audit.diff.wording import named
from railrisk_xl.audit.tables import unique_headings
from railrisk_xl.cells.values import Cell, key_of
from railrisk_xl.xlsx.address import Area
from railrisk_xl.xlsx.book import Formula

_WIDEST_GUESS = 40


class Side:
    """One workbook's table. `records` are the rows in use, and `key` the columns that identify one."""

    def __init__(self, contents: Contents, found: Found, calculated: bool) -> None:
        self.contents, self.found, self.calculated = contents, found, calculated
        self.sheet, self.top, self.columns = found.area.sheet, found.area.top, found.columns
        self._entries, self._arrays = contents.entries[self.sheet], contents.arrays[self.sheet]
        self.words = headings_of(contents, found.area, self.columns)
        across = range(self.columns[0], self.columns[-1] + 1)
        headings = unique_headings((self.value(self.top, column) for column in across), across[0])
        self.headings = dict(zip(across, headings, strict=True))
        key = None if found.key is None else list(map(key_of, found.key))
        if key is not None and set(key) <= set(self.words) and not vocabulary.is_rule_base(self.words):
            self.key = [self.columns[self.words.index(word)] for word in key]
        else:
            first = self.columns.index(found.area.left)
            self.key = [self.columns[i] for i in vocabulary.key_columns(self.words, first, not calculated)]
        self.results = {
            column
            for column in self.columns
            if calculated
            or 2 * sum(contents.is_calculated(self.sheet, (row, column)) for row in found.rows)
            > len(found.rows)
        }
        self.records = [row for row in found.rows if self.in_use(row)]
        self._counts: Counter[Hashable] = Counter()

    def entry(self, row: int, column: int | None) -> Entry:
        """An array is no entry of one row, and nor is anything in a calculated table."""
        if column is None or self.calculated or (row, column) in self._arrays:
            return None
        return self._entries.get((row, column))

    def value(self, row: int, column: int | None) -> Cell:
        return None if column is None else self.contents.value(self.sheet, row, column)

    def constant(self, row: int, column: int | None) -> str:
        entry = self.entry(row, column)
        return "" if isinstance(entry, Formula) else self.contents.token(entry)

    def identity(self, row: int) -> tuple[str, ...] | None:
        key = tuple(key_of(self.value(row, column)) for column in self.key)
        return key if any(key) else None

    def place(self, row: int) -> str:
        return str(Area(self.sheet, row, self.columns[0], row, self.columns[-1]))

    def label(self, row: int) -> str:
        """The ID, with the row's number where the ID is blank or repeated."""
        self._counts = self._counts or Counter(map(self.identity, self.records))
        identity = self.identity(row)
        if identity is None:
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

    def in_use(self, row: int) -> bool:
        if self.calculated:
            return self.identity(row) is not None
        return any(
            (entry := self.entry(row, column)) is not None
            and not (isinstance(entry, Formula) and column in self.results)
            for column in self.columns
        )


class Twins:
    """`columns` and `rows` pair the old with the new. A table that one workbook lacks has no rows there."""

    def __init__(self, old: Side, new: Side) -> None:
        self.old, self.new, self.title, self.calculated = old, new, new.found.title, new.calculated
        self.columns = self._pair_columns()
        if all(column in self.columns.pairs for column in old.key):
            new.key = [self.columns.pairs[column] for column in old.key]
        self.rows = Pairing(old.records, new.records)
        self._pair_rows()

    def column_pairs(self) -> list[tuple[int | None, int | None]]:
        """In the new order, with None for a column that was added or removed."""
        olds = {new: old for old, new in self.columns.pairs.items()}
        return [*((olds.get(c), c) for c in self.new.columns), *((c, None) for c in self.columns.old)]

    def _pair_columns(self) -> Pairing:
        old, new = self.old, self.new
        pairing = Pairing(old.columns, new.columns)
        words = [dict(zip(side.columns, side.words, strict=True)) for side in (old, new)]
        pairing.by(lambda column: words[0][column] or None, words[1].__getitem__)
        # What is left was renamed, or has no heading, if it follows the same column.
        follows = [
            dict(_following(old.columns, pairing.pairs.get)),
            dict(_following(new.columns, {c: c for c in pairing.pairs.values()}.get)),
        ]
        if old.found.key is None or old.contents.supplied.wording == new.contents.supplied.wording:
            pairing.by(
                lambda c: (follows[0][c], c in old.results), lambda c: (follows[1][c], c in new.results)
            )
            pairing.by(follows[0].__getitem__, follows[1].__getitem__)
        else:  # another release has other results
            pairing.by(
                *(
                    {c: at for c, at in follows[i].items() if c not in s.results}.get
                    for i, s in enumerate((old, new))
                )
            )
        return pairing

    def _pair_rows(self) -> None:
        sides, shared = (self.old, self.new), list(self.columns.pairs.items())
        typed = [
            {row: tuple(side.constant(row, pair[index]) for pair in shared) for row in side.records}
            for index, side in enumerate(sides)
        ]

        def by(key: Callable[[Side, int, tuple[str, ...]], Hashable]) -> None:
            self.rows.by(lambda r: key(sides[0], r, typed[0][r]), lambda r: key(sides[1], r, typed[1][r]))

        def all_but(index: int, keyed: bool, side: Side, row: int, cells: tuple[str, ...]) -> Hashable:
            rest = cells[:index] + cells[index + 1 :]
            return (side.identity(row) if keyed else None, rest) if any(rest) else None

        guesses = range(min(len(shared), _WIDEST_GUESS) * (not self.calculated))
        by(lambda side, row, cells: (side.identity(row), cells))
        # Among rows with one ID, or none, those that differ in one cell go together.
        for index in guesses:
            by(partial(all_but, index, True))
        by(lambda side, row, _: side.identity(row))
        for index in guesses:
            if shared[index][0] in self.old.key:
                by(partial(all_but, index, False))
        by(lambda side, row, _: None if side.identity(row) else row - side.top)


def _following(columns: list[int], partner: Callable[[int], int | None]) -> Iterator[tuple[int, int]]:
    last = 0
    for column in columns:
        last = partner(column) or last
        yield column, last


def pair_tables(
    old: Contents, new: Contents, olds: list[Found], news: list[Found], sheets: dict[str, str]
) -> tuple[list[Twins], list[Side], list[Side]]:
    """The twins, then the template's lists and the sheets' typed tables that only the old, or the new, has.

    The cells of any other table are left to be compared one by one.
    """
    pairing = Pairing(range(len(olds)), range(len(news)))
    pairing.by(lambda i: olds[i].name.lower() or None, lambda j: news[j].name.lower())
    lone = (
        [i for i in pairing.old if olds[i].key is not None],
        [j for j in pairing.new if news[j].key is not None],
    )
    pairing.old = [i for i in pairing.old if i not in lone[0]]
    pairing.new = [j for j in pairing.new if j not in lone[1]]
    before = [headings_of(old, table.area) for table in olds]
    after = [headings_of(new, table.area) for table in news]
    for part in (slice(None), slice(2), slice(1), slice(-2, None)):
        keys = [(sheets.get(t.area.sheet), *words[part]) for t, words in zip(olds, before, strict=True)]
        new_keys = [(t.area.sheet, *words[part]) for t, words in zip(news, after, strict=True)]
        pairing.by(keys.__getitem__, new_keys.__getitem__)
    pairing.by(lambda i: tuple(before[i]), lambda j: tuple(after[j]))
    pairing.by(lambda i: (sheets.get(olds[i].area.sheet), *olds[i].area[1:3]), lambda j: news[j].area[:3])
    twins = []
    for i, j in sorted(pairing.pairs.items(), key=lambda pair: pair[1]):
        calculated = olds[i].calculated and news[j].calculated
        twins.append(Twins(Side(old, olds[i], calculated), Side(new, news[j], calculated)))
    gone = [olds[i] for i in lone[0]] + [olds[i] for i in pairing.old if olds[i].area.sheet not in sheets]
    come = [news[j] for j in lone[1]] + [
        news[j] for j in pairing.new if news[j].area.sheet not in sheets.values()
    ]
    return (
        twins,
        [Side(old, table, False) for table in gone if not table.calculated],
        [Side(new, table, False) for table in come if not table.calculated],
    )
