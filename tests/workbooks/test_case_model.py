"""The model half of the safety case: its trees, measures and risk."""

import math
import random
from functools import cache

import pytest

from railrisk_xl import InputError
from railrisk_xl import functions as rr
from railrisk_xl.functions.studies.safetycase.plots import MOST_STEPS, fewer_steps
from railrisk_xl.workbooks import TEMPLATES
from railrisk_xl.workbooks.inputs import Inputs
from railrisk_xl.workbooks.parts.case_model import MEASURES, MODEL, RISK
from railrisk_xl.workbooks.template import outputs_of
from railrisk_xl.workbooks.writing import draft
from tests.workbooks.reading import Results, locate

RISK_NOW, RISK_MONTHLY = 8.790515e-3, 1.874993e-3
YES, NO = "Reasonably practicable", "Grossly disproportionate"
TERMS = [["Value of preventing a fatality", 2e6], ["Discount rate", 0.035], ["Factor of disproportion", 3]]


@cache
def example():
    return draft(TEMPLATES["barrier"], Inputs(), pictures=False)


def lists(*names, **cells):
    """The example's lists, with cells changed such as S5__Path="..."."""
    tables = [[list(row) for row in TEMPLATES["barrier"].supplied().lists[name]] for name in names]
    for place, value in cells.items():
        name, heading = place.split("__")
        table, row = next((table, row) for table in tables for row in table if row[0] == name)
        row[table[0].index(heading.replace("_", " "))] = value
    return tables


def measures(table, terms=TERMS, **cells):
    typed, changes, *model = lists("CaseMeasures", "Changes", "Sequences", "Gates", "Events", **cells)
    return rr.CASE_MEASURE_TABLES(table, typed, changes, terms, *model)


def column(table, heading):
    return [row[table[0].index(heading)] for row in table[1:]]


def curve_of(book):
    """The chart's line in the units of its axes, which are read from their labels."""
    rows = book.rows("FnPlot")

    def value(layer, axis, at):
        (start, low), (end, high) = [(row[axis], math.log(float(row[1]))) for row in rows if row[0] == layer][
            :2
        ]
        return math.exp(low + (high - low) * (at - start) / (end - start))

    return [(value("Ticks", 2, x), value("Levels", 3, y)) for layer, _, x, y in rows if layer == "Curve"]


def test_testing_the_battery_monthly_changes_the_rate_the_risk_the_verdicts_and_the_charts():
    before, after = Results(example()), Results(example(), Events__Test_interval=[*[...] * 9, "730"])
    assert [book["CollectiveRisk"] for book in (before, after)] == pytest.approx([RISK_NOW, RISK_MONTHLY])
    assert before.column("HazardLog", "Hazard rate")[0] == pytest.approx(1.311979e-4)
    assert [book.column("HazardLog", "THR verdict")[0] for book in (before, after)] == ["Missed", "Met"]
    assert before.column("CaseMeasures", "Risk after")[0] == pytest.approx(RISK_MONTHLY)
    verdicts = [book.column("CaseMeasures", "Verdict")[0] for book in (before, after)]
    assert verdicts == ["A safer option is worth its cost", "No safety benefit"]
    assert before.column("IndividualRisks", "Individual risk")[0] == pytest.approx(RISK_NOW * 0.5 / 300)
    assert next(row[1] for row in before.rows("RiskPlot") if row[0] == "Values") == "7.68E-03"
    assert before.rows("RiskPlot") != after.rows("RiskPlot")
    for book in (before, after):
        assert book["CheckMessage"].startswith("No problems")
        assert book.rows("RiskRange")[1][1] == book["LimitAlert"] == ""
        steps = [row for row in book.rows("FnCurve")[1:] if row[0] != ""]
        assert curve_of(book)[1:10:2] == [pytest.approx(step) for step in steps]
    assert before.rows("FnCurve")[5] == pytest.approx([6, 1.306752e-4])


def test_the_switch_gives_the_uncertainty():
    book = Results(example(), RiskUncertainty="on", RiskSamples=400, RiskSeed=7, ServiceHours=4380)
    expected = dict(rr.ETA_UNCERTAINTY(*lists("Sequences", "Gates", "Events"), 400, 7, None, 4380))
    headings, values = book.rows("RiskRange")
    assert values == ["400 samples", *(pytest.approx(expected[heading]) for heading in headings[1:])]
    assert values[2] < book["CollectiveRisk"] == pytest.approx(RISK_NOW / 2)
    assert values[4] > RISK_NOW / 2


def test_a_fault_in_one_tree_withholds_the_risk_and_leaves_the_other_tree():
    book = Results(example(), Sequences__Path=[*[...] * 4, "NoWarning, Vehicle"])
    assert 'Sequences!C11 (Path): the paths of "S5" and "S6" overlap' in book["CheckMessage"]
    assert book.column("SequenceResults", "Frequency")[6] == pytest.approx(1.884291e-4)
    verdicts = book.column("CaseMeasures", "Verdict")[0], book.column("ExposedGroups", "Verdict")[0]
    assert {cell.code for cell in (book["CollectiveRisk"], book["WorstClass"], *verdicts)} == {"#N/A"}
    assert not any(row[0] for row in book.rows("FnPlot"))


def test_with_no_tree_nothing_of_the_model_shows():
    room = {"hazards": 3, "gates": 3, "events": 3, "sequences": 3, "measures": 3}
    log = {"HazardLog": [["ID", "Frequency", "Severity"], ["H1", "Remote", "Critical"]]}
    book = Results(draft(TEMPLATES["safetycase"], Inputs(log, {"RiskUncertainty": "on"}, room=room), False))
    assert book["CheckMessage"] == "No problems: the log has 1 hazard."
    assert not book.run.problems
    for output in (output for part in (MODEL, MEASURES, RISK) for output in outputs_of(part)):
        if not output.name.endswith(("Shades", "Beside")):
            assert {
                cell for row in book.rows(output.name)[output.name.endswith("Rates") :] for cell in row
            } <= {""}


def test_the_log_gets_each_gate_and_each_event_that_starts_a_tree():
    sequences, gates, events = lists("Sequences", "Gates", "Events", Train__Frequency="2; 4; 5")
    rates = {
        row[0]: row[1:]
        for row in rr.CASE_MODEL_TABLES("ModelRates", [*sequences, ["S9", "Stall", None, 0.5]], gates, events)
    }
    accidents = 5.093093e-4 + 6.403083e-3 + 1.306752e-4
    risk = 0.3 * 5.093093e-4 + 1.2 * 6.403083e-3 + 6 * 1.306752e-4
    assert rates["Unprotected"] == pytest.approx(
        [1.311979e-4, 1.311979e-4 * 1.25, 1.311979e-4 * 8760, accidents, risk]
    )
    assert rates["NotClosed"] == pytest.approx([1.605574e-6, 1.605574e-6, 1.605574e-6 * 8760, None, None])
    assert rates["Stall"] == pytest.approx([2e-5, None, 0.1752, 0.1752, 0.0876])


@pytest.mark.parametrize(
    ("cells", "where"),
    [
        ({"Radar__Test_interval": None}, "events, row 13 (Rate): expected an MTTR or a Test interval"),
        ({"Trapped__Inputs": "Stall, Train"}, "gates, row 8 (Inputs): this gate needs two demands"),
        ({"S7__Consequence": None}, "sequences, row 8 (Consequence): expected a consequence"),
        (
            {"S7__Initiator": "NoStop", "S8__Initiator": "NoStop"},
            'sequences, row 8 (Initiator): "NoStop" has no frequency',
        ),
        ({"Boom__Rate": "often"}, "events, row 9 (Rate)"),
    ],
)
def test_a_problem_of_the_model_stands_at_its_cell(cells, where):
    model = lists("Sequences", "Gates", "Events", **cells)
    assert any(
        str(words).startswith(where)
        for words in column(rr.CASE_MODEL_TABLES("Checks", *model), "The first of them")
    )
    with pytest.raises(InputError):
        rr.CASE_MODEL_TABLES("CollectiveRisk", *model)


def test_a_barrier_under_not_needs_no_frequency_of_its_own():
    sequences, gates, events = lists("Sequences", "Gates", "Events")
    for row in sequences[1:7]:
        row[2] = row[2].replace("not NoWarning", "Warned").replace("NoWarning", "not Warned")
    model = sequences, [*gates, ["Warned", "NOT", "NoWarning"]], events
    assert rr.CASE_MODEL_TABLES("CollectiveRisk", *model) == pytest.approx(RISK_NOW)
    assert rr.CASE_MODEL_TABLES("gates results", *model)[-1][:2] == [
        None,
        pytest.approx(1 - 0.01303, abs=1e-5),
    ]


def test_alternatives_are_compared_and_the_rest_are_judged_alone():
    found, (typed,) = measures("measures results"), lists("CaseMeasures")
    options = [[*row, *risks[2:4]] for row, risks in zip(typed, found, strict=True)]
    together = rr.RR_OPTIONS(options[:4], 2e6, 0.035, 3)[1:]
    alone = [rr.RR_OPTIONS([options[0], row], 2e6, 0.035, 3)[1] for row in options[4:]]
    assert [row[4:] for row in found[1:]] == [row[1:] for row in (*together, *alone)]
    assert column(found, "Initiators")[2:4] == ["Unprotected, Trapped", "Trapped"]
    assert measures("MeasureResult") == f"{YES}: M2, M5, of 5 measures."


def test_an_alternative_with_a_problem_withholds_the_verdicts_of_its_choice_alone():
    found = measures("measures results", M3__Years=2050)
    assert [isinstance(verdict, InputError) for verdict in column(found, "Verdict")] == [True] * 3 + [
        False
    ] * 2
    assert column(found, "Problem")[2].startswith("Years: expected how many years")
    assert measures("MeasureResult", M3__Years=2050).startswith("Withheld")


@pytest.mark.parametrize(
    ("change", "measure", "beside"),
    [
        (["M9", "Radar", "Rate", 0], '"M9" is not an ID on the Measures sheet', None),
        (["M4", "Radr", "Rate", 0], 'Did you mean "Radar"?', "Mend its change at changes, row 8."),
        (
            ["M4", "Vehicle", "Probability", 2],
            "after this change, in Vehicle",
            "Mend its change at changes, row 8.",
        ),
    ],
)
def test_a_bad_change_gives_no_verdict(change, measure, beside):
    typed, changes, *model = lists("CaseMeasures", "Changes", "Sequences", "Gates", "Events")
    arguments = typed, [*changes, change], TERMS, *model
    assert measure in rr.CASE_MEASURE_TABLES("changes results", *arguments)[-1][0]
    row = rr.CASE_MEASURE_TABLES("measures results", *arguments)[4]
    assert (row[0], type(row[-1])) == (beside, InputError)


def test_a_misspelt_choice_and_a_missing_price_are_problems():
    assert "no other measure has the Choice" in measures("measures results", M2__Choice="Powr")[2][0]
    assert all(
        isinstance(one, InputError) for one in column(measures("measures results", terms=None), "Verdict")
    )


@pytest.mark.parametrize(
    ("group", "expected"),
    [
        ([None, 1, 300, 1e-4, 1e-6], [None, 1e-4, "Above the upper limit"]),
        (["b; B", "50%", 10000, 1e-4, 1e-6], [None, 1e-6, "Between the limits"]),
        (["A", 0.1, 2000, "1 in 10000", 1e-6], [None, 5e-7, "Below the lower limit"]),
        (["A, B", 0.1, 100, 1e-4, None], [None, 3e-5, "Below the upper limit"]),
        (["A", 1, 100, None, None], [None, 1e-4, "No limit is given"]),
        (["C", 1, 100], 'Initiators: "C" is not an Initiator'),
        ([None, 50, 100], "Share: expected a share"),
        ([None, 1, 100, 1e-6, 1e-4], "Lower limit: expected less than the upper limit"),
    ],
)
def test_individual_risk_against_the_typed_limits(group, expected):
    groups = [["Group", "Initiators", "Share", "People", "Upper limit", "Lower limit"], ["G", *group]]
    _, found = rr.CASE_RISK_TABLES(
        "groups results", groups, [["Initiator", "Risk"], ["A", 0.01], ["B", 0.02]]
    )
    assert found[0].startswith(expected) if isinstance(expected, str) else found == pytest.approx(expected)


def test_a_long_fn_curve_is_drawn_with_fewer_steps_and_never_too_low():
    rng = random.Random(1)
    curve = list(
        zip(range(1, 201), sorted((rng.random() ** 6 for _ in range(200)), reverse=True), strict=True)
    )
    steps = fewer_steps(curve)
    assert (len(steps), steps[-1][0], steps[0][1]) == (MOST_STEPS, 200, curve[0][1])
    assert all(next(drawn for end, drawn in steps if end >= size) >= frequency for size, frequency in curve)
    assert fewer_steps(curve[:MOST_STEPS]) == curve[:MOST_STEPS]


def test_a_group_above_its_upper_limit_is_named_under_the_headline():
    groups = [..., ["Drivers", None, 0.5, 5, 1e-4], ["Crew", None, 0.5, 500, 1e-4]]  # 8.8e-4 and 8.8e-6
    book = Results(example(), ExposedGroups=groups, RiskSeed="none")
    assert book["LimitAlert"] == "The individual risk is above its upper limit for: Drivers."
    assert locate(book.names["LimitAlert"])[:3] < locate(book.names["CountsBefore"])[:3]
