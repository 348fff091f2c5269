"""Hazard rates, unavailabilities and common causes, beside values that were worked out apart from the engine."""

from railrisk_xl import functions as rr
from railrisk_xl.cases import case_table
from tests.faulttree.truth_table import GATES
from tests.functions.support import by_name
from tests.validation.comparison import Comparison, Source, Tolerance, relative

BARRIER = case_table("barrier", "gates"), case_table("barrier", "events")
EVENTS = ["Event", "Rate", "MTTR", "Test interval", "CCF group", "Beta"]
BOTH = [GATES, ["Top", "AND", "A, B"]]
# Voting (working channels needed, of how many), dangerous rate, coverage and beta.
ARCHITECTURES = {
    "1oo1, 5e-7, 90%": (1, 1, 5e-7, 0.9, None),
    "1oo2, 5e-7, 90%, 2%": (1, 2, 5e-7, 0.9, 0.02),
    "2oo3, 2.5e-6, 90%, 2%": (2, 3, 2.5e-6, 0.9, 0.02),
    "1oo2, 5e-6, 60%, 2%": (1, 2, 5e-6, 0.6, 0.02),
}
SIMPLIFIED = Tolerance(
    "5% of the value", "the source uses simplified formulas and gives two figures", relative(0.05), figures=3
)


def both_means(*arguments):
    return rr.FTA_UNAVAILABILITY(*arguments), rr.FTA_FREQUENCY(*arguments)


def pair(*cells):
    return BOTH, [EVENTS, ["A", *cells], ["B", *cells]]


def barrier():
    gates = {name: (failed, frequency) for name, failed, frequency, *_ in rr.FTA_GATES(*BARRIER)[1:]}
    shares = by_name(rr.FTA_CAUSES(*BARRIER, None, "NotClosed"), "Share")
    return {
        **{name: gates[name] for name in ("NotClosed", "Controller", "Detection", "Unprotected", "Trapped")},
        "NotClosed, over the first 1,000 hours": both_means(*BARRIER, 1000, "NotClosed"),
        "The shares of NotClosed that Mains and Boom start": (shares["Mains"], shares["Boom"]),
    }


def small_models():
    demand = [["Event", "Frequency", "Probability"], ["A", 4, None], ["B", None, 1e-5]]
    votes = [GATES, ["Top", "OR", "A, B"], ["A", "2oo3", "A1, A2, A3"], ["B", "2oo3", "B1, B2, B3"]]
    rates = [
        EVENTS,
        *([f"{name}{n}", rate] for name, rate in (("A", 2.6e-6), ("B", 3.5e-5)) for n in (1, 2, 3)),
    ]
    return {
        "4 demands an hour AND a probability of 1e-5": both_means(BOTH, demand),
        "Two at 1e-5, tested together every 8,760 hours": both_means(*pair(1e-5, None, 8760)),
        "Two at 1e-4, with an MTTR of 8 hours": both_means(*pair(1e-4, 8)),
        "2oo3 at 2.6e-6 OR 2oo3 at 3.5e-5, unrepaired, at 1,000 hours": rr.FTA_PROFILE(votes, rates, 1000)[
            -1
        ][1:],
        "scram's example HIPPS, over 8,760 hours": both_means(*hipps(), 8760),
    }


def hipps():
    tested = {f"PSH{n}": (7e-7, 720) for n in (1, 2, 3)} | {"PSHCCF": (3.5e-8, 720)}
    tested |= {f"SDV{n}": (4.1e-6, 2160) for n in (1, 2)} | {f"SV{n}": (2.6e-6, 1440) for n in (1, 2)}
    gates = [
        GATES,
        ["Top", "OR", "PSH, PSHCCF, Logic, SV1, SV2, SDV1, SDV2"],
        ["PSH", "2oo3", "PSH1, PSH2, PSH3"],
    ]
    return gates, [
        EVENTS,
        ["Logic", 1e-6, 10],
        *([name, rate, None, t] for name, (rate, t) in tested.items()),
    ]


def misleading():
    channels = pair(5e-6, None, 8760, "Channels", 0.02)
    true, product = rr.FTA_UNAVAILABILITY(*channels), rr.FFTA_TOP(*channels)[0][1]
    as_rate = [["Event", "Rate", "Probability"], ["A", 4, None], ["B", None, 1e-5]]
    return {
        "1oo2 at 5e-6, beta 2%, tested yearly: the mean and its band": (true, rr.RR_SIL(true, "low")),
        "The same by a product of means": (product, rr.RR_SIL(product, "low")),
        "`FTA_RATE` over a year, where the 4 demands are typed as a Rate": rr.FTA_RATE(BOTH, as_rate, 8760),
    }


def three_trains(model, factors):
    gates = [GATES, ["Top", "AND", "T1, T2, T3"], *([f"T{n}", "OR", f"Pump{n}, Valve{n}"] for n in (1, 2, 3))]
    events = [[f"{kind}{n}", 0.1, kind, model, factors] for kind in ("Pump", "Valve") for n in (1, 2, 3)]
    return rr.FFTA_TOP(gates, [["Event", "Probability", "CCF group", "CCF model", "CCF factors"], *events])[
        0
    ][1]


def architecture(needed, count, rate, coverage, beta):
    channels = [f"C{n}" for n in range(count)]
    gates, events = [GATES, ["Top", f"{count - needed + 1}oo{count}", ", ".join(channels)]], [EVENTS]
    for name in channels:
        gates.append([name, "OR", f"{name}U, {name}D"])
        events.append([f"{name}U", rate * (1 - coverage), 8, 8760, beta and "Undetected", beta])
        events.append([f"{name}D", rate * coverage, 8, None, beta and "Detected", beta and beta / 2])
    return rr.FTA_UNAVAILABILITY(gates, events)


STANDARD = Source(
    "IEC 61508-6",
    "Annex B's figures, quoted second-hand: we have not seen the standard.",
    (
        Comparison(
            "The PFD of voted channels",
            "By voting, dangerous rate, diagnostic coverage and beta",
            "FTA_UNAVAILABILITY",
            dict(zip(ARCHITECTURES, ("2.2e-4", "4.5e-6", "2.7e-5", "2.8e-4"), strict=True)),
            lambda: {label: architecture(*design) for label, design in ARCHITECTURES.items()},
            SIMPLIFIED,
            note="The test is yearly, and the MTTR 8 hours. Detected faults have half the beta.",
        ),
    ),
)

WORKED = Source(
    "Worked hazard rates",
    "This project worked these values out apart from the engine, by closed forms or by brute force over every state. "
    "They are neither published nor a peer's. Rates are for an hour.",
    (
        Comparison(
            "The barrier: unavailability and frequency",
            "Long-run means for the illustrative level crossing in `cases/barrier`",
            "FTA_GATES FTA_CAUSES FTA_FREQUENCY FTA_UNAVAILABILITY",
            {
                "NotClosed": "3.279948e-5; 1.605574e-6",
                "Controller": "2.541183e-5; 8.683653e-9",
                "Detection": "2.127714e-6; 8.738714e-9",
                "Unprotected": "0.000000000; 1.311979e-4",
                "Trapped": "0.000000000; 2.194915e-8",
                "NotClosed, over the first 1,000 hours": "4.705495e-6; 7.592491e-7",
                "The shares of NotClosed that Mains and Boom start": "0.677; 0.311",
            },
            barrier,
        ),
        Comparison(
            "Small models: unavailability and frequency",
            "Long-run means, unless a row gives a time",
            "FTA_FREQUENCY FTA_UNAVAILABILITY FTA_PROFILE",
            {
                "4 demands an hour AND a probability of 1e-5": "0.000000000; 4.000000e-5",
                "Two at 1e-5, tested together every 8,760 hours": "2.396525e-3; 8.030408e-7",
                "Two at 1e-4, with an MTTR of 8 hours": "6.389772e-7; 1.597443e-7",
                "2oo3 at 2.6e-6 OR 2oo3 at 3.5e-5, unrepaired, at 1,000 hours": "3.487708e-3; 6.774574e-6",
                "scram's example HIPPS, over 8,760 hours": "0.012366; 1.42575e-5",
            },
            small_models,
            note="scram's own PFH for HIPPS, 4.85e-6, comes from a simpler method and is no reference.",
        ),
        Comparison(
            "Where a probability misleads",
            "Closed forms",
            "FTA_UNAVAILABILITY FFTA_TOP FTA_RATE RR_SIL",
            {
                "1oo2 at 5e-6, beta 2%, tested yearly: the mean and its band": "1.032e-3; 2",
                "The same by a product of means": "8.79e-4; 3",
                "`FTA_RATE` over a year, where the 4 demands are typed as a Rate": "1.14e-9",
            },
            misleading,
        ),
        Comparison(
            "Common causes in three trains of a pump and a valve",
            "Each item has a probability of 0.1",
            "FFTA_TOP",
            {
                "Alpha factors 0.7, 0.2, 0.1": "0.05298141",
                "The same with staggered tests, typed as MGL factors 0.3 and 1/3": "0.03091777",
                "MGL factors 0.2 and 0.1": "0.01629477",
            },
            lambda: {
                "Alpha factors 0.7, 0.2, 0.1": three_trains("alpha", "0.7; 0.2; 0.1"),
                "The same with staggered tests, typed as MGL factors 0.3 and 1/3": three_trains(
                    "mgl", "0.3; 1/3"
                ),
                "MGL factors 0.2 and 0.1": three_trains("mgl", "0.2; 0.1"),
            },
        ),
    ),
    published=None,
)
