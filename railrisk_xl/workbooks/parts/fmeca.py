"""Failure modes, their components, and the risk matrix."""

from functools import partial

from railrisk_xl.cases import case_table
from railrisk_xl.functions.studies.fmeca import CLASS_SHADES, OCCURRENCES, SEVERITIES
from railrisk_xl.workbooks.blocks.columns import Across, Column, Input, Shown
from railrisk_xl.workbooks.blocks.flow import Beside, Note, Section
from railrisk_xl.workbooks.blocks.lists import InputList
from railrisk_xl.workbooks.blocks.results import Output, ResultTable, message, shade_table
from railrisk_xl.workbooks.template import Page, Part

PAPER = "Appoh et al. (2021), doi:10.1007/s40864-021-00148-5"
_SHADES = "ClassShades"
_CELLS: Shown = ["Occurrence", *(Column(f"Severity {n + 1}", shades=_SHADES) for n in range(SEVERITIES))]
_TITLE = "Failure modes in each cell of the risk matrix"
_COUNTS = ResultTable("MatrixCounts", _TITLE, _CELLS, OCCURRENCES, ["Occurrence"])
MATRIX_COUNTS = [Section(_TITLE), _COUNTS, message("MatrixNote")]  # for the Summary
_STEPS = {
    "1 Matrix": "Check the risk matrix and the occurrence bands against your organisation's own.",
    "2 FMECA": "List the failure modes, each with its component, rate and severity.",
    "3 Components": "Read each component's total. It can be in a worse class than any one of its modes.",
}


def _modes() -> Page:
    note = Note("""One row a failure mode. Rate is in failures an hour, and gives the occurrence level by the
        bands on Matrix. Severity is a heading of the risk matrix, or its level. Detection (1 to 10) is
        optional, but give it for every mode or none. RPN is the product of the ratings. It only orders the
        work: the risk class comes from the matrix, and a rare catastrophe can have a low RPN.""")
    named = Input("ID", 7, widest=20), Input("Component", 22), Input("Failure mode", 29), Input("Effect", 22)
    rated = Input("Rate", 11, "input rate"), Input("Severity", 13, "input value", "Severities"), "Detection"
    risk = Column("Occurrence"), Column("RPN", 7), Column("Risk", 13, shades=_SHADES)
    columns = *named, *rated, Input("Action", 22), *risk
    modes = InputList("Modes", columns, title="Failure modes", problem=40, ranges=["ModeInputs"])
    return Page("FMECA", [note, modes], modes.title)


def _components(rows: str) -> Page:
    note = Note("""Each component's rates are added, and rated with the worst severity among its modes. Adding
        assumes that any one mode fails the component; redundancy needs a fault tree. This RPN leaves out
        detection.""")
    columns = "Component", "Rate", "Occurrence", "Severity", "RPN", Column("Risk", 16, shades=_SHADES)
    totals = ResultTable("Components", "Components", columns, rows, ["Component"])
    return Page("Components", [note, totals], portrait=True)


def _matrix() -> Page:
    note = Note(f"""From Tables 1 and 3 of {PAPER}, after EN 50126. Replace them with your organisation's own.
        Levels count from 1 for the rarest and the mildest. A rate on a boundary takes the higher level.""")
    cells, usual = (
        ("Frequency", Across(SEVERITIES, shades=_SHADES)),
        partial(case_table, "brake", "risk_matrix"),
    )
    matrix = InputList("RiskMatrix", cells, OCCURRENCES, "Risk matrix", key=1, problem=0, default=usual)
    columns = "Level", "Name", Input("From", look="input rate")
    usual = partial(case_table, "brake", "occurrence_bands")
    bands = InputList("OccurrenceBands", columns, OCCURRENCES, "Occurrence bands", problem=0, default=usual)
    widths = *[16] * 6, 3, 8, 16, 16
    return Page("Matrix", [note, Beside([matrix], 8, [bands])], "Risk matrix and occurrence bands", widths)


def fmeca_part(components: str = "components") -> Part:
    """`components` is the capacity that sizes their table."""
    pages, room = [_modes(), _components(components), _matrix()], {"modes": 300, components: 100}
    takes = {"matrix": "RiskMatrix", "bands": "OccurrenceBands"}
    workings = [Output("ModesResult"), *(output for block in MATRIX_COUNTS for output in block.outputs())]
    workings += shade_table(_SHADES, len(CLASS_SHADES)), Output("Severities", SEVERITIES, copied=True)
    return Part("fmeca", "Fmeca", pages, "FMECA_TABLES", takes, workings, room, _STEPS)
