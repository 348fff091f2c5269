"""`railrisk import` and `export`: fault trees in other tools' files."""

import sys
from pathlib import Path

import click

from railrisk_xl.cli.common import PATH, check_target, counted, force_option, read_file
from railrisk_xl.errors import FileError
from railrisk_xl.files import write_atomically
from railrisk_xl.limits import DATA_BYTES


@click.command("import")
@click.argument("models", type=PATH, nargs=-1, required=True)
@click.option("-o", "--output", type=PATH, required=True, help="The .xlsx file to write.")
@click.option(
    "--time", type=float, help="The mission time, where the model leaves it open. Default: 8760 hours."
)
@click.option("--top", help="The top gate, where the model has several.")
@force_option
def import_(models: tuple[Path, ...], output: Path, time: float | None, top: str | None, force: bool) -> None:
    """Make a workbook of a fault tree in the Open-PSA format, from one file or several.

    A distribution is taken at its mean. That, and every other change, is listed.

    Exit status: 0 saved; 2 the model is faulty or holds what RailRisk cannot represent, and nothing is saved.
    """
    from railrisk_xl.exchange.openpsa.reader import read_openpsa
    from railrisk_xl.workbooks import TEMPLATES
    from railrisk_xl.workbooks.writing import write

    check_target(output, force)
    imported = read_openpsa({str(path): read_file(path, "a model", DATA_BYTES) for path in models}, time, top)
    tree = imported.content
    if sys.stderr.isatty():
        click.echo("Building and calculating the workbook...", err=True)
    result = write(TEMPLATES["faulttree"], tree.inputs())
    write_atomically(output, result.content)
    for line in imported.notes:
        click.echo(line)
    size = f"{counted(len(tree.gates) - 1, 'gate')} and {counted(len(tree.events) - 1, 'event')}"
    click.echo(f"Imported {size}, with the top {tree.top}. Saved {output}.")
    if problems := [result.named("FirstProblem")] if result.named("ProblemCount") else result.problems:
        click.echo(f"The workbook reports a problem. {problems[0]}")


@click.command()
@click.argument("workbook", type=PATH)
@click.option("-o", "--output", type=PATH, required=True, help="An .xml (Open-PSA) or .xdsl (GeNIe) file.")
@click.option("--without-tables", is_flag=True, help="For Open-PSA: leave out gates' probability tables.")
@force_option
def export(workbook: Path, output: Path, without_tables: bool, force: bool) -> None:
    """Write the fault tree in WORKBOOK for another tool, and list what had to change.

    Exit status: 0 saved; 2 the file or its tree cannot be used, and nothing is saved.
    """
    from railrisk_xl.exchange.openpsa.writer import write_openpsa
    from railrisk_xl.exchange.xdsl import write_xdsl
    from railrisk_xl.workbooks.tree_reader import find_tree

    form = output.suffix.lower()
    if form not in (".xml", ".xdsl"):
        raise FileError(f"{output}: expected a name that ends in .xml (Open-PSA) or .xdsl (GeNIe).")
    if without_tables and form != ".xml":
        raise FileError(f"{output}: a network keeps its probability tables. Leave out --without-tables.")
    check_target(output, force, workbook=False)
    found = find_tree(read_file(workbook), str(workbook))
    exported = write_openpsa(found, without_tables) if form == ".xml" else write_xdsl(found)
    write_atomically(output, exported.content)
    for line in filter(None, (*exported.notes, found.warning, f"Saved {output}.")):
        click.echo(line)
