"""`railrisk install`, `uninstall` and `doctor`; and `railrisk addin`, which builds the add-ins."""

from pathlib import Path

import click

from railrisk_xl.cli.common import PATH
from railrisk_xl.errors import FileError
from railrisk_xl.files import write_atomically

_dry_run = click.option("--dry-run", is_flag=True, help="List what would be done, and change nothing.")


@click.command()
@click.option("--calc", is_flag=True, help="Add the functions to LibreOffice Calc too.")
@click.option("--wheels", type=PATH, help="Install offline, from this folder of wheels.")
@click.option("--folder", type=PATH, help="Keep the program here, not in .railrisk in your home folder.")
@_dry_run
def install(calc: bool, wheels: Path | None, folder: Path | None, dry_run: bool) -> None:
    """Install, upgrade or repair RailRisk for this user, with the Excel add-in on Windows.

    Exit status: 0 done; 2 not done, and the earlier installation is as it was.
    """
    from railrisk_xl.installation import installer, places

    installer.install(places.Places.here(), click.echo, calc, wheels, folder, dry_run)


@click.command()
@_dry_run
def uninstall(dry_run: bool) -> None:
    """Remove all that `railrisk install` put there, and nothing else."""
    from railrisk_xl.installation import places, uninstaller

    uninstaller.uninstall(places.Places.here(), click.echo, dry_run)


@click.command()
@click.option("--excel", is_flag=True, help="Also run the self-test in a hidden Excel (Windows only).")
@click.pass_context
def doctor(context: click.Context, excel: bool) -> None:
    """Check the installation, and say how to mend each problem.

    Exit status: 0 no problem; 1 some problem.
    """
    from railrisk_xl.installation.doctor import doctor as examine
    from railrisk_xl.installation.places import Places

    context.exit(0 if examine(Places.here(), click.echo, excel) else 1)


@click.group()
def addin() -> None:
    """Build the add-in's files, without installing them."""


@addin.command()
@click.option(
    "-o", "--output", type=PATH, default="RailRisk.xlam", show_default=True, help="Where to write it."
)
def build(output: Path) -> None:
    """Build the Excel add-in. It needs no Excel, and gives the same bytes on any system."""
    from railrisk_xl.hosts.excel.build import build_addin

    if output.suffix.lower() != ".xlam" and not output.is_dir():
        raise FileError(f"{output}: the name must end in .xlam, or Excel will not load it.")
    write_atomically(output, build_addin())
    click.echo(f"Wrote {output}")


@addin.command()
@click.option("-o", "--output", required=True, type=PATH)
def lite(output: Path) -> None:
    """Write the module to paste into xlwings Lite, for Excel on a Mac or the web."""
    from railrisk_xl.hosts.lite.build import lite_module

    if output.suffix.lower() not in (".py", ".txt"):
        raise FileError(f"{output}: the name must end in .py or .txt.")
    write_atomically(output, lite_module().encode())
    click.echo(
        f"Wrote {output}. Paste it into main.py in xlwings Lite, and add numpy and scipy to requirements.txt."
    )
