"""The fault tree templates, through the recalculated workbook."""

import io
import math
import re
from functools import cache
from pathlib import Path
from xml.etree import ElementTree

import openpyxl
import pytest
from railrisk_xl.workbooks.trees.content import TreeContent

from railrisk_xl.cases import case_table
from railrisk_xl.errors import InputError
from railrisk_xl.functions.catalogue import CATALOGUE
from railrisk_xl.workbooks import build
from tests.workbooks.reading import MAIN, Results, parts
from tests.workbooks.test_files import EXCEL_2016, TEXT, calls, formulas

NAMES = ("crossing", "wagon", "faulttree")
GATES = [["T", "OR", "G1, G2"], ["G1", "AND", "A, B"], ["G2", "AND", "A, C"]]
EVENTS = [["A", "Shared", "0.1"], ["B", None, 0.2], ["C", None, "0.3"]]


@cache
def shipped(name):
    return (Path(__file__).parents[2] / "templates" / f"{name}.xlsx").read_bytes()


@cache
def untouched(name):
    return Results(shipped(name))


def by_name(results, table, key, heading):
    return dict(zip(results.column(table, key), results.column(table, heading), strict=True))


def is_error(value):
    return not isinstance(value, (str, float))


def own_tree(**changes):
    return Results(shipped("faulttree"), **{"GateName": GATES, "EventName": EVENTS, **changes})


@pytest.mark.parametrize("name", NAMES)
def test_formulas_suit_excel_2016_and_the_picture_is_current(name):
    content = shipped(name)
    assert set(calls(content)) <= EXCEL_2016 | set(CATALOGUE) | {"ABS", "SMALL"}
    assert all(len(text) <= 257 for formula in formulas(content) for text in TEXT.findall(formula))
    for part, xml in parts(content).items():
        if part.startswith("xl/worksheets/sheet"):
            assert b"sheetProtection" not in xml
            arrays = [f.text for f in ElementTree.fromstring(xml).iter(f"{MAIN}f") if f.get("t") == "array"]
            assert [formula for formula in arrays if len(formula) > 254] == []
    results = untouched(name)
    assert (results.run.problems, results["ProblemCount"], results["PictureNotice"]) == ([], 0, "")
    if name != "faulttree":
        assert results["PictureDrawn"] == results["PictureLive"] != ""
        assert any(b'descr="RailRisk tree picture 1"' in xml for xml in parts(content).values())


def test_the_crossing_gives_the_values_found_by_brute_force():
    book = untouched("crossing")
    assert book.rows("TopProbability")[0] == pytest.approx([0.12235472, 0.23752693, 0.37161864], abs=1e-8)
    assert book.rows("TopBySum")[0] == pytest.approx([0.12930474, 0.26735584, 0.4541945], abs=1e-7)
    assert book.rows("CurveExact")[6] == pytest.approx([0.5, 0.18175848, 0.3073338], abs=1e-7)
    assert book.column("Ranking", "Event")[:3] == ["E3", "E5", "E1"]
    assert book.column("Ranking", "FII")[:3] == pytest.approx([0.081802, 0.048645, 0.03958], abs=1e-6)
    assert book.column("Ranking", "Birnbaum")[0] == pytest.approx(0.81114157, abs=1e-8)
    assert book.column("PublishedFII", "Our sum")[:3] == pytest.approx(
        [0.107703, 0.070689, 0.056648], abs=1e-6
    )
    assert [round(x, 4) for x in book.column("PublishedFII", "Our sum")] == book.column(
        "PublishedFII", "Published"
    )
    assert [order for order in book.column("CutSets", "Order") if order] == [1] * 14 + [3] * 5
    posteriors = by_name(book, "Diagnosis", "Node", "Posterior")
    assert [posteriors[e] for e in ("E3", "F1", "D7")] == pytest.approx(
        [0.25260294, 0.00710819, 0.08105735], abs=1e-8
    )


def test_a_changed_probability_dates_the_picture_and_evidence_does_not():
    assert "out of date" in Results(shipped("crossing"), EventName=[[..., ..., 0.007]])["PictureNotice"]
    assert Results(shipped("crossing"), EvidenceNode="B1")["PictureNotice"] == ""


# The wagon, against Shannon's expansion of the tree written as nested tuples.

WAGON = {row[0]: (row[1], row[2].split(", ")) for row in case_table("wagon", "gates")[1:]}
FACTORS = case_table("wagon", "factors")[1:]
CAUSES = {"Siding loading", "Loading", "Pickup and delivery"}


def nested(name):
    return (WAGON[name][0], *map(nested, WAGON[name][1])) if name in WAGON else name


@cache
def given(tree, event, state):
    if not isinstance(tree, tuple):
        return state if tree == event else tree
    inputs = [given(part, event, state) for part in tree[1:]]
    if tree[0] == "NOT":
        return not inputs[0] if isinstance(inputs[0], bool) else ("NOT", inputs[0])
    decisive = tree[0] == "OR"
    left = [part for part in inputs if not isinstance(part, bool)]
    return decisive if decisive in inputs else (tree[0], *left) if left else not decisive


def chance(tree, p):
    @cache
    def expand(tree):
        if isinstance(tree, bool):
            return float(tree)
        event = tree
        while isinstance(event, tuple):
            event = event[1]
        return sum(
            w * expand(given(tree, event, on)) for on, w in ((True, p[event]), (False, 1 - p[event])) if w
        )

    return expand(tree)


def scenario(corner=1, off=()):
    return {
        name: ends[corner] if ends[0] and stage not in off else float(stage not in CAUSES)
        for name, stage, _, *ends in FACTORS
    }


def switch(**states):
    stages = dict.fromkeys(row[1] for row in FACTORS)
    return [[states.get(stage.replace(" ", "_"), ...)] for stage in stages]


def test_the_wagon_starts_on_the_papers_scenario():
    book, top = untouched("wagon"), nested("T")
    assert book.rows("TopProbability")[0] == pytest.approx(
        [chance(top, scenario(at)) for at in range(3)], rel=1e-12
    )
    assert (book["TopLevel"], book["RankedCount"], book["PooledCount"], book["IdleCount"]) == ("IV", 28, 0, 0)
    p = scenario()
    birnbaum = chance(top, p | {"X21": 1}) - chance(top, p | {"X21": 0})
    assert by_name(book, "Ranking", "Event", "Birnbaum")["X21"] == pytest.approx(birnbaum, rel=1e-9)
    fii = by_name(book, "Ranking", "Event", "FII")
    hardware = sum(fii.get(row[0], 0) for row in FACTORS if row[2] == "L-H")
    assert by_name(book, "ByInterface", "Interface", "Total")["L-H"] == pytest.approx(hardware)
    used = {name for _, inputs in WAGON.values() for name in inputs}
    assert used >= {row[0] for row in FACTORS} | {f"D{number}" for number in range(1, 16)}


def test_dropping_an_inspection_raises_the_risk():
    book = Results(shipped("wagon"), StageOn=switch(Freight_inspection="no"))
    expected = chance(nested("T"), scenario(off={"Freight inspection"}))
    assert book.rows("TopProbability")[0][1] == pytest.approx(expected, rel=1e-12)
    assert expected > untouched("wagon").rows("TopProbability")[0][1]
    assert book["TopLevel"] == "V"
    assert "out of date" in book["PictureNotice"]


def test_a_stage_with_no_figures_rests_on_the_pooled_terms():
    triangles = {"L": (0, 0.25, 0.5), "M": (0.25, 0.5, 0.75), "H": (0.5, 0.75, 1)}
    loading = {row[0] for row in FACTORS if row[1] == "Loading"}
    pooled = {}
    for name, *terms in case_table("wagon", "illustrative_opinions")[1:]:
        if name in loading:
            score = sum(w * sum(triangles[t]) / 3 for w, t in zip((0.3, 0.2, 0.25, 0.25), terms, strict=True))
            pooled[name] = 10 ** (-2.301 * ((1 - score) / score) ** (1 / 3))
    expected = [
        chance(nested("T"), scenario(at) | {name: p * spread for name, p in pooled.items()})
        for at, spread in enumerate((0.88, 1, 1.12))
    ]
    book = Results(shipped("wagon"), StageOn=switch(Loading="yes"))
    assert book.rows("TopProbability")[0] == pytest.approx(expected, rel=1e-9)
    assert book["PooledCount"] == len(loading)


def test_evidence_and_measures_leave_the_top_alone():
    book = Results(
        shipped("wagon"),
        EvidenceNode=[["T", "TRUE"], ["D12", "FALSE"], ["X53", "yes"]],
        MeasureEvent=[["X51", "0.01; 0.02; 0.03"], ["x21", "0.005"]],
    )
    assert book.rows("TopProbability") == untouched("wagon").rows("TopProbability")
    after = [chance(nested("T"), scenario(at) | {"X51": 0.01 * (at + 1), "X21": 0.005}) for at in range(3)]
    assert book.rows("TopAfter")[0] == pytest.approx(after, rel=1e-12)
    seen, p = ("AND", nested("T"), ("NOT", nested("D12")), "X53"), scenario()
    posteriors = by_name(book, "Diagnosis", "Node", "Posterior")
    for node in ("X7", "X47", "X21", "D3", "D13"):
        assert posteriors[node] == pytest.approx(chance((*seen, nested(node)), p) / chance(seen, p), rel=1e-9)


@pytest.mark.parametrize(
    ("changes", "words", "withheld"),
    [
        ({"StageOn": "perhaps"}, "Scenario, row 5", "TopProbability"),
        ({"EventUse": "terms"}, "row 5. Use says terms", "TopProbability"),
        ({"EventFigure": "1.5"}, "Factors (X1, Probability)", "TopProbability"),
        ({"EventTerms": "Hihg"}, 'Did you mean "High"', "TopProbability"),
        ({"ExpertWeight": None}, "weight", "TopProbability"),
        ({"MeasureEvent": [["X99", "0.1"]]}, "X99 is not a factor", "TopAfter"),
        ({"MeasureEvent": [["X9", "0.1"]]}, "stage of X9 is off", "TopAfter"),
        ({"MeasureEvent": [["X1", "0.1"], ["X1", "0.2"]]}, "row 6. An earlier row", "TopAfter"),
        ({"MeasureEvent": [["X1", "7"]]}, "(X1, Probability)", "TopAfter"),
    ],
)
def test_a_slip_in_the_wagon_withholds_the_result_and_says_why(changes, words, withheld):
    book = Results(shipped("wagon"), **changes)
    assert words in book["CheckMessage"]
    assert is_error(book[withheld])


def test_an_own_tree_with_a_repeated_event_a_rate_and_an_unused_event():
    book = own_tree(
        EventName=[*EVENTS[:2], ["C", None, None, None, "1e-4"], ["Z", None, 0.5]], MissionTime="1000"
    )
    assert book["TopProbability"] == pytest.approx(0.1 * (1 - 0.8 * math.exp(-0.1)))
    first = dict(zip(*book.rows("Ranking")[:2], strict=True))
    assert (first["Event"], first["Description"], first["RRW"]) == ("A", "Shared", "infinite")
    assert "1 event(s) have no effect" in book["CheckMessage"]
    assert "no picture yet" in book["PictureNotice"]
    assert book.run.problems == []


@pytest.mark.parametrize(
    ("changes", "words", "solved"),
    [
        ({"GateName": [*GATES[:2], ["G2", "AND", "A, T"]]}, "loop", False),
        ({"GateName": [*GATES[:2], ["G2", "AND", "A, Cc"]]}, 'Gates, row 7 (G2, Inputs): "Cc"', False),
        ({"GateName": [*GATES, ["U", "OR", "A"]]}, "as Top gate on Summary", False),
        ({"GateName": [*GATES, *[[]] * 197, ["U", "OR", "A"]]}, "outside the table", False),
        ({"EventName": [*EVENTS, [None, None, None, "10%"]]}, "row 8 has no Event", False),
        ({"EventName": [*EVENTS[:2], ["C", None, None, None, "1e-4"]]}, "Mission time on Summary", False),
        ({"EvidenceNode": [["T"]]}, "row 5 has no State", True),
        ({"EvidenceNode": [["T", "TRUE"], ["A", "FALSE"]]}, "evidence is impossible", True),
    ],
)
def test_a_slip_in_an_own_tree_is_put_in_words(changes, words, solved):
    book = own_tree(**changes)
    assert book["ProblemCount"] == 1
    assert words in book["CheckMessage"]
    assert book["TopProbability"] == pytest.approx(0.044) if solved else is_error(book["TopProbability"])


def test_content_sets_the_size_and_the_columns_and_stays_text():
    p = 1 / 3000
    events = [
        ["Low", "Mode", "High", "Event", "Description"],
        *([p / 2, p, 2 * p, f"E{i}", "=1+1"] for i in range(15)),
    ]
    gates = [["Gate", "Type", "Inputs"], ["Top", "OR", ", ".join(row[3] for row in events[1:])]]
    content = build("faulttree", events=5, gates=1, content=TreeContent("=Mine", gates, events, 8.0, "Top"))
    book = Results(content)
    assert book.rows("TopProbability")[0] == pytest.approx([1 - (1 - k * p) ** 15 for k in (0.5, 1, 2)])
    assert (book["TreeName"], book["EventDescription"], book["PictureNotice"]) == ("=Mine", "=1+1", "")


def test_content_that_cannot_be_solved_or_drawn_is_still_written():
    gates = [["Gate", "Type", "Inputs"], ["T", "OR", "G"], ["G", "OR", "T, A"]]
    book = Results(build("faulttree", events=5, gates=5, content=TreeContent("", gates, [["Event"], ["A"]])))
    assert "loop" in book["CheckMessage"]
    assert "no picture" in book["PictureNotice"]


def test_inputs_too_long_for_a_cell_are_refused_and_not_cut_short():
    gates = [["Gate", "Type", "Inputs"], ["T", "OR", ", ".join(f"Event{i}" for i in range(4000))]]
    with pytest.raises(InputError, match=re.escape("32,767")):
        build("faulttree", content=TreeContent(gates=gates))


def test_typed_values_are_text_formatted():
    book = openpyxl.load_workbook(io.BytesIO(shipped("wagon")))
    for name in ("GateType", "GateInputs", "EventFigure", "EventTerms", "MeasureValue", "EvidenceState"):
        ((sheet, cells),) = book.defined_names[name].destinations
        assert {cell.number_format for row in book[sheet][cells] for cell in row} == {"@"}


def test_a_tree_too_large_to_draw_says_so(monkeypatch):
    monkeypatch.setattr("railrisk_xl.workbooks.trees.picture._MOST_GATES", 2)
    tree = TreeContent(
        "", [["Gate", "Type", "Inputs"], *GATES], [["Event", "Description", "Probability"], *EVENTS]
    )
    notice = Results(build("faulttree", events=5, gates=5, content=tree))["PictureNotice"]
    assert "too large to draw" in notice
    assert "Redraw" not in notice


def test_wide_lists_print_across_and_the_top_is_no_array():
    book = openpyxl.load_workbook(io.BytesIO(shipped("crossing")))
    assert [book[name].page_setup.orientation for name in ("Gates", "Events")] == ["landscape"] * 2
    # Calc without the add-in shows #NAME? in place of an array's stored result.
    assert book["Summary"].array_formulae == {}
