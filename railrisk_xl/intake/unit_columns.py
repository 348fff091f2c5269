"""A column that gives each row's unit, as databases export an amount: 2.5 in one cell, "per month" in the next."""

from __future__ import annotations

import re

from railrisk_xl.intake.headings import heading
from railrisk_xl.intake.roles import RESIDUAL
from railrisk_xl.intake.source_table import SourceTable
from railrisk_xl.intake.units import HOURS, Measure, plain

_UNIT_WORD = re.compile(
    r"(?:\b(?:time|zeit|mengen|mass) ?)?(?:units?|uo ?m|s?einheit(?:en)?|\bunites?(?: de| d')?|\bme|\bbasis|\bbase|"
    r"\bper|\bpro|\bpar|\bperiode?|zeitraum|bezug|\bdimension)\b(?: of(?: measure)?)?"
)
_PER = re.compile(r".*/|(?:per|pro|par|je) ")


def measure_of(table: SourceTable, name: str) -> Measure | None:
    role = table.roles[name]
    return HOURS if table.heading(table.columns[name]).is_turned(role) else role.measure


def unit_column(table: SourceTable, role: str) -> int | None:
    """The column of units for a role. One at the right of an input and its residual serves both."""
    found = {owner: at for at in reversed(table.filled) if (owner := _owner(table, at))}
    shared = found.get(RESIDUAL + role)
    return found.get(role, shared if shared and table.columns.get(role, shared) < shared else None)


def stray_units(table: SourceTable, role: str) -> int | None:
    """The next column, if it holds units under a heading that does not say so."""
    at = table.columns[role] + 1
    if at in table.columns.values() or _owner(table, at):
        return None
    texts = {text for text in _texts(table, at) if len(text) > 1}
    return at if _fits(table, role, texts) else None


def _owner(table: SourceTable, at: int) -> str | None:
    """The role that the heading names; or the nearest, first at the left, that can be in these units."""
    if at in table.columns.values():
        return None
    own = table.header.headings.get(at)
    words = plain(re.sub(r"(?<=[a-z])(?=[A-Z])|_", " ", own.text)) if own else ""
    if own and not _UNIT_WORD.search(words):
        return None
    rest, texts = heading(_UNIT_WORD.sub("", words)), _texts(table, at)
    measured = [role for role in table.columns if table.roles[role].measure]
    measured.sort(key=lambda role: (table.columns[role] > at, abs(table.columns[role] - at)))
    named = [role for role in measured if rest.tier(table.roles[role])]
    fitting = [role for role in named or measured if _fits(table, role, texts)]
    if not own:
        fitting = [role for role in fitting if table.columns[role] == at - 1]
    return next(iter(fitting), None)


def _texts(table: SourceTable, at: int) -> set[str]:
    return {plain(cell) for cell in table.column(at) if isinstance(cell, str)} - {"", "-"}


def _fits(table: SourceTable, role: str, texts: set[str]) -> bool:
    """Whether most are units for the role. "Per train-km" is one for a frequency, though it cannot be converted."""
    measure = measure_of(table, role)
    assert measure
    rate = measure.factor("per hour") is not None
    return sum(bool(measure.factor(text) or (rate and _PER.match(text))) for text in texts) * 2 > len(texts)
