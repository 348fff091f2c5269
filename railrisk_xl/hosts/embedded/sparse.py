"""Vast ranges that are nearly empty, such as B2:XFD1048576. formualizer would visit every blank."""

from collections.abc import Sequence

from railrisk_xl.hosts.embedded.store import Store, check_size
from railrisk_xl.xlsx.address import Area
from railrisk_xl.xlsx.sizes import VAST
from railrisk_xl.xlsx.values import Areas, Array, Operand

_NAMES = "AVERAGE COUNT COUNTA LARGE MAX MEDIAN MIN PERCENTILE PRODUCT SMALL STDEV STDEV.S SUM SUMSQ VAR"
PASSING_OVER_BLANKS = frozenset(_NAMES.split())
# These take no time over blanks, or read only a part of the range.
_QUICK = ("COUNTBLANK", "COUNTIF", "SUMIF", "AVERAGEIF", "MAXIFS", "MINIFS", "VLOOKUP", "HLOOKUP", "LOOKUP")
_WIDE = 1000


def shrunk(store: Store, name: str, kinds: str, operands: Sequence[Operand]) -> Sequence[Operand]:
    """The operands, with such a range as its filled cells. Raises Incalculable where that will not do."""
    if ("r" not in kinds and "a" not in kinds) or name.startswith(_QUICK):
        return operands
    found: list[Operand] = []
    for operand in operands:
        parts = operand.parts if isinstance(operand, Areas) else (operand,)
        vast = [p for p in parts if isinstance(p, Area) and _is_vast(store.trimmed(p))]
        if vast and name in PASSING_OVER_BLANKS:
            found += [_filled(store, part) if isinstance(part, Area) else part for part in parts]
        else:
            for area in map(store.trimmed, vast):
                check_size(area.height, area.width)
            found.append(operand)
    return found


def _is_vast(area: Area) -> bool:
    """formualizer takes thousands of rows of each column at a time, however few are asked for."""
    return area.height * area.width > VAST or area.width > _WIDE


def _filled(store: Store, area: Area) -> Area | Array:
    """Row after row, so that the first error stays the first."""
    store.require(area)
    columns = [item for item in store.columns[area.sheet].items() if area.left <= item[0] <= area.right]
    used = store.trimmed(area)
    if used.width <= _WIDE and sum(len(cells) for _, cells in columns) * 10 > used.height * used.width:
        return area
    cells = {
        (r, c): value for c, rows in columns for r, value in rows.items() if area.top <= r <= area.bottom
    }
    return Array([[*map(cells.get, sorted(cells)), None, None]])
