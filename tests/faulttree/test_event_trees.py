"""ETA_SEQUENCES and its family: against a sum over every state, and the slips that people make."""

import itertools
import math
import random

import pytest

from railrisk_xl import functions as rr
from railrisk_xl.cases import case_table
from railrisk_xl.cells import event_trees
from tests.functions.support import refusal

GATES = ["Gate", "Type", "Inputs"]
EVENTS = ["Event", "Probability", "Frequency", "Rate", "MTTR"]
SEQUENCES = ["Sequence", "Initiator", "Path", "Consequence"]
CHANGES = ["Measure", "Item", "Column", "Value", "Factor"]
RULES = {
    "AND": all,
    "OR": any,
    "2oo3": lambda inputs: sum(inputs) >= 2,
    "XOR": lambda inputs: sum(inputs) == 1,
    "NOR": lambda inputs: not any(inputs),
}


def barrier(**cells):
    """The example's sequences, gates and events, with cells changed such as S5__Path="..."."""
    tables = [case_table("barrier", name) for name in ("sequences", "gates", "events")]
    for place, value in cells.items():
        name, heading = place.split("__")
        table, row = next((table, row) for table in tables for row in table if row[0] == name)
        row[table[0].index(heading.replace("_", " "))] = value
    return tables


def column(table, heading):
    return [row[table[0].index(heading)] for row in table[1:]]


def random_model(rng, scale):
    """Demands stay out of NOR and XOR. The paths are the leaves of a random tree of questions."""
    events = {f"D{n}": [None, rng.uniform(0.5, 5), None, None] for n in range(2)}
    events |= {f"P{n}": [scale * rng.uniform(0.05, 0.9), None, None, None] for n in range(2)}
    events |= {f"R{n}": [None, None, scale * rng.uniform(0.01, 0.3), rng.uniform(1, 9)] for n in range(3)}
    gates, lasting = {}, [name for name in events if name[0] != "D"]
    for n in range(rng.randint(1, 5)):
        kind = rng.choice([*RULES, "AND", "OR"])
        gates[f"G{n}"] = kind, rng.sample([*lasting, *gates], 3 if kind == "2oo3" else 2)
    some = [*lasting, *gates]
    gates["Either"] = "OR", [rng.choice(["D1", *some]), "D0"]
    gates["Top"] = rng.choice(["AND", "OR"]), [rng.choice(["D0", "Either", "R0"]), rng.choice(some[3:])]

    def paths(names):
        if not names or rng.random() < 0.15:
            return [[]]
        return [
            [(names[0], holds), *rest]
            for holds in (True, False)
            for rest in paths(rng.sample(names[1:], len(names) - 1))
        ]

    def demands(name):
        return set().union(*map(demands, gates[name][1])) if name in gates else {name} & {"D0", "D1"}

    def brief(name):
        kind, inputs = gates.get(name, ("AND", []))
        return name[0] == "D" or (all if kind == "OR" else any)(map(brief, inputs))

    # A path that waits for a demand of its own is refused.
    initiator = rng.choice(["Top", "Top", "Top", "D0", "R1"])
    names = [name for name in (*events, *gates) if not brief(name) or demands(name) & demands(initiator)]
    return gates, events, initiator, paths(rng.sample(names, 4))


def over_every_state(gates, events, initiator, paths):
    """Each path's frequency in the long run: every change out of every state that starts the initiator."""

    def holding(state):
        found = dict(state)
        for name, (kind, inputs) in gates.items():
            found[name] = RULES[kind]([found[one] for one in inputs])
        return found

    def chance(name, failed):
        probability, _, rate, mttr = events[name]
        if rate:
            return (rate * mttr if failed else 1) / (1 + rate * mttr)
        return (probability or 0) if failed else 1 - (probability or 0)

    totals = [0.0] * len(paths)
    for values in itertools.product((False, True), repeat=len(events)):
        state = dict(zip(events, values, strict=True))
        if not (weight := math.prod(map(chance, state, values))) or holding(state)[initiator]:
            continue
        for name, (_, frequency, rate, mttr) in events.items():
            if (speed := 1 / mttr if mttr and state[name] else frequency or rate) and (
                after := holding({**state, name: not state[name]})
            )[initiator]:
                for at, path in enumerate(paths):
                    totals[at] += weight * speed * all(after[key] == holds for key, holds in path)
    return totals


def solved(gates, events, initiator, paths):
    written = (", ".join(("" if holds else "not ") + key for key, holds in path) for path in paths)
    return rr.ETA_SEQUENCES(
        [SEQUENCES, *([f"S{n}", initiator, path, 1] for n, path in enumerate(written))],
        [GATES, *([name, kind, ", ".join(inputs)] for name, (kind, inputs) in gates.items())],
        [EVENTS, *([name, *values] for name, values in events.items())],
        hours=1,
    )


@pytest.mark.parametrize("scale", [1, 1e-7])
def test_random_trees_agree_with_a_sum_over_every_state(scale):
    rng, compared = random.Random(5), 0
    for _ in range(60):
        found = solved(*(model := random_model(rng, scale)))
        if any(expected := over_every_state(*model)):
            assert column(found, "Frequency") == pytest.approx(expected, rel=1e-9, abs=0), model
            compared += 1
        else:
            assert all(one == 0 or "has no frequency" in str(one) for one in column(found, "Frequency"))
    assert compared > 45


def test_just_those_paths_may_be_left_out_that_cannot_happen():
    rng, dropped = random.Random(9), 0
    for _ in range(30):
        *model, paths = random_model(rng, 1)
        expected = over_every_state(*model, paths)
        if possible := [path for path, frequency in zip(paths, expected, strict=True) if frequency]:
            assert column(solved(*model, possible), "Frequency") == pytest.approx(
                list(filter(None, expected))
            ), model
            dropped += len(paths) - len(possible)
            assert "overlap" in refusal(solved, *model, [*possible, rng.choice(possible)])
        if len(possible) > 1:
            possible.remove(rng.choice(possible))
            assert "leave a case out" in refusal(solved, *model, possible)
    assert dropped > 20


def test_the_sequences_add_up_to_the_initiator_over_a_mission_too():
    sequences, gates, events = barrier()
    for time in (None, 1000, "2 years"):
        rates = [rr.FTA_FREQUENCY(gates, events, time, top) * 6000 for top in ("Unprotected", "Trapped")]
        assert column(rr.ETA_RISK(sequences, gates, events, time, 6000), "Frequency") == pytest.approx(rates)


def test_a_common_cause_joins_the_initiator_and_a_barrier_in_another_tree():
    events = [["Event", "Frequency", "Probability", "CCF group", "Beta"], ["D", 1]]
    events += [[name, None, 0.1, "Relays", 0.2] for name in "ABC"]
    sequences = [SEQUENCES, ["Both", "Top", "B", 1], ["One", "Top", "not B", 0]]
    found = rr.ETA_SEQUENCES(sequences, [GATES, ["Top", "AND", "D, A"]], events, hours=1)
    assert column(found, "Frequency") == pytest.approx([0.02 + 0.98 * 0.08**2, 0.98 * 0.08 * 0.92])


def test_the_fn_curve_counts_fatalities_where_they_are_given():
    sequences = [
        [*SEQUENCES, "Fatalities"],
        ["Hurt", "D", "not A", 0.2, 0],
        ["Few", "D", "A, not B", 3, None],
    ]
    sequences += [["Many", "D", "A, B", 12, 10], ["Other", "E", None, 4, 3]]
    events = [EVENTS, ["D", None, 2], ["E", None, 0.5], ["A", 0.1], ["B", 0.3]]
    assert rr.ETA_FN(sequences, None, events, hours=1)[1:] == [
        pytest.approx([3, 0.7]),
        pytest.approx([10, 0.06]),
    ]


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        (
            {"S4__Path": "NoWarning, not Derail"},
            'sequences, row 6 (S5, Path): the paths of "S4" and "S5" overlap, so a case would count twice: both '
            'hold if "NoWarning, not Derail, Vehicle".',
        ),
        (
            {"S8__Path": "Derail, Vehicle"},
            'sequences, row 9 (S8, Path): the paths of "Trapped" leave a case out. Add a sequence with the path "Derail, not Vehicle"',
        ),
        (
            {"S5__Path": "NoWarning, not Vehical"},
            'row 6 (S5, Path): "Vehical" is not a gate or an event. Did you mean "Vehicle"?',
        ),
        ({"S7__Initiator": "Traped"}, 'row 8 (S7, Initiator): "Traped" is not a gate or an event.'),
        ({"S7__Path": "Derail, not Derail"}, 'expected "Derail" or "not Derail" in one path, found both.'),
        ({"S3__Consequence": -1}, "row 4 (S3, Consequence): expected a consequence in equivalent fatalities"),
        ({"S3__Sequence": "S1"}, "expected each Sequence once"),
        (
            {"Derail__Probability": None},
            "events, row 16 (Derail): expected a probability, a rate, TRUE or FALSE",
        ),
        ({"Radar__Test_interval": None}, "events, row 13 (Radar, Rate): expected an MTTR or a Test interval"),
        (
            {"S7__Path": "not Train", "S8__Path": "Train"},
            'sequences, row 9 (S8, Path): "Train" holds only during a demand',
        ),
        (
            {"S7__Path": "Unprotected", "S8__Path": "not Unprotected"},
            'sequences, row 8 (S7, Path): "Unprotected" holds only during a demand',
        ),
        (
            {"NoWarning__Type": "AND", "NoWarning__Inputs": "Stall, Train"},
            "(NoWarning, Inputs): this gate needs two",
        ),
        (
            {"Trapped__Inputs": "Stall, Train"},
            "gates, row 8 (Trapped, Inputs): this gate needs two demands at once",
        ),
    ],
)
def test_each_slip_has_its_own_message_at_its_row(cells, message):
    assert message in refusal(rr.ETA_SEQUENCES, *barrier(**cells))


@pytest.mark.parametrize("left_out", range(1, 9))
def test_the_missing_path_is_named_as_it_was_typed(left_out):
    sequences, gates, events = barrier()
    path = sequences.pop(left_out)[2]
    assert f'the path "{path}"' in refusal(rr.ETA_RISK, sequences, gates, events)


@pytest.mark.parametrize(
    ("initiator", "paths", "expected"),
    [
        ("Up", ["Both", "not Both, A", "not A"], [0.2, 0.8, 1]),  # Both implies A
        ("Guarded", ["A, B", "not B"], [0.2, 0.8]),  # A holds whenever the initiator does
        ("Train", ["Up", "Down"], [2, 3]),  # two demands never meet
        ("Up", ["Always"], [2]),
        ("Up", ["Still, A", "not A"], [1, 1]),
        ("Up", ["On, A", "not A"], [1, 1]),
        ("Up", ["not working", "not not working"], [0.6, 1.4]),
    ],
)
def test_paths_are_checked_on_the_logic(initiator, paths, expected):
    gates = [GATES, ["Both", "AND", "A, B"], ["Guarded", "AND", "Up, A"], ["Train", "OR", "Up, Down"]]
    gates += [
        ["Never", "NOT", "Pair"],
        ["Pair", "AND", "C, E"],
        ["Always", "OR", "Never, Pair"],
        ["Still", "OR", "Always, B"],
    ]
    events = [
        EVENTS,
        ["Up", None, 2],
        ["Down", None, 3],
        ["A", 0.5],
        ["B", 0.2],
        ["C", 0.1],
        ["E", 0.1],
        ["On", True],
        ["Not working", 0.3],
    ]
    sequences = [SEQUENCES, *([n, initiator, path, 1] for n, path in enumerate(paths))]
    assert column(rr.ETA_SEQUENCES(sequences, gates, events, hours=1), "Frequency") == pytest.approx(expected)


@pytest.mark.parametrize(("initiator", "expected"), [("Either", 0.5 / 0.6), ("Blank", 0.5), ("On", 0.5)])
def test_an_initiator_with_no_frequency_keeps_its_probabilities(initiator, expected):
    sequences = [
        SEQUENCES,
        ["Yes", initiator, "A", 1],
        ["No", initiator, "not A", 0],
        ["Other", "D", None, 1],
    ]
    events = [EVENTS, ["A", 0.5], ["B", 0.2], ["Blank"], ["On", True], ["D", None, 1]]
    model = sequences, [GATES, ["Either", "OR", "A, B"]], events
    _, first, _, other = rr.ETA_SEQUENCES(*model)
    assert first[2] == pytest.approx(expected)
    assert other[2:6] == [1, 8760, 1, 8760]
    for error in (first[3], first[5], other[6], rr.ETA_RISK(*model)[1][2], refusal(rr.ETA_FN, *model)):
        assert str(error).startswith(f'sequences, row 2 (Yes, Initiator): "{initiator}" has no frequency')


def test_a_blank_consequence_is_never_taken_for_none():
    model = barrier(S8__Consequence=None)
    *_, last = rr.ETA_SEQUENCES(*model)
    assert last[3] == pytest.approx(3.845491e-6)
    for error in (last[4], last[5], rr.ETA_RISK(*model)[2][2], refusal(rr.ETA_MEASURES, [CHANGES], *model)):
        assert str(error).startswith("sequences, row 9 (S8, Consequence): expected a consequence")


def test_an_initiator_that_is_ruled_out_has_no_risk():
    events = [EVENTS, ["D", None, 1], ["Open", False]]
    _, row = rr.ETA_SEQUENCES([SEQUENCES, ["S", "Top", None, 3]], [GATES, ["Top", "AND", "D, Open"]], events)
    assert (row[2].code, *row[3:]) == ("#DIV/0!", 0, 3, 0, None)


@pytest.mark.parametrize(
    ("changes", "cells"),
    [
        ([("Battery", "test interval", "1 month", None)], {"Battery__Test_interval": 730}),
        (
            [("Mains", "Rate", None, 0.1), ("S5", "Consequence", None, 0.5)],
            {"Mains__Rate": 1e-5, "S5__Consequence": 0.6},
        ),
        ([("Vehicle", "Probability", False, None)], {"Vehicle__Probability": 0}),
        ([("Boom", "Test interval", 24, None)], {"Boom__Test_interval": 24}),
        ([("Stall", "Frequency", None, 0)], {"S7__Consequence": 0, "S8__Consequence": 0}),
    ],
)
def test_a_measure_gives_the_risk_of_the_model_typed_so(changes, cells):
    before, after = (sum(column(rr.ETA_RISK(*model), "Risk")) for model in (barrier(), barrier(**cells)))
    _, found = rr.ETA_MEASURES([CHANGES, *(["M", *change] for change in changes)], *barrier())
    assert found == ["M", pytest.approx(before), pytest.approx(after)]
    assert after != pytest.approx(before)


def test_a_factor_scales_a_fuzzy_value_and_a_typed_unit():
    model = barrier(Mains__Rate="5e-5; 1e-4; 4e-4", Battery__Test_interval="6 months")
    changes = [CHANGES, ["A", "Mains", "Rate", None, 2], ["B", "Battery", "Test interval", None, "1/6"]]
    doubled = sum(column(rr.ETA_RISK(*barrier(Mains__Rate=2e-4)), "Risk"))
    assert column(rr.ETA_MEASURES(changes, *model), "Risk after") == pytest.approx([doubled, 1.874993e-3])


def test_a_measure_may_fill_a_column_that_the_events_lack():
    sequences, gates, events = barrier()
    staggered = [
        [*events[0], "First test"],
        *([*row, 2190 if row[0] == "Battery" else None] for row in events[1:]),
    ]
    _, (_, before, after) = rr.ETA_MEASURES(
        [CHANGES, ["M", "Battery", "First test", 2190]], sequences, gates, events
    )
    assert after == pytest.approx(sum(column(rr.ETA_RISK(sequences, gates, staggered), "Risk")), rel=1e-12)
    assert after != before


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (("Batery", "Rate", 1, None), '(Item): "Batery" is not an event. Did you mean "Battery"?'),
        (("Supply", "Rate", 1, None), 'expected an event for the column Rate, found a gate: "Supply".'),
        (("Battery", "Test intervall", 1, None), 'Did you mean "Test interval"?'),
        (("Battery", "Rate", 1, 2), "expected either a Value or a Factor, found both."),
        (("Battery", "Rate", None, None), "found neither."),
        (("Battery", "MTTR", None, 2), "expected a number under MTTR to multiply, found a blank."),
        (("Battery", "Rate", None, -1), "(Factor): expected a factor"),
        (
            ("Vehicle", "Probability", None, 30),
            "after this change, in Vehicle, Probability: expected a probability",
        ),
        (
            ("Unused", "Probability", 30, None),
            "after this change, in Unused, Probability: expected a probability",
        ),
        (
            ("Battery", "Frequency", 1, None),
            "after this change, in Battery, Frequency: expected a Frequency or another",
        ),
        (("S5", "Consequence", -2, None), "after this change, in S5, Consequence"),
        (("Mains", "Rate", 0, None), "expected one change to this cell in a measure, found a second."),
    ],
)
def test_a_bad_change_spoils_its_own_measure_alone(change, message):
    sequences, gates, events = barrier()
    changes = [
        CHANGES,
        ["Good", "Battery", "Test interval", 730],
        ["Bad", "Mains", "Rate", None, 2],
        ["Bad", *change],
    ]
    _, good, bad = rr.ETA_MEASURES(changes, sequences, gates, [*events, ["Unused", None, 0.5]])
    assert good[2] == pytest.approx(1.874993e-3)
    assert str(bad[2]).startswith("changes, row 4")
    assert message in str(bad[2])


def test_a_changed_rate_solves_only_the_trees_that_hold_it(monkeypatch):
    rr.ETA_RISK(*barrier())
    solved, prepare = [], event_trees.prepare
    monkeypatch.setattr(event_trees, "prepare", lambda *given: solved.append(given[2]) or prepare(*given))
    rr.ETA_RISK(*barrier(Radar__Rate=3.21e-6))
    assert solved == ["trapped"]


@pytest.mark.parametrize("heading", ["Mode", "a"])
def test_a_change_to_a_corner_that_the_events_lack_is_not_passed_over(heading):
    changes = [CHANGES, ["Signs", "Vehicle", heading, 0.01, None]]
    _, (*_, after) = rr.ETA_MEASURES(changes, *barrier(Vehicle__Probability="0.01; 0.05; 0.1"))
    assert f"expected a column that the events use, found {heading}" in str(after)
