"""RR_CLASS: the matrix's own cell, whichever way round it is typed."""

import random

import pytest

from railrisk_xl import InputError
from railrisk_xl.cases import case_table
from railrisk_xl.functions import RR_CLASS
from tests.functions.support import column, flat, refusal

MATRIX = case_table("barrier", "matrix")
BANDS = case_table("barrier", "frequency_bands")
SMALL = [[None, "Leicht", "Schwer"], ["Oft", "B", "C"], ["Manchmal", "A", "B"], ["Selten", "A", "A"]]
NUMBERED = [[None, 1, 2], [1, "a", "b"], [2, "c", "d"]]


def turned(matrix):
    return [list(line) for line in zip(*matrix, strict=True)]


def bands(*starts):
    return [["Name", "From"], *zip(("Oft", "Manchmal", "Selten"), starts, strict=True)]


@pytest.mark.parametrize("seed", range(20))
def test_every_cell_of_any_matrix_either_way_round(seed):
    rng = random.Random(seed)
    down, across = ([f"{side}{n}" for n in rng.sample(range(99), rng.randint(1, 9))] for side in "FS")
    cells = {(f, s): rng.choice(["Red", "Amber", "Green", 4.0]) for f in down for s in across}
    matrix = [["Frequency", *across], *([f, *(cells[f, s] for s in across)] for f in down)]
    frequencies, severities = (column([*side, None]) for side in zip(*cells, strict=True))
    for typed in (matrix, turned(matrix)):
        assert flat(RR_CLASS(frequencies, severities, typed)) == [*cells.values(), None]


def test_the_cell_that_fuzzy_rules_blur():
    assert RR_CLASS(" frequent", "MARGINAL", MATRIX) == "Intolerable"


def test_a_bad_row_spoils_only_itself_and_names_the_word():
    found = RR_CLASS(
        column(["Remote", "Remot", "Remote", None, 3]), column(["Critical"] * 2 + ["Critcal"] * 3), MATRIX
    )
    assert found[0] == ["Undesirable"]
    assert [(error.argument, error.row) for (error,) in found[1:4]] == [
        ("frequency", 1),
        ("severity", 2),
        ("frequency", 3),
    ]
    assert 'Did you mean "Remote"?' in str(found[1][0])
    assert 'Did you mean "Critical"?' in str(found[2][0])
    assert isinstance(found[4][0], InputError)


def test_a_single_value_serves_every_row():
    assert flat(RR_CLASS("Oft", column(["Leicht", None, "Schwer"]), SMALL)) == ["B", None, "C"]


def test_a_number_is_never_a_place_in_the_matrix():
    assert "A number needs bands" in refusal(RR_CLASS, 2, "Schwer", SMALL)
    assert "is not a severity" in refusal(RR_CLASS, "Oft", 2, SMALL)


@pytest.mark.parametrize("matrix", [SMALL, turned(SMALL)])
def test_a_number_takes_its_band_and_the_higher_on_a_boundary(matrix):
    numbers = column([0, 0.00099, 0.001, 0.3 / 3, 0.0999, 50, "1e-2", "Oft"])
    assert flat(RR_CLASS(numbers, "Schwer", matrix, bands(0.1, 0.001, 1e-5))) == list("AABCBCBC")


def test_units_are_converted_and_never_guessed():
    # Remote starts at 1 in 200 years, which is 5.7e-7 an hour.
    found = RR_CLASS(column(["1 in 200 years", "5.8e-7/h", "5.6e-7/h"]), "Catastrophic", MATRIX, BANDS)
    assert flat(found) == ["Undesirable", "Undesirable", "Tolerable"]
    assert "with its unit" in refusal(RR_CLASS, 1e-6, "Critical", MATRIX, BANDS)
    assert RR_CLASS(2e-7, "Schwer", SMALL, bands("1e-5/h", "1e-7/h", 0)) == "B"
    assert "with no unit" in refusal(RR_CLASS, "2 a year", "Schwer", SMALL, bands(1, 0.1, 0))


@pytest.mark.parametrize(
    ("typed", "words"),
    [
        (bands(1, 0.1, 0)[:-1], "found none for Selten"),
        (bands(1, 1, 0), "a start of its own"),
        (bands("1 a year", 0.1, 0), "a unit on every band or on none"),
        (bands(1, -1, 0), "of 0 or more"),
        ([*bands(1, 0.1, 0), ["Nie", 5]], '"Nie" is not a frequency'),
    ],
)
def test_faulty_bands(typed, words):
    assert words in refusal(RR_CLASS, 0.5, "Schwer", SMALL, typed)


def test_words_on_both_sides_need_the_corner():
    assert RR_CLASS(2, 2, NUMBERED) == "d"
    assert "Type Frequency or Severity in its corner" in refusal(RR_CLASS, 1, 2, NUMBERED)
    for corner, expected in (("Likelihood", "b"), ("Severity \\ Frequency", "c")):
        assert RR_CLASS(1, 2, [[corner, 1, 2], *NUMBERED[1:]]) == expected


def test_a_hole_or_a_repeated_word_in_the_matrix():
    assert "a risk class" in refusal(RR_CLASS, "Oft", "Leicht", [*SMALL, ["Nie", "A", None]])
    assert '"oft"' in refusal(RR_CLASS, "Oft", "Leicht", [*SMALL, ["oft", "A", "A"]])
