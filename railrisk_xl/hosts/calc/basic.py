"""The Basic modules, with one function for each in the catalogue, and their entries in LibreOffice's own files.

Those are the list of modules and the user's settings. `with_...` and `without_...` take such a file's content and
give the new one. Every other entry stays byte for byte.
"""

import html
import re
from xml.sax.saxutils import escape

from railrisk_xl.functions import CATALOGUE
from railrisk_xl.functions.catalogue import WorksheetFunction
from railrisk_xl.hosts.sources import ADDIN

MODULES = ("RailRisk", "RailRiskFunctions")
START = "vnd.sun.star.script:Standard.RailRisk.RailRiskStart?language=Basic&location=application"
# The first of these that runs no macro of the user's starts the bridge.
_EVENTS = ("OnStartApp", "OnLoadFinished", "OnLoad")
_BINDINGS = "/org.openoffice.Office.Events/ApplicationEvents/Bindings"
_ITEM = re.compile(rf'<item oor:path="{re.escape(_BINDINGS)}[^>]*>.*?</item>\r?\n?', re.DOTALL)
_OUR_MODULE = re.compile(rf' ?<library:element library:name="(?:{"|".join(MODULES)})"\s*/>\r?\n?')
_EMPTY_LIBRARY = re.compile(r"(<library:library\s[^>]*)/>")


def module_file(name: str) -> bytes:
    """A module as LibreOffice stores it, in an .xba file."""
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n'
        '<!DOCTYPE script:module PUBLIC "-//OpenOffice.org//DTD OfficeDocument 1.0//EN" "module.dtd">\n'
        f'<script:module xmlns:script="http://openoffice.org/2000/script" script:name="{name}" '
        f'script:language="StarBasic">{escape(_code(name))}</script:module>\n'
    ).encode()


def is_ours(file: bytes) -> bool:
    return b"railrisk install --calc" in file


def is_current(name: str, file: bytes) -> bool:
    """Whether a stored module holds today's code, however it is escaped."""
    return _code(name).strip() in html.unescape(file.decode(errors="replace")).replace("\r\n", "\n")


def _code(name: str) -> str:
    code = (ADDIN / "calc" / f"{name}.bas").read_text(encoding="utf-8")
    return code + "".join(map(_function, CATALOGUE.values())) if name == "RailRiskFunctions" else code


def _function(entry: WorksheetFunction) -> str:
    """The arguments have no names here, so none can clash with a word of Basic. The engine counts them."""
    return (
        f"\n' {entry.syntax}\n"
        f"Function {entry.name}(ParamArray given() As Variant) As Variant\n"
        f'    {entry.name} = RailRiskForward("{entry.name}", given)\n'
        "End Function\n"
    )


def with_modules(library: str) -> str:
    """Raises ValueError."""
    if len(_OUR_MODULE.findall(library)) == len(MODULES):
        return library
    library = _EMPTY_LIBRARY.sub("\\1>\n</library:library>", without_modules(library))
    entries = "".join(f' <library:element library:name="{name}"/>\n' for name in MODULES)
    return _before("</library:library>", entries, library)


def without_modules(library: str) -> str:
    return _OUR_MODULE.sub("", library)


def with_start(settings: str) -> str:
    """Raises ValueError."""
    if escape(START) in settings:
        return settings
    bound = "".join(item for item in _ITEM.findall(settings) if re.search("<value>[^<]", item))
    event = next((name for name in _EVENTS if not re.search(rf"\b{name}\b", bound)), None)
    if event is None:
        raise ValueError(
            'your own macros hold the events that RailRisk needs. Free "Start Application" '
            "under Tools, Customize, Events"
        )
    item = (
        f'<item oor:path="{_BINDINGS}"><node oor:name="{event}" oor:op="replace">'
        f'<prop oor:name="BindingURL" oor:op="fuse"><value>{escape(START)}</value></prop></node></item>\n'
    )
    return _before("</oor:items>", item, settings)


def without_start(settings: str) -> str:
    return _ITEM.sub(lambda item: "" if escape(START) in item[0] else item[0], settings)


def _before(closing: str, entries: str, content: str) -> str:
    head, found, tail = content.rpartition(closing)
    if not found:
        raise ValueError(f"the file is damaged: expected it to end with {closing}")
    return head + entries + closing + tail
