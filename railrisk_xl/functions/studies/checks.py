"""The checks of a whole workbook, from those of its parts."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from railrisk_xl.cells.grid import Grid, to_grid
from railrisk_xl.cells.values import describe, text_of
from railrisk_xl.functions.catalogue import Argument, Example, Rows, worksheet_function
from railrisk_xl.functions.studies import CATEGORY
from railrisk_xl.functions.studies.calling import TABLE, laid_out
from railrisk_xl.functions.studies.study import CHECK_HEADINGS, Effect, Table

NOTHING_ENTERED = "Nothing is entered yet."


class _Check(NamedTuple):
    where: str
    problems: int
    words: str
    effect: str


@worksheet_function(
    CATEGORY,
    TABLE,
    Argument("checks", "The table Checks of each part, causes before their effects.", repeats=True),
    example=Example(
        ("ProblemCount", [list(CHECK_HEADINGS[:4]), ["Log", 2, "Log!B7: no date.", Effect.WITHHOLDS.value]]),
        2,
    ),
)
def CHECK_TABLES(table: Grid, *checks: Any) -> Rows:
    """A template's Check line and its sheet Checks, from the checks of its parts.

    The results are CheckMessage, ProblemCount, FirstProblem, Alert (the red line on each sheet), Checks and Notes.
    DecisionChecks, DecisionProblemCount and FirstDecisionProblem hold the problems of sheets on which no other
    result depends.
    """
    rows = [row for part in checks for row in _read(to_grid("checks", part, headed=True))]
    aside = [row for row in rows if row.effect == Effect.ASIDE.value]
    main = [row for row in rows if row.where and row.effect != Effect.ASIDE.value]
    notes = [row.words for row in rows if row.effect == Effect.NOTE.value]
    count, also = (sum(row.problems for row in group) for group in (main, aside))
    withholding = [row for row in main if row.effect == Effect.WITHHOLDS.value]
    first = _first([*withholding, *main])
    if withholding:
        alert = f"{count} problem(s), so no result. {first}"
    elif count or also:
        alert = f"{count + also} problem(s), which leave the result as it is. {first or _first(aside)}"
    else:
        alert = ""
    sentences = [note if note.endswith(".") else f"{note};" for note in notes]  # a command ends in no stop
    message = alert if withholding else " ".join([alert or _all_clear(rows), *sentences]).rstrip(";")
    facts: dict[str, str | int] = {
        "CheckMessage": message,
        "Alert": alert,
        "ProblemCount": count,
        "FirstProblem": first,
        "DecisionProblemCount": also,
        "FirstDecisionProblem": _first(aside),
    }
    tables = {name: Table([[value if value != "" else None]]) for name, value in facts.items()}
    for name, group in (("Checks", main), ("DecisionChecks", aside)):
        tables[name] = Table([CHECK_HEADINGS[:3], *([c.where, c.problems, c.words or None] for c in group)])
    tables["Notes"] = Table([["Notes"], *([note] for note in notes)])
    return laid_out(table, tables)


def _read(grid: Grid) -> list[_Check]:
    if grid.width < len(_Check._fields) or grid.cell(0, 0) != CHECK_HEADINGS[0]:
        words = f"Workings: expected the checks of a part, found {describe(grid.cell(0, 0))}. Undo the last change."
        return [_Check("Workings", 1, words, Effect.WITHHOLDS.value)]
    return [
        _Check(text_of(where), int(count) if isinstance(count, float) else 0, text_of(words), text_of(effect))
        for where, count, words, effect, *_ in map(grid.row, range(1, grid.height))
    ]


def _first(rows: Sequence[_Check]) -> str:
    return next((row.words for row in rows if row.problems), "")


def _all_clear(rows: Sequence[_Check]) -> str:
    counted = [row.words for row in rows if row.effect == Effect.COUNTED.value]
    advice = [row.words for row in rows if row.effect == Effect.EMPTY.value]
    if advice and not counted:
        return f"{NOTHING_ENTERED} {advice[0]}"
    return f"No problems: {words}." if (words := "; ".join(filter(None, counted))) else "No problems."
