"""What an untouched workbook holds and `verify` must not take for a fault."""

import pytest

from tests.audit.support import own, verified
from tests.embedded.building import workbook

PARTS = {"A1": ["Part", "Door", "Brake"], "B1": ["Cost", 1, 2], "E1": "=COUNTA(A2:A3)"}


def kinds(content):
    return [finding.kind.name for finding in verified(content).findings]


@pytest.mark.parametrize(
    ("below", "expected"),
    [
        ({"A4": "Insert new rows above this line"}, []),
        ({"A4": "Spares", "B4": "Price"}, []),
        ({"A4": "TOTAL", "B4": "=B2+B3"}, []),
        ({"A4": "Pump", "B4": 3}, ["OUTSIDE"]),
    ],
)
def test_a_heading_or_a_marker_below_a_range_is_not_its_data(below, expected):
    assert kinds(own(PARTS | below)) == expected


@pytest.mark.parametrize(
    ("formula", "stored", "expected"),
    [
        ("=A1-A2", 100.1 - 100.099999 + 3e-14, []),
        ("=A1-A2", 100.1 - 100.099999 + 3e-11, ["DIFFERS"]),
        ("=A1*A3", 100.1e-15 + 3e-14, ["DIFFERS"]),
    ],
)
def test_rounding_is_excused_only_where_terms_cancel(formula, stored, expected):
    def write(_, sheet):
        sheet.write_formula("C1", formula, None, stored)

    assert kinds(workbook({"A1": [100.1, 100.099999, 1e-15]}, then=write)) == expected
