"""Finding LibreOffice and a user's profile."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

from railrisk_xl.errors import FileError


def find_program() -> Path | None:
    """The `soffice` program."""
    folders = [os.environ.get(name) for name in ("PROGRAMFILES", "PROGRAMFILES(X86)")]
    places = [
        *(Path(folder, "LibreOffice", "program", "soffice.exe") for folder in folders if folder),
        *(Path(found) for name in ("soffice", "libreoffice") if (found := shutil.which(name))),
    ]
    if sys.platform == "darwin":
        bundle = "Applications/LibreOffice.app/Contents/MacOS/soffice"
        places += [Path("/", bundle), Path.home() / bundle]
    return next((place for place in places if place.is_file()), None)


def require_program() -> Path:
    program = find_program()
    if program is None:
        raise FileError("LibreOffice was not found. Install it, or put the folder of soffice on the PATH.")
    # Linux distributions package LibreOffice's Python support apart from it.
    folder = program.resolve().parent
    if (folder / "services.rdb").exists() and not (folder / "pythonloader.py").exists():
        raise FileError("LibreOffice has no Python support. Install it: the package python3-uno on Debian.")
    return program


def default_profile() -> Path:
    """The folder that holds `user`. Every LibreOffice since version 4 calls it "4"."""
    if sys.platform == "win32":
        return Path(os.environ.get("APPDATA") or Path.home() / "AppData/Roaming", "LibreOffice", "4")
    if sys.platform == "darwin":
        return Path.home() / "Library/Application Support/LibreOffice/4"
    return Path(os.environ.get("XDG_CONFIG_HOME") or Path.home() / ".config", "libreoffice", "4")


def require_closed(profile: Path) -> None:
    """A running LibreOffice would write its own settings over ours."""
    if (profile / ".lock").exists():
        raise FileError(
            "LibreOffice is running. Close it, and its Quickstarter, then try again. "
            f"If it is closed, delete {profile / '.lock'}."
        )


def create_profile(program: Path, profile: Path) -> None:
    """LibreOffice's first start fills the profile, and would overwrite what had been put there before."""
    place = f"-env:UserInstallation={profile.as_uri()}"
    command = [str(program), place, "--headless", "--terminate_after_init"]
    try:
        subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, timeout=120, check=False)
    except (OSError, subprocess.TimeoutExpired) as error:
        raise FileError(f"{program}: LibreOffice does not start: {error}.") from None
