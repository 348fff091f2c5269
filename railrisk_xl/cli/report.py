"""`railrisk report`."""

from __future__ import annotations

import sys
from pathlib import Path

import click

from railrisk_xl.cli.common import PATH, check_target, counted, force_option, read_file
from railrisk_xl.cli.verify import chosen_record, keys_option, seal_option
from railrisk_xl.errors import FileError
from railrisk_xl.files import write_atomically


@click.command()
@click.argument("workbook", type=PATH)
@click.option("-o", "--output", type=PATH, required=True, help="An .html or .docx file.")
@seal_option
@keys_option
@force_option
def report(workbook: Path, output: Path, seal: Path | None, keys: tuple[Path, ...], force: bool) -> None:
    """Write a report of WORKBOOK for a safety case, as one web page or Word document.

    Exit status: 0 saved; 1 saved, but the workbook does not verify, as the report says; 2 a file cannot be used,
    and nothing is saved.
    """
    from railrisk_xl.audit.report import EXTENSIONS, render
    from railrisk_xl.audit.verifying import verify
    from railrisk_xl.audit.workbook import Workbook

    content, record = read_file(workbook), chosen_record(workbook, seal)
    if output.suffix.lower() not in EXTENSIONS:
        raise FileError(f"{output}: expected a name that ends in .html or .docx.")
    check_target(output, force, [workbook, record, *keys], workbook=False)
    book = Workbook(content, str(workbook))
    verdict = verify(book, record, keys)
    write_atomically(output, render(book, verdict, output.suffix))
    if verdict.findings:
        found = counted(len(verdict.findings), "finding")
        click.echo(f"Saved {output}. The workbook does NOT verify, and the report says so: {found}.")
    else:
        click.echo(f"Saved {output}. The workbook verifies.")
    sys.exit(1 if verdict.findings else 0)
