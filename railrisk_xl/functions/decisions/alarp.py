"""Whether a safety measure is reasonably practicable."""

import math
from collections.abc import Sequence

from railrisk_xl.cells.grid import Grid
from railrisk_xl.cells.measures import GROSS_FACTOR, PRICE, Measures, read_discount
from railrisk_xl.cells.values import Result
from railrisk_xl.engine.alarp import Appraisal, appraise, compare
from railrisk_xl.errors import InputError
from railrisk_xl.functions.catalogue import Argument, Example, Rows, worksheet_function
from railrisk_xl.functions.decisions import CATEGORY

# Both defaults lean towards taking the measure.
DISCOUNT = 0.0
DISPROPORTION = 10.0
OPTION_HEADINGS = ["Measure", "Benefit", "Cost", "Ratio", "Incremental ratio", "Break-even value", "Verdict"]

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
_COLUMNS = (
    "Table of Measure, Risk before, Risk after (equivalent fatalities a year), Cost, Annual cost, Years."
)
_TERMS = (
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
)


@worksheet_function(CATEGORY, Argument("measures", _COLUMNS, table=True), *_TERMS, example=_EXAMPLE)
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
    settings = _read_terms(value_per_fatality, discount, disproportion)
    rows: Rows = [["Measure", "Benefit", "Cost", "Ratio", "Verdict"]]
    for row in listed.rows:
        try:
            rows.append([listed.name(row), *appraised(listed, row, settings)])
        except InputError as error:
            rows.append([listed.name(row), *[error] * 4])
    return rows


# The bridge passes alone, at 400,000 / 200,000. But its further 380,000 buys only 50,000 more than the lights.
@worksheet_function(
    CATEGORY,
    Argument("options", _COLUMNS, table=True),
    *_TERMS,
    example=Example(
        (
            [
                ["Measure", "Risk before", "Risk after", "Cost", "Years"],
                ["Lights", 0.02, 0.005, 20000, 10],
                ["Bridge", 0.02, 0, 400000, 10],
            ],
            1000000,
            0,
            4,
        ),
        [
            OPTION_HEADINGS,
            ["Lights", 150000, 20000, 0.1333333, 0.1333333, 33333.33, "Reasonably practicable"],
            ["Bridge", 200000, 400000, 2, 7.6, 1900000, "Grossly disproportionate"],
        ],
    ),
)
def RR_OPTIONS(options: Grid, value_per_fatality: Grid, discount: Grid, disproportion: Grid) -> Rows:
    """Measure, Benefit, Cost, Ratio, Incremental ratio, Break-even value and Verdict, for alternatives of
    which one is to be chosen.

    Benefit, Cost and Ratio are as in RR_ALARP. Incremental ratio is the further cost over the further benefit,
    against the best cheaper option that is worth taking, or else against doing nothing. Break-even value is the
    value of a fatality from which the option is worth taking over every cheaper one, with this `disproportion`.
    It is blank where no value would do.

    At most one option is `Reasonably practicable`: take that one. A cheaper one that would pass too reads
    `A safer option is worth its cost`, and one that adds nothing `Another is as safe and costs no more`. The
    other verdicts are RR_ALARP's. While a row is bad, no option has a verdict. See
    [Would the decision survive?](alarp.md).
    """
    listed = Measures(options)
    settings = _read_terms(value_per_fatality, discount, disproportion)
    found: list[Appraisal | InputError] = []
    for row in listed.rows:
        try:
            found.append(_appraisal(listed, row, settings))
        except InputError as error:
            found.append(error)
    rows = zip(listed.rows, compared(found, settings), strict=True)
    return [list(OPTION_HEADINGS), *([listed.name(row), *figures] for row, figures in rows)]


def compared(options: Sequence[Appraisal | InputError], settings: Sequence[float]) -> list[list[Result]]:
    """Each alternative's columns of RR_OPTIONS, after its name. The first error spoils every comparison."""
    sound = [option for option in options if isinstance(option, Appraisal)]
    fault = next((option for option in options if isinstance(option, InputError)), None)
    steps = iter(compare(sound, settings[0], settings[2]))
    rows: list[list[Result]] = []
    for option in options:
        if isinstance(option, InputError):
            rows.append([option] * 6)
        else:
            step = next(steps)
            beside: list[Result] = [fault] * 3 if fault else [step.ratio, step.break_even, step.verdict.value]
            rows.append([option.benefit, option.cost, option.ratio, *beside])
    return rows


def appraised(listed: Measures, row: int, settings: Sequence[float]) -> list[Result]:
    """Benefit, Cost, Ratio and Verdict, from the price of a fatality, the discount and the disproportion."""
    found = _appraisal(listed, row, settings)
    return [found.benefit, found.cost, found.ratio, found.verdict.value]


def _appraisal(listed: Measures, row: int, settings: Sequence[float]) -> Appraisal:
    found = appraise(listed.read(row), *settings)
    if not math.isfinite(found.ratio or 0):
        raise listed.table.error("the fall in risk is too small to divide the cost by.", row, listed.named)
    return found


def _read_terms(value_per_fatality: Grid, discount: Grid, disproportion: Grid) -> Sequence[float]:
    if value_per_fatality.omitted:
        raise InputError(
            f"expected {PRICE.noun}, found a blank. There is no default.", value_per_fatality.name
        )
    return (
        value_per_fatality.single(PRICE.number, 0.0),
        discount.single(read_discount, DISCOUNT),
        disproportion.single(GROSS_FACTOR.number, DISPROPORTION),
    )
