"""scram, on the models that reach RailRisk through Open-PSA: event trees, common causes and periodic tests."""

import tempfile
from pathlib import Path

from railrisk_xl import functions as rr
from railrisk_xl.exchange.openpsa.reader import read_openpsa
from tests.exchange.peers import example, scram, scram_report, sequences_in, sequences_of, top_of
from tests.validation.comparison import SIX_FIGURES, Comparison, Tolerance, relative

EVENT_TREES = {
    "attack": ("EventTrees/attack.xml",),
    "bcd": ("EventTrees/bcd.xml",),
    "gas_leak": ("EventTrees/gas_leak/gas_leak.xml", "EventTrees/gas_leak/gas_leak_reactive.xml"),
}
GROUPS = {"alpha-factor": (0.7, 0.2, 0.1), "MGL": (0.2, 0.1)}
HIPPS, SMALL_TREE, SAMPLES = "HIPPS/HIPPS.xml", "SmallTree/SmallTree.xml", 200_000
STEPPED = Tolerance("0.1% of the value", "the source adds up small steps of time", relative(1e-3))
SAMPLED = Tolerance("2% of the value", "both sides draw 200,000 random samples", relative(0.02), figures=3)


def imported(*names):
    return read_openpsa({name: example(name).read_bytes() for name in names}).content


def of_sequences(values):
    return {
        f"{name}: {initiator}, {sequence}": value
        for name, files in EVENT_TREES.items()
        for (initiator, sequence), value in sorted(values(files).items())
    }


def three_trains(model):
    """Each train fails with its pump or its valve. The pumps are one CCF group, and the valves another."""
    trains = "".join(f'<or><event name="Pump{n}"/><event name="Valve{n}"/></or>' for n in range(3))
    text = f'<define-fault-tree name="T"><define-gate name="Top"><and>{trains}</and></define-gate></define-fault-tree>'
    factors = "".join(f'<factor><float value="{factor}"/></factor>' for factor in GROUPS[model])
    for item in ("Pump", "Valve"):
        members = "".join(f'<basic-event name="{item}{n}"/>' for n in range(3))
        text += f'<define-CCF-group name="{item}s" model="{model}"><members>{members}</members>'
        text += f'<distribution><float value="0.1"/></distribution><factors>{factors}</factors></define-CCF-group>'
    return f"<opsa-mef>{text}</opsa-mef>".encode()


def scrams_groups():
    with tempfile.TemporaryDirectory() as folder:
        return {model: scram(three_trains(model), Path(folder))["Top"] for model in GROUPS}


def our_groups():
    return {model: top_of(read_openpsa({"m.xml": three_trains(model)}).content)[1] for model in GROUPS}


def scrams_hipps():
    results = scram_report("--sil", "true", "--time-step", "0.1", example(HIPPS)).find("results")
    return {
        "At 8,760 hours": float(results.find("sum-of-products").get("probability")),
        "Mean": float(results.find("safety-integrity-levels").get("PFD-avg")),
    }


def our_hipps():
    tree = imported(HIPPS)
    arguments = tree.gates, tree.events, tree.time
    return {"At 8,760 hours": rr.FTA_PROFILE(*arguments)[-1][1], "Mean": rr.FTA_UNAVAILABILITY(*arguments)}


def scrams_spread():
    options = "--uncertainty", "true", "--num-trials", str(SAMPLES), "--seed", "1"
    found = scram_report(*options, example(SMALL_TREE)).find("results/measure")
    return {
        name: float(found.find(name.lower().replace(" ", "-")).get("value"))
        for name in ("Mean", "Standard deviation")
    }


def our_spread():
    tree = imported(SMALL_TREE)
    return dict(rr.FTA_UNCERTAINTY(tree.gates, tree.events, None, SAMPLES, 1, tree.time)[1:3])


COMPARISONS = (
    Comparison(
        "The sequences of its event trees",
        "`--probability true`",
        "ETA_SEQUENCES",
        lambda: of_sequences(lambda files: sequences_in(scram_report(*map(example, files)))),
        lambda: of_sequences(lambda files: sequences_of(imported(*files))),
        SIX_FIGURES,
        note="Each is the probability given the initiator. gas_leak is two linked trees in two files, and its "
        "barriers share events.",
    ),
    Comparison(
        "Three trains with alpha-factor and MGL groups",
        "`--ccf true`",
        "FFTA_TOP",
        scrams_groups,
        our_groups,
        SIX_FIGURES,
        note="All three must fail, each by its pump or its valve, at 0.1. The pumps are one group and the valves "
        "another. The alpha factors are 0.7, 0.2 and 0.1; beta is 0.2 and gamma 0.1.",
    ),
    Comparison(
        "The unavailability of HIPPS, with periodic tests",
        "`--sil true --time-step 0.1`",
        "FTA_PROFILE FTA_UNAVAILABILITY",
        scrams_hipps,
        our_hipps,
        STEPPED,
        note="scram's PFH is not compared, since it is not the mean frequency of the top.",
    ),
    Comparison(
        "The uncertainty of SmallTree, read from Open-PSA",
        "`--uncertainty true`",
        "FTA_UNCERTAINTY",
        scrams_spread,
        our_spread,
        SAMPLED,
        note="Two of its events share one lognormal rate, which becomes a Shared label.",
    ),
)
