"""The depot case of An, Chen and Baker (2011), through a recalculated workbook.

Six-figure values come from a separate brute-force calculation; two-figure values are the paper's.
"""

import pytest

from tests.workbooks.reading import Results, cleared, small_depot

HAZARDS = [
    *(3, 0.804612, 2.523622, 3, 4.034161, 0.818367, 3, 6, 0.800797),
    *(3, 0.800797, 3, 0.751613, 3, 0.751613, 3, 3.543571),
]
GROUPS = [2.309277, 3.294327, 3, 4.46651, 2.404494, 2.167336, 3.543571]
ARITHMETIC = [0.114668, 0.275943, 0.107114, 0.136459, 0.055336, 0.035706, 0.274773]
GEOMETRIC = [0.114812, 0.274764, 0.108066, 0.135968, 0.056026, 0.036366, 0.273998]
PRINTED = [0.117084, 0.268789, 0.111508, 0.136965, 0.055764, 0.035998, 0.273892]


def six(expected):
    return pytest.approx(expected, abs=1e-6)


@pytest.fixture(scope="module")
def depot():
    return Results(small_depot())


def test_the_site_scores_as_published(depot):
    assert depot["SiteScore"] == six(3.288806)
    assert (depot["SiteCategory"], depot["SiteBelief"]) == ("Possible", 1)
    assert (depot["ProblemCount"], depot["RuleFindings"]) == (0, "")
    assert "all 17 hazard(s)" in depot["CheckMessage"]
    assert not depot.run.problems


def test_each_hazard_has_its_results_beside_it(depot):
    assert depot.column("Hazards", "Score") == six([*HAZARDS, "", "", ""])
    assert depot.column("Hazards", "Category")[:8] == [
        *("Possible", "Low", "Possible", "Possible", "Possible", "Low", "Possible", "Substantial")
    ]
    assert depot.column("Hazards", "Belief")[4] == six(5 - 4.034161)
    assert depot.column("Hazards", "Contribution")[:2] == six([3 / 3.804612, 0.804612 / 3.804612])


def test_groups_and_their_weights(depot):
    assert depot.column("Groups", "Score")[:7] == six(GROUPS)
    assert depot.column("Groups", "Weight")[:7] == six(ARITHMETIC)
    assert depot.column("Groups", "Hazards") == [2, 4, 1, 2, 3, 3, 2, ""]


def test_groups_are_ranked_by_score(depot):
    ranked = depot.rows("RankedGroups")
    assert [row[0] for row in ranked] == [1, 2, 3, 4, 5, 6, 7, ""]
    assert [row[2] for row in ranked[:7]] == six(sorted(GROUPS, reverse=True))
    assert ranked[0] == six(
        [1, "Electrocution", 4.46651, "Possible", 0.136459, 4.46651 * 0.136459 / 3.288806]
    )
    assert ranked[7] == [""] * 6


def test_published_figures_stand_beside_ours(depot):
    assert depot.column("PublishedHazards", "Our score") == six(HAZARDS)
    assert max(map(abs, depot.column("PublishedHazards", "Difference"))) < 0.006
    assert depot.column("PublishedGroups", "Our score") == six([*GROUPS, 3.288806])
    assert depot.column("PublishedGroups", "Our weight")[:7] == six(ARITHMETIC)
    ours, printed = (
        depot.column("PublishedGroups", f"{who} contribution")[:7] for who in ("Our", "Published")
    )
    assert ours == pytest.approx(printed, abs=0.01)


def test_the_printed_matrix_gives_the_printed_weights(depot):
    assert depot.column("PrintedMatrixWeights", "Weight from it") == six(PRINTED)
    assert depot.column("PublishedGroups", "Published weight")[:7] == [round(weight, 2) for weight in PRINTED]
    assert depot["PrintedMatrixScore"] == six(3.284797)


def test_the_rules_are_called_a_reconstruction(depot):
    for sheet in ("Summary", "Register", "Rules", "Explain", "Published"):
        texts = (str(depot.cell(sheet, column, row)) for column in (1, 2) for row in range(1, 25))
        assert any("reconstruction" in text for text in texts), sheet


def test_geometric_pooling():
    depot = Results(small_depot(), ComparisonPooling="geometric")
    assert depot.column("Groups", "Weight")[:7] == six(GEOMETRIC)
    assert depot["SiteScore"] == six(3.286258)


def test_without_comparisons_the_weights_are_equal_and_it_says_so():
    depot = Results(small_depot(), Comparisons__E1__E6=cleared(small_depot(), "Comparisons__E1__E6"))
    assert depot["SiteScore"] == six(3.026502)
    assert depot["WeightBasis"].startswith("Equal")


def test_the_exact_integral():
    scores = Results(small_depot(), Points=0).column("Hazards", "Score")
    assert [scores[row] for row in (1, 2, 4, 12)] == pytest.approx([0.8307, 2.5439, 4.0345, 0.7778], abs=5e-5)


def test_new_hazards_take_terms_fuzzy_values_and_numbers():
    added = [
        ["N1", "Terms", "DHG", "Rare", "Critical", "Likely"],
        ["N2", "Fuzzy", "CHG", "0.02;0.05;0.1", "0.5;1", "0.7"],
        ["N3", "Numbers", "EHG", 100, 5, 1],
    ]
    depot = Results(small_depot(), Hazards=[*[...] * 18, *added])
    terms, fuzzy, numbers = depot.column("Hazards", "Score")[17:]
    assert ([terms, numbers], fuzzy) == (six([3.644660, 8.758824]), pytest.approx(5.116, abs=5e-4))
    assert depot["ExplainScore"] == six(8.758824)


def test_a_changed_frequency_moves_the_site_the_ranking_and_the_chart():
    # H07 is alone in its group. Regular, Negligible and Definite give Substantial, whose centre is 6.
    depot = Results(small_depot(), Hazards__FF=[*[...] * 6, "8"])
    assert depot["SiteScore"] == pytest.approx(3.288806 + 3 * 0.107114, abs=5e-6)
    assert depot.rows("RankedGroups")[0][:4] == six([1, "Train fire", 6, "Substantial"])
    assert [depot.column("GroupChart", key)[0] for key in ("Label", "x1", "x2")] == six(
        ["Train fire  6.00", 0, 6]
    )


def test_explain_shows_the_rules_that_fire():
    # FF 0.12 is 2/3 Infrequent and 1/3 Occasional.
    depot = Results(small_depot(), ExplainID=" h05")
    assert depot["ExplainScore"] == six(4.034161)
    assert depot["ExplainBeliefs"].split() == ["Possible", "97%", "Substantial", "3%"]
    assert depot.rows("FiredRules")[1:4] == [
        six(["Infrequent", "Negligible", "Definite", "Possible", 2 / 3]),
        six(["Occasional", "Negligible", "Definite", "Substantial", 1 / 3]),
        [""] * 5,
    ]


def test_explain_shows_nothing_for_an_unknown_hazard():
    depot = Results(small_depot(), ExplainID="H0?")
    assert depot["ExplainScore"] == depot.column("FiredRules", "RL")[0] == ""
    assert "No hazard on the Register has this ID" in depot["ExplainHazard"]
    assert not depot.run.problems


def swapped(depot, table, first, second):
    """Edits that make two columns change places, with their headings."""
    rows = depot.rows(table)
    a, b = map(rows[0].index, (first, second))
    other = {a: b, b: a}
    return {
        table: [[row[other[at]] or None if at in other else ... for at in range(len(row))] for row in rows]
    }


def test_ff_and_cs_may_change_places(depot):
    moved = Results(small_depot(), **swapped(depot, "Hazards", "FF", "CS"))
    assert moved.rows("Hazards")[0][3:5] == ["CS", "FF"]
    assert moved["SiteScore"] == six(3.288806)
    assert moved["CheckMessage"].startswith("No problems")


def test_cost_and_annual_cost_may_change_places(depot):
    moved = Results(small_depot(), **swapped(depot, "AlarpMeasures", "Cost", "Annual cost"))
    assert moved.rows("AlarpMeasures")[0][8:10] == ["Annual cost", "Cost"]
    assert moved.column("AlarpMeasures", "Ratio")[1] == pytest.approx(1.62, abs=0.005)
    assert moved.column("AlarpMeasures", "Verdict")[1] == "Reasonably practicable"


def test_a_membership_chart_follows_its_terms(depot):
    """Possible is 1; 2; 4; 5. On the logarithmic axis of FF, zero is drawn at 0.001."""
    assert depot.rows("ChartRL")[2][:3] == ["Possible", 3, 1.16]
    assert [depot.column("ChartRL", key)[1] for key in ("x1", "x5", "x6", "x10", "y1", "y5")] == [
        1,
        2,
        4,
        5,
        0,
        1,
    ]
    assert depot.column("ChartFF", "x1")[0] == 0.001


def test_a_problem_on_the_register_is_counted_once_and_leaves_the_printed_figures():
    faulty = Results(small_depot(), Hazards__FF="Often enough")
    assert faulty["ProblemCount"] == 1
    assert faulty.column("PublishedHazards", "Published score")[0] == 3
    assert set(faulty.column("PublishedHazards", "Our score")) == {""}
