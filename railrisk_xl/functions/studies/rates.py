"""A unit's failure rate against its target: by a fault tree over an FMECA's modes, and by a block model."""

from __future__ import annotations

import math

from railrisk_xl.cells.faulttree.events import TIME
from railrisk_xl.cells.grid import read_choice
from railrisk_xl.cells.quantity import NUMBER, Quantity
from railrisk_xl.cells.values import Cell, Result, key_of, unknown
from railrisk_xl.errors import InputError
from railrisk_xl.functions.catalogue import Example
from railrisk_xl.functions.ffta.cutsets import FFTA_COUNT, FFTA_CUTSETS, FFTA_STRUCTURE
from railrisk_xl.functions.ffta.top import FFTA_GATES, FFTA_TOP, FTA_RATE
from railrisk_xl.functions.maintenance.blocks import RBD_PARALLEL, RBD_SERIES
from railrisk_xl.functions.studies.calling import PLACES, checks_of, listed, study_function
from railrisk_xl.functions.studies.lists import TypedList
from railrisk_xl.functions.studies.steps import conclude, records
from railrisk_xl.functions.studies.study import Settings, Study

TOP, MISSION, TARGET = "Top gate", "Mission time, hours", "Target rate, an hour"
KINDS = ("Series", "Redundant")
REPAIR_TIME = "MTTR, hours"
CUT_SETS = 30  # listed
_TARGET = Quantity("a target rate", positive=True)
_REPAIR_TIME = Quantity("a repair time in hours", positive=True)


@study_function(
    listed("gates", "Table of Gate, Type, Inputs and, if you wish, Description."),
    listed("settings", f"Labels with their values beside them: {TOP}; {MISSION}; {TARGET}."),
    listed("modes", "Table of ID, Rate, such as RatedModes of FMECA_TABLES. They are the tree's events."),
    PLACES,
    checks_of("fmeca"),
    example=Example(
        (
            "SystemRate",
            [["Gate", "Type", "Inputs"], ["Top", "OR", "A, B"]],
            [[MISSION, 1000], [TARGET, 1e-5]],
            [["ID", "Rate"], ["A", 1e-6], ["B", 2e-6]],
        ),
        3e-6,
    ),
    headlines=("SystemRate", "TopProbability", "CutSetCount"),
)
def FTA_RATE_TABLES(study: Study) -> None:
    """The results of a fault tree whose events are failure modes with constant rates, against a target rate.

    They are SystemRate, TopProbability, CutSetCount, CutSets, Events, EventCutSets, GateRates, TreeResult and
    "gates results". A mode that is in no cut set is a problem.
    """
    gates = study.list("gates", "Tree", ("Gate", "Type", "Inputs", "Description"), ("Probability", "Rate"))
    settings = study.settings("settings", "Tree", TOP, MISSION, TARGET)
    target = _target(settings)
    modes = records(study.given("modes"))
    events: list[list[Result]] = [["Event", "Description", "Rate"]]
    for mode in modes:
        described = ": ".join(str(mode[key]) for key in ("Component", "Failure mode") if mode.get(key))
        events.append([mode.get("ID"), described, mode.get("Rate")])
    study.table("Events", events, always=True)
    words = None
    if (modes or gates.rows) and not study.withheld:
        try:
            words = _solve(study, gates, events, settings, target)
        except InputError as error:
            if error.argument in ("time", "top"):
                settings.flag(MISSION if error.argument == "time" else TOP, error)
            elif error.argument == "gates":
                gates.blame(error)
            else:
                study.problem("Tree", f"the modes on FMECA are its events: {error.problem}")
    conclude(study, "TreeResult", words)


def _target(settings: Settings) -> float:
    try:
        return _TARGET.number(settings.cell(TARGET))
    except InputError as error:
        settings.flag(TARGET, error)
        return math.nan


def _solve(
    study: Study, gates: TypedList, events: list[list[Result]], settings: Settings, target: float
) -> str:
    tree, time, top = gates.grid(), settings.grid(MISSION), settings.grid(TOP)
    rate = FTA_RATE(tree, events, time, top)
    counts = {key_of(event): count for event, count, *_ in FFTA_STRUCTURE(tree, top)[1:]}
    study.table(
        "EventCutSets", [["Cut sets"], *([counts.get(key_of(row[0]), 0)] for row in events[1:])], True
    )
    for event, *_ in events[1:]:
        if not counts.get(key_of(event)):
            study.problem(
                "Tree", f"{event} is on the FMECA but in no cut set of the top gate. Add it to a gate."
            )
    if study.withheld:
        return ""
    rows, hours = gates.index("Gate"), TIME.number(time.cells[0])
    chances = {rows[key_of(gate)]: mode for gate, _, mode, _ in FFTA_GATES(tree, events, "exact", time)[1:]}
    rates = {row: -math.log1p(-chance) / hours for row, chance in chances.items() if chance < 1}
    gates.beside("Probability", chances)
    gates.beside("Rate", rates)
    listing = [[gates.text(row, "Gate"), gates.text(row, "Description"), rates.get(row)] for row in chances]
    study.table("GateRates", [["Gate", "Description", "Rate"], *listing])
    study.table("CutSets", FFTA_CUTSETS(tree, events, None, CUT_SETS, time, top))
    study.fact("SystemRate", rate)
    study.fact("TopProbability", FFTA_TOP(tree, events, "exact", time, top)[0][1])
    study.fact("CutSetCount", count := FFTA_COUNT(tree, top))
    return f"{_against(rate, target)} There are {count:,.0f} minimal cut sets."


def _against(rate: float, target: float, how: str = "") -> str:
    often = f"One failure in {1 / rate:,.0f} hours" if rate else "No failures"
    return f"{often}{how}. That {'meets' if rate <= target else 'MISSES'} the target of one in {1 / target:,.0f}."


@study_function(
    listed("blocks", f'Table of Gate, Kind (Series or Redundant) and "{REPAIR_TIME}".'),
    listed("rates", "Table of Gate, Rate, such as GateRates of FTA_RATE_TABLES."),
    listed("settings", f'The settings of FTA_RATE_TABLES, for "{TARGET}".'),
    listed("tree_rate", "The tree's own rate. A block model far below it gets a caution."),
    PLACES,
    checks_of("tree"),
    checks_of("fmeca"),
    example=Example(
        (
            "BlockRate",
            [["Gate", "Kind", REPAIR_TIME], ["A", "Series", 4], ["B", "Series", 8]],
            [["Gate", "Rate"], ["A", 1e-6], ["B", 2e-6]],
            [[TARGET, 1e-5]],
        ),
        3e-6,
    ),
    headlines=("BlockRate", "BlockRepairRate", "Unavailability"),
)
def RBD_TABLES(study: Study) -> None:
    """The results of a block model with repair, whose blocks take their rates from the gates of a fault tree.

    They are BlockRate, BlockRepairRate, Unavailability, BlocksResult and "blocks results". Every Series block is
    needed, and any one of the Redundant blocks.
    """
    blocks = study.list("blocks", "Blocks", ("Gate", "Kind", REPAIR_TIME), ("Description", "Rate"))
    gates = {key_of(gate.get("Gate")): gate for gate in records(study.given("rates"))}
    solved = not study.withheld or bool(gates)

    def gate_of(cell: Cell) -> dict[str, Result]:
        if not isinstance(gates.get(key_of(cell), {}).get("Rate"), float):
            raise unknown(
                cell, "a gate of the tree with a rate", (str(gate.get("Gate")) for gate in gates.values())
            )
        return gates[key_of(cell)]

    blocks.index("Gate", "a gate of the tree")
    found = {row: gate for row in blocks.rows if solved and (gate := blocks.read(row, "Gate", gate_of))}
    kinds = {row: blocks.read(row, "Kind", lambda cell: read_choice(cell, KINDS)) for row in blocks.rows}
    hours = {row: blocks.read(row, REPAIR_TIME, _REPAIR_TIME.number) for row in blocks.rows}
    for heading in ("Description", "Rate"):
        blocks.beside(heading, {row: gate.get(heading) for row, gate in found.items()})
    words = None
    if blocks.rows and not study.withheld:
        parts = []
        for kind, combine in zip(KINDS, (RBD_SERIES, RBD_PARALLEL), strict=True):
            pairs = [
                (found[row]["Rate"], 1 / time) for row, time in hours.items() if time and kinds[row] == kind
            ]
            if pairs and (part := combine(*zip(*pairs, strict=True))[0])[0]:
                parts.append(part[:2])
        rate, repair, down = RBD_SERIES(*zip(*parts, strict=True))[0] if parts else (0.0, None, 0.0)
        study.fact("BlockRate", rate)
        study.fact("BlockRepairRate", repair)
        study.fact("Unavailability", down)
        target = _target(study.settings("settings", "Blocks", TOP, MISSION, TARGET))
        words = _against(rate, target, ", with repair")
        if rate < 0.99 * study.given("tree_rate").single(NUMBER.number, 0.0):
            words += " Caution: its rate is below the tree's. Is a block missing?"
    conclude(study, "BlocksResult", words)
