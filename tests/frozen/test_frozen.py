"""What a release saved still verifies, diffs, reports and collects, with that release's results."""

import html
import json
import re

import pytest
from click.testing import CliRunner

from railrisk_xl.cli import main
from railrisk_xl.workbooks import TEMPLATES
from tests.embedded.filled import UNRELEASED
from tests.frozen.samples import (
    EXPECTED,
    FOLDER,
    PUBLIC_KEY,
    REVISED,
    SAMPLES,
    SEALED,
    SURVEYED,
    Sample,
    named_values,
)


def each(samples, quick=lambda sample: False):
    marked = [pytest.param(sample, marks=() if quick(sample) else pytest.mark.slow) for sample in samples]
    return pytest.mark.parametrize("sample", marked, ids=str)


def railrisk(*arguments, status=0):
    result = CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)
    assert result.exit_code == status, result.output
    return result.output


def near(expected):
    """`expected`, with each number in it allowed to differ in its last recorded digits."""
    if isinstance(expected, dict):
        return {key: near(value) for key, value in expected.items()}
    if isinstance(expected, list):
        return [near(value) for value in expected]
    return pytest.approx(expected, rel=1e-9, abs=1e-15) if type(expected) in (int, float) else expected


def plain_text(markup):
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", markup)).split())


def test_every_template_has_a_sample_and_every_sample_has_its_results():
    assert {sample.template for sample in SAMPLES} == set(TEMPLATES) - {"selftest", *UNRELEASED}
    assert {sample.path for sample in SAMPLES} == set(FOLDER.glob("*.xlsx"))


@each(SAMPLES, quick=lambda sample: sample.name == f"{sample.template}-2")
def test_it_verifies(sample):
    verdict = json.loads(railrisk("verify", sample.path, "--json"))
    assert (verdict["status"], verdict["findings"]) == ("clean", [])
    assert verdict["sealed"] == (sample in SEALED)
    seals = [{key: seal[key] for key in ("by", "role", "digest", "key")} for seal in verdict["seals"]]
    assert seals == EXPECTED["seals"].get(sample.name, [])
    assert all(seal["current"] for seal in verdict["seals"])


def test_the_signature_holds():
    verdict = json.loads(railrisk("verify", Sample("register-2").path, "--key", PUBLIC_KEY, "--json"))
    assert [seal["trusted"] for seal in verdict["seals"]] == [False, True]


def test_a_seal_does_not_hold_for_a_later_revision():
    seal = f"{Sample('faulttree-2').path}.seal.json"
    revised = Sample("faulttree-revised-2").path
    verdict = json.loads(railrisk("verify", revised, "--seal", seal, "--json", status=1))
    assert [seal["current"] for seal in verdict["seals"]] == [False]


@each(SAMPLES)
def test_it_recalculates_to_the_released_values(sample, tmp_path):
    railrisk("recalc", sample.path, "-o", tmp_path / "again.xlsx")
    assert named_values(tmp_path / "again.xlsx", sample.values) == near(sample.values)


@each(SAMPLES)
def test_it_does_not_differ_from_itself(sample):
    found = json.loads(railrisk("diff", sample.path, sample.path, "--json"))
    assert (found["template"], found["changes"], found["moved"]) == (sample.template, [], [])


@pytest.mark.parametrize(("old", "new"), REVISED, ids=str)
def test_diff_finds_the_released_changes(old, new):
    found = json.loads(railrisk("diff", old.path, new.path, "--json", status=1))
    expected = EXPECTED["diffs"][new.name]

    def inputs(change):
        return [
            [each["name"], each["old"], each["new"]] for each in change["fields"] if each["role"] == "input"
        ]

    def ordered(changes):
        return sorted(changes, key=lambda change: change[:2])

    changes = [
        [change["table"], change["item"], change["kind"], inputs(change)] for change in found["changes"]
    ]
    # The release also listed the fingerprint of the tree's picture, which is no input.
    typed = [change for change in expected["changes"] if change[1] != "Picture drawn"]
    assert ordered(changes) == near(ordered(typed))
    assert [[line["name"], line["old"], line["new"]] for line in found["headline"]] == near(
        expected["headline"]
    )
    assert {(row["table"], row["item"]) for row in found["moved"]} >= set(map(tuple, expected["moved"]))


@each(SAMPLES, quick=lambda sample: sample.name in ("faulttree-2", "fmeca-2", "ahp-2"))
def test_its_report_has_the_released_sections_and_figures(sample, tmp_path):
    railrisk("report", sample.path, "-o", tmp_path / "report.html")
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    headings = [re.sub(r"^\d+\. ", "", plain_text(found)) for found in re.findall(r"<h2.*?</h2>", page)]
    expected, text = EXPECTED["reports"][sample.name], plain_text(page)
    assert [heading for heading in expected["headings"] if heading not in headings] == []
    assert [figure for figure in expected["figures"] if figure not in text] == []


@each(SURVEYED, quick=lambda sample: sample.template == "ahp")
def test_the_last_questionnaire_is_collected(sample, tmp_path):
    said = railrisk("survey", "collect", sample.path, sample.returns, "-o", tmp_path / "collected.xlsx")
    assert "4 of 4 experts answered" in said
    expected = sample.values | EXPECTED["collected"][sample.name]
    assert named_values(tmp_path / "collected.xlsx", expected) == near(expected)
