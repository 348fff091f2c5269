"""`railrisk recalc` and `railrisk verify` on a full register, beside openpyxl loading the same file."""

import argparse
import random
import tempfile
from pathlib import Path

from railrisk_xl.garbage_collection import seldom_collecting
from railrisk_xl.workbooks import TEMPLATES
from tests.benchmarks.commands import beside, command
from tests.benchmarks.measure import duration, growth, heading, report, size
from tests.workbooks.reading import edited

HAZARDS, GROUPS = 10_000, 12
# Each input's terms, and the powers of ten that its numbers lie between.
SCALES = (
    (("Remote", "Rare", "Infrequent", "Occasional", "Frequent", "Regular"), -3, 1.3),
    (("Negligible", "Marginal", "Moderate", "Critical", "Catastrophic"), -2.5, 0.1),
    (("Highly unlikely", "Unlikely", "Likely", "Reasonably likely", "Highly likely", "Definite"), -1.5, -0.5),
)


@seldom_collecting()
def typed_register(hazards):
    """The register with every row typed in, and no results yet. The data are illustrative.

    Inputs are terms, numbers, ranges and triangles. A fifth of the hazards have a residual frequency,
    and a twentieth take their frequency from three experts' opinions.
    """
    chance = random.Random(7)

    def value(terms, low, high):
        number = float(f"{10 ** chance.uniform(low, high):.3g}")
        forms = (chance.choice(terms), number, f"{number:g} to {2 * number:g}")
        return chance.choices((*forms, f"{number:g}; {2 * number:g}; {3 * number:g}"), (4, 3, 2, 1))[0]

    rows, residual, opinions = [], [], []
    for at in range(1, hazards + 1):
        row = [f"H{at:05}", f"Hazard number {at}", f"G{at % GROUPS + 1}", *(value(*s) for s in SCALES)]
        if at % 20 == 0:
            row[3] = None
            opinions.append([row[0], ..., *(value(*SCALES[0]) for _ in range(3))])
        rows.append(row)
        residual.append(value(*SCALES[0]) if chance.random() < 0.2 else ...)
    return edited(
        TEMPLATES["register"].draft(hazards=hazards),
        SiteName="Benchmark",
        ExpertWeight=[3, 2, 1],
        Groups=[..., *([f"G{at}", f"Group {at}"] for at in range(1, GROUPS + 1))],
        Hazards=[..., *rows],
        ResidualFF=residual,
        OpinionsFF=[..., *opinions],
    )


def measured(hazards, repeats):
    """For each command, its best run and openpyxl's on the file that it is given. The two take turns."""

    def best(book, name, *options):
        runs = [
            (command("railrisk", name, book, *options), command("openpyxl", book)) for _ in range(repeats)
        ]
        return [min(side) for side in zip(*runs, strict=True)]

    with tempfile.TemporaryDirectory() as folder:
        typed, saved = Path(folder, "typed.xlsx"), Path(folder, "saved.xlsx")
        typed.write_bytes(typed_register(hazards))
        # With no results in the file, recalc has the most to write and openpyxl the least to read.
        return {"recalc": best(typed, "recalc", "-o", saved), "verify": best(saved, "verify")}


def run(options):
    small, large = (measured(count, options.repeats) for count in (options.hazards // 10, options.hazards))
    heading(f"A register of {options.hazards:,} hazards")
    for name, (ours, peer) in large.items():
        beside(f"railrisk {name}; openpyxl's load", ours, peer, "at most 2")
        report("  by the clock", duration(ours.clock), duration(peer.clock), ours.clock / peer.clock)
        report("  peak memory", size(ours.megabytes), size(peer.megabytes), ours.megabytes / peer.megabytes)
        beside("  with a tenth of the hazards", *small[name])
        tenth = small[name][0]
        growth(f"railrisk {name}", (ours.seconds, tenth.seconds), (ours.megabytes, tenth.megabytes))


def add_options(parser):
    parser.add_argument("--hazards", type=int, default=HAZARDS, help="the size of the register")
    parser.add_argument("--repeats", type=int, default=1, help="take the register's best of so many runs")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    add_options(parser)
    run(parser.parse_args())
