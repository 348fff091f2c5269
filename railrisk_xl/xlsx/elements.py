"""Writing XML: elements that `markup.parse` read from one workbook, and new ones, for another."""

from __future__ import annotations

import html
from xml.etree.ElementTree import Element

from railrisk_xl.xlsx import markup
from railrisk_xl.xlsx.book import Book, Sheet


def tag(name: str, content: str = "", /, **attributes: object) -> str:
    """`content` is XML."""
    written = "".join(f' {key}="{html.escape(str(value))}"' for key, value in attributes.items())
    return f"<{name}{written}>{content}</{name}>" if content else f"<{name}{written}/>"


def xml_of(element: Element) -> str:
    """Without extensions, whose namespaces are not known after parsing."""
    children = "".join(xml_of(child) for child in element if child.tag not in ("extLst", "phoneticPr"))
    attributes = {"xml:space" if key == "space" else key: v for key, v in element.items() if key != "uid"}
    text = "" if len(element) else html.escape(element.text or "", quote=False)
    return tag(element.tag, text + children, **attributes)


def without_cells(book: Book, sheet: Sheet) -> Element:
    """A sheet's tree with none of its rows, which is quick to parse."""
    xml, layout = book.package.xml(sheet.part), sheet.layout
    if layout.rows:
        xml = xml[: min(layout.rows.values())] + xml[layout.data_end :]
    return markup.parse(xml)
