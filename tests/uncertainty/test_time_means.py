"""The uncertainty of a mean unavailability, a frequency and a risk."""

import numpy as np
import pytest
from scipy import stats

from railrisk_xl import InputError
from railrisk_xl import functions as rr
from railrisk_xl.cases import case_table
from tests.uncertainty import by_hand

BOTH = [["Gate", "Type", "Inputs"], ["Top", "AND", "A, B"]]
GATES, EVENTS = (case_table("barrier", name) for name in ("gates", "events"))


def found(rows):
    return dict(rows[1:])


def same(results, rel=2e-6):
    return pytest.approx(by_hand.summary(results), rel=rel, abs=0)


@pytest.mark.parametrize("error_factor", [3, 30])
def test_a_pair_that_is_tested_together(error_factor):
    events = [["Event", "Rate", "Test interval", "Error factor", "Shared"]]
    events += [[name, 1e-5, 8760, error_factor, "Make"] for name in "AB"]
    x = by_hand.lognormal("shared:make", 1e-5, error_factor, 6000) * 8760
    # The mean of (1 - exp(-rate t))^2, by its series where the closed form loses digits.
    closed = 1 + 2 * np.expm1(-x) / x - np.expm1(-2 * x) / (2 * x)
    unavailability = np.where(x < 1e-3, x**2 / 3 - x**3 / 4 + 7 * x**4 / 60, closed)
    assert found(rr.FTA_UNCERTAINTY(BOTH, events, "unavailability", 6000)) == same(unavailability)
    frequency = np.expm1(-x) ** 2 / 8760
    result = found(rr.FTA_UNCERTAINTY(BOTH, events, "frequency", 6000, target="0.01/yr"))
    assert result.pop("Chance above target") == (frequency > 0.01 / 8760).mean()
    assert result == same(frequency)


def test_many_items_under_one_gate_get_a_finer_rule():
    names = [f"E{i}" for i in range(14)]
    events = [
        ["Event", "Rate", "Test interval", "Error factor", "Shared"],
        *([e, 1e-6, 1000, 2, "x"] for e in names),
    ]
    gates = [BOTH[0], ["Top", "AND", ", ".join(names)]]
    frequency = np.expm1(-by_hand.lognormal("shared:x", 1e-6, 2, 300) * 1000) ** 14 / 1000
    assert found(rr.FTA_UNCERTAINTY(gates, events, "frequency", 300)) == same(frequency)


def test_a_demand_is_drawn_above_one_and_has_no_probability():
    events = [
        ["Event", "Frequency", "Probability", "Error factor"],
        ["A", 4, None, 3],
        ["B", None, "0; 0; 1e-5; 1e-5", None],
    ]
    expected = by_hand.lognormal("event:a", 4, 3, 500) * stats.uniform.ppf(
        by_hand.levels("event:b", 500), 0, 1e-5
    )
    assert found(rr.FTA_UNCERTAINTY(BOTH, events, "frequency", 500)) == same(expected, 1e-12)
    with pytest.raises(InputError, match="has only a Frequency"):
        rr.FTA_UNCERTAINTY(BOTH, events)


def test_with_nothing_uncertain_the_barrier_case_has_its_reference_values():
    for measure, value in (("frequency", 1.605574e-6), ("unavailability", 3.279948e-5)):
        result = found(rr.FTA_UNCERTAINTY(GATES, EVENTS, measure, top="NotClosed"))
        assert (result["Mean"], result["Standard deviation"]) == (pytest.approx(value, rel=1e-6), 0)


MIXED = [
    ["Event", "Rate", "MTTR", "Test interval", "First test", "CCF group", "CCF model", "CCF factors"],
    ["A", 1e-4, 24, 1000, None, "Pumps", "mgl", "0.1; 0.3"],
    ["B", 1e-4, 24, 1000, 400, "Pumps", None, None],
    ["C", 1e-4, 24, 1000, 700, "Pumps", None, None],
    ["D", 1e-3, 10, None, None, None, None, None],
    ["E", 2e-6, None, 730, None, None, None, None],
]
MIXED_GATES = [BOTH[0], ["Top", "OR", "Vote, Pair"], ["Vote", "2oo3", "A, B, C"], ["Pair", "AND", "D, E"]]


@pytest.mark.parametrize("time", [None, 2500])
@pytest.mark.parametrize("measure", ["probability", "unavailability", "frequency"])
def test_each_sample_is_the_exact_model_at_its_drawn_values(measure, time):
    def exact(events):
        if measure == "probability":
            return rr.FFTA_TOP(MIXED_GATES, events, time=time or 5)[0][1]
        return (rr.FTA_FREQUENCY if measure == "frequency" else rr.FTA_UNAVAILABILITY)(
            MIXED_GATES, events, time
        )

    streams = [f"group:{row[5]}" if row[5] else f"event:{row[0]}" for row in MIXED[1:]]
    drawn = [
        by_hand.lognormal(name.lower(), row[1], 5, 3) for name, row in zip(streams, MIXED[1:], strict=True)
    ]
    results = [
        exact([MIXED[0], *([row[0], rate, *row[2:]] for row, rate in zip(MIXED[1:], rates, strict=True))])
        for rates in np.transpose(drawn).tolist()
    ]
    uncertain = [[*MIXED[0], "Error factor"], *([*row, 5] for row in MIXED[1:])]
    mission = time or (5 if measure == "probability" else None)
    assert found(rr.FTA_UNCERTAINTY(MIXED_GATES, uncertain, measure, 3, time=mission)) == same(results, 1e-7)


def test_the_refusals_of_fta_frequency_hold():
    with pytest.raises(InputError, match="expected an MTTR or a Test interval"):
        rr.FTA_UNCERTAINTY(
            BOTH, [["Event", "Rate", "Error factor"], ["A", 1e-5, 3], ["B", 1e-5, 3]], "frequency"
        )
    with pytest.raises(InputError, match="two demands at once"):
        rr.FTA_UNCERTAINTY(
            BOTH, [["Event", "Frequency", "Error factor"], ["A", 1, 3], ["B", 1, 3]], "frequency"
        )
