"""What every element that we write may need: a valid name, a label, and our attributes."""

from collections.abc import Mapping
from xml.etree.ElementTree import Element

from railrisk_xl.exchange.openpsa import OURS
from railrisk_xl.exchange.source import add, one_line

VALID = r"[A-Za-z_][A-Za-z0-9_]*(-[A-Za-z0-9_]+)*"


def describe(element: Element, label: str, kept: Mapping[str, str]) -> None:
    """It must come before the element's other children. Empty values are left out."""
    if one_line(label):
        add(element, "label", one_line(label))
    if any(kept.values()):
        attributes = add(element, "attributes")
        for name, value in kept.items():
            if value:
                add(attributes, "attribute", name=OURS + name, value=value)
