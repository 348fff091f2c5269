"""FFTA_TOP beside scram, on the Aralia trees: `python -m tests.benchmarks.faulttree --aralia FOLDER`."""

import argparse
import csv
import math
import multiprocessing
import random
import shutil
import statistics
import subprocess
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from railrisk_xl import InputError
from railrisk_xl import functions as rr
from railrisk_xl.engine.faulttree.compiled import clear_cache
from railrisk_xl.exchange.openpsa.reader import read_openpsa
from tests.benchmarks.measure import growth, heading, missing, process_megabytes, timed

REPEATS, EVENTS = 3, 10_000
HELP = "a folder of Open-PSA trees, with their probabilities in expected.csv (Tree, Probability)"


def tables(path):
    tree = read_openpsa({path.name: path.read_bytes()}).content
    return tree.gates, tree.events


def measured(path, expected):
    """Our seconds when cold and after a change, and scram's. The runs take turns, to share any disturbance."""
    gates, events = tables(path)
    column = events[0].index("Probability")
    original, colds, changes, peers = events[1][column], [], [], []
    with tempfile.TemporaryDirectory() as folder:
        command = [
            "scram",
            "--bdd",
            "--probability",
            "true",
            "--limit-order",
            "1",
            path,
            "-o",
            Path(folder, "r.xml"),
        ]
        for repeat in range(REPEATS):
            peers.append(timed(subprocess.run, command, check=True, capture_output=True)[0])
            # Spare rows make the table a new one to the cache of parsed tables, which clear_cache() leaves alone.
            spare = [[None] * len(gates[0])] * (repeat + 1)
            unused = [[f"Unused {repeat}" if i == 0 else None for i in range(len(events[0]))]]
            new_gates, new_events = [*gates, *spare], [*events, *unused]
            events[1][column] = original
            clear_cache()
            seconds, [[_, found, _]] = timed(rr.FFTA_TOP, new_gates, new_events)
            colds.append(seconds)
            assert math.isclose(float(f"{found:.6g}"), expected, rel_tol=1e-9), (path.stem, found, expected)
            for step in range(1, 4):
                events[1][column] = original * (1 - step / 10)
                changes.append(timed(rr.FFTA_TOP, new_gates, new_events)[0])
    return min(colds), min(changes), min(peers)


def generated(count):
    """Subsystems of 20 events under one gate. Each has 12 cut sets of three, which share its events."""
    chance = random.Random(8)
    gates = [["Gate", "Type", "Inputs"], ["Top", "OR", ", ".join(f"S{at}" for at in range(0, count, 20))]]
    for at in range(0, count, 20):
        sets = {f"C{at}_{n}": chance.sample(range(at, at + 20), 3) for n in range(12)}
        gates.append([f"S{at}", "OR", ", ".join(sets)])
        gates += [[name, "AND", ", ".join(f"E{e}" for e in members)] for name, members in sets.items()]
    return gates, [["Event", "Probability"], *([f"E{e}", chance.uniform(1e-4, 1e-2)] for e in range(count))]


def attempt(make, source):
    """The seconds, the megabytes that the process grew by and holds, and the outcome."""
    gates, events = make(source)
    rr.FFTA_TOP(*generated(20))  # what the first call imports is no part of the time
    before = process_megabytes()

    def solve():
        try:
            return f"solved ({rr.FFTA_TOP(gates, events)[0][1]:.6g})"
        except InputError as error:
            return f"refused ({error.code})"

    seconds, outcome = timed(solve)
    return seconds, process_megabytes() - before, process_megabytes(), outcome


def in_new_process(*arguments):
    """tracemalloc does not see the diagrams' memory, so the whole process is measured."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(*arguments).result()


def run(options):
    heading("Fault trees")
    large, small = (in_new_process(attempt, generated, count) for count in (EVENTS, EVENTS // 10))
    assert all(outcome.startswith("solved") for *_, outcome in (large, small))
    growth(f"FFTA_TOP, {EVENTS:,} events", (large[0], small[0]), (large[1], small[1]))
    if not shutil.which("scram"):
        missing("scram", "apt-get install scram")
    elif not options.aralia:
        missing("the Aralia trees, on which scram is the peer", "add --aralia FOLDER")
    else:
        beside_scram(options.aralia)


def beside_scram(folder):
    with (folder / "expected.csv").open(encoding="utf-8") as stream:
        expected = {row["Tree"]: float(row["Probability"]) for row in csv.DictReader(stream)}
    print(f"\n{'CPU time, ms':<14}{'scram':>9}{'cold':>9}{'of scram':>10}{'changed':>9}{'times faster':>14}")
    shares, gains = {}, {}
    for name, value in expected.items():
        cold, changed, peer = measured(folder / f"{name}.xml", value)
        shares[name], gains[name] = cold / peer, peer / changed
        times = f"{peer * 1e3:>9.1f}{cold * 1e3:>9.1f}{shares[name]:>10.2f}{changed * 1e3:>9.2f}"
        print(f"{name:<14}{times}{gains[name]:>14.0f}", flush=True)
    slowest, least = max(shares, key=shares.get), min(gains, key=gains.get)
    print(
        f"All {len(expected)} agree with expected.csv to six figures. scram's time includes starting and reading."
    )
    print(
        f"Cold, of scram's time: geometric mean {statistics.geometric_mean(shares.values()):.2f} (goal: 0.25 or less), "
        f"worst {shares[slowest]:.2f}, {slowest} (goal: 2 or less)"
    )
    print(
        f"Changed, times faster: geometric mean {statistics.geometric_mean(gains.values()):.0f}, "
        f"worst {gains[least]:.0f}, {least} (goal: 20 or more)"
    )
    print(f"Peak memory of the process: {process_megabytes():,.0f} MB (goal: 2,000 or less)", flush=True)
    for path in sorted(folder.glob("*.xml")):
        if path.stem not in expected:
            seconds, _, peak, outcome = in_new_process(attempt, tables, path)
            print(
                f"{path.stem}: {outcome} in {seconds:.1f} s, peak {peak:,.0f} MB (goal: about 20 s)",
                flush=True,
            )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--aralia", type=Path, help=HELP)
    run(parser.parse_args())
