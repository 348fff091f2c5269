"""Hazard rates against closed forms and a truth table. tests/validation has the reference values."""

import itertools
import math
import random

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.linalg import expm

from railrisk_xl import InputError
from railrisk_xl import functions as rr
from railrisk_xl.cases import case_table
from railrisk_xl.cells.faulttree.events import read_events
from railrisk_xl.cells.faulttree.timing import read_deviations
from railrisk_xl.cells.grid import to_grid
from railrisk_xl.engine.faulttree import compiled, frequency, manager, quadrature
from railrisk_xl.engine.faulttree.events import RateModel
from tests.faulttree.truth_table import GATES, TruthTable, gates_table, random_tree
from tests.functions.support import by_name, refusal

BOTH, EITHER = ([GATES, ["T", kind, "A, B"]] for kind in ("AND", "OR"))
BARRIER = case_table("barrier", "gates"), case_table("barrier", "events")


def near(value, share=1e-7):
    return pytest.approx(value, rel=share, abs=0)


def table(**events):
    """An events table from each event's cells by heading."""
    headings = list(dict.fromkeys(heading for cells in events.values() for heading in cells))
    rows = ([name, *map(cells.get, headings)] for name, cells in events.items())
    return [["Event", *(heading.replace("_", " ") for heading in headings)], *rows]


def hidden(rate, interval, **more):
    return {"Rate": rate, "Test_interval": interval, **more}


def chain(cells, times):
    """An event's q, 1 - q, w and repair intensity, from its Markov chain of sound, unseen and under repair."""
    if "Rate" not in cells:
        q = cells.get("Probability", 0)
        return np.outer([q, 1 - q, cells.get("Frequency", 0), 0], np.ones(len(times)))
    rate, interval, repair = cells["Rate"], cells.get("Test_interval"), 1 / cells.get("MTTR", math.inf)
    moves = np.array([[-rate, rate * bool(interval), rate * (not interval)], [0, 0, 0], [repair, 0, -repair]])
    state, now, test, found = np.array([1.0, 0, 0]), 0, cells.get("First_test", interval or math.inf), []
    for time in times:
        while test < time:
            sound, unseen, mending = state @ expm(moves * (test - now))
            state = np.array([sound, 0, mending + unseen] if repair else [sound + unseen, 0, 0])
            now, test = test, test + interval
        sound, unseen, mending = state @ expm(moves * (time - now))
        found.append([unseen + mending, sound, rate * sound, repair * mending])
    return np.transpose(found)


class BruteForce:
    """Means from 0 to 400 over every state, where tests fall at multiples of 50."""

    TIME = 400
    _points, _weights = np.polynomial.legendre.leggauss(10)
    TIMES, WEIGHTS = np.add.outer(np.arange(0, 400, 50), 25 + 25 * _points).ravel(), np.tile(_weights, 8) / 16

    def __init__(self, gates, events):
        self.truth = TruthTable(gates, events)
        self.states = {name: chain(cells, self.TIMES) for name, cells in events.items()}

    def means(self, gate, without=None):
        """The gate's unavailability, and the frequency with which each event starts it."""
        never = np.outer([0, 1, 0, 0], np.ones(len(self.TIMES)))
        q, p, w, mending = np.stack([never if e == without else s for e, s in self.states.items()], axis=1)
        rows, holds, started = self.truth.rows, self.truth.state[gate], {}
        factors = np.where(rows[..., None], q, p)
        for e, name in enumerate(self.states):
            starts = ~holds & holds[np.arange(len(rows)) ^ (len(rows) >> (e + 1))]
            others = np.delete(factors[starts], e, axis=1).prod(axis=1)
            started[name] = (others * np.where(rows[starts, e, None], mending[e], w[e])).sum(0) @ self.WEIGHTS
        return factors[holds].prod(axis=1).sum(axis=0) @ self.WEIGHTS, started


def random_model(seed):
    chance, coherent = random.Random(seed), seed % 2 == 0
    events = {}
    for number in range(6):
        rate, test = 10 ** chance.uniform(-7, -2), {"Test_interval": chance.choice([50, 100, 150])}
        test |= chance.choice([{}, {"First_test": chance.choice([0, 50, 250])}])
        upkeep = [{}, {"MTTR": 30}, test | {"MTTR": chance.choice([15, 200])}, *[test] * coherent]
        events[f"E{number}"] = {"Rate": rate, **chance.choice(upkeep)}
    events["E5"] = {"Probability": chance.random()}
    if seed % 4 == 0:
        events["E4"] = {"Frequency": 3}
    return random_tree(chance, 6, 5, coherent), events


@pytest.mark.parametrize("seed", range(16))
def test_random_trees_agree_with_brute_force(seed, monkeypatch):
    if seed % 3 == 0:  # as for large diagrams
        monkeypatch.setattr(frequency, "_LARGE", 0)
    gates, events = random_model(seed)
    brute, tables = BruteForce(gates, events), (gates_table(gates), table(**events), BruteForce.TIME)
    for gate, *found in rr.FTA_GATES(*tables)[1:]:
        failed, started = brute.means(gate)
        whole = sum(started.values())
        assert found == near([failed, whole, whole, whole])
    assert (rr.FTA_UNAVAILABILITY(*tables), rr.FTA_FREQUENCY(*tables)) == near((failed, whole))
    for name, own, share, reduction in rr.FTA_CAUSES(*tables)[1:]:
        assert own == near(started[name])
        if whole:
            left = sum(brute.means(gate, without=name)[1].values())
            assert (share, reduction) == pytest.approx((own / whole, 1 - left / whole), rel=1e-6, abs=1e-12)


@pytest.mark.parametrize("seed", range(4))
def test_low_and_high_enclose_the_range(seed):
    gates, events = random_model(seed)
    ranges = {name: np.array([0.3, 1, 2]) * events[name]["Rate"] for name in ("E0", "E1")}
    ranges["E5"] = np.array([0.1, 0.5, 0.9])

    def solved(values):
        changed = {e: events[e] | {next(iter(events[e])): v} for e, v in zip(ranges, values, strict=True)}
        return np.array(
            [row[2:] for row in rr.FTA_GATES(gates_table(gates), table(**events | changed), 400)[1:]]
        )

    _, low, high = solved(["; ".join(map(str, corners)) for corners in ranges.values()]).T
    inside = np.array([solved(values)[:, 0] for values in itertools.product(*ranges.values())])
    assert (low <= inside.min(axis=0) * (1 + 1e-9)).all()
    assert (high >= inside.max(axis=0) * (1 - 1e-9)).all()


def test_the_limits_are_not_all_low_and_all_high():
    """The likelier B is, the less often A can start the gate."""
    events = table(A={"Frequency": "1; 2; 3"}, B={"Probability": "0.1; 0.2; 0.5"})
    assert rr.FTA_GATES(EITHER, events)[1][2:] == near([1.6, 0.5, 2.7])


def test_what_the_limits_take_for_granted():
    """A higher rate makes an item likelier to be failed; and, while it is mostly sound, likelier to fail."""
    rates, times = np.geomspace(1e-5, 30, 300)[:, None], np.linspace(0.01, 9, 200)
    for mttr, settled in itertools.product((1e-3, 0.1, 1, 20), (False, True)):
        for model in (RateModel("tested", 1, mttr, (0.2, 0.5)), RateModel("repaired", 0, mttr)):
            state = model.state(rates, times, settled)
            assert (np.diff(state.failed, axis=0) > -1e-15).all()
            assert (np.diff(state.failing, axis=0)[state.sound[1:] > 0.75] > 0).all()


@pytest.mark.parametrize("large", [False, True])
def test_tiny_frequencies_keep_their_digits_beside_large_probabilities(large, monkeypatch):
    """The top is A B or B C or C D, where A is a demand, and C D is a billion times likelier than B."""
    if large:
        monkeypatch.setattr(frequency, "_LARGE", 0)
    gates = [GATES, ["T", "OR", "G, H, I"], ["G", "AND", "A, B"], ["H", "AND", "B, C"], ["I", "AND", "C, D"]]
    chances = {"B": {"Probability": 1e-15}, "C": {"Probability": 0.3}, "D": {"Probability": 0.7}}
    assert rr.FTA_FREQUENCY(gates, table(A={"Frequency": 1}, **chances)) == near(0.7e-15, 1e-13)
    # Now D starts the top, at w (1 - 1e-15) 0.3, and a certain C would hide B.
    events = table(**chances | {"A": {"Probability": 0.5}, "D": {"Frequency": 1}})
    assert by_name(rr.FTA_CAUSES(gates, events), "Reduction")["B"] == near(-1e-15, 1e-12)
    assert rr.FTA_FREQUENCY(BOTH, table(A=hidden(1e-15, 1000), B=hidden(1e-15, 1000))) == near(1e-27, 1e-11)


@pytest.mark.parametrize("mttr", [0.01, 8, 5000])
def test_a_repair_after_a_test(mttr):
    """Each cycle is a life, the wait for the next test, and a repair; the repair ends at a known phase."""
    rate, interval = 2e-4, 8760

    def wait(repair):  # the mean time from the end of a repair to the test that finds the next fault
        left = interval - repair % interval
        return left + math.exp(-rate * left) * interval / -math.expm1(-rate * interval)

    pieces = [(start, start + min(interval, 40 * mttr)) for start in np.arange(0, 40 * mttr, interval)]
    cycle = mttr + sum(quad(lambda x: wait(x) * math.exp(-x / mttr) / mttr, *piece)[0] for piece in pieces)
    events = table(A=hidden(rate, interval, MTTR=mttr), B={"Probability": True})
    assert rr.FTA_FREQUENCY(BOTH, events) == near(1 / cycle)
    assert rr.FTA_UNAVAILABILITY(BOTH, events) == near(1 - 1 / rate / cycle)
    assert rr.FFTA_TOP(BOTH, events)[0][1] == near(1 - 1 / rate / cycle)
    opposite = [GATES, ["T", "NAND", "A, B"]]
    assert rr.FTA_FREQUENCY(opposite, events) == near(1 / cycle)


def test_a_fast_start_counts_in_a_long_mission():
    events = table(A={"Rate": 0.5, "MTTR": 2}, B={"Probability": False})
    assert rr.FTA_UNAVAILABILITY(EITHER, events, 8760) == near(0.5 * (1 - 1 / 8760), 1e-9)


@pytest.mark.parametrize(
    ("one", "other", "product"),
    [(730, 8760, 12), (730, 731, 730 * 731), (24, 730, 12 * 365), (1 / 12, 1 / 52, 39), (8760, 8761, 8760 * 8761),
     (1000, 1000 * math.pi, math.inf), (7001, 7002, 7001 * 7002)],
)  # fmt: skip
def test_two_intervals(one, other, product):
    """Saw-teeth in the ratio a to b have a covariance of 1 / 12ab (Franel's integral)."""
    events = table(A=hidden(1e-15, one), B=hidden(1e-15, other))
    assert rr.FTA_UNAVAILABILITY(BOTH, events) == near(
        1e-30 * one * other * (1 / 4 + 1 / 12 / product), 1e-10
    )


def test_splitting_a_long_common_multiple_changes_nothing(monkeypatch):
    gates = [GATES, ["T", "3oo5", "A, B, C, D, E"]]
    events = table(
        A=hidden(1e-3, 70, MTTR=0.5, First_test=12.5),
        B=hidden(1e-2, 140),
        C=hidden(1e-3, 110, First_test=3),
        D=hidden(1e-4, 110, MTTR=30),
        E=hidden(1e-3, 130, MTTR=4),
    )
    whole = rr.FTA_GATES(gates, events)[1][1:]
    monkeypatch.setattr(quadrature, "_FEW_TESTS", 0)
    assert rr.FTA_GATES(gates, events)[1][1:] == near(whole)


@pytest.mark.parametrize("intervals", [(24, 730, 8760), (168, 730, 8760)])
def test_the_long_run_is_the_mean_over_a_common_multiple(intervals):
    events = table(**{name: hidden(1e-5, interval) for name, interval in zip("ABC", intervals, strict=True)})
    hours = np.arange(math.lcm(*intervals))[:, None] + [0.5 - 12**-0.5, 0.5 + 12**-0.5]
    failed = np.prod([-np.expm1(-1e-5 * (hours % interval)) for interval in intervals], axis=0)
    assert rr.FTA_UNAVAILABILITY([GATES, ["T", "AND", "A, B, C"]], events) == near(failed.mean())


def test_many_unrelated_intervals_work_or_are_refused():
    intervals = (719, 727, 733, 739, 743, 751 * math.e)
    events = table(**{f"E{i}": hidden(1e-9, interval) for i, interval in enumerate(intervals)})
    gates = [GATES, ["T", "AND", "E0, E1, E2, E3, E4, E5"]]
    assert rr.FTA_UNAVAILABILITY(gates, events) == near(math.prod(1e-9 * t / 2 for t in intervals), 2e-5)
    assert "too many different ways" in refusal(rr.FTA_FREQUENCY, gates, events, 1e12)


def test_a_staggered_pair_and_its_common_cause():
    """Half an interval apart, a pair has 5/24 in place of 1/3, and its common cause is found twice as soon."""
    pair = {"A": hidden(1e-12, 1000), "B": hidden(1e-12, 1000, First_test=500)}
    assert rr.FTA_UNAVAILABILITY(BOTH, table(**pair)) == near(1e-18 * 5 / 24)
    grouped = {name: cells | {"CCF_group": "g", "Beta": 0.1} for name, cells in pair.items()}
    assert rr.FTA_UNAVAILABILITY(BOTH, table(**grouped)) == near(1e-13 * 250)
    repaired = {name: cells | {"MTTR": 8} for name, cells in grouped.items()}
    assert rr.FTA_UNAVAILABILITY(BOTH, table(**repaired)) == near(1e-13 * 258)


def test_typed_units_become_hours():
    typed = table(A=hidden("50 FIT", "6 months", MTTR="1 day", First_test="2 weeks"), B={"Frequency": "2/yr"})
    bare = table(A=hidden(5e-8, 4380, MTTR=24, First_test=336), B={"Frequency": 2 / 8760})
    assert rr.FTA_FREQUENCY(BOTH, typed, "1.5 years") == near(rr.FTA_FREQUENCY(BOTH, bare, 13140), 1e-14)


def test_the_profile_has_both_sides_of_every_test():
    events = table(A=hidden(1e-2, 0.1), B=hidden(1e-2, 0.3, First_test=0))
    times, failed, frequencies = np.transpose(rr.FTA_PROFILE(BOTH, events, 0.6, 4)[1:])
    assert times == pytest.approx([0, 0.1, 0.1, 0.15, 0.2, 0.2, 0.3, 0.3, 0.4, 0.4, 0.45, 0.5, 0.5, 0.6])
    a = -np.expm1(-1e-3 * np.array([0, 1, 0, 0.5, 1, 0, 1, 0, 1, 0, 0.5, 1, 0, 1]))
    b = -np.expm1(-1e-3 * np.array([0, 1, 1, 1.5, 2, 2, 3, 0, 1, 1, 1.5, 2, 2, 3]))
    assert failed == pytest.approx(a * b, rel=1e-9, abs=1e-20)
    assert frequencies == pytest.approx(1e-2 * (a + b - 2 * a * b), rel=1e-9, abs=1e-17)


PAIR = table(A=hidden(1e-4, 1000), B=hidden(1e-4, 1000))


def pair_frequency(interval):
    """The pair fails at most once in an interval. This peaks at 4.07264e-5, near 12,564."""
    return math.expm1(-1e-4 * interval) ** 2 / interval


@pytest.mark.parametrize("interval", [0.5, 2000, 12_500])
def test_the_interval_is_where_the_frequency_first_reaches_the_target(interval):
    found = rr.FTA_INTERVAL(BOTH, PAIR, "A, B", pair_frequency(interval))
    assert found == near(interval, 1e-6)
    assert pair_frequency(found) <= pair_frequency(interval)


def test_the_interval_for_a_pfd_and_within_a_mission():
    assert rr.FTA_INTERVAL(EITHER, PAIR, ["A", "B"], math.exp(-1), measure="unavailability") == near(5000)
    # Two whole intervals of 400, and 200 more.
    target = (2 * math.expm1(-0.04) ** 2 + math.expm1(-0.02) ** 2) / 1000
    assert rr.FTA_INTERVAL(BOTH, PAIR, "A; B", target, 1000) == near(400)


@pytest.mark.parametrize("time", [None, 20_000])
@pytest.mark.parametrize("measure", ["frequency", "unavailability"])
def test_the_interval_meets_the_target_among_other_tests(measure, time):
    gates = [GATES, ["T", "3oo4", "A, B, C, D"]]

    def events(interval):
        member = hidden(1e-5, interval, MTTR=8, CCF_group="g", Beta=0.01)
        staggered = member | {"First_test": interval / 2}
        return table(A=member, B=staggered, C=hidden(1e-5, 730), D=hidden(2e-5, 8760, MTTR=24))

    mean = getattr(rr, f"FTA_{measure.upper()}")
    target = mean(gates, events(1000 * math.pi), time)
    found = rr.FTA_INTERVAL(gates, events(100), "A, B", target, time, None, measure)
    assert found == near(1000 * math.pi, 1e-6)
    assert mean(gates, events(found), time) <= target


@pytest.mark.parametrize(
    ("gates", "arguments", "words"),
    [
        (BOTH, ("A, B", 4.08e-5), "any interval meets the target"),
        (BOTH, ("A, B", 1e-5, 1000), "any interval meets the target"),
        (EITHER, ("A, B", 1.9e-4), "no interval meets the target of 0.00019.*would be 0.0002"),
        (BOTH, ("A, B", 1e-12, 1000), "no interval of 0.05 or more"),
        (BOTH, ("A, Bb", 1e-5), 'Did you mean "B"'),
        (BOTH, (None, 1e-5), "expected the name of an event"),
        (BOTH, ("A", 0), "above 0"),
    ],
)
def test_no_interval_is_given(gates, arguments, words):
    with pytest.raises(InputError, match=words):
        rr.FTA_INTERVAL(gates, PAIR, *arguments)


def test_sil_bands():
    assert rr.RR_SIL([0, 9.9e-9, 1e-8, 0.1 * 1e-6, "500 FIT", 9e-6, 1e-5, None]) == [
        [band] for band in (4, 4, 3, 2, 2, 1, 0, None)
    ]
    assert rr.RR_SIL([9e-5, 1e-4, 1.032e-3, 0.05, 0.1], "low") == [[4], [3], [2], [1], [0]]
    assert "from 0 to 1" in refusal(rr.RR_SIL, 2, "low")


GROUP = {"Probability": 0.1, "CCF_group": "g"}


@pytest.mark.parametrize(
    ("kind", "a", "b", "time", "words"),
    [
        ("AND", {"Frequency": 4}, {"Frequency": 1}, None, "two demands at once (A, B)"),
        ("AND", {"Rate": 4}, {"Probability": 1e-5}, 8760, "looks like a demand"),
        ("AND", {"Rate": 1e-6}, {"Probability": 1e-5}, None, "expected an MTTR or a Test interval"),
        ("XOR", hidden(1e-6, 100), {"Probability": 0.1}, None, "Give the event an MTTR"),
        ("NOR", {"Frequency": 1}, {"Probability": 0.1}, None, "Keep demands out of NOT"),
        ("OR", {"Frequency": 1, "Probability": 0.1}, {"Probability": 0.1}, None, "found both"),
        ("OR", {"Frequency": -1}, {"Probability": 0.1}, None, "a frequency of 0 or more"),
        ("OR", {"Rate": 1e-6, "First_test": 5}, {"Probability": 0.1}, 10, "expected a Test interval beside"),
        ("OR", hidden(1e-6, "6 parsecs"), {"Probability": 0.1}, None, "expected a length of time"),
        ("OR", hidden(1e-6, "monthly"), {"Probability": 0.1}, None, "7 days or 6 months"),
        ("OR", hidden(1e-6, 1e-300), hidden(1e-6, 1e100), None, "expected times of at least"),
        ("OR", {"Probability": 0.1}, {"Probability": 0.1}, 0, "expected a time above 0"),
        (
            "OR",
            GROUP | {"CCF_model": "mgl", "CCF_factors": "0.1; 0.2"},
            GROUP,
            None,
            "expected 1 CCF factors",
        ),
        ("OR", GROUP | {"CCF_model": "alpha", "CCF_factors": "0.1; 0.2"}, GROUP, None, "add up to 1"),
        ("OR", GROUP | {"CCF_model": "alfa"}, GROUP, None, 'Did you mean "alpha"'),
        ("OR", GROUP | {"CCF_model": "mgl"}, GROUP | {"CCF_model": "alpha"}, None, "the same CCF model"),
        ("OR", GROUP | {"CCF_model": "mgl", "CCF_factors": 0.2, "Beta": 0.1}, GROUP, None, "found both"),
    ],
)
def test_a_model_that_has_no_frequency_is_refused(kind, a, b, time, words):
    assert words in refusal(rr.FTA_FREQUENCY, [GATES, ["T", kind, "A, B"]], table(A=a, B=b), time)


def test_only_demands_that_must_meet_are_refused():
    gates = [GATES, ["G", "AND", "A, P"], ["H", "OR", "A, B"], ["One", "AND", "G, H"], ["Two", "AND", "G, B"]]
    events = table(A={"Frequency": 4}, B={"Frequency": 1}, P={"Probability": 0.5})
    found = by_name(rr.FTA_GATES(gates, events), "Frequency")
    assert (found["H"], found["One"]) == (5, 2)
    assert "never meet" in str(found["Two"])


def test_the_probability_functions_name_the_function_for_a_demand():
    assert "Use FTA_FREQUENCY" in refusal(rr.FFTA_TOP, *BARRIER, None, 1000, "Unprotected")
    assert "Use FTA_FREQUENCY" in refusal(rr.BN_POSTERIOR, *BARRIER, None, None, 1000)
    mean = 1 + math.expm1(-8.76e-3) / 8.76e-3
    assert rr.FFTA_TOP(*BARRIER, None, 1000, "Controller")[0][1] == near(mean**2)
    found = by_name(rr.FFTA_GATES(*BARRIER, None, 1000), "Mode")
    assert found["Controller"] == near(mean**2)
    assert "Train" in str(found["Unprotected"])


def test_notes_under_the_new_headings_leave_a_probability_as_it_was():
    notes = {
        "Frequency": "Remote",
        "Shared": True,
        "First_test": "in May",
        "CCF_model": "IEC",
        "CCF_factors": "?",
    }
    events = table(A=GROUP | {"Beta": 0.2} | notes, B=GROUP, Unused={"Frequency": "often"})
    assert rr.FFTA_TOP(BOTH, events)[0][1] == near(0.02 + 0.98 * 0.08**2)


def test_the_common_causes_of_a_larger_group_are_named_and_split_the_rate():
    member = hidden(1e-12, 100, CCF_group="g", CCF_model="mgl", CCF_factors="10%, 0.2")
    gates, events = [GATES, ["T", "2oo3", "A, B, C"]], table(A=member, B=member, C=member)
    found = by_name(rr.FTA_CAUSES(gates, events), "Frequency")
    assert (found["CCF g (A + C)"], found["CCF g (A + B + C)"]) == near((4e-14, 2e-14))
    assert by_name(rr.BN_POSTERIOR(gates, events), "Posterior")["CCF g (A + B + C)"] == near(1 / 7)
    assert rr.FFTA_COUNT(gates) == 3 < len(rr.FFTA_CUTSETS(gates, events)) - 1 == 7
    assert "Add B, C" in refusal(rr.FTA_INTERVAL, gates, events, "A", 1e-9)


def test_an_error_factor_is_at_least_one():
    def read(factor):
        events = table(
            A={"Probability": 0.1, "Error_factor": factor, "Shared": "Lot 1"}, B={"Probability": 0.1}
        )
        return read_deviations(read_events(to_grid("events", events)))

    assert read(3) == ({0: 3}, {0: "lot 1"})
    assert "an error factor of 1 or more" in refusal(read, 0.5)


def test_a_refusal_for_lack_of_time_is_tried_again(monkeypatch):
    tables = [GATES, ["T", "2oo3", "A, B, C"]], [["Event", "Probability"], *([name, 0.5] for name in "ABC")]
    compiled.clear_cache()
    with monkeypatch.context() as busy:
        busy.setattr(manager, "SECONDS", -1)
        assert "seconds" in refusal(rr.FFTA_TOP, *tables)
    assert rr.FFTA_TOP(*tables)[0][1] == 0.5


def test_a_branch_that_is_switched_off_does_not_hide_two_demands():
    gates = [GATES, ["T", "AND", "A, Either"], ["Either", "OR", "B, Works"], ["Works", "AND", "C, On"]]
    events = {"A": {"Frequency": 4}, "B": {"Frequency": 1}, "C": {"Probability": 0.1}}
    assert rr.FTA_FREQUENCY(gates, table(**events, On={"Probability": True})) == near(0.4)
    assert "two demands at once (A, B)" in refusal(
        rr.FTA_FREQUENCY, gates, table(**events, On={"Probability": False})
    )


@pytest.mark.parametrize("heading", ["Error factor (95%)", "Lognormal EF"])
def test_an_error_factor_under_another_heading_is_not_taken_for_a_spread(heading):
    events = table(A={"Probability": 0.01, heading: 3}, B={"Probability": 0.1})
    assert 'Did you mean "Error factor"?' in refusal(rr.FTA_UNCERTAINTY, BOTH, events)


@pytest.mark.parametrize(
    "rows",
    [
        [["T", "NOR", "NotA, NotB"], ["NotA", "NOT", "A"], ["NotB", "NOT", "B"]],
        [["T", "NOT", "Apart"], ["Apart", "NAND", "A, B"]],
    ],
)
def test_two_demands_do_not_meet_through_two_negations(rows):
    events = [["Event", "Frequency"], ["A", 4], ["B", 1]]
    assert "two demands at once (A, B)" in refusal(rr.FTA_FREQUENCY, [GATES, *rows], events)
