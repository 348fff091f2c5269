"""FTA_UNCERTAINTY's draws, statistics and refusals, on the top's probability."""

import math
import random
import re
import tracemalloc

import numpy as np
import pytest
from scipy import stats

from railrisk_xl import InputError
from railrisk_xl import functions as rr
from railrisk_xl.engine import sampling, uncertainty
from railrisk_xl.engine.faulttree import batch
from tests.faulttree.truth_table import TruthTable, gates_table, random_tree
from tests.uncertainty import by_hand, small_tree

HEADER = ["Event", "Probability", "Error factor", "Shared", "CCF group", "Beta"]


def table(*rows, header=HEADER):
    return [header, *([*row, *[None] * (len(header) - len(row))] for row in rows)]


def gate(kind, inputs):
    return [["Gate", "Type", "Inputs"], ["Top", kind, inputs]]


def run(gates, events, **options):
    header, *rows = rr.FTA_UNCERTAINTY(gates, events, **options)
    assert header == ["Statistic", "Value"]
    return dict(rows)


def same(results):
    return pytest.approx(by_hand.summary(results), rel=1e-9, abs=0)


def test_the_generator_gives_the_published_outputs_of_splitmix64():
    published = [
        6457827717110365317,
        3203168211198807973,
        9817491932198370423,
        4593380528125082431,
        16408922859458223821,
    ]
    assert sampling.splitmix64(1234567, 0, 5).tolist() == published
    assert sampling.splitmix64(1234567, 3, 5).tolist() == published[3:]
    assert sampling.splitmix64(0, 0, 2).tolist() == [0xE220A8397B1DCDAF, 0x6E789E6AA1B965F4]


def test_the_default_seed_gives_these_figures_for_good():
    a = by_hand.lognormal("event:a", 0.01, 3, 10_000)
    b = stats.triang.ppf(by_hand.levels("shared:crew", 10_000), 0.5, 0.1, 0.2)
    pinned = [
        1.989824384660e-03,
        1.556920282646e-03,
        1.556920282646e-05,
        4.903804214284e-04,
        1.576834498027e-03,
        4.970886643071e-03,
    ]
    assert list(by_hand.summary(a * b).values()) == pytest.approx(pinned, rel=1e-11, abs=0)
    found = run(gate("AND", "A, B"), table(["A", 0.01, 3], ["B", "0.1 to 0.3", None, " CREW "]), target=0.003)
    assert found.pop("Chance above target") == (a * b > 0.003).mean()
    assert list(found) == ["Mean", "Standard deviation", "Standard error", "5%", "50%", "95%"]
    assert list(found.values()) == pytest.approx(pinned, rel=1e-11, abs=0)


@pytest.mark.parametrize("seed", range(25))
def test_random_trees_agree_with_a_truth_table_in_every_sample(seed, monkeypatch):
    # Blocks so small that every loop over them takes several turns, the last of them short.
    monkeypatch.setattr(uncertainty, "_BLOCK", 17)
    monkeypatch.setattr(batch, "_HELD", 1)
    monkeypatch.setattr(batch, "_STEP", 24)
    rng = random.Random(seed)
    gates, rows, drawn = random_tree(rng), [], {}
    for name in (f"E{i}" for i in range(7)):
        label, value = rng.choice([None, None, "x", "y"]), rng.uniform(0.001, 0.05)
        stream = f"shared:{label}" if label else f"event:{name.lower()}"
        kind = rng.choice(["lognormal", "lognormal", "range", "plain"])
        if kind == "lognormal":
            rows.append([name, value, 2, label])
            drawn[name] = by_hand.lognormal(stream, value, 2, 40, seed)
        elif kind == "range":
            rows.append([name, f"{value!r}; 1", None, label])
            drawn[name] = stats.triang.ppf(by_hand.levels(stream, 40, seed), 0.5, value, 1 - value)
        else:
            rows.append([name, 1 - value])
            drawn[name] = [1 - value] * 40
    truth = TruthTable(gates, drawn)
    results = [truth.chance({name: values[n] for name, values in drawn.items()}) for n in range(40)]
    found = run(gates_table(gates), table(*rows), samples=40, seed=seed)
    assert found == pytest.approx(by_hand.summary(results), rel=1e-9, abs=1e-15)


def test_sorting_rows_and_adding_an_unrelated_event_change_nothing():
    events, options = small_tree.events(shared=True), {"time": 8760, "samples": 500}
    found = run(small_tree.GATES, events, **options)
    moved = [events[0], ["Other", 1e-3, 10, "lambda2"], *events[:0:-1]]
    assert run(small_tree.GATES, moved, **options) == pytest.approx(found, rel=1e-13)
    assert run(small_tree.GATES, events, seed=2, **options)["Mean"] != pytest.approx(found["Mean"], rel=1e-4)


@pytest.mark.parametrize(("shared", "deviation"), [(True, 0.021384), (False, 0.017966)])
def test_small_tree(shared, deviation):
    mean, exact = small_tree.moments(shared)
    assert exact == pytest.approx(deviation, abs=5e-7)
    assert not shared or mean == pytest.approx(0.0250496, abs=5e-8)
    found = run(small_tree.GATES, small_tree.events(shared), samples=400_000, time=small_tree.HOURS)
    assert found["Mean"] == pytest.approx(mean, abs=4 * found["Standard error"])
    assert found["Standard deviation"] == pytest.approx(deviation, rel=0.015)


@pytest.mark.parametrize("label", [None, "Make"])
def test_a_product_of_lognormals_is_lognormal(label):
    one, other = by_hand.sigma(3), by_hand.sigma(2)
    width = one + other if label else math.hypot(one, other)
    product = stats.lognorm(width, scale=1e-7 * math.exp(-(one**2 + other**2) / 2))
    events = table(["A", 1e-3, 3, label], ["B", 1e-4, 2, label])
    found = run(gate("AND", "A, B"), events, samples=200_000, target=2e-7)
    assert found["Mean"] == pytest.approx(product.mean(), abs=4 * found["Standard error"])
    assert [found["5%"], found["50%"], found["95%"]] == pytest.approx(
        product.ppf([0.05, 0.5, 0.95]), rel=0.02
    )
    assert found["Chance above target"] == pytest.approx(product.sf(2e-7), abs=0.004)


def test_a_sum_of_rare_lognormals_adds_means_and_variances():
    cases = [("A", 1e-200, 2), ("B", 3e-200, 3), ("C", 2e-200, 1)]
    found = run(gate("OR", "A, B, C"), table(*cases), samples=200_000)
    deviation = math.hypot(*(mean * math.sqrt(math.expm1(by_hand.sigma(ef) ** 2)) for _, mean, ef in cases))
    assert found["Mean"] == pytest.approx(6e-200, abs=4 * found["Standard error"])
    assert found["Standard deviation"] == pytest.approx(deviation, rel=0.02, abs=0)


def test_a_top_behind_a_nearly_certain_gate_keeps_its_precision():
    gates = [*gate("NOR", "G, C"), ["G", "2oo3", "A, B, D"]]
    events = table(["A", 1 - 2**-40], ["B", 1 - 2**-40], ["D", 1], ["C", 0.01, 2])
    assert run(gates, events, samples=50) == same(2.0**-80 * (1 - by_hand.lognormal("event:c", 0.01, 2, 50)))


@pytest.mark.parametrize(
    "corners",
    [
        (0.1, 0.1, 0.4, 0.4),
        (0.1, 0.2, 0.2, 0.7),
        (0, 0.1, 0.3, 1),
        (0.2, 0.2, 0.2, 0.3),
        (0, 1e-9, 1e-9, 1e-9),
    ],
)
def test_a_fuzzy_value_is_a_density_of_its_shape(corners):
    a, b, c, d = corners
    density = stats.trapezoid((b - a) / (d - a), (c - a) / (d - a), a, d - a)
    found = run(gate("OR", "A"), [["Event", "a", "b", "c", "d"], ["A", *corners]], samples=500)
    assert found == same(density.ppf(by_hand.levels("event:a", 500)))


def test_a_spread_is_a_triangle():
    found = run(gate("OR", "A"), [["Event", "Probability", "Spread"], ["A", 0.1, "20%"]], samples=100)
    assert found == same(stats.triang.ppf(by_hand.levels("event:a", 100), 0.5, 0.08, 0.04))


@pytest.mark.parametrize(("label", "stream"), [(None, "group:pumps"), ("Make", "shared:make")])
def test_a_common_cause_group_has_one_draw(label, stream):
    events = table(["A", 0.01, 3, None, "Pumps", 0.1], ["B", 0.01, 3, label, "Pumps"])
    p = by_hand.lognormal(stream, 0.01, 3, 200)
    assert run(gate("AND", "A, B"), events, samples=200) == same(0.1 * p + (1 - 0.1 * p) * (0.9 * p) ** 2)


def test_rates_give_the_probabilities_of_ffta_top():
    header = ["Event", "Rate", "MTTR", "Test interval", "Error factor"]
    events = table(
        ["A", 1e-4, None, None, 3], ["B", 1e-3, 50, None, 3], ["C", 1e-5, None, 1000, 5], header=header
    )
    a, b, c = (by_hand.lognormal(f"event:{row[0].lower()}", row[1], row[4], 200) for row in events[1:])
    lasting, tested = 1 - np.exp(-a * 100), 1 + np.expm1(-c * 1000) / (c * 1000)
    repaired = b / (b + 1 / 50) * (1 - np.exp(-(b + 1 / 50) * 100))
    assert run(gate("AND", "A, B, C"), events, samples=200, time=100) == same(lasting * repaired * tested)


@pytest.mark.parametrize(
    ("events", "value"), [(table(["A", 0.1, 1], ["B", 0.3]), 0.03), (table(["A", False], ["B", 0.1, 3]), 0)]
)
def test_with_nothing_uncertain_every_sample_is_the_same(events, value):
    found = run(gate("AND", "A, B"), events, target=0.01)
    assert found["Standard deviation"] == found["Standard error"] == 0
    assert found["Mean"] == found["5%"] == found["50%"] == found["95%"] == pytest.approx(value, abs=1e-17)
    assert found["Chance above target"] == (value > 0.01)


def test_probabilities_that_are_drawn_above_one_are_counted():
    drawn = by_hand.lognormal("event:a", 0.1, 10, 2000)
    found = run(gate("OR", "A"), table(["A", 0.1, 10], ["Unused", 0.1, 10]), samples=2000)
    assert found.pop("Samples capped at 1") == (drawn > 1).sum() > 0
    assert found == same(np.minimum(drawn, 1))


@pytest.mark.parametrize(
    ("rows", "options", "words"),
    [
        ([["A", 0.1, 0.5], ["B", 0.1]], {}, r"events, row 2 \(A, Error factor\).*0\.5"),
        ([["A", "0.1 to 0.2", 3], ["B", 0.1]], {}, r"row 2 \(A, Error factor\).*fuzzy value.*found both"),
        ([["A", 0.1], ["B", 0.5, 3]], {}, r"row 3 \(B, Error factor\).*95th percentile.*found 1\.2"),
        ([["A", 0.1, 3, None, "G", 0.1], ["B", 0.1, 2, None, "G"]], {}, r'row 3 \(B, Error factor\).*"A"'),
        ([["A", 0.1, 3, "x", "G", 0.1], ["B", 0.1, 3, "y", "G"]], {}, r'row 3 \(B, Shared\).*"A"'),
        ([["A", 1e-9, 1e6], ["B", 0.1]], {}, r"row 2 \(A, Error factor\).*at most 1,000"),
        ([["A", 0.1, 3, "No"], ["B", 0.1, 3, "No"]], {}, r"row 2 \(A, Shared\).*Leave the cell blank"),
        ([["A", 0.1, 3], ["B", 0.1]], {"samples": 1}, "samples: "),
        ([["A", 0.1, 3], ["B", 0.1]], {"samples": 1e9}, "samples: "),
        ([["A", 0.1, 3], ["B", 0.1]], {"seed": 1.5}, "seed: expected a whole number"),
        ([["A", 0.1, 3], ["B", 0.1]], {"target": 2}, "target: "),
        ([["A", 0.1, 3], ["B", 0.1]], {"measure": "frequncy"}, "measure: .*frequency"),
    ],
)
def test_bad_input_is_named(rows, options, words):
    with pytest.raises(InputError, match=words):
        run(gate("AND", "A, B"), table(*rows), **options)


def test_a_heading_that_means_shared_is_not_passed_over():
    with pytest.raises(InputError, match='Did you mean "Shared"'):
        run(gate("OR", "A"), [["Event", "Probability", "Shared label"], ["A", 0.1, "x"]])


def wide(count):
    return gate("OR", ", ".join(f"E{i}" for i in range(count))), table(
        *([f"E{i}", 1e-5, 3] for i in range(count))
    )


def test_a_long_job_is_refused_with_the_samples_that_fit(monkeypatch):
    with pytest.raises(
        InputError, match=r"samples: expected at most [\d,]+ samples.*found 10,000,000"
    ) as refusal:
        run(*wide(500), samples=10_000_000)
    assert refusal.value.code == "#NUM!"
    monkeypatch.setattr(uncertainty, "MOST_STEPS", 1_000_000)
    with pytest.raises(InputError) as refusal:
        run(*wide(20))
    fit = int(re.search(r"at most ([\d,]+)", str(refusal.value))[1].replace(",", ""))
    assert run(*wide(20), samples=fit)["Mean"] == pytest.approx(2e-4, rel=0.02)


def test_memory_does_not_grow_with_events_times_samples():
    run(*wide(2))
    tracemalloc.start()
    run(*wide(30), samples=50_000)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 30 * 50_000 * 8 / 2
