"""What the commands share: paths in and out, `--room`, and counting in words."""

import re
from collections.abc import Sequence
from pathlib import Path

import click

from railrisk_xl.cells.values import counted as counted
from railrisk_xl.errors import FileError
from railrisk_xl.files import read_file as read_file

# click's own checks of a path would answer with a usage text, not with one line.
PATH = click.Path(path_type=Path, readable=False)
force_option = click.option("--force", is_flag=True, help="Replace the output if it exists.")


def _read_room(_context: click.Context, _option: click.Parameter, values: Sequence[str]) -> dict[str, int]:
    room: dict[str, int] = {}
    for value in values:
        if not (found := re.fullmatch(r"\s*([^=\s][^=]*?)\s*=\s*([0-9]{1,9})\s*", value)):
            raise FileError(f"--room {value}: expected a word, = and a whole number, such as hazards=2000.")
        word, size = found[1].lower(), int(found[2])
        if room.setdefault(word, size) != size:
            raise FileError(f"--room {word}: expected one size, found {room[word]} and {size}.")
    return room


# It gives the command a dict. The template knows its words and their limits: see `writing.room_for`.
room_option = click.option(
    "--room",
    multiple=True,
    metavar="WORD=N",
    callback=_read_room,
    help="The size of a list, such as hazards=2000. A workbook's Summary lists its words. May be repeated.",
)


def check_target(path: Path, force: bool, inputs: Sequence[Path] = (), workbook: bool = True) -> None:
    """Refuse an output that is a folder, one of the `inputs`, or without `force` any file that exists."""
    try:
        if path.is_dir():
            raise FileError(f"{path}: this is a folder. Give the name of a file.")
        if workbook and path.suffix.lower() != ".xlsx":
            raise FileError(f"{path}: the name must end in .xlsx, or Excel will not open the file.")
        if path.exists() and (same := next(filter(path.samefile, filter(Path.exists, inputs)), None)):
            raise FileError(f"{path}: this is the same file as {same}, which is an input. Give another name.")
        if path.exists() and not force:
            raise FileError(f"{path}: this file exists. Give another name, or add --force to replace it.")
    except OSError as error:
        raise FileError(f"{path}: cannot be written: {error.strerror}.") from None
