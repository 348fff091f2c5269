"""`railrisk seal`, and `railrisk key` for its signature."""

from __future__ import annotations

import os
import sys
from pathlib import Path

import click

from railrisk_xl.cli.common import PATH, read_file
from railrisk_xl.errors import InputError

_PASSPHRASE = "RAILRISK_PASSPHRASE"


@click.command()
@click.argument("workbook", type=PATH)
@click.option("--by", required=True, metavar="NAME", help="Who seals it.")
@click.option("--role", required=True, metavar="ROLE", help="In what role, such as Author or Checker.")
@click.option("--key", type=PATH, help="Your private key, to sign the seal. `railrisk key` makes one.")
@click.pass_context
def seal(context: click.Context, workbook: Path, by: str, role: str, key: Path | None) -> None:
    """Record WORKBOOK as it stands, in WORKBOOK.seal.json.

    Exit status: 0 sealed; 1 the workbook does not verify, and is not sealed; 2 a file cannot be used.
    """
    from railrisk_xl.audit.findings import finding_lines, sealing_line
    from railrisk_xl.audit.seal import keys, sealing
    from railrisk_xl.audit.seal.record import record_path
    from railrisk_xl.audit.workbook import Workbook

    opened = Workbook(read_file(workbook), str(workbook))
    private = keys.read_private(key, lambda: _passphrase(f"Passphrase of {key}")) if key else None
    record = record_path(workbook)
    try:
        made = sealing.seal(opened, record, by, role, private)
    except InputError as error:
        raise click.UsageError(str(error)) from None
    except sealing.Refused as refusal:
        click.echo("\n".join(finding_lines(refusal.findings)))
        click.echo(f"{workbook} does not verify, so it was not sealed.")
        context.exit(1)
    click.echo(sealing_line(made))
    click.echo(f"Wrote {record}. Keep it beside the workbook, and quote the digest in your sign-off.")


@click.command()
@click.argument("name", type=PATH)
def key(name: Path) -> None:
    """Make a pair of keys for signing seals: NAME.key and NAME.pub."""
    from railrisk_xl.audit.seal.keys import free_paths, write_pair

    private, public = free_paths(name)
    passphrase = _passphrase("Passphrase to protect the key (Enter for none)", new=True)
    fingerprint = write_pair(name, passphrase)
    click.echo(
        f"Wrote {private}, which you must keep to yourself. It has {'a' if passphrase else 'no'} passphrase."
    )
    click.echo(f"Wrote {public}, for your assessor. Its fingerprint is {fingerprint}.")


def _passphrase(question: str, new: bool = False) -> str:
    if _PASSPHRASE in os.environ or not sys.stdin.isatty():
        return os.environ.get(_PASSPHRASE, "")
    return str(
        click.prompt(question, "", hide_input=True, confirmation_prompt=new, show_default=False, err=True)
    )
