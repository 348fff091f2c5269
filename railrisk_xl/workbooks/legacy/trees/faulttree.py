"""The workbook of a tree that is typed as gates and events: empty, or filled."""

from __future__ import annotations

from collections.abc import Sequence

from railrisk_xl.workbooks.legacy.book import Book
from railrisk_xl.workbooks.legacy.trees import diagnosis, results
from railrisk_xl.workbooks.legacy.trees.charts import CHARTS
from railrisk_xl.workbooks.legacy.trees.content import TreeContent
from railrisk_xl.workbooks.legacy.trees.lists import CALC
from railrisk_xl.workbooks.legacy.trees.picture import write_picture
from railrisk_xl.workbooks.legacy.trees.summary import Front, write_summary
from railrisk_xl.workbooks.legacy.trees.tables import (
    EVENT_HEADINGS,
    EVENTS_NOTE,
    GATE_HEADINGS,
    GATES_NOTE,
    arranged,
    write_table,
)

STEPS = (
    "Only in the shaded cells with blue text. List the gates on Gates, and the events under them on Events. "
    "For a diagnosis, say on Evidence what has happened."
)
_SPARE_ROWS = 10


def faulttree(events: int = 300, gates: int = 200, content: TreeContent | None = None) -> bytes:
    """The room grows to hold `content`."""
    purpose = (
        "The exact probability of a top event, however often an event is repeated, with its cut sets, the "
        "importance of each event, and a diagnosis from evidence."
    )
    front = Front("faulttree", "Fault tree", purpose, STEPS)
    return tree_book(front, content or TreeContent(), (gates, events)).close()


def tree_book(
    front: Front,
    tree: TreeContent,
    room: tuple[int, int],
    event_columns: tuple[Sequence[str], str] = (EVENT_HEADINGS, EVENTS_NOTE),
    occurred: str = "",
    extra_sheets: Sequence[str] = (),
) -> Book:
    """`room` is for gates and events, and `event_columns` gives the headings of Events and their note."""
    gates, events = arranged(tree.gates, GATE_HEADINGS), arranged(tree.events, event_columns[0])
    used = len(gates) - 1, len(events) - 1
    gate_room, event_room = (max(rows, filled + _SPARE_ROWS) for rows, filled in zip(room, used, strict=True))
    size = results.Size(gate_room, event_room, *used)
    sheets = ("Summary", "Gates", "Events", "Picture", *results.SHEETS, *diagnosis.SHEETS, *extra_sheets)
    book = Book(front.template, front.title, (*sheets, "Checks", CALC, CHARTS))
    fitted = front.template == "faulttree"
    typed = [
        write_table(book, "Gate", GATES_NOTE, gates, size.gates, fitted),
        write_table(book, "Event", event_columns[1], events, size.events, fitted),
    ]
    checks = results.write_results(book, size, typed, ("Events", "Events"))
    checks += diagnosis.write_diagnosis(book, size, occurred)
    write_picture(book, gates, events, tree.time, tree.top)
    write_summary(book, front, tree, checks)
    return book
