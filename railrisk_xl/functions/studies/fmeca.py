"""Failure modes with their ratings, the components' totals, and the count in each cell of the risk matrix."""

from __future__ import annotations

from railrisk_xl.cells.risk_matrix import read_risk_matrix
from railrisk_xl.cells.values import read_name
from railrisk_xl.functions.catalogue import CATALOGUE, Example
from railrisk_xl.functions.maintenance.fmeca import _RATE, _RATING, _bands
from railrisk_xl.functions.studies.calling import PLACES, listed, study_function
from railrisk_xl.functions.studies.series import bars
from railrisk_xl.functions.studies.study import Study

CLASS_SHADES = {"Negligible": 1, "Tolerable": 2, "Undesirable": 4, "Intolerable": 5}


@study_function(
    listed("modes", "Table of ID, Component, Rate, Severity, Detection: one row a failure mode."),
    listed(
        "matrix", "Risk classes, with occurrence down the side and severity across. Omitted: the paper's."
    ),
    listed("bands", "Table of Level, Name, From. Omitted: the paper's."),
    PLACES,
    example=Example(
        (
            "Components",
            [["ID", "Component", "Rate", "Severity"], ["F1", "Hose", 8e-6, 2], ["F2", "Hose", 4e-6, 3]],
        ),
        [
            ["Component", "Rate", "Occurrence", "Severity", "RPN", "Risk"],
            ["Hose", 1.2e-5, 4, 3, 12, "Undesirable"],
        ],
    ),
)
def FMECA_TABLES(study: Study) -> None:
    """The results of an FMECA: "modes results", Components and ModesResult."""
    study.table("ClassShades", [["Class", "Shade"], *map(list, CLASS_SHADES.items())], always=True)
    matrix = study.list("matrix", "Risk matrix", (), across=True)
    bands = study.list("bands", "Occurrence bands", ("Level", "Name", "From"))
    read = ("ID", "Component", "Failure mode", "Rate", "Severity", "Detection")
    modes = study.list("modes", "FMECA", read, ("Occurrence", "RPN", "Risk"))
    with matrix.blaming():
        classes = read_risk_matrix(matrix.grid())
    with bands.blaming():
        _bands(bands.grid())
    if study.withheld:
        return
    if not modes.rows:
        return study.empty("Start on the FMECA sheet.")
    modes.index("ID")
    detected, rated = bool(modes.filled("Detection")), {}
    for row in modes.rows:
        modes.read(row, "Component", lambda cell: read_name(cell, "a component"))
        rate = modes.read(row, "Rate", _RATE.number)
        modes.read(row, "Severity", classes.severity.position)
        detection = modes.read(row, "Detection", _RATING.number) if detected else 1
        if row not in modes.problems:
            alone = [["Component", "Rate", "Severity"], ["it", rate, modes.cell(row, "Severity")]]
            rated[row] = CATALOGUE["FMECA_ROLLUP"].evaluate(alone, bands.grid(), matrix.grid())[1], detection
    modes.beside("Occurrence", {row: r[2] for row, (r, _) in rated.items()})
    modes.beside("RPN", {row: r[4] * d for row, (r, d) in rated.items()})
    modes.beside("Risk", {row: r[5] for row, (r, _) in rated.items()})
    if study.withheld:
        return
    study.table("Components", CATALOGUE["FMECA_ROLLUP"].call(modes.grid(), bands.grid(), matrix.grid()))
    study.fact("ModesResult", f"{len(rated)} mode(s).")
    study.table("ModeChart", bars([(modes.text(row, "ID"), r[4]) for row, (r, _) in rated.items()][:10]))
    study.counted(f"all {len(rated)} mode(s) are counted")
