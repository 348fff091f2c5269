"""Workbooks to report on, and readers of the two files that share nothing with their writers. All data is illustrative."""

import io
from functools import cache
from pathlib import Path

import docx
import lxml.html
import xlsxwriter

from railrisk_xl.audit.findings import Finding, Kind, Verdict
from railrisk_xl.audit.report.building import build
from railrisk_xl.audit.report.document import Headline, Notice, Table
from railrisk_xl.audit.verifying import verify
from railrisk_xl.audit.workbook import Workbook
from railrisk_xl.hosts.embedded import recalculate
from railrisk_xl.workbooks import TEMPLATES
from tests.workbooks.reading import edited, small_register

SHIPPED = Path(__file__).parents[2] / "templates"
AWKWARD = [
    '<script>document.title="ran"</script><img src="missing.png">',
    '=HYPERLINK("missing.html","click")',
    'A & B "x" </td></style> {{ 7*7 }}',
    r"costs $x$ or $\frac{$",
    "Сход вагона 脱线 bell\x07",
    "W" * 300 + " and on" * 150,
]


def shipped(name):
    return (SHIPPED / f"{name}.xlsx").read_bytes()


def document(content, name="book.xlsx", verified=False):
    workbook = Workbook(content, name)
    return build(workbook, verify(workbook) if verified else Verdict(0, [], [], "It is not sealed."))


@cache
def of_template(name):
    return document(shipped(name), f"{name}.xlsx")


def awkward_register():
    hazards = [[f"H{at}", name, "G1", 0.02 * at, "Critical", 0.5] for at, name in enumerate(AWKWARD, 1)]
    return edited(
        small_register(), SiteName=AWKWARD[0], Groups=[..., ["G1", AWKWARD[3]]], Hazards=[..., *hazards]
    )


@cache
def awkward_report():
    findings = [Finding(Kind.ERROR, "Register!B7", text) for text in AWKWARD]
    return build(Workbook(awkward_register(), '"}<style>.xlsx'), Verdict(1, findings, [], AWKWARD[2]))


def filled_ahp():
    """Consistent answers: Safety weighs 3/4, and Bridge has 0.75 x 0.8 + 0.25 x 1/3."""
    return edited(
        TEMPLATES["ahp"].draft(criteria=3, options=3, experts=2, pairs=6),
        DecisionName="Closing a crossing",
        Experts__Weight=[1, 1],
        Criteria=[..., ["Safety"], ["Cost"]],
        Options=[..., ["Barriers"], ["Bridge"]],
        Comparisons=[
            ...,
            ["Goal", "Safety", "Cost", 3, 3],
            ["Safety", "Bridge", "Barriers", 2, 8],
            ["Cost", "Barriers", "Bridge", 2, 2],
        ],
    )


def own_workbook():
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream) as book:
        sheet = book.add_worksheet("My tree")
        rows = [
            ["Gate", "Type", "Inputs"],
            ["Top", "OR", "A, B"],
            [],
            ["Event", "Probability"],
            ["A", 0.1],
            ["B", 0.2],
        ]
        for at, row in enumerate(rows):
            sheet.write_row(at, 0, row)
        sheet.write_array_formula("A8:C8", "=FFTA_TOP(A1:C2,A4:B6)")
        sheet.write_row("A10", ["Bad score", '=FRA_RL("Often",1,1)'])
        book.add_worksheet("Wide").write_row(0, 0, [f"heading{at}" for at in range(40)])
    return recalculate(stream.getvalue()).content


def blocks(report, kind, section=""):
    return [b for s in report.sections if section in s.title for b in s.blocks if isinstance(b, kind)]


def headline(report):
    return {label: entry.text for block in blocks(report, Headline) for label, entry in block.items}


def notices(report):
    return {notice.title: notice.text for notice in blocks(report, Notice)}


def rows(report, caption):
    """A table's rows by heading, with its parts joined. An input's heading loses its column's letter."""
    parts = [table for table in blocks(report, Table) if caption in table.caption]
    assert parts, caption
    return [
        {
            h.split(" (")[0]: e.text
            for part in parts
            for h, e in zip(part.headings, part.rows[at], strict=True)
        }
        for at in range(len(parts[0].rows))
    ]


def source(report, caption, at):
    """Of one row of inputs, whether it is given in the row or above the table."""
    note = next(table.note for table in blocks(report, Table) if caption in table.caption)
    text = rows(report, caption)[at].get("Source", "of every row")
    lines = dict(line.removeprefix("Source ").rstrip(".").split(". ", 1) for line in note.splitlines())
    return lines.get(text, text).replace("\n", ". ")


def page_words(content):
    return lxml.html.fromstring(content.decode().replace("</t", " </t")).body.text_content().split()


def word_words(content):
    body = docx.Document(io.BytesIO(content)).element.body
    return " ".join(paragraph.text for paragraph in body.xpath(".//w:p")).split()
