"""Event trees from and to Open-PSA, with scram as the judge. The models are illustrative."""

import random
import re
from dataclasses import replace

import pytest
from click.testing import CliRunner

from railrisk_xl import FileError, InputError
from railrisk_xl import functions as rr
from railrisk_xl.cli import main
from railrisk_xl.exchange.openpsa import event_trees
from railrisk_xl.exchange.openpsa.reader import read_openpsa
from railrisk_xl.exchange.openpsa.writer import write_openpsa
from railrisk_xl.exchange.xdsl import write_xdsl
from railrisk_xl.hosts.embedded import recalculate
from railrisk_xl.workbooks.tree_reader import FoundTree
from tests.exchange.peers import found, records, scram_sequences, sequences_of, top_of
from tests.exchange.test_import import A, B, C, model, of, read
from tests.faulttree.truth_table import gates_table, random_tree

TOP = '<gate name="Top"/>'
HEADINGS = ["Sequence", "Initiator", "Path", "Consequence"]


def end(name):
    return f'<sequence name="{name}"/>'


def fork(event, *paths):
    listed = "".join(f'<path state="s{at}">{path}</path>' for at, path in enumerate(paths))
    return f'<fork functional-event="{event}">{listed}</fork>'


def holds(formula):
    return of("collect-formula", formula)


def chance(value):
    return of("collect-expression", value)


def either(event, formula, yes, no):
    return fork(event, holds(formula) + yes, holds(of("not", formula)) + no)


def tree(state, ends="XYZ", name="After", start="Overrun", more=""):
    started = f'<define-initiating-event name="{start}" event-tree="{name}"/>' if start else ""
    parts = [f'<define-functional-event name="{event}"/>' for event in "FGH"]
    parts += (f'<define-sequence name="{sequence}"/>' for sequence in ends)
    body = f"{''.join(parts)}{more}<initial-state>{state}</initial-state>"
    return f'{started}<define-event-tree name="{name}">{body}</define-event-tree>'


def whole(*trees):
    return model(of("or", A, B)).replace("\n", "".join(trees) + "\n", 1)


SPLIT = either("F", TOP, end("X"), end("Y"))
LINK = '<define-sequence name="On"><event-tree name="Later"/></define-sequence>'
LATER = either("F", of("and", B, C), end("P"), end("Q"))
MODELS = {
    "barriers that share an event": tree(either("F", TOP, either("G", A, end("X"), end("Y")), end("Z"))),
    "one end of several paths": tree(either("F", TOP, either("G", C, end("X"), end("Y")), end("X")), "XY"),
    "nested formulas": tree(
        either("F", of("xor", A, C), either("G", of("and", B, of("not", C)), end("X"), end("Y")), end("Z"))
    ),
    "a path that cannot be taken": tree(either("F", A, either("G", A, end("X"), end("Y")), end("Z"))),
    "probabilities, in a named branch too": tree(
        fork(
            "F",
            *(chance(p) + to for p, to in ((0.7, end("X")), (0.1, end("Y")), (0.2, '<branch name="b"/>'))),
        ),
        more=f'<define-branch name="b">{fork("G", chance(0.25) + end("X"), chance(0.75) + end("Z"))}</define-branch>',
    ),
    "rules and blocks": tree(
        fork("F", '<rule name="r"/>' + end("X"), of("block", holds(of("not", TOP))) + end("Y")), "XY"
    )
    + f'<define-rule name="r">{of("block", holds(TOP))}</define-rule>',
    "a link to a tree that has its own initiator": tree(either("F", TOP, end("On"), end("X")), "X", more=LINK)
    + tree(LATER, "PQ", "Later", "Fire"),
}


@pytest.mark.parametrize("name", MODELS)
def test_sequences_agree_with_scram_on_the_way_in_and_on_the_way_out(name, tmp_path):
    text = whole(MODELS[name]).encode()
    theirs, imported = scram_sequences(tmp_path, text), read(text).content
    assert sequences_of(imported) == pytest.approx(theirs, rel=6e-6, abs=1e-15)
    exported = write_openpsa(found(imported)).content
    again = scram_sequences(tmp_path, exported)
    assert sorted(again.values()) == pytest.approx(sorted(theirs.values()), rel=6e-6)
    assert read(exported).content.sequences == imported.sequences


def test_a_linked_tree_may_be_in_another_file():
    first = whole(tree(either("F", TOP, end("On"), end("X")), "X", more=LINK)).encode()
    second = f"<opsa-mef>{tree(LATER, 'PQ', 'Later', '')}</opsa-mef>".encode()
    with pytest.raises(FileError, match=r'event-tree "Later" is not defined'):
        read(first)
    imported = read_openpsa({"a.xml": first, "b.xml": second})
    # B and C imply the top, so multiplying the branches would give 0.28 * 0.06 for P.
    assert list(sequences_of(imported.content).values()) == pytest.approx([0.72, 0.06, 0.22])


def test_no_frequency_and_no_consequence_is_invented():
    imported = read(whole(tree(chance(0.02) + SPLIT, "XY")))
    content = imported.content
    assert records(content.events)[-1] == {
        "Event": "Overrun",
        "Description": "[the file gives 0.02, with no unit]",
    }
    assert [row[3] for row in content.sequences[1:]] == [None, None]
    assert [step.split(": ")[-1] for step in imported.steps] == ["Overrun.", "X, Y."]
    with pytest.raises(InputError):
        rr.ETA_FN(content.sequences, content.gates, content.events)


def test_a_formula_before_the_first_fork_joins_the_initiator(tmp_path):
    text = whole(tree(holds(TOP) + either("F", A, end("X"), end("Y")), "XY")).encode()
    content = read(text).content
    events = [[*content.events[0], "Frequency"], *([*row, None] for row in content.events[1:])]
    events[-1][-1] = "1/yr"
    ours = rr.ETA_SEQUENCES(content.sequences, content.gates, events)
    theirs = scram_sequences(tmp_path, text)
    assert [row[3] for row in ours[1:]] == pytest.approx([theirs["Overrun", name] for name in "XY"], rel=6e-6)


@pytest.mark.parametrize("collected", [holds(TOP), chance(0.28)])
def test_a_path_that_collects_nothing_is_the_opposite_of_the_other(collected):
    imported = read(whole(tree(fork("F", end("X"), collected + end("Y")), "XY")))
    assert list(sequences_of(imported.content).values()) == pytest.approx([0.72, 0.28])
    assert imported.notes[0].endswith("take it as certain: F.s0.")


@pytest.mark.parametrize(
    ("state", "message"),
    [
        (fork("F", holds(A) + end("X"), holds(B) + end("Y")), '"X".*"Y"|"Y".*"X"'),
        (fork("F", holds(A) + end("X")), "not A"),
    ],
)
def test_paths_that_overlap_or_leave_a_case_out_are_told(state, message):
    assert re.search(message, read(whole(tree(state, "XY"))).steps[0])


def test_a_top_takes_the_fault_tree_alone():
    imported = read(whole(tree('<set-house-event name="H"/>' + SPLIT)), top="Top")
    assert (imported.content.sequences, top_of(imported.content)[1]) == ([], pytest.approx(0.28))
    assert imported.notes == ["Event trees left out, since --top asks for a fault tree alone: After."]


BRANCH = '<branch name="b"/>'
REFUSALS = {
    '<set-house-event> in the event tree "After"': tree('<set-house-event name="H"/>' + SPLIT),
    "<if> in the event tree": tree("<if/>" + SPLIT),
    "<event-tree> in the event tree": tree('<event-tree name="After"/>' + SPLIT),
    r"add up to 1 at \"F\", found 0.5 \+ 0.4": tree(
        fork("F", chance(0.5) + end("X"), chance(0.4) + end("Y"))
    ),
    r"found 1.5 \+ -0.5": tree(fork("F", chance(1.5) + end("X"), chance(-0.5) + end("Y"))),
    "found 2 that collect neither": tree(fork("F", end("X"), end("Y"))),
    'sequence "W" is not defined': tree(end("W")),
    'functional-event "K" is not defined': tree(either("K", A, end("X"), end("Y"))),
    'one definition of "X"': tree(SPLIT, "XYX"),
    "loop: b -> b": tree(BRANCH, more=f'<define-branch name="b">{BRANCH}</define-branch>'),
    "loop: Later -> Later": tree(end("On"), name="Later", more=LINK),
    "loop: r -> r": tree('<rule name="r"/>' + SPLIT) + '<define-rule name="r"><rule name="r"/></define-rule>',
    '<collect-expression> at "b"': tree(
        BRANCH, more=f'<define-branch name="b">{chance(0.5)}{end("X")}</define-branch>'
    ),
    '<gate> in the initiating event "Overrun"': tree(SPLIT).replace(
        "/>", f">{TOP}</define-initiating-event>", 1
    ),
    "expected <fork>, <sequence> or <branch>": tree(holds(A)),
    "expected one <initial-state>": tree(SPLIT).replace("initial-state", "start"),
}


@pytest.mark.parametrize("message", REFUSALS)
def test_refusals(message):
    with pytest.raises(FileError, match=message):
        read(whole(REFUSALS[message]))


def test_branches_that_double_the_paths_stop_at_the_limit():
    onward = [*(f'<branch name="b{at}"/>' for at in range(40)), end("X")]
    branches = (
        f'<define-branch name="b{at}">{either("F", A, onward[at + 1], onward[at + 1])}</define-branch>'
        for at in range(40)
    )
    with pytest.raises(FileError, match=f"at most {event_trees.MOST_PATHS:,} paths"):
        read(whole(tree(onward[0], more="".join(branches))))


CROSSING = FoundTree(
    [
        ["Gate", "Type", "Inputs"],
        ["Open road", "AND", "Train, Stuck"],
        ["Stuck", "OR", "Boom, Battery"],
        ["Dark", "OR", "Lamp, Battery"],
        ["Lamp", "2oo3", "L1, L2, L3"],
    ],
    [
        ["Event", "Probability", "Frequency"],
        *(["Train", None, "3; 4; 6"], ["Stall", None, "2.19/yr"]),
        *(["Boom", 0.01], ["Battery", 0.02], ["Vehicle", 0.1]),
        *([f"L{at}", 0.1] for at in (1, 2, 3)),
    ],
    sequences=[
        [*HEADINGS, "Fatalities", "Description"],
        ["1", "Open road", "not Dark", 0.0, None, "The train stops"],
        ["Hit, hard", "Open road", "Dark, Vehicle", "1; 2; 5", 1.0],
        ["Near miss", "Open road", "Dark, not Vehicle", 0.0],
        ["Trapped", "Stall", None, 0.8],
    ],
)


def test_our_frequencies_and_consequences_come_back():
    imported = read(write_openpsa(CROSSING).content)
    again = imported.content
    expected = records(CROSSING.sequences)
    expected[1]["Consequence"] = "1.0; 2.0; 5.0"
    assert (records(again.sequences), imported.steps) == (expected, [])
    assert [row[:3] for row in again.gates] == CROSSING.gates
    assert records(again.events)[:2] == [
        {"Event": "Train", "Frequency": "3.0; 4.0; 6.0"},
        {"Event": "Stall", "Frequency": 0.00025},
    ]


def test_scram_keeps_what_an_initiator_shares_with_its_barriers(tmp_path):
    """It gives the chance on each demand. The battery both opens the road and darkens the warning."""
    exported = write_openpsa(CROSSING)
    theirs, ours = scram_sequences(tmp_path, exported.content), sequences_of(CROSSING, "Frequency")
    assert theirs["Open_road", "Hit_hard"] == pytest.approx((0.02 + 0.98 * 0.01 * 0.028) * 0.1)
    for ours_name, their_name in (("1", "N1"), ("Hit, hard", "Hit_hard"), ("Near miss", "Near_miss")):
        assert ours["Open road", ours_name] == pytest.approx(
            4 * 8760 * theirs["Open_road", their_name], rel=6e-6
        )
    assert any(note.endswith("given the initiator: Open road.") for note in exported.notes)


@pytest.mark.slow
def test_the_commands_carry_a_case_through_a_workbook(tmp_path):
    source, book, out = (tmp_path / name for name in ("in.xml", "case.xlsx", "out.xml"))
    source.write_bytes(
        write_openpsa(replace(CROSSING, time=500.0, title="Crossing", hours=[[6000.0]])).content
    )
    said = CliRunner().invoke(main, ["import", str(source), "-o", str(book)])
    assert (said.exit_code, said.output.splitlines()[-2]) == (
        0,
        "Imported 4 gates, 8 events and 4 sequences.",
    )
    assert CliRunner().invoke(main, ["export", str(book), "-o", str(out)]).exit_code == 0
    assert out.read_text("utf-8") == source.read_text("utf-8")
    dark = 0.02 + 0.98 * 0.01 * 0.028
    risk = 6000 * (4 * dark * 0.1 * 2 + 0.00025 * 0.8)
    assert recalculate(book.read_bytes()).named("CollectiveRisk") == pytest.approx(risk)


def test_genie_refuses_a_demand_by_name():
    with pytest.raises(FileError, match=r"Frequency.*Train, Stall"):
        write_xdsl(CROSSING)


def random_paths(rng, names, path=()):
    """A tree whose branches ask their questions in different orders."""
    if len(path) > 3 or (path and rng.random() < 0.25):
        return [path]
    name, *rest = rng.sample(names, len(names))
    return [one for word in ("", "not ") for one in random_paths(rng, rest, (*path, word + name))]


@pytest.mark.parametrize("seed", range(8))
def test_random_event_trees_give_scram_our_probabilities_and_come_back(seed, tmp_path):
    rng = random.Random(seed)
    gates = gates_table(random_tree(rng, events=7, gates=6, coherent=seed % 2 == 0))
    events = [["Event", "Probability", "Frequency"], ["Start", None, 0.5]]
    events += ([f"E{at}", rng.uniform(0.05, 0.6), None] for at in range(7))
    paths = random_paths(rng, ["E0", "E1", *(row[0] for row in gates[1:])])
    rows = [[f"S{at}", "Start", ", ".join(path), float(at)] for at, path in enumerate(paths)]
    ours = FoundTree(gates, events, sequences=[HEADINGS, *rows])
    exported = write_openpsa(ours).content
    assert scram_sequences(tmp_path, exported) == pytest.approx(sequences_of(ours), rel=6e-6, abs=1e-15)
    assert read(exported).content.sequences == ours.sequences
