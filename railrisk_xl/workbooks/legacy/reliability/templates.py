"""The worked brake unit, and the two empty templates that share its sheets."""

from __future__ import annotations

import datetime as dt

from railrisk_xl.workbooks.legacy.book import Book
from railrisk_xl.workbooks.legacy.checks import Check
from railrisk_xl.workbooks.legacy.decisions import pairs
from railrisk_xl.workbooks.legacy.decisions.front import guide
from railrisk_xl.workbooks.legacy.formulas import position, tidied, where_live
from railrisk_xl.workbooks.legacy.kept import Columns
from railrisk_xl.workbooks.legacy.reliability.choice import write_choice
from railrisk_xl.workbooks.legacy.reliability.common import PAPER, case_columns, looked_up, refusal
from railrisk_xl.workbooks.legacy.reliability.fmeca import TYPED, write_counts, write_fmeca
from railrisk_xl.workbooks.legacy.reliability.published import write_published
from railrisk_xl.workbooks.legacy.reliability.strategies import grid_plot, write_log, write_strategies
from railrisk_xl.workbooks.legacy.reliability.summary import RESULTS_TOP, SPAN, write_summary
from railrisk_xl.workbooks.legacy.reliability.tree import write_tree
from railrisk_xl.workbooks.legacy.reliability.weibull import write_weibull
from railrisk_xl.workbooks.legacy.sheet import Sheet
from railrisk_xl.workbooks.legacy.table import Column

_FMECA = ("FMECA", "Components", "Matrix")
_NO_MODES = ("ModeCount=0", '"Nothing is entered yet. Start on the FMECA sheet."')


def brake(modes: int = 30, gates: int = 20, log: int = 300, assets: int = 12, lives: int = 40) -> bytes:
    title = "Reliability, risk and maintenance of a brake unit"
    steps = (
        *_FMECA,
        "Tree",
        "Events",
        "Blocks",
        "Lives",
        "Weibull",
        "Log",
        "Strategies",
        "Choice",
        "Experts",
        *pairs.SHEETS,
    )
    workings = (f"Calc {name}" for name in ("modes", "tree", "fit", "grid", "published", "charts", "words"))
    book = Book("brake", title, ("Summary", *steps, "Published", "Checks", *workings, *pairs.WORKINGS))
    events, failures = case_columns("events"), case_columns("illustrative_log")
    failures["Date"] = [dt.date.fromisoformat(str(day)) for day in failures["Date"]]
    origin = (
        "ILLUSTRATIVE: the paper's log is not published. This one is made up to span its 3 to 44 "
        "failures and 5 to 79 minutes. "
    )
    beside = [
        Column(
            "Rate in the tree",
            "rate",
            formula=where_live(looked_up("[Asset]", "GateDescriptions", "GateRate")),
        ),
        Column(
            "FMECA risk", "value", formula=where_live(looked_up("[Asset]", "RollupComponent", "RollupRisk"))
        ),
    ]
    listed = {key: events.get(key, ()) for key in TYPED} | {"ID": events["Event"]}
    rate = "IF(ISNUMBER(FedRate)*([ID]=FedMode),FedRate,[Typed rate])"
    fit, fit_checks = write_weibull(book, lives, case_columns("times_to_failure")["Hours"])
    checks = [
        *write_fmeca(book, modes, modes, listed, rate),
        *write_tree(book, gates, modes),
        *fit_checks,
        _feed(fit),
        write_log(book, log, failures, origin),
        write_strategies(book, assets, beside),
        *write_choice(book),
    ]
    write_published(book)
    book.working("RatesResult", "The modes, and where their rates come from", "ModesResult&FedNote")
    results = (
        ("1 FMECA", "RatesResult", 2),
        ("2 Fault tree", "TreeResult", 2),
        ("   Block model", "BlocksResult", 2),
        ("3 Weibull fit", "FitResult", 2),
        ("4 Decision grid", "GridResult", 2),
        ("5 Choice", "ChoiceResult", 3),
    )
    purpose = (
        f"A worked example from {PAPER}. Failure modes feed a fault tree, which is held against a target; a failure "
        "log gives each component a strategy; and experts choose how to improve the worst. The log and the repair "
        "times are illustrative. Published sets the paper's figures beside ours."
    )
    sheet = write_summary(
        book, title, purpose, "Pneumatic brake unit of an electric multiple unit", checks, results, _NO_MODES
    )
    below = write_counts(sheet, RESULTS_TOP + len(results) + 1)
    grid_plot(book, assets).place(sheet, 3, SPAN - 1, 530, 520)
    how = (
        (
            "Follow",
            "The tabs run in the order of the work. Change a rate on FMECA, and the matrix, the tree and the"
            " blocks follow.",
        ),
    )
    guide(sheet, below, SPAN, "brake", how)
    return book.close()


def _feed(sheet: Sheet) -> Check:
    """Sets the fit beside its mode's typed rate, and lets it take that rate's place."""
    book = sheet.book
    sheet.put(15, 0, "The fit and the FMECA", "section")
    for row, label in enumerate(
        ("Lives of the mode", "Its typed rate", "1 / MTTF", "Use 1 / MTTF instead"), 16
    ):
        sheet.put(row, 0, label, "label")
    sheet.setting(sheet.area(16, 1), "FitMode", "F1", "input value", "=ModeID")
    sheet.formula(17, 1, looked_up("FedMode", "CalcModeID", "CalcModeTypedRate"), "rate")
    sheet.formula(18, 1, 'IF(FitRows=0,"",1/INDEX(FitValue,3))', "rate")
    book.name("FitRate", sheet.area(18, 1))
    sheet.setting(sheet.area(19, 1), "UseFit", "No", "input value", "No,Yes")
    note = (
        "With Yes, the FMECA and the tree take this rate; the lives must then be in hours. It is a long-run mean: "
        "with a shape above 1, an old item fails more often than this, and a new one less."
    )
    sheet.note(20, note, 4, 3)
    book.working("FedMode", "The mode whose lives are fitted", tidied("FitMode"))
    book.working("FedRate", "The rate that the fit gives it", 'IF(TRIM(UseFit)="Yes",FitRate,"")')
    book.working(
        "FedNote",
        "What to say of that",
        'IF(ISNUMBER(FedRate)," The rate of "&FedMode&" is from the Weibull fit.","")',
    )
    return refusal(
        book,
        "Weibull, into the FMECA",
        "FedProblem",
        ('TRIM(UseFit)="No"', '""'),
        ('TRIM(UseFit)<>"Yes"', '"choose Yes or No for Use 1 / MTTF instead."'),
        (f"{position('FedMode', 'CalcModeID')}=0", '"name a mode by its ID on the FMECA sheet."'),
        ('FitRate=""', '"there is no fit to take the rate from."'),
    )


def maintenance(
    log: int = 2000, assets: int = 200, lives: int = 500, content: Columns | None = None
) -> bytes:
    """`content` has the log's columns by heading. Those that the template lacks are added at the right."""
    title = "Maintenance strategies from a failure log"
    workings = (f"Calc {name}" for name in ("grid", "fit", "charts", "words"))
    book = Book(
        "maintenance", title, ("Summary", "Log", "Strategies", "Weibull", "Lives", "Checks", *workings)
    )
    checks = [
        write_log(book, log, content or {}),
        write_strategies(book, assets),
        *write_weibull(book, lives, log=log)[1],
    ]
    purpose = (
        "Paste a failure log. Each asset gets a maintenance strategy from how often it fails and for how long, and one "
        f"asset gets a Weibull fit. The decision grid follows {PAPER}."
    )
    results = (("Decision grid", "GridResult", 4), ("Weibull fit", "FitResult", 6))
    empty = ("AND(LogCells=0,NOT(LivesTyped))", '"Nothing is entered yet. Start on the Log sheet."')
    sheet = write_summary(book, title, purpose, None, checks, results, empty)
    grid_plot(book, assets).place(sheet, 3, SPAN - 1, 530, 460)
    how = (
        ("1 Log", f"Paste the asset, date and downtime of up to {log:,} failures, of up to {assets} assets."),
        (
            "2 Strategies",
            "Read each asset's strategy. You may set a date window, your own cuts and your own grid.",
        ),
        (
            "3 Weibull",
            "It fits the times between the worst asset's failures. Name another asset there, or type the "
            "lives of parts on Lives. Read what the fit assumes.",
        ),
    )
    guide(sheet, 18, SPAN, "maintenance", how)
    return book.close()


def fmeca(modes: int = 300, components: int = 100, content: Columns | None = None) -> bytes:
    """`content` has the list's columns by heading. Those that the template lacks are added at the right."""
    title = "Failure modes, effects and criticality"
    book = Book("fmeca", title, ("Summary", *_FMECA, "Checks", "Calc modes", "Calc words"))
    checks = write_fmeca(book, modes, components, content or {})
    purpose = (
        "Each failure mode's rate and severity give its risk priority number and its risk class. The "
        f"method follows {PAPER}."
    )
    sheet = write_summary(
        book, title, purpose, None, checks, (("Failure modes", "ModesResult", 2),), _NO_MODES
    )
    how = (
        ("1 Matrix", "Check the risk matrix and the occurrence bands against your organisation's own."),
        ("2 FMECA", f"List up to {modes} failure modes, of up to {components} components."),
        (
            "3 Components",
            "Read each component's total. It can be in a worse class than any one of its modes.",
        ),
    )
    guide(sheet, write_counts(sheet, RESULTS_TOP + 2), SPAN, "fmeca", how)
    return book.close()
