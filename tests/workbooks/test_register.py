"""The empty register, filled in as a user would. All the hazards here are illustrative."""

import datetime as dt
import io
import re
from functools import cache

import openpyxl
import pytest

from railrisk_xl import functions
from tests.workbooks.reading import SMALL, Results, cleared, edited, small_register

# Each input lies on one term's plateau, so one rule fires, and the score is its category's centre.
POSSIBLE, SUBSTANTIAL = (0.05, 0.005, 0.9), (0.05, 0.6, 0.78)
HAZARDS = [..., ["H1", "One", "A", *POSSIBLE], ["H2", "Two", "B", *SUBSTANTIAL]]
LAST = SMALL["hazards"]


@cache
def started():
    return edited(small_register(), Groups__ID=["A", "B"], Hazards=HAZARDS)


def third(*row):
    return {"Hazards": [..., ..., ..., list(row)]}


def assert_withheld(site, problems=1):
    assert site["ProblemCount"] == problems
    assert site["CheckMessage"].startswith(f"{problems} problem(s)")
    assert not isinstance(site["SiteScore"], (int, float))
    assert {cell for row in site.rows("RankedGroups") for cell in row} == {""}
    assert not any(isinstance(score, float) for score in site.column("Groups", "Score"))
    assert site.run.problems


def test_a_lost_heading_on_groups_is_not_blamed_on_the_hazards():
    site = Results(started(), Groups=[["Code"]])
    assert "Mend that sheet's problem first" in site.column("Hazards", "Problem")[0]


def test_empty_it_shows_no_error_and_no_score():
    site = Results(small_register())
    assert not site.run.problems
    assert (site["SiteScore"], site["SiteCategory"], site["ProblemCount"]) == ("", "", 0)
    assert {cell for row in site.rows("Hazards")[1:] for cell in row} == {""}


def test_rows_may_have_gaps_odd_ids_and_any_case_and_reach_the_last_row():
    rows = [
        ...,
        [7, "", "a ", *POSSIBLE],
        ...,
        ["H*", "", "B?", *SUBSTANTIAL],
        ["H~1", "", "Bx", *POSSIBLE],
        ...,
    ]
    site = Results(
        small_register(), Groups__ID=["Bx", "A", "B?"], Hazards=[*rows, ["007", "", "A", *POSSIBLE]]
    )
    assert site.column("Hazards", "Score") == pytest.approx([3, "", 6, 3, "", 3])
    assert site["SiteScore"] == pytest.approx(4)
    assert [row[:2] for row in site.rows("RankedGroups")] == [[1, "B?"], [2, "Bx"], [2, "A"]]


def test_comparisons_weight_the_groups():
    site = Results(started(), Experts__Weight=[..., 1], Comparisons=[..., ["A", "B", None, "1/3"]])
    assert site.column("Groups", "Weight")[:2] == pytest.approx([0.25, 0.75])
    assert site["SiteScore"] == pytest.approx(0.25 * 3 + 0.75 * 6)


def test_opinions_are_pooled_by_the_weight_of_the_expert_who_heads_the_column():
    site = Results(
        started(),
        Experts=[..., ["E3", ..., ..., 4], ["E2", ..., ..., 1], ["E1", ..., ..., 3]],
        OpinionsFF__ID=["H3"],
        OpinionsFF__E1=[["0.1", "0.2 to 0.6", None]],
        OpinionsCS__ID=[None, "h3"],
        OpinionsCS__E1=[..., ["Critical", None, 0.5]],
        ExplainID="H3",
        **third("H3", "Three", "A", None, None, 0.5),
    )
    ff = [0.125, 0.175, 0.175, 0.225]
    cs = [(3 * corner + 4 * 0.5) / 7 for corner in (0.4, 0.5, 0.9, 2)]
    assert site["ProblemCount"] == 0
    assert site.rows("ExplainInputs")[1:3] == [pytest.approx(["FF", *ff]), pytest.approx(["CS", *cs])]
    assert site.column("Hazards", "Score")[2] == pytest.approx(functions.FRA_RL([ff], [cs], 0.5))


def test_residual_risk_keeps_what_is_not_retyped_and_leaves_the_site_alone():
    site = Results(started(), Hazards__Residual_CS=[None, 0.005])
    assert site.column("Hazards", "Residual score")[:3] == pytest.approx(["", 3, ""])
    assert site.column("Hazards", "Residual category")[1] == "Possible"
    assert site["SiteScore"] == pytest.approx(4.5)


@pytest.mark.parametrize(
    ("row", "words"),
    [
        (["H3", "", None, *POSSIBLE], "Group: expected an ID on the Groups sheet"),
        (["H3", "", "C", *POSSIBLE], '"C" is not an ID on the Groups sheet'),
        (["H3", "", "H1", *POSSIBLE], '"H1" is not an ID on the Groups sheet'),
        ([None, "", "A", *POSSIBLE], "ID: expected an ID"),
        ([None, "Only a name"], "ID: expected an ID"),
        (["h1 ", "", "A", *POSSIBLE], '"h1" is in row 7 too'),
        (["B", "", "A", *POSSIBLE], "a group has this ID too"),
        (["(site)", "", "A", *POSSIBLE], "stands for the whole site"),
        (["H" * 256, "", "A", *POSSIBLE], "expected at most 255 characters, found 256"),
        (["H3", "", "A"], "Give FF, CS and CP"),
        (["H3", "", "A", 0.1, 0.1], "CP: expected a probability"),
        (["H3", "", "A", 0.1, "Critcal", 0.5], 'Did you mean "Critical"?'),
        (["H3", "", "A", "Critical", 0.1, 0.5], 'FF: "Critical" is not'),
        (["H3", "", "A", -1, 0.1, 0.5], "FF: "),
        (["H3", "", "A", 1, 0.1, 1.5], "CP: "),
        (["H3", "", "A", "#N/A", 0.1, 0.5], "#N/A"),
        (["H3", "", "A", dt.date(2026, 6, 4), 0.1, 0.5], "date"),
    ],
)
def test_a_bad_hazard_says_why_and_withholds_the_score(row, words):
    site = Results(started(), **third(*row))
    first, second, problem, *rest = site.column("Hazards", "Problem")
    assert words in problem
    assert {first, second, *rest} == {""}
    assert re.search(r"Register![A-F]9\b", site["CheckMessage"])
    assert problem.split(": ")[-1][1:20] in site["CheckMessage"]
    assert site.column("Hazards", "Score")[:2] == pytest.approx([3, 6])
    assert_withheld(site)


def test_hazards_below_the_last_row_are_counted_as_problems():
    below = [["H3", "", "A", *POSSIBLE], *[...] * 2000, ["H4", "", "A", *POSSIBLE]]
    site = Results(started(), Hazards=[*[...] * (LAST + 1), *below])
    assert "Register: something is typed below row 12" in site["CheckMessage"]
    assert_withheld(site)


@pytest.mark.parametrize(
    "edits",
    [
        {"Groups__ID": [..., ..., ..., "D"]},
        {"Experts__Weight": [1], "Comparisons": [*[...] * 4, ["A", "B", 2]]},
    ],
)
def test_a_row_below_any_list_is_a_problem(edits):
    site = Results(started(), **edits)
    assert "something is typed below row" in site["CheckMessage"]
    assert_withheld(site)


PAIR = {"Experts__Weight": [1]}
NEW = ["H3", "", "A", None, 0.1, 0.5]


@pytest.mark.parametrize(
    ("edits", "beside", "words", "problems"),
    [
        ({"Groups__ID": [..., ..., "C"]}, "Groups__ID", "No hazard on the Register is in this group", 1),
        ({"Groups__ID": [..., ..., "a"]}, "Groups__ID", "Give each only once", 1),
        ({"Groups__Name": [..., ..., "Fire"]}, "Groups__ID", "expected an ID", 1),
        (
            {
                **PAIR,
                "Comparisons": [..., ["A", "B", 2]],
                "Groups__ID": [..., ..., "C"],
                **third("H3", "", "C", *POSSIBLE),
            },
            "Groups__ID",
            "This group has no weight",
            1,
        ),
        ({**PAIR, "Comparisons": [..., ["A", "B", "WJ"]]}, "Comparisons__First", '"WJ" is not', 1),
        (
            {**PAIR, "Comparisons": [..., ["A", "B", 2], ["A", "Z", 2]]},
            "Comparisons__First",
            '"Z" is not an ID',
            1,
        ),
        (
            {**PAIR, "Comparisons": [..., ["A", "B", 2], ["B", "A", 2]]},
            "Comparisons__First",
            "pair is in row",
            1,
        ),
        (
            {**PAIR, "Comparisons": [..., ["A", "B", 2], [None, None, 2]]},
            "Comparisons__First",
            "expected an ID on the Groups sheet",
            1,
        ),
        ({"Experts__Weight": [-1]}, "Experts__Expert", "a weight of 0 or more", 1),
        ({"Experts__Expert": [..., "e1"]}, "Experts__Expert", "Give each only once", 1),
        (
            {**PAIR, "OpinionsFF__ID": "H9", "OpinionsFF__E1": 1},
            "OpinionsFF__ID",
            "no hazard on the Register",
            1,
        ),
        (
            {**PAIR, "OpinionsFF__ID": "H1", "OpinionsFF__E1": 1},
            "Hazards__ID",
            "both here and on the FF opinions",
            1,
        ),
        (
            {**PAIR, "OpinionsFF__ID": "H3", "OpinionsFF__E1": "Rair", **third(*NEW)},
            "OpinionsFF__ID",
            '"Rare"?',
            2,
        ),
        (
            {**PAIR, "OpinionsFF__ID": ["H3"] * 2, "OpinionsFF__E1": [1, 2], **third(*NEW)},
            "OpinionsFF__ID",
            "Give each only once",
            1,
        ),
        (
            {**PAIR, "OpinionsFF__ID": "H3", "OpinionsFF__E1": -0.1, **third(*NEW)},
            "OpinionsFF__ID",
            "expected a frequency of 0 or more",
            2,
        ),
        ({"OpinionsFF__ID": "H3", "OpinionsFF__E1": 1, **third(*NEW)}, "Hazards__ID", "cannot be pooled", 2),
        ({"Hazards__Residual_FF": "Rair"}, "Hazards__ID", "Residual FF: ", 1),
        ({"ScaleCS": [..., ..., [..., 7]]}, "ScaleCS__Term", 'the corners of "Marginal" in order', 3),
    ],
)
def test_a_bad_row_on_any_sheet_says_why_and_withholds_the_score(edits, beside, words, problems):
    site = Results(started(), **edits)
    assert words in " ".join(site.problems_beside(beside, extra=1))
    assert_withheld(site, problems)


def test_answers_from_an_expert_with_no_weight_are_not_dropped():
    site = Results(started(), Experts__Weight=[1], Comparisons=[..., ["A", "B", 2, 9]])
    assert "gives E2 no weight" in site["CheckMessage"]
    assert_withheld(site)


def test_opinions_of_an_expert_with_no_weight_are_not_dropped():
    site = Results(started(), OpinionsFF__ID="H3", OpinionsFF__E1=1, **third(*NEW))
    assert "gives E1 no weight" in site["CheckMessage"]


def test_comparisons_that_do_not_link_every_group():
    site = Results(
        started(),
        Groups__ID=[..., ..., "C"],
        Experts__Weight=[1],
        Comparisons=[..., ["A", "B", 2], ["B", "C"]],
        **third("H3", "", "C", *POSSIBLE),
    )
    assert "do not connect" in site["CheckMessage"]
    assert_withheld(site)


def test_a_misspelt_rule_is_named_on_the_first_sheet_and_in_its_row():
    site = Results(started(), Rules=[..., ..., [..., ..., "Lwo"]])
    assert 'Rules!C10 (Highly unlikely): "Lwo" is not' in site["CheckMessage"]
    assert '"Lwo"' in site.cell("Rules", 13, 10)
    assert_withheld(site, problems=3)


def test_a_doubtful_rule_is_a_finding_and_keeps_the_score():
    site = Results(started(), Rules=[..., [..., ..., None]])
    assert site.rows("RuleFindings")[1][0] == "Missing rule"
    assert "1 finding(s)" in site["CheckMessage"]
    assert site["SiteScore"] == pytest.approx(4.5)


def steps(names):
    """Terms that peak at 1, 2, 3..."""
    return [..., *([name, at - 1, at, at, at + 1, None] for at, name in enumerate(names, 1))]


@pytest.mark.parametrize(
    ("frequencies", "severities", "classes"),
    [
        ([f"L{n}" for n in range(1, 6)], [f"S{n}" for n in range(1, 6)], ["Green", "Amber", "Red"]),
        (
            ["Highly improbable", "Improbable", "Rare", "Occasional", "Probable", "Frequent"],
            ["Insignificant", "Marginal", "Critical", "Catastrophic"],
            ["Negligible", "Tolerable", "Undesirable", "Intolerable"],
        ),
        ([f"L{n}" for n in range(10)], ["Minor", "Major"], [f"Class {n}" for n in range(10)]),
    ],
    ids=["5 x 5", "EN 50126 terms", "ten terms"],
)
def test_a_matrix_of_ones_own_without_cp(frequencies, severities, classes):
    book = started()
    matrix = [["CS", *frequencies]]
    for down, severity in enumerate(severities):
        matrix.append(
            [severity, *(classes[min(down + across, len(classes) - 1)] for across in range(len(frequencies)))]
        )
    book = edited(
        book, **{f"Scale{v}": [..., *cleared(book, f"Scale{v}")[1:]] for v in ("FF", "CS", "CP", "RL")}
    )
    site = Results(
        book,
        ScaleFF=steps(frequencies),
        ScaleCS=steps(severities),
        ScaleRL=steps(classes),
        Rules=cleared(book, "Rules", matrix),
        Points=0,
        Hazards=[..., [..., ..., ..., 2, 1, None], [..., ..., ..., len(frequencies), len(severities), None]],
    )
    assert not site.run.problems
    assert site.column("Hazards", "Score")[:2] == pytest.approx([2, len(classes)])
    assert site.column("Hazards", "Category")[:2] == [classes[1], classes[-1]]
    assert site["SiteScore"] == pytest.approx((2 + len(classes)) / 2)
    assert site.rows("FiredRules")[1] == [frequencies[-1], severities[-1], "", classes[-1], 1]
    shades = site.column("CategoryShades", "Shade")
    assert (shades[0], shades[len(classes) - 1]) == (1, 5)


def test_a_fault_in_the_scale_of_importance_is_not_blamed_on_the_comparisons():
    scale = [["Code", *"abcd", "Term"], *([f"C{n}", n, n, n, n, f"Term {n}"] for n in (1, 2, 3))]
    scale[3][1] = 0
    lists = (
        [["ID", "Group", "FF", "CS", "CP"], ["H1", "A", *POSSIBLE], ["H2", "B", *SUBSTANTIAL]],
        [["ID"], ["A"], ["B"]],
        [["Expert", "Weight"], ["E1", 1]],
        [["First", "Second", "E1"], ["A", "B", 3]],
        scale,
    )
    assert [row[0] for row in functions.FRA_SITE_TABLES("Checks", *lists)[1:] if row[1]] == [
        "The scale of importance"
    ]
    with pytest.raises(ValueError, match="expected a ratio above 0"):
        functions.FRA_SITE_TABLES("SiteScore", *lists)


def test_the_column_that_prints_on_every_page_holds_no_title_or_note():
    sheet = openpyxl.load_workbook(io.BytesIO(small_register()))["Register"]
    assert (sheet.page_setup.fitToWidth, sheet.print_title_cols) == (3, "$A:$A")
    assert [sheet.cell(row, 1).value for row in (1, 2, 3)] == [None] * 3
    assert sheet["B1"].value == "Hazard register"
