"""Every workbook that a release saved upgrades with that release's inputs and results."""

import json

import openpyxl
import pytest

from railrisk_xl.workbooks import TEMPLATES
from tests.frozen.samples import EXPECTED, SAMPLES, SEALED, SURVEYED, Sample, named_values
from tests.frozen.test_frozen import each, near, railrisk
from tests.upgrade.workbooks import cell_under, upgraded

WORDING = {"CheckMessage", "Checks", "DecisionChecks", "FirstDecisionProblem", "PictureDrawn", "PictureLive"}
# Format 2 explained the paper's figures better.
REWORDED = {"brake-1": "PublishedFigures"}


def assert_released(path, sample, values):
    """A list may have gained columns at its right, as Scales did in format 2."""
    expected = {n: v for n, v in values.items() if n not in WORDING and n != REWORDED.get(sample.name)}
    found = named_values(path, expected)
    for name in {*TEMPLATES[sample.template].lists, "Scales"} & expected.keys():
        width = len(expected[name][0])
        found[name] = [row[:width] for row in found[name]]
        for row in found[name]:
            while row and row[-1] is None:
                row.pop()
    assert found == near(expected)


@each(SAMPLES, quick=lambda sample: sample.name in ("fmeca-1", "ahp-2"))
def test_it_keeps_its_inputs_and_results_and_verifies(sample, tmp_path):
    before = sample.path.read_bytes()
    new = upgraded(sample.path, tmp_path)
    assert sample.path.read_bytes() == before
    assert f"from format {sample.format} to format 3" in new.said
    assert all(line.startswith(REWORDED[sample.name]) for line in new.under("Results that differ"))
    assert ("No result differs." in new.said) == (sample.name not in REWORDED)
    assert new.under("Notes") == []
    assert ("The seal does not carry over" in new.said) == (sample in SEALED)
    assert_released(new.path, sample, sample.values)
    verdict = json.loads(railrisk("verify", new.path, "--json"))
    assert (verdict["status"], verdict["findings"]) == ("clean", [])


@each(SURVEYED)
def test_the_last_questionnaire_is_collected_after_the_upgrade(sample, tmp_path):
    new = upgraded(sample.path, tmp_path)
    said = railrisk("survey", "collect", new.path, sample.returns, "-o", tmp_path / "collected.xlsx")
    assert "4 of 4 experts answered" in said
    assert_released(tmp_path / "collected.xlsx", sample, sample.values | EXPECTED["collected"][sample.name])


@pytest.mark.slow
def test_the_users_own_columns_comments_sheet_and_name_come_along_twice(tmp_path):
    sample = Sample("register-own-2")
    was, old = openpyxl.load_workbook(sample.path, data_only=True), openpyxl.load_workbook(sample.path)
    first = upgraded(sample.path, tmp_path, "--room", "hazards=40")
    second = upgraded(first.path, tmp_path, "--room", "hazards=90", "--room", "experts=7")
    for new, rows in ((first, 40), (second, 90)):
        assert "No result differs." in new.said
        values, formulas = new.values, new.formulas
        assert [list(row) for row in values["Board paper"].values] == near(
            list(map(list, was["Board paper"].values))
        )
        scores = [cell_under(formulas, "Hazards", "Score", row).coordinate for row in (1, rows)]
        assert formulas["Board paper"]["B5"].value == f"=MAX(Register!{':'.join(scores)})"
        assert formulas["Board paper"]["B9"].value == "=SiteScore-OurLimit"
        assert repr(formulas["Board paper"]["A1"].font) == repr(old["Board paper"]["A1"].font)
        assert formulas.defined_names["OurLimit"].value == "'Board paper'!$B$2"
        for letter in "UV":
            heading, *cells = (cell.value for cell in was["Register"][letter][5:18])
            assert [cell_under(values, "Hazards", heading, row).value for row in range(1, 13)] == near(cells)
        assert cell_under(formulas, "Hazards", was["Register"]["V6"].value).value == f"={scores[0]}/SiteScore"
        commented = [cell for row in old["Register"].rows for cell in row if cell.comment]
        assert commented
        for cell in commented:
            moved = cell_under(formulas, "Hazards", old["Register"].cell(6, cell.column).value, cell.row - 6)
            assert (moved.comment.text, moved.comment.author) == (cell.comment.text, cell.comment.author)


@pytest.mark.slow
@pytest.mark.parametrize("name", [name for name, template in TEMPLATES.items() if template.parts])
def test_nothing_in_todays_templates_is_taken_for_the_users(name, tmp_path):
    railrisk("new", name, tmp_path / "old.xlsx")
    word, usual = next(iter(TEMPLATES[name].capacities.items()))
    new = upgraded(tmp_path / "old.xlsx", tmp_path, "--room", f"{word}={usual + 7}")
    assert f"{word}={usual + 7}" in new.said
    assert new.said.splitlines()[2:4] == ["No result differs.", "Everything was carried."]
