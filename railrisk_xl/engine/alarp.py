"""The test of gross disproportion, as in HSE's checklist for cost-benefit analysis."""

import enum
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

_TIE = 1e-9  # so that rounding cannot rule out a measure that stands exactly on the limit


class Verdict(enum.Enum):
    PRACTICABLE = "Reasonably practicable"
    DISPROPORTIONATE = "Grossly disproportionate"
    NO_BENEFIT = "No safety benefit"
    HARMFUL = "Raises the risk"
    SUPERSEDED = "A safer option is worth its cost"
    DOMINATED = "Another is as safe and costs no more"


@dataclass(frozen=True)
class Measure:
    """Risks are in equivalent fatalities a year. `cost` is paid now, and `annual_cost` in each of `years`."""

    risk_before: float
    risk_after: float
    cost: float
    annual_cost: float
    years: float


@dataclass(frozen=True)
class Appraisal:
    """Present values. `ratio` is cost over benefit, and None where there is no benefit to divide by."""

    benefit: float
    cost: float
    ratio: float | None
    verdict: Verdict


@dataclass(frozen=True)
class Increment:
    """An option beside its alternatives. `ratio` is its further cost over its further benefit, and None where it
    has none. `break_even` is the least value of a fatality at which it beats every cheaper option, if any is.
    """

    ratio: float | None
    break_even: float | None
    verdict: Verdict


def annuity(discount: float, years: float) -> float:
    """The present value of 1 at the end of each year: (1 - (1 + r)^-n) / r."""
    return -math.expm1(-years * math.log1p(discount)) / discount if discount > 1e-18 else years


def appraise(measure: Measure, value_per_fatality: float, discount: float, disproportion: float) -> Appraisal:
    yearly = annuity(discount, measure.years)
    unchanged = math.isclose(measure.risk_before, measure.risk_after, rel_tol=1e-14)
    benefit = 0.0 if unchanged else (measure.risk_before - measure.risk_after) * value_per_fatality * yearly
    cost = measure.cost + measure.annual_cost * yearly
    if benefit <= 0:
        return Appraisal(benefit, cost, None, Verdict.HARMFUL if benefit < 0 else Verdict.NO_BENEFIT)
    ratio = cost / benefit
    gross = ratio > disproportion * (1 + _TIE)
    return Appraisal(benefit, cost, ratio, Verdict.DISPROPORTIONATE if gross else Verdict.PRACTICABLE)


def compare(options: Sequence[Appraisal], value_per_fatality: float, disproportion: float) -> list[Increment]:
    """Alternatives, from the cheapest up: each against the best so far, which at first is to do nothing.

    The last that is worth its increment has the largest disproportion x benefit - cost, and is the one to take.
    """
    found = [Increment(None, None, option.verdict) for option in options]
    helpful = [at for at, option in enumerate(options) if option.benefit > 0]
    best, cheaper = None, [Appraisal(0.0, 0.0, None, Verdict.NO_BENEFIT)]
    for at in sorted(helpful, key=lambda at: (options[at].cost, -options[at].benefit)):
        ratio = _further(options[at], cheaper[0] if best is None else options[best])
        steps = [_further(options[at], other) for other in cheaper]
        steepest = max(math.inf if step is None else max(step, 0.0) for step in steps)
        break_even = steepest * value_per_fatality / disproportion if math.isfinite(steepest) else None
        verdict = Verdict.DOMINATED if ratio is None else Verdict.DISPROPORTIONATE
        if ratio is not None and ratio <= disproportion * (1 + _TIE):
            if best is not None:
                found[best] = replace(found[best], verdict=Verdict.SUPERSEDED)
            best, verdict = at, Verdict.PRACTICABLE
        found[at] = Increment(ratio, break_even, verdict)
        cheaper.append(options[at])
    return found


def _further(option: Appraisal, other: Appraisal) -> float | None:
    gain = option.benefit - other.benefit
    return (option.cost - other.cost) / gain if gain > 1e-12 * option.benefit else None
