"""A panel's pairwise comparisons in sets: each set's weights, its consistency, and the experts' consensus."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from railrisk_xl.cells.grid import Grid
from railrisk_xl.cells.quantity import NUMBER
from railrisk_xl.cells.scales import read_importance_scale
from railrisk_xl.cells.values import Cell, Result, describe, is_blank, key_of, read_name, text_of, unknown
from railrisk_xl.engine.ahp import METHODS
from railrisk_xl.errors import InputError
from railrisk_xl.functions.ahp import AHP_CONSENSUS, AHP_CR, AHP_WEIGHTS
from railrisk_xl.functions.catalogue import CATALOGUE, Example, listed
from railrisk_xl.functions.studies.calling import PLACES, checks_of, study_function
from railrisk_xl.functions.studies.experts import EXPERTS, Panel
from railrisk_xl.functions.studies.lists import TypedList
from railrisk_xl.functions.studies.study import Study

GOAL, METHOD, LIMIT = "Goal", "Method for weights", "Limit of the ratio"
CRITERIA = listed("criteria", "Table of Name: what the options are judged by.")
OPTIONS = listed("options", "Table of Name: what is chosen among.")
WEIGHTS = listed("weights", "Table of Under, Name, Weight, as PairWeights of COMPARISON_TABLES.")
COMPARISON_CHECKS = checks_of("comparison")
_SIDES = ("First", "Second")
_MARKED = 3
_LOWEST, _HIGHEST = 0.11, 9 + 1e-9  # people type 1/9 as 0.11


@dataclass
class _Set:
    """Items that are compared with one another: their names by key, and the rows of their pairs."""

    name: str
    items: dict[str, str]
    pairs: dict[frozenset[str], int] = field(default_factory=dict)


@dataclass
class _Weighing:
    """What one set's comparisons give. `revisions` are the pairs to revisit, each with the reason in words."""

    weights: list[Any] = field(default_factory=list)
    ratio: float | str | None = None
    revisions: list[tuple[Cell, Cell, str]] = field(default_factory=list)

    @property
    def worst(self) -> str | None:
        return next((f"{text_of(one)} against {text_of(other)}" for one, other, _ in self.revisions), None)


@study_function(
    EXPERTS,
    listed("comparisons", "Table of Under, First, Second and a column of answers for each expert."),
    listed("settings", f'Table of Setting, Value: "{METHOD}" and "{LIMIT}". Omitted: eigenvector and 0.1.'),
    CRITERIA,
    OPTIONS,
    listed("indices", "Table of ID, Parent, in place of criteria and options. Each group is a set."),
    PLACES,
    example=Example(
        (
            "PairWeights",
            [["Expert", "Weight"], ["E1", 1]],
            [["Under", *_SIDES, "E1"], [GOAL, "Safety", "Cost", 3]],
            None,
            [["Name"], ["Safety"], ["Cost"]],
        ),
        [["Under", "Name", "Weight"], [GOAL, "Safety", 0.75], [GOAL, "Cost", 0.25]],
    ),
)
def COMPARISON_TABLES(study: Study) -> None:
    """A panel's comparisons, set by set: PairWeights, Consistency, Revisit and "comparisons results".

    Under names a pair's set: Goal for two criteria, a criterion for two options, or a group for two of its members.
    Inconsistency is no problem, but the result ConsistencyNote tells of it.
    """
    sets = _sets(study)
    panel = Panel(study)
    pairs = study.list("comparisons", "Comparisons", ("Under", *_SIDES), ["Revisit"], across=True)
    answered = panel.columns(pairs)
    settings = study.settings("settings", "Consistency", METHOD, LIMIT)
    method = settings.choice(METHOD, METHODS)
    limit = settings.read(LIMIT, _limit, 0.1)
    _read_pairs(pairs, sets, answered)
    shown = pairs.others if len(pairs.others) <= study.room("PairExperts", len(pairs.others)) else [*answered]
    codes = [pairs.headings[column] or None for column in shown]
    study.table("PairSets", [["Under"], *([one.name] for one in sets.values())], always=True)
    study.table("PairExperts", [["Expert"], *([code] for code in codes)], always=True)

    readable = panel.typed.sound and not pairs.whole_problems
    marks: dict[int, Result] = dict.fromkeys(pairs.rows)
    weights: list[Sequence[Result]] = [["Under", "Name", "Weight"]]
    ratios: list[Sequence[Result]] = [["Under", "Pooled ratio", "Consensus", *codes]]
    revisit: list[Sequence[Result]] = [["Under", "Pooled", "Why", *codes]]
    for key, one in sets.items():
        sound = readable and not any(key_of(pairs.cell(row, "Under")) == key for row in pairs.problems)
        pooled, own = _weigh_set(one, pairs, answered if sound else {}, method, limit)
        each = [own.get(column, _Weighing()) for column in shown]
        why = [words for _, _, words in pooled.revisions]
        weights += [[one.name, *row] for row in pooled.weights]
        ratios.append([one.name, pooled.ratio, _consensus(own, answered), *(e.ratio for e in each)])
        revisit.append([one.name, pooled.worst, why[0] if why else None, *(e.worst for e in each)])
        marks |= {one.pairs[frozenset(map(key_of, pair))]: words for *pair, words in pooled.revisions}
    pairs.beside("Revisit", marks)
    for name, rows in (("Consistency", ratios), ("Revisit", revisit), ("PairWeights", weights)):
        study.table(name, rows, always=True)
    if note := _inconsistency(ratios[1:], limit):
        study.note(note)
    study.fact("ConsistencyNote", note or None, always=True)


def read_weights(study: Study) -> dict[str, dict[str, float]]:
    """The argument `weights`: by the key of each set that is compared, each item's weight by its key."""
    table = study.list("weights", "Weights", ("Under", "Name", "Weight"), borrowed=True)
    found: dict[str, dict[str, float]] = {}
    for row, weight in table.read_all("Weight", NUMBER.number).items():
        found.setdefault(key_of(table.cell(row, "Under")), {})[key_of(table.cell(row, "Name"))] = weight
    return found


def _sets(study: Study) -> dict[str, _Set]:
    """The lists' own parts report their faulty rows."""

    def names(typed: TypedList, heading: str, rows: Sequence[int]) -> dict[str, str]:
        return {key_of(name): name for row in rows if (name := typed.text(row, heading))}

    if not study.given("indices").omitted:
        indices = study.list("indices", "Indices", ("ID", "Parent"), borrowed=True)
        members: dict[str, list[int]] = {}
        for row in indices.rows:
            members.setdefault(key_of(indices.cell(row, "Parent")), []).append(row)
        ids = names(indices, "ID", indices.rows)
        return {key: _Set(ids[key], names(indices, "ID", members[key])) for key in ids if key in members}
    lists = (study.list(name, name.title(), ["Name"], borrowed=True) for name in ("criteria", "options"))
    criteria, options = (names(typed, "Name", typed.rows) for typed in lists)
    goal = {key_of(GOAL): _Set(GOAL, criteria)}
    return goal | {key: _Set(name, options) for key, name in criteria.items() if key not in goal}


def _read_pairs(pairs: TypedList, sets: dict[str, _Set], answered: Iterable[int]) -> None:
    """Put each row in its set, and check it."""
    scale = read_importance_scale(Grid("scale", [None]))

    def answer(cell: Cell) -> None:
        low, *_, high = (1, 1) if is_blank(cell) else scale.fuzzy(cell)
        if low == high and not _LOWEST <= low <= _HIGHEST:
            advice = "If 1/3 has become a date, format the cell as text and type it again."
            raise InputError(f"expected an answer from 1/9 to 9, found {describe(cell)}. {advice}")

    for row, under in pairs.names("Under", "what this pair is compared under").items():
        if (one := sets.get(key_of(under))) is None:
            error = unknown(under, "something to compare under", (other.name for other in sets.values()))
            pairs.flag(
                row, error if sets else "there is no group to compare under. Fill in Indices first.", "Under"
            )
            continue
        for side in _SIDES:
            name = pairs.read(row, side, lambda cell: read_name(cell, "the name of an item"))
            if name is not None and key_of(name) not in one.items:
                error = unknown(name, f"one of the items under {one.name}", one.items.values())
                pairs.flag(row, error if one.items else f"nothing is listed to compare under {under}.", side)
        pair = frozenset(key_of(pairs.cell(row, side)) for side in _SIDES)
        if len(pair) == 1:
            pairs.flag(row, "expected two different items, found the same twice.", "Second")
        else:
            pairs.once(one.pairs, pair, row, "this pair", "First")
        for column in answered:
            pairs.read(row, column, answer)


def _weigh_set(
    one: _Set, pairs: TypedList, weights: Mapping[int, float], method: str, limit: float
) -> tuple[_Weighing, dict[int, _Weighing]]:
    """The panel's weighing, and that of each expert who answered, by column."""
    rows = list(one.pairs.values())
    columns = [column for column in weights if not all(is_blank(pairs.cell(row, column)) for row in rows)]
    if not columns:
        return _Weighing(), {}

    def weigh(chosen: Mapping[int, float]) -> _Weighing:
        experts = [["Expert", "Weight"], *([f"E{column}", weight] for column, weight in chosen.items())]
        read: list[str | int] = [*_SIDES, *chosen]
        table = [
            [*_SIDES, *(f"E{at}" for at in chosen)],
            *([pairs.cell(row, at) for at in read] for row in rows),
        ]
        ratio = AHP_CR(table, method, experts)
        revised: Any = CATALOGUE["AHP_REVISE"].evaluate(table, _MARKED, experts) if ratio > limit else []
        revisions = [(first, second, _reason(*figures)) for first, second, *figures in revised[1:]]
        return _Weighing(AHP_WEIGHTS(table, method, experts)[1:], ratio, revisions)

    try:
        if missing := [name for key, name in one.items.items() if not any(key in pair for pair in one.pairs)]:
            count = f"only {len(one.items) - len(missing)} of the {len(one.items)} items are compared"
            raise InputError(f'{count}. Add a pair for "{missing[0]}".')
        pooled = weigh({column: weights[column] for column in columns})
    except InputError as error:
        pairs.flag(rows[0], f"under {one.name}, {error.problem}")
        return _Weighing(), {}
    own = {}
    for column in columns:
        try:
            own[column] = weigh({column: 1})
        except InputError:  # every answer has been read, so these only fail to link the items
            own[column] = _Weighing(ratio="Few pairs")
    return pooled, own


def _reason(given: float, implied: float, after: float) -> str:
    given += 1e-9  # so that 1/8 reads 0.13, as a spreadsheet rounds it
    return f"Given {given:.2f}; the rest imply {implied:.2f}, for a ratio of {after:.3f}."


def _consensus(own: dict[int, _Weighing], weights: Mapping[int, float]) -> float | None:
    voices = {
        at: [share for _, share in one.weights] for at, one in own.items() if one.weights and weights[at]
    }
    if len(voices) < 2:
        return None
    rows = [[f"E{column}", *shares] for column, shares in voices.items()]
    headings = ["Expert", *(f"Item {number}" for number in range(1, len(rows[0])))]
    return float(AHP_CONSENSUS([headings, *rows], [weights[column] for column in voices]))


def _inconsistency(ratios: Sequence[Sequence[Result]], limit: float) -> str:
    def above(ratio: Result) -> bool:
        return isinstance(ratio, float) and ratio > limit

    if count := sum(above(row[1]) for row in ratios):
        return f"{count} set(s) of comparisons are inconsistent: see Consistency."
    if any(above(ratio) for row in ratios for ratio in row[3:]):
        return "An expert's own answers are inconsistent: see Consistency."
    return ""


def _limit(cell: Cell) -> float:
    # The sheet compares each ratio with this cell, which it cannot do with text.
    if not isinstance(cell, float) or not 0 < cell < 1:
        raise InputError(f"the limit must be a number between 0 and 1, such as 0.1; found {describe(cell)}.")
    return cell
