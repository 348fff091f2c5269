"""The tree as a Bayesian network."""

from functools import partial

from railrisk_xl.cells.faulttree.gates import GateRow, read_gates
from railrisk_xl.cells.faulttree.model import FaultTree, read_tree
from railrisk_xl.cells.faulttree.network import CPT_HEADER, given_text, read_evidence, table_inputs
from railrisk_xl.cells.grid import Grid
from railrisk_xl.cells.values import Result, key_of, listing, text_of
from railrisk_xl.engine.faulttree import bayes, bounds
from railrisk_xl.engine.faulttree.compiled import Probabilities, compile_tree
from railrisk_xl.engine.faulttree.logic import FALSE, FIRST
from railrisk_xl.engine.faulttree.manager import BddManager
from railrisk_xl.errors import InputError
from railrisk_xl.functions.catalogue import Argument, Example, Rows, listed, worksheet_function
from railrisk_xl.functions.ffta.shared import (
    CATEGORY,
    EITHER_GATE,
    EVENTS,
    EXAMPLE_GATES,
    GATES,
    TIME,
    within_budget,
)

_HEADER: tuple[Result, ...] = ("Node", "Prior", "Posterior", "Ratio", "Posterior low", "Posterior high")
_TANGLED = InputError(
    "this tree is too large for the posteriors of the gates that share events with other branches. The other "
    "rows are exact. Simplify the tree to get these.",
    "gates",
    code="#NUM!",
)
_EXAMPLE = Example(
    (EITHER_GATE, [["Event", "Probability"], ["A", 0.2], ["B", 0.25]]),
    [
        list(_HEADER),
        ["A", 0.2, 0.5, 2.5, 0.5, 0.5],
        ["B", 0.25, 0.625, 2.5, 0.625, 0.625],
        ["Top", 0.4, 1, 2.5, 1, 1],
    ],
)


@worksheet_function(
    CATEGORY,
    GATES,
    EVENTS,
    listed("evidence", "Table of Node, State (TRUE or FALSE). Omitted: the top has occurred."),
    listed("cpts", "Tables that replace gates' logic, in the form that BN_CPT gives."),
    TIME,
    example=_EXAMPLE,
)
@within_budget()
def BN_POSTERIOR(gates: Grid, events: Grid, evidence: Grid, cpts: Grid, time: Grid) -> Rows:
    """Node, Prior, Posterior, Ratio, and bounds that enclose the posterior, for every event and gate.

    Prior and Posterior are exact, at the mode. A node whose State is blank was not observed, so an empty
    `evidence` table gives the priors back. Ratio is blank where the prior is 0. Posterior low and Posterior high
    are the true extremes over the events' ranges unless many fuzzy events are tangled together; then they are wider.
    In a very large tree some gates' posteriors can pass the budget, and are `#NUM!`; the events' never do.
    """
    tree = read_tree(gates, events, time, cpts)
    nodes = _nodes(tree)
    if evidence.omitted:
        seen = {tree.structure.top(advice="Give the evidence"): True}
    else:
        seen = read_evidence(evidence, {key: name for key, (name, literal) in nodes.items() if literal})
    compiled = compile_tree(
        tree.logic, [nodes[key][1] * (1 if on else -1) for key, on in seen.items()], every_gate=True
    )
    mode = tree.variables.mode()
    priors = compiled.probabilities(mode)
    if not priors.p[compiled.top]:
        states = listing(f"{text_of(nodes[key][0])}={text_of(on)}" for key, on in seen.items())
        raise InputError(
            f"the evidence is impossible: {states} has a probability of 0 in this tree.", evidence.name
        )
    literals = {key: compiled.literal(original) for key, (_, original) in nodes.items()}
    solve = partial(bayes.posteriors, compiled, bdd=BddManager(), negations=min(literals.values()) < FALSE)
    at_mode = solve(mode, mode)
    ends = solve(*tree.variables.cut(0)) if tree.variables.fuzzy else at_mode
    return [
        list(_HEADER),
        *([nodes[key][0], *_row(literal, priors, at_mode[0], ends)] for key, literal in literals.items()),
    ]


@worksheet_function(
    CATEGORY,
    GATES,
    Argument("gate", "The gate's name. It may have up to 10 inputs."),
    example=Example(
        (EXAMPLE_GATES, "G1"),
        [
            list(CPT_HEADER),
            ["G1", "A=FALSE, B=FALSE", 0, 1],
            ["G1", "A=FALSE, B=TRUE", 0, 1],
            ["G1", "A=TRUE, B=FALSE", 0, 1],
            ["G1", "A=TRUE, B=TRUE", 1, 0],
        ],
    ),
)
def BN_CPT(gates: Grid, gate: Grid) -> Rows:
    """Gate, Given, P(true) and P(false): a gate's conditional probability table.

    Paste it as values, edit the probabilities, and give it to BN_POSTERIOR as `cpts`. Several gates' tables go one
    below another. P(false) may be left blank; if given, it must make 1 with P(true).
    """
    structure = read_gates(gates)
    if gate.omitted:
        raise InputError("expected a gate's name, found a blank.", gate.name)
    key = gate.single(structure.gate, "")
    inputs = table_inputs(structure, key)
    rows: Rows = [list(CPT_HEADER)]
    for case in range(1 << len(inputs)):
        true = int(_holds(structure.gates[key], case.bit_count(), len(inputs)))
        rows.append([structure.names[key], given_text(structure, inputs, case), true, 1 - true])
    return rows


def _row(
    literal: int, priors: Probabilities, posteriors: Probabilities, ends: tuple[Probabilities, Probabilities]
) -> list[Result]:
    if not literal:
        return [None] * (len(_HEADER) - 1)
    prior, posterior = float(priors.of(literal)[0]), posteriors.of(literal)[0]
    if posterior is None:
        return [prior, *[_TANGLED] * (len(_HEADER) - 2)]
    posterior = float(posterior)
    row: list[Result] = [prior, posterior, posterior / prior if prior else None]
    if ends[0].of(literal)[0] is None:
        return [*row, _TANGLED, _TANGLED]
    low, high = bounds.between(*ends, literal)
    return [*row, min(low, posterior), max(high, posterior)]


def _holds(gate: GateRow, true: int, inputs: int) -> bool:
    if gate.kind == "XOR":
        return true == 1
    needed = {"VOTE": gate.k, "OR": 1, "NOR": 1}.get(gate.kind, inputs)
    return (true >= needed) != (gate.kind in ("NOT", "NOR", "NAND"))


def _nodes(tree: FaultTree) -> dict[str, tuple[str | float, int]]:
    """The name and literal of each event, common cause and gate, by key. An event with no value has 0."""
    assert tree.events is not None
    idle = tree.events.unvalued - tree.events.houses.keys()
    nodes = {
        key: (tree.names[e], 0 if e in idle else tree.literals[key])
        for key, e in tree.events.positions.items()
    }
    for variable in tree.commons:
        nodes[key_of(tree.names[variable])] = tree.names[variable], FIRST + variable
    return nodes | {key: (tree.structure.names[key], tree.literals[key]) for key in tree.structure.gates}
