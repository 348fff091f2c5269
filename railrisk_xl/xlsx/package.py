"""The zip file that a workbook is, and what to say of a file that is something else."""

import contextlib
import io
import posixpath
import zipfile
from collections.abc import Iterator, Mapping
from typing import NamedTuple
from urllib.parse import unquote
from xml.etree.ElementTree import Element
from xml.parsers.expat import ExpatError

from railrisk_xl.errors import FileError
from railrisk_xl.limits import COMPOUND, RESTORE, is_encrypted, unzip
from railrisk_xl.xlsx import markup

_COMPRESSION = 3  # twice as quick as the usual 6
TYPES = "[Content_Types].xml"
_SAVE_AS = "Open it in Excel and save it as an Excel Workbook (.xlsx)."
_EXTENSIONS = {
    "sheet.main+xml": ".xlsx",
    "sheet.macroenabled.main+xml": ".xlsm",
    "template.main+xml": ".xltx",
    "template.macroenabled.main+xml": ".xltm",
    "addin.macroenabled.main+xml": ".xlam",
}


class Relationship(NamedTuple):
    kind: str
    part: str


class Package:
    """A workbook's parts. Every failure to read one is a FileError that names the file."""

    def __init__(self, content: bytes, name: str) -> None:
        self.content = content
        self.name = name
        if not content.startswith(b"PK"):
            raise FileError(f"{name}: {_other_format(content)}")
        self._members = unzip(content, name)
        self._parts = {_key(info.filename): data for info, data in self._members}
        self._links: dict[str, list[Element]] = {}
        self.main = self._find_workbook()

    def __contains__(self, part: str) -> bool:
        return _key(part) in self._parts

    def data(self, part: str) -> bytes:
        if part not in self:
            raise FileError(f"{self.name}: the file is damaged: {part} is missing. {RESTORE}")
        return self._parts[_key(part)]

    def xml(self, part: str) -> bytes:
        with self.reading(part):
            return markup.as_utf8(self.data(part))

    def tree(self, part: str) -> Element:
        with self.reading(part):
            return markup.parse(self.xml(part))

    @contextlib.contextmanager
    def reading(self, part: str) -> Iterator[None]:
        try:
            yield
        except (ExpatError, ValueError, LookupError, OverflowError) as error:
            detail = " ".join(str(error).split())[:120]
            raise FileError(f"{self.name}: the file is damaged in {part} ({detail}). {RESTORE}") from None

    def links(self, part: str) -> list[Element]:
        """A part's relationships as they are written, with those to things outside the file."""
        if part not in self._links:
            self._links[part] = list(self.tree(listing_of(part))) if listing_of(part) in self else []
        return self._links[part]

    def relationships(self, part: str) -> dict[str, Relationship]:
        folder, found = posixpath.dirname(part), {}
        for item in self.links(part):
            if item.get("TargetMode") != "External":
                target = posixpath.join("/", folder, item.get("Target", "").replace("\\", "/"))
                kind = item.get("Type", "").rpartition("/")[2]
                found[item.get("Id", "")] = Relationship(kind, posixpath.normpath(target).lstrip("/"))
        return found

    def related(self, part: str, kind: str) -> list[str]:
        return [link.part for link in self.relationships(part).values() if link.kind == kind]

    def media_type(self, part: str) -> str:
        types = {
            _key(item.get("PartName") or item.get("Extension", "")): item.get("ContentType", "")
            for item in self.tree(TYPES)
        }
        return types.get(_key(part)) or types.get(_key(part).rpartition(".")[2], "")

    @property
    def extension(self) -> str:
        """The extension under which Excel opens this content."""
        media_type = self.media_type(self.main).lower()
        return next((found for ending, found in _EXTENSIONS.items() if media_type.endswith(ending)), ".xlsx")

    @property
    def part_names(self) -> list[str]:
        return [info.filename for info, _ in self._members]

    def replaced(self, parts: Mapping[str, bytes | None]) -> bytes:
        """A copy with these parts changed, added or, with None, removed. The others keep their order and dates."""
        changed = {_key(part): data for part, data in parts.items() if data != self._parts.get(_key(part))}
        if not changed:
            return self.content
        added = [(zipfile.ZipInfo(part), data) for part, data in parts.items() if part not in self]
        buffer = io.BytesIO()
        with zipfile.ZipFile(buffer, "w") as archive:
            for info, before in (*self._members, *added):
                if (data := changed.get(_key(info.filename), before)) is not None:
                    copy = zipfile.ZipInfo(info.filename, info.date_time)
                    copy.create_system, copy.external_attr = info.create_system, info.external_attr
                    archive.writestr(copy, data, zipfile.ZIP_DEFLATED, _COMPRESSION)
        return buffer.getvalue()

    def _find_workbook(self) -> str:
        if b"opendocument" in self._parts.get("mimetype", b""):
            raise FileError(f"{self.name}: this is an OpenDocument file (.ods). {_SAVE_AS}")
        main = next(iter(self.related("", "officeDocument")), "xl/workbook.xml")
        if main.lower().endswith(".bin") or "xl/workbook.bin" in self:
            raise FileError(f"{self.name}: this is a binary workbook (.xlsb). {_SAVE_AS}")
        if main not in self or self.tree(main).tag != "workbook":
            raise FileError(f"{self.name}: this file holds no Excel workbook. Give an .xlsx or .xlsm file.")
        return main


def listing_of(part: str) -> str:
    """The part that lists this one's relationships."""
    return posixpath.join(posixpath.dirname(part), "_rels", f"{posixpath.basename(part)}.rels")


def _key(part: str) -> str:
    return unquote(part).replace("\\", "/").lstrip("/").lower()


def _other_format(content: bytes) -> str:
    if not content:
        return "the file is empty."
    if not content.startswith(COMPOUND):
        return f"this is not an .xlsx or .xlsm workbook: it may be CSV, text or a web page. {_SAVE_AS}"
    if is_encrypted(content):
        return "the workbook is password-protected. Save a copy with no password to open it."
    return f"this is an Excel 97-2003 file (.xls). {_SAVE_AS}"
