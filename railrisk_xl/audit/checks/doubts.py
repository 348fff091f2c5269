"""Notes on inputs that are valid and may be wrong: a measure's risk, and experts' answers that go unused."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator

from railrisk_xl.audit.findings import Finding, Kind
from railrisk_xl.audit.tables import named_table
from railrisk_xl.audit.workbook import Workbook
from railrisk_xl.cells.frequency import YEAR, period_of
from railrisk_xl.cells.quantity import Quantity
from railrisk_xl.cells.values import Cell, key_of, listing, text_of
from railrisk_xl.errors import FileError, InputError
from railrisk_xl.survey.record import NAME, Status, read_record

LEEWAY = 3  # a slipped decimal place is beyond it, and rounding well within
_RISK = Quantity(low=0)
_UNUSED = (Status.UNREADABLE, Status.HELD, Status.WAITING)


def doubts(workbook: Workbook) -> Iterator[Finding]:
    if workbook.template:
        yield from _notes(workbook) if workbook.format >= 3 else _risks(workbook)
        yield from _unused_answers(workbook)


def _notes(workbook: Workbook) -> Iterator[Finding]:
    """Those that the template's studies give."""
    return (Finding(Kind.MODEL, "", text_of(row[0])) for row in workbook.rows("Notes")[1:] if text_of(row[0]))


def _risks(workbook: Workbook) -> Iterator[Finding]:
    """In formats 1 and 2: a Risk before that is far from its hazard's. A measure may start where another ends."""
    table = named_table(workbook, "AlarpMeasures")
    if not table or not table.records or not _in_fatalities_a_year(workbook):
        return
    ids = [key_of(row[0]) for row in workbook.rows("CalcHazardID")]
    inputs = [workbook.rows(f"CalcHazard{variable}") for variable in ("FF", "CS", "CP")]
    for measure in table.records:
        hazard, before = key_of(measure["Hazard"]), _number(measure["Risk before"])
        if not hazard or hazard not in ids or before is None:
            continue
        others = (m for m in table.records if m is not measure and key_of(m["Hazard"]) == hazard)
        if any(_number(other["Risk after"]) == before for other in others):
            continue
        cores = [[_number(rows[ids.index(hazard)][corner]) for rows in inputs] for corner in (1, 2)]
        if None in cores[0] + cores[1]:
            continue
        low, high = (math.prod(number or 0 for number in core) for core in cores)
        if not low / LEEWAY <= before <= high * LEEWAY:
            product = " to ".join(dict.fromkeys(f"{end:.3g}" for end in (low, high)))
            where = table.area.cell(measure.row - table.area.top, table.headings.index("Risk before"))
            message = (
                f"Risk before of {text_of(measure['ID'])} is {before:.3g}, but FF x CS x CP of "
                f"{text_of(measure['Hazard'])} is {product} equivalent fatalities a year. The verdict rests on it."
            )
            yield Finding(Kind.MODEL, str(where), message)


def _in_fatalities_a_year(workbook: Workbook) -> bool:
    return period_of(key_of(workbook.value("UnitFF"))) == YEAR and "fatalit" in key_of(
        workbook.value("UnitCS")
    )


def _number(cell: Cell) -> float | None:
    try:
        return _RISK.number(cell)
    except InputError:
        return None


def _unused_answers(workbook: Workbook) -> Iterator[Finding]:
    try:
        entries = read_record(workbook.book)
    except FileError as error:
        yield Finding(Kind.UNCHECKED, "", str(error).removeprefix(f"{workbook.name}: "))
        return
    latest: dict[tuple[str, str], int] = defaultdict(int)
    for entry in entries:
        if entry.status not in (*_UNUSED, Status.REPLACED, Status.SET_ASIDE, Status.COMMENT):
            latest[entry.expert, entry.key] = max(latest[entry.expert, entry.key], entry.round)
    for status in _UNUSED:
        lost = [e for e in entries if e.status is status and e.round > latest[e.expert, e.key]]
        if named := list(dict.fromkeys(f"{e.expert} on {e.question}" for e in lost)):
            message = f'{len(named):,} answer(s) marked "{status.value}" on {NAME} are not in use: {listing(named, 5)}.'
            yield Finding(Kind.MODEL, "", message)
