"""The code to install, which is always the code that is running."""

import base64
import hashlib
import zipfile
from importlib import metadata
from pathlib import Path

from railrisk_xl import __version__
from railrisk_xl.errors import FileError

_PACKAGE = Path(__file__).resolve().parent.parent


def download() -> Path | None:
    """The unzipped folder that this code runs from. None where it runs from an installed package."""
    return _PACKAGE.parent if (_PACKAGE.parent / "install" / "bootstrap.py").is_file() else None


def shipped_wheels() -> Path | None:
    """A folder `wheels` in the download makes a double-click install offline."""
    root = download()
    return root / "wheels" if root and (root / "wheels").is_dir() else None


def installable(scratch: Path) -> Path:
    """A path for pip. The name alone would let a package index choose the code."""
    return download() or _packed_again(scratch)


def _packed_again(scratch: Path) -> Path:
    try:
        distribution = metadata.distribution("railrisk-xl")
    except metadata.PackageNotFoundError:
        raise FileError(f"{_PACKAGE}: this copy of RailRisk is incomplete. Unzip all of it again.") from None
    about = f"railrisk_xl-{__version__}.dist-info"
    files = {
        path.relative_to(_PACKAGE.parent).as_posix(): path.read_bytes()
        for path in sorted(_PACKAGE.rglob("*"))
        if path.is_file() and path.suffix != ".pyc"
    }
    for name in ("METADATA", "WHEEL", "entry_points.txt"):
        files[f"{about}/{name}"] = (distribution.read_text(name) or "").encode()
    lines = [f"{name},sha256={_digest(content)},{len(content)}\n" for name, content in files.items()]
    files[f"{about}/RECORD"] = "".join([*lines, f"{about}/RECORD,,\n"]).encode()
    wheel = scratch / f"railrisk_xl-{__version__}-py3-none-any.whl"
    with zipfile.ZipFile(wheel, "w") as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return wheel


def _digest(content: bytes) -> str:
    return base64.urlsafe_b64encode(hashlib.sha256(content).digest()).decode().rstrip("=")
