"""What every study function has in common, on a small one of the tests' own."""

import pytest

from railrisk_xl import InputError
from railrisk_xl.cells.quantity import NUMBER
from railrisk_xl.functions import CATALOGUE, CHECK_TABLES
from railrisk_xl.functions.catalogue import Example
from railrisk_xl.functions.studies.calling import PLACE_HEADINGS, PLACES, checks_of, listed, study_function

COSTS = [["Note", "Cost", "Item"], ["x" * 300, 2, "Rail"], [], [None, "3,5", "Sleeper"]]


@pytest.fixture(scope="module")
def totals():
    arguments = listed("costs", "Item, Cost."), listed("settings", "Factor."), checks_of("earlier"), PLACES

    @study_function(*arguments, example=Example((), None), headlines=["Total"])
    def TOTAL_TABLES(study):
        """Adds costs."""
        factor = study.settings("settings", "Summary", "Factor").read("Factor", NUMBER.number, 1)
        costs = study.list("costs", "Costs", ("Item", "Cost"), ("Scaled",))
        rows = costs.index("Item").values()
        read = {row: factor * cost for row in rows if (cost := costs.read(row, "Cost", NUMBER.number))}
        costs.beside("Scaled", read)
        study.fact("Total", sum(read.values()))
        study.table("Notes", [["Note"], *([costs.quote(row, "Note", "none")] for row in rows)])

    del CATALOGUE["TOTAL_TABLES"]
    return TOTAL_TABLES


def places(*rows):
    return [list(PLACE_HEADINGS), *rows]


def first_problem(totals, *arguments):
    return CHECK_TABLES("FirstProblem", totals("Checks", *arguments))


def test_a_list_is_read_by_heading_and_a_setting_by_label(totals):
    assert totals("Total", COSTS) == 5.5
    assert totals(" total", COSTS, [["Setting", "Value"], ["factor", 2]]) == 11
    assert totals("costs results", COSTS) == [["Problem", "Scaled"], [None, 2], [None, None], [None, 3.5]]


def test_a_misspelt_setting_or_result_is_refused(totals):
    with pytest.raises(InputError, match=r'"Facter" is not a setting. Did you mean "Factor"'):
        totals("Total", COSTS, [["Facter", 2]])
    with pytest.raises(InputError, match='Did you mean "Total"'):
        totals("Totl", COSTS)


def test_a_bad_row_is_an_error_alone_and_withholds_the_rest(totals):
    costs = [*COSTS, [None, "dear", "Clip"], [None, 1, "rail"]]
    rows = totals("costs results", costs)
    assert [type(row[1]) for row in rows[1:]] == [float, type(None), float, InputError, InputError]
    assert rows[5][0] == 'Item: "rail" is in row 2 too. Give each only once.'
    for table in ("Total", "Notes"):
        with pytest.raises(InputError, match=r'costs, row 5 .*"dear"'):
            totals(table, costs)
    at = places(["costs", "My costs", 6, 2, 0, 30, "items"])
    assert first_problem(totals, costs, None, None, at).startswith("'My costs'!C10 (Cost): ")


def test_a_layout_gets_each_table_beside_its_name_and_free_text_by_its_row(totals):
    layout = [["Total", 1], ["Notes", 1], [], [], [], ["costs results", 2], []]
    assert totals(layout, COSTS) == [
        [5.5, None],
        ["Note", None],
        [2, None],
        ["none", None],
        [None, None],
        ["Problem", "Scaled"],
        [None, 2],
    ]
    assert totals("Notes", COSTS)[1] == ["x" * 252 + "..."]


@pytest.mark.parametrize(
    ("at", "words"),
    [
        (["costs", "Costs", 6, 1, 2, 30, "items"], "typed below row 9, .* --room items=6"),
        (["costs", "Costs", 6, 1, 0, 2, "items"], "so many rows were inserted"),
        (["Notes", None, None, None, None, 1, "notes"], "there are 2 notes, and room for 1.* --room notes=2"),
        (["settings", "Summary", 4, 1], 'expected the label "Factor"'),
    ],
)
def test_what_a_template_could_lose_is_a_problem(totals, at, words):
    with pytest.raises(InputError, match=words):
        totals("Total", COSTS, None, None, places(at))


def test_a_full_list_says_how_to_get_more_room(totals):
    checks = totals("Checks", COSTS[:2], None, None, places(["costs", "Costs", 6, 1, 0, 30, "items"]))
    assert CHECK_TABLES("CheckMessage", checks).startswith(
        "No problems. Costs is full. For more room, run: railrisk upgrade"
    )


def test_an_earlier_parts_problem_withholds_the_result_and_is_counted_once(totals):
    earlier = totals("Checks", [["Item", "Cost"], ["Rail", "dear"]])
    with pytest.raises(InputError, match="dear"):
        totals("Total", COSTS, None, earlier)
    assert CHECK_TABLES("ProblemCount", earlier, totals("Checks", COSTS, None, earlier)) == 1
    assert CHECK_TABLES("ProblemCount", "#REF!") == 1


def test_true_is_not_taken_for_the_cached_1(totals):
    assert totals("Total", [["Item", "Cost"], ["Rail", 1]]) == 1
    with pytest.raises(InputError):
        totals("Total", [["Item", "Cost"], ["Rail", True]])
