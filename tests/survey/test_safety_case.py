"""A safety case asks in its own words, and only for what is open. All the data is illustrative."""

import pytest

from railrisk_xl.survey.study import find_study
from railrisk_xl.workbooks import TEMPLATES
from railrisk_xl.workbooks.inputs import Inputs
from railrisk_xl.workbooks.writing import draft
from railrisk_xl.xlsx import set_cells
from tests.survey.studies import fill, own_sheet, questions, sent, survey, table

LOG = [
    ["ID", "Hazard", "Frequency", "Severity", "Controls", "Residual severity", "Gate"],
    ["H1", "Sturz", None, "Schwer", "C1", None, None],
    ["H2", "Brand", "Oft", None, None, None, None],
    ["H3", "Flut", "Nie", "Leicht", "C1", None, None],
]
LISTS = {
    "CaseMatrix": [["Frequency", "Leicht", "Schwer"], ["Oft", "B", "A"], ["Nie", "C", "C"], ["Selten", "C", "B"]],
    "RiskClasses": [["Class", "Level", "Intolerable"], ["A", 3, "yes"], ["B", 2, "no"], ["C", 1, "no"]],
    "Controls": [["ID", "Control"], ["C1", "Geländer"]],
    "Experts": [["Expert", "Weight"], ["E1", 1], ["E2", 1]],
}  # fmt: skip


def case(log=LOG, **lists):
    room = dict.fromkeys(("gates", "events", "sequences", "measures", "changes", "controls", "experts"), 2)
    inputs = Inputs(
        {"HazardLog": log, **LISTS, **lists}, {"DocumentNumber": "D-1"}, room=room | {"hazards": 4}
    )
    return draft(TEMPLATES["safetycase"], inputs, pictures=False)


def test_a_gate_with_bands_is_not_asked_for_and_a_listed_residual_is():
    bands = [
        ["Name", "From", "Meaning"],
        ["Oft", "1 a year", "Jedes Jahr"],
        ["Selten", "1 in 20 years"],
        ["Nie", 0],
    ]
    log = [*LOG, ["H4", "Stoß", None, "Leicht", "C1", None, "Top"]]
    opinions = [["ID", "Rating"], ["H3", "Residual severity"]]
    topics = find_study(case(log, FrequencyBands=bands, Opinions=opinions), "case").topics
    assert [topic.label for topic in topics if not topic.rival] == [
        "Frequency of H1",
        "Residual frequency of H1",
        "Severity of H2",
        "Residual severity of H3",
    ]
    assert [(term.name, term.meaning) for term in topics[0].scale.terms] == [
        ("Oft", "Jedes Jahr. From 1 a year"),
        ("Selten", "From 1 in 20 years"),
        ("Nie", ""),
    ]


@pytest.mark.slow
def test_the_worse_class_counts_until_the_log_settles_it(tmp_path):
    book, out, folder = tmp_path / "case.xlsx", tmp_path / "out.xlsx", tmp_path / "forms"
    book.write_bytes(case())
    assert survey("make", book, "-o", folder).exit_code == 0
    assert [row["Question"] for _, row in questions(sent(folder, "E1"))] == [
        "How often does this happen, without its controls: Sturz? Controls: Geländer.",
        "How often does this happen, with its controls: Sturz? Controls: Geländer.",
        "How severe is the consequence of this: Brand?",
    ]
    fill(sent(folder, "E1"), {"without": "oft", "with its": "Nie", "Brand": "Leicht"})
    fill(sent(folder, "E2"), {"without": "Selten", "with its": "Nie to selten", "Brand": "Mittel"})
    result = survey("collect", book, folder, "-o", out)
    assert result.exit_code == 1
    assert "a severity" in result.output
    first, second, _ = table(out, "HazardLog")
    assert (first["Class"], first["Residual class"], second["Class"]) == ("A", "B", "B")
    assert "Initial: A (E1), B (E2)." in first["Findings"]
    assert {"From", "To"} <= set(own_sheet(out, "agreement")[0])  # Oft is first, and not the lowest
    log = find_study(out.read_bytes(), "out").lists["HazardLog"]
    out.write_bytes(
        set_cells(out.read_bytes(), {str(log.at(log.rows[0], log.column("Frequency"))): "Selten"})
    )
    assert survey("make", out, "-o", folder, "--round", 2).exit_code == 0
    assert [row["Topic"] for _, row in questions(sent(folder, "E1", 2))] == ["Residual frequency"]
