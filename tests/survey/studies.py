"""Small studies, and an expert and an analyst who work on them as people do."""

import io
from functools import cache

import openpyxl
import xlsxwriter
from click.testing import CliRunner

from railrisk_xl.cli import main
from railrisk_xl.xlsx import set_cells
from tests.workbooks.reading import Results, defined_names, edited, locate, small_register


def survey(*arguments):
    return CliRunner().invoke(main, ["survey", *map(str, arguments)], catch_exceptions=False)


@cache
def yard(experts=3):
    """Illustrative. Only FF of H1 and H2 and the three pairs are open."""
    return edited(
        small_register(),
        SiteName="North yard",
        Experts__Weight=[0.5, 0.3, 0.2][:experts],
        Groups=[..., ["G1", "Derailment"], ["G2", "Collision"], ["G3", "Fire"]],
        Hazards=[
            ...,
            ["H1", "Points move", "G1", None, "Critical", 0.5],
            ["H2", "Buffer struck", "G2", None, "Marginal", 0.5],
            ["H3", "Fuel burns", "G3", "Rare", "Critical", 0.5],
        ],
    )


def inputs_only(content):
    """The same lists in the same cells, with no formulas, so that a collection takes no time.

    Nor does it say which template it is from.
    """
    stream, names, results = io.BytesIO(), defined_names(content), Results(content)
    lists = ["Experts", "Hazards", "Groups", "Comparisons", "ImportanceScale", "SiteName"]
    lists += [kind + variable for kind in ("Scale", "Unit", "Opinions") for variable in ("FF", "CS", "CP")]
    with xlsxwriter.Workbook(stream) as book:
        for name in lists:
            title, left, top, _, _ = locate(names[name])
            sheet = book.get_worksheet_by_name(title) or book.add_worksheet(title)
            for at, row in enumerate(results.rows(name)[: 1 if name == "Comparisons" else None]):
                typed = row[:6] if at and name == "Hazards" else row
                sheet.write_row(top - 1 + at, left - 1, typed)
            book.define_name(name, f"={names[name]}")
    return stream.getvalue()


def sent(folder, expert, round=1):
    return folder / f"Questionnaire round {round} - {expert}.xlsx"


def questions(path):
    """Each question's row, as the addresses and the contents of its cells by heading."""
    book = openpyxl.load_workbook(io.BytesIO(path.read_bytes()), read_only=True, data_only=True)
    for sheet in book:
        headings = None
        for number, row in enumerate(sheet.iter_rows(values_only=True), 1):
            if headings and (texts := dict(zip(headings, row, strict=False))).get("Question"):
                letters = map(openpyxl.utils.get_column_letter, range(1, len(headings) + 1))
                yield {h: f"{sheet.title}!{c}{number}" for h, c in zip(headings, letters, strict=True)}, texts
            elif "Question" in row:
                headings = row


def fill(path, answer, to=None):
    """`answer` takes a row by heading, and gives a text, a pair's (side, amount), cells by heading, or None.

    As a dictionary, it gives them by a part of the question.
    """
    cells = {}
    for places, row in questions(path):
        if isinstance(answer, dict):
            given = next((value for part, value in answer.items() if part in row["Question"]), None)
        else:
            given = answer(row)
        if isinstance(given, tuple):
            given = {"Which matters more?": row[f"Choice {given[0] + 1}"], "By how much?": given[1]}
        elif isinstance(given, str):
            given = {"Your answer": given}
        cells |= {places[heading]: text for heading, text in (given or {}).items()}
    assert cells
    (to or path).parent.mkdir(exist_ok=True)
    (to or path).write_bytes(set_cells(path.read_bytes(), cells))


class Stored:
    """What a file holds, as openpyxl reads it. Nothing is recalculated."""

    def __init__(self, path):
        self.names = defined_names(path.read_bytes())
        self.book = openpyxl.load_workbook(io.BytesIO(path.read_bytes()), read_only=True, data_only=True)

    def rows(self, name):
        sheet, left, top, right, bottom = locate(self.names[name])
        return [list(row) for row in self.book[sheet].iter_rows(top, bottom, left, right, values_only=True)]


def table(path, name):
    """The filled rows of a named list, by heading."""
    header, *rows = Stored(path).rows(name)
    return [dict(zip(header, row, strict=True)) for row in rows if row[0] not in (None, "")]


def own_sheet(path, name="record"):
    book = openpyxl.load_workbook(io.BytesIO(path.read_bytes()), read_only=True)
    header, *rows = book[f"Survey {name}"].iter_rows(min_row=4, values_only=True)
    return [dict.fromkeys(header) | dict(zip(header, row, strict=False)) for row in rows]
