"""`railrisk verify`, `seal`, `key`, `diff` and `report`."""

import json
import os
import sys
from pathlib import Path

import click

from railrisk_xl.cli.common import PATH, check_target, counted, force_option, read_file
from railrisk_xl.errors import FileError, InputError
from railrisk_xl.files import write_atomically
from railrisk_xl.limits import SEAL_BYTES

seal_option = click.option("--seal", type=PATH, help="The seal's file, if it is not WORKBOOK.seal.json.")
keys_option = click.option(
    "--key",
    "keys",
    type=PATH,
    multiple=True,
    help="A public key that must have signed this workbook. May be repeated.",
)
_PASSPHRASE = "RAILRISK_PASSPHRASE"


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
def verify(
    workbook: Path, seal: Path | None, keys: tuple[Path, ...], everything: bool, as_json: bool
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
    sys.exit(1 if verdict.findings else 0)


@click.command()
@click.argument("workbook", type=PATH)
@click.option("--by", required=True, metavar="NAME", help="Who seals it.")
@click.option("--role", required=True, metavar="ROLE", help="In what role, such as Author or Checker.")
@click.option("--key", type=PATH, help="Your private key, to sign the seal. `railrisk key` makes one.")
def seal(workbook: Path, by: str, role: str, key: Path | None) -> None:
    """Record WORKBOOK as it stands, in WORKBOOK.seal.json.

    Exit status: 0 sealed; 1 the workbook does not verify, and is not sealed; 2 a file cannot be used.
    """
    from railrisk_xl.audit import verifying
    from railrisk_xl.audit.findings import finding_lines, sealing_line
    from railrisk_xl.audit.seal import keys
    from railrisk_xl.audit.seal.record import record_path
    from railrisk_xl.audit.workbook import Workbook

    opened = Workbook(read_file(workbook), str(workbook))
    private = keys.read_private(key, lambda: _passphrase(f"Passphrase of {key}")) if key else None
    record = record_path(workbook)
    try:
        made = verifying.seal(opened, record, by, role, private)
    except InputError as error:
        raise click.UsageError(str(error)) from None
    except verifying.Refused as refusal:
        click.echo("\n".join(finding_lines(refusal.findings)))
        click.echo(f"{workbook} does not verify, so it was not sealed.")
        sys.exit(1)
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


@click.command()
@click.argument("old", type=PATH)
@click.argument("new", type=PATH)
@click.option("--all", "everything", is_flag=True, help="List every result that moved, not the largest few.")
@click.option("--json", "as_json", is_flag=True, help="Print everything as JSON, for scripts.")
def diff(old: Path, new: Path, everything: bool, as_json: bool) -> None:
    """Say what changed from workbook OLD to NEW, by the IDs of hazards, rules and events.

    Exit status: 0 no change; 1 there are changes; 2 a file cannot be used, or the two are made from
    different templates.
    """
    from railrisk_xl.audit.diff import compare
    from railrisk_xl.audit.workbook import Workbook

    try:
        found = compare(Workbook(read_file(old), str(old)), Workbook(read_file(new), str(new)))
    except FileError as error:
        if as_json:
            click.echo(json.dumps({"old": str(old), "new": str(new), "error": str(error)}, indent=2))
        raise
    click.echo(json.dumps(found.as_json(), indent=2) if as_json else "\n".join(found.lines(everything)))
    sys.exit(1 if found.changed else 0)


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
