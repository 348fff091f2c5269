"""Each kind of finding, and what must not be taken for one."""

import io
import json
import random

import openpyxl
import pytest

from railrisk_xl.audit.findings import Kind
from railrisk_xl.audit.workbook import Workbook
from railrisk_xl.engine import ahp
from railrisk_xl.hosts.embedded import recalculate
from railrisk_xl.xlsx import set_cells
from tests.audit.diff_support import SMALL, at, calculated, small
from tests.audit.support import (
    HOSTILE,
    SAMPLES,
    SHIPPED,
    found,
    own,
    replaced,
    run,
    sheet_part,
    verified,
    with_cell,
    with_result,
)
from tests.embedded.building import Spill, workbook
from tests.frozen.samples import Sample
from tests.workbooks.reading import edited

HAZARDS = {
    "A1": ["ID", "H1", "H2", "H3", "H4"],
    "B1": ["FF", 0.02, 0.2, "Rare", 1],
    "C1": ["CS", 0.5, "Critical", 1, 2],
    "D1": ["CP", 0.5, 0.5, 0.5, 0.9],
}
ARRAY = HAZARDS | {"E2:E5": "{=FRA_RL(B2:B5,C2:C5,D2:D5)}"}
FILLED = HAZARDS | {f"E{row}": f"=FRA_RL(B{row},C{row},D{row})" for row in range(2, 6)}
AT_ODDS = {"A1": ["First", "A", "B", "A"], "B1": ["Second", "B", "C", "C"], "C1": ["E1", 4, 2, 1]}


def fresh(content, **ranges):
    return recalculate(edited(content, **ranges)).content


def cell_of(content, name):
    area = Workbook(content, "book").area(name).cell()
    return area.sheet, area.a1


@pytest.mark.parametrize("path", sorted(SHIPPED.glob("*.xlsx")), ids=lambda path: path.stem)
def test_every_shipped_template_verifies(path):
    verdict = verified(path.read_bytes())
    assert verdict.findings == []
    if path.stem in ("depot", "crossing", "wagon", "weather", "brake"):
        assert [note.place for note in verdict.notes] == ["Published!A1"]
    else:
        assert len(verdict.notes) == {"selftest": 2, "questionnaire": 1}.get(path.stem, 0)


@pytest.mark.parametrize("template", SMALL)
def test_every_template_verifies_at_another_size(template):
    assert verified(calculated(template)).findings == []


@pytest.mark.parametrize("cells", [ARRAY, FILLED], ids=["array", "filled"])
def test_a_sound_workbook_of_ones_own_verifies(cells):
    assert verified(own(cells)).findings == []


def test_an_input_changed_with_no_recalculation_leaves_a_stale_result():
    verdict = verified(set_cells(own(FILLED), {"S!B3": 20}))
    assert found(verdict) == [("differs", "S!E3")]


def test_a_constant_among_an_arrays_results():
    (finding,) = verified(with_result(own(ARRAY), "S", "E4", 1.5)).findings
    assert finding.place == "S!E4"
    assert "the file holds 1.5," in finding.message
    assert "typed over the results of the array formula in E2:E5" in finding.message


def test_a_constant_in_the_way_of_a_spill():
    (finding,) = verified(own(HAZARDS | {"E2": Spill("=FRA_RL(B2:B5,C2:C5,D2:D5)"), "E4": 1.5})).findings
    assert "E4 is in the way" in finding.message


def test_a_spill_that_has_grown_since_the_save_lacks_results():
    content = workbook({"A1": [1, 2, 3], "C1": Spill("=A1:A3*2")})
    assert found(verified(with_result(content, "S", "C1", 2))) == [("missing", "S!C2:C3")]


@pytest.mark.parametrize(("stored", "count"), [(2e-18 * (1 + 1e-12), 0), (2e-18 * (1 + 1e-8), 1), (2e-17, 1)])
def test_small_probabilities_are_compared_by_their_own_size(stored, count):
    content = with_result(own({"A1": 1e-9, "B1": "=2*A1*A1"}), "S", "B1", stored)
    assert len(verified(content).findings) == count


def test_results_that_a_library_dropped_are_missing():
    stream = io.BytesIO()
    openpyxl.load_workbook(io.BytesIO(own(FILLED))).save(stream)
    assert found(verified(stream.getvalue())) == [("missing", "S!E2:E5")]


def test_an_error_names_the_input_to_mend():
    (finding,) = verified(own(FILLED | {"C1": ["CS", 0.5, "Critcal", 1, 2]})).findings
    assert (finding.kind, finding.place) == (Kind.ERROR, "S!C3 (CS)")
    assert 'Did you mean "Critical"?' in finding.message


def test_the_right_number_typed_over_a_templates_formula_is_still_found():
    content = calculated("depot")
    sheet, cell = cell_of(content, "SiteScore")
    score = recalculate(content).named("SiteScore")
    verdict = verified(with_cell(content, sheet, cell, f"<v>{score!r}</v>"))
    assert found(verdict) == [("overwritten", f"{sheet}!{cell}")]
    assert verdict.findings[0].message == "3.28881 is typed over the template's formula."


@pytest.mark.parametrize("sample", ["depot-format-1.xlsx", "depot-format-2.xlsx", ""])
def test_any_formula_of_any_format_that_is_typed_over_changed_or_cleared(sample):
    content, choose = (
        (SAMPLES / sample).read_bytes() if sample else calculated("depot"),
        random.Random(sample),
    )
    verdict = verified(content)
    assert (verdict.findings, [note.place for note in verdict.notes]) == ([], ["Published!A1"])
    sheets = Workbook(content, sample).book.sheets.values()
    cells = [f.area for sheet in sheets for f in sheet.formulas.values() if f.kind.name == "PLAIN"]
    chosen = choose.sample(cells, 6)
    for cell, inner in zip(chosen, ["<v>1.5</v>", "<f>1+2</f><v>3</v>", ""] * 2, strict=True):
        content = with_cell(content, cell.sheet, cell.a1, inner)
    places = found(verified(recalculate(content).content), "overwritten")
    assert sorted(place for _, place in places) == sorted(map(str, chosen))


def test_a_format_1_workbook_of_another_size_is_not_held_to_our_map():
    verdict = verified((SAMPLES.parents[1] / "workbooks/samples/depot-format-1.xlsx").read_bytes())
    assert verdict.findings == []
    assert [note.kind for note in verdict.notes] == [Kind.UNCHECKED, Kind.MODEL]


def test_a_template_without_its_map_does_not_pass_for_sound():
    content = replaced(
        calculated("fmeca"), "xl/workbook.xml", r'(<definedName name="_RailRisk[^<]*</definedName>)+', ""
    )
    assert found(verified(content)) == [("overwritten", "")]


def test_a_constant_that_breaks_a_filled_column_of_ones_own():
    assert found(verified(own(FILLED | {"E3": 4.0}))) == [("overwritten", "S!E3")]


@pytest.mark.parametrize(
    ("formulas", "place"),
    [
        ({"E2:E4": "{=FRA_RL(B2:B4,C2:C4,D2:D4)}"}, "S!B5"),
        ({"E2:E3": "{=FRA_RL(B2:B3,C2:C3,D2:D3)}", "G1": "=COUNTA(B:D)"}, "S!B4:B5"),
        ({"E3:E5": "{=FRA_RL(B3:B5,C3:C5,D3:D5)}"}, "S!B2"),
        ({f"E{row}": f"=FRA_RL(B{row},C{row},D{row})" for row in (2, 3, 4)}, "S!B5"),
        ({"G1": "=FRA_GROUP(FF,C2:C4,D2:D4)"}, "S!B5"),
        ({"G1": "=AVERAGE(D2:D4)"}, "S!D5"),
        ({"G1": "=AVERAGE(D2:D5)", "D7": 0.3}, "S!D7"),
    ],
)
def test_rows_that_a_formula_stops_short_of(formulas, place):
    assert found(verified(own(HAZARDS | formulas, names={"FF": "=S!$B$2:$B$4"}))) == [("outside", place)]


@pytest.mark.parametrize(
    "formulas",
    [
        {"G1": "=FRA_GROUP(B2:B3,C2:C3,D2:D3)", "G2": "=FRA_GROUP(B4:B5,C4:C5,D4:D5)"},
        {"G1": "=AVERAGE(D2:D5)", "D6": "A footnote"},
        {"G1": "=COUNTA(A2:D5)", "A6": "Total", "B6": "n/a", "D6": "=SUM(D2:D5)"},
        {"G1": "=AVERAGE(D2:D5)", "D8": 0.3},
        {"G1": "=SUM(H2:H3)", "H1": [2024, 5, 6]},
    ],
    ids=["two groups", "footnote", "totals", "far below", "a year as heading"],
)
def test_what_adjoins_a_range_and_is_not_its_data(formulas):
    assert verified(own(HAZARDS | formulas)).findings == []


def test_a_hazard_typed_below_a_templates_table():
    content, area = small("register").content, small("register").area("Hazards")
    row = {f"Register!{c}{area.bottom + 1}": v for c, v in zip("ACDEF", ("H99", "DHG", 1, 1, 1), strict=True)}
    (finding,) = verified(recalculate(set_cells(content, row)).content).findings
    assert finding.kind is Kind.CHECK
    assert f"below row {area.bottom}," in finding.message


def test_one_bad_input_gives_one_finding_that_names_it():
    cell = at(small("register"), "Hazards", 2, "CS")
    hazards = [..., ["H1", "x", "A", 0.1, 1, 1], ["H2", "y", "A", 0.1, "Critcal", 1]]
    (finding,) = verified(fresh(small("register").content, Groups__ID=["A"], Hazards=hazards)).findings
    assert finding.message.startswith(f"{cell} (CS): ")
    assert 'Did you mean "Critical"?' in finding.message


@pytest.mark.parametrize(
    ("hide", "places"),
    [
        (lambda book, sheet: [sheet.set_row(row, None, None, {"hidden": True}) for row in (2, 3)], ["S!3:4"]),
        (lambda book, sheet: sheet.set_column("C:C", 0), ["S!C:C"]),
        (lambda book, sheet: book.get_worksheet_by_name("Scale").very_hidden(), ["Scale!A1"]),
        (lambda book, sheet: book.get_worksheet_by_name("Notes").hide(), []),
        (lambda book, sheet: sheet.set_column("A:A", 0), []),
        (lambda book, sheet: sheet.set_row(7, None, None, {"hidden": True}), []),
    ],
    ids=["rows", "column", "sheet", "unread sheet", "unread column", "empty row"],
)
def test_hidden_cells_count_only_where_they_feed_a_result(hide, places):
    cells = HAZARDS | {"E2:E9": "{=FRA_RL(B2:B9,C2:C9,D2:D9,,,Scale!A1)}", "Scale!A1": 101, "Notes!A1": "x"}
    assert found(verified(own(cells, then=hide))) == [("hidden", place) for place in places]


def test_a_rule_that_lowers_the_risk_of_a_worse_hazard():
    content = small("depot").content
    area = Workbook(content, "book").area("Rules")
    last = max(
        row
        for row in range(area.height)
        if Workbook(content, "book").book.sheets["Rules"].stored(area.top + row, area.left)
    )
    verdict = verified(recalculate(set_cells(content, {str(area.cell(last, 8)): "Low"})).content)
    assert {finding.kind for finding in verdict.findings} == {Kind.MODEL}
    assert all(finding.message.startswith("Non-monotone rule: ") for finding in verdict.findings)


def test_inconsistent_comparisons():
    # For three items the ratio is (c + 1/c - 2) / 2 / 0.58, where c is the cube root of 4 * 2 / 1.
    (finding,) = verified(own(AT_ODDS | {"E1:F4": "{=AHP_WEIGHTS(A1:C4)}"})).findings
    assert str(finding) == "S!A1:C4: the pooled comparisons have a consistency ratio of 0.431, above 0.1."
    assert verified(own(AT_ODDS | {"C4": 8, "E1:J4": "{=FAHP_WEIGHTS(A1:C4)}"})).findings == []


def test_one_experts_inconsistency_is_a_note_and_the_panels_a_finding():
    def decision(first, second):
        pairs = [["Goal", *pair, a, b] for pair, a, b in zip(("AB", "BC", "AC"), first, second, strict=True)]
        names = {"Criteria__Name": [*"ABC"], "Experts__Weight": [1, 1], "Comparisons": [..., *pairs]}
        return verified(fresh(small("ahp").content, **names))

    opposed = decision(("4", "2", "1"), ("1/4", "1/2", "1"))
    assert found(opposed, "model") == []
    assert [note.message[:4] for note in opposed.notes if "own comparisons" in note.message] == [
        "E1's",
        "E2's",
    ]
    assert len(found(decision(("4", "2", "1"), ("4", "2", "1")), "model")) == 1


def test_a_measure_that_cannot_be_judged():
    cell = at(small("depot"), "AlarpMeasures", 1, "Cost")
    (finding,) = verified(recalculate(set_cells(calculated("depot"), {cell: None})).content).findings
    assert (finding.kind, finding.message[:9]) == (Kind.CHECK, "Measures!")


def test_inconsistent_comparisons_of_a_sites_groups():
    hazards = [[f"H{group}", "x", group, 0.1, 1, 1] for group in "ABC"]
    pairs = [["A", "B", 4], ["B", "C", 2], ["A", "C", 1]]
    lists = {
        "Groups__ID": [*"ABC"],
        "Hazards": [..., *hazards],
        "Comparisons": [..., *pairs],
        "Experts__Weight": [1],
    }
    (finding,) = verified(fresh(small("register").content, **lists)).findings
    assert finding.place.startswith("Comparisons!")
    assert "have a consistency ratio of 0.431, above 0.1." in finding.message


def test_tied_pairs_that_format_1_listed_in_another_order(monkeypatch):
    content = Sample("ahp-1").path.read_bytes()
    experts = Workbook(content, "book").area("PairAnswers").width
    # One expert's three answers go round in a circle, and the other's cancel them in the pool.
    answers = [[a, b, *[None] * (experts - 2)] for a, b in (("4", "1/4"), ("1/4", "4"), ("4", "1/4"))]
    with monkeypatch.context() as patch:
        patch.setattr(
            ahp,
            "revisions",
            lambda matrix, pairs, count, real=ahp.revisions: real(matrix, pairs[::-1], count),
        )
        content = fresh(content, PairAnswers=answers, ExpertWeight=[1, 1])
    verdict = verified(content)
    assert verdict.findings == []
    assert any("in another order" in note.message for note in verdict.notes)


def test_an_event_that_no_gate_uses():
    tree = {
        "Gates__Gate": "T",
        "Gates__Type": "OR",
        "Gates__Inputs": "A, B",
        "Events__Event": [*"ABC"],
        "Events__Probability": [0.1] * 3,
    }
    content = fresh(small("faulttree").content, **tree)
    (finding,) = verified(content).findings
    assert finding.message == 'no gate uses the event "C".'
    assert recalculate(content).value(*finding.place.split("!")) == "C"


def test_a_date_is_held_and_random_numbers_are_a_finding():
    content = own({"A1": "=TODAY()", "A2": "=A1+1"})
    earlier = with_result(with_result(content, "S", "A1", 40000), "S", "A2", 40001)
    assert (verified(earlier).findings, len(verified(earlier).notes)) == ([], 1)
    assert found(verified(with_result(earlier, "S", "A2", 7))) == [("differs", "S!A2")]
    assert found(verified(own({"A1": "=RAND()"}))) == [("unchecked", "S!A1")]


def test_another_version_of_the_engine_is_no_stale_result():
    content = own({"A1": '="Engine "&RR_VERSION()'})
    assert verified(with_result(content, "S", "A1", "Engine 0.0.1")).findings == []
    assert found(verified(with_result(content, "S", "A1", "Approved 0.0.1"))) == [("differs", "S!A1")]


def test_results_spoilt_for_want_of_the_add_in_excuse_no_number_that_is_shown():
    content = calculated("fmeca")
    spoilt = with_cell(
        content, *cell_of(content, "FunctionsAbsent"), lambda old: old.replace("<v>0", "<v>1"), "b"
    )
    assert (verified(spoilt).findings, len(verified(spoilt).notes)) == ([], 1)
    sheet, cell = cell_of(content, "CheckMessage")
    assert found(verified(with_result(spoilt, sheet, cell, 3))) == [("differs", f"{sheet}!{cell}")]
    lost = with_cell(spoilt, sheet, cell, lambda old: old[: old.index("<v")] + "<v>#NAME?</v>", "e")
    assert found(verified(lost)) == [("missing", "")]
    assert sheet_part(content, sheet).endswith("sheet1.xml")


@pytest.mark.parametrize(
    ("content", "code", "status"),
    [
        (lambda: own(FILLED), 0, "clean"),
        (lambda: workbook(FILLED), 1, "findings"),
        (lambda: b"ID,FF", 2, "unusable"),
    ],
)
def test_the_command_its_exit_status_and_its_json(tmp_path, content, code, status):
    path = tmp_path / "book.xlsx"
    path.write_bytes(before := content())
    assert run("verify", path).exit_code == code
    result = run("verify", path, "--json")
    assert (result.exit_code, json.loads(result.stdout)["status"]) == (code, status)
    assert (path.read_bytes(), list(tmp_path.iterdir())) == (before, [path])


def test_a_long_list_says_what_it_leaves_out(tmp_path):
    path = tmp_path / "book.xlsx"
    path.write_bytes(workbook({f"A{row}": "=ROW()" for row in range(1, 41)}))
    assert "and 25 more" in run("verify", path).stdout
    assert "S!A40: the file holds 999, but the inputs give 40." in run("verify", path, "--all").stdout


@pytest.mark.parametrize("name", [*HOSTILE, "two\nlines \x1b[2J"])
def test_users_text_stays_text(tmp_path, name):
    path = tmp_path / "book.xlsx"
    path.write_bytes(set_cells(own({"A1": "H1", "B1": "=A1"}), {"S!A1": name}))
    lines = run("verify", path).stdout.splitlines()
    assert lines[1].endswith(f'the inputs give "{repr(name)[1:-1]}".')
    assert name in json.loads(run("verify", path, "--json").stdout)["findings"][0]["message"]
