"""`railrisk new --from`, `recalc` and `verify` on a long register, beside openpyxl loading the plain list."""

import argparse
import random
import tempfile
from pathlib import Path

import xlsxwriter

from railrisk_xl.workbooks import TEMPLATES
from railrisk_xl.workbooks.reading import read
from railrisk_xl.workbooks.writing import draft
from railrisk_xl.xlsx import read_book
from tests.benchmarks.commands import beside, command
from tests.benchmarks.measure import duration, growth, heading, report, size
from tests.workbooks.reading import edited

HAZARDS, GROUPS = 10_000, 12
MOST_MEGABYTES = 600
# Each command's goal, as a multiple of openpyxl's time.
GOALS = {"new --from": 8, "recalc": 4, "verify": 4, "recalc, no results": 4}
HEADINGS = ("ID", "Hazard", "Group", "FF", "CS", "CP", "Owner", "Status", "Residual FF")
# Each input's terms, and the powers of ten that its numbers lie between.
SCALES = (
    (("Remote", "Rare", "Infrequent", "Occasional", "Frequent", "Regular"), -3, 1.3),
    (("Negligible", "Marginal", "Moderate", "Critical", "Catastrophic"), -2.5, 0.1),
    (("Highly unlikely", "Unlikely", "Likely", "Reasonably likely", "Highly likely", "Definite"), -1.5, -0.5),
)


def write_plain_list(path, hazards):
    """A hazard log with no formats and no formulas. The data are illustrative.

    Inputs are terms, numbers, ranges and triangles. A fifth of the hazards have a residual frequency.
    """
    chance = random.Random(7)

    def value(terms, low, high):
        number = float(f"{10 ** chance.uniform(low, high):.3g}")
        forms = (chance.choice(terms), number, f"{number:g} to {2 * number:g}")
        return chance.choices((*forms, f"{number:g}; {2 * number:g}; {3 * number:g}"), (4, 3, 2, 1))[0]

    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet("Hazards")
        sheet.write_row(0, 0, HEADINGS)
        for at in range(1, hazards + 1):
            named = f"H{at:05}", f"Hazard number {at}", f"Group {at % GROUPS + 1}"
            managed = f"Team {at % 7 + 1}", chance.choice(("Open", "Closed"))
            residual = value(*SCALES[0]) if chance.random() < 0.2 else None
            sheet.write_row(at, 0, (*named, *(value(*scale) for scale in SCALES), *managed, residual))


def measured(hazards, repeats):
    """For each command, its best run and openpyxl's. The two take turns."""

    def best(*arguments):
        runs = [(command("railrisk", *arguments), command("openpyxl", plain)) for _ in range(repeats)]
        return [min(side) for side in zip(*runs, strict=True)]

    with tempfile.TemporaryDirectory() as folder:
        plain, filled, typed, saved = (
            Path(folder, f"{n}.xlsx") for n in ("plain", "filled", "typed", "saved")
        )
        write_plain_list(plain, hazards)
        found = {
            "new --from": best("new", "register", filled, "--from", plain, "--decimal", "point", "--force")
        }
        typed.write_bytes(edited(filled.read_bytes(), Hazards__CS="Catastrophic"))
        found |= {"recalc": best("recalc", typed, "-o", saved), "verify": best("verify", saved)}
        register = TEMPLATES["register"]
        typed.write_bytes(draft(register, read(register, read_book(filled.read_bytes(), filled.name))))
        return found | {"recalc, no results": best("recalc", typed, "-o", saved)}


def run(options):
    small, large = (measured(count, options.repeats) for count in (options.hazards // 10, options.hazards))
    heading(f"A register of {options.hazards:,} hazards")
    for name, (ours, peer) in large.items():
        beside(f"railrisk {name}; openpyxl, the plain list", ours, peer, f"at most {GOALS[name]}")
        report("  by the clock", duration(ours.clock), duration(peer.clock), ours.clock / peer.clock)
        share = ours.megabytes / MOST_MEGABYTES
        report(
            "  peak memory; the most allowed", size(ours.megabytes), size(MOST_MEGABYTES), share, "at most 1"
        )
        tenth = small[name][0]
        growth(f"railrisk {name}", (ours.seconds, tenth.seconds), (ours.megabytes, tenth.megabytes))


def add_options(parser):
    parser.add_argument("--hazards", type=int, default=HAZARDS, help="the size of the register")
    parser.add_argument("--repeats", type=int, default=1, help="take the register's best of so many runs")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    add_options(parser)
    run(parser.parse_args())
