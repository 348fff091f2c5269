"""The two templates of a site: the worked depot, and the empty register."""

from __future__ import annotations

from railrisk_xl.workbooks.legacy.book import Book
from railrisk_xl.workbooks.legacy.checks import Check, write_checks
from railrisk_xl.workbooks.legacy.formulas import first_of
from railrisk_xl.workbooks.legacy.sheet import Sheet
from railrisk_xl.workbooks.legacy.site.comparisons import write_comparisons
from railrisk_xl.workbooks.legacy.site.experts import write_experts
from railrisk_xl.workbooks.legacy.site.explain import write_explain
from railrisk_xl.workbooks.legacy.site.groups import write_groups
from railrisk_xl.workbooks.legacy.site.measures import CALC_MEASURES, ILLUSTRATIVE, write_measures
from railrisk_xl.workbooks.legacy.site.opinions import write_opinions
from railrisk_xl.workbooks.legacy.site.published import write_published
from railrisk_xl.workbooks.legacy.site.register import write_register
from railrisk_xl.workbooks.legacy.site.robustness import CALC_ROBUSTNESS, write_robustness
from railrisk_xl.workbooks.legacy.site.rules import write_findings, write_rules
from railrisk_xl.workbooks.legacy.site.scales import write_scales
from railrisk_xl.workbooks.legacy.site.spec import INPUTS, PAPER, Room, Site, SiteContent, records
from railrisk_xl.workbooks.legacy.site.summary import write_summary
from railrisk_xl.workbooks.legacy.site.tree import write_tree
from railrisk_xl.workbooks.legacy.table import Column, Table
from railrisk_xl.workbooks.style import FLAGGED

_METHOD = (
    "Each hazard's frequency (FF), severity (CS) and probability of that consequence (CP) give a risk "
    "score by fuzzy reasoning. Hazards combine into groups, and groups into the site by weights from "
    "experts' comparisons."
)


def depot(
    hazards: int = 100, groups: int = 10, experts: int = 8, terms: int = 10, measures: int = 15
) -> bytes:
    root, *rows = records("register")
    site = Site(
        template="depot",
        title="Risk assessment of a depot",
        purpose=f"A worked example from {PAPER}. {_METHOD}",
        room=Room(hazards, groups, experts, terms, measures),
        pooling="arithmetic",
        full_log=False,
        name=root["Name"],
        hazards=[row for row in rows if row["Parent"] != root["ID"]],
        groups=[row for row in rows if row["Parent"] == root["ID"]],
        experts=records("experts"),
        comparisons=records("comparisons"),
        appraisal=ILLUSTRATIVE,
    )
    book = _assessment(site, "Published")
    write_published(book, site, root)
    return book.close()


def register(
    hazards: int = 500,
    groups: int = 15,
    experts: int = 10,
    terms: int = 10,
    measures: int = 50,
    content: SiteContent | None = None,
) -> bytes:
    content = content or SiteContent()
    site = Site(
        template="register",
        title="Risk assessment of a site",
        purpose=f"{_METHOD} The method is that of {PAPER}.",
        room=Room(hazards, groups, experts, terms, measures),
        pooling="geometric",
        full_log=True,
        hazards=content.hazards,
        groups=content.groups,
        kept=content.kept,
        method=content.method,
    )
    return _assessment(site).close()


def _assessment(site: Site, *extra_sheets: str) -> Book:
    opinions = INPUTS if site.full_log else ()
    sheets = [
        *("Summary", "Groups", "Register", "Experts"),
        *(f"{variable} opinions" for variable in opinions),
        *("Comparisons", "Rules", "Scales", "Explain", "Robustness", "Measures", *extra_sheets, "Checks"),
        *(f"Calc {name}" for name in (*opinions, "hazards", "weights", "groups", "tree", "scales", "charts")),
        *(CALC_MEASURES, CALC_ROBUSTNESS),
    ]
    book = Book(site.template, site.title, sheets)
    # The first sheet quotes the first problem, so causes come before their effects.
    checks = [write_scales(book, site), write_rules(book, site), write_experts(book, site)]
    for variable in opinions:
        checks += write_opinions(book, site, variable)
    checks += [write_register(book, site), write_groups(book, site), *write_comparisons(book, site)]
    sheet, bottom = _write_checks(book, checks, write_tree(book, site))
    write_explain(book, site)
    _write_decision_checks(sheet, bottom + 2, [write_measures(book, site), write_robustness(book, site)])
    write_summary(book, site)
    return book


def _write_checks(book: Book, checks: list[Check], last_resort: Check) -> tuple[Sheet, int]:
    """Gives the sheet and its last row."""
    sheet = book.sheet("Checks", "Checks")
    sheet.worksheet.fit_to_pages(1, 1)
    sheet.note(
        1,
        "While a problem stands in this table, the site and its groups have no score: a hazard could be missing.",
        3,
    )
    table = write_checks(sheet, 3, checks, last_resort)
    return sheet, write_findings(sheet, table.area.bottom + 2)


def _write_decision_checks(sheet: Sheet, top: int, checks: list[Check]) -> None:
    """Problems on the sheets that follow from the score. They stay out of `ProblemCount`, which withholds it."""
    sheet.put(top, 0, "Problems that leave the score as it is", "section")
    columns = [
        Column("Where", "text", values=[check.place for check in checks]),
        Column("Problems", "value", formula=[check.count for check in checks], name="CalcDecisionProblems"),
        Column("The first of them", "text", formula=[f'IF([Problems]=0,"",{c.message})' for c in checks]),
    ]
    table = Table(sheet, top + 1, len(checks), columns, "DecisionChecks")
    body = table.cells("Where", "The first of them")
    for row in range(body.top, body.bottom + 1):
        sheet.height(row, 2)
    sheet.highlight(body, table.resolve("[Problems]>0", body.top), FLAGGED)
    first = "MATCH(TRUE,CalcDecisionProblems>0,0)+1"
    words = f'INDEX(DecisionChecks,{first},1)&": "&INDEX(DecisionChecks,{first},3)'
    book = sheet.book
    book.working("DecisionProblemCount", "Problems on Measures and Robustness", "SUM(CalcDecisionProblems)")
    book.working("FirstDecisionProblem", "The first of them", first_of(("DecisionProblemCount>0", words)))
