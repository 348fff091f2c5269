"""Array formulas, spills and implicit intersection."""

import pytest

from railrisk_xl.cells.values import CellError
from railrisk_xl.hosts.embedded import recalculate
from railrisk_xl.xlsx import set_cells
from tests.embedded.building import SHEET, Spill, calculated, messages, parts, saved, workbook

NA = CellError("#N/A")
pytestmark = pytest.mark.usefixtures("received")


@pytest.mark.parametrize(
    ("formula", "rows"),
    [
        ("SPY({1;2})", [[1, ""], [2, ""], ["", ""]]),
        ("SPY({1,2})", [[1, 2], ["", ""], ["", ""]]),
        ("{1;2}", [[1, 1], [2, 2], [NA, NA]]),
        ("SPY({1,2})*1", [[1, 2], [1, 2], [1, 2]]),
        ("{1;2;3}+{10;20}", [[11, 11], [22, 22], [NA, NA]]),
        ('IF(ROW(A1:A3)<=2,SPY({1,2;3,4}),"")', [[1, 2], [3, 4], ["", ""]]),
        ('IF(ROW(A1:A3)<>2,SPY({1,2;3,4}),"")', [[1, 2], ["", ""], [NA, NA]]),
        ("IFERROR({1;2}/{1;0;1},-1)", [[1, 1], [-1, -1], [-1, -1]]),
    ],
)
def test_a_result_fills_an_array_range(formula, rows):
    assert calculated({"D1:E3": f"{{={formula}}}"}).value("S", "D1:E3") == rows


def test_a_failed_call_fills_its_range_and_is_one_problem():
    result = calculated({"A1": [1, 2, 3], "B1": [1, 2], "D1:E3": "{=FRA_EFA(A1:A3,B1:B2)}"})
    assert saved(result.content, "D1:E3") == ["#VALUE!"] * 6
    assert [problem.cell for problem in result.problems] == ["D1:E3"]


@pytest.mark.parametrize(
    "cells", [{"D1:D2": "{=SPY(A1:A3)}"}, {"D1": "=SPY(A1:A3)"}, {"D1:D2": '{=IF({1;1;1},SPY(A1:A3),"")}'}]
)
def test_a_result_that_is_cut_off_is_reported(cells):
    (message,) = messages(calculated({"A1": [1, 2, 3], **cells}))
    assert "cut off" in message
    assert "D1:D3" in message


def test_cutting_off_blanks_or_picking_a_part_is_no_problem():
    cells = {"A1": [1, 2], "D1:D2": "{=SPY(A1:A9)}", "E1": "=INDEX(SPY(A1:A2),2)", "F1": "=@SPY(A1:A2)"}
    assert messages(calculated(cells)) == []


def test_a_spill_grows_and_shrinks_and_its_readers_follow():
    cells = {
        "A1": 4,
        "A2": "=SUM(C2:D9)",
        "B1": Spill("=C3:C4*10"),
        "C1:C2": Spill("=SEQUENCE(A1)"),
        "D3": 100,
    }
    grown = recalculate(workbook(cells | {"A3": Spill("=SUM(ANCHORARRAY(C1))")}))
    assert saved(grown.content, "C1:C5") == [1, 2, 3, 4, None]
    assert saved(grown.content, "A2:A3") == [109, 10]
    assert saved(grown.content, "B1:B2") == [30, 40]
    assert b'ref="C1:C4"' in parts(grown.content)[SHEET]
    shrunk = recalculate(set_cells(grown.content, {"S!A1": 1}))
    assert saved(shrunk.content, "C1:C4") == [1, None, None, None]
    assert saved(shrunk.content, "A2:A3") == [100, 1]
    assert b'ref="C1"' in parts(shrunk.content)[SHEET]
    assert grown.problems == shrunk.problems == []


def test_a_spill_may_read_cells_that_it_once_filled():
    result = calculated({"A1:A3": Spill("=SEQUENCE(2)+B1"), "B1": "=A3+5"})
    assert saved(result.content, "A1:A3") == [6, 7, None]


@pytest.mark.parametrize(
    ("obstacle", "then", "cause"),
    [
        ({"A3": "mine"}, None, "A3 is in the way"),
        ({"A3": '=""'}, None, "A3 is in the way"),
        ({}, lambda _, sheet: sheet.merge_range("A3:B3", ""), "A3:B3 is merged"),
    ],
)
def test_a_blocked_spill_is_reported_and_overwrites_nothing(obstacle, then, cause):
    result = calculated({"A1:A2": Spill("=SEQUENCE(3)"), "C1": "=SUM(A1#)", **obstacle}, then=then)
    assert (result.problems[0].cell, result.problems[0].code) == ("A1", "#SPILL!")
    assert cause in result.problems[0].cause
    assert saved(result.content, "A1:A2") == ["#VALUE!", None]
    assert saved(result.content, "A3", data_only=False) == obstacle.get("A3")
    assert saved(result.content, "C1") == "#REF!"


def test_a_spill_may_be_large():
    assert calculated({"A1": Spill("=SEQUENCE(12000)"), "C1": "=SUM(A:A)"}).value("S", "C1") == 6000 * 12001


@pytest.mark.parametrize(
    ("formula", "value"),
    [
        ("=A1:A3*2", 40),
        ("=A:A", 20),
        ("=SUM(A1:A3*2)", 40),
        ("=SUMPRODUCT(A1:A3*2)", 120),
        ("=FRA_EFA(A1:A3*2)", 40),
        ("=SUM(COUNTIF(A1:A3,{10,30}))", 2),
        ("=A5:A6", CellError("#VALUE!")),
        (Spill("=_xlfn.SINGLE(A1:A3)+1"), 21),
        (Spill("=SUM(@A1:A3)"), 20),
    ],
)
def test_implicit_intersection(formula, value):
    assert calculated({"A1": [10, 20, 30], "C2": formula}).value("S", "C2:C3") == [[value], [None]]
