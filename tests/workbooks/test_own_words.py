"""A register in a company's own words, with a plain matrix. The matrix and the hazards are illustrative."""

import random
from functools import cache
from itertools import product

import pytest

from railrisk_xl import functions
from railrisk_xl.audit.report.document import Bullets, Facts
from railrisk_xl.cases import case_table
from railrisk_xl.functions.studies.site.method import SUPPLIED_SOURCE
from railrisk_xl.intake.filling import read
from railrisk_xl.intake.questions import Settings
from railrisk_xl.workbooks import TEMPLATES
from railrisk_xl.workbooks.inputs import Inputs
from railrisk_xl.workbooks.parts.method import paper_scale
from railrisk_xl.workbooks.writing import draft
from tests.audit.report_support import blocks, document, headline, notices, rows
from tests.intake.support import files
from tests.survey import studies

CLASSES = N, T, U, X = "Negligible", "Tolerable", "Undesirable", "Intolerable"
FREQUENCIES = ["Highly improbable", "Improbable", "Remote", "Occasional", "Probable", "Frequent"]
MATRIX = {
    "Insignificant": [N, N, N, T, T, U],
    "Marginal": [N, N, T, U, U, X],
    "Critical": [N, T, U, U, X, X],
    "Catastrophic": [N, T, U, X, X, X],
}
RULES = [["CS", *FREQUENCIES], *([severity, *cells] for severity, cells in MATRIX.items())]
CELLS = {(ff, cs): MATRIX[cs][at] for cs in MATRIX for at, ff in enumerate(FREQUENCIES)}
EXPERTS = [["Expert", "Weight"], ["E1", 1], ["E2", 1], ["E3", 0]]


def typed_over(variable, words):
    """The supplied terms, which overlap, under other names."""
    headings, *terms = paper_scale(variable)
    return [headings, *([word, *term[1:5], None] for word, term in zip(words, terms, strict=False))]


LEVELS = typed_over("RL", CLASSES)
OVERLAPPING = {"ScaleFF": typed_over("FF", FREQUENCIES), "ScaleCS": typed_over("CS", MATRIX)}


@cache
def imported():
    log = "Hazard,Frequency,Severity\n" + "".join(f"H,{ff.lower()},{cs}\n" for ff, cs in CELLS)
    flags = [("scale", f"FF={','.join(FREQUENCIES)}"), ("scale", f"CS={','.join(MATRIX)}")]
    return read("register", files(log), Settings(flags))[0]


def method(table, lists, rules=RULES, source=None):
    terms = lists["ScaleFF"], lists["ScaleCS"], lists.get("ScaleCP"), lists.get("ScaleRL", LEVELS)
    return functions.FRA_METHOD_TABLES(table, *terms, rules, None, None, None, [["Source", source]])


def site(table, lists, ratings, rules=RULES, residuals=None, ff=None, cs=None):
    """Each hazard is in a group of its own."""
    hazards = [["ID", "Group", "FF", "CS"], *([f"H{n}", f"G{n}", *pair] for n, pair in enumerate(ratings, 1))]
    groups, scales = [["ID"], *([row[1]] for row in hazards[1:])], method("Scales", lists, rules)
    given = {"scales": scales, "rules": rules, "residuals": residuals, "ff_opinions": ff, "cs_opinions": cs}
    return functions.FRA_SITE_TABLES(table, hazards, groups, EXPERTS, **given)


def results(*arguments, **more):
    headings, *found = site("hazards results", *arguments, **more)
    return [dict(zip(headings, row, strict=True)) for row in found]


def test_imported_words_stay_and_each_gets_its_cell():
    lists, columns = imported().further.lists, imported().lists[0].columns
    assert list(zip(columns["FF"], columns["CS"], strict=True)) == list(CELLS)
    assert list(lists["Rules"][0]) == RULES[0]
    assert [(r["Category"], r["Caution"]) for r in results(lists, CELLS)] == [
        (c, None) for c in CELLS.values()
    ]
    assert method("FindingsStatus", lists).startswith("None")
    assert any("railrisk new safetycase" in step for step in imported().steps)


def test_a_term_inserted_into_the_scale_changes_no_hazard():
    headings, *terms = (lists := imported().further.lists)["ScaleFF"]
    higher = ([word, *(corner + 1 for corner in corners), None] for word, *corners, _ in terms[2:])
    longer = {**lists, "ScaleFF": [headings, *terms[:2], ["Rare", *terms[2][1:]], *higher]}
    rules = [[*row[:3], "Rare" if row is RULES[0] else row[2], *row[3:]] for row in RULES]
    assert results(longer, CELLS, rules) == results(lists, CELLS)


def test_the_matrixs_own_cell_shows_wherever_the_score_lies_in_another_category():
    found = dict(zip(CELLS, results(OVERLAPPING, CELLS), strict=True))
    scales = method("Scales", OVERLAPPING)
    for (ff, cs), cell in CELLS.items():
        assert found[ff, cs]["Score"] == pytest.approx(functions.FRA_RL(ff, cs, None, scales, RULES))
        assert found[ff, cs]["Caution"] == (
            None if found[ff, cs]["Category"] == cell else f"Matrix cell: {cell}."
        )
    assert found["Frequent", "Marginal"]["Category"] == U
    assert found["Frequent", "Marginal"]["Caution"] == "Matrix cell: Intolerable."


def test_a_residual_rating_and_a_measure_show_the_cell_too():
    ratings, caution = [("Frequent", "Catastrophic")], "Residual matrix cell: Intolerable."
    residuals = [["Residual FF", "Residual CS", "Residual CP"], [None, "Marginal", None]]
    (found,) = results(OVERLAPPING, ratings, residuals=residuals)
    assert (found["Residual category"], found["Caution"]) == (U, caution)
    measures = [["ID", "Hazard", "CS after"], ["M1", "H1", "Marginal"]]
    model = site("RiskTree", OVERLAPPING, ratings), method("Scales", OVERLAPPING), RULES
    assert functions.RR_ALARP_TABLES("measures results", measures, None, *model)[1][-1] == caution


def test_the_headline_is_never_better_than_any_hazards_cell():
    chance = random.Random(6)
    for lists, _ in product((OVERLAPPING, imported().further.lists), range(10)):
        ratings = chance.sample(list(CELLS), 3)
        worst = max(CLASSES.index(CELLS[pair]) for pair in ratings)
        found = CLASSES.index(site("WorstCategory", lists, ratings))
        assert found >= worst if lists is OVERLAPPING else found == worst


@pytest.mark.parametrize(
    ("ff", "cs", "caution"),
    [
        (
            ["Highly improbable", "Probable"],
            ["Critical"],
            "Experts differ: Intolerable (E2); Negligible (E1).",
        ),
        (
            ["Probable", "Probable"],
            ["Critical", "Marginal"],
            "Experts differ: Intolerable (E1); Undesirable (E2).",
        ),
        (["Remote", "Occasional"], ["Critical"], None),  # both are Undesirable
        (["Remote", "Remote", "Frequent"], ["Critical"], None),  # E3 has no weight
    ],
)
def test_experts_answer_in_words_and_a_dispute_shows(ff, cs, caution):
    sheets = {name: [["ID", "E1", "E2", "E3"], ["H2", *given]] for name, given in (("ff", ff), ("cs", cs))}
    arguments = imported().further.lists, [("Remote", "Marginal"), (None, None)]
    first, second = results(*arguments, **sheets)
    assert (first["Caution"], second["Problem"]) == (None, None)
    assert second["Caution"].endswith(caution) if caution else second["Caution"] is None
    summary = site("SiteCaution", *arguments, **sheets)
    assert "H2 could be Intolerable" in summary if caution else not summary


def test_rules_count_as_the_reconstruction_until_they_are_replaced():
    paper = {f"Scale{name}": paper_scale(name) for name in ("FF", "CS", "CP", "RL")}
    supplied = [list(row) for row in case_table("depot", "rules")]
    assert method("RuleOrigin", paper, supplied, SUPPLIED_SOURCE) == [[None, 245]]
    names = dict(zip(("Low", "Possible", "Substantial", "High"), CLASSES, strict=True))
    renamed = [[names.get(cell, cell) for cell in row] for row in supplied]
    assert method("RuleOrigin", {**paper, "ScaleRL": LEVELS}, renamed, SUPPLIED_SOURCE) == [[None, 245]]
    supplied[1][2] = "Possible"
    assert method("RuleOrigin", paper, supplied, SUPPLIED_SOURCE)[0][0].startswith(
        "Changed rules: 244 of 245"
    )
    assert method("RuleOrigin", OVERLAPPING, RULES, "Our standard") == [[None, 0]]


def workbook(lists, hazards):
    """With the matrix typed, and Source as it was supplied."""
    given = {**lists, "ScaleCP": [LEVELS[0]], "ScaleRL": LEVELS, "Rules": RULES, "Experts": EXPERTS[:3]}
    given["Hazards"] = [
        ["ID", "Group", "FF", "CS"],
        *([f"H{n}", f"G{n}", *h] for n, h in enumerate(hazards, 1)),
    ]
    given["Groups"] = [["ID"], *([row[1]] for row in given["Hazards"][1:])]
    room = {"hazards": 5, "groups": 5, "experts": 3, "pairs": 3, "measures": 2, "terms": 7, "rules": 7}
    return draft(TEMPLATES["register"], Inputs(given, {"SiteName": "Crossing"}, room=room))


def test_the_report_leads_with_the_worst_hazard_and_calls_no_rule_a_reconstruction():
    trivial = ("Highly improbable", "Insignificant")
    report = document(workbook(OVERLAPPING, [("Frequent", "Marginal"), trivial, trivial]))
    assert next(iter(headline(report).items())) == ("Worst hazard", X)
    assert headline(report)["Category"] == T
    assert rows(report, "Hazards, highest")[0]["Caution"] == "Matrix cell: Intolerable."
    assert list(notices(report)) == ["Some scores need a second look"]
    facts = {label: entry.text for block in blocks(report, Facts) for label, entry in block.items}
    assert facts["Rules"].startswith("Your own rules.")
    assert not [text for block in blocks(report, Bullets) for text in block.items if "reconstruct" in text]


def test_a_questionnaire_takes_the_imported_words(tmp_path):
    book, folder, filled = tmp_path / "site.xlsx", tmp_path / "experts", tmp_path / "filled.xlsx"
    book.write_bytes(workbook(imported().further.lists, [(None, "Critical")]))
    assert studies.survey("make", book, "-o", folder).exit_code == 0
    for expert, word in (("E1", "Improbable"), ("E2", "Frequent")):
        studies.fill(studies.sent(folder, expert), lambda row, word=word: word)
    assert studies.survey("collect", book, folder, "-o", filled).exit_code == 0
    collected = studies.Results(filled.read_bytes())
    assert collected.column("Hazards", "Caution")[0].endswith("Intolerable (E2); Tolerable (E1).")
    assert collected["ExplainProblem"] == collected.column("Hazards", "Caution")[0]
    assert collected.cell("Register", 2, 4).startswith("Your own rules.")
