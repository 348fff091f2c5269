"""The F-N curve and the bars of the largest risks. Each draws its own title and axes, so an empty one is unseen."""

import math
from collections.abc import Callable, Sequence

from railrisk_xl.functions.studies.series import Drawing

MOST_STEPS, MOST_BARS, _MOST_TICKS = 40, 10, 7
FN_LAYERS = {"Rules": 4 * _MOST_TICKS, "Curve": 2 * MOST_STEPS + 1, "Title": 1, "Axes": 2}
FN_LAYERS |= dict.fromkeys(("Levels", "Ticks"), _MOST_TICKS)
RISK_LAYERS = {"Bars": 2 * MOST_BARS, "Title": 1, "Names": MOST_BARS, "Values": MOST_BARS}
_FOOT, _TOP = 0.06, 0.83


def fn_plot(curve: Sequence[tuple[float, float]]) -> Drawing:
    """`curve` has each N, from the smallest, with the frequency of N or more. Both axes are logarithmic."""
    drawing = Drawing(FN_LAYERS)
    if not (steps := fewer_steps([step for step in curve if step[1] > 0])):
        return drawing
    x, sizes = _decades(steps[0][0], steps[-1][0], 0, 1)
    y, levels = _decades(steps[-1][1], steps[0][1], _FOOT, _TOP)
    drawing.lines(
        "Rules", [*((0, 1, y(f), y(f)) for f in levels), *((x(n), x(n), _FOOT, _TOP) for n in sizes)]
    )
    drawing.labels("Levels", [(f"{level:g}", 0, y(level)) for level in levels])
    drawing.labels("Ticks", [(f"{size:g}", x(size), _FOOT) for size in sizes])
    drawing.labels("Title", [("F-N curve", 0.5, 0.98)])
    drawing.labels("Axes", [("N or more, a year", 0.5, 0.89), ("N, fatalities", 0.5, -0.05)])
    # The frequency holds up to each N, and falls just beyond it.
    edges = [0, *(x(size) for size, _ in steps)]
    points = [(edges[at + side], y(frequency)) for at, (_, frequency) in enumerate(steps) for side in (0, 1)]
    drawing.path("Curve", [*points, (edges[-1], _FOOT)])
    return drawing


def fewer_steps(curve: Sequence[tuple[float, float]]) -> list[tuple[float, float]]:
    """At most MOST_STEPS steps, never below the curve: the smallest falls are put off until the next N."""
    falls = sorted(range(len(curve) - 1), key=lambda at: curve[at + 1][1] / curve[at][1])
    ends = [*sorted(falls[: MOST_STEPS - 1]), len(curve) - 1] if curve else []
    return [(curve[end][0], curve[before + 1][1]) for before, end in zip([-1, *ends], ends, strict=False)]


def risk_plot(risks: Sequence[tuple[str, float]]) -> Drawing:
    """The largest of these named risks, from the top down."""
    drawing = Drawing(RISK_LAYERS)
    if largest := sorted((pair for pair in risks if pair[1] > 0), key=lambda pair: -pair[1])[:MOST_BARS]:
        bars = [
            (name, risk, 0.8 * risk / largest[0][1], 0.85 - 0.095 * at)
            for at, (name, risk) in enumerate(largest)
        ]
        drawing.lines("Bars", [(0, x, y, y) for _, _, x, y in bars])
        drawing.labels(
            "Names",
            [(name if len(name) <= 16 else f"{name[:7]}...{name[-6:]}", 0, y) for name, _, _, y in bars],
        )
        drawing.labels("Values", [(f"{risk:.2E}", x, y) for _, risk, x, y in bars])
        drawing.labels("Title", [("Most risk", 0.4, 0.98)])
    return drawing


def _decades(
    low: float, high: float, start: float, end: float
) -> tuple[Callable[[float], float], list[float]]:
    """A logarithmic axis from `start` to `end` that holds both values inside it, and its ticks."""
    first, last = math.ceil(math.log10(low) - 0.05) - 1, math.floor(math.log10(high) + 0.05) + 1
    step = math.ceil((last - first) / (_MOST_TICKS - 1))
    powers = range(first, last + step, step)

    def place(value: float) -> float:
        return start + (end - start) * (math.log10(value) - first) / (powers[-1] - first)

    return place, [10.0 ** max(power, -300) for power in powers]
