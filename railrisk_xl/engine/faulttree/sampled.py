"""A tree's measures as models for Monte Carlo. `inputs` has the value of each variable that the measure rests on."""

import math
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from railrisk_xl.engine.faulttree.batch import top_probabilities
from railrisk_xl.engine.faulttree.compiled import Compiled, Point
from railrisk_xl.engine.faulttree.events import RateModel, State, Variables
from railrisk_xl.engine.faulttree.timeline import ORDERS, TOLERANCE, Timeline
from railrisk_xl.engine.fuzzy import Floats
from railrisk_xl.engine.uncertainty import Input, Model

_HELD = 1 << 22  # values for one instant of a block of samples
_WIDEST = 500  # samples in a block
_PROBED = 100  # samples that choose the order of the rule for the rest
_SERIES = [0, *(-((-1) ** k) / math.factorial(k + 1) for k in range(1, 9))]  # of 1 - (1 - exp(-x)) / x


def probability_model(tree: Compiled, variables: Variables, inputs: Mapping[int, Input]) -> Model:
    """The top's probability, with each variable as `Variables.mode` would give it."""

    def solve(values: Floats) -> Floats:
        point = Point([0.0] * tree.variables, [1.0] * tree.variables)
        for variable, row in zip(inputs, values, strict=True):
            model = variables.models.get(variable)
            p, q = _probabilities(model, row) if model else (row, 1 - row)
            if (share := variables.shares.get(variable)) is not None:
                p, q = share * p, 1 - share + share * q
            point.p[variable], point.q[variable] = p, q
        return top_probabilities(tree, point, values.shape[1])

    return Model(list(inputs.values()), solve, tree.size)


def _probabilities(model: RateModel, rates: Floats) -> tuple[Any, Any]:
    """`RateModel.probabilities` for an array of rates."""
    if model.kind != "tested":
        return model.state(rates, np.array(model.time))[:2]
    exposure = np.maximum(rates * model.time, 1e-300)
    lost = -np.expm1(-exposure)
    small = np.polynomial.polynomial.polyval(np.minimum(rates * model.time, 0.01), _SERIES)
    failed, working = np.where(exposure < 0.01, small, 1 - lost / exposure), lost / exposure
    if not model.mttr:
        return failed, working
    sound = model.state(np.maximum(rates, 1e-300), np.array(model.time), settled=True, side=-1).sound
    repairing = np.where(rates > 0, sound * lost * model.mttr / model.time, 0)
    return failed + repairing, working - repairing


def time_mean_model(
    function: Callable[[State], Any],
    size: int,
    variables: Variables,
    inputs: Mapping[int, Input],
    time: float | None,
) -> Model:
    """The mean over time of a function, whose last two axes are the samples and the instants.

    `Timeline.mean` checks each order of its rule against the next, which would be most of the work. So it gets
    only a few samples, from the most extreme to the least, and the lowest order that agrees with it on those
    serves for all.
    """
    count = len(variables.corners)

    def timeline(values: Floats) -> Timeline:
        whole = np.zeros((count, values.shape[1]))
        whole[list(inputs)] = values
        return Timeline(variables, inputs.keys(), time, whole)

    def mean(over: Timeline, order: int) -> Any:
        return sum(function(state) @ weights for state, weights in over.blocks(order, size))

    def enough(over: Timeline) -> int:
        settled = over.mean(function, size)
        agreeing = (order for order in ORDERS if np.allclose(mean(over, order), settled, TOLERANCE, 1e-290))
        return next(agreeing, ORDERS[-1])

    def solve(values: Floats) -> Floats:
        probed = min(width, _PROBED)
        if values.shape[1] <= probed:
            return timeline(values).mean(function, size)
        extremity = (values / (values.mean(axis=1, keepdims=True) + 1e-300)).max(axis=0)
        ranked = np.argsort(-extremity, kind="stable")
        ranks = np.geomspace(1, len(ranked), probed).astype(int) - 1
        order = enough(timeline(values[:, ranked[np.unique(ranks)]]))
        blocks = (values[:, start : start + width] for start in range(0, values.shape[1], width))
        return np.concatenate([mean(timeline(block), order) for block in blocks], axis=-1)

    width = max(1, min(_WIDEST, _HELD // (size + 4 * count)))
    # High rates need the most instants, so one sample of them shows how much work the rest will be.
    high = timeline(np.array([each.high for each in inputs.values()]).reshape(-1, 1))
    instants = sum(len(weights) for _, weights in high.blocks(enough(high), size))
    # A node takes about three passes, and each is slower once the diagrams outgrow the processor's cache.
    steps = 3 * size + 6 * max(size - 1000, 0) + 2 * count + 8 * len(inputs)
    return Model(list(inputs.values()), solve, instants * steps)
