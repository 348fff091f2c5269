"""Stored results that differ from the recalculated ones, or are missing."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass

from railrisk_xl import __version__
from railrisk_xl.audit.checks.formulas import Formulas
from railrisk_xl.audit.findings import Finding, Kind, Notes, shown
from railrisk_xl.audit.workbook import Workbook
from railrisk_xl.cells.values import listing
from railrisk_xl.hosts.embedded.problems import rectangles
from railrisk_xl.hosts.embedded.store import Store
from railrisk_xl.workbooks.formats import is_workings
from railrisk_xl.xlsx.address import cell_name, place
from railrisk_xl.xlsx.book import Formula, Position, Sheet
from railrisk_xl.xlsx.values import Fault, Scalar

TOLERANCE = 1e-9
_CANCELLED = 1e-14
_RECALC = "Recalculate in Excel and save, or run `railrisk recalc`."


@dataclass(frozen=True, eq=False)
class _Difference:
    sheet: Sheet
    position: Position
    formula: Formula
    stored: Scalar
    fresh: Scalar


def agree(stored: Scalar, fresh: Scalar) -> bool:
    """Whether two results are one, but for rounding, padding and the engine's version number."""
    if isinstance(stored, float) and isinstance(fresh, float):
        floor = _CANCELLED if 0 in (stored, fresh) else 0
        return math.isclose(stored, fresh, rel_tol=TOLERANCE, abs_tol=floor)
    if isinstance(stored, Fault) or isinstance(fresh, Fault):
        return isinstance(stored, Fault) and isinstance(fresh, Fault)
    if isinstance(stored, (bool, float)) or isinstance(fresh, (bool, float)):
        return stored is fresh
    before, after = (stored or "").split(), (fresh or "").split()
    if before != after and __version__ in (text := " ".join(after)):
        return bool(
            re.fullmatch(r"\d[\w.+]*".join(map(re.escape, text.split(__version__))), " ".join(before))
        )
    return before == after


def check_results(workbook: Workbook, store: Store, formulas: Formulas, notes: Notes) -> Iterator[Finding]:
    missing: dict[str, list[Position]] = {}
    differences = []
    for difference in _differences(store, formulas):
        if difference.stored is None:
            missing.setdefault(difference.sheet.name, []).append(difference.position)
        else:
            differences.append(difference)
    lost = _lost(workbook, differences)
    stale = [difference for difference in differences if difference not in lost]
    # The workings only repeat what the other sheets show.
    yield from map(_finding, [d for d in stale if not is_workings(workbook.book, d.sheet.name)] or stale)
    if lost:
        sheets = list(
            dict.fromkeys(difference.sheet.name for difference in differences if difference in lost)
        )
        message = (
            "last saved by a spreadsheet that lacks the RailRisk functions, which spoilt "
            f"stored results on {listing(sheets)}: {len(lost):,} in all. `railrisk recalc` restores them."
        )
        if next(iter(store.book.sheets)) in sheets:
            yield Finding(Kind.MISSING, "", f"The file was {message}")
        else:
            notes.append(
                Finding(Kind.MISSING, "", f"The first sheet's results are right, but the file was {message}")
            )
    for title, positions in missing.items():
        for area in rectangles(title, positions):
            yield Finding(Kind.MISSING, str(area), f"no result is stored. {_RECALC}")


def _differences(store: Store, formulas: Formulas) -> Iterator[_Difference]:
    for title, sheet in store.book.sheets.items():
        found = []
        for column, fresh in store.columns[title].items():
            stored = sheet.columns.get(column, {})
            if stored == fresh:
                continue
            for row in stored.keys() | fresh.keys():
                before, after = stored.get(row), fresh.get(row)
                # An error that is recalculated is listed as one, whatever is stored.
                if before != after and not isinstance(after, Fault) and not agree(before, after):
                    formula = formulas.filling(title, row, column)
                    assert formula
                    found.append(_Difference(sheet, (row, column), formula, before, after))
        yield from sorted(found, key=lambda difference: difference.position)


def _finding(difference: _Difference) -> Finding:
    formula, stored, fresh = difference.formula, difference.stored, difference.fresh
    message = f"the file holds {shown(stored, fresh)}, but the inputs give {shown(fresh, stored)}."
    if not formula.area.single:
        message += f" It is out of date, or typed over the results of the array formula in {formula.area.a1}."
    return Finding(Kind.DIFFERS, place(difference.sheet.name, cell_name(*difference.position)), message)


def _lost(workbook: Workbook, differences: list[_Difference]) -> set[_Difference]:
    """The results that a spreadsheet with none of our functions has spoilt.

    They are its #NAME? errors and, in a template, the blanks and workings that follow from those. A number
    on another sheet is never excused.
    """
    absent = workbook.area("FunctionsAbsent")
    said = absent and workbook.book.sheets[absent.sheet].stored(absent.top, absent.left) is True
    unknown = {d for d in differences if isinstance(d.stored, Fault) and d.stored.code == "#NAME?"}
    if workbook.template and (said or unknown):
        return unknown | {
            d for d in differences if d.stored == "" or is_workings(workbook.book, d.sheet.name)
        }
    return unknown
