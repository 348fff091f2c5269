"""SHEL factors with their scenario and experts, and the measures and levels that follow their tree."""

from dataclasses import replace
from functools import partial

from railrisk_xl.cases import case_table
from railrisk_xl.functions.studies.factors import USES
from railrisk_xl.workbooks.blocks.charts import BarChart
from railrisk_xl.workbooks.blocks.columns import PROBLEM, Column, Input, Shown, results
from railrisk_xl.workbooks.blocks.flow import Beside, Note, Section
from railrisk_xl.workbooks.blocks.lists import InputList
from railrisk_xl.workbooks.blocks.results import Fact, Line, ResultTable
from railrisk_xl.workbooks.blocks.settings import Setting, Settings
from railrisk_xl.workbooks.parts.experts import EXPERTS_NOTE, answer_columns, experts_list
from railrisk_xl.workbooks.parts.tree import TREE_ARGUMENTS, triple
from railrisk_xl.workbooks.template import SUMMARY, Page, Part


def _scenario() -> Page:
    note = Note("""Switch each stage of the work on or off. It starts as the paper's scenario: steel coil,
        loaded on an industrial siding. In a stage that is off, a cause cannot happen and a barrier has failed,
        so dropping an inspection never lowers the risk. The four stages that start off have no published
        figures: switching one on brings in illustrative terms from Factors.""")
    switch = Input("Takes place", 13, "input value", ("yes", "no"))
    columns = Input("Stage", 30), switch, Column(PROBLEM, 36), "Note"
    # The documented name Stages leaves the notes out, so they are a range of their own.
    return Page(
        "Scenario", [note, InputList("Stages", columns, title="Scenario", ranges=["Stages", "StageNotes"])]
    )


def _factors() -> Page:
    note = Note("""The SHEL factors. Interfaces are between people and other people (L-L), software (L-S), the
        environment (L-E) and hardware (L-H). Use says whether the Figure or the experts' terms give the
        probability. The figures are the paper's Table 5. The roles are our reading, and the terms supplied are
        illustrative: the experts' own were not published.""")
    named = Input("Event", 7, widest=20), Input("Description", 49), Input("Stage", 22, choices="Stages.Stage")
    interface = Input("Interface", 9, choices=("L-L", "L-S", "L-E", "L-H"))
    role = Input("Role", 8, choices=("Cause", "Barrier"))
    value = Input("Use", 8, "input value", USES), Input("Figure", 19), answer_columns("Terms.Code", 6)
    return Page(
        "Factors", [note, InputList("Factors", [*named, interface, role, *value], "events", problem=30)]
    )


def _experts() -> Page:
    note = Note("""Terms on Factors are pooled by these weights (Table 2), on the scale of the sheet Scales. The
        paper does not say how a pooled score becomes a probability. Here its centroid goes through Onisawa's
        conversion, and is then widened by the spread.""")
    spread = Settings("PoolingSettings", Setting("Spread", "Spread", "12%"))
    return Page("Experts", [note, EXPERTS_NOTE, spread, experts_list(Input("Role", 36))])


def _terms() -> Page:
    note = Note("The terms that the experts choose from on Factors, and the levels of the top's probability.")
    usual = partial(case_table, "wagon", "likelihood_scale")
    terms = InputList("Terms", [Input("Term", 14), Input("Code", 16), *"abcd"], problem=0, default=usual)
    blocks = [note, Section("Terms, as scores from 0 to 1 (Table 4)"), terms]
    return Page("Scales", blocks, "Terms and levels", portrait=True)


def _events() -> Page:
    note = Note("""What the tree is given in this scenario. Nothing is typed here: change Factors or Scenario.
        In a stage that is off, a cause is FALSE and a barrier is TRUE, which means failed.""")
    named = Column("Event", 8), Column("Description", 62, quotes=[("Factors", "Description")]), "Stage"
    value = Column("Probability", 20), Column("Spread", 8), "Use"
    columns: Shown = [*named, *results("Interface", "Role", width=10), *value]
    return Page("Events", [note, ResultTable("Events", "Events", columns, "events", ["Event"])])


def _summary() -> Page:
    level = Fact("TopLevel", span=1, style={"bold": True, "align": "center"}, headline=["Top level"])
    after = triple("With the measures", "TopAfter", title="Top with the measures")
    return Page(SUMMARY, [after, Line("Level", level, "LevelWords"), Line("Scenario", "ScenarioWords")])


def _levels() -> Page:
    columns = Input("Level", look="input"), "Name", "From", "To"
    levels = InputList("Levels", columns, problem=0, default=partial(case_table, "wagon", "levels"))
    return Page("Scales", [Section("Levels of probability (Table 3)"), levels])


def _measures() -> Page:
    note = Note("""What if? Name a factor, and give its probability once a measure is in place: a number, a
        range or a triangle, such as X51 and 0.01; 0.02; 0.03. Summary sets the top with all these measures
        beside the top without them. No other sheet changes.""")
    columns = Input("Event", 9, choices="Factors.Event"), Input("Probability after", 22), Input("Measure", 62)
    return Page("Measures", [note, InputList("Measures", columns, problem=36)])


def _shares(by: str) -> Beside:
    rows, title = f"{by.lower()}s", f"Share of importance by {by.lower()}"
    chart = BarChart(f"{by}Chart", title, "Share", rows, lambda room: room[rows] + 2, 0.3)
    table = ResultTable(
        f"By{by}", f"Importance by {by.lower()}", [Column(by, look="text"), "Total", "Share"], rows
    )
    return Beside([table], 5, [replace(chart, x_axis={**chart.x_axis, "num_format": "0%"})])


def _shel() -> Page:
    note = Note("""The factors' fuzzy importance indices (FII), added up. They show where to look, and are not
        probabilities.""")
    blocks = [note, _shares("Stage"), _shares("Interface")]
    return Page("SHEL", blocks, "Importance by stage and by interface", (28, 12, 10, 2, 92))


FACTORS = Part(
    kind="factors",
    name="Factor",
    pages=[_scenario(), _factors(), _experts(), _terms(), _events()],
    function="FACTOR_TABLES",
    takes={"notes": "StageNotes"},
    room={"events": 70, "stages": 14, "experts": 6, "terms": 9},
    steps={"The scenario": "Choose the stages on Scenario, and the probabilities on Factors."},
)
SCENARIO = Part(
    kind="scenario",
    name="Scenario",
    pages=[_summary(), _levels(), _measures(), _shel()],
    function="SCENARIO_TABLES",
    takes={**TREE_ARGUMENTS, "events_checks": "FactorChecks", "tree_checks": "TreeChecks"},
    room={"measures": 15, "levels": 7, "interfaces": 10},
    steps={"Measures": "Try improvements on Measures. The top with them stands above."},
)
