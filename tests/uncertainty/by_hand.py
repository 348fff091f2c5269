"""The sampler as docs/uncertainty.md states it, one draw at a time. It shares no code with the product."""

import hashlib
import itertools
import math
import statistics

import numpy as np

NORMAL = statistics.NormalDist()


def splitmix64(state):
    while True:
        z = state = (state + 0x9E3779B97F4A7C15) % 2**64
        z = (z ^ z >> 30) * 0xBF58476D1CE4E5B9 % 2**64
        z = (z ^ z >> 27) * 0x94D049BB133111EB % 2**64
        yield z ^ z >> 31


def levels(stream, count, seed=1):
    state = int(hashlib.sha256(f"{seed}:{stream}".encode()).hexdigest()[:16], 16)
    return [(word // 4096 + 0.5) / 2**52 for word in itertools.islice(splitmix64(state), count)]


def sigma(error_factor):
    return math.log(error_factor) / NORMAL.inv_cdf(0.95)


def lognormal(stream, mean, error_factor, count, seed=1):
    median = mean * math.exp(-(sigma(error_factor) ** 2) / 2)
    return np.array(
        [median * math.exp(sigma(error_factor) * NORMAL.inv_cdf(u)) for u in levels(stream, count, seed)]
    )


def summary(results):
    results = list(map(float, results))
    twentieths, deviation = statistics.quantiles(results, n=20, method="inclusive"), statistics.stdev(results)
    return {
        "Mean": statistics.fmean(results),
        "Standard deviation": deviation,
        "Standard error": deviation / math.sqrt(len(results)),
        "5%": twentieths[0],
        "50%": twentieths[9],
        "95%": twentieths[18],
    }
