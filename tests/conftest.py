"""Marks the slow tests by folder and file, and keeps the garbage collector from slowing the run."""

import gc

import pytest

# Each entry is the start of a test's path under tests/. A single test can also carry the mark itself.
OFFICE = (
    "calc/",
    "audit/test_diff_hosts.py",
    "audit/test_report_printing.py",
    "audit/test_tampering.py",
    "embedded/test_excel_functions.py::test_libreoffice",
    "survey/test_forms_libreoffice.py",
    "survey/test_round_trips.py",
    "workbooks/test_reliability.py",
    "workbooks/test_without_functions.py",
)
SLOW = (
    "audit/",
    "benchmarks/",
    "embedded/test_fast_paths.py",
    "excel/",
    "exchange/test_export.py",
    "exchange/test_template_check.py",
    "exchange/test_workbooks.py",
    "faulttree/test_models.py",
    "faulttree/test_random_trees.py",
    "functions/test_catalogue.py",
    "functions/test_robustness.py",
    "installation/",
    "intake/test_workbooks.py",
    "limits/",
    "manual/",
    "pictures/",
    "survey/",
    "test_processors.py",
    "test_safe_writing.py",
    "validation/",
    "workbooks/",
)


@pytest.hookimpl(tryfirst=True)  # before -m selects
def pytest_collection_modifyitems(items):
    for item in items:
        place = item.nodeid.removeprefix("tests/")
        if place.startswith(OFFICE) or "calc" in item.fixturenames:
            item.add_marker(pytest.mark.office)
        if place.startswith(SLOW) or item.get_closest_marker("office"):
            item.add_marker(pytest.mark.slow)


def pytest_collection_finish():
    gc.freeze()
    gc.set_threshold(100_000)
