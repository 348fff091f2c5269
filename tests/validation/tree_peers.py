"""scram and pyAgrum, on fault trees and Bayesian networks."""

import itertools
import random
import tempfile
from functools import cache
from pathlib import Path

from railrisk_xl import functions as rr
from railrisk_xl.cases import case_table
from railrisk_xl.exchange.openpsa.reader import read_openpsa
from railrisk_xl.exchange.openpsa.writer import write_openpsa
from railrisk_xl.workbooks.tree_reader import FoundTree
from tests.exchange.peers import example, random_model, scram, scram_report, top_of
from tests.faulttree.truth_table import events_table, gates_table, random_tree
from tests.functions.support import by_name
from tests.validation import crossing, exchange
from tests.validation.comparison import ARITHMETIC, EXACT, SIX_FIGURES, Comparison, Source
from tests.validation.independent import network, posteriors
from tests.validation.uncertainty import small_tree_beside

# Under the folder of examples that is installed with scram.
MODELS = {
    "baobab1": ("Baobab/baobab1.xml", "Baobab/baobab1-basic-events.xml"),
    "baobab2": ("Baobab/baobab2.xml", "Baobab/baobab2-basic-events.xml"),
    "cea9601": ("CEA9601/CEA9601.xml", "CEA9601/CEA9601-basic-events.xml"),
    "chinese": ("Chinese/chinese.xml", "Chinese/chinese-basic-events.xml"),
    "BSCU": ("BSCU/BSCU.xml",),
    "common_cause": ("TwoTrain/common_cause.xml",),
    "lift": ("Lift/lift.xml",),
    "SmallTree": ("SmallTree/SmallTree.xml",),
    "theatre": ("Theatre/theatre.xml",),
    "three_motor": ("ThreeMotor/three_motor.xml",),
    "two_train": ("TwoTrain/two_train.xml",),
}
LISTED = ("baobab2", "chinese", "lift", "theatre", "two_train")
APPROXIMATIONS = {"rare": "--rare-event", "mcub": "--mcub"}
MEASURES = {"Birnbaum": "MIF", "Criticality": "CIF", "RAW": "RAW", "RRW": "RRW"}


def files(name):
    return [example(file) for file in MODELS[name]]


@cache
def model(name):
    return read_openpsa({path.name: path.read_bytes() for path in files(name)}).content


@cache
def products(name, *options):
    return next(scram_report(*options, *files(name)).iter("sum-of-products"))


def top(name, method=None):
    tree = model(name)
    return rr.FFTA_TOP(tree.gates, tree.events, method, tree.time)[0][1]


def our_sets(name):
    return [row[0].split(", ") for row in rr.FFTA_CUTSETS(model(name).gates, limit=5000)[1:]]


def scrams_sets(name):
    return [[event.get("name") for event in product] for product in products(name)]


def counted_sets(name):
    """How many there are, and how many of those we list are scram's."""
    theirs = set(map(frozenset, scrams_sets(name)))
    return rr.FFTA_COUNT(model(name).gates), sum(frozenset(one) in theirs for one in our_sets(name))


def scrams_importances():
    events = scram_report("--importance", "true", *files("chinese")).find("results/importance")
    found = {event.get("name"): [float(event.get(name)) for name in MEASURES.values()] for event in events}
    return {name: found[name] for name in sorted(found, key=lambda name: int(name[1:]))}


def our_importances():
    table = rr.FFTA_IMPORTANCE(model("chinese").gates, model("chinese").events)
    return {row[0]: [by_name(table, measure)[row[0]] for measure in MEASURES] for row in table[1:]}


def papers_trees():
    made_up = [["Event", "Probability"], *([f"X{n}", 0.01 * n] for n in range(1, 15))]
    return {
        case: FoundTree(
            case_table(case, "gates"),
            made_up if case == "weather" else case_table(case, "events"),
            time=1000.0,
        )
        for case in ("crossing", "brake", "weather")
    }


def random_trees():
    return {f"Tree {seed + 1}": random_model(seed) for seed in range(45)}


def exported(title, trees, note, shown=None):
    def theirs():
        with tempfile.TemporaryDirectory() as folder:
            return {
                name: [*scram(write_openpsa(tree, mean_tests=True).content, Path(folder)).values()]
                for name, tree in trees().items()
            }

    def ours():
        return {name: top_of(tree)[1] for name, tree in trees().items()}

    return Comparison(
        title, "`--probability true`", "FFTA_TOP", theirs, ours, SIX_FIGURES, note=note, shown=shown
    )


@cache
def noisy_network(seed):
    """A random tree, some of whose gates have random tables: our arguments, and pyAgrum's posteriors."""
    rng = random.Random(seed)
    gates = gates_table(random_tree(rng, 7, 6 + seed % 5, coherent=seed % 3 == 0))
    chances = {f"E{i}": rng.random() for i in range(7)}
    net, cpts = network(gates[1:], chances), []
    for gate, _, written in gates[1:]:
        if gate == gates[-1][0] or rng.random() < 0.5:
            inputs = written.split(", ")
            header, *rows = rr.BN_CPT(gates, gate)
            for row, states in zip(rows, itertools.product((0, 1), repeat=len(inputs)), strict=True):
                p = rng.random()
                net.cpt(gate)[dict(zip(inputs, states, strict=True))] = [1 - p, p]
                row[2:] = p, 1 - p
            cpts += [header, *rng.sample(rows, len(rows))]
    seen = {gates[-1][0]: 1, "E1": seed % 2}
    evidence = [["Node", "State"], *map(list, seen.items())]
    return (gates, events_table(chances), evidence, cpts), posteriors(net, seen)


def of_networks(values):
    return {
        f"Network {seed + 1}, {node}": p
        for seed in range(15)
        for node, p in values(*noisy_network(seed)).items()
    }


def crossing_posteriors(evidence):
    return posteriors(network(crossing.GATES[1:], by_name(crossing.EVENTS, "Mode")), evidence)


def our_crossing_posteriors():
    table = rr.BN_POSTERIOR(crossing.GATES, crossing.EVENTS)
    return {row[0]: row[1:3] for row in table[1:]}


SCRAM = Source(
    "scram",
    "[scram](https://github.com/rakhimov/scram) is a fault tree solver. It is run with `--bdd --probability true "
    "--ccf true`. The named models are the examples that it installs; the first four are industrial trees. "
    "[Benchmarks](benchmarks.md) checks more of those, from files that the tests do not hold.",
    (
        Comparison(
            "The top event of its own examples",
            "`--limit-order 1`",
            "FFTA_TOP",
            lambda: {name: float(products(name, "--limit-order", "1").get("probability")) for name in MODELS},
            lambda: {name: top(name) for name in MODELS},
            SIX_FIGURES,
            note="Both read the same Open-PSA files. Rates are taken over 8,760 hours.",
        ),
        small_tree_beside(lambda *options: scram_report(*options, *files("SmallTree"))),
        Comparison(
            "The approximations",
            "`--rare-event` and `--mcub`",
            "FFTA_TOP",
            lambda: {
                f"{name}, `{method}`": float(products(name, option).get("probability"))
                for name in ("baobab2", "chinese")
                for method, option in APPROXIMATIONS.items()
            },
            lambda: {
                f"{name}, `{method}`": top(name, method)
                for name in ("baobab2", "chinese")
                for method in APPROXIMATIONS
            },
            SIX_FIGURES,
        ),
        Comparison(
            "Minimal cut sets: the count, and how many that are listed match scram's",
            "Its list of products",
            "FFTA_COUNT FFTA_CUTSETS",
            lambda: {name: (int(products(name).get("products")), len(scrams_sets(name))) for name in LISTED},
            lambda: {name: counted_sets(name) for name in LISTED},
            EXACT,
        ),
        Comparison(
            "Birnbaum, criticality, RAW and RRW of the events of chinese",
            "`--importance true`",
            "FFTA_IMPORTANCE",
            scrams_importances,
            our_importances,
            SIX_FIGURES,
            shown=3,
        ),
        exported(
            "The top event of the papers' trees",
            papers_trees,
            "scram reads our export, at the mode. The brake unit is taken over 1,000 hours. Ma et al. give no "
            "probabilities, so X1 to X14 have the illustrative 0.01 to 0.14.",
        ),
        exported(
            "The top event of random trees",
            random_trees,
            "Between them they have every type of gate, repeated and house events, rates, repair and common causes. "
            "A tested item is exported as its mean unavailability, so scram does not check that model.",
            shown=3,
        ),
        *exchange.COMPARISONS,
    ),
    published=False,
)

PYAGRUM = Source(
    "pyAgrum",
    "[pyAgrum](https://pypi.org/project/pyAgrum/) does exact inference in Bayesian networks. The tests build its "
    "networks themselves.",
    (
        Comparison(
            "The level crossing's priors, and posteriors given the top",
            "`LazyPropagation`",
            "BN_POSTERIOR",
            lambda: {
                node: (p, crossing_posteriors({"A": 1})[node]) for node, p in crossing_posteriors({}).items()
            },
            our_crossing_posteriors,
            ARITHMETIC,
            shown=4,
        ),
        Comparison(
            "Every gate of the level crossing, at the mode",
            "`LazyPropagation`",
            "FFTA_GATES",
            lambda: {gate: crossing_posteriors({})[gate] for gate, *_ in crossing.GATES[1:]},
            lambda: by_name(rr.FFTA_GATES(crossing.GATES, crossing.EVENTS), "Mode"),
            ARITHMETIC,
            shown=3,
        ),
        Comparison(
            "Posteriors in random networks, where tables replace some gates",
            "`LazyPropagation`",
            "BN_POSTERIOR",
            lambda: of_networks(lambda _, theirs: theirs),
            lambda: of_networks(lambda arguments, _: by_name(rr.BN_POSTERIOR(*arguments), "Posterior")),
            ARITHMETIC,
            shown=3,
        ),
    ),
    published=False,
)

SOURCES = SCRAM, PYAGRUM
