"""Means with confidence intervals, over independent seeds."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cache
from statistics import fmean, stdev
from typing import NamedTuple

import numpy as np

from lcsvne.experiments.sweep import Row

CONFIDENCE = 0.95

# algorithm -> load -> seed -> value
Samples = dict[str, dict[float, dict[int, float]]]


class Estimate(NamedTuple):
    mean: float
    margin: float  # infinite from one value

    @property
    def low(self) -> float:
        return self.mean - self.margin

    @property
    def high(self) -> float:
        return self.mean + self.margin


def estimate(values: Sequence[float], confidence: float = CONFIDENCE) -> Estimate:
    """Student's t interval for the mean."""
    if len(values) < 2:
        return Estimate(fmean(values), math.inf)
    quantile = _students_t(len(values) - 1, confidence)
    return Estimate(fmean(values), quantile * stdev(values) / math.sqrt(len(values)))


@cache
def _students_t(freedom: int, confidence: float) -> float:
    """The t within ± which that share of Student's distribution lies. A site has no scipy.

    With t = √freedom · tan(angle), the density is a multiple of cos(angle) ** (freedom - 1).
    """
    angles = np.linspace(0, math.pi / 2, 200_001)
    density = np.cos(angles) ** (freedom - 1)
    area = np.append(0, np.cumsum(density[1:] + density[:-1]))
    return math.sqrt(freedom) * math.tan(np.interp(confidence * area[-1], area, angles))


def samples(rows: Iterable[Row], metric: str) -> Samples:
    """A metric by algorithm, load and seed, without failed runs and undefined ratios."""
    found: Samples = defaultdict(dict)
    for row in rows:
        if row.get(metric) is not None:
            found[row["algorithm"]].setdefault(row["load"], {})[row["seed"]] = row[metric]
    return {algorithm: dict(sorted(loads.items())) for algorithm, loads in found.items()}


def pairs(found: Samples, one: str, other: str) -> dict[float, dict[int, tuple[float, float]]]:
    """Per load and seed, the values of two algorithms on the very same requests."""
    paired = {}
    for load, ours in found.get(one, {}).items():
        theirs = found.get(other, {}).get(load, {})
        if both := {seed: (value, theirs[seed]) for seed, value in ours.items() if seed in theirs}:
            paired[load] = both
    return paired


def over_loads(paired: dict[float, dict[int, tuple[float, float]]]) -> list[tuple[float, float]]:
    """One pair of means per seed. A seed's runs share a substrate, so they count as one sample."""
    by_seed = defaultdict(list)
    for seeds in paired.values():
        for seed, pair in seeds.items():
            by_seed[seed].append(pair)
    return [
        (fmean(a for a, _ in of_seed), fmean(b for _, b in of_seed)) for of_seed in by_seed.values()
    ]
