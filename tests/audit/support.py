"""Verifying and sealing bytes, and altering a workbook's XML with none of the audit's own code."""

import re
from pathlib import Path

from click.testing import CliRunner

from railrisk_xl.audit.verifying import seal, verify
from railrisk_xl.audit.workbook import Workbook
from railrisk_xl.cli import main
from railrisk_xl.hosts.embedded import recalculate
from tests.embedded.building import edited, parts, workbook

SHIPPED = Path(__file__).parents[2] / "templates"
SAMPLES = Path(__file__).parent / "samples"
HOSTILE = ["<script>alert(1)</script>", '=HYPERLINK("x","y")', 'A & B "x"']


def shipped(name):
    return (SHIPPED / f"{name}.xlsx").read_bytes()


def own(cells, **settings):
    """A workbook that a user laid out, with its results."""
    return recalculate(workbook(cells, **settings)).content


def verified(content, record=None, keys=()):
    return verify(Workbook(content, "book.xlsx"), record, keys)


def sealed(content, record, by="The author", role="Author", key=None):
    return seal(Workbook(content, "book.xlsx"), record, by, role, key)


def found(verdict, *kinds):
    """Each finding's kind and place."""
    pairs = [(finding.kind.name.lower(), finding.place) for finding in verdict.findings]
    return [pair for pair in pairs if not kinds or pair[0] in kinds]


def run(*arguments, **settings):
    return CliRunner().invoke(
        main, [str(argument) for argument in arguments], catch_exceptions=False, **settings
    )


def sheet_part(content, sheet):
    titles = re.findall(r'<sheet name="(.*?)"', parts(content)["xl/workbook.xml"].decode())
    return f"xl/worksheets/sheet{titles.index(sheet) + 1}.xml"


def replaced(content, part, pattern, new):
    return edited(
        content, lambda xml: re.sub(pattern, new, xml.decode(), count=1, flags=re.DOTALL).encode(), part
    )


def with_cell(content, sheet, cell, inner, kind="n"):
    """A cell with other XML inside it. `inner` may be a function of what was there."""

    def new(match):
        style = "".join(re.findall(r' (?:s|cm)="\d+"', match[1]))
        return f'<c r="{cell}"{style} t="{kind}">{inner(match[2] or "") if callable(inner) else inner}</c>'

    return replaced(content, sheet_part(content, sheet), rf'<c r="{cell}"([^>]*?)(?:/>|>(.*?)</c>)', new)


def with_result(content, sheet, cell, value):
    """The formula stays, and its stored result is another."""
    kind = "str" if isinstance(value, str) else "n"
    return with_cell(
        content,
        sheet,
        cell,
        lambda old: re.sub("<v[ >/].*", "", old, flags=re.DOTALL) + f"<v>{value}</v>",
        kind,
    )
