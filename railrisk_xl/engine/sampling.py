"""Random draws that a seed fixes for good.

Saved workbooks and seals hold results of these draws, so no step here may ever change. Every uncertain value
has a named stream. Its nth draw depends on the seed, the name and n alone: not on the other streams, nor on
how the samples are cut into blocks.
"""

import hashlib

import numpy as np
from numpy.typing import NDArray

from railrisk_xl.engine.fuzzy import Corners, Floats

Z95 = 1.6448536269514722  # the standard normal's 95th percentile


def stream_state(seed: int, name: str) -> int:
    """Where a stream starts: the first 8 bytes, highest first, of the SHA-256 of "seed:name" in UTF-8."""
    digest = hashlib.sha256(f"{seed}:{name}".encode(errors="surrogatepass")).digest()
    return int.from_bytes(digest[:8], "big")


def splitmix64(state: int, start: int, stop: int) -> NDArray[np.uint64]:
    """Outputs `start` to `stop` - 1 of SplitMix64 (Steele, Lea and Flood 2014, with Vigna's constants)."""
    words = np.arange(start + 1, stop + 1, dtype=np.uint64)
    words *= np.uint64(0x9E3779B97F4A7C15)
    words += np.uint64(state)
    for shift, factor in ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB)):
        words ^= words >> np.uint64(shift)
        words *= np.uint64(factor)
    words ^= words >> np.uint64(31)
    return words


def uniforms(state: int, start: int, stop: int) -> Floats:
    """(k + 1/2) / 2^52, where k is a word's highest 52 bits. That is exact, and never 0 or 1."""
    return ((splitmix64(state, start, stop) >> np.uint64(12)).view(np.int64) + 0.5) * 2.0**-52


def lognormal_quantiles(levels: Floats, mean: float, error_factor: float) -> Floats:
    """The error factor is the 95th percentile over the median."""
    from scipy.special import ndtri

    sigma = np.log(error_factor) / Z95
    return np.asarray(mean * np.exp(sigma * ndtri(levels) - sigma**2 / 2))


def trapezoid_quantiles(levels: Floats, corners: Corners) -> Floats:
    """Of the density that has a fuzzy value's shape: its rising side, its plateau or its falling side."""
    a, b, c, d = corners
    area = (d - a + c - b) / 2  # under the shape at a height of 1
    below, above = 2 * area * levels, 2 * area * (1 - levels)
    rising, falling = a + np.sqrt(below) * np.sqrt(b - a), d - np.sqrt(above) * np.sqrt(d - c)
    return np.where(below < b - a, rising, np.where(above < d - c, falling, (a + b + below) / 2))
