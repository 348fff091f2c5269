"""`railrisk diagram`, and the copy of a workbook that it writes."""

import io
import zipfile
from xml.etree import ElementTree

import openpyxl
import pytest
from PIL import Image

from railrisk_xl.hosts.embedded import recalculate
from railrisk_xl.pictures import tree_pages
from railrisk_xl.workbooks import build
from railrisk_xl.workbooks.tree_reader import find_tree
from railrisk_xl.xlsx import set_cells
from tests.pictures.books import EVENTS, GATES, wide, workbook


def parts(content):
    with zipfile.ZipFile(io.BytesIO(content)) as package:
        return {name: package.read(name) for name in package.namelist()}


def test_one_file_holds_every_page(run):
    book = workbook(*wide(60))
    svg = ElementTree.fromstring(run(book, "tree.svg")[1])
    assert {"Page 1 of 2", "Page 2 of 2", "E0", "E59"} <= set(svg.itertext())
    assert Image.open(io.BytesIO(run(book, "tree.PNG")[1])).size == (2080, 2 * 1440)
    assert run(book, "tree.pdf")[1].count(b"/MediaBox [ 0 0 841.8") == 2


def test_top_draws_a_branch(run):
    svg = run(workbook([GATES[0], ["Top", "OR", "A, G"], ["G", "NOT", "B"]]), "tree.svg", "--top", "g")[1]
    assert {"G", "B", "Top", "A"} & set(ElementTree.fromstring(svg).itertext()) == {"G", "B"}


@pytest.mark.parametrize(
    ("content", "arguments", "said"),
    [
        (b"a,b", ["t.svg"], "not an .xlsx"),
        (workbook([], []), ["t.svg"], "found no table of gates"),
        (workbook([GATES[0], ["Top", "3oo2", "A, B"]]), ["t.svg"], "Tree!B2"),
        (workbook([GATES[0], ["Top", "OR", "A, Top"]]), ["t.svg"], "Top -> Top"),
        (workbook(), ["t.jpg"], ".svg, .pdf, .png or .xlsx"),
        (workbook(), ["t.xlsx"], "PictureAnchor"),
        (workbook(), ["t.xlsx", "--top", "Top"], "Leave out --top"),
        (workbook(), ["t.svg", "--top", "Tpo"], '--top: "Tpo"'),
        (workbook(), ["no/t.svg"], "does not exist"),
        (workbook(*wide(1500)), ["t.png"], "at most 20"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_input_gets_one_line(run, content, arguments, said):
    result, written = run(content, *arguments)
    assert (result.exit_code, written, result.output.count("\n")) == (2, None, 1)
    assert said in result.output


@pytest.mark.parametrize("old_pages", [0, 1, 3])
def test_a_copy_has_the_new_pages_and_keeps_the_rest(run, old_pages):
    tables = wide(60)
    original = workbook(*tables, old_pages=old_pages)
    copy = run(original, "out.xlsx")[1]
    sheet = openpyxl.load_workbook(io.BytesIO(copy), data_only=True)["Ann's picture"]
    *logo, first, second = sorted(sheet._images, key=lambda i: type(i.anchor).__name__, reverse=True)
    assert len(logo) == bool(old_pages)
    assert [first._data(), second._data()] == [page.png for page in tree_pages(*tables)]
    rows = 21 if old_pages else 37  # of 15 points, under a page 450 or 780 points wide
    assert [first.anchor._from.row, second.anchor._from.row] == [3, 3 + rows]
    assert [one.id for one in sheet.row_breaks.brk] == [3 + rows]
    assert sheet.print_area.endswith(f"$A$1:$P${3 + 2 * rows}")
    assert (sheet["B1"].value, sheet["C1"].value) == ("000.001", "fresh")
    before, after = parts(original), parts(copy)
    assert sum(name.endswith(".png") for name in after) == 2 + len(logo)
    own = ("Content_Types", "workbook.xml", "sheet2.xml", "drawing", "media")
    assert all(after[name] == data for name, data in before.items() if not any(word in name for word in own))
    order = [
        child.tag.partition("}")[2] for child in ElementTree.fromstring(after["xl/worksheets/sheet2.xml"])
    ]
    assert order[-3:] == ["rowBreaks", "ignoredErrors", "drawing"]
    again = parts(run(copy, "again.xlsx")[1])
    assert sorted(map(len, again.values()))[-2:] == sorted(map(len, after.values()))[-2:]
    assert len(again) == len(after)


def test_a_changed_template_is_out_of_date_until_it_is_redrawn(run):
    template = build("crossing")
    tree = find_tree(template, "crossing")
    high = tree.places["events"].cell(1, tree.events[0].index("High"))
    changed = recalculate(set_cells(template, {str(high): 0.9}))
    assert "out of date" in changed.named("PictureNotice")
    redrawn = recalculate(run(changed.content, "out.xlsx")[1])
    assert (redrawn.named("PictureNotice"), redrawn.problems) == ("", [])


def test_events_are_needed_for_every_input(run):
    result, _ = run(workbook(GATES, EVENTS[:2]), "t.svg")
    assert result.exit_code == 2
    assert '"B" is not a gate or an event' in result.output
