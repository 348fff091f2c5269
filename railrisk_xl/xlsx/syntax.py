"""A formula's text, as a file stores it, as a tree."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple, TypeAlias, final

from railrisk_xl.limits import FORMULA_CHARACTERS
from railrisk_xl.xlsx.address import LAST_COLUMN, LAST_ROW, column_number, unquoted
from railrisk_xl.xlsx.values import OMITTED, Array, Fault, Incalculable, Omitted, Scalar


class Edge(NamedTuple):
    """A row or column number. A `fixed` one does not move when the formula is copied.

    A row that is `from_here` is counted with the formula's own row as 1.
    """

    number: int
    fixed: bool
    from_here: bool = False


@final
@dataclass(frozen=True)
class Constant:
    value: Scalar | Array | Omitted


@final
@dataclass(frozen=True)
class Reference:
    sheet: str
    rows: tuple[Edge, Edge]
    columns: tuple[Edge, Edge]


@final
@dataclass(frozen=True)
class Name:
    """A defined name or a Table. `specifier` is the bracketed part of a structured reference."""

    sheet: str
    name: str
    specifier: str = ""


@final
@dataclass(frozen=True)
class Call:
    """A function, or an operator under its sign. Its name is in capitals and has no prefix."""

    name: str
    arguments: tuple[Node, ...]


Node: TypeAlias = Constant | Reference | Name | Call

# A null character, which no formula holds, marks a row that is counted from the formula's own.
_CELL = r"\$?[A-Za-z]{1,3}[$\0]?[0-9]{1,7}"
_RELATIVE_ROW = re.compile(
    r""""[^"]*"|'[^']*'|\[.*\]|(?<![\w.\\])([A-Z]{1,2})([1-9][0-9]{0,5})(?![\w.(!\[])""", re.DOTALL
)
_TOKEN = re.compile(
    rf"""(?P<space>\s*)(?:
      (?P<text>"(?:[^"]|"")*")
    | (?:(?P<sheet>'(?:[^']|'')+'|(?:\[[^\[\]]*\])?(?:(?!{_CELL}:)[\w.\\]+:)?[\w.\\]*|\#REF)!)?
      (?: (?P<error>\#(?:N/A|GETTING_DATA|[A-Za-z/0]+[!?]))(?:{_CELL}(?::{_CELL})?)?
        | (?P<function>[^\W\d][\w.]*)\(
        | (?P<area>{_CELL}(?::{_CELL})?|\$?[A-Za-z]{{1,3}}:\$?[A-Za-z]{{1,3}}|\$?[0-9]+:\$?[0-9]+)
          (?![\w.(!\[])
        | (?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[Ee][+-]?[0-9]+)?)
        | (?=[^\W\d]|[\\\[])(?P<name>[\w.\\?]*)(?P<specifier>\[(?:'.|[^\[\]']|\[(?:'.|[^\[\]'])*\])*\])?
      )
    | (?P<sign><>|<=|>=|[-+*/^&=<>%:,~;(){{}}@\#])
    )""",
    re.VERBOSE,
)
_CORNER = re.compile(r"(?:(\$?)([A-Za-z]+))?(?:([$\0]?)([0-9]+))?")
_PREFIXES = re.compile(r"(?:_XL(?:FN|WS|UDF|L)[._])*")
COMPARISONS = ("=", "<>", "<", ">", "<=", ">=")
_BINDING = {**dict.fromkeys(COMPARISONS, 1), "&": 2, "+": 3, "-": 3, "*": 4, "/": 4, "^": 5, "%": 6}
_BINDING |= {" ": 8, ":": 9, "#": 10}
_UNARY = 7
TOO_DEEP = "the formula is too long or too deeply nested."


def is_operator(name: str) -> bool:
    return name in _BINDING


def plain_name(name: str) -> str:
    """The templates' name Criteria is also one of Excel's built-in names, which are saved with a prefix."""
    return "Criteria" if name.lower() == "_xlnm.criteria" else name


@lru_cache(maxsize=4096)
def parse(text: str) -> Node:
    """Raises Incalculable."""
    if len(text) > FORMULA_CHARACTERS:
        cause = f"expected a formula of at most {FORMULA_CHARACTERS:,} characters, found {len(text):,}."
        raise Incalculable(cause, "#VALUE!")
    parser = _Parser(text.strip().removeprefix("=").strip())
    try:
        node = parser.union()
    except RecursionError:
        raise Incalculable(TOO_DEEP, "#VALUE!") from None
    if parser.token:
        raise parser.unreadable()
    return node


@lru_cache(maxsize=32_768)  # two revisions of a workbook have most formulas in common
def with_distances(text: str, row: int) -> str:
    """Each relative row becomes a null character and its number, with the formula's own `row` as 1."""

    def marked(found: re.Match[str]) -> str:
        return f"{found[1]}\0{(int(found[2]) - row) % LAST_ROW + 1}" if found[1] else found[0]

    return _RELATIVE_ROW.sub(marked, text)


def parse_in_row(text: str, row: int) -> Node:
    """The tree of a formula written for `row`, with rows as distances: a filled column is parsed once."""
    try:
        return parse(with_distances(text, row) if len(text) <= FORMULA_CHARACTERS else text)
    except Incalculable:
        return parse(text)


class _Parser:
    def __init__(self, text: str) -> None:
        self.text, self.at = text, 0
        self.token: re.Match[str] | None = None
        self.sign: str | None = None
        self._advance()

    def unreadable(self) -> Incalculable:
        rest = self.text[self.at :].strip()
        where = f'at "{" ".join(rest[:30].split())}"' if rest else "at its end"
        return Incalculable(f"the formula cannot be read {where}.")

    def union(self) -> Node:
        parts = [self._expression()]
        # LibreOffice saves a union with a tilde.
        while self._take(",") or self._take("~"):
            parts.append(self._expression())
        return parts[0] if len(parts) == 1 else Call(",", tuple(parts))

    def _advance(self) -> None:
        self.at = self.token.end() if self.token else 0
        self.token = _TOKEN.match(self.text, self.at)
        if self.at < len(self.text) and (not self.token or self.token.end() == self.at):
            raise self.unreadable()
        self.sign = self.token["sign"] if self.token else None

    def _take(self, sign: str) -> bool:
        if found := self.sign == sign:
            self._advance()
        return found

    def _expect(self, sign: str) -> None:
        if not self._take(sign):
            raise self.unreadable()

    def _expression(self, weakest: int = 1) -> Node:
        node = self._operand()
        while self.token:
            sign = " " if self.token["space"] and self.sign in (None, "(") else self.sign or ""
            binding = _BINDING.get(sign, 0)
            if binding < weakest:
                break
            if sign != " ":
                self._advance()
            if sign in ("%", "#"):
                node = Call("%" if sign == "%" else "ANCHORARRAY", (node,))
            else:
                node = Call(sign, (node, self._expression(binding + 1)))
        return node

    def _operand(self) -> Node:
        token = self.token
        if not token or self.sign not in (None, "-", "+", "@", "(", "{"):
            raise self.unreadable()
        self._advance()
        match token["sign"]:
            case "-" | "+" | "@" as sign:
                return Call("SINGLE" if sign == "@" else sign, (self._expression(_UNARY),))
            case "(":
                node = self.union()
                self._expect(")")
                return Call("(", (node,))
            case "{":
                return self._array()
        if token["function"]:
            return self._call(token["function"].upper())
        return _leaf(token)

    def _call(self, name: str) -> Call:
        arguments: list[Node] = []
        if self.sign != ")":
            while not arguments or self._take(","):
                arguments.append(Constant(OMITTED) if self.sign in (",", ")") else self._expression())
        self._expect(")")
        return Call(_PREFIXES.sub("", name, count=1), tuple(arguments))

    def _array(self) -> Constant:
        rows: list[list[Scalar]] = []
        while not rows or self._take(";"):
            rows.append([self._element()])
            while self._take(","):
                rows[-1].append(self._element())
        if len(set(map(len, rows))) > 1:
            raise self.unreadable()
        self._expect("}")
        return Constant(Array(rows))

    def _element(self) -> Scalar:
        match self._operand():
            case Constant(bool() | float() | str() | Fault() as value):
                return value
            case Call("-" | "+" as sign, (Constant(float() as number),)):
                return -number if sign == "-" else number
        raise self.unreadable()


def _leaf(token: re.Match[str]) -> Node:
    sheet = unquoted(token["sheet"] or "")
    if token["text"]:
        return Constant(token["text"][1:-1].replace('""', '"'))
    if token["number"]:
        if not math.isfinite(number := float(token["number"])):
            raise Incalculable(f"the number {token['number']} is too large.", "#NUM!")
        return Constant(number)
    code = "#REF!" if sheet == "#REF" else (token["error"] or "").upper()
    if code == "#REF!":
        return Constant(Fault(code, "the formula refers to cells that were deleted."))
    if code:
        return Constant(Fault(code, f"{code} is written in the formula."))
    if token["area"]:
        return _reference(sheet, token["area"])
    if not sheet and not token["specifier"] and token["name"].upper() in ("TRUE", "FALSE"):
        return Constant(token["name"].upper() == "TRUE")
    return Name(sheet, plain_name(token["name"]), token["specifier"] or "")


def _reference(sheet: str, text: str) -> Node:
    rows, columns = [], []
    for corner in filter(None, map(_CORNER.fullmatch, text.split(":"))):
        if corner[2]:
            columns.append(Edge(column_number(corner[2]), bool(corner[1])))
        if corner[4]:
            rows.append(Edge(int(corner[4]), corner[3] == "$", corner[3] == "\0"))
    rows = rows or [Edge(1, True), Edge(LAST_ROW, True)]
    columns = columns or [Edge(1, True), Edge(LAST_COLUMN, True)]
    if any(not 1 <= e.number <= LAST_ROW for e in rows) or any(e.number > LAST_COLUMN for e in columns):
        # It only looks like a cell, as ZZZ1 does.
        names = tuple(Name(sheet, part) for part in text.split(":"))
        return names[0] if len(names) == 1 else Call(":", names)
    return Reference(sheet, (rows[0], rows[-1]), (columns[0], columns[-1]))
