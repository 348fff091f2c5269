"""Short hashes of what a template's pictures show, by which it knows that they are out of date."""

from collections.abc import Collection
from functools import lru_cache

from railrisk_xl.cells.grid import Grid
from railrisk_xl.cells.values import Cell, error_code, is_blank, key_of, text_of
from railrisk_xl.functions import studies
from railrisk_xl.functions.catalogue import Example, Rows, listed, worksheet_function
from railrisk_xl.functions.ffta.shared import CATEGORY, EXAMPLE_EVENTS, EXAMPLE_GATES
from railrisk_xl.functions.studies.tree import TIME, TOP, TREE
from railrisk_xl.functions.values import RR_FINGERPRINT

_HOURS = "Hours"
_HAZARDS = ("id", "hazard", "causes", "consequence", "controls", "gate")
_CONTROLS = ("id", "control", "type", "event")


@worksheet_function(CATEGORY, *TREE, example=Example((EXAMPLE_GATES, EXAMPLE_EVENTS), "c0f946846441e326"))
def FTA_FINGERPRINT(gates: Grid, events: Grid, settings: Grid) -> Rows:
    """A short hash of a fault tree, by which a template knows that its picture is out of date.

    The order of the rows and of the columns makes no difference. It is blank while there is no gate.
    """
    gate_rows = _records(gates)
    return [
        [RR_FINGERPRINT(gate_rows, _records(events), _settings(settings, TIME, TOP)) if gate_rows else None]
    ]


@worksheet_function(
    studies.CATEGORY,
    listed("hazards", "Table of ID, Hazard, Causes, Consequence, Controls, Gate."),
    listed("controls", "Table of ID, Control, Type, Event."),
    *TREE[:2],
    listed("sequences", "Table of Sequence, Initiator, Path, Consequence, Description."),
    listed("settings", f"Two columns: the labels {TIME} and {_HOURS}, each with its value beside it."),
    example=Example(([["ID", "Hazard"], ["H1", "Fire"]],), "b5e3bc347d2d894a"),
)
def CASE_FINGERPRINT(
    hazards: Grid, controls: Grid, gates: Grid, events: Grid, sequences: Grid, settings: Grid
) -> Rows:
    """A short hash of what a safety case's pictures show, by which it knows that they are out of date.

    The order of the rows and of the columns makes no difference, and nor do the log's other columns, such as
    its ratings. It is blank while there is nothing to draw.
    """
    drawn = [_records(hazards, _HAZARDS), _records(gates), _records(sequences)]
    rest = _records(controls, _CONTROLS), _records(events), _settings(settings, TIME, _HOURS)
    return [[RR_FINGERPRINT(*map("".join, (*drawn, *rest))) if any(drawn) else None]]


def _settings(settings: Grid, *labels: str) -> list[str]:
    rows = map(settings.row, range(settings.height if settings.width > 1 else 0))
    return sorted(
        f"{key_of(label)}={_canonical(value)}"
        for label, value, *_ in rows
        if key_of(label).startswith(tuple(map(key_of, labels))) and not is_blank(value)
    )


def _records(grid: Grid, only: Collection[str] = ()) -> list[str]:
    """Each filled row as text, with its cells by heading, in an order that does not depend on the sheet's."""
    headings = sorted((key_of(cell), column) for column, cell in enumerate(grid.row(0)))
    columns = []
    for heading, column in headings:
        if not only or heading in only:
            cells = grid.column(column)[1:]
            # A cache would take TRUE for 1.
            columns.append(_fields(heading, *(map(_plain, cells) if bool in grid.kinds else cells)))
    rows = (", ".join(filter(None, row)) for row in zip(*columns, strict=True))
    return sorted(f"[{row}]" for row in rows if row)


@lru_cache(maxsize=64)
def _fields(heading: str, *cells: Cell) -> list[str]:
    """Kept by content, since one edit leaves all the other columns as they were."""
    texts = {cell: "" if is_blank(cell) else ascii((heading, _canonical(cell))) for cell in set(cells)}
    return list(map(texts.__getitem__, cells))


def _plain(cell: Cell) -> Cell:
    return text_of(cell) if isinstance(cell, bool) else cell


def _canonical(cell: Cell) -> str:
    """A file keeps 16 digits, and the fingerprint must be that of the file."""
    return f"{float(f'{cell:.16g}'):.12g}" if isinstance(cell, float) else error_code(cell) or text_of(cell)
