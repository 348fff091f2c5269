"""FTA_FREQUENCY beside scram's `--sil` run, on the Aralia trees with every event tested:
`python -m tests.benchmarks.hazard_rates --aralia FOLDER`.
"""

import argparse
import csv
import itertools
import math
import shutil
import statistics
import subprocess
import tempfile
from pathlib import Path
from xml.etree import ElementTree

from railrisk_xl import InputError
from railrisk_xl import functions as rr
from railrisk_xl.engine.faulttree.compiled import clear_cache
from tests.benchmarks.faulttree import HELP, tables
from tests.benchmarks.measure import heading, missing, process_megabytes, timed

INTERVALS, YEAR, REPEATS, MTTR = (730, 4380, 8760), 8760, 2, 8


def write_tested(path, copy):
    """Test each event at one of the intervals, with the rate that keeps its mean probability. Gives the events."""
    model, events = ElementTree.parse(path), [["Event", "Rate", "Test interval", "MTTR"]]
    for event, interval in zip(model.iter("define-basic-event"), itertools.cycle(INTERVALS)):
        event.remove(old := event.find("float"))
        events.append([event.get("name"), 2 * float(old.get("value")) / interval, interval, None])
        test = ElementTree.SubElement(event, "periodic-test")
        for value in (events[-1][1], interval, interval):
            ElementTree.SubElement(test, "float", value=repr(value))
        ElementTree.SubElement(test, "system-mission-time")
    model.write(copy)
    return events


def measured(path):
    """Our seconds with nothing cached, scram's, and whether the events needed an MTTR."""
    gates, ours, theirs, repaired = tables(path)[0], [], [], False
    with tempfile.TemporaryDirectory() as folder:
        model, result = Path(folder, "model.xml"), Path(folder, "result.xml")
        events = write_tested(path, model)
        options = f"--bdd --probability true --limit-order 1 --sil true --time-step 24 --mission-time {YEAR}"
        try:
            rr.FTA_FREQUENCY(gates, events, YEAR)
        except InputError as error:  # under NOT, we count only repairs that take time
            if not (repaired := "MTTR" in str(error)):
                raise
        timed_events = [events[0], *([*row[:3], MTTR if repaired else None] for row in events[1:])]
        for repeat in range(1, REPEATS + 1):
            command = ["scram", *options.split(), model, "-o", result]
            theirs.append(timed(subprocess.run, command, check=True, capture_output=True)[0])
            clear_cache()
            # Spare rows make the tables new to the cache of parsed ones.
            fresh = [*gates, *[[None]] * repeat], [*timed_events, [f"Unused {repeat}"]]
            ours.append(timed(rr.FTA_FREQUENCY, *fresh, YEAR)[0])
        # scram's frequency is no reference, but its probability shows that both solved one model.
        peer = float(ElementTree.parse(result).find(".//sum-of-products").get("probability"))
        found = rr.FTA_PROFILE(gates, events, YEAR, 1)[-1][1]
        assert math.isclose(found, peer, rel_tol=1e-5), (path.stem, found, peer)
    return min(ours), min(theirs), repaired


def run(options):
    heading("Hazard rates")
    if not shutil.which("scram"):
        missing("scram", "apt-get install scram")
    elif not options.aralia:
        missing("the Aralia trees, on which scram is the peer", "add --aralia FOLDER")
    else:
        beside_scram(options.aralia)


def beside_scram(folder):
    with (folder / "expected.csv").open(encoding="utf-8") as stream:
        names = [row["Tree"] for row in csv.DictReader(stream)]
    print(f"\n{'CPU time, ms':<14}{'scram':>9}{'ours':>9}{'of scram':>10}")
    shares = {}
    for name in names:
        ours, peer, repaired = measured(folder / f"{name}.xml")
        shares[name] = ours / peer
        remark = f"   has NOT, so ours has an MTTR of {MTTR} too" * repaired
        print(f"{name:<14}{peer * 1e3:>9.1f}{ours * 1e3:>9.1f}{shares[name]:>10.2f}{remark}", flush=True)
    slowest = max(shares, key=shares.get)
    print(
        f"FTA_FREQUENCY, of scram's time: geometric mean {statistics.geometric_mean(shares.values()):.2f}, "
        f"worst {shares[slowest]:.2f}, {slowest} (goal: 1 or less). Peak memory {process_megabytes():,.0f} MB."
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--aralia", type=Path, help=HELP)
    run(parser.parse_args())
