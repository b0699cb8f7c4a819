"""Runs a scenario with and without upgrades, and compares the blocking."""

from typing import NamedTuple

import numpy as np

from lcsvne.experiments.statistics import Estimate, estimate
from lcsvne.model.numbers import Flags, Floats, Ints
from lcsvne.model.substrate import Substrate
from lcsvne.planning.evidence import Sample
from lcsvne.registry.plugins import find_algorithm
from lcsvne.simulation.decisions import Accepted
from lcsvne.simulation.metrics import revenue
from lcsvne.simulation.simulator import Simulator

_MOST_BATCHES = 10


class Outcome(NamedTuple):
    """What became of each request that counts."""

    blocked: Flags
    earned: Floats

    @property
    def blocking(self) -> float:
        return float(self.blocked.mean())

    @property
    def revenue(self) -> float:
        return float(self.earned.sum())


class Forecast(NamedTuple):
    """What a plan gives on held-out requests, as an estimate for requests to come."""

    requests: int
    blocking: float
    gain: Estimate  # the fall in blocking
    is_of_draft: bool  # measured before the list was fitted to the run, which has these requests


def trial(sample: Sample, algorithm: str) -> Outcome:
    """Run a sample, and return the outcome of the requests after its warm-up."""
    requests = len(sample.scenario.requests)
    blocked = np.ones(requests, np.bool_)
    earned = np.zeros(requests)
    for decision in Simulator(sample.scenario, find_algorithm(algorithm)).run():
        if isinstance(decision, Accepted):
            blocked[decision.number] = False
            earned[decision.number] = revenue(decision.reservation.totals)
    return Outcome(blocked[sample.first :], earned[sample.first :])


def gain(before: Outcome, after: Outcome, load: float) -> Estimate:
    """How far blocking fell, with its 95% interval.

    Requests that are close in time fare alike, so the interval is taken over batches of them,
    each at least a mean lifetime long.
    """
    saved = before.blocked.astype(float) - after.blocked
    batches = int(np.clip(len(saved) // max(load, 40), 2, _MOST_BATCHES))
    margin = estimate([batch.mean() for batch in np.array_split(saved, batches)]).margin
    return Estimate(float(saved.mean()), margin)


def evenly(substrate: Substrate, more: Ints, prices: Floats) -> Ints:
    """Spend what `more` costs on one percentage for all facilities, and one for all links.

    Each kind gets the money that `more` spends on it, so none goes where it cannot help.
    """
    even = np.zeros(len(more))
    for kind in substrate.by_kind(np.arange(len(more))):
        sizes = substrate.sizes[kind] if substrate.sizes[kind].any() else np.ones_like(more[kind])
        if more[kind].any():
            even[kind] = sizes * ((more[kind] @ prices[kind]) / (sizes @ prices[kind]))
    return even.round().astype(np.int64)
