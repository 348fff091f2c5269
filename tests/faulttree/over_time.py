"""Random models over time, and their answers by brute force and by simulation. It shares no code with the product."""

import heapq
import itertools
import math
from typing import NamedTuple

import numpy as np
from scipy.linalg import expm

from tests.faulttree.truth_table import TruthTable, holds

INTERVALS = (40, 60, 120)
CYCLE = 120  # their least common multiple


class Event(NamedTuple):
    probability: float | None = None
    frequency: float | None = None
    rate: float | None = None
    mttr: float | None = None
    interval: float | None = None
    first: float | None = None

    def tests(self, until):
        return np.arange(self.first or self.interval, until, self.interval).tolist() if self.interval else []


def events_table(events):
    headings = ["Event", "Probability", "Frequency", "Rate", "MTTR", "Test interval", "First test"]
    return [headings, *([name, *event] for name, event in events.items())]


def random_events(rng, names, kinds, scale=1.0):
    """`scale` multiplies every failure rate and probability."""

    def one(kind):
        rate, mttr, interval = scale * rng.uniform(1e-3, 1e-2), rng.uniform(0.5, 12), rng.choice(INTERVALS)
        return {
            "probability": Event(probability=scale * rng.uniform(0.05, 0.6)),
            "demand": Event(frequency=rng.uniform(0.01, 0.1)),
            "lasting": Event(rate=rate),
            "repaired": Event(rate=rate, mttr=mttr),
            "tested": Event(rate=rate, interval=interval),
            "staggered": Event(rate=rate, interval=interval, first=rng.uniform(1, interval)),
            "mended": Event(rate=rate, mttr=mttr, interval=interval, first=rng.choice([None, interval / 3])),
        }[kind]

    return {name: one(kinds[at % len(kinds)]) for at, name in enumerate(rng.sample(names, len(names)))}


def history(event, times):
    """At each of the rising times: the chances of being sound and failed, and the intensities of both changes.

    An item is a Markov chain of three states: sound, failed unseen, and under repair.
    """
    if event.rate is None:
        failed = event.probability or 0.0
        return np.tile([1 - failed, failed, event.frequency or 0.0, 0.0], (len(times), 1))
    seen, repair = event.mttr and not event.interval, 1 / event.mttr if event.mttr else 0.0
    chain = np.zeros((3, 3))
    chain[0, [0, 2 if seen else 1]] = -event.rate, event.rate
    chain[2, [2, 0]] = -repair, repair
    state, now, found = np.array([1.0, 0, 0]), 0.0, []
    for start, end in itertools.pairwise([0.0, *event.tests(times[-1]), math.inf]):
        state, now = state @ expm(chain * (start - now)), start
        state = (
            np.array([state[0], 0, state[1] + state[2]] if event.mttr else [state[0] + state[1], 0, 0])
            if start
            else state
        )
        if len(within := times[(times >= start) & (times < end)]):
            found.append(state @ expm(chain * (within - start)[:, None, None]))
    sound, unseen, mending = np.concatenate(found).T
    return np.stack([sound, unseen + mending, event.rate * sound, repair * mending], axis=1)


class BruteForce:
    """Every state of the events, at Gauss points between the tests. With no `time`, one cycle long after the start."""

    def __init__(self, gates, events, time=None):
        self.table = TruthTable(gates, events)
        start, end = (0, time) if time else (10 * CYCLE, 11 * CYCLE)
        tests = {at for event in events.values() for at in event.tests(end) if at > start}
        edges = []
        for a, b in itertools.pairwise(sorted({start, *tests, end})):
            edges += [at for at in (a, a + 2, a + 8, a + 30) if at < b]  # repairs follow a test quickly
        nodes, weights = np.polynomial.legendre.leggauss(8)
        halves = np.diff([*edges, end])[:, None] / 2
        times = (np.array(edges)[:, None] + halves * (nodes + 1)).ravel()
        self.weights = (halves * weights).ravel() / (end - start)
        self.histories = np.array([history(event, times) for event in events.values()])
        # By state, event and instant.
        self.chances = self.histories[np.arange(len(events)), :, self.table.rows.astype(int)]

    def unavailability(self, gate):
        return self.chances[self.table.state[gate]].prod(axis=1).sum(axis=0) @ self.weights

    def started(self, gate, **path):
        """For each event, how often its change starts the gate, with the path holding just after."""
        state, count, found = self.table.state, len(self.table.events), {}
        after = np.logical_and.reduce([state[gate], *(state[node] == on for node, on in path.items())])
        for at, event in enumerate(self.table.events):
            before = np.flatnonzero(~state[gate] & after[np.arange(2**count) ^ (1 << count - 1 - at)])
            others = np.delete(self.chances[before], at, axis=1).prod(axis=1)
            changing = self.histories[at, :, 2 + self.table.rows[before, at].astype(int)]
            found[event] = (others * changing).sum(axis=0) @ self.weights
        return found

    def frequency(self, gate, **path):
        return sum(self.started(gate, **path).values())


def simulate(rng, gates, events, time, top, watched):
    """One life from sound to `time`: the share of it with the top failed, and its starts by the state of `watched`."""
    failed = {name: rng.random() < (event.probability or 0) for name, event in events.items()}
    due, starts, down, now = [(time, "", "end")], [0, 0], 0.0, 0.0

    def states():
        found = dict(failed)
        for name, kind, inputs in gates:
            found[name] = holds(kind, sum(found[node] for node in inputs), len(inputs))
        return found

    def expect_failure(name):
        if rate := events[name].rate or events[name].frequency:
            heapq.heappush(due, (now + rng.expovariate(rate), name, "fails"))

    for name in events:
        expect_failure(name)
    was = states()[top]
    while True:
        at, name, what = heapq.heappop(due)
        down, now = down + was * (at - now), at
        if what == "end":
            return down / time, starts[0] / time, starts[1] / time
        event, failed[name] = events[name], what == "fails"
        if what == "mended":
            expect_failure(name)
        elif event.frequency:
            heapq.heappush(due, (now, name, "mended"))
        elif event.interval or event.mttr:
            found = next((test for test in event.tests(time) if test > now), time) if event.interval else now
            heapq.heappush(
                due, (found + (rng.expovariate(1 / event.mttr) if event.mttr else 0), name, "mended")
            )
        state = states()
        starts[state[watched]] += state[top] and not was
        was = state[top]
