"""RR_OPTIONS against a search of all the options for the largest net benefit."""

import random

import pytest

from railrisk_xl import InputError
from railrisk_xl import functions as rr

HEADER = ["Measure", "Risk before", "Risk after", "Cost", "Annual cost", "Years"]
YES, NO = "Reasonably practicable", "Grossly disproportionate"
SAFER, NO_BETTER = "A safer option is worth its cost", "Another is as safe and costs no more"


def table(*options):
    """Each option is the risk that it leaves of 0.1 a year, and its cost. They last ten years."""
    return [HEADER, *([f"M{n}", 0.1, after, cost, None, 10] for n, (after, cost) in enumerate(options))]


def random_options(rng):
    return [(rng.uniform(0, 0.12), 10 ** rng.uniform(4, 7)) for _ in range(rng.randint(1, 7))]


def test_the_choice_has_the_largest_net_benefit():
    rng = random.Random(1)
    for _ in range(300):
        options, factor = random_options(rng), rng.uniform(1, 10)
        net = [factor * (0.1 - after) * 1e7 - cost for after, cost in options]
        _, *rows = rr.RR_OPTIONS(table(*options), 1e6, 0, factor)
        assert [row[0] for row in rows if row[-1] == YES] == [f"M{net.index(max(net))}"] * (max(net) > 0)


def test_the_verdict_turns_at_the_break_even_value():
    rng, turned = random.Random(2), 0
    for _ in range(100):
        options = table(*random_options(rng))
        for at, row in enumerate(rr.RR_OPTIONS(options, 1e6, 0.035, 3)[1:], 1):
            prices = (1e15, None) if row[5] is None else (0.999 * row[5], 1.001 * row[5])
            below, above = (price and rr.RR_OPTIONS(options, price, 0.035, 3)[at][-1] for price in prices)
            assert below not in (YES, SAFER)
            assert above in (YES, SAFER, None)
            turned += above is not None
    assert turned > 100


def test_each_verdict_and_the_increments():
    options = table((0.02, 3e6), (0.06, 1e5), (0.03, 4e5), (0.04, 5e5), (0.1, 0), (0.2, 0), (0.059, 3e5))
    _, *rows = rr.RR_OPTIONS(options, 1e6, 0, 5)
    assert [row[-1] for row in rows] == [
        NO,
        SAFER,
        YES,
        NO_BETTER,
        "No safety benefit",
        "Raises the risk",
        NO,
    ]
    assert [row[4] for row in rows] == pytest.approx([26, 0.25, 1, None, None, None, 20])
    assert [row[:4] for row in rows] == [row[:4] for row in rr.RR_ALARP(options, 1e6, 0, 5)[1:]]


def test_on_the_limit_the_safer_option_is_taken():
    assert [row[-1] for row in rr.RR_OPTIONS(table((0.05, 0), (0.02, 9e5)), 1e6, 0, 3)[1:]] == [SAFER, YES]


def test_a_bad_row_withholds_every_verdict():
    _, good, bad = rr.RR_OPTIONS(table((0.05, 1000), (0.02, "tbc")), 1e6)
    assert good[1:4] == pytest.approx([5e5, 1000, 0.002])
    assert all(isinstance(cell, InputError) for cell in (*good[4:], *bad[1:]))
    assert str(good[-1]).startswith("options, row 3 (Cost)")
