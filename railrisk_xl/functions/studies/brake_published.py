"""Our own values of the figures that Appoh et al. (2021) print for their brake unit."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from railrisk_xl.cases import case_table
from railrisk_xl.cells.grid import Grid
from railrisk_xl.cells.values import Cell, Result, as_typed, error_code, is_blank, key_of
from railrisk_xl.functions.ahp import AHP_CONSENSUS, AHP_CR, AHP_WEIGHTS
from railrisk_xl.functions.catalogue import Example
from railrisk_xl.functions.maintenance.fmeca import FMECA_ROLLUP
from railrisk_xl.functions.studies.calling import PLACES, listed, study_function
from railrisk_xl.functions.studies.fmeca import occurrences_first
from railrisk_xl.functions.studies.lists import Place, TypedList, records
from railrisk_xl.functions.studies.study import Study


@study_function(
    listed("modes", "The table RatedModes of FMECA_TABLES."),
    listed("matrix", "The risk matrix."),
    listed("bands", "The occurrence bands."),
    listed("gate_rates", "The table GateRates of FTA_RATE_TABLES."),
    listed("tree", "Its single results, as Workings has them: each a name, a width and the values."),
    listed("fit", "The table of WEIBULL_FIT."),
    listed("strategies", "The table Strategies of DMG_TABLES."),
    listed("log", "Its single results, likewise."),
    listed("weights", "The table PairWeights of COMPARISON_TABLES."),
    listed("consistency", "Its table Consistency."),
    listed("options", "The table RankedOptions of CHOICE_TABLES."),
    PLACES,
    example=Example(
        ("UnitRisk", [["ID", "Severity"], ["F1", 2]], None, None, None, [["SystemRate", 1, 1.385e-5]]),
        "Undesirable",
    ),
)
def BRAKE_TABLES(study: Study) -> None:
    """Our values of the figures on the sheet Published of the template `brake`, as the table OurFigures.

    A figure that the arguments do not give is blank. UnitRisk is the class of the unit's rate with its worst severity.
    """
    figures = case_table("brake", "published")[1:]
    ours = {
        figure: _look_up(study.given(str(table)), row, column)
        for figure, *_, table, row, column in figures
        if table
    }
    ours |= _from_printed_tables(ours["Weight of availability"]).items()
    if (modes := records(study.given("modes"))) and (rate := ours["Rate of the unit, an hour"]) is not None:
        matrix = occurrences_first(TypedList("", [(study.given("matrix"), Place())], (), across=True))
        unit = [["Unit", 0 if at else rate, mode.get("Severity")] for at, mode in enumerate(modes)]
        risk = FMECA_ROLLUP([["Component", "Rate", "Severity"], *unit], study.given("bands"), matrix)[1][-1]
        study.fact("UnitRisk", risk)
        ours["Risk class of the whole unit"] = risk
    study.table("OurFigures", [["Figure", "Ours"], *([figure, ours.get(figure)] for figure, *_ in figures)])


def _look_up(table: Grid, names: Cell, column: Cell) -> Result:
    """From the first row that has these names, in their order: the cell under a heading, or a fact's nth value."""
    wanted = key_of(names).split("; ")
    for row in map(table.row, range(table.height)):
        if [key_of(cell) for cell in row if isinstance(cell, str)][: len(wanted)] == wanted:
            headings: Sequence[Cell] = range(-1, len(row) - 1) if isinstance(column, float) else table.row(0)
            cell = dict(zip(headings, row, strict=True)).get(column)
            return None if is_blank(cell) or error_code(cell) else as_typed(cell)
    return None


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
