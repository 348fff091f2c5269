"""The safety case as a workbook. tests/functions/test_hazard_log.py has the rules of its log."""

from functools import cache
from itertools import pairwise

from railrisk_xl.upgrade.upgrading import upgrade
from railrisk_xl.workbooks import TEMPLATES
from railrisk_xl.workbooks.inputs import Inputs
from railrisk_xl.workbooks.writing import draft
from railrisk_xl.xlsx import read_book
from tests.embedded.filled import log_alone
from tests.workbooks.reading import Results, edited

# The Risk columns of the company's own log, from HZ-001 on, by their first letters. It leaves three hazards open.
INITIAL, RESIDUAL = "UUUTUUUUIIIUUUUUUUU-T-T-U", "NTTNTTUTUTUTUTTUTTU-N-T-N"


@cache
def tight_log(hazards):
    """With no opinions, and no free row or column in the log or the matrix."""
    inputs = log_alone()
    lists = {name: rows for name, rows in inputs.lists.items() if name != "Opinions"}
    lists["HazardLog"] = lists["HazardLog"][: hazards + 1]
    room = {**inputs.room, "hazards": hazards, "frequencies": 6, "severities": 4}
    return draft(TEMPLATES["safetycase"], Inputs(lists, room=room), pictures=False)


def letters(results, heading):
    return "".join(name[:1] or "-" for name in results.column("HazardLog", heading)[:25])


def test_a_log_alone_has_the_companys_classes_with_no_error_and_nothing_of_a_model():
    companys = ["Highly improbable", ..., ..., ..., "Improbable"]  # where the example has a model
    results = Results(tight_log(25), HazardLog__Residual_frequency=companys)
    assert (letters(results, "Class"), letters(results, "Residual class")) == (INITIAL, RESIDUAL)
    assert (results["ProblemCount"], results.run.problems) == (0, [])
    assert results["WorstClass"] == "Incomplete: 3 hazards not rated"
    assert results.rows("Findings")[1][:3] == [
        "HZ-015",
        "Pedestrian trapped between barriers",
        "Closed with no evidence",
    ]
    summary = read_book(results.run.content, "log").sheets["Summary"]
    said = [str(cell) for column in summary.columns.values() for row, cell in column.items() if cell]
    assert [word for word in ("THR", "Hazard rate", "fatalities", "F-N") if word in " ".join(said)] == []
    rows = sorted({row for column in summary.columns.values() for row, cell in column.items() if cell})
    assert max(below - above for above, below in pairwise(rows)) < 6  # nothing follows the model's empty rows


def test_a_revision_with_new_terms_and_more_rows_than_there_is_room_for():
    typed = edited(
        tight_log(2),
        CaseMatrix=[*[...] * 7, ["Very frequent", *["Intolerable"] * 4]],
        HazardRatings=[
            *[...] * 3,
            ["HZ-026", "Queue on the crossing", None, None, "Very frequent", "Marginal"],
        ],
    )
    assert "where the list ends" in Results(typed)["CheckMessage"]
    larger = upgrade(typed, "case.xlsx", {"hazards": 9, "severities": 5}).content
    column = [[..., ..., ..., ..., ..., word] for word in ("Disastrous", *["Intolerable"] * 7)]
    rated = [*[...] * 4, ["HZ-027", "Flood", None, None, "Improbable", "Disastrous"]]
    after = Results(larger, CaseMatrix=column, HazardRatings=rated)
    assert after["CheckMessage"].startswith("No problems")
    assert letters(after, "Class")[:4] == "UUII"
    assert letters(after, "Residual class")[:4] == "TTII"
    assert after["WorstClass"] == "Intolerable"
    assert after["WorstHazard"] == "HZ-027 (Flood) is Intolerable. So is HZ-026."
    counts = after.rows("CountsAfter")
    assert (counts[0][5], counts[5][5], counts[7][2]) == ("Disastrous", "Intolerable: 1", "Intolerable: 1")
