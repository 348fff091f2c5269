"""The limits that several readers share, and the guard for opening a zip file. docs/limits.md lists all."""

import copy
import io
import zipfile
import zlib

from railrisk_xl.errors import FileError

ZIP, COMPOUND = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"

# A register of 100,000 hazards unpacks to under half of this, and has under half as many cells.
WORKBOOK_BYTES = 2**32
WORKBOOK_CELLS = 50_000_000
ZIP_PARTS = 20_000
# Real workbooks unpack to some 12 times their size, with one XML tag a byte. A small file may do more.
UNPACKING, FREE_BYTES = 200, 100 * 2**20
TAGS_A_BYTE, FREE_TAGS = 20, 3_000_000
# Cells that array formulas cover and the file does not hold. Excel and LibreOffice store them all.
UNSTORED_CELLS = 2_000_000
FORMULA_CHARACTERS = 32_767
TEXT_CHARACTERS = 32_767  # Excel's own
NESTED_NAMES = 10_000
SEAL_BYTES = 2**29
# A returned questionnaire, or a file of data to fill a template from.
DATA_BYTES = 200 * 2**20
DATA_CELLS = 5_000_000

RESTORE = "Use an earlier copy, or try Open and Repair in Excel."
_UNLIKE = "No real workbook packs so tightly. Ask its author for a new copy."


class TooLarge(FileError):
    """A file is past a limit."""

    def __init__(self, name: str, expected: str, found: str = "more", advice: str = "") -> None:
        super().__init__(f"{name}: too large: expected at most {expected}, found {found}. {advice}".strip())


def megabytes(size: int) -> str:
    return f"{-(-size // 2**20):,} MB"


def unpacked_room(packed: int) -> int:
    """The most bytes that so many packed ones may stand for."""
    return max(FREE_BYTES, UNPACKING * packed)


def tag_room(packed: int) -> int:
    """The most XML tags, or entries of JSON, that so many packed bytes may stand for."""
    return max(FREE_TAGS, TAGS_A_BYTE * packed)


def is_encrypted(content: bytes) -> bool:
    """Whether a compound file is a workbook with a password."""
    return "EncryptedPackage".encode("utf-16-le") in content


def unzip(content: bytes, name: str, most: int = WORKBOOK_BYTES) -> list[tuple[zipfile.ZipInfo, bytes]]:
    """Every part of a zip file, of `most` bytes in all. Raises FileError, or its kind TooLarge."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            members = archive.infolist()
            if any(info.flag_bits & 1 for info in members):
                raise FileError(f"{name}: this is a password-protected zip file. Unpack it first.")
            if len(members) > ZIP_PARTS:
                raise TooLarge(name, f"{ZIP_PARTS:,} parts in the file", f"{len(members):,}")
            if (size := sum(info.file_size for info in members)) > most:
                raise TooLarge(name, f"{megabytes(most)} when unpacked", megabytes(size))
            if size > (room := unpacked_room(len(content))):
                expected = f"{megabytes(room)} when a file of this size is unpacked"
                raise TooLarge(name, expected, megabytes(size), _UNLIKE)
            parts = [(info, _part(archive, info)) for info in members]
    except (
        zipfile.BadZipFile,
        zlib.error,
        EOFError,
        NotImplementedError,
        OSError,
        ValueError,
        OverflowError,
    ):
        raise FileError(f"{name}: the file is truncated or damaged. {RESTORE}") from None
    room = tag_room(len(content))
    if size > room and (tags := sum(data.count(b"<") for _, data in parts)) > room:
        raise TooLarge(name, f"{room:,} XML tags in a file of this size", f"{tags:,}", _UNLIKE)
    return parts


def open_zip(content: bytes, name: str, most: int = WORKBOOK_BYTES) -> zipfile.ZipFile:
    """A zip file whose parts are of the sizes that it states, so that any library may now read it."""
    unzip(content, name, most)
    return zipfile.ZipFile(io.BytesIO(content))


def _part(archive: zipfile.ZipFile, info: zipfile.ZipInfo) -> bytes:
    # zipfile unpacks bzip2 and LZMA with no bound, and no spreadsheet program writes or reads them.
    if info.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise NotImplementedError
    # Asking for one byte more than is stated finds a false size, and unpacks no further.
    roomy = copy.copy(info)
    roomy.file_size += 1
    with archive.open(roomy) as stream:
        data = stream.read(roomy.file_size)
    if len(data) != info.file_size:
        raise zipfile.BadZipFile
    return data
