"""How uncertain a hazard's probability, its rate or the total risk is, by Monte Carlo."""

import math
from typing import Any

import numpy as np

from railrisk_xl.cells.faulttree.events import PROBABILITY
from railrisk_xl.cells.faulttree.model import read_tree
from railrisk_xl.cells.faulttree.timing import FREQUENCY, events_under, read_rated_tree, read_time
from railrisk_xl.cells.faulttree.uncertainty import read_inputs
from railrisk_xl.cells.grid import Grid
from railrisk_xl.cells.quantity import whole_number
from railrisk_xl.engine.faulttree.events import State
from railrisk_xl.engine.faulttree.frequency import frequencies, unavailabilities
from railrisk_xl.engine.faulttree.sampled import probability_model, time_mean_model
from railrisk_xl.engine.uncertainty import MOST_SAMPLES, Model, mean_and_deviation, simulate
from railrisk_xl.errors import InputError
from railrisk_xl.functions.catalogue import Argument, Example, Rows, worksheet_function
from railrisk_xl.functions.ffta.hazard_rates import prepare
from railrisk_xl.functions.ffta.shared import CATEGORY, EITHER_GATE, GATES, TOP, compile_top, within_budget

MEASURES = ("probability", "unavailability", "frequency")
EVENTS = Argument(
    "events",
    "The events of FTA_FREQUENCY. Optional: Error factor (makes the value the mean of a lognormal), "
    "Shared (events with one label are drawn together).",
    table=True,
)
SAMPLES = Argument("samples", "The number of samples: 10,000 by default, at most 10,000,000.", optional=True)
SEED = Argument("seed", "A whole number, 1 by default. One seed always gives one result.", optional=True)
TARGET = Argument("target", "A value to compare with. It adds the row Chance above target.", optional=True)


@worksheet_function(
    CATEGORY,
    GATES,
    EVENTS,
    Argument("measure", '"probability" (default, as FFTA_TOP), "unavailability" or "frequency".', True),
    SAMPLES,
    SEED,
    Argument(
        "time",
        "For a probability, the mission time. Else the mean is from 0 to this time, or if omitted in the long run.",
        optional=True,
    ),
    TOP,
    TARGET,
    example=Example(
        (EITHER_GATE, [["Event", "Probability", "Error factor"], ["A", 0.01, 3], ["B", 0.02, 2]]),
        [
            ["Statistic", "Value"],
            ["Mean", 0.0299507],
            ["Standard deviation", 0.01159686],
            ["Standard error", 0.0001159686],
            ["5%", 0.0152892],
            ["50%", 0.02786343],
            ["95%", 0.05169175],
        ],
    ),
)
@within_budget()
def FTA_UNCERTAINTY(
    gates: Grid, events: Grid, measure: Grid, samples: Grid, seed: Grid, time: Grid, top: Grid, target: Grid
) -> Rows:
    """Statistic and Value: the Mean, Standard deviation, Standard error, 5%, 50% and 95% of the top event's
    probability, unavailability or frequency, by Monte Carlo.

    An Error factor makes an event's value the mean of a lognormal. A fuzzy value is drawn from a density of its
    shape. Events with one Shared label, or of one CCF group, are drawn together. A drawn probability above 1 is
    taken as 1, and a last row then counts those samples. See [Uncertainty](uncertainty.md).
    """
    chosen = measure.choice(*MEASURES)
    quantity = FREQUENCY if chosen == "frequency" else PROBABILITY
    if chosen == "probability":
        tree = read_tree(gates, events, time, with_demands=True)
        inputs = read_inputs(tree, events_under(tree, [tree.structure.top(top)]))
        model = probability_model(compile_top(tree, top), tree.variables, inputs)
    else:
        tree, span = read_rated_tree(gates, events), read_time(time)
        key = tree.structure.top(top)
        inputs = read_inputs(tree, events_under(tree, [key]))
        compiled, _ = prepare(tree, key, span, frequency=chosen == "frequency")

        def value(state: State) -> Any:
            if chosen == "frequency":
                return frequencies(compiled, state)[compiled.top].failing
            return unavailabilities(compiled, state)[compiled.top].failed

        model = time_mean_model(value, compiled.size, tree.variables, inputs, span)
    return _statistics(model, samples, seed, target.single(quantity.number, None))


def _statistics(model: Model, samples: Grid, seed: Grid, target: float | None) -> Rows:
    count = samples.single(whole_number(2, MOST_SAMPLES), 10_000)
    start = seed.single(whole_number(0, 10**15), 1)
    if count > model.most_samples:
        problem = (
            f"expected at most {model.most_samples:,} samples for a model of this size, found {count:,}. "
            "That many would take minutes."
        )
        raise InputError(problem, samples.name, code="#NUM!")
    results, capped = simulate(model, count, start)
    mean, deviation = mean_and_deviation(results)
    rows: Rows = [
        ["Statistic", "Value"],
        ["Mean", mean],
        ["Standard deviation", deviation],
        ["Standard error", deviation / math.sqrt(count)],
        *map(list, zip(("5%", "50%", "95%"), np.quantile(results, (0.05, 0.5, 0.95)).tolist(), strict=True)),
    ]
    if target is not None:
        rows.append(["Chance above target", float((results > target).mean())])
    if capped:
        rows.append(["Samples capped at 1", capped])
    return rows
