"""What people do to a list, in every list of every template: the result stays right, or a problem says why not.

The inputs are those of the frozen samples, whose results the release gave. Only the seed chooses what is moved.
"""

import math
import random
from collections import Counter
from functools import cache

import pytest

from railrisk_xl.cells.values import is_blank
from railrisk_xl.hosts.embedded import recalculate
from railrisk_xl.workbooks import TEMPLATES
from railrisk_xl.workbooks.blocks import ResultTable
from railrisk_xl.workbooks.inputs import Inputs
from railrisk_xl.workbooks.reading import find_lists, find_settings, read
from railrisk_xl.workbooks.writing import draft
from railrisk_xl.xlsx import read_book, set_cells
from tests.calc.driver import shared_calc
from tests.frozen.samples import Sample

SAMPLES = [*(name for name, template in TEMPLATES.items() if template.stored), "maintenance-lives"]
LISTS = [(sample, name) for sample in SAMPLES for name in TEMPLATES[sample.split("-")[0]].lists]
ORDERED = set()


class Study:
    """A frozen sample in today's format, with two free rows in each list that can grow."""

    def __init__(self, name):
        self.sample = Sample(f"{name}-2")
        self.template = template = TEMPLATES[self.sample.template]
        inputs = read(template, read_book(self.sample.path.read_bytes(), name))
        room = {word: size + 2 for word, size in inputs.room.items()}
        self.content = draft(template, Inputs(room=room).over(inputs), pictures=False)
        self.book = read_book(self.content, name)
        self.lists = find_lists(template, self.book)
        self.right = self.results(self.content)

    def typed(self, found):
        """The numbers of a list's used rows."""
        rows = enumerate(self.book.rows(found.area)[1:], found.area.top + 1)
        return [at for at, row in rows if not all(is_blank(row[c - found.area.left]) for c in found.inputs)]

    def value(self, found, row, column):
        return self.book.rows(cell(found, row, column))[0][0]

    def results(self, content):
        """The check, the single results, and each table's numbers in any order."""
        run = recalculate(content)
        tables = {table.name for part in self.template.parts for table in part.blocks(ResultTable)}
        tables |= {f"{name}Beside" for name in self.template.lists} & self.template.outputs.keys()
        found = {"problems": run.named("ProblemCount"), "message": run.named("CheckMessage")}
        for name, output in self.template.outputs.items():
            if name in tables or not output.rows:
                value = run.named(name)
                cells = [one for row in value for one in row] if isinstance(value, list) else [value]
                found[name] = Counter(f"{one:.9g}" for one in cells if isinstance(one, float))
        quoted = {
            f"{name}Beside"
            for name, one in self.template.lists.items()
            if any(getattr(c, "quotes", ()) for c in one.columns)
        }
        return {name: value for name, value in found.items() if name not in quoted}

    def check(self, content, may_refuse=False):
        found = self.results(content)
        if may_refuse and found["problems"]:
            assert "problem(s)" in found["message"]
            return
        assert found.pop("problems") == 0, found["message"]
        assert {
            name: value for name, value in found.items() if name != "message" and value != self.right[name]
        } == {}


study = cache(Study)


def cell(found, row, column):
    return found.area.cell(row - found.area.top, column - found.area.left)


def moved(one, found, moves):
    """The workbook with values typed anew. `moves` has the old place of each new one, or None to clear it."""
    values = {str(cell(found, *new)): old and one.value(found, *old) for new, old in moves.items()}
    return set_cells(one.content, values)


@pytest.mark.parametrize("name", SAMPLES)
def test_the_starting_point_is_the_releases(name):
    one = study(name)
    assert one.right["problems"] == 0
    numbers = {key: value for key, value in one.sample.values.items() if isinstance(value, float)}
    run = recalculate(one.content)
    for key, value in numbers.items():
        assert math.isclose(run.named(key), value, rel_tol=1e-9), key


@pytest.mark.parametrize(("sample", "name"), LISTS)
def test_columns_are_shuffled_with_their_headings(sample, name):
    one = study(sample)
    found = one.lists[name]
    columns = found.inputs
    order = random.Random(name).sample(columns, len(columns))
    order = order if order != columns else columns[::-1]
    rows = (found.area.top, *one.typed(found))
    moves = {(row, new): (row, old) for row in rows for new, old in zip(columns, order, strict=True)}
    one.check(moved(one, found, moves), may_refuse=bool(found.across))


@pytest.mark.parametrize(("sample", "name"), LISTS)
def test_rows_are_shuffled(sample, name):
    one = study(sample)
    found = one.lists[name]
    old = one.typed(found)
    new = random.Random(name).sample(range(found.area.top + 1, found.area.bottom + 1), len(old))
    moves = {(row, column): None for row in old for column in found.inputs}
    moves |= {(to, c): (row, c) for to, row in zip(new, old, strict=True) for c in found.inputs}
    one.check(moved(one, found, moves), may_refuse=True)


@pytest.mark.parametrize(("sample", "name"), LISTS)
def test_a_row_is_pasted_past_the_end(sample, name):
    one = study(sample)
    found = one.lists[name]
    below = found.area.bottom + 1
    run = recalculate(
        set_cells(one.content, {str(cell(found, below, column)): "7" for column in found.inputs})
    )
    assert f"below row {below - 1}," in run.named("CheckMessage")
    assert "railrisk upgrade" in run.named("CheckMessage")


@pytest.mark.parametrize(("sample", "name"), LISTS)
def test_a_heading_is_lost(sample, name):
    one = study(sample)
    found = one.lists[name]
    column = random.Random(name).choice(found.inputs)
    one.check(moved(one, found, {(found.area.top, column): None}), may_refuse=True)


@pytest.mark.office
@pytest.mark.parametrize("name", SAMPLES)
def test_rows_and_columns_are_inserted_deleted_sorted_and_cut_in_calc(name, tmp_path):
    """A list's first entry moves into a row inserted under the heading, and each setting is cut and typed again."""
    one, seeded, steps = study(name), random.Random(name), []
    for found in one.lists.values():
        runs, declared = found.declared.passed, found.declared
        neighbours = [other for other in one.lists.values() if other.area.sheet == found.area.sheet]
        if not any(other is not found and other.area.top == found.area.top for other in neighbours):
            steps += [
                ("insert row", runs[0], 1),
                *(("copy row up", run, 2) for run in runs),
                ("delete row", runs[0], 2),
            ]
        if (
            len(neighbours) == 1
            and len(found.inputs) > 2
            and not any(b.sheet == found.area.sheet for b in find_settings(one.template, one.book).values())
        ):
            steps.append(("insert column", runs[0], seeded.choice((1, 2))))
            if isinstance(declared.rows, str) and declared.name not in ORDERED:
                steps.append(("sort", declared.name, 0))
    steps += [("cut and type again", setting, 0) for setting in one.template.settings]
    (path := tmp_path / "book.xlsx").write_bytes(one.content)
    with shared_calc().open(path) as book:
        book.edit(*steps)
        assert book["ProblemCount"] == 0, book["CheckMessage"]
        book.save(saved := tmp_path / "saved.xlsx")
    one.check(saved.read_bytes())
