"""Installing the functions in a user's LibreOffice profile.

`profile` is the folder that LibreOffice calls UserInstallation, which holds `user`. None means the
usual one. Calc looks for a formula's function only in the Basic library Standard, to which an
extension cannot add, so the files go straight into the profile.
"""

import json
import shutil
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path
from typing import TypeAlias

from railrisk_xl import __version__
from railrisk_xl.errors import FileError
from railrisk_xl.functions import CATALOGUE
from railrisk_xl.hosts.calc import basic, office
from railrisk_xl.hosts.changes import Changes
from railrisk_xl.hosts.sources import ADDIN

# The content that each file is to have, or None for no file.
Files: TypeAlias = dict[Path, bytes | None]

_HOME = Path("user/railrisk")
_ENGINE = _HOME / "settings.json"
_LIBRARY = Path("user/basic/Standard/script.xlb")
_SETTINGS = Path("user/registrymodifications.xcu")
# -E ignores PYTHONPATH. The bridge starts it in our own folder, so no document's is on sys.path.
_COMMAND = [sys.executable, "-E", "-m", "railrisk_xl.hosts.calc.server"]
_AGAIN = 'Close LibreOffice and run "railrisk install --calc".'


def install(profile: Path | None = None) -> None:
    """Install or upgrade. Raises FileError."""
    profile, program = _resolved(profile), office.require_program()
    office.require_closed(profile)
    if trouble := _engine_trouble(_COMMAND):
        raise FileError(trouble)
    if not (profile / _SETTINGS).exists():
        office.create_profile(program, profile)
    _apply(_to_install(profile))


def uninstall(profile: Path | None = None) -> None:
    """Remove what `install` put there. Raises FileError."""
    profile = _resolved(profile)
    modules = [_module(profile, name) for name in basic.MODULES]
    modules = [path for path in modules if basic.is_ours(_read(path) or b"")]
    if not modules and not is_installed(profile):
        return
    changes: Files = {}
    for path, edit in ((_SETTINGS, basic.without_start), (_LIBRARY, basic.without_modules)):
        if (profile / path).exists():
            changes[profile / path] = _edited(profile / path, edit)
    office.require_closed(profile)
    _apply(changes | dict.fromkeys([*modules, *_code(profile / _HOME), profile / _ENGINE]))
    shutil.rmtree(profile / _HOME, ignore_errors=True)  # the log, and Python's caches


def diagnose(profile: Path | None = None) -> list[str]:
    """The troubles, each with its remedy; empty if all is well."""
    profile = _resolved(profile)
    try:
        office.require_program()
        if not is_installed(profile):
            return [f"RailRisk is not installed in the LibreOffice profile {profile}. {_AGAIN}"]
        # Calc may be set to use another Python than this one. That is well, if it answers.
        stale = [path for path in _to_install(profile) if path != profile / _ENGINE]
        command = list(json.loads(_read(profile / _ENGINE) or b"")["command"])
    except FileError as error:
        return [str(error)]
    except (ValueError, KeyError, TypeError):
        return [f"{profile / _ENGINE} is damaged. {_AGAIN}"]
    troubles = [f"RailRisk's part of {stale[0]} is missing or out of date. {_AGAIN}"] if stale else []
    if trouble := _engine_trouble(command):
        troubles.append(f"{trouble} {_AGAIN}")
    return troubles


def is_installed(profile: Path | None = None) -> bool:
    return (_resolved(profile) / _ENGINE).is_file()


def is_present() -> bool:
    """Whether the functions are in the usual profile, and LibreOffice is still there."""
    return is_installed() and office.find_program() is not None


def _resolved(profile: Path | None) -> Path:
    return (profile or office.default_profile()).absolute()


def _engine_trouble(command: list[str]) -> str | None:
    request = json.dumps({"function": "RR_VERSION", "arguments": []}).encode() + b"\n"
    try:
        done = subprocess.run(command, input=request, capture_output=True, cwd=ADDIN, timeout=120)
    except (OSError, subprocess.TimeoutExpired) as error:
        return f"The Python for Calc, {command[0]}, does not start: {error}."
    if done.stdout.strip() == json.dumps([[__version__]]).encode():
        return None
    said = (done.stdout or done.stderr).decode(errors="replace").strip().splitlines() or ["no answer"]
    return f"The Python for Calc, {command[0]}, does not run RailRisk {__version__}: found {said[-1]}."


def _module(profile: Path, name: str) -> Path:
    return (profile / _LIBRARY).with_name(f"{name}.xba")


def _code(folder: Path) -> list[Path]:
    return sorted([*folder.rglob("*.py"), *folder.glob("*.sh")])


def _own_files(profile: Path) -> Files:
    source = ADDIN / "calc"
    files: Files = {profile / _HOME / p.relative_to(source): p.read_bytes() for p in _code(source)}
    engine = {"command": _COMMAND, "functions": list(CATALOGUE)}
    files[profile / _ENGINE] = json.dumps(engine, indent=1).encode()
    for name in basic.MODULES:
        path = _module(profile, name)
        found = _read(path)
        if found is not None and not basic.is_ours(found):
            raise FileError(f"{path}: you have a Basic module named {name}. Rename it, then try again.")
        # LibreOffice writes a module again in its own way when the user saves any of the library.
        files[path] = found if found and basic.is_current(name, found) else basic.module_file(name)
    return files


def _to_install(profile: Path) -> Files:
    """LibreOffice's own files come last, so that they never name a file that is not there."""
    changes: Files = dict.fromkeys(_code(profile / _HOME)) | _own_files(profile)
    changes[profile / _LIBRARY] = _edited(profile / _LIBRARY, basic.with_modules)
    changes[profile / _SETTINGS] = _edited(profile / _SETTINGS, basic.with_start)
    return {path: content for path, content in changes.items() if content != _read(path)}


def _read(path: Path) -> bytes | None:
    try:
        return path.read_bytes()
    except (FileNotFoundError, NotADirectoryError):
        return None
    except OSError as error:
        raise FileError(f"{path}: cannot be read: {error.strerror}.") from None


def _edited(path: Path, edit: Callable[[str], str]) -> bytes:
    content = _read(path)
    if content is None:
        raise FileError(
            f"{path}: LibreOffice has not made this file. Start it once, close it, and try again."
        )
    try:
        return edit(content.decode()).encode()
    except ValueError as error:
        raise FileError(f"{path}: {error}.") from None


def _apply(files: Files) -> None:
    """Make every change, or none."""
    changes = Changes()
    for path, content in files.items():
        try:
            changes.write(path, content)
        except BaseException as error:
            changes.undo()
            if isinstance(error, OSError):
                raise FileError(f"{path}: cannot be changed: {error.strerror}.") from None
            raise
