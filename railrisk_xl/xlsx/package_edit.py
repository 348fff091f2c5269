"""Adding parts to a copy of a package, and removing them, with every other part left as it is."""

from __future__ import annotations

import io
import itertools
import posixpath
import uuid
import zipfile
from xml.etree.ElementTree import Element

from railrisk_xl.xlsx import markup
from railrisk_xl.xlsx.package import Package
from railrisk_xl.xlsx.splicing import Child, spliced

SCHEMAS = "http://schemas.openxmlformats.org"
LINKS = f"{SCHEMAS}/officeDocument/2006/relationships"
_PACKAGE_LINKS = f"{SCHEMAS}/package/2006/relationships"
MAIN = f"{SCHEMAS}/spreadsheetml/2006/main"
_TYPES = "[Content_Types].xml"


class PackageEdit:
    """Parts to add or change, and with None to remove."""

    def __init__(self, package: Package) -> None:
        self.package = package
        self.parts: dict[str, bytes | None] = {}

    def xml(self, part: str) -> bytes:
        return self.parts.get(part) or self.package.xml(part)

    def add(self, owner: str, kind: str, pattern: str, content: bytes, media_type: str) -> tuple[str, str]:
        """A new part that `owner` refers to. Returns its name, and the id of the relationship."""
        names = map(pattern.format, itertools.count(1))
        part = next(name for name in names if name not in self.package and name not in self.parts)
        self.parts[part] = content
        declared = (
            f'xmlns="{SCHEMAS}/package/2006/content-types" PartName="/{part}" ContentType="{media_type}"'
        )
        self.parts[_TYPES] = spliced(self.xml(_TYPES), f"<Override {declared}/>")
        listing, link = _listing(owner), f"rId{uuid.uuid5(uuid.NAMESPACE_URL, part).hex}"
        if listing not in self.package:
            self.parts.setdefault(listing, f'<Relationships xmlns="{_PACKAGE_LINKS}"/>'.encode())
        target = posixpath.relpath(f"/{part}", f"/{posixpath.dirname(owner)}")
        self.parts[listing] = spliced(
            self.xml(listing),
            f'<Relationship xmlns="{_PACKAGE_LINKS}" Id="{link}" Type="{LINKS}/{kind}" Target="{target}"/>',
        )
        return part, link

    def unlink(self, owner: str, links: set[str]) -> None:
        """Remove these relationships, and the parts that nothing else refers to."""
        listing = _listing(owner)
        self.parts[listing] = spliced(
            self.xml(listing), "", lambda child: element_of(child).get("Id") in links
        )
        unused = {found.part for link, found in self.package.relationships(owner).items() if link in links}
        with zipfile.ZipFile(io.BytesIO(self.package.content)) as archive:
            owners = [n.replace("_rels/", "")[:-5] for n in archive.namelist() if n.endswith(".rels")]
        for other in owners:
            relationships = self.package.relationships(other).items()
            unused -= {found.part for link, found in relationships if other != owner or link not in links}
        self.parts |= dict.fromkeys(unused)
        self.parts[_TYPES] = spliced(
            self.xml(_TYPES), "", lambda child: element_of(child).get("PartName", "")[1:] in unused
        )

    def content(self) -> bytes:
        stream = io.BytesIO()
        with zipfile.ZipFile(io.BytesIO(self.package.content)) as old, zipfile.ZipFile(stream, "w") as new:
            for part, data in ({name: old.read(name) for name in old.namelist()} | self.parts).items():
                if data is not None:
                    new.writestr(zipfile.ZipInfo(part), data, zipfile.ZIP_DEFLATED)
        return stream.getvalue()


def _listing(part: str) -> str:
    return posixpath.join(posixpath.dirname(part), "_rels", f"{posixpath.basename(part)}.rels")


def element_of(child: Child) -> Element:
    return markup.parse(child.content)
