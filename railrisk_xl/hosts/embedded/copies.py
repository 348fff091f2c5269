"""Seeing that a formula which is filled down only shows another column, so that it is calculated once."""

from collections.abc import Callable

from railrisk_xl.hosts.embedded.steps import Scope
from railrisk_xl.xlsx.address import Area
from railrisk_xl.xlsx.runs import Run
from railrisk_xl.xlsx.syntax import Call, Constant, Name, Node, Reference


def copied_cells(run: Run, scope_at: Callable[[Area], Scope]) -> Area | None:
    """The cells that a run shows, one for one. None where it may do anything else.

    It knows a reference, and INDEX with a row that is a sum of ROW() and numbers, each perhaps behind a switch:
    `IF(Absent,"",INDEX(Results,ROW()-ROW($A$4)+1,2))`. These move evenly, so the two ends settle the rest.
    """
    node, scope = run.first.tree(), scope_at(run.first.area)
    if isinstance(node, Call) and (node.name, len(node.arguments)) == ("IF", 3):
        switch = _fixed(scope, node.arguments[0])
        if not switch or not switch.single or scope.store.value(switch) is not False:
            return None
        node = node.arguments[2]
    if isinstance(node, Call) and (node.name, len(node.arguments)) == ("INDEX", 3):
        table, row, column = node.arguments
        if not (_is_linear(row) and isinstance(column, Constant) and _fixed(scope, table)):
            return None
    elif not isinstance(node, Reference):
        return None
    first, last = scope.operand(node), scope_at(run.area.cell(run.area.height - 1)).operand(node)
    if isinstance(first, Area) and first.single and last == first.cell(run.area.height - 1):
        return first.sized(run.area.height, 1)
    return None


def _fixed(scope: Scope, node: Node) -> Area | None:
    """The cells of a name that means the same in every row."""
    if not isinstance(node, Name) or node.specifier:
        return None
    scope.operand(node)
    return scope.store.fixed_names.get((scope.here.sheet, node.sheet, node.name))


def _is_linear(node: Node) -> bool:
    if not isinstance(node, Call):
        return isinstance(node, Constant) and isinstance(node.value, float) and node.value.is_integer()
    if node.name == "ROW":
        return all(
            isinstance(one, Reference) and all(edge.fixed for edge in one.rows) for one in node.arguments
        )
    return node.name in ("+", "-") and all(map(_is_linear, node.arguments))
