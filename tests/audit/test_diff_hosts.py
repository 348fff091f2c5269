"""What is no change: a save, a sort, inserted rows and formats, all done by LibreOffice itself."""

import pytest

from tests.audit.diff_support import at, diff, in_calc, small, told, typed
from tests.audit.support import verified


def shuffled(*names):
    steps = (("sort", 0), ("insert row", 3), ("insert row", 3), ("format", 0))
    return [[step, name, number] for name in names for step, number in steps]


STEPS = {
    "depot": [
        *shuffled("Hazards", "Groups", "Comparisons", "Rules", "AlarpMeasures"),
        ["insert row", "SiteName", 0],
        ["insert row", "Hazards", 0],
    ],
    "crossing": [*shuffled("Gates", "Events"), ["insert column", "Events", 0]],
    "weather": shuffled("Votes", "Standards", "Measures", "Comparisons"),
    "brake": [*shuffled("Modes", "FailureLog", "Comparisons"), ["sort", "Lives", 0], ["sort", "Gates", 0]],
}


@pytest.mark.parametrize("template", STEPS)
def test_sorting_inserting_and_formatting_are_no_change(template, tmp_path):
    old = small(template)
    new = in_calc(old, tmp_path, *STEPS[template])
    name = STEPS[template][0][1]
    assert new.rows(name)[1] != old.rows(name)[1]
    assert len(new.rows(name)) == len(old.rows(name)) + 2
    found = diff(old, new)
    assert not found.changed, "\n".join(found.lines())
    assert found.notes == []
    assert verified(new.content).findings == []


def test_a_change_is_found_among_moved_rows(tmp_path):
    old = small("depot")
    steps = [["delete row", "Hazards", 2], *shuffled("Hazards"), ["insert row", "Hazards", 0]]
    lines = told(diff(old, in_calc(typed(old, {at(old, "Hazards", 5, "FF"): 0.2}), tmp_path, *steps)))
    assert len(lines) == 2
    assert lines[0].startswith("H05: FF 0.12 -> 0.2; score 4.03 -> ")
    assert lines[1].startswith("H02: removed; ")
