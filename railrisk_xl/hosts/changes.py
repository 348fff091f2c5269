"""Changes to the user's files that are all made or all undone, by one installer at a time."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from railrisk_xl.errors import FileError
from railrisk_xl.files import write_atomically


class Changes:
    def __init__(self) -> None:
        self._undo: list[Callable[[], object]] = []

    def on_failure(self, undo: Callable[[], object]) -> None:
        self._undo.append(undo)

    def make_folder(self, folder: Path) -> None:
        if not folder.is_dir():
            self.make_folder(folder.parent)
            folder.mkdir()
            self.on_failure(lambda: remove_if_empty(folder))

    def write(self, path: Path, content: bytes | None) -> None:
        """None removes the file."""
        self.make_folder(path.parent)
        if content != (earlier := _held(path)):
            self.on_failure(lambda: _restore(path, earlier))
            if content is None:
                path.unlink()
            else:
                write_atomically(path, content)

    def undo(self) -> list[str]:
        """Gives what could not be undone."""
        failures = []
        while self._undo:
            try:
                self._undo.pop()()
            except (OSError, FileError) as error:
                failures.append(explained(error))
        return failures


def _held(path: Path) -> bytes | None:
    return path.read_bytes() if path.is_file() else None


def _restore(path: Path, content: bytes | None) -> None:
    if content is None:
        if path.is_file():
            path.unlink()
    elif _held(path) != content:
        write_atomically(path, content)


def remove_if_empty(folder: Path) -> None:
    with suppress(OSError):
        folder.rmdir()


def explained(error: BaseException) -> str:
    if isinstance(error, OSError) and error.filename:
        return f"{error.filename}: {error.strerror}."
    return str(error) or "Interrupted."


@contextmanager
def alone(folder: Path) -> Iterator[None]:
    """Keep a second installer out. The system frees the lock however this one ends."""
    path = folder / "installing.lock"
    with path.open("ab") as lock:
        try:
            if sys.platform == "win32":
                import msvcrt

                msvcrt.locking(lock.fileno(), msvcrt.LK_NBLCK, 1)
            else:
                import fcntl

                fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except OSError:
            raise FileError("Another RailRisk installer is running. Wait for it to finish.") from None
        try:
            yield
        finally:
            lock.close()
            with suppress(OSError):
                path.unlink()
