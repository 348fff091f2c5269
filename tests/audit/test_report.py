"""What a report says. Expected figures are the papers', or were worked out apart from RailRisk."""

import base64
import io
import os
from xml.etree import ElementTree

import docx
import openpyxl
import pytest
from click.testing import CliRunner

from railrisk_xl.audit.report import wording
from railrisk_xl.audit.report.document import Figure, Paragraph, Table
from railrisk_xl.audit.report.page import as_html
from railrisk_xl.audit.report.word import as_docx
from railrisk_xl.cli import main
from railrisk_xl.workbooks import TEMPLATES
from railrisk_xl.xlsx import set_cells
from tests.audit import report_support as support
from tests.audit.report_support import blocks, document, headline, notices, of_template, rows, shipped, source
from tests.survey import studies
from tests.workbooks.reading import defined_names, edited, locate, small_depot

HAZARDS, INPUTS = "Hazards, highest", "Hazards, on the sheet"


def run(*arguments):
    return CliRunner().invoke(main, [*map(str, arguments)], catch_exceptions=False)


def resaved(content, change):
    book, stream = openpyxl.load_workbook(io.BytesIO(content)), io.BytesIO()
    change(book)
    book.save(stream)
    return stream.getvalue()


@pytest.mark.parametrize(
    ("template", "expected"),
    [
        ("depot", {"Risk score": "3.29", "Category": "Possible"}),
        ("crossing", {"Top event, low": "0.1224", "Top event, mode": "0.2375", "Top event, high": "0.3716"}),
        ("weather", {"Grade": "Fairly high", "Score": "5.52", "Level": "2"}),
        ("brake", {"Failures an hour": "1.492e-5", "Target": "1.607e-5"}),
        ("selftest", {"Self-test": "PASS"}),
    ],
)
def test_the_result_of_each_worked_example(template, expected):
    assert headline(of_template(template)).items() >= expected.items()


@pytest.mark.parametrize("template", TEMPLATES)
def test_every_template_has_a_report_with_nothing_amiss(template):
    report = of_template(template)
    entries = {entry.text for table in blocks(report, Table) for row in table.rows for entry in row}
    assert not [text for text in entries if text.startswith(("Withheld", "Error", "Typed", "Missing"))]
    assert not [t.caption for t in blocks(report, Table) if "Typed" in t.note]
    assert notices(report).keys() <= {"Some inputs are not evidence", "There is no result"}
    empty = template in ("safetycase", "register", "faulttree", "evaluation", "ahp", "maintenance", "fmeca")
    assert ("There is no result" in notices(report)) == empty == (not headline(report))


def test_a_workbook_of_the_first_release():
    report = document((support.SHIPPED.parent / "tests/workbooks/samples/depot-format-1.xlsx").read_bytes())
    assert headline(report)["Risk score"] == "3.29"
    assert not [title for title in notices(report) if "missing" in title]


def test_risks_are_ranked_and_ties_share_a_rank():
    hazards = rows(of_template("depot"), HAZARDS)
    assert [(h["Rank"], h["ID"], h["Score"]) for h in hazards[:3]] == [
        ("1", "H08", "6.00"),
        ("2", "H05", "4.03"),
        ("3", "H17", "3.54"),
    ]
    assert [h["Rank"] for h in hazards[3:11]] == ["4"] * 7 + ["11"]
    events = rows(of_template("crossing"), "Events, most important")
    assert [(e["Event"], e["FII"]) for e in events[:2]] == [("E3", "0.08180"), ("E5", "0.04865")]


def test_a_decision_and_its_experts_agreement():
    report = document(support.filled_ahp())
    assert [(o["Option"], o["Priority"]) for o in rows(report, "Options, best")] == [
        ("Bridge", "0.683"),
        ("Barriers", "0.317"),
    ]
    # Answers of 2 and 8 lie ln 4 / ln 81 of the scale apart.
    assert [q["Agreement"] for q in rows(report, "Agreement, the most")] == ["0.68", "1.00", "1.00"]


def test_results_are_fresh_and_a_stale_workbook_says_so_first():
    def score(report):
        return next(h["Score"] for h in rows(report, HAZARDS) if h["ID"] == "H01")

    stale = document(edited(shipped("depot"), Hazards=[..., [..., ..., ..., 100, 5, 1]]), verified=True)
    assert (score(of_template("depot")), score(stale)) == ("3.00", "8.76")
    assert rows(stale, "Findings: stored results")
    assert "This workbook does NOT verify" in " ".join(support.page_words(as_html(stale))[:15])


def test_a_bad_row_withholds_the_score_and_comes_first():
    report = document(edited(small_depot(), Hazards__CS=[..., ..., "Critcal"]))
    assert set(headline(report).values()) == {"Withheld"}
    first = rows(report, HAZARDS)[0]
    assert (first["ID"], first["Rank"]) == ("H03", "")
    assert first["Score"].startswith(("Error", "Withheld"))
    assert "Critcal" in first["Problem"]
    assert {group["Score"] for group in rows(report, "Groups, highest")} == {"Withheld"}


def test_a_tree_whose_top_is_withheld_is_drawn_with_no_figures():
    def drawn(report):
        return "".join(figure.svg() for figure in blocks(report, Figure, "The fault tree"))

    report = document(edited(shipped("crossing"), Gates=[*[...] * 25, [None, "OR", "E1, E2"]]))
    assert list(headline(report).values()) == ["Withheld"]
    assert "P = " in drawn(of_template("crossing"))
    assert "P = " not in drawn(report)


def test_a_figure_typed_over_a_result_is_not_shown_and_a_lost_table_is_named():
    def tamper(book):
        for name, down, across in (("SiteScore", 0, 0), ("Hazards", 8, 6)):
            sheet, left, top, _, _ = locate(defined_names(small_depot())[name])
            book[sheet].cell(top + down, left + across).value = 1.23
        del book.defined_names["Groups"]
        book.create_sheet("Mine")["B2"] = "my own note"

    report = document(resaved(small_depot(), tamper))
    assert headline(report)["Risk score"] == "Typed over"
    assert (rows(report, HAZARDS)[0]["ID"], rows(report, HAZARDS)[0]["Score"]) == ("H08", "Typed over")
    assert not [figure.caption for figure in blocks(report, Figure) if ">1.23" in figure.svg()]
    assert "Groups: missing" in notices(report)
    assert rows(report, "The sheet Mine") == [{"Row": "2", "B": "my own note"}]


def test_an_input_is_the_papers_only_while_it_is_unchanged():
    report = document(
        edited(small_depot(), Hazards__FF=[..., 0.5], Hazards__Hazard=[..., ..., "Another hazard"])
    )
    assert source(report, INPUTS, 0) == "From the paper"
    assert source(report, INPUTS, 1) == "Group, CS, CP: from the paper. FF: typed"
    assert source(report, INPUTS, 2) == "Typed"
    assert rows(report, INPUTS)[1]["Row"] == "8"
    assert source(report, "Rules, on", 0) == "A reconstruction"
    assert "Rules (245 values)" in notices(report)["Some inputs are not evidence"]


def test_made_up_votes_stay_illustrative_under_another_name():
    report = document(edited(shipped("weather"), Votes__Site=[*[...] * 17, *["My viaduct"] * 17]))
    assert rows(report, "Votes, on")[17]["Site"] == "My viaduct"
    assert [source(report, "Votes, on", at) for at in (16, 17)] == ["From the paper", "Illustrative"]


def test_an_answer_is_traced_to_its_questionnaire_until_it_is_typed_over(tmp_path):
    book, folder, filled = tmp_path / "yard.xlsx", tmp_path / "experts", tmp_path / "filled.xlsx"
    book.write_bytes(studies.yard(2))
    studies.survey("make", book, "-o", folder)
    for expert, answer in (("E1", "Rare"), ("E2", "Remote")):
        studies.fill(studies.sent(folder, expert), {"Points move": answer, "Buffer struck": answer})
    studies.survey("collect", book, folder, "-o", filled)
    report = document(edited(filled.read_bytes(), OpinionsFF__E1__E2=[..., [..., "Common"]]))
    assert source(report, "opinions on FF", 0) == "E1, E2: questionnaire, round 1"
    assert (
        source(report, "opinions on FF", 1)
        == "E1: questionnaire, round 1. E2: typed over the questionnaire, round 1"
    )
    assert "FF: pooled" in source(report, INPUTS, 0)
    assert [r["File"] for r in rows(report, "Questionnaires returned")] == [
        studies.sent(folder, e).name for e in ("E1", "E2")
    ]
    # Of seven terms, Rare is the second, Common the last and Remote the first.
    assert [q["Agreement"] for q in rows(report, "Agreement, the most")] == ["0.17", "0.83"]


def test_a_workbook_that_the_user_laid_out():
    report = document(support.own_workbook())
    assert rows(report, "FFTA_TOP, in 'My tree'!A8:C8") == [{"Row": "8", **dict.fromkeys("ABC", "0.2800")}]
    assert rows(report, "Single results")[0]["Result"].startswith("Error #")
    assert "P = 0.28" in blocks(report, Figure)[0].svg()
    assert list(rows(report, "The sheet Wide")[0].values())[1:] == [f"heading{at}" for at in range(40)]
    assert any("Tričković" in paragraph.text for paragraph in blocks(report, Paragraph, "Method"))


def test_a_row_with_only_a_remark_left_is_no_hazard():
    content = studies.yard()
    sheet, _, top, _, _ = locate(defined_names(content)["Hazards"])
    book = openpyxl.load_workbook(io.BytesIO(content))
    owner = next(cell.column for cell in book[sheet][top] if cell.value == "Owner")
    content = set_cells(content, {f"{sheet}!{book[sheet].cell(top + 5, owner).coordinate}": "Depot manager"})
    assert len(rows(document(content), HAZARDS)) == 3


def test_a_long_register_is_listed_in_full():
    hazards = [[f"H{at}", "A hazard", "G1", 0.001 * at, 0.1, 0.5] for at in range(1, 81)]
    draft = TEMPLATES["register"].draft(hazards=80, groups=2, experts=2)
    report = document(edited(draft, Groups=[..., ["G1"]], Hazards=[..., *hazards]))
    for caption in HAZARDS, INPUTS:
        assert sorted(row["ID"] for row in rows(report, caption)) == sorted(hazard[0] for hazard in hazards)
    assert any("the first 15 of 80" in figure.caption for figure in blocks(report, Figure))
    assert "Illustrative" not in notices(report)["Some inputs are not evidence"]
    assert "and 77 more" in blocks(report, Figure, "hierarchy")[0].svg()


def test_users_text_stays_text_and_both_files_say_the_same():
    report = support.awkward_report()
    page, word = as_html(report), as_docx(report)
    assert support.page_words(page) == support.word_words(word)
    for text in support.AWKWARD:
        assert text.replace("\x07", "[U+0007]") in " ".join(support.page_words(page))
    pictures = [base64.b64decode(part.split(b'"')[0]) for part in page.split(b"svg+xml;base64,")[1:]]
    chart = next(
        p for p, f in zip(pictures, blocks(report, Figure), strict=True) if "Hazards by" in f.caption
    )
    lettering = " ".join(ElementTree.fromstring(chart).itertext())
    for text in ("<script>", support.AWKWARD[3], "Сход вагона 脱线 bell[U+0007]", 'A & B "x"'):
        assert text in lettering
    file = docx.Document(io.BytesIO(word))
    assert [p.text for p in file.paragraphs if p.style.name == "Heading 1"] == [
        s.title for s in report.sections
    ]
    assert len(file.element.xpath("//w:tr[1]/w:trPr/w:tblHeader")) == len(blocks(report, Table))
    assert len(file.inline_shapes) == len(pictures)
    assert not file.element.xpath("//w:hyperlink | //w:fldSimple | //w:instrText")


@pytest.mark.parametrize(
    ("form", "value", "text"),
    [
        (wording.significant, 0.999999, ">0.9999"),
        (wording.significant, 1.23456e-30, "1.235e-30"),
        (wording.significant, 792070.08, "792,070"),
        (wording.score, 0.004, "0.004000"),
        (wording.percent, 0.0001, "<0.1%"),
        (wording.percent, 0.9999, ">99.9%"),
    ],
)
def test_rounding_makes_no_certainty_of_a_chance(form, value, text):
    assert form(value) == text


@pytest.fixture
def book(tmp_path):
    (path := tmp_path / "book.xlsx").write_bytes(shipped("fmeca"))
    return path


def test_the_command_replaces_a_file_only_when_told_and_never_its_input(book):
    (page := book.with_suffix(".html")).write_text("earlier")
    refused = run("report", book, "-o", page)
    assert (refused.exit_code, page.read_text()) == (2, "earlier")
    assert "--force" in refused.output
    assert run("report", book, "-o", page, "--force").exit_code == 0
    assert page.read_bytes().startswith(b"<!DOCTYPE html>")
    os.link(book, alias := book.with_suffix(".docx"))
    for output in alias, book, book.with_suffix(".pdf"), book.parent / "absent" / "r.html":
        assert run("report", book, "-o", output, "--force").exit_code == 2
    assert run("report", page, "-o", book.with_name("new.html")).exit_code == 2
    assert book.read_bytes() == shipped("fmeca")
    assert sorted(path.name for path in book.parent.iterdir()) == ["book.docx", "book.html", "book.xlsx"]


def test_the_command_reports_the_seal_and_passes_on_its_options(book):
    def said(*options):
        result = run("report", book, "-o", page := book.with_suffix(".html"), "--force", *options)
        return result.exit_code, " ".join(support.page_words(page.read_bytes()))

    assert run("seal", book, "--by", "<b>The checker</b>", "--role", "Checker").exit_code == 0
    moved = next(book.parent.glob("*.json")).rename(book.with_name("elsewhere.json"))
    assert "The checker" not in said()[1]
    status, text = said("--seal", moved)
    assert status == 0
    assert "<b>The checker</b> (Checker)" in text
    assert "Seals this workbook Yes" in text
    for option in "--seal", "--key":
        assert said(option, book.with_name("absent"))[0] == 2
    book.write_bytes(edited(book.read_bytes(), Subject="Changed"))
    status, text = said("--seal", moved)
    assert status == 1
    assert "does NOT verify" in text
    assert "Seals this workbook No" in text
