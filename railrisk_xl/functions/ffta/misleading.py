"""Where a fault tree's probability, as FFTA_TOP gives it, would mislead."""

from dataclasses import replace

from railrisk_xl.cells.faulttree.model import FaultTree
from railrisk_xl.cells.faulttree.timing import events_under
from railrisk_xl.cells.values import text_of
from railrisk_xl.engine.faulttree.compiled import compile_tree
from railrisk_xl.engine.faulttree.events import Variables
from railrisk_xl.engine.faulttree.timeline import Timeline
from railrisk_xl.engine.fuzzy import crisp, mode
from railrisk_xl.functions.ffta.hazard_rates import mean_unavailability
from railrisk_xl.functions.ffta.shared import within_budget

MOST_UNDERSTATED = 0.05


@within_budget()
def understatement(tree: FaultTree, key: str, time: float | None) -> str:
    """A sentence, if the product of the tested events' means is more than 5% under the gate's true mean.

    Both figures take the other events as they are at `time`, so the tests alone make the difference.
    """
    used, models = events_under(tree, [key]), tree.variables.models
    tested = {v: model for v, model in models.items() if model.kind == "tested"}
    if len(used & tested.keys()) < 2:
        return ""
    values = mode(tree.variables.corners)
    for variable in models.keys() - tested.keys():
        values[variable] = replace(models[variable], time=time or 0.0).probabilities(values[variable])[0]
    held = Variables(crisp(values), tested, tree.variables.shares)
    compiled = compile_tree(tree.logic, [tree.literals[key]])
    product = compiled.probabilities(held.mode()).of(compiled.top)[0]
    mean = mean_unavailability(compiled, Timeline(held, used, None))
    if product >= (1 - MOST_UNDERSTATED) * mean:
        return ""
    return (
        f'The probability of "{text_of(tree.structure.names[key])}", {product:.3g}, is a product of means, and is '
        f"{1 - product / mean:.0%} under the true mean of {mean:.3g}."
    )
