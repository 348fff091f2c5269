"""A failure log into a part of the kind "log"."""

import datetime as dt
from collections import Counter

from railrisk_xl.cells.times import DOWNTIME, read_date
from railrisk_xl.cells.values import Cell, key_of, read_name
from railrisk_xl.intake.amounts import Amounts
from railrisk_xl.intake.dates import holds_dates, read_dates
from railrisk_xl.intake.decimal_mark import DecimalMark
from railrisk_xl.intake.imported import Imported, ImportedList, fault, grouping, room
from railrisk_xl.intake.locating import numbers_of
from railrisk_xl.intake.page import doubted
from railrisk_xl.intake.questions import Choice
from railrisk_xl.intake.source_table import SourceTable
from railrisk_xl.limits import TooLarge
from railrisk_xl.workbooks.inputs import Inputs
from railrisk_xl.workbooks.template import Template

MOST_ASSETS = 5_000


def import_failures(template: Template, table: SourceTable) -> Imported:
    assets, dates = grouping(table, "Asset"), read_dates(table, "Date")
    downtimes = table.guarded(_downtimes(table, dates))
    _check_counts(table)
    table.settle()
    counts = Counter(key_of(asset) for asset in assets if asset)
    if len(counts) > MOST_ASSETS:
        raise TooLarge(table.page.title, f"{MOST_ASSETS:,} assets", f"{len(counts):,}")
    if not (dated := any(dates)):
        table.notes.append(
            "There are no dates, so the log gives no Weibull fit. --map Date=HEADING names them."
        )
    seen, repeated = set(), []
    for row, cells in zip(table.rows, zip(*map(table.column, table.filled), strict=True), strict=True):
        repeated += [row] * (cells in seen and dated)
        seen.add(cells)
    if repeated:
        table.notes.append(
            f"Caution: the same in every column as an earlier row, and counted again: {numbers_of(repeated)}."
        )
    columns = {"Asset": assets, "Date": dates, "Downtime": downtimes, "Note": table.texts("Note")}
    log = ImportedList(template, table, columns)
    for at, (asset, date, downtime) in enumerate(zip(assets, dates, downtimes, strict=True)):
        found = (
            fault("Asset", read_name, asset, "an asset"),
            fault("Downtime", DOWNTIME.number, downtime),
            fault("Date", read_date, date) if dated else "",
        )
        if any(found):
            log.faults[at] = " ".join(filter(None, found))
    longest = max(counts.values(), default=0)
    sizes = {"log": room(len(assets), 500), "assets": room(len(counts), 25), "lives": room(longest, 200)}
    return Imported([log], Inputs(room=sizes))


def _downtimes(table: SourceTable, starts: list[Cell]) -> list[Cell]:
    """Minutes. A column that `--map` names may hold the moment at which each failure ended."""
    if "Downtime" not in table.mapped or not holds_dates(table.cells("Downtime")):
        return Amounts(table, "Downtime", DecimalMark(table, ["Downtime"])).values()
    ends = read_dates(table, "Downtime")
    table.readings["Downtime"] = "the minutes from Date until then"
    table.changed.add("Downtime")
    return [
        (end - start) / dt.timedelta(minutes=1)
        if isinstance(start, dt.datetime) and isinstance(end, dt.datetime)
        else end and doubted(end, "needs a start and an end")
        for start, end in zip(starts, ends, strict=True)
    ]


def _check_counts(table: SourceTable) -> None:
    """A summary of several failures a row would pass for a log."""
    if any(key_of(cell) not in ("", "1") for cell in table.cells("Count")):
        text = (
            f"{table.label('Count')} holds {table.sample(table.columns['Count'])}, but the log takes one row for "
            "each failure. Export it so, unless that column counts something else."
        )
        table.ask(text, Choice("Each row is one failure", "map", "Count=none"))
    table.columns.pop("Count", None)
