"""The requests behind a plan: the planner sees the earlier half, and is judged on the later."""

from dataclasses import dataclass, replace

import numpy as np

from lcsvne.model.numbers import MAX_AMOUNT, UNIT, Floats, Ints, frozen
from lcsvne.model.request import Requests
from lcsvne.model.scenario import Scenario

MOST_UNSEEN = 3000  # more would take longer, and tell little more
_FEWEST_UNSEEN = 200
_FEWEST_LIFETIMES = 4  # that each half lasts; a shorter one is still filling up
_WARM_UP = 3  # mean lifetimes


@dataclass(frozen=True)
class Sample:
    """A run, of which the requests from number `first` on count."""

    scenario: Scenario
    first: int

    def upgraded(self, more: Ints) -> "Sample":
        return replace(self, scenario=upgraded(self.scenario, more))


@dataclass(frozen=True)
class Evidence:
    """A scenario with no failures. A trace that is too short to split is all seen."""

    scenario: Scenario
    seen: int  # how many of its requests

    @classmethod
    def of(cls, scenario: Scenario) -> "Evidence":
        requests = scenario.requests
        half = len(requests) // 2
        whole = cls(scenario, len(requests))
        if half < _FEWEST_UNSEEN or half < _FEWEST_LIFETIMES * whole.load:
            return whole
        return cls(scenario, max(half, len(requests) - MOST_UNSEEN))

    @property
    def is_split(self) -> bool:
        return self.seen < len(self.scenario.requests)

    @property
    def load(self) -> float:
        """In Erlangs: how many networks would be active on average, if none were blocked."""
        requests = self.scenario.requests
        span = float(np.ptp(requests.arrival))
        held = float(requests.lifetime.mean()) * (len(requests) - 1)
        return held / span if span else float(len(requests))

    def training_sample(self, number: int, length: int) -> Sample:
        """Up to `length` of the seen requests, shuffled over a stretch of their times of arrival.

        Each `number` gives another, so that the planner does not learn one order's accidents.
        """
        if not self.is_split:
            return Sample(self.scenario, 0)
        length = min(max(length, round(3 * _WARM_UP * self.load)), self.seen)
        random = np.random.default_rng(number)
        start = int(random.integers(self.seen - length + 1))
        times = self.scenario.requests.arrival[start : start + length]
        chosen = random.permutation(self.seen)[:length]
        return Sample(self._with(chosen, times), min(round(_WARM_UP * self.load), length // 2))

    def test(self, pace: float = 1.0) -> Sample:
        """The unseen requests in their own order, arriving `pace` times as fast.

        Enough of the others come before them to load the substrate.
        """
        first = self.seen if self.is_split else 0
        start = max(first - round(2 * _WARM_UP * self.load * pace), 0)
        arrival = self.scenario.requests.arrival
        chosen = np.arange(start, len(arrival))
        return Sample(self._with(chosen, arrival[start:] / pace), first - start)

    def _with(self, chosen: Ints, times: Floats) -> Scenario:
        requests: Requests = self.scenario.requests.take(chosen)
        return replace(self.scenario, requests=replace(requests, arrival=frozen(times.copy())))


def upgraded(scenario: Scenario, more: Ints) -> Scenario:
    """The same scenario with `more` on each resource."""
    substrate = scenario.substrate
    sizes = np.minimum(substrate.sizes + more, MAX_AMOUNT * UNIT)
    return replace(scenario, substrate=substrate.with_sizes(sizes))
