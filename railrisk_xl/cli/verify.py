"""`railrisk verify`."""

from __future__ import annotations

from pathlib import Path

import click

from railrisk_xl.cli.common import PATH, read_file
from railrisk_xl.errors import FileError
from railrisk_xl.limits import SEAL_BYTES

seal_option = click.option("--seal", type=PATH, help="The seal's file, if it is not WORKBOOK.seal.json.")
keys_option = click.option(
    "--key",
    "keys",
    type=PATH,
    multiple=True,
    help="A public key that must have signed this workbook. May be repeated.",
)


def chosen_record(workbook: Path, seal: Path | None) -> Path:
    """A seal that is named must exist, so that a mistyped name cannot pass for an unsealed workbook."""
    from railrisk_xl.audit.seal.record import record_path

    if seal is not None:
        read_file(seal, "a seal", SEAL_BYTES)
    return seal or record_path(workbook)


@click.command()
@click.argument("workbook", type=PATH)
@seal_option
@keys_option
@click.option("--all", "everything", is_flag=True, help="List every finding, not the first few of each kind.")
@click.option("--json", "as_json", is_flag=True, help="Print every finding as JSON, for scripts.")
@click.pass_context
def verify(
    context: click.Context,
    workbook: Path,
    seal: Path | None,
    keys: tuple[Path, ...],
    everything: bool,
    as_json: bool,
) -> None:
    """Check WORKBOOK's results, formulas, models and seal, with no Excel.

    Exit status: 0 clean; 1 there are findings; 2 a file cannot be used.
    """
    from railrisk_xl.audit import findings, verifying
    from railrisk_xl.audit.workbook import Workbook

    name = str(workbook)
    try:
        content, record = read_file(workbook), chosen_record(workbook, seal)
        verdict = verifying.verify(Workbook(content, name), record, keys)
    except FileError as error:
        if as_json:
            click.echo(findings.unusable_json(name, error))
        raise
    if as_json:
        click.echo(findings.verdict_json(name, verdict))
    else:
        click.echo("\n".join(findings.verdict_lines(name, verdict, None if everything else findings.SHOWN)))
    context.exit(1 if verdict.findings else 0)
