"""Runs a scenario with and without upgrades, and at other loads, and compares the blocking."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from lcsvne.experiments.statistics import Estimate, estimate
from lcsvne.model.numbers import Flags, Floats, Ints, frozen
from lcsvne.model.scenario import Scenario
from lcsvne.model.substrate import Substrate
from lcsvne.planning.buying import Upgrade
from lcsvne.planning.evidence import Sample, offered_load
from lcsvne.registry.plugins import find_algorithm
from lcsvne.simulation.decisions import Accepted
from lcsvne.simulation.metrics import revenue
from lcsvne.simulation.simulator import Simulator

_MOST_BATCHES = 10
_FACTOR = 1.5  # between one load and the next, until the limit is crossed
_MOST_STEPS = 8
_BISECTIONS = 3
_LOWEST_LOAD = 0.001  # that a workload takes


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


def as_amounts(substrate: Substrate, upgrades: list[Upgrade]) -> Ints:
    """What `upgrades` add to each resource."""
    more = np.zeros_like(substrate.sizes)
    for upgrade in upgrades:
        more[upgrade.resource] = upgrade.amount
    return more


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


class Traffic(NamedTuple):
    """A scenario's load in Erlangs, and how to make the same scenario at another load."""

    load: float
    at: Callable[[float], Scenario]


class Growth(NamedTuple):
    """The loads that were run, in rising order, each with the blocking that it gave."""

    loads: list[float]
    blocking: list[float]
    limit: float | None  # the last of them before the limit is crossed; None if it never is


def rescaled(scenario: Scenario, load: float) -> Scenario:
    """The same requests, arriving faster or slower so that they offer `load`."""
    arrival = frozen(scenario.requests.arrival * (offered_load(scenario) / load))
    return replace(scenario, requests=replace(scenario.requests, arrival=arrival))


def growth(traffic: Traffic, more: Ints, algorithm: str, acceptable: float) -> Growth:
    """Step away from today's load until the blocking crosses `acceptable`, and then bisect.

    Blocking does not rise smoothly with the load, so nothing is interpolated: the result is a
    round load that was run.
    """
    found: dict[float, float] = {}

    def is_over(load: float) -> bool:
        if load not in found:
            found[load] = trial(Sample(traffic.at(load)).upgraded(more), algorithm).blocking
        return found[load] > acceptable

    if not (load := traffic.load):
        return Growth([0], [0], None)
    highest = max(len(traffic.at(load).requests) / 2, load)  # beyond, the substrate never fills
    starts_over = is_over(load)
    limit = None
    for _ in range(_MOST_STEPS):
        last, load = load, _two_digits(load / _FACTOR if starts_over else load * _FACTOR)
        if not _LOWEST_LOAD <= load <= highest:
            break
        if is_over(load) != starts_over:
            limit, high = sorted((last, load))
            for _ in range(_BISECTIONS):
                if limit < (middle := _two_digits(math.sqrt(limit * high))) < high:
                    limit, high = (limit, middle) if is_over(middle) else (middle, high)
            break
    return Growth(sorted(found), [found[load] for load in sorted(found)], limit)


def _two_digits(load: float) -> float:
    return float(f"{load:.2g}")
