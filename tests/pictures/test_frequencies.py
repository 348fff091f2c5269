"""A fault tree's picture with demands, repairs and tests. The values are closed forms, or from brute force."""

import pytest

from railrisk_xl.cases import case_table
from railrisk_xl.errors import InputError
from railrisk_xl.pictures import tree_pages
from railrisk_xl.pictures.content import NO_FREQUENCY, figure
from tests.pictures.books import GATES
from tests.pictures.test_pages import check_tidy, read

HEADINGS = ["Event", "Probability", "Rate", "MTTR", "Test interval", "First test", "Frequency"]


def events(**values):
    return [HEADINGS, *([name, *map(given.get, HEADINGS[1:])] for name, given in values.items())]


def drawn(*arguments):
    (page,) = tree_pages(*arguments)
    check_tidy(page)
    return page, {words[0]: words[1:] for words, *_ in read(page)}


def test_a_tree_with_a_demand_is_drawn_with_its_long_run_means():
    page, boxes = drawn(case_table("barrier", "gates"), case_table("barrier", "events"), None, "Unprotected")
    assert {
        name: boxes[name][-2:] for name in ("Unprotected", "NotClosed", "Controller", "Boom", "Battery")
    } == {
        "Unprotected": ["Unavail. 0", "Frequency 1.31e-4"],
        "NotClosed": ["Unavail. 3.28e-5", "Frequency 1.61e-6"],
        "Controller": ["Unavail. 2.54e-5", "Frequency 8.68e-9"],
        "Boom": ["λ = 5e-7", "MTTR 4"],
        "Battery": ["λ = 5e-6", "Tested every 4,380"],
    }
    assert boxes["Train"][-1] == "Frequency 4"
    assert "in the long run" in page.svg


def test_a_mission_time_is_the_span_of_the_means():
    page, boxes = drawn(case_table("barrier", "gates"), case_table("barrier", "events"), 1000, "NotClosed")
    assert boxes["NotClosed"][-2:] == ["Unavail. 4.71e-6", "Frequency 7.59e-7"]
    assert "from 0 to 1000" in page.svg


def test_ranges_and_typed_units():
    given = events(A={"Frequency": "2; 4; 5"}, B={"Probability": 1e-5})
    assert drawn([GATES[0], ["Top", "AND", "A, B"]], given)[1] == {
        "Top": ["Unavail. 0", "Frequency 4e-5", "2e-5 to 5e-5"],
        "A": ["Frequency 4", "2 to 5"],
        "B": ["P = 1e-5"],
    }
    given = events(
        A={"Rate": "50 FIT", "Test interval": "2 days", "First test": 5, "MTTR": 3}, B={"Probability": 0}
    )
    assert drawn(GATES, given)[1]["A"] == ["λ = 5e-8", "Tested every 48", "First test 5", "MTTR 3"]


def test_a_branch_of_probabilities_keeps_them_beside_a_demand():
    gates = [GATES[0], ["Top", "AND", "D, G"], ["G", "OR", "A, B"]]
    given = events(D={"Frequency": 4}, A={"Probability": 0.2}, B={"Probability": 0.5})
    assert drawn(gates, given, None, "G")[1]["G"] == ["P = 0.6"]


def test_a_refused_frequency_is_left_out_and_the_page_says_so():
    page, boxes = drawn([GATES[0], ["Top", "AND", "A, B"]], events(A={"Frequency": 4}, B={"Frequency": 2}))
    assert (boxes["Top"], page.warning) == ([], NO_FREQUENCY)


def test_a_tree_that_has_probabilities_and_no_frequency_shows_those():
    page, boxes = drawn(GATES, events(A={"Rate": 1e-4, "MTTR": 8}, B={"Rate": 4}), 1000)
    assert (boxes["Top"], page.warning) == (["P = 1"], NO_FREQUENCY)
    with pytest.raises(InputError, match="looks like a demand"):
        tree_pages(GATES, events(A={"Frequency": 1}, B={"Rate": 4}), 1000)


def test_large_figures_have_no_exponent():
    assert list(map(figure, (999.4, 999.6, 35040))) == ["999", "1,000", "35,000"]
