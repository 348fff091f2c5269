"""The file behind the workbook on the screen, which is what a seal and a report speak of."""

import ctypes
import shutil
import sys
from itertools import chain
from pathlib import Path

from railrisk_xl.audit.seal.snapshot import changed_formulas, changed_inputs
from railrisk_xl.audit.verifying import Examination
from railrisk_xl.audit.workbook import Workbook
from railrisk_xl.errors import FileError
from railrisk_xl.files import read_file
from railrisk_xl.ribbon import asking
from railrisk_xl.ribbon.exchange import Book, Dialogue, Step, scratch_path

WORKBOOKS = "Excel workbooks", "*.xlsx;*.xlsm"
_ONLINE = "is on OneDrive or SharePoint, and Excel does not say where its synced file is on this computer."
# The file that the user picked for each URL, until Excel closes.
_synced: dict[str, Path] = {}


def locate(book: Book, reason: str) -> Dialogue[Path]:
    """`reason` says why a file is needed."""
    if path := _known(book):
        return path
    if not book.online:
        raise FileError(f"{book.name}: save the workbook first. {reason}")
    advice = "If it is not synced, cancel there, and save a copy on this computer."
    yield Step("say", f"{book.name} {_ONLINE} {reason}\n\nPick it in the next window. {advice}")
    return (yield from _picked(book))


def locate_or_skip(book: Book) -> Dialogue[Path | None]:
    if (path := _known(book)) or not book.online:
        return path
    choices = "Yes: pick that file, so that a seal beside it is checked too.\nNo: check all but the seal."
    if (yield from asking.yes_or_no(f"{book.name} {_ONLINE}\n\n{choices}")):
        return (yield from _picked(book))
    return None


def saved_workbook(book: Book, reason: str) -> Dialogue[tuple[Path, Workbook]]:
    """The workbook's file, if it holds what is on the screen.

    Excel's word is not enough: a colleague may have saved since, or OneDrive may not have caught up.
    """
    if not book.saved:
        raise FileError(f"{book.name}: save the workbook first, as it has unsaved changes. {reason}")
    path = yield from locate(book, reason)
    on_screen = Workbook(book.content, book.name)
    on_disk = Workbook(read_open_file(path), str(path))
    if on_disk.content != on_screen.content:
        old, new = Examination(on_disk).snapshot(), Examination(on_screen).snapshot()
        if change := next(chain(changed_inputs(old, new), changed_formulas(old, new)), None):
            _synced.pop(book.location, None)
            online = "OneDrive has not caught up, or it is another copy"
            cause = online if book.online else "someone has saved it"
            raise FileError(
                f"{path}: this file is not the workbook on your screen. Perhaps {cause}. "
                f"Close the workbook, and open it again.\n\nThe first difference, from file to screen:\n{change}"
            )
    return path, on_disk


def read_open_file(path: Path, kind: str = "a workbook") -> bytes:
    """Python cannot open a file that Excel holds with the right to delete, as on OneDrive. Windows can copy it."""
    try:
        return read_file(path, kind)
    except FileError as error:
        if sys.platform == "win32" and isinstance(error.__context__, PermissionError):
            copy = scratch_path("copy")
            try:
                if ctypes.windll.kernel32.CopyFileW(str(path), str(copy), True):
                    return copy.read_bytes()
            finally:
                shutil.rmtree(copy.parent, ignore_errors=True)
        raise


def _known(book: Book) -> Path | None:
    synced = _synced.get(book.location)
    return synced if synced and synced.is_file() else book.path


def _picked(book: Book) -> Dialogue[Path]:
    path = yield from asking.file(f"Pick {book.name} in its synced folder", *WORKBOOKS, Path.home())
    if path.name.casefold() != book.name.casefold():
        raise FileError(f"{path}: expected the synced file of {book.name}, which has that name.")
    _synced[book.location] = path
    return path
