"""Groups within groups in the register, against a calculation by hand. All the hazards are illustrative."""

import math

import pytest

from railrisk_xl import functions
from railrisk_xl.workbooks import TEMPLATES, build
from railrisk_xl.workbooks.inputs import Inputs
from railrisk_xl.workbooks.named_results import named_rows
from tests.workbooks.reading import Results

# One rule fires for each, so the score is the centroid of its category on the grid: 233/310, 3 or 6.
LOW, POSSIBLE, SUBSTANTIAL = (0.001, 0.005, 0.1), (0.05, 0.005, 0.9), (0.05, 0.6, 0.78)
GROUPS = [["Trains", None], ["Derail", "Trains"], ["Collide", "Trains"], ["People", None], ["Fire", None]]
GROUPS += [["Slip", "People"], ["Shock", "People"]]
HAZARDS = [["H1", "Derail", *POSSIBLE], ["H2", "Collide", *SUBSTANTIAL], ["H3", "Slip", *LOW]]
HAZARDS += [["H4", "Shock", *SUBSTANTIAL], ["H5", "Fire", *POSSIBLE]]
# The top level is consistent, at 4 : 2 : 1. Nobody compares the two under People.
PAIRS = [["Trains", "People", 2, 2], ["Collide", "Derail", "WI", 5], ["People", "Fire", 2, None]]


def inputs(groups=GROUPS, hazards=HAZARDS, pairs=PAIRS):
    lists = {
        "Groups": [["ID", "Parent"], *groups],
        "Hazards": [["ID", "Group", "FF", "CS", "CP"], *hazards],
        "Experts": [["Expert", "Weight"], ["E1", 3], ["E2", 1]],
        "Comparisons": [["First", "Second", "E1", "E2"], *pairs],
    }
    return Inputs(lists, {"ComparisonPooling": "arithmetic"})


def result(name, **lists):
    register = TEMPLATES["register"]
    return named_rows(register.parts, inputs(**lists).over(register.supplied()), name)


def collide_by_hand():
    """An et al., Eqs. 13-16. WI is 2; 3; 3; 4, so the pooled judgement is 2.75; 3.5; 3.5; 4.25."""
    first = [math.sqrt(corner) for corner in (2.75, 3.5, 3.5, 4.25)]
    second = [1 / mean for mean in reversed(first)]
    sums = [one + other for one, other in zip(first, second, strict=True)][::-1]
    crisp = [
        sum(times * mean / total for times, mean, total in zip((1, 2, 2, 1), means, sums, strict=True)) / 6
        for means in (first, second)
    ]
    return crisp[0] / sum(crisp)


COLLIDE = collide_by_hand()
TRAINS, PEOPLE = 6 * COLLIDE + 3 * (1 - COLLIDE), (233 / 310 + 6) / 2
SITE = (4 * TRAINS + 2 * PEOPLE + 3) / 7


@pytest.fixture(scope="module")
def site():
    return Results(build("register", inputs(), hazards=6, groups=8, experts=3, measures=2))


def test_each_level_is_weighted_by_its_own_comparisons(site):
    assert site["SiteScore"] == pytest.approx(SITE)
    assert site.column("Groups", "Score")[:7] == pytest.approx([TRAINS, 3, 6, PEOPLE, 3, 233 / 310, 6])
    weights = [4 / 7, 1 - COLLIDE, COLLIDE, 2 / 7, 1 / 7, 0.5, 0.5]
    assert site.column("Groups", "Weight")[:7] == pytest.approx(weights)
    assert site.column("Groups", "Contribution")[2] == pytest.approx(6 * COLLIDE / TRAINS)
    assert site.column("Groups", "Hazards")[:7] == [2, 1, 1, 2, 1, 1, 1]
    assert site.column("ComparisonsBeside", "Pooled (a; b; c; d)")[1] == "2.75; 3.5; 3.5; 4.25"
    assert "Equal under People" in site["WeightBasis"]


def test_the_summary_ranks_the_lowest_groups_with_their_shares_of_the_site(site):
    ranked = [row for row in site.rows("RankedGroups") if row[0]]
    assert [row[:2] for row in ranked] == [
        [1, "Collide"],
        [1, "Shock"],
        [3, "Derail"],
        [3, "Fire"],
        [5, "Slip"],
    ]
    assert ranked[0][4:] == pytest.approx([4 / 7 * COLLIDE, 4 / 7 * COLLIDE * 6 / SITE])
    assert [sum(row[column] for row in ranked) for column in (4, 5)] == pytest.approx([1, 1])


def test_the_risk_tree_gives_the_same_score_in_fra_tree(site):
    assert functions.FRA_TREE(site.rows("RiskTree"), site.rows("TreeWeights"))[1][1] == pytest.approx(SITE)


def test_the_tornado_moves_a_subgroups_weight(site):
    bars = {(row[0], row[2]): row for row in site.rows("Tornado")}
    people = (233 / 310 + 2 * 6) / 3
    assert bars["Shock", "Weight"][7] == pytest.approx((4 * TRAINS + 2 * people + 3) / 7)


def test_groups_nest_to_any_depth_in_any_order():
    groups = [*([f"G{n}", f"G{n + 1}"] for n in range(30)), ["G30", None], ["Other", "G7"]]
    hazards = [["H1", "G0", *POSSIBLE], ["H2", "Other", *SUBSTANTIAL]]
    assert result("SiteScore", groups=groups, hazards=hazards, pairs=[["G6", "Other", 3]]) == [
        [pytest.approx(3.75)]
    ]


def changed(rows, at, row):
    return [*rows[:at], row, *rows[at + 1 :]]


@pytest.mark.parametrize(
    ("lists", "table", "rows", "words"),
    [
        ({"groups": changed(GROUPS, 1, ["Derail", "Train"])}, "Groups", [2], 'Did you mean "Trains"?'),
        ({"groups": changed(GROUPS, 4, ["Fire", "Fire"])}, "Groups", [5], "a loop: Fire -> Fire"),
        (
            {"groups": changed(GROUPS, 3, ["People", "Slip"])},
            "Groups",
            [4, 6],
            "a loop: People -> Slip -> People",
        ),
        ({"hazards": [*HAZARDS, ["H6", "People", *LOW]]}, "Groups", [4], "1 hazard(s) as well as subgroups"),
        ({"pairs": PAIRS[:2]}, "Groups", [5], "This group has no weight"),
        (
            {"pairs": [*PAIRS, ["Slip", "Fire", 2, None]]},
            "Comparisons",
            [4],
            "the same parent, but Slip is under People and Fire is under the site",
        ),
    ],
)
def test_a_fault_in_the_hierarchy_is_named_in_its_rows_and_withholds_the_score(lists, table, rows, words):
    problems = {
        row: cells[0] for row, cells in enumerate(result(f"{table}Beside", **lists)) if row and cells[0]
    }
    assert list(problems) == rows
    assert all(words in problem for problem in problems.values())
    assert sum(row[1] or 0 for row in result("SiteChecks", **lists)[1:]) == len(rows)
    assert result("SiteScore", **lists) is None
