"""A fault tree's frequency and unavailability, beside a target."""

from dataclasses import replace

from railrisk_xl.functions.studies import hazard_rate as study
from railrisk_xl.functions.studies.tree import CHARTED_EVENTS, RANKED_ROWS
from railrisk_xl.workbooks.blocks.charts import BarChart, LineChart, Stroke
from railrisk_xl.workbooks.blocks.columns import Column, Shown, results
from railrisk_xl.workbooks.blocks.flow import Beside, Headings, Note, PageBreak, Section
from railrisk_xl.workbooks.blocks.results import Fact, Line, ResultTable, message
from railrisk_xl.workbooks.blocks.settings import Setting, Settings
from railrisk_xl.workbooks.parts.tree import DESCRIPTION, TREE_ARGUMENTS, room_for_variables
from railrisk_xl.workbooks.style import SERIES
from railrisk_xl.workbooks.template import SUMMARY, Page, Part

_SETTINGS = Settings(
    "TargetSettings",
    Setting("TreeTarget", study.TARGET, hint="The THR, such as 1e-7 (an hour) or 0.001/yr; or a PFD."),
    Setting("TargetMeasure", study.MEASURE, "frequency", choices=study.MEASURES),
    Setting(
        "RetestedEvents", study.RETESTED, hint="Whose test interval is sought. Blank: all that are tested."
    ),
    Setting("ChartTime", study.UNTIL, hint="Blank: the mission time, or twice the longest test interval."),
    Setting(
        "TreeUncertainty", study.SWITCH, "on", choices=("on", "off"), hint="Switch it off if typing is slow."
    ),
    Setting("TreeSamples", study.SAMPLES, 10_000, "input number"),
    Setting("TreeSeed", study.SEED, 1, "input number", hint="One seed always gives one result."),
)
_VERDICT = Fact("TargetVerdict", headline=["Verdict on the target"], style={"bold": True})


def _summary() -> Page:
    frequency = Fact("TopFrequency", "top probability", 1, headline=["Top frequency"])
    unavailability = Fact("TopUnavailability", "top probability", 1, headline=["Top unavailability"])
    return Page(
        SUMMARY,
        [
            Headings(["The top over time", "Frequency (PFH)", "Unavailability (PFD)"]),
            Line("Mean", frequency, unavailability, Fact("MeanWords", style={"indent": 1}), lines=2),
            Line("Target", _VERDICT),
        ],
    )


def _profile(measure: str) -> LineChart:
    def stroke(item: int) -> Stroke:
        line = {"color": SERIES[item], "width": 1.5, "dash_type": "dash" if item else "solid"}
        return Stroke(line, "above", SERIES[item])

    return LineChart(
        name=f"{measure}Chart",
        items=2,
        points=study.PROFILE_POINTS,
        stroke=stroke,
        title=f"{measure} at each instant, starting sound",
        rows=18,
        x_axis={"name": "Time", "min": 0, "num_format": "General"},
        y_axis={"name": measure, "min": 0, "num_format": "0.0E+00"},
    )


def _target() -> Page:
    note = Note("""Frequency is how often the top starts: set it beside a tolerable hazard rate (THR).
        Unavailability is the share of the time for which it holds: set it beside a PFD. The SIL bands take bare
        rates as per hour. Band 0 is none, and a band is no claim of integrity.""")
    figures: Shown = [Column("Figure", look="text"), Column("Value", look="rate"), "SIL band"]
    statistics: Shown = [Column("Statistic", look="text"), Column("Value", look="probability")]
    blocks = [
        *(note, _SETTINGS, Line("Verdict", replace(_VERDICT, headline=()))),
        ResultTable("TargetFigures", "Target", figures, 2, ["Figure"]),
        Section("The longest test interval that meets the target"),
        Line("Interval", Fact("TargetInterval", "amount", 1, style={"bold": True}), "IntervalWords", lines=2),
        *(Section("Uncertainty"), message("UncertaintyWords", "note")),
        ResultTable("TopUncertainty", "Uncertainty", statistics, 8, ["Statistic"]),
        *(PageBreak(), message("ProfileWords", "note")),
        Beside([_profile("Frequency")], 6, [_profile("Unavailability")]),
    ]
    return Page(study.SHEET, blocks, widths=(24, 24, 12, 12, 2, 72))


def _causes() -> Page:
    note = Note("""Frequency is how often the event starts the top, and Share is its part of the whole. Reduction is
        the share of the top's frequency that goes if the event never happens. It also finds the hidden faults, which
        seldom start a hazard but let other events do so.""")
    columns: Shown = [
        "Event",
        DESCRIPTION,
        Column("Frequency", 14, "probability"),
        *results("Share", "Reduction", look="share"),
    ]
    table = ResultTable(
        "FrequencyCauses",
        "Causes",
        columns,
        lambda room: min(room_for_variables(room), RANKED_ROWS),
        ["Event"],
        "events",
    )
    chart = BarChart(
        "CauseChart", "The frequency that goes with each event", "Reduction", CHARTED_EVENTS, 15, 0.25
    )
    chart = replace(chart, x_axis={**chart.x_axis, "num_format": "0%", "max": 1})
    return Page("Causes", [note, message("CauseWords"), chart, table], "Causes by frequency")


def _gates() -> Page:
    note = Note("""Each gate's means over time. Low and high enclose the frequencies that the events' ranges allow.
        A gate over a demand holds only for an instant, so its unavailability is 0.""")
    figures = results(
        "Unavailability", "Frequency", "Frequency low", "Frequency high", width=15, look="probability"
    )
    table = ResultTable(
        "GateFrequencies", "Gate rates", ["Gate", *figures, DESCRIPTION], "gates", ["Gate"], "gates"
    )
    return Page("Gate rates", [note, message("GateWords"), table])


HAZARD_RATE = Part(
    kind="hazard rate",
    name="HazardRate",
    pages=[_summary(), _target(), _causes(), _gates()],
    function="HAZARD_RATE_TABLES",
    takes={**TREE_ARGUMENTS, "target": _SETTINGS.name, "tree_checks": "TreeChecks"},
    steps={"A hazard rate": f"Give the events rates, and type the THR on {study.SHEET}. Then see Causes."},
)
