"""The Robustness and Measures sheets of the site's templates. Hazards and measures here are illustrative."""

from functools import cache

import pytest

from railrisk_xl.cases import case_table
from railrisk_xl.workbooks import TEMPLATES
from tests.workbooks.reading import Results, edited, small_depot, small_register
from tests.workbooks.test_register import started

GOOD = ["M1", "Guard", "H2", None, 0.005, None, 0.02, "1/100", 300_000, 5000, 10]


@cache
def depot():
    return Results(small_depot())


@cache
def measured():
    return edited(started(), ValuePerFatality=1_000_000, AlarpMeasures=[..., GOOD])


def records(site, name):
    header, *rows = site.rows(name)
    return [dict(zip(header, row, strict=True)) for row in rows if any(cell != "" for cell in row)]


def texts(site, sheet):
    return " ".join(str(site.cell(sheet, column, row)) for row in range(1, 45) for column in (1, 2))


def test_a_bar_ends_where_typing_the_moved_value_takes_the_site():
    bars = {(bar["ID"], bar["Input"]): bar for bar in records(depot(), "Tornado")}
    swings = [bar["Swing"] for bar in bars.values()]
    assert len(swings) == 10
    assert swings == sorted(swings, reverse=True)
    doubled = Results(small_depot(), Hazards__FF=[*[...] * 4, 0.24])
    # The lowest is not at half the CP, but on the way there, where two terms cross.
    lowered = Results(small_depot(), Hazards__CP=[*[...] * 7, 0.3875])
    assert bars["H05", "FF"]["Highest"] == pytest.approx(doubled["SiteScore"])
    assert bars["H08", "CP"]["Lowest"] == pytest.approx(lowered["SiteScore"])
    assert bars["EHG", "Weight"]["Name"] == "Electrocution"


def test_two_hazards_worked_by_hand():
    """Scores of 3 and 6, equally weighted. Half of either CP gives the next category down."""
    site = Results(started())
    bars = {(bar["ID"], bar["Input"]): [bar["Lowest"], bar["Highest"]] for bar in records(site, "Tornado")}
    assert bars["H2", "CP"][0] == pytest.approx((3 + 3) / 2)
    assert bars["A", "Weight"] == pytest.approx([(2 * 3 + 6) / 3, (3 + 2 * 6) / 3])
    first = records(site, "Tornado")[0]
    assert [first[key] for key in ("ID", "Category", "Lowest category")] == ["H2", "Substantial", "Possible"]
    flips = [
        [row[k] for k in ("ID", "Driver", "Lowest category", "Could turn")]
        for row in records(site, "CouldFlip")
    ]
    assert flips == [["H2", "CP", "Possible", "Better"], ["H1", "CP", "Low", "Better"]]


def test_the_hazards_that_could_turn_worse_come_first():
    flips = records(depot(), "CouldFlip")
    keys = [(row["Highest category"] == row["Category"], -row["Highest"]) for row in flips]
    assert keys == sorted(keys)
    assert [row["Could turn"] == "Better" for row in flips] == [better for better, _ in keys]
    assert {"H05", "H08"} <= {row["ID"] for row in flips}
    assert "H13" not in {row["ID"] for row in flips}  # no doubled input leaves the rules that conclude Low


def test_with_a_factor_of_one_nothing_moves():
    site = Results(started(), RobustnessFactor=1)
    assert records(site, "Tornado") == records(site, "CouldFlip") == []
    assert "every hazard keeps its category" in texts(site, "Robustness")


def test_a_bad_factor_is_counted_and_leaves_the_score():
    site = Results(started(), RobustnessFactor=0.2)
    assert (site["SiteScore"], site["ProblemCount"], site["DecisionProblemCount"]) == (4.5, 0, 1)
    assert "Robustness!B4 (Factor): expected a factor from 1 to 1000" in site["CheckMessage"]
    assert records(site, "Tornado") == records(site, "CouldFlip") == []
    assert "keeps its category" not in texts(site, "Robustness")


def test_a_hazard_that_moves_to_a_missing_rule_is_listed_as_not_tested():
    at = next(
        row
        for row, cells in enumerate(case_table("depot", "rules"))
        if cells[:2] == ["Negligible", "Occasional"]
    )
    site = Results(started(), Rules=[*[...] * at, [..., ..., *[None] * 7]])
    assert site["SiteScore"] == 4.5
    assert [(row["ID"], row["Could turn"]) for row in records(site, "CouldFlip")] == [
        ("H1", "Not tested"),
        ("H2", "Better"),
    ]
    assert "H1: at 2 times its FF, this row needs the rule" in texts(site, "Robustness")
    assert records(site, "Tornado")[0]["ID"] == "H2"
    assert not site.run.problems


@pytest.mark.parametrize(
    "typed", [{}, {"Groups__ID": "A", "Hazards": [..., ["H1", "", "A", 1, 1, 1], ["H2"]]}]
)
def test_without_a_score_there_is_no_bar_and_no_list(typed):
    site = Results(small_register(), **typed)
    assert [records(site, name) for name in ("Tornado", "CouldFlip", "AlarpMeasures")] == [[]] * 3
    assert (site["DecisionProblemCount"], site["ValuePerFatality"]) == (0, "")


def test_a_measure_gets_its_residual_risk_and_verdict_and_leaves_the_site_alone():
    harmful = ["M2", "Bypass", None, None, None, None, 0.01, 0.02, 0, None, 1]
    site = Results(measured(), Disproportion=3, AlarpMeasures=[..., ..., ..., harmful])
    guard, bypass = (list(row.values())[11:] for row in records(site, "AlarpMeasures"))
    assert guard == pytest.approx(
        [6, 3, "Possible", 100_000, 350_000, 3.5, "Grossly disproportionate", "", ""]
    )
    assert bypass == pytest.approx(["", "", "", -10_000, 0, "", "Raises the risk", "", ""])
    assert site["SiteScore"] == 4.5
    assert site["CheckMessage"].startswith("No problems")


def test_bad_measures_are_shown_and_counted_and_the_site_keeps_its_score():
    faults = [
        (0, None, "ID: expected an ID"),
        (0, "m1", "Give each only once."),
        (2, "H9", '"H9" is not an ID on the Register.'),
        (2, None, "choose the hazard"),
        (4, "Critcal", 'CS after: "Critcal" is not a severity. Did you mean "Critical"?'),
        (6, 46177, "Is it a date?"),
        (10, 2050, "Years: expected how many years"),
        (7, None, "Risk after: expected a risk"),
    ]
    rows = [[f"B{number}", *GOOD[1:]] for number in range(len(faults))]
    for row, (column, value, _) in zip(rows, faults, strict=True):
        row[column] = value
    site = Results(measured(), AlarpMeasures=[..., ..., *rows])
    good, *spoilt = records(site, "AlarpMeasures")
    assert (good["Verdict"], good["Problem"]) == ("Reasonably practicable", "")
    for row, (_, _, words) in zip(spoilt, faults, strict=True):
        assert words in row["Problem"]
    assert not any(isinstance(row["Verdict"], str) for row in spoilt[-2:])
    assert (site["SiteScore"], site["ProblemCount"], site["DecisionProblemCount"]) == (4.5, 0, 8)
    assert site["CheckMessage"].startswith("8 problem(s), which leave the result as it is. Measures!A13")


@pytest.mark.parametrize(
    ("typed", "words"),
    [
        ({"ValuePerFatality": None}, "Value of preventing a fatality): expected"),
        ({"DiscountRate": 3.5}, "(Discount rate): expected a yearly rate from 0% to 20%, found 350%"),
        ({"Disproportion": 0.5}, "Factor of disproportion): expected"),
    ],
)
def test_a_bad_setting_withholds_the_verdicts_alone(typed, words):
    site = Results(measured(), **typed)
    (row,) = records(site, "AlarpMeasures")
    assert not isinstance(row["Verdict"], str)
    assert (row["Residual score"], site["SiteScore"], site["DecisionProblemCount"]) == (3, 4.5, 1)
    assert words in site["CheckMessage"]
    assert words in texts(site, "Measures")


def test_every_bad_measure_is_counted_even_while_the_site_has_a_problem():
    site = Results(measured(), AlarpMeasures__ID=[..., "M2", "M3"], Hazards__Group="Z")
    assert (site["ProblemCount"], site["DecisionProblemCount"]) == (2, 2)
    assert all(row["Problem"] for row in records(site, "AlarpMeasures")[1:])


def test_a_price_in_millions_is_questioned():
    assert "same money as the costs?" in texts(Results(measured(), ValuePerFatality=2.5), "Measures")


def test_the_depots_measures_are_marked_and_their_risks_are_the_hazards():
    site = depot()
    hazards = {row["ID"]: row for row in records(site, "Hazards")}
    assert "not a recommendation" in site["AlarpSource"]
    measures = records(site, "AlarpMeasures")
    assert len(measures) == 3
    for row in measures:
        ff, cs, cp = (hazards[row["Hazard"]][key] for key in ("FF", "CS", "CP"))
        after = (row["FF after"] or ff) * (row["CS after"] or cs) * (row["CP after"] or cp)
        assert [row["Risk before"], row["Risk after"]] == pytest.approx([ff * cs * cp, after], rel=1e-4)
        assert row["Measure"].startswith("Illustrative")


def test_hazards_that_tie_are_listed_in_the_registers_order():
    hazards = [..., *([f"H{number}", "", "A", 0.05, 0.005, 0.9] for number in range(35))]
    draft = TEMPLATES["register"].draft(hazards=35, groups=2, experts=2, measures=2)
    site = Results(draft, Groups__ID="A", Hazards=hazards)
    assert [row["ID"] for row in records(site, "CouldFlip")] == [row[0] for row in hazards[1:]]


@pytest.mark.parametrize(("before", "doubted"), [(0.02, False), (0.2, True), (0.002, True)])
def test_a_risk_far_from_the_hazards_own_is_noted(before, doubted):
    """H2 is 0.05 x 0.6 x 0.78 = 0.0234 equivalent fatalities a year."""
    site = Results(measured(), AlarpMeasures__Risk_before=before)
    assert ("FF x CS x CP of H2 is 0.0234" in site["CheckMessage"]) is doubted
    assert site["DecisionProblemCount"] == 0
