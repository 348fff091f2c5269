"""The Upgrade button, from the VBA callback on."""

import shutil
from pathlib import Path

import openpyxl
import pytest
from openpyxl.worksheet.cell_range import CellRange

from tests.excel.test_ribbon import click
from tests.frozen.samples import Sample, named_values

OLD = Sample("fmeca-2")


@pytest.fixture
def opened(excel, tmp_path, monkeypatch):
    """The files that are opened as new workbooks."""
    excel.book.vba_get("SaveAs", [str(tmp_path / "door.xlsx")])
    excel.book.added = {"SaveCopyAs": lambda copy: Path(copy).write_bytes(OLD.path.read_bytes())}
    paths, workbooks = [], excel.model.application.workbooks_
    monkeypatch.setattr(
        workbooks, "vba_get", lambda name, args, *_: paths.append(Path(args[0])) or excel.book
    )
    return paths


def test_it_opens_a_larger_copy_and_says_what_happened(excel, opened, tmp_path):
    shutil.copy(f"{OLD.path}.seal.json", tmp_path / "door.xlsx.seal.json")
    click(excel, "Upgrade", ("text", "a lot"), ("text", "Modes = 40, components=6"))
    (path,) = opened
    ((_, cells),) = openpyxl.load_workbook(path).defined_names["Modes"].destinations
    assert CellRange(cells).size["rows"] == 1 + 40
    assert named_values(path, ["Subject"]) == {"Subject": OLD.values["Subject"]}
    (page,) = excel.browsed
    assert "modes=40" in page
    assert "No result differs." in page
    assert "The seal does not carry over" in page


def test_too_little_room_is_refused(excel, opened):
    click(excel, "Upgrade", ("text", "modes=3"))
    assert "modes=3 is too little room" in excel.machine.messages[0]
    assert opened == []


def test_a_workbook_that_is_no_template_is_refused_before_any_question(excel, opened, tmp_path):
    excel.book.added = {"SaveCopyAs": lambda copy: openpyxl.Workbook().save(copy)}
    click(excel, "Upgrade")
    assert "not made from a RailRisk template" in excel.machine.messages[0]
