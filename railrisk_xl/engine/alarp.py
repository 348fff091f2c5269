"""The test of gross disproportion, as in HSE's checklist for cost-benefit analysis."""

import enum
import math
from dataclasses import dataclass

_TIE = 1e-9  # so that rounding cannot rule out a measure that stands exactly on the limit


class Verdict(enum.Enum):
    PRACTICABLE = "Reasonably practicable"
    DISPROPORTIONATE = "Grossly disproportionate"
    NO_BENEFIT = "No safety benefit"
    HARMFUL = "Raises the risk"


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
