"""`railrisk diagram`."""

from __future__ import annotations

from pathlib import Path

import click

from railrisk_xl.cli.common import PATH, counted, read_file
from railrisk_xl.errors import FileError, InputError
from railrisk_xl.files import write_atomically

_MOST_PNG_PAGES = 20  # they make one image, of 12 MB a page in memory


@click.command()
@click.argument("workbook", type=PATH)
@click.option("-o", "--output", type=PATH, required=True, help="An .svg, .pdf, .png or .xlsx file.")
@click.option("--top", help="Draw only what lies under this gate.")
def diagram(workbook: Path, output: Path, top: str | None) -> None:
    """Draw the fault tree in WORKBOOK, on A4 pages.

    An .xlsx output is a recalculated copy of the workbook, with its picture refreshed.

    Exit status: 0 saved; 2 the file or its tree cannot be used, and nothing is saved.
    """
    from railrisk_xl.pictures import page, tree_pages
    from railrisk_xl.pictures.embedding import with_pictures
    from railrisk_xl.workbooks.tree_reader import find_tree
    from railrisk_xl.xlsx.package import Package

    content, name, form = read_file(workbook), str(workbook), output.suffix.lower()
    own = Package(content, name).extension
    if form not in (".svg", ".pdf", ".png", own):
        raise FileError(f"{output}: expected a name that ends in .svg, .pdf, .png or {own}.")
    if top and form == own:
        raise FileError(
            f"{output}: a workbook's picture is of its own top. Leave out --top, or write an .svg file."
        )
    tree = find_tree(content, name)
    try:
        pages = tree_pages(tree.gates, tree.events, tree.time, top or tree.top)
    except InputError as error:
        if top and error.argument == "top":
            raise FileError(f"{name}: --top: {error.problem}") from None
        raise tree.explain(error) from None
    if form == ".png" and len(pages) > _MOST_PNG_PAGES:
        raise FileError(
            f"{output}: the picture has {len(pages):,} pages, and a PNG takes at most {_MOST_PNG_PAGES}. "
            "Write an .svg or .pdf file."
        )
    if form == own:
        write_atomically(output, with_pictures(content, name, pages))
    elif form == ".svg":
        write_atomically(output, page.as_svg(pages).encode())
    else:
        write_atomically(output, page.as_pdf(pages) if form == ".pdf" else page.as_png(pages))
    click.echo(f"Drew {counted(len(pages), 'page')}. Saved {output}. {pages[0].warning}".strip())
    if tree.warning:
        click.echo(tree.warning)
