"""Periodic tests, common causes and lognormal deviates, both ways. The models are illustrative."""

import math
from pathlib import Path

import pytest

from railrisk_xl import FileError
from railrisk_xl import functions as rr
from railrisk_xl.exchange.openpsa.writer import write_openpsa
from railrisk_xl.workbooks.tree_reader import FoundTree
from tests.exchange.peers import found, records, scram, scram_report, top_of
from tests.exchange.test_export import GATES, back, inference
from tests.exchange.test_import import TIME, A, B, model, of, read

MODELS = Path(__file__).with_name("models")


def at_the_end(tree):
    return rr.FTA_PROFILE(tree.gates, tree.events, tree.time, 2)[-1][1]


@pytest.mark.parametrize(
    ("name", "top", "measure", "expected"),
    [
        ("xfta-time", None, lambda tree: top_of(tree)[1], 0.267098),
        ("tree-beside-event-tree", None, lambda tree: top_of(tree)[1], 0.28),
        ("tree-beside-event-tree", "Top", lambda tree: top_of(tree)[1], 0.28),
        ("periodic-test", None, at_the_end, 1.33547e-5),
    ],
)
def test_what_other_tools_write(name, top, measure, expected):
    assert measure(read((MODELS / f"{name}.xml").read_bytes(), top=top).content) == pytest.approx(
        expected, rel=5e-6
    )


@pytest.mark.parametrize("time", [1440.0, 5000.0])
@pytest.mark.parametrize(
    "arguments",
    [
        (2e-4, 720, 0, TIME),
        (2e-4, 720, 2000, TIME),
        (2e-4, 0.01, 720, 300, TIME),
        (2e-4, 0.01, 720, 300, of("mul", 4, TIME)),
    ],
)
def test_a_periodic_test_agrees_with_scram_both_ways(arguments, time, tmp_path):
    text = model(of("and", A, B), a=of("periodic-test", *arguments)).encode()
    theirs, tree = scram(text, tmp_path, "--mission-time", str(time)), read(text, time=time).content
    assert at_the_end(tree) == pytest.approx(theirs["Top"], rel=6e-6)
    exported = write_openpsa(found(tree))
    assert f"(scram: --mission-time {time:g})." in " ".join(exported.notes)
    assert scram(exported.content, tmp_path, "--mission-time", str(time)) == pytest.approx(theirs, rel=6e-6)
    again = read(exported.content).content
    assert (again.events, again.time) == (tree.events, time)


UPKEPT = [
    ["Event", "Rate", "MTTR", "Test interval", "First test"],
    *(
        ["A", 1e-4, None, 500.0, None],
        ["B", 2e-4, 24.0, 1000.0, 250.0],
        ["C", 1e-3, 8.0],
        ["D", 0.0, 4.0, 9.0, 2.0],
    ),
]


def test_scram_steps_through_an_export_to_our_mean(tmp_path):
    tree = FoundTree([GATES, ["Top", "2oo4", "A, B, C, D"]], UPKEPT, 3000.0)
    (tmp_path / "m.xml").write_bytes(write_openpsa(tree).content)
    report = scram_report(
        "--sil", "true", "--mission-time", "3000", "--time-step", "0.25", tmp_path / "m.xml"
    )
    theirs = float(report.find("results/safety-integrity-levels").get("PFD-avg"))
    assert rr.FTA_UNAVAILABILITY(tree.gates, tree.events, 3000) == pytest.approx(theirs, rel=1e-3)


@pytest.mark.parametrize("mean_tests", [False, True])
def test_the_long_run_and_every_kind_of_upkeep_come_back(mean_tests):
    again = back(FoundTree([GATES, ["Top", "2oo4", "A, B, C, D"]], UPKEPT), mean_tests)
    assert (records(again.events), again.time) == (records(UPKEPT), None)


def test_a_staggered_group_is_refused_unless_its_means_will_do():
    events = [["Event", "Rate", "Test interval", "CCF group", "Beta", "First test"]]
    events += [["A", 1e-4, 500.0, "Pair", 0.1, 250.0], ["B", 1e-4, 500.0, "Pair", 0.1, 500.0]]
    tree = FoundTree([GATES, ["Top", "AND", "A, B"]], events)
    with pytest.raises(FileError, match='staggered tests of the CCF group "Pair"'):
        write_openpsa(tree)
    assert records(back(tree, mean_tests=True).events) == records(events)


def group(kind, factors, count=4):
    """Each factor is a value, or a level and a value."""
    members = "".join(f'<basic-event name="P{at}"/>' for at in range(count))
    levels = [(f' level="{one[0]}"', one[1]) if isinstance(one, tuple) else ("", one) for one in factors]
    listed = "".join(f'<factor{level}><float value="{value}"/></factor>' for level, value in levels)
    parts = of("members", members) + of("distribution", 0.1) + of("factors", listed)
    more = f'<define-CCF-group name="Pumps" model="{kind}">{parts}</define-CCF-group>'
    return model(f'<atleast min="2">{members}{A}</atleast>', more=more).encode()


@pytest.mark.parametrize(
    "text",
    [
        group("MGL", [0.2, 0.3, 0.4]),
        group("MGL", [(4, 0.4), (2, 0.2), 0.3]),
        group("MGL", [0.2]),
        group("MGL", [0.2], 2),
        group("alpha-factor", [0.6, 0.2, 0.15, 0.05]),
        group("alpha-factor", [0.9, 0.1], 3),
    ],
    ids=range(6),
)
def test_a_group_agrees_with_scram_both_ways_and_with_pyagrum(text, tmp_path):
    theirs, tree = scram(text, tmp_path), read(text).content
    assert top_of(tree)[1] == pytest.approx(theirs["Top"], rel=6e-6)
    assert scram(write_openpsa(found(tree)).content, tmp_path) == pytest.approx(theirs, rel=6e-6)
    assert back(found(tree)).events == tree.events
    assert inference(found(tree), tmp_path, {})["Top"] == pytest.approx(theirs["Top"], rel=1e-5)


def test_house_events_in_a_group_keep_its_size(tmp_path):
    events = [["Event", "Probability", "CCF group", "CCF model", "CCF factors"]]
    events += [
        [name, p, "G", "mgl", "0.2; 0.3; 0.4"]
        for name, p in zip("ABCD", (0.1, 0.1, False, True), strict=True)
    ]
    tree = FoundTree([GATES, ["Top", "3oo4", "A, B, C, D"]], events)
    assert scram(write_openpsa(tree).content, tmp_path)["Top"] == pytest.approx(top_of(tree)[1], rel=6e-6)
    assert top_of(back(tree)) == pytest.approx(top_of(tree))


WEAR = '<parameter name="wear"/>'
DEVIATES = model(
    of("and", A, '<event name="D"/>', '<event name="E"/>', '<event name="F"/>'),
    a=of("exponential", WEAR, TIME),
    more=f'<define-parameter name="wear">{of("lognormal-deviate", 2e-5, 2, 0.95)}</define-parameter>'
    f'<define-basic-event name="D">{of("exponential", of("mul", 3, WEAR), TIME)}</define-basic-event>'
    f'<define-basic-event name="E">{of("lognormal-deviate", 0.02, 2, 0.99)}</define-basic-event>'
    f'<define-basic-event name="F">{of("lognormal-deviate", -4, 0.5)}</define-basic-event>',
).encode()


def test_lognormals_become_error_factors_and_one_parameter_one_label():
    tree = read(DEVIATES).content
    rows = {row["Event"]: row for row in records(tree.events)}
    assert {name: row["Shared"] for name, row in rows.items() if "Shared" in row} == {
        "D": "wear",
        "A": "wear",
    }
    # The standard normal's 95th and 99th percentiles are 1.644854 and 2.326348.
    factors = [2, 2, 2 ** (1.644854 / 2.326348), math.exp(0.5 * 1.644854)]
    assert [rows[name]["Error factor"] for name in "ADEF"] == pytest.approx(factors)
    assert (rows["D"]["Rate"], rows["F"]["Probability"]) == pytest.approx((6e-5, math.exp(-4 + 0.125)))
    assert back(found(tree)).events == tree.events


def test_scram_samples_the_file_and_our_export_as_we_do(tmp_path):
    tree = read(DEVIATES).content
    ours = dict(rr.FTA_UNCERTAINTY(tree.gates, tree.events, None, 40_000, 1, tree.time)[1:])
    for content in (DEVIATES, write_openpsa(found(tree)).content):
        (tmp_path / "m.xml").write_bytes(content)
        report = scram_report(
            "--uncertainty", "true", "--num-trials", "40000", "--seed", "1", tmp_path / "m.xml"
        )
        theirs = float(report.find("results/measure/mean").get("value"))
        assert ours["Mean"] == pytest.approx(theirs, abs=5 * ours["Standard error"])
    # Drawn apart, the mean would be no more than the top at the means.
    assert ours["Mean"] > 1.04 * top_of(tree)[1]


@pytest.mark.parametrize(
    "expression", [of("uniform-deviate", 0.1, 0.2), of("add", 0.1, of("lognormal-deviate", 0.01, 3, 0.95))]
)
def test_another_distribution_is_taken_at_its_mean_and_says_so(expression):
    imported = read(model(a=expression))
    assert "Error factor" not in imported.content.events[0]
    assert imported.content.events[1][1].endswith("-deviate taken at its mean]")
    assert imported.notes[0].endswith("at its mean, and its spread is not kept: A.")


def test_what_scram_cannot_sample_is_told_and_comes_back(tmp_path):
    events = [
        ["Event", "Probability", "Rate", "Test interval", "Frequency", "Error factor", "Shared"],
        ["Wide", 0.2, None, None, None, 3.0, "Crew"],
        ["Fuzzy", "0.1; 0.2; 0.4", None, None, None, None, "Crew"],
        ["Train", None, None, None, 4.0, 2.0, None],
        *([name, None, rate, 100.0, None, factor, "Make 1"] for name, rate, factor in RELAYS),
    ]
    tree = FoundTree([GATES, ["Top", "OR", "Wide, Fuzzy, Train, R1, R2, R3"]], events)
    exported = write_openpsa(tree)
    assert scram(exported.content, tmp_path)["Top"] == pytest.approx(
        1 - 0.64 * math.exp(-7e-4 * 60), rel=6e-6
    )
    assert [note.split(": ")[-1] for note in exported.notes if note.startswith("Other tools will")] == [
        "Wide, Train.",
        "R3.",
    ]
    assert records(back(tree).events) == records(events)


RELAYS = ("R1", 1e-4, 3.0), ("R2", 2e-4, 3.0), ("R3", 4e-4, 5.0)


def test_notes_under_a_new_heading_do_not_stop_an_older_table(tmp_path):
    events = [["Event", "Probability", "Frequency"], ["A", 0.1, "Seen twice"], ["B", 0.2, None]]
    exported = write_openpsa(FoundTree([GATES, ["Top", "OR", "A, B"]], events))
    assert scram(exported.content, tmp_path) == pytest.approx({"Top": 0.28})
    assert ("Seen twice" in exported.notes[0], exported.notes[1]) == (True, "Columns left out: Frequency.")
