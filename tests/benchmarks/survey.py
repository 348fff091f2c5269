"""Collecting 50 experts' answers to 500 questions, beside openpyxl reading the same files."""

import random
import tempfile
from pathlib import Path

from railrisk_xl.workbooks import TEMPLATES
from tests.benchmarks.commands import beside, command
from tests.benchmarks.measure import growth, heading
from tests.survey.studies import fill, own_sheet, survey
from tests.workbooks.reading import edited

EXPERTS, HAZARDS = 50, 167


def prepare(root, experts):
    """FF, CS and CP of each hazard, less one that is typed. Half the answers are numbers, a tenth have reasons."""
    chance = random.Random(6)
    hazards = [[f"H{at}", f"Hazard number {at}", "G1"] for at in range(HAZARDS)]
    hazards[0].append("Rare")
    book = edited(
        TEMPLATES["register"].draft(hazards=HAZARDS, groups=2, experts=experts),
        SiteName="Benchmark",
        Experts__Weight=[1] * experts,
        Groups=[..., ["G1", "All"]],
        Hazards=[..., *hazards],
    )
    root.mkdir()
    (root / "book.xlsx").write_bytes(book)
    assert survey("make", root / "book.xlsx", "-o", root / "returns").exit_code == 0

    def answer(row):
        term = {"Frequency": "Rare", "Severity": "Critical"}.get(row["Topic"], "Likely")
        reason = f"Seen {chance.randrange(10_000)} times" if chance.random() < 0.1 else None
        given = chance.choice([term, f"{chance.uniform(0.01, 1):.3f}"])
        return {"Your answer": given, "Your reason (optional)": reason}

    for path in sorted((root / "returns").glob("*.xlsx")):
        fill(path, answer)


def run(options=None):
    heading(f"Collecting {EXPERTS} experts' answers to 500 questions")
    with tempfile.TemporaryDirectory() as folder:
        large, small = Path(folder, "large"), Path(folder, "small")
        prepare(large, EXPERTS)
        prepare(small, EXPERTS // 10)

        def collect(root, book, out):
            return command("railrisk", "survey", "collect", root / book, root / "returns", "-o", root / out)

        first, tenth = (collect(root, "book.xlsx", "first.xlsx") for root in (large, small))
        assert len(own_sheet(large / "first.xlsx")) == EXPERTS * 500
        again = collect(large, "first.xlsx", "again.xlsx")
        returns = sorted((large / "returns").glob("*.xlsx"))
        usual, streamed = command("openpyxl", *returns), command("openpyxl-read-only", *returns)
    beside("survey collect; openpyxl", first, usual, "at most 3")
    beside("The same; openpyxl, read-only", first, streamed)
    beside("Again, into the collected workbook; openpyxl", again, usual)
    growth(f"{EXPERTS} experts", (first.seconds, tenth.seconds), (first.megabytes, tenth.megabytes))


if __name__ == "__main__":
    run()
