"""Random numbers. Each use has a stream of its own, so it does not matter which worker makes which child."""

import numpy as np
from numpy.typing import NDArray

from cpop_engine.jit import kernel, lean
from cpop_engine.network.columns import Ints

Stream = NDArray[np.uint64]  # one word: the state of a SplitMix64 generator (Steele, Lea and Flood, 2014)

PAIR, CHILD, RESERVE, SURVIVAL = range(4)  # what a stream is for


@lean
def _next(rng: Stream) -> np.uint64:
    rng[0] += np.uint64(0x9E3779B97F4A7C15)
    word: np.uint64 = rng[0]
    word = (word ^ (word >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    word = (word ^ (word >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return word ^ (word >> np.uint64(31))


@kernel
def stream(seed: int, generation: int, purpose: int, number: int) -> Stream:
    """The stream that these four numbers name. The same four always give the same stream."""
    rng = np.zeros(1, np.uint64)
    for part in seed, generation, purpose, number:
        rng[0] ^= np.uint64(part)
        rng[0] = _next(rng)
    return rng


@lean
def uniform(rng: Stream) -> float:
    """From 0 up to, but never, 1."""
    return float(_next(rng) >> np.uint64(11)) * 2.0**-53


@lean
def below(rng: Stream, limit: int) -> int:
    """A whole number from 0 up to, but never, `limit`."""
    return int(uniform(rng) * limit)


@lean
def shuffle(items: Ints, rng: Stream) -> None:
    for last in range(len(items) - 1, 0, -1):
        other = below(rng, last + 1)
        items[last], items[other] = items[other], items[last]
