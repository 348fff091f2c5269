"""SHEL factors: the events of one scenario, and what follows from their tree."""

from typing import Any

from railrisk_xl.cells.bands import read_bands
from railrisk_xl.cells.faulttree.events import SPREAD, read_events
from railrisk_xl.cells.grid import read_choice, to_grid
from railrisk_xl.cells.scales import read_any_scale
from railrisk_xl.cells.values import Cell, is_blank, read_switch, text_of, unexpected, unknown
from railrisk_xl.errors import InputError
from railrisk_xl.functions.catalogue import Example, listed
from railrisk_xl.functions.ffta.importance import FFTA_IMPORTANCE
from railrisk_xl.functions.ffta.shel import FFTA_LEVEL, FFTA_PROBABILITY, SHEL_FILTER, SHEL_SUMMARY
from railrisk_xl.functions.ffta.top import FFTA_TOP
from railrisk_xl.functions.studies.calling import PLACES, checks_of, study_function
from railrisk_xl.functions.studies.experts import EXPERTS, Panel
from railrisk_xl.functions.studies.lists import TypedList
from railrisk_xl.functions.studies.series import bars
from railrisk_xl.functions.studies.study import Study
from railrisk_xl.functions.studies.tree import TREE, Tree, leaving_the_top
from railrisk_xl.functions.values import RR_POOL

USES = ("figure", "terms")
_DESCRIBED = ("Event", "Description", "Stage", "Interface", "Role")
_EVENT_HEADINGS = (*_DESCRIBED, "Probability", "Spread", "Use")
_EXAMPLE_EVENTS = [
    list(_EVENT_HEADINGS),
    ["X1", "Lashing", "Loading", "L-H", "Cause", 0.02, 0, "figure"],
    ["X2", "Weighing", "Check", "L-L", "Barrier", "TRUE", None, "figure"],
]


@study_function(
    listed(
        "factors", "Table of Event, Description, Stage, Interface, Role, Use, Figure, and a column an expert."
    ),
    listed("stages", "Table of Stage, Takes place (yes or no)."),
    listed("notes", "Further columns of `stages`, row for row, such as Note."),
    EXPERTS,
    listed("terms", "Table of Term, Code, a, b, c, d: the experts' terms, as scores from 0 to 1."),
    listed("settings", "Two columns: the label Spread, with the share by which pooled terms are widened."),
    PLACES,
    example=Example(
        (
            "Events",
            [
                [*_DESCRIBED, "Use", "Figure"],
                ["X1", "Lashing", "Loading", "L-H", "Cause", "figure", 0.02],
                ["X2", "Weighing", "Check", "L-L", "Barrier", "figure", 0.05],
            ],
            [["Stage", "Takes place"], ["Loading", "yes"], ["Check", "no"]],
        ),
        _EXAMPLE_EVENTS,
    ),
)
def FACTOR_TABLES(study: Study) -> None:
    """The table Events: SHEL factors as the events of one scenario, each with its figure or its pooled terms.

    In a stage that is off, a cause is FALSE and a barrier is TRUE, as SHEL_FILTER gives them.
    """
    stages = study.list(["stages", "notes"], "Scenario", ("Stage", "Takes place"))
    panel = Panel(study)
    settings = study.settings("settings", "Experts", "Spread")
    terms = study.list("terms", "Terms", ("Term", "Code", *"abcd"))
    factors = study.list("factors", "Factors", (*_DESCRIBED, "Use", "Figure"), across=True)
    experts = panel.columns(factors)
    settings.read("Spread", SPREAD.number, 0.0)
    stages.index("Stage", "a stage")
    stages.read_all("Takes place", read_switch)
    with terms.blaming():
        read_any_scale(terms.grid())
    if study.withheld or not factors.rows:
        return study.table("Events", [_EVENT_HEADINGS])
    factors.index("Event", "a factor's name")
    table: list[list[Any]] = [[] for _ in range(factors.height)]
    table[factors.header] = list(_EVENT_HEADINGS)
    for row in factors.rows:
        use = factors.read(row, "Use", lambda cell: read_choice(cell, USES))
        value, spread = factors.cell(row, "Figure"), None
        pooled = _pooled(factors, row, experts, terms)
        if use == "terms":
            value, spread = pooled, settings.cell("Spread")
        if use and is_blank(value):
            factors.flag(row, f"it says {use}, but this row has none.", "Use")
        # The filter blanks the Spread of a factor that it drops, so one that it keeps always has one.
        table[row] = [*(factors.cell(row, heading) for heading in _DESCRIBED), value, spread or 0, use]
        table[row][1] = None
    if study.withheld:
        return
    try:
        _, *events = SHEL_FILTER(table, stages.grid("Stage", "Takes place"))
    except InputError as error:
        if error.argument == "stages":
            return stages.blame(error, stages.grid("Stage", "Takes place"))
        return factors.blame(error, to_grid("factors", table))
    for row, event in zip(factors.rows, events, strict=True):
        _check_value(factors, row, "Figure" if event[7] == "figure" else "Use", event[5], event[6])
        # Calc would store a computed TRUE as 1, which is a probability and not a house event. So it becomes text.
        event[5] = text_of(event[5]) if isinstance(event[5], bool) else event[5]
        event[1] = factors.quote(row, "Description")
    study.table("Events", [_EVENT_HEADINGS, *events])


@study_function(
    *TREE,
    listed("measures", "Table of Event, Probability after, Measure."),
    listed("levels", "Table of Level, Name, From, To. Omitted: I to V of Ye et al."),
    checks_of("events"),
    checks_of("tree"),
    PLACES,
    example=Example(
        (
            "TopAfter",
            [["Gate", "Type", "Inputs"], ["Top", "AND", "X1, X2"]],
            _EXAMPLE_EVENTS,
            None,
            [["Event", "Probability after"], ["X1", "0.005; 0.01; 0.02"]],
        ),
        [[0.005, 0.01, 0.02]],
    ),
    headlines=["TopLevel"],
)
def SCENARIO_TABLES(study: Study) -> None:
    """What follows from a tree of SHEL factors: TopLevel, TopAfter (with the measures), ByStage and ByInterface.

    `events` is the table that FACTOR_TABLES gives. LevelWords and ScenarioWords are sentences for a summary.
    StageChart and InterfaceChart are for the charts.
    """
    measures = study.list("measures", "Measures", ("Event", "Probability after", "Measure"), withholds=False)
    levels = study.list("levels", "Levels", ("Level", "Name", "From", "To"), withholds=False)
    tree = Tree(study)
    after = _after(tree, measures) if tree.ready and measures.rows and measures.sound else None
    if measures.rows or not measures.sound:
        withheld = InputError("the measures or the tree have a problem: see Checks.", code="#N/A")
        study.fact("TopAfter", *(after or [withheld] * 3), always=True)
    if not tree.ready:
        return
    top: Any = tree.solved(FFTA_TOP)[0][1]
    study.fact("TopLevel", InputError("the levels have a problem: see Checks.", code="#N/A"))
    with levels.blaming():
        if levels.sound:
            _give_levels(study, levels, top, after and after[1])
    events = tree.events
    kept = [events.text(row, "Use") for row in events.filled("Spread")]
    words = f"{len(kept)} of {len(events.rows)} factors take part."
    if pooled := kept.count("terms"):
        words += f" {pooled} of them rest on experts' terms; the terms supplied are illustrative."
    study.fact("ScenarioWords", words)
    for by in ("Stage", "Interface"):
        with leaving_the_top(study, "SHEL"):
            if unnamed := set(events.rows).difference(events.filled(by)):
                name = events.text(min(unnamed), "Event")
                raise InputError(f"expected an {by} for the factor {name}, found none.")
            header, *sums = SHEL_SUMMARY(tree.tables[1], tree.solved(FFTA_IMPORTANCE), by)
            study.table(f"By{by}", [header, *sums])
            study.table(f"{by}Chart", bars([(text_of(name), share or 0) for name, _, share in sums]))


def _pooled(factors: TypedList, row: int, experts: dict[int, float], terms: TypedList) -> Cell:
    """The probability from a row's terms; None where it has none, or they have a problem."""
    opinions = [factors.cell(row, column) for column in experts]
    if all(map(is_blank, opinions)):
        return None
    try:
        probability: float = FFTA_PROBABILITY(RR_POOL([opinions], [list(experts.values())], terms.grid()))
    except InputError as error:
        factors.flag(row, error, list(experts)[error.column or 0] if error.argument == "opinions" else None)
        return None
    return probability


def _check_value(typed: TypedList, row: int, heading: str, probability: Cell, spread: Cell = None) -> None:
    try:
        read_events(to_grid("events", [["Event", "Probability", "Spread"], ["it", probability, spread]]))
    except InputError as error:
        typed.flag(row, error, heading)


def _after(tree: Tree, measures: TypedList) -> Any:
    """The top's low, mode and high with the measures; None where they have a problem."""
    events, factors = tree.events, tree.rows[0]
    values = {key: [events.cell(at, "Probability"), events.cell(at, "Spread")] for key, at in factors.items()}
    for key, row in measures.index("Event", "a factor").items():
        name, value = measures.text(row, "Event"), measures.cell(row, "Probability after")
        if key not in factors:
            measures.flag(
                row, unknown(name, "a factor", (events.text(at, "Event") for at in events.rows)), "Event"
            )
        elif is_blank(value):
            measures.flag(row, unexpected(value, "the probability after the measure"), "Probability after")
        elif is_blank(values[key][1]):
            measures.flag(row, f"the stage of {name} is off, so the measure cannot count.", "Event")
        _check_value(measures, row, "Probability after", value)
        values[key] = [value, None]
    if not measures.sound:
        return None
    table = [["Event", "Probability", "Spread"], *([key, *value] for key, value in values.items())]
    try:
        return FFTA_TOP(tree.tables[0], table, "exact", tree.time, tree.top)[0]
    except InputError as error:
        measures.flag(None, error)
    return None


def _give_levels(study: Study, levels: TypedList, top: float, after: float | None) -> None:
    names = {} if levels.grid().omitted else read_bands(levels.grid()).names

    def level(probability: float) -> Any:
        try:
            return FFTA_LEVEL(probability, levels.grid())
        except InputError as error:
            raise InputError(error.problem) from None

    study.fact("TopLevel", found := level(top))
    words = f"{names[found]}, at the mode." if names.get(found) else "At the mode."
    if after is not None:
        said = [text_of(found := level(after)), names.get(found)]
        if top:
            said.append(f"and {abs(1 - after / top):.1%} {'higher' if after > top else 'lower'}")
        words += f" With the measures: {', '.join(filter(None, said))}."
    study.fact("LevelWords", words)
