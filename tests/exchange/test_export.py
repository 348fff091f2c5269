"""Other tools read our exports and give our numbers; and what goes out comes back."""

from xml.etree import ElementTree

import pyagrum
import pytest
from scipy.stats import binom

from railrisk_xl import FileError
from railrisk_xl import functions as rr
from railrisk_xl.exchange.openpsa.reader import read_openpsa
from railrisk_xl.exchange.openpsa.writer import write_openpsa
from railrisk_xl.exchange.xdsl import write_xdsl
from railrisk_xl.workbooks.tree_reader import FoundTree
from tests.exchange.peers import COLUMNS, random_model, records, scram, top_of

GATES = ["Gate", "Type", "Inputs"]
AWKWARD = FoundTree(
    [
        [*GATES, "Description"],
        ["Zug fährt <ein>", "OR", "a b, a_b, 7, Only, Both, Either, Guard, Neither", 'Says "stop" & =1+1'],
        ["Only", "AND", "a.b, a.b", None],
        ["Both", "2oo2", "信号, 踏切", None],
        ["Either", "1oo2", "信号, x--y", None],
        ["Guard", "INHIBIT", "a b, x--y", None],
        ["Neither", "NOR", "Sure", None],
    ],
    [
        ["Event", "Probability", "Description", "Kind", "CCF group", "Beta"],
        ["a b", 0.01, "First", "undeveloped", "Pair 1", 0.1],
        ["a_b", 0.01, "Second", None, "Pair 1", 0.1],
        *([name, 0.03, None, None, None, None] for name in ("7", "a.b", "信号", "踏切", "x--y")),
        ["Sure", 0.9, "Third – and last", None, None, None],
    ],
    title="Übergang 3",
)


def back(tree, mean_tests=False):
    return read_openpsa({"tree.xml": write_openpsa(tree, mean_tests=mean_tests).content}).content


def inference(tree, folder, evidence):
    """pyAgrum's chance that each node is true, by its name."""
    (folder / "net.xdsl").write_bytes(write_xdsl(tree).content)
    net = pyagrum.loadBN(str(folder / "net.xdsl"))
    engine = pyagrum.LazyPropagation(net)
    engine.setEvidence({node: str(state) for node, state in evidence.items()})
    return {name: engine.posterior(name)[1] for name in net.names()}


@pytest.mark.parametrize("seed", range(45))
def test_a_round_trip_keeps_the_gates_and_the_fuzzy_result(seed):
    tree = random_model(seed)
    again = back(tree, mean_tests=seed % 2)
    assert [row[:3] for row in again.gates] == tree.gates
    assert (again.time, again.title) == (tree.time, tree.title)
    assert top_of(again) == pytest.approx(top_of(tree), rel=1e-12)
    filled = [{row["Event"]: set(row) - {"Beta"} for row in records(t.events)} for t in (again, tree)]
    assert filled[0] == filled[1]


def test_awkward_names_and_gates_are_valid_and_come_back(tmp_path):
    exported = write_openpsa(AWKWARD)
    assert scram(exported.content, tmp_path) == pytest.approx({"Zug_fahrt_ein": top_of(AWKWARD)[1]}, rel=6e-6)
    assert '"a b" to a_b_2' in "".join(exported.notes)
    again = back(AWKWARD)
    assert records(again.events) == records(AWKWARD.events)
    assert again.gates[2] == ["Only", "OR", "a.b", None]
    assert [again.gates[1], *again.gates[3:]] == [AWKWARD.gates[1], *AWKWARD.gates[3:]]
    assert again.title == "Übergang 3"


def test_changes_are_reported_and_a_value_edited_elsewhere_wins():
    events = [[*COLUMNS[:3], "Test interval"], ["A", "0.1; 0.25; 0.4", None, None], ["B", None, 1e-4, 100]]
    exported = write_openpsa(FoundTree([GATES, ["Top", "OR", "A, B"]], events), mean_tests=True)
    assert [note.split()[-1] for note in exported.notes if "mode" in note or "mean" in note] == ["A.", "B."]
    edited = exported.content.replace(b'"0.25"', b'"0.3"').replace(b'"0.0049', b'"0.0059')
    imported = read_openpsa({"tree.xml": edited})
    assert [row[1] for row in imported.content.events[1:]] == pytest.approx([0.3, 0.005983], rel=1e-4)
    assert len([note for note in imported.notes if note.startswith("Changed since")]) == 2


def test_probability_tables_go_to_genie_and_are_refused_by_open_psa():
    gates = [GATES, ["Top", "OR", "G, A"], ["G", "AND", "A, B"]]
    cpts = [row[:3] for row in rr.BN_CPT(gates, "G")]
    for row, chance in zip(cpts[1:], (0.01, 0.2, 0.5, 0.9), strict=True):
        row[2] = chance
    tree = FoundTree(gates, [COLUMNS[:2], ["A", 0.1], ["B", 0.3]], cpts=cpts)
    # SMILE's manual, "Multidimensional arrays": the first parent changes slowest, and the node's own state fastest.
    node = ElementTree.fromstring(write_xdsl(tree).content).find("nodes/cpt[@id='G']")
    assert node.findtext("parents") == "A B"
    table = list(map(float, node.findtext("probabilities").split()))
    assert table == pytest.approx([0.99, 0.01, 0.8, 0.2, 0.5, 0.5, 0.1, 0.9])
    with pytest.raises(FileError, match="probability tables of G"):
        write_openpsa(tree)
    assert write_openpsa(tree, without_tables=True).notes[0].endswith("own logic: G.")


@pytest.mark.parametrize("seed", range(30))
def test_pyagrum_gives_our_posteriors(seed, tmp_path):
    tree = random_model(seed)
    evidence = {"G7": top_of(tree)[1] > 1e-9}
    ours = rr.BN_POSTERIOR(
        tree.gates, tree.events, [["Node", "State"], *map(list, evidence.items())], None, tree.time
    )
    theirs = inference(tree, tmp_path, evidence)
    expected = {row[0]: row[2] for row in ours[1:]}
    assert {name: theirs[name] for name in expected} == pytest.approx(expected, rel=1e-5, abs=1e-12)


@pytest.mark.parametrize(
    ("kind", "needed", "p"),
    [
        ("OR", 1, 0.01),
        ("NOR", 1, 0.01),
        ("AND", 61, 0.99),
        ("NAND", 61, 0.99),
        ("3oo61", 3, 0.05),
        ("55oo61", 55, 0.9),
    ],
)
def test_a_wide_gate_keeps_small_tables_and_its_probability(kind, needed, p, tmp_path):
    names = [f"E{i}" for i in range(61)]
    tree = FoundTree([GATES, ["Top", kind, ", ".join(names)]], [COLUMNS[:2], *([name, p] for name in names)])
    tail = binom.sf(needed - 1, 61, p)
    assert inference(tree, tmp_path, {})["Top"] == pytest.approx(
        1 - tail if kind[0] == "N" else tail, rel=1e-5
    )
    assert (tmp_path / "net.xdsl").stat().st_size < 100_000


def test_pyagrum_reads_awkward_names(tmp_path):
    assert inference(AWKWARD, tmp_path, {})["Zug fährt <ein>"] == pytest.approx(top_of(AWKWARD)[1], rel=1e-6)


@pytest.mark.parametrize(
    ("value", "beta", "time"),
    [
        ([0.1, None, None], 0, 1.0),
        ([0.1, None, None], 1, 1.0),
        ([1, None, None], 0.5, 1.0),
        ([None, 0, None], 0.5, 1.0),
        ([None, 0, 8], 0.5, 1.0),
        ([None, 0.1, 8], 0.5, 0.0),
    ],
)
def test_scram_takes_values_at_their_limits(value, beta, time, tmp_path):
    events = [COLUMNS, *([name, *value, None, "G", beta] for name in "AB"), ["C", 0.2]]
    tree = FoundTree([GATES, ["Top", "2oo3", "A, B, C"]], events, time)
    assert scram(write_openpsa(tree).content, tmp_path)["Top"] == pytest.approx(top_of(tree)[1], rel=6e-6)
    assert top_of(back(tree)) == pytest.approx(top_of(tree))


def test_a_top_that_other_gates_use_is_reported_and_comes_back():
    gates = [GATES, ["Top", "OR", "G, A"], ["G", "AND", "A, B"]]
    tree = FoundTree(gates, [COLUMNS[:2], ["A", 0.1], ["B", 0.3]], top="G")
    assert write_openpsa(tree).notes[0].startswith("Your top is G")
    assert top_of(back(tree))[1] == pytest.approx(0.03)
