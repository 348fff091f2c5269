"""A unit's failure rate against its target: by a fault tree over an FMECA's modes, and by a block model."""

import math
from collections.abc import Mapping

from railrisk_xl.cells.faulttree.events import TIME
from railrisk_xl.cells.grid import read_choice
from railrisk_xl.cells.quantity import Quantity
from railrisk_xl.cells.values import Result, key_of, unexpected
from railrisk_xl.errors import InputError
from railrisk_xl.functions.catalogue import Example, listed
from railrisk_xl.functions.ffta.cutsets import FFTA_COUNT, FFTA_CUTSETS, FFTA_STRUCTURE
from railrisk_xl.functions.ffta.shared import EITHER_GATE
from railrisk_xl.functions.ffta.top import FFTA_GATES, FFTA_TOP, FTA_RATE
from railrisk_xl.functions.maintenance.blocks import RBD_PARALLEL, RBD_SERIES
from railrisk_xl.functions.studies.calling import PLACES, checks_of, study_function
from railrisk_xl.functions.studies.lists import Names, TypedList, records
from railrisk_xl.functions.studies.study import Settings, Study

TOP, MISSION, TARGET = "Top gate", "Mission time, hours", "Target rate, an hour"
KINDS = ("Series", "Redundant")
REPAIR_TIME = "MTTR, hours"
CUT_SETS = 30  # listed
_BLOCK_RESULTS = ("BlockRate", "BlockRepairRate", "Unavailability")
_TARGET = Quantity("a target rate", positive=True)
_REPAIR_TIME = Quantity("a repair time in hours", positive=True)


@study_function(
    listed("gates", "Table of Gate, Type, Inputs and, if you wish, Description."),
    listed("settings", f"Labels with their values beside them: {TOP}; {MISSION}; {TARGET}."),
    listed("modes", "Table of ID, Rate, such as RatedModes of FMECA_TABLES. They are the tree's events."),
    listed(
        "blocks", f'Table of Gate, Kind (Series or Redundant) and "{REPAIR_TIME}", for a model with repair.'
    ),
    PLACES,
    checks_of("fmeca"),
    example=Example(
        (
            "SystemRate",
            EITHER_GATE,
            [[MISSION, 1000], [TARGET, 1e-5]],
            [["ID", "Rate"], ["A", 1e-6], ["B", 2e-6]],
        ),
        3e-6,
    ),
    headlines=("SystemRate", "TopProbability", "CutSetCount", *_BLOCK_RESULTS),
)
def FTA_RATE_TABLES(study: Study) -> None:
    """The results of a fault tree whose events are failure modes with constant rates, against a target rate.

    They are SystemRate, TopProbability, CutSetCount, CutSets, Events, GateRates and TreeResult; and from the blocks
    BlockRate, BlockRepairRate, Unavailability and BlocksResult. A mode that is in no cut set is a problem.
    """
    gates = study.list("gates", "Tree", ("Gate", "Type", "Inputs", "Description"), ("Probability", "Rate"))
    settings = study.settings("settings", "Tree", TOP, MISSION, TARGET)
    blocks = study.list("blocks", "Blocks", ("Gate", "Kind", REPAIR_TIME), ("Description", "Rate"))
    modes = records(study.given("modes"))
    events: list[list[Result]] = [["Event", "Description", "Rate"]]
    for mode in modes:
        described = ": ".join(str(mode[key]) for key in ("Component", "Failure mode") if mode.get(key))
        events.append([mode.get("ID"), described, mode.get("Rate")])
    study.table("Events", events, always=True)
    words = "", ""
    if (modes or gates.rows) and not study.withheld:
        try:
            words = _solve(study, gates, blocks, events, settings)
        except InputError as error:
            if label := {"time": MISSION, "top": TOP, TARGET: TARGET}.get(error.argument or ""):
                settings.flag(label, error)
            elif error.argument == "gates":
                gates.blame(error)
            else:
                study.problem("Tree", f"the modes on FMECA are its events: {error.problem}")
    study.conclude("TreeResult", words[0])
    study.conclude("BlocksResult", words[1])


def _solve(
    study: Study, gates: TypedList, blocks: TypedList, events: list[list[Result]], settings: Settings
) -> tuple[str, str]:
    """Give the tables. Returns the tree's result and the block model's, in words."""
    if not (target := settings.grid(TARGET).single(_TARGET.number, None)):
        raise unexpected(None, _TARGET.noun).at(TARGET)
    tree, time, top = gates.grid(), settings.grid(MISSION), settings.grid(TOP)
    rate = FTA_RATE(tree, events, time, top)
    counts = {key_of(event): count for event, count, *_ in FFTA_STRUCTURE(tree, top)[1:]}
    counted = ([*event, counts.get(key_of(event[0]), 0)] for event in events[1:])
    study.table("Events", [[*events[0], "Cut sets"], *counted], always=True)
    for event in (event for event, *_ in events[1:] if not counts.get(key_of(event))):
        study.problem("Tree", f"{event} is on the FMECA but in no cut set of the top gate. Add it to a gate.")
    if study.withheld:
        return "", ""
    rows, hours = gates.index("Gate"), TIME.number(time.cells[0])
    chances = {rows[key_of(gate)]: mode for gate, _, mode, _ in FFTA_GATES(tree, events, "exact", time)[1:]}
    rates = {row: -math.log1p(-chance) / hours for row, chance in chances.items() if chance < 1}
    gates.beside("Probability", chances)
    gates.beside("Rate", rates)
    listing = [[gates.text(row, "Gate"), gates.text(row, "Description"), rates.get(row)] for row in chances]
    study.table("GateRates", [["Gate", "Description", "Rate"], *listing], always=True)
    study.table("CutSets", FFTA_CUTSETS(tree, events, None, CUT_SETS, time, top))
    study.fact("SystemRate", rate)
    study.fact("TopProbability", FFTA_TOP(tree, events, "exact", time, top)[0][1])
    study.fact("CutSetCount", count := FFTA_COUNT(tree, top))
    repaired = ""
    if blocks.rows:
        repaired = _against(with_repair := _block_model(study, blocks, gates, rates), target, ", with repair")
        if with_repair < 0.99 * rate:
            repaired += " Caution: its rate is below the tree's. Is a block missing?"
    return f"{_against(rate, target)} There are {count:,.0f} minimal cut sets.", repaired


def _against(rate: float, target: float, how: str = "") -> str:
    often = f"One failure in {1 / rate:,.0f} hours" if rate else "No failures"
    return f"{often}{how}. That {'meets' if rate <= target else 'MISSES'} the target of one in {1 / target:,.0f}."


def _block_model(study: Study, blocks: TypedList, gates: TypedList, rates: Mapping[int, float]) -> float:
    """The unit's rate with repair: every Series block is needed, and any one of the Redundant blocks."""
    named = Names(gates, "Gate", rates, "a gate with a rate")
    found = blocks.read_all("Gate", named.find, blocks.index("Gate", "a gate of the tree").values())
    kinds: dict[str, list[tuple[float, float]]] = {kind: [] for kind in KINDS}
    for row, gate in found.items():
        kind = blocks.read(row, "Kind", lambda cell: read_choice(cell, KINDS))
        if (hours := blocks.read(row, REPAIR_TIME, _REPAIR_TIME.number)) and kind:
            kinds[kind].append((rates[gate], 1 / hours))
    blocks.beside("Description", {row: gates.text(at, "Description") for row, at in found.items()})
    blocks.beside("Rate", {row: rates[at] for row, at in found.items()})
    groups = zip((RBD_SERIES, RBD_PARALLEL), kinds.values(), strict=True)
    parts = [combine(*zip(*pairs, strict=True))[0][:2] for combine, pairs in groups if pairs]
    parts = [part for part in parts if part[0]]
    whole = RBD_SERIES(*zip(*parts, strict=True))[0] if parts else (0.0, None, 0.0)
    for name, value in zip(_BLOCK_RESULTS, whole, strict=True):
        study.fact(name, value)
    return whole[0] or 0.0
