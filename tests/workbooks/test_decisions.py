"""`weather`, `evaluation` and `ahp`: their study functions alone, and through the embedded host and Calc.

The weather values were calculated apart from the product, from the tables of Ma et al. (2013). The other inputs are
illustrative.
"""

import io
from functools import cache

import numpy as np
import openpyxl
import pytest

from railrisk_xl.exchange.openpsa.writer import write_openpsa
from railrisk_xl.exchange.xdsl import write_xdsl
from railrisk_xl.pictures import tree_pages
from railrisk_xl.workbooks import TEMPLATES, writing
from railrisk_xl.workbooks.inputs import Inputs
from railrisk_xl.workbooks.named_results import named_rows
from railrisk_xl.workbooks.parts.decision import choice_part, option_comparisons
from railrisk_xl.workbooks.reading import read
from railrisk_xl.workbooks.template import Template
from railrisk_xl.workbooks.tree_reader import find_tree
from railrisk_xl.xlsx import read_book
from tests.calc.conftest import calc  # noqa: F401
from tests.calc.test_templates import differences
from tests.workbooks.reading import Results, defined_names, edited, locate, parts

ROOM = {
    "weather": {"indices": 22, "groups": 4, "sites": 5, "votes": 70, "experts": 2, "pairs": 16},
    "evaluation": {"indices": 5, "groups": 2, "members": 3, "sites": 3, "votes": 4, "experts": 3, "pairs": 3},
    "ahp": {"criteria": 4, "options": 3, "experts": 3, "pairs": 10},
}
# E1's answers, 4 x 2 against 1, contradict one another; E2's agree.
PAIRS = [
    ["Under", "First", "Second", "E1", "E2"],
    ["Goal", "Safety", "Cost", "4", "2"],
    ["Goal", "Cost", "Time", "2", "2"],
    ["Goal", "Safety", "Time", "1", "4"],
    ["Safety", "Repair", "Renew", "1/4"],
    ["Cost", "Repair", "Renew", "3"],
    ["Time", "Renew", "Repair", None, "1"],
]
LISTS = {
    "weather": {},
    "evaluation": {
        "Indices": [
            ["ID", "Parent", "Name", "Weight"],
            ["All"],
            ["Trees", "All", None, 3],
            ["Roof", "All", None, 1],
        ],
        "Sites": [["Site"], ["North"]],
        "Votes": [["Site", "ID", "Very high", "Low"], ["North", "Trees", 8, 2]],
        "Ballots": [["Site", "ID", "E1", "E2", "E3"], ["north ", "Roof", "Low", " low", "High"]],
    },
    "ahp": {
        "Criteria": [["Name"], ["Safety"], ["Cost"], ["Time"]],
        "Options": [["Name"], ["Repair"], ["Renew"]],
        "Experts": [["Expert", "Weight"], ["E1", 3], ["E2", 1]],
        "Comparisons": PAIRS,
    },
}
SCORE = 0.75 * (0.8 * 7 + 0.2 * 3) + 0.25 * (3 + 3 + 5) / 3


@cache
def draft(name):
    return writing.draft(TEMPLATES[name], Inputs(LISTS[name], room=ROOM[name]), pictures=False)


def result(template, name, **lists):
    """One of a template's tables, from its study functions alone."""
    inputs = Inputs(LISTS[template] | lists).over(TEMPLATES[template].supplied())
    return named_rows(TEMPLATES[template].parts, inputs, name)


def problems(book, name):
    """The Problem column of a list's sheet."""
    sheet, _, top, _, bottom = locate(book.names[name])
    across = next(at for at in range(1, 40) if book.cell(sheet, at, top) == "Problem")
    return [book.cell(sheet, across, row) for row in range(top + 1, bottom + 1)]


def column(book, table, heading):
    header, *rows = book.rows(table)
    return [row[header.index(heading)] for row in rows]


def check_weather(book):
    events = column(book, "PublishedEvents", "Our Eq. 1")
    others = {1: 0.9995, 7: 0.9971, 2: 0.625, 8: 0.625, 3: 0.5, 12: 0.5, 14: 0.5}
    assert events == pytest.approx([others.get(event, 0.75) for event in range(1, 15)], abs=5e-5)
    exact = column(book, "EventResults", "Structural importance")
    half = column(book, "PublishedTree", "Our probability")[1]
    assert [exact[0], exact[6], half] == pytest.approx([0.501099, 0.498657, 0.749084], abs=1e-6)
    assert book["CutSetCount"] == sum(map(bool, column(book, "CutSets", "Cut set"))) == 20
    assert column(book, "PublishedWeights", "Our column method") == pytest.approx(
        [0.3422, 0.3010, 0.0693, 0.1372, 0.1196, 0.0307, 6.3668, 0.0592], abs=5e-5
    )
    *weights, _, ratio = column(book, "PublishedWeights", "Our eigenvector method")
    assert [*weights, ratio] == pytest.approx(
        [0.3433, 0.3073, 0.0650, 0.1390, 0.1156, 0.0299, 0.0576], abs=5e-5
    )
    assert column(book, "PublishedWind", "With typed weights") == pytest.approx(
        [0, 0, 0.3319, 0.3369, 0.2727, 0.05695, 0.00155, 0]
    )
    assert column(book, "Factors", "Score with typed weights")[:4] == pytest.approx(
        [5.524701, 4.94065, 5.9861, 3.841], abs=1e-6
    )
    assert column(book, "Factors", "Level")[:4] == [2, 2, 2, 3]
    assert column(book, "Factors", "Grade")[1:4:2] == ["High", "Low"]
    assert book["ProblemCount"] == 0


def test_weather_in_the_embedded_host():
    book = Results(draft("weather"))
    check_weather(book)
    assert not book.run.problems
    assert (
        book["SiteScore"] == column(book, "Factors", "Score with comparisons")[0] != pytest.approx(5.524701)
    )
    needs = column(book, "Screen", "What it calls for")
    assert "porous barrier" in needs[1]
    assert "level 3" in needs[1]
    assert needs[3] == "Acceptable: no measure is needed now."
    assert book["FactorWarning"] == ""


def test_weather_in_calc(calc, tmp_path):  # noqa: F811
    (path := tmp_path / "weather.xlsx").write_bytes(draft("weather"))
    with calc.open(path) as book:
        book.recalculate()
        check_weather(book)
        book.type("WeightSource", "typed")
        assert book["SiteScore"] == pytest.approx(5.524701, abs=1e-6)


def test_an_inconsistent_matrix_names_the_judgement_and_moves_the_result():
    book = Results(draft("weather"), Comparisons__E1=[..., ..., ..., ..., "1/8"])
    assert column(book, "Revisit", "Pooled")[1] == column(book, "Revisit", "E1")[1] == "A1 against A6"
    assert book.rows("Comparisons__Revisit")[4][0].startswith("Given 0.13; the rest imply")
    assert "inconsistent" in book["CheckMessage"]
    assert "inconsistent" in book["ConsistencyNote"]
    assert column(book, "Factors", "Score")[1] < 4.8


def test_a_good_whole_does_not_hide_a_bad_factor():
    book = Results(draft("weather"), SiteShown="Viaduct (illustrative)")
    assert (book["SiteLevel"], column(book, "Factors", "Level")[1]) == (3, 1)
    assert "worse level" in book["FactorWarning"]
    assert column(book, "PublishedResults", "Our level") == [2, 2, 3, 2]


@pytest.mark.parametrize(
    ("change", "words", "faulty"),
    [
        ({"Gates": [..., ..., [..., "ADN"]]}, "Tree!B6 (Type)", ("Gates", 1)),
        ({"Gates": [..., ..., [..., ..., "X1, W1, X99"]]}, "the tree uses X99", None),
        ({"EventNames__Event": [*[...] * 14, "X15"]}, "no gate has this event", ("EventNames", 14)),
        ({"Indices__Event": [..., "X88"]}, "is not an event on the Events sheet", ("Indices", 1)),
    ],
)
def test_a_bad_tree_is_explained_and_withholds_the_evaluation(change, words, faulty):
    book = Results(draft("weather"), **change)
    assert words in book["CheckMessage"]
    assert book["SiteGrade"] == ""
    assert not faulty or problems(book, faulty[0])[faulty[1]]


def test_the_weather_tree_is_drawn_and_exported_without_passing_off_its_halves():
    tree = find_tree(draft("weather"), "weather.xlsx")
    picture = "".join(page.svg for page in tree_pages(tree.gates, tree.events))
    assert "Typhoon" in picture
    assert "No probabilities are shown" in picture
    assert "P = " not in picture
    for exported in (write_openpsa(tree), write_xdsl(tree)):
        assert any("only placeholders" in note for note in exported.notes)
        assert b"Typhoon (placeholder value)" in exported.content


def test_weather_carries_its_picture_and_says_when_it_is_out_of_date():
    content = TEMPLATES["weather"].draft(**ROOM["weather"])
    assert any(name.startswith("xl/media/") for name in parts(content))
    assert Results(content)["PictureNotice"] == ""
    assert "out of date" in Results(content, Gates=[..., ..., [..., "OR"]])["PictureNotice"]


def test_counts_and_ballots_are_joined():
    book = Results(draft("evaluation"))
    assert book["SiteScore"] == pytest.approx(SCORE)
    assert (book["SiteGrade"], book["SiteLevel"], book.run.problems) == ("Very high", 1, [])
    assert book.rows("Votes__Index")[0] == ["Trees"]


def test_votes_stay_with_their_grade_when_grades_are_sorted_and_columns_moved():
    headings, *grades = Results(draft("evaluation")).rows("Grades")
    moved = [["Site", "ID", "Low", "Very high"], ["North", "Trees", 2, 8]]
    book = Results(draft("evaluation"), Grades=[headings, *sorted(grades)], Votes=moved)
    assert (book["SiteScore"], book["SiteGrade"]) == (pytest.approx(SCORE), "Very high")
    assert column(book, "Detail", "Very high")[1] == pytest.approx(0.8)


@pytest.mark.parametrize(
    ("change", "words", "faulty"),
    [
        ({"Votes": [..., [..., ..., 0, 0]]}, "total 0", ("Votes", 0)),
        ({"Votes__Low": "many"}, "Votes!D5 (Low)", ("Votes", 0)),
        ({"Indices__Weight": [..., -1]}, "found -1", ("Indices", 1)),
        ({"Indices__Weight": [..., None]}, "type a weight", ("Indices", 1)),
        ({"Indices__Weight": [..., 0, 0]}, "a weight above 0", ("Indices", 1)),
        ({"Indices__Parent": [..., "Al"]}, '"Al" is not an ID', ("Indices", 1)),
        ({"Indices__Parent": [..., None]}, "only one row stands for the whole", ("Indices", 1)),
        ({"Indices__Parent": "Roof"}, "loop: All -> Roof -> All", ("Indices", 0)),
        ({"Indices__ID": [..., ..., ..., "roof"]}, "only once", ("Indices", 3)),
        ({"Ballots__E1": "Lwo"}, "not a grade on the Grades sheet", ("Ballots", 0)),
        ({"Ballots__ID": "Trees"}, "already has votes", ("Ballots", 0)),
        ({"Ballots__ID": "All"}, "this is a group", ("Ballots", 0)),
        ({"Ballots__E1__E3": [[None, None, None]]}, "no votes for Roof", ("Sites", 0)),
        ({"Votes__Site": "Nort"}, "not a site on the Sites sheet", ("Votes", 0)),
        ({"Sites__Site": ["North", "South"]}, "no votes for Trees", ("Sites", 1)),
        ({"Grades": [..., ..., [None] * 4]}, "has votes but is not a grade", None),
        ({"Grades__Grade": "Certain"}, "head a column on the Votes sheet", ("Grades", 0)),
        ({"Grades__Score": "worst"}, "(Score)", ("Grades", 0)),
        ({"Votes": [[..., ..., "Low"]]}, "Very high", None),
        ({"Measures__Level": 4}, "not a level on the Grades sheet", ("Measures", 0)),
        ({"Measures__Level": 2}, "this factor and level is in row", ("Measures", 1)),
        ({"Measures__Factor": "Roof"}, "not a group", ("Measures", 0)),
        ({"SiteShown": "West"}, '"West" is not a site', None),
        ({"WeightSource": "both"}, "comparisons, typed", None),
        ({"Votes__ID": [..., ..., ..., ..., "Roof"]}, "where the list ends", None),
        ({"Comparisons": [..., ["All", "Trees", "Roof", "3"]]}, "gives E1 no weight", None),
    ],
)
def test_a_slip_withholds_the_evaluation_and_is_explained_by_its_row(change, words, faulty):
    book = Results(draft("evaluation"), **change)
    assert words in book["CheckMessage"]
    assert (book["SiteGrade"], book["SiteScore"].code) == ("", "#N/A")
    assert not any(column(book, "Screen", "Score"))
    assert not faulty or problems(book, faulty[0])[faulty[1]]


def test_more_groups_than_there_is_room_for_is_a_problem_that_writing_mends():
    nested = [
        ["ID", "Parent", "Weight"],
        ["All"],
        ["G", "All", 3],
        ["H", "All", 1],
        ["Trees", "G"],
        ["Roof", "H"],
    ]
    inputs = Inputs(LISTS["evaluation"] | {"Indices": nested}, room=ROOM["evaluation"])
    assert "--room groups=3" in Results(writing.draft(TEMPLATES["evaluation"], inputs))["CheckMessage"]
    assert Results(writing.write(TEMPLATES["evaluation"], inputs).content)["SiteScore"] == pytest.approx(
        SCORE
    )


def test_a_long_measure_is_shown_whole_or_says_where_it_goes_on():
    long = "Fell the trees. " * 20
    alone = Results(draft("evaluation"), Measures__Measures=long)
    assert column(alone, "Screen", "What it calls for")[0] == long
    both = Results(draft("evaluation"), Measures=[..., ..., ["All", 1, long]])
    words = column(both, "Screen", "What it calls for")[0]
    assert words.startswith("Not acceptable: act at once. Fell the trees.")
    assert words.endswith("Read on in rows 5 and 6 of Measures.")


def test_a_group_decision():
    book = Results(draft("ahp"))
    a, b, c = (first**0.75 * second**0.25 for first, second in ((4, 2), (2, 2), (1, 4)))
    # For three items the eigenvector is the rows' geometric means.
    weights = np.cbrt([a * c, b / a, 1 / (b * c)])
    weights /= weights.sum()
    assert column(book, "CriteriaWeights", "Weight")[:3] == pytest.approx(weights)
    renew = weights @ [0.8, 0.25, 0.5]
    assert book.rows("RankedOptions")[:2] == [
        [1, "Renew", pytest.approx(renew)],
        [2, "Repair", pytest.approx(1 - renew)],
    ]
    assert book.rows("Consistency")[1][3:] == pytest.approx([0.25 / 0.58, 0, ""])
    assert [bool(words) for words in book.rows("Revisit")[1][3:]] == [True, False, False]

    def entropy(shares):
        return -shares @ np.log(shares)

    own = [np.cbrt([4, 0.5, 0.5]) / np.cbrt([4, 0.5, 0.5]).sum(), np.array([4, 2, 1]) / 7]
    alike = np.exp(0.75 * entropy(own[0]) + 0.25 * entropy(own[1]) - entropy(0.75 * own[0] + 0.25 * own[1]))
    floor = np.exp(entropy(np.array([9, 1, 1]) / 11)) / 3
    assert column(book, "Consistency", "Consensus")[0] == pytest.approx((alike - floor) / (1 - floor))


@pytest.mark.parametrize(
    ("change", "words", "faulty"),
    [
        ({"Comparisons__E1": "lots"}, "(E1)", ("Comparisons", 0)),
        ({"Comparisons__First": "Safty"}, '"Safty" is not one of the items under Goal', ("Comparisons", 0)),
        ({"Comparisons__First": "Cost"}, "two different items", ("Comparisons", 0)),
        ({"Comparisons__Second": [..., "Safety"]}, "only once", ("Comparisons", 1)),
        ({"Comparisons__Under": None}, "what this pair is compared under", ("Comparisons", 0)),
        ({"Experts__Weight": [3, None]}, "gives E2 no weight", None),
        ({"Experts__Weight": -1}, "found -1", ("Experts", 0)),
        ({"Options__Name": [..., ..., "Close"]}, "only 2 of the 3 items", ("Comparisons", 3)),
        ({"Criteria__Name": [..., ..., ..., "cost"]}, "only once", ("Criteria", 3)),
        ({"Comparisons__E1": [..., ..., ..., None]}, "compare the options under Safety", ("Criteria", 0)),
        ({"Comparisons__E1__E2": [[None, None]] * 3}, "compare the criteria", ("Criteria", 0)),
        ({"Comparisons__E1__E2": [[None, None]] * 2}, "do not connect every item", ("Comparisons", 0)),
        ({"ConsistencyLimit": "low"}, "the limit must be a number", None),
        ({"WeightMethod": "colum"}, "colum", None),
    ],
)
def test_a_slip_withholds_the_decision_and_is_explained_by_its_row(change, words, faulty):
    book = Results(draft("ahp"), **change)
    assert words in book["CheckMessage"]
    assert book["FirstChoice"].code == "#N/A"
    assert not any(map(any, book.rows("RankedOptions")))
    assert not faulty or problems(book, faulty[0])[faulty[1]]


def test_criteria_alone_are_weighed_and_a_tie_is_told():
    criteria = [["Name"], ["Safety"], ["Cost"]]
    pairs = [PAIRS[0], ["Goal", "Safety", "Cost", "3", "3"]]
    weights = result("ahp", "CriteriaWeights", Criteria=criteria, Options=[["Name"]], Comparisons=pairs)
    assert weights[1:] == [["Safety", pytest.approx(0.75)], ["Cost", pytest.approx(0.25)]]
    pairs = [PAIRS[0], ["Safety", "Repair", "Renew", "1"]]
    assert result("ahp", "FirstChoice", Criteria=criteria[:2], Comparisons=pairs) == [["Repair (tied)"]]


def test_an_expert_whose_answers_do_not_link_the_items_has_no_ratio_and_no_voice():
    pairs = [*PAIRS[:2], PAIRS[2][:4], PAIRS[3][:4]]
    assert result("ahp", "Consistency", Comparisons=pairs)[1][2:] == [
        None,
        pytest.approx(0.25 / 0.58),
        "Few pairs",
    ]


def test_a_choice_on_one_sheet_has_its_results_beside_its_lists_and_reads_back():
    template = Template("choice", "", "A choice", "A test.", [option_comparisons(), choice_part("")])
    pairs = [PAIRS[0], ["Goal", "Safety", "Cost", "3"], *PAIRS[4:6]]
    lists = LISTS["ahp"] | {"Criteria": [["Name"], ["Safety"], ["Cost"]], "Comparisons": pairs}
    content = writing.write(template, Inputs(lists, {"ChoiceAsset": "Door"})).content
    book = Results(content)
    assert book.rows("Criteria")[1] == ["Safety", "", pytest.approx(0.75)]
    assert book.rows("Options")[0] == ["Name", "Description", "Safety", "Cost", "", "Priority", "Rank"]
    assert book.rows("Options")[2] == pytest.approx(["Renew", "", 0.8, 0.25, "", 0.75 * 0.8 + 0.25 * 0.25, 1])
    assert book["ChoiceResult"].startswith("For Door, the first choice is Renew")
    assert not read(template, read_book(content, "choice.xlsx")).own


@pytest.mark.parametrize("name", ["ahp", "evaluation"])
def test_an_empty_template_says_where_to_start(name):
    book = Results(TEMPLATES[name].draft(**ROOM[name]))
    assert book["CheckMessage"].startswith("Nothing is entered yet. Start on the ")
    assert (book["ProblemCount"], book.run.problems) == (0, [])


@pytest.mark.parametrize("name", ["ahp", "evaluation"])
def test_a_filled_template_gives_the_same_in_calc(calc, tmp_path, name):  # noqa: F811
    (path := tmp_path / "filled.xlsx").write_bytes(draft(name))
    with calc.open(path) as book:
        book.recalculate()
        assert differences(book.results(), path.read_bytes()) == {}


@pytest.mark.parametrize(("name", "answers"), [("ahp", "Comparisons"), ("evaluation", "Ballots")])
def test_answers_are_text(name, answers):
    sheet, left, top, right, bottom = locate(defined_names(draft(name))[f"{answers}__E1__E3"])
    rows = openpyxl.load_workbook(io.BytesIO(draft(name)))[sheet].iter_rows(top, bottom, left, right)
    assert {cell.number_format for row in rows for cell in row} == {"@"}


@pytest.mark.parametrize(
    ("answer", "refused"),
    [
        *((slip, True) for slip in (46082, "33", "1/33", 0.03)),  # 46082 is 1/3 taken for 1 March 2026
        *((sound, False) for sound in ("9", "1/9", 1 / 9, "4-6", "2/3")),
    ],
)
def test_an_answer_off_the_scale_withholds_the_choice(answer, refused):
    pairs = [PAIRS[0], ["Goal", "Safety", "Cost", answer], *PAIRS[2:]]
    problem = result("ahp", "ComparisonsBeside", Comparisons=pairs)[1][0] or ""
    assert problem.startswith("E1: expected an answer from 1/9 to 9") == refused
    assert (result("ahp", "FirstChoice", Comparisons=pairs) is None) == refused


def test_calc_finds_the_answers_off_the_scale(calc, tmp_path):  # noqa: F811
    answers = [("1/9", "4-6"), ("2", 46082), ("33", 1 / 9)]
    (path := tmp_path / "slips.xlsx").write_bytes(edited(draft("ahp"), Comparisons__E1__E2=answers))
    with calc.open(path) as book:
        book.recalculate()
        assert [bool(row[0]) for row in book.rows("ComparisonsBeside")[1:5]] == [False, True, True, False]
