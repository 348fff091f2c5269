"""From a workbook and its verdict to a document."""

import datetime as dt
import hashlib
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import count
from pathlib import PurePath

from railrisk_xl import __version__
from railrisk_xl.audit.findings import Verdict
from railrisk_xl.audit.report import assurance
from railrisk_xl.audit.report.document import (
    Assessment,
    Block,
    Document,
    Entry,
    Facts,
    Figure,
    Notice,
    Section,
    Table,
)
from railrisk_xl.audit.report.fitting import fitted
from railrisk_xl.audit.report.inputs import Inputs
from railrisk_xl.audit.report.methods import method_sections
from railrisk_xl.audit.report.panel import Panel
from railrisk_xl.audit.report.parts import assess
from railrisk_xl.audit.report.sheets import own_layout, self_test, whole_sheets
from railrisk_xl.audit.report.source import Source
from railrisk_xl.audit.workbook import Workbook
from railrisk_xl.survey.record import mark_of
from railrisk_xl.workbooks.blocks import InputList
from railrisk_xl.workbooks.formats import is_workings
from railrisk_xl.workbooks.registry import template_for
from railrisk_xl.workbooks.template import Template

_SURVEY_SHEETS = ("Survey record", "Survey agreement", "Survey consistency")
_INPUTS = "Inputs and their sources"


def build(workbook: Workbook, verdict: Verdict) -> Document:
    source, checked = Source(workbook), Section(assurance.TITLE, list(assurance.assurance(verdict)))
    if template := template_for(workbook.book):
        results = Source(workbook.current, workbook)
        assessment = assess(template, results)
        sections = _of_template(template, source, results, assessment, checked)
    elif workbook.template == "selftest":
        assessment = self_test(source)
        sections = [Section("Result", assessment.result), *assessment.sections, checked]
    else:
        assessment = own_layout(source)
        inputs = Section(_INPUTS, list(whole_sheets(source, workbook.book.sheets)))
        closing = [*method_sections(assessment.methods), checked, inputs]
        sections = [Section("Result", assessment.result), *assessment.sections, *closing]
    sections = list(_numbered(sections))
    file, made = PurePath(workbook.name).name, dt.datetime.now(dt.timezone.utc)
    about = {
        "Workbook": f"{file}, from the template {workbook.template}" if workbook.template else file,
        "SHA-256 of the file": hashlib.sha256(workbook.content).hexdigest(),
        "Report made": f"{made:%Y-%m-%d %H:%M} UTC, by RailRisk {__version__}",
    }
    facts = Facts([*assessment.identity, *((label, Entry(text)) for label, text in about.items())])
    standing, reference = assurance.standing(verdict), assessment.subject if assessment.identity else ""
    return Document(assessment.title, assessment.subject, file, standing, facts, sections, reference)


def _of_template(
    template: Template, typed: Source, source: Source, assessment: Assessment, checked: Section
) -> list[Section]:
    """The inputs are listed where they were `typed`, whatever the format. `source` has the results."""
    panel = Panel(typed, source)
    inputs = Inputs(template, typed, panel.origins())
    added = whole_sheets(typed, _added_sheets(template, typed.workbook))
    listed = [*inputs.blocks, *panel.questionnaires(), *added]
    closing = [*method_sections(assessment.methods), checked, Section(_INPUTS, listed)]
    if source.empty:
        return [Section("Result", [Notice("caution", "There is no result", source.check)]), *closing]
    if source.sound:
        result = [*assessment.result]
        at = next((at for at, block in enumerate(result) if isinstance(block, Facts)), None)
        check = ("The workbook's check", typed.result("CheckMessage"))
        if at is not None and isinstance(facts := result[at], Facts):
            result[at : at + 1] = [Facts([*facts.items, check]), *inputs.caution()]
        else:
            result[1:1] = [Facts([check]), *inputs.caution()]
    else:
        said = source.check or "The check itself is missing or broken."
        result = [
            Notice("alert", "The workbook's own check finds a problem", said),
            *assessment.result,
            *inputs.caution(),
        ]
    sections = [Section("Result", result), *assessment.sections]
    # Most hazard logs are rated with no panel.
    if source.has("Experts") and (source.records("Opinions") or not source.has("HazardLog")):
        answered = (one.title for one in template.lists.values() if _is_answered(one))
        sections.append(Section("Experts' agreement", [*inputs.caution(*answered), *panel.agreement()]))
    return sections + closing


def _is_answered(one: InputList) -> bool:
    return one.across is not None and one.across.count == "experts"


def _added_sheets(template: Template, workbook: Workbook) -> list[str]:
    """The sheets that the user added to a template. One of its own that was renamed still holds its names."""
    names = (*template.lists, *template.settings, *template.outputs, "Checks")
    own = {area.sheet for name in names if (area := workbook.area(name))}
    own |= {page.sheet for part in template.parts for page in part.pages}
    return [
        name
        for name, sheet in workbook.book.sheets.items()
        if name not in own
        and not is_workings(workbook.book, name)
        and not any(mark_of(sheet, kind) for kind in _SURVEY_SHEETS)
    ]


def _numbered(sections: Sequence[Section]) -> Iterator[Section]:
    """Without what is empty, and with each table fitted to the page."""
    numbers, tables, figures = count(1), count(1), count(1)
    for section in sections:
        blocks: list[Block] = []
        for block in section.blocks:
            if isinstance(block, Table):
                blocks += fitted(replace(block, caption=f"Table {next(tables)}. {block.caption}"))
            elif isinstance(block, Figure):
                blocks.append(replace(block, caption=f"Figure {next(figures)}. {block.caption}"))
            elif not isinstance(block, Facts) or block.items:
                blocks.append(block)
        if blocks:
            yield Section(f"{next(numbers)}. {section.title}", blocks)
