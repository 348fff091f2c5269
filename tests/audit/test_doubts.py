"""Notes on inputs that are valid and may be wrong."""

import pytest

from railrisk_xl.audit.workbook import Workbook
from tests.audit.diff_support import at, small
from tests.audit.support import SAMPLES, verified
from tests.survey.studies import fill, sent, survey, yard
from tests.workbooks.reading import edited


def notes(content, word):
    return [str(note) for note in verified(content).notes if word in note.message]


@pytest.mark.parametrize(
    ("typed", "count"),
    [
        ({}, 0),
        ({"AlarpMeasures__Risk_before": [..., 0.003125], "AlarpMeasures__Risk_after": [..., 0.0009]}, 1),
        ({"AlarpMeasures__Risk_before": [..., "6"]}, 1),
        (
            {
                "AlarpMeasures__Hazard": [..., "H08"],
                "AlarpMeasures__Risk_before": [..., 0.008922],
                "AlarpMeasures__Risk_after": [..., 0],
            },
            0,
        ),
    ],
)
@pytest.mark.parametrize("released", [False, True])
def test_a_risk_far_from_its_hazards(typed, count, released):
    """H17 is 0.1 x 0.3125 x 1 a year. M1 leaves H08 at 0.008922, which a second measure may start from."""
    book = Workbook((SAMPLES / "depot-format-2.xlsx").read_bytes(), "old") if released else small("depot")
    found = notes(edited(book.content, **typed), "Risk before")
    assert len(found) == count
    assert all(
        at(book, "AlarpMeasures", 2, "Risk before") in note and "H17 is 0.0312 " in note for note in found
    )


def test_an_unreadable_answer_is_noted_until_it_is_mended(tmp_path):
    book, folder = tmp_path / "book.xlsx", tmp_path / "returns"
    book.write_bytes(yard())
    survey("make", book, "-o", folder)
    for said, count in (("now and then", 1), ("weiß nicht", 0)):
        fill(sent(folder, "E1"), {"Points": said})
        survey("collect", book, folder, "-o", book, "--prefer", sent(folder, "E1"))
        found = notes(book.read_bytes(), "not in use")
        assert len(found) == count
        assert all("E1 on FF of H1" in note for note in found)
