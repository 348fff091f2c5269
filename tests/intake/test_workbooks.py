"""The filled workbook: its stored results, its faulty rows, and the other commands on it."""

import io
import math

import openpyxl
import pytest
from click.testing import CliRunner

from railrisk_xl import functions as rr
from railrisk_xl.cli import main
from railrisk_xl.hosts.embedded import recalculate
from railrisk_xl.intake import fill
from railrisk_xl.intake.filling import read
from railrisk_xl.intake.questions import Settings
from railrisk_xl.workbooks import TEMPLATES
from railrisk_xl.workbooks.writing import room_for
from tests.intake.support import EXAMPLES, files, settings
from tests.workbooks.reading import edited

HOSTILE = '=HYPERLINK("x","<script>")'
LOG = (
    "ID;Hazard;Area;Frequency (per month);Severity (FWI);CP;=1+1\n"
    f"007;{HOSTILE};01;0,01;0,9;0,6;@SUM(A1)\n"
    "7;Fire;1;1 in 10 years;0,05;0,3;\n"
    "1E3;Fall;1;2;0,005;0,1;+44\n"
    "1000;Flood;01;0,1;0,3;0,9;\n"
)


@pytest.fixture(autouse=True)
def few_spare_rows(monkeypatch):
    """Most of a small register's time goes on its empty rows."""
    monkeypatch.setattr("railrisk_xl.intake.hazards.room", lambda filled, spare: filled + 2)


def run(*arguments):
    return CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)


def stored(content, *names):
    """What the file holds under each name, read by another library. A list loses its empty rows."""
    book, found = openpyxl.load_workbook(io.BytesIO(content), data_only=True), []
    for name in names:
        ((sheet, place),) = book.defined_names[name].destinations
        cells = book[sheet][place]
        if not isinstance(cells, tuple):
            found.append(cells.value)
            continue
        header, *rows = ([cell.value for cell in row] for row in cells)
        found.append([dict(zip(header, row, strict=True)) for row in rows if row[0]])
    return found


def test_a_register_scores_as_the_functions_do_and_serves_the_other_commands(tmp_path):
    source, book, later = tmp_path / "log.csv", tmp_path / "own.xlsx", tmp_path / "later.xlsx"
    source.write_text(LOG, "utf-8")
    result = run("new", "register", book, "--from", source)
    assert result.exit_code == 0
    assert '"Frequency (per month)": per month, times 12 to give events a year' in result.output
    hazards, groups = stored(book.read_bytes(), "Hazards", "Groups")
    expected = rr.FRA_RL(
        [[0.12], [0.1], [24], [1.2]], [[0.9], [0.05], [0.005], [0.3]], [[0.6], [0.3], [0.1], [0.9]]
    )
    assert [row["Score"] for row in hazards] == pytest.approx([score for (score,) in expected], rel=1e-12)
    assert [row["ID"] for row in hazards] == ["007", "7", "1E3", "1000"]
    assert [(row["ID"], row["Hazards"]) for row in groups] == [("01", 2), ("1", 2)]
    assert (hazards[0]["Hazard"], [row["=1+1"] for row in hazards]) == (
        HOSTILE,
        ["@SUM(A1)", None, "+44", None],
    )

    assert run("verify", book).exit_code == 0
    assert run("report", book, "-o", tmp_path / "own.html").exit_code == 0
    page = (tmp_path / "own.html").read_text("utf-8")
    assert "&lt;script&gt;" in page
    assert "<script>" not in page
    later.write_bytes(
        edited(book.read_bytes(), Hazards__CS=[..., None], Experts__Weight=[1], SiteName="Yard")
    )
    assert "7: CS 0.05 -> blank" in run("diff", book, later).output
    assert run("survey", "make", later, "-o", tmp_path / "forms").exit_code == 0
    assert len(list((tmp_path / "forms").rglob("*.xlsx"))) == 1


def test_ranks_reproduce_the_matrix_that_the_user_then_types():
    ranks = [(ff, cs) for ff in (1, 2, 3) for cs in (1, 2, 3)]
    content = "Hazard,Likelihood (1-3),Severity (1-3)\n" + "".join(f"H,{ff},{cs}\n" for ff, cs in ranks)
    filled = fill("register", files(content))
    assert not filled.sound
    assert filled.lines[-2].startswith("Next: Type your risk matrix")
    assert "could not be read" not in "".join(filled.lines)
    matrix = [["Low", "Low", "Possible"], ["Low", "Possible", "Substantial"], ["Substantial", "High", "High"]]
    result = recalculate(edited(filled.content, Rules=[..., *([..., *row] for row in matrix)]))
    header, *rows = result.named("Hazards")
    assert [row[header.index("Category")] for row in rows[:9]] == [matrix[cs - 1][ff - 1] for ff, cs in ranks]
    assert result.named("CheckMessage").strip() == "No problems: all 9 hazard(s) are counted."


def test_faulty_ranks_are_named_before_there_is_a_matrix():
    lines = fill("register", files("Hazard,Likelihood (1-3),Severity (1-3)\nA,1,2\nB,7,1\nC,,2\nD,2,2")).lines
    first, second = (line for line in lines if line.startswith("  row"))
    assert first.startswith('  row 3: FF: "7 (not a rank from 1 to 3)" is not')
    assert second == "  row 4: FF is blank."


def test_a_register_has_room_for_every_answer_that_it_lacks():
    rows = "".join(f"H{at},G{at % 40},{'' if at else 0.1},0.1,0.5\n" for at in range(600))
    (imported,) = read("register", files("ID,Group,FF,CS,CP\n" + rows), Settings([]))
    room = room_for(TEMPLATES["register"], imported.inputs())
    assert (room["opinions"] >= 599, room["pairs"] >= 40 * 39 / 2) == (True, True)


def test_faulty_hazards_are_named_by_their_own_rows_and_withhold_the_score():
    content = (
        "Title\n\nID,Hazard,FF,CS,CP\nA,Fall,0.1,0.1,1\nA,Fire,0.2,0.1,1\n\nB,Flood,tbd,0.1,1\nC,Slip,0.1,,1"
    )
    filled = fill("register", files(content))
    assert not filled.sound
    said = "\n".join(filled.lines)
    assert 'row 5: ID: "A" is in row 4 too.' in said
    assert 'row 7: FF: "tbd" is not' in said
    assert "row 8: " in said
    hazards, score = stored(filled.content, "Hazards", "SiteScore")
    assert ([row["Source row"] for row in hazards], score) == ([4, 5, 7, 8], "#N/A")


def test_a_failure_log_gives_each_assets_totals(tmp_path):
    arguments = "new", "maintenance", tmp_path / "own.xlsx", "--from", EXAMPLES / "failure-log.csv"
    refused = run(*arguments)
    assert (refused.exit_code, list(tmp_path.iterdir())) == (2, [])
    assert "--dates dmy" in refused.output
    assert run(*arguments, "--dates", "dmy").exit_code == 0
    assets, log = stored((tmp_path / "own.xlsx").read_bytes(), "Strategies", "FailureLog")
    found = {row["Asset"]: (row["Frequency"], row["Downtime"]) for row in assets}
    assert found == {"Door gear": (5, 107.5), "Compressor": (2, 135), "Wiper": (1, 4), "Pantograph": (1, 60)}
    _, *expected = rr.DMG_FROM_LOG([["Asset", "Downtime"], *([row["Asset"], row["Downtime"]] for row in log)])
    assert {row["Asset"]: row["Strategy"] for row in assets} == {row[0]: row[3] for row in expected}


def test_a_faulty_failure_withholds_the_strategies(tmp_path):
    (tmp_path / "log.csv").write_text("Asset,Downtime (h)\nPump,1\nFan,about 2")
    result = run("new", "maintenance", tmp_path / "own.xlsx", "--from", tmp_path / "log.csv")
    assert result.exit_code == 1
    assert 'row 3: Downtime: expected a downtime in minutes as one number, found "about 2' in result.output
    assert stored((tmp_path / "own.xlsx").read_bytes(), "Strategies") == [[]]


def test_an_fmeca_is_rated_by_the_matrix():
    filled = fill("fmeca", files((EXAMPLES / "fmeca.csv").read_bytes()))
    assert filled.sound
    (modes,) = stored(filled.content, "Modes")
    # The bands start at 1e-9, 1e-7 and 1e-5 an hour.
    assert [(row["Rate"], row["Occurrence"], row["Risk"]) for row in modes] == [
        (1.2e-5, 4, "Undesirable"),
        (8e-7, 3, "Undesirable"),
        (2.5e-5, 4, "Tolerable"),
        (2e-9, 2, "Tolerable"),
        (3.5e-6, 3, "Undesirable"),
    ]
    assert modes[0]["Cause"] == "Brush wear"


def test_a_tree_in_two_files_gives_its_top_probability():
    contents = [(EXAMPLES / name).read_bytes() for name in ("events.csv", "gates.csv")]
    filled = fill("faulttree", files(*contents), settings(["time 1-year"]))
    assert filled.sound
    top = 1 - (1 - 0.2 * -math.expm1(-5800e-9 * 8760)) * (1 - 0.001)
    summary = openpyxl.load_workbook(io.BytesIO(filled.content), data_only=True)["Summary"]
    (exact,) = (row for row in summary.values if row[0] == "Exact")
    assert exact[1:4] == pytest.approx([top] * 3, rel=1e-12)


def test_every_faulty_row_of_a_tree_is_named():
    filled = fill("faulttree", files("ID,Type,Inputs,Probability\nTop,OR,A;B;C,\nA,,,1.5\nB,,,"))
    said = "\n".join(filled.lines)
    assert not filled.sound
    for problem in ("row 2: Inputs: no gate or event is named C", "row 3: A, Prob", "row 4: It has no prob"):
        assert problem in said


def test_the_command_never_writes_over_its_source(tmp_path):
    source = tmp_path / "log.xlsx"
    source.write_text(LOG, "utf-8")
    assert run("new", "register", source, "--from", source, "--force").exit_code == 2
    assert source.read_text("utf-8") == LOG
    assert "takes no file" in run("new", "depot", tmp_path / "a.xlsx", "--from", source).output
    assert "--from" in run("new", "register", tmp_path / "a.xlsx", "--cp", "1").output
