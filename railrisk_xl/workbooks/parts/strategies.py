"""The failure log, and the decision grid that gives each asset a maintenance strategy."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from railrisk_xl.cases import case_table
from railrisk_xl.functions.studies.strategies import GRID_COLUMNS, GRID_LAYERS, GRID_SETTINGS, NAMED_ASSETS
from railrisk_xl.workbooks.blocks import (
    Beside,
    Column,
    Fact,
    Input,
    InputList,
    Line,
    Note,
    Output,
    ResultTable,
    Section,
    Setting,
    Settings,
)
from railrisk_xl.workbooks.blocks.plots import Labels, Lines, Plot
from railrisk_xl.workbooks.style import GREY, INK
from railrisk_xl.workbooks.template import Page, Part

LEGEND = (
    "BM: run to failure, then repair. PPM: planned preventive maintenance. CBM: condition-based maintenance. "
    "SLU: raise the skill of those who run and mend it. DOM: design the failure out."
)
_LOG = InputList(
    "FailureLog",
    "Failure log",
    [
        Input("Asset", width=34),
        Input("Date", "input date", 17),
        Input("Downtime", "input value"),
        Input("Note", width=47),
    ],
    rows="log",
    key=["Asset", "Date"],
)
_FIRST_DAY, _LAST_DAY, _FREQUENCY_CUTS, _DOWNTIME_CUTS = GRID_SETTINGS
_CUTS = "Optional: Medium from, and High from"
_SETTINGS = Settings(
    "GridSettings",
    [
        Setting("LogStart", _FIRST_DAY, look="input date", hint="Optional", title="First day of the log"),
        Setting("LogEnd", _LAST_DAY, look="input date", hint="Optional", title="Last day of the log"),
        Setting(
            "FrequencyBounds",
            _FREQUENCY_CUTS,
            look="input value",
            hint=_CUTS,
            cells=2,
            title="Cut of frequency",
        ),
        Setting(
            "DowntimeBounds", _DOWNTIME_CUTS, look="input value", hint=_CUTS, cells=2, title="Cut of downtime"
        ),
    ],
)
_GRID = InputList(
    "DecisionGrid",
    "Decision grid",
    [Input(GRID_COLUMNS[0], "text"), *(Input(heading, "input value") for heading in GRID_COLUMNS[1:])],
    rows=3,
    key=GRID_COLUMNS[:1],
    default=partial(case_table, "brake", "grid"),
)
GRID_PLOT = Plot(
    title=f"Decision grid, with up to {NAMED_ASSETS} of the worst assets named",
    rows=15,  # a long list repeats its headings on every page, so the chart ends above them
    across="Total downtime, minutes",
    up="Failures",
    margin=0.22,
    name="GridPlot",
    layout=GRID_LAYERS,
    layers={
        "Rules": Lines({"color": GREY, "width": 0.75}),
        "Cells": Labels("right", {"bold": True, "size": 11, "color": INK}),
        "Across": Labels("below"),
        "Up": Labels("left"),
        "Names": Labels("above", {"color": "#000000", "size": 8}),
    },
    dots="assets",
)
_LOG_NOTE = (
    "One row a failure, in any order, and no totals. Downtime is in minutes, or in hours and minutes as 1:30. Paste "
    "times with their formats: pasted as values, 1:30 becomes 0.0625, which is read as minutes. Names that "
    "differ only by case or padding are one asset."
)
_GRID_NOTE = (
    "Each asset's number of failures and total downtime place it on the grid. Without your own cuts, each "
    "span is split into thirds: so the grid is relative, one outlier puts the rest in Low, and even a sound "
    f"fleet has a worst asset. An asset with no failure in the window is not listed. {LEGEND}"
)


def log_part(origin: str = "", further: Sequence[Column] = ()) -> Part:
    """`origin` says where a supplied log is from. `further` columns stand beside each asset's strategy."""
    columns = [Column("Asset", "text"), Column("Frequency"), Column("Downtime", "amount"), Column("Strategy")]
    left = [
        _SETTINGS,
        Line("Cuts used: failures", [Fact("FrequencyCuts", "amount", cells=2)]),
        Line("Cuts used: downtime", [Fact("DowntimeCuts", "amount", cells=2)]),
        Line("Worst asset", [Fact("WorstAsset", headline=["Worst asset"])]),
        Section("The strategy in each cell of the grid"),
        _GRID,
        Section("Assets, worst first"),
        ResultTable("Strategies", "Assets", [*columns, *further], "assets", key=["Asset"]),
    ]
    plot = replace(GRID_PLOT, rows=24) if further else GRID_PLOT
    widths = [30, 15, 18, 15, *[14] * len(further), 2, 35, 35]
    grid = [Note(_GRID_NOTE), Beside(left, len(widths) - 1, [plot])]
    return Part(
        kind="log",
        name="Log",
        pages=[
            Page("Log", "Failure log", [Note(origin + _LOG_NOTE), _LOG], portrait=True),
            Page("Strategies", "Maintenance strategies", grid, widths),
        ],
        function="DMG_TABLES",
        arguments={"log": "FailureLog", "settings": "GridSettings", "grid": "DecisionGrid"},
        workings=[Output("GridResult"), Output("AssetNames", "assets", copied=True)],
        room={"log": 2000, "assets": 200},
        steps=[
            ("1 Log", "Paste the asset, date and downtime of each failure."),
            (
                "2 Strategies",
                "Read each asset's strategy. You may set a date window, your own cuts and your own grid.",
            ),
        ],
    )
