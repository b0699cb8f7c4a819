"""Means with confidence intervals, over independent seeds."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from statistics import fmean, stdev
from typing import NamedTuple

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
    from scipy.special import stdtrit  # imported on use: the dashboard starts without it

    if len(values) < 2:
        return Estimate(fmean(values), math.inf)
    quantile = float(stdtrit(len(values) - 1, (1 + confidence) / 2))
    return Estimate(fmean(values), quantile * stdev(values) / math.sqrt(len(values)))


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
