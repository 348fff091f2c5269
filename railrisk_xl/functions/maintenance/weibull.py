"""Weibull analysis of times to failure."""

import numpy as np

from railrisk_xl.cells.columns import read_numbers
from railrisk_xl.cells.grid import Grid
from railrisk_xl.cells.quantity import Quantity
from railrisk_xl.engine import weibull
from railrisk_xl.engine.fuzzy import Floats
from railrisk_xl.errors import InputError
from railrisk_xl.functions.catalogue import Argument, Example, Rows, worksheet_function
from railrisk_xl.functions.maintenance import CATEGORY

_TIME = Quantity("a time", positive=True)
CONFIDENCE = Quantity("a confidence, such as 95%,", 0.5, 0.999999)
_FAILURES = Argument("failures", "The age of each item at its failure, in a row or a column.")
_SUSPENSIONS = Argument("suspensions", "The ages of items that had not failed when last seen.", optional=True)
_HEADER = ("Parameter", "Value", "Low", "High")


@worksheet_function(
    CATEGORY,
    _FAILURES,
    _SUSPENSIONS,
    Argument(
        "method",
        '"mle" (maximum likelihood, the default), or rank regression: "rry" or "rrx".',
        optional=True,
    ),
    Argument("confidence", "The two-sided confidence of Low and High: 0.95 by default.", optional=True),
    example=Example(
        ([[16, 34, 53, 75, 93, 120]],),
        [
            list(_HEADER),
            ["Shape", 1.932678, 1.000824, 3.732171],
            ["Scale", 73.52607, 47.5773, 113.6274],
            ["MTTF", 65.21141, 42.41693, 100.2554],
            ["B10", 22.94872, 8.516411, 61.83871],
        ],
    ),
)
def WEIBULL_FIT(failures: Grid, suspensions: Grid, method: Grid, confidence: Grid) -> Rows:
    """Parameter, Value, Low and High of a Weibull fit, with rows Shape, Scale, MTTF and B10.

    A shape above 1 means wear-out, and below 1 early failures. B10 is the age by which a tenth have failed. The bounds
    come from the Fisher matrix, and are too narrow with under about ten failures; `mle` then also overstates the shape.
    A rank regression far from the likeliest fit has no such bounds, and they are blank.
    """
    failed, running = read_numbers(failures, _TIME), _survivors(suspensions)
    how, level = method.choice(*weibull.METHODS), confidence.single(CONFIDENCE.number, 0.95)
    if len(failed) < 2:
        raise InputError(
            f"expected two or more failures to fit a shape and a scale, found {len(failed)}.", failures.name
        )
    if np.ptp(failed) <= 1e-9 * failed.max():
        problem = (
            f"expected two or more different times, found that all are {failed[0]:g}: they show no shape."
        )
        raise InputError(problem, failures.name)
    try:
        found = weibull.fit(failed, running, how, level)
    except OverflowError:
        problem = "the times are spread so widely that the fit's mean life is too large for a cell."
        raise InputError(problem, failures.name, code="#NUM!") from None
    names = ("Shape", "Scale", "MTTF", "B10")
    rows: Rows = [[name, e.value, e.low, e.high] for name, e in zip(names, found, strict=True)]
    return [list(_HEADER), *rows]


@worksheet_function(
    CATEGORY,
    _FAILURES,
    _SUSPENSIONS,
    example=Example(([[100]],), [["Time", "Median rank", "X", "Y"], [100, 0.5, 4.605170, -0.3665129]]),
)
def WEIBULL_POINTS(failures: Grid, suspensions: Grid) -> Rows:
    """Time, Median rank, X and Y of each failure, for a probability plot.

    Ranks are Bernard's, adjusted for suspensions by Johnson's method. X is ln(Time) and Y is ln(-ln(1 - rank)): on
    these axes a Weibull distribution is a straight line whose slope is the shape.
    """
    times, ranks = weibull.median_ranks(read_numbers(failures, _TIME), _survivors(suspensions))
    return [
        ["Time", "Median rank", "X", "Y"],
        *np.column_stack([times, ranks, *weibull.plotted(times, ranks)]).tolist(),
    ]


def _survivors(grid: Grid) -> Floats:
    """An item of age 0 tells nothing, and is left out."""
    ages = read_numbers(grid, Quantity("a time", low=0))
    return ages[ages > 1e-100]
