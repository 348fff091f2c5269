"""Random trees with repeated events, voting, NOT and XOR, against a truth table."""

import itertools
import math
import random

import pytest
from pytest import approx

from railrisk_xl import InputError
from railrisk_xl import functions as rr
from railrisk_xl.engine.faulttree import bounds, compiled, manager, parts
from railrisk_xl.engine.faulttree.ordering import orders
from tests.faulttree.truth_table import (
    TruthTable,
    corners,
    events_table,
    gates_table,
    holds,
    modes,
    random_tree,
)
from tests.functions.support import by_name

SEEDS = pytest.mark.parametrize("seed", range(40))


def close(value):
    return approx(value, rel=1e-9, abs=1e-14)


def case(seed, fuzzy=True, events=7, gates=6):
    rng = random.Random(seed)
    tree = random_tree(rng, events, gates + seed % 5, coherent=seed % 3 == 0)
    values = {f"E{i}": tuple(sorted(rng.random() for _ in range(3))) for i in range(events)}
    values = {name: v if fuzzy and rng.random() < 0.8 else v[1] for name, v in values.items()}
    if seed % 4 == 1:
        values["E0"] = rng.random() < 0.5
    return rng, gates_table(tree), events_table(values), values, TruthTable(tree, values)


def houses(values):
    return {name: value for name, value in values.items() if isinstance(value, bool)}


@SEEDS
def test_every_gate_has_its_true_low_mode_and_high(seed):
    _, gates, events, values, truth = case(seed)
    rows = rr.FFTA_GATES(gates, events)[1:]
    for gate, *found in rows:
        ends = [truth.chance(corner, **{gate: True}) for corner in corners(values)]
        assert found == close([min(ends), truth.chance(modes(values), **{gate: True}), max(ends)])
    assert rr.FFTA_TOP(gates, events)[0] == close(rows[-1][1:])
    assert rr.FFTA_TOP(gates, events, top="g2")[0] == close(rows[2][1:])


@SEEDS
def test_cut_sets_and_the_approximations(seed):
    _, gates, events, values, truth = case(seed, fuzzy=False)
    expected = {s: math.prod(values[e] for e in s) for s in truth.cut_sets(**houses(values))}
    rows = rr.FFTA_CUTSETS(gates, events)[1:]
    assert {frozenset(row[0].split(", ") if row[1] else ()): row[2] for row in rows} == close(expected)
    assert [row[2] for row in rows] == close(sorted(expected.values(), reverse=True))
    short = sorted((p for members, p in expected.items() if len(members) <= 2), reverse=True)
    limited = rr.FFTA_CUTSETS(gates, events, 2, 2)[1:]
    assert [row[2] for row in limited[:2]] == close(short[:2])
    assert [row[0] for row in limited[2:]] == [f"{len(short) - 2} more left out"] * (len(short) > 2)
    assert rr.FFTA_COUNT(gates) == len(truth.cut_sets())
    assert [row[1] for row in rr.FFTA_CUTSETS(gates)[1:]] == sorted(map(len, truth.cut_sets()))
    for method in ("rare", "mcub"):
        for gate, found in by_name(rr.FFTA_GATES(gates, events, method), "Mode").items():
            assert found == close(approximation(method, truth.cut_sets(gate, **houses(values)), values))


def approximation(method, sets, values):
    chances = [math.prod(values[event] for event in members) for members in sets]
    return sum(chances) if method == "rare" else 1 - math.prod(1 - p for p in chances)


@SEEDS
@pytest.mark.parametrize("method", ["exact", "rare", "mcub"])
def test_importances_agree_with_one_event_at_a_time(seed, method):
    _, gates, events, values, truth = case(seed)
    sets = truth.cut_sets(**houses(values))

    def top(point):
        return truth.chance(point) if method == "exact" else approximation(method, sets, point)

    points = [{e: v[end] if isinstance(v, tuple) else v for e, v in values.items()} for end in range(3)]
    mode, now = points[1], top(points[1])
    for event, fii, birnbaum, *ratios, _ in rr.FFTA_IMPORTANCE(gates, events, method)[1:]:
        if event in houses(values):
            assert fii is None
            continue
        without, given = top(mode | {event: 0}), top(mode | {event: 1})
        assert fii == close(math.hypot(*(top(point) - top(point | {event: 0}) for point in points)))
        assert birnbaum == close(given - without)
        fractions = [
            (mode[event] * (given - without), now),
            (now - without, now),
            (given, now),
            (now, without),
        ]
        for found, (over, under) in zip(ratios, fractions, strict=True):
            assert found == approx(over / under, rel=1e-8, abs=1e-11) if under else found.code == "#DIV/0!"


@SEEDS
def test_structure(seed):
    _, gates, _, values, truth = case(seed)
    half = dict.fromkeys(values, 0.5)
    for event, count, ma, structural in rr.FFTA_STRUCTURE(gates)[1:]:
        sizes = [len(members) for members in truth.cut_sets() if event in members]
        assert (count, ma) == (len(sizes), close(1 - math.prod(1 - 0.5 ** (n - 1) for n in sizes)))
        assert structural == close(truth.chance(half | {event: 1}) - truth.chance(half | {event: 0}))


def check_posteriors(seed, exact_bounds):
    rng, gates, events, values, truth = case(seed, events=6)
    seen = {node: rng.random() < 0.6 for node in rng.sample(list(truth.state), seed % 4)} or {truth.top: True}
    evidence = [["Node", "State"], *map(list, seen.items())]
    if not truth.chance(modes(values), **seen):
        with pytest.raises(InputError, match="impossible"):
            rr.BN_POSTERIOR(gates, events, evidence)
        return
    for node, prior, posterior, _, low, high in rr.BN_POSTERIOR(gates, events, evidence)[1:]:

        def given(point, node=node):
            return seen.get(node, truth.chance(point, **{node: True} | seen) / truth.chance(point, **seen))

        ends = [float(given(corner)) for corner in corners(values)]
        assert [prior, posterior] == close(
            [truth.chance(modes(values), **{node: True}), float(given(modes(values)))]
        )
        assert 0 <= low <= min(ends) + 1e-12
        assert max(ends) - 1e-12 <= high <= 1
        assert not exact_bounds or [low, high] == close([min(ends), max(ends)])


@SEEDS
def test_posteriors_and_their_true_bounds(seed):
    check_posteriors(seed, exact_bounds=True)


@SEEDS
def test_bounds_still_enclose_when_corners_are_too_many_to_try(seed, monkeypatch):
    monkeypatch.setattr(bounds, "MOST_TRIED", 0)
    check_posteriors(seed, exact_bounds=False)
    _, gates, events, values, truth = case(seed)
    for gate, low, _, high in rr.FFTA_GATES(gates, events)[1:]:
        ends = [truth.chance(corner, **{gate: True}) for corner in corners(values)]
        assert 0 <= low <= min(ends) + 1e-12
        assert max(ends) - 1e-12 <= high <= 1


@pytest.mark.parametrize("choice", range(4))
@pytest.mark.parametrize("seed", range(5))
def test_every_order_and_the_export_by_file_give_the_same(seed, choice, monkeypatch):
    monkeypatch.setattr(parts, "orders", lambda gates: [list(orders(gates))[choice]])
    monkeypatch.setattr(manager, "_WALKED", 0)
    compiled.clear_cache()
    _, gates, events, values, truth = case(seed, fuzzy=False, events=11, gates=14)
    assert rr.FFTA_TOP(gates, events)[0][1] == close(truth.chance(values))
    assert rr.FFTA_COUNT(gates) == len(truth.cut_sets())


@pytest.mark.parametrize("seed", range(15))
def test_a_gates_table_is_its_truth_table(seed):
    _, gates, *_ = case(seed * 4)
    for gate, kind, written in gates[1:]:
        count = len(written.split(", "))
        truths = [int(holds(kind, sum(states), count)) for states in itertools.product((0, 1), repeat=count)]
        assert [row[2:] for row in rr.BN_CPT(gates, gate)[1:]] == [[p, 1 - p] for p in truths]


def test_a_very_wide_tree_is_solved_one_subsystem_at_a_time(monkeypatch):
    rng, tree, values, working = random.Random(9), {}, {}, 1
    for at in range(70):
        chances = {f"E{at}_{n}": rng.uniform(0.01, 0.1) for n in range(5)}
        sets = rng.sample(list(itertools.combinations(chances, 2)), 8)
        tree |= {f"C{at}_{n}": ("AND", members) for n, members in enumerate(sets)}
        tree[f"S{at}"] = "OR", [f"C{at}_{n}" for n in range(8)]
        values |= chances
        states = (set(failed) for count in range(6) for failed in itertools.combinations(chances, count))
        working *= sum(
            math.prod(p if event in failed else 1 - p for event, p in chances.items())
            for failed in states
            if not any(map(failed.issuperset, sets))
        )
    tree["Top"] = "OR", [f"S{at}" for at in range(70)]
    gates = [
        ["Gate", "Type", "Inputs"],
        *([g, kind, ", ".join(inputs)] for g, (kind, inputs) in tree.items()),
    ]
    made = []
    monkeypatch.setattr(
        compiled, "make_part", lambda *given: made.append(parts.make_part(*given)) or made[-1]
    )
    assert rr.FFTA_TOP(gates, events_table(values))[0] == close([1 - working] * 3)
    assert max(len(part.variables) for part in made) <= 8
    assert rr.FFTA_COUNT(gates) == 70 * 8


@SEEDS
def test_subsystems_that_are_kept_apart_give_the_same_top(seed, monkeypatch):
    monkeypatch.setattr(compiled, "_VERY_WIDE", 0)
    _, gates, events, values, truth = case(seed)
    compiled.clear_cache()
    ends = [truth.chance(corner) for corner in corners(values)]
    assert rr.FFTA_TOP(gates, events)[0] == close([min(ends), truth.chance(modes(values)), max(ends)])
    compiled.clear_cache()
