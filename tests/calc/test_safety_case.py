"""One change to the model, followed through the whole worked safety case in Calc."""

import math

import pytest

from railrisk_xl.workbooks import TEMPLATES
from railrisk_xl.workbooks.inputs import Inputs
from railrisk_xl.workbooks.writing import write
from tests.workbooks.reading import defined_names, locate

RATE, RISK, RISK_AFTER = 1.311979e-4, 8.790515e-3, 1.874993e-3  # by brute force over every state


def battery_flat(interval):
    exposure = 5e-6 * interval
    return 1 + math.expm1(-exposure) / exposure


def test_testing_the_battery_monthly_changes_the_rate_the_risk_the_verdicts_and_the_charts(calc, tmp_path):
    content = write(TEMPLATES["barrier"], Inputs(), pictures=False).content
    (path := tmp_path / "barrier.xlsx").write_bytes(content)
    names = defined_names(content)
    sheet, column, top, _, _ = locate(names["Events__Test_interval"])
    with calc.open(path) as book:

        def shown():
            headings, first, *_ = book.rows("HazardLog")
            findings = [row[2] for row in book.rows("Findings") if row[0] == "HZ-001"]
            charts = [book.rows(name) for name in ("FnPlot", "RiskPlot")]
            return dict(zip(headings, first, strict=True)), book["CollectiveRisk"], findings, charts

        before, risk, findings, charts = shown()
        battery = [row[0] for row in book.rows("Events")].index("Battery") - 1
        book.type(f"{sheet}!{chr(ord('A') + column - 1)}{top + battery}", 730)
        after, risk_after, findings_after, charts_after = shown()
        assert book["CheckMessage"].startswith("No problems")
        assert [row[-1] for row in book.rows("ThrVerdicts")[1:3]] == ["Met", "Met"]
        assert book.rows("CountsAfter")[4][4] == "Undesirable"  # no hazard is left in this cell
    # Four trains an hour meet a crossing with neither mains nor battery less often.
    fewer = 4 * (3e-4 / (1 + 3e-4)) * (battery_flat(4380) - battery_flat(730))
    assert (before["Hazard rate"], after["Hazard rate"]) == pytest.approx((RATE, RATE - fewer), rel=1e-5)
    assert (risk, risk_after) == pytest.approx((RISK, RISK_AFTER), rel=1e-6)
    assert before["Risk"] - after["Risk"] == pytest.approx(RISK - RISK_AFTER, rel=1e-3)
    assert (before["THR verdict"], after["THR verdict"]) == ("Missed", "Met")
    assert (before["Residual class"], after["Residual class"]) == ("Undesirable", "Tolerable")
    assert (findings, findings_after) == (["THR missed", "Model contradicts the rating"], [])
    assert all(old != new for old, new in zip(charts, charts_after, strict=True))
