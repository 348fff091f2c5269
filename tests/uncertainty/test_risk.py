"""ETA_UNCERTAINTY."""

import numpy as np
import pytest
from scipy import stats

from railrisk_xl import InputError
from railrisk_xl import functions as rr
from railrisk_xl.cases import case_table
from tests.uncertainty import by_hand

BARRIER = [case_table("barrier", name) for name in ("sequences", "gates", "events")]
# Illustrative. Air serves an initiator and its barrier, and the barrier serves both trees.
SEQUENCES = [
    ["Sequence", "Initiator", "Path", "Consequence"],
    ["Caught", "Runaway", "not NoTrap", 0.01],
    ["Held", "Gale", "not NoTrap", 0],
    ["Hit", "Runaway", "NoTrap", "1; 2; 5"],
    ["Blown", "Gale", "NoTrap", 0.5],
]
GATES = [
    ["Gate", "Type", "Inputs"],
    ["Runaway", "AND", "Shunt, NoBrake"],
    ["NoBrake", "OR", "Air, Valve"],
    ["NoTrap", "OR", "Air, Points"],
]
EVENTS = [
    ["Event", "Probability", "Frequency", "Error factor", "Shared"],
    ["Gale", None, 1e-4, 5, None],
    ["Shunt", None, 0.001, None, None],
    ["Air", 0.1, None, 10, None],
    ["Valve", 0.02, None, 2, "Make"],
    ["Points", 0.03, None, 3, "Make"],
]


def run(*arguments, **options):
    return dict(rr.ETA_UNCERTAINTY(*arguments, **options)[1:])


def changed(table, row, column, value):
    rows = list(map(list, table))
    rows[row][column] = value
    return rows


def test_each_event_has_one_draw_in_all_the_trees():
    count = 6000
    gale, air = (
        by_hand.lognormal("event:gale", 1e-4, 5, count, 7),
        by_hand.lognormal("event:air", 0.1, 10, count, 7),
    )
    valve, points = (by_hand.lognormal("shared:make", *value, count, 7) for value in ((0.02, 2), (0.03, 3)))
    harm = stats.triang.ppf(by_hand.levels("sequence:hit", count, 7), 0.25, 1, 4)
    capped, air = (air > 1).sum(), np.minimum(air, 1)
    caught, hit = (1 - air) * valve * (1 - points), air + (1 - air) * valve * points
    risk = 1000 * (0.001 * (caught * 0.01 + hit * harm) + gale * (air + (1 - air) * points) * 0.5)
    expected = by_hand.summary(risk) | {
        "Chance above target": (risk > 0.3).mean(),
        "Samples capped at 1": capped,
    }
    assert run(SEQUENCES, GATES, EVENTS, count, 7, hours=1000, target=0.3) == pytest.approx(
        expected, rel=1e-9
    )


def test_the_barrier_case_with_nothing_uncertain_has_its_reference_risk():
    found = run(*BARRIER)
    assert (found["Mean"], found["Standard deviation"]) == (pytest.approx(8.790515e-3, rel=1e-6), 0)


def test_a_consequence_alone_may_be_uncertain():
    sequences, gates, events = BARRIER
    harm = stats.triang.ppf(by_hand.levels("sequence:s5", 300), 0.5, 0.2, 2)
    risk = 8.790515e-3 + 6.403083e-3 * (harm - 1.2)
    found = run(changed(sequences, 5, 3, "0.2 to 2.2"), gates, events, 300)
    assert found == pytest.approx(by_hand.summary(risk), rel=2e-6)


@pytest.mark.parametrize("time", [None, 5000])
def test_each_sample_of_the_barrier_case_is_the_exact_risk_at_its_drawn_values(time):
    sequences, gates, (header, *rows) = BARRIER
    columns, results = list(map(header.index, ("Probability", "Rate", "Frequency"))), []
    for sample in range(3):
        events = [header, *map(list, rows)]
        for row in events[1:]:
            (column,) = (column for column in columns if row[column] is not None)
            row[column] = by_hand.lognormal(f"event:{row[0].lower()}", row[column], 3, 3)[sample]
        results.append(sum(row[2] for row in rr.ETA_RISK(sequences, gates, events, time)[1:]))
    uncertain = [[*header, "Error factor"], *([*row, 3] for row in rows)]
    assert run(sequences, gates, uncertain, 3, time=time) == pytest.approx(by_hand.summary(results), rel=1e-6)


@pytest.mark.parametrize(
    ("sequences", "events", "words"),
    [
        (SEQUENCES, changed(EVENTS, 5, 3, 0.9), r"events, row 6 \(Points, Error factor\).*1 or more"),
        (SEQUENCES[:-1], EVENTS, "leave a case out"),
        (changed(SEQUENCES, 4, 3, None), EVENTS, r"sequences, row 5 \(Blown, Consequence\)"),
        (SEQUENCES, changed(changed(EVENTS, 1, 2, None), 1, 1, 0.01), '"Gale" has no frequency'),
    ],
)
def test_bad_input_is_named_in_the_whole_table(sequences, events, words):
    with pytest.raises(InputError, match=words):
        run(sequences, GATES, events)
