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

INTERVALS, YEAR, REPEATS = (730, 4380, 8760), 8760, 2


def write_tested(path, copy):
    """Test each event at one of the intervals, with the rate that keeps its mean probability. Gives the events."""
    model, events = ElementTree.parse(path), [["Event", "Rate", "Test interval"]]
    for event, interval in zip(model.iter("define-basic-event"), itertools.cycle(INTERVALS)):
        event.remove(old := event.find("float"))
        events.append([event.get("name"), 2 * float(old.get("value")) / interval, interval])
        test = ElementTree.SubElement(event, "periodic-test")
        for value in (events[-1][1], interval, interval):
            ElementTree.SubElement(test, "float", value=repr(value))
        ElementTree.SubElement(test, "system-mission-time")
    model.write(copy)
    return events


def measured(path):
    """Our seconds with nothing cached, and scram's."""
    gates, ours, theirs = tables(path)[0], [], []
    with tempfile.TemporaryDirectory() as folder:
        model, result = Path(folder, "model.xml"), Path(folder, "result.xml")
        events = write_tested(path, model)
        options = f"--bdd --probability true --limit-order 1 --sil true --time-step 24 --mission-time {YEAR}"
        rr.FTA_FREQUENCY(gates, events, YEAR)
        for repeat in range(1, REPEATS + 1):
            command = ["scram", *options.split(), model, "-o", result]
            theirs.append(timed(subprocess.run, command, check=True, capture_output=True)[0])
            clear_cache()
            # Spare rows make the tables new to the cache of parsed ones.
            fresh = [*gates, *[[None]] * repeat], [*events, [f"Unused {repeat}"]]
            ours.append(timed(rr.FTA_FREQUENCY, *fresh, YEAR)[0])
        # scram's frequency is no reference, but its probability shows that both solved one model.
        peer = float(ElementTree.parse(result).find(".//sum-of-products").get("probability"))
        found = rr.FTA_PROFILE(gates, events, YEAR, 1)[-1][1]
        assert math.isclose(found, peer, rel_tol=1e-5), (path.stem, found, peer)
    return min(ours), min(theirs)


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
        try:
            ours, peer = measured(folder / f"{name}.xml")
        except InputError as error:
            print(f"{name:<14}REFUSED: {error.problem}", flush=True)
            continue
        shares[name] = ours / peer
        print(f"{name:<14}{peer * 1e3:>9.1f}{ours * 1e3:>9.1f}{shares[name]:>10.2f}", flush=True)
    slowest = max(shares, key=shares.get)
    print(
        f"{len(shares)} of {len(names)} solved. Of scram's time: geometric mean {statistics.geometric_mean(shares.values()):.2f}, "
        f"worst {shares[slowest]:.2f}, {slowest} (goal: 1 or less). Peak memory {process_megabytes():,.0f} MB."
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--aralia", type=Path, help=HELP)
    run(parser.parse_args())
