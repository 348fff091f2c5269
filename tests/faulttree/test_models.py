"""Event models, precision, size, and what is refused."""

import math
import random

import pytest
from pytest import approx
from scipy.integrate import quad, solve_ivp
from scipy.stats import binom

from railrisk_xl import functions as rr
from railrisk_xl.cells.values import CellError
from railrisk_xl.engine.faulttree import bayes, compiled, manager, parts
from railrisk_xl.engine.faulttree.logic import TooLargeError
from tests.faulttree.truth_table import GATES, events_table, gates_table
from tests.functions.support import by_name, refusal

BOTH = [GATES, ["T", "AND", "A, B"]]
AB = events_table({"A": 0.1, "B": 0.2})


def exactly(value, rel=1e-12):
    return approx(value, rel=rel, abs=0)


def one_event(time=None, **columns):
    events = [["Event", *(name.replace("_", " ") for name in columns)], ["A", *columns.values()]]
    return rr.FFTA_TOP([GATES, ["T", "OR", "A"]], events, time=time)[0]


def test_the_forms_of_a_probability():
    assert one_event(Probability="5%", Spread="12%") == approx([0.044, 0.05, 0.056])
    assert one_event(a=0.1, b=0.2, c=0.4, d=0.5) == approx([0.1, 0.3, 0.5])
    assert one_event(Probability=None, Low="0,1", Mode=0.2, High=0.4) == [0.1, 0.2, 0.4]
    assert one_event(Probability="true") == one_event(Low=None, Mode=True, High=None) == [1, 1, 1]
    assert one_event(10, Rate="0.01 to 0.03") == approx([1 - math.exp(-x) for x in (0.1, 0.2, 0.3)])
    assert one_event(1, Rate=1e-25) == exactly([1e-25] * 3)


def test_repair_agrees_with_the_markov_model():
    solved = solve_ivp(lambda _, down: 0.01 * (1 - down) - down / 8, (0, 20), [0], rtol=1e-11, atol=1e-14)
    assert one_event(20, Rate=0.01, MTTR=8)[1] == exactly(solved.y[0, -1], 1e-8)


@pytest.mark.parametrize("rate", [1e-20, 1e-6, 1.3e-5, 1e-3])
def test_a_tested_item_has_its_mean_over_the_interval(rate):
    mean = quad(lambda t: -math.expm1(-rate * t), 0, 720, epsabs=0)[0] / 720
    assert one_event(Rate=rate, Test_interval=720)[1] == exactly(mean)


def test_common_cause():
    events = [
        ["Event", "Probability", "CCF group", "Beta"],
        ["A", 0.1, "Pumps", 0.2],
        ["B", 0.1, "pumps", None],
    ]
    top = 0.02 + 0.98 * 0.08**2
    assert rr.FFTA_TOP(BOTH, events)[0][1] == exactly(top)
    assert by_name(rr.FFTA_CUTSETS(BOTH, events), "Probability") == approx(
        {"CCF Pumps": 0.02, "A, B": 0.0064}
    )
    assert by_name(rr.BN_POSTERIOR(BOTH, events), "Posterior") == approx(
        {"A": 1, "B": 1, "CCF Pumps": 0.02 / top, "T": 1}
    )
    assert by_name(rr.FFTA_IMPORTANCE(BOTH, events), "Rank")["CCF Pumps"] == 1


def test_tiny_probabilities_keep_their_precision():
    gates = gates_table([("T", "OR", ["G", "H"]), ("G", "AND", list("ABCS")), ("H", "AND", list("DS"))])
    tiny = {"A": 1e-10, "B": 1e-10, "C": 1e-10, "S": 0.5}
    for method in ("exact", "rare", "mcub"):
        assert rr.FFTA_TOP(gates, events_table(tiny | {"D": 3e-30}), method)[0][1] == exactly(2e-30)
    events = events_table(tiny | {"D": 0.25})
    assert by_name(rr.FFTA_IMPORTANCE(gates, events), "Birnbaum")["A"] == exactly(1e-20 * 0.5 * 0.75)
    assert by_name(rr.FFTA_IMPORTANCE(gates, events), "RRW")["D"] == exactly(0.25e30)
    assert by_name(rr.BN_POSTERIOR(gates, events), "Posterior")["G"] == exactly(4e-30)
    twice_negated = gates_table([("T", "NOT", ["G"]), ("G", "NAND", list("ABC"))])
    assert rr.FFTA_TOP(twice_negated, events)[0][1] == exactly(1e-30)
    assert rr.FTA_RATE([GATES, ["T", "OR", "A, B"]], [["Event", "Rate"], ["A", 1], ["B", 2]], 50) == exactly(
        3
    )


@pytest.mark.parametrize("shared", [False, True])
def test_a_chain_5000_deep(shared):
    # G(i) = E(i) or G(i+1), and by turns and. Sharing S at every depth leaves no module but the top.
    kinds = ["OR", "AND"] * 2500
    gates = [
        (f"G{i}", kind, [f"E{i}", f"G{i + 1}"] + ["S"] * (shared and kind == "AND"))
        for i, kind in enumerate(kinds)
    ]
    values = {f"E{i}": 1e-3 if kind == "OR" else 0.999 for i, kind in enumerate(kinds)} | {
        "G5000": 0.5,
        "S": 0.9,
    }
    p = 0.5
    for kind in reversed(kinds):
        p = 1e-3 + 0.999 * p if kind == "OR" else 0.999 * p
    top = 0.9 * p + 0.1 * 1e-3 if shared else p
    tables = gates_table(gates), events_table(values)
    assert rr.FFTA_TOP(*tables)[0][1] == exactly(top, 1e-10)
    assert rr.FFTA_COUNT(tables[0]) == 2501
    assert by_name(rr.FFTA_GATES(*tables), "Mode")["G0"] == exactly(top, 1e-10)
    if not shared:
        assert by_name(rr.BN_POSTERIOR(*tables), "Posterior")["E0"] == exactly(1e-3 / top, 1e-10)


@pytest.mark.parametrize("k", [1, 3, 4999])
def test_a_gate_with_5000_inputs(k):
    p = 1e-4 if k < 10 else 0.9999
    values = {f"E{i}": p for i in range(5000)}
    gates, events = gates_table([("T", f"{k}oo5000", list(values))]), events_table(values)
    assert rr.FFTA_TOP(gates, events)[0][1] == exactly(binom.sf(k - 1, 5000, p), 1e-9)
    assert rr.FFTA_COUNT(gates) == math.comb(5000, k)
    assert rr.FFTA_IMPORTANCE(gates, events)[77][2] == exactly(binom.pmf(k - 1, 4999, p), 1e-9)


def test_a_trillion_cut_sets():
    branches = [(f"G{i}", "OR", [f"E{i}_{j}" for j in range(10)]) for i in range(12)]
    gates = gates_table([*branches, ("T", "AND", [name for name, _, _ in branches])])
    events = events_table(
        {name: 0.01 + 0.001 * j for _, _, inputs in branches for j, name in enumerate(inputs)}
    )
    assert rr.FFTA_COUNT(gates) == 10**12
    rows = rr.FFTA_CUTSETS(gates, events, limit=5)
    assert [row[2] for row in rows[1:3]] == exactly([0.019**12, 0.019**11 * 0.018])
    assert rows[-1][0] == "999,999,999,995 more left out"
    assert rr.FFTA_TOP(gates, events, "mcub")[0][1] == exactly(-math.expm1(-(0.145**12)))


def test_a_changed_probability_is_not_compiled_again(monkeypatch):
    rr.FFTA_TOP(BOTH, AB)
    monkeypatch.setattr(compiled, "make_part", None)
    assert rr.FFTA_TOP(BOTH, events_table({"A": 0.5, "B": 0.2}))[0][1] == approx(0.1)


def test_a_tree_past_the_budget_is_refused(monkeypatch):
    for module in (manager, parts):
        monkeypatch.setattr(module, "CAPACITIES", (1000, 2000, 4000))
    rng, names = random.Random(1), [f"E{i}" for i in range(60)]
    triples = [(f"G{i}", "AND", rng.sample(names, 3)) for i in range(200)]
    gates = gates_table([*triples, ("T", "OR", [name for name, _, _ in triples])])
    message = refusal(rr.FFTA_TOP, gates, events_table(dict.fromkeys(names, 0.1)))
    assert "budget of 4,000 nodes. Solve its main branches" in message
    compiled.clear_cache()


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ([["T", "OR", "G2, A"], ["G2", "AND", "G7, B"], ["G7", "OR", "g2"]], "row 3 (G2, Inputs): the gates form a loop: G2 -> G7 -> G2."),
        ([["T", "OR", "A, Pmup"], ["Pump", "OR", "B"]], '"Pmup" is not a gate or an event. Did you mean "Pump"?'),
        ([["T", "OR", "A"], ["U", "OR", "B"]], "found 2 that no gate uses: T, U"),
        ([["T", "OR", "A"], ["A", "OR", "B"]], '"A" is both a gate and an event'),
        ([["T", "3oo2", "A; B"]], '"3oo2" asks for 3 of 2 inputs'),
        ([["T", "2oo3", "A; B"]], 'expected 3 input(s) for "2oo3", found 2'),
        ([["T", "2oo2", "A; a"]], "one of them twice"),
        ([["T", "NOT", "A, B"]], "expected 1 input"),
        ([["T", "XOR", "A, B, C"]], "nest gates"),
        ([["T", "ADN", "A, B"]], 'Did you mean "AND"'),
        ([["T", "OR", None]], "(T, Inputs): expected the gate's inputs, found a blank"),
        ([["T", "OR", ","]], "found 0"),
        ([["T", "OR", "A"], ["t", "OR", "B"]], "each Gate once"),
    ],
)  # fmt: skip
def test_bad_gates(rows, words):
    assert words in refusal(rr.FFTA_TOP, [GATES, *rows], AB)


@pytest.mark.parametrize(
    ("columns", "words"),
    [
        ({"Probability": 1.2}, "(A, Probability): expected a probability from 0 to 1"),
        ({"Probability": None}, "found a blank"),
        ({"Probability": CellError("#N/A")}, "#N/A"),
        ({"Probability": 0.95, "Spread": 0.12}, "found 1.064 with this spread"),
        ({"Probability": 0.1, "Spread": 12}, "from 0 to 1"),
        ({"Probability": 0.1, "Rate": 1e-6}, "more than one"),
        ({"Low": 0.1, "Mode": 0.2, "High": None}, "(A, High): expected all of Low, Mode, High"),
        ({"Low": 0.3, "Mode": 0.2, "High": 0.4}, "in order"),
        ({"Rate": 1e-6}, "expected a mission time"),
        ({"Probability": 0.1, "MTTR": 8}, "with a Rate"),
        ({"Probability": 0.1, "Test_interval": 100}, "for an event with a Rate"),
        ({"Rate": 1e-6, "MTTR_(h)": 8}, 'Did you mean "MTTR"'),
        ({"Probability": 0.1, "Beta": 0.1}, "expected a CCF group"),
        ({"Probability": 0.1, "CCF_group": "G", "Beta": 0.1}, "two or more"),
        ({"Probability": 0.1, "Common_cause": "G"}, 'Did you mean "CCF group"'),
        ({"Probability": 0.1, "β": 0.1}, 'Did you mean "Beta"'),
        ({"Rate": 1e-6, "Proof_test_interval_(h)": 8760}, 'Did you mean "Test interval"'),
        ({"Chance": 0.1}, 'expected a column "Probability"'),
    ],
)
def test_bad_events(columns, words):
    assert words in refusal(one_event, **columns)


@pytest.mark.parametrize(
    ("second", "words"), [(["B", 0.2, "G", 0.1], "same probability"), (["B", 0.1, "G", 0.2], "one Beta")]
)
def test_a_common_cause_group_must_be_alike(second, words):
    assert words in refusal(
        rr.FFTA_TOP, BOTH, [["Event", "Probability", "CCF group", "Beta"], ["A", 0.1, "G", 0.1], second]
    )


def test_bad_evidence_and_tables():
    def evidence(*rows):
        return refusal(rr.BN_POSTERIOR, BOTH, AB, [["Node", "State"], *rows])

    assert "impossible: T=TRUE, A=FALSE" in evidence(["T", "occurred"], ["a", "no"])
    assert "not an event or a gate" in evidence(["C", True])
    assert "expected TRUE or FALSE" in evidence(["A", "maybe"])
    table = rr.BN_CPT(BOTH, "T")
    assert "found none for A=TRUE, B=TRUE" in refusal(rr.BN_POSTERIOR, BOTH, AB, None, table[:-1])
    assert "each case once" in refusal(rr.BN_POSTERIOR, BOTH, AB, None, [*table, table[1]])
    table[4][2] = 0.9
    assert "row 5 (P(false)): expected P(true) and P(false) to sum to 1, found 0.9" in refusal(
        rr.BN_POSTERIOR, BOTH, AB, None, table
    )


def test_gates_past_the_budget_leave_the_events_posteriors_exact(monkeypatch):
    def refuse(*_):
        raise TooLargeError("1 node")

    monkeypatch.setattr(bayes, "_joint", refuse)
    gates = [GATES, ["T", "OR", "G, H"], ["G", "AND", "A, B"], ["H", "AND", "A, C"]]
    found = by_name(rr.BN_POSTERIOR(gates, events_table({"A": 0.1, "B": 0.2, "C": 0.3})), "Posterior")
    assert (found["B"], found["G"].code) == (approx(0.2 / 0.44), "#NUM!")


def test_no_input_is_lost_beside_its_cell_or_for_want_of_a_comma():
    for heading in (None, "Inputs 2"):
        assert 'found "B" beside it' in refusal(rr.FFTA_TOP, [[*GATES, heading], ["T", "OR", "A", "B"]], AB)
    assert "expected commas" in refusal(rr.FFTA_COUNT, [GATES, ["T", "OR", "X1 X2"]])
    assert rr.FFTA_COUNT([[*GATES, None], ["T", "OR", "Pump 1, Pump 2", "see the drawing"]]) == 2


def test_an_unavailability_gives_no_failure_rate():
    events = [["Event", "Rate", "MTTR"], ["A", 1e-5, 8], ["B", 1e-5, None]]
    assert '"A" is repaired' in refusal(rr.FTA_RATE, BOTH, events, 1e5)


def test_roles_switches_and_common_causes_are_not_passed_over():
    factors = [
        ["Event", "Stage", "Interface", "Type"],
        ["A", "Weighing", "L-H", "Barrier"],
        ["B", "Load", "L-L", "Cause"],
    ]
    filtered = rr.SHEL_FILTER(factors, [["No", "On", "Stage"], [1, True, "Load"], [2, False, "Weighing"]])
    assert by_name(filtered, "Probability") == {"A": True, "B": None}
    summary = rr.SHEL_SUMMARY(factors, [["Event", "FII"], ["A", 1], ["B", 1], ["CCF g", 8]])
    assert by_name(summary, "Share") == approx({"L-H": 0.1, "L-L": 0.1, "Common cause": 0.8})
