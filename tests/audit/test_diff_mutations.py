"""No change to any template may pass unseen."""

import os
import random
import re
from pathlib import Path

import pytest

from railrisk_xl.audit.diff.changes import Kind
from railrisk_xl.audit.workbook import Workbook
from railrisk_xl.upgrade.upgrading import upgrade
from railrisk_xl.workbooks import TEMPLATES
from railrisk_xl.workbooks.formula_map import POINTER
from railrisk_xl.xlsx.address import cell_name
from tests.audit.diff_support import SMALL, at, diff, overwritten, shaded, small, told, typed
from tests.frozen.samples import SAMPLES, Sample

ADDRESS = re.compile(r"![A-Z]+\d")
ROUNDS = int(os.environ.get("RAILRISK_DIFF_ROUNDS", "2"))


def test_every_template_is_tried():
    assert set(SMALL) == {name for name, template in TEMPLATES.items() if template.stored}


def rows_named(comparison):
    return {place[:2] for change in comparison.changes for place in change.places if place}


def altered(value, rng):
    if isinstance(value, (int, float)) and not isinstance(value, bool):
        return rng.choice([None, value * 2 + 1, value + max(abs(value), 1) * 1e-12])
    if isinstance(value, str):
        return rng.choice([None, value + " ", value + "x", 7])
    return rng.choice([3, "Low"]) if value is None else None


@pytest.mark.parametrize("template", SMALL)
def test_every_input_cell_is_reported_and_none_by_its_address(template):
    marks = {cell: f"m{number}x" for number, cell in enumerate(shaded(template))}
    found = diff(small(template), typed(small(template), marks))
    assert set(marks.values()) - set(re.findall(r"m\d+x", "\n".join(found.lines()))) == set()
    assert [change.item for change in found.changes if ADDRESS.search(change.item)] == []


@pytest.mark.parametrize("template", SMALL)
def test_one_input_changed_at_random_is_found_in_its_row(template):
    rng, cells = random.Random(template), shaded(template)
    for number in range(ROUNDS):
        cell = rng.choice([c for c, value in cells.items() if (value is None) == number % 2] or list(cells))
        value = altered(cells[cell], rng)
        found = diff(small(template), typed(small(template), {cell: value}))
        sheet, address = cell.split("!")
        assert found.changed
        assert (sheet, int(re.search(r"\d+", address)[0])) in rows_named(found), (cell, value, told(found))


@pytest.mark.parametrize("template", SMALL)
def test_cells_typed_anywhere_are_found(template):
    rng, old, marks = random.Random(template), small(template), {}
    for sheet in old.book.sheets.values():
        filled = {position for formula in sheet.formulas.values() for position in formula.area.positions()}
        for _ in range(6):
            if (position := (rng.randint(1, 60), rng.randint(1, 24))) not in filled:
                marks[f"{sheet.name}!{cell_name(*position)}"] = f"m{rng.getrandbits(40)}x"
    text = "\n".join(diff(old, typed(old, marks)).lines())
    assert [cell for cell, mark in marks.items() if mark not in text] == []


@pytest.mark.parametrize("template", SMALL)
def test_one_formula_changed_at_random_is_found_in_its_row(template):
    rng, old = random.Random(template), small(template)
    for _ in range(ROUNDS):
        sheet = rng.choice([sheet for sheet in old.book.sheets.values() if sheet.formulas])
        position, formula = rng.choice(sorted(sheet.formulas.items(), key=lambda item: item[0]))
        moved = re.sub(
            r"(?<=[A-Z$])\d+\b(?=[^\"]*(\"[^\"]*\"[^\"]*)*$)",
            lambda m: str(int(m[0]) + 1),
            formula.text,
            count=1,
        )
        # A pointer's address differs between capacities. `verify` holds it against its name.
        shifted = moved != formula.text and not formula.text.startswith(POINTER)
        content = rng.choice([5, None, f"={moved}" if shifted else f'={formula.text}&""'])
        found = diff(old, overwritten(old, sheet.name, cell_name(*position), content))
        assert (sheet.name, position[0]) in rows_named(found), (formula, content, told(found))


@pytest.mark.parametrize("template", SMALL)
def test_another_capacity_is_no_change(template):
    larger = {name: size + 2 for name, size in (SMALL[template] or {"events": 70, "gates": 35}).items()}
    found = diff(small(template), TEMPLATES[template].draft(**larger))
    assert not found.changed, "\n".join(found.lines())


def test_changes_are_found_across_capacities():
    old = small("depot")
    new = Workbook(TEMPLATES["depot"].draft(hazards=40, groups=11, experts=9), "new.xlsx")
    cells = {at(new, "Hazards", 5, "Hazard"): "Renamed", at(new, "Points"): 51}
    new = typed(new, cells | {"Summary!T3": "Draft", "Workings!Z2": "Mine"})
    new = overwritten(new, *at(new, "Hazards", 2, "Score").split("!"), 2)
    new = overwritten(new, *at(new, "SiteCategory").split("!"), None)
    items = {change.item.split(" (")[0] for change in diff(old, new).changes}
    assert items == {
        "H05",
        "H02",
        "Summary!T3",
        "Workings!Z2",
        "Points in the centroid",
        at(new, "SiteCategory"),
    }


def test_a_workbook_of_format_1_is_compared_with_a_current_one():
    released = (Path(__file__).parent / "samples/depot-format-1.xlsx").read_bytes()
    new = small("depot")
    found = diff(released, typed(new, {at(new, "Hazards", 5, "FF"): 0.2, at(new, "ValuePerFatality"): 5}))
    assert [line for line in told(found) if line.startswith("H05: FF 0.12 -> 0.2; ")]
    # Format 1 had no measures.
    others = [change for change in found.changes if change.item != "H05"]
    assert {(change.table, change.kind) for change in others} == {
        ("Measures", Kind.ADDED),
        ("Settings", Kind.ADDED),
    }
    assert {"M1", "Value of preventing a fatality"} <= {change.item for change in others}
    assert "formats 1 and" in found.notes[0]


@pytest.mark.parametrize("sample", [sample for sample in SAMPLES if "revised" not in sample.name], ids=str)
def test_an_upgrade_is_no_change(sample):
    content = sample.path.read_bytes()
    found = diff(content, upgrade(content, sample.name).content)
    assert not found.changed, "\n".join(found.lines())


def test_ones_own_columns_cells_and_sheets_are_compared_across_formats():
    content = Sample("register-own-2").path.read_bytes()
    new = Workbook(upgrade(content, "old").content, "new.xlsx")
    hazards = new.lists["Hazards"]
    own = hazards.area.cell(1, hazards.own[0] - hazards.area.left)
    new = typed(new, {str(own): "m1x", "Board paper!A1": "m2x", "Summary!T3": "m3x"})
    new = overwritten(new, own.sheet, own.cell(1, 1).a1, f"=G{own.top}/SiteScore")
    lines = told(diff(content, new))
    assert len(lines) == 4
    assert all(
        any(mark in line for line in lines) for mark in ("m1x", "m2x", "m3x", "H2: Share of site formula")
    )


def test_a_formula_of_an_old_format_that_reads_another_cell_is_found():
    old = Workbook(Sample("fmeca-2").path.read_bytes(), "old.xlsx")
    sheet = old.book.sheets["Components"]
    position, formula = next(
        pair for pair in sheet.formulas.items() if re.search(r"![$A-Z]+\d", pair[1].text)
    )
    moved = re.sub(r"(![$A-Z]+)(\d)", r"\g<1>1\2", formula.text, count=1)
    found = diff(old, overwritten(old, sheet.name, cell_name(*position), f"={moved}"))
    assert (sheet.name, position[0]) in rows_named(found)
