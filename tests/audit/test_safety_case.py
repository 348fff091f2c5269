"""The report, the comparison and the seal of a safety case. The figures are those of tests/validation/event_trees.py."""

from functools import cache
from itertools import takewhile

import pytest

from railrisk_xl.audit.findings import Verdict
from railrisk_xl.audit.report import hazards
from railrisk_xl.audit.report.building import build
from railrisk_xl.audit.report.document import Facts, Figure, Heading, Paragraph, Table
from railrisk_xl.audit.report.methods import methods_of
from railrisk_xl.audit.report.page import as_html
from railrisk_xl.audit.report.word import as_docx
from railrisk_xl.audit.verifying import seal, verify
from railrisk_xl.audit.workbook import Workbook
from railrisk_xl.workbooks import TEMPLATES
from railrisk_xl.workbooks.inputs import Inputs
from railrisk_xl.workbooks.writing import draft
from tests.audit.diff_support import at, calculated, diff, overwritten, small, told, typed
from tests.audit.report_support import blocks, headline, notices, page_words, rows, word_words
from tests.audit.support import found
from tests.embedded.filled import log_alone

LOG = [
    ["ID", "Hazard", "Causes", "Frequency", "Severity", "Controls", "Residual frequency", "Status"],
    ["H1", "Slip <b>&", "Ice", "Probable", "Insignificant", "C1", "Remote", "Open"],
    ["H2", "Collision", None, "Probable", "Critical", None, None, "Open"],
    ["H3", "Flood", None, None, "Marginal", "C1", None, "Open"],
]


def report_of(workbook):
    return build(workbook, Verdict(0, [], [], "It is not sealed."))


def cell(workbook, name, key, heading):
    return at(workbook, name, [row[0] for row in workbook.rows(name)].index(key), heading)


def section_of(report, hazard):
    """A hazard's facts, and all its blocks."""
    every = blocks(report, object, "Each hazard")
    start = next(
        at for at, one in enumerate(every) if isinstance(one, Heading) and one.text.startswith(hazard)
    )
    run = list(takewhile(lambda one: not isinstance(one, Heading), every[start + 1 :]))
    return {label: entry.text for one in run if isinstance(one, Facts) for label, entry in one.items}, run


def titles(report):
    return [section.title.partition(". ")[2] for section in report.sections]


@cache
def short_log():
    lists = {"HazardLog": LOG, "Controls": [["ID", "Control"], ["C1", "Grit"], ["C2", "Fence"]]}
    room = {**log_alone().room, "hazards": 4, "controls": 2, "opinions": 2, "experts": 2, "findings": 2}
    return Workbook(draft(TEMPLATES["safetycase"], Inputs(lists, room=room), pictures=False), "log.xlsx")


@cache
def example():
    return report_of(small("barrier"))


@cache
def monthly_test():
    return typed(small("barrier"), {cell(small("barrier"), "Events", "Battery", "Test interval"): 730})


def test_the_report_leads_with_its_number_the_verdicts_and_the_log():
    report = example()
    assert [entry.text for _, entry in report.about.items[:2]] == ["4471-HL-001", "A"]
    assert report.reference == "4471-HL-001, revision A"
    assert titles(report)[:6] == [
        *("Result", "The hazard log", "The risk matrix", "Measures and alternatives"),
        *("Collective risk", "Each hazard"),
    ]
    # A short hazard is kept on one page. The first is longer than a page, and its trees are on their side.
    runs = {run[0].text[:6]: run for run in report.sections[5].runs if isinstance(run[0], Heading)}
    assert runs["HZ-002"][1:] == section_of(report, "HZ-002")[1]
    assert [type(one) for one in runs["HZ-001"][:4]] == [Heading, Facts, Table, Figure]
    assert not [one for one in runs["HZ-001"] if getattr(one, "landscape", False)]
    assert list(headline(report).values()) == ["Undesirable", "1 of 2", "4", "0.008791"]
    assert [list(thr.values())[2:] for thr in rows(report, "Tolerable hazard rates")] == [
        ["Unprotected", "1.250e-4", "1.312e-4", "Missed"],
        ["Trapped", "1.000e-7", "2.195e-8", "Met"],
    ]
    # 8.790515e-3 x 50% / 300
    assert rows(report, ". Individual risk")[0]["Individual risk"] == "1.465e-5"
    classes = [hazard["Residual risk"] for hazard in rows(report, "Every hazard")]
    assert classes == sorted(classes, key=["Undesirable", "Tolerable", "Negligible"].index)
    assert len(classes) == len(blocks(report, Heading, "Each hazard")) == 25


def test_a_hazards_section_has_the_words_that_count_and_its_own_measures_and_pictures():
    report = example()
    facts, _ = section_of(report, "HZ-001")
    # The log says Improbable, but 0.007 accidents a year are Remote.
    assert facts["Residual risk"] == "Undesirable (Remote, Catastrophic)"
    assert "The log says Improbable" in facts["Findings"]
    assert section_of(report, "HZ-002")[0]["Residual risk"] == "Tolerable (Improbable, Critical)"
    assert [control["ID"] for control in rows(report, "HZ-001: controls")] == ["C01", "C02", "C28", "C31"]
    # M4 is a second obstacle detector, which is not in the tree of HZ-001.
    assert [measure["ID"] for measure in rows(report, "HZ-001: measures")] == ["M1", "M2", "M3", "M5"]
    assert rows(report, "HZ-001: measures")[0]["Risk after"] == "0.001875"
    drawn = [(one.caption.split(": ")[-1], one.landscape) for one in blocks(report, Figure, "Each hazard")]
    assert drawn[:4] == [("bow-tie", False), ("event tree", True), ("fault tree", True), ("bow-tie", False)]
    assert blocks(report, Figure)[-1].caption.endswith("NoWarning, which no hazard names: fault tree")
    assert "Fatalities, N" in next(one for one in blocks(report, Figure) if "F-N" in one.caption).svg()


def test_a_log_alone_has_nothing_of_a_model_and_both_files_say_the_same():
    report = report_of(short_log())
    assert titles(report) == [
        *("Result", "The hazard log", "The risk matrix", "Each hazard", "Method"),
        *("Assumptions and limits", "Verification and seal", "Inputs and their sources"),
    ]
    assert headline(report) == {"Worst residual risk": "Intolerable", "Findings": "3"}
    assert [(one["ID"], one["Residual risk"], one["Findings"]) for one in rows(report, "Every hazard")] == [
        ("H3", "Not rated", "Not rated."),
        ("H2", "Intolerable", "Intolerable with no control."),
        ("H1", "Negligible", ""),
    ]
    assert "the first 2 of 3" in next(t.note for t in blocks(report, Table) if "gravest" in t.caption)
    assert section_of(report, "H2")[0]["Residual risk"] == "Intolerable (Probable, Critical)"
    assert page_words(as_html(report)) == word_words(as_docx(report))


def test_a_hazards_section_has_the_users_own_columns_but_not_an_imports_copies():
    log, own = short_log(), {"Subsystem": "Deck", "Risk (as given)": "Tolerable", "Source row": 6}
    start = log.rows("HazardLog")[0].index("Problem") + 1
    cells = {
        at(log, "HazardLog", down, across): one
        for across, column in enumerate(own.items(), start)
        for down, one in enumerate(column)
    }
    assert section_of(report_of(typed(log, cells)), "H1")[0].keys() & own.keys() == {"Subsystem"}


def test_a_long_report_says_what_it_leaves_out(monkeypatch):
    monkeypatch.setattr(hazards, "MOST_SECTIONS", 3)
    monkeypatch.setattr(hazards, "MOST_TREE_PAGES", 3)
    report = report_of(small("barrier"))
    # Two have a gate, and HZ-015 is the worse of the others with a finding.
    assert [one.text[:6] for one in blocks(report, Heading, "Each hazard")] == ["HZ-001", "HZ-005", "HZ-015"]
    assert "Only 3 of the 25" in notices(report)["Some hazards have no section"]
    said = [one.text for one in section_of(report, "HZ-005")[1] if isinstance(one, Paragraph)]
    assert said[-1].startswith("Its trees are left out")
    assert len(rows(report, "Every hazard")) == 25


def test_a_faulty_model_gives_no_figure_and_no_picture_of_one():
    workbook = small("barrier")
    report = report_of(typed(workbook, {cell(workbook, "Events", "Battery", "Rate"): "often"}))
    assert all(text.startswith(("Withheld", "Error")) for text in headline(report).values())
    facts, run = section_of(report, "HZ-005")
    for label in ("Residual risk", "Hazard rate, an hour", "THR verdict", "Risk"):
        assert facts[label].startswith(("Withheld", "Error"))
    assert not [one for one in run if isinstance(one, Figure)]
    assert not [one for one in blocks(report, Figure) if one.landscape or "F-N" in one.caption]
    assert section_of(report, "HZ-002")[0]["Residual risk"].startswith("Tolerable")


def test_a_result_that_is_typed_over_or_cleared_is_no_figure():
    workbook = small("barrier")
    for name, key, heading, value in (
        ("HazardLog", "HZ-001", "Hazard rate", 1e-9),
        ("HazardLog", "HZ-005", "Risk", 0),
        ("HazardLog", "HZ-002", "Residual class", None),
        ("CaseMeasures", "M3", "Ratio", 0.1),
        ("FnCurve", 6, "Frequency", 1e-9),
    ):
        workbook = overwritten(workbook, *cell(small("barrier"), name, key, heading).split("!"), value)
    report = report_of(workbook)
    assert rows(report, "Tolerable hazard rates")[0]["Hazard rate"] == "Typed over"
    assert section_of(report, "HZ-005")[0]["Risk"] == "Typed over"
    assert section_of(report, "HZ-002")[0]["Residual risk"] == "Withheld"
    assert rows(report, "cost against")[2]["Ratio"] == "Typed over"
    assert not [one for one in blocks(report, Figure) if "F-N" in one.caption]


@pytest.mark.parametrize(
    ("function", "methods"),
    [
        ("ETA_FN", ["hazard rate", "event trees"]),
        ("RR_CLASS", ["matrix"]),
        ("RR_OPTIONS", ["alarp", "alternatives"]),
    ],
)
def test_a_function_in_a_users_own_workbook_brings_its_methods(function, methods):
    assert methods_of([function]) == methods


def test_diff_tells_of_the_battery_in_one_screen():
    comparison = diff(small("barrier"), monthly_test())
    lines = comparison.lines()
    assert len(lines) < 30
    assert told(comparison) == ["Battery: Test interval 4380 -> 730"]
    assert "Collective risk: 0.00879 -> 0.00187." in lines
    assert "Findings: THR missed 1 -> 0; Model contradicts the rating 1 -> 0." in lines
    hazard = next(line for line in lines if "HZ-001" in line)
    assert "hazard rate 0.000131 -> 0.00012; THR verdict Missed -> Met" in hazard
    assert "residual class Undesirable -> Tolerable" in hazard
    assert any("Reasonably practicable -> Grossly disproportionate" in line for line in lines)
    assert "--all" in lines[-2]
    assert "Gates: moved as a result" in set(comparison.lines(everything=True)).difference(lines)


def test_diff_gives_one_line_to_a_new_term_or_hazard_and_none_to_the_order():
    old, cells = short_log(), {}
    for heading, *typed_in in zip(*LOG, strict=True):
        cells |= {at(old, "HazardLog", down, heading): one for down, one in enumerate(typed_in[::-1], 1)}
    column = ["Disastrous", *["Intolerable"] * 5, "Tolerable"]
    cells |= {at(old, "CaseMatrix", down, 5): word for down, word in enumerate(column)}
    added = {"ID": "H4", "Frequency": "Remote", "Severity": "Disastrous", "Controls": "C1"}
    new = typed(old, cells | {at(old, "HazardLog", 4, heading): one for heading, one in added.items()})
    hazard, term = told(comparison := diff(old, new))
    assert hazard.startswith("H4: added; Frequency Remote; Severity Disastrous; class Intolerable")
    assert term.startswith("Column Disastrous: added; Frequent Intolerable; Probable Intolerable")
    assert comparison.lines()[-1] == "2 added."
    assert told(diff(new, old))[1].startswith("Column Disastrous: removed; Frequent Intolerable")


def test_one_seal_covers_the_log_the_matrix_the_model_and_the_measures(tmp_path):
    workbook, record = Workbook(calculated("barrier"), "case.xlsx"), tmp_path / "case.seal.json"
    seal(workbook, record, "The author", "Author", None)
    assert found(verify(workbook, record, ())) == []
    changes = {
        at(workbook, "Revision"): "B",
        cell(workbook, "HazardLog", "HZ-015", "Evidence"): "4471-REP-99",
        cell(workbook, "Controls", "C03", "Control"): "Nothing",
        cell(workbook, "CaseMatrix", "Remote", "Catastrophic"): "Tolerable",
        cell(workbook, "Events", "Battery", "Test interval"): 730,
        cell(workbook, "Sequences", "S6", "Consequence"): 2,
        cell(workbook, "CaseMeasures", "M2", "Cost"): 3e6,
        cell(workbook, "ExposedGroups", "Train drivers", "People"): 600,
    }
    # Its results are brought up to date, so that only the seal can tell.
    tampered = Workbook(typed(workbook, changes).fresh.content, "case.xlsx")
    assert found(verify(tampered, None, ())) == []
    places = {place.replace("'", "") for _, place in found(verify(tampered, record, ()), "changed")}
    assert places >= changes.keys()


def test_a_matrix_with_a_source_is_the_companys_own_although_it_equals_the_supplied_one():
    room = {**log_alone().room, "hazards": 2, "controls": 2, "opinions": 2, "experts": 2, "findings": 2}
    inputs = Inputs({"HazardLog": [LOG[0], LOG[2]]}, {"MatrixSource": "SMS 4.2"}, room=room)
    report = report_of(Workbook(draft(TEMPLATES["safetycase"], inputs, pictures=False), "log.xlsx"))
    caution = b"Some inputs are not evidence"
    assert caution not in as_html(report)
    assert caution in as_html(report_of(short_log()))
