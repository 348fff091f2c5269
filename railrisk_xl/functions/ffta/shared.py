"""What the fault tree functions share: their arguments, the manual's example, and the refusal of a huge tree."""

from collections.abc import Iterator
from contextlib import contextmanager

from railrisk_xl.cells.faulttree.model import FaultTree
from railrisk_xl.cells.grid import Grid
from railrisk_xl.engine.faulttree.compiled import Compiled, compile_tree
from railrisk_xl.engine.faulttree.logic import OutOfTimeError, TooLargeError
from railrisk_xl.errors import InputError
from railrisk_xl.functions.catalogue import Argument

CATEGORY = "Fault trees and Bayesian networks"
METHODS = ("exact", "rare", "mcub")

GATES = Argument(
    "gates",
    "Table of Gate, Type (AND, OR, 2oo3, NOT, XOR, NAND, NOR, INHIBIT), Inputs (names and commas).",
    table=True,
)
EVENTS = Argument(
    "events",
    "Table of Event and one of: Probability; Low, Mode, High; a, b, c, d; Rate. Optional: Spread, MTTR, "
    "Test interval, CCF group, Beta, CCF model, CCF factors.",
    table=True,
)
METHOD = Argument(
    "method",
    '"exact" (default), "rare" (the sum over minimal cut sets) or "mcub" (the min-cut upper bound).',
    True,
)
TIME = Argument("time", "The mission time, in the rates' unit. Needed if an event has a Rate.", optional=True)
TOP = Argument("top", "The top gate. Omitted: the one gate that no gate uses.", optional=True)
SOLVING = (GATES, EVENTS, METHOD, TIME, TOP)

# Top = A and (B or C), written with A twice. Multiplying gate by gate would give 0.0494, not 0.044.
EXAMPLE_GATES = [
    ["Gate", "Type", "Inputs"],
    ["Top", "OR", "G1, G2"],
    ["G1", "AND", "A, B"],
    ["G2", "AND", "A, C"],
]
EITHER_GATE = [["Gate", "Type", "Inputs"], ["Top", "OR", "A, B"]]
EXAMPLE_EVENTS = [["Event", "Probability"], ["A", 0.1], ["B", 0.2], ["C", 0.3]]
EXAMPLE_FUZZY = [["Event", "Probability"], ["A", "0.05; 0.1; 0.2"], ["B", 0.2], ["C", 0.3]]


def compile_top(tree: FaultTree, top: Grid) -> Compiled:
    key = tree.structure.top(top)
    if refusal := tree.demands().get(key):
        raise refusal
    return compile_tree(tree.logic, [tree.literals[key]])


@contextmanager
def within_budget() -> Iterator[None]:
    """Also a decorator, for a function's body."""
    try:
        yield
    except TooLargeError as error:
        retry = "If the computer was busy, calculate again. " if isinstance(error, OutOfTimeError) else ""
        raise InputError(
            f"this tree is too large to solve exactly: it passed the budget of {error}. {retry}Solve its main "
            "branches one at a time, or merge events that always fail together, or share fewer events between "
            "branches.",
            "gates",
            code="#NUM!",
        ) from None
