"""Event trees at ten times the size, and `railrisk recalc` on a large safety case. All the data are illustrative."""

import argparse
import itertools
import random
import tempfile
from pathlib import Path
from unittest import mock

import xlsxwriter

from railrisk_xl import functions as rr
from railrisk_xl.cases import case_table
from railrisk_xl.cells import event_trees
from railrisk_xl.engine.faulttree.compiled import clear_cache
from railrisk_xl.functions.catalogue import WorksheetFunction
from railrisk_xl.hosts.embedded import recalculate
from railrisk_xl.workbooks import TEMPLATES
from railrisk_xl.workbooks.inputs import Inputs
from railrisk_xl.workbooks.writing import draft
from tests.benchmarks.commands import beside, command
from tests.benchmarks.measure import best_time, duration, heading, report, size, timed
from tests.workbooks.reading import edited

HAZARDS, TREES, MEASURES, CONTROLS = 2000, 50, 20, 400
GATES = ["Gate", "Type", "Inputs"]
EVENTS = ["Event", "Frequency", "Probability", "Rate", "MTTR", "Test interval"]
SEQUENCES = ["Sequence", "Initiator", "Path", "Consequence"]
SETTINGS = {"ValuePerFatality": 2e6, "DiscountRate": 0.035}


def hazard_model(name, chance, sequences=10):
    """The rows of one hazard: 100 events under its gate and four barriers, which share a power supply and more."""
    gates, events = [], [[f"{name}.Demand", chance.uniform(0.1, 10)]]
    events += [[f"{name}.P{n}", None, chance.uniform(0.01, 0.3)] for n in range(6)]
    for n in range(93):
        upkeep = [8, None] if n % 4 == 0 else [None, chance.choice((730, 4380, 8760))]
        events.append([f"{name}.E{n}", None, None, 10 ** chance.uniform(-7, -5), *upkeep])
    parts = [row[0] for row in events[7:]]

    def gate(kind, inputs):
        gates.append([f"{name}.G{len(gates)}", kind, ", ".join(inputs)])
        return gates[-1][0]

    def system(inputs):
        while len(inputs) > 3:
            kind = chance.choice(("OR", "OR", "AND", "2oo3"))
            inputs = [*inputs[3:], gate(kind, inputs[:3])]
        return gate("OR", inputs)

    power = gate("AND", parts[:2])
    gates.append([name, "AND", f"{events[0][0]}, {system([*parts[2:53], power])}"])
    shared = [[power, *chance.sample(parts[:53], 2)] for _ in range(4)]
    barriers = [system([*parts[53 + 10 * n : 63 + 10 * n], *shared[n]]) for n in range(4)]
    barriers += [row[0] for row in events[1:7]]
    paths = [[]]
    while len(paths) < sequences:
        path = paths.pop(0)
        paths += [[*path, sign + barriers[len(path)]] for sign in ("not ", "")]
    rows = [[f"{name}.S{n}", name, ", ".join(path), chance.uniform(0, 5)] for n, path in enumerate(paths)]
    return rows, gates, events


def model(trees, sequences=10):
    chance = random.Random(3)
    hazards = [hazard_model(f"T{n}", chance, sequences) for n in range(trees)]
    tables = zip((SEQUENCES, GATES, EVENTS), zip(*hazards, strict=True), strict=True)
    return [[header, *itertools.chain(*rows)] for header, rows in tables]


def case_lists():
    chance, matrix = random.Random(5), case_table("barrier", "matrix")
    frequencies, severities = [row[0] for row in matrix[1:]], matrix[0][1:]
    log = [
        ["ID", "Hazard", "Causes", "Consequence", "Frequency", "Severity", "Controls", "Residual frequency"]
    ]
    log[0] += ["Owner", "Status", "Gate", "THR"]
    for n in range(HAZARDS):
        texts = f"H{n}", f"Hazard number {n}", f"Cause {n}; cause {n + 1}", f"Accident {n % 30}"
        controls = "; ".join(f"C{at}" for at in chance.sample(range(CONTROLS), 2))
        rating = chance.choice(frequencies), chance.choice(severities), controls, chance.choice(frequencies)
        log.append([*texts, *rating, f"Team {n % 7}", "Open", *([f"T{n}", 1e-4] if n < TREES else [])])
    changes = [["Measure", "Item", "Column", "Factor"]]
    changes += [[f"M{n}", f"T{2 * n + at}.E1", "Rate", 0.2] for n in range(MEASURES) for at in (0, 1)]
    return {
        "HazardLog": log,
        "Controls": [["ID", "Control"], *([f"C{n}", f"Control number {n}"] for n in range(CONTROLS))],
        "FrequencyBands": case_table("barrier", "frequency_bands"),
        **dict(zip(("Sequences", "Gates", "Events"), model(TREES), strict=True)),
        "CaseMeasures": [["ID", "Cost", "Years"], *([f"M{n}", 1e4 * (n + 1), 20] for n in range(MEASURES))],
        "Changes": changes,
    }


def with_one_rate_changed(content):
    """That of T0.E1, which the hazard, its barriers and a measure all rest on."""
    return edited(content, Events__Rate=[*[...] * 8, 1.234e-6])


def time_in_calls(content):
    """The seconds in all the calls to Python of one recalculation, and the workbook with its results."""
    evaluate, seconds = WorksheetFunction.evaluate, []

    def watched(function, *values):
        spent, rows = timed(evaluate, function, *values)
        seconds.append(spent)
        return rows

    with mock.patch.object(WorksheetFunction, "evaluate", watched):
        result = recalculate(content)
    assert not result.problems, result.problems[0]
    assert result.named("CheckMessage").startswith("No problems"), result.named("CheckMessage")
    return sum(seconds), result.content


def first_time(tables):
    def solve():
        clear_cache()
        with mock.patch.object(event_trees, "_solve_one", event_trees._solve_one.__wrapped__):
            rr.ETA_SEQUENCES(*tables)

    return best_time(solve, 3)


def run(options):
    heading(f"A safety case of {HAZARDS:,} hazards, {TREES} trees of 100 events, and {MEASURES} measures")
    lists = case_lists()
    first, content = time_in_calls(draft(TEMPLATES["safetycase"], Inputs(lists, SETTINGS), pictures=False))
    again, _ = time_in_calls(changed := with_one_rate_changed(content))
    report(
        "All the calls after one changed rate; at first",
        duration(again),
        duration(first),
        again / first,
        "at most 0.33",
    )
    with tempfile.TemporaryDirectory() as folder:
        plain, typed, saved = (Path(folder, f"{name}.xlsx") for name in ("plain", "typed", "saved"))
        with xlsxwriter.Workbook(plain) as book:
            for name, rows in lists.items():
                sheet = book.add_worksheet(name)
                for at, row in enumerate(rows):
                    sheet.write_row(at, 0, row)
        typed.write_bytes(changed)
        runs = [
            (command("railrisk", "recalc", typed, "-o", saved), command("openpyxl", plain))
            for _ in range(options.repeats)
        ]
    ours, peer = (min(side) for side in zip(*runs, strict=True))
    beside("railrisk recalc; openpyxl, the plain lists", ours, peer, "at most 15")
    report(
        "  peak memory; the most allowed",
        size(ours.megabytes),
        size(1000),
        ours.megabytes / 1000,
        "at most 1",
    )
    heading("ETA_SEQUENCES, with nothing cached")
    for what, large, small in (
        ("500 sequences in 50 trees; 50 in 5", model(50), model(5)),
        ("1,000 sequences in one tree; 100", model(1, 1000), model(1, 100)),
    ):
        large, small = first_time(large), first_time(small)
        report(what, duration(large), duration(small), large / small, "at most 12")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=1, help="take recalc's best of so many runs")
    run(parser.parse_args())
