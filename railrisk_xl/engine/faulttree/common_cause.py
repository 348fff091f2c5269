"""How a group of like items shares its failures: the beta-factor, multiple Greek letter and alpha-factor models."""

import math
from dataclasses import dataclass
from itertools import combinations

MODELS = ("beta", "mgl", "alpha")
MOST_MEMBERS = 8  # of an mgl or alpha group, in which every subset is an event of its own


@dataclass(frozen=True)
class CommonCause:
    """`listed` are all the group's events, and `members` those that have a value and are no house event.

    `factors` are beta alone; or beta, gamma, delta and so on; or alpha 1, alpha 2 and so on.
    """

    name: str
    model: str
    factors: tuple[float, ...]
    members: list[int]
    listed: list[int]

    @property
    def beta(self) -> float:
        """The share of a member's failures in which others fail too. It describes only a `beta` group in full."""
        return 1 - self.share(1) if self.model == "alpha" else self.factors[0]

    def subsets(self) -> list[tuple[int, ...]]:
        """Each set of two or more events that one cause can fail."""
        count = len(self.listed)
        sizes = [count] if self.model == "beta" else range(2, count + 1)
        return [subset for size in sizes for subset in combinations(self.listed, size)]

    def share(self, size: int) -> float:
        """The share of a member's failures that fail one given set of this size, and no other event.

        These are the formulas of the Open-PSA format. Its alpha model is the one for tests that are not staggered.
        """
        if self.model == "beta":
            return 1 - self.beta if size == 1 else self.beta
        sets = math.comb(len(self.listed) - 1, size - 1)
        if self.model == "mgl":
            return math.prod(self.factors[: size - 1]) * (1 - (*self.factors, 0)[size - 1]) / sets
        return (
            size * self.factors[size - 1] / sum(k * alpha for k, alpha in enumerate(self.factors, 1)) / sets
        )
