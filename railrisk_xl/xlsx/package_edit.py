"""Adding parts to a copy of a package, and removing them, with every other part left as it is."""

from __future__ import annotations

import html
import itertools
import posixpath
import uuid
from xml.etree.ElementTree import Element

from railrisk_xl.xlsx import markup
from railrisk_xl.xlsx.package import Package
from railrisk_xl.xlsx.splicing import Child, spliced, with_child

SCHEMAS = "http://schemas.openxmlformats.org"
LINKS = f"{SCHEMAS}/officeDocument/2006/relationships"
_PACKAGE_LINKS = f"{SCHEMAS}/package/2006/relationships"
MAIN = f"{SCHEMAS}/spreadsheetml/2006/main"
_WORKSHEET = "application/vnd.openxmlformats-officedocument.spreadsheetml.worksheet+xml"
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

    def add_sheet(self, name: str, xml: bytes) -> None:
        """A worksheet after all the others."""
        main = self.package.main
        number = 1 + max(int(tab.attrib["sheetId"]) for tab in markup.parse(self.xml(main)).iter("sheet"))
        _, link = self.add(main, "worksheet", "xl/worksheets/sheet{}.xml", xml, _WORKSHEET)
        tab = f'<sheet xmlns:r="{LINKS}" name="{html.escape(name)}" sheetId="{number}" r:id="{link}"/>'
        self.parts[main], _ = with_child(self.xml(main), "sheets", tab)

    def add_style(self, parent: str, element: str) -> int:
        """Put a font, fill, border or cell format into its list, unless it is there. Returns its number."""
        part = self.package.related(self.package.main, "styles")[0]
        self.parts[part], index = with_child(self.xml(part), parent, element)
        return index

    def unlink(self, owner: str, links: set[str]) -> None:
        """Remove these relationships, and the parts that nothing else refers to."""
        listing = _listing(owner)
        self.parts[listing] = spliced(
            self.xml(listing), "", lambda child: element_of(child).get("Id") in links
        )
        unused = {found.part for link, found in self.package.relationships(owner).items() if link in links}
        owners = [n.replace("_rels/", "")[:-5] for n in self.package.part_names if n.endswith(".rels")]
        for other in owners:
            relationships = self.package.relationships(other).items()
            unused -= {found.part for link, found in relationships if other != owner or link not in links}
        self.parts |= dict.fromkeys(unused)
        self.parts[_TYPES] = spliced(
            self.xml(_TYPES), "", lambda child: element_of(child).get("PartName", "")[1:] in unused
        )

    def content(self) -> bytes:
        return self.package.replaced(self.parts)


def _listing(part: str) -> str:
    return posixpath.join(posixpath.dirname(part), "_rels", f"{posixpath.basename(part)}.rels")


def element_of(child: Child) -> Element:
    return markup.parse(child.content)
