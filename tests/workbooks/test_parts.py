"""Parts in a template that no release ships: every command works from the declaration alone."""

import pytest

from railrisk_xl.audit.diff import compare
from railrisk_xl.audit.report.parts import KINDS
from railrisk_xl.audit.verifying import verify
from railrisk_xl.audit.workbook import Workbook
from railrisk_xl.upgrade.upgrading import upgrade
from railrisk_xl.workbooks import TEMPLATES
from railrisk_xl.workbooks.inputs import Inputs
from railrisk_xl.workbooks.reading import read
from railrisk_xl.workbooks.template import Template
from railrisk_xl.workbooks.writing import write
from railrisk_xl.xlsx import read_book, set_cells
from tests.audit.report_support import document, headline
from tests.frozen.samples import Sample
from tests.workbooks.reading import Results, defined_names, edited, locate

METHODS = ("register", "faulttree", "fmeca")


def inputs_of(name, content=None):
    return read(TEMPLATES[name], read_book(content or Sample(f"{name}-2").path.read_bytes(), name))


def test_the_report_knows_every_kind_of_part():
    assert {part.kind for template in TEMPLATES.values() for part in template.parts} == set(KINDS)


def test_three_methods_share_a_workbook(monkeypatch):
    parts = [part for name in METHODS for part in TEMPLATES[name].parts]
    shared = Template("shared", "", "Three methods", "Illustrative.", parts)
    monkeypatch.setitem(TEMPLATES, "shared", shared)
    inputs = Inputs()
    for name in METHODS:
        inputs = inputs.over(inputs_of(name))
    content = write(shared, inputs, pictures=False).content
    results = Results(content)
    assert results["SiteScore"] == pytest.approx(Sample("register-2").values["SiteScore"])
    assert results.rows("TopProbability")[0] == pytest.approx(
        Sample("faulttree-2").values["TopProbability"][0]
    )
    assert verify(Workbook(content, "shared.xlsx")).findings == []
    assert {"Risk score", "Top event, mode"} <= headline(document(content)).keys()

    changed = edited(content, Hazards__CS="Catastrophic", Modes__Detection=9)
    lines = "\n".join(compare(Workbook(content, "a"), Workbook(changed, "b")).lines())
    assert "Site score" in lines
    assert "F1: Detection 4 -> 9" in lines

    # A problem in one method withholds no other's result.
    faulty = Results(content, Modes__Rate="often")
    assert (faulty["ProblemCount"], faulty["SiteScore"]) == (1, results["SiteScore"])
    assert (
        Results(upgrade(content, "shared.xlsx", {"hazards": 40}).content)["SiteScore"] == results["SiteScore"]
    )


def test_a_column_of_the_users_named_parent_makes_no_hierarchy_of_an_old_register():
    content = Sample("register-2").path.read_bytes()
    sheet, _, top, right, _ = locate(defined_names(content)["Groups"])
    column = chr(ord("A") + right)
    content = set_cells(content, {f"{sheet}!{column}{top}": "Parent", f"{sheet}!{column}{top + 1}": "G2"})
    upgraded = Results(write(TEMPLATES["register"], inputs_of("register", content)).content)
    assert upgraded["SiteScore"] == pytest.approx(Sample("register-2").values["SiteScore"])
    assert [row[-1] for row in upgraded.rows("Groups")[:2]] == ["Parent", "G2"]
