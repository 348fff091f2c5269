"""What the installer and the add-in agree on: the add-in's name, and its one settings file.

The file is UTF-16 with a byte order mark, which is how VBA holds text, so a path in any script survives.
Each line is `"KEY","value"`. `addin/excel/Settings.bas` reads it.
"""

import codecs
import os
from collections.abc import Mapping
from pathlib import Path

from railrisk_xl.errors import FileError
from railrisk_xl.files import write_atomically

ADDIN_NAME = "RailRisk.xlam"
UDF_MODULE = "railrisk_xl.hosts.excel.udfs"
INTERPRETER = "INTERPRETER_WIN"
START_LOG = "start.log"
XLWINGS_VERSION = "0.37.8"


def config_path(home: Path | None = None) -> Path:
    """`home` stands for %USERPROFILE%."""
    return (home or Path(os.environ.get("USERPROFILE") or Path.home())) / ".railrisk" / "railrisk.conf"


def encode_config(settings: Mapping[str, str]) -> bytes:
    for text in (*settings, *settings.values()):
        if any(character in text for character in '"\r\n'):
            raise ValueError(f"a setting cannot hold a quotation mark or a line break: {text!r}")
    lines = "".join(f'"{key}","{value}"\r\n' for key, value in settings.items())
    return codecs.BOM_UTF16_LE + lines.encode("utf-16-le")


def decode_config(content: bytes) -> dict[str, str]:
    """The settings as the add-in sees them: other lines are passed over, and a key's last line counts."""
    if not content.startswith(codecs.BOM_UTF16_LE):
        raise ValueError("expected UTF-16 LE, found another encoding")
    lines = (line.split('"') for line in content.decode("utf-16").split("\n"))
    return {parts[1].upper(): parts[3] for parts in lines if len(parts) == 5 and not parts[0]}


def read_config(path: Path) -> dict[str, str]:
    """Empty where there is no file. Raises FileError where the add-in could not read it either."""
    try:
        return decode_config(path.read_bytes())
    except FileNotFoundError:
        return {}
    except OSError as error:
        raise FileError(f"{path}: cannot be read: {error.strerror}.") from None
    except ValueError:
        raise FileError(
            f"{path}: expected UTF-16 LE, found another encoding. Run the installer again."
        ) from None


def write_config(path: Path, settings: Mapping[str, str]) -> None:
    """The folder must exist."""
    write_atomically(path, encode_config(settings))
