"""Random streams (SplitMix64) that stay the same from one numpy or numba release to the next."""

import numpy as np
from numpy.typing import NDArray

from lcsvne.graph.compiled import kernel
from lcsvne.model.numbers import Floats

Stream = NDArray[np.uint64]  # one word of state, advanced in place

# Each purpose has its own stream, so drawing more for one leaves the others as they were.
SITES, LINKS, CAPACITIES, BANDWIDTHS, CALIBRATION, REQUESTS, MATCHING, FAILURES = range(8)
LINK_FAILURES, SITE_FAILURES, GROUP_FAILURES, REGIONS = range(8, 12)


@kernel
def _next_word(stream: Stream) -> np.uint64:
    """Advance the stream, and return 64 random bits."""
    stream[0] += np.uint64(0x9E3779B97F4A7C15)
    word = stream[0]
    word = (word ^ (word >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    word = (word ^ (word >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return word ^ (word >> np.uint64(31))


@kernel
def open_stream(seed: int, purpose: int, number: int) -> Stream:
    """Start the stream that belongs to one seed, purpose and item, such as a request."""
    stream = np.empty(1, np.uint64)
    stream[0] = np.uint64(seed)
    stream[0] = _next_word(stream) ^ np.uint64(purpose)
    stream[0] = _next_word(stream) ^ np.uint64(number)
    stream[0] = _next_word(stream)
    return stream


@kernel
def uniform(stream: Stream) -> float:
    """A number strictly between 0 and 1."""
    return (float(_next_word(stream) >> np.uint64(12)) + 0.5) / 2.0**52


@kernel
def whole(stream: Stream, low: int, high: int) -> int:
    """A whole number from `low` to `high`, both included."""
    return low + int(uniform(stream) * (high - low + 1))


@kernel
def uniforms(seed: int, purpose: int, count: int) -> Floats:
    """The first `count` uniform numbers of a purpose's stream."""
    stream = open_stream(seed, purpose, 0)
    values = np.empty(count)
    for number in range(count):
        values[number] = uniform(stream)
    return values
