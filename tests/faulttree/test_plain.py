"""The diagrams in plain Python, against oxidd's."""

import random
import sys

import pytest
from pytest import approx

from railrisk_xl import InputError
from railrisk_xl import functions as rr
from railrisk_xl.engine.faulttree import compiled, manager, parts, plain
from railrisk_xl.functions import CATALOGUE
from tests.faulttree.truth_table import events_table, gates_table, random_tree
from tests.functions.support import refusal


@pytest.fixture
def hide_oxidd(monkeypatch):
    def hide():
        monkeypatch.setitem(sys.modules, "oxidd", None)
        compiled.clear_cache()

    compiled.clear_cache()
    yield hide
    compiled.clear_cache()


def results(seed):
    rng = random.Random(seed)
    gates = gates_table(random_tree(rng, 12, 10 + seed % 9, coherent=seed % 2 == 0))
    names = [f"E{i}" for i in range(12)]
    events = events_table({name: rng.random() for name in names})
    rates = [["Event", "Rate", "MTTR"], *([name, rng.uniform(1e-3, 1e-2), 20] for name in names)]
    sequences = [
        ["Sequence", "Initiator", "Path", "Consequence"],
        ["Bad", "G7", "G5", 1],
        ["Good", "G7", "not G5", 0],
    ]
    calls = {
        "FFTA_GATES": (gates, events),
        "FFTA_CUTSETS": (gates, events),
        "FFTA_IMPORTANCE": (gates, events),
        "FFTA_STRUCTURE": (gates,),
        "BN_POSTERIOR": (gates, events, [["Node", "State"], ["G6", True]]),
        "FTA_GATES": (gates, rates),
        "FTA_CAUSES": (gates, rates),
        "ETA_SEQUENCES": (sequences, gates, rates),
    }
    return {
        name: [
            cell.code if isinstance(cell, InputError) else cell
            for row in CATALOGUE[name].evaluate(*arguments)
            for cell in row
        ]
        for name, arguments in calls.items()
    }


def test_random_trees_give_the_same_results_from_both_managers(hide_oxidd):
    expected = [results(seed) for seed in range(20)]
    for name in expected[0]:
        assert sum(any(isinstance(cell, float) for cell in tree[name]) for tree in expected) > 10, name
    hide_oxidd()
    for seed, tree in enumerate(expected):
        for name, cells in results(seed).items():
            close = [approx(c, rel=1e-9, abs=1e-14) if isinstance(c, float) else c for c in tree[name]]
            assert cells == close, (seed, name)


def test_a_deep_diagram_needs_no_thread_and_no_file(hide_oxidd, monkeypatch):
    hide_oxidd()
    monkeypatch.setattr(manager, "threading", None)
    monkeypatch.setattr(manager, "tempfile", None)
    count, p = 1500, 1e-4
    names = [f"E{i}" for i in range(count)]
    gates = gates_table([("T", f"2/{count}", names)])
    at_most_one = (1 - p) ** count + count * p * (1 - p) ** (count - 1)
    assert rr.FFTA_TOP(gates, events_table(dict.fromkeys(names, p)))[0][1] == approx(1 - at_most_one)
    assert rr.FFTA_COUNT(gates) == count * (count - 1) // 2


@pytest.mark.parametrize(
    ("limit", "value", "words"),
    [
        ("CAPACITIES", (1000, 2000, 4000), "budget of 400 nodes in a host without oxidd"),
        ("MOST_NODES", 100, "100 nodes in the finished diagram"),
    ],
)
def test_a_tree_past_the_budget_is_refused(hide_oxidd, monkeypatch, limit, value, words):
    hide_oxidd()
    monkeypatch.setattr(manager, limit, value)
    monkeypatch.setattr(parts, "CAPACITIES", manager.CAPACITIES)
    rng, names = random.Random(1), [f"E{i}" for i in range(16)]
    triples = [(f"G{i}", "AND", rng.sample(names, 3)) for i in range(40)]
    gates = gates_table([*triples, ("T", "OR", [name for name, _, _ in triples])])
    assert words in refusal(rr.FFTA_TOP, gates, events_table(dict.fromkeys(names, 0.1)))


def test_time_is_checked_within_one_operation():
    def time_is_up():
        raise TimeoutError

    nodes, chain = plain.PlainManager(5000, 20_000, time_is_up), 1
    for level in reversed(range(5000)):
        chain = nodes.node(level, chain, 0)
    with pytest.raises(TimeoutError):
        nodes.ite(chain, 0, 1)
