"""The fault tree template over time, its report, and what `verify` says of a probability that would mislead."""

import json
import math
from functools import cache

import pytest

from railrisk_xl.audit.report.document import Figure, Headline
from railrisk_xl.audit.report.parts import assess
from railrisk_xl.audit.report.source import Source
from railrisk_xl.audit.workbook import Workbook
from railrisk_xl.cases import case_table
from railrisk_xl.engine.faulttree import compiled, manager
from railrisk_xl.errors import InputError
from railrisk_xl.functions import FTA_FREQUENCY, HAZARD_RATE_TABLES, TREE_TABLES
from railrisk_xl.workbooks import TEMPLATES
from railrisk_xl.workbooks.inputs import Inputs
from railrisk_xl.workbooks.writing import write
from tests.audit.support import run
from tests.embedded.building import calculated
from tests.workbooks.reading import Results

GATES, EVENTS = case_table("barrier", "gates"), case_table("barrier", "events")
BOTH = [["Gate", "Type", "Inputs"], ["Top", "AND", "A, B"]]
PAIR = [["Event", "Rate", "Test interval"], ["A", 1e-5, 8760], ["B", 1e-5, 8760]]
MISTYPED = [["Event", "Rate", "Probability"], ["A", 4, None], ["B", None, 1e-5]]


def result(name, gates=GATES, events=EVENTS, top="NotClosed", time=None, **target):
    settings = [["Top gate", top if gates is GATES else None], ["Mission time", time]]
    asked = [[label.replace("_", " "), value] for label, value in target.items()] or None
    return HAZARD_RATE_TABLES(name, gates, events, settings, asked)


def changed(event, heading, value):
    column = EVENTS[0].index(heading)
    return [[*row[:column], value, *row[column + 1 :]] if row[0] == event else row for row in EVENTS]


@cache
def workbook():
    settings = {"TopGate": "NotClosed", "TreeTarget": "1e-6", "RetestedEvents": "Battery"}
    inputs = Inputs({"Gates": GATES, "Events": EVENTS}, settings, room={"events": 16, "gates": 9})
    return write(TEMPLATES["faulttree"], inputs, pictures=False).content


def test_the_crossing_from_its_tree_to_its_verdict():
    found = Results(workbook())
    assert found["CheckMessage"] == "No problems."
    assert [found["TopFrequency"], found["TopUnavailability"]] == pytest.approx([1.605574e-6, 3.279948e-5])
    assert found["TargetVerdict"].startswith("Missed: the frequency is 1.61 times")
    assert found.column("TargetFigures", "SIL band") == [1, 1]
    assert found.column("FrequencyCauses", "Event")[:2] == ["Mains", "Boom"]
    assert found.column("FrequencyCauses", "Share")[:2] == pytest.approx([0.677, 0.311], abs=5e-4)
    interval = found["TargetInterval"]
    assert FTA_FREQUENCY(
        GATES, changed("Battery", "Test interval", interval), None, "NotClosed"
    ) == pytest.approx(1e-6)
    monthly = Results(workbook(), Events__Test_interval=[*[...] * 9, "730"], MissionTime=None)
    assert monthly["TargetVerdict"].startswith("Met")


def test_the_report_leads_with_the_frequency_and_draws_it():
    assessed = assess(TEMPLATES["faulttree"], Source(Workbook(workbook(), "book")))
    headline = next(block for block in assessed.result if isinstance(block, Headline))
    assert [(label, float(entry.text)) for label, entry in headline.items] == [
        ("Frequency (PFH)", pytest.approx(1.606e-6, rel=5e-3)),
        ("Unavailability (PFD)", pytest.approx(3.28e-5, rel=5e-3)),
    ]
    blocks = next(section.blocks for section in assessed.sections if section.title == "Hazard rate")
    assert sum(isinstance(block, Figure) for block in blocks) == 3


def test_a_top_over_a_demand_has_cut_sets_and_no_probability():
    settings = [["Top gate", "Unprotected"]]
    assert "rests on a demand" in TREE_TABLES("ProbabilityWords", GATES, EVENTS, settings)
    assert TREE_TABLES("CutSets", GATES, EVENTS, settings)[1][:2] == ["Train, Boom", 2]
    assert result("TopFrequency", top="Unprotected") == pytest.approx(1.311979e-4)


def test_probabilities_alone_never_meet_a_thr():
    events = [["Event", "Probability"], ["A", 0.1], ["B", 0.2]]
    assert result("TargetVerdict", BOTH, events, Target=1e-6).startswith("No verdict")
    assert sum(row[1] or 0 for row in result("Checks", BOTH, events, Target=1e-6)[1:]) == 1
    assert result("TargetVerdict", BOTH, events, Target=0.03, Target_is_for="unavailability").startswith(
        "Met"
    )


@pytest.mark.parametrize(
    ("frequency", "target", "verdict"),
    [(4, 4e-5, "Missed"), (4, "0.36/yr", "Met:"), ("2; 4; 5", 4.5e-5, "Met at the mode alone")],
)
def test_the_verdict(frequency, target, verdict):
    events = [["Event", "Frequency", "Probability"], ["A", frequency, None], ["B", None, 1e-5]]
    assert result("TargetVerdict", BOTH, events, Target=target).startswith(verdict)


def test_a_target_that_no_interval_meets_says_why():
    assert result("IntervalWords", Target=1e-7, Events_to_test="Battery").startswith("No interval meets")
    with pytest.raises(InputError, match='Did you mean "Battery"'):
        result("TopFrequency", Target=1e-6, Events_to_test="Batery")


def test_the_chart_keeps_the_peak_of_many_tests():
    events = [["Event", "Rate", "Test interval", "Probability"], ["A", 1e-3, 24, None], ["B", None, None, 1]]
    _, (_, _, _, *points) = result("UnavailabilityChart", BOTH, events, Chart_up_to="1 year")
    times, values = points[: len(points) // 2], points[len(points) // 2 :]
    assert times == sorted(times)
    assert (times[-1], min(values), max(values)) == pytest.approx((8760, 0, -math.expm1(-0.024)))


def test_the_uncertainty_is_of_the_targets_measure():
    events = [["Event", "Frequency", "Probability"], ["A", "2; 2; 6; 6", None], ["B", None, 1e-5]]
    found = dict(result("TopUncertainty", BOTH, events, Target=5e-5))
    assert [found["Mean"], found["Chance above target"]] == pytest.approx([4e-5, 0.25], rel=0.05)
    assert result("UncertaintyWords", BOTH, events, Uncertainty="off") == "Switched off."


def test_the_template_notes_a_product_of_means_and_flags_a_mistyped_demand():
    assert "24% under the true mean of 0.0024" in TREE_TABLES("ProbabilityWords", BOTH, PAIR)
    checks = TREE_TABLES("Checks", BOTH, MISTYPED, [["Mission time", 8760]])
    assert [row[3] for row in checks if "looks like a demand" in str(row[2])] == ["leaves the result"]


def test_the_template_tries_again_after_a_busy_moment(monkeypatch):
    gates = [BOTH[0], ["Top", "2oo3", "A, B, C"]]
    events = [["Event", "Probability"], *([name, 0.5] for name in "ABC")]
    compiled.clear_cache()
    with monkeypatch.context() as busy:
        busy.setattr(manager, "SECONDS", -1)
        with pytest.raises(InputError, match="calculate again"):
            TREE_TABLES("TopProbability", gates, events)
        assert "calculate again" in str(TREE_TABLES("Checks", GATES, EVENTS, [["Top gate", "Unprotected"]]))
    assert TREE_TABLES("TopProbability", gates, events) == [[0.5] * 3]


def findings(tmp_path, formulas, **tables):
    cells, names = {f"H{10 * at + 1}": formula for at, formula in enumerate(formulas)}, {}
    for name, rows in tables.items():
        columns = zip("ABCD", zip(*rows, strict=True), strict=False)
        cells |= {f"{name}!{letter}1": list(column) for letter, column in columns}
        names[name] = f"={name}!$A$1:${'ABCD'[len(rows[0]) - 1]}${len(rows)}"
    (path := tmp_path / "own.xlsx").write_bytes(calculated(cells, names=names).content)
    return [
        (one["place"], one["message"]) for one in json.loads(run("verify", path, "--json").output)["findings"]
    ]


def test_verify_reports_a_demand_typed_as_a_rate(tmp_path):
    ((place, message),) = findings(tmp_path, ["=FTA_RATE(Gates,Events,8760)"], Gates=BOTH, Events=MISTYPED)
    assert place == "Events!A2"
    assert "Type it under Frequency" in message


def test_verify_reports_a_product_of_means_only_where_it_is_low(tmp_path):
    top = ["=INDEX(FFTA_TOP(Gates,Events),1,2)"]
    ((_, message),) = findings(tmp_path, top, Gates=BOTH, Events=PAIR)
    assert "24% under the true mean of 0.0024" in message
    assert findings(tmp_path, top, Gates=[BOTH[0], ["Top", "OR", "A, B"]], Events=PAIR) == []
    assert findings(tmp_path, ["=FTA_UNAVAILABILITY(Gates,Events)"], Gates=BOTH, Events=PAIR) == []


def test_an_event_that_only_a_sequence_names_is_in_use(tmp_path):
    events = [*PAIR, ["C", 1e-4, 100], ["D", 1e-4, 100]]
    sequences = [
        ["Sequence", "Initiator", "Path", "Consequence"],
        ["S1", "Top", "C", 1],
        ["S2", "Top", "not C", 0],
    ]
    formulas = ["=FTA_FREQUENCY(Gates,Events)", "=INDEX(ETA_RISK(Sequences,Gates,Events),2,3)"]
    found = findings(tmp_path, formulas, Gates=BOTH, Events=events, Sequences=sequences)
    assert found == [("Events!A5", 'no gate uses the event "D".')]


@pytest.mark.parametrize(
    ("formula", "events", "words"),
    [
        ('=FTA_RATE(Gates,Events,"1 year")', MISTYPED, "looks like a demand"),
        ("=INDEX(FTA_UNCERTAINTY(Gates,Events),2,2)", PAIR, "24% under"),
        (
            "=INDEX(FFTA_TOP(Gates,Events),1,2)",
            [[*PAIR[0], "Frequency"], *([*row, "seldom"] for row in PAIR[1:])],
            "24% under",
        ),
    ],
)
def test_verify_reports_whatever_the_functions_of_probability_accept(tmp_path, formula, events, words):
    assert [words in message for _, message in findings(tmp_path, [formula], Gates=BOTH, Events=events)] == [
        True
    ]
