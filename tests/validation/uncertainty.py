"""scram's Monte Carlo run on its example SmallTree, beside ours and the exact moments."""

from railrisk_xl import functions as rr
from tests.uncertainty import small_tree
from tests.validation.comparison import Comparison, Independent, Tolerance, labelled, relative

SAMPLES = 200_000
MOMENTS = {"Mean": "mean", "Standard deviation": "standard-deviation"}
SAMPLED = Tolerance(
    "2% of the value",
    f"each side draws its own {SAMPLES:,} samples, and 2% is over three standard errors of the difference",
    relative(0.02),
)


def ours():
    found = dict(
        rr.FTA_UNCERTAINTY(
            small_tree.GATES, small_tree.events(shared=True), samples=SAMPLES, time=small_tree.HOURS
        )
    )
    return {name: found[name] for name in MOMENTS}


def small_tree_beside(report):
    """`report` runs scram on SmallTree with more options."""

    def theirs():
        measure = report("--uncertainty", "true", "--num-trials", str(SAMPLES), "--seed", "1").find(
            ".//measure"
        )
        return {name: float(measure.find(tag).get("value")) for name, tag in MOMENTS.items()}

    return Comparison(
        "The uncertainty of SmallTree at 8,760 hours",
        "`--uncertainty true`",
        "FTA_UNCERTAINTY",
        theirs,
        ours,
        SAMPLED,
        Independent(
            "Gauss-Hermite quadrature over the lognormal rates",
            lambda: labelled(MOMENTS, small_tree.moments(shared=True)),
            SAMPLED,
        ),
        note="Two of its four events have one rate, and so a Shared label. Drawing that rate twice would give a "
        "standard deviation of 0.017966.",
    )
