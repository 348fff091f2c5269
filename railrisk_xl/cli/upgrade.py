"""`railrisk upgrade`."""

from pathlib import Path

import click

from railrisk_xl.cli.common import PATH, check_target, read_file, room_option
from railrisk_xl.errors import FileError
from railrisk_xl.files import write_atomically


@click.command()
@click.argument("old", type=PATH)
@click.option("-o", "--output", type=PATH, required=True, help="Where to save the new workbook.")
@room_option
@click.option("--force", is_flag=True, help="Replace the output file if it exists.")
@click.pass_context
def upgrade(context: click.Context, old: Path, output: Path, room: dict[str, int], force: bool) -> None:
    """Copy the workbook OLD into today's template, with more room if you ask for it. OLD stays as it is.

    Your inputs, columns, formulas, comments and sheets are carried over. Each result that differs is printed.

    Exit status: 0 everything was carried; 1 something was not, or the new workbook has a new problem, and it is
    still saved; 2 nothing is saved.
    """
    from railrisk_xl.audit.seal.record import record_path
    from railrisk_xl.upgrade import upgrading

    content = read_file(old)
    check_target(output, force=True)
    if output.exists() and output.samefile(old):
        raise FileError(f"{output}: this is the old workbook, which is never changed. Give another name.")
    check_target(output, force)
    result = upgrading.upgrade(content, str(old), room)
    write_atomically(output, result.content)
    for line in result.lines():
        click.echo(line)
    if record_path(old).exists():
        click.echo(upgrading.SEAL)
    click.echo(f"Saved {output}.")
    context.exit(0 if result.whole else 1)
