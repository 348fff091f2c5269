"""A hazard log in the company's own words, with its matrix, controls, findings and experts."""

from functools import partial

from railrisk_xl.cases import case_table
from railrisk_xl.functions.studies.safetycase.hazards import ACCIDENT, CONTROL_TYPES, HAZARD, RATED_FREQUENCY
from railrisk_xl.functions.studies.safetycase.log import OTHER_SHADES
from railrisk_xl.functions.studies.safetycase.opinions import RATINGS
from railrisk_xl.workbooks.blocks.columns import Across, Column, Echo, Input, Listed, Shown, results
from railrisk_xl.workbooks.blocks.flow import Block, Note, PageBreak, Section
from railrisk_xl.workbooks.blocks.lists import InputList
from railrisk_xl.workbooks.blocks.picture import PictureStatus
from railrisk_xl.workbooks.blocks.results import (
    Fact,
    Line,
    Output,
    ResultTable,
    headline,
    message,
    shade_table,
)
from railrisk_xl.workbooks.blocks.settings import Setting, Settings
from railrisk_xl.workbooks.inputs import Size, at_most
from railrisk_xl.workbooks.parts.experts import answer_columns, experts_list
from railrisk_xl.workbooks.template import SUMMARY, Page, Part

SHADES = "ClassShades"
# The three ways of Regulation (EU) 402/2013, and the risks that need none of them.
PRINCIPLES = ("Code of practice", "Reference system", "Explicit risk estimation", "Broadly acceptable")
_HAZARD_NAMES, _CONTROL_NAMES = ("HazardRatings", "Hazard"), ("ControlInputs", "Control")
_FREQUENCIES, _SEVERITIES = "CaseMatrix.Frequency", "SeverityWords"
_YES_OR_NO = ("yes", "no")
_usual = partial(partial, case_table, "barrier")
_ROOM: dict[str, Size] = {
    "hazards": 200,
    "controls": "hazards",
    "frequencies": 8,
    "severities": 6,
    "classes": 6,
    "statuses": 8,
    "experts": 8,
    "opinions": at_most(200, "hazards"),
    "findings": at_most(500, "hazards"),
    "thrs": 5,
}
_STEPS = {
    "Matrix": "Replace the matrix, its classes and the statuses with your company's own.",
    "Hazard log": "List the hazards, and rate them in the matrix's words. List their controls on Controls.",
    "Experts": "Leave a rating empty to ask experts for it. Their answers go on Opinions.",
    "Findings": "Clear what it lists before you hand the case to an assessor.",
}


def _counts(name: str, title: str) -> list[Block]:
    cells = Column("Severity", 16, "count", "severities", SHADES)
    columns = Column("Frequency", look="text"), cells
    return [Section(title), ResultTable(name, title, columns, "frequencies", ["Frequency"], quiet=True)]


def _summary() -> Page:
    document = Setting("DocumentNumber", "Document number", span=2), Setting("Revision", "Revision", span=2)
    numbers: Shown = [Column("Class", look="text", shades=SHADES), "Initial", "Residual", "Open", "Closed"]
    classes = ResultTable(
        "ClassCounts", "Hazards in each class", numbers, lambda r: r["classes"] + 1, ["Class"]
    )
    rates = *results("THR", "Hazard rate", look="rate"), Column("Verdict", shades=SHADES)
    named = Column("Hazard", quotes=[_HAZARD_NAMES]), *results("ID", "Gate", look="category")
    blocks = [
        Settings("CaseSettings", *document, Setting("Scope", "Scope", span=6)),
        Line("Worst residual risk", headline("WorstClass", "Worst residual risk", shades=SHADES), lines=2.5),
        Line("Worst hazard", "WorstHazard", lines=2),
        Line("Hazards", Fact("HazardCount", headline=["Hazards"])),
        Line("Findings", Fact("FindingResult", headline=["Findings"]), lines=2),
        message("ThrAlert"),
        Line("", Fact("LimitAlert", "alert", borrowed=True)),
        PictureStatus(),
        *_counts("CountsBefore", "Initial risk: the hazards in each cell"),
        *_counts("CountsAfter", "Residual risk: the hazards in each cell"),
        Section(classes.title),
        classes,
        message("ThrResult", "section"),
        ResultTable("ThrVerdicts", "THRs", [*named, *rates], "thrs", ["ID"], lines=2, quiet=True),
        PageBreak(),
    ]
    return Page(SUMMARY, blocks, widths=(31, *[17] * 6), portrait=True)


def _log() -> Page:
    note = Note("""One row a hazard. Rate it in the words of Matrix, before and after its controls: its class is
        that cell of the matrix. Under Controls, type the IDs from the Controls sheet. Put a semicolon between
        controls, causes or consequences. A hazard that names a Gate takes its residual frequency from that
        fault tree, and its risk from the event tree.""")

    def rating(prefix: str, hint: str) -> list[Input | Column]:
        headings = (f"{prefix}{word}".capitalize() for word in ("frequency", "severity", "class"))
        frequency, severity, risk = headings
        return [
            Input(frequency, 12, "input value", _FREQUENCIES, hint),
            Input(severity, 12, "input value", _SEVERITIES, hint),
            Column(risk, 12, "category", shades=SHADES),
        ]

    columns: Listed = [
        *(Input("ID", 9, widest=20), Input("Hazard", 28), Input("Causes", 28), Input("Consequence", 21)),
        *rating("", "Initial"),
        Input("Controls", 12, widest=16),
        *rating("Residual ", "Empty: as initial"),
        Column("Findings", 34, "finding"),
        Column("Words that count", 32, "text", hint="From experts, a number or the model"),
        *(Input("Principle", 16, choices=PRINCIPLES), Input("Owner", 16)),
        *(Input("Status", 12, choices="Statuses.Status"), Input("Evidence", 14, widest=24)),
        Input("Due", 11, "input date"),
        Input("Gate", 13, choices="Gates.Gate", hint="Optional", widest=24),
        Input("THR", 10, "input value", hint="An hour"),
        Column("Hazard rate", 11, "rate", hint="An hour"),
        Column("THR verdict", 10, "category", shades=SHADES),
        Column("Risk", 13, "rate", hint="Equivalent fatalities a year"),
    ]
    ranges = [_HAZARD_NAMES[0], "HazardResiduals", "HazardRecords"]
    hazards = InputList("HazardLog", columns, "hazards", "Hazard log", problem=42, ranges=ranges, fitted=True)
    return Page("Hazard log", [note, hazards])


def _controls() -> Page:
    note = Note("""One row a control. A control may serve many hazards: name it under Controls in each one's row
        of the log. A preventive control makes the hazard rarer, and a mitigating one acts once it has
        happened. Event is the event or gate that models the control's failure, if there is one.""")
    kind = Input("Type", 12, "input value", CONTROL_TYPES)
    event = Input("Event", 14, choices="Events.Event", hint="Optional", widest=24)
    typed = (
        Input("ID", 9, widest=20),
        Input("Control", 44),
        kind,
        event,
        Input("Owner", 20),
        Input("Evidence", 22),
    )
    columns = *typed, Column("Hazards", 26, "text", hint="Those that name it")
    return Page("Controls", [note, InputList("Controls", columns, problem=34, ranges=[_CONTROL_NAMES[0]])])


def _findings() -> Page:
    note = Note("""What an assessor would ask about, the gravest first. A finding withholds no result. It goes when
        you mend its cause.""")
    name = Column("Name", 44, quotes=[_HAZARD_NAMES, _CONTROL_NAMES])
    columns: Shown = ["ID", name, Column("Finding", 28), Column("Detail", 96, "text")]
    table = ResultTable("Findings", "Findings", columns, "findings", ["ID", "Finding"], lines=2)
    return Page("Findings", [note, table])


def _matrix() -> Page:
    note = Note("""Your company's own matrix, in any language. The one in a new workbook is illustrative: type
        over it. Frequencies go down the side, and severities across the top. For a new term, use a free row
        or column. The order does not matter, and no hazard changes.""")
    cells = Input("Frequency", 24), Across("severities", 16, choices="RiskClasses.Class", shades=SHADES)
    hint = "While it is empty, the report calls the supplied cells illustrative."
    source = Setting("MatrixSource", "Source of the matrix", hint=hint, span=3)
    sourced = partial(InputList, problem=0, source=source.name)
    matrix = sourced("CaseMatrix", cells, "frequencies", "Risk matrix", default=_usual("matrix"))
    columns = (
        Input("Class", shades=SHADES),
        Input("Level", hint="Higher is worse"),
        Input("Intolerable", look="input value", choices=_YES_OR_NO),
    )
    classes = sourced("RiskClasses", columns, "classes", "Risk classes", default=_usual("classes"))
    closed = Input("Closed", look="input value", choices=_YES_OR_NO)
    statuses = InputList("Statuses", ["Status", closed], problem=0, default=_usual("statuses"))
    blocks = [note, Settings("MatrixSettings", source), matrix]
    blocks += Section("Classes"), classes, Section("Statuses of a hazard"), statuses
    return Page("Matrix", blocks, "Risk matrix", portrait=True)


def _bands() -> Page:
    note = Note("""Optional: what the matrix's words mean. Bands are needed only to rate a hazard by a gate or a
        number. Give each frequency the lowest value of its band, with the unit (1 in 20 years, 1e-6/h), and the
        rarest 0. A value on a boundary takes the higher band. With severity bands, Findings shows a severity
        that is milder than the event tree's mean accident.""")
    hint = "hazard: the gate's own. accident: that of its sequences with a consequence, where it has an event tree."
    rated = Setting(
        "RatedFrequency",
        RATED_FREQUENCY,
        HAZARD,
        "input value",
        (HAZARD, ACCIDENT),
        hint,
        title="Frequency that is rated",
    )
    blocks: list[Block] = [note, Settings("BandSetting", rated)]
    for side, rows, words, unit in (
        ("Frequency", "frequencies", _FREQUENCIES, "With its unit"),
        ("Severity", "severities", _SEVERITIES, "Equivalent fatalities"),
    ):
        columns = (
            Input("Name", 24, choices=words),
            Input("From", 18, "input value", hint=unit),
            Input("Meaning", 76),
        )
        bands = InputList(f"{side}Bands", columns, rows, f"{side} bands", problem=0)
        blocks += Section(bands.title), bands
    return Page("Bands", blocks, "Bands and meanings", portrait=True)


def _experts() -> list[Page]:
    panel = Note("""To add an expert, type a weight, such as 1, beside a free code. Words have no mean, so every
        expert with a weight above 0 counts alike, and the worst class stands.""")
    note = Note("""Answers for the ratings that are empty in the log, in the matrix's words. Each expert's frequency
        and severity give a class. Where the classes differ, the log shows who gave which, and the worst counts.
        To settle it, type the agreed word in the log. An empty cell abstains.""")
    about = Input("ID", 9, choices="HazardLog.ID", widest=20), Input("Rating", 18, choices=RATINGS)
    columns = *about, Echo("Hazard", _HAZARD_NAMES[0], width=30), answer_columns(width=13, weighted=False)
    opinions = InputList(
        "Opinions", columns, title="Experts' opinions", key=2, problem=34, short_title="Opinions", lines=2
    )
    return [
        Page("Experts", [panel, experts_list(Input("Name or role", 36))], portrait=True),
        Page("Opinions", [note, opinions], opinions.title),
    ]


# It follows the part Model, which has the lists Gates and Events and the table ModelRates. Its
# Summary shows the part Risk's LimitAlert, and whether the pictures are up to date.
LOG = Part(
    kind="hazard log",
    name="Log",
    pages=[_summary(), _log(), _controls(), _findings(), _matrix(), _bands(), *_experts()],
    function="CASE_LOG_TABLES",
    takes={
        "hazards": "HazardRatings",
        "residuals": "HazardResiduals",
        "records": "HazardRecords",
        "matrix": "CaseMatrix",
        "classes": "RiskClasses",
        "rated": "BandSetting",
        "frequency_bands": "FrequencyBands",
        "severity_bands": "SeverityBands",
        "model": "ModelRates",
        "events": "Events",
        "model_checks": "ModelChecks",
    },
    workings=[
        shade_table(SHADES, lambda room: room["classes"] + len(OTHER_SHADES)),
        Output(_SEVERITIES, "severities", copied=True),
    ],
    room=_ROOM,
    steps=_STEPS,
    details=[
        *("HazardLog.Words that count", "Controls", "Findings"),
        *("CountsBefore", "CountsAfter", "ClassCounts", "ThrVerdicts"),
    ],
)
