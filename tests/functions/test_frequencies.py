"""Frequencies typed with a unit of time. Each expected value is worked by hand, with 365 days to a year."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from railrisk_xl import InputError, functions
from railrisk_xl.cases import case_table
from railrisk_xl.cells.frequency import period_of
from railrisk_xl.survey.model import Scale

A_YEAR = {
    0.1: "1 in 10 years|once in 10 yrs|Once every ten years|every 10 years|1/10 years|1/10 per year|0.1/yr|0,1/a"
    "|0.1 p.a.|0.1pa|1 per decade|1 in 10 Years.|1\u00a0in\u00a010\u00a0years|(1 in 10 years)|1 in every 10 years"
    "|alle 10 Jahre|einmal in 10 Jahren|1 mal in 10 Jahren|tous les 10 ans|une fois tous les 10 ans|1e-1 yr-1"
    "|10^-1/yr|1 x 10^-1 per year|10⁻¹ a⁻¹|1 event in 120 months|1 in 10-year",
    2: "2/yr|2 / year|2 a year|twice a year|2 per annum|2x per year|2 times a year|2 events/year|every 6 months"
    "|zweimal im Jahr|2 pro Jahr|2-mal jährlich|2 fois par an|2/an|2 par année|twice yearly|2/y",
    36: "3 per month|3/month|3 pro Monat|3 par mois|three times a month|9 a quarter",
    12: "Monthly|once a month|monatlich|every month",
    365: "daily|1/day|once a day|1 par jour",
    365 / 7: "weekly|1 per week",
    0.001: "1 in 1,000 years|1 in 1.000 Jahren|1 in 1 000 years|1 in 1000 years|once in a thousand years|1 in 1'000 Jahren",
    0.0004: "1 in 2,500 years|alle 2.500 Jahre",
    0.4: "1 in 2.5 years|alle 2,5 Jahre",
    0.00876: "1e-6/h|1E\u22126 per hour|1 per million hours|1000 FIT|1 fpmh|1 in 1,000,000 hours",
    0: "0 per year",
}  # fmt: skip


def scales(unit):
    head, *rows = case_table("depot", "scales")
    return [[*head, "Unit"], *([*row, unit if row[0] == "FF" else "other"] for row in rows)]


@pytest.mark.parametrize(
    ("text", "value"), [(text, value) for value, texts in A_YEAR.items() for text in texts.split("|")]
)
def test_a_frequency_is_read_as_events_a_year(text, value):
    assert functions.RR_UFN(text) == [[value] * 4]


@pytest.mark.parametrize(
    ("text", "corners"),
    [
        ("2 to 4 per month", [24, 36, 36, 48]),
        ("2-4/yr", [2, 3, 3, 4]),
        ("2 bis 4 pro Jahr", [2, 3, 3, 4]),
        ("2 à 4 fois par an", [2, 3, 3, 4]),
        ("1; 2; 5 a year", [1, 2, 2, 5]),
        ("once in 5 to 10 years", [0.1, 0.15, 0.15, 0.2]),
        ("1 in 10 years to 1 a year", [0.1, 0.55, 0.55, 1]),
        ("1 in 100 years; 1 in 10 years; monthly", [0.01, 0.1, 0.1, 12]),
    ],
)
def test_a_range_keeps_its_corners_in_order(text, corners):
    assert functions.RR_UFN(text) == [pytest.approx(corners)]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("1 in 10", "with its unit of time"),
        ("1,000 per year", "can be read as 1 or as 1000"),
        ("1.500 pro Jahr", "can be read as 1.5 or as 1500"),
        ("1 in 1.125 years", "can be read as"),
        ("-2/yr", "of 0 or more"),
        ("4 to 2 a year", "in order"),
        ("1 a year to 1 in 10 years", "in order"),
        *(
            (text, "is not a frequency")
            for text in [
                "10 years",
                "per year",
                "/yr",
                "2/m",
                "2/J",
                "< 1 per year",
                "biannually",
                "bi-monthly",
                "1 in 0 years",
                "5% a year",
                "2 per train-km",
                "2 per year per train",
                "1e-6 per operating hour",
                "1 to 2 in 5 to 10 years",
                "semi-annually",
            ]
        ),
    ],
)
def test_what_is_unclear_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        functions.FRA_RL(text, 0.5, 0.5)


def test_the_score_is_that_of_the_number():
    assert functions.FRA_RL("1 in 10 years", 0.5, "1 in 4") == functions.FRA_RL(0.1, 0.5, 0.25)


@pytest.mark.parametrize(
    ("unit", "number"),
    [("events a year", 6), ("per month", 0.5), ("1/h", 6 / 8760), ("events in 10 years", 60)],
)
def test_a_scale_of_the_users_own_says_what_to_convert_to(unit, number):
    table = scales(unit)
    assert functions.RR_UFN("every 2 months", table) == [[number] * 4]
    assert functions.FRA_RL("every 2 months", 0.5, 0.5, table) == functions.FRA_RL(number, 0.5, 0.5, table)


@pytest.mark.parametrize(
    "table", [case_table("depot", "scales"), scales(None), scales("per million train-km")]
)
def test_a_scale_with_no_unit_of_time_converts_nothing(table):
    with pytest.raises(InputError, match="The scale names no unit of time"):
        functions.FRA_RL("2/yr", 0.5, 0.5, table)


def test_a_term_comes_before_the_words_that_it_spells():
    scale = [
        ["Term", *"abcd", "Unit"],
        ["Monthly", 6, 10, 14, 20, "a year"],
        ["1 in 10 years", 0, 0.1, 0.1, 1, None],
    ]
    assert functions.RR_UFN(["monthly", "1 in 10 years", "weekly"], scale) == [
        [6, 10, 14, 20],
        [0, 0.1, 0.1, 1],
        [365 / 7] * 4,
    ]


def test_only_a_frequency_takes_a_unit_of_time():
    with pytest.raises(InputError, match="a severity with no unit of time"):
        functions.FRA_RL(1, "2/yr", 0.5)
    with pytest.raises(InputError, match="a probability with no unit of time"):
        functions.FRA_RL(1, 0.5, "1 in 10 years")


def test_a_failure_rate_takes_hours_alone():
    assert functions.FMECA_OCCURRENCE(["4.55 per million hours", "4550 FIT", "4.55e-6/h"]) == [[3]] * 3
    with pytest.raises(InputError, match="hours in service"):
        functions.FMECA_OCCURRENCE("2/yr")


def test_a_fault_tree_takes_odds_and_turns_a_rates_unit_into_hours():
    gates = [["Gate", "Type", "Inputs"], ["Top", "AND", "A, B"]]
    events = [["Event", "Probability"], ["A", "1 in 10,000"], ["B", "1 in a million"]]
    assert functions.FFTA_TOP(gates, events) == [pytest.approx([1e-10] * 3, rel=1e-12)]
    found = functions.FFTA_TOP(gates, [["Event", "Rate"], ["A", "2/yr"], ["B", 1]], time=4380)
    assert found == [pytest.approx([0.6321205588] * 3)]  # 1 - 1/e
    with pytest.raises(InputError, match="a probability with no unit of time"):
        functions.FFTA_TOP(gates, [["Event", "Probability"], ["A", "2/yr"], ["B", 1]])


def test_an_expert_may_answer_with_a_unit():
    assert Scale("Frequency", unit="Events a year", low=0).quantity.fuzzy("3 per month") == (36,) * 4


@pytest.mark.parametrize(
    "unit", ["equivalent fatalities", "0 to 1", "per train-km", "years", "fatalities a year", ""]
)
def test_other_units_are_not_of_time(unit):
    assert period_of(unit) is None


@settings(derandomize=True, max_examples=100, deadline=None)
@given(
    st.integers(1, 999), st.integers(1, 999), st.sampled_from([("years", 1), ("months", 12), ("days", 365)])
)
def test_a_count_in_a_time_is_their_quotient(count, length, unit):
    word, in_a_year = unit
    assert functions.RR_UFN(f"{count} in {length} {word}") == [[count * in_a_year / length] * 4]
