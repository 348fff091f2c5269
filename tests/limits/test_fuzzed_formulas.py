"""Whatever a formula says, each host that reads or rewrites it gives a result or a stated refusal."""

import importlib.util
import math
import re
from xml.sax.saxutils import escape

from hypothesis import given
from hypothesis import strategies as st

from railrisk_xl.functions import CATALOGUE
from railrisk_xl.hosts.embedded import recalculate, signatures
from railrisk_xl.hosts.embedded.forms import FORMS
from railrisk_xl.hosts.excel.formulas import is_direct_call, relinked
from railrisk_xl.hosts.sources import ADDIN
from railrisk_xl.xlsx import canonical, syntax
from railrisk_xl.xlsx.address import Area
from railrisk_xl.xlsx.book import Formula
from railrisk_xl.xlsx.reader import read_book
from railrisk_xl.xlsx.values import Incalculable
from tests.embedded.building import SHEET, parts, workbook, zipped
from tests.limits.fuzzing import examples, joined

_spec = importlib.util.spec_from_file_location("mending", ADDIN / "calc/pythonpath/railrisk_calc/formulas.py")
calc = importlib.util.module_from_spec(_spec)
_spec.loader.exec_module(calc)

_PIECES = """( ) ( ) , ; { } [ ] " "" ' ! : $ # @ % & + - ^ = <> ~ . \\ A1 $B$2 C:C 3:3 XFD1048576 A0 ZZZ1 1 1e999 S!
    'a b'! [1] #REF! #N/A TRUE x é ٣ ² SUM( IF( FRA_RL( fra_rl( _xludf. _xll. RailRisk.xlam! T[ [#All]"""
TEXTS = joined([*_PIECES.split(), " ", "\n", "\0"], 12) | st.text(max_size=12)

_LEAVES = """0 1 2 3 -1 0.5 1E+308 -1E+308 1E-308 1E+15 "" "a" "1" "*" ">1" "0.0" "A1" TRUE #N/A {1,2;3,4} {"a",1} A1 A2
    A3 A4 A9 A1:A5 A1:B5 A1:B1 A:A A:B 1:1 (A1,B2) A1# Tab Tab[Column1] Tab[@Column1] Twice Loop Nowhere S:T!A1"""
_NAMES = sorted({*FORMS, *signatures.SIGNATURES, "RR_UFN", "FRA_RL"} - {"RANDARRAY", "RANDBETWEEN"})
_FUNCTIONS = st.sampled_from([name for name in _NAMES if name[0].isalpha()])
_SIGNS = st.sampled_from(["+", "-", "*", "/", "^", "&", "=", "<", ":", " "])
FORMULAS = st.recursive(
    st.sampled_from(_LEAVES.split()),
    lambda inner: (
        st.builds("{}({})".format, _FUNCTIONS, st.lists(inner | st.just(""), max_size=5).map(",".join))
        | st.builds("({}{}{})".format, inner, _SIGNS, inner)
    ),
    max_leaves=6,
)
BOOK = parts(
    workbook(
        {"A1": [3, "a", True, "=1/0", 1e300], "B1": [1, 2, 2, 0, -5], "T!A1": 1},
        names={"Twice": "=S!$A$1*2", "Loop": "=Loop"},
        then=lambda book, _: book.get_worksheet_by_name("T").add_table("C1:D4", {"name": "Tab"}),
    )
)


@examples(400)
@given(TEXTS, st.integers(1, 1_048_576))
def test_the_embedded_host_reads_a_text_alike_in_both_of_its_ways(text, row):
    """One way keeps rows as numbers, and the other rewrites them as distances from the formula's own."""
    formula = Formula(Area("S", row, 1, row, 1), text)
    try:
        tree = syntax.parse(text)
    except Incalculable:
        assert canonical.name_text(text) == text
        assert canonical.r1c1(formula) == text.lower()
    else:
        plain = canonical._text(tree, lambda reference: canonical._r1c1(reference, (row, 1)))
        assert canonical.r1c1(formula) == plain


@examples(40)
@given(st.lists(FORMULAS | TEXTS.filter(str.isprintable), min_size=4, max_size=4))
def test_any_formula_gives_finite_values_or_an_error_with_its_cause(texts):
    """Each is entered plainly, as an array, and as a spill, whose range is then rewritten to fit."""
    rows = "".join(
        f'<row r="{row}"><c r="D{row}"><f>{text}</f></c><c r="E{row}"><f t="array" ref="E{row}:F{row}">{text}</f></c>'
        f'<c r="H{row}" cm="1"><f t="array" ref="H{row}">{text}</f></c></row>'
        for row, text in zip(range(100, 500, 100), map(escape, texts), strict=True)
    )
    result = recalculate(
        zipped(BOOK | {SHEET: BOOK[SHEET].replace(b"</sheetData>", f"{rows}</sheetData>".encode())})
    )
    values = [value for cells in result.store.columns["S"].values() for value in cells.values()]
    assert all(math.isfinite(value) for value in values if isinstance(value, float))
    assert all(problem.cause and "Please report" not in problem.cause for problem in result.problems)
    assert len(read_book(result.content, "again").sheets["S"].formulas) == 1 + 3 * sum(
        bool(t.strip()) for t in texts
    ) + 2 * sum(not t.strip() for t in texts)


@examples(300)
@given(TEXTS)
def test_relinking_for_excel_only_takes_prefixes_away(text):
    mended = relinked(text)
    if mended is None:
        assert not is_direct_call(text, "FRA_RL")
    else:
        assert relinked(mended) == mended
        assert len(mended) <= len(text)
        assert [mended.count(sign) for sign in '(){},;"'] == [
            text.count(sign) for sign in '(){},;"'
        ] or "!" in text


@examples(300)
@given(TEXTS)
def test_mending_for_calc_leaves_other_formulas_alone_and_needs_doing_once(text):
    mended = calc.mend(text, CATALOGUE)
    assert mended.gaps <= mended.calls <= {"FRA_RL"}
    assert mended.calls or mended.text == text
    if not re.search(r"_xl\w+\.|!", mended.text):
        assert calc.mend(mended.text, CATALOGUE).text == mended.text
