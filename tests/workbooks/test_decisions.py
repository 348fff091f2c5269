"""`weather`, `evaluation` and `ahp` through a recalculation, in the embedded host and in Calc.

The weather values were calculated apart from the product, from the tables of Ma et al. (2013).
"""

import io
from functools import cache
from xml.etree import ElementTree

import numpy as np
import openpyxl
import pytest

from railrisk_xl.exchange.openpsa.writer import write_openpsa
from railrisk_xl.exchange.xdsl import write_xdsl
from railrisk_xl.functions.catalogue import CATALOGUE
from railrisk_xl.pictures import tree_pages
from railrisk_xl.workbooks import TEMPLATES
from railrisk_xl.workbooks.tree_reader import find_tree
from tests.calc.conftest import calc  # noqa: F401
from tests.calc.driver import SHIPPED
from tests.calc.test_templates import differences
from tests.workbooks.reading import MAIN, Results, edited, parts
from tests.workbooks.test_files import EXCEL_2016, TEXT, calls, formulas

ROOM = {
    "weather": {"indices": 22, "groups": 4, "sites": 4, "votes": 70, "experts": 2, "pairs": 16},
    "evaluation": {"indices": 4, "groups": 2, "members": 3, "sites": 2, "votes": 4, "experts": 3, "pairs": 3},
    "ahp": {"criteria": 4, "options": 3, "experts": 3, "pairs": 10},
}
STUDY = {
    "Indices": [..., ["All"], ["Trees", "All", None, 3], ["Roof", "All", None, 1]],
    "SiteID": "North",
    "Votes": [..., ["North", "Trees", None, 8, None, None, None, 2]],
    "Ballots": [..., ["north ", "Roof", "Low", " low", "High"]],
}
# E1's answers, 4 x 2 against 1, contradict one another; E2's agree.
DECISION = {
    "CriterionName": ["Safety", "Cost", "Time"],
    "OptionName": ["Repair", "Renew"],
    "ExpertWeight": [3, 1],
    "Comparisons": [
        ...,
        ["Goal", "Safety", "Cost", "4", "2"],
        ["Goal", "Cost", "Time", "2", "2"],
        ["Goal", "Safety", "Time", "1", "4"],
        ["Safety", "Repair", "Renew", "1/4"],
        ["Cost", "Repair", "Renew", "3"],
        ["Time", "Renew", "Repair", None, "1"],
    ],
}


@cache
def draft(name):
    return TEMPLATES[name].draft(**ROOM[name])


def column(book, table, heading):
    header, *rows = book.rows(table)
    return [row[header.index(heading)] for row in rows]


def check_weather(book):
    events = column(book, "PublishedEvents", "Our Eq. 1")
    others = {1: 0.9995, 7: 0.9971, 2: 0.625, 8: 0.625, 3: 0.5, 12: 0.5, 14: 0.5}
    assert events == pytest.approx([others.get(event, 0.75) for event in range(1, 15)], abs=5e-5)
    exact = column(book, "EventResults", "Structural importance")
    assert [exact[0], exact[6], book["TopAtHalf"]] == pytest.approx([0.501099, 0.498657, 0.749084], abs=1e-6)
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


def test_weather_in_calc(calc):  # noqa: F811
    with calc.open(SHIPPED / "weather.xlsx") as book:
        book.recalculate()
        check_weather(book)
        book.type("WeightSource", "typed")
        assert book["SiteScore"] == pytest.approx(5.524701, abs=1e-6)


def test_an_inconsistent_matrix_names_the_judgement_and_moves_the_result():
    book = Results(draft("weather"), PairAnswers=[..., ..., ..., ..., "1/8"])
    assert column(book, "Revisit", "Pooled")[1] == column(book, "Revisit", "E1")[1] == "A1 against A6"
    assert book.cell("Comparisons", 6, 10).startswith("Given 0.13; the rest imply")
    assert "inconsistent" in book["CheckMessage"]
    assert column(book, "Factors", "Score")[1] < 4.8


def test_a_good_whole_does_not_hide_a_bad_factor():
    book = Results(draft("weather"), SiteShown="Viaduct (illustrative)")
    assert (book["SiteLevel"], column(book, "Factors", "Level")[1]) == (3, 1)
    assert "worse level" in book["FactorWarning"]


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"Gates": [..., ..., [..., "ADN"]]}, "Tree: row 6"),
        ({"Gates": [..., ..., [..., ..., "X1, W1, X99"]]}, "the tree uses X99"),
    ],
)
def test_a_bad_tree_is_explained(change, words):
    assert words in Results(draft("weather"), **change)["CheckMessage"]


def test_counts_and_ballots_are_joined():
    book = Results(draft("evaluation"), **STUDY)
    assert book["SiteScore"] == pytest.approx(0.75 * (0.8 * 7 + 0.2 * 3) + 0.25 * (3 + 3 + 5) / 3)
    assert (book["SiteGrade"], book["SiteLevel"], book.run.problems) == ("Very high", 1, [])


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"VoteAnswers": [[0, 0, 0, 0, 0, 0]]}, "total 0"),
        ({"VoteAnswers": [["many"]]}, "Votes: row 5"),
        ({"IndexWeight": [..., -1]}, "cannot be negative"),
        ({"IndexWeight": [..., None]}, "Type a weight"),
        ({"IndexParent": [..., "Al"]}, "No row has the ID Al"),
        ({"BallotAnswers": "Lwo"}, "not one of the grades"),
        ({"BallotID": "Trees"}, "already has votes"),
        ({"BallotAnswers": [[None, None, None]]}, "no votes for Roof"),
        ({"VoteSite": "Nort"}, "Choose a site"),
        ({"SiteID": ["North", "South"]}, "no votes for Trees"),
        ({"Grades": [..., ..., [None] * 4]}, "has votes but is not a grade"),
        ({"SiteShown": "West"}, "West is not on the Sites sheet"),
        ({"WeightSource": "both"}, "choose comparisons or typed"),
        ({"VoteID": [..., ..., ..., ..., "Roof"]}, "outside the table"),
    ],
)
def test_a_slip_withholds_the_evaluation_and_is_explained(change, words):
    book = Results(edited(draft("evaluation"), **STUDY), **change)
    assert words in book["CheckMessage"]
    assert book["SiteGrade"] == ""
    assert not any(column(book, "Screen", "Score"))


def test_a_group_decision():
    book = Results(draft("ahp"), **DECISION)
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
    ("change", "words"),
    [
        ({"PairAnswers": "lots"}, "Comparisons: row 6"),
        ({"PairFirst": "Safty"}, "Safty is not one of the items under Goal"),
        ({"PairUnder": None}, "Choose from the list in Under"),
        ({"ExpertWeight": [3, None]}, "gives E2 no weight"),
        ({"ExpertWeight": -1}, "cannot be negative"),
        ({"OptionName": [..., ..., "Close"]}, "only 2 of the 3 items"),
        ({"PairAnswers": [..., ..., ..., [None]]}, "compare the options under Safety"),
        ({"ConsistencyLimit": "low"}, "the limit must be a number"),
        ({"WeightMethod": "colum"}, "colum"),
    ],
)
def test_a_slip_withholds_the_decision_and_is_explained(change, words):
    book = Results(edited(draft("ahp"), **DECISION), **change)
    assert words in book["CheckMessage"]
    assert book["FirstChoice"] == ""


@pytest.mark.parametrize(("name", "inputs"), [("ahp", DECISION), ("evaluation", STUDY)])
def test_a_filled_template_gives_the_same_in_calc(calc, tmp_path, name, inputs):  # noqa: F811
    path = tmp_path / "filled.xlsx"
    path.write_bytes(edited(draft(name), **inputs))
    with calc.open(path) as book:
        book.recalculate()
        assert differences(book.results(), path.read_bytes()) == {}


@pytest.mark.parametrize("name", ROOM)
def test_formulas_suit_excel_2016_and_answers_are_text(name):
    content = draft(name)
    assert set(calls(content)) <= EXCEL_2016 | {"ISTEXT", "MMULT", "SIGN", "SMALL", "TRANSPOSE", *CATALOGUE}
    assert all(len(text) - 2 <= 255 for formula in formulas(content) for text in TEXT.findall(formula))
    sheets = [xml for part, xml in parts(content).items() if part.startswith("xl/worksheets/sheet")]
    arrays = [f.text for xml in sheets for f in ElementTree.fromstring(xml).iter(f"{MAIN}f") if f.get("t")]
    # Entries.watch writes the formulas that count down to the sheet's last row.
    assert [text for text in arrays if len(text) > 254 and "$1048576" not in text] == []
    book = openpyxl.load_workbook(io.BytesIO(content))
    for block in ("PairAnswers", *(() if name == "ahp" else ("BallotAnswers",))):
        ((sheet, cells),) = book.defined_names[block].destinations
        assert {cell.number_format for row in book[sheet][cells] for cell in row} == {"@"}


@pytest.mark.parametrize(
    ("answer", "refused"),
    [
        *((slip, True) for slip in (46082, "33", "1/33", 0.03)),  # 46082 is 1/3 taken for 1 March 2026
        *((sound, False) for sound in ("9", "1/9", 1 / 9, "4-6", "2/3")),
    ],
)
def test_an_answer_off_the_scale_withholds_the_choice(answer, refused):
    pairs = [..., ["Goal", "Safety", "Cost", answer], *DECISION["Comparisons"][2:]]
    book = Results(draft("ahp"), **DECISION | {"Comparisons": pairs})
    assert ("row 6. An answer is outside 1/9 to 9" in book["CheckMessage"]) == refused
    assert book["ProblemCount"] == refused


def test_the_weather_tree_is_drawn_and_exported_without_passing_off_its_halves():
    tree = find_tree(draft("weather"), "weather.xlsx")
    picture = "".join(page.svg for page in tree_pages(tree.gates, tree.events))
    assert "Typhoon" in picture
    assert "No probabilities are shown" in picture
    assert "P = " not in picture
    for exported in (write_openpsa(tree), write_xdsl(tree)):
        assert any("only placeholders" in note for note in exported.notes)
        assert b"Typhoon (placeholder value)" in exported.content


def test_calc_finds_the_answers_off_the_scale(calc, tmp_path):  # noqa: F811
    answers = [("1/9", "4-6"), ("2", 46082), ("33", 1 / 9)]
    pairs = [..., *([..., ..., ..., *given] for given in answers)]
    path = tmp_path / "slips.xlsx"
    path.write_bytes(edited(edited(draft("ahp"), **DECISION), Comparisons=pairs))
    with calc.open(path) as book:
        book.recalculate()
        assert book.rows("CalcPairBad")[:4] == [[0], [1], [1], [0]]
