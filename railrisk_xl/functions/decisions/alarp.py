"""Whether a safety measure is reasonably practicable."""

import math
from collections.abc import Sequence

from railrisk_xl.cells.grid import Grid
from railrisk_xl.cells.measures import GROSS_FACTOR, PRICE, Measures, read_discount
from railrisk_xl.cells.values import Result
from railrisk_xl.engine.alarp import appraise
from railrisk_xl.errors import InputError
from railrisk_xl.functions.catalogue import Argument, Example, Rows, worksheet_function
from railrisk_xl.functions.fra.inference import CATEGORY

# Both defaults lean towards taking the measure.
DISCOUNT = 0.0
DISPROPORTION = 10.0

# Over ten years at 3.5%, annuity tables give 8.316605.
_EXAMPLE = Example(
    (
        [
            ["Measure", "Risk before", "Risk after", "Cost", "Annual cost", "Years"],
            ["Handrail", 0.004, 0.001, 20000, 1000, 10],
            ["Footbridge", 0.004, 0, 400000, None, 10],
        ],
        1000000,
        0.035,
        3,
    ),
    [
        ["Measure", "Benefit", "Cost", "Ratio", "Verdict"],
        ["Handrail", 24949.8, 28316.6, 1.134942, "Reasonably practicable"],
        ["Footbridge", 33266.4, 400000, 12.02414, "Grossly disproportionate"],
    ],
)


@worksheet_function(
    CATEGORY,
    Argument(
        "measures",
        "Table of Measure, Risk before, Risk after (equivalent fatalities a year), Cost, Annual cost, Years.",
        table=True,
    ),
    Argument(
        "value_per_fatality",
        "The value of preventing a fatality, in the same money as the costs. There is no default.",
    ),
    Argument("discount", "The yearly discount rate, such as 3.5%; at most 20%. Omitted: 0.", optional=True),
    Argument(
        "disproportion",
        "How many times its benefit a measure may cost, 1 or more. Omitted: 10.",
        optional=True,
    ),
    example=_EXAMPLE,
)
def RR_ALARP(measures: Grid, value_per_fatality: Grid, discount: Grid, disproportion: Grid) -> Rows:
    """Measure, Benefit, Cost, Ratio and Verdict: whether each safety measure's cost is grossly
    disproportionate to its benefit.

    Benefit and Cost are present values. The table's Cost is paid now; the benefit and the Annual cost fall
    at the end of each year, as in Excel's PV. A blank Annual cost is none, and a negative one is a saving.

    Ratio is Cost over Benefit. Above `disproportion` the Verdict is `Grossly disproportionate`. At or below
    it, as for a measure that is free or saves money, it is `Reasonably practicable`. A measure that does not
    lower the risk has a blank Ratio and the Verdict `No safety benefit` or `Raises the risk`, whatever it
    costs. A bad row is an error in that row alone. The figures below are illustrative: see
    [Would the decision survive?](alarp.md).
    """
    listed = Measures(measures)
    if value_per_fatality.omitted:
        raise InputError(
            f"expected {PRICE.noun}, found a blank. There is no default.", value_per_fatality.name
        )
    settings = (
        value_per_fatality.single(PRICE.number, 0.0),
        discount.single(read_discount, DISCOUNT),
        disproportion.single(GROSS_FACTOR.number, DISPROPORTION),
    )
    rows: Rows = [["Measure", "Benefit", "Cost", "Ratio", "Verdict"]]
    for row in listed.rows:
        try:
            rows.append([listed.name(row), *appraised(listed, row, settings)])
        except InputError as error:
            rows.append([listed.name(row), *[error] * 4])
    return rows


def appraised(listed: Measures, row: int, settings: Sequence[float]) -> list[Result]:
    """Benefit, Cost, Ratio and Verdict, from the price of a fatality, the discount and the disproportion."""
    found = appraise(listed.read(row), *settings)
    if not math.isfinite(found.ratio or 0):
        raise listed.table.error("the fall in risk is too small to divide the cost by.", row, listed.named)
    return [found.benefit, found.cost, found.ratio, found.verdict.value]
