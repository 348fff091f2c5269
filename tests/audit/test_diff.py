"""What `diff` says, of templates and of workbooks that a user laid out."""

import datetime as dt
import io
import json
import random

import pytest
import xlsxwriter
from click.testing import CliRunner

from railrisk_xl import functions as rr
from railrisk_xl.audit.diff.fields import result_pair
from railrisk_xl.audit.workbook import Workbook
from railrisk_xl.cli import main
from railrisk_xl.xlsx.address import cell_name
from tests.audit.diff_support import at, diff, overwritten, patched, pointed, small, told, typed
from tests.frozen.samples import Sample

HEADINGS = ["ID", "Hazard", "FF", "CS", "CP", "Score"]
HAZARDS = [
    ["H1", "Derailment", 0.0333, 0.005, 0.99],
    ["H2", "Collision", 0.12, 0.005, 0.99],
    ["H3", "Fall", 0.0571, 0.625, 0.75],
]


def laid_out(sheets, names=None):
    """Rows by sheet. "{r}" in a formula is its row, and (range, formula) is an array."""
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"in_memory": True}) as book:
        for title, rows in sheets.items():
            sheet = book.add_worksheet(title)
            for row, cells in enumerate(rows):
                for column, cell in enumerate(cells):
                    if isinstance(cell, tuple):
                        sheet.write_array_formula(*cell)
                    elif cell is not None:
                        sheet.write(
                            row, column, cell.replace("{r}", str(row + 1)) if isinstance(cell, str) else cell
                        )
        for name, meaning in (names or {}).items():
            book.define_name(name, meaning)
    return Workbook(stream.getvalue(), "own.xlsx")


def register(hazards, above=(), formula="=FRA_RL(C{r},D{r},E{r})", headings=HEADINGS):
    rows = [[*row[:5], formula, *row[5:]] if row else [] for row in hazards]
    return laid_out({"Mine": [*above, headings, *rows]})


def test_a_hazard_reads_as_the_manual_shows():
    # An, Chen and Baker print 4.03 for H05. At 0.2 one rule fires, whose symmetric term centres on 6.
    found = diff(small("depot"), typed(small("depot"), {at(small("depot"), "Hazards", 5, "FF"): 0.2}))
    lines = found.lines()
    assert told(found) == ["H05: FF 0.12 -> 0.2; score 4.03 -> 6.00; Possible -> Substantial"]
    assert lines[0] == "Worst hazard: Substantial, as before."
    assert lines[1].startswith("Site score: 3.29 -> ")
    assert lines.index("Hazards") < lines.index("Groups: moved as a result")
    assert any(line.startswith("  CHG: score 3.29 -> ") for line in lines)
    assert not any("contribution" in line for line in lines)
    assert any(line.startswith("  H03: contribution") for line in found.lines(everything=True))


def test_a_rule_is_named_by_its_terms_and_its_hazards_follow_it():
    old = small("depot")
    headings, *rules = old.rows("Rules")
    row = next(n for n, rule in enumerate(rules, 1) if rule[:2] == ["Critical", "Infrequent"])
    cell = at(old, "Rules", row, headings.index("Highly likely"))
    found = diff(old, typed(old, {cell: "High"}))
    assert told(found) == ["FF Infrequent, CS Critical, CP Highly likely: Substantial -> High"]
    assert "H08" in {change.item for change in found.moved if change.table == "Hazards"}


def test_the_effects_of_a_scale_do_not_drown_it():
    old = small("depot")
    found = diff(old, typed(old, {at(old, "ScaleRL", 2, 1): 0.5, at(old, "ScaleRL", 3, 4): 8.5}))
    lines, moved = found.lines(), [c for c in found.moved if c.table == "Hazards" and not c.minor]
    assert lines[4:7] == ["Terms of RL", "  Possible: a 1 -> 0.5", "  Substantial: d 8 -> 8.5"]
    assert len(moved) > 10
    assert any(line.startswith(f"  and {len(moved) - 10} more") for line in lines)


@pytest.mark.parametrize(
    ("template", "name", "cell", "value", "start"),
    [
        ("depot", "Experts", (1, 3), 0.5, "E1: Weight 0.21 -> 0.5"),
        ("depot", "Comparisons", (1, 2), "EQ", "CHG v DHG: E1 WI -> EQ"),
        ("depot", "Hazards", (5, 0), "H55", "H55: ID H05 -> H55"),
        ("depot", "Points", (0, 0), 201, "Points in the centroid: 101 -> 201"),
        ("depot", "ValuePerFatality", (0, 0), 2e6, "Value of preventing a fatality: 1000000 -> 2000000"),
        ("depot", "AlarpMeasures", (1, 2), "H07", "M1: Hazard H08 -> H07"),
        ("crossing", "Gates", (1, 1), "AND", "A: Type OR -> AND; low 0.122 -> "),
        ("weather", "Votes", (1, 4), 8, "Olympic Center Station, A1: Fairly high 9 -> 8"),
        ("brake", "Modes", (1, 5), 3, "F1: Severity 2 -> 3; RPN "),
        ("brake", "FailureLog", (1, 2), 9, "Brake control unit, 2017-01-07: Downtime 1 -> 9"),
        (
            "brake",
            "FailureLog",
            (1, 1),
            dt.date(2017, 1, 8),
            "Brake control unit, 2017-01-08: Date 2017-01-07 -> ",
        ),
        ("brake", "Lives", (1, 0), 5, "Lives row {row}: Failures 544745 -> 5"),
    ],
)
def test_each_kind_of_item_goes_by_its_id(template, name, cell, value, start):
    old = small(template)
    (line,) = told(diff(old, typed(old, {at(old, name, *cell): value})))
    assert line.startswith(start.format(row=old.area(name).top + cell[0]))


def test_stored_results_are_never_read():
    old = Workbook(small("fmeca").fresh.content, "old.xlsx")
    stale = patched(old, old.book.sheets["Checks"].part, r"(</f><v>)0", r"\g<1>7")
    assert not diff(old, stale).changed


def test_a_formula_typed_over_with_its_own_result_is_a_change():
    old = small("depot")
    (line,) = told(diff(old, overwritten(old, *at(old, "Hazards", 8, "Score").split("!"), 6)))
    assert line.startswith("H08: Score formula =IF(")
    assert line.endswith(" -> 6")


def test_a_name_that_was_cut_short_is_a_change():
    old = Workbook(Sample("fmeca-2").path.read_bytes(), "old.xlsx")
    whole = old.book.names["", "moderate"]
    short = whole[: whole.rindex("$")] + "$9"
    assert told(diff(old, pointed(old, "ModeRate", short))) == [f"ModeRate: {whole} -> {short}"]


def test_a_name_or_a_look_up_that_points_elsewhere_is_a_change():
    old = small("fmeca")
    (line,) = told(diff(old, pointed(old, "Subject", "Summary!$Z$1")))
    assert "only in the new workbook, the name Subject should stand for these cells" in line
    sheet, cell = at(old, "Components", 1, 1).split("!")
    (line,) = told(diff(old, overwritten(old, sheet, cell, '=IF(FunctionsAbsent,"",Workings!Z1)')))
    assert line.startswith(f"{sheet}!{cell}: only in the new workbook, this look-up reads Workings!Z1")


@pytest.mark.parametrize("template", ["depot", "crossing", "weather", "brake"])
def test_columns_that_are_moved_with_their_headings_are_no_change(template):
    old, cells = small(template), {}
    for found in old.lists.values():
        if isinstance(found.declared.key, int) or found.declared.name in ("DecisionGrid", "FailureLog"):
            continue  # a matrix's order is an input, and a date's column cannot move without its format
        rows, columns = (
            old.book.rows(found.area),
            [c - found.area.left for c in found.inputs if c not in found.across],
        )
        for down, row in enumerate(rows):
            cells |= {
                str(found.area.cell(down, a)): row[b] for a, b in zip(columns, columns[::-1], strict=True)
            }
    found = diff(old, typed(old, cells))
    assert not found.changed, "\n".join(found.lines())


def test_numbers_that_differ_never_read_the_same():
    assert result_pair("Score", 4.0341, 4.0344) == "4.0341 -> 4.0344"
    rng = random.Random(7)
    for _ in range(500):
        old = rng.random() * 10 ** rng.randint(-12, 9)
        for name in ("Score", "Rate"):
            before, after = result_pair(name, old, old * (1 + 10 ** -rng.uniform(0, 11))).split(" -> ")
            assert float(before) < float(after)


@pytest.mark.parametrize(
    ("old", "new", "text"),
    [
        ("a", "a ", 'a -> "a "'),
        (7, "7", "7.0 -> '7' (text)"),
        (None, "blank", 'blank -> "blank"'),
        ("a\nb", "a\\nb", "'a\\nb' (text) -> 'a\\\\nb' (text)"),
    ],
)
def test_values_that_look_alike_are_told_apart(old, new, text):
    books = (register([["H1", name, *HAZARDS[0][2:]]]) for name in (old, new))
    assert told(diff(*books)) == [f"H1: Hazard {text}"]


def test_own_register_by_id_whatever_its_order_and_place():
    old = register(HAZARDS)
    assert not diff(old, register([HAZARDS[2], [], HAZARDS[0], [], HAZARDS[1]], above=[[], []])).changed
    found = diff(
        old, register([["H4", "Fire", 0.01, 0.005, 0.99], ["H2", "Collision", 0.2, 0.005, 0.99], HAZARDS[0]])
    )
    assert told(found) == [
        "H2: FF 0.12 -> 0.2; score 4.03 -> 6.00",
        "H3: removed; Hazard Fall; FF 0.0571; CS 0.625; CP 0.75; score 6.00",
        f"H4: added; Hazard Fire; FF 0.01; CS 0.005; CP 0.99; score {rr.FRA_RL(0.01, 0.005, 0.99):.2f}",
    ]


def test_own_column_follows_its_hazard():
    headings, owned = [*HEADINGS, None, "Owner"], [[*row, None, f"Team {n}"] for n, row in enumerate(HAZARDS)]
    old = register(owned, headings=headings)
    assert not diff(old, register(owned[::-1], headings=headings)).changed
    assert told(diff(register(HAZARDS), old))[:2] == ["Column Owner: added", "H1: Owner blank -> Team 0"]


def test_repeated_and_blank_ids():
    rows = [["H1", "A", 0.01, 0.005, 0.99], ["H1", "B", 0.02, 0.005, 0.99], [None, "C", 0.03, 0.005, 0.99]]
    old = register(rows)
    assert not diff(old, register(rows[::-1])).changed
    new = register([[None, "Z", *rows[2][2:]], ["H1", "Y", *rows[1][2:]], rows[0], rows[0]])
    lines = told(diff(old, new))
    assert lines[:2] == ["Mine row 2: Hazard C -> Z", "H1 (row 3): Hazard B -> Y"]
    assert lines[2].startswith("H1 (row 5): added")


def test_own_formula_that_reads_another_cell():
    old = register(HAZARDS)
    (line,) = told(diff(old, overwritten(old, "Mine", "F3", "=FRA_RL(C3,D3,E2)")))
    assert line == "H2: Score formula =FRA_RL(C3,D3,E3) -> =FRA_RL(C3,D3,E2)"
    many = [[f"H{n}", *HAZARDS[0][1:]] for n in range(9)]
    (line,) = told(diff(register(many), register(many, formula="=FRA_RL(C{r},D{r},E{r})+0")))
    assert line.startswith("Column Score: formula ")
    assert line.endswith("in H0 and 8 other rows")


def tree(first, gap=0, last=4, title="Tree"):
    gates, events = f"A{gap + 1}:C{gap + 2}", f"E{gap + 1}:F{gap + last}"
    rows = [
        ["Gate", "Type", "Inputs", None, "Event", "Probability"],
        ["T", "OR", "X, Y", None, "X", first],
        [None, None, None, None, "Y", 0.5],
        [None, None, None, None, "Z", 0.1],
        [],
        ["Top", f"=INDEX(FFTA_TOP({gates},{events}),1,2)"],
    ]
    return laid_out({title: [*[[]] * gap, *rows]})


def test_own_tree_has_its_top_as_the_headline():
    found = diff(tree(0.2), tree(0.4, gap=3))
    assert found.lines()[0] == "Tree!B9 (Top): 0.6 -> 0.7."
    assert told(found) == ["X: Probability 0.2 -> 0.4"]
    assert [c.item for c in diff(tree(0.2), tree(0.2, last=3)).changes] == ["Tree!B6 (Top)"]
    assert told(diff(tree(0.2), tree(0.2, title="Model"))) == ["Sheet Model: name Tree -> Model"]


def test_own_matrix_of_rules_and_own_names():
    def book(level, limit):
        rules = [["CS", "Rare", "Frequent"], ["Marginal", "Low", "Low"], ["Critical", level, "High"]]
        return laid_out({"Mine": rules}, {"Limit": f"={limit}"})

    assert told(diff(book("Low", 5), book("High", 6))) == [
        "FF Rare, CS Critical: Low -> High",
        "Limit: 5 -> 6",
    ]


def test_any_one_cell_of_an_untidy_sheet_is_found():
    rng, pool = random.Random(3), [None, None, None, "ID", "FF", "Gate", "a", "b", 1, 2, "=1+1", "=Z9"]
    for _ in range(150):
        rows = [[rng.choice(pool) for _ in range(5)] for _ in range(7)]
        old, row, column = laid_out({"S": rows}), rng.randrange(7), rng.randrange(5)
        assert not diff(old, laid_out({"S": rows})).changed
        rows[row][column] = rng.choice([cell for cell in pool if cell != rows[row][column]])
        assert diff(old, laid_out({"S": rows})).changes, (cell_name(row + 1, column + 1), rows)


def run(folder, old, new, *options):
    paths = [folder / "old.xlsx", folder / "new.xlsx"]
    for path, book in zip(paths, (old, new), strict=True):
        path.write_bytes(book.content)
    result = CliRunner().invoke(main, ["diff", *map(str, paths), *options])
    assert [path.read_bytes() for path in sorted(folder.iterdir())] == [new.content, old.content]
    return result


def test_the_command_and_its_exit_status(tmp_path):
    old = register(HAZARDS)
    same = run(tmp_path, old, old)
    assert (same.exit_code, same.stdout.splitlines()[-1]) == (0, "No changes.")
    changed = run(tmp_path, old, typed(old, {"Mine!C3": 0.2}), "--json")
    (change,) = json.loads(changed.stdout)["changes"]
    assert (changed.exit_code, change["table"], change["item"], change["kind"]) == (
        1,
        "Hazards",
        "H2",
        "changed",
    )
    assert change["fields"][0] == {"name": "FF", "role": "input", "old": 0.12, "new": 0.2}
    unlike = run(tmp_path, small("fmeca"), small("ahp"), "--json")
    assert unlike.exit_code == 2
    assert all(word in json.loads(unlike.stdout)["error"] for word in ("'fmeca'", "'ahp'", "old.xlsx"))
    missing = CliRunner().invoke(main, ["diff", str(tmp_path / "old.xlsx"), str(tmp_path / "none.xlsx")])
    assert (missing.exit_code, "there is no such file" in missing.stderr) == (2, True)


@pytest.mark.parametrize(
    ("name", "shown"),
    [
        *((name, name) for name in ("<script>alert(1)</script>", '=HYPERLINK("x")', 'A & B "x"')),
        ("one\nNo changes.", "one\\nNo changes."),
        ("\x1b[2Jred\u202e", "\\x1b[2Jred\\u202e"),
    ],
)
def test_names_stay_text(name, shown, tmp_path):
    old = register(HAZARDS)
    new = typed(old, {"Mine!A2": name, "Mine!B3": name})
    lines = run(tmp_path, old, new).stdout.split("\n")
    assert f'  {shown}: ID H1 -> "{shown}"' in lines
    assert f'  H2: Hazard Collision -> "{shown}"' in lines
    assert json.loads(run(tmp_path, old, new, "--json").stdout)["changes"][1]["fields"][0]["new"] == name
