"""Changing a few elements of an XML part, and leaving its other bytes as they are."""

import re
from collections.abc import Callable, Collection
from typing import NamedTuple

from railrisk_xl.xlsx import markup

_TAG = re.compile(rb"<[^\s/>]+" + markup.ATTRIBUTES + rb"\s*(/?)>")


class Child(NamedTuple):
    tag: str
    content: bytes


def spliced(
    xml: bytes, new: str, drop: Callable[[Child], bool] = lambda _: False, before: Collection[str] = ()
) -> bytes:
    """Without the root's children that `drop` picks, and with `new` ahead of the first tag in `before`, or last."""
    head, children, tail = _split(xml)
    kept = [child for child in children if not drop(child)]
    at = next((index for index, child in enumerate(kept) if child.tag in before), len(kept))
    kept.insert(at, Child("", new.encode()))
    return head + b"".join(child.content for child in kept) + tail


def with_child(xml: bytes, parent: str, element: str) -> tuple[bytes, int]:
    """With `element` among the children of `parent`, and its place there. It is never added twice."""
    found = re.search(
        rb"<((?:\w+:)?)%s\b([^>]*)>(.*?)</\1%s>" % (parent.encode(), parent.encode()), xml, re.DOTALL
    )
    if not found:
        raise ValueError(f"it lists no {parent}")
    new = re.sub(rb"<(/?)", rb"<\1" + found[1], element.encode())
    before, present, _ = found[3].partition(new)
    index = len(markup.parse(b"<list>%s</list>" % before))
    if present:
        return xml, index
    counted = re.sub(rb"""\bcount=["']\d+["']""", b'count="%d"' % (index + 1), found[2])
    return xml[: found.start(2)] + counted + b">" + found[3] + new + xml[found.end(3) :], index


def _split(xml: bytes) -> tuple[bytes, list[Child], bytes]:
    parser = markup.new_parser()
    opened: list[int] = []
    starts: list[tuple[str, int]] = []
    root: list[tuple[str, int, int]] = []

    def start(tag: str, _: object) -> None:
        if len(opened) == 1:
            starts.append((markup.local(tag), parser.CurrentByteIndex))
        opened.append(parser.CurrentByteIndex)

    def end(tag: str) -> None:
        first = opened.pop()
        if not opened:
            root.append((tag, first, parser.CurrentByteIndex))

    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.Parse(xml, True)
    ((name, first, last),) = root
    if (tag := _TAG.match(xml, first)) and tag[1]:
        return xml[: tag.start(1)] + b">", [], f"</{name}>".encode()
    edges = [*(at for _, at in starts), last]
    children = [Child(name, xml[at:to]) for (name, at), to in zip(starts, edges[1:], strict=True)]
    return xml[: edges[0]], children, xml[last:]
