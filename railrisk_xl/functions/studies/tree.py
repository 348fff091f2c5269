"""A fault tree's top, gates, cut sets and importances, and its diagnosis."""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, nullcontext, suppress
from typing import Any

from railrisk_xl.cells.faulttree.model import FaultTree
from railrisk_xl.cells.faulttree.timing import (
    check_unrepaired,
    events_under,
    read_deviations,
    read_rated_tree,
    read_time,
)
from railrisk_xl.cells.grid import Grid
from railrisk_xl.cells.values import Cell, Result, is_blank, key_of, text_of
from railrisk_xl.errors import InputError
from railrisk_xl.functions.catalogue import Example, Rows, listed
from railrisk_xl.functions.ffta.cutsets import FFTA_CUTSETS
from railrisk_xl.functions.ffta.hazard_rates import prepare
from railrisk_xl.functions.ffta.importance import FFTA_IMPORTANCE
from railrisk_xl.functions.ffta.misleading import understatement
from railrisk_xl.functions.ffta.network import BN_POSTERIOR
from railrisk_xl.functions.ffta.shared import EITHER_GATE, EXAMPLE_EVENTS, EXAMPLE_GATES, within_budget
from railrisk_xl.functions.ffta.top import FFTA_CURVE, FFTA_GATES, FFTA_TOP
from railrisk_xl.functions.studies.calling import PLACES, checks_of, study_function
from railrisk_xl.functions.studies.lists import LONGEST_TEXT, Names, Quote
from railrisk_xl.functions.studies.series import Line, bars, lines
from railrisk_xl.functions.studies.study import Study

TITLE, TIME, TOP = "Tree", "Mission time", "Top gate"
GATE_HEADINGS = ("Gate", "Type", "Inputs", "Description")
EVENT_HEADINGS = (
    *("Event", "Description", "Probability", "Spread", "Rate", "MTTR"),
    *("Test interval", "CCF group", "Beta", "Kind"),
    *("Frequency", "First test", "CCF model", "CCF factors", "Error factor", "Shared"),
)
TRIANGLE_HEADINGS = ("Event", "Description", "Low", "Mode", "High", "Kind")
CURVE_STEPS, CURVE_POINTS = 10, 22
CUT_SET_ROWS, RANKED_ROWS, CHARTED_EVENTS = 100, 400, 10
TREE = (
    listed("gates", "Table of Gate, Type, Inputs, Description."),
    listed("events", "Table of Event, Description, and the columns that FFTA_TOP takes."),
    listed("settings", f"Two columns: the labels {TIME} and {TOP}, each with its value beside it."),
)
_OVER_TIME = ("Rate", *EVENT_HEADINGS[EVENT_HEADINGS.index("Frequency") :])
_CUT_OFF = "(The rest of this cut set is cut off: it is too long for the sheet.)"
_WHOLE_NAMES = re.compile(rf"\S.{{0,{LONGEST_TEXT - 2}}}(?:,|$)|\S.{{0,{LONGEST_TEXT - 1}}}", re.DOTALL)


class Tree:
    """The arguments in `TREE`. A `borrowed` tree is another part's, which reports its problems."""

    def __init__(self, study: Study, borrowed: bool = True) -> None:
        self._study = study
        self.gates = study.list("gates", "Gates", GATE_HEADINGS, borrowed=borrowed)
        typed = study.placed("events")
        headings = _event_headings(study.given("events")) if typed else ("Event",)
        self.events = study.list("events", "Events", headings, across=True, borrowed=borrowed or not typed)
        self._settings = study.settings("settings", "Summary", TITLE, TIME, TOP, borrowed=borrowed)
        self.time, self.top = self._settings.cell(TIME), self._settings.cell(TOP)
        self.tables = self.gates.grid(), self.events.grid()
        self.rows = Names(self.events, "Event", self.events.rows), Names(self.gates, "Gate", self.gates.rows)

    @property
    def ready(self) -> bool:
        return not self._study.withheld and bool(self.gates.rows or self.events.rows)

    def solved(self, function: Callable[..., Rows], method: str = "exact") -> Rows:
        """The result of FFTA_TOP, or of another function with the same arguments."""
        return function(*self.tables, method, self.time, self.top)

    def curve(self, method: str = "exact") -> Rows:
        rows: Rows = FFTA_CURVE(*self.tables, CURVE_STEPS, method, self.time, self.top)
        return rows

    def rated(self) -> tuple[FaultTree, str, set[int]]:
        """The model over time, the key of its top, and the variables under that."""
        model = read_rated_tree(*self.tables)
        key = model.structure.top(Grid("top", [self.top]))
        return model, key, events_under(model, [key])

    def description(self, name: Cell) -> Quote | None:
        """Of an event, or of a gate, which is the second of the lists that a column quotes."""
        for second, (one, rows) in enumerate(zip((self.events, self.gates), self.rows, strict=True)):
            if (row := rows.get(key_of(name))) is not None:
                return one.quote(row, "Description", second=bool(second))
        return None

    def blame(self, error: InputError, withholds: bool = True) -> None:
        """Put an error of the fault tree functions at the cell that it is about."""
        if error.argument in ("time", "top"):
            self._settings.flag(TIME if error.argument == "time" else TOP, error)
        elif error.argument == "events" and not self._study.placed("events"):
            self._study.problem(f"Events ({error.label})" if error.label else "Events", error, withholds)
        else:
            problem = error.problem.replace("`top`", f"{TOP} on Summary")
            worded = InputError(problem, error.argument, error.row, error.column, code=error.code)
            typed = self.events if error.argument == "events" else self.gates
            with nullcontext() if withholds else typed.leniently():
                typed.blame(worded)


@study_function(
    *TREE,
    checks_of("events"),
    PLACES,
    example=Example(("TopProbability", EXAMPLE_GATES, EXAMPLE_EVENTS), [[0.044, 0.044, 0.044]]),
    headlines=["TopProbability"],
)
def TREE_TABLES(study: Study) -> None:
    """The exact results of a fault tree: TopProbability, GateResults, CutSets, Importances, Ranking and CurveExact.

    A cut set of over 255 characters goes on in the rows below it. TopChart and EventChart are for the charts.
    """
    tree = Tree(study, borrowed=False)
    if study.withheld:
        return
    if not tree.ready:
        return study.empty("Start on the Gates sheet.")
    tree.gates.index("Gate", "a gate's name")
    tree.events.index("Event", "an event's name")
    for column in tree.events.others:
        if not tree.events.headings[column] and (rows := tree.events.filled(column)):
            words = "this column has no heading, so it is not counted. Give it one."
            tree.events.flag(rows[0], words, column)
    if study.withheld:
        return
    try:
        top = tree.solved(FFTA_TOP)[0]
    except InputError as error:
        return _without_probability(study, tree, error)
    study.fact("TopProbability", *top)
    study.counted()
    if tree.events.filled(*_OVER_TIME):
        _check_over_time(study, tree)
    with leaving_the_top(study, "Gate results"):
        header, *gates = FFTA_GATES(*tree.tables, "exact", tree.time)
        described = ([*map(or_undefined, row), tree.description(row[0])] for row in gates)
        study.table("GateResults", [[*header, "Description"], *described])
    with leaving_the_top(study, "Cut sets"):
        study.table("CutSets", _cut_sets(tree, tree.tables[1]))
    with leaving_the_top(study, "Importance"):
        _rank(study, tree, possible=bool(top[1]))
    with leaving_the_top(study, "Summary"):
        study.table("CurveExact", curve := tree.curve())
        study.table("TopChart", membership_lines({"Exact": curve}))


@study_function(
    listed("evidence", "Table of Node, State (TRUE or FALSE)."),
    *TREE,
    checks_of("events"),
    checks_of("tree"),
    PLACES,
    example=Example(
        (
            "Diagnosis",
            [["Node", "State"], ["Top", True]],
            EITHER_GATE,
            [["Event", "Description", "Probability"], ["A", "Ice", 0.2], ["B", "Wear", 0.25]],
        ),
        [
            ["Node", "Description", "Prior", "Posterior", "Ratio", "Posterior low", "Posterior high"],
            ["A", "Ice", 0.2, 0.5, 2.5, 0.5, 0.5],
            ["B", "Wear", 0.25, 0.625, 2.5, 0.625, 0.625],
            ["Top", None, 0.4, 1, 2.5, 1, 1],
        ],
    ),
)
def DIAGNOSIS_TABLES(study: Study) -> None:
    """The table Diagnosis: the probability of each event and gate, before and after the evidence."""
    evidence = study.list("evidence", "Evidence", ("Node", "State", "Note"), withholds=False)
    for row in evidence.names("Node", "an event or a gate"):
        if is_blank(evidence.cell(row, "State")):
            evidence.flag(row, "expected TRUE or FALSE, found a blank. Type one, or clear the row.", "State")
    tree = Tree(study)
    if tree.ready and evidence.sound and evidence.rows:
        try:
            header, *nodes = BN_POSTERIOR(*tree.tables, evidence.grid(), None, tree.time)
        except InputError as error:
            evidence.blame(error if error.argument == "evidence" else InputError(error.problem))
        else:
            described = ([name, tree.description(name), *rest] for name, *rest in nodes)
            study.table("Diagnosis", [[header[0], "Description", *header[1:]], *described])
            # A tree can be too tangled for some gates' posteriors, while the other rows are exact.
            if tangled := [row[-1] for row in nodes if isinstance(row[-1], InputError)]:
                study.problem("Diagnosis", tangled[0], withholds=False)


@contextmanager
def leaving_the_top(study: Study, where: str) -> Iterator[None]:
    """An InputError in the block ends it, and is a problem that does not withhold the top."""
    try:
        yield
    except InputError as error:
        study.problem(where, error, withholds=False)


def membership_lines(curves: dict[str, Any]) -> list[Sequence[Result]]:
    """FFTA_CURVE's tables by their labels, as a chart. The first has its label on the left, the next on the right."""
    drawn = []
    for number, (label, (_, *cuts)) in enumerate(curves.items()):
        rising, falling = ([(cut[side], cut[0]) for cut in cuts] for side in (1, 2))
        points = [*rising, *falling[::-1]]
        drawn.append(Line(label, points[-8 if number else 7], points))
    return lines(drawn, CURVE_POINTS)


def _event_headings(events: Grid) -> Sequence[str]:
    """Of the templates' two lists of events, the one that this is. It must then have every column of it."""
    found = set(map(key_of, events.row(0)))
    return min(EVENT_HEADINGS, TRIANGLE_HEADINGS, key=lambda some: len(set(map(key_of, some)) - found))


def or_undefined(cell: Any) -> Any:
    """For a gate beside or below the top. That it has no such figure is no fault of the workbook."""
    return "undefined" if isinstance(cell, InputError) else cell


def _without_probability(study: Study, tree: Tree, refusal: InputError) -> None:
    """A tree with demands, or with repairs and no mission time, has means over time and cut sets all the same."""
    demands = tree.events.filled("Frequency")
    if not (demands or (refusal.argument == "time" and is_blank(tree.time))):
        return tree.blame(refusal)
    try:
        model, key, used = tree.rated()
        with within_budget():
            prepare(model, key, read_time(Grid("time", [tree.time])), frequency=False)
        assert model.events is not None
        read_deviations(model.events)
    except InputError as error:
        return tree.blame(error if demands else refusal)
    study.counted()
    demanded = any(one.kind == "demand" and v in used for v, one in model.variables.models.items())
    cause = "it rests on a demand" if demanded else "it needs a mission time"
    study.table(
        "TopChart", lines([Line("None: see Hazard rate", (1, 0.5), [(0, 0)] * CURVE_POINTS)], CURVE_POINTS)
    )
    study.table("EventChart", bars([("None: see Causes", 0)]))
    study.fact("ProbabilityWords", f"The top has no probability, since {cause}. See Hazard rate and Causes.")
    with leaving_the_top(study, "Cut sets"):
        # Only the house events and the common causes shape the sets. With even chances, the shortest come first.
        events, causes = tree.events, ("CCF group", "Beta", "CCF model", "CCF factors")
        even: list[list[Cell]] = [["Event", "Probability", *causes]]
        for event, row in enumerate(model.events.rows):
            chance = model.events.houses.get(event, 0.5)
            even.append([events.cell(row, "Event"), chance, *(events.cell(row, name) for name in causes)])
        header, *sets = _cut_sets(tree, even)
        study.table("CutSets", [header, *(row[:2] for row in sets)])


def _check_over_time(study: Study, tree: Tree) -> None:
    """The columns that FFTA_TOP passes over, and whether its result would mislead."""
    try:
        model, key, used = tree.rated()
        assert model.events is not None
        read_deviations(model.events)
        check_unrepaired(model, used, time := read_time(Grid("time", [tree.time or None])))
    except InputError as error:
        return tree.blame(error, withholds=False)
    with suppress(
        InputError
    ):  # too large a tree: the probability stands, and Hazard rate says why it has none
        if words := understatement(model, key, time):
            study.note(f"{words} Use the unavailability.")
            study.fact("ProbabilityWords", f"{words} Use the unavailability.")


def _cut_sets(tree: Tree, events: Any, limit: int = CUT_SET_ROWS) -> Rows:
    """As many of the likeliest as fit. A long one takes several rows, and only its first has the figures."""
    header, *found = FFTA_CUTSETS(tree.tables[0], events, None, limit, tree.time, tree.top)
    rows: Rows = []
    for number, (names, *figures) in enumerate(found[:limit]):
        first, *rest = _WHOLE_NAMES.findall(names)
        if number and len(rows) + len(rest) >= CUT_SET_ROWS:
            return _cut_sets(tree, events, number)
        if len(rest) >= CUT_SET_ROWS:
            rest[CUT_SET_ROWS - 2 :] = [_CUT_OFF]
        rows += [[first, *figures], *([more] for more in rest)]
    return [header, *rows, *found[limit:]]


def _rank(study: Study, tree: Tree, possible: bool) -> None:
    found: Any = tree.solved(FFTA_IMPORTANCE)
    # The only errors in the table are ratios over a top that cannot happen.
    word = "infinite" if possible else "undefined"
    found = [[word if isinstance(cell, InputError) else cell for cell in row] for row in found]
    header, *events = found
    study.table("Importances", [header, *events])
    ranked = sorted((row for row in events if row[-1] is not None), key=lambda row: row[-1])
    rows = ([rank, name, tree.description(name), *measures] for name, *measures, rank in ranked[:RANKED_ROWS])
    study.table("Ranking", [["Rank", "Event", "Description", *header[1:-1]], *rows])
    study.table("EventChart", bars([(text_of(row[0]), row[1]) for row in ranked[:CHARTED_EVENTS]], 24))
    if len(ranked) > RANKED_ROWS:
        words = f"Only the first {RANKED_ROWS} are listed. Importances, on Workings, has them all."
        study.fact("RankingNote", words)
    if idle := sum(row[2] == 0 for row in ranked):
        words = f"{idle} event(s) have no effect on the top: they stand last on Importance."
        study.note(f"{words} Is each under a gate?")
