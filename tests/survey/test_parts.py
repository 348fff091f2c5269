"""`survey` and `intake` work from the kinds of a template's parts, and from the headings of its lists."""

import pytest

from railrisk_xl.intake import fill as fill_template
from railrisk_xl.intake import parts as intake_parts
from railrisk_xl.survey import forms
from railrisk_xl.survey.study import find_study
from railrisk_xl.survey.study import parts as survey_parts
from railrisk_xl.workbooks import TEMPLATES
from railrisk_xl.workbooks.formats import FORMAT_VERSION, format_of
from railrisk_xl.workbooks.reading import read
from railrisk_xl.workbooks.registry import template_for
from railrisk_xl.workbooks.template import Template
from railrisk_xl.workbooks.writing import draft
from railrisk_xl.xlsx import read_book
from tests.frozen.samples import EXPECTED, SURVEYED, named_values
from tests.frozen.test_frozen import near
from tests.intake.support import EXAMPLES, files
from tests.survey.forms_support import FORM
from tests.survey.studies import Stored, fill, questions, sent, survey, table, yard
from tests.workbooks.reading import edited


@pytest.mark.parametrize("package", [survey_parts, intake_parts])
def test_every_kind_of_part_is_handled_or_said_to_need_nothing(package):
    assert set(package.KINDS) == {part.kind for template in TEMPLATES.values() for part in template.parts}


def test_the_empty_templates_take_a_file():
    assert sorted(intake_parts.fillable()) == ["faulttree", "fmeca", "maintenance", "register", "safetycase"]


@pytest.fixture
def joined(monkeypatch):
    """A site and an FMECA in one workbook."""
    register, fmeca = TEMPLATES["register"], TEMPLATES["fmeca"]
    parts = [register.part("method"), register.part("site"), fmeca.part("fmeca")]
    monkeypatch.setitem(
        TEMPLATES, "joined", Template("joined", "", "A site and its equipment", "Both.", parts)
    )


@pytest.mark.usefixtures("joined")
def test_a_new_template_of_existing_parts_is_filled_and_surveyed(tmp_path):
    log = "ID,Hazard,FF,CS,CP\nH1,Fall,,0.1,0.5\nH2,Fire,0.2,0.1,0.5"
    modes = (EXAMPLES / "fmeca.csv").read_bytes()
    book, out = tmp_path / "book.xlsx", tmp_path / "out.xlsx"
    filled = fill_template("joined", files(modes, log), room={"hazards": 4, "opinions": 2, "modes": 6})
    book.write_bytes(edited(filled.content, SiteName="Yard", Experts__Weight=[1]))
    assert survey("make", book, "-o", tmp_path / "forms").exit_code == 0
    assert [row["Question"] for _, row in questions(sent(tmp_path / "forms", "E1"))] == [
        "How often does this happen: Fall?"
    ]
    fill(sent(tmp_path / "forms", "E1"), {"Fall": "0.2"})
    assert survey("collect", book, tmp_path / "forms", "-o", out).exit_code == 0
    first, second = (row["Score"] for row in table(out, "Hazards"))
    assert 0 < first == second
    assert [row["Occurrence"] for row in table(out, "Modes")] == [4, 3, 4, 2, 3]


@pytest.mark.usefixtures("joined")
def test_one_of_its_parts_may_be_filled_alone():
    filled = fill_template("joined", files((EXAMPLES / "fmeca.csv").read_bytes()), room={"hazards": 2})
    assert filled.lines[0].startswith("own0: 5 failure modes")


def test_each_set_of_sibling_groups_is_compared_and_weighed(tmp_path):
    book, out = tmp_path / "book.xlsx", tmp_path / "out.xlsx"
    groups = [["A", "Moving"], ["B", "Standing"], ["A1", "Points"], ["A2", "Buffers"]]
    book.write_bytes(
        edited(
            TEMPLATES["register"].draft(hazards=3, groups=4, experts=2, measures=2),
            SiteName="Yard",
            Experts__Weight=[1],
            Groups=[..., *groups],
            Groups__Parent=[None, None, "A", "a"],
            Hazards=[..., *([f"H{group}", "", group, 0.1, 0.1, 0.5] for group in ("A1", "A2", "B"))],
        )
    )
    assert survey("make", book, "-o", tmp_path / "forms").exit_code == 0
    assert [row["Question"] for _, row in questions(sent(tmp_path / "forms", "E1"))] == [
        "Which matters more, Moving or Standing? By how much?",
        "For Moving, which matters more, Points or Buffers? By how much?",
    ]
    fill(sent(tmp_path / "forms", "E1"), {"Standing": (0, "3"), "Buffers": (1, "4")})
    assert survey("collect", book, tmp_path / "forms", "-o", out).exit_code == 0
    assert [row["Weight"] for row in table(out, "Groups")] == pytest.approx([3 / 4, 1 / 4, 1 / 5, 4 / 5])


def test_moved_columns_ask_the_same_and_take_their_own_answers(tmp_path):
    book, out = tmp_path / "book.xlsx", tmp_path / "out.xlsx"
    book.write_bytes(yard())
    assert survey("make", book, "-o", tmp_path / "forms").exit_code == 0
    for expert, answer in {"E1": "Rare", "E2": "Remote", "E3": "Frequent"}.items():
        fill(sent(tmp_path / "forms", expert), {"Points": answer})
    swapped = [[row[at] for at in (1, 0, 2, 4, 3)] for row in Stored(book).rows("Hazards")]
    book.write_bytes(edited(yard(), Hazards=swapped, OpinionsFF=[["E3", ..., "ID", "E1", "E2"]]))
    assert survey("collect", book, tmp_path / "forms", "-o", out).output.count("1 in use") == 3
    (row,) = table(out, "OpinionsFF")
    assert [row[heading] for heading in ("ID", "E1", "E2", "E3")] == ["H1", "Rare", "Remote", "Frequent"]


@pytest.mark.slow
@pytest.mark.parametrize("sample", SURVEYED, ids=str)
def test_a_return_of_the_release_collects_into_todays_format(sample, tmp_path):
    old = read_book(sample.path.read_bytes(), sample.name)
    template = template_for(old)
    content = draft(template, read(template, old))
    before, after = (find_study(package, "book") for package in (old.package.content, content))
    assert before.id == after.id
    assert {key: asked.fingerprint for key, (_, asked) in before.by_key.items()} == {
        key: asked.fingerprint for key, (_, asked) in after.by_key.items()
    }
    (tmp_path / "new.xlsx").write_bytes(content)
    survey("collect", tmp_path / "new.xlsx", sample.returns, "-o", tmp_path / "out.xlsx")
    changed = EXPECTED["collected"][sample.name]
    numbers = {name: value for name, value in changed.items() if not isinstance(value, str)}
    found = named_values(tmp_path / "out.xlsx", numbers)
    if "Groups" in found:
        assert found["Groups"][0].pop() == "Parent"
    assert found == near(numbers) != {}


def test_a_questionnaire_is_not_taken_for_a_template():
    book = read_book(forms.write(FORM), "questionnaire.xlsx")
    assert (template_for(book), format_of(book) < FORMAT_VERSION) == (None, True)
