"""Sorting the user's sheets into a safety case's log, controls, matrix, fault trees and event trees."""

import copy
from collections.abc import Iterator, Sequence

from railrisk_xl.cells.values import key_of
from railrisk_xl.errors import FileError
from railrisk_xl.intake.decimal_mark import DecimalMark
from railrisk_xl.intake.hazard_log import import_log
from railrisk_xl.intake.imported import Imported, ImportedList, room
from railrisk_xl.intake.locating import Header, best_headers, chosen_pages, headers, only
from railrisk_xl.intake.page import Page, as_value
from railrisk_xl.intake.questions import Settings
from railrisk_xl.intake.roles import CONTROLS, EVENTS, GATES, LOG, SEQUENCES, Listing
from railrisk_xl.intake.source_table import SourceTable
from railrisk_xl.intake.trees import events_table, import_tree, tree_headers, tree_tables
from railrisk_xl.workbooks.inputs import Inputs
from railrisk_xl.workbooks.template import Template

_TWO_KNOWN = 20  # a header scores more than this with two known headings


def import_case(template: Template, pages: Sequence[Page], settings: Settings) -> Iterator[Imported]:
    """The files may come in any order. Where there is a log, a name that `--map` shares means the log's column."""
    of_log = {role.name for role in LOG.roles}
    for_model = copy.copy(settings)
    for_model.mapped = {role: text for role, text in settings.mapped.items() if role not in of_log}
    rest = [page for page in pages if not _is_log(page, settings)]
    sequences = _complete(rest, SEQUENCES, settings.mapped)
    trees = [header for kind in (GATES, EVENTS) for header in tree_headers(rest, kind, for_model.mapped)]
    model = list({id(header.page): header.page for header in (*sequences, *trees)}.values())
    others = [page for page in pages if page.cells and not any(page is one for one in model)]
    if log := _log_header(others, settings, bool(model)):
        mapped = {role: text for role, text in settings.mapped.items() if role in of_log}
        table, others = SourceTable(log, LOG, settings, mapped), [p for p in others if p is not log.page]
        listed = _controls(others, table, for_model)
        yield import_log(template, table, listed, [p for p in others if not listed or p is not listed.page])
    else:
        for_model = settings
    if not model:
        return
    # Results that stand beside the sequences would make their table look like one of events.
    rest = [page for page in model if not any(page is header.page for header in sequences)] or model
    if tree_headers(rest, GATES, for_model.mapped) or not sequences:
        gates, events = tree_tables(rest, for_model)
        yield import_tree(template, gates, events, in_case=True)
    else:
        yield import_tree(template, None, events_table(rest, for_model), in_case=True)
    if sequences:
        header = only(sequences, SEQUENCES, pages[0].file)
        yield _import_sequences(template, SourceTable(header, SEQUENCES, for_model, for_model.mapped))


def _complete(pages: Sequence[Page], kind: Listing, mapped: dict[str, str]) -> list[Header]:
    """The best header of each sheet that has every column which the table needs."""
    needed = sum(role.needed for role in kind.roles)
    return [header for page in pages for header in headers(page, kind, mapped)[:1] if header.needed == needed]


def _is_log(page: Page, settings: Settings) -> bool:
    """A log may have the headings Event and Frequency too, but only a log has a Severity or a Hazard."""
    own = [role for role in LOG.roles if role.name in ("Hazard", "Severity")]
    found = _complete([page], LOG, settings.mapped)
    return any(one.tier(role) == 1 for header in found for one in header.headings.values() for role in own)


def _log_header(pages: Sequence[Page], settings: Settings, optional: bool) -> Header | None:
    """Where no sheet has a log's headings, the fullest is taken, so that its columns are asked for."""
    chosen = chosen_pages(pages, settings) if pages else []
    if found := _complete(chosen, LOG, settings.mapped):
        return only(found, LOG, pages[0].file)
    found = [h for h in best_headers(chosen, LOG, Settings([])) if max(h.page.cells) > h.bottom]
    # Beside a model, a workbook's other sheets may be notes. A file of its own must be meant.
    found = [
        h for h in found if not optional or settings.all("sheet") or h.known > _TWO_KNOWN or not h.page.name
    ]
    if not found and not optional:
        name = pages[0].file if pages else "--from"
        raise FileError(f"{name}: expected a table of hazards under a row of headings, found none.")
    fullest = max(
        found, key=lambda h: (h.known > _TWO_KNOWN, sum(map(len, h.page.cells.values()))), default=None
    )
    return fullest and headers(fullest.page, LOG, settings.mapped)[0]


def _controls(pages: Sequence[Page], log: SourceTable, settings: Settings) -> SourceTable | None:
    """A list of controls is the log's if the log names one of its IDs."""
    named = key_of(" ".join(str(cell) for cell in log.texts("Controls") if cell))
    words = set(named.replace(";", " ").replace(",", " ").split())
    for header in _complete(pages, CONTROLS, settings.mapped):
        ids = [at for at, own in header.headings.items() if own.tier(CONTROLS.roles[0])]
        if any(key_of(cells.get(at)) in words for cells in header.page.cells.values() for at in ids):
            return SourceTable(header, CONTROLS, settings, settings.mapped)
    return None


def _import_sequences(template: Template, table: SourceTable) -> Imported:
    amounts = [role for role in ("Consequence", "Fatalities") if role in table.columns]
    numbers = DecimalMark(table, amounts)
    table.settle()
    columns = {role: table.names(role) for role in ("Sequence", "Initiator", "Path")}
    columns |= {role: [as_value(numbers.read(cell)) for cell in table.cells(role)] for role in amounts}
    columns["Consequence"] = table.guarded(columns["Consequence"])
    columns["Description"] = table.texts("Description")
    table.readings["Consequence"] = "equivalent fatalities"
    further = Inputs(room={"sequences": room(len(table.rows), 40)})
    return Imported([ImportedList(template, table, columns)], further)
