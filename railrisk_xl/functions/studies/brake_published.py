"""Our own values of the figures that Appoh et al. (2021) print for their brake unit."""

from __future__ import annotations

from typing import Any

from railrisk_xl.cases import case_table
from railrisk_xl.cells.values import Result, key_of
from railrisk_xl.functions.ahp import AHP_CONSENSUS, AHP_CR, AHP_WEIGHTS
from railrisk_xl.functions.catalogue import Example
from railrisk_xl.functions.maintenance.fmeca import FMECA_ROLLUP
from railrisk_xl.functions.studies.calling import PLACES, listed, study_function
from railrisk_xl.functions.studies.fmeca import occurrences_first
from railrisk_xl.functions.studies.lists import Place, TypedList
from railrisk_xl.functions.studies.steps import records
from railrisk_xl.functions.studies.study import Study

_WEIGHT = "Weight of availability"


@study_function(
    listed("modes", "The table RatedModes of FMECA_TABLES."),
    listed("matrix", "The risk matrix."),
    listed("bands", "The occurrence bands."),
    listed("gate_rates", "The table GateRates of FTA_RATE_TABLES."),
    listed("rate", "Its SystemRate."),
    listed("probability", "Its TopProbability."),
    listed("cut_sets", "Its CutSetCount."),
    listed("fit", "The table of WEIBULL_FIT."),
    listed("strategies", "The table Strategies of DMG_TABLES."),
    listed("frequency_cuts", "Its FrequencyCuts."),
    listed("downtime_cuts", "Its DowntimeCuts."),
    listed("weights", "The table PairWeights of COMPARISON_TABLES."),
    listed("consistency", "Its table Consistency."),
    listed("options", "The table RankedOptions of CHOICE_TABLES."),
    PLACES,
    example=Example(("UnitRisk", [["ID", "Severity"], ["F1", 2]], None, None, None, 1.385e-5), "Undesirable"),
)
def BRAKE_TABLES(study: Study) -> None:
    """Our values of the figures on the sheet Published of the template `brake`, as the table OurFigures.

    A figure that the arguments do not give is blank. UnitRisk is the class of the unit's rate with its worst severity.
    """
    ours = _rates(study) | _grid(study) | _choice(study)
    ours |= _from_printed_tables(ours.get(_WEIGHT))
    by_key = {key_of(figure): value for figure, value in ours.items()}
    figures = (str(row[0]) for row in case_table("brake", "published")[1:])
    study.table("OurFigures", [["Figure", "Ours"], *([name, by_key.get(key_of(name))] for name in figures)])


def _number(study: Study, argument: str, at: int = 0) -> float | None:
    cells = study.given(argument).cells
    return cell if at < len(cells) and isinstance(cell := cells[at], float) else None


def _rates(study: Study) -> dict[str, Result]:
    modes, rate = records(study.given("modes")), _number(study, "rate")
    ours = {f"RPN of {mode.get('ID')}": mode.get("RPN") for mode in modes}
    gates = {key_of(gate.get("Gate")): gate.get("Rate") for gate in records(study.given("gate_rates"))}
    for gate, name in case_table("brake", "gate_names")[1:]:
        ours[f"Rate of {gate}, {name}"] = gates.get(key_of(gate))
    if modes and rate is not None:
        matrix = occurrences_first(TypedList("", [(study.given("matrix"), Place())], (), across=True))
        unit = [["Unit", 0 if at else rate, mode.get("Severity")] for at, mode in enumerate(modes)]
        risk = FMECA_ROLLUP([["Component", "Rate", "Severity"], *unit], study.given("bands"), matrix)[1][-1]
        study.fact("UnitRisk", risk)
        ours["Risk class of the whole unit"] = risk
    fit = {row.get("Parameter"): row.get("Value") for row in records(study.given("fit"))}
    return ours | {
        "Probability of the top over the mission": _number(study, "probability"),
        "Minimal cut sets": _number(study, "cut_sets"),
        "Rate of the unit, an hour": rate,
        "MTTF of F1, hours": fit.get("MTTF"),
    }


def _grid(study: Study) -> dict[str, Result]:
    assets = records(study.given("strategies"))
    ours = {f"Strategy of the {asset.get('Asset')}": asset.get("Strategy") for asset in assets}
    for at, band in enumerate(("Medium", "High")):
        ours[f"{band} frequency from"] = _number(study, "frequency_cuts", at)
        ours[f"{band} delay from, minutes"] = _number(study, "downtime_cuts", at)
    return ours


def _choice(study: Study) -> dict[str, Result]:
    ours = {f"{row.get('Option')} overall": row.get("Priority") for row in records(study.given("options"))}
    for row in records(study.given("weights")):
        name, under = row.get("Name"), row.get("Under")
        ours[f"Weight of {key_of(name)}" if under == "Goal" else f"{name} under {under}"] = row.get("Weight")
    for row in records(study.given("consistency")):
        where = "on the criteria" if row.get("Under") == "Goal" else f"under {row.get('Under')}"
        ours[f"Consistency ratio {where}"] = row.get("Pooled ratio")
        ours[f"Consensus {where}"] = row.get("Consensus")
    return ours


def _from_printed_tables(weight: Result) -> dict[str, Result]:
    """The same methods on the tables as they are printed, to two or three places. `weight` is availability's."""
    availability, cost = (case_table("brake", name) for name in ("availability_matrix", "cost_matrix"))
    ours: dict[str, Any] = {
        "Ratio from Table 17, Saaty": AHP_CR(availability),
        "Ratio from Table 17, Alonso and Lamata": AHP_CR(availability, None, None, "alonso-lamata"),
        "Consensus from Table 16": AHP_CONSENSUS(case_table("brake", "cost_priorities")),
    }
    for (option, available), (_, cheap) in zip(
        AHP_WEIGHTS(availability)[1:], AHP_WEIGHTS(cost)[1:], strict=True
    ):
        ours[f"{option} from Table 17"], ours[f"{option} from Table 18"] = available, cheap
        if isinstance(weight, float):
            ours[f"{option} overall, from those tables"] = weight * available + (1 - weight) * cheap
    return ours
