"""A formula's text in one form, whichever program saved it."""

from collections.abc import Callable, Iterator

from railrisk_xl.xlsx import syntax
from railrisk_xl.xlsx.address import LAST_COLUMN, LAST_ROW
from railrisk_xl.xlsx.book import Formula, Position
from railrisk_xl.xlsx.syntax import Call, Constant, Edge, Name, Node, Reference
from railrisk_xl.xlsx.values import Array, Fault, Incalculable, Omitted, Scalar

_MOVED = "_"


def node_of(formula: Formula) -> Node:
    """The formula's tree. One that cannot be read stands as a name, which is its text."""
    try:
        return formula.tree()
    except (Incalculable, RecursionError):
        return Name("", formula.text)


def walk(node: Node) -> Iterator[Node]:
    """A node and all that lie below it."""
    waiting = [node]
    while waiting:
        yield (node := waiting.pop())
        if isinstance(node, Call):
            waiting += node.arguments


def shape(formula: Formula) -> str:
    """The text with every reference blanked, so that it stays the same when rows or columns move."""
    return _text(node_of(formula), lambda _: _MOVED)


def r1c1(formula: Formula) -> str:
    """The text with references in R1C1 style, so that it is the same down a filled column."""
    written_for = formula.area.top - formula.shift[0], formula.area.left - formula.shift[1]
    return _text(node_of(formula), lambda reference: _r1c1(reference, written_for))


def name_text(text: str) -> str:
    """What a defined name stands for, in R1C1 style."""
    try:
        return _text(syntax.parse(text), lambda reference: _r1c1(reference, (1, 1)))
    except (Incalculable, RecursionError):
        return text


def _text(root: Node, reference: Callable[[Reference], str]) -> str:
    # A long chain of & or + is as deep as it is long, so this does not recurse.
    done: list[str] = []
    for node in reversed(list(_bare(root))):
        if isinstance(node, Call):
            done.append(_call(node.name, [done.pop() for _ in node.arguments]))
        elif isinstance(node, Reference):
            done.append(reference(node))
        elif isinstance(node, Name):
            # LibreOffice may write a workbook's own name as [0]!Name.
            done.append(_on(node.sheet.removeprefix("[0]")) + (node.name + node.specifier).lower())
        else:
            done.append(_constant(node.value))
    return done[0]


def _bare(root: Node) -> Iterator[Node]:
    """Each node before its arguments, in their order, with no brackets."""
    waiting = [root]
    while waiting:
        node = waiting.pop()
        if isinstance(node, Call):
            waiting += reversed(node.arguments)
            if node.name in ("TRUE", "FALSE") and not node.arguments:
                node = Constant(node.name == "TRUE")
        if not (isinstance(node, Call) and node.name == "("):
            yield node


def _call(name: str, arguments: list[str]) -> str:
    if syntax.is_operator(name) and len(arguments) == 2:
        return f"({name.join(arguments)})"
    return f"{name}({','.join(arguments)})"


def _constant(value: Scalar | Array | Omitted) -> str:
    if isinstance(value, Array):
        return "{" + ";".join(",".join(map(_constant, row)) for row in value.rows) + "}"
    if isinstance(value, Fault):
        return value.code
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, float):
        return f"{value:.15g}"
    return "" if not isinstance(value, str) else '"' + value.replace('"', '""').replace("\r\n", "\n") + '"'


def _on(sheet: str) -> str:
    return f"'{sheet.lower()}'!" if sheet else ""


def _r1c1(node: Reference, written_for: Position) -> str:
    corners = [
        _edge("R", row, written_for[0], LAST_ROW) + _edge("C", column, written_for[1], LAST_COLUMN)
        for row, column in zip(node.rows, node.columns, strict=True)
    ]
    return _on(node.sheet) + ":".join(dict.fromkeys(corners))


def _edge(letter: str, edge: Edge, home: int, last: int) -> str:
    if edge.fixed:
        return f"{letter}{edge.number}"
    distance = (edge.number - (1 if edge.from_here else home) + last // 2) % last - last // 2
    return f"{letter}[{distance}]"
