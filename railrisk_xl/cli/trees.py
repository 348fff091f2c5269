"""`railrisk import` and `export`: fault trees and event trees in other tools' files."""

import sys
from pathlib import Path

import click

from railrisk_xl.cli.common import PATH, check_target, force_option, read_file
from railrisk_xl.errors import FileError
from railrisk_xl.files import write_atomically
from railrisk_xl.limits import DATA_BYTES


@click.command("import")
@click.argument("models", type=PATH, nargs=-1, required=True)
@click.option("-o", "--output", type=PATH, required=True, help="The .xlsx file to write.")
@click.option(
    "--time", type=float, help="The mission time, where the model leaves it open. Default: 8760 hours."
)
@click.option("--top", help="The top gate, where the model has several. Event trees are then left out.")
@force_option
def import_(models: tuple[Path, ...], output: Path, time: float | None, top: str | None, force: bool) -> None:
    """Make a workbook of a model in the Open-PSA format, from one file or several.

    A fault tree fills the template faulttree, and a model with event trees fills safetycase. Every change is
    listed, and so is what you must still type.

    Exit status: 0 saved; 2 the model is faulty or holds what RailRisk cannot represent, and nothing is saved.
    """
    from railrisk_xl.exchange.openpsa.workbook import import_workbook

    check_target(output, force, models)
    files = {str(path): read_file(path, "a model", DATA_BYTES) for path in models}
    if sys.stderr.isatty():
        click.echo("Building and calculating the workbook...", err=True)
    made = import_workbook(files, time, top)
    write_atomically(output, made.content)
    for line in (*made.lines, f"Saved {output}."):
        click.echo(line)


@click.command()
@click.argument("workbook", type=PATH)
@click.option("-o", "--output", type=PATH, required=True, help="An .xml (Open-PSA) or .xdsl (GeNIe) file.")
@click.option("--without-tables", is_flag=True, help="For Open-PSA: leave out gates' probability tables.")
@force_option
@click.option(
    "--mean-tests", is_flag=True, help="For Open-PSA: give a tested item its mean, as FFTA_TOP does."
)
def export(workbook: Path, output: Path, without_tables: bool, force: bool, mean_tests: bool) -> None:
    """Write the fault trees and event trees in WORKBOOK for another tool, and list what had to change.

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
    if mean_tests and form != ".xml":
        raise FileError(
            f"{output}: a network always takes a tested item at its mean. Leave out --mean-tests."
        )
    check_target(output, force, workbook=False)
    found = find_tree(read_file(workbook), str(workbook))
    exported = write_openpsa(found, without_tables, mean_tests) if form == ".xml" else write_xdsl(found)
    write_atomically(output, exported.content)
    for line in filter(None, (*exported.notes, found.warning, f"Saved {output}.")):
        click.echo(line)
