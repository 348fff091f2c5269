"""The VBA that is generated from the catalogue: a wrapper for each function, and its help."""

import re
from collections.abc import Iterable

from railrisk_xl.functions.catalogue import Argument, WorksheetFunction

_MOST_HELP = 255
_OPENING = "' Generated from the catalogue.\nOption Explicit\n"
# The reserved identifiers of [MS-VBAL] 3.3.5.2, the other words of statements, and what a wrapper calls.
_RESERVED = """
    abs access addressof alias and any append array as attribute base binary boolean byref byte byval call
    case cbool cbyte ccur cdate cdbl cdec cdecl cint circle clng clnglng clngptr close compare const csng
    cstr currency cvar cverr date debug decimal declare defbool defbyte defcur defdate defdbl defdec defint
    deflng deflnglng deflngptr defobj defsng defstr defvar dim do doevents double each else elseif empty end
    endif enum eqv erase error event exit explicit false fix for friend function get global gosub goto if
    imp implements in input inputb int integer is lbound len lenb let lib like line lineinput load local
    lock long longlong longptr loop lset me mid midb mod module name new next not nothing null object on
    open option optional or output paramarray preserve print private property pset ptrsafe public put
    raiseevent random range read redim rem reset resume return rset scale seek select set sgn shared single
    spc static step stop string sub tab text then time to true type typeof ubound unload unlock until
    variant wend while width with withevents write xor callrailrisk
"""


def functions_module(entries: Iterable[WorksheetFunction]) -> str:
    return "\n".join([_OPENING, *map(_wrapper, entries)])


def catalogue_module(entries: Iterable[WorksheetFunction]) -> str:
    """One procedure a function: VBA limits the size of each."""
    entries = list(entries)
    lines = [
        _OPENING + "Option Private Module\n",
        "Public Function CatalogueNames() As String",
        "    Dim listed As String",
        *(f'    listed = listed & " {entry.name}"' for entry in entries),
        "    CatalogueNames = Mid$(listed, 2)",
        "End Function\n",
        "Public Sub DescribeCatalogue()",
        *(f"    Describe_{entry.name}" for entry in entries),
        "End Sub\n",
    ]
    return "\n".join([*lines, *map(_description, entries)])


def _declared(entry: WorksheetFunction) -> list[Argument]:
    """VBA allows no Optional beside a ParamArray, so there the optional arguments travel within it."""
    if not any(argument.repeats for argument in entry.arguments):
        return list(entry.arguments)
    fixed = entry.arguments[:-1]
    named = next((i for i, argument in enumerate(fixed) if argument.optional), len(fixed))
    return [*fixed[:named], entry.arguments[-1]]


def _identifier(argument: Argument) -> str:
    return argument.name + "_" * (argument.name.lower() in _RESERVED.split())


def _wrapper(entry: WorksheetFunction) -> str:
    # Binding.bas passes over any formula without an underscore.
    if not re.fullmatch(r"[A-Z]+_[A-Z0-9_]+", entry.name):
        raise ValueError(f"expected a name such as FRA_RL, found {entry.name}")
    parameters, named, copying, rest, optional = [], [], "", "Array()", False
    for argument in _declared(entry):
        name = _identifier(argument)
        if argument.repeats:
            parameters.append(f"ParamArray {name}() As Variant")
            rest = f"{name}_copy"  # VBA cannot pass a ParamArray on as it is
            copying = f"    Dim {rest} As Variant\n    {rest} = {name}\n"
        else:
            optional = optional or argument.optional
            parameters.append(f"{'Optional ' * optional}{name} As Variant")
            named.append(name)
    return (
        f"Public Function {entry.name}({', '.join(parameters)}) As Variant\n{copying}"
        f'    {entry.name} = CallRailRisk("{entry.name}", Array({", ".join(named)}), {rest})\n'
        "End Function\n"
    )


def _description(entry: WorksheetFunction) -> str:
    helps = ["Optional. " * argument.optional + argument.help for argument in _declared(entry)]
    category, array = _literal("RailRisk: " + entry.category), "helps" if helps else "Empty"
    lines = [
        f"Private Sub Describe_{entry.name}()",
        f"    Dim summary As String{f', helps(0 To {len(helps) - 1}) As Variant' * bool(helps)}",
        f"    summary = {_literal(entry.summary)}",
        *(f"    helps({i}) = {_literal(text)}" for i, text in enumerate(helps)),
        f'    DescribeFunction "{entry.name}", {category}, summary, {array}',
    ]
    return "\n".join([*lines, "End Sub\n"])


def _literal(text: str) -> str:
    """In ASCII, because a module is stored in a code page."""
    text = " ".join(text.split())
    if len(text) > _MOST_HELP:
        text = text[: _MOST_HELP - 3] + "..."
    quoted = '"' + text.replace('"', '""') + '"'
    return re.sub(r"[^ -~]", lambda found: f'" & ChrW({min(ord(found[0]), 0xFFFD)}) & "', quoted)
