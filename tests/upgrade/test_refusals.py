"""What `railrisk upgrade` refuses, with nothing saved and nothing changed."""

import os
import shutil

import openpyxl
import pytest

from tests.frozen.samples import Sample
from tests.frozen.test_frozen import railrisk
from tests.upgrade.workbooks import patched

OLD = Sample("fmeca-2").path


def refusal(old, folder, *options):
    said = railrisk("upgrade", old, "-o", folder / "new.xlsx", *options, status=2)
    assert not (folder / "new.xlsx").exists()
    return said


@pytest.mark.parametrize(
    ("room", "words"),
    [
        ("mdoes=50", 'Did you mean "modes"?'),
        ("modes=5", "modes=5 is too little room: the list Failure modes has 6 rows in use."),
        ("modes=1", "at least 2"),
        ("modes=2000000", "Ask for less."),
        ("modes", "expected a word, = and a whole number"),
    ],
)
def test_a_room_that_cannot_be(room, words, tmp_path):
    assert words in refusal(OLD, tmp_path, "--room", room)


def test_a_workbook_that_is_no_template(tmp_path):
    openpyxl.Workbook().save(tmp_path / "own.xlsx")
    assert "not made from a RailRisk template" in refusal(tmp_path / "own.xlsx", tmp_path)


def test_a_questionnaire(tmp_path):
    assert "this is a questionnaire" in refusal(Sample("ahp-2").returns / "E4.xlsx", tmp_path)


@pytest.mark.parametrize(
    ("before", "after", "words"),
    [
        (">fmeca<", ">selftest<", "the self-test"),
        (">fmeca<", ">bowtie<", '"bowtie"'),
        (">2<", ">4<", "found 4"),
    ],
)
def test_another_template_or_a_later_format(before, after, words, tmp_path):
    old = patched(shutil.copy(OLD, tmp_path / "old.xlsx"), ("docProps/custom.xml", before, after))
    assert words in refusal(old, tmp_path)


def test_the_old_file_is_never_replaced_under_any_name(tmp_path):
    old = shutil.copy(OLD, tmp_path / "old.xlsx")
    os.link(old, tmp_path / "link.xlsx")
    for target in (old, tmp_path / "link.xlsx"):
        assert "never changed" in railrisk("upgrade", old, "-o", target, "--force", status=2)
    assert old.read_bytes() == OLD.read_bytes()


def test_another_file_is_replaced_only_by_force(tmp_path):
    (new := tmp_path / "new.xlsx").write_bytes(b"mine")
    assert "--force" in railrisk("upgrade", OLD, "-o", new, status=2)
    assert new.read_bytes() == b"mine"
    railrisk("upgrade", OLD, "-o", new, "--force")
    assert "Workings" in openpyxl.load_workbook(new).sheetnames
