"""Hazard rates and event trees of random models, beside brute force and a simulation."""

import itertools
import random

import numpy as np
import pytest

from railrisk_xl.functions import ETA_SEQUENCES, FTA_CAUSES, FTA_FREQUENCY, FTA_GATES, FTA_UNAVAILABILITY
from tests.faulttree.over_time import BruteForce, Event, events_table, random_events, simulate
from tests.faulttree.truth_table import gates_table, random_tree

NAMES = [f"E{at}" for at in range(7)]
LONG_RUN = ["demand", "probability", "repaired", "tested", "staggered", "mended"]
EITHER_WAY = ["probability", "repaired", "mended"]  # whose repairs can be counted under NOT


def close(value):
    return pytest.approx(value, rel=1e-5, abs=0)


def model(seed, scale=1.0):
    """Every third has NOT and XOR, and every other is for a mission."""
    rng = random.Random(seed)
    time = rng.uniform(50, 300) if seed % 2 else None
    gates = random_tree(rng, coherent=bool(seed % 3))
    kinds = (LONG_RUN if seed % 3 else EITHER_WAY) + [
        "lasting" if time else "tested" if seed % 3 else "mended"
    ]
    return rng, gates, random_events(rng, NAMES, kinds, scale), time


def sequences(rng, gates):
    """A complete event tree over three gates or events, which the initiator shares."""
    barriers = rng.sample([*NAMES, *(gate[0] for gate in gates[:-1])], 3)
    paths = [{barriers[0]: False}]
    paths += [
        dict(zip(barriers, (True, *rest), strict=True)) for rest in itertools.product([False, True], repeat=2)
    ]
    written = [", ".join(("" if on else "not ") + name for name, on in path.items()) for path in paths]
    rows = [[f"S{at}", gates[-1][0], path, 1] for at, path in enumerate(written)]
    return paths, [["Sequence", "Initiator", "Path", "Consequence"], *rows]


@pytest.mark.parametrize("scale", [1, 1e-5])
@pytest.mark.parametrize("seed", range(12, 24))
def test_a_random_model_agrees_with_brute_force(seed, scale):
    rng, gates, events, time = model(seed, scale)
    tables, top, brute = (
        (gates_table(gates), events_table(events)),
        gates[-1][0],
        BruteForce(gates, events, time),
    )
    assert FTA_FREQUENCY(*tables, time) == close(brute.frequency(top))
    assert FTA_UNAVAILABILITY(*tables, time) == close(brute.unavailability(top))
    for gate, unavailability, frequency, *_ in FTA_GATES(*tables, time)[1:]:
        assert [unavailability, frequency] == close([brute.unavailability(gate), brute.frequency(gate)]), gate
    if whole := brute.frequency(top):
        causes = {row[0]: row for row in FTA_CAUSES(*tables, time)[1:]}
        assert {name: row[1] for name, row in causes.items()} == close(brute.started(top))
        name = rng.choice(NAMES)
        without = BruteForce(gates, events | {name: Event(probability=0)}, time).frequency(top)
        assert causes[name][3] == pytest.approx(1 - without / whole, rel=1e-5, abs=1e-7)
        paths, table = sequences(rng, gates)
        found = [row[3] for row in ETA_SEQUENCES(table, *tables, time, 1)[1:]]
        assert found == close([brute.frequency(top, **path) for path in paths])


def test_precision_holds_for_the_least_frequency():
    gates = [("Pair", "AND", ["A", "B"]), ("Top", "OR", ["Pair", "C"]), ("Rare", "AND", ["Top", "D"])]
    events = {
        "A": Event(rate=1e-7, interval=120),
        "B": Event(rate=1e-7, mttr=3, interval=40),
        "C": Event(rate=1e-12, mttr=2),
        "D": Event(probability=1e-3),
    }
    expected = BruteForce(gates, events).frequency("Rare")
    assert 1e-15 < expected < 1e-14
    assert FTA_FREQUENCY(gates_table(gates), events_table(events)) == pytest.approx(expected, rel=1e-7, abs=0)


@pytest.mark.parametrize("seed", [13, 15, 17, 19])
def test_a_simulation_agrees_within_its_error(seed):
    rng, gates, events, time = model(seed)
    top, watched = gates[-1][0], gates[0][0]
    lives = np.array([simulate(rng, gates, events, time, top, watched) for _ in range(1500)])
    rows = [["S0", top, f"not {watched}", 0], ["S1", top, watched, 1]]
    tables = gates_table(gates), events_table(events)
    outcomes = ETA_SEQUENCES([["Sequence", "Initiator", "Path", "Consequence"], *rows], *tables, time, 1)[1:]
    ours = [FTA_UNAVAILABILITY(*tables, time), *(row[3] for row in outcomes)]
    means, errors = lives.mean(axis=0), lives.std(axis=0) / np.sqrt(len(lives))
    assert errors[1:].sum() < 0.1 * means[1:].sum()  # the simulation could tell a wrong result
    errors[1:] += 1 / len(lives) / time  # one start, for a sequence too rare to be seen
    assert (abs(ours - means) <= 4 * errors).all(), (ours, means, errors)
