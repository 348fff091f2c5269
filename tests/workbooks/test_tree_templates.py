"""The fault tree templates: their study functions directly, and the workbooks where the sheets matter."""

import io
import math
import re
from functools import cache

import openpyxl
import pytest

from railrisk_xl.audit.report.source import Source
from railrisk_xl.audit.report.trees import fault_tree
from railrisk_xl.audit.workbook import Workbook
from railrisk_xl.cases import case_table
from railrisk_xl.errors import InputError
from railrisk_xl.functions import FFTA_TOP, FTA_FINGERPRINT, TREE_TABLES
from railrisk_xl.workbooks import TEMPLATES, build
from railrisk_xl.workbooks.inputs import Inputs
from railrisk_xl.workbooks.named_results import named_rows
from railrisk_xl.workbooks.reading import read
from railrisk_xl.workbooks.tree_reader import find_tree
from railrisk_xl.workbooks.trees.content import TreeContent
from railrisk_xl.workbooks.writing import draft, write
from railrisk_xl.xlsx import read_book
from tests.calc.driver import shared_calc
from tests.frozen.samples import SAMPLES, Sample, named_values
from tests.workbooks.reading import Results, defined_names, parts

NAMES = ("crossing", "wagon", "faulttree")
FROZEN = [sample for sample in SAMPLES if sample.template in NAMES]
GATE_HEADINGS, EVENT_HEADINGS = ["Gate", "Type", "Inputs"], ["Event", "Description", "Probability"]
GATES = [["T", "OR", "G1, G2"], ["G1", "AND", "A, B"], ["G2", "AND", "A, C"]]
EVENTS = [["A", "Shared", "0.1"], ["B", None, 0.2], ["C", None, "0.3"]]
RATED = [*EVENTS[:2], ["C", None, None, None, "1e-4"]]


@cache
def new(name):
    return TEMPLATES[name].draft(**({"events": 8, "gates": 6} if name == "faulttree" else {}))


@cache
def bare(name):
    return draft(TEMPLATES[name], Inputs(), pictures=False)


@cache
def untouched(name):
    return Results(new(name))


def wagon(name, **lists):
    """A result of the wagon's functions, with those lists in place of the supplied ones."""
    template = TEMPLATES["wagon"]
    return named_rows(template.parts, Inputs(lists).over(template.supplied()), name)


def by_name(rows, heading):
    return {row[0]: row[rows[0].index(heading)] for row in rows[1:]}


def is_error(value):
    return not isinstance(value, (str, float))


def own_tree(**changes):
    return Results(new("faulttree"), **{"Gates__Gate": GATES, "Events__Event": EVENTS, **changes})


@pytest.mark.parametrize("name", NAMES)
def test_a_new_workbook_is_clean_and_its_picture_is_current(name):
    results = untouched(name)
    assert all(b"sheetProtection" not in xml for xml in parts(new(name)).values())
    assert (results.run.problems, results["ProblemCount"], results["PictureNotice"]) == ([], 0, "")
    if name != "faulttree":
        assert results["PictureDrawn"] == results["PictureLive"] != ""
        assert any(b'descr="RailRisk tree picture 1"' in xml for xml in parts(new(name)).values())
        assert not any("media" in part for part in parts(bare(name)))


@pytest.mark.parametrize("sample", FROZEN, ids=str)
def test_a_frozen_sample_gives_the_releases_values(sample, tmp_path):
    template = TEMPLATES[sample.template]
    inputs = read(template, read_book(sample.path.read_bytes(), sample.name))
    (path := tmp_path / "new.xlsx").write_bytes(write(template, inputs, pictures=False).content)
    names = sample.values.keys() - {"Checks", "PictureDrawn", "PictureLive"}
    for name, found in named_values(path, names).items():
        expected = sample.values[name]
        if name == "Events":  # it has gained columns at its right
            found[0] = found[0][: len(expected[0])]
        if isinstance(expected, list):
            expected = [
                [pytest.approx(x, rel=1e-9) if isinstance(x, float) else x for x in row] for row in expected
            ]
        assert found == expected, name


@pytest.mark.parametrize("sample", FROZEN, ids=str)
def test_the_tree_of_an_old_format_is_found(sample):
    tree = find_tree(sample.path.read_bytes(), sample.name)
    settings = [["Mission time", tree.time], ["Top gate", tree.top]]
    top = TREE_TABLES("TopProbability", tree.gates, tree.events, settings)
    assert top[0] == pytest.approx(sample.values["TopProbability"][0], rel=1e-9)


@pytest.mark.parametrize("name", ["brake", "weather"])
def test_a_calculated_tree_is_the_same_in_every_format(name):
    template, old = TEMPLATES[name], Sample(f"{name}-2").path.read_bytes()
    today = draft(template, read(template, read_book(old, name)), pictures=False)
    found = []
    for content in (old, today, Sample(f"{name}-1").path.read_bytes()):
        tree = find_tree(content, name)
        found.append(FFTA_TOP(tree.gates, tree.events, None, tree.time, tree.top)[0][1])
    assert found[1] == pytest.approx(found[0], rel=1e-12)
    assert 0 < min(found) <= max(found) < 1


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
    posteriors = by_name(book.rows("Diagnosis"), "Posterior")
    assert [posteriors[e] for e in ("E3", "F1", "D7")] == pytest.approx(
        [0.25260294, 0.00710819, 0.08105735], abs=1e-8
    )


def test_a_changed_probability_dates_the_picture_and_evidence_does_not():
    assert "out of date" in Results(new("crossing"), Events__Low=0.007)["PictureNotice"]
    assert Results(new("crossing"), Evidence__Node="B1", TreeName="Other")["PictureNotice"] == ""


def test_the_fingerprint_follows_the_tree_and_not_its_layout():
    gates, events = [GATE_HEADINGS, *GATES], [EVENT_HEADINGS, *EVENTS]
    usual = FTA_FINGERPRINT(gates, events)
    moved = [[row[::-1] for row in (table[0], [None] * 3, *table[:0:-1])] for table in (gates, events)]
    assert FTA_FINGERPRINT(*moved, [["Tree", "Mine"], ["Mission time", None]]) == usual
    others = [
        FTA_FINGERPRINT(gates, [["Event", "Description", "Rate"], *EVENTS]),
        FTA_FINGERPRINT(gates, [*events[:2], ["B", None, "0.3"], ["C", None, 0.2]]),
        FTA_FINGERPRINT([*gates[:3], ["G2", "OR", "A, C"]], events),
        *(FTA_FINGERPRINT(gates, events, [[label, 5]]) for label in ("Mission time", "Top gate")),
    ]
    assert len({usual, *others}) == 6
    assert FTA_FINGERPRINT([GATE_HEADINGS], events) is None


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


def switched(**states):
    return [[stage, states.get(stage.replace(" ", "_"), on)] for stage, on in wagon("Stages")]


def test_the_wagon_starts_on_the_papers_scenario():
    book, top = untouched("wagon"), nested("T")
    assert book.rows("TopProbability")[0] == pytest.approx(
        [chance(top, scenario(at)) for at in range(3)], rel=1e-12
    )
    assert (book["TopLevel"], book["LevelWords"]) == ("IV", "High, at the mode.")
    assert (book["ScenarioWords"], book["CheckMessage"]) == ("28 of 54 factors take part.", "No problems.")
    assert book.rows("TopAfter") == [["", "", ""]]
    p = scenario()
    ranking = [row[1:] for row in book.rows("Ranking") if row[0]]
    assert len(ranking) - 1 == 28
    assert ranking[1][:2] == ["X21", "Pickup and delivery: rough or forbidden shunting"]
    birnbaum = chance(top, p | {"X21": 1}) - chance(top, p | {"X21": 0})
    assert by_name(ranking, "Birnbaum")["X21"] == pytest.approx(birnbaum, rel=1e-9)
    hardware = sum(by_name(ranking, "FII").get(row[0], 0) for row in FACTORS if row[2] == "L-H")
    assert by_name(book.rows("ByInterface"), "Total")["L-H"] == pytest.approx(hardware)
    used = {name for _, inputs in WAGON.values() for name in inputs}
    assert used >= {row[0] for row in FACTORS} | {f"D{number}" for number in range(1, 16)}
    assert book.rows("PublishedTop")[2] == ["Mode", 0.0343, pytest.approx(chance(top, p))]
    posterior = chance(("AND", top, "X21"), p) / chance(top, p)
    assert by_name(book.rows("PublishedPosteriors"), "Our posterior")["X21"] == pytest.approx(posterior)


def test_dropping_an_inspection_raises_the_risk():
    book = Results(new("wagon"), Stages=switched(Freight_inspection="no"))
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
    stages = switched(Loading="yes")
    assert wagon("TopProbability", Stages=stages)[0] == pytest.approx(expected, rel=1e-9)
    assert f" {len(loading)} of them rest on experts' terms" in wagon("ScenarioWords", Stages=stages)[0][0]


def test_evidence_and_measures_leave_the_top_alone():
    lists = {
        "Evidence": [["Node", "State"], ["T", "TRUE"], ["D12", "FALSE"], ["X53", "yes"]],
        "Measures": [["Event", "Probability after"], ["X51", "0.01; 0.02; 0.03"], ["x21", "0.005"]],
    }
    assert wagon("TopProbability", **lists) == wagon("TopProbability")
    after = [chance(nested("T"), scenario(at) | {"X51": 0.01 * (at + 1), "X21": 0.005}) for at in range(3)]
    assert wagon("TopAfter", **lists)[0] == pytest.approx(after, rel=1e-12)
    fall = 100 * (1 - after[1] / chance(nested("T"), scenario()))
    assert wagon("LevelWords", **lists)[0][0].endswith(f"measures: IV, High, and {fall:.1f}% lower.")
    seen, p = ("AND", nested("T"), ("NOT", nested("D12")), "X53"), scenario()
    posteriors = by_name(wagon("Diagnosis", **lists), "Posterior")
    for node in ("X7", "X47", "X21", "D3", "D13"):
        assert posteriors[node] == pytest.approx(chance((*seen, nested(node)), p) / chance(seen, p), rel=1e-9)


@pytest.mark.parametrize(
    ("changes", "words", "withheld"),
    [
        ({"Stages__Takes_place": "perhaps"}, "Scenario!B5 (Takes place)", "TopProbability"),
        ({"Stages__Stage": "Verifying"}, "Scenario!A5 (Stage)", "TopProbability"),
        ({"Factors__Use": "terms"}, "Factors!F6 (Use): it says terms", "TopProbability"),
        ({"Factors__Use": None}, "Factors!F6 (Use)", "TopProbability"),
        ({"Factors__Figure": "1.5"}, "Factors!G6 (Figure)", "TopProbability"),
        ({"Factors__E2": "Hihg"}, 'Factors!I6 (E2): "Hihg"', "TopProbability"),
        ({"Experts__Weight": None}, "gives E1 no weight", "TopProbability"),
        ({"Experts__Expert": "E2"}, '"E2" is in row', "TopProbability"),
        ({"Spread": "much"}, "(Spread)", "TopProbability"),
        ({"Terms__b": "x"}, "Scales!D6 (b)", "TopProbability"),
        ({"Gates__Inputs": "D1, D2, D3, X99"}, 'Gates!C5 (Inputs): "X99"', "TopProbability"),
        ({"Levels__From": "x"}, "(From)", "TopLevel"),
        ({"Measures__Event": [["X99", "0.1"]]}, '"X99" is not a factor', "TopAfter"),
        ({"Measures__Event": [["X9", "0.1"]]}, "stage of X9 is off", "TopAfter"),
        ({"Measures__Event": [["X1", "0.1"], ["X1", "0.2"]]}, 'A6 (Event): "X1" is in row 5', "TopAfter"),
        ({"Measures__Event": [["X1", "7"]]}, "Measures!B5 (Probability after)", "TopAfter"),
        ({"Measures__Event": "X1"}, "Measures!B5 (Probability after)", "TopAfter"),
        ({"Measures__Probability_after": "0.1"}, "Measures!A5 (Event)", "TopAfter"),
    ],
)
def test_a_slip_in_the_wagon_withholds_the_result_and_says_why(changes, words, withheld):
    book = Results(bare("wagon"), **changes)
    assert words in book["CheckMessage"]
    assert book["ProblemCount"] == 1
    assert is_error(book[withheld])
    assert is_error(book["TopProbability"]) == (withheld == "TopProbability")


def test_an_own_tree_with_a_repeated_event_a_rate_and_an_unused_event():
    book = own_tree(Events__Event=[*RATED, ["Z", None, 0.5]], MissionTime="1000")
    assert book["TopProbability"] == pytest.approx(0.1 * (1 - 0.8 * math.exp(-0.1)))
    first = dict(zip(*book.rows("Ranking")[:2], strict=True))
    assert (first["Event"], first["Description"], first["RRW"]) == ("A", "Shared", "infinite")
    assert "1 event(s) have no effect" in book["CheckMessage"]
    assert "no picture yet" in book["PictureNotice"]
    assert book.run.problems == []


@pytest.mark.parametrize(
    ("changes", "words", "solved"),
    [
        ({"Gates__Gate": [*GATES[:2], ["G2", "AND", "A, T"]]}, "loop", False),
        ({"Gates__Gate": [*GATES[:2], ["G2", "AND", "A, Cc"]]}, 'Gates!C7 (Inputs): "Cc"', False),
        ({"Gates__Gate": [*GATES, ["U", "OR", "A"]]}, "as Top gate on Summary", False),
        ({"Gates__Gate": [*GATES, *[[]] * 3, ["U", "OR", "A"]]}, "where the list ends", False),
        ({"Events__Event": [*EVENTS, [None, None, None, "10%"]]}, "Events!A8 (Event)", False),
        ({"Events__Event": RATED}, "(Mission time): expected a mission time", False),
        ({"Events__Shared": [[None, "10%"]]}, "Events!Q5: this column has no heading", False),
        ({"Events": [[..., ..., ..., "Other"]]}, 'a column headed "Spread"', False),
        ({"MissionTime": "long"}, "Summary!B6 (Mission time)", False),
        ({"TopGate": "A"}, "Summary!B7 (Top gate)", False),
        ({"Evidence__Node": [["T"]]}, "Evidence!B5 (State)", True),
        ({"Evidence__Node": [["T", "TRUE"], ["A", "FALSE"]]}, "evidence is impossible", True),
    ],
)
def test_a_slip_in_an_own_tree_is_put_in_words(changes, words, solved):
    book = own_tree(**changes)
    assert words in book["CheckMessage"]
    assert book["ProblemCount"] == 1
    assert book["TopProbability"] == pytest.approx(0.044) if solved else is_error(book["TopProbability"])
    assert not any(book.column("Diagnosis", "Node"))


def test_evidence_with_a_blank_state_gives_no_diagnosis_from_the_other_rows():
    book = own_tree(Evidence__Node=[["T", "TRUE"], ["B"]])
    assert not any(book.column("Diagnosis", "Node"))


def all_of(*sizes):
    """A tree with one cut set of each size, and each one's events."""
    sets = [[f"Event {group}.{number:04}" for number in range(size)] for group, size in enumerate(sizes)]
    gates = [[f"G{group}", "AND", ", ".join(names)] for group, names in enumerate(sets)]
    events = [["Event", "Probability"], *([name, 0.999] for names in sets for name in names)]
    return [GATE_HEADINGS, ["T", "OR", ", ".join(row[0] for row in gates)], *gates], events, sets


def test_a_long_cut_set_goes_on_in_the_rows_below():
    gates, events, sets = all_of(2, 50, 60)
    rows = TREE_TABLES("CutSets", gates, events)[1:]
    assert max(len(row[0]) for row in rows) <= 255
    text = "".join(f"{'|' if order else ' '}{names}" for names, order, *_ in rows)
    assert [names.split(", ") for names in text.split("|")[1:]] == sets
    assert [row[2] for row in rows if row[1]] == pytest.approx([0.999**size for size in (2, 50, 60)])


def test_cut_sets_that_do_not_fit_are_counted_or_said_to_be_cut():
    rows = TREE_TABLES("CutSets", *all_of(*[40] * 40)[:2])[1:]
    assert (len(rows), sum(bool(row[1]) for row in rows), rows[-1][0]) == (100, 33, "7 more left out")
    rows = TREE_TABLES("CutSets", *all_of(1900, 1901)[:2])[1:]
    assert (len(rows), rows[0][1], rows[-1][0]) == (101, 1900, "1 more left out")
    assert "cut off" in rows[-2][0]


def test_importance_says_that_it_lists_only_the_first_400():
    gates, events, _ = all_of(401)
    assert [len(TREE_TABLES(name, gates, events)) - 1 for name in ("Ranking", "Importances")] == [400, 401]
    assert "first 400" in TREE_TABLES("RankingNote", gates, events)


def test_content_sets_the_size_and_the_columns_and_stays_text():
    p = 1 / 3000
    events = [
        ["Low", "Mode", "High", "Event", "Description"],
        *([p / 2, p, 2 * p, f"E{i}", "=1+1" * 100] for i in range(15)),
    ]
    gates = [[*GATE_HEADINGS, "Owner"], ["Top", "OR", ", ".join(row[3] for row in events[1:]), "Us"]]
    content = build("faulttree", events=5, gates=2, content=TreeContent("=Mine", gates, events, 8.0, "Top"))
    book = Results(content)
    assert book.rows("TopProbability")[0] == pytest.approx([1 - (1 - k * p) ** 15 for k in (0.5, 1, 2)])
    assert (book["TreeName"], book["PictureNotice"]) == ("=Mine", "")
    assert book["Events__Description"] == book["Ranking__Description"] == "=1+1" * 100


def test_content_that_cannot_be_solved_or_drawn_is_still_written():
    gates = [GATE_HEADINGS, ["T", "OR", "G"], ["G", "OR", "T, A"]]
    book = Results(build("faulttree", events=5, gates=5, content=TreeContent("", gates, [["Event"], ["A"]])))
    assert "loop" in book["CheckMessage"]
    assert "no picture" in book["PictureNotice"]
    assert "loop" in book["PictureAnchor"]


def test_inputs_too_long_for_a_cell_are_refused_and_not_cut_short():
    gates = [["Gate", "Type", "Inputs"], ["T", "OR", ", ".join(f"Event{i}" for i in range(4000))]]
    with pytest.raises(InputError, match=re.escape("32,767")):
        build("faulttree", content=TreeContent(gates=gates))


def test_typed_values_are_text_formatted():
    book, names = openpyxl.load_workbook(io.BytesIO(bare("wagon"))), defined_names(bare("wagon"))
    typed = ("Gates__Type__Inputs", "Factors__Figure__E6", "Measures__Probability_after", "Evidence__State")
    for sheet, cells in (names[name].split("!") for name in typed):
        assert {cell.number_format for row in book[sheet.strip("'")][cells] for cell in row} == {"@"}


def test_a_tree_too_large_to_draw_says_so(monkeypatch):
    monkeypatch.setattr("railrisk_xl.workbooks.blocks.picture.MOST_GATES", 2)
    tree = TreeContent("", [GATE_HEADINGS, *GATES], [EVENT_HEADINGS, *EVENTS])
    book = Results(build("faulttree", events=5, gates=5, content=tree))
    assert "no picture" in book["PictureNotice"]
    assert "too large to draw" in book["PictureAnchor"]


def test_wide_lists_print_across_and_the_top_is_no_array():
    book = openpyxl.load_workbook(io.BytesIO(bare("crossing")))
    assert [book[name].page_setup.orientation for name in ("Gates", "Events")] == ["landscape"] * 2
    # Calc without the add-in shows #NAME? in place of an array's stored result.
    assert book["Summary"].array_formulae == {}


def rated_top(time):
    return pytest.approx(0.1 * (1 - 0.8 * math.exp(-1e-4 * time)))


def test_a_mission_time_that_was_cut_away_and_typed_again_is_the_new_one():
    """A cut takes the name MissionTime along with the old value."""
    book = openpyxl.load_workbook(io.BytesIO(own_tree(Events__Event=RATED, MissionTime=5000).run.content))
    book["Summary"]["H6"] = 1000
    book.defined_names["MissionTime"].attr_text = "Summary!$H$6"
    book.save(saved := io.BytesIO())
    assert Results(saved.getvalue())["TopProbability"] == rated_top(5000)
    assert find_tree(saved.getvalue(), "book").time == 5000
    facts = dict(fault_tree(Source(Workbook(saved.getvalue(), "book"))).result[1].items)
    assert facts["Mission time"].text == "5000"


@pytest.mark.office
def test_in_calc_the_mission_time_is_cut_and_a_new_one_typed(tmp_path):
    (path := tmp_path / "book.xlsx").write_bytes(own_tree(Events__Event=RATED, MissionTime=1000).run.content)
    with shared_calc().open(path) as book:
        book.edit(("cut and type again", "MissionTime", 0))
        book.type("Summary!B6", "5000")
        assert float(book["MissionTime"]) != 5000
        assert book.rows("TopProbability")[0][1] == rated_top(5000)


@pytest.mark.office
def test_in_calc_a_measure_inserted_under_the_heading_counts(tmp_path):
    (path := tmp_path / "book.xlsx").write_bytes(
        Results(bare("wagon"), Measures__Event=[["X51", "0.01"]]).run.content
    )
    with shared_calc().open(path) as book:
        book.edit(("insert row", "Measures", 1))
        book.type("Measures!A5", "X21")
        book.type("Measures!B5", "0.005")
        assert (book["Measures!A6"], book["ProblemCount"]) == ("X51", 0)
        after = chance(nested("T"), scenario() | {"X51": 0.01, "X21": 0.005})
        assert book.rows("TopAfter")[0][1] == pytest.approx(after, rel=1e-9)


def test_room_for_one_gate_is_rounded_up():
    content = build("faulttree", gates=1, events=2)
    assert read(TEMPLATES["faulttree"], read_book(content, "tree.xlsx")).room["gates"] == 2
