"""Keeping Python's garbage collector from searching a large workbook's cells over and over."""

import contextlib
import gc
from collections.abc import Iterator

_NEW_OBJECTS = 500_000


@contextlib.contextmanager
def seldom_collecting() -> Iterator[None]:
    """Cells hold no cycles, so a search finds next to nothing. Other memory is freed as promptly as ever."""
    usual = gc.get_threshold()
    if usual[0] in (0, _NEW_OBJECTS):
        # It is turned off, or another call is under way and will put it back.
        yield
        return
    gc.set_threshold(_NEW_OBJECTS, *usual[1:])
    try:
        yield
    finally:
        gc.set_threshold(*usual)
