"""The demo, which bootstrap.py runs in its environment: the depot workbook, recalculated and summed up."""

from __future__ import annotations

import subprocess
import sys
from pathlib import Path

from railrisk_xl.hosts.embedded import recalculate


def railrisk(*arguments: str | Path) -> int:
    return subprocess.call([sys.executable, "-m", "railrisk_xl", *map(str, arguments)])


def main(folder: Path) -> int:
    inputs, results = folder / "depot.xlsx", folder / "depot-recalculated.xlsx"
    folder.mkdir(exist_ok=True)
    if inputs.exists():
        print(f"Using {inputs} as you left it. Delete it to start afresh.", flush=True)
    elif status := railrisk("new", "depot", inputs):
        return status
    if status := railrisk("recalc", inputs, "-o", results):
        return status
    book = recalculate(results.read_bytes())
    site, score, category = map(book.named, ("SiteName", "SiteScore", "SiteCategory"))
    print(f"\n{site}: risk score {score:.2f}, {category}\n")
    print(f"{'Rank':<6}{'Group':<26}{'Score':>6}  {'Category':<13}{'Weight':>6}{'Contribution':>14}")
    for rank, name, score, category, weight, share in book.named("RankedGroups"):
        if name:
            print(f"{rank:<6.0f}{name:<26}{score:>6.2f}  {category:<13}{weight:>6.3f}{share:>14.0%}")
    print(f"\nThe results are in {results}")
    print(f"Change a hazard's FF on the Register sheet of {inputs}, save it, and run this command again.")
    return 0


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1])))
