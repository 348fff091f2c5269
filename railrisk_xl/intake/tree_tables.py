"""Finding a fault tree's gates and events: in two files, on two sheets, in two tables of a sheet, or in one list."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace

from railrisk_xl.cells.values import Cell, key_of
from railrisk_xl.errors import FileError
from railrisk_xl.intake.locating import Header, chosen_pages, columns_called, headers, only, roles_of
from railrisk_xl.intake.questions import MissingTable, Settings
from railrisk_xl.intake.roles import EVENTS, GATES, Listing
from railrisk_xl.intake.source_table import SourceTable
from railrisk_xl.intake.sources.page import Page
from railrisk_xl.intake.units import plain
from railrisk_xl.xlsx.address import column_letters

NUMBERED_INPUT = re.compile(r"(input|child|eingang|entree)[ _]?\d+")
VALUES = {"Probability", "Rate", "Low", "a"}


def tree_tables(
    pages: Sequence[Page], mapped: dict[str, str], settings: Settings
) -> tuple[SourceTable, SourceTable]:
    gates, events = (_header(pages, kind, mapped, settings) for kind in (GATES, EVENTS))
    one_list = False
    if gates.page is events.page and gates.top != events.top:
        gates, events = _stacked(gates, events)
    elif gates.page is events.page:
        starts = [_key(gates, GATES, mapped, 1), _key(events, EVENTS, mapped, 1)]
        if not (one_list := min(starts) < 0 or starts[0] == starts[1]):
            gates, events = (_beside(gates, start, max(starts)) for start in starts)
    numbered = [own.text for own in gates.headings.values() if NUMBERED_INPUT.fullmatch(plain(own.text))]
    for_gates = ({"Inputs": numbered[0]} if numbered else {}) | _own(mapped, gates, events)
    for_events = _own(mapped, events, gates)
    if not one_list:
        return SourceTable(gates, GATES, for_gates, settings), SourceTable(
            events, EVENTS, for_events, settings
        )
    key = f"column {column_letters(max(*starts, _key(events, EVENTS, mapped, 2) if max(starts) < 0 else -1) + 1)}"
    inputs = SourceTable(gates, GATES, for_gates | {"Gate": key}, settings).columns["Inputs"]

    def is_gate(cells: dict[int, Cell]) -> bool:
        return inputs in cells

    return (
        SourceTable(gates, GATES, for_gates | {"Gate": key}, settings, is_gate),
        SourceTable(events, EVENTS, for_events | {"Event": key}, settings, lambda cells: not is_gate(cells)),
    )


def _header(pages: Sequence[Page], kind: Listing, mapped: dict[str, str], settings: Settings) -> Header:
    name = " and ".join(dict.fromkeys(page.file for page in pages))
    # A sheet that is named for one table must not rule out the only sheet of the other.
    if found := _tables(chosen_pages(pages, settings), kind, mapped) or _tables(pages, kind, mapped):
        return only(found, kind, name)
    wanted = "Gate, Type and Inputs" if kind is GATES else "Event, and Probability or Rate"
    raise MissingTable(
        f"{name}: expected a table of {kind.noun}s, headed {wanted}; found none. Give its file with a "
        f'second --from, or name its columns, as in --map "{kind.roles[2].name}=YOUR HEADING".',
        kind.noun,
    )


def _tables(pages: Sequence[Page], kind: Listing, mapped: dict[str, str]) -> list[Header]:
    def fits(header: Header) -> bool:
        texts = {key_of(own.text) for own in header.headings.values()}
        roles = {role for own in header.headings.values() for role in roles_of(own, kind)}
        roles |= {role for role, text in mapped.items() if key_of(text) in texts}
        if kind is GATES:
            numbered = any(NUMBERED_INPUT.fullmatch(plain(text)) for text in texts)
            return ("Inputs" in roles or numbered) and bool(roles & {"Gate", "Type"})
        return "Event" in roles and bool(roles & VALUES)

    found = (next(filter(fits, headers(page, kind, mapped, whole=True)), None) for page in pages)
    return [header for header in found if header]


def _key(header: Header, kind: Listing, mapped: dict[str, str], tier: int) -> int:
    """The first column that is headed as this kind's names, or -1."""
    role = kind.roles[0]
    named = columns_called(header, mapped[role.name]) if role.name in mapped else []
    return min(named or [at for at, own in header.headings.items() if own.tier(role) == tier], default=-1)


def _own(mapped: dict[str, str], header: Header, other: Header) -> dict[str, str]:
    """Both tables have a Description, and `--map` may mean either."""
    wanted = mapped.get("Description", "")
    theirs = wanted and not columns_called(header, wanted) and columns_called(other, wanted)
    return {role: text for role, text in mapped.items() if role != "Description" or not theirs}


def _stacked(gates: Header, events: Header) -> list[Header]:
    """The upper table is cut short where the lower starts, or else each where the other starts beside it."""
    upper, lower = sorted((gates, events), key=lambda header: header.top)
    starts = [min(header.headings) for header in (gates, events)]
    if max(upper.headings) < min(lower.headings) or max(lower.headings) < min(upper.headings):
        return [
            _beside(header, start, max(starts)) for header, start in zip((gates, events), starts, strict=True)
        ]
    cells, end = upper.page.cells, lower.top
    # The lower table's title is a lone cell that names it, or that has a blank row above.
    above = max((row for row in cells if upper.bottom < row < end), default=None)
    if above is not None and len(cells[above]) == 1:
        title = key_of(*cells[above].values())
        if above - 1 not in cells or re.search("gates|events|gatter|ereignisse|portes|nements", title):
            end = above
    return [replace(header, end=end) if header is upper else header for header in (gates, events)]


def _beside(header: Header, start: int, edge: int) -> Header:
    left, beyond = (edge, header.beyond) if start == edge else (0, edge)
    headings = {at: own for at, own in header.headings.items() if left <= at < beyond}
    if not headings:
        raise FileError(
            f"{header.page.title}: the gates and the events cannot be told apart. Give each a sheet."
        )
    return replace(header, headings=headings, left=left, beyond=beyond)
