"""The results that differ between two workbooks of one template, of any formats."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from railrisk_xl.cells.values import Cell, error_code, is_blank, key_of, text_of
from railrisk_xl.hosts.embedded import Recalculation
from railrisk_xl.workbooks.blocks import Line, ResultTable
from railrisk_xl.workbooks.blocks.columns import PROBLEM
from railrisk_xl.workbooks.formats import format_of
from railrisk_xl.workbooks.reading import FoundList, Values, find_lists
from railrisk_xl.workbooks.template import Template
from railrisk_xl.xlsx import Area, Book, held, named_area
from railrisk_xl.xlsx.values import to_cell

_DOCUMENTED = """
    AlarpMeasures AlarpSource Ballots BlockRate Blocks ByInterface ByStage CheckMessage Checks ChoiceAsset
    ComparisonPooling Comparisons Components Consistency ConsistencyLimit CouldFlip Criteria
    CriteriaWeights CutSetCount CutSets DecisionChecks DecisionGrid DecisionName DecisionProblemCount
    Detail Diagnosis DiscountRate Disproportion DowntimeBounds EventNames EventResults Events Evidence
    Experts ExplainID Factors FailureLog FiredRules FirstChoice FirstDecisionProblem FitAsset
    FitConfidence FitMethod FitMode FrequencyBounds GateResults Gates Grades GroupWeights Groups Hazards
    ImportanceScale Importances Indices Levels Lives LogEnd LogStart MatrixCounts Measures MissionTime
    Modes OccurrenceBands OpinionPooling OpinionsCP OpinionsCS OpinionsFF Options PictureAnchor
    PictureDrawn PictureLive Points PooledMatrix Priorities ProblemCount PublishedFigures RankedGroups
    RankedOptions Ranking Revisit RiskMatrix RiskTree RobustnessFactor RuleFindings RuleSource Rules
    ScaleCP ScaleCS ScaleFF ScaleRL Scales Screen SiteBelief SiteCategory SiteGrade SiteLevel SiteName
    SiteScore SiteShown Sites Stages Standards Strategies Subject SystemRate TargetRate TopAfter TopGate
    TopLevel TopProbability Tornado TreeName TreeResults Unavailability UseFit ValuePerFatality Votes
    WeibullFit WeightMethod WeightSource WorstAsset
"""
# The names of formats 1 and 2 that mean the same today. Any other may be gone, or mean something else.
DOCUMENTED = frozenset(_DOCUMENTED.split())
_COUNTS = ("ProblemCount", "DecisionProblemCount")
_WORDING = ("CheckMessage", "Checks", "DecisionChecks", "FirstDecisionProblem", "PictureDrawn", "PictureLive")
_TOLERANCE = 1e-9


class Calculated(NamedTuple):
    """A workbook with its results. `Calculated(book, book.rows)` has the stored ones."""

    book: Book
    values: Values

    def value(self, area: Area) -> Cell:
        """Of its first cell."""
        return self.values(area.cell())[0][0]


def fresh(result: Recalculation) -> Calculated:
    book = result.store.book

    def values(area: Area) -> list[list[Cell]]:
        return [[to_cell(cell, book.date1904) for cell in row] for row in result.store.peek_array(area).rows]

    return Calculated(book, values)


class Difference(NamedTuple):
    """`what` names a result in words, and `place` is its cell in the old workbook."""

    what: str
    place: Area
    old: Cell
    new: Cell

    def __str__(self) -> str:
        return f"{self.what} ({self.place}): {shown(self.old)} -> {shown(self.new)}"


def shown(cell: Cell) -> str:
    if is_blank(cell):
        return "blank"
    if isinstance(cell, float):
        return f"{cell:.10g}"
    return f'"{cell}"' if isinstance(cell, str) else error_code(cell) or text_of(cell)


def same(old: Cell, new: Cell) -> bool:
    """Equal but for rounding."""
    if isinstance(old, float) and isinstance(new, float):
        return math.isclose(old, new, rel_tol=_TOLERANCE, abs_tol=0 if old and new else 1e-15)
    return old == new or (is_blank(old) and is_blank(new))


def differences(template: Template, old: Calculated, new: Calculated) -> list[Difference]:
    """Single results, then those beside each list, then tables. The lists must have their rows in the same places.

    Of a check, only whether it finds a problem is compared, and not its words.
    """
    facts = {f.name: f for part in template.parts for line in part.blocks(Line) for f in line.facts}
    tables = {table.name: table for part in template.parts for table in part.blocks(ResultTable)}
    names = DOCUMENTED if format_of(old.book) < 3 else {*DOCUMENTED, *facts, *tables}
    single: list[Difference] = []
    tabled: list[Difference] = []
    for name in sorted(names - {*template.lists, *template.settings, *_WORDING}):
        if not (before := named_area(old.book, name)) or not (after := named_area(new.book, name)):
            continue
        before = held(old.book, before)
        was, now = old.values(before), new.values(held(new.book, after))
        if name in _COUNTS:
            if (was[0][0] == 0) != (now[0][0] == 0):
                single.append(Difference(name, before, was[0][0], now[0][0]))
        elif before.height == 1:
            labels = facts[name].headline if name in facts else ()
            for at, pair in enumerate(zip(was[0], now[0], strict=False)):
                if not same(*pair):
                    single.append(Difference(labels[at] if labels[at:] else name, before.cell(0, at), *pair))
        else:
            tabled += _of_table(name, tables.get(name), before, was, now)
    lists = find_lists(template, new.book)
    pairs = ((found, lists[name]) for name, found in find_lists(template, old.book).items())
    return [*single, *(one for pair in pairs for one in _of_list(*pair, old, new)), *tabled]


def _of_list(before: FoundList, after: FoundList, old: Calculated, new: Calculated) -> Iterator[Difference]:
    declared, height = before.declared, before.last_row - before.area.top + 1
    was = old.values(before.area.sized(height, before.area.width))
    now = new.values(after.area.sized(min(height, after.area.height), after.area.width))
    key = declared.key or 1
    keys = range(key) if isinstance(key, int) else [after.columns[h] - after.area.left for h in key]
    shared = [h for h in declared.result_headings if h in before.columns and h in after.columns]
    for down, (old_row, new_row) in enumerate(zip(was[1:], now[1:], strict=False), 1):
        for heading in shared:
            across = before.columns[heading] - before.area.left
            pair = old_row[across], new_row[after.columns[heading] - after.area.left]
            if is_blank(pair[0]) != is_blank(pair[1]) if heading == PROBLEM else not same(*pair):
                what = f"{declared.title}, {_label(new_row, keys) or f'row {down}'}, {heading}"
                yield Difference(what, before.area.cell(down, across), *pair)


def _of_table(
    name: str, table: ResultTable | None, area: Area, was: list[list[Cell]], now: list[list[Cell]]
) -> Iterator[Difference]:
    """Rows are paired by their keys, so that one more row is not a change in all that follow."""
    headings: list[Cell] = [column.heading for column in table.columns] if table and table.bare else now[0]
    known = list(map(key_of, headings))
    keys = [known.index(key_of(h)) for h in table.key if key_of(h) in known] if table else []
    keys = [at for at in keys if at < area.width]
    old_rows, new_rows = _keyed(was, keys), _keyed(now, keys)
    for key in old_rows | new_rows:
        down, old_row = old_rows.get(key, (0, [None] * area.width))
        _, new_row = new_rows.get(key, (0, [None] * len(headings)))
        for across, (heading, *pair) in enumerate(zip(headings, old_row, new_row, strict=False)):
            if is_blank(pair[0]) != is_blank(pair[1]) if heading == PROBLEM else not same(*pair):
                what = f"{table.title if table else name}, {key[0]}, {text_of(heading)}"
                yield Difference(what, area.cell(down, across), *pair)


def _keyed(rows: list[list[Cell]], keys: Sequence[int]) -> dict[tuple[str, int], tuple[int, list[Cell]]]:
    found: dict[tuple[str, int], tuple[int, list[Cell]]] = {}
    seen = Counter[str]()
    for down, row in enumerate(rows):
        if not all(map(is_blank, row)):
            label = _label(row, keys) or f"row {len(found) + 1}"
            seen[label] += 1
            found[label, seen[label]] = down, row
    return found


def _label(row: Sequence[Cell], keys: Sequence[int]) -> str:
    return " / ".join(filter(None, (text_of(row[at]) for at in keys)))
