"""XML from users: parsed with no DTD, and so with no entities, and whatever its namespace prefixes."""

import codecs
import html
import re
from functools import lru_cache
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

_DECLARATION = re.compile(rb"""<\?xml[^>]*?encoding\s*=\s*["']([\w.-]+)["']""")
_ESCAPED = re.compile(r"_x([0-9A-Fa-f]{4})_")
_TO_ESCAPE = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
ATTRIBUTES = rb"""(?:\s+[^\s=<>/]+\s*=\s*(?:"[^"]*"|'[^']*'))*"""


def as_utf8(content: bytes) -> bytes:
    """The same document in UTF-8, so that new bytes can be spliced into it."""
    if content[:2] in (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE):
        encoding = "utf-16"
    elif (match := _DECLARATION.match(content)) and match[1].lower() not in (b"utf-8", b"utf8"):
        encoding = match[1].decode()
    else:
        return content
    content = content.decode(encoding).encode()
    if match := _DECLARATION.match(content):
        return content[: match.start(1)] + b"UTF-8" + content[match.end(1) :]
    return content


def new_parser() -> expat.XMLParserType:
    def refuse(*_: object) -> None:
        raise ValueError("it holds a document type declaration, which no workbook needs")

    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartDoctypeDeclHandler = refuse
    return parser


@lru_cache(maxsize=1024)
def local(name: str) -> str:
    return name.rpartition(":")[2]


def parse(content: bytes) -> Element:
    """A tree whose tags and attributes have no prefixes."""
    builder, parser = TreeBuilder(), new_parser()

    def start(tag: str, attributes: dict[str, str]) -> None:
        if "xmlns" in attributes or ":" in "".join(attributes):
            attributes = {local(k): v for k, v in attributes.items() if not k.startswith("xmlns")}
        builder.start(local(tag), attributes)

    parser.StartElementHandler = start
    parser.EndElementHandler = lambda tag: builder.end(local(tag))
    parser.CharacterDataHandler = builder.data
    parser.Parse(content, True)
    return builder.close()


def is_true(attribute: str | None) -> bool:
    return attribute in ("1", "true")


def unescape(content: bytes) -> str:
    """The text of an element that holds nothing else, as a parser would give or refuse it."""
    text = content.decode()
    if "&" not in text and ">" not in text and text.isprintable():
        return text
    parser, pieces = expat.ParserCreate(), list[str]()
    parser.CharacterDataHandler = pieces.append
    parser.Parse(b"<t>%s</t>" % content, True)
    return "".join(pieces)


def decode(text: str) -> str:
    """Undo the `_x000D_` escapes in which a workbook stores control characters."""
    return _ESCAPED.sub(lambda match: chr(int(match[1], 16)), text) if "_x" in text else text


def encode(text: str) -> bytes:
    """Text as the content of an element."""
    text = _TO_ESCAPE.sub(lambda match: f"_x{ord(match[0]):04X}_", text)
    return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;").encode()


def tag(name: str, content: str = "", /, **attributes: object) -> str:
    """An element, whose `content` is XML."""
    written = "".join(f' {key}="{html.escape(str(value))}"' for key, value in attributes.items())
    return f"<{name}{written}>{content}</{name}>" if content else f"<{name}{written}/>"


def xml_of(element: Element) -> str:
    """What `parse` read, without extensions, whose namespaces are no longer known."""
    children = "".join(xml_of(child) for child in element if child.tag not in ("extLst", "phoneticPr"))
    attributes = {"xml:space" if key == "space" else key: v for key, v in element.items() if key != "uid"}
    text = "" if len(element) else html.escape(element.text or "", quote=False)
    return tag(element.tag, text + children, **attributes)
