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
from railrisk_xl.workbooks.reading import find_lists, find_settings
from railrisk_xl.workbooks.writing import draft
from railrisk_xl.xlsx import named_area, read_book, set_cells
from tests.calc.driver import shared_calc
from tests.embedded.filled import UNRELEASED, filled_inputs
from tests.frozen.samples import Sample

SAMPLES = [*(name for name, template in TEMPLATES.items() if template.stored), "maintenance-lives"]


class Study:
    """A frozen sample in today's format, with two free rows in each list that can grow."""

    def __init__(self, name):
        self.sample = Sample(f"{name}-2")
        self.template = template = TEMPLATES[self.sample.template]
        inputs = filled_inputs(name)
        room = {word: size + 2 for word, size in inputs.room.items()}
        self.content = draft(template, Inputs(room=room).over(inputs), pictures=False)
        self.book = read_book(self.content, name)
        self.lists = find_lists(template, self.book)
        self.quoted = {
            f"{name}Beside": [column.heading for column in one.columns if getattr(column, "quotes", ())]
            for name, one in template.lists.items()
        }
        self.message, self.right = self.results(self.content)

    def typed(self, found):
        """The numbers of a list's used rows."""
        rows = enumerate(self.book.rows(found.area)[1:], found.area.top + 1)
        return [at for at, row in rows if not all(is_blank(row[c - found.area.left]) for c in found.inputs)]

    def value(self, found, row, column):
        return self.book.rows(cell(found, row, column))[0][0]

    def results(self, content):
        """The check, and the numbers of each single result and table, in any order."""
        run = recalculate(content)
        tables = {table.name for part in self.template.parts for table in part.blocks(ResultTable)}
        found = {}
        for name, output in self.template.outputs.items():
            if name in tables or name.endswith("Beside") or not output.rows:
                value = run.named(name)
                rows = value if isinstance(value, list) else [[value]]
                # Under these stand the rows from which free text is looked up.
                quoted = [heading in self.quoted.get(name, ()) for heading in rows[0]]
                cells = [one for row in rows for one, skip in zip(row, quoted, strict=True) if not skip]
                found[name] = Counter(f"{one:.9g}" for one in cells if isinstance(one, float))
        return run.named("CheckMessage"), found

    def is_right(self, content):
        """False where the workbook has a problem in words. A result that differs without one fails the test."""
        message, found = self.results(content)
        if " problem(s)" in message:
            return False
        assert {name: value for name, value in found.items() if value != self.right[name]} == {}
        return True

    def edited(self, edit, names):
        """`edit` gives, for each new place in a list, the old place of its value, or None to clear it."""
        values = {}
        for found in (self.lists[name] for name in names):
            moves = edit(self, found, random.Random(found.declared.name))
            values |= {str(cell(found, *new)): old and self.value(found, *old) for new, old in moves.items()}
        return set_cells(self.content, values)

    def refused(self, edit, names):
        """The lists in which the edit is a problem. They are tried together, and then by halves."""
        if self.is_right(self.edited(edit, names)):
            return set()
        half = len(names) // 2
        return self.refused(edit, names[:half]) | self.refused(edit, names[half:]) if half else set(names)


study = cache(Study)


def cell(found, row, column):
    return found.area.cell(row - found.area.top, column - found.area.left)


def shuffle_columns(one, found, seeded):
    """Within each run of inputs."""
    rows, moves = (found.area.top, *one.typed(found)), {}
    for area in (named_area(one.book, name) for name in found.declared.passed):
        columns = [column for column in found.inputs if area.left <= column <= area.right]
        order = seeded.sample(columns, len(columns))
        pairs = list(zip(columns, order if order != columns else order[::-1], strict=True))
        moves |= {(row, new): (row, old) for row in rows for new, old in pairs}
    return moves


def shuffle_rows(one, found, seeded):
    old = one.typed(found)
    new = seeded.sample(range(found.area.top + 1, found.area.bottom + 1), len(old))
    moves = {(row, column): None for row in old for column in found.inputs}
    return moves | {(to, c): (row, c) for to, row in zip(new, old, strict=True) for c in found.inputs}


def swap_the_ends(one, found, _):
    """The first and the last column of inputs, which may have results between them."""
    first, *_, last = found.inputs
    rows = (found.area.top, *one.typed(found))
    return {(row, new): (row, old) for row in rows for new, old in ((first, last), (last, first))}


def lose_a_heading(_, found, seeded):
    return {(found.area.top, seeded.choice(found.inputs)): None}


@pytest.mark.parametrize("name", [name for name in SAMPLES if name not in UNRELEASED])
def test_the_starting_point_is_the_releases(name):
    one = study(name)
    assert one.message.startswith("No problems")
    run = recalculate(one.content)
    for key, value in one.sample.values.items():
        assert not isinstance(value, float) or math.isclose(run.named(key), value, rel_tol=1e-9), key


@pytest.mark.parametrize("edit", [shuffle_columns, shuffle_rows])
@pytest.mark.parametrize("name", SAMPLES)
def test_shuffling_changes_no_result(name, edit):
    """Only a matrix says something by its order."""
    one = study(name)
    assert one.refused(edit, list(one.lists)) <= {"Rules", "RiskMatrix"}


@pytest.mark.parametrize("name", SAMPLES)
def test_a_column_moved_past_the_results_or_a_lost_heading_gives_no_other_result(name):
    one = study(name)
    for listed, found in one.lists.items():
        one.is_right(one.edited(swap_the_ends if found.declared.passed[1:] else lose_a_heading, [listed]))


@pytest.mark.parametrize("name", SAMPLES)
def test_a_row_pasted_past_the_end_is_a_problem_of_its_list(name):
    one = study(name)
    pasted = {str(cell(f, f.area.bottom + 1, column)): "7" for f in one.lists.values() for column in f.inputs}
    run = recalculate(set_cells(one.content, pasted))
    parts = [part.name for part in one.template.parts if part.function]
    said = [row[2] for part in parts for row in run.named(f"{part}Checks") if "railrisk upgrade" in row[2]]
    assert " problem(s)" in run.named("CheckMessage")
    for listed, found in one.lists.items():
        if not any(f"below row {found.area.bottom}," in words for words in said):  # an earlier problem hid it
            alone = {str(cell(found, found.area.bottom + 1, column)): "7" for column in found.inputs}
            message = recalculate(set_cells(one.content, alone)).named("CheckMessage")
            assert f"below row {found.area.bottom}," in message, listed


@pytest.mark.office
@pytest.mark.parametrize("name", SAMPLES)
def test_rows_and_columns_are_inserted_deleted_sorted_and_cut_in_calc(name, tmp_path):
    """A list's first entry moves into a row inserted under the heading, and each setting is cut and typed again."""
    one, seeded, steps = study(name), random.Random(name), []
    for found in one.lists.values():
        runs, declared = found.declared.passed, found.declared
        others = [other.area for other in one.lists.values() if other is not found]
        others = [
            area
            for area in (*others, *find_settings(one.template, one.book).values())
            if area.sheet == found.area.sheet
        ]
        if not any(found.area.top <= area.top <= found.area.top + 2 for area in others):
            steps += [("insert row", runs[0], 1), *(("copy row up", run, 2) for run in runs)]
            steps.append(("delete row", runs[0], 2))
        if not others and len(found.inputs) > 2 and isinstance(declared.rows, str):
            steps += [("insert column", runs[0], 1), ("sort", declared.name, seeded.choice((0, 2)))]
    steps += [("cut and type again", setting, 0) for setting in one.template.settings]
    (path := tmp_path / "book.xlsx").write_bytes(one.content)
    with shared_calc().open(path) as book:
        book.edit(*steps)
        assert book["CheckMessage"].startswith("No problems"), book["CheckMessage"]
        book.save(saved := tmp_path / "saved.xlsx")
    assert one.is_right(saved.read_bytes())
