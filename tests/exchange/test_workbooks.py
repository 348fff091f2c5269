"""Finding the tree in a workbook, and the commands from end to end."""

import pytest
from click.testing import CliRunner

from railrisk_xl import FileError
from railrisk_xl.cli import main
from railrisk_xl.exchange.openpsa.writer import write_openpsa
from railrisk_xl.workbooks.tree_reader import find_tree
from tests.embedded.building import workbook
from tests.exchange.peers import scram, top_of
from tests.exchange.test_import import PLANT

TREE = {
    "A1": ["Gate", "G", None, "Top", None, "A note under the table"],
    "B1": ["Type", "AND", None, "OR"],
    "C1": ["Inputs", "A, B", None, "G, A"],
    "E1": ["Event", "A", "B"],
    "F1": ["Rate", 0.1],
    "F3": "=F2*2",
}
SECOND = {"Other!A1": ["Event", "A", "B"], "Other!B1": ["Rate", 0.5, 0.6]}


def found(cells, **settings):
    return find_tree(workbook(cells, **settings), "own.xlsx")


def test_tables_are_found_by_their_headings_with_fresh_results():
    tree = found(TREE)
    assert [row[0] for row in tree.gates] == ["Gate", "G", None, "Top"]
    assert tree.events == [["Event", "Rate"], ["A", 0.1], ["B", 0.2]]
    assert (tree.time, tree.top, tree.cpts, tree.title) == (None, None, None, "own")


@pytest.mark.parametrize(
    "formula",
    [
        '=INDEX(FFTA_TOP(A1:C4,Other!A1:B9,,2*5,"G"),2)',
        '=_xlfn.LET(_xlpm.t,10,INDEX(FFTA_TOP(A1:C4,Other!A1:B9,,_xlpm.t,"G"),2))',
    ],
)
def test_a_formula_says_which_tables_count(formula):
    tree = found(TREE | SECOND | {"H9": formula})
    assert (tree.events[1:], tree.time, tree.top) == ([["A", 0.5], ["B", 0.6]], 10, "G")


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        (TREE | SECOND, "one table of events, found 2: S!E1:F3, Other!A1:B3"),
        (
            TREE | {"H9": ["=FTA_RATE(A1:C4,E1:F3,1)", "=FTA_RATE(A1:C4,E1:F3,2)"]},
            "one mission time, found 2",
        ),
        (SECOND, "found no table of gates"),
    ],
)
def test_nothing_is_guessed(cells, message):
    with pytest.raises(FileError, match=message):
        found(cells)


def test_a_name_chooses_between_two():
    assert found(TREE | SECOND, names={"Events": "=Other!$A$1:$B$3"}).events[1] == ["A", 0.5]


def test_a_fault_is_reported_at_its_cell():
    with pytest.raises(FileError, match=r'own.xlsx: S!B2 \(G, Type\): "ANDD" is not a gate type'):
        write_openpsa(found(TREE | {"B2": "ANDD"}))


def test_import_then_export_gives_scram_the_same_number(tmp_path):
    source, book, out = (tmp_path / name for name in ("plant.xml", "plant.xlsx", "out.xml"))
    source.write_text(PLANT, "utf-8")

    def run(*arguments):
        return CliRunner().invoke(main, list(map(str, arguments)))

    imported = run("import", source, "-o", book, "--time", 300)
    assert (imported.exit_code, "became probabilities" in imported.output, "problem" in imported.output) == (
        0,
        True,
        False,
    )
    assert (
        run("export", book, "-o", out).exit_code
        == run("export", book, "-o", tmp_path / "n.xdsl").exit_code
        == 0
    )
    for refused in (
        ("export", book, "-o", source),
        ("export", book, "-o", tmp_path / "n.txt"),
        ("import", source, "-o", book),
    ):
        assert run(*refused).exit_code == 2
    assert source.read_text("utf-8") == PLANT
    expected = scram(PLANT.encode(), tmp_path, "--mission-time", "300")
    assert scram(out.read_bytes(), tmp_path) == pytest.approx(expected, rel=6e-6)
    tree = find_tree(book.read_bytes(), "plant.xlsx")
    assert tree.title == "Points fail to move"
    assert top_of(tree)[1] == pytest.approx(expected["Top"], rel=6e-6)
