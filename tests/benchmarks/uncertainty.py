"""FTA_UNCERTAINTY beside scram, on the Aralia trees: `python -m tests.benchmarks.uncertainty --aralia FOLDER`."""

import argparse
import csv
import math
import re
import shutil
import statistics
import subprocess
import tempfile
from pathlib import Path
from xml.etree import ElementTree

from railrisk_xl import functions as rr
from railrisk_xl.cases import case_table
from railrisk_xl.engine.faulttree.compiled import clear_cache
from tests.benchmarks.faulttree import HELP, generated, in_new_process, tables
from tests.benchmarks.measure import duration, heading, missing, process_megabytes, report, timed

SAMPLES, ERROR_FACTOR = 10_000, 3
SHORT, PATIENCE = 400, 10  # samples of a short run of scram; seconds that a whole one may take


def lognormal(events):
    return [[*events[0], "Error factor"], *([*row, ERROR_FACTOR] for row in events[1:])]


def scram(path, trials):
    """Its seconds, mean and that mean's standard error, with every event of the tree made lognormal."""
    deviate = (
        rf'<lognormal-deviate>\g<0><float value="{ERROR_FACTOR}"/><float value="0.95"/></lognormal-deviate>'
    )
    with tempfile.TemporaryDirectory() as folder:
        model, result = Path(folder, "model.xml"), Path(folder, "result.xml")
        model.write_text(re.sub(r"<float [^>]*/>", deviate, path.read_text("utf-8")), "utf-8")
        options = f"--bdd --uncertainty true --num-trials {trials} --limit-order 1".split()
        seconds, _ = timed(
            subprocess.run, ["scram", *options, model, "-o", result], check=True, capture_output=True
        )
        found = ElementTree.parse(result).find(".//measure")
    mean, deviation = (float(found.find(tag).get("value")) for tag in ("mean", "standard-deviation"))
    return seconds, mean, deviation / math.sqrt(trials)


def peer(path):
    """As `scram` for all the samples, and whether the seconds are projected.

    scram takes minutes on the largest trees. There its time is the straight line through two short runs.
    """
    start, (short, mean, error) = scram(path, 2)[0], scram(path, SHORT)
    projected = start + (short - start) * (SAMPLES - 2) / (SHORT - 2)
    return (projected, mean, error, True) if projected > PATIENCE else (*scram(path, SAMPLES), False)


def ours(path):
    """The seconds with no diagram kept, and the statistics."""
    gates, events = tables(path)
    clear_cache()
    seconds, rows = timed(rr.FTA_UNCERTAINTY, gates, lognormal(events), samples=SAMPLES)
    return seconds, dict(rows[1:])


def beside_scram(folder):
    with (folder / "expected.csv").open(encoding="utf-8") as stream:
        names = [row["Tree"] for row in csv.DictReader(stream)]
    gates, events = generated(20)
    rr.FTA_UNCERTAINTY(gates, lognormal(events))  # what the first call imports is no part of the time
    print(
        f"\n{'CPU time, ms':<14}{'scram':>9}{'ours':>9}{'of scram':>10}{'means, standard errors apart':>31}"
    )
    shares, whole = {}, []
    for name in names:
        theirs, mean, error, projected = peer(folder / f"{name}.xml")
        seconds, found = ours(folder / f"{name}.xml")
        apart = abs(found["Mean"] - mean) / math.hypot(found["Standard error"], error)
        assert apart < 4.5, (name, found["Mean"], mean)
        shares[name] = seconds / theirs
        whole += [] if projected else [shares[name]]
        times = f"{theirs * 1e3:>9.0f}{seconds * 1e3:>9.0f}{shares[name]:>10.2f}"
        print(f"{name + ' *' * projected:<14}{times}{apart:>31.1f}", flush=True)
    print(
        f"* scram's time is projected from {SHORT} samples. "
        f"The other {len(whole)} trees alone have a geometric mean of {statistics.geometric_mean(whole):.2f}."
    )
    slowest = max(shares, key=shares.get)
    print(
        f"{SAMPLES:,} samples, of scram's time: geometric mean {statistics.geometric_mean(shares.values()):.2f} "
        f"(goal: 0.25 or less), worst {shares[slowest]:.2f}, {slowest}"
    )
    print(f"Peak memory of the process: {process_megabytes():,.0f} MB (goal: 1,000 or less)", flush=True)


def ten_times(what, run):
    """The long run stands amid ten short ones, since the best of several short runs would only be the luckiest."""
    run(2)
    times = [timed(run, count * SAMPLES)[0] for count in (1, 1, 1, 1, 1, 10, 1, 1, 1, 1, 1)]
    large = times.pop(5)
    small = statistics.fmean(times)
    report(
        f"{what}, {10 * SAMPLES:,} samples; a tenth",
        duration(large),
        duration(small),
        large / small,
        "12 or less",
    )


def run(options):
    heading("Uncertainty")
    gates, events = generated(200)
    ten_times("200 events", lambda count: rr.FTA_UNCERTAINTY(gates, lognormal(events), samples=count))
    sequences, gates, events = (case_table("barrier", name) for name in ("sequences", "gates", "events"))
    events = lognormal(events)
    ten_times(
        "Barrier, frequency",
        lambda count: rr.FTA_UNCERTAINTY(gates, events, "frequency", count, top="Unprotected"),
    )
    ten_times("Barrier, risk", lambda count: rr.ETA_UNCERTAINTY(sequences, gates, events, count))
    if not shutil.which("scram"):
        missing("scram", "apt-get install scram")
    elif not options.aralia:
        missing("the Aralia trees, on which scram is the peer", "add --aralia FOLDER")
    else:
        in_new_process(beside_scram, options.aralia)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--aralia", type=Path, help=HELP)
    run(parser.parse_args())
