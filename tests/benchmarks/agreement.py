"""Our results beside those that Excel stored: `python -m tests.benchmarks.agreement FOLDER`."""

import argparse
import math
import re
from collections import Counter
from pathlib import Path

from railrisk_xl import FileError
from railrisk_xl.hosts.embedded.schedule import calculate
from railrisk_xl.xlsx import read_book
from railrisk_xl.xlsx.values import Fault, Incalculable

_VOLATILE = re.compile(r"\b(?:_xlfn\.)?(?:NOW|TODAY|RAND|RANDBETWEEN|RANDARRAY)\(")


def same(one, other):
    if isinstance(one, float) and isinstance(other, float):
        return math.isclose(one, other, rel_tol=1e-9)
    return type(one) is type(other) and getattr(one, "code", one) == getattr(other, "code", other)


def outcomes(book):
    """One for each formula cell that has a stored result and does not depend on the clock or on chance."""
    for sheet in book.sheets.values():
        for formula in sheet.formulas.values():
            # An unknown function is refused, and so is all that reads it.
            formula.text = _VOLATILE.sub("VOLATILE(", formula.text)
    store = calculate(book).store
    for formula in store.formulas:
        title, refusal = formula.area.sheet, None
        try:
            store.require(formula.area.cell())
        except Incalculable as error:
            refusal = str(error)
        for position in formula.area.positions():
            excel, ours = book.sheets[title].stored(*position), store.peek(title, *position)
            if excel is None or "VOLATILE" in (refusal or ""):
                continue
            if refusal:
                yield "refused"
            elif same(excel, ours):
                yield "equal"
            else:
                yield "another error" if isinstance(ours, Fault) else "silently different"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="holds workbooks that Excel saved, at any depth")
    if not (paths := sorted(parser.parse_args().folder.rglob("*.xls[xm]"))):
        parser.error("the folder holds no workbook")
    totals = Counter()
    for path in paths:
        try:
            counts = Counter(outcomes(read_book(path.read_bytes(), path.name)))
        except FileError as error:
            print(f"Not opened: {error}")
            continue
        totals += counts
        if counts["silently different"]:
            print(f"{path}: {counts['silently different']} silently different")
    print(f"{len(paths)} workbooks")
    for outcome, count in totals.most_common():
        print(f"{outcome}: {count:,} ({count / totals.total():.2%})")


if __name__ == "__main__":
    main()
